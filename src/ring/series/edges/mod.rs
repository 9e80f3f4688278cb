//! The series in one variable, from the edges of the polyhedron of exponents.
//!
//! In goes a [`Cone`] with one grading. Out come the dimensions in a range of degrees, or the
//! rational function. The work follows the number of edges, which is small when the torus has few
//! rows, and not the number of generators or of simplices.
//!
//! The monomials of degree m are the lattice points of a slice of the polyhedron, and the vertices
//! of that slice are where it cuts the [edges](polyhedron). By Brion's theorem the points of a
//! polytope are counted by a sum over its vertices, each term of which needs only the cone at that
//! vertex. Along an edge that cone keeps its shape, and its place in the lattice repeats with a
//! period. So each edge [adds](count) a polynomial in m for each residue of m, in the degrees that
//! it spans. Past the last vertex only the unbounded edges are left, and their [groups](group)
//! bound the poles. That gives a denominator, and enough terms give the numerator.
//!
//! For weights (1, 1, −1, −1) there are four edges, all of period 1 in half the degree, and their
//! polynomials add up to (m + 1)². The pole at 1 has order 3, so the series is
//! (1 + 4u + 9u² + …)(1 − u)³ / (1 − u)³ = (1 + u) / (1 − u)³, with u = t².
//!
//! The terms are found modulo primes whose product exceeds a bound on them, so they are exact.

mod count;
mod group;
mod polyhedron;
mod sums;
mod survey;

use std::collections::BTreeSet;

use num_integer::Integer;

use super::coset::Coset;
use super::fraction::{
    Fraction, PATIENCE, Polynomial, Summing, degree_error, degree_of, too_large,
};
use super::poles::Poles;
use crate::cone::Cone;
use crate::exact::{Field, Int};
use crate::run::{Buffer, Control, Offer, Outlook, Progress, Turn, Worker};
use crate::{Action, Error, Result, limits};
use group::EdgeGroup;
use polyhedron::{ReverseSearch, Vertex};

/// The degrees `first..end` in which an edge counts, and its period. Edges that agree in these
/// share a table of polynomials.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    first: i64,
    end: i64,
    period: i64,
}

impl Span {
    fn residues(&self) -> usize {
        self.period.min(self.end.saturating_sub(self.first)) as usize
    }
}

/// An edge that counts in some degree. The degree is in this column of its tableau.
struct Edge {
    tableau: Vertex,
    column: usize,
    group: EdgeGroup,
    span: Span,
}

/// The end of a span that has none. Degrees are kept well short of it.
const ENDLESS: i64 = i64::MAX;

/// Degree m here is degree `offset + m·spacing` of the cone, before it is divided by its lead.
pub(super) struct Edges<'c> {
    first: Vertex,
    offset: i128,
    spacing: i128,
    /// The degrees that are asked for, `ENDLESS` for the rational function.
    window: std::ops::Range<i64>,
    /// The search that plans the work, until it has ended.
    search: Option<ReverseSearch>,
    /// Nanoseconds for one prime, so far.
    work: f64,
    sampled: bool,
    spans: BTreeSet<Span>,
    poles: Poles,
    large_groups: Buffer<'c, EdgeGroup>,
    /// On any edge, the most that the tableau's sum is at an end, and the most that it grows by in a degree.
    sum: (f64, f64),
    control: &'c Control,
}

