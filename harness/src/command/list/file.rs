//! The file of `list --out`.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::record::whole;

pub fn write(path: &Path, fill: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    let cannot = || format!("cannot write {}", path.display());
    if let Ok(earlier) = fs::metadata(path) {
        // This refuses a folder or a read-only file, as the shell's `>` would, and changes nothing.
        let file: File = File::options()
            .write(true)
            .open(path)
            .with_context(cannot)?;
        // A device or a pipe must not be replaced.
        if !earlier.is_file() {
            return fill(&file).with_context(cannot);
        }
    }
    // A link stays a link.
    let path: PathBuf = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut partial: OsString = path.clone().into();
    partial.push(format!(".partial-{}", std::process::id()));
    whole::write(&path, Path::new(&partial), fill)
}
