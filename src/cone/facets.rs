//! The exponents of one weight, {a ≥ 0 : W·a = character}, with nothing redundant.
//!
//! In goes a lattice whose last variable is the homogenizer, and rows of degrees. Out comes a
//! [`Cone`]: the same set, in only those variables whose inequality is a facet.
//!
//! Two kinds of variable go. One that is zero on the whole cone is dropped. One whose inequality
//! follows from the others is solved for, and the lattice that is left keeps it an integer. For
//! weights (1, 1, −2) the third is (a₁ + a₂)/2, so what remains is Z/2 with weights (1, 1), each of
//! degree 3/2. Linear programs find both kinds, at most three for each torus row, and no generator
//! or extreme ray is listed.

use std::cmp::Reverse;

use crate::exact::{Accumulator, Bound, Equation, Int, Lattice, Tableau, Terms, bytes};
use crate::run::{Control, Hold};
use crate::{Action, Result};

/// A cone in the coordinates of its free variables, none of which may be negative.
pub(crate) struct Cone<'c> {
    /// The number that each coordinate had as a variable.
    pub free: Vec<usize>,
    /// Of finite index.
    pub lattice: Lattice<Int>,
    /// The other variables that may not be negative. Their terms are on the coordinates.
    pub equations: Vec<Equation>,
    pub degrees: Vec<Equation>,
    _held: Hold<'c>,
}

impl<'c> Cone<'c> {
    /// The cone of a tableau as it stands. Variables that it has [defined](Tableau::define) are degrees.
    pub fn new(lattice: &Lattice<Int>, tableau: &Tableau, control: &'c Control) -> Result<Self> {
        let (free, rows) = (tableau.free(), &tableau.equations);
        let kept = |e: &&Equation| tableau.bounds[e.pivot] == Bound::NotNegative;
        let equations = rows.iter().filter(kept).map(|e| on(e, &free)).collect();
        let degrees = rows.iter().filter(|e| e.pivot >= lattice.variables());
        let degrees = degrees.map(|e| on(e, &free)).collect();
        let lattice = tableau.projection(lattice)?;
        Self::held(free, lattice, [equations, degrees], control)
    }

    fn held(
        free: Vec<usize>,
        lattice: Lattice<Int>,
        [equations, degrees]: [Vec<Equation>; 2],
        control: &'c Control,
    ) -> Result<Self> {
        let rows = equations.iter().chain(&degrees).map(|e| bytes(&e.terms));
        Ok(Self {
            _held: control.hold(lattice.bytes() + rows.sum::<u64>())?,
            free,
            lattice,
            equations,
            degrees,
        })
    }

    /// None if no monomial has the character. The homogenizer is the last coordinate, and with
    /// the others at 0 no equation is negative.
    pub fn of(
        action: &Action,
        character: &[i64],
        degrees: &[Vec<i64>],
        control: &'c Control,
    ) -> Result<Option<Self>> {
        let lattice = action.lattice(Some(character), control)?;
        let homogenizer = action.variables();
        let _held = control.hold(lattice.bytes())?;
        let mut tableau = Tableau::new(&lattice, control)?;
        tableau.drop_unused(None)?;
        if tableau.bounds[homogenizer] == Bound::Zero {
            return Ok(None);
        }
        // A variable that is positive on some ray may then take any sign in the search for the
        // next, since adding a multiple of that ray mends it.
        let (used, mut doubtful) = (tableau.bounds.clone(), Vec::new());
        let pivots = |tableau: &Tableau| Vec::from_iter(tableau.equations.iter().map(|e| e.pivot));
        while let Some(target) =
            (pivots(&tableau).into_iter()).find(|&j| tableau.bounds[j] == used[j])
        {
            let ray = tableau
                .maximize((target, 1), None)?
                .expect("the target is used");
            let moved = Vec::from_iter(tableau.moved_by(ray).map(|e| e.pivot).chain([ray]));
            for j in moved {
                doubtful.extend((tableau.bounds[j] == used[j] && j != homogenizer).then_some(j));
                tableau.bounds[j] = Bound::AnySign;
            }
        }
        // The rays found add up to a point that is positive on a basis. So any variable that is on
        // none of them can be made negative alone, and is a facet.
        tableau.bounds = used;
        for j in doubtful {
            if tableau.maximize((j, -1), None)?.is_none() {
                tableau.bounds[j] = Bound::AnySign;
            }
        }
        let ray = tableau.maximize((homogenizer, 1), None)?;
        if let Some(row) = tableau.row_of(homogenizer) {
            tableau.exchange(row, ray.expect("the homogenizer is used"))?;
        }
        degrees.iter().try_for_each(|row| tableau.define(row))?;
        let cone = Self::new(&lattice, &tableau, control)?;
        Ok((cone.lattice.seeds[cone.dimension()].step == 1).then_some(cone))
    }

