//! The dimension, the class group and the Gorenstein property, from the weights alone.
//!
//! The invariant ring is the ring of the lattice points of a [`Cone`], each of whose variables is a
//! facet. On the lattice, variable j takes the multiples of some c_j, so a_j / c_j is the facet's
//! primitive form. The class group is Z^facets modulo the values of those forms (Chouinard). The
//! ring is Gorenstein when they are all 1 at one lattice point (Danilov, Stanley), which is to say
//! that c is in the lattice.
//!
//! For Z/4 with weights (1, 2) the lattice is spanned by (4, 0) and (2, 1), so c = (2, 1): the
//! element of order 2 is a pseudo-reflection. The forms take the values (2, 0) and (1, 1), so the
//! class group is Z/2; and c is in the lattice, so the ring is Gorenstein.

use num_bigint::BigUint;

use crate::cone::Cone;
use crate::exact::{Accumulator, Equation, Int, Terms, diagonalize};
use crate::run::Control;
use crate::{Action, Options, Result};

/// What kind of ring the invariants are. None of it depends on the field or on a grading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    pub(crate) dimension: usize,
    class_group: Vec<BigUint>,
    gorenstein: bool,
}

impl Description {
    /// The Krull dimension.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The invariant factors of the divisor class group: integers above 1, each dividing the
    /// next, and then a 0 for each factor Z. There are none just when the ring is a polynomial ring.
    pub fn class_group(&self) -> &[BigUint] {
        &self.class_group
    }

    /// Whether the ring is Gorenstein.
    pub fn is_gorenstein(&self) -> bool {
        self.gorenstein
    }
}

/// Describes the invariant ring of any action, without finding a generator.
///
/// ```
/// use seedgrow::{Action, Options};
///
/// let ring = seedgrow::describe(&Action::from_rows(&[4], &[[1, 2]])?, &Options::new())?;
/// assert_eq!(ring.dimension(), 2);
/// assert_eq!(ring.class_group(), [2u32.into()]);
/// assert!(ring.is_gorenstein());
/// # Ok::<(), seedgrow::Error>(())
/// ```
pub fn describe(action: &Action, options: &Options) -> Result<Description> {
    options.check_whole("a description of the ring")?;
    let outcome = Control::run(&options.resources, |control| {
        let zero = vec![0; action.orders().len()];
        let cone = Cone::of(action, &zero, &[], control)?.expect("1 is invariant");
        let (mut orders, mut gorenstein) = (Vec::new(), true);
        for block in cone.blocks(control) {
            let block = block?;
            let contents = contents(&block, control)?;
            gorenstein &= is_in_lattice(&block, &contents, control)?;
            orders.extend(torsion(&block, &contents, control)?);
        }
        let mut class_group = invariant_factors(orders, control)?;
        class_group.resize(class_group.len() + cone.equations.len(), BigUint::ZERO);
        Ok(Description {
            dimension: cone.dimension(),
            class_group,
            gorenstein,
        })
    });
    outcome.map_err(|error| error.advise("; try a larger memory budget"))
}

/// A seed's value on each facet: on the coordinates, and then on the equations.
fn values<'a>(cone: &'a Cone, j: usize) -> impl Iterator<Item = (usize, Int)> + 'a {
    let value = move |equation: &Equation| equation.at(cone.lattice.entries(j)) / &equation.lead;
    let others = (cone.dimension()..).zip(cone.equations.iter().map(value));
    cone.lattice.entries(j).chain(others)
}

/// The vector c.
fn contents(cone: &Cone, control: &Control) -> Result<Vec<Int>> {
    let (n, mut worker) = (cone.dimension(), control.worker());
    let mut contents = vec![Int::ZERO; n + cone.equations.len()];
    for (facet, value) in (0..n).flat_map(|j| values(cone, j)) {
        worker.spend(10 * value.cost())?;
        contents[facet] = contents[facet].gcd(&value);
    }
    Ok(contents)
}

fn is_in_lattice(cone: &Cone, point: &[Int], control: &Control) -> Result<bool> {
    let (coordinates, others) = point.split_at(cone.dimension());
    let coordinates: Terms = coordinates.iter().cloned().enumerate().collect();
    let mut sum = Accumulator::new(cone.dimension(), control);
    sum.add(&Int::ONE, &coordinates)?;
    let holds = |(e, x): (&Equation, &Int)| {
        e.terms.iter().map(|(j, c)| c * &point[*j]).sum::<Int>() == x * &e.lead
    };
    Ok(
        sum.reduced(&cone.lattice.seeds)?.is_empty()
            && cone.equations.iter().zip(others).all(holds),
    )
}

/// The orders of cyclic groups whose sum is the torsion of the class group.
///
/// A seed with step 1 is the only one with its last variable, so it just eliminates that facet. The
/// others are few, however many variables there are.
fn torsion(cone: &Cone, contents: &[Int], control: &Control) -> Result<Vec<Int>> {
    let (n, seeds) = (cone.dimension(), &cone.lattice.seeds);
    let pivots = Vec::from_iter((0..n).filter(|&j| seeds[j].step > 1));
    let facets = Vec::from_iter(pivots.iter().copied().chain(n..contents.len()));
    // The lattice's index kills the torsion, so nothing is lost modulo it.
    let index = pivots.iter().fold(Int::ONE, |all, &j| all * &seeds[j].step);
    let _held =
        control.hold(2 * (pivots.len() * facets.len()) as u64 * (16 + index.heap_bytes()))?;
    let mut matrix = vec![vec![Int::ZERO; facets.len()]; pivots.len()];
    for (row, &j) in matrix.iter_mut().zip(&pivots) {
        control.poll()?;
        for (facet, value) in values(cone, j) {
            row[facets.partition_point(|&k| k < facet)] = value / &contents[facet] % &index;
        }
    }
    diagonalize(&mut matrix, facets.len(), &index, &mut control.worker())
}

/// The same group as a chain of divisors, by Z/a ⊕ Z/b = Z/gcd ⊕ Z/lcm.
fn invariant_factors(mut orders: Vec<Int>, control: &Control) -> Result<Vec<BigUint>> {
    let mut worker = control.worker();
    orders.sort();
    for end in 1..orders.len() {
        for i in (0..end).rev() {
            worker.spend(10 * orders[i].cost())?;
            let common = orders[i].gcd(&orders[i + 1]);
            if common == orders[i] {
                break;
            }
            orders[i + 1] = &orders[i] / &common * &orders[i + 1];
            orders[i] = common;
        }
    }
    let factors = orders.into_iter().filter(|order| *order != 1);
    Ok(factors
        .map(|order| order.big().magnitude().clone())
        .collect())
}
