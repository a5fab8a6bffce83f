//! Scans as a new user first writes them, against the plain recursion that the same user would write.
//! Both sides have `Vec`s, run-time sizes and no inline marks, and they share one step and one cut.

mod contest;
mod others;
mod recursion;
mod ties;
mod usual;

pub fn race() -> String {
    let mut contest = contest::Contest::default();
    usual::race(&mut contest);
    contest.sum_up("the usual jobs");
    others::race(&mut contest);
    contest.sum_up("the other shapes");
    ties::race(&mut contest);
    contest.sum_up("the jobs with ties");
    format!(
        "| job | ours | the recursion | ratio |\n|---|--:|--:|--:|\n{}",
        contest.rows
    )
}
