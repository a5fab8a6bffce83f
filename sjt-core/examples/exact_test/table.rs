//! Tells the header and the data from what lies around them. Every other row gets a note.

use crate::common::shown;
use crate::options::Options;
use crate::sheet::{Kind, Row};

/// The rows among which a header is looked for.
const TOP: usize = 50;

const SUMMARIES: [&str; 6] = ["total", "sum", "mean", "average", "median", "sd"];

pub struct Table {
    pub header: Option<usize>,
    /// One for each column, empty where it has none.
    pub names: Vec<String>,
    pub rows: Vec<Row>,
    /// By line.
    pub left_out: Vec<(usize, String)>,
}

fn width(rows: &[Row]) -> usize {
    rows.iter().map(Row::width).max().unwrap_or(0)
}

fn holds_numbers(rows: &[Row], column: usize) -> bool {
    let count = |kind: Kind| rows.iter().filter(|row| row.kind(column) == kind).count();
    count(Kind::Number) >= count(Kind::Text).max(1)
}

fn is_lone_text(row: &Row) -> bool {
    row.has_only_words() && row.count(Kind::Text) == 1
}

/// Whether the first column is `first`, `first + 1` and so on.
fn counts_from(first: usize, rows: &[Row]) -> bool {
    (first..)
        .zip(rows)
        .all(|(count, row)| row.cell(0).parse() == Ok(count))
}

/// R's `write.table` gives its row names no heading, not even an empty one.
fn lacks_first_name(header: &Row, below: &[Row]) -> bool {
    below.iter().all(|row| row.width() == header.width() + 1)
        && (counts_from(1, below)
            || below
                .iter()
                .all(|row| row.text.starts_with('"') && header.text.starts_with('"')))
}

/// Whether a row can only be the header: it has words over the numbers below it, and no data is above.
fn is_header(rows: &[Row], index: usize) -> bool {
    let (above, row, below) = (&rows[..index], &rows[index], &rows[index + 1..]);
    let numeric: Vec<usize> = (0..width(below))
        .filter(|&column| holds_numbers(below, column))
        .collect();
    let shift = usize::from(lacks_first_name(row, below));
    let is_named = |&column: &usize| match column.checked_sub(shift).map(|column| row.kind(column))
    {
        Some(Kind::Text) | None => true,
        kind => column == 0 && kind == Some(Kind::Empty),
    };
    let is_data = |other: &Row| {
        other.count(Kind::Number) > 0
            && numeric
                .iter()
                .all(|&column| other.kind(column) != Kind::Text)
    };
    let recurs = |column: usize| {
        let mut data = below.iter().filter(|other| other.count(Kind::Number) > 0);
        row.kind(column) == Kind::Text && data.any(|other| other.cell(column) == row.cell(column))
    };
    let is_one_word_twice: bool =
        row.width() > 1 && (1..row.width()).all(|column| row.cell(column) == row.cell(0));
    // pandas numbers the columns that have no names, and the rows.
    let is_numbered: bool =
        row.kind(0) == Kind::Empty && row.width() > 2 && below.len() > 1 && counts_from(0, below);
    let has_names: bool =
        row.has_only_words() && !is_one_word_twice && (row.width() > 1 || width(below) == 1);
    !numeric.is_empty()
        && (is_numbered || has_names && numeric.iter().all(is_named))
        && !(0..row.width()).any(recurs)
        && !above.iter().any(is_data)
}

fn find_header(rows: &[Row], options: &Options) -> Option<usize> {
    if options.no_header {
        return None;
    }
    let is_position = |name: &str| {
        name.parse()
            .is_ok_and(|number: usize| number <= width(rows))
    };
    let has_name = |row: &Row, name: &str| (0..row.width()).any(|column| row.cell(column) == name);
    let top = || 0..rows.len().min(TOP);
    let by_names = options
        .names()
        .filter(|names| !names.iter().all(|name| is_position(name)))
        .and_then(|names| {
            let first_data: usize = rows.iter().position(|row| !row.has_only_words())?;
            top()
                .take(first_data + 1)
                .find(|&index| names.iter().all(|name| has_name(&rows[index], name)))
        });
    by_names
        .or_else(|| top().rfind(|&index| is_header(rows, index)))
        .or_else(|| top().find(|&index| options.header && !is_lone_text(&rows[index])))
}