impl<'c> Edges<'c> {
    /// The rational function.
    pub fn of_cone<'a>(cone: &Cone, control: &'c Control) -> Result<Option<Offer<Summing<'a, 'c>>>>
    where
        'c: 'a,
    {
        let method = Self::method(cone, None, control, Self::fraction)?;
        Ok(Offer::unknown(Box::new(method), 1.0, 0.0))
    }

    /// The series of a finite action: enough terms, times its denominator.
    pub fn of_coset<'a>(
        cone: &Cone,
        coset: &'a Coset,
        control: &'c Control,
    ) -> Result<Option<Offer<Summing<'a, 'c>>>>
    where
        'c: 'a,
    {
        let window = [0, coset.last * coset.unit].map(|end| Int::Word(end as i64));
        let method = Self::method(cone, Some(window), control, |edges| {
            let factors = coset
                .factors
                .iter()
                .map(|e| e * coset.unit / edges.spacing as u64);
            Ok(coset.fraction(edges.numerator(&[], &Vec::from_iter(factors))?))
        })?;
        Ok(Offer::unknown(Box::new(method), 1.0, 0.0))
    }

    /// The dimensions in a window of degrees, or all of them if they are finitely many.
    pub fn of_piece(
        (action, character): (&Action, &[i64]),
        degrees: &[Vec<i64>],
        window: Option<[i64; 2]>,
        control: &'c Control,
    ) -> Result<Option<impl FnMut(Turn) -> Result<Progress<Polynomial<'c>>> + use<'c>>> {
        let cone = (degrees.len() == 1).then(|| Cone::of(action, character, degrees, control));
        let Some(cone) = cone.transpose()?.flatten() else {
            return Ok(None);
        };
        let lead = cone.degrees[0].lead.clone();
        let window = window.map(|ends| ends.map(|end| &lead * Int::from(end)));
        let method = Self::method(&cone, window, control, move |edges| {
            let divide = |degree: &[i64], _| degree_of([Int::from(degree[0]) / &lead].into_iter());
            Ok(Fraction::from(edges.numerator(&[], &[])?)
                .regrade(divide)?
                .numerator)
        });
        method.map(Some)
    }

    /// Plans in turns, and then has the plan carried out by `finish`. The work that is planned is
    /// far more than the planning, and so far as it is known it is a lower bound.
    fn method<T, F: Fn(&mut Self) -> Result<T>>(
        cone: &Cone,
        window: Option<[Int; 2]>,
        control: &'c Control,
        finish: F,
    ) -> Result<impl FnMut(Turn) -> Result<Progress<T>> + use<'c, T, F>> {
        let (congruences, refusal): (_, Error) =
            (cone.lattice.congruences(control)?, too_large(cone));
        let edges = Self::new(cone, &congruences, window, control);
        let (mut edges, mut is_planned) = (edges.ok_or_else(|| refusal.clone())?, false);
        Ok(move |turn: Turn| {
            if is_planned {
                return finish(&mut edges).map(Progress::Done);
            }
            match edges.plan(1.25 * turn.end.saturating_sub(control.work()) as f64)? {
                Outlook::AtLeast(work) | Outlook::Sure(work) if work > PATIENCE => {
                    Err(refusal.clone())
                }
                outlook => {
                    is_planned = matches!(outlook, Outlook::Sure(_));
                    Ok(Progress::Paused(Some(outlook)))
                }
            }
        })
    }

    /// For the degrees of a window, or for the rational function. None if the numbers are too large.
    fn new(
        cone: &Cone,
        congruences: &[(Int, Vec<Int>)],
        degrees: Option<[Int; 2]>,
        control: &'c Control,
    ) -> Option<Self> {
        let (row, n) = (&cone.degrees[0], cone.dimension());
        let seed = |j: usize| row.at(cone.lattice.entries(j));
        let mut spacing = Int::content((0..n).map(seed));
        let mut degree = Vec::from_iter((0..n).map(|j| row.coefficient(j).clone()));
        // If all points have one degree, a further variable of weight 0 makes an edge of each vertex.
        let (flat, constant) = (spacing == 0, row.coefficient(n));
        if flat {
            spacing = Int::ONE;
            degree.push(Int::ONE);
        }
        let offset = constant + (seed(n) - constant) % &spacing;
        degree.extend([constant - &offset, spacing.clone()]);
        let common = Int::content(&degree);
        degree
            .iter_mut()
            .for_each(|entry| *entry = &*entry / &common);
        let mut window = -ENDLESS..ENDLESS;
        if let Some([least, most]) = degrees {
            let small = |m: Int| m.word().filter(|m| m.unsigned_abs() < 1 << 62);
            window =
                small(-((&offset - least) / &spacing))?..small((most - &offset) / &spacing)? + 1;
        }
        if flat {
            window = window.start.max(0)..window.end.min(1);
        }
        let first = Vertex::first(cone, congruences, &degree)?;
        Some(Self {
            search: (!window.is_empty()).then(|| ReverseSearch::new(first.clone())),
            first,
            offset: offset.word()?.into(),
            spacing: spacing.word()?.into(),
            window,
            work: 0.0,
            sampled: false,
            spans: BTreeSet::new(),
            poles: Poles::default(),
            large_groups: Buffer::new(control),
            sum: (0.0, 0.0),
            control,
        })
    }

    /// The edge along a column, if it rises from this vertex and spans a degree of the window.
    /// The outer `None` says that its numbers are too large.
    fn edge(
        &self,
        vertex: &Vertex,
        column: usize,
        worker: &mut Worker,
    ) -> Result<Option<Option<Edge>>> {
        let (degree, columns) = (vertex.degree(), vertex.columns);
        // In a cone with no character, the bounded edges are only an effect of the relaxation.
        let is_cone = || (0..vertex.basic.len()).all(|i| vertex.row(i)[columns] == 0);
        if degree[column] <= 0 || is_cone() && !vertex.is_unbounded(column) {
            return Ok(Some(None));
        }
        worker.spend(10 * vertex.rows() * columns)?;
        let (mut first, mut end) = (vertex.next_degree(), ENDLESS.into());
        if is_cone() {
            first = Integer::div_ceil(&degree[columns], &degree[columns + 1]).into();
        } else if let Some(row) = vertex.blocking(column) {
            let mut other = vertex.clone();
            if other.pivot(row, column).is_none() || other.next_degree() >= 1 << 62 {
                return Ok(None);
            }
            end = other.next_degree();
        }
        let first = first.max(self.window.start.into());
        let end = end.min(self.window.end.into());
        if first >= end {
            return Ok(Some(None));
        }
        let Some(tableau) = vertex.edge(column).filter(|_| first.abs() < 1 << 62) else {
            return Ok(None);
        };
        Ok(EdgeGroup::of(&tableau, column, worker)?.map(|group| {
            let span = Span {
                first: first as i64,
                end: end as i64,
                period: group.period(),
            };
            Some(Edge {
                tableau,
                column,
                group,
                span,
            })
        }))
    }

    /// The degrees `first..end` that have to be counted, given a denominator.
    fn degrees(&self, denominator: &[u64]) -> (i64, i64) {
        let bend = |span: &Span| {
            if span.end < ENDLESS {
                span.end
            } else {
                span.first
            }
        };
        let last_bend = self.spans.iter().map(bend).max().unwrap_or(0);
        let first = self.spans.first().map_or(0, |span| span.first);
        (
            first,
            last_bend.saturating_add_unsigned(denominator.iter().sum()),
        )
    }

    /// How many primes tell the counts apart. A point of one degree is fixed by r of the first
    /// vertex's nonbasic variables, and their sum is greatest on an edge. That bound is in floating
    /// point, so one more prime confirms the counts.
    fn primes(&self, first: i64, end: i64) -> usize {
        let most = self.sum.0 + self.sum.1 * end.abs_diff(first) as f64;
        let bits = (1..self.first.columns).map(|i| (1.0 + most / i as f64).log2());
        ((bits.sum::<f64>() + 1.0) / Field::BITS).ceil() as usize + 1
    }

    fn fraction(&mut self) -> Result<Fraction<'c>> {
        let mut worker = self.control.worker();
        for group in self.large_groups.iter() {
            group.add_poles(&mut self.poles, &mut worker)?;
        }
        let factors = self.poles.cover();
        let scaled =
            |&e: &u64| i64::try_from(i128::from(e) * self.spacing).map_err(|_| degree_error());
        let denominator = factors
            .iter()
            .map(|e| Ok([scaled(e)?][..].into()))
            .collect::<Result<_>>()?;
        Ok(Fraction {
            numerator: self.numerator(&factors, &factors)?,
            denominator,
        })
    }

    /// The terms that `denominator` calls for, times the product of `factors`.
    fn numerator(&self, denominator: &[u64], factors: &[u64]) -> Result<Polynomial<'c>> {
        let (first, end) = self.degrees(denominator);
        limits::check(
            "the number of terms of the numerator",
            end.abs_diff(first),
            limits::TERMS as u64,
        )?;
        let (primes, mut worker) = (self.primes(first, end), self.control.worker());
        let mut terms = self.counts(primes, first, end)?;
        terms.charge(terms.len() as u64 * (factors.len() as u64 / 8))?;
        for &shift in factors {
            for m in (shift as usize..terms.len()).rev() {
                worker.spend(10 + primes)?;
                terms[m] = &terms[m] - &terms[m - shift as usize];
            }
        }
        let mut numerator = Polynomial::new(self.control);
        for (m, coefficient) in (first..).zip(terms.iter_mut()) {
            worker.spend(20)?;
            let degree = i64::try_from(self.offset + i128::from(m) * self.spacing);
            numerator.push(
                [degree.map_err(|_| degree_error())?][..].into(),
                std::mem::replace(coefficient, Int::ZERO),
            )?;
        }
        Ok(numerator)
    }
}
