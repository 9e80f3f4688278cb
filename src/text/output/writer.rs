//! Text to a writer: in large writes, and for a long list from several threads.

use std::io::{self, Write};
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, OnceLock};

use super::layout::{RowFormat, Text};
use crate::run::lock;
use crate::text::stored::Digest;
use crate::{Error, Monomials, Options, Points, Result};

/// Text made from one copy of exponents, which then stays in the first-level cache.
const BLOCK_BYTES: usize = 16 << 10;
/// Less text than this waits for more, so that writes are few.
const WRITE_BYTES: usize = 32 << 10;
/// Text that a thread makes in one turn, which stays in the second-level cache until it is written.
const TURN_BYTES: usize = 192 << 10;
/// Writes take turns, so more threads than this only wait.
const THREADS: usize = 8;

pub struct TextWriter<'a> {
    pub out: &'a mut (dyn Write + Send),
    /// Held back until there is more to write, so that a refused job prints nothing.
    pub pending: Vec<u8>,
    /// Whether the next rows open a JSON list, and so lose their leading comma.
    pub opening: bool,
    pub digest: Digest,
}

impl<'a> TextWriter<'a> {
    pub fn put(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        if self.pending.len() + text.as_ref().len() >= WRITE_BYTES {
            return self.flush(text.as_ref());
        }
        self.pending.extend(text.as_ref());
        Ok(())
    }

    /// Writes the rows and empties `text`.
    pub fn rows(&mut self, text: &mut Text) -> Result<()> {
        let (bytes, digest) = text.take();
        self.digest.add(digest);
        let comma = !bytes.is_empty() && std::mem::take(&mut self.opening);
        self.put(&bytes[comma.into()..])
    }

    /// Writes what is pending, and then `last`.
    pub fn flush(&mut self, last: &[u8]) -> Result<()> {
        let written = self.out.write_all(&self.pending);
        self.pending.clear();
        let written = written.and_then(|()| self.out.write_all(last));
        (written.and_then(|()| self.out.flush())).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Error::cancelled(),
            _ => Error::limit(format!("the output is incomplete: cannot write: {error}")),
        })
    }

    /// Writes a whole list in its order. Each worker takes the next rows, formats them, and writes
    /// when those before are out.
    pub fn list(&mut self, list: &impl Printable, options: &Options) -> Result<()> {
        let turns = Mutex::new(ranges(0..list.len(), rows_in(TURN_BYTES, list)));
        let threads = match (
            list.len() / rows_in(TURN_BYTES, list),
            options.resources.threads,
        ) {
            (0..8, _) => 1,
            (_, 0) => std::thread::available_parallelism().map_or(1, usize::from),
            (_, threads) => threads,
        };
        let (next, shared) = (|| lock(&turns).next(), Mutex::new((self, 0)));
        options
            .clone()
            .threads(threads.min(THREADS))
            .run(|control| {
                control.report(list.len() as u64);
                control.on_workers(&|worker| {
                    let mut scratch = Scratch::default();
                    while let Some(rows) = worker.spend(TURN_BYTES).map(|_| next())? {
                        list.append(rows.clone(), &mut scratch);
                        // While a slow reader holds the writer up, the others sleep on this lock.
                        let turn = || Some(lock(&shared)).filter(|state| state.1 == rows.start);
                        let (writer, written) = &mut *loop {
                            match turn() {
                                Some(state) => break state,
                                None => control.poll().map(|()| std::thread::yield_now())?,
                            }
                        };
                        writer.rows(&mut scratch.text)?;
                        *written = rows.end;
                    }
                    Ok(())
                })
            })
    }
}

/// A writer that the threads of a search share. They format side by side, and write in turn.
pub struct Stream<'w, 'a> {
    writer: Mutex<&'w mut TextWriter<'a>>,
    spare: Mutex<Vec<Scratch>>,
    failure: OnceLock<Error>,
}

impl<'w, 'a> Stream<'w, 'a> {
    pub fn new(writer: &'w mut TextWriter<'a>) -> Self {
        Self {
            writer: Mutex::new(writer),
            spare: Mutex::default(),
            failure: OnceLock::new(),
        }
    }

    /// Uses the writer. If that fails, the search should stop.
    pub fn with(&self, write: impl FnOnce(&mut TextWriter) -> Result<()>) -> ControlFlow<()> {
        let Err(error) = write(&mut lock(&self.writer)) else {
            return ControlFlow::Continue(());
        };
        self.failure.get_or_init(|| error);
        ControlFlow::Break(())
    }

    /// Writes a batch at once, since the next may be long in coming.
    pub fn batch(&self, batch: &impl Printable) -> ControlFlow<()> {
        let mut scratch = lock(&self.spare).pop().unwrap_or_default();
        for rows in ranges(0..batch.len(), rows_in(TURN_BYTES, batch)) {
            batch.append(rows, &mut scratch);
            self.with(|out| out.rows(&mut scratch.text).and_then(|()| out.flush(&[])))?;
        }
        lock(&self.spare).push(scratch);
        ControlFlow::Continue(())
    }

    /// The outcome of the search, unless a write is why it stopped.
    pub fn finish(self, searched: Result<()>) -> Result<()> {
        self.failure.into_inner().map_or(searched, Err)
    }
}

/// One thread's buffers.
#[derive(Default)]
pub struct Scratch {
    exponents: Vec<u32>,
    coordinates: Vec<i64>,
    pub text: Text,
}

/// A list, together with how its rows are written.
pub trait Printable: Sync {
    fn len(&self) -> usize;

    /// About how long a row's text is.
    fn row_bytes(&self) -> usize;

    /// Appends these rows to the scratch's text.
    fn append(&self, rows: Range<usize>, scratch: &mut Scratch);
}

impl Printable for (&RowFormat, &Monomials) {
    fn len(&self) -> usize {
        self.1.len()
    }

    fn row_bytes(&self) -> usize {
        self.0.row_bytes(self.1.max_exponent().into())
    }

    fn append(
        &self,
        rows: Range<usize>,
        Scratch {
            exponents, text, ..
        }: &mut Scratch,
    ) {
        let (layout, list) = self;
        for rows in ranges(rows, rows_in(BLOCK_BYTES, self)) {
            exponents.resize(rows.len() * list.variables(), 0);
            list.copy_to(rows.clone(), exponents);
            layout.append(exponents, rows.len(), list.max_exponent().into(), text);
        }
    }
}

impl Printable for (&RowFormat, &Points) {
    fn len(&self) -> usize {
        self.1.len()
    }

    fn row_bytes(&self) -> usize {
        self.0.row_bytes(self.1.exponents.max_exponent().into())
    }

    fn append(&self, rows: Range<usize>, scratch: &mut Scratch) {
        let (layout, list) = *self;
        if let Some(monomials) = list.monomials() {
            return (layout, monomials).append(rows, scratch);
        }
        let Scratch {
            coordinates, text, ..
        } = scratch;
        for rows in ranges(rows, rows_in(BLOCK_BYTES, self)) {
            coordinates.resize(rows.len() * list.variables(), 0);
            list.copy_to(rows.clone(), coordinates);
            layout.append_signed(coordinates, rows.len(), text);
        }
    }
}

fn rows_in(bytes: usize, list: &impl Printable) -> usize {
    (bytes / list.row_bytes()).max(1)
}

fn ranges(all: Range<usize>, step: usize) -> impl Iterator<Item = Range<usize>> {
    let end = all.end;
    all.step_by(step).map(move |at| at..end.min(at + step))
}
