//! Reads two columns of numbers, however a spreadsheet saved them.

use crate::common::shown;

/// A line's number, and its two cells.
type Row = (u64, [String; 2]);

struct Table {
    rows: Vec<Row>,
    decimal_comma: bool,
}

fn is_numeric(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && cell
            .trim_start_matches(['+', '-', '\u{2212}'])
            .starts_with(|c: char| c.is_ascii_digit() || ".,".contains(c))
        && !cell.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
}

/// Whether text begins with what programs write for a missing value, such as `NA` or `#DIV/0!`.
/// Such a line is never taken for a header or a comment, which would drop it unseen.
fn is_missing(text: &str) -> bool {
    let word: &str = text
        .split([',', ';', '\t', '|', ' '])
        .next()
        .unwrap_or_default();
    word.starts_with('#') && word.ends_with(['!', '?'])
        || ["na", "n/a", "#n/a", "nan", "null", "inf", "-inf"]
            .contains(&word.to_lowercase().as_str())
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    if delimiter == b' ' {
        return line.split_whitespace().map(String::from).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(line.as_bytes());
    let record: csv::StringRecord = reader
        .records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    record
        .iter()
        .map(|cell| cell.trim().trim_matches('"').to_owned())
        .collect()
}

impl Table {
    /// Titles, a header, comments, and empty rows and columns are passed over.
    fn parse(text: &str) -> Result<Self, String> {
        let lines: Vec<(u64, &str)> = (1..)
            .zip(text.lines())
            .filter(|(_, line)| {
                !line.trim().is_empty() && (!line.starts_with('#') || is_missing(line))
            })
            .collect();
        if lines.len() > 1000 {
            return Err("there are over 1000 lines, far more than an exact test can take".into());
        }
        // Commas may be decimal marks, so any other delimiter that splits off numbers comes first.
        let numbers = |delimiter: u8| {
            let split = lines.iter().map(|(_, line)| cells(line, delimiter));
            split
                .filter(|cells| cells.len() > 1 && cells.iter().any(|cell| is_numeric(cell)))
                .count()
        };
        let delimiter: u8 = match [b'\t', b';', b'|']
            .into_iter()
            .find(|&delimiter| 2 * numbers(delimiter) > numbers(b',').max(1) - 1)
        {
            Some(delimiter) => delimiter,
            None if numbers(b',') > 0 => b',',
            None => b' ',
        };
        let mut rows: Vec<(u64, Vec<String>)> = lines
            .iter()
            .map(|&(number, line)| (number, cells(line, delimiter)))
            .collect();
        rows.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        let has_words = |cells: &[String]| {
            cells
                .iter()
                .any(|cell| !cell.is_empty() && !is_numeric(cell))
        };
        let has_numbers = |cells: &[String]| {
            cells
                .iter()
                .any(|cell| is_numeric(cell) || is_missing(cell))
        };
        // A title may hold a number, but it is then followed by a header, which holds none.
        let first: usize = rows
            .iter()
            .position(|(_, cells)| has_numbers(cells) && !has_words(cells))
            .unwrap_or(rows.len().saturating_sub(1));
        let start: usize = rows[..first]
            .iter()
            .rposition(|(_, cells)| !has_numbers(cells))
            .map_or(0, |header| header + 1);
        let rows: &[(u64, Vec<String>)] = &rows[start..];
        let is_filled = |cells: &[String], column: usize| {
            cells.get(column).is_some_and(|cell| !cell.is_empty())
        };
        let width: usize = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let mut filled: Vec<usize> = (0..width)
            .filter(|&column| rows.iter().any(|(_, cells)| is_filled(cells, column)))
            .collect();
        // Beside two columns of numbers, names and notes do not matter.
        if filled.len() > 2 {
            filled.retain(|&column| {
                rows.iter()
                    .any(|(_, cells)| cells.get(column).is_some_and(|cell| is_numeric(cell)))
            });
        }
        let [a, b] = filled[..] else {
            let hint: &str = if delimiter == b',' && filled.len() > 2 {
                " (a comma counts as a separator)"
            } else {
                ""
            };
            return Err(format!(
                "there must be two columns of data, and there are {}{hint}",
                filled.len()
            ));
        };
        let rows: Vec<Row> = rows
            .iter()
            .map(|(number, cells)| {
                (
                    *number,
                    [a, b].map(|column| cells.get(column).cloned().unwrap_or_default()),
                )
            })
            .collect();
        // A mark shows itself as the decimal one wherever it could not be grouping thousands.
        let numeric = || {
            rows.iter()
                .flat_map(|(_, cells)| cells)
                .filter(|cell| is_numeric(cell))
        };
        let is_decimal = |mark: char| {
            numeric().any(|cell| cell.contains(mark) && ungrouped(cell, mark).is_none())
        };
        let decimal_comma: bool = is_decimal(',');
        let unclear = |mark: char| {
            numeric()
                .find(|cell| cell.contains(mark))
                .filter(|_| !decimal_comma && !is_decimal('.'))
        };
        if let Some(cell) = unclear(',').or(unclear('.').filter(|_| delimiter == b';')) {
            return Err(format!(
                "{} is ambiguous: the mark may be a decimal one or group thousands; save the file with commas between cells, decimal points and no grouping",
                shown(cell)
            ));
        }
        Ok(Self {
            rows,
            decimal_comma,
        })
    }

    fn number(&self, line: u64, cell: &str) -> Result<f64, String> {
        let (decimal, group) = if self.decimal_comma {
            (',', '.')
        } else {
            ('.', ',')
        };
        let text: String = cell.replace('\u{2212}', "-");
        let plain: String = [group, ' ', '\u{a0}', '\u{202f}', '\'']
            .into_iter()
            .find_map(|mark| ungrouped(&text, mark))
            .unwrap_or(text);
        let value: Option<f64> = plain
            .replace(decimal, ".")
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite() && !plain.contains(group));
        value.ok_or_else(|| {
            format!(
                "line {line}: {} is not a finite number with the decimal mark '{decimal}'",
                shown(cell)
            )
        })
    }
}

