//! Which CPUs a measurement takes. They are drawn afresh each time, since one core may have a
//! neighbour for minutes while another has none.

use itertools::Itertools;

use crate::case::Case;
use crate::case::setup::Setup;
use crate::hardware::{CpuSet, Hardware};

/// Pins this thread to any CPU of a kind, and says whether that worked.
pub fn move_to(hardware: &impl Hardware, kind: usize) -> bool {
    let core: Option<&Vec<usize>> = fastrand::choice(&hardware.facts().topology.kinds()[kind]);
    core.and_then(fastrand::choice)
        .is_some_and(|&cpu| hardware.pin(cpu))
}

/// Two threads on one fast core.
pub fn siblings(hardware: &impl Hardware) -> CpuSet {
    let fast: &[Vec<usize>] = &hardware.facts().topology.kinds()[0];
    let core: &Vec<usize> =
        fastrand::choice(fast.iter().max_set_by_key(|core| core.len())).expect("a core");
    CpuSet {
        threads: 2,
        cpus: core.iter().copied().take(2).collect(),
        pin: true,
    }
}

/// No more CPUs than the quota: threads on more would sprint until they were throttled, and seem to
/// scale beyond it.
pub fn cpu_set(hardware: &impl Hardware, case: Case) -> CpuSet {
    if case.setup == Setup::Siblings {
        return siblings(hardware);
    }
    let mut cpus: Vec<usize> = hardware.facts().topology.cpus_from(fastrand::usize(..));
    cpus.truncate(case.threads.min(hardware.facts().quota));
    CpuSet {
        threads: case.threads,
        cpus,
        pin: true,
    }
}
