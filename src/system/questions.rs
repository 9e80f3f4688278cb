//! A system, and the questions that it can be asked.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::conditions::{Conditions, Sparse, check_length};
use super::points::Points;
use super::reduce::Reduction;
use crate::exact::{Equation, Int};
use crate::run::{Control, Worker};
use crate::sink::{Batch, Tally};
use crate::{
    Action, BigUint, Counts, Description, Error, Grading, HilbertSeries, Monomials, Options,
    Relations, Result, Seeds,
};

/// Equations, congruences and inequalities on integers of any sign.
///
/// The equations and congruences are the rows of an [`Action`], and their right-hand sides are the
/// [character](Options::character) of a call. If there is a character, or an inequality whose least
/// value is not 0, the system is *inhomogeneous*. Its generators are then its minimal solutions: those
/// that are not another plus a solution of the homogeneous system.
///
/// The *exponents* of a solution are the sizes of the variables that have a sign, and then what each
/// other inequality has to spare. They give the canonical order, and their sum is the degree unless
/// there is a [grading](Self::grading). [Bounds](Options::max_exponents) are on the sizes of the variables.
///
/// If the cone holds a line, every answer but the dimension is modulo its [lineality](Self::lineality).
///
/// ```
/// use seedgrow::{Action, Options, System};
///
/// let plane = System::new(Action::new(&[], 2, &[])?, &[0, 0])?;
/// let cone = plane.inequality(&[0, 1], 0)?.inequality(&[2, -3], 0)?;
/// assert!(cone.generators(&Options::new())?.iter().eq([[1, 0], [2, 1], [3, 2]]));
/// # Ok::<(), seedgrow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub(crate) equations: Action,
    pub(crate) conditions: Option<Arc<Conditions>>,
}

/// The system whose variables are all at least 0. It has the answers of the action.
impl From<Action> for System {
    fn from(equations: Action) -> Self {
        Self {
            equations,
            conditions: None,
        }
    }
}

fn sparse(what: &str, vector: &[i64], variables: usize) -> Result<Sparse> {
    check_length(what, vector.len(), variables)?;
    Ok((vector.iter().copied().enumerate())
        .filter(|term| term.1 != 0)
        .collect())
}

impl System {
    /// The solutions of these equations and congruences. A variable of sign 1 is at least 0, one of
    /// sign −1 is at most 0, and one of sign 0 is any integer.
    pub fn new(equations: Action, signs: &[i8]) -> Result<Self> {
        Self::of(equations, Some(Conditions::of_signs(signs.to_vec()).into()))
    }

    pub(crate) fn of(equations: Action, conditions: Option<Arc<Conditions>>) -> Result<Self> {
        (conditions.iter()).try_for_each(|all| all.check(equations.variables()))?;
        Ok(Self {
            equations,
            conditions,
        })
    }

    /// Keeps the solutions x with `form`·x ≥ `least`.
    pub fn inequality(mut self, form: &[i64], least: i64) -> Result<Self> {
        let form = sparse("an inequality", form, self.variables())?;
        self.conditions_mut().push(form, least);
        Ok(self)
    }

    /// Keeps the solutions in the span of these vectors, in place of any earlier ones.
    pub fn lattice(mut self, vectors: &[impl AsRef<[i64]>]) -> Result<Self> {
        let vectors = vectors
            .iter()
            .map(|vector| sparse("a lattice vector", vector.as_ref(), self.variables()));
        self.conditions_mut().lattice = Some(vectors.collect::<Result<_>>()?);
        Ok(self)
    }

    /// Sets or removes the degree of each variable, for degree bounds, counts and series. It does not
    /// change the order. A count needs degrees that are not negative.
    pub fn grading(mut self, degrees: Option<&[i64]>) -> Result<Self> {
        (degrees.iter())
            .try_for_each(|row| check_length("the grading", row.len(), self.variables()))?;
        if degrees.is_some() || self.conditions.is_some() {
            self.conditions_mut().grading = degrees.map(Vec::from);
        }
        Ok(self)
    }

    fn conditions_mut(&mut self) -> &mut Conditions {
        let orthant = || Conditions::of_signs(vec![1; self.equations.variables()]).into();
        Arc::make_mut(self.conditions.get_or_insert_with(orthant))
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.equations.variables()
    }

    /// The action that this system is. It is invalid if there are other signs, inequalities or a lattice.
    pub fn action(&self) -> Result<&Action> {
        match &self.conditions {
            Some(conditions) if !conditions.is_orthant() => Err(Error::invalid(
                "this needs an action: it does not apply to inequalities, free variables or a lattice",
            )),
            _ => Ok(&self.equations),
        }
    }

    /// The conditions, unless they change no answer.
    pub(crate) fn conditions(&self) -> Option<&Conditions> {
        (self.conditions.as_deref()).filter(|all| all.grading.is_some() || !all.is_orthant())
    }

    fn reduce(&self, options: &Options) -> Result<Reduction> {
        match self.conditions() {
            Some(all) => {
                options.run(|control| Reduction::new(&self.equations, all, options, control))
            }
            None => Ok(Reduction {
                action: self.equations.clone(),
                options: options.clone(),
                coordinates: None,
            }),
        }
    }

