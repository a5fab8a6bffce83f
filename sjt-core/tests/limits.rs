//! Absurd numbers of threads, bins and ties end in an answer or an error, and never in an abort.

use sjt_core::{Error, lexicographic, scan};

fn histogram(bins: usize) -> Result<u64, Error> {
    let set = scan(20, 0, |_, _, _, element| element)?;
    Ok(set.parallel().histogram(bins, |element| element)?.value[0])
}

#[test]
fn bins_that_no_machine_has_room_for_are_an_error() {
    let bytes = 8 * usize::MAX as u128;
    assert_eq!(histogram(usize::MAX), Err(Error::OutOfMemory { bytes }));
}

#[test]
#[should_panic(expected = "out of memory: the answer needs")]
fn on_one_thread_that_error_is_a_panic() {
    scan(3, 0, |_, _, _, element| element)
        .unwrap()
        .histogram(usize::MAX / 16, |bin| bin);
}

#[test]
fn any_number_of_threads_is_capped() {
    let job = lexicographic(7).unwrap().parallel().threads(usize::MAX);
    let slow = |_: &[u8]| std::thread::sleep(std::time::Duration::from_millis(100));
    match job.for_each(slow) {
        Ok(outcome) => assert!((2..=1024).contains(&outcome.threads)),
        Err(error) => assert!(matches!(error, Error::Spawn(_))),
    }
}

#[test]
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn under_a_cap_on_memory_both_are_errors() {
    const NAME: &str = "under_a_cap_on_memory_both_are_errors";
    if std::env::var_os(NAME).is_some() {
        let bytes = 8 << 28;
        assert_eq!(histogram(1 << 28), Err(Error::OutOfMemory { bytes }));
        let set = scan(20, 0, |_, _, _, element| element).unwrap();
        let refusal = set.parallel().threads(usize::MAX).histogram(20, |bin| bin);
        return assert!(matches!(
            refusal,
            Err(Error::Spawn(_) | Error::OutOfMemory { .. })
        ));
    }
    // Where the cap falls between two stacks decides what is left for small allocations.
    (1_000_000..1_008_200)
        .step_by(820)
        .for_each(|kibibytes| run_capped(NAME, kibibytes));
}

#[test]
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn ties_that_outgrow_a_cap_are_an_error_unless_a_lower_key_comes() {
    const NAME: &str = "ties_that_outgrow_a_cap_are_an_error_unless_a_lower_key_comes";
    if std::env::var_os(NAME).is_none() {
        return run_capped(NAME, 300_000);
    }
    let is_refused = |error: Option<Error>| matches!(error, Some(Error::OutOfMemory { .. }));
    // Wide keys fill the memory soon.
    let built = lexicographic(10).unwrap().parallel().threads(2);
    let by_start = |last: u8| move |p: &[u8]| [u128::from(p[..3] != [last, 8, 7]); 8];
    assert!(is_refused(built.min_set_by_key(by_start(99)).err()));
    assert_eq!(built.min_set_by_key(by_start(9)).unwrap().value.len(), 5040);
    let scored = scan(11, (), |(), _, _, _| ())
        .unwrap()
        .parallel()
        .threads(2);
    assert!(is_refused(scored.min_set_by_key(|()| 0_u128).err()));
}

/// Runs a test again in a process of its own, with a variable of its name set.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn run_capped(name: &str, kibibytes: u32) {
    let output = std::process::Command::new("sh")
        .args([
            "-c",
            &format!("ulimit -v {kibibytes} && exec \"$0\" {name}"),
        ])
        .arg(std::env::current_exe().unwrap())
        .env(name, "capped")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("1 passed"), "{kibibytes} KiB: {output:?}");
}
