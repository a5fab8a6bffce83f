//! Which CPUs this process may use, and the order in which workers take them.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::sync::{Mutex, PoisonError};

/// The allowed CPUs, grouped by physical core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topology {
    cores: Vec<Vec<usize>>,
}

impl Topology {
    /// The CPUs that the calling thread may use. It is empty where the system does not tell.
    /// Where it does not tell siblings (anywhere but Linux), each CPU counts as a core.
    pub fn detect() -> Self {
        // Read once: on a large machine these files take longer than a small job.
        static SIBLINGS: Mutex<BTreeMap<usize, Option<String>>> = Mutex::new(BTreeMap::new());
        let mut siblings = SIBLINGS.lock().unwrap_or_else(PoisonError::into_inner);
        let allowed = core_affinity::get_core_ids().unwrap_or_default();
        Self::group(allowed.iter().map(|cpu| cpu.id), |cpu| {
            let path = format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list");
            siblings
                .entry(cpu)
                .or_insert_with(|| fs::read_to_string(path).ok())
                .clone()
        })
    }

    /// CPUs with the same list of siblings share a core.
    fn group(
        allowed: impl IntoIterator<Item = usize>,
        mut siblings: impl FnMut(usize) -> Option<String>,
    ) -> Self {
        let mut cores: Vec<Vec<usize>> = Vec::new();
        let mut known: HashMap<String, usize> = HashMap::new();
        for cpu in allowed {
            let next: usize = cores.len();
            let core: usize = siblings(cpu).map_or(next, |list| *known.entry(list).or_insert(next));
            if core == next {
                cores.push(Vec::new());
            }
            cores[core].push(cpu);
        }
        Self { cores }
    }

    /// The number of physical cores.
    pub fn cores(&self) -> usize {
        self.cores.len()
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

/// More workers than CPUs start over.
pub fn cpu_of(worker: usize, cpus: &[usize]) -> Option<usize> {
    Some(cpus[worker.checked_rem(cpus.len())?])
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Topology {
        fn placement(&self, workers: usize) -> Vec<usize> {
            (0..workers)
                .filter_map(|worker| cpu_of(worker, &self.cpus()))
                .collect()
        }
    }

    fn neighbours(cpu: usize) -> Option<String> {
        Some(format!("{}-{}", cpu & !1, cpu | 1))
    }

    #[test]
    fn the_papers_machine_fills_six_cores_before_any_sibling() {
        let windows_numbering = Topology::group(0..12, neighbours);
        assert_eq!(windows_numbering.cores(), 6);
        assert_eq!(
            windows_numbering.placement(12),
            [0, 2, 4, 6, 8, 10, 1, 3, 5, 7, 9, 11]
        );
        let linux_numbering =
            Topology::group(0..12, |cpu| Some(format!("{},{}", cpu % 6, cpu % 6 + 6)));
        assert_eq!(linux_numbering.cores(), 6);
        assert_eq!(linux_numbering.placement(7), [0, 1, 2, 3, 4, 5, 6]);
    }

    #[test]
    fn only_allowed_cpus_are_used() {
        assert_eq!(
            Topology::group([2, 3, 5], neighbours).placement(5),
            [2, 5, 3, 2, 5]
        );
    }

    #[test]
    fn cores_without_siblings_come_before_any_sibling() {
        let hybrid = Topology::group(0..6, |cpu| {
            if cpu < 4 {
                neighbours(cpu)
            } else {
                Some(cpu.to_string())
            }
        });
        assert_eq!(hybrid.placement(6), [0, 2, 4, 5, 1, 3]);
    }

    #[test]
    fn an_unknown_topology_still_gives_a_placement_or_none() {
        assert_eq!(Topology::group(0..3, |_| None).placement(4), [0, 1, 2, 0]);
        assert_eq!(Topology::group([], |_| None).placement(4), []);
    }
}
