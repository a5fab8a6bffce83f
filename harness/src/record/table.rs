//! Reads a CSV file however it was saved, and writes one plainly.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};

use clap::ValueEnum;

use super::{FORMAT, value};
use crate::console::{input_name, is_dash};

const MAX_BYTES: u64 = 64 << 20;

/// How far down a file its header is looked for.
const MAX_TITLE_LINES: usize = 50;

/// What makes a spreadsheet take a cell for a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A line of a file, for error messages.
#[derive(Clone)]
pub struct Location {
    pub file: Rc<str>,
    pub line: u64,
}

impl Location {
    pub fn error(&self, column: &str, problem: impl Display) -> Error {
        anyhow!(
            "{}, line {}, column {column}: {problem}",
            self.file,
            self.line
        )
    }
}

pub struct Row {
    pub location: Location,
    header: Rc<[String]>,
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: &str) -> Result<&str> {
        let index: Option<usize> = self.header.iter().position(|name| name == column);
        let cell: Option<&String> = index.and_then(|index| self.cells.get(index));
        Ok(cell.ok_or_else(|| self.location.error(column, "the cell is missing"))?)
    }

    pub fn truth(&self, column: &str) -> Result<bool> {
        value::truth(self.cell(column)?).or_else(|_| self.parse(column, value::truth))
    }

    pub fn text(&self, column: &str) -> Result<&str> {
        let cell: &str = self.cell(column)?;
        if cell.contains(char::REPLACEMENT_CHARACTER) {
            return Err(self
                .location
                .error(column, "is in an unknown encoding; save the file as UTF-8"));
        }
        Ok(cell.strip_prefix('\'').unwrap_or(cell))
    }

    pub fn parse<T, E: Display>(
        &self,
        column: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T> {
        let text: &str = self.text(column)?;
        let shown = || -> String { text.chars().take(60).collect() };
        parse(text).map_err(|problem| {
            self.location
                .error(column, format!("{:?} {problem}", shown()))
        })
    }

    /// One of the names that the command line takes.
    pub fn name<T: ValueEnum>(&self, column: &str, what: &str) -> Result<T> {
        self.parse(column, |text| {
            T::from_str(text, true).map_err(|_| format!("is not {what}"))
        })
    }

    pub fn integer(&self, column: &str, low: u64, high: u64) -> Result<u64> {
        self.parse(column, |text| match value::integer(text)? {
            number if (low..=high).contains(&number) => Ok(number),
            _ if low == high => Err(format!("should be {low}")),
            number if number < low => Err(format!("should be at least {low}")),
            _ => Err(format!("should be at most {high}")),
        })
    }

    pub fn format(&self, column: &str) -> Result<u64> {
        self.parse(column, |text| match value::integer(text)? {
            version @ 1..=FORMAT => Ok(version),
            _ => Err(format!("is not a format version from 1 to {FORMAT}, which this harness reads; a later version needs a later harness")),
        })
    }
}

pub struct Table {
    pub rows: Vec<Row>,
    /// A last line that stops in the middle, as after a kill or on a full disk.
    pub cut_short: Option<Error>,
}

impl Table {
    /// Columns may come in any order and among others. Title lines, blank rows and repeats of the
    /// header are skipped.
    pub fn read(path: &Path, columns: &[&str]) -> Result<Self> {
        let file: Rc<str> = input_name(path).into();
        let text: String = read_text(path).with_context(|| format!("cannot read {file}"))?;
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let (skipped, delimiter, header) =
            find_header(&lines, columns).with_context(|| file.to_string())?;
        let header: Rc<[String]> = header.into();
        let mut table: Self = Self {
            rows: Vec::new(),
            cut_short: None,
        };
        // No cell of ours spans lines, so a stray quote spoils one line and not the rest.
        for (&line, number) in lines.iter().zip(1_u64..).skip(skipped + 1) {
            let cells: Vec<String> = split(line, delimiter);
            let is_header: bool = cells
                .iter()
                .map(|cell| heading(cell))
                .eq(header.iter().cloned());
            if is_header || cells.iter().all(String::is_empty) || line.starts_with('#') {
                continue;
            }
            let location: Location = Location {
                file: file.clone(),
                line: number,
            };
            let filled: usize = cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1);
            ensure!(
                filled <= header.len(),
                "{file}, line {number}: there are {filled} cells under {} headings",
                header.len()
            );
            match header[filled..]
                .iter()
                .find(|name| columns.contains(&name.as_str()))
            {
                Some(missing) if !line.ends_with('\n') => {
                    table.cut_short = Some(location.error(missing, "the file stops here"))
                }
                _ => table.rows.push(Row {
                    location,
                    header: header.clone(),
                    cells,
                }),
            }
        }
        Ok(table)
    }

    pub fn complete(self) -> Result<Vec<Row>> {
        self.cut_short.map_or(Ok(self.rows), Err)
    }
}

