//! The equations of a lattice's span, solved for some of the variables, and linear programs on them.
//!
//! Each equation gives a *pivot* as a rational combination of the *free* variables. An exchange
//! swaps a pivot for a free variable, as in the simplex method, and changes no solution. The
//! programs use the criss-cross method, whose rule of the least index cannot cycle, after a few
//! greedy steps. Each ends with a ray that says yes, or with an equation whose signs say no.

use std::cmp::Reverse;

use super::int::Int;
use super::lattice::{Lattice, Terms, bytes};
use crate::Result;
use crate::run::{Control, Hold, Worker};

/// The step of a program at which the rule of the least index takes over.
const GREEDY_STEPS: usize = 64;

/// `lead`·x_`pivot` = Σ `terms`, in lowest terms and with `lead` positive.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub pivot: usize,
    pub lead: Int,
    pub terms: Terms,
}

impl Equation {
    /// Terms that sum to 0.
    pub fn into_terms(mut self) -> Terms {
        let place = self.terms.partition_point(|term| term.0 > self.pivot);
        self.terms.insert(place, (self.pivot, -self.lead));
        self.terms
    }

    /// Whether the pivot may be negative.
    pub fn is_signed(&self) -> bool {
        self.terms.iter().any(|term| term.1 < 0)
    }

    fn place(&self, variable: usize) -> Option<usize> {
        let found = self.terms.binary_search_by(|term| variable.cmp(&term.0));
        found.ok()
    }

    pub fn coefficient(&self, variable: usize) -> &Int {
        let place = self.place(variable);
        place.map_or(&Int::ZERO, |place| &self.terms[place].1)
    }

    /// `lead` times the pivot, where the free variables have these values.
    pub fn at(&self, point: impl Iterator<Item = (usize, Int)>) -> Int {
        point.map(|(j, x)| x * self.coefficient(j)).sum()
    }

    /// The pivot at a monomial, where any variable past its own is 1.
    pub fn value(&self, exponents: &[u32]) -> Int {
        let exponent = |j: usize| exponents.get(j).map_or(1, |&e| i64::from(e));
        let mut terms = self.terms.iter();
        // Words nearly always do, and are several times faster.
        let words = terms.try_fold(0i64, |sum, (j, c)| {
            sum.checked_add(c.word()?.checked_mul(exponent(*j))?)
        });
        let wide = |(j, c): &(usize, Int)| c * Int::Word(exponent(*j));
        let sum = words.map_or_else(|| self.terms.iter().map(wide).sum(), Int::Word);
        if self.lead == 1 {
            sum
        } else {
            sum / &self.lead
        }
    }

    /// The same equation, solved for another of its variables.
    fn solved_for(self, pivot: usize) -> Self {
        let mut terms = self.into_terms();
        let place = terms.partition_point(|term| term.0 > pivot);
        let coefficient = terms.remove(place).1;
        if coefficient > 0 {
            terms.iter_mut().for_each(|term| term.1 = -&term.1);
        }
        let lead = coefficient.abs();
        Self { pivot, lead, terms }
    }

    /// Replaces the pivot of `solved`, whose term is at `place`.
    fn substitute(&mut self, place: usize, solved: &Self) {
        let (_, times) = self.terms.remove(place);
        // This only keeps the numbers within words.
        let common = times.word().map_or(Int::ONE, |_| times.gcd(&solved.lead));
        let (times, scale) = (times / &common, &solved.lead / common);
        let mut sum = Terms::with_capacity(self.terms.len().max(solved.terms.len()));
        let scaled = |(j, own): (usize, Int)| (j, own * &scale);
        let mut own = self.terms.drain(..).map(scaled).peekable();
        for (j, other) in &solved.terms {
            sum.extend(std::iter::from_fn(|| own.next_if(|term| term.0 > *j)));
            let same = own.next_if(|term| term.0 == *j);
            let entry = other * &times + same.map_or(Int::ZERO, |term| term.1);
            if entry != 0 {
                sum.push((*j, entry));
            }
        }
        sum.extend(own);
        (self.terms, self.lead) = (sum, &self.lead * scale);
        self.cancel_common_factor();
    }

