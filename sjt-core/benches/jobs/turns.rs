//! Times the sides of a job by turns. A run outlasts the states of a core, so probes cannot sort it, and
//! the least time counts. Each round has another offset of the stack, on which a large state's speed depends.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hint::black_box;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use sjt_probe::stack;

/// Another program may share the core for a minute. So the benchmark passes through all the jobs several
/// times, which spreads each job's rounds over the whole run.
pub const PASSES: usize = 10;
const TIME_IN_A_PASS: Duration = Duration::from_millis(600);

/// For each job, its rounds so far and the least time of each side.
static SO_FAR: Mutex<BTreeMap<String, (usize, Vec<f64>)>> = Mutex::new(BTreeMap::new());

/// Makes one more pass, and gives the milliseconds of each side, unless the command line asks for other
/// jobs. All must give one answer.
pub fn least_times<T: PartialEq + Debug, const SIDES: usize>(
    job: &str,
    sides: [&dyn Fn() -> T; SIDES],
) -> Option<[f64; SIDES]> {
    let word: Option<String> = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    job.contains(&word.unwrap_or_default()).then_some(())?;
    let (mut so_far, first_round) = (SO_FAR.lock().expect("one thread"), Instant::now());
    let (round, least) = so_far
        .entry(job.to_owned())
        .or_insert((0, vec![f64::INFINITY; SIDES]));
    while first_round.elapsed() < TIME_IN_A_PASS {
        *round += 1;
        // An odd stride meets every offset.
        stack::at_offset((37 * *round) as u8, &mut || {
            let answers: [T; SIDES] = std::array::from_fn(|side| {
                let started = Instant::now();
                let answer: T = sides[side]();
                least[side] = least[side].min(started.elapsed().as_secs_f64() * 1e3);
                answer
            });
            answers
                .iter()
                .for_each(|answer| assert_eq!(*answer, answers[0], "{job}"));
        });
    }
    least[..].try_into().ok()
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// Seeded numbers from 1 to `top`, which the compiler cannot see.
pub fn random_table(seed: u64, [rows, columns]: [usize; 2], top: u32) -> Vec<Vec<u32>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let row = |_: usize| (0..columns).map(|_| rng.u32(1..=top)).collect();
    black_box((0..rows).map(row).collect())
}
