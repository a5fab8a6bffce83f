//! The clock by which a scan picks its way to run. Its answer never depends on that.

use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Stopwatch(Option<Instant>);

impl Stopwatch {
    /// WebAssembly often has no clock. No time passes there, so the first way is kept.
    pub fn start() -> Self {
        Self((!cfg!(target_family = "wasm")).then(Instant::now))
    }

    pub fn nanoseconds(self) -> f64 {
        self.0
            .map_or(0.0, |started| started.elapsed().as_secs_f64() * 1e9)
    }
}
