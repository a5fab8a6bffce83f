//! Reads a TSPLIB file into a matrix of distances.

mod distance;
mod file;

use super::common::shown;
use file::File;

/// One is fixed, and a scan takes 20.
const MAX_CITIES: usize = sjt_core::MAX_N + 1;

/// Whole numbers up to here are exact as floats, and no tour of them overflows.
const MAX_DISTANCE: f64 = 1e15;

fn number(word: &str, line: usize) -> Result<f64, String> {
    let hint: &str = if word.contains(',') {
        "; write a decimal point, and separate numbers by spaces"
    } else {
        ""
    };
    let parsed: Option<f64> = word.parse().ok().filter(|number: &f64| number.is_finite());
    parsed.ok_or_else(|| format!("line {line}: {} is not a number{hint}", shown(word)))
}

impl File<'_> {
    fn listed(&self, n: usize) -> Result<Vec<Vec<f64>>, String> {
        let layout: &str = self.key("EDGE_WEIGHT_FORMAT")?;
        let cells = distance::cells(layout, n).ok_or_else(|| {
            format!(
                "EDGE_WEIGHT_FORMAT {} is not a layout of a matrix",
                shown(layout)
            )
        })?;
        let words: Vec<(usize, &str)> = self
            .section("EDGE_WEIGHT_SECTION")?
            .flat_map(|(line, words)| words.iter().map(|&word| (*line, word)))
            .collect();
        let mut distances: Vec<Vec<f64>> = vec![vec![0.0; n]; n];
        for (&(i, j), &(line, word)) in cells.iter().zip(&words) {
            distances[i][j] = number(word, line)?;
            // 1.000 is a thousand in much of the world.
            if i != j
                && (distances[i][j].fract() != 0.0 || word.ends_with(".000") && word != "0.000")
            {
                return Err(format!(
                    "line {line}: {} is not plainly a whole number, as a distance must be",
                    shown(word)
                ));
            }
            if layout != "FULL_MATRIX" {
                distances[j][i] = distances[i][j];
            }
        }
        if words.len() != cells.len() {
            return Err(format!(
                "{layout} for {n} cities needs {} numbers, and there are {}",
                cells.len(),
                words.len()
            ));
        }
        Ok(distances)
    }

    fn places(&self, n: usize) -> Result<Vec<[f64; 2]>, String> {
        let mut places: Vec<Option<[f64; 2]>> = vec![None; n];
        for &(line, ref words) in self.section("NODE_COORD_SECTION")? {
            let [city, x, y] = words[..] else {
                return Err(format!(
                    "line {line}: expected a city's number and two coordinates, separated by spaces"
                ));
            };
            let city: f64 = number(city, line)?;
            let place = places
                .get_mut((city as usize).wrapping_sub(1))
                .filter(|_| city.fract() == 0.0);
            let place = place.ok_or_else(|| {
                format!("line {line}: city {city} is not from 1 to the DIMENSION, {n}")
            })?;
            if place
                .replace([number(x, line)?, number(y, line)?])
                .is_some()
            {
                return Err(format!("line {line}: city {city} comes twice"));
            }
        }
        (1..)
            .zip(places)
            .map(|(city, place)| {
                place.ok_or_else(|| format!("city {city} of {n} has no coordinates"))
            })
            .collect()
    }
}

