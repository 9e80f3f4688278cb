//! The printer, and the answers that are lists of exponents.

use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;

use super::layout::{Format, RowFormat, Text};
use super::writer::{Printable, Stream, TextWriter};
use crate::text::input::Input;
use crate::text::stored::{Digest, Heading, Kind, StoredShard};
use crate::{Error, Hironaka, Monomials, Options, Points, Result, Seeds};

/// Writes one answer, in large writes that need no buffer.
///
/// A write that fails is [`ErrorKind::Limit`](crate::ErrorKind::Limit), or
/// [`Cancelled`](crate::ErrorKind::Cancelled) if the reader has closed the pipe.
#[must_use]
pub struct Printer<'a> {
    pub(super) heading: Heading<'a>,
    pub(super) format: Format,
    pub(super) options: &'a Options,
    pub(super) writer: TextWriter<'a>,
}

impl<'a> Printer<'a> {
    /// A printer of the answer to `input` under `options`.
    pub fn new(
        out: &'a mut (dyn Write + Send),
        format: Format,
        input: &'a Input,
        options: &'a Options,
    ) -> Self {
        Self::headed(out, format, Heading::new(input, options), options)
    }

    pub(crate) fn headed(
        out: &'a mut (dyn Write + Send),
        format: Format,
        heading: Heading<'a>,
        options: &'a Options,
    ) -> Self {
        let writer = TextWriter {
            out,
            pending: Vec::new(),
            opening: false,
            digest: Digest::default(),
        };
        Self {
            heading,
            format,
            options,
            writer,
        }
    }

    /// With `true`, JSON records the options' shard even if it is the only one.
    pub fn sharded(mut self, sharded: bool) -> Self {
        self.heading.shard =
            (self.heading.shard).or(sharded.then(|| StoredShard::of(self.options)));
        self
    }

    /// Writes generators that are in canonical order.
    pub fn generators(mut self, generators: &Monomials) -> Result<()> {
        let layout = self.open_generators(generators.variables())?;
        self.writer.list(&(&layout, generators), self.options)?;
        self.close_generators(true, &[])
    }

    /// Writes the generators of the input's [system](Input::system), and then its lineality.
    pub fn points(mut self, points: &Points) -> Result<()> {
        let layout = self.open_generators(points.variables())?;
        self.writer.list(&(&layout, points), self.options)?;
        self.close_generators(true, points.lineality())
    }

    /// Writes each batch as `search` hands it over, as [`stream`](crate::stream) does.
    pub fn stream(
        self,
        search: impl FnOnce(&(dyn Fn(&Monomials) -> ControlFlow<()> + Sync)) -> Result<()>,
    ) -> Result<()> {
        self.batches(search)
    }

    /// The same for [`System::stream`](crate::System::stream).
    pub fn points_stream(
        self,
        search: impl FnOnce(&(dyn Fn(&Points) -> ControlFlow<()> + Sync)) -> Result<()>,
    ) -> Result<()> {
        self.batches(search)
    }

    fn batches<List>(
        mut self,
        search: impl FnOnce(&(dyn Fn(&List) -> ControlFlow<()> + Sync)) -> Result<()>,
    ) -> Result<()>
    where
        for<'l> (&'l RowFormat, &'l List): Printable,
    {
        let lines = self
            .heading
            .system()?
            .map_or(Ok(Vec::new()), |system| system.lineality(self.options))?;
        let layout = self.open_generators(self.heading.variables.len())?;
        let stream = Stream::new(&mut self.writer);
        let searched = search(&|batch| stream.batch(&(&layout, batch)));
        stream.finish(searched)?;
        self.close_generators(false, &lines)
    }

    /// Writes seeds, whose exponents may be negative.
    pub fn seeds(mut self, seeds: &Seeds) -> Result<()> {
        let layout = self.layout(seeds.variables())?;
        let keys = format!(",\"modulus\":{},\n\"seeds\":[", seeds.modulus());
        self.open(Kind::Seeds, &keys);
        let (mut text, mut seed) = (Text::default(), vec![0; seeds.variables()]);
        for i in 0..seeds.len() {
            seeds.entries(i).for_each(|(j, entry)| seed[j] = entry);
            layout.append_signed(&seed, 1, &mut text);
            self.writer.rows(&mut text)?;
            seeds.entries(i).for_each(|(j, _)| seed[j] = 0);
        }
        self.close("\n]")
    }

    /// Writes the primary invariants, and then the secondary.
    pub fn hironaka(mut self, invariants: &Hironaka) -> Result<()> {
        let layout = self.layout(invariants.primary.variables())?;
        self.open(Kind::Hironaka, "");
        let json = self.format == Format::Json;
        for (key, title, list) in [
            (",\n\"primary\":[", "# primary\n", &invariants.primary),
            (
                "\n],\n\"secondary\":[",
                "# secondary\n",
                &invariants.secondary,
            ),
        ] {
            self.writer.put(if json { key } else { title })?;
            self.writer.opening = json;
            self.writer.list(&(&layout, list), self.options)?;
        }
        self.close("\n]")
    }

    pub(super) fn layout(&self, variables: usize) -> Result<RowFormat> {
        match variables == self.heading.variables.len() {
            true => Ok(RowFormat::new(self.format, &self.heading.variables)),
            false => Err(Error::invalid("the answer is not in the input's variables")),
        }
    }

    /// In JSON, the heading and further `keys`, which may start a list.
    pub(super) fn open(&mut self, kind: Kind, keys: &str) {
        if self.format == Format::Json {
            self.heading.kind = kind;
            self.writer.pending = (self.heading.open() + keys).into();
            self.writer.opening = true;
        }
    }

    fn open_generators(&mut self, variables: usize) -> Result<RowFormat> {
        self.open(Kind::Generators, ",\n\"generators\":[");
        self.layout(variables)
    }

    fn close_generators(mut self, sorted: bool, lines: &[Vec<i64>]) -> Result<()> {
        let (digest, json) = (self.writer.digest, self.format == Format::Json);
        if !lines.is_empty() {
            let (layout, mut text) = (self.layout(lines[0].len())?, Text::default());
            self.writer.put(if json {
                "\n],\n\"lineality\":["
            } else {
                "# lineality\n"
            })?;
            self.writer.opening = json;
            for line in lines {
                layout.append_signed(line, 1, &mut text);
                self.writer.rows(&mut text)?;
            }
        }
        let end = self.heading.close(digest.records, digest);
        self.close(&format!("\n],\"sorted\":{sorted}{end}"))
    }

    /// In JSON, the last `keys` and the end of the object.
    pub(super) fn close(mut self, keys: &str) -> Result<()> {
        if self.format == Format::Json {
            self.writer.put(format!("{keys}}}\n"))?;
        }
        self.writer.flush(&[])
    }

    /// Ends the answer with a line for each item or, in JSON, with the items and the last `keys`.
    pub(super) fn items(
        mut self,
        items: impl IntoIterator<Item: Display>,
        keys: &str,
    ) -> Result<()> {
        for (i, item) in items.into_iter().enumerate() {
            self.writer.put(match self.format {
                Format::Text => format!("{item}\n"),
                Format::Json => format!("{}{item}", if i > 0 { "," } else { "" }),
                Format::Matrix => return Err(Error::invalid("only lists have a --format matrix")),
            })?;
        }
        self.close(keys)
    }
}
