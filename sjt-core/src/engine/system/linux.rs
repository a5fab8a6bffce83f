//! Linux describes its CPUs in files.

use super::Core;

/// `read` takes a path below `/sys/devices`.
pub fn core_of(cpu: usize, read: impl Fn(&str) -> Option<String>) -> Option<Core> {
    let own = |name: &str| read(&format!("system/cpu/cpu{cpu}/{name}"));
    let id: usize = cpus(&own("topology/thread_siblings_list")?).min()?;
    // Intel's efficiency cores have a list of their own; elsewhere the scheduler rates each CPU.
    let capacity: u64 = match read("cpu_atom/cpus") {
        Some(atoms) => 2 - u64::from(cpus(&atoms).any(|atom| atom == cpu)),
        None => own("cpu_capacity")
            .and_then(|text| text.trim().parse().ok())
            .unwrap_or(1),
    };
    Some(Core { id, capacity })
}

/// The members of a list such as `0-3,8`.
fn cpus(list: &str) -> impl Iterator<Item = usize> {
    let range = |part: &str| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        Some(first.parse::<usize>().ok()?..=last.parse().ok()?)
    };
    list.trim().split(',').filter_map(range).flatten()
}

#[test]
fn siblings_and_efficiency_cores() {
    let files = |path: &str| match path {
        "cpu_atom/cpus" => Some("4-7,9\n".to_owned()),
        "system/cpu/cpu3/topology/thread_siblings_list" => Some("2-3\n".to_owned()),
        "system/cpu/cpu5/topology/thread_siblings_list" => Some("5\n".to_owned()),
        _ => None,
    };
    let found = [3, 5, 6].map(|cpu| core_of(cpu, files).map(|core| (core.id, core.capacity)));
    assert_eq!(found, [Some((2, 2)), Some((5, 1)), None]);
}
