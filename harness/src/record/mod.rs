//! The stored records. Measuring and reporting meet only here. `docs/formats.md` is the contract.

pub mod folder;
mod machine;
pub mod plan;
pub mod sample;
mod table;
mod value;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};

pub use machine::Machine;
pub use sample::Sample;
pub use table::to_csv;

use crate::console;

/// The version of every record. Later releases must go on reading this one.
pub const FORMAT: u64 = 1;

/// One sweep's records.
pub struct Run {
    pub machine: Machine,
    pub samples: Vec<Sample>,
    /// How many samples the sweep set out to take, if its plan is at hand.
    pub planned: Option<u64>,
}

impl Run {
    pub fn read(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "{} is not a folder", folder.display());
        let machine: Machine = Machine::read(&folder.join(folder::MACHINE))?;
        let file: sample::File = sample::File::read(&folder.join(folder::SAMPLES))?;
        if let Some(cut) = &file.cut_short {
            console::note(format_args!("warning: {cut}; that sample is left out"));
        }
        let mut lines: BTreeMap<_, u64> = BTreeMap::new();
        for (place, sample) in &file.rows {
            if let Some(first) = lines.insert((sample.case, sample.number), place.line) {
                return Err(place.error("sample", format!("repeats the sample on line {first}")));
            }
            // The two clocks ran together, so a large gap means that one has lost digits.
            let nanos: f64 = sample.ticks as f64 / machine.counter_hertz as f64 * 1e9;
            let (low, high) = (
                nanos.min(sample.nanos as f64),
                nanos.max(sample.nanos as f64),
            );
            if high > 4.0 * low + 1e5 {
                let problem: String = format!(
                    "{} disagrees with column tsc_ticks, which makes it about {nanos:.0}",
                    sample.nanos
                );
                return Err(place.error("nanos", problem));
            }
        }
        let plan = folder.join(folder::PLAN);
        let planned: Option<u64> = match plan.exists() {
            true => Some(
                plan::read(&plan)?
                    .iter()
                    .map(|entry| u64::from(entry.rounds))
                    .sum(),
            ),
            false => None,
        };
        Ok(Self {
            machine,
            samples: file.rows.into_iter().map(|(_, sample)| sample).collect(),
            planned,
        })
    }
}
