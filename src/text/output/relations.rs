//! Relations to text: `y4*y5 - y1*y2*y3`, a row of integers, or two lists of factors.
//!
//! A relation has a few factors among very many generators, so only the matrix looks at the others,
//! and it copies their zeros in runs.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use super::decimal::{Any, Digits, SHORT, Short, store};
use super::layout::{Format, RowFormat, Text};
use super::printer::Printer;
use super::writer::{Printable, Scratch, Stream, TextWriter};
use crate::text::stored::Kind;
use crate::{Factors, Options, Relation, Relations, Result, System};

/// Room for a factor and all that its stores overshoot.
const FACTOR_BYTES: usize = 64;

impl Printer<'_> {
    /// Writes relations that are in canonical order. JSON also has the generators.
    pub fn relations(mut self, relations: &Relations) -> Result<()> {
        let system = self.heading.system()?;
        let layout = self.layout(
            system
                .as_ref()
                .map_or(relations.generators().variables(), System::variables),
        )?;
        self.open(Kind::Relations, ",\n\"generators\":[");
        start(
            &mut self.writer,
            &layout,
            (relations, system.as_ref()),
            self.options,
        )?;
        let list = (self.format, letters(&self.heading.variables), relations);
        self.writer.list(&list, self.options)?;
        self.close_relations(match relations.is_groebner_basis() {
            true => r#""groebner":true,"sorted":true"#,
            false => r#""sorted":true"#,
        })
    }

    /// Writes each batch as `search` hands it over, as [`relations_stream`](crate::relations_stream)
    /// does.
    pub fn relations_stream(
        mut self,
        search: impl FnOnce(&(dyn Fn(&Relations) -> ControlFlow<()> + Sync)) -> Result<()>,
    ) -> Result<()> {
        let layout = self.layout(self.heading.variables.len())?;
        let system = self.heading.system()?;
        self.open(Kind::Relations, ",\n\"generators\":[");
        let (stream, started) = (Stream::new(&mut self.writer), std::sync::OnceLock::new());
        // The search is still running, on the threads and with the monitor of the options.
        let (alone, letters) = (Options::new().threads(1), letters(&self.heading.variables));
        let searched = search(&|batch| {
            (*started.get_or_init(|| {
                stream.with(|writer| start(writer, &layout, (batch, system.as_ref()), &alone))
            }))?;
            stream.batch(&(self.format, letters, batch))
        });
        stream.finish(searched)?;
        self.close_relations(r#""sorted":false"#)
    }

    fn close_relations(self, marks: &str) -> Result<()> {
        let count = self.writer.digest.records;
        self.close(&format!("\n],{marks},\"count\":{count}"))
    }
}

/// In JSON, the generators and the start of the list of relations.
fn start(
    writer: &mut TextWriter,
    layout: &RowFormat,
    (list, system): (&Relations, Option<&System>),
    options: &Options,
) -> Result<()> {
    if layout.format == Format::Json {
        match system {
            Some(system) => writer.list(
                &(layout, &system.points(list.generators().clone(), options)?),
                options,
            )?,
            None => writer.list(&(layout, list.generators()), options)?,
        }
        writer.put("\n],\n\"relations\":[")?;
        (writer.opening, writer.digest) = (true, Default::default());
    }
    Ok(())
}

/// How many letters start a generator's name: it is `y1` or, if a variable is named so, `yy1`, and
/// so on.
fn letters(variables: &[String]) -> usize {
    let clash = |name: &String| {
        let number = name.trim_start_matches('y');
        (number.parse::<u64>().is_ok()).then_some(name.len() - number.len())
    };
    let taken = BTreeSet::from_iter(variables.iter().filter_map(clash));
    (1..).find(|count| !taken.contains(count)).unwrap_or(1)
}

/// The middle is the number of [`letters`].
impl Printable for (Format, usize, &Relations) {
    fn len(&self) -> usize {
        self.2.len()
    }

    fn row_bytes(&self) -> usize {
        match self.0 {
            Format::Text => 32,
            Format::Json => 48,
            Format::Matrix => 2 * self.2.generators().len() + 8,
        }
    }

    fn append(&self, rows: Range<usize>, scratch: &mut Scratch) {
        let (generators, text) = (self.2.generators().len(), &mut scratch.text);
        text.digest.records += rows.len() as u64;
        let (relations, mut entries) = (self.2.range(rows), Vec::new());
        match self.0 {
            Format::Text if generators < SHORT as usize => {
                relations.for_each(|r| binomial(r, self.1, text, Short));
            }
            Format::Text => relations.for_each(|r| binomial(r, self.1, text, Any)),
            Format::Json => relations.for_each(|relation| lists(relation, text)),
            Format::Matrix => relations.for_each(|r| row(r, generators, &mut entries, text)),
        }
    }
}

#[inline(always)]
fn binomial(relation: Relation, letters: usize, text: &mut Text, digits: impl Digits) {
    let mut product = |factors: Factors, last: [u8; 3], length: usize| {
        for (generator, exponent) in factors {
            text.put(letters + FACTOR_BYTES, |out| {
                out[0] = b'y';
                if letters > 1 {
                    out[..letters].fill(b'y');
                }
                let mut end = digits.put(out, letters, generator as i64 + 1);
                if exponent > 1 {
                    out[end] = b'^';
                    end = Any.put(out, end + 1, exponent.into());
                }
                out[end] = b'*';
                end + 1
            });
        }
        text.replace_last(last, length);
    };
    product(relation.first(), *b" - ", 3);
    product(relation.second(), *b"\n  ", 1);
}

/// `[[[3,1],[4,1]],[[0,1],[1,1],[2,1]]]`, after the comma that starts each row of JSON.
#[inline(always)]
fn lists(relation: Relation, text: &mut Text) {
    text.put(4, |out| {
        store(out, 0, *b",\n[[");
        4
    });
    let mut list = |factors: Factors, last: [u8; 3], length: usize| {
        for (generator, exponent) in factors {
            text.put(FACTOR_BYTES, |out| {
                out[0] = b'[';
                let comma = Any.put(out, 1, generator as i64);
                out[comma] = b',';
                let end = Any.put(out, comma + 1, exponent.into());
                store(out, end, *b"],");
                end + 2
            });
        }
        text.replace_last(last, length);
    };
    list(relation.first(), *b"],[", 3);
    list(relation.second(), *b"]] ", 2);
}

/// The first monomial's exponents minus the second's. `entries` is scratch.
fn row(relation: Relation, generators: usize, entries: &mut Vec<(usize, i64)>, text: &mut Text) {
    entries.clear();
    entries.extend(relation.first().map(|(j, e)| (j, i64::from(e))));
    entries.extend(relation.second().map(|(j, e)| (j, -i64::from(e))));
    entries.sort_unstable();
    text.put(2 * generators + FACTOR_BYTES * entries.len(), |out| {
        let zeros = |out: &mut [u8], at: usize, count: usize| {
            out[at..].as_chunks_mut().0[..count].fill(*b"0 ");
            at + 2 * count
        };
        let (mut at, mut next) = (0, 0);
        for &(j, entry) in entries.iter() {
            at = zeros(out, at, j - next);
            out[at] = b'-';
            at = Any.put(out, at + usize::from(entry < 0), entry.abs());
            out[at] = b' ';
            (at, next) = (at + 1, j + 1);
        }
        at = zeros(out, at, generators - next);
        out[at - 1] = b'\n';
        at
    });
}
