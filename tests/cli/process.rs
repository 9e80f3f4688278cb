//! Signals, pipes, disks, terminals and memory.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::process::Child;
use std::ptr::null_mut;

use crate::*;

const ENDLESS: &str = "--all-weights --orders 199 --threads 2";
const LONG_LIST: &str = "generators --orders 1000 --weights '1 1 1'";

fn under_ulimit(limit: &str, line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        &format!("ulimit {limit} && exec \"$@\""),
        "sh",
        PROGRAM,
    ]);
    shell.args(command(line).get_args());
    shell
}

fn interrupt(child: &Child) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as _, libc::SIGINT) }, 0);
}

/// Starts a command, and returns once it is writing.
fn writing(line: &str) -> Child {
    let mut child = command(line).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

/// Starts a command with standard error on a terminal, and gives the terminal's screen.
fn on_terminal(line: &str) -> (Child, File) {
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, each of which one `File` then owns.
    let (screen, terminal) = unsafe {
        assert_eq!(
            libc::openpty(
                &mut screen,
                &mut terminal,
                null_mut(),
                null_mut(),
                null_mut()
            ),
            0
        );
        for descriptor in [screen, terminal] {
            libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        }
        (File::from_raw_fd(screen), File::from_raw_fd(terminal))
    };
    (command(line).stderr(terminal).spawn().unwrap(), screen)
}

#[test]
#[cfg(target_os = "linux")]
fn a_hopeless_list_exits_3_under_an_address_space_limit() {
    for (limit, budget) in [
        ("-v 2000000", ""),
        ("-v 2000000", "--max-memory 200M"),
        ("-v 200000", "--max-memory 100G"),
    ] {
        let line = format!("generators --all-weights --orders 97 {budget}");
        failure(under_ulimit(limit, &line).output().unwrap(), 3, "memory");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let lines = [
        "generators",
        "generators --stream",
        "seeds",
        "count",
        "series",
        "hironaka",
    ];
    let lines = lines.map(|verb| format!("{verb} {EXAMPLE}"));
    for line in lines
        .into_iter()
        .chain([format!("{LONG_LIST} --threads 3")])
    {
        let full = File::options().write(true).open("/dev/full").unwrap();
        failure(
            command(&line).stdout(full).output().unwrap(),
            3,
            "No space left",
        );
    }
}

#[test]
fn a_limit_on_file_size_is_an_error() {
    let mut line = under_ulimit("-f 8", LONG_LIST);
    failure(
        line.stdout(tempfile::tempfile().unwrap()).output().unwrap(),
        3,
        "incomplete",
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for line in [
        format!("generators --stream {ENDLESS}"),
        format!("{LONG_LIST} --threads 3"),
    ] {
        let mut child = writing(&line);
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(141), vec![]));
    }
}

#[test]
fn ctrl_c_exits_130_while_reading_streaming_or_blocked_on_output() {
    let mut reading = command("count --orders 2 -")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so the program has begun to read.
    let mut input = reading.stdin.take().unwrap();
    input.write_all(&vec![b' '; 4 << 20]).unwrap();
    let streaming = writing(&format!("generators --stream {ENDLESS}"));
    for mut child in [reading, streaming, writing(LONG_LIST)] {
        interrupt(&child);
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}

#[test]
fn a_terminal_shows_progress_until_ctrl_c() {
    let (child, mut screen) = on_terminal(&format!("count {ENDLESS}"));
    let mut await_text = |text: &[u8]| {
        let mut shown = Vec::new();
        while !shown.ends_with(text) {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            shown.push(byte[0]);
            if shown.len() > 10_000 {
                interrupt(&child);
                panic!("{}", String::from_utf8_lossy(&shown));
            }
        }
    };
    await_text(b"generators found");
    interrupt(&child);
    await_text(b"\r\x1b[Kseedgrow: interrupted");
    failure(child.wait_with_output().unwrap(), 130, "");
}

#[test]
fn a_short_run_leaves_the_terminal_alone() {
    let (child, mut screen) = on_terminal(&format!("count {EXAMPLE}"));
    assert_eq!(success(child.wait_with_output().unwrap()), "5\n");
    assert_eq!(screen.read(&mut [0]).unwrap_or(0), 0);
}
