//! The questions that a system can be asked.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use seedgrow::text::{Format, Input, Printer};
use seedgrow::{Action, Grading, Options, Result};

use crate::arrays::{self, Matrix, Sparse};
use crate::call::{Call, Deliver, exception};
use crate::{Batch, Seeds, Stream, with_array};

type Rows = Vec<Vec<i64>>;
type Integers<'py> = Vec<Bound<'py, PyAny>>;
/// The nonzero entries of a vector, as (variable, entry).
type Terms = Vec<[i64; 2]>;

/// What the arrays take for each term of a typical relation.
const TERM_BYTES: u64 = 48;

/// The key `constraints` of a JSON result.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Constraints {
    signs: Vec<i8>,
    inequalities: Vec<(Terms, i64)>,
    lattice: Option<Vec<Terms>>,
    grading: Option<Vec<i64>>,
}

impl Constraints {
    fn on(&self, equations: Action) -> Result<seedgrow::System> {
        let dense = |terms: &Terms| {
            let mut row = vec![0; self.signs.len()];
            terms.iter().for_each(|&[j, entry]| row[j as usize] = entry);
            row
        };
        let mut system = seedgrow::System::new(equations, &self.signs)?;
        for (form, least) in &self.inequalities {
            system = system.inequality(&dense(form), *least)?;
        }
        if let Some(vectors) = &self.lattice {
            system = system.lattice(&Vec::from_iter(vectors.iter().map(dense)))?;
        }
        system.grading(self.grading.as_deref())
    }
}

/// Whether any search for generators ends before Ctrl-C could be missed. No exponent passes the
/// order of a finite group, and this leaves few monomials.
fn is_tiny(action: &Action) -> bool {
    let (orders, variables) = (action.orders(), action.variables() as u32);
    let order = orders.iter().fold(1u64, |all, &n| all.saturating_mul(n));
    orders.len() <= 16 && order > 0 && order.saturating_add(1).saturating_pow(variables) <= 1 << 16
}

fn grading(degrees: Option<Rows>) -> PyResult<Option<Grading>> {
    let grading = degrees.as_deref().map(Grading::from_rows);
    grading.transpose().map_err(exception)
}

#[pyclass(frozen, module = "seedgrow._native")]
pub struct System {
    system: seedgrow::System,
    is_tiny: bool,
}

impl System {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        call: &Call,
        is_brief: bool,
        question: impl FnOnce(&seedgrow::System, Options) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let system = self.system.clone();
        call.run(py, is_brief, move |options| question(&system, options))
    }
}

#[pymethods]
impl System {
    #[new]
    fn new(
        orders: Vec<u64>,
        variables: usize,
        weights: Rows,
        constraints: Option<Constraints>,
    ) -> PyResult<Self> {
        let action = Action::new(&orders, variables, &weights.concat()).map_err(exception)?;
        Ok(Self {
            is_tiny: constraints.is_none() && is_tiny(&action),
            system: match constraints {
                Some(constraints) => constraints.on(action).map_err(exception)?,
                None => action.into(),
            },
        })
    }

    fn graded(&self, degrees: Option<Vec<i64>>) -> PyResult<Self> {
        Ok(Self {
            system: (self.system.clone().grading(degrees.as_deref())).map_err(exception)?,
            is_tiny: self.is_tiny && degrees.is_none(),
        })
    }

    fn seeds(&self, py: Python, call: &Call) -> PyResult<Seeds> {
        let seeds = self.ask(py, call, self.is_tiny, |system, options| {
            seedgrow::seeds(system.action()?, &options)
        })?;
        Ok(Seeds {
            seeds: seeds.into(),
            is_tiny: self.is_tiny,
        })
    }

