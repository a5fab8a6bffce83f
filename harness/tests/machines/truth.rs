//! What is true of a simulated machine, from its model alone.

use sjt_probe::gauge::Core;

use super::models::Model;
use crate::case::algorithm::Algorithm::{self, *};
use crate::case::sink::Sink::{self, *};

/// Permutations a cycle. In the state `Shared` that is beside the usual neighbour.
pub fn speed(model: &Model, algorithm: Algorithm, sink: Sink, core: Core) -> f64 {
    let speed = (model.speeds)(algorithm, sink);
    speed.alone
        / if core == Core::Shared {
            speed.slowdown
        } else {
            1.0
        }
}

/// The figure of each claim in the order of `claims.csv`, and whether it bears the claim out.
pub fn claims(model: &Model, core: Core) -> [(f64, bool); 16] {
    let of = |algorithm, sink| speed(model, algorithm, sink, core);
    let ratio = |a, b| of(a, Observe) / of(b, Observe);
    let clock = |awake| model.gigahertz(model.kinds[0], awake);
    let speedup = |threads: usize| threads as f64 * clock(threads) / clock(1);
    let from = |least: f64, figure: f64| (figure, figure >= least);
    let smt = 2.0 / (model.speeds)(PaperRuntime, Observe).slowdown;
    [
        from(2.4, ratio(POpt, P)),
        from(2.4, ratio(POpt, Heap)),
        from(5.4, 2.0 * ratio(PaperRuntime, POptRuntime)),
        from(2.7, ratio(PaperRuntime, POptRuntime)),
        from(1.03, ratio(PaperRuntime, RingCascade)),
        from(1.03, of(PaperRuntime, Digest) / of(RingCascade, Digest)),
        from(4.77, speedup(5)),
        from(5.49, speedup(6)),
        from(5.4, speedup(6)),
        (smt, (0.9..=1.1).contains(&smt)),
        from(1.8, of(PaperRuntime, Observe) * clock(1) / model.counter.0),
        (0.0, true),
        from(1.03, ratio(PaperConst, PaperRuntime)),
        from(1.03, of(Auto, Digest) / of(Auto, DigestMemory)),
        from(1.03, of(Auto, Digest) / of(Auto, DigestCallback)),
        from(1.03, ratio(Avx512, Avx2)),
    ]
}
