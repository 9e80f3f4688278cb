//! Text to standard output: in large unbuffered writes, and for a long list from several threads.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::os::fd::{AsFd, IntoRawFd};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex};
use std::thread;

use seedgrow::Monomials;

use super::layout::{Layout, Text};
use crate::failure::{Failure, Result};
use crate::stored::Tally;
use crate::watch;

/// Text made from one copy of exponents, which then stays in the first-level cache.
const BLOCK_BYTES: usize = 16 << 10;
/// Text in one write, from a buffer that stays in the second-level cache.
const WRITE_BYTES: usize = 64 << 10;
/// Text that a thread makes in one turn: enough to hide the cost of waking the next thread.
const TURN_BYTES: usize = 1 << 20;
/// Writes take turns, so more threads than this only wait.
const THREADS: usize = 8;

pub struct Writer {
    file: File,
    /// Held back until there is more to write, so that a refused job prints nothing.
    pending: String,
    /// Whether the next rows open a JSON list, and so lose their leading comma.
    opening: bool,
    pub tally: Tally,
}

impl Writer {
    pub fn new() -> Result<Self> {
        let stdout = io::stdout().as_fd().try_clone_to_owned();
        Ok(Self {
            file: stdout.map_err(Failure::write)?.into(),
            pending: String::new(),
            opening: false,
            tally: Tally::default(),
        })
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        if self.pending.len() >= WRITE_BYTES {
            self.write(&[])?;
        }
        self.pending += text;
        Ok(())
    }

    pub fn open_list(&mut self, key: &str) -> Result<()> {
        self.opening = true;
        self.text(&format!(",\n\"{key}\":["))
    }

    /// Writes the rows and empties `text`.
    pub fn rows(&mut self, text: &mut Text) -> Result<()> {
        let (bytes, tally) = text.take();
        if bytes.is_empty() {
            return Ok(());
        }
        self.tally.add(tally);
        let comma = usize::from(std::mem::take(&mut self.opening));
        self.write(&bytes[comma..])
    }

    pub fn rows_if_full(&mut self, text: &mut Text) -> Result<()> {
        match text.len < WRITE_BYTES {
            true => Ok(()),
            false => self.rows(text),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if watch::shows_progress() && self.file.is_terminal() {
            watch::hide_progress();
        }
        let pending = std::mem::take(&mut self.pending);
        let written = self.file.write_all(pending.as_bytes());
        written
            .and_then(|()| self.file.write_all(bytes))
            .map_err(Failure::write)
    }

    /// A network file system may report a full disk only now, which dropping a `File` would ignore.
    pub fn close(mut self) -> Result<()> {
        self.write(&[])?;
        // SAFETY: the descriptor is ours, and is not used again.
        match unsafe { libc::close(self.file.into_raw_fd()) } {
            0 => Ok(()),
            _ => Err(Failure::write(io::Error::last_os_error())),
        }
    }

    /// Writes a whole list in its order. No `threads` means one for each core.
    pub fn list(&mut self, layout: &Layout, list: &Monomials, threads: usize) -> Result<()> {
        // A pipe may lead to a pager, which progress would draw over.
        if watch::shows_progress() && !self.file.metadata().is_ok_and(|file| file.is_file()) {
            watch::hide_progress();
        }
        let turn = rows_in(TURN_BYTES, layout, list);
        let threads = match (list.len() / turn / 2, threads) {
            (0 | 1, _) => 1,
            (most, 0) => thread::available_parallelism().map_or(1, |cores| most.min(cores.get())),
            (most, threads) => most.min(threads),
        };
        if threads > 1 {
            return self.in_turns(layout, list, turn, threads.min(THREADS));
        }
        let mut scratch = Scratch::new();
        for rows in ranges(0..list.len(), rows_in(BLOCK_BYTES, layout, list)) {
            self.rows_if_full(scratch.append(layout, list, rows))?;
        }
        self.rows(&mut scratch.text)
    }

    /// Each thread takes the next `turn` rows, formats them, and writes when those before are out.
    fn in_turns(
        &mut self,
        layout: &Layout,
        list: &Monomials,
        turn: usize,
        threads: usize,
    ) -> Result<()> {
        let (taken, wake) = (AtomicUsize::new(0), Condvar::new());
        // The writer, and the number of rows that it has written or why it stopped.
        let shared = Mutex::new((self, Ok(0)));
        let work = || {
            let mut scratch = Scratch::new();
            loop {
                let start = taken.fetch_add(turn, Relaxed);
                let end = list.len().min(start + turn);
                if start >= end {
                    return;
                }
                let text = scratch.append(layout, list, start..end);
                let early =
                    |state: &mut (_, Result<usize>)| matches!(state.1, Ok(done) if done < start);
                // A turn is short, and a thread that sleeps may be slow to get its core back.
                for _ in 0..4096 {
                    if shared.try_lock().is_ok_and(|mut state| !early(&mut state)) {
                        break;
                    }
                    thread::yield_now();
                }
                let mut state = wake.wait_while(shared.lock().unwrap(), early).unwrap();
                if state.1.is_err() {
                    return;
                }
                state.1 = state.0.rows(text).map(|()| end);
                drop(state);
                wake.notify_all();
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // The others do the share of a thread that cannot be had.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        shared.into_inner().unwrap().1.map(drop)
    }
}

/// One thread's buffers.
pub struct Scratch {
    exponents: Vec<u32>,
    pub text: Text,
}

impl Scratch {
    pub fn new() -> Self {
        Self {
            exponents: Vec::new(),
            text: Text::with_capacity(2 * WRITE_BYTES),
        }
    }

    pub fn append(&mut self, layout: &Layout, list: &Monomials, rows: Range<usize>) -> &mut Text {
        let largest = list.max_exponent().into();
        for rows in ranges(rows, rows_in(BLOCK_BYTES, layout, list)) {
            self.exponents.resize(rows.len() * list.variables(), 0);
            list.copy_to(rows.clone(), &mut self.exponents);
            layout.append(&self.exponents, rows.len(), largest, &mut self.text);
        }
        &mut self.text
    }
}

fn rows_in(bytes: usize, layout: &Layout, list: &Monomials) -> usize {
    (bytes / layout.row_bytes(list.max_exponent().into())).max(1)
}

fn ranges(all: Range<usize>, step: usize) -> impl Iterator<Item = Range<usize>> {
    let end = all.end;
    all.step_by(step)
        .map(move |start| start..end.min(start + step))
}
