//! `summary.csv`: a row for each case and state of the core.

use sjt_probe::statistics::{CONFIDENCE, Estimate};

use crate::evidence::Data;
use crate::record::{self, FORMAT};

const COLUMNS: [&str; 23] = [
    "algorithm",
    "sink",
    "n",
    "threads",
    "slice",
    "from",
    "count",
    "samples",
    "generated_per_second",
    "low",
    "high",
    "confidence",
    "covered_per_second",
    "seconds",
    "tsc_ticks",
    "noisy",
    "pinned",
    "oversubscribed",
    "setup",
    "core",
    "generated_per_tick",
    "generated_per_cycle",
    "format",
];

pub fn to_csv(data: &Data) -> Vec<u8> {
    let rows = data.cells().map(|cell| {
        let (case, rate) = (cell.case, cell.rate().times(1e9));
        let whole = |value: f64| -> String { format!("{value:.0}") };
        let [low, high] = rate
            .interval
            .map(|ends| ends.map(whole))
            .unwrap_or_default();
        let fine = |rate: Option<Estimate>| {
            rate.map(|rate| format!("{:.4}", rate.median))
                .unwrap_or_default()
        };
        let cells: [&dyn ToString; COLUMNS.len()] = [
            &case.algorithm,
            &case.sink,
            &case.n,
            &case.threads,
            &case.is_slice(),
            &case.from,
            &case.count,
            &rate.samples,
            &whole(rate.median),
            &low,
            &high,
            &rate
                .interval
                .map(|_| format!("{CONFIDENCE:.3}"))
                .unwrap_or_default(),
            &whole(rate.median * cell.coverage()),
            &format!("{:.9}", cell.seconds().median),
            &whole(cell.ticks().median),
            &rate.is_noisy(),
            &cell.samples.values().all(|sample| sample.pinned),
            &cell.is_oversubscribed(),
            &case.setup,
            &cell.core,
            &fine(cell.per_tick()),
            &fine(cell.per_cycle()),
            &FORMAT,
        ];
        cells.map(ToString::to_string)
    });
    [record::to_csv([COLUMNS]), record::to_csv(rows)].concat()
}
