//! How CPUs group into cores, and the order in which workers take them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::system::{self, Core};

/// The CPUs of each core of one kind.
pub type Kind = Vec<Vec<usize>>;

/// Some CPUs, grouped by physical core and by the kind of core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topology {
    kinds: Vec<Kind>,
    has_smt: Option<bool>,
}

impl Topology {
    /// Where the system tells no siblings, each CPU counts as a core.
    pub fn of(cpus: &[usize]) -> Self {
        // Asked once: on a large machine that takes longer than a small job.
        static CORES: Mutex<BTreeMap<usize, Option<Core>>> = Mutex::new(BTreeMap::new());
        let mut known = CORES.lock().unwrap_or_else(PoisonError::into_inner);
        Self::group(cpus.iter().copied(), &mut |cpu| {
            *known.entry(cpu).or_insert_with(|| system::core_of(cpu))
        })
    }

    /// As Linux would tell it. `read` takes a path below `/sys/devices`.
    pub fn by_files(cpus: &[usize], read: impl Fn(&str) -> Option<String>) -> Self {
        Self::group(cpus.iter().copied(), &mut |cpu| {
            system::linux::core_of(cpu, &read)
        })
    }

    fn group(
        cpus: impl IntoIterator<Item = usize>,
        core_of: &mut dyn FnMut(usize) -> Option<Core>,
    ) -> Self {
        let mut cores: BTreeMap<usize, (Core, Vec<usize>)> = BTreeMap::new();
        let (mut has_sibling, mut is_told): (bool, bool) = (false, true);
        for cpu in cpus {
            let told: Option<Core> = core_of(cpu);
            is_told &= told.is_some();
            let core: Core = told.unwrap_or(Core {
                id: cpu,
                capacity: 1,
                top_clock: 0,
                threads: 1,
            });
            has_sibling |= core.threads > 1;
            let (_, cpus) = cores.entry(core.id).or_insert((core, Vec::new()));
            cpus.push(cpu);
        }
        // Linux gives both kinds of core in AMD's hybrid laptops one capacity, 1024. On a Ryzen AI 7 350
        // their top clocks are 5.09 and 3.51 GHz.
        let first: Option<u64> = cores.values().next().map(|(core, _)| core.capacity);
        let by_clock: bool =
            (cores.values()).all(|(core, _)| Some(core.capacity) == first && core.top_clock > 0);
        let speed = |core: Core| {
            if by_clock {
                core.top_clock
            } else {
                core.capacity
            }
        };
        let mut cores: Vec<(u64, Vec<usize>)> = (cores.into_values())
            .map(|(core, cpus)| (speed(core), cpus))
            .collect();
        cores.sort_by_key(|core| Reverse(core.0));
        let mut kinds: Vec<Kind> = Vec::new();
        while let Some(&(most, _)) = cores.first() {
            // Cores of one kind differ a little among themselves, by their top clock.
            let alike: usize = cores.partition_point(|core| 5 * core.0 >= 4 * most);
            kinds.push(cores.drain(..alike).map(|core| core.1).collect());
        }
        kinds.iter_mut().for_each(|kind| kind.sort());
        let has_smt: Option<bool> = (has_sibling || is_told).then_some(has_sibling);
        Self { kinds, has_smt }
    }

    /// The kinds of core, the fastest first.
    pub fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    /// Whether any of these CPUs has a sibling, even one that is not among them, if the system tells.
    pub fn has_smt(&self) -> Option<bool> {
        self.has_smt
    }

    /// The order for a job that this thread starts. The system has put the thread where there was
    /// room, so two processes that each begin there keep out of each other's way.
    pub fn cpus(&self) -> Vec<usize> {
        self.cpus_around(system::current_cpu().unwrap_or(0))
    }

    /// As `cpus_from` the core of `cpu`, with `cpu` before its siblings.
    fn cpus_around(&self, cpu: usize) -> Vec<usize> {
        let (mut turned, mut start) = (self.clone(), 0);
        for (index, core) in turned
            .kinds
            .iter_mut()
            .flat_map(|kind| kind.iter_mut().enumerate())
        {
            if let Some(level) = core.iter().position(|&sibling| sibling == cpu) {
                core.rotate_left(level);
                start = index;
            }
        }
        turned.cpus_from(start)
    }