/// Entry `[i][j]` is the distance from city i to city j, counted from 0.
pub fn parse(text: &str, notes: &mut Vec<String>) -> Result<Vec<Vec<i64>>, String> {
    let file = File::split(text, notes)?;
    if let Some(kind) = file
        .key("TYPE")
        .ok()
        .filter(|kind| !["TSP", "ATSP"].contains(kind))
    {
        return Err(format!("TYPE {} is neither TSP nor ATSP", shown(kind)));
    }
    let dimension: &str = file.key("DIMENSION")?;
    let n: Option<usize> = dimension
        .parse()
        .ok()
        .filter(|n| (1..=MAX_CITIES).contains(n));
    let n: usize = n.ok_or_else(|| {
        format!(
            "DIMENSION is {}, and must be from 1 to {MAX_CITIES}",
            shown(dimension)
        )
    })?;
    let distances: Vec<Vec<f64>> = match file.key("EDGE_WEIGHT_TYPE")? {
        "EXPLICIT" => file.listed(n)?,
        name if file.section("EDGE_WEIGHT_SECTION").is_ok() => {
            return Err(format!(
                "there is an EDGE_WEIGHT_SECTION, so EDGE_WEIGHT_TYPE must be EXPLICIT and not {}",
                shown(name)
            ));
        }
        name => {
            let metric = distance::metric(name).ok_or_else(|| {
                format!(
                    "EDGE_WEIGHT_TYPE {} is not EUC_2D, CEIL_2D, ATT, GEO or EXPLICIT",
                    shown(name)
                )
            })?;
            let places: Vec<[f64; 2]> = file.places(n)?;
            places
                .iter()
                .map(|&a| places.iter().map(|&b| metric(a, b)).collect())
                .collect()
        }
    };
    let whole = |i: usize, j: usize| match distances[i][j] {
        _ if i == j => Ok(0),
        distance if distance.abs() <= MAX_DISTANCE => Ok(distance as i64),
        _ => Err(format!(
            "the distance from city {} to city {} is beyond the limit of 10^15",
            i + 1,
            j + 1
        )),
    };
    (0..n)
        .map(|i| (0..n).map(|j| whole(i, j)).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    fn parse(text: &str) -> Result<Vec<Vec<i64>>, String> {
        super::parse(text, &mut Vec::new())
    }

    #[test]
    fn whatever_may_change_the_problem_is_refused_and_other_lines_are_noted() {
        let with = |more: &str| two_places("EUC_2D", &format!("1 0 0\n2 3 4\n{more}"));
        for name in
            "EDGE_DATA_SECTION FIXED_EDGES_SECTION FIXED_EDGES DEPOT_SECTION TIME_WINDOW_SECTION"
                .split(' ')
        {
            let refusal = parse(&with(&format!("{name} :\n1 2\n-1"))).unwrap_err();
            assert!(refusal.starts_with(&format!("line 7: \"{name}\" may change")));
        }
        for (more, cause) in [
            ("EDGE_WEIGHT_SECTION\n9", "must be EXPLICIT"),
            ("3: 1 1", "city 3 is not"),
            ("EOF\nEDGE_DATA_SECTION", "line 8: there is data after EOF"),
        ] {
            assert!(parse(&with(more)).unwrap_err().contains(cause), "{more}");
        }
        let (text, mut notes) = (
            with("COMMENT: a\nSPEED: 3\nTOUR_SECTION\n2 1 -1"),
            Vec::new(),
        );
        assert_eq!(super::parse(&text, &mut notes).unwrap()[0][1], 5);
        assert_eq!(notes, ["line 8 is left out: \"SPEED: 3\""]);
    }

    fn explicit(layout: &str, numbers: &str) -> String {
        format!(
            "A title\nDIMENSION : 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nedge_weight_format:{layout}\n\nEDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\n"
        )
    }

    fn two_places(metric: &str, lines: &str) -> String {
        format!(
            "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{lines}\nEOF\n"
        )
    }

    #[test]
    fn every_layout_gives_the_same_matrix() {
        for (layouts, numbers) in [
            ("FULL_MATRIX", "9999 1 2\n1 9999 3\n2 3 9999"),
            ("UPPER_ROW LOWER_COL LOWER_ROW UPPER_COL", "1; 2\n\n3.0"),
            ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 0 3 0"),
            ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0, 1, 0, 2, 3, 0"),
        ] {
            for layout in layouts.split(' ') {
                assert_eq!(
                    parse(&explicit(layout, numbers)).unwrap(),
                    [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
                );
            }
        }
    }

    #[test]
    fn each_metric_rounds_its_own_way() {
        // Half a degree south and half a degree north are 111.3 km apart.
        for (metric, lines, distance) in [
            ("EUC_2D", "2 0 0\n1 10 3", 10),
            ("CEIL_2D", "1 0 0\n2 10 3", 11),
            ("ATT", "1 0 0\n2 1e1 3", 4),
            ("GEO", "1 -0.30 5\n2 0.30 5", 112),
        ] {
            assert_eq!(
                parse(&two_places(metric, lines)).unwrap()[1][0],
                distance,
                "{metric}"
            );
        }
    }

    #[test]
    fn bad_files_name_the_cause() {
        for (text, cause) in [
            (String::new(), "no DIMENSION"),
            ("DIMENSION: 22".into(), "from 1 to 21"),
            ("TYPE: CVRP".into(), "neither TSP nor ATSP"),
            (explicit("UPPER_ROW", "1 2"), "needs 3 numbers"),
            (explicit("UPPER_ROW", "1 2.5 3"), "line 7: \"2.5\""),
            (explicit("UPPER_ROW", "1 2 1e30"), "beyond the limit"),
            (two_places("EUC_3D", ""), "EUC_3D"),
            (two_places("GEO", "1 0 0"), "city 2 of 2 has no"),
            (two_places("GEO", "1 0 0\n1 0 0"), "comes twice"),
            (two_places("GEO", "1 0 0\n2 0,5 NaN"), "decimal point"),
        ] {
            assert!(parse(&text).unwrap_err().contains(cause), "{text}");
        }
    }
}
