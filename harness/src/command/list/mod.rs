//! `list`: arrangements in order. Workers format pieces side by side, and write them in turn.

mod file;
mod rows;

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, ensure};
use sjt_core::__private::{Allowance, run_workers};

use crate::cli::{Format, ListArguments};
use crate::console;
use rows::Rows;

/// Lines in a piece: few enough for its text to stay in the second-level cache.
const PIECE: u64 = 1 << 14;

/// One writer cannot keep up with more, and each holds a piece in memory.
const MAX_WORKERS: usize = 32;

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

pub fn list(arguments: &ListArguments) -> Result<()> {
    let rows = Rows::new(arguments)?;
    let Some(path) = &arguments.out else {
        ensure!(
            arguments.format == Format::Text || !io::stdout().is_terminal(),
            "--format npy is binary, so it is not written to a terminal; add --out FILE.npy"
        );
        return write(rows, arguments, &|bytes| console::answer(bytes));
    };
    file::write(path, |file| {
        write(rows, arguments, &|bytes| Ok({ file }.write_all(bytes)?))
    })
}

fn write(
    rows: Rows,
    arguments: &ListArguments,
    out: &(dyn Fn(&[u8]) -> Result<()> + Sync),
) -> Result<()> {
    let ListArguments {
        selection, format, ..
    } = arguments;
    out(&rows.header(*format))?;
    let pieces: u64 = rows.shape().0.div_ceil(PIECE);
    let (next, turn) = (AtomicU64::new(0), Turn(Mutex::new(Some(0)), Condvar::new()));
    let work = || -> Result<()> {
        let mut buffers: [Vec<u8>; 2] = Default::default();
        while let piece = next.fetch_add(1, Ordering::Relaxed)
            && piece < pieces
        {
            let lines: &[u8] = rows.piece(piece, pieces, *format, &mut buffers)?;
            if !turn.comes(piece) {
                break;
            }
            let written: Result<()> = out(lines);
            turn.pass(written.is_ok());
            written?;
        }
        Ok(())
    };
    // Unpinned, since the reader at the other end of a pipe needs a core too.
    match pieces.min(
        selection
            .threads
            .min(Allowance::current().threads)
            .min(MAX_WORKERS) as u64,
    ) {
        0 | 1 => work(),
        workers => run_workers(workers as usize, false, &|| turn.pass(false), &work)?
            .value
            .into_iter()
            .collect(),
    }
}
