//! Distances as TSPLIB (Gerhard Reinelt) defines them.

pub type Metric = fn([f64; 2], [f64; 2]) -> f64;

fn squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// Coordinates are degrees and minutes, written DDD.MM.
fn geographic(a: [f64; 2], b: [f64; 2]) -> f64 {
    #[allow(
        clippy::approx_constant,
        reason = "the published optima use this value"
    )]
    const PI: f64 = 3.141_592;
    const RADIUS: f64 = 6378.388;
    let [a, b] =
        [a, b].map(|place| place.map(|x| PI * (x.trunc() + 5.0 * x.fract() / 3.0) / 180.0));
    let (across, between, both) = (
        (a[1] - b[1]).cos(),
        (a[0] - b[0]).cos(),
        (a[0] + b[0]).cos(),
    );
    let cosine: f64 = 0.5 * ((1.0 + across) * between - (1.0 - across) * both);
    (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
}

pub fn metric(name: &str) -> Option<Metric> {
    Some(match name {
        "EUC_2D" => |a, b| (squared(a, b).sqrt() + 0.5).floor(),
        "CEIL_2D" => |a, b| squared(a, b).sqrt().ceil(),
        "ATT" => |a, b| (squared(a, b) / 10.0).sqrt().ceil(),
        "GEO" => geographic,
        _ => return None,
    })
}

/// The cells that a layout lists, row by row. A triangle by columns is the other one by rows.
pub fn cells(layout: &str, n: usize) -> Option<Vec<(usize, usize)>> {
    let is_listed: fn(&(usize, usize)) -> bool = match layout {
        "FULL_MATRIX" => |_| true,
        "UPPER_ROW" | "LOWER_COL" => |(i, j)| i < j,
        "LOWER_ROW" | "UPPER_COL" => |(i, j)| i > j,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |(i, j)| i <= j,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |(i, j)| i >= j,
        _ => return None,
    };
    Some(
        (0..n * n)
            .map(|cell| (cell / n, cell % n))
            .filter(is_listed)
            .collect(),
    )
}
