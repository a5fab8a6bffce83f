//! `sjt-core`'s kernels, through its public API alone, and their twin with a run-time n.

use std::hint::black_box;
use std::sync::LazyLock;

use sjt_core::__private::{RunTime, visit_with_run_time_n};
use sjt_core::{Backend, Dynamic, Permutations, Rows, Visitor};

use super::length::{Length, with_constant};
use super::place::with_place;
use crate::case::sink::Sink;
use crate::subject::isa::pad;
use crate::subject::sink::{Consume, Derangements, Digest, DigestThroughMemory, Observe, Tally};

/// A visitor whose kernel lies at one place.
struct Placed<V, const PLACE: usize>(V);

impl<V: Visitor, const PLACE: usize> Visitor for Placed<V, PLACE> {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        self.0.visit(rows);
    }

    #[inline(always)]
    fn __on_entry() {
        pad::<PLACE>();
    }
}

pub fn run(sink: Sink, place: usize, set: Permutations<Dynamic>) -> Tally {
    fn placed<C: Consume>(place: usize, set: Permutations<Dynamic>) -> Tally {
        with_place!(place, |PLACE| in_registers(
            set,
            Placed::<C, PLACE>(C::default()),
            |sink| sink.0
        ))
    }
    match sink {
        Sink::Observe | Sink::LastOnly => placed::<Observe>(place, set),
        Sink::Digest => placed::<Digest>(place, set),
        Sink::DigestMemory => {
            let visitor = Placed::<_, 0>(DigestThroughMemory(Digest::default()));
            in_registers(set, visitor, |sink| sink.0.0)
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

pub fn run_with_variable_n(sink: Sink, place: usize, set: Permutations<Dynamic>) -> Tally {
    fn consume<C: Consume>(place: usize, set: Permutations<Dynamic>) -> Tally {
        // Looked up once, as the public API does when a job is described.
        static BACKEND: LazyLock<Backend> = LazyLock::new(Backend::fastest);
        let masks = RunTime::new(set.n()).expect("the case was checked");
        with_place!(place, |PLACE| {
            let visitor = Placed::<C, PLACE>(C::default());
            visit_with_run_time_n(*BACKEND, masks, set.ranks(), visitor)
                .0
                .tally()
        })
    }
    if sink.reads() {
        consume::<Digest>(place, set)
    } else {
        consume::<Observe>(place, set)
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
