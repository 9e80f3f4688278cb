//! Lets SIGINT and SIGALRM stop a call, in a host whose own handlers only set a flag.
//!
//! Our handler replaces the host's for the length of a call. A signal cancels the work, and is
//! raised again once the host's handlers are back. Handlers belong to the process, so calls that
//! overlap share one replacement and one monitor, and are cancelled together.

use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{mem, ptr, thread};

use libc::c_int;

use crate::Monitor;

const SIGNALS: [c_int; 2] = [libc::SIGINT, libc::SIGALRM];

struct Replaced {
    monitor: Arc<Monitor>,
    hosts: [libc::sigaction; 2],
    calls: usize,
}

static REPLACED: Mutex<Option<Replaced>> = Mutex::new(None);

// All that the handler touches, since it may take no lock.
static MONITOR: AtomicPtr<Monitor> = AtomicPtr::new(ptr::null_mut());
static CAUGHT: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];
static HANDLING: AtomicUsize = AtomicUsize::new(0);

/// While this lives, the signals cancel its monitor.
pub struct CatchSignals(pub Arc<Monitor>);

impl CatchSignals {
    pub fn new() -> Self {
        let mut replaced = lock();
        let replaced = replaced.get_or_insert_with(|| {
            let monitor = Arc::new(Monitor::new());
            MONITOR.store(Arc::as_ptr(&monitor).cast_mut(), SeqCst);
            Replaced {
                monitor,
                hosts: SIGNALS.map(install),
                calls: 0,
            }
        });
        replaced.calls += 1;
        Self(replaced.monitor.clone())
    }
}

impl Drop for CatchSignals {
    /// The last call to end puts the host's handlers back. After a signal the first does, so that
    /// the host gets the signal at once.
    fn drop(&mut self) {
        let mut replaced = lock();
        let Some(ended) = replaced.take_if(|current| {
            Arc::ptr_eq(&current.monitor, &self.0) && {
                current.calls -= 1;
                current.calls == 0 || self.0.is_cancelled()
            }
        }) else {
            return;
        };
        for (signal, host) in SIGNALS.into_iter().zip(&ended.hosts) {
            swap_handler(signal, host);
        }
        MONITOR.store(ptr::null_mut(), SeqCst);
        while HANDLING.load(SeqCst) > 0 {
            thread::yield_now();
        }
        let caught = CAUGHT.each_ref().map(|caught| caught.swap(false, SeqCst));
        drop(replaced);
        SIGNALS
            .into_iter()
            .zip(caught)
            .filter(|pair| pair.1)
            .for_each(|pair| raise(pair.0));
    }
}

fn lock() -> MutexGuard<'static, Option<Replaced>> {
    REPLACED.lock().unwrap_or_else(PoisonError::into_inner)
}

extern "C" fn handler(signal: c_int) {
    HANDLING.fetch_add(1, SeqCst);
    // SAFETY: `drop` clears the pointer, and waits for HANDLING to be 0, before its monitor goes.
    match unsafe { MONITOR.load(SeqCst).as_ref() } {
        Some(monitor) => {
            CAUGHT[usize::from(signal == SIGNALS[1])].store(true, SeqCst);
            monitor.cancel();
        }
        // The host's handlers came back while the signal was on its way.
        None => raise(signal),
    }
    HANDLING.fetch_sub(1, SeqCst);
}

/// Installs our handler and returns the host's. A signal that was ignored stays ignored.
fn install(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`, with no flags and an empty mask.
    let mut ours: libc::sigaction = unsafe { mem::zeroed() };
    ours.sa_sigaction = handler as extern "C" fn(c_int) as libc::sighandler_t;
    ours.sa_flags = libc::SA_RESTART;
    let host = swap_handler(signal, &ours);
    if host.sa_sigaction == libc::SIG_IGN {
        swap_handler(signal, &host);
    }
    host
}

fn swap_handler(signal: c_int, new: &libc::sigaction) -> libc::sigaction {
    let mut old = *new;
    // SAFETY: both pointers are valid, and the handler is `handler` or one that was there before.
    unsafe { libc::sigaction(signal, new, &raw mut old) };
    old
}

/// Sends the signal to this thread, so that the host's handler has run when the call returns; or,
/// if this thread blocks it, to any thread that does not.
fn raise(signal: c_int) {
    // SAFETY: the set is a live one that is only written and read, and all are async-signal-safe.
    unsafe {
        let mut blocked: libc::sigset_t = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_BLOCK, ptr::null(), &raw mut blocked);
        match libc::sigismember(&raw const blocked, signal) {
            1 => libc::kill(libc::getpid(), signal),
            _ => libc::raise(signal),
        };
    }
}
