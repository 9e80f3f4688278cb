//! The dimensions of graded pieces, however they are asked for: as one degree, as the first terms
//! of a series, as a series that is a polynomial, or as a count of semi-invariants.
//!
//! Each is the monomials of a polytope, by degree. A bound on the degree is one more torus row, with
//! a slack variable if there are several degrees. So every walk that lists a character's monomials
//! can count them, and the planner picks among those and the methods that list nothing.

use std::cell::RefCell;

use super::edges::Edges;
use super::fraction::{Degree, Fraction, Polynomial, degree_of};
use super::plan::fraction;
use super::table::WeightTable;
use crate::exact::Int;
use crate::grow::{Walker, Walks};
use crate::problem::{Origin, Part, Query, parts};
use crate::run::{Control, Offer, Progress, Shard, Turn, Walk, Worker};
use crate::sink::{Batch, Repeated, Tally};
use crate::{Action, Error, Result};

pub(super) struct Piece<'a> {
    pub action: &'a Action,
    pub character: &'a [i64],
    /// A checked grading, in which any invariant has a positive degree.
    pub degrees: &'a [Vec<i64>],
    /// The first and last degree, in a grading of rank 1. None for all, if no invariant but 1 exists.
    pub window: Option<[i64; 2]>,
}

impl Piece<'_> {
    /// The dimensions that are not 0. Those below the window may be there too.
    pub fn dimensions<'c>(&self, control: &'c Control) -> Result<Polynomial<'c>> {
        let (n, mut character) = (self.action.variables(), self.character.to_vec());
        let mut action = self.action.clone();
        if let Some([first, last]) = self.window {
            let row = [&self.degrees[0][..], &[1][..usize::from(first < last)]].concat();
            action = action.extended(std::slice::from_ref(&row), row.len())?;
            character.push(last);
        }
        let origin = Origin {
            action: &action,
            character: Some(&character),
        };
        let lattice = action.lattice(origin.character, control)?;
        let (_held, mut answer) = (control.hold(lattice.bytes())?, Polynomial::new(control));
        let alike = |i: usize, j: usize| j < n && self.degrees.iter().all(|row| row[i] == row[j]);
        let question = (Some(origin), Query::all(true));
        parts(
            (&lattice, action.variables()),
            question,
            alike,
            control,
            |part| {
                answer = self.plan(part, control)?;
                Ok(())
            },
        )?;
        Ok(answer)
    }

    fn plan<'c>(&self, part: &Part, control: &'c Control) -> Result<Polynomial<'c>> {
        if part.variables() == 0 {
            return Polynomial::of(
                [(Degree::from_elem(0, self.degrees.len()), Int::ONE)],
                control,
            );
        }
        let (walks, answer) = (Walks::new(part, control), RefCell::new(None));
        let [first, last] = self.window.unwrap_or([0; 2]).map(|end| end as f64);
        let size = self.action.variables() as f64;
        let mut methods = walks.planner(Shard::WHOLE);
        methods.add(&[Walk::Table], 0.0, || {
            let table = walks
                .fibre
                .polytope()?
                .map(|p| WeightTable::new(p, self.degrees, control));
            Ok(table.transpose()?.flatten().and_then(|mut table| {
                let method = direct(&answer, move |turn| table.advance(turn, control));
                Offer::unknown(method, 1.0, 200.0 * (last - first) * size)
            }))
        });
        methods.add(&[Walk::Edges], 2e5, || {
            let offer = Edges::of_piece(
                (self.action, self.character),
                self.degrees,
                self.window,
                control,
            )?;
            Ok(offer.and_then(|edges| Offer::unknown(direct(&answer, edges), 1.0, 0.0)))
        });
        // The series of a finite group needs to be right only as far as the window.
        let (names, handicap): (&[_], _) = match self.action.is_finite() {
            true => (&[Walk::Recurrence, Walk::Simplices], 1.0),
            false => (&[Walk::Simplices, Walk::Edges], 4.0),
        };
        methods.add(names, 0.0, || {
            let method = direct(&answer, |turn| {
                control.attempt(turn, || self.expand(control))
            });
            Ok(Offer::unknown(method, handicap, 30.0 * last * size))
        });
        let mut tallies = Vec::new();
        let place = methods.run(None, |walk, turn| {
            tallies.resize_with(tallies.len().max(turn.place + 1), || {
                Tally::new(self.degrees.len(), control)
            });
            let count = |batch: &Batch, worker: &mut Worker| {
                self.count(part, batch, &tallies[turn.place], worker)
            };
            walk(turn, Shard::WHOLE, &count)?.and_then(|()| Ok(Progress::Done(turn.place)))
        })?;
        let place = place.ok_or_else(|| Error::limit("these degrees are past the limit"))?;
        let listed = || Polynomial::of(tallies.swap_remove(place).into_sums(), control);
        answer.take().map_or_else(listed, Ok)
    }

    fn expand<'c>(&self, control: &'c Control) -> Result<Polynomial<'c>> {
        let last = self.window.map_or(u64::MAX, |[_, last]| last.max(0) as u64);
        let series: Fraction =
            fraction((self.action, self.character), self.degrees, last, control)?;
        match self.window {
            Some([_, last]) => series.expand(last),
            None => Ok(series.numerator),
        }
    }

    /// Adds the monomials that a walk has listed, with their copies.
    fn count(
        &self,
        part: &Part,
        batch: &Batch,
        tally: &Tally<Degree>,
        worker: &mut Worker,
    ) -> Result<()> {
        let repeated = Repeated::new(part, tally.control());
        let mut counts = Vec::<(Degree, Int)>::new();
        let firsts = Vec::from_iter(part.copies.iter().filter_map(|copies| copies.first()));
        for row in batch.rows() {
            let entry = |degrees: &Vec<i64>| {
                let term = |(&e, &&j): (&u32, _)| {
                    i128::from(e) * i128::from(*degrees.get(j).unwrap_or(&0))
                };
                row.iter().zip(&firsts).map(term).sum::<i128>().into()
            };
            let degree = degree_of(self.degrees.iter().map(entry))?;
            let count = repeated.count(row, worker)?;
            match counts.last_mut() {
                Some((last, sum)) if *last == degree => *sum += count,
                _ => counts.push((degree, count)),
            }
        }
        worker.spend(2 * batch.exponents.len() + 50 * counts.len())?;
        tally.add(counts)
    }
}

/// A method that lists nothing, and leaves its counts in `answer`.
fn direct<'a, T>(
    answer: &'a RefCell<Option<T>>,
    mut method: impl FnMut(Turn) -> Result<Progress<T>> + 'a,
) -> Walker<'a> {
    Box::new(move |turn, _, _| {
        method(turn)?.and_then(|counts| {
            answer.replace(Some(counts));
            Ok(Progress::Done(()))
        })
    })
}
