//! Joins the results of shards.
//!
//! Each file is read twice, as a stream: for its heading, so that a wrong set of files is refused
//! before any is held in memory, and then for its answer.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::marker::PhantomData;
use std::path::Path;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::output::{Format, Printer};
use super::stored::{Digest, Heading, Kind};
use crate::monomials::Rows;
use crate::run::Control;
use crate::{BigUint, Counts, Error, Options, Points, Result, limits};

/// Writes the whole answer, given the [`Format::Json`] result of each of its shards in any order.
/// `by_degree` is as for [`Printer::counts`].
///
/// A shard that is missing, repeated, altered or from another question is an error that names it.
pub fn merge(
    out: &mut (dyn Write + Send),
    format: Format,
    files: &[impl AsRef<Path>],
    by_degree: bool,
    options: &Options,
) -> Result<()> {
    let files = Vec::from_iter(files.iter().map(|path| Stored::File(path.as_ref())));
    let (heading, merged) = join(&files, by_degree, options)?;
    let printer = Printer::headed(out, format, heading, options);
    match merged {
        Merged::Counts(counts) => printer.counts(&counts, by_degree),
        Merged::Generators(generators) => printer.points(&generators),
    }
}

/// The whole answer that some shards make up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Merged {
    /// From results of `generators`.
    Generators(Points),
    /// From results of `count`.
    Counts(Counts),
}

/// [`merge`] for results that are in memory, each with a name for messages.
pub fn merge_texts(results: &[(&str, &[u8])], options: &Options) -> Result<Merged> {
    let sources = Vec::from_iter(
        results
            .iter()
            .map(|&(name, text)| Stored::Memory(name, text)),
    );
    Ok(join(&sources, false, options)?.1)
}

#[derive(Clone, Copy)]
enum Stored<'a> {
    File(&'a Path),
    Memory(&'a str, &'a [u8]),
}

impl Stored<'_> {
    fn display(self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Memory(name, _) => name.into(),
        }
    }
}

fn join(
    files: &[Stored],
    by_degree: bool,
    options: &Options,
) -> Result<(Heading<'static>, Merged)> {
    let (mut heading, shards) = survey(files)?;
    let (kind, mut counts) = (heading.kind, Counts::default());
    if kind == Kind::Generators && by_degree {
        return Err(Error::invalid("--by-degree needs results of `count`"));
    } else if kind != Kind::Generators && kind != Kind::Count {
        let message = "not a result of `generators` or `count`";
        return Err(Error::invalid(message).at(files[0].display()));
    }
    let system = heading
        .system()
        .map_err(|error| error.at(files[0].display()))?;
    let generators = options.run(|control| {
        let width = heading.constraints.as_ref().map(|all| all.width());
        let mut rows = Rows::new(width.unwrap_or(heading.variables.len()), control);
        for (&index, &path) in &shards {
            heading.shard.iter_mut().for_each(|s| s.index = index);
            for (degree, count) in answer(path, &heading, &mut rows, control)?.0 {
                *counts.0.entry(degree).or_default() += count;
            }
        }
        rows.sorted()
    })?;
    heading.shard = None;
    let asked = (heading.character.iter()).fold(options.clone(), |options, c| options.character(c));
    let merged = match (kind, system) {
        (Kind::Count, _) => Merged::Counts(counts),
        (_, Some(system)) => Merged::Generators(system.points(generators, &asked)?),
        (_, None) => Merged::Generators(generators.into()),
    };
    Ok((heading, merged))
}

/// The heading that the files share, and the file of each shard. A whole result is shard 0/1.
fn survey<'a>(files: &[Stored<'a>]) -> Result<(Heading<'static>, BTreeMap<u64, Stored<'a>>)> {
    let place = |h: &Heading| h.shard.as_ref().map_or((0, 1), |s| (s.index, s.count));
    let none = || Error::invalid("there is no file to merge");
    let first: Heading = read(*files.first().ok_or_else(none)?, PhantomData)?;
    let (index, count) = place(&first);
    let mut shards = BTreeMap::from([(index, files[0])]);
    for &path in &files[1..] {
        let heading: Heading = read(path, PhantomData)?;
        let (index, _) = place(&heading);
        let message = if let Some(difference) = difference(&first, &heading) {
            format!("{difference} than {}", files[0].display())
        } else if let Some(other) = shards.insert(index, path) {
            let other = other.display();
            format!("shard {index}/{count} is repeated: it is also in {other}")
        } else {
            continue;
        };
        return Err(Error::invalid(message).at(path.display()));
    }
    if let Some((index, path)) = shards.range(count..).next() {
        return Err(Error::invalid(format!("there is no shard {index}/{count}")).at(path.display()));
    }
    let absent = (0..count).filter(|index| !shards.contains_key(index));
    let named: Vec<_> = absent.take(20).map(|i| format!("{i}/{count}")).collect();
    let named = match count - shards.len() as u64 {
        0 => return Ok((first, shards)),
        1 => format!("shard {} is", named[0]),
        2..=20 => format!("shards {} are", named.join(", ")),
        all => format!("shards {} and {} more are", named.join(", "), all - 20),
    };
    Err(Error::invalid(format!("{named} missing")))
}

