//! Errors, and their places in the text.

use crate::{Error, Result};

/// An error, and the slice of the text that caused it.
pub struct Fault<'a>(pub &'a str, pub Error);
pub type Parsed<'a, T> = std::result::Result<T, Fault<'a>>;

pub fn bad<T>(place: &str, cause: impl Into<String>) -> Parsed<'_, T> {
    Err(Fault(place, Error::invalid(cause)))
}

pub fn beyond<'a, T>(place: &'a str, limit: usize, what: &str) -> Parsed<'a, T> {
    let cause = format!("the limit is {limit} {what}");
    Err(Fault(place, Error::limit(cause)))
}

/// The start of a user's word, safe to put in a message.
pub fn shown(word: &str) -> String {
    format!("{:?}", String::from_iter(word.chars().take(40)))
}

/// Where `part`, a slice of `text`, starts.
pub fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

pub fn place(text: &str, part: &str) -> String {
    let before = &text[..offset(text, part)];
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    format!("line {line}, column {column}")
}

/// Starts an error with the text's `name` and the place in it.
pub fn located<T>(name: &str, text: &str, parsed: Parsed<T>) -> Result<T> {
    parsed.map_err(|Fault(part, error)| error.at(place(text, part)).at(name))
}

pub fn no_memory() -> Error {
    Error::memory("there is not enough memory to read the input")
}

/// Makes room in a list that grows with the text, where `push` alone would abort.
pub fn reserve<'a, T>(place: &'a str, list: &mut Vec<T>, more: usize) -> Parsed<'a, ()> {
    (list.try_reserve(more)).map_err(|_| Fault(place, no_memory()))
}
