//! The JSON result: a stored format, which every later release must read (docs/clusters.md).

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::num::Wrapping;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::input::Input;
use crate::system::Conditions;
use crate::{Action, Counts, Options, System, grow};

const VERSION: u64 = 1;

/// The question that a result answers.
#[derive(Deserialize, Serialize)]
#[serde(expecting = "a JSON result of seedgrow")]
pub struct Heading<'a> {
    format: Tag,
    #[serde(deserialize_with = "known_version")]
    version: u64,
    pub kind: Kind,
    pub orders: Vec<u64>,
    pub weights: Vec<Cow<'a, [i64]>>,
    pub variables: Vec<String>,
    pub max_degree: Option<u64>,
    pub character: Option<Vec<i64>>,
    pub shard: Option<StoredShard>,
    /// For each variable, its bound or none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_exponents: Option<Vec<Option<u32>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraints: Option<Cow<'a, Conditions>>,
    /// The rows of a series' grading, if it is not the total degree.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    degrees: Option<&'a [Vec<i64>]>,
    /// What a count is of, if not of generators.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counted: Option<Kind>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum Tag {
    Seedgrow,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Generators,
    Count,
    Seeds,
    Series,
    Hironaka,
    Relations,
    Describe,
}

#[derive(Deserialize, Serialize)]
pub struct StoredShard {
    pub index: u64,
    pub count: u64,
    pub split: String,
}

impl StoredShard {
    pub fn of(options: &Options) -> Self {
        // A forced walk may split the answer in its own way.
        let walks = options.resources.forced.iter().flatten();
        let walks = String::from_iter(walks.map(|walk| format!("-{walk:?}").to_lowercase()));
        Self {
            index: options.shard.index,
            count: options.shard.count,
            split: format!("{}{walks}", grow::SPLIT),
        }
    }
}

/// JSON in which a control or direction character is escaped, so that no name can act
/// on a terminal or reorder the line that it is in.
pub fn json(value: &impl Serialize) -> String {
    let direction = |c| matches!(c, 0x61c | 0x200b..=0x200f | 0x2028..=0x202e | 0x2060..=0x206f);
    let hidden = |&c: &char| c.is_control() || direction(c as u32);
    let mut json = serde_json::to_string(value).expect("plain data");
    for c in BTreeSet::from_iter(json.chars().filter(hidden)) {
        json = json.replace(c, &format!("\\u{:04x}", c as u32));
    }
    json
}

fn known_version<'de, D: Deserializer<'de>>(json: D) -> Result<u64, D::Error> {
    match u64::deserialize(json)? {
        VERSION => Ok(VERSION),
        other => Err(Error::custom(format!(
            "this release reads format version {VERSION}, and the file has version {other}"
        ))),
    }
}

impl<'a> Heading<'a> {
    pub fn new(input: &'a Input, options: &Options) -> Self {
        let (action, orders) = (&input.action, input.action.orders().to_vec());
        let numbered = || (1..=action.variables()).map(|i| format!("x{i}")).collect();
        Self {
            format: Tag::Seedgrow,
            version: VERSION,
            kind: Kind::Generators,
            weights: (0..orders.len()).map(|i| action.row(i).into()).collect(),
            orders,
            variables: input.names.clone().unwrap_or_else(numbered),
            max_degree: options.max_degree,
            character: options.character.as_deref().map(Vec::from),
            degrees: input.degrees.as_deref(),
            counted: None,
            max_exponents: (options.bounds(action.variables()).ok())
                .filter(|all| !all.is_empty())
                .map(|all| {
                    all.into_iter()
                        .map(|most| (most < u32::MAX).then_some(most))
                        .collect()
                }),
            constraints: input.conditions.as_deref().map(Cow::Borrowed),
            shard: (options.shard.count > 1).then(|| StoredShard::of(options)),
        }
    }

    /// The system, if there is more to it than an action.
    pub fn system(&self) -> crate::Result<Option<System>> {
        let system = |conditions: &Cow<Conditions>| {
            let equations =
                Action::new(&self.orders, self.variables.len(), &self.weights.concat())?;
            System::of(equations, Some(conditions.clone().into_owned().into()))
        };
        self.constraints.as_ref().map(system).transpose()
    }

    /// The JSON object, left open for the answer's keys.
    pub fn open(&self) -> String {
        let mut json = json(self);
        json.pop();
        json
    }

    /// The last keys of a result of `generators` or `count`.
    pub fn close(&self, count: impl std::fmt::Display, answer: Digest) -> String {
        let checksum = self.checksum(answer);
        format!(",\"count\":{count},\"checksum\":\"{checksum}\"")
    }

    /// The checksum of a result with this heading, as it is written.
    pub fn checksum(&self, answer: Digest) -> String {
        let shard = self.shard.iter().flat_map(|s| [s.index, s.count]);
        let rows = self.weights.iter().map(|row| &row[..]);
        let signed = rows.chain(self.character.as_deref()).flatten();
        let words = shard
            .chain(self.max_degree)
            .chain(self.orders.iter().copied())
            .chain(signed.map(|&entry| entry as u64));
        let bounds = self.max_exponents.iter().flatten();
        let words = words.chain(bounds.map(|most| most.map_or(u64::MAX, u64::from)));
        let words = words.chain(
            self.constraints
                .iter()
                .flat_map(|all| json(all).into_bytes())
                .map(u64::from),
        );
        format!("{:016x}", answer.sum + hash(words))
    }
}

/// Records counted and hashed. A sum does not depend on their order, so streams have one too.
#[derive(Clone, Copy, Default)]
pub struct Digest {
    pub records: u64,
    sum: Wrapping<u64>,
}

impl Digest {
    pub fn of_counts(counts: &Counts) -> Self {
        let mut digest = Self::default();
        for (degree, count) in counts.by_degree() {
            digest.record([degree].into_iter().chain(count.iter_u64_digits()));
        }
        digest
    }

    pub fn record(&mut self, words: impl Iterator<Item = u64>) {
        self.records += 1;
        self.sum += hash(words);
    }

    pub fn add(&mut self, other: Self) {
        self.records += other.records;
        self.sum += other.sum;
    }
}

fn hash(words: impl Iterator<Item = u64>) -> Wrapping<u64> {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let step = |state: u64, word: u64| {
        let product = (state ^ word).wrapping_mul(GOLDEN);
        product ^ (product >> 32)
    };
    Wrapping(step(words.fold(GOLDEN, step), 0))
}
