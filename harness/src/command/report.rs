//! `report`: rebuilds everything that follows from a folder's records.

use std::path::Path;

use anyhow::Result;

use crate::console::answer;
use crate::evidence::Data;
use crate::record::Run;
use crate::record::folder::Folder;
use crate::report;

pub fn report(path: &Path) -> Result<()> {
    // Read first, so that a wrong path gets an error and not a new folder.
    let data: Data = Data::new(Run::read(path)?);
    let folder: Folder = Folder::lock(path)?;
    let [page, html] = report::write(&data, &folder)?;
    answer(format!(
        "wrote {}\nwrote {}\n",
        page.display(),
        html.display()
    ))
}
