//! Runs of packed rows that hold positions and not items. They are made once for each shape, and
//! kept for the life of the process.

use std::sync::OnceLock;

use crate::isa::{IDENTITY, Row};
use crate::order::dictionary::advance;

/// The most positions that vary within a run.
pub const MAX_TAIL: usize = 10;

/// Bytes past the last row, so that any row can start a load of the widest register.
pub const SLACK: usize = 64;

/// The bytes of a cache line. A load or a store that crosses two takes twice as long.
const LINE: usize = 64;

/// The templates for rows of k out of n positions.
pub struct Shape {
    n: usize,
    k: usize,
    templates: Vec<OnceLock<(usize, &'static [u8])>>,
}

impl Shape {
    /// n is at most 16.
    pub fn of(n: usize, k: usize) -> &'static Self {
        static SHAPES: [[OnceLock<Shape>; 17]; 17] = [const { [const { OnceLock::new() }; _] }; _];
        SHAPES[n][k].get_or_init(|| Self {
            n,
            k,
            templates: vec![OnceLock::new(); MAX_TAIL + (1 << n.min(MAX_TAIL))],
        })
    }

    /// The number of rows that share all but their last `tail` positions, and those rows in
    /// dictionary order. The *pool* is the tail and the items left out. Bit i of `ties` says that its
    /// items i and i + 1 are equal, and a pool with ties has at most `MAX_TAIL` items.
    #[inline]
    pub fn template(&self, tail: usize, ties: usize) -> (usize, &[u8]) {
        let pool: usize = self.n - self.k + tail;
        let index: usize = match ties {
            0 => tail - 1,
            _ => MAX_TAIL + (1 << (pool - 1) | ties),
        };
        let (rows, bytes) = self.templates[index].get_or_init(|| {
            let (mut row, from): (Row, usize) = (IDENTITY, self.k - tail);
            for i in (0..pool - 1).filter(|i| ties >> i & 1 == 1) {
                row[from + i + 1] = row[from + i];
            }
            let mut bytes: Vec<u8> = row[..self.k].to_vec();
            while advance(&mut row[from..self.n], tail) {
                bytes.extend(&row[..self.k]);
            }
            let rows: usize = bytes.len() / self.k;
            let room: &mut [u8] = vec![0; bytes.len() + SLACK + LINE].leak();
            let before_a_line: usize = room.as_ptr().addr().wrapping_neg() % LINE;
            let room: &mut [u8] = &mut room[before_a_line..];
            room[..bytes.len()].copy_from_slice(&bytes);
            (rows, room)
        });
        (*rows, bytes)
    }
}
