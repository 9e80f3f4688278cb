//! What the user sees of a run in progress, and how they end it.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{env, ptr, thread};

use seedgrow::Monitor;

const ERASE_LINE: &str = "\r\x1b[K";
/// Cleared under the lock of standard error, so that no line is drawn after the last is erased.
static SHOWING: AtomicBool = AtomicBool::new(false);
static DRAWN: AtomicBool = AtomicBool::new(false);
static COUNTED: OnceLock<&str> = OnceLock::new();
static MONITOR: OnceLock<Arc<Monitor>> = OnceLock::new();
static BESIDE_PIPE: AtomicBool = AtomicBool::new(false);

/// Ctrl-C clears the progress line and then ends the process by the signal itself, in any phase, so
/// that a calling script stops too. If the caller ignores the signal, as for a background job, so
/// does the program.
pub fn handle_signals() {
    extern "C" fn interrupt(signal: libc::c_int) {
        let erase = if DRAWN.load(Relaxed) { ERASE_LINE } else { "" };
        for text in [erase, "seedgrow: interrupted\n"] {
            // SAFETY: `write` is async-signal-safe, and the text is static.
            unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
        }
        // SAFETY: both calls are async-signal-safe.
        unsafe {
            libc::raise(signal);
            // The first process of a container outlives its own signal.
            libc::_exit(128 + signal)
        }
    }
    // SAFETY: the handler makes only async-signal-safe calls, and zeros are a valid `sigaction`.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGINT, ptr::null(), &mut action);
        if action.sa_sigaction != libc::SIG_IGN {
            action.sa_sigaction = interrupt as *const () as libc::sighandler_t;
            // Within the handler, the signal has its default action and is not blocked.
            action.sa_flags = libc::SA_RESETHAND | libc::SA_NODEFER;
            libc::sigaction(libc::SIGINT, &action, ptr::null_mut());
        }
        // On a closed pipe or past `ulimit -f`, a write then fails as it does on a full disk.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// A monitor whose count a terminal shows, from the first second on.
pub fn monitor() -> Arc<Monitor> {
    let monitor = MONITOR.get_or_init(Arc::default).clone();
    if !io::stderr().is_terminal() {
        return monitor;
    }
    SHOWING.store(true, Relaxed);
    let (start, watched) = (Instant::now(), monitor.clone());
    // Without a thread, the work goes on unwatched.
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(Duration::from_secs(1));
        while draw(start.elapsed().as_secs(), &watched) {
            thread::sleep(Duration::from_millis(250));
        }
    });
    monitor
}

/// Whether the latest call found nothing.
pub fn found_nothing() -> bool {
    MONITOR.get().is_some_and(|monitor| monitor.found() == 0)
}

/// Says what the monitor counts, if not generators.
pub fn counts(what: &'static str) {
    COUNTED.get_or_init(|| what);
}

fn draw(seconds: u64, monitor: &Monitor) -> bool {
    let what = *COUNTED.get().unwrap_or(&"generators found");
    let mut line = match monitor.found() {
        0 => format!("{ERASE_LINE}seedgrow: {seconds} s, working"),
        found => format!("{ERASE_LINE}seedgrow: {seconds} s, {found} {what}"),
    };
    line.extend(
        monitor
            .pivot()
            .map(|(pivot, all)| format!(", lifting pivot {pivot} of {all}")),
    );
    let mut terminal = io::stderr().lock();
    if !SHOWING.load(Relaxed) {
        return false;
    }
    DRAWN.store(true, Relaxed);
    terminal.write_all(line.as_bytes()).is_ok()
}

/// Keeps the progress line while the answer goes to a pipe. Otherwise it ends at the first write,
/// since the pipe may lead to a pager, which it would draw over.
pub fn progress_beside_pipe() {
    BESIDE_PIPE.store(true, Relaxed);
}

pub fn hide_progress() {
    let mut terminal = io::stderr().lock();
    SHOWING.store(false, Relaxed);
    if DRAWN.swap(false, Relaxed) {
        let _ = terminal.write_all(ERASE_LINE.as_bytes());
    }
}

/// Prints a line on standard error, which may well be closed.
pub fn say(line: &str) {
    hide_progress();
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Runs a phase; with `SEEDGROW_TIMES` set, says how many seconds it took.
pub fn timed<T>(phase: &str, work: impl FnOnce() -> T) -> T {
    let start = env::var_os("SEEDGROW_TIMES").map(|_| Instant::now());
    let result = work();
    if let Some(start) = start {
        say(&format!("{phase} {:.6}", start.elapsed().as_secs_f64()));
    }
    result
}

/// With `SEEDGROW_TIMES` set, names the methods that have answered.
pub fn say_methods() {
    let monitor = env::var_os("SEEDGROW_TIMES").and(MONITOR.get());
    for walk in monitor.into_iter().flat_map(|monitor| monitor.methods()) {
        say(&format!("method {walk:?}").to_lowercase());
    }
}

/// Standard output, without the line buffer of `io::Stdout`.
pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the file is never dropped, so the descriptor is only borrowed.
        let mut file = ManuallyDrop::new(unsafe { File::from_raw_fd(libc::STDOUT_FILENO) });
        let paged = || !BESIDE_PIPE.load(Relaxed) && !file.metadata().is_ok_and(|m| m.is_file());
        if SHOWING.load(Relaxed) && (file.is_terminal() || paged()) {
            hide_progress();
        }
        file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
