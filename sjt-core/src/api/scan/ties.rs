//! Writes out the ties that a scan has gathered: each run is decoded once, and its members patched.

use crate::api::arrangements::Arrangements;
use crate::api::owned::{Arrangement, Owned};
use crate::order::best::Ranked;
use crate::order::best_k::{Refused, make_room};
use crate::order::cursor::Cursor;
use crate::order::dictionary::Items;
use crate::order::tree::items;
use crate::scan::block::endings::ORDERS;
use crate::scan::goals::ties::{Members, Ties};

/// In dictionary order.
pub fn decoded<K: Copy + PartialOrd, O: Owned, const END: bool>(
    set: &Arrangements,
    ties: Ties<Ranked<K, END>>,
) -> Result<Vec<(K, O)>, Refused> {
    let Ties {
        keys, tails, runs, ..
    } = ties.sorted()?;
    let mut all: Vec<(K, O)> = Vec::new();
    make_room(&mut all, keys.len())?;
    let (k, mut cursor) = (set.k(), Cursor::new(set.tree(), set.elements_of_items()));
    // The eight elements that a tail can change. Below k = 8 they include padding.
    let (start, padding) = (k.saturating_sub(8), 8 * 8_usize.saturating_sub(k.max(1)));
    for run in runs {
        let elements: &Items = cursor.seek(run.rank);
        let first: O = Owned::from_arrangement(Arrangement::leading(*elements, k));
        let (keys, done) = (&keys[run.keys..], all.len());
        let count: u32 = match run.members {
            Members::Endings(bits) => bits.count_ones(),
            Members::Tails(_, count) => count,
        };
        all.extend(keys[..count as usize].iter().map(|key| (key.0, first)));
        let own = all[done..].iter_mut().map(|tie| tie.1.elements_mut());
        match run.members {
            Members::Endings(1) => {}
            Members::Endings(bits) => {
                let last: [u8; 4] = *elements[k - 4..].first_chunk().expect("room");
                for (own, number) in own.zip(items(bits.into())) {
                    let [a, b, c, d] = ORDERS[number];
                    own[k - 4..k].copy_from_slice(&[
                        last[a % 4],
                        last[b % 4],
                        last[c % 4],
                        last[d % 4],
                    ]);
                }
            }
            Members::Tails(index, _) => {
                let word = u64::from_le_bytes(*elements[start..].first_chunk().expect("room"));
                for (own, tail) in own.zip(&tails[index..]) {
                    let changed: u64 = word ^ (tails[index] ^ tail) >> padding;
                    own[start..][..8].copy_from_slice(&changed.to_le_bytes());
                }
            }
        }
    }
    Ok(all)
}
