//! Imports run one way: a folder names only the folders that `docs/architecture.md` puts below it.

use std::fs;
use std::path::Path;

fn check(path: &Path, own: &str, below: &str) {
    if path.is_dir() {
        for entry in path.read_dir().unwrap() {
            check(&entry.unwrap().path(), own, below);
        }
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim().starts_with("//"));
    for named in code.flat_map(|line| line.split("crate::").skip(1)) {
        let module = named.split(|c: char| !c.is_alphanumeric()).next().unwrap();
        assert!(
            module == own || below.split_whitespace().any(|name| name == module),
            "{} names crate::{named}",
            path.display()
        );
    }
}

#[test]
fn each_folder_uses_only_those_below_it() {
    for (source, folder, below) in [
        ("../sjt-core/src", "order", ""),
        ("../sjt-core/src", "isa", ""),
        ("../sjt-core/src", "engine", ""),
        ("../sjt-core/src", "kernel", "order isa"),
        ("../sjt-core/src", "dictionary", "order isa"),
        ("../sjt-core/src", "scan", "order isa"),
        (
            "../sjt-core/src",
            "api",
            "order isa kernel dictionary scan engine",
        ),
        ("src", "case", ""),
        ("src", "record", "case console"),
        ("src", "subject", "case"),
        ("src", "evidence", "case record"),
        ("src", "hardware", "case subject"),
        ("src", "measure", "case console record evidence hardware"),
        ("src", "report", "case console record evidence"),
    ] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(source);
        check(&source.join(folder), folder, below);
    }
}
