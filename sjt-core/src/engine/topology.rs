//! How CPUs group into cores, and the order in which workers take them.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::affinity::Allowance;
use super::system::{self, Core};

/// Some CPUs, grouped by physical core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topology {
    /// The performance cores come first.
    cores: Vec<Vec<usize>>,
    fast: usize,
}

impl Topology {
    /// The CPUs that a job started on this thread may use.
    pub fn detect() -> Self {
        Self::of(&Allowance::current().cpus)
    }

    /// Where the system tells no siblings, each CPU counts as a core.
    pub fn of(cpus: &[usize]) -> Self {
        // Asked once: on a large machine that takes longer than a small job.
        static CORES: Mutex<BTreeMap<usize, Option<Core>>> = Mutex::new(BTreeMap::new());
        let mut known = CORES.lock().unwrap_or_else(PoisonError::into_inner);
        Self::group(cpus.iter().copied(), |cpu| {
            *known.entry(cpu).or_insert_with(|| system::core_of(cpu))
        })
    }

    fn group(
        cpus: impl IntoIterator<Item = usize>,
        mut core_of: impl FnMut(usize) -> Option<Core>,
    ) -> Self {
        let mut cores: BTreeMap<usize, (u64, Vec<usize>)> = BTreeMap::new();
        for cpu in cpus {
            let Core { id, capacity } = core_of(cpu).unwrap_or(Core {
                id: cpu,
                capacity: 1,
            });
            cores
                .entry(id)
                .or_insert((capacity, Vec::new()))
                .1
                .push(cpu);
        }
        let most: u64 = cores.values().map(|core| core.0).max().unwrap_or(0);
        // Performance cores differ a little among themselves, by their top clock.
        let (fast, slow): (Vec<_>, Vec<_>) =
            cores.into_values().partition(|core| 5 * core.0 >= 4 * most);
        Self {
            fast: fast.len(),
            cores: fast.into_iter().chain(slow).map(|core| core.1).collect(),
        }
    }

    /// The number of physical cores.
    pub fn cores(&self) -> usize {
        self.cores.len()
    }

    /// The CPUs of each performance core.
    pub fn fast_cores(&self) -> &[Vec<usize>] {
        &self.cores[..self.fast]
    }

    /// One CPU of every core, then a second of every core that has one, and so on.
    pub fn cpus(&self) -> Vec<usize> {
        let depth: usize = self.cores.iter().map(Vec::len).max().unwrap_or(0);
        (0..depth)
            .flat_map(|level| {
                self.cores
                    .iter()
                    .filter_map(move |core| core.get(level).copied())
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn core(id: usize, capacity: u64) -> Option<Core> {
        Some(Core { id, capacity })
    }

    #[test]
    fn the_papers_machine_fills_six_cores_before_any_sibling() {
        let windows_numbering = Topology::group(0..12, |cpu| core(cpu & !1, 1));
        assert_eq!(windows_numbering.cores(), 6);
        assert_eq!(
            windows_numbering.cpus(),
            [0, 2, 4, 6, 8, 10, 1, 3, 5, 7, 9, 11]
        );
        let linux_numbering = Topology::group(0..12, |cpu| core(cpu % 6, 1));
        assert_eq!(linux_numbering.cores(), 6);
        assert_eq!(linux_numbering.cpus(), Vec::from_iter(0..12));
    }

    #[test]
    fn only_allowed_cpus_are_used() {
        assert_eq!(
            Topology::group([2, 3, 5], |cpu| core(cpu & !1, 1)).cpus(),
            [2, 5, 3]
        );
    }

    #[test]
    fn efficiency_cores_come_after_the_fast_ones_and_before_any_sibling() {
        let hybrid = Topology::group(0..6, |cpu| match cpu {
            0 | 1 => core(cpu, 400),
            _ => core(cpu & !1, 1000 + cpu as u64),
        });
        assert_eq!(hybrid.cpus(), [2, 4, 0, 1, 3, 5]);
        assert_eq!(hybrid.fast_cores(), [[2, 3], [4, 5]]);
    }

    #[test]
    fn an_unknown_topology_still_gives_a_placement_or_none() {
        assert_eq!(Topology::group(0..3, |_| None).cpus(), [0, 1, 2]);
        assert_eq!(Topology::group([], |_| None).cpus(), []);
    }
}
