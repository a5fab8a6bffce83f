//! Everything that follows from the records. It reads nothing else, so it can be rebuilt anywhere,
//! byte for byte.

mod canvas;
mod cause;
mod charts;
pub mod claims;
mod draw;
mod gain;
pub mod markdown;
mod page;
mod summary;
mod tables;
mod targets;
mod threads;

use anyhow::{Result, ensure};

use crate::case::pair;
use crate::evidence::Data;
use crate::record::folder::{self, Folder};
pub use page::{MARKS, for_terminal};

pub fn write(data: &Data, folder: &Folder) -> Result<()> {
    write_tables(data, folder)?;
    for (name, chart) in folder::CHARTS.into_iter().zip(charts::all(data)) {
        folder.write(&format!("{name}.svg"), chart.to_svg()?.as_bytes())?;
        folder.write(&format!("{name}.png"), &chart.to_png()?)?;
    }
    folder.write(folder::PAGE, page::page(data).as_bytes())
}

/// The CSV files alone.
pub fn write_tables(data: &Data, folder: &Folder) -> Result<()> {
    ensure!(
        data.cells().next().is_some(),
        "{} holds no samples",
        folder.path().join(folder::SAMPLES).display()
    );
    folder.check_ownership()?;
    folder.write(folder::SUMMARY, &summary::to_csv(data))?;
    folder.write(folder::CLAIMS, &claims::to_csv(data))?;
    folder.write(folder::GAIN, &gain::to_csv(data, &pair::GAINS))?;
    folder.write(folder::CONTROL, &gain::to_csv(data, &pair::CONTROLS))
}