    fn generators<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Matrix<'py>> {
        let list = self.ask(py, call, self.is_tiny, |system, options| {
            system.generators(&with_array(options, system.variables()))
        })?;
        arrays::points(py, call, &list)
    }

    fn count<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        relations: bool,
    ) -> PyResult<Bound<'py, PyDict>> {
        let count = move |system: &seedgrow::System, options| match relations {
            true => system.relations_count(&options),
            false => system.count(&options),
        };
        arrays::counts(py, &self.ask(py, call, self.is_tiny && !relations, count)?)
    }

    fn relations<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        groebner: bool,
    ) -> PyResult<(Matrix<'py>, Sparse<'py>)> {
        let (generators, list) = self.ask(py, call, false, move |system, options| {
            let options = options.monomial_cost(TERM_BYTES);
            let list = match groebner {
                true => system.groebner_basis(&options),
                false => system.relations(&options),
            }?;
            Ok((system.points(list.generators().clone(), &options)?, list))
        })?;
        let generators = arrays::points(py, call, &generators)?;
        Ok((generators, arrays::relations(py, call, &list)?))
    }

    /// A stream of relations begins with one batch of all the generators.
    fn stream(&self, py: Python, call: &Call, relations: bool) -> PyResult<Stream> {
        let (system, is_first) = (self.system.clone(), AtomicBool::new(true));
        let work = move |options, deliver: Deliver<Batch>| match relations {
            false => system.stream(&options, |list| deliver(Ok(Batch::Points(list.clone())))),
            true => system.relations_stream(&options, |list| {
                if is_first.swap(false, Relaxed) {
                    let generators = system.points(list.generators().clone(), &options);
                    deliver(generators.map(Batch::Points))?;
                }
                deliver(Ok(Batch::Relations(list.clone())))
            }),
        };
        let job = Some(call.stream(py, work)?).into();
        Ok(Stream { job })
    }

    /// The JSON result of the call's shard.
    fn shard(
        &self,
        py: Python,
        call: &Call,
        names: Option<Vec<String>>,
        counting: bool,
    ) -> PyResult<Vec<u8>> {
        self.ask(py, call, false, move |system, options| {
            let (mut input, mut json) = (Input::from(system.clone()), Vec::new());
            input.names = names;
            let options = with_array(options, system.variables());
            let printer = Printer::new(&mut json, Format::Json, &input, &options).sharded(true);
            match counting {
                true => printer.counts(&system.count(&options)?, true),
                false => printer.points(&system.generators(&options)?),
            }?;
            Ok(json)
        })
    }

    fn series<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        degrees: Option<Rows>,
    ) -> PyResult<(usize, Bound<'py, PyDict>, Rows)> {
        let grading = grading(degrees)?;
        let series = self.ask(py, call, false, move |system, options| {
            system.hilbert_series(grading.as_ref(), &options)
        })?;
        let numerator = PyDict::new(py);
        for (degree, coefficient) in series.numerator() {
            numerator.set_item(PyTuple::new(py, degree)?, arrays::integer(py, coefficient)?)?;
        }
        let denominator = series.denominator().map(Vec::from).collect();
        Ok((series.rank(), numerator, denominator))
    }

    fn terms<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        degrees: Option<Rows>,
        count: usize,
    ) -> PyResult<Integers<'py>> {
        let grading = grading(degrees)?;
        let terms = self.ask(py, call, false, move |system, options| {
            system.hilbert_terms(grading.as_ref(), count, &options)
        })?;
        arrays::naturals(py, &terms)
    }

    fn piece<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        degrees: Option<Rows>,
        degree: Vec<i64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let grading = grading(degrees)?;
        let dimension = self.ask(py, call, false, move |system, options| {
            system.hilbert_function(grading.as_ref(), &degree, &options)
        })?;
        arrays::integer(py, &dimension.into())
    }

    fn describe<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
    ) -> PyResult<(usize, Integers<'py>, bool)> {
        let ring = self.ask(py, call, self.is_tiny, |system, options| {
            system.describe(&options)
        })?;
        let class_group = arrays::naturals(py, ring.class_group())?;
        Ok((ring.dimension(), class_group, ring.is_gorenstein()))
    }

    fn hironaka<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<(Matrix<'py>, Matrix<'py>)> {
        let both = self.ask(py, call, self.is_tiny, |system, options| {
            seedgrow::hironaka(system.action()?, &with_array(options, system.variables()))
        })?;
        let primary = arrays::points(py, call, &both.primary.into())?;
        Ok((primary, arrays::points(py, call, &both.secondary.into())?))
    }

    fn lineality(&self, py: Python, call: &Call) -> PyResult<Rows> {
        let is_brief = self.system.action().is_ok();
        self.ask(py, call, is_brief, |system, options| {
            system.lineality(&options)
        })
    }
}
