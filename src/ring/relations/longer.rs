//! The leads with three factors or more.
//!
//! Let y_i·v be the lead of a component C of b, and not the standard one. Some generator before i
//! divides b, and is not in C. So v is a multiple of a minimal quotient q = max(g_j − g_i, 0), as in
//! `pairs`, and j is not in C. For each i and j, the search builds v from 1. It takes a variable in
//! which the product so far falls short of q, and tries each generator that has it, to each power.
//! A generator that was tried is not offered again, so each product is met once.
//!
//! Two generators are in one component of b if their product divides b. Hence these rules, which
//! drop no lead:
//!
//! 1. No generator divides b − lcm(g_i, g_j) = v − q, for it would join i to j.
//! 2. If u is a proper part of y_i·v, no generator divides max(u − g_j, 0), for it would join j to
//!    a factor outside u. In particular the search ends as soon as v reaches q.
//! 3. Every proper part of a lead is standard, or the component would have an earlier factorization.
//!    So all the factors come from the standard pairs of i.
//! 4. The lcm of g_j and any part of y_i·v divides b. So within that lcm, no factor is joined to a
//!    generator before i. And if the generator of an earlier quotient divides it, the lead is left
//!    to that quotient's search, so that it is reported once.
//!
//! A product that reaches q is a lead if v is standard and `flood` finds no generator before i in
//! the component of i.
//!
//! The leads of a Gröbner basis are the products that are not standard while all their proper parts
//! are. Then v stops short of q without any one factor, so the same search meets it. Rules 1 and 2 and
//! the flood are about components, and are left out. Rule 3 holds by definition, and rule 4 follows
//! from it. The factors are chosen in ascending order, which allows a stronger form of rule 3:
//!
//! 5. Take the factors so far out of lcm(v, q), one by one. No generator before a factor divides what
//!    is left at its turn, since that divides what would be left of the whole v, which is standard.
//!
//! For a product that reaches q, rules 4 and 5 are the definition of a lead.
//!
//! For example, x^2, y^2, z^2 and xyz are the invariants of (Z/2)^2 with weights (1 0 1; 0 1 1), and
//! in the canonical order z^2, y^2, x^2, xyz the only lead is the pair (xyz)^2. With (Z/4)^2, xyz
//! comes first. Then z^4 has the quotient xy. The search covers x by x^4 and y by y^4, and finds the
//! lead z^4·y^4·x^4 of (xyz)^4.

use super::flood::Flood;
use super::pairs::{Pairs, difference};
use super::set::{self, Set, Word};
use super::table::{Divisor, Factor, Probe, Table};
use crate::run::{Control, Worker};
use crate::{Result, limits};

/// Degrees stay below this, so that exponents fit in an `i64`.
const DEGREE: u64 = 1 << 62;

/// A choice of one factor of v.
struct Choice<'c> {
    /// The generators that may still be factors.
    offered: Set<'c>,
    /// The variable that this factor must have.
    variable: usize,
}

/// What has become of a product.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Dropped,
    Short,
    Reached,
}

pub(super) struct Longer<'c> {
    /// A choice for each factor. Those past the last are kept for their memory.
    choices: Vec<Choice<'c>>,
    /// The factors of v, in the order of their choice.
    factors: Vec<Factor>,
    /// The exponents of v − q, and the degree of y_i·v.
    excess: Vec<i64>,
    degree: u64,
    /// The exponents of lcm(y_i·v, g_j), and the factors in ascending order, once they are needed.
    product: Vec<i64>,
    lead: Vec<Factor>,
    standard: Vec<Factor>,
    flood: Flood<'c>,
    probe: Probe,
    divisor: Divisor,
    lacking: Divisor,
    control: &'c Control,
}

/// The least factor i, and the generator j before it that is to divide the product.
#[derive(Clone, Copy)]
struct Goal<'a> {
    table: &'a Table<'a>,
    i: usize,
    j: usize,
    /// The generators of the quotients before j's.
    searched: &'a [usize],
}

