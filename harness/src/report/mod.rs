//! Everything that follows from the records. It reads nothing else, so it can be rebuilt anywhere,
//! byte for byte.

mod answer;
mod canvas;
mod cause;
mod charts;
mod claims;
pub mod comparison;
mod details;
mod draw;
mod front;
mod gain;
mod html;
mod markdown;
mod marks;
mod papers_table;
mod published;
mod ratios;
mod reference;
mod summary;
mod tables;
pub mod terminal;
mod threads;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::case::pair;
use crate::evidence::Data;
use crate::record::folder::{self, Folder};

/// Returns the paths of the front page, and of the same for a browser.
pub fn write(data: &Data, folder: &Folder) -> Result<[PathBuf; 2]> {
    write_tables(data, folder)?;
    let mut svgs: Vec<html::Svg> = Vec::new();
    for (name, chart) in folder::CHARTS.into_iter().zip(charts::all(data)) {
        let (file, svg) = (format!("{name}.svg"), chart.to_svg()?);
        folder.write(&file, svg.as_bytes())?;
        folder.write(&format!("{name}.png"), &chart.to_png()?)?;
        svgs.push((file, svg));
    }
    let [details_name, html_name] = [
        folder.name_for(folder::DETAILS)?,
        folder.name_for(folder::HTML)?,
    ];
    let (front, details) = (front::page(data, &details_name), details::page(data));
    folder.write(&details_name, details.as_bytes())?;
    folder.write(&html_name, html::page(&front, &details, &svgs).as_bytes())?;
    folder.write(folder::PAGE, front.as_bytes())?;
    Ok([folder::PAGE, &html_name].map(|name| folder.path().join(name)))
}

fn write_tables(data: &Data, folder: &Folder) -> Result<()> {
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
