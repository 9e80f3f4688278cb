//! The program, run as its users run it.
#![cfg(feature = "cli")]

mod answers;
mod files;
mod limits;
mod process;
mod shards;
mod systems;

use std::io::Write;
use std::process::{Command, Output, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_seedgrow");
/// The paper's first example.
const EXAMPLE: &str = "--orders 3,3 --weights '1 0 1; 0 1 1'";

const ONLY_ONE: &str = "seedgrow: the only invariant is 1";

/// Splits a command line at spaces outside single quotes.
fn command(line: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    for (i, part) in line.split('\'').enumerate() {
        match i % 2 {
            0 => command.args(part.split_whitespace()),
            _ => command.arg(part),
        };
    }
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn fed(line: &str, input: &str) -> Output {
    let mut child = command(line).stdin(Stdio::piped()).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    child.wait_with_output().unwrap()
}

#[track_caller]
fn success(output: Output) -> String {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        said.lines().all(|line| line.starts_with(ONLY_ONE)),
        "{said}"
    );
    assert_eq!(output.status.code(), Some(0));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn run(line: &str) -> String {
    success(command(line).output().unwrap())
}

#[track_caller]
fn json(line: &str) -> serde_json::Value {
    serde_json::from_str(&run(&format!("{line} --format json"))).unwrap()
}

#[track_caller]
fn failure(output: Output, status: i32, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains(cause), "{cause:?} is not in {message:?}");
    assert_eq!(output.stdout, b"");
}

#[track_caller]
fn refused(line: &str, status: i32, cause: &str) {
    failure(command(line).output().unwrap(), status, cause);
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}
