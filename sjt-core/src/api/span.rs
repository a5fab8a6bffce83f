//! The part of an order that a job takes, and the methods that narrow it.

use std::ops::{Bound, Range, RangeBounds};

use super::error::Error;
use crate::isa::backend::Backend;

#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The length of the whole order.
    pub count: u64,
    start: u64,
    end: u64,
    pub backend: Backend,
}

impl Span {
    #[inline]
    pub fn all(count: u64) -> Self {
        Self {
            count,
            start: 0,
            end: count,
            backend: Backend::fastest(),
        }
    }

    #[inline]
    pub fn ranks(self) -> Range<u64> {
        self.start..self.end
    }

    #[inline]
    pub fn len(self) -> u64 {
        self.end - self.start
    }

    pub fn on(self, backend: Backend) -> Result<Self, Error> {
        match backend.is_supported() {
            true => Ok(Self { backend, ..self }),
            false => Err(Error::Unsupported(backend)),
        }
    }

    #[inline]
    pub fn within(self, ranks: Range<u64>) -> Self {
        let clamp = |rank: u64| rank.clamp(self.start, self.end);
        Self {
            start: clamp(ranks.start),
            end: clamp(ranks.end),
            ..self
        }
    }

    pub fn range(self, ranks: impl RangeBounds<u64>) -> Result<Self, Error> {
        let count: u64 = self.count;
        let start: u64 = match ranks.start_bound() {
            Bound::Included(&rank) => rank,
            Bound::Excluded(&rank) => rank.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end: u64 = match ranks.end_bound() {
            Bound::Included(&rank) => rank.saturating_add(1),
            Bound::Excluded(&rank) => rank,
            Bound::Unbounded => count,
        };
        if start > count || end > count {
            return Err(Error::RankOutOfRange {
                rank: start.max(end.saturating_sub(1)),
                count,
            });
        }
        if start > end {
            return Err(Error::BackwardRange { start, end });
        }
        Ok(self.within(start..end))
    }

    pub fn shard(self, index: u64, shards: u64) -> Result<Self, Error> {
        if index >= shards {
            return Err(Error::NoSuchShard { index, shards });
        }
        let border = |i: u64| {
            self.start + (u128::from(self.len()) * u128::from(i) / u128::from(shards)) as u64
        };
        Ok(self.within(border(index)..border(index + 1)))
    }
}
