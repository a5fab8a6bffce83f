//! Splits text into rows of cells, however a program saved it. It gives no cell a role.

use unicode_normalization::UnicodeNormalization;

use crate::common::shown;
use crate::number::Number;
use crate::options::Mark;

const MAX_LINES: usize = 1000;
const MAX_COLUMNS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Empty,
    /// `NA` and its like.
    Missing,
    Number,
    /// A failed formula or an infinity, which is no name and no missing value.
    Fault,
    Text,
}

impl Kind {
    fn of(cell: &str) -> Self {
        match cell.to_lowercase().as_str() {
            "" => Self::Empty,
            "na" | "n/a" | "#n/a" | "<na>" | "nan" | "null" => Self::Missing,
            "inf" | "-inf" => Self::Fault,
            word if word.starts_with('#') && word.ends_with(['!', '?']) && !word.contains(' ') => {
                Self::Fault
            }
            _ if [Mark::Point, Mark::Comma]
                .iter()
                .any(|&mark| Number::parse(cell, mark).is_some()) =>
            {
                Self::Number
            }
            _ => Self::Text,
        }
    }
}

pub struct Row {
    pub line: usize,
    pub text: String,
    /// Up to the last that is not empty.
    cells: Vec<(String, Kind)>,
}

impl Row {
    fn split(line: usize, text: &str, separator: u8) -> Self {
        let spaced: String = if separator == b' ' {
            text.replace('\t', " ")
        } else {
            text.to_owned()
        };
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .from_reader(spaced.as_bytes());
        let record: csv::StringRecord = reader
            .records()
            .next()
            .and_then(Result::ok)
            .unwrap_or_default();
        let is_blank = |c: char| c.is_whitespace() || c == '\u{200b}';
        let mut cells: Vec<(String, Kind)> = (record.iter())
            .filter(|cell| separator != b' ' || !cell.is_empty())
            .map(|cell| cell.trim_matches(is_blank).trim_matches('"'))
            .map(|cell| (cell.nfc().collect(), Kind::of(cell)))
            .collect();
        while cells.pop_if(|cell| cell.1 == Kind::Empty).is_some() {}
        Self {
            line,
            text: text.to_owned(),
            cells,
        }
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.0)
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.cells.get(column).map_or(Kind::Empty, |cell| cell.1)
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.cells.iter().filter(|cell| cell.1 == kind).count()
    }

    pub fn has_only_words(&self) -> bool {
        self.count(Kind::Text) + self.count(Kind::Empty) == self.width()
    }

    /// A line that was left out, and why.
    pub fn note(&self, reason: &str) -> (usize, String) {
        (
            self.line,
            format!("line {}, {}: {reason}", self.line, shown(&self.text)),
        )
    }
}

pub struct Sheet {
    pub separator: u8,
    /// None is blank.
    pub rows: Vec<Row>,
}

impl Sheet {
    pub fn parse(text: &str) -> Result<Self, String> {
        let lines: Vec<(usize, String)> = lines(text)?;
        let numbers = |separator: u8| {
            // A reader of CSV is slow to build, and a line without a separator needs none.
            (lines.iter())
                .filter(|(_, text)| text.contains([separator.into(), '\t']))
                .map(|(line, text)| Row::split(*line, text, separator))
                .filter(|row| row.width() > 1 && row.count(Kind::Number) > 0)
                .count()
        };
        // Commas may be decimal marks, so any other separator that splits off numbers comes first.
        let by_commas: usize = numbers(b',');
        let separator: u8 = (*b"\t;|")
            .into_iter()
            .find(|&separator| 2 * numbers(separator) >= by_commas.max(1))
            .unwrap_or_else(|| {
                if 2 * by_commas >= numbers(b' ') {
                    b','
                } else {
                    b' '
                }
            });
        let rows: Vec<Row> = (lines.iter())
            .map(|(line, text)| Row::split(*line, text, separator))
            .filter(|row| row.width() > 0)
            .collect();
        match rows.iter().find(|row| row.width() > MAX_COLUMNS) {
            Some(row) => Err(format!("line {} has over {MAX_COLUMNS} columns", row.line)),
            None => Ok(Self { separator, rows }),
        }
    }
}

/// The lines that are not blank, by number. One goes on over the line breaks in a quoted cell.
fn lines(text: &str) -> Result<Vec<(usize, String)>, String> {
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    let opens_a_cell = |line: &str| {
        let before_each_quote = line
            .match_indices('"')
            .map(|(at, _)| line[..at].chars().next_back());
        has_odd_quotes(line)
            && before_each_quote
                .step_by(2)
                .any(|before| before.is_none_or(|c| ",;\t|".contains(c)))
    };
    let (mut found, mut rest) = (Vec::new(), (1..).zip(text.lines()));
    while let Some((number, line)) =
        rest.find(|(_, line)| !line.trim_matches([' ', '\t', ',', ';']).is_empty())
    {
        let (mut whole, mut is_open) = (line.to_owned(), opens_a_cell(line));
        while is_open {
            let (next, more) = rest
                .next()
                .ok_or(format!("line {number}: a quote is never closed"))?;
            let inside: &str = more.split('"').next().unwrap_or_default();
            if inside
                .split([',', ';', '\t', '|'])
                .skip(1)
                .any(|cell| Kind::of(cell.trim()) == Kind::Number)
            {
                return Err(format!(
                    "line {number}: a quote is still open on line {next}, which looks like data"
                ));
            }
            whole.extend([" ", more]);
            is_open = !has_odd_quotes(more);
        }
        found.push((number, whole));
        if found.len() > MAX_LINES {
            return Err(format!(
                "there are over {MAX_LINES} lines, far more than an exact test can take"
            ));
        }
    }
    Ok(found)
}