/// The file's text, with every line ending made `\n`.
fn read_text(path: &Path) -> Result<String> {
    let mut bytes: Vec<u8> = Vec::new();
    let source: Box<dyn Read> = match is_dash(path) {
        true => Box::new(std::io::stdin()),
        false => Box::new(File::open(path)?),
    };
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= MAX_BYTES,
        "it is larger than the limit of 64 MiB"
    );
    let utf16 = |unit: fn([u8; 2]) -> u16| -> String {
        String::from_utf16_lossy(
            &bytes
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(unit)
                .collect::<Vec<u16>>(),
        )
    };
    let text: String = match bytes[..] {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, ..] => {
            bail!("it is a workbook or an archive; save it as CSV")
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(u16::from_be_bytes),
        // Every value that matters is ASCII, on which all code pages agree. `value::truth` reads the rest.
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    };
    Ok(text
        .replace(['\u{feff}', '\u{1a}'], "")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

fn split(line: &str, delimiter: u8) -> Vec<String> {
    // Building a reader takes far longer than splitting a line.
    if !line.contains('"') {
        return line
            .split(char::from(delimiter))
            .map(|cell| cell.trim().to_owned())
            .collect();
    }
    let mut builder: csv::ReaderBuilder = csv::ReaderBuilder::new();
    let mut reader = builder
        .delimiter(delimiter)
        .has_headers(false)
        .buffer_capacity(line.len() + 1)
        .from_reader(line.as_bytes());
    let record: csv::StringRecord = reader
        .records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    record.iter().map(|cell| cell.trim().to_owned()).collect()
}

fn heading(cell: &str) -> String {
    cell.to_lowercase().replace(' ', "_")
}

/// The line and delimiter that show the most of `columns`, and the headings there.
fn find_header(lines: &[&str], columns: &[&str]) -> Result<(usize, u8, Vec<String>)> {
    ensure!(
        lines.iter().any(|line| !line.trim().is_empty()),
        "the file is empty"
    );
    let candidates = itertools::iproduct!(0..lines.len().min(MAX_TITLE_LINES), *b",;\t|").map(
        |(index, delimiter)| {
            (
                index,
                delimiter,
                split(lines[index], delimiter)
                    .iter()
                    .map(|cell| heading(cell))
                    .collect::<Vec<String>>(),
            )
        },
    );
    let times =
        |header: &[String], column: &str| header.iter().filter(|name| *name == column).count();
    let missing = |header: &[String]| -> Vec<&str> {
        columns
            .iter()
            .copied()
            .filter(|column| times(header, column) == 0)
            .collect()
    };
    let (index, delimiter, header) = candidates
        .min_by_key(|(_, _, header)| missing(header).len())
        .context("the file is empty")?;
    let absent: Vec<&str> = missing(&header);
    ensure!(
        absent.len() < columns.len(),
        "no line is a header with the columns {}",
        columns.join(", ")
    );
    ensure!(
        absent.is_empty(),
        "line {}: the header lacks the column {}",
        index + 1,
        absent.join(", ")
    );
    if let Some(twice) = columns.iter().find(|column| times(&header, column) > 1) {
        bail!(
            "line {}: the header has the column {twice} twice",
            index + 1
        );
    }
    Ok((index, delimiter, header))
}

/// Rows as CSV text. Every cell stays on its line, and none can become a formula.
pub fn to_csv<R: IntoIterator<Item: AsRef<str>>>(rows: impl IntoIterator<Item = R>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    for row in rows {
        let cells = row.into_iter().map(|cell| {
            let guard: &str = if cell.as_ref().starts_with(FORMULA_STARTS) {
                "'"
            } else {
                ""
            };
            format!("{guard}{}", cell.as_ref().replace(char::is_control, " "))
        });
        writer
            .write_record(cells)
            .expect("writing to memory cannot fail");
    }
    writer.into_inner().expect("writing to memory cannot fail")
}

#[test]
fn outside_text_stays_text() {
    assert_eq!(
        to_csv([["=1+1", "a,\"b\"\nc"]]),
        b"'=1+1,\"a,\"\"b\"\" c\"\n"
    );
}
