//! Races a scan against the recursion, and writes a row.

use std::cell::Cell;
use std::fmt::Debug;
use std::hint::black_box;

use sjt_core::scan;

use super::recursion::{Step, each_order};
use crate::turns::{geometric_mean, least_times};

#[derive(Default)]
pub struct Contest {
    pub rows: String,
    ratios: Vec<f64>,
}

impl Contest {
    pub fn race<T: PartialEq + Debug>(
        &mut self,
        job: &str,
        ours: &dyn Fn() -> T,
        rival: &dyn Fn() -> T,
    ) {
        let Some([ours, rival]) = least_times(job, [ours, rival]) else {
            return;
        };
        self.rows += &format!(
            "| {job} | {ours:.2} ms | {rival:.2} ms | {:.2} |\n",
            rival / ours
        );
        self.ratios.push(rival / ours);
    }

    /// Writes the geometric mean of the ratios since the last call.
    pub fn sum_up(&mut self, name: &str) {
        let ratios: Vec<f64> = std::mem::take(&mut self.ratios);
        if ratios.len() > 1 {
            self.rows += &format!(
                "| **geometric mean of {name}** | | | {:.2} |\n",
                geometric_mean(&ratios)
            );
        }
    }

    pub fn least<S: Copy + Send + Sync, K: Copy + PartialOrd + Send + Debug>(
        &mut self,
        job: &str,
        (n, start): (usize, S),
        step: impl Step<S>,
        key: impl Fn(S) -> K + Sync + Copy,
    ) {
        let ours = || {
            scan(black_box(n), start, step)
                .ok()?
                .min_by_key(key)
                .map(|best| best.0)
        };
        self.race(job, &ours, &|| {
            let mut least: Option<K> = None;
            each_order(
                [n, n],
                start,
                step,
                |_, _| false,
                |state| {
                    if least.is_none_or(|least| key(state) < least) {
                        least = Some(key(state));
                    }
                },
            );
            least
        });
    }

    pub fn survivors<S: Copy + Send + Sync>(
        &mut self,
        job: &str,
        (n, start): (usize, S),
        step: impl Step<S>,
        cut: impl Fn(S, usize) -> bool + Sync + Copy,
    ) {
        let ours = || {
            scan(black_box(n), start, step)
                .expect("n is small")
                .prune(cut)
                .count(|_| true)
        };
        self.race(job, &ours, &|| {
            let mut count: u64 = 0;
            each_order([n, n], start, step, cut, |_| count += 1);
            count
        });
    }

    /// `cost` never falls, so it is its own bound. The recursion drops a prefix that can only tie.
    pub fn bounded<S: Copy + Send + Sync>(
        &mut self,
        job: &str,
        (n, start): (usize, S),
        step: impl Step<S>,
        cost: impl Fn(S) -> u32 + Sync + Copy,
    ) {
        let ours = || {
            let all = scan(black_box(n), start, step).expect("n is small");
            all.min_bounded(cost, |state, _| cost(state))
                .expect("an order")
                .0
        };
        self.race(job, &ours, &|| {
            let best: Cell<u32> = Cell::new(u32::MAX);
            let is_hopeless = |state: S, _: usize| cost(state) >= best.get();
            each_order([n, n], start, step, is_hopeless, |state| {
                best.set(cost(state))
            });
            best.get()
        });
    }
}
