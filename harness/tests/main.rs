//! All tests of the command, in one binary, so that they run side by side.

#![allow(
    clippy::duplicate_mod,
    reason = "the releases' files, which are never edited, each load `common`"
)]

mod common;

mod layout;
mod list;
mod machines;
mod merge;
mod readme;
mod records;
mod reference;
mod run;
mod stored;
mod sweep;

// With a path, their own `mod common` is looked for beside them.
#[path = "released.rs"]
mod released;
#[path = "released_2.rs"]
mod released_2;
#[path = "released_3.rs"]
mod released_3;