/// `cell` without `mark`, if that groups its thousands.
fn ungrouped(cell: &str, mark: char) -> Option<String> {
    let whole: &str = cell
        .trim_start_matches(['+', '-', '\u{2212}'])
        .split(|c: char| c != mark && ".,".contains(c))
        .next()?;
    let (first, rest) = whole.split_once(mark)?;
    let is_group =
        |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    ((1..=3).contains(&first.len()) && !first.starts_with('0') && rest.split(mark).all(is_group))
        .then(|| cell.replace(mark, ""))
}

pub fn pairs(text: &str) -> Result<[Vec<f64>; 2], String> {
    let table = Table::parse(text)?;
    let mut columns: [Vec<f64>; 2] = Default::default();
    for (line, cells) in &table.rows {
        for (column, cell) in columns.iter_mut().zip(cells) {
            if cell.is_empty() {
                return Err(format!(
                    "line {line}: a value is missing, and a correlation needs whole pairs"
                ));
            }
            column.push(table.number(*line, cell)?);
        }
    }
    match table.rows.len() {
        2..=sjt_core::MAX_N => Ok(columns),
        count => Err(format!(
            "there are {count} pairs, and there must be from 2 to {}",
            sjt_core::MAX_N
        )),
    }
}

/// With a column of labels, the first group is the one that is named first.
pub fn groups(text: &str) -> Result<[Vec<f64>; 2], String> {
    let table = Table::parse(text)?;
    let mut groups: [Vec<f64>; 2] = Default::default();
    let labelled: Option<usize> = (0..2).find(|&column| {
        table
            .rows
            .iter()
            .all(|(_, cells)| !is_numeric(&cells[column]))
    });
    let mut labels: Vec<&str> = Vec::new();
    for (line, cells) in &table.rows {
        let Some(column) = labelled else {
            for (group, cell) in groups
                .iter_mut()
                .zip(cells)
                .filter(|(_, cell)| !cell.is_empty())
            {
                group.push(table.number(*line, cell)?);
            }
            continue;
        };
        let label: &str = &cells[column];
        let index: usize = labels
            .iter()
            .position(|&known| known == label)
            .unwrap_or_else(|| {
                labels.push(label);
                labels.len() - 1
            });
        let group = groups
            .get_mut(index)
            .ok_or_else(|| format!("line {line}: {} is a third group", shown(label)))?;
        group.push(table.number(*line, &cells[1 - column])?);
    }
    match groups.each_ref().map(Vec::len) {
        [a, b] if a.min(b) > 0 && a + b <= 64 => Ok(groups),
        [a, b] => Err(format!(
            "the groups have {a} and {b} values; each needs one, and the limit is 64 in all"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_as_people_save_them_read_like_a_clean_one() {
        for text in [
            "1.5,-2\n1234.5,4\n",
            "Trial 3, 2026\n\nx,y\n1.5, -2,\n,,\n\"1,234.5\",4",
            "sep=;\nx;y\n1,5;\u{2212}2\n1.234,5;4\n",
            "x\ty\n1,5\t-2\n1 234,5\t4\n",
            "# made up\n  1.5   -2\n1.2345e3 4\n",
            "name,x,y\nAnn,1.5,-2\nBo,1234.5,4\n",
            ",x,y\n,1.5,-2\n,1234.5,4\n",
        ] {
            assert_eq!(
                pairs(text),
                Ok([vec![1.5, 1234.5], vec![-2.0, 4.0]]),
                "{text}"
            );
        }
    }

    #[test]
    fn groups_come_in_columns_or_by_label() {
        for text in [
            "a,b\n1,2\n,3\n",
            "group,value\nb,1\na,2\na,3\n",
            "1;x\n2;y\n3;y\n",
        ] {
            assert_eq!(groups(text), Ok([vec![1.0], vec![2.0, 3.0]]), "{text}");
        }
        assert!(
            groups("a,1\nb,2\nc,3")
                .unwrap_err()
                .contains("line 3: \"c\" is a third")
        );
    }

    #[test]
    fn bad_files_name_the_cause() {
        for (text, cause) in [
            ("", "two columns"),
            ("1,2,3\n4,5,6", "there are 3"),
            ("1,2\n3,\n", "line 2: a value is missing"),
            ("x,y\n1,NA\n3,4\n5,6", "line 2: \"NA\""),
            ("1,2\nn/a,n/a\n5,6", "line 2: \"n/a\""),
            ("x,y\n#DIV/0!,1\n3,4\n5,6", "line 2: \"#DIV/0!\""),
            ("x,y\nNA,NA\n3,4\n5,6", "line 2: \"NA\""),
            ("1,234;2\n3;4", "ambiguous"),
            ("1,5;2.5\n3;4", "line 1: \"2.5\""),
            ("1,2\n3,1e999", "not a finite"),
            (&"1,2\n".repeat(21), "from 2 to 20"),
        ] {
            assert!(pairs(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
