//! Records how the harness was built, for the machine record.

use std::env;
use std::path::Path;
use std::process::Command;

const SOURCES: [&str; 10] = [
    "src",
    "probe/src",
    "subjects/src",
    "trace/src",
    "build.rs",
    "Cargo.toml",
    "../sjt-core/src",
    "../sjt-macros/src",
    "../Cargo.toml",
    "../Cargo.lock",
];

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn git(arguments: &[&str]) -> Option<String> {
    // Taking no lock leaves the index alone, for whatever else git is doing.
    output("git", &[&["--no-optional-locks"], arguments].concat())
}

fn commit() -> Option<String> {
    // An unpacked archive may sit inside somebody else's repository.
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    let changes: String = git(&[&["status", "--porcelain", "--"], &SOURCES[..]].concat())?;
    Some(git(&["rev-parse", "HEAD"])? + if changes.is_empty() { "" } else { "-modified" })
}

fn main() {
    let head_log: Option<String> = git(&["rev-parse", "--git-path", "logs/HEAD"]);
    for path in SOURCES.into_iter().chain(head_log.as_deref()) {
        if Path::new(path).exists() {
            println!("cargo::rerun-if-changed={path}");
        }
    }
    let variable = |name: &str| -> String { env::var(name).unwrap_or_default() };
    let flags: String = variable("CARGO_ENCODED_RUSTFLAGS").replace('\u{1f}', " ");
    // Only code generation flags are kept: the others hold paths of the machine.
    let tuning: Vec<&str> = flags
        .split(' ')
        .filter(|flag| flag.contains("target-") || flag.contains("-align-"))
        .collect();
    let unknown = || -> String { "unknown".to_owned() };
    println!("cargo::rustc-env=BUILD_FLAGS={}", tuning.join(" "));
    println!("cargo::rustc-env=BUILD_TARGET={}", variable("TARGET"));
    println!(
        "cargo::rustc-env=BUILD_COMPILER={}",
        output(&variable("RUSTC"), &["-V"]).unwrap_or_else(unknown)
    );
    println!(
        "cargo::rustc-env=BUILD_COMMIT={}",
        commit().unwrap_or_else(unknown)
    );
}
