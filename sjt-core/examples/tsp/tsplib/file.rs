//! Splits a TSPLIB file into its keys and sections, and refuses those that `tsp` could not honour.

use std::collections::BTreeMap;

use super::super::common::{left_out, shown};

const KEYS: [&str; 4] = [
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
];

/// These do not bear on the problem, unless a section that is refused does.
const IDLE_KEYS: [&str; 5] = [
    "NAME",
    "COMMENT",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_TYPE",
    "EDGE_DATA_FORMAT",
];

/// The last two do not bear on the problem. Any other section may.
const SECTIONS: [&str; 4] = [
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "TOUR_SECTION",
];

/// Constraints that are written without `_SECTION`.
const CONSTRAINTS: [&str; 3] = ["FIXED_EDGES", "EDGE_DATA", "CAPACITY"];

/// A line's number, and its words.
pub type Line<'a> = (usize, Vec<&'a str>);

#[derive(Default)]
pub struct File<'a> {
    keys: BTreeMap<String, String>,
    sections: BTreeMap<String, Vec<Line<'a>>>,
}

impl<'a> File<'a> {
    /// Titles and keys that TSPLIB does not have go to `notes`.
    pub fn split(text: &'a str, notes: &mut Vec<String>) -> Result<Self, String> {
        let (mut file, mut section, mut has_ended) = (Self::default(), None::<String>, false);
        for (line, number) in text.lines().zip(1..) {
            let words = line
                .split(|c: char| c.is_whitespace() || ":;\"".contains(c))
                .map(|word| word.trim_matches(','));
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
            let Some(first) = words.first().map(|word| word.to_uppercase()) else {
                continue;
            };
            let twice = || format!("line {number}: {first} comes twice");
            let (name, is_numeric) = (first.as_str(), first.parse::<f64>().is_ok());
            let is_section: bool = name.ends_with("_SECTION") || CONSTRAINTS.contains(&name);
            match &section {
                _ if name == "EOF" => has_ended = true,
                _ if name.starts_with('#') || IDLE_KEYS.contains(&name) => {}
                _ if has_ended && (is_numeric || is_section || KEYS.contains(&name)) => {
                    return Err(format!("line {number}: there is data after EOF"));
                }
                _ if is_section && !SECTIONS.contains(&name) => {
                    return Err(format!(
                        "line {number}: {} may change the problem, and is not supported: tsp takes a complete graph with no constraints",
                        shown(name)
                    ));
                }
                _ if is_section => {
                    let lines: Vec<Line<'a>> = vec![(number, words[1..].to_vec())];
                    file.sections
                        .insert(first.clone(), lines)
                        .map_or(Ok(()), |_| Err(twice()))?;
                    section = Some(first);
                }
                _ if KEYS.contains(&name) => {
                    let value: String = words.get(1).unwrap_or(&"").to_uppercase();
                    file.keys
                        .insert(first.clone(), value)
                        .map_or(Ok(()), |_| Err(twice()))?;
                }
                Some(section) if !has_ended && (is_numeric || !line.contains(':')) => {
                    file.sections
                        .entry(section.clone())
                        .or_default()
                        .push((number, words));
                }
                _ => notes.push(left_out(number, line)),
            }
        }
        Ok(file)
    }

    pub fn key(&self, name: &str) -> Result<&str, String> {
        self.keys
            .get(name)
            .map(String::as_str)
            .ok_or_else(|| format!("there is no {name} line"))
    }

    pub fn section(&self, name: &str) -> Result<impl Iterator<Item = &Line<'_>>, String> {
        let lines = self
            .sections
            .get(name)
            .ok_or_else(|| format!("there is no {name}"))?;
        Ok(lines.iter().filter(|(_, words)| !words.is_empty()))
    }
}
