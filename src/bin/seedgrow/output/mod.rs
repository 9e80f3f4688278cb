//! Each kind of answer, in each format.

mod decimal;
mod figures;
mod layout;
#[cfg(test)]
mod tests;
mod writer;

use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock};

use seedgrow::{Hironaka, Monomials, Seeds};

pub use figures::{counts, series, terms};
use layout::Layout;
use writer::{Scratch, Writer};

use crate::args::{Format, List};
use crate::failure::Result;
use crate::stored::Heading;

type Each<'a> = &'a (dyn Fn(&Monomials) -> ControlFlow<()> + Sync);

/// Prints an answer that is made of lists of monomials.
pub struct Printer<'a> {
    heading: &'a Heading,
    json: bool,
    threads: usize,
    layout: Layout,
    writer: Writer,
}

impl<'a> Printer<'a> {
    pub fn new(heading: &'a Heading, list: &List) -> Result<Self> {
        Ok(Self {
            heading,
            json: list.format == Format::Json,
            threads: list.resources.threads.unwrap_or(0),
            layout: Layout::new(list.format, &heading.variables),
            writer: Writer::new()?,
        })
    }

    pub fn generators(mut self, generators: &Monomials) -> Result<()> {
        self.open("", "generators")?;
        self.writer.list(&self.layout, generators, self.threads)?;
        self.close_generators(true)
    }

    /// Prints each batch as `search` hands it over. Threads format side by side, and write in turn.
    pub fn stream(mut self, search: impl FnOnce(Each) -> seedgrow::Result<()>) -> Result<()> {
        self.open("", "generators")?;
        let (writer, spare) = (Mutex::new(&mut self.writer), Mutex::new(Vec::new()));
        let failure = OnceLock::new();
        let searched = search(&|batch| {
            let scratch = spare.lock().unwrap().pop();
            let mut scratch = scratch.unwrap_or_else(Scratch::new);
            let text = scratch.append(&self.layout, batch, 0..batch.len());
            if let Err(error) = writer.lock().unwrap().rows(text) {
                let _ = failure.set(error);
                return ControlFlow::Break(());
            }
            spare.lock().unwrap().push(scratch);
            ControlFlow::Continue(())
        });
        failure.into_inner().map_or(Ok(()), Err)?;
        searched?;
        self.close_generators(false)
    }

    pub fn seeds(mut self, seeds: &Seeds) -> Result<()> {
        self.open(&format!(",\"modulus\":{}", seeds.modulus()), "seeds")?;
        let mut text = Scratch::new().text;
        for seed in seeds.iter() {
            let largest = seed.iter().fold(0, |bits, &entry| bits | entry as u64);
            self.layout.append(seed, 1, largest, &mut text);
            self.writer.rows_if_full(&mut text)?;
        }
        self.writer.rows(&mut text)?;
        self.close("")
    }

    pub fn hironaka(mut self, invariants: &Hironaka) -> Result<()> {
        self.open("", "primary")?;
        if !self.json {
            self.writer.text("# primary\n")?;
        }
        self.writer
            .list(&self.layout, &invariants.primary, self.threads)?;
        if self.json {
            self.writer.text("\n]")?;
            self.writer.open_list("secondary")?;
        } else {
            self.writer.text("# secondary\n")?;
        }
        self.writer
            .list(&self.layout, &invariants.secondary, self.threads)?;
        self.close("")
    }

    /// In JSON, the heading, further `keys`, and the start of the first list.
    fn open(&mut self, keys: &str, list: &str) -> Result<()> {
        if self.json {
            self.writer.text(&(self.heading.open() + keys))?;
            self.writer.open_list(list)?;
        }
        Ok(())
    }

    fn close_generators(self, sorted: bool) -> Result<()> {
        let tally = self.writer.tally;
        let (count, checksum) = (tally.records, self.heading.checksum(tally));
        self.close(&format!(
            ",\"sorted\":{sorted},\"count\":{count},\"checksum\":\"{checksum}\""
        ))
    }

    fn close(mut self, keys: &str) -> Result<()> {
        if self.json {
            self.writer.text(&format!("\n]{keys}}}\n"))?;
        }
        self.writer.close()
    }
}
