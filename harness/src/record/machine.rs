//! `machine.csv`: the machine and the build that took the samples.

use std::path::Path;

use anyhow::{Context, Result};

use super::table::{Row, Table};
use super::{to_csv, value};

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub format: u64,
    pub cpu: String,
    /// Physical cores and logical CPUs that the process could use.
    pub cores: usize,
    pub cpus: usize,
    /// The cores that are not efficiency cores.
    pub fast_cores: usize,
    /// Whether a hypervisor could hide a sibling.
    pub hypervisor: bool,
    /// What `auto` picks.
    pub kernel: String,
    pub counter: String,
    pub counter_hertz: u64,
    pub host_id: String,
    pub target: String,
    pub compiler: String,
    pub profile: String,
    pub commit: String,
    pub build_id: String,
    pub options: String,
    pub started: String,
}

impl Machine {
    pub fn has_smt(&self) -> bool {
        self.cpus > self.cores
    }

    /// Whether a core could have a sibling, seen or hidden.
    pub fn may_share(&self) -> bool {
        self.hypervisor || self.has_smt()
    }

    pub fn facts(&self) -> [(&'static str, String); 17] {
        let since_2 = |fact: String| {
            if self.format < 2 {
                "unknown".to_owned()
            } else {
                fact
            }
        };
        [
            ("format", self.format.to_string()),
            ("cpu", self.cpu.clone()),
            ("cores", self.cores.to_string()),
            ("cpus", self.cpus.to_string()),
            ("fast_cores", since_2(self.fast_cores.to_string())),
            ("hypervisor", since_2(self.hypervisor.to_string())),
            ("kernel", self.kernel.clone()),
            ("counter", self.counter.clone()),
            ("counter_hertz", self.counter_hertz.to_string()),
            ("host_id", self.host_id.clone()),
            ("target", self.target.clone()),
            ("compiler", self.compiler.clone()),
            ("profile", self.profile.clone()),
            ("commit", self.commit.clone()),
            ("build_id", self.build_id.clone()),
            ("options", self.options.clone()),
            ("started", self.started.clone()),
        ]
    }

    /// What makes `other` a different machine or build.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let pairs = self.facts().into_iter().zip(other.facts());
        pairs
            .filter(|(ours, theirs)| {
                ours != theirs && !["counter_hertz", "options", "started"].contains(&ours.0)
            })
            .map(|((key, was), (_, is))| format!("{key} was {was:?} and is {is:?}"))
            .collect()
    }

    pub fn to_csv(&self) -> Vec<u8> {
        [
            to_csv([["key", "value"]]),
            to_csv(self.facts().map(|(key, value)| [key.to_owned(), value])),
        ]
        .concat()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let rows: Vec<Row> = Table::read(path, &["key", "value"])?.complete()?;
        let row = |key: &str| -> Result<&Row> {
            let mut found = rows.iter().filter(|row| {
                row.text("key")
                    .is_ok_and(|text| text.eq_ignore_ascii_case(key))
            });
            let first: &Row = found
                .next()
                .with_context(|| format!("{} has no row for {key}", path.display()))?;
            found.next().map_or(Ok(first), |second| {
                Err(second.place.error("key", format!("{key} comes twice")))
            })
        };
        let text = |key: &str| -> Result<String> { Ok(row(key)?.text("value")?.to_owned()) };
        let format: u64 = row("format")?.format("value")?;
        let cores: u64 = row("cores")?.integer("value", 1, 1 << 20)?;
        Ok(Self {
            format,
            fast_cores: match format {
                1 => cores,
                _ => row("fast_cores")?.integer("value", 1, cores)?,
            } as usize,
            hypervisor: format == 1 || row("hypervisor")?.parse("value", value::truth)?,
            cpu: text("cpu")?,
            cores: cores as usize,
            cpus: row("cpus")?.integer("value", cores, 1 << 20)? as usize,
            kernel: text("kernel")?,
            counter: text("counter")?,
            counter_hertz: row("counter_hertz")?.integer("value", 1, u64::MAX)?,
            host_id: text("host_id")?,
            target: text("target")?,
            compiler: text("compiler")?,
            profile: text("profile")?,
            commit: text("commit")?,
            build_id: text("build_id")?,
            options: text("options")?,
            started: text("started")?,
        })
    }
}
