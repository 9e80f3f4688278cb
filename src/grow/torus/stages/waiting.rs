//! The products that wait to be tested, by degree.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::Result;
use crate::run::{Buffer, Control, lock};

/// About the words in a [`Run`].
const WORDS: usize = 1024;
/// Marks the first word of a [`Family`]. No word of a key has this bit.
const FIRST: u64 = 1 << 63;

/// A free product, and the factors that it may be multiplied by.
#[derive(Clone, Copy)]
pub(super) struct Family<'a> {
    pub key: &'a [u64],
    pub weight: u8,
    /// In order of degree. The products with the first `tested` of them are known to be free.
    pub factors: &'a [u64],
    pub tested: usize,
}

/// Some families, for one worker. In each, the next product to test has the same degree.
pub(super) struct Run<'c>(Buffer<'c, u64>);

impl Run<'_> {
    /// For keys of so many `words`.
    #[inline(always)]
    pub fn families(&self, words: usize) -> impl Iterator<Item = Family<'_>> {
        self.0
            .chunk_by(|_, &word| word < FIRST)
            .map(move |all| Family {
                key: &all[1..=words],
                weight: all[0] as u8,
                factors: &all[words + 1..],
                tested: (all[0] - FIRST) as usize >> 8,
            })
    }
}

pub(super) type Waiting<'c> = Mutex<BTreeMap<u64, Vec<Run<'c>>>>;

/// One worker's families on their way to the common list. It must be finished.
pub(super) struct RunWriter<'a, 'c> {
    waiting: &'a Waiting<'c>,
    open: BTreeMap<u64, Run<'c>>,
    control: &'c Control,
}

impl<'a, 'c> RunWriter<'a, 'c> {
    pub fn new(waiting: &'a Waiting<'c>, control: &'c Control) -> Self {
        let open = BTreeMap::new();
        Self {
            waiting,
            open,
            control,
        }
    }

    pub fn push(&mut self, degree: u64, family: Family) -> Result<()> {
        let new = || Run(Buffer::new(self.control));
        let (run, first) = (
            self.open.entry(degree).or_insert_with(new),
            (family.tested as u64) << 8,
        );
        let len = 1 + family.key.len() + family.factors.len();
        if run.0.len() + len > WORDS {
            let full = std::mem::replace(run, new());
            lock(self.waiting).entry(degree).or_default().push(full);
            run.0.reserve(WORDS)?;
        }
        run.0.push(FIRST | first | u64::from(family.weight))?;
        run.0.extend(family.key.iter().copied())?;
        run.0.extend(family.factors.iter().copied())
    }

    pub fn finish(self) {
        let mut waiting = lock(self.waiting);
        for (degree, run) in self.open {
            waiting.entry(degree).or_default().push(run);
        }
    }
}
