//! A file for each verb.

pub mod compare;
pub mod list;
pub mod merge;
pub mod report;
pub mod run;
pub mod sweep;
