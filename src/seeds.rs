//! The paper's first step: seeds, which describe the lattice of invariant exponents.

use std::borrow::Cow;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::exact::{Int, Lattice, Terms, is_prime};
use crate::problem::Origin;
use crate::run::Control;
use crate::{Action, Error, Options, Result, limits};

/// Exponent vectors that, with `modulus` times each unit vector, span a lattice.
#[derive(Clone)]
pub struct Seeds {
    modulus: u64,
    variables: usize,
    source: Source,
}

#[derive(Clone)]
enum Source {
    /// The caller's vectors, one after another.
    Given(Vec<i64>),
    Table {
        /// With the homogenizer of `character`, if there is one.
        lattice: Lattice<Int>,
        action: Action,
        character: Option<Arc<[i64]>>,
        /// The variable at which each seed ends.
        ends: Vec<usize>,
        /// The full rows that [`Seeds::get`] has lent.
        lent: OnceCell<Box<[OnceCell<Vec<i64>>]>>,
    },
}

impl Seeds {
    /// Takes seeds from the caller, listed one after another. They need not be independent or
    /// reduced, and the modulus need not be prime; with modulus 0 they alone span the lattice.
    pub fn new(modulus: u64, variables: usize, vectors: &[i64]) -> Result<Self> {
        let len = vectors.len().checked_div(variables).unwrap_or(0);
        limits::check_shape(len, variables)?;
        limits::check("the modulus", modulus, limits::ORDER)?;
        if vectors.len() != len * variables {
            return Err(Error::invalid(format!(
                "{} exponents do not make whole seeds of {variables} variables",
                vectors.len()
            )));
        }
        let mut copy = Vec::new();
        copy.try_reserve_exact(vectors.len())
            .map_err(|_| Error::memory("there is no memory for the seeds"))?;
        copy.extend(vectors);
        Ok(Self {
            modulus,
            variables,
            source: Source::Given(copy),
        })
    }

    /// The seeds of an action and of the options' character, with entries of any size.
    pub(crate) fn of(action: &Action, options: &Options) -> Result<Self> {
        let modulus = common_prime(action.orders()).unwrap_or(0);
        let lattice =
            options.run(|control| action.lattice(options.character.as_deref(), control))?;
        // The modulus stands for the pivots' seeds.
        let is_listed = |step: &Int| *step == 1 || modulus == 0 && *step > 0;
        let ends = (0..action.variables()).filter(|&j| is_listed(&lattice.seeds[j].step));
        let ends = ends.collect();
        let source = Source::Table {
            lattice,
            action: action.clone(),
            character: options.character.clone(),
            ends,
            lent: OnceCell::new(),
        };
        Ok(Self {
            modulus,
            variables: action.variables(),
            source,
        })
    }

    /// The prime p for the seeds of an action of (Z/p)^k, and 0 for those of any other action.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The number of exponents in each seed.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of seeds.
    pub fn len(&self) -> usize {
        match &self.source {
            Source::Given(vectors) => vectors.len().checked_div(self.variables).unwrap_or(0),
            Source::Table { ends, .. } => ends.len(),
        }
    }

    /// Whether there is no seed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The exponents of seed `i`. For the seeds of an action this builds a full row, which is then
    /// kept; [`entries`](Self::entries) keeps nothing.
    pub fn get(&self, i: usize) -> Option<&[i64]> {
        let build = || {
            let mut row = vec![0; self.variables];
            self.entries(i).for_each(|(j, entry)| row[j] = entry);
            row
        };
        (i < self.len()).then(|| match &self.source {
            Source::Given(vectors) => &vectors[i * self.variables..][..self.variables],
            Source::Table { lent, .. } => {
                lent.get_or_init(|| vec![OnceCell::new(); self.len()].into())[i].get_or_init(build)
            }
        })
    }