    /// One CPU of every core, then a second of every core that has one, and so on. Within each
    /// kind, the cores are taken round from the one at `start`.
    pub fn cpus_from(&self, start: usize) -> Vec<usize> {
        let cores = self.kinds.iter().flat_map(|kind| {
            let (last, first) = kind.split_at(start % kind.len());
            first.iter().chain(last)
        });
        let depth: usize = cores.clone().map(Vec::len).max().unwrap_or(0);
        (0..depth)
            .flat_map(|level| {
                cores
                    .clone()
                    .filter_map(move |core| core.get(level).copied())
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn core(id: usize, capacity: u64) -> Option<Core> {
        Some(Core {
            id,
            capacity,
            top_clock: 0,
            threads: 2,
        })
    }

    #[test]
    fn the_papers_machine_fills_six_cores_before_any_sibling() {
        let windows_numbering = Topology::group(0..12, &mut |cpu| core(cpu & !1, 1));
        assert_eq!(windows_numbering.kinds()[0].len(), 6);
        assert_eq!(
            windows_numbering.cpus_from(0),
            [0, 2, 4, 6, 8, 10, 1, 3, 5, 7, 9, 11]
        );
        let linux_numbering = Topology::group(0..12, &mut |cpu| core(cpu % 6, 1));
        assert_eq!(linux_numbering.kinds()[0].len(), 6);
        assert_eq!(linux_numbering.cpus_from(0), Vec::from_iter(0..12));
    }

    #[test]
    fn a_job_starts_on_its_callers_cpu_unless_faster_cores_are_free() {
        let hybrid = Topology::group(0..6, &mut |cpu| core(cpu & !1, 1 + u64::from(cpu < 4)));
        assert_eq!(hybrid.cpus_around(3), [3, 0, 4, 2, 1, 5]);
        assert_eq!(hybrid.cpus_around(5), [0, 2, 5, 1, 3, 4]);
    }

    #[test]
    fn cores_of_one_capacity_differ_by_their_top_clock() {
        let kinds = |capacities: [u64; 3], clocks: [u64; 3]| {
            let topology = Topology::group(0..3, &mut |cpu| {
                Some(Core {
                    top_clock: clocks[cpu],
                    ..core(cpu, capacities[cpu])?
                })
            });
            Vec::from_iter(topology.kinds().iter().map(|kind| kind.concat()))
        };
        assert_eq!(
            kinds([1024; 3], [3_500_000, 5_000_000, 4_900_000]),
            [vec![1, 2], vec![0]]
        );
        assert_eq!(
            kinds([400, 1024, 1024], [2_000_000; 3]),
            [vec![1, 2], vec![0]]
        );
        assert_eq!(kinds([1024; 3], [0, 5_000_000, 0]), [[0, 1, 2]]);
    }

    #[test]
    fn only_allowed_cpus_are_used() {
        assert_eq!(
            Topology::group([2, 3, 5], &mut |cpu| core(cpu & !1, 1)).cpus_from(0),
            [2, 5, 3]
        );
    }

    #[test]
    fn a_mask_hides_no_sibling() {
        assert_eq!(
            Topology::group([0, 2], &mut |cpu| core(cpu, 1)).has_smt(),
            Some(true)
        );
        assert_eq!(Topology::group([0, 2], &mut |_| None).has_smt(), None);
    }

    #[test]
    fn efficiency_cores_come_after_the_fast_ones_and_before_any_sibling() {
        let hybrid = Topology::group(0..6, &mut |cpu| match cpu {
            0 | 1 => core(cpu, 400),
            _ => core(cpu & !1, 1000 + cpu as u64),
        });
        assert_eq!(hybrid.cpus_from(0), [2, 4, 0, 1, 3, 5]);
        assert_eq!(hybrid.cpus_from(7), [4, 2, 1, 0, 5, 3]);
        assert_eq!(hybrid.kinds()[0], [[2, 3], [4, 5]]);
    }

    #[test]
    fn an_unknown_topology_still_gives_a_placement_or_none() {
        assert_eq!(Topology::group(0..3, &mut |_| None).cpus_from(0), [0, 1, 2]);
        assert!(Topology::group([], &mut |_| None).cpus_from(0).is_empty());
    }
}
