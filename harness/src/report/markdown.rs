//! Markdown tables that also read well as plain text.

/// Keeps outside text from becoming markup, a link or a new line.
pub fn escape(text: &str) -> String {
    let mut escaped: String = String::new();
    for character in text.chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '!' => {
                escaped.extend(['\\', character])
            }
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".to_owned())
}

pub fn table(headings: impl IntoIterator<Item: ToString>, rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return "Not measured in this run.\n".to_owned();
    }
    let headings: Vec<String> = headings
        .into_iter()
        .map(|heading| heading.to_string())
        .collect();
    let width = |column: usize| {
        rows.iter()
            .chain([&headings])
            .map(|row| row[column].chars().count())
            .fold(3, usize::max)
    };
    let widths: Vec<usize> = (0..headings.len()).map(width).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    let line = |row: &Vec<String>| -> String {
        // Formatting widths stop at 65,535, and outside text need not.
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("| {cell}{} ", " ".repeat(width - cell.chars().count())));
        cells.chain(["|\n".to_owned()]).collect()
    };
    [&headings, &rule]
        .into_iter()
        .chain(&rows)
        .map(line)
        .collect()
}

#[test]
fn outside_text_stays_text() {
    assert_eq!(escape("<b>|[a](b)\n#"), "&lt;b&gt;\\|\\[a\\](b) #");
}
