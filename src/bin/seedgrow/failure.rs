//! Why the program stops early, and the exit status that says so.

use std::fmt::Display;
use std::io;

use seedgrow::ErrorKind;

pub const BAD_INPUT: u8 = 2;
pub const LIMIT: u8 = 3;
pub const INTERRUPTED: u8 = 130;
/// What a shell reports for any other program whose reader has gone.
pub const CLOSED_PIPE: u8 = 141;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    pub status: u8,
    pub message: String,
}

impl Failure {
    fn new(status: u8, message: impl Display) -> Self {
        let message = message.to_string();
        Self { status, message }
    }

    pub fn input(message: impl Display) -> Self {
        Self::new(BAD_INPUT, message)
    }

    pub fn limit(message: impl Display) -> Self {
        Self::new(LIMIT, message)
    }

    pub fn write(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::new(CLOSED_PIPE, error),
            _ => Self::limit(format!("the output is incomplete: cannot write: {error}")),
        }
    }

    /// Says where the cause lies: in which file or option, or on which line.
    pub fn at(self, place: impl Display) -> Self {
        Self::new(self.status, format!("{place}: {}", self.message))
    }
}

impl From<seedgrow::Error> for Failure {
    fn from(error: seedgrow::Error) -> Self {
        match error.kind() {
            ErrorKind::Invalid => Self::input(error),
            ErrorKind::Cancelled => Self::new(INTERRUPTED, error),
            _ => Self::limit(error),
        }
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::limit("there is not enough memory to read the input")
    }
}
