//! The compiled half of the Python package. The other half, in `../seedgrow`, checks the arguments
//! and wraps the answers. `_native.pyi` there declares what is here.

mod arrays;
mod call;
mod system;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::{IntoPyObjectExt, exceptions::PyValueError};
use seedgrow::text::{Format, Merged, Printer, Reader, merge_texts};
use seedgrow::{Counts, Options, Points, Relations};

use arrays::Matrix;
use call::{Call, Job, exception};

/// Charges the budget for the array that a list will become, so that too long a one is refused early.
fn with_array(options: Options, variables: usize) -> Options {
    options.monomial_cost((variables * size_of::<i64>()) as u64)
}

#[pyclass(frozen, module = "seedgrow._native")]
struct Seeds {
    seeds: Arc<seedgrow::Seeds>,
    is_tiny: bool,
}

#[pymethods]
impl Seeds {
    #[new]
    fn new(modulus: u64, variables: usize, vectors: Vec<Vec<i64>>) -> PyResult<Self> {
        let seeds = seedgrow::Seeds::new(modulus, variables, &vectors.concat());
        Ok(Self {
            seeds: seeds.map_err(exception)?.into(),
            is_tiny: false,
        })
    }

    #[getter]
    fn modulus(&self) -> u64 {
        self.seeds.modulus()
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        (self.seeds.len(), self.seeds.variables())
    }

    fn vectors<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Matrix<'py>> {
        arrays::seeds(py, call, &self.seeds)
    }

    fn grow<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Matrix<'py>> {
        let seeds = self.seeds.clone();
        let grow = move |options| seedgrow::grow(&seeds, &with_array(options, seeds.variables()));
        arrays::points(py, call, &call.run(py, self.is_tiny, grow)?.into())
    }
}

enum Batch {
    Points(Points),
    Relations(Relations),
}

#[pyclass(module = "seedgrow._native")]
struct Stream {
    /// Never locked: the mutex is there because a Python object must be `Sync`.
    job: Mutex<Option<Job<Batch>>>,
}

#[pymethods]
impl Stream {
    /// The next batch, or `None` after the last.
    fn take(&mut self, py: Python, call: &Call) -> PyResult<Py<PyAny>> {
        let job = self.job.get_mut().ok().and_then(Option::as_mut);
        let closed = || PyValueError::new_err("the stream is closed");
        match job.ok_or_else(closed)?.next(py)? {
            Some(Batch::Points(list)) => arrays::points(py, call, &list)?.into_py_any(py),
            Some(Batch::Relations(list)) => arrays::relations(py, call, &list)?.into_py_any(py),
            None => Ok(py.None()),
        }
    }

    fn close(&mut self, py: Python) {
        py.detach(|| self.job = Mutex::default());
    }
}

/// Reads a file, a text, or else all the weights of a group. It gives the warnings, and a JSON result
/// with no answer, whose heading holds the whole question.
#[pyfunction]
fn read(
    py: Python,
    path: Option<PathBuf>,
    text: Option<&str>,
    orders: Option<&str>,
    transpose: bool,
) -> PyResult<(Vec<String>, Vec<u8>)> {
    let read = || {
        let mut reader = Reader::default();
        (reader.orders, reader.transpose, reader.systems) = (orders, transpose, true);
        let input = match (path, text) {
            (Some(path), _) => reader.file(&path),
            (_, Some(text)) if text.contains('\n') => reader.stream("text", text.as_bytes()),
            (_, Some(text)) => reader.line(text),
            _ => reader.all_weights(),
        }?;
        let (mut options, mut json) = (Options::new(), Vec::new());
        options = (input.character.iter()).fold(options, |options, all| options.character(all));
        options =
            (input.max_exponents.iter()).fold(options, |options, all| options.max_exponents(all));
        Printer::new(&mut json, Format::Json, &input, &options)
            .counts(&Counts::default(), false)?;
        Ok((input.warnings, json))
    };
    py.detach(read).map_err(exception)
}

/// Joins JSON results, each with a name for messages, into an array or into counts by degree.
#[pyfunction]
fn merge(py: Python, call: &Call, parts: Vec<(String, PyBackedBytes)>) -> PyResult<Py<PyAny>> {
    let merged = call.run(py, false, move |options| {
        let parts = parts.iter().map(|(name, text)| (&name[..], &text[..]));
        merge_texts(&Vec::from_iter(parts), &options)
    })?;
    match merged {
        Merged::Generators(list) => arrays::points(py, call, &list)?.into_py_any(py),
        Merged::Counts(counts) => arrays::counts(py, &counts)?.into_py_any(py),
        _ => Err(PyValueError::new_err("these are not generators or counts")),
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Call, Seeds, Stream, merge, read, system::System};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
