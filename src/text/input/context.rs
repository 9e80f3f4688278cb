//! What a format's reader knows beside the text.

use std::path::Path;

/// The caller's settings, and the warnings so far.
pub struct Context<'a> {
    /// The file that the text is from.
    pub path: Option<&'a Path>,
    /// Whether the text is that of `--weights`, where a semicolon always ends a row.
    pub typed: bool,
    pub orders: Option<&'a [u64]>,
    pub transpose: bool,
    pub has_character: bool,
    pub warnings: Vec<(&'a str, String)>,
}

impl<'a> Context<'a> {
    /// Warns, once for each cause.
    pub fn warn(&mut self, place: &'a str, what: impl Into<String>) {
        let what = what.into();
        if self.warnings.iter().all(|warning| warning.1 != what) {
            self.warnings.push((place, what));
        }
    }

    /// How many rows the text has, if the orders tell. A single order stands for any number.
    pub fn rows(&self) -> Option<usize> {
        let rows = self.orders.map(<[u64]>::len);
        rows.filter(|&rows| rows > 1 && !self.transpose)
    }
}
