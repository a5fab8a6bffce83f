//! What is true of a simulated machine, from its model alone.

use sjt_probe::monitor::Core;

use super::models::Model;
use harness::case::algorithm::Algorithm::{self, *};
use harness::evidence::claims::Claim;
use sjt_subjects::sink::Sink::{self, *};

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

/// The true figure of a claim, and whether it bears the claim out.
pub fn of(claim: Claim, model: &Model, core: Core) -> (f64, bool) {
    let rate = |algorithm, sink| speed(model, algorithm, sink, core);
    let ratio = |a, b| rate(a, Observe) / rate(b, Observe);
    let clock = |awake| model.gigahertz(model.kinds[0], awake);
    let speedup = |threads: usize| threads as f64 * clock(threads) / clock(1);
    let from = |least: f64, figure: f64| (figure, figure >= least);
    let smt = 2.0 / (model.speeds)(PaperRuntime, Observe).slowdown;
    match claim {
        Claim::SplitSweep => from(2.4, ratio(POpt, P)),
        Claim::AgainstHeap => from(2.4, ratio(POpt, Heap)),
        Claim::AgainstPRaw => from(5.4, 2.0 * ratio(PaperRuntime, POptRuntime)),
        Claim::AgainstPNormalised => from(2.7, ratio(PaperRuntime, POptRuntime)),
        Claim::AgainstRingCascade => from(1.03, ratio(PaperRuntime, RingCascade)),
        Claim::AgainstRingCascadeRead => {
            from(1.03, rate(PaperRuntime, Digest) / rate(RingCascade, Digest))
        }
        Claim::FiveThreads => from(4.77, speedup(5)),
        Claim::SixThreads => from(5.49, speedup(6)),
        Claim::LinearToSixCores => from(5.4, speedup(6)),
        Claim::SmtAddsNothing => (smt, (0.9..=1.1).contains(&smt)),
        Claim::TwoACycle => from(
            1.8,
            rate(PaperRuntime, Observe) * clock(1) / model.counter.0,
        ),
        Claim::NoStalls => (0.0, true),
        Claim::CompileTimeN => from(1.03, ratio(PaperConst, PaperRuntime)),
        Claim::RegistersBeatMemory => from(1.03, rate(Auto, Digest) / rate(Auto, DigestMemory)),
        Claim::RegistersBeatCallback => from(1.03, rate(Auto, Digest) / rate(Auto, DigestCallback)),
        Claim::Avx512IsFaster => from(1.03, ratio(Avx512, Avx2)),
    }
}
