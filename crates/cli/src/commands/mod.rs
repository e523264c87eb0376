//! One file for each command.

pub mod bench;
pub mod bwa;
pub mod bwt;
pub mod compare;
pub mod completions;
pub mod corpus;
pub mod esa;
pub mod expand;
pub mod generate;
pub mod grammar;
pub mod index;
pub mod licences;
pub mod merge;
pub mod recode;
pub mod report;
pub mod submit;
pub mod tree;
