//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result};

/// Lets `fill` write to `partial`, which then replaces `path`, or else is removed.
pub fn write(path: &Path, partial: &Path, fill: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let attempt = || -> Result<()> {
        let file = File::create(partial)?;
        if let Ok(earlier) = fs::metadata(path) {
            // Not every file system has permissions.
            let _ = file.set_permissions(earlier.permissions());
        }
        fill(&file)?;
        file.sync_data()?;
        Ok(fs::rename(partial, path)?)
    };
    attempt()
        .inspect_err(|_| _ = fs::remove_file(partial))
        .with_context(|| format!("cannot write {}", path.display()))
}