    /// The reduction, and the degree if there is a grading. A degree bound then becomes one on the
    /// sum of the exponents, which may let more through.
    fn graded(&self, options: &Options) -> Result<(Reduction, Option<Equation>)> {
        let mut reduction = self.reduce(options)?;
        let grading = self.conditions().and_then(|all| all.grading.as_ref());
        let form = (grading.zip(reduction.coordinates.as_ref()))
            .map(|(row, all)| all.form(row))
            .transpose()?;
        if let (Some(form), Some(most)) = (&form, options.max_degree) {
            reduction.options.max_degree =
                options.run(|control| reduction.reach(form, most, control))?;
        }
        Ok((reduction, form))
    }

    /// The reduction that has just the generators which are asked for; and the degree, if it `is_needed`.
    fn selected(
        &self,
        options: &Options,
        is_needed: bool,
    ) -> Result<(Reduction, Option<Equation>)> {
        if !is_needed && options.max_degree.is_none() {
            return Ok((self.reduce(options)?, None));
        }
        let (mut reduction, form) = self.graded(options)?;
        let range = options
            .max_degree
            .map(|most| [None, Some(i128::from(most).into())]);
        reduction.options.ranges.extend(form.clone().zip(range));
        Ok((reduction, form))
    }

    /// A basis of the lattice of the lines in the cone.
    pub fn lineality(&self, options: &Options) -> Result<Vec<Vec<i64>>> {
        let coordinates = self.reduce(options)?.coordinates;
        Ok(coordinates.map_or(Vec::new(), |all| all.lineality.clone()))
    }

    /// The solutions that have these exponents, such as the [generators](Relations::generators) of
    /// this system's relations.
    pub fn points(&self, exponents: Monomials, options: &Options) -> Result<Points> {
        points(&self.reduce(options)?, exponents)
    }

    /// The Hilbert basis, or the minimal solutions; as [`generators`](crate::generators).
    pub fn generators(&self, options: &Options) -> Result<Points> {
        let (reduction, _) = self.selected(options, false)?;
        points(
            &reduction,
            crate::generators(&reduction.action, &reduction.options)?,
        )
    }

    /// As [`stream`](crate::stream).
    pub fn stream(
        &self,
        options: &Options,
        each: impl Fn(&Points) -> ControlFlow<()> + Sync,
    ) -> Result<()> {
        let ((reduction, _), failure) = (self.selected(options, false)?, OnceLock::new());
        let streamed = crate::stream(&reduction.action, &reduction.options, |batch| {
            each(&or_stop(points(&reduction, batch.clone()), &failure)?)
        });
        failure.into_inner().map_or(streamed, Err)
    }

    /// As [`count`](crate::count).
    pub fn count(&self, options: &Options) -> Result<Counts> {
        let (reduction, form) = self.selected(options, true)?;
        let (action, options) = (reduction.action, reduction.options);
        if form.is_none() && options.ranges.is_empty() {
            return crate::count(&action, &options);
        }
        let seeds = Seeds::of(&action, &options)?;
        options.run(|control| {
            let tally = Tally::new(1, control);
            let degree = |row: &[u32]| match &form {
                Some(form) => natural(form.value(row)),
                None => Ok(crate::monomials::degree(row)),
            };
            let sink = |batch: &Batch, worker: &mut Worker| {
                control.report(batch.len as u64);
                worker.spend(4 * batch.exponents.len() + 50 * batch.len)?;
                let counts = batch.rows().map(|row| Ok((degree(row)?, Int::ONE)));
                tally.add(counts.collect::<Result<Vec<_>>>()?)
            };
            crate::grow::answer(&seeds, &options, &sink, control)?;
            Ok(Counts::of(tally))
        })
    }

    /// As [`relations`](crate::relations). The generators are numbered as in the whole answer.
    pub fn relations(&self, options: &Options) -> Result<Relations> {
        self.list(options, crate::relations)
    }

    /// As [`groebner_basis`](crate::groebner_basis).
    pub fn groebner_basis(&self, options: &Options) -> Result<Relations> {
        self.list(options, crate::groebner_basis)
    }

    fn list(
        &self,
        options: &Options,
        find: fn(&Action, &Options) -> Result<Relations>,
    ) -> Result<Relations> {
        options.check_unbounded("relations")?;
        let (reduction, form) = self.graded(options)?;
        let mut relations = find(&reduction.action, &reduction.options)?;
        if let Some(form) = form {
            regrade(&mut relations, &form, options)?;
        }
        Ok(relations)
    }

    /// As [`relations_stream`](crate::relations_stream).
    pub fn relations_stream(
        &self,
        options: &Options,
        each: impl Fn(&Relations) -> ControlFlow<()> + Sync,
    ) -> Result<()> {
        options.check_unbounded("relations")?;
        let ((reduction, form), failure) = (self.graded(options)?, OnceLock::new());
        let streamed = crate::relations_stream(&reduction.action, &reduction.options, |batch| {
            let Some(form) = &form else {
                return each(batch);
            };
            let mut batch = batch.clone();
            or_stop(regrade(&mut batch, form, options), &failure)?;
            each(&batch)
        });
        failure.into_inner().map_or(streamed, Err)
    }

