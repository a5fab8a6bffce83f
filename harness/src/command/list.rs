//! `list`: permutations as text, in canonical order. Workers format pieces side by side, and write
//! them in turn.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use sjt_core::__private::run_workers;
use sjt_core::{Dynamic, Permutations};

use crate::cli::Selection;
use crate::console;
use crate::measure::host;

/// Lines in a piece: few enough for its text to stay in the second-level cache.
const PIECE: u64 = 1 << 14;

/// One writer cannot keep up with more, and each holds a piece in memory.
const MAX_WORKERS: usize = 32;

/// The byte that `digit` turns into a newline.
const END_OF_LINE: u8 = b'\n'.wrapping_sub(b'0');

/// Whose turn it is to write: a piece's number, or `None` once a worker has failed.
struct Turn(Mutex<Option<u64>>, Condvar);

impl Turn {
    fn lock(&self) -> MutexGuard<'_, Option<u64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for `piece`'s turn. It never comes after a failure.
    fn comes(&self, piece: u64) -> bool {
        let waiting = |turn: &mut Option<u64>| turn.is_some_and(|turn| turn != piece);
        self.1
            .wait_while(self.lock(), waiting)
            .unwrap_or_else(PoisonError::into_inner)
            .is_some()
    }

    fn pass(&self, carry_on: bool) {
        let mut turn = self.lock();
        *turn = turn.filter(|_| carry_on).map(|piece| piece + 1);
        self.1.notify_all();
    }
}

pub fn list(selection: &Selection) -> Result<()> {
    let set: Permutations<Dynamic> = selection.permutations()?;
    let pieces: u64 = set.len().div_ceil(PIECE);
    let (next, turn) = (AtomicU64::new(0), Turn(Mutex::new(Some(0)), Condvar::new()));
    let work = || -> Result<()> {
        let mut text: Vec<u8> = Vec::new();
        while let piece = next.fetch_add(1, Ordering::Relaxed)
            && piece < pieces
        {
            let lines: &[u8] = format(set.shard(piece, pieces)?, &mut text);
            if !turn.comes(piece) {
                break;
            }
            let written: Result<()> = console::answer(lines);
            turn.pass(written.is_ok());
            written?;
        }
        Ok(())
    };
    // Unpinned, since the reader at the other end of a pipe needs a core too.
    match pieces.min(selection.threads.min(host::cpus()).min(MAX_WORKERS) as u64) {
        0 | 1 => work(),
        workers => run_workers(workers as usize, false, &|| turn.pass(false), &work)?
            .value
            .into_iter()
            .collect(),
    }
}

/// Each line is written as a whole vector, whose excess the next line overwrites.
fn format(piece: Permutations<Dynamic>, text: &mut Vec<u8>) -> &[u8] {
    let len: usize = piece.len() as usize * (piece.n() + 1);
    text.resize(len + 32, 0);
    let mut rest: &mut [u8] = text;
    piece.for_each_in_order(
        #[inline(always)]
        move |permutation| {
            if permutation.len() < 16 {
                write_line::<16>(permutation, rest);
            } else {
                write_line::<32>(permutation, rest);
            }
            rest = &mut std::mem::take(&mut rest)[permutation.len() + 1..];
        },
    );
    &text[..len]
}

#[inline(always)]
fn write_line<const WIDTH: usize>(permutation: &[u8], text: &mut [u8]) {
    let mut line: [u8; WIDTH] = [END_OF_LINE; WIDTH];
    line[..permutation.len()].copy_from_slice(permutation);
    for (byte, element) in text[..WIDTH].iter_mut().zip(line) {
        *byte = digit(element);
    }
}

#[inline(always)]
fn digit(element: u8) -> u8 {
    element.wrapping_add(if element as i8 > 9 { b'a' - 10 } else { b'0' })
}
