//! One file for each command.

pub mod bench;
pub mod corpus;
pub mod esa;
pub mod recode;
pub mod report;
