//! One file for each command.

pub mod bench;
pub mod bwt;
pub mod corpus;
pub mod esa;
pub mod expand;
pub mod grammar;
pub mod recode;
pub mod report;
pub mod tree;