    pub fn cancel_common_factor(&mut self) {
        let common = |gcd: Int, term: &(_, Int)| Some(gcd.gcd(&term.1)).filter(|gcd| *gcd != 1);
        if let Some(gcd) = self.terms.iter().try_fold(self.lead.clone(), common) {
            self.terms
                .iter_mut()
                .for_each(|term| term.1 = &term.1 / &gcd);
            self.lead = &self.lead / gcd;
        }
    }
}

/// What a linear program asks of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bound {
    NotNegative,
    AnySign,
    Zero,
}

pub(crate) struct Tableau<'c> {
    pub equations: Vec<Equation>,
    pub bounds: Vec<Bound>,
    worker: Worker<'c>,
    held: Hold<'c>,
}

impl<'c> Tableau<'c> {
    /// A point of the lattice is Σ λ_j·(seed j), which is an equation for each pivot. A free
    /// variable is its own λ. The λ of a pivot with a step is numbered after the variables, and
    /// is eliminated by that pivot's equation.
    pub fn new(lattice: &Lattice<Int>, control: &'c Control) -> Result<Self> {
        let n = lattice.variables();
        let step = |j: usize| &lattice.seeds[j].step;
        let terms: usize = lattice.seeds.iter().map(|seed| seed.terms.len()).sum();
        let building = control.hold((2 * terms * size_of::<(usize, Int)>() + 8 * n) as u64)?;
        // Those with a step come last and descend, so that each leaves from the end.
        let mut pivots: Vec<_> = (0..n).rev().filter(|&j| *step(j) != 1).collect();
        pivots.sort_by_key(|&j| *step(j) > 0);
        let mut rows = vec![0; n];
        (0..pivots.len()).for_each(|row| rows[pivots[row]] = row);
        let equation = |pivot| Equation {
            pivot,
            lead: Int::ONE,
            terms: Terms::new(),
        };
        let mut equations: Vec<_> = pivots.into_iter().map(equation).collect();
        for j in (0..n).filter(|&j| *step(j) > 0) {
            let multiple = if *step(j) == 1 { j } else { n + j };
            for (k, entry) in lattice.entries(j).filter(|&(k, _)| k != multiple) {
                equations[rows[k]].terms.push((multiple, entry));
            }
        }
        for equation in &mut equations {
            equation.terms.sort_unstable_by_key(|term| Reverse(term.0));
        }
        drop((building, rows));
        let mut tableau = Self::of(equations, vec![Bound::NotNegative; n], control)?;
        for j in (0..n).filter(|&j| *step(j) > 1) {
            tableau.exchange(tableau.equations.len() - 1, n + j)?;
            tableau.equations.pop();
        }
        Ok(tableau)
    }

    fn of(equations: Vec<Equation>, bounds: Vec<Bound>, control: &'c Control) -> Result<Self> {
        Ok(Self {
            held: control.hold(equations.iter().map(|e| 128 + bytes(&e.terms)).sum())?,
            worker: control.worker(),
            equations,
            bounds,
        })
    }

    pub fn duplicate(&self) -> Result<Self> {
        let copying =
            (self.held.control).hold(self.equations.iter().map(|e| bytes(&e.terms)).sum())?;
        let (equations, bounds) = (self.equations.clone(), self.bounds.clone());
        drop(copying);
        Self::of(equations, bounds, self.held.control)
    }