impl<'c> Longer<'c> {
    pub fn new(control: &'c Control) -> Self {
        Self {
            choices: Vec::new(),
            factors: Vec::new(),
            excess: Vec::new(),
            degree: 0,
            product: Vec::new(),
            lead: Vec::new(),
            standard: Vec::new(),
            flood: Flood::new(control),
            probe: Probe::default(),
            divisor: Divisor::default(),
            lacking: Divisor::default(),
            control,
        }
    }

    /// Hands `found` each lead that starts with generator `i`, whose `pairs` have been found.
    pub fn find(
        &mut self,
        table: &Table,
        i: usize,
        pairs: &Pairs,
        worker: &mut Worker,
        found: &mut dyn FnMut(&[Factor], &mut Worker) -> Result<()>,
    ) -> Result<()> {
        if pairs.standard.last().is_none()
            || table.degrees[i] + 2 * table.lowest(i) > table.max_degree
        {
            return Ok(());
        }
        for (place, &j) in pairs.quotients.iter().enumerate() {
            let searched = &pairs.quotients[..place];
            let goal = Goal {
                table,
                i,
                j,
                searched,
            };
            self.excess.clear();
            (self.excess).extend(difference(table, i, j).map(|e| e.min(0)));
            self.degree = table.degrees[i];
            if self.open(table, pairs.standard.words(), worker)? {
                self.search(goal, pairs.standard.words(), worker, found)?;
            }
        }
        Ok(())
    }

    /// A depth-first search, without recursion because a lead may have thousands of factors.
    fn search(
        &mut self,
        goal: Goal,
        standard: &[Word],
        worker: &mut Worker,
        found: &mut dyn FnMut(&[Factor], &mut Worker) -> Result<()>,
    ) -> Result<()> {
        let table = goal.table;
        loop {
            let choice = &mut self.choices[self.factors.len()];
            let having = table.having(choice.variable);
            let next = match table.groebner && choice.offered.meets(&having) {
                true => choice.offered.take_first_in(|_| u64::MAX),
                false => choice.offered.take_first_in(having),
            };
            // Either a new factor, or the last one again now that all that can follow it was tried.
            match next {
                Some(k) => self.factors.push((k as u32, 0)),
                None if self.factors.is_empty() => return Ok(()),
                None => {}
            }
            loop {
                let verdict = self.raise(goal, worker)?;
                if verdict == Verdict::Reached && self.is_lead(goal, worker)? {
                    found(&self.lead, worker)?;
                }
                if verdict != Verdict::Short {
                    self.remove_last(table);
                    break;
                } else if self.open(table, standard, worker)? {
                    break;
                }
            }
        }
    }

    /// Starts the choice of the next factor, on the lacking variable that the fewest generators
    /// have. Says whether each lacking variable is in some generator that is offered.
    fn open(&mut self, table: &Table, standard: &[Word], worker: &mut Worker) -> Result<bool> {
        let depth = self.factors.len();
        if self.choices.len() == depth {
            let (offered, variable) = (Set::new(self.control), 0);
            self.choices.push(Choice { offered, variable });
        }
        let (before, after) = self.choices.split_at_mut(depth);
        let offered = before
            .last()
            .map_or(standard, |choice| choice.offered.words());
        let mut fewest = (u32::MAX, 0);
        for x in (0..self.excess.len()).filter(|&x| self.excess[x] < 0) {
            worker.spend(5 + 2 * offered.len())?;
            let (words, having) = (offered.iter(), table.having(x));
            let count = words.map(|&(number, bits)| (bits & having(number)).count_ones());
            fewest = fewest.min((count.sum(), x));
            if fewest.0 == 0 {
                return Ok(false);
            }
        }
        after[0].offered.copy(offered)?;
        after[0].variable = fewest.1;
        if table.groebner {
            let lacking = (0..self.excess.len()).filter(|&x| self.excess[x] < 0);
            let helping =
                |number| (lacking.clone()).fold(0, |any, x| any | table.having(x)(number));
            after[0]
                .offered
                .retain(|number, bits| bits & helping(number));
        }
        Ok(true)
    }

