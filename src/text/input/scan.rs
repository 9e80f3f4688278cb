//! Steps through a text. Each step passes over white space first.

use super::fault::{Parsed, bad, beyond};

pub const BRACKETS: [(char, char); 3] = [('[', ']'), ('{', '}'), ('(', ')')];

/// The partner of the bracket that `text` starts with, after white space.
pub fn closing_bracket(text: &str) -> Option<char> {
    let first = text.trim_start().chars().next()?;
    let pair = BRACKETS.iter().find(|pair| pair.0 == first);
    pair.map(|pair| pair.1)
}

/// Whether `word` is one of the words in `list`.
pub fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|name| name == word)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

/// For the text that is yet to be read.
pub trait Scan<'a> {
    /// Takes the longest run of characters that are `wanted`, which may be empty.
    fn run(&mut self, wanted: impl Fn(char) -> bool) -> &'a str;

    /// Takes `mark`, if it comes next.
    fn eat(&mut self, mark: &str) -> bool;

    /// Takes a bracket that holds no other of its kind, and gives its inside.
    fn enclosed(&mut self) -> Parsed<'a, &'a str>;

    /// The rest of the text, as a place.
    fn here(&mut self) -> &'a str;

    /// Takes the first of the `marks` that comes next.
    fn eat_any(&mut self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.eat(mark))
    }

    fn expect(&mut self, mark: &str) -> Parsed<'a, ()> {
        match self.eat(mark) {
            true => Ok(()),
            false => bad(self.here(), format!("a {mark} is expected here")),
        }
    }

    /// Takes all up to the next white space.
    fn token(&mut self) -> &'a str {
        self.run(|c| !c.is_whitespace())
    }

    /// Takes a name, such as `np.array` or `amb_space`.
    fn word(&mut self) -> &'a str {
        self.run(|c| c.is_alphanumeric() || c == '_' || c == '.')
    }

    /// Takes the number of rows, columns or the like, which is at most `limit`.
    fn size(&mut self, limit: usize, what: &str) -> Parsed<'a, usize> {
        let word = self.word();
        // R marks an integer with L.
        let digits = word.strip_suffix('L').unwrap_or(word);
        if digits.is_empty() || !digits.bytes().all(|b| b.is_ascii_digit()) {
            return bad(word, format!("the number of {what} is expected here"));
        }
        let size = digits.parse().ok().filter(|&size| size <= limit);
        size.map_or_else(|| beyond(word, limit, what), Ok)
    }

    /// Takes one of `count` positions that are numbered from `first`, and numbers it from 0.
    fn position(&mut self, first: usize, count: usize) -> Parsed<'a, usize> {
        let digits = self.run(|c| c.is_ascii_digit());
        let written = digits.parse::<usize>().ok();
        if let Some(position) = written.filter(|p| (first..first + count).contains(p)) {
            return Ok(position - first);
        }
        let cause = format!("one of {count} positions that start at {first} is expected here");
        bad(digits, cause)
    }

    fn expect_end(&mut self) -> Parsed<'a, ()> {
        match self.here() {
            "" => Ok(()),
            rest => bad(rest, "there is more text after the matrix"),
        }
    }
}

impl<'a> Scan<'a> for &'a str {
    fn run(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.here();
        let run;
        (run, *self) = rest.split_at(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
        run
    }

    fn eat(&mut self, mark: &str) -> bool {
        let after = self.trim_start().strip_prefix(mark);
        after.map(|after| *self = after).is_some()
    }

    fn enclosed(&mut self) -> Parsed<'a, &'a str> {
        let start = self.here();
        let Some(close) = closing_bracket(start) else {
            return bad(start, "a bracket is expected here");
        };
        let Some((inside, rest)) = start[1..].split_once(close) else {
            return bad(start, "this bracket is never closed");
        };
        *self = rest;
        Ok(inside)
    }

    fn here(&mut self) -> &'a str {
        *self = self.trim_start();
        self
    }
}