    /// The number of coordinates but the homogenizer.
    pub fn dimension(&self) -> usize {
        self.free.len() - 1
    }

    /// Cones on disjoint coordinates that share no row, and whose product is this one. The
    /// homogenizer has degree 0 in them.
    pub fn blocks(&self, control: &'c Control) -> impl Iterator<Item = Result<Self>> {
        let homogenizer = self.dimension();
        let mut partition = self.lattice.summands(homogenizer);
        // An equation with no term but the homogenizer's would be no facet.
        let first = |equation: &Equation| equation.terms[equation.terms.len() - 1].0;
        for equation in &self.equations {
            let terms = equation.terms.iter().filter(|term| term.0 < homogenizer);
            terms.for_each(|term| partition.join(first(equation), term.0));
        }
        let mut rows = vec![Vec::new(); homogenizer];
        (self.equations.iter()).for_each(|e| rows[partition.first(first(e))].push(e));
        partition.blocks().into_iter().map(move |mut block| {
            let degrees = self.degrees.iter().map(|e| on(e, &block)).collect();
            block.push(homogenizer);
            let equations = rows[block[0]].iter().map(|e| on(e, &block)).collect();
            let free = block.iter().map(|&j| self.free[j]).collect();
            Self::held(free, self.lattice.on(&block), [equations, degrees], control)
        })
    }
}

/// An equation's terms on some variables, which ascend, numbered afresh.
fn on(equation: &Equation, variables: &[usize]) -> Equation {
    let terms = variables.iter().map(|&j| equation.coefficient(j).clone());
    Equation {
        pivot: equation.pivot,
        lead: equation.lead.clone(),
        terms: terms.enumerate().rev().filter(|term| term.1 != 0).collect(),
    }
}

/// An invariant monomial other than 1 on which all of `zero` vanish, if there is one.
pub(crate) fn invariant(
    action: &Action,
    zero: &[Vec<i64>],
    control: &Control,
) -> Result<Option<Terms>> {
    let n = action.variables();
    let lattice = action.extended(zero, n)?.lattice(None, control)?;
    let _held = control.hold(lattice.bytes())?;
    let mut tableau = Tableau::new(&lattice, control)?;
    tableau.drop_unused(None)?;
    let Some(&target) = tableau.free().first() else {
        return Ok(None);
    };
    let free = tableau
        .maximize((target, 1), None)?
        .expect("the target is used");
    // The least integer point of the ray, and then its least multiple in the lattice.
    let denominator = |e: &Equation| &e.lead / e.lead.gcd(e.coefficient(free));
    let scale = (tableau.moved_by(free)).fold(Int::ONE, |all, e| all.lcm(&denominator(e)));
    let exponent = |e: &Equation| (e.pivot, e.coefficient(free) * &scale / &e.lead);
    let mut ray: Terms = tableau.moved_by(free).map(exponent).collect();
    ray.push((free, scale));
    ray.sort_by_key(|term| Reverse(term.0));
    let order = Accumulator::new(n, control).order_of(&ray, &lattice.seeds)?;
    Ok(Some(
        ray.into_iter().map(|(j, e)| (j, e * &order)).collect(),
    ))
}
