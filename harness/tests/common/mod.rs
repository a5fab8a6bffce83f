//! Runs the harness as a user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// A scratch folder to run in.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_harness"));
        command.args(words.split(' ')).current_dir(self.path());
        command
    }

    /// The standard output and error of a command that must succeed.
    #[track_caller]
    pub fn printed(&self, words: &str) -> [String; 2] {
        let output = self.command(words).output().unwrap();
        let both = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{words}: {}", both[1]);
        both
    }

    #[track_caller]
    pub fn ok(&self, words: &str) -> String {
        let [answer, _] = self.printed(words);
        answer
    }

    #[track_caller]
    pub fn notes(&self, words: &str) -> String {
        self.printed(words)[1].replace('\\', "/")
    }

    /// Runs a script, in which `$0` is the harness.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> std::process::Output {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_harness")]);
        shell.current_dir(self.path()).output().unwrap()
    }

    /// Copies the records of a stored run, such as `format-3`, into `folder`.
    pub fn copy_run(&self, stored: &str, folder: &str) {
        for entry in stored_path(stored).read_dir().unwrap().map(Result::unwrap) {
            if let Ok(bytes) = fs::read(entry.path()) {
                self.write(&format!("{folder}/{}", entry.file_name().display()), bytes);
            }
        }
    }

    /// Requires a clean failure whose message holds `cause`.
    #[track_caller]
    pub fn refuses(&self, words: &str, cause: &str) {
        let output = self.command(words).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && message.contains(cause),
            "{words}: {}, and {cause:?} is not in: {message}",
            output.status
        );
        assert!(output.stdout.is_empty(), "{words} printed an answer");
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap()
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

pub fn stored_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", name].iter().collect()
}

/// The cells under one heading.
pub fn column(text: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let index = reader
        .headers()
        .unwrap()
        .iter()
        .position(|heading| heading == name)
        .unwrap();
    reader
        .records()
        .map(|row| row.unwrap()[index].to_owned())
        .collect()
}

/// The cells of each row under some headings, which have spaces between them.
pub fn rows(text: &str, names: &str) -> Vec<Vec<String>> {
    let columns: Vec<_> = names.split(' ').map(|name| column(text, name)).collect();
    let row = |row: usize| columns.iter().map(|cells| cells[row].clone()).collect();
    (0..columns[0].len()).map(row).collect()
}

/// `text` with the cells under one heading replaced, where `value` gives one for their line. Lines count from 1.
pub fn with_cells(text: &str, name: &str, value: impl Fn(usize) -> Option<String>) -> String {
    let index = text.split([',', '\n']).position(|heading| heading == name);
    let changed = |(line, row): (usize, &str)| {
        let (mut cells, value): (Vec<&str>, _) = (row.split(',').collect(), value(line));
        value.iter().for_each(|value| cells[index.unwrap()] = value);
        cells.join(",") + "\n"
    };
    (1..).zip(text.lines()).map(changed).collect()
}

pub fn with_cell(text: &str, line: usize, name: &str, value: &str) -> String {
    with_cells(text, name, |at| (at == line).then(|| value.to_owned()))
}
