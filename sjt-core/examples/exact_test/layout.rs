//! Which columns to test. It lists every fair reading of a table, and takes one only if it is alone.

use itertools::Itertools;

use crate::common::shown;
use crate::options::{Options, Test};
use crate::sheet::Kind;
use crate::table::Table;

/// Names under which whole numbers tell lines apart, and measure nothing.
const IDENTIFIERS: [&str; 9] = [
    "id",
    "index",
    "row",
    "no",
    "no.",
    "#",
    "subject",
    "participant",
    "unnamed: 0",
];

/// Names under which numbers are the codes of groups.
const GROUPINGS: [&str; 4] = ["group", "condition", "arm", "label"];

#[derive(Clone, Copy)]
pub enum Layout {
    SideBySide([usize; 2]),
    Labelled { group: usize, value: usize },
}

impl Layout {
    pub fn choose(table: &Table, options: &Options) -> Result<Self, String> {
        let layout: Self = match options.names() {
            None => only_reading(table, options.test)?,
            Some([a, b]) => match [table.find(a)?, table.find(b)?] {
                [a, b] if a == b => return Err(format!("{} is given twice", table.title(a))),
                columns if options.columns.is_some() => Self::SideBySide(columns),
                [group, value] if options.test == Test::Means => Self::Labelled { group, value },
                _ => return Err("only means takes --group; give this test --columns X,Y".into()),
            },
        };
        if table.header.is_none()
            && !options.no_header
            && first_line_stands_out(table, &layout.numeric())
        {
            let first = &table.rows[0];
            return Err(format!(
                "line {}, {}, is unlike the rest, so it has two fair readings:\n  --header     it names the columns\n  --no-header  it is data",
                first.line,
                shown(&first.text)
            ));
        }
        Ok(layout)
    }

    pub fn numeric(self) -> Vec<usize> {
        match self {
            Self::SideBySide(columns) => columns.to_vec(),
            Self::Labelled { value, .. } => vec![value],
        }
    }

    pub fn columns(self) -> [usize; 2] {
        match self {
            Self::SideBySide(columns) => columns,
            Self::Labelled { group, value } => [group, value],
        }
    }

    pub fn describe(self, table: &Table) -> String {
        let [a, b] = self.columns().map(|column| table.title(column));
        match self {
            Self::SideBySide(_) => format!("{a} against {b}"),
            Self::Labelled { .. } => format!("{b}, grouped by {a}"),
        }
    }

    fn option(self, table: &Table) -> String {
        let [a, b] = self.columns().map(|column| table.argument(column));
        match self {
            Self::SideBySide(_) => format!("--columns {a},{b}"),
            Self::Labelled { .. } => format!("--group {a} --value {b}"),
        }
    }
}

fn is_called(table: &Table, column: usize, names: &[&str]) -> bool {
    names.contains(&table.names[column].to_lowercase().as_str())
}

/// pandas and R leave the heading of their row numbers empty.
fn identifies_lines(table: &Table, column: usize) -> bool {
    let is_index: bool = column == 0
        && table.header.is_some()
        && table.names[0].is_empty()
        && table.filled(0).all_unique();
    (is_index || is_called(table, column, &IDENTIFIERS))
        && table.filled(column).all(|cell| cell.parse::<u64>().is_ok())
}

/// Whether a column could say which group each line is in.
fn could_group(table: &Table, column: usize, holds_values: bool) -> bool {
    let cells = table.filled(column);
    let (count, distinct) = (cells.clone().count(), cells.clone().unique().count());
    if holds_values {
        let are_usual_codes: bool = cells
            .clone()
            .all(|cell| ["-1", "0", "1", "2"].contains(&cell));
        distinct == 2 && count >= if are_usual_codes { 3 } else { 4 }
    } else {
        2 * count > table.rows.len() && (distinct == 2 || (2..count).contains(&distinct))
    }
}

fn only_reading(table: &Table, test: Test) -> Result<Layout, String> {
    let columns = (0..table.names.len()).filter(|&column| {
        table.filled(column).next().is_some() && !identifies_lines(table, column)
    });
    let (values, words): (Vec<usize>, Vec<usize>) = columns.clone().partition(|&column| {
        table.holds_numbers(column)
            && !(test == Test::Means && is_called(table, column, &GROUPINGS))
    });
    let mut groupings: Vec<usize> = columns
        .filter(|column| {
            test == Test::Means && could_group(table, *column, values.contains(column))
        })
        .collect();
    if test == Test::Means
        && values.len() == 1
        && groupings.iter().all(|column| values.contains(column))
    {
        // Reading by these shows what is wrong with their labels.
        groupings = words.clone();
    }
    let side_by_side = values
        .iter()
        .tuple_combinations()
        .map(|(&a, &b)| Layout::SideBySide([a, b]));
    let labelled = (groupings.iter().cartesian_product(&values))
        .filter(|(group, value)| group != value)
        .map(|(&group, &value)| Layout::Labelled { group, value });
    let readings: Vec<Layout> = side_by_side.take(6).chain(labelled.take(6)).collect();
    match readings[..] {
        [only] => Ok(only),
        [] => {
            let sample = |column: usize| {
                Some(format!(
                    "{} ({})",
                    table.title(column),
                    shown(table.filled(column).next()?)
                ))
            };
            Err(format!(
                "this test needs two columns of data, and {} of measurements is too few. The table has {}. Name two with --columns X,Y",
                ["none", "one"][values.len()],
                (0..table.names.len())
                    .filter_map(sample)
                    .take(20)
                    .join(", ")
            ))
        }
        _ => {
            let choices = readings.iter().map(|layout| {
                format!(
                    "\n  {:<30} {}",
                    layout.option(table),
                    layout.describe(table)
                )
            });
            Err(format!(
                "the table has more than one fair reading; pick one, such as:{}",
                choices.collect::<String>()
            ))
        }
    }
}

/// Whether the first line could be a header of years, doses or column numbers.
fn first_line_stands_out(table: &Table, columns: &[usize]) -> bool {
    let Some((first, rest)) = table
        .rows
        .split_first()
        .filter(|(_, rest)| !rest.is_empty())
    else {
        return false;
    };
    let heads: Vec<u32> = columns
        .iter()
        .filter_map(|&column| first.cell(column).parse().ok())
        .collect();
    let is_year = |value: f64| (1800.0..=2200.0).contains(&value);
    let stands_out = |(&column, &head): (&usize, &u32)| {
        let cells = rest.iter().filter(|row| row.kind(column) == Kind::Number);
        let values: Vec<f64> = cells
            .filter_map(|row| row.cell(column).replace(',', ".").parse().ok())
            .collect();
        let Some((low, high)) = values.iter().copied().minmax().into_option() else {
            return false;
        };
        let (head, margin) = (f64::from(head), 10.0 * (high - low));
        let is_far: bool = margin > 0.0 && !(low - margin..=high + margin).contains(&head);
        let numbers_columns: bool =
            matches!(heads[..], [0, 1] | [1, 2]) && values.iter().all(|value| value.fract() != 0.0);
        let is_a_lone_year: bool =
            is_year(head) && !values.iter().copied().any(is_year) && !(low..=high).contains(&head);
        is_a_lone_year || values.len() >= 3 && (is_far || numbers_columns)
    };
    // A header over one column of values would also show as a third group.
    heads.len() == 2 && heads[0] != heads[1] && columns.iter().zip(&heads).all(stands_out)
}