    /// Adds a last variable, of any sign, that is the sum of the others times `coefficients`.
    pub fn define(&mut self, coefficients: &[i64]) -> Result<()> {
        let used = |&(j, &c): &(usize, &i64)| c != 0 && self.bounds[j] != Bound::Zero;
        let terms = coefficients.iter().enumerate().rev().filter(used);
        let mut new = Equation {
            pivot: self.bounds.len(),
            lead: Int::ONE,
            terms: terms.map(|(j, &c)| (j, c.into())).collect(),
        };
        for solved in &self.equations {
            if let Some(place) = new.place(solved.pivot) {
                self.worker.spend(4 * new.lead.cost() * new.terms.len())?;
                new.substitute(place, solved);
            }
        }
        self.held.charge(bytes(&new.terms))?;
        self.equations.push(new);
        self.bounds.push(Bound::AnySign);
        Ok(())
    }

    pub fn row_of(&self, pivot: usize) -> Option<usize> {
        self.equations.iter().position(|e| e.pivot == pivot)
    }

    /// Makes `variable`, which equation `row` must contain, its pivot.
    pub fn exchange(&mut self, row: usize, variable: usize) -> Result<()> {
        let solved = self.equations.remove(row).solved_for(variable);
        self.worker.spend(5 * self.equations.len())?;
        for equation in &mut self.equations {
            if let Some(place) = equation.place(variable) {
                let before = bytes(&equation.terms);
                equation.substitute(place, &solved);
                let after = bytes(&equation.terms);
                self.worker
                    .spend(80 + 8 * equation.lead.cost() * equation.terms.len())?;
                self.held.recharge(before, after)?;
            }
        }
        self.equations.insert(row, solved);
        Ok(())
    }

    /// Holds at 0 the variables that no invariant uses, with the `constant` variable taken as 0.
    /// Returns the equations that prove it: each has one sign on the variables that it adds.
    ///
    /// This seeks a solution with every variable at least 1. It stops at an equation with no
    /// positive term, whose variables must then all vanish, and goes on without them.
    pub fn drop_unused(&mut self, constant: Option<usize>) -> Result<Vec<Equation>> {
        constant.inspect(|&j| self.bounds[j] = Bound::Zero);
        let mut proofs = Vec::new();
        loop {
            let (equations, bounds) = (&self.equations, &self.bounds);
            self.worker
                .spend(equations.iter().map(|e| 5 + 2 * e.terms.len()).sum())?;
            let live = |row: usize| {
                let terms = equations[row].terms.iter();
                terms.filter(|term| bounds[term.0] != Bound::Zero)
            };
            if let Some(row) = (0..equations.len()).find(|&i| live(i).all(|term| term.1 < 0)) {
                let proof = self.equations.swap_remove(row);
                let variables = proof.terms.iter().map(|term| term.0).chain([proof.pivot]);
                variables.for_each(|j| self.bounds[j] = Bound::Zero);
                proofs.push(proof);
                continue;
            }
            let too_small = |&i: &usize| live(i).fold(-&equations[i].lead, |x, t| x + &t.1) < 0;
            let failing = (0..equations.len()).filter(too_small);
            let Some(row) = failing.min_by_key(|&i| equations[i].pivot) else {
                break;
            };
            let entering = live(row).rfind(|term| term.1 > 0);
            self.exchange(row, entering.expect("the equation has both signs").0)?;
        }
        for equation in self.equations.iter_mut().filter(|_| !proofs.is_empty()) {
            equation.terms.retain(|t| self.bounds[t.0] != Bound::Zero);
            equation.cancel_common_factor();
        }
        Ok(proofs)
    }