impl Table {
    pub fn new(mut rows: Vec<Row>, options: &Options) -> Result<Self, String> {
        let mut left_out: Vec<(usize, String)> = Vec::new();
        let mut leave_out = |rows: &mut Vec<Row>, reason: &str, leaves: &dyn Fn(&Row) -> bool| {
            left_out.extend(
                rows.extract_if(.., |row| leaves(row))
                    .map(|row| row.note(reason)),
            );
        };
        leave_out(&mut rows, "--skip", &|row| row.line <= options.skip);
        let is_comment = |row: &Row| {
            row.text.starts_with('#')
                && row.kind(0) == Kind::Text
                && (row.text.starts_with("# ") || row.width() == 1)
        };
        leave_out(&mut rows, "a comment", &is_comment);
        let last: &Row = rows
            .iter()
            .rfind(|row| row.count(Kind::Number) > 0)
            .ok_or("the file holds no numbers")?;
        let last_line: usize = last.line;
        // A lone word just below the data may be a mistyped number, unless it is far from one.
        let is_footer =
            |row: &Row| is_lone_text(row) && row.text.matches(char::is_alphabetic).count() > 2;
        leave_out(&mut rows, "text below the table", &|row| {
            row.line > last_line && is_footer(row)
        });

        let header: Option<Row> = find_header(&rows, options).map(|index| rows.remove(index));
        let first_line: usize = match &header {
            Some(header) => header.line,
            None => rows
                .iter()
                .find(|row| !row.has_only_words())
                .map_or(0, |row| row.line),
        };
        leave_out(&mut rows, "text above the table", &|row| {
            row.line < first_line
        });
        let is_summary =
            |row: &Row| SUMMARIES.contains(&row.cell(0).to_lowercase().trim_end_matches(':'));
        let last_data: usize = rows
            .iter()
            .rfind(|row| !is_summary(row))
            .map_or(0, |row| row.line);
        let is_a_label = |row: &Row| {
            rows.iter()
                .filter(|other| other.cell(0) == row.cell(0))
                .count()
                > 1
        };
        let summaries: Vec<usize> = rows
            .iter()
            .filter(|row| row.line > last_data && !is_a_label(row))
            .map(|row| row.line)
            .collect();
        leave_out(&mut rows, "a summary below the table", &|row| {
            summaries.contains(&row.line)
        });

        let mut names: Vec<String> = Vec::new();
        if let Some(header) = &header {
            names.extend(lacks_first_name(header, &rows).then(String::new));
            names.extend((0..header.width()).map(|column| header.cell(column).to_owned()));
        }
        names.resize(names.len().max(width(&rows)), String::new());
        Ok(Self {
            header: header.map(|row| row.line),
            names,
            rows,
            left_out,
        })
    }

    pub fn holds_numbers(&self, column: usize) -> bool {
        holds_numbers(&self.rows, column)
    }

    /// The cells of a column that are neither empty nor missing.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let rows = self
            .rows
            .iter()
            .filter(move |row| ![Kind::Empty, Kind::Missing].contains(&row.kind(column)));
        rows.map(move |row| row.cell(column))
    }

    /// A column, for a person.
    pub fn title(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => shown(name),
        }
    }

    /// A column as an option gives it: by a name that is safe in any shell, or else by its number.
    pub fn argument(&self, column: usize) -> String {
        let name: &str = &self.names[column];
        let is_plain: bool = name
            .chars()
            .all(|c| c.is_alphanumeric() || "_.".contains(c));
        match self.find(name) {
            Ok(found) if found == column && is_plain && name.len() <= 40 => name.to_owned(),
            _ => (column + 1).to_string(),
        }
    }

    /// The column of that name, or else of that number.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        let columns = 0..self.names.len();
        let named: Vec<usize> = columns
            .clone()
            .filter(|&column| !name.is_empty() && self.names[column] == name)
            .collect();
        match (&named[..], name.parse::<usize>()) {
            (&[column], _) => Ok(column),
            ([], Ok(number)) if (1..=columns.end).contains(&number) => Ok(number - 1),
            ([], _) => {
                let titles: Vec<String> =
                    columns.take(20).map(|column| self.title(column)).collect();
                Err(format!(
                    "there is no column {}; the table has {}",
                    shown(name),
                    titles.join(", ")
                ))
            }
            _ => Err(format!(
                "{} names several columns; give the number of one",
                shown(name)
            )),
        }
    }
}
