//! The rows that `list` prints, and their two formats.

use std::array::from_fn;
use std::ops::Range;

use anyhow::{Result, ensure};
use sjt_core::{Arrangements, Dynamic, MAX_N, Permutations};

use crate::cli::{Format, ListArguments, Order};

/// The byte that `digit` turns into a newline.
const END_OF_LINE: u8 = b'\n'.wrapping_sub(b'0');

#[derive(Clone, Copy)]
#[allow(clippy::large_enum_variant, reason = "there is one for each piece")]
pub enum Rows {
    Canonical(Permutations<Dynamic>),
    Dictionary(Arrangements),
}

impl Rows {
    pub fn new(arguments: &ListArguments) -> Result<Self> {
        let ListArguments {
            selection,
            order,
            take,
            ..
        } = arguments;
        ensure!(
            take.is_none() || *order != Some(Order::Sjt),
            "--take lists in dictionary order, so it cannot go with --order sjt"
        );
        if take.is_none() && *order != Some(Order::Lex) {
            return Ok(Self::Canonical(selection.permutations()?));
        }
        let all: Arrangements = sjt_core::k_of_n(take.unwrap_or(selection.n), selection.n)?;
        let (ranks, index, shards) = selection.part(all.len())?;
        Ok(Self::Dictionary(all.range(ranks)?.shard(index, shards)?))
    }

    /// The number of rows, and the elements in each.
    pub fn shape(self) -> (u64, usize) {
        match self {
            Self::Canonical(set) => (set.len(), set.n()),
            Self::Dictionary(set) => (set.len(), set.k()),
        }
    }

    /// What comes before the rows: for NumPy, a header of version 1.0, padded to 64 bytes.
    pub fn header(self, format: Format) -> Vec<u8> {
        if format == Format::Text {
            return Vec::new();
        }
        let description = format!(
            "{{'descr': '|u1', 'fortran_order': False, 'shape': {:?}, }}",
            self.shape()
        );
        let len: usize = (description.len() + 11).next_multiple_of(64) - 10;
        [
            b"\x93NUMPY\x01\x00",
            &(len as u16).to_le_bytes()[..],
            format!("{description:0$}\n", len - 1).as_bytes(),
        ]
        .concat()
    }

    /// Piece `index` of `pieces`, in one of the `buffers`.
    pub fn piece(
        self,
        index: u64,
        pieces: u64,
        format: Format,
        [table, text]: &mut [Vec<u8>; 2],
    ) -> Result<&[u8]> {
        let piece: Self = match self {
            Self::Canonical(set) => Self::Canonical(set.shard(index, pieces)?),
            Self::Dictionary(set) => Self::Dictionary(set.shard(index, pieces)?),
        };
        let (rows, width) = (piece.shape().0 as usize, piece.shape().1);
        table.resize(rows * width + 32, 0);
        let cells: Range<usize> = 0..rows * width;
        match (piece, format) {
            (Self::Canonical(set), Format::Text) => return Ok(lines(set, text)),
            (Self::Canonical(set), Format::Npy) => set.fill(&mut table[cells.clone()])?,
            (Self::Dictionary(set), Format::Npy) => set.fill(&mut table[cells.clone()])?,
            (Self::Dictionary(set), Format::Text) => {
                let digits: [u8; MAX_N] = from_fn(|element| digit(element as u8));
                set.fill_with(&digits[..set.n()], &mut table[cells])?;
                text.resize(rows * (width + 1) + 32, 0);
                for row in 0..rows {
                    let line: &mut [u8] = &mut text[row * (width + 1)..][..32];
                    line.copy_from_slice(&table[row * width..][..32]);
                    line[width] = b'\n';
                }
                return Ok(&text[..rows * (width + 1)]);
            }
        }
        Ok(&table[cells])
    }
}

/// Each line is written as a whole vector, whose excess the next line overwrites.
fn lines(piece: Permutations<Dynamic>, text: &mut Vec<u8>) -> &[u8] {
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
