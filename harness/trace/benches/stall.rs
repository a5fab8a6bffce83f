//! Times a loop in which the trace finds blocked loads, against its twin in which it finds none.

#[cfg(target_arch = "x86_64")]
fn main() {
    use sjt_probe::race::{Races, contender};
    use sjt_trace::loops::{bytes_then_a_word, words_then_a_word};

    const TURNS: u64 = 20_000;
    let loops = [
        ("words", words_then_a_word as fn(u64)),
        ("bytes", bytes_then_a_word),
    ];
    for (name, run) in loops {
        let [short, long] = [1000, 2000].map(|iterations| sjt_trace::count(&|| run(iterations)));
        if let Some((long, short)) = long.zip(short) {
            let blocked: u64 = long.beyond(short).blocked_loads;
            println!("Storing {name}: {blocked} blocked loads in 1000 turns.");
        }
    }
    let mut contenders = loops.map(|(name, run)| contender(name, TURNS, move || run(TURNS)));
    Races::open().race("turns, storing words", &mut contenders);
}

#[cfg(not(target_arch = "x86_64"))]
fn main() {
    eprintln!("stall is left out: it needs x86-64");
}
