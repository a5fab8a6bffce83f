//! `sjt-core`'s kernels, through its public API alone, and their twin with a run-time n.

use std::hint::black_box;
use std::sync::LazyLock;

use sjt_core::__private::{RunTime, visit_with_run_time_n};
use sjt_core::{Backend, Dynamic, Permutations, Visitor};

use super::length::{Length, with_constant};
use crate::case::sink::Sink;
use crate::subject::sink::{Consume, Derangements, Digest, DigestThroughMemory, Observe, Tally};

pub fn run(sink: Sink, set: Permutations<Dynamic>) -> Tally {
    match sink {
        Sink::Observe | Sink::LastOnly => in_registers(set, Observe::default(), |sink| sink),
        Sink::Digest => in_registers(set, Digest::default(), |sink| sink),
        Sink::DigestMemory => {
            in_registers(set, DigestThroughMemory(Digest::default()), |sink| sink.0)
        }
        Sink::DigestCallback => {
            let callback: fn(&mut Digest, &[u8]) = black_box(callback_for(set.n()));
            set.fold(Digest::default(), callback).tally()
        }
        Sink::Derangements => set.fold_columns(
            Tally::default(),
            #[inline(always)]
            |tally, batch| Derangements::columns(tally, batch),
        ),
    }
}

pub fn run_with_variable_n(sink: Sink, set: Permutations<Dynamic>) -> Tally {
    fn consume<C: Consume>(set: Permutations<Dynamic>) -> Tally {
        // Looked up once, as the public API does when a job is described.
        static BACKEND: LazyLock<Backend> = LazyLock::new(Backend::fastest);
        let masks = RunTime::new(set.n()).expect("the case was checked");
        visit_with_run_time_n(*BACKEND, masks, set.ranks(), C::default()).tally()
    }
    if sink.reads() {
        consume::<Digest>(set)
    } else {
        consume::<Observe>(set)
    }
}

fn in_registers<V: Visitor, C: Consume>(
    set: Permutations<Dynamic>,
    visitor: V,
    sink_of: impl Fn(V) -> C,
) -> Tally {
    if let Ok(visitor) = set.visit(visitor) {
        return sink_of(visitor).tally();
    }
    // Past n = 16 a permutation does not fit a lane.
    let mut sink: C = C::default();
    set.for_each_swap(|permutation, _| sink.take(permutation));
    sink.tally()
}

/// The callback knows n, as the code in registers does.
fn callback_for(n: usize) -> fn(&mut Digest, &[u8]) {
    fn callback<L: Length>(_: L) -> fn(&mut Digest, &[u8]) {
        |digest, permutation| digest.take(&permutation[..L::CONSTANT.unwrap_or(permutation.len())])
    }
    with_constant!(n, |length| callback(length))
}
