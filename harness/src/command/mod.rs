//! A file for each verb.

pub mod compare;
pub mod list;
pub mod merge;
mod progress;
pub mod report;
pub mod run;
pub mod sweep;
