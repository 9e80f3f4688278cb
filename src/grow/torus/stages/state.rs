//! What the workers share: the free products of the latest degrees, and the products still to test.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::factors::TorusFactors;
use super::table::KeyTable;
use super::waiting::{Family, Run, RunWriter, Waiting};
use crate::Result;
use crate::run::{Buffer, Control, Worker, lock};

pub(super) struct Stages<'c> {
    pub factors: TorusFactors<'c>,
    max_degree: u64,
    /// The products to test: those of later degrees, and of this one.
    pub waiting: Waiting<'c>,
    pub current: Mutex<Vec<Run<'c>>>,
    pub degree: u64,
    /// The free products, each as its key and its set: those of this degree, and of the few before it.
    pub fresh: Mutex<Buffer<'c, u64>>,
    pub free: BTreeMap<u64, KeyTable<'c>>,
    pub control: &'c Control,
}

impl<'c> Stages<'c> {
    pub fn new(factors: TorusFactors<'c>, max_degree: u64, control: &'c Control) -> Result<Self> {
        let (key, mut all) = (
            vec![0; factors.words],
            Vec::from_iter(0..factors.step.len() as u64),
        );
        all.sort_by_key(|&g| factors.degree(g));
        let mut one = Buffer::filled(factors.words, 0, control)?;
        one.push(1)?;
        let stages = Self {
            factors,
            max_degree,
            waiting: Mutex::default(),
            current: Mutex::default(),
            degree: 0,
            fresh: Mutex::new(one),
            free: BTreeMap::new(),
            control,
        };
        let mut writer = RunWriter::new(&stages.waiting, control);
        stages.postpone(
            Family {
                key: &key,
                weight: 0,
                factors: &all,
                tested: 0,
            },
            0,
            &mut writer,
        )?;
        writer.finish();
        Ok(stages)
    }

    /// Lets a family wait for the degree of its next product, without those past the bound.
    pub fn postpone(
        &self,
        mut family: Family,
        own_degree: u64,
        writer: &mut RunWriter,
    ) -> Result<()> {
        let degree = |g: &u64| own_degree + self.factors.degree(*g);
        if own_degree + self.factors.max_degree > self.max_degree {
            let within = family
                .factors
                .partition_point(|g| degree(g) <= self.max_degree);
            family.factors = &family.factors[..within];
        }
        let next = family.factors.get(family.tested);
        next.map_or(Ok(()), |g| writer.push(degree(g), family))
    }

    pub fn has_unclaimed(&self) -> bool {
        !lock(&self.current).is_empty()
    }

    /// Makes the table of this degree, and moves on to the next. Says whether there is one.
    pub fn next_degree(&mut self, worker: &mut Worker) -> Result<bool> {
        let Some((degree, products)) = lock(&self.waiting).pop_first() else {
            return Ok(false);
        };
        self.current = products.into();
        let fresh = std::mem::replace(&mut *lock(&self.fresh), Buffer::new(self.control));
        self.free = self
            .free
            .split_off(&degree.saturating_sub(self.factors.max_degree));
        self.free.insert(
            self.degree,
            KeyTable::new(&fresh, self.factors.words, worker)?,
        );
        self.degree = degree;
        Ok(true)
    }
}
