//! Prints the distinct orders of a word's characters, sorted, one a line.
//!
//! `cargo run --release -p sjt-core --example anagrams -- MISSISSIPPI`
//!
//! A character is what a reader takes for one, so an accent stays on its letter. However it was
//! typed, it is printed composed (NFC), and sorts by that code point. A word may have 64 characters,
//! if it has fewer than 2^64 orders.

mod common;

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

use common::Failure;

fn write_all(word: &str, out: impl Write) -> Result<(), Failure> {
    if word.contains(['\n', '\r']) {
        return Err("the word holds a line break".into());
    }
    let word: String = word.nfc().collect();
    let characters: Vec<&str> = word.graphemes(true).collect();
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let mut line: Vec<u8> = Vec::new();
    let ended: ControlFlow<io::Error> =
        sjt_core::distinct_orders(&characters)?.try_for_each(|order| {
            line.clear();
            for &index in order {
                match characters[usize::from(index)].as_bytes() {
                    &[byte] => line.push(byte),
                    bytes => line.extend(bytes),
                }
            }
            line.push(b'\n');
            out.write_all(&line)
                .map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
    Ok(ended.break_value().map_or_else(|| out.flush(), Err)?)
}

fn main() -> ExitCode {
    common::main(|arguments| {
        let [word] = arguments else {
            return Err("usage: anagrams WORD, with at most 64 characters".into());
        };
        write_all(
            word.to_str().ok_or("the word is not valid Unicode")?,
            io::stdout().lock(),
        )?;
        Ok(String::new())
    })
}

#[test]
fn each_order_comes_once_and_accents_stay_on_their_letters() {
    let lines = |word: &str| {
        let mut out = Vec::new();
        write_all(word, &mut out).map(|()| {
            String::from_utf8(out)
                .unwrap()
                .lines()
                .map(String::from)
                .collect::<Vec<_>>()
        })
    };
    assert_eq!(lines("aba").unwrap(), ["aab", "aba", "baa"]);
    assert_eq!(lines("q\u{301}x").unwrap(), ["q\u{301}x", "xq\u{301}"]);
    assert_eq!(lines("\u{e9}e\u{301}").unwrap(), ["\u{e9}\u{e9}"]);
    assert_eq!(lines("e\u{301}x").unwrap(), lines("\u{e9}x").unwrap());
    for (word, count) in [("MISSISSIPPI", 34_650), ("préférée", 3360), ("", 1)] {
        let lines = lines(word).unwrap();
        assert!(lines.len() == count && lines.is_sorted_by(|a, b| a < b));
    }
    assert!(
        lines("abcdefghijklmnopqrstu")
            .unwrap_err()
            .to_string()
            .contains("too many")
    );
}
