//! Runs one of the author's programs, and reads the ticks that it prints.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// A benchmark prints a few lines. One that was built to print its permutations would fill the memory.
const MOST_BYTES: usize = 64 << 10;

const BETWEEN_POLLS: Duration = Duration::from_millis(100);

/// The process number of the program that is running.
static RUNNING: Mutex<Option<u32>> = Mutex::new(None);

fn running() -> MutexGuard<'static, Option<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the running program, which a terminal's Ctrl-C does not reach. While the guard lives, no
/// other starts, and this one is not taken to have failed.
pub fn interrupt() -> impl Drop {
    let running = running();
    running.inspect(|&id| kill_with_children(id));
    running
}

#[cfg(unix)]
fn kill_with_children(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    // It fails only if all have ended.
    let _ = Pid::from_raw(id as i32).map(|group| kill_process_group(group, Signal::KILL));
}

#[cfg(not(unix))]
fn kill_with_children(id: u32) {
    let arguments: [&str; 4] = ["/f", "/t", "/pid", &id.to_string()];
    let _ = Command::new("taskkill").args(arguments).output();
}

/// The figure or the problem, and what the program printed.
pub fn ticks_of(
    path: &Path,
    arguments: &[String],
    limit: Duration,
) -> (Result<u64, String>, Vec<u8>) {
    let mut printed: Vec<u8> = Vec::new();
    let ticks: Result<u64, String> = match run(path, arguments, limit, &mut printed) {
        Err(error) => Err(format!("could not be run: {error}")),
        Ok(_) if printed.len() > MOST_BYTES => Err("printed more than 64 KiB".to_owned()),
        Ok(None) => Err(format!(
            "hung, and was stopped after {:.0} s",
            limit.as_secs_f64()
        )),
        Ok(Some(status)) if !status.success() => Err(format!("failed ({status})")),
        Ok(Some(_)) => read_ticks(&String::from_utf8_lossy(&printed)).map_err(str::to_owned),
    };
    (ticks, printed)
}

/// `None` means that the program was stopped.
fn run(
    path: &Path,
    arguments: &[String],
    limit: Duration,
    printed: &mut Vec<u8>,
) -> io::Result<Option<ExitStatus>> {
    let (reader, writer) = io::pipe()?;
    let mut command = Command::new(path);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
        .args(arguments)
        // Where OpenMP grants fewer threads, the threaded program skips their share and still succeeds.
        .env("OMP_DYNAMIC", "false")
        .env_remove("OMP_THREAD_LIMIT")
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer);
    let mut child: Child = {
        let mut running = running();
        // The command holds our end of the pipe, so it goes too.
        { command }
            .spawn()
            .inspect(|child| *running = Some(child.id()))?
    };
    let ended: io::Result<Option<ExitStatus>> = watch(&mut child, reader, limit, printed);
    // Children of a program that has ended would disturb the next timing too.
    kill_with_children(child.id());
    *running() = None;
    child.wait().and(ended)
}

fn watch(
    child: &mut Child,
    mut reader: io::PipeReader,
    limit: Duration,
    printed: &mut Vec<u8>,
) -> io::Result<Option<ExitStatus>> {
    // This thread is never joined, since a child of the program may hold the pipe open.
    let (sender, pieces) = mpsc::sync_channel::<Vec<u8>>(1);
    std::thread::spawn(move || {
        let mut piece: [u8; 4096] = [0; _];
        while let Ok(len @ 1..) = reader.read(&mut piece)
            && sender.send(piece[..len].to_vec()).is_ok()
        {}
    });
    let started: Instant = Instant::now();
    while started.elapsed() < limit && printed.len() <= MOST_BYTES {
        let ended: Option<ExitStatus> = child.try_wait()?;
        match pieces.recv_timeout(BETWEEN_POLLS) {
            Ok(piece) => printed.extend(piece),
            Err(_) if ended.is_some() => return Ok(ended),
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => std::thread::sleep(BETWEEN_POLLS),
        }
    }
    child.kill().map(|()| None)
}

fn read_ticks(printed: &str) -> Result<u64, &'static str> {
    let mut figures = printed
        .lines()
        .filter_map(|line| line.trim().strip_suffix(" CPU cycles"));
    match (
        figures.next().map(|text| text.trim().parse()),
        figures.next(),
    ) {
        (Some(Ok(ticks @ 1..)), None) => Ok(ticks),
        (_, Some(_)) => Err("printed more than one line 'N CPU cycles'"),
        _ => Err("printed no line 'N CPU cycles' with a whole N above 0"),
    }
}

#[test]
fn the_figure_is_one_line_among_others() {
    assert_eq!(
        read_ticks("warm\r\n3252793892 CPU cycles\r\nsum 0\r\n"),
        Ok(3_252_793_892)
    );
    for nonsense in [
        "",
        "0 CPU cycles",
        "-4 CPU cycles",
        "1e9 CPU cycles",
        "1 CPU cycles\n2 CPU cycles",
    ] {
        assert!(read_ticks(nonsense).is_err(), "{nonsense}");
    }
}

#[cfg(unix)]
#[test]
fn a_program_that_hangs_or_never_stops_printing_is_stopped() {
    for (script, milliseconds, problem) in [
        ("echo 5 CPU cycles; exec sleep 60", 200, "hung"),
        ("exec sleep 60 >&- 2>&-", 200, "hung"),
        ("exec yes", 60_000, "printed more"),
    ] {
        let arguments = ["-c", script].map(String::from);
        let (ticks, _) = ticks_of(
            Path::new("sh"),
            &arguments,
            Duration::from_millis(milliseconds),
        );
        assert!(ticks.unwrap_err().starts_with(problem), "{script}");
    }
}

#[cfg(unix)]
#[test]
fn no_child_of_a_program_runs_on() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    Command::new("mkfifo").arg(&pipe).status().unwrap();
    for (ending, limit) in [("echo 5 CPU cycles", 9000), ("wait", 500)] {
        let script = format!("exec 3>\"$0\"; (sleep 20; echo survived >&3) & {ending}");
        let arguments = ["-c", &script, pipe.to_str().unwrap()].map(String::from);
        // Reading ends once no process holds the pipe.
        let pipe = pipe.clone();
        let reader = std::thread::spawn(|| std::fs::read_to_string(pipe).unwrap());
        let (ticks, _) = ticks_of(Path::new("sh"), &arguments, Duration::from_millis(limit));
        assert_eq!(ticks.is_ok(), ending != "wait");
        assert_eq!(reader.join().unwrap(), "");
    }
}
