//! `compare`: several runs side by side, as Markdown.

use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;

use crate::console::answer;
use crate::evidence::Data;
use crate::record::Run;
use crate::report::comparison;

pub fn compare(folders: &[PathBuf]) -> Result<()> {
    let runs: Vec<(String, Data)> = folders
        .iter()
        .map(|folder| Run::read(folder).map(|run| (folder.display().to_string(), Data::new(run))))
        .try_collect()?;
    answer(comparison::page(&runs))
}
