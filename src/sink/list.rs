//! The sink that keeps a list.

use std::sync::Mutex;

use super::batch::{Batch, Sink};
use crate::monomials::Rows;
use crate::run::{Buffer, Control, Hold, Worker, lock, unlock};
use crate::{Monomials, Result};

pub(crate) struct Collector<'c> {
    rows: Mutex<Rows<'c>>,
    control: &'c Control,
    /// If the list is the call's answer, and so counts as progress: the charge for the caller's copy.
    copy: Option<Mutex<Hold<'c>>>,
}

impl<'c> Collector<'c> {
    pub fn new(variables: usize, control: &'c Control) -> Self {
        Self {
            rows: Mutex::new(Rows::new(variables, control)),
            control,
            copy: None,
        }
    }

    pub fn for_answer(variables: usize, control: &'c Control) -> Self {
        Self {
            copy: Some(Mutex::new(Buffer::new(control))),
            ..Self::new(variables, control)
        }
    }

    pub fn len(&self) -> usize {
        lock(&self.rows).len()
    }

    pub fn into_rows(self) -> Rows<'c> {
        unlock(self.rows)
    }

    pub fn sorted(self) -> Result<Monomials> {
        unlock(self.rows).sorted()
    }
}

impl Sink for Collector<'_> {
    fn take(&self, batch: &Batch, _: &mut Worker) -> Result<()> {
        let (control, len) = (self.control, batch.len as u64);
        if let Some(copy) = &self.copy {
            control.report(len);
            lock(copy).charge(control.resources.monomial_cost.saturating_mul(len))?;
        }
        Rows::extend_shared(&self.rows, &batch.exponents, batch.len, control.level())
    }

    fn expect(&self, count: u64) -> Result<()> {
        // A byte for each exponent, and a key for sorting.
        let own = lock(&self.rows).variables() as u64 + 8;
        let each = own.saturating_add(self.control.resources.monomial_cost);
        let bytes = self.copy.as_ref().map_or(0, |_| count.saturating_mul(each));
        self.control
            .hold(bytes)
            .map(drop)
            .map_err(|error| match count {
                u64::MAX => error.advise(" for the more than 2^63 that are to come"),
                _ => error.advise(format_args!(" for the {count} or more that are to come")),
            })
    }
}
