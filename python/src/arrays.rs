//! The library's answers as NumPy arrays and Python integers.

use std::ops::Range;
use std::sync::{LazyLock, Mutex};
use std::thread;
use std::time::Instant;

use num_bigint::{BigInt, BigUint};
use numpy::ndarray::Dimension;
use numpy::{Ix1, Ix2, PyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyInt};
use seedgrow::{Counts, Points, Relations, Seeds};

use crate::call::{Call, TICK};

/// The entries that a thread copies at a time.
const BLOCK: usize = 1 << 14;
/// The blocks that are worth one more thread.
const BLOCKS_FOR_A_THREAD: usize = 8;
/// A typical relation has four entries.
const RELATIONS_IN_BLOCK: usize = BLOCK / 4;

pub type Matrix<'py> = Bound<'py, PyArray2<i64>>;
/// A compressed sparse row matrix's data, indices and row starts; and each row's degree.
pub type Sparse<'py> = [Bound<'py, PyArray1<i64>>; 4];

/// NumPy allocates, since it asks for huge pages, and raises `MemoryError` where Rust would abort.
fn empty<'py, D: Dimension>(
    py: Python<'py>,
    shape: D,
    call: &Call,
) -> PyResult<Bound<'py, PyArray<i64, D>>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    // Finding the default budget reads files, which a small answer should not pay for.
    const SURELY_FREE: usize = 1 << 23;
    let bytes = shape.size().saturating_mul(size_of::<i64>());
    if bytes > SURELY_FREE && bytes as u64 > call.options.memory_budget() {
        return Err(PyMemoryError::new_err(format!(
            "the memory budget is not enough for an array of {bytes} bytes"
        )));
    }
    let arguments = (shape.slice(), numpy::dtype::<i64>(py));
    let array = EMPTY.import(py, "numpy", "empty")?.call1(arguments)?;
    Ok(array.cast_into()?)
}

/// Does every task without the GIL, on as many threads as pay, and takes signals meanwhile.
fn share<T>(
    py: Python,
    call: &Call,
    tasks: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) -> PyResult<()> {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    let tasks = Mutex::new(tasks);
    let left = || tasks.lock().expect("no task runs under the lock");
    if left().len() <= 1 {
        left().by_ref().for_each(work);
        return Ok(());
    }
    let most = Some(call.threads).filter(|&n| n > 0).unwrap_or(*CORES);
    while let remaining @ 1.. = { left().len() } {
        let end = Instant::now() + TICK;
        let turn = || {
            while let Some(task) = { left().next() } {
                work(task);
                if Instant::now() >= end {
                    break;
                }
            }
        };
        py.detach(|| {
            thread::scope(|scope| {
                for _ in 1..most.min(remaining / BLOCKS_FOR_A_THREAD) {
                    // If a thread is refused, the others do its part.
                    _ = thread::Builder::new().spawn_scoped(scope, turn);
                }
                turn();
            })
        });
        py.check_signals()?;
    }
    Ok(())
}

/// A matrix whose rows `copy` writes, a range at a time.
fn matrix<'py>(
    py: Python<'py>,
    call: &Call,
    (rows, columns): (usize, usize),
    copy: impl Fn(Range<usize>, &mut [i64]) + Sync,
) -> PyResult<Matrix<'py>> {
    let array = empty(py, Ix2(rows, columns), call)?;
    if columns > 0 {
        let (mut entries, step) = (array.readwrite(), BLOCK.div_ceil(columns));
        let blocks = entries.as_slice_mut()?.chunks_mut(step * columns);
        share(py, call, blocks.enumerate(), |(i, out)| {
            copy(i * step..i * step + out.len() / columns, out)
        })?;
    }
    Ok(array)
}

pub fn points<'py>(py: Python<'py>, call: &Call, list: &Points) -> PyResult<Matrix<'py>> {
    let shape = (list.len(), list.variables());
    matrix(py, call, shape, |rows, out| list.copy_to(rows, out))
}