    /// As [`relations_count`](crate::relations_count).
    pub fn relations_count(&self, options: &Options) -> Result<Counts> {
        options.check_unbounded("relations")?;
        if self.conditions().is_none_or(|all| all.grading.is_none()) {
            let reduction = self.reduce(options)?;
            return crate::relations_count(&reduction.action, &reduction.options);
        }
        options.run_for("relations", |control| {
            let (tally, failure) = (Tally::new(1, control), OnceLock::new());
            let streamed = self.relations_stream(options, |batch| {
                or_stop(
                    tally.add(batch.iter().map(|relation| (relation.degree(), Int::ONE))),
                    &failure,
                )
            });
            failure
                .into_inner()
                .map_or(streamed, Err)
                .map(|()| Counts::of(tally))
        })
    }

    /// Puts a question in the given grading, or else in the system's own.
    fn with_grading<T>(
        &self,
        given: Option<&Grading>,
        options: &Options,
        ask: impl FnOnce(&Action, Option<&Grading>, &Options) -> Result<T>,
    ) -> Result<T> {
        options.check_unbounded("a Hilbert series")?;
        let reduction = self.reduce(options)?;
        let own = self.conditions().and_then(|all| all.grading.as_ref());
        let rows = given
            .map(|grading| &grading.rows[..])
            .or(own.map(std::slice::from_ref));
        let Some((rows, coordinates)) = rows.zip(reduction.coordinates.as_ref()) else {
            return ask(&reduction.action, given, &reduction.options);
        };
        let forms = rows
            .iter()
            .map(|row| coordinates.form(row))
            .collect::<Result<Vec<_>>>()?;
        ask(
            &reduction.action,
            Some(&reduction.grading(&forms)?),
            &reduction.options,
        )
    }

    /// As [`hilbert_series`](crate::hilbert_series). Without a grading it is in the system's own degree.
    pub fn hilbert_series(
        &self,
        grading: Option<&Grading>,
        options: &Options,
    ) -> Result<HilbertSeries> {
        self.with_grading(grading, options, crate::hilbert_series)
    }

    /// As [`hilbert_terms`](crate::hilbert_terms).
    pub fn hilbert_terms(
        &self,
        grading: Option<&Grading>,
        terms: usize,
        options: &Options,
    ) -> Result<Vec<BigUint>> {
        self.with_grading(grading, options, |action, grading, options| {
            crate::hilbert_terms(action, grading, terms, options)
        })
    }

    /// As [`hilbert_function`](crate::hilbert_function).
    pub fn hilbert_function(
        &self,
        grading: Option<&Grading>,
        degree: &[i64],
        options: &Options,
    ) -> Result<BigUint> {
        self.with_grading(grading, options, |action, grading, options| {
            crate::hilbert_function(action, grading, degree, options)
        })
    }

    /// As [`describe`](crate::describe). Each line in the cone adds 1 to the dimension.
    pub fn describe(&self, options: &Options) -> Result<Description> {
        options.check_whole("a description of the ring")?;
        let reduction = self.reduce(options)?;
        let mut description = crate::describe(&reduction.action, &reduction.options)?;
        description.dimension += reduction.coordinates.map_or(0, |all| all.lineality.len());
        Ok(description)
    }
}

fn points(reduction: &Reduction, exponents: Monomials) -> Result<Points> {
    check_length(
        "a list of exponents",
        exponents.variables(),
        reduction.action.variables(),
    )?;
    Points::new(
        exponents,
        reduction.coordinates.clone(),
        &Control::beside(&reduction.options.resources),
    )
}

fn natural(degree: Int) -> Result<u64> {
    let word = degree.word().and_then(|word| word.try_into().ok());
    word.ok_or_else(|| {
        Error::invalid(format!(
            "the grading gives the degree {}, and an answer by degree needs them from 0 to 2^63-1",
            degree.big()
        ))
    })
}

/// Puts relations in the degrees of a form, and keeps those within the bound.
fn regrade(relations: &mut Relations, form: &Equation, options: &Options) -> Result<()> {
    let generators = relations.generators.clone();
    let control = Control::beside(&options.resources);
    let (mut row, mut worker) = (vec![0; generators.variables()], control.worker());
    relations.regrade(|factors| {
        worker.spend(50 + 10 * row.len())?;
        let degree = |(k, times): (usize, u32)| {
            generators.copy_to(k..k + 1, &mut row);
            form.value(&row) * Int::Word(times.into())
        };
        let degree = natural(factors.map(degree).sum())?;
        Ok(Some(degree).filter(|&degree| options.max_degree.is_none_or(|most| degree <= most)))
    })
}

/// Within a stream: the value; or a break, with its cause kept.
fn or_stop<T>(outcome: Result<T>, failure: &OnceLock<Error>) -> ControlFlow<(), T> {
    outcome.map_or_else(
        |error| ControlFlow::Break(_ = failure.set(error)),
        ControlFlow::Continue,
    )
}
