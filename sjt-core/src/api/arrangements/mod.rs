//! Arrangements in dictionary order: all n!, k of n, or the distinct orders of repeated items.

mod answers;
pub mod iter;
pub mod kinds;

use std::convert::Infallible;
use std::ops::{ControlFlow, Range};

use crate::api::error::Error;
use crate::api::questions::built::Family;
use crate::api::span::{Span, span_methods};
use crate::api::threads::{self, Threaded};
use crate::dictionary::table::Cursor;
use crate::engine::Outcome;
use crate::kernel::reducer::{Fold, Never, Reducer, Stop};
use crate::order::dictionary::{Dictionary, Items};
use crate::order::owned::{Arrangement, Owned};
use crate::order::tree::{MAX_ITEMS, Tree};

/// Arrangements in a range of ranks, in dictionary order. Closures get each as `&[u8]`, indices into
/// your items. It is a description, and cheap to copy. See [`lexicographic`](crate::lexicographic),
/// [`k_of_n`](crate::k_of_n),
/// [`distinct_orders`](crate::distinct_orders) and [`distinct_k_of`](crate::distinct_k_of).
#[derive(Clone, Copy, Debug)]
#[must_use = "nothing is visited until you ask"]
pub struct Arrangements {
    dictionary: Dictionary,
    /// The element for each class of equal items, and the class of each element.
    elements: Items,
    classes: Items,
    pub(super) span: Span,
}

impl Arrangements {
    fn new(dictionary: Option<Dictionary>, elements: Items, classes: Items) -> Result<Self, Error> {
        let dictionary: Dictionary = dictionary.ok_or(Error::TooManyArrangements)?;
        Ok(Self {
            dictionary,
            elements,
            classes,
            span: Span::all(dictionary.count),
        })
    }

    /// The number of items.
    pub fn n(&self) -> usize {
        self.dictionary.tree.n
    }

    /// The length of each arrangement.
    pub fn k(&self) -> usize {
        self.dictionary.tree.k
    }

    span_methods!(span);