pub fn seeds<'py>(py: Python<'py>, call: &Call, seeds: &Seeds) -> PyResult<Matrix<'py>> {
    matrix(py, call, (seeds.len(), seeds.variables()), |rows, out| {
        out.fill(0);
        for (i, row) in rows.zip(out.chunks_mut(seeds.variables())) {
            seeds.entries(i).for_each(|(j, entry)| row[j] = entry);
        }
    })
}

/// A row for each relation: the first term's exponents minus the second's, by ascending column.
pub fn relations<'py>(py: Python<'py>, call: &Call, list: &Relations) -> PyResult<Sparse<'py>> {
    let block = |i: usize| {
        let first = i * RELATIONS_IN_BLOCK;
        list.range(first..list.len().min(first + RELATIONS_IN_BLOCK))
    };
    let mut sizes = vec![0; list.len().div_ceil(RELATIONS_IN_BLOCK)];
    share(py, call, sizes.iter_mut().enumerate(), |(i, size)| {
        *size = (block(i).map(|one| one.first().count() + one.second().count())).sum();
    })?;

    let (entries, new) = (sizes.iter().sum(), |len| empty(py, Ix1(len), call));
    let rows = list.len();
    let arrays = [new(entries)?, new(entries)?, new(rows + 1)?, new(rows)?];
    let [mut data, mut indices, mut starts, mut degrees] =
        arrays.each_ref().map(|array| array.readwrite());
    let (mut data, mut indices) = (data.as_slice_mut()?, indices.as_slice_mut()?);
    let (starts, mut before) = (starts.as_slice_mut()?, 0);
    starts[0] = 0;
    let by_entry = sizes.iter().map(|&size| {
        before += size;
        let parts = (data.split_off_mut(..size)).zip(indices.split_off_mut(..size));
        (before - size, parts.expect("the sizes add up"))
    });
    let by_row = (starts[1..].chunks_mut(RELATIONS_IN_BLOCK))
        .zip(degrees.as_slice_mut()?.chunks_mut(RELATIONS_IN_BLOCK));
    share(py, call, by_entry.zip(by_row).enumerate(), |(i, task)| {
        let (((before, (data, indices)), (ends, degrees)), mut at) = (task, 0);
        for ((relation, end), degree) in block(i).zip(ends).zip(degrees) {
            let mut put = |(generator, exponent): (usize, u32), sign: i64| {
                (indices[at], data[at]) = (generator as i64, sign * i64::from(exponent));
                at += 1;
            };
            let mut second = relation.second().peekable();
            for factor in relation.first() {
                while let Some(earlier) = second.next_if(|other| other.0 < factor.0) {
                    put(earlier, -1);
                }
                put(factor, 1);
            }
            second.for_each(|later| put(later, -1));
            *end = (before + at) as i64;
            *degree = (relation.degree().try_into()).expect("a degree is below 2^63");
        }
    })?;
    Ok(arrays)
}

/// It takes signals, since a list of these may be long.
pub fn integer<'py>(py: Python<'py>, value: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    py.check_signals()?;
    if let Ok(word) = i64::try_from(value) {
        return Ok(PyInt::new(py, word).into_any());
    }
    let arguments = (PyBytes::new(py, &value.to_signed_bytes_le()), "little");
    let signed = [("signed", true)].into_py_dict(py)?;
    (py.get_type::<PyInt>()).call_method("from_bytes", arguments, Some(&signed))
}

pub fn naturals<'py>(py: Python<'py>, values: &[BigUint]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    (values.iter().map(|n| integer(py, &n.clone().into()))).collect()
}

pub fn counts<'py>(py: Python<'py>, counts: &Counts) -> PyResult<Bound<'py, PyDict>> {
    let by_degree = PyDict::new(py);
    for (degree, count) in counts.by_degree() {
        by_degree.set_item(degree, integer(py, &count.clone().into())?)?;
    }
    Ok(by_degree)
}