fn difference(a: &Heading, b: &Heading) -> Option<&'static str> {
    let split = |h: &Heading| h.shard.as_ref().map(|s| (s.count, s.split.clone()));
    let kind = |h: &Heading| (h.kind, h.counted);
    let action = a.orders != b.orders || a.weights != b.weights;
    let another_split = "it is from another way of splitting (another N, or release)";
    let differences = [
        (kind(a) != kind(b), "it is from another subcommand"),
        (action, "it is from another action"),
        (
            a.constraints != b.constraints,
            "it has other constraints or another grading",
        ),
        (
            a.max_exponents != b.max_exponents,
            "it has another --max-exponent",
        ),
        (a.variables != b.variables, "it has other variable names"),
        (a.max_degree != b.max_degree, "it has another --max-degree"),
        (a.character != b.character, "it has another --character"),
        (split(a) != split(b), another_split),
    ];
    differences.into_iter().find(|d| d.0).map(|d| d.1)
}

fn read<T>(path: Stored, seed: impl for<'de> DeserializeSeed<'de, Value = T>) -> Result<T> {
    let refuse = |message: String| Error::invalid(message).at(path.display());
    let file: Box<dyn Read> = match path {
        Stored::Memory(_, text) => Box::new(text),
        Stored::File(path) if fs::metadata(path).is_ok_and(|file| !file.is_file()) => {
            return Err(refuse("not a regular file".into()));
        }
        Stored::File(path) => {
            Box::new(File::open(path).map_err(|error| refuse(error.to_string()))?)
        }
    };
    let mut json = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, file));
    let value = seed.deserialize(&mut json);
    let value = value.and_then(|value| json.end().map(|()| value));
    value.map_err(|error| match error.is_eof() {
        true => refuse("the file is cut short: run its shard again".into()),
        false => refuse(format!(
            "cannot be read as a result of --format json: {error}"
        )),
    })
}

/// Pushes a file's generators, and gives its counts, if they agree with its total and checksum.
fn answer(path: Stored, heading: &Heading, rows: &mut Rows, control: &Control) -> Result<Counts> {
    let (mut digest, mut pushed) = (Digest::default(), Ok(()));
    let mut push = |row: &[i64]| {
        let exponents = match &heading.constraints {
            _ if row.len() != heading.variables.len() => None,
            Some(conditions) => conditions.exponents(row),
            None => row.iter().map(|&e| limits::exponent(e).ok()).collect(),
        };
        let exponents = exponents.ok_or("a row is not a monomial in the variables")?;
        digest.record(row.iter().map(|&e| e as u64));
        control.report(1);
        pushed = control.poll().and_then(|()| rows.extend(&exponents, 1));
        pushed.as_ref().copied().or(Err("it was stopped"))
    };
    let answer = read(path, Answer(&mut push));
    let (counts, stated, checksum) = pushed.and(answer)?;
    let (digest, total) = match heading.kind {
        Kind::Count => (Digest::of_counts(&counts), counts.total()),
        _ => (digest, digest.records.into()),
    };
    if stated != Some(total) || checksum != heading.checksum(digest) {
        let message = "the file was altered (its count or checksum is wrong): run its shard again";
        return Err(Error::invalid(message).at(path.display()));
    }
    Ok(counts)
}

/// Visits a result's object, and hands each of its generators to a function.
struct Answer<'a>(&'a mut dyn FnMut(&[i64]) -> std::result::Result<(), &'static str>);

/// A result's counts by degree, its total and its checksum.
type Figures = (Counts, Option<BigUint>, String);

impl<'de> DeserializeSeed<'de> for Answer<'_> {
    type Value = Figures;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> std::result::Result<Figures, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Answer<'_> {
    type Value = Figures;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of generators")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Figures, A::Error> {
        let big = |raw: Box<RawValue>| raw.get().parse::<BigUint>().map_err(de::Error::custom);
        let (mut counts, mut total, mut checksum) = Figures::default();
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "generators" => drop(map.next_value_seed(Answer(self.0))?),
                "by_degree" => {
                    for (degree, count) in map.next_value::<Vec<(u64, _)>>()? {
                        *counts.0.entry(degree).or_default() += big(count)?;
                    }
                }
                "count" => total = Some(big(map.next_value()?)?),
                "checksum" => checksum = map.next_value()?,
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok((counts, total, checksum))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> std::result::Result<Figures, A::Error> {
        while let Some(row) = rows.next_element::<Vec<i64>>()? {
            self.0(&row).map_err(de::Error::custom)?;
        }
        Ok(Figures::default())
    }
}
