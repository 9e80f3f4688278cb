//! Lets Ctrl-C and `alarm` stop a call.
//!
//! Macaulay2's handlers only set a flag that we cannot read. So we borrow the two signals for the
//! length of a call: a signal cancels the work, and is raised again once the handlers are back.
//! Handlers belong to the process, so calls that overlap share a loan and are cancelled together.

use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{mem, ptr, thread};

use libc::c_int;

use crate::Monitor;

const SIGNALS: [c_int; 2] = [libc::SIGINT, libc::SIGALRM];

struct Borrowed {
    monitor: Arc<Monitor>,
    owners: [libc::sigaction; 2],
    calls: usize,
}

static BORROWED: Mutex<Option<Borrowed>> = Mutex::new(None);

// All that the handler touches, since it may take no lock.
static MONITOR: AtomicPtr<Monitor> = AtomicPtr::new(ptr::null_mut());
static CAUGHT: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];
static HANDLING: AtomicUsize = AtomicUsize::new(0);

/// One call's share of the loan.
pub struct Loan(Arc<Monitor>);

impl Loan {
    pub fn new() -> Self {
        let mut borrowed = lock();
        let borrowed = borrowed.get_or_insert_with(|| {
            let monitor = Arc::new(Monitor::new());
            MONITOR.store(Arc::as_ptr(&monitor).cast_mut(), SeqCst);
            Borrowed {
                monitor,
                owners: SIGNALS.map(borrow),
                calls: 0,
            }
        });
        borrowed.calls += 1;
        Self(borrowed.monitor.clone())
    }

    pub fn monitor(&self) -> &Arc<Monitor> {
        &self.0
    }
}

impl Drop for Loan {
    /// The last call out ends the loan. After a signal the first does, so that it is not kept waiting.
    fn drop(&mut self) {
        let mut borrowed = lock();
        let Some(ended) = borrowed.take_if(|current| {
            Arc::ptr_eq(&current.monitor, &self.0) && {
                current.calls -= 1;
                current.calls == 0 || self.0.is_cancelled()
            }
        }) else {
            return;
        };
        for (signal, owner) in SIGNALS.into_iter().zip(&ended.owners) {
            swap_handler(signal, owner);
        }
        MONITOR.store(ptr::null_mut(), SeqCst);
        while HANDLING.load(SeqCst) > 0 {
            thread::yield_now();
        }
        let caught = CAUGHT.each_ref().map(|caught| caught.swap(false, SeqCst));
        drop(borrowed);
        SIGNALS
            .into_iter()
            .zip(caught)
            .filter(|pair| pair.1)
            .for_each(|pair| raise(pair.0));
    }
}

fn lock() -> MutexGuard<'static, Option<Borrowed>> {
    BORROWED.lock().unwrap_or_else(PoisonError::into_inner)
}

extern "C" fn handler(signal: c_int) {
    HANDLING.fetch_add(1, SeqCst);
    // SAFETY: a loan clears the pointer, and waits for HANDLING to be 0, before its monitor goes.
    match unsafe { MONITOR.load(SeqCst).as_ref() } {
        Some(monitor) => {
            CAUGHT[usize::from(signal == SIGNALS[1])].store(true, SeqCst);
            monitor.cancel();
        }
        // The loan ended while the signal was on its way.
        None => raise(signal),
    }
    HANDLING.fetch_sub(1, SeqCst);
}

/// Installs our handler and returns the owner's. A signal that was ignored stays ignored.
fn borrow(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`, with no flags and an empty mask.
    let mut ours: libc::sigaction = unsafe { mem::zeroed() };
    ours.sa_sigaction = handler as extern "C" fn(c_int) as libc::sighandler_t;
    ours.sa_flags = libc::SA_RESTART;
    let owner = swap_handler(signal, &ours);
    if owner.sa_sigaction == libc::SIG_IGN {
        swap_handler(signal, &owner);
    }
    owner
}

fn swap_handler(signal: c_int, new: &libc::sigaction) -> libc::sigaction {
    let mut old = *new;
    // SAFETY: both pointers are valid, and the handler is `handler` or one that was there before.
    unsafe { libc::sigaction(signal, new, &raw mut old) };
    old
}

fn raise(signal: c_int) {
    // SAFETY: `raise` has no precondition, and is async-signal-safe.
    unsafe { libc::raise(signal) };
}
