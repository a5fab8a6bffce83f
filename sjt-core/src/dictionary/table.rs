//! Writes arrangements in dictionary order as packed rows.
//!
//! Rows that differ only in their last few positions form a *run*. A template holds such a run as
//! positions, so one shuffle of the current items by the template writes a whole register of rows.
//! Marshall Lochbaum builds tables of permutations by relabelling in this way.
//!
//! ```text
//! for each prefix                                   one scalar step
//!     source = the prefix, then the items left, rising
//!     for each register of the template:  out = shuffle(source, template)
//! ```
//!
//! For five items and a *tail* of three, the run with the prefix `db` is:
//!
//! ```text
//! source     d b a c e
//! template   0 1 2 3 4   0 1 2 4 3   0 1 3 2 4   ...      the same for every run
//! out        d b a c e   d b a e c   d b c a e   ...      rows cross the ends of registers
//! ```
//!
//! Equal items in the tail take a template that lacks the repeated rows.

use std::ops::{ControlFlow, Range};

use super::template::{MAX_TAIL, SLACK, Shape};
use crate::isa::backend::Backend;
use crate::isa::{Isa, Row, Task, Vector};
use crate::order::dictionary::{Dictionary, Items, advance};
use crate::order::tree::{MAX_ITEMS, Tree};

/// The most rows in a run, whose template should stay in the first-level cache.
const LONGEST_RUN: usize = 720;

/// The bytes of rows that a closure is fed from.
const BATCH: usize = 16 * LONGEST_RUN;

/// On a cache line. That aligns the whole frame too, so the speed of a closure that stores to the
/// stack does not change from one process to the next.
#[repr(align(64))]
struct Buffer([u8; BATCH + SLACK]);

/// The rows between two chances to stop.
const UNROLL: usize = 8;

/// A rank in dictionary order, from which rows are written.
#[derive(Clone)]
pub struct Cursor {
    backend: Backend,
    n: usize,
    k: usize,
    tail: usize,
    has_repeats: bool,
    /// The byte that is written for each class.
    labels: Items,
    /// The prefix, then the items left, rising.
    items: Items,
    /// The next row within the run.
    row: usize,
}

/// The longest tail whose runs fit a lane and `LONGEST_RUN`.
fn tail_for(dictionary: &Dictionary) -> usize {
    let Tree { n, k, .. } = dictionary.tree;
    let fits = |&tail: &usize| {
        n - k + tail <= 16 && (1..=tail).map(|i| n - k + i).product::<usize>() <= LONGEST_RUN
    };
    k.min(match dictionary.classes() {
        classes if classes == n => (1..=6).rfind(fits).unwrap_or(1),
        classes if k < n => {
            let is_short =
                |tail: &usize| fits(tail) || classes.saturating_pow(*tail as u32) <= LONGEST_RUN;
            (1..=MAX_TAIL.saturating_sub(n - k))
                .rfind(is_short)
                .unwrap_or(1)
        }
        ..=2 => MAX_TAIL,
        3 => 8,
        4 => 7,
        _ => 6,
    })
}

impl Cursor {
    /// `rank` must be below the count.
    pub fn at(dictionary: &Dictionary, labels: Items, backend: Backend, rank: u64) -> Self {
        let (Tree { n, k, .. }, tail) = (dictionary.tree, tail_for(dictionary));
        let mut items: Items = dictionary.unrank(rank);
        items[k - tail..n].sort_unstable();
        let first: u64 = dictionary
            .rank(items[..k].iter().copied().map(Some))
            .expect("an arrangement");
        Self {
            backend,
            n,
            k,
            tail,
            has_repeats: dictionary.classes() < n,
            labels,
            items,
            row: (rank - first) as usize,
        }
    }

    /// Writes the next `rows` rows. `out` must have `SLACK` bytes more, which are overwritten.
    pub fn write(&mut self, rows: usize, out: &mut [u8]) {
        if self.k > 0 {
            self.backend.run(Write(self, rows, out));
        }
    }

    /// Fills exactly `out`, a whole number of rows.
    pub fn fill(&mut self, out: &mut [u8]) {
        let k: usize = self.k.max(1);
        let direct: usize = out.len().saturating_sub(SLACK) / k;
        self.write(direct, out);
        let (rest, mut spare) = (&mut out[direct * k..], [0_u8; 2 * SLACK + MAX_ITEMS]);
        self.write(rest.len() / k, &mut spare);
        rest.copy_from_slice(&spare[..rest.len()]);
    }