    /// Spreads the work over pinned threads.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// assert_eq!(pairs.parallel().count(|pair| pair[0] < pair[1])?.value, 3);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn parallel<'a>(self) -> ParallelArrangements<'a> {
        Threaded::new(self)
    }

    /// The index of an arrangement in the whole order, from 0. Any index of an equal item will do.
    ///
    /// # Errors
    /// [`Error::WrongLength`], or [`Error::NotAPermutation`] if it uses an item that is not there.
    pub fn rank(&self, arrangement: &[u8]) -> Result<u64, Error> {
        Error::check_items(self.k(), arrangement.len())?;
        let classes = arrangement
            .iter()
            .map(|&element| self.classes[..self.n()].get(usize::from(element)).copied());
        self.dictionary
            .rank(classes)
            .map_err(|index| Error::NotAPermutation {
                index,
                element: arrangement[index],
            })
    }

    /// The arrangement at an index in the whole order.
    ///
    /// # Errors
    /// [`Error::RankOutOfRange`].
    pub fn unrank(&self, rank: u64) -> Result<Arrangement, Error> {
        if rank >= self.span.count {
            return Err(Error::RankOutOfRange {
                rank,
                count: self.span.count,
            });
        }
        Ok(self.at(rank))
    }

    pub(crate) fn at<O: Owned>(&self, rank: u64) -> O {
        O::padded(&self.elements_of(self.dictionary.unrank(rank)), self.k())
    }

    /// Calls `visit` with each, in order.
    ///
    /// ```
    /// let mut seen = Vec::new();
    /// sjt_core::k_of_n(2, 3)?.for_each(|pair| seen.push(10 * pair[0] + pair[1]));
    /// assert_eq!(seen, [1, 2, 10, 12, 20, 21]);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn for_each(self, mut visit: impl FnMut(&[u8])) {
        self.fold((), |(), arrangement| visit(arrangement));
    }

    /// Updates an accumulator with each, in order.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// assert_eq!(pairs.fold(0, |sum, pair| *sum += pair[0] * pair[1]), 4);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn fold<A>(self, init: A, step: impl FnMut(&mut A, &[u8])) -> A {
        self.reduce(self.ranks(), Fold(init, step), Never).0.0
    }

    /// Calls `visit` with each in order, until it breaks.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// assert_eq!(pairs.try_for_each(|pair| if pair[0] > pair[1] { Break(pair[0]) } else { Continue(()) }), Break(1));
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn try_for_each<B>(self, visit: impl FnMut(&[u8]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.until(visit, || false).map_continue(drop)
    }

    /// The first that `accept` accepts. It stops there.
    ///
    /// ```
    /// let pairs = sjt_core::k_of_n(2, 3)?;
    /// let found = pairs.find(|pair| pair[0] == 2);
    /// assert_eq!(format!("{found:?}"), "Some([2, 0])");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    pub fn find(self, accept: impl FnMut(&[u8]) -> bool) -> Option<Arrangement> {
        self.find_until(accept, || false).break_value()
    }

    /// Calls `visit` with each, in order, and with your own `items` in place of their indices.
    ///
    /// ```
    /// let mut words = Vec::new();
    /// sjt_core::lexicographic(2)?.for_each_of(&["on", "to"], |parts| words.push(format!("{}{}", parts[0], parts[1])))?;
    /// assert_eq!(words, ["onto", "toon"]);
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless there are n items.
    pub fn for_each_of<T>(self, items: &[T], mut visit: impl FnMut(&[&T])) -> Result<(), Error> {
        Error::check_items(self.n(), items.len())?;
        let mut row: Vec<&T> = items.iter().take(self.k()).collect();
        self.for_each(|arrangement| {
            row.iter_mut()
                .zip(arrangement)
                .for_each(|(slot, &index)| *slot = &items[usize::from(index)]);
            visit(&row);
        });
        Ok(())
    }

    /// Fills `table` with a row of k indices for each, in order and with no gaps.
    ///
    /// ```
    /// let orders = sjt_core::distinct_orders(b"aba")?;
    /// let mut table = vec![0; orders.len() as usize * orders.k()];
    /// orders.fill_with(b"aba", &mut table)?;
    /// assert_eq!(table, b"aabababaa");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] unless it has exactly `len * k` bytes.
    pub fn fill(self, table: &mut [u8]) -> Result<(), Error> {
        Error::check_table(self.len(), self.k(), table.len())?;
        if let Some(mut cursor) = self.cursor() {
            cursor.fill(table);
        }
        Ok(())
    }

    /// Writes them into `table` in order, k bytes each, with `bytes[index]` in place of each index.
    ///
    /// ```
    /// let mut table = [0; 12];
    /// sjt_core::k_of_n(2, 3)?.fill_with(b"abc", &mut table)?;
    /// assert_eq!(&table, b"abacbabccacb");
    /// # Ok::<(), sjt_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::WrongLength`] for the table, or unless there are n bytes.
    pub fn fill_with(self, bytes: &[u8], table: &mut [u8]) -> Result<(), Error> {
        Error::check_items(self.n(), bytes.len())?;
        let elements: Items = self
            .elements
            .map(|index| bytes.get(usize::from(index)).copied().unwrap_or(0));
        Self { elements, ..self }.fill(table)
    }

    pub(crate) fn tree(&self) -> Tree {
        self.dictionary.tree
    }

    /// The element for each item, in rising order of the items.
    pub(crate) fn elements_of_items(&self) -> Items {
        self.elements_of(self.dictionary.sorted)
    }

    fn elements_of(&self, mut classes: Items) -> Items {
        for class in &mut classes[..self.n()] {
            *class = self.elements[usize::from(*class) % MAX_ITEMS];
        }
        classes
    }

    pub(crate) fn cursor(&self) -> Option<Cursor> {
        (!self.is_empty()).then(|| {
            Cursor::at(
                &self.dictionary,
                self.elements,
                self.span.backend,
                self.ranks().start,
            )
        })
    }

    /// The result of a break, or else the rank that was reached when `stop` said so.
    #[inline(always)]
    fn until<B>(
        self,
        visit: impl FnMut(&[u8]) -> ControlFlow<B>,
        stop: impl Fn() -> bool,
    ) -> ControlFlow<B, u64> {
        match self.cursor() {
            Some(cursor) => cursor.visit(self.ranks(), visit, stop),
            None => ControlFlow::Continue(self.ranks().end),
        }
    }

    #[inline]
    pub(crate) fn find_until(
        self,
        mut accept: impl FnMut(&[u8]) -> bool,
        stop: impl Fn() -> bool,
    ) -> ControlFlow<Arrangement, u64> {
        self.until(
            |p| {
                if accept(p) {
                    ControlFlow::Break(Arrangement::from_slice(p))
                } else {
                    ControlFlow::Continue(())
                }
            },
            stop,
        )
    }
}

/// [`Arrangements`] for several threads.
pub type ParallelArrangements<'a> = Threaded<'a, Arrangements>;

impl ParallelArrangements<'_> {
    /// The first in dictionary order that `accept` accepts: the same answer at any thread count.
    /// `accept` may also see some later ones.
    pub fn find(
        self,
        accept: impl Fn(&[u8]) -> bool + Sync,
    ) -> Result<Outcome<Option<Arrangement>>, Error> {
        threads::find(self.settings, &[], self.job.ranks(), |chunk, interrupt| {
            self.job.within(chunk).find_until(&accept, interrupt.poll())
        })
    }
}

impl Family for Arrangements {
    type Member = [u8];
    type Owned = Arrangement;

    fn ranks(&self) -> Range<u64> {
        self.span.ranks()
    }

    fn within(mut self, ranks: Range<u64>) -> Self {
        self.span = self.span.within(ranks);
        self
    }

    fn grains(&self) -> Vec<u64> {
        Vec::new()
    }

    fn width(&self) -> usize {
        self.k()
    }

    #[inline(always)]
    fn borrow(arrangement: &[u8]) -> &[u8] {
        arrangement
    }

    #[inline]
    fn reduce<R: Reducer>(self, chunk: Range<u64>, mut reducer: R, stop: impl Stop) -> (R, u64) {
        let visit = |arrangement: &[u8]| {
            reducer.take(arrangement);
            ControlFlow::Continue(())
        };
        let ControlFlow::<Infallible, u64>::Continue(reached) =
            self.within(chunk).until(visit, move || stop.is_due());
        (reducer, reached)
    }

    fn is_earlier(&self, a: &[u8], b: &[u8]) -> bool {
        let class = |&element: &u8| self.classes[usize::from(element) % MAX_ITEMS];
        a.iter().map(class).lt(b.iter().map(class))
    }

    fn own(&self, arrangement: &[u8]) -> Arrangement {
        Arrangement::from_slice(arrangement)
    }
}
