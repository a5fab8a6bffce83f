//! Which rows `list` prints, and what comes before them.

use anyhow::{Result, bail, ensure};
use sjt_core::Arrangements;
use sjt_subjects::listing::Listing;

use crate::case::algorithm::KERNEL_SIZES;
use crate::cli::{Format, ListArguments, Order};

pub fn listing(arguments: &ListArguments) -> Result<Listing> {
    let ListArguments {
        selection,
        order,
        take,
        ..
    } = arguments;
    let n: usize = selection.n;
    match (order, take) {
        (Some(Order::Lex), _) | (None, Some(_)) => {
            let all: Arrangements = sjt_core::k_of_n(take.unwrap_or(n), n)?;
            let (ranks, index, shards) = selection.part(all.len())?;
            Ok(Listing::Dictionary(all.range(ranks)?.shard(index, shards)?))
        }
        (Some(_), Some(_)) => {
            bail!("--take lists in dictionary order, so it cannot go with --order sjt or paper")
        }
        (Some(Order::Paper), None) => {
            ensure!(
                KERNEL_SIZES.contains(&n),
                "--order paper takes n from {} to {}, as the paper's program does, and not {n}",
                KERNEL_SIZES.start(),
                KERNEL_SIZES.end()
            );
            Ok(Listing::Paper(selection.permutations()?))
        }
        (Some(Order::Sjt) | None, None) => Ok(Listing::Canonical(selection.permutations()?)),
    }
}

/// For NumPy, a header of version 1.0, padded to 64 bytes.
pub fn header(listing: Listing, format: Format) -> Vec<u8> {
    if format == Format::Text {
        return Vec::new();
    }
    let description = format!(
        "{{'descr': '|u1', 'fortran_order': False, 'shape': {:?}, }}",
        listing.shape()
    );
    let len: usize = (description.len() + 11).next_multiple_of(64) - 10;
    [
        b"\x93NUMPY\x01\x00",
        &(len as u16).to_le_bytes()[..],
        format!("{description:0$}\n", len - 1).as_bytes(),
    ]
    .concat()
}
