//! A figure that is not of a lone core is still shown, and says so.

use itertools::Itertools;
use sjt_probe::monitor::Core;
use sjt_probe::statistics::{Estimate, figure};

use crate::evidence::Data;

const SHARED: &str = "†";
const AS_FOUND: &str = "‡";
const NO_INTERVAL: &str = "?";

/// Nothing where the page already says that all figures are as found.
pub fn of_state(data: &Data, core: Core) -> &'static str {
    match core {
        Core::Shared => SHARED,
        _ if core == data.top_state() => "",
        _ => AS_FOUND,
    }
}

/// The median, its unit and its marks.
pub fn marked(data: &Data, (estimate, core): (Estimate, Core), unit: &str) -> String {
    let doubt: &str = if estimate.is_settled() {
        ""
    } else {
        NO_INTERVAL
    };
    format!(
        "{}{unit}{}{doubt}",
        figure(estimate.median),
        of_state(data, core)
    )
}

/// What the marks in `text` mean, if it has any.
pub fn legend(text: &str) -> Option<String> {
    let meanings = [
        (SHARED, "a core shared with other work"),
        (AS_FOUND, "the machine as found"),
        (NO_INTERVAL, "too few rounds for an interval"),
    ];
    let used = meanings.into_iter().filter(|(mark, _)| text.contains(mark));
    let legend: String = used
        .map(|(mark, meaning)| format!("{mark} marks {meaning}."))
        .join(" ");
    (!legend.is_empty()).then_some(legend)
}
