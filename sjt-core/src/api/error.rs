//! Everything that a call into this crate can refuse.

use std::{fmt, io};

use crate::engine::Halt;
use crate::isa::backend::Backend;
use crate::order::MAX_N;
use crate::order::best_k::Refused;

/// Why a call was refused or did not finish.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There are more elements than the call supports: [`MAX_N`], 16 for a
    /// [`Visitor`](crate::Visitor), or 64 for k of n and repeated items.
    TooManyElements {
        /// The number of elements.
        n: usize,
        /// The most that the call supports.
        max: usize,
    },
    /// A rank lies past the last permutation.
    RankOutOfRange {
        /// The rank.
        rank: u64,
        /// The number of permutations or arrangements.
        count: u64,
    },
    /// A range of ranks ends before it starts.
    BackwardRange {
        /// The start of the range.
        start: u64,
        /// The end of the range.
        end: u64,
    },
    /// A list does not hold each of `0..len` exactly once.
    NotAPermutation {
        /// The index of the first element that is too large or a repeat.
        index: usize,
        /// That element.
        element: u8,
    },
    /// A shard's index is not below the number of shards.
    NoSuchShard {
        /// The index, from 0.
        index: u64,
        /// The number of shards.
        shards: u64,
    },
    /// There are 2^64 arrangements or more, so a rank cannot tell them apart.
    TooManyArrangements,
    /// A table, or a list of items or elements, is longer or shorter than the call needs.
    WrongLength {
        /// The length that it needs.
        expected: u128,
        /// The length that it got.
        found: usize,
    },
    /// This CPU lacks the back end's instructions.
    Unsupported(Backend),
    /// The system refused to start a worker thread.
    Spawn(io::ErrorKind),
    /// The system refused the memory that the answer needs.
    OutOfMemory {
        /// What was asked for: by one thread, where each has its own.
        bytes: u128,
    },
    /// The cancel flag was set before the job finished.
    Cancelled,
}

/// A sequential question has no `Result` to return.
#[track_caller]
pub(crate) fn or_panic<T>(answer: Result<T, Refused>) -> T {
    answer.unwrap_or_else(|refused| panic!("{}", Error::refused(refused)))
}

impl Error {
    pub(crate) fn refused(Refused(bytes): Refused) -> Self {
        Self::OutOfMemory { bytes }
    }

    pub(crate) fn check_n(n: usize) -> Result<(), Self> {
        if n > MAX_N {
            return Err(Self::TooManyElements { n, max: MAX_N });
        }
        Ok(())
    }

    pub(crate) fn check_items(expected: usize, found: usize) -> Result<(), Self> {
        Self::check_table(1, expected, found)
    }

    pub(crate) fn check_table(rows: u64, width: usize, found: usize) -> Result<(), Self> {
        match u128::from(rows) * width as u128 {
            expected if expected == found as u128 => Ok(()),
            expected => Err(Self::WrongLength { expected, found }),
        }
    }

    pub(crate) fn halted(halt: Halt) -> Self {
        match halt {
            Halt::Spawn(error) => Self::Spawn(error),
            Halt::Cancelled => Self::Cancelled,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooManyElements { n, max } => {
                write!(f, "n = {n} is too large: the limit is {max}")
            }
            Self::RankOutOfRange { rank, count } => {
                write!(
                    f,
                    "rank {rank} is past the end: there are {count} permutations, ranked from 0"
                )
            }
            Self::BackwardRange { start, end } => {
                write!(f, "the range of ranks {start}..{end} ends before it starts")
            }
            Self::NotAPermutation { index, element } => {
                write!(
                    f,
                    "not a permutation: element {element} at index {index} is too large or a repeat"
                )
            }
            Self::NoSuchShard { index, shards } => {
                write!(
                    f,
                    "there is no shard {index} among {shards}, counted from 0"
                )
            }
            Self::TooManyArrangements => {
                f.write_str("there are too many arrangements: the limit is 2^64 - 1")
            }
            Self::WrongLength { expected, found } => {
                write!(f, "the length must be {expected}, and is {found}")
            }
            Self::Unsupported(backend) => write!(f, "this CPU does not support {backend}"),
            Self::Spawn(kind) => Halt::Spawn(*kind).fmt(f),
            Self::OutOfMemory { bytes } => {
                write!(f, "out of memory: the answer needs {bytes} bytes")
            }
            Self::Cancelled => Halt::Cancelled.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