    /// Maximises `sign` times `target`, with any `constant` variable at 1. If there is no maximum,
    /// gives the one free variable of a ray on which it rises. Otherwise `target` ends as a pivot
    /// whose equation shows the maximum, unless some equation shows that there is no solution.
    pub fn maximize(
        &mut self,
        (target, sign): (usize, i64),
        constant: Option<usize>,
    ) -> Result<Option<usize>> {
        // The pivot that falls fastest leads to the end in fewer exchanges, but it could cycle.
        let mut greedy = if constant.is_none() { GREEDY_STEPS } else { 0 };
        loop {
            greedy = greedy.saturating_sub(1);
            self.worker.spend(20 * self.equations.len())?;
            let (equations, bounds) = (&self.equations, &self.bounds);
            // The first variable that can move an equation's pivot one way, and its own direction.
            let mover = |equation: &Equation, sign: i64| {
                let moves = equation.terms.iter().map(|(j, c)| (*j, c.sign() * sign));
                moves.rev().find(|&(j, direction)| {
                    Some(j) != constant && (direction > 0 || bounds[j] == Bound::AnySign)
                })
            };
            let first_falling = |(j, direction): (usize, i64)| {
                let falls = |e: &Equation| {
                    let is_kept = bounds[e.pivot] == Bound::NotNegative;
                    is_kept
                        && (e.pivot != target || sign > 0)
                        && e.coefficient(j).sign() == -direction
                };
                let rows = (0..equations.len()).filter(|&i| falls(&equations[i]));
                let speed = |e: &Equation| {
                    let size: f64 = e.terms.iter().map(|term| term.1.float().abs()).sum();
                    (e.coefficient(j).float().abs() / size).to_bits()
                };
                let rank = |e: &Equation| (Reverse((greedy > 0).then(|| speed(e))), e.pivot);
                rows.min_by_key(|&i| rank(&equations[i]))
            };
            let own = self.row_of(target);
            let improving = own.map_or(Some((target, sign)), |row| mover(&equations[row], sign));
            let (row, entering) = match (constant.and_then(|j| first_falling((j, 1))), improving) {
                (Some(row), _) if improving.is_none_or(|(j, _)| equations[row].pivot < j) => {
                    (Some(row), mover(&equations[row], 1))
                }
                _ => (improving.and_then(first_falling), improving),
            };
            match (row, entering) {
                (Some(row), Some((j, _))) => self.exchange(row, j)?,
                _ => return Ok(entering.map(|(j, _)| j)),
            }
        }
    }

    /// The pivots that change with a free variable, and their equations.
    pub fn moved_by(&self, variable: usize) -> impl Iterator<Item = &Equation> {
        let equations = self.equations.iter();
        equations.filter(move |equation| equation.place(variable).is_some())
    }

    /// Makes exchanges for as long as some equation names a variable to enter.
    pub fn exchange_while(&mut self, entering: impl Fn(&Equation) -> Option<usize>) -> Result<()> {
        let (mut row, mut unchanged) = (0, 0);
        while unchanged < self.equations.len() {
            self.worker.spend(5 * self.equations[row].terms.len())?;
            unchanged += 1;
            if let Some(variable) = entering(&self.equations[row]) {
                self.exchange(row, variable)?;
                unchanged = 0;
            }
            row = (row + 1) % self.equations.len();
        }
        Ok(())
    }

    /// The free variables that are not held at 0, ascending.
    pub fn free(&self) -> Vec<usize> {
        let mut bounds = self.bounds.clone();
        (self.equations.iter()).for_each(|e| bounds[e.pivot] = Bound::Zero);
        let all = 0..bounds.len();
        all.filter(|&j| bounds[j] != Bound::Zero).collect()
    }

    /// What the points of `lattice` without the unused variables have on the free ones: a lattice
    /// of finite index. With the unused variables put last, their seeds are simply left out.
    pub fn projection(&self, lattice: &Lattice<Int>) -> Result<Lattice<Int>> {
        let (n, free) = (lattice.variables(), self.free());
        if lattice.is_finite() {
            return Ok(lattice.clone());
        }
        let mut places = vec![None; n];
        let unused = (0..n).filter(|&j| self.bounds[j] == Bound::Zero);
        let kept = free.iter().copied().chain(unused).enumerate();
        kept.for_each(|(place, j)| places[j] = Some(place));
        let project = |(k, entry): (usize, Int)| Some((places[k]?, entry));
        let vectors = (0..n).map(|j| lattice.entries(j).filter_map(project).collect());
        let mut projection = Lattice::span(vectors, n, 0, self.held.control)?;
        projection.seeds.truncate(free.len());
        Ok(projection)
    }
}