    fn remove_last(&mut self, table: &Table) {
        if let Some((k, times)) = self.factors.pop() {
            for (excess, &e) in self.excess.iter_mut().zip(table.row(k as usize)) {
                *excess -= i64::from(times) * i64::from(e);
            }
            self.degree -= u64::from(times) * table.degrees[k as usize];
        }
    }

    /// Multiplies by the last factor once more, and applies the rules.
    fn raise(&mut self, goal: Goal, worker: &mut Worker) -> Result<Verdict> {
        let Goal { table, i, j, .. } = goal;
        let depth = self.factors.len() - 1;
        let (k, times) = (self.factors[depth].0 as usize, self.factors[depth].1 + 1);
        let (row, mut helps, mut short) = (table.row(k), false, false);
        worker.spend(20 + 5 * row.len())?;
        if times >= limits::EXPONENT || self.degree >= DEGREE {
            return Err(limits::exponent_error());
        }
        for (excess, &e) in self.excess.iter_mut().zip(row) {
            helps |= (*excess < 0) & (e > 0);
            *excess += i64::from(e);
            short |= *excess < 0;
        }
        self.factors[depth].1 = times;
        self.degree += table.degrees[k];
        let offered = &mut self.choices[depth].offered;
        if self.degree > table.max_degree {
            if times == 1 && !table.groebner {
                offered.retain(|number, bits| bits & !set::from(k, number));
            }
            return Ok(Verdict::Dropped);
        }
        if !helps || short && self.degree + table.lowest(i) > table.max_degree {
            return Ok(Verdict::Dropped);
        }

        // When a generator h breaks a rule, the others with which it would do so are withdrawn too.
        if times == 1 && depth > 0 {
            let previous = self.factors[depth - 1].0 as usize;
            let pair = table.row(previous).iter().zip(row);
            let pair = pair.map(|(&a, &b)| i64::from(a) + i64::from(b));
            table.aim(&mut self.probe, pair);
            // Rule 3, for two factors. With y_i, they are a proper part.
            if let Some(h) = table.first_divisor(&self.probe, 0..k.min(previous), worker)? {
                table.bound(&mut self.divisor, difference(table, h, previous));
                worker.spend(4 * offered.words().len())?;
                offered.retain(|number, bits| {
                    let later = bits & set::from(h + 1, number);
                    bits & !table.multiples(&self.divisor, number, later)
                });
                return Ok(Verdict::Dropped);
            }
        }
        if table.groebner {
            return Ok(
                match self.breaks_rule_4(goal, worker)? || self.breaks_rule_5(goal, worker)? {
                    true => Verdict::Dropped,
                    false if short => Verdict::Short,
                    false => Verdict::Reached,
                },
            );
        }
        // Rule 1 for a whole product, or rule 2 for a proper part, where it implies rule 1.
        let spare = difference(table, i, j).map(|e| if short { e.max(0) } else { 0 });
        let rest = self.excess.iter().zip(spare).map(|(a, b)| a + b);
        table.aim(&mut self.probe, rest.clone());
        if let Some(h) = table.first_divisor(&self.probe, 0..table.len(), worker)? {
            if times == 1 {
                let terms = table.row(h).iter().zip(row).zip(rest);
                let needed = terms.map(|((&h, &e), rest)| match h {
                    0 => 0,
                    _ => i64::from(h) + i64::from(e) - rest,
                });
                table.bound(&mut self.divisor, needed);
                let lacking = row.iter().zip(&self.excess);
                let lacking = lacking.map(|(&e, excess)| i64::from(e) - excess);
                table.bound(&mut self.lacking, lacking);
                worker.spend(8 * offered.words().len())?;
                offered.retain(|number, bits| {
                    let mut broken = table.multiples(&self.divisor, number, bits);
                    if short && broken != 0 {
                        broken &= !table.multiples(&self.lacking, number, broken);
                    }
                    bits & !broken
                });
            }
            return Ok(Verdict::Dropped);
        }
        if self.breaks_rule_4(goal, worker)? {
            return Ok(Verdict::Dropped);
        }
        if !short {
            return Ok(Verdict::Reached);
        }
        // Rule 3.
        if (depth > 0 || times > 1) && !self.is_standard(table, Some(i), worker)? {
            return Ok(Verdict::Dropped);
        }
        Ok(Verdict::Short)
    }

