//! Signals, pipes, disks, terminals and memory.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Child;
use std::ptr::null_mut;

use crate::*;

const ENDLESS: &str = "--all-weights --orders 199 --threads 2";
const LONG_LIST: &str = "generators --orders 1000 --weights '1 1 1'";

pub fn under_ulimit(limit: &str, line: &str) -> Command {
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

/// A command that inherits this disposition, whatever that of the tests is.
fn with_sigint(disposition: libc::sighandler_t, line: &str) -> Command {
    let mut command = command(line);
    // SAFETY: `signal` is async-signal-safe.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, disposition);
            Ok(())
        })
    };
    command
}

fn interrupt(child: &Child) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as _, libc::SIGINT) }, 0);
}

/// Starts a command, and returns once it is writing.
fn writing(line: &str) -> Child {
    let mut child = with_sigint(libc::SIG_DFL, line).spawn().unwrap();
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
    (
        with_sigint(libc::SIG_DFL, line)
            .stderr(terminal)
            .spawn()
            .unwrap(),
        screen,
    )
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
        "relations",
        "relations --stream",
        "seeds",
        "count",
        "series",
        "describe",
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
fn ctrl_c_ends_by_the_signal_while_reading_streaming_or_blocked_on_output() {
    let mut reading = with_sigint(libc::SIG_DFL, "count --orders 2 -")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so the program has begun to read.
    let mut input = reading.stdin.take().unwrap();
    input.write_all(&vec![b' '; 4 << 20]).unwrap();
    let streaming = writing(&format!("generators --stream {ENDLESS}"));
    for mut child in [reading, streaming, writing(LONG_LIST)] {
        interrupt(&child);
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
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
    let status = child.wait_with_output().unwrap().status;
    assert_eq!(status.signal(), Some(libc::SIGINT));
}

#[test]
fn a_short_run_leaves_the_terminal_alone() {
    let (child, mut screen) = on_terminal(&format!("count {EXAMPLE}"));
    assert_eq!(success(child.wait_with_output().unwrap()), "5\n");
    assert_eq!(screen.read(&mut [0]).unwrap_or(0), 0);
}

#[test]
fn an_ignored_ctrl_c_stays_ignored() {
    let mut line = with_sigint(libc::SIG_IGN, "count --orders 2 -");
    let mut child = line.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&vec![b' '; 1 << 20]).unwrap();
    interrupt(&child);
    input.write_all(b"1 1").unwrap();
    drop(input);
    assert_eq!(success(child.wait_with_output().unwrap()), "3\n");
}

#[test]
fn the_default_budget_is_half_of_what_slurm_grants() {
    for (variables, budget) in [
        ("MEM_PER_NODE=40", "20 MiB"),
        ("MEM_PER_CPU=24", "12 MiB"),
        ("MEM_PER_CPU=12 CPUS_ON_NODE=3 CPUS_PER_TASK=1", "18 MiB"),
        ("MEM_PER_CPU=14 CPUS_PER_TASK=2 MEM_PER_NODE=0", "14 MiB"),
        ("MEM_PER_NODE=90 NTASKS=8 TASKS_PER_NODE=3(x2),2", "15 MiB"),
        ("MEM_PER_CPU=12 CPUS_ON_NODE=6 NTASKS=2", "18 MiB"),
        ("MEM_PER_NODE=40 TASKS_PER_NODE=16", "20 MiB"),
    ] {
        let mut line = command("generators --orders 10000 --weights '1 1 1'");
        line.env_clear();
        for (name, value) in variables.split(' ').filter_map(|pair| pair.split_once('=')) {
            line.env(format!("SLURM_{name}"), value);
        }
        failure(line.output().unwrap(), 3, &format!("budget of {budget}"));
    }
}

#[test]
fn the_manual_and_the_completions_have_every_flag_of_the_help() {
    let page = run("man").replace("\\-", "-");
    let scripts = ["bash", "zsh", "fish"].map(|shell| run(&format!("completions {shell}")));
    for subcommand in ["generators", "count", "series", "merge"] {
        assert!(page.contains(&format!(".SH {}", subcommand.to_uppercase())));
        let help = run(&format!("{subcommand} --help"));
        let flags = help
            .lines()
            .filter_map(|line| line.trim().strip_prefix("--"));
        let flags = Vec::from_iter(flags.filter_map(|line| line.split(' ').next()));
        assert!(flags.contains(&"threads"));
        for flag in flags {
            assert!(
                scripts
                    .iter()
                    .chain([&page])
                    .all(|text| text.contains(flag)),
                "{flag}"
            );
        }
    }
}
