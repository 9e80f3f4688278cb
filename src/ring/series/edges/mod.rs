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

use std::collections::BTreeSet;

use num_integer::Integer;

use super::coset::Coset;
use super::fraction::{
    Fraction, PATIENCE, Polynomial, Summing, degree_error, degree_of, too_large,
};
use super::poles::Poles;
use crate::cone::Cone;
use crate::exact::{Field, Int};
use crate::run::{Buffer, Control, Offer, Outlook, Progress, Turn, Worker, mix};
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
/// Groups up to this size have their poles found when they are met, and others only if the plan is kept.
const SMALL_GROUP: usize = 64;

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
            match edges.plan(2.0 * turn.end.saturating_sub(control.work()) as f64)? {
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
        let (first, end) = (
            first.max(self.window.start.into()),
            end.min(self.window.end.into()),
        );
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

    /// Nanoseconds for a vertex, and for an edge and one prime. They are counts of the inner loops.
    fn vertex_work(&self) -> f64 {
        (200 + 12 * self.first.rows() * self.first.columns) as f64
    }

    fn edge_work(&self, edge: &Edge) -> f64 {
        let (length, size) = (self.first.columns as f64, edge.group.0.size() as f64);
        let elements = (size - 1.0) * (length - 1.0);
        800.0
            + self.vertex_work()
            + 3.0 * length * length
            + elements * (20.0 + length * (length + 6.0))
    }

    /// Goes on planning until the work would pass `budget` nanoseconds. That work is infinite if this
    /// method cannot do it.
    fn plan(&mut self, budget: f64) -> Result<Outlook> {
        let mut worker = self.control.worker();
        // Until the degrees are known, suppose that a variable takes 6 bits.
        let primes = (self.first.columns as f64 * 6.0 / Field::BITS).ceil() + 1.0;
        while let Some(mut search) = self.search.take() {
            if self.work * primes > budget.min(PATIENCE) {
                self.search = Some(search);
                return Ok(Outlook::AtLeast(self.work * primes));
            }
            // A long plan is first sampled, lest it be out of reach.
            if self.work * primes > 1e8
                && !std::mem::replace(&mut self.sampled, true)
                && self.sample(&mut worker)? * primes > 2.0 * PATIENCE
            {
                return Ok(Outlook::Sure(f64::INFINITY));
            }
            worker.spend(self.vertex_work() as usize)?;
            self.work += self.vertex_work();
            for column in 0..self.first.columns {
                match self.edge(&search.vertex, column, &mut worker)? {
                    Some(Some(edge)) => self.record(edge, &mut worker)?,
                    Some(None) => {}
                    None => self.work = f64::INFINITY,
                }
                if self.work * primes > PATIENCE {
                    return Ok(Outlook::Sure(f64::INFINITY));
                }
            }
            match search.advance() {
                Some(more) => self.search = more.then_some(search),
                None => self.work = f64::INFINITY,
            }
        }
        // The periods alone give a first denominator, which is nearly all of it.
        let (first, end) = self.degrees(&self.poles.cover());
        let (terms, length) = (end as f64 - first as f64, self.first.columns as f64);
        let (primes, factors) = (
            self.primes(first, end) as f64,
            self.poles.cover().len() as f64,
        );
        let spanned = |span: &Span| span.end.min(end) as f64 - span.first as f64;
        let additions = self.spans.iter().map(spanned).sum::<f64>() * (2.0 + length / 2.0);
        let work = primes * (self.work + additions + terms * (4.0 * length + 3.0 * primes + 30.0));
        let work = work + terms * factors * (15.0 + primes + factors / 64.0);
        Ok(Outlook::Sure(if terms > limits::TERMS as f64 {
            f64::INFINITY
        } else {
            work
        }))
    }

    fn record(&mut self, edge: Edge, worker: &mut Worker) -> Result<()> {
        self.work += self.edge_work(&edge);
        let (Span { first, end, period }, sum) = (edge.span, edge.tableau.sum());
        let [slope, constant] =
            [edge.column, sum.len() - 2].map(|l| sum[l] as f64 / sum[sum.len() - 1] as f64);
        // Rounding is covered by a margin on the sizes of the two terms.
        let at = |m: i64| {
            slope * m as f64 + constant + 1e-9 * ((slope * m as f64).abs() + constant.abs())
        };
        self.sum.0 = self.sum.0.max(at(first));
        if self.spans.insert(edge.span) {
            self.large_groups.charge(64)?;
        }
        if end < ENDLESS {
            self.sum.0 = self.sum.0.max(at(end - 1));
            return Ok(());
        }
        self.sum.1 = self.sum.1.max(slope);
        if edge.group.0.size() <= SMALL_GROUP {
            return edge.group.add_poles(&mut self.poles, worker);
        }
        self.poles.raise(period as u64, 1);
        self.large_groups.charge(32 * sum.len() as u64)?;
        self.large_groups.push(edge.group)
    }

    /// Knuth's estimate of the work for one prime: go down the tree at random, and count each
    /// vertex on the way as many times as there were ways to choose.
    fn sample(&self, worker: &mut Worker) -> Result<f64> {
        let (mut total, mut paths, mut spent, mut random) = (0.0, 0.0, 0.0, 1u64);
        while spent < 5e7 && paths < 1000.0 {
            let (mut vertex, mut ways) = (self.first.clone(), 1.0);
            paths += 1.0;
            while spent < 2e8 {
                worker.spend(self.vertex_work() as usize)?;
                spent += self.vertex_work();
                total += ways * self.vertex_work();
                for column in 0..vertex.columns {
                    let Some(edge) = self.edge(&vertex, column, worker)? else {
                        return Ok(f64::INFINITY);
                    };
                    spent += edge.as_ref().map_or(0.0, |_| self.vertex_work());
                    total += ways * edge.map_or(0.0, |edge| self.edge_work(&edge));
                }
                let children = (0..vertex.columns).filter_map(|j| Some((vertex.child(j)?, j)));
                let children: Vec<_> = children.collect();
                random = mix(random);
                let Some(&(i, j)) = children.get((random >> 32) as usize % children.len().max(1))
                else {
                    break;
                };
                ways *= children.len() as f64;
                if vertex.pivot(i, j).is_none() {
                    return Ok(f64::INFINITY);
                }
            }
        }
        Ok(total / paths)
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