    /// The exponents of each seed, as from [`get`](Self::get).
    pub fn iter(&self) -> impl Iterator<Item = &[i64]> + '_ {
        (0..self.len()).filter_map(|i| self.get(i))
    }

    /// The nonzero exponents of seed `i`, as (variable, exponent), by ascending variable.
    ///
    /// # Panics
    /// If there is no such seed.
    pub fn entries(&self, i: usize) -> impl Iterator<Item = (usize, i64)> + '_ {
        let word = |(j, entry): (_, Int)| (j, entry.word().expect("the width has been checked"));
        self.terms(i).into_iter().rev().map(word)
    }

    fn terms(&self, i: usize) -> Terms {
        let Source::Table { lattice, ends, .. } = &self.source else {
            let row = self
                .get(i)
                .expect("there is no such seed")
                .iter()
                .enumerate();
            let nonzero = row.rev().filter(|(_, entry)| **entry != 0);
            return nonzero.map(|(j, &entry)| (j, Int::Word(entry))).collect();
        };
        let mut terms: Terms = lattice.entries(ends[i]).collect();
        terms.rotate_right(1);
        terms
    }

    /// Fails if an exponent does not fit an `i64`, so that the seeds can be grown but not read.
    pub(crate) fn check_width(&self) -> Result<()> {
        let fits = |i| self.terms(i).iter().all(|term| term.1.word().is_some());
        let all = (0..self.len()).all(fits);
        all.then_some(()).ok_or_else(limits::width_error)
    }

    /// The table that growth reads, and what it was made from. If the seeds were made for a
    /// character, it has a homogenizer after their variables. The options may ask for no other.
    pub(crate) fn lattice(
        &self,
        options: &Options,
        control: &Control,
    ) -> Result<(Cow<'_, Lattice<Int>>, Option<Origin<'_>>)> {
        match &self.source {
            Source::Table {
                lattice,
                action,
                character,
                ..
            } if options.character.is_none() || options.character == *character => {
                let character = character.as_deref();
                Ok((Cow::Borrowed(lattice), Some(Origin { action, character })))
            }
            _ if options.character.is_none() => {
                let vectors = (0..self.len()).map(|i| self.terms(i));
                let lattice = Lattice::span(vectors, self.variables, self.modulus, control)?;
                Ok((Cow::Owned(lattice), None))
            }
            _ => Err(Error::invalid(
                "a character needs seeds that were made from an action with that same character",
            )),
        }
    }
}

impl PartialEq for Seeds {
    fn eq(&self, other: &Self) -> bool {
        let shape = |seeds: &Self| (seeds.modulus, seeds.variables, seeds.len());
        shape(self) == shape(other) && (0..self.len()).all(|i| self.terms(i) == other.terms(i))
    }
}

impl Eq for Seeds {}

impl std::fmt::Debug for Seeds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Seeds mod {} ", self.modulus)?;
        let seeds = (0..self.len()).map(|i| Vec::from_iter(self.entries(i)));
        f.debug_list().entries(seeds).finish()
    }
}

/// The seeds of an action. They take room in proportion to its weights.
///
/// For (Z/p)^k they are the paper's: a basis of the kernel of the weights mod p, with one seed for
/// each column that is not among the leftmost pivots, and exponent 1 there. For any other group
/// they are a triangular basis of the lattice, whose entries may be negative if there is a torus.
///
/// No option changes the seeds that are listed. With a character, they can also be
/// [grown](crate::grow) to that character's semi-invariants.
pub fn seeds(action: &Action, options: &Options) -> Result<Seeds> {
    let seeds = seeds_of_any_width(action, options)?;
    seeds.check_width().map(|()| seeds)
}

/// [`seeds`], for a caller that checks their width before it reads them.
pub(crate) fn seeds_of_any_width(action: &Action, options: &Options) -> Result<Seeds> {
    // A character of another action is no fault until it is grown.
    let mut options = options.clone();
    (options.character).take_if(|character| character.len() != action.orders().len());
    Seeds::of(action, &options)
}

/// The prime p, if the group is (Z/p)^k with k > 0.
fn common_prime(orders: &[u64]) -> Option<u64> {
    let mut orders = orders.iter().copied().filter(|&order| order != 1);
    let p = orders.next()?;
    (orders.all(|order| order == p) && is_prime(p)).then_some(p)
}