    /// Sets `lead` to the factors of v, with `more` in front if given.
    fn gather(&mut self, more: Option<usize>) {
        self.lead.clone_from(&self.factors);
        self.lead.sort_unstable();
        match more.map(|i| i as u32) {
            Some(i) if self.lead[0].0 == i => self.lead[0].1 += 1,
            Some(i) => self.lead.insert(0, (i, 1)),
            None => {}
        }
    }

    /// Whether v is standard, with the factor `more` if given.
    fn is_standard(
        &mut self,
        table: &Table,
        more: Option<usize>,
        worker: &mut Worker,
    ) -> Result<bool> {
        self.gather(more);
        table.multiply(&mut self.probe, &self.lead);
        table.factor(&mut self.probe, &mut self.standard, worker)?;
        Ok(self.standard == self.lead)
    }

    /// Sets `product` to the lcm of g_j and the product so far, and applies rule 4 to it.
    fn breaks_rule_4(&mut self, goal: Goal, worker: &mut Worker) -> Result<bool> {
        let Goal { table, i, j, .. } = goal;
        let lcm = table.row(i).iter().zip(table.row(j)).map(|(a, b)| a.max(b));
        let terms = lcm.zip(&self.excess);
        self.product.clear();
        (self.product).extend(terms.map(|(&e, excess)| i64::from(e) + excess.max(&0)));
        table.aim(&mut self.probe, self.product.iter().copied());
        for number in 0..i.div_ceil(64) {
            worker.spend(5 + self.product.len())?;
            let earlier = table.divisors(&self.probe, number, !set::from(i, number));
            for h in set::members(number, earlier) {
                worker
                    .spend(goal.searched.len() + (self.factors.len() + 1) * self.product.len())?;
                let is_joined = |k: usize| {
                    let terms = table.row(h).iter().zip(table.row(k)).zip(&self.product);
                    terms.fold(true, |all, ((&a, &b), &e)| {
                        all & (i64::from(a) + i64::from(b) <= e)
                    })
                };
                let mut factors = self.factors.iter().map(|f| f.0 as usize).chain([i]);
                if goal.searched.contains(&h) || factors.any(is_joined) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Applies rule 5, and uses up the `product` that rule 4 has set.
    fn breaks_rule_5(&mut self, Goal { table, i, .. }: Goal, worker: &mut Worker) -> Result<bool> {
        let mut taken = (i as u32, 1);
        for &factor in &self.factors {
            for (left, &e) in self.product.iter_mut().zip(table.row(taken.0 as usize)) {
                *left -= i64::from(taken.1) * i64::from(e);
            }
            table.aim(&mut self.probe, self.product.iter().copied());
            if (table.first_divisor(&self.probe, 0..factor.0 as usize, worker)?).is_some() {
                return Ok(true);
            }
            taken = factor;
        }
        Ok(false)
    }

    /// Whether y_i·v, which j divides, is a lead. If so, its factors are left in `lead`.
    fn is_lead(&mut self, Goal { table, i, .. }: Goal, worker: &mut Worker) -> Result<bool> {
        if !table.groebner && !self.is_standard(table, None, worker)? {
            return Ok(false);
        }
        self.gather(Some(i));
        Ok(table.groebner || self.flood.is_least(table, i, &self.product, worker)?)
    }
}
