//! Which CPUs the jobs of this process are pinned to, so that two at once take different ones.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The number of jobs on each CPU.
#[derive(Default)]
pub struct CpuUsage(Mutex<BTreeMap<usize, usize>>);

pub static CPU_USAGE: CpuUsage = CpuUsage(Mutex::new(BTreeMap::new()));

/// A job's CPUs, until it is dropped.
pub struct Reservation<'a> {
    usage: &'a CpuUsage,
    cpus: Vec<usize>,
}

impl CpuUsage {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<usize, usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The least used of `cpus`, one for each worker. Among equals, their order decides.
    pub fn reserve(&self, mut cpus: Vec<usize>, workers: usize) -> Reservation<'_> {
        let mut jobs = self.lock();
        cpus.sort_by_key(|cpu| jobs.get(cpu).copied().unwrap_or(0));
        cpus.truncate(workers);
        for &cpu in &cpus {
            *jobs.entry(cpu).or_default() += 1;
        }
        Reservation { usage: self, cpus }
    }
}

impl Reservation<'_> {
    /// More workers than CPUs start over.
    pub fn cpu_of(&self, worker: usize) -> Option<usize> {
        Some(self.cpus[worker.checked_rem(self.cpus.len())?])
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        let mut jobs = self.usage.lock();
        for &cpu in &self.cpus {
            jobs.entry(cpu).and_modify(|count| *count -= 1);
        }
    }
}

#[test]
fn jobs_take_different_cpus_while_there_are_any() {
    let usage = CpuUsage::default();
    let reserve = |workers| usage.reserve(vec![0, 2, 1, 3], workers);
    let (first, second, third) = (reserve(1), reserve(2), reserve(2));
    assert_eq!(
        [&first.cpus[..], &second.cpus, &third.cpus],
        [&[0][..], &[2, 1], &[3, 0]]
    );
    drop(second);
    let wide = reserve(9);
    assert_eq!(
        [0, 1, 4].map(|worker| wide.cpu_of(worker)),
        [Some(2), Some(1), Some(2)]
    );
    assert_eq!(usage.reserve(Vec::new(), 3).cpu_of(0), None);
}