    /// Hands `visit` the rows of `ranks`, which start here, until it breaks or `stop` says so. Unless
    /// it broke, the result is the rank that was reached.
    #[inline(always)]
    pub fn visit<B>(
        mut self,
        ranks: Range<u64>,
        mut visit: impl FnMut(&[u8]) -> ControlFlow<B>,
        stop: impl Fn() -> bool,
    ) -> ControlFlow<B, u64> {
        // The bound spares checks on indices.
        let k: usize = self.k.min(MAX_ITEMS);
        let (stride, mut reached) = (k.max(1), ranks.start);
        let Buffer(buffer) = &mut Buffer([0; _]);
        let (room, run) = (BATCH / stride, self.even_run());
        while reached < ranks.end {
            // Whole runs, so that each loop over a template is as long as the last.
            let rows: usize = run.map_or(room, |run| room / run * run - self.row);
            let count = (ranks.end - reached).min(rows as u64) as usize;
            self.write(count, buffer);
            let mut rest: &[u8] = &buffer[..count * stride];
            // A loop of constant length is unrolled if the closure is small.
            while let Some((rows, later)) = rest.split_at_checked(UNROLL * stride) {
                for row in 0..UNROLL {
                    visit(&rows[row * stride..][..k])?;
                }
                (rest, reached) = (later, reached + UNROLL as u64);
                if stop() {
                    return ControlFlow::Continue(reached);
                }
            }
            for row in rest.chunks_exact(stride) {
                visit(&row[..k])?;
                reached += 1;
            }
        }
        ControlFlow::Continue(reached)
    }

    /// The rows of each run, if all have as many and one fits a batch.
    fn even_run(&self) -> Option<usize> {
        let rows: usize = (1..=self.tail).map(|i| self.n - self.k + i).product();
        (!self.has_repeats && rows * self.k <= BATCH).then_some(rows)
    }

    #[inline(always)]
    fn ties(&self) -> usize {
        let pool: &[u8] = match self.has_repeats {
            true => &self.items[self.k - self.tail..self.n],
            false => &[],
        };
        pool.windows(2)
            .enumerate()
            .map(|(i, pair)| usize::from(pair[0] == pair[1]) << i)
            .sum()
    }

    /// Up to `wanted` rows of the current run, where all items fit one lane. Returns the run's length.
    #[inline(always)]
    fn short_run<V: Vector>(
        &self,
        labels: V,
        shape: &Shape,
        wanted: usize,
        out: &mut [u8],
    ) -> usize {
        let (len, template) = shape.template(self.tail, self.ties());
        let source: V = labels.shuffle(labels.splat(self.items.first_chunk().expect("a lane")));
        let bytes: usize = (wanted.min(len - self.row) * self.k).next_multiple_of(16 * V::WIDTH);
        let from: &[Row] = template[self.row * self.k..][..bytes].as_chunks().0;
        let to: &mut [Row] = out[..bytes].as_chunks_mut().0;
        for (from, to) in from
            .chunks_exact(V::WIDTH)
            .zip(to.chunks_exact_mut(V::WIDTH))
        {
            to.copy_from_slice(source.shuffle(source.load(from)).to_array().as_ref());
        }
        len
    }

    /// The same for more items, or a pool too large for templates: each row is a copy of the prefix,
    /// and then its tail.
    #[inline(always)]
    fn long_run(&self, isa: impl Isa, wanted: usize, out: &mut [u8]) -> usize {
        let (k, tail, prefix) = (self.k, self.tail, self.k - self.tail);
        let mut source: [u8; MAX_ITEMS + 16] = [0; _];
        for (byte, &item) in source.iter_mut().zip(&self.items[..self.n]) {
            *byte = self.labels[usize::from(item) % MAX_ITEMS];
        }
        let left: usize = self.n - prefix;
        let (len, template) = if tail == 1 && self.has_repeats {
            let values = self.items[prefix..self.n].chunk_by(u8::eq);
            let write =
                |(byte, equals): (&mut u8, &[u8])| *byte = self.labels[usize::from(equals[0])];
            (
                source[prefix..].iter_mut().zip(values).map(write).count(),
                &[][..],
            )
        } else if tail == 1 {
            (left, &[][..])
        } else {
            Shape::of(left, tail).template(tail, self.ties())
        };
        let pool = isa.narrow(source[prefix..].first_chunk().expect("padded"));
        for (index, row) in (self.row..len).take(wanted).enumerate() {
            let out: &mut [u8] = &mut out[index * k..];
            out[..MAX_ITEMS].copy_from_slice(&source[..MAX_ITEMS]);
            match template.get(row * tail..).and_then(<[u8]>::first_chunk) {
                Some(mask) => {
                    out[prefix..][..16].copy_from_slice(&pool.shuffle(pool.splat(mask)).first_row())
                }
                None => out[prefix] = source[prefix + row],
            }
        }
        len
    }
}

struct Write<'a>(&'a mut Cursor, usize, &'a mut [u8]);

impl Task for Write<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self(cursor, mut wanted, mut out) = self;
        let has_template: bool = !cursor.has_repeats || cursor.n - cursor.k < MAX_TAIL;
        let shape: Option<&Shape> =
            (cursor.n <= 16 && has_template).then(|| Shape::of(cursor.n, cursor.k));
        let labels: I::Wide = isa.wide(cursor.labels.first_chunk().expect("a lane"));
        while wanted > 0 {
            let len: usize = match shape {
                Some(shape) => cursor.short_run(labels, shape, wanted, out),
                None => cursor.long_run(isa, wanted, out),
            };
            let written: usize = wanted.min(len - cursor.row);
            (wanted, out) = (wanted - written, &mut out[written * cursor.k..]);
            cursor.row += written;
            if cursor.row == len {
                cursor.row = 0;
                advance(&mut cursor.items[..cursor.n], cursor.k - cursor.tail);
            }
        }
    }
}
