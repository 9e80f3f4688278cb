//! Runs the library on another thread, while the caller's waits without the GIL and takes signals.
//!
//! Python runs signal handlers only on its main thread, and only when asked. So the caller cannot do
//! long work itself.

use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use seedgrow::{Error, ErrorKind, Monitor, Options, Result};

/// The time between two looks at signals, and between two reports of progress.
pub const TICK: Duration = Duration::from_millis(20);
/// The batches that a stream may be ahead of its reader.
const AHEAD: usize = 32;
/// As much as a main thread has.
const STACK: usize = 8 << 20;

pub fn exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Memory => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The options of a call.
#[pyclass(frozen, module = "seedgrow._native")]
pub struct Call {
    pub options: Options,
    pub threads: usize,
    report: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(
        max_degree: Option<u64>,
        max_exponents: Option<Vec<u32>>,
        character: Option<Vec<i64>>,
        shard: (u64, u64),
        threads: usize,
        max_memory: u64,
        report: Option<Py<PyAny>>,
    ) -> Self {
        let mut options = Options::new().threads(threads).max_memory(max_memory);
        options = max_degree.into_iter().fold(options, Options::max_degree);
        options = (max_exponents.iter()).fold(options, |options, all| options.max_exponents(all));
        options = (character.iter()).fold(options, |options, all| options.character(all));
        Self {
            options: options.shard(shard.0, shard.1),
            threads,
            report,
        }
    }
}

/// Hands a result to the caller. It breaks if the caller has gone.
pub type Deliver<'a, T> = &'a (dyn Fn(Result<T>) -> ControlFlow<()> + Sync);

impl Call {
    /// Gives the one answer of `work`. If that `is_brief`, it is not worth a thread.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        is_brief: bool,
        work: impl FnOnce(Options) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        if is_brief {
            return py.detach(|| work(self.options.clone())).map_err(exception);
        }
        let mut job = self.start(py, 1, |options, deliver| {
            _ = deliver(work(options));
            Ok(())
        })?;
        let answer = job.next(py);
        py.detach(|| drop(job));
        Ok(answer?.expect("the work delivers its answer"))
    }

    /// Starts `work` that delivers many batches.
    pub fn stream<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(Options, Deliver<T>) -> Result<()> + Send + 'static,
    ) -> PyResult<Job<T>> {
        self.start(py, AHEAD, work)
    }

    fn start<T: Send + 'static>(
        &self,
        py: Python,
        ahead: usize,
        work: impl FnOnce(Options, Deliver<T>) -> Result<()> + Send + 'static,
    ) -> PyResult<Job<T>> {
        let (monitor, (sender, results)) = (Arc::new(Monitor::new()), sync_channel(ahead));
        let options = self.options.clone().monitor(monitor.clone());
        let deliver = move |result| match sender.send(result) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let thread = (thread::Builder::new().name("seedgrow".into()))
            .stack_size(STACK)
            .spawn(move || work(options, &deliver))
            .map_err(|cause| {
                PyMemoryError::new_err(format!("the system refused a thread ({cause})"))
            })?;
        Ok(Job {
            monitor,
            running: Some((results, thread)),
            report: self.report.as_ref().map(|report| report.clone_ref(py)),
            reported: Instant::now(),
        })
    }
}

type Running<T> = (Receiver<Result<T>>, JoinHandle<Result<()>>);

/// Work under way. Dropping it stops the work, and waits until its memory is free.
pub struct Job<T> {
    monitor: Arc<Monitor>,
    running: Option<Running<T>>,
    report: Option<Py<PyAny>>,
    reported: Instant,
}

impl<T: Send> Job<T> {
    /// The next result; or none, only if the work has ended well.
    pub fn next(&mut self, py: Python) -> PyResult<Option<T>> {
        while let Some((results, _)) = &mut self.running {
            py.check_signals()?;
            if let Some(report) = &self.report
                && self.reported.elapsed() >= TICK
            {
                self.reported = Instant::now();
                report.call1(py, (self.monitor.found(), self.monitor.pivot()))?;
            }
            match py.detach(move || results.recv_timeout(TICK)) {
                Ok(result) => return result.map(Some).map_err(exception),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        let ended = self.running.take().map(|(_, thread)| thread.join());
        let ended = ended.map(|ended| ended.unwrap_or_else(|panic| resume_unwind(panic)));
        ended.transpose().map(|_| None).map_err(exception)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.monitor.cancel();
        if let Some((results, thread)) = self.running.take() {
            // This wakes any thread that is waiting to deliver.
            drop(results);
            _ = thread.join();
        }
    }
}
