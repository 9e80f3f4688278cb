//! What every export goes through: the panic guard, statuses and messages.

use std::any::Any;
use std::borrow::Cow;
use std::cell::Cell;
use std::collections::TryReserveError;
use std::ffi::c_char;
use std::hint::black_box;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::{fmt, thread};

use crate::{Error, ErrorKind};

/// How a call ended. The numbers are fixed, and later releases may add to them.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The answer is whole.
    Ok = 0,
    /// An argument is wrong, or does not apply to this call.
    Invalid = 1,
    /// The input or the answer is past one of the library's limits.
    Limit = 2,
    /// The memory budget ran out, or an allocation or a thread could not be had.
    Memory = 3,
    /// A monitor or a callback stopped the call.
    Cancelled = 4,
    /// A bug in seedgrow. The process and its handles are unharmed.
    Internal = 5,
}

/// Why an export failed.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] Error),
    #[error("{1}")]
    Boundary(Status, Cow<'static, str>),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(status: Status, message: impl Into<Cow<'static, str>>) -> Self {
        Self::Boundary(status, message.into())
    }

    pub fn invalid(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Status::Invalid, message)
    }

    pub fn out_of_memory() -> Self {
        Self::new(
            Status::Memory,
            "out of memory: an allocation failed; free some and try again",
        )
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Boundary(status, _) => *status,
            Self::Library(error) => match error.kind() {
                ErrorKind::Invalid => Status::Invalid,
                ErrorKind::Limit => Status::Limit,
                ErrorKind::Memory => Status::Memory,
                ErrorKind::Cancelled => Status::Cancelled,
            },
        }
    }
}

impl From<TryReserveError> for Failure {
    fn from(_: TryReserveError) -> Self {
        Self::out_of_memory()
    }
}

const MESSAGE_BYTES: usize = 512;

// No heap and no destructor, so these work when memory has run out and while a thread exits.
thread_local! {
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Guarded calls under way, on any thread.
static CALLS: AtomicUsize = AtomicUsize::new(0);

/// Runs the body of an export, and turns its failure or panic into a status and a message.
pub fn guard(body: impl FnOnce() -> Outcome) -> Status {
    let nested = GUARDED.replace(true);
    CALLS.fetch_add(1, Relaxed);
    // Unwind safety: a body writes its outputs last, and changes no handle halfway.
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        silence_our_panics();
        body().map_err(|failure| report(failure.status(), &failure))
    }));
    CALLS.fetch_sub(1, Relaxed);
    GUARDED.set(nested);
    match outcome {
        Ok(Ok(())) => Status::Ok,
        Ok(Err(status)) => status,
        Err(payload) => report(
            Status::Internal,
            &format_args!("a bug in seedgrow, please report it: {}", cause(&*payload)),
        ),
    }
}

/// The guard of an export that allocates. Large allocations are fallible, but Rust aborts when a
/// small one fails, so this first makes sure that the heap has room for those.
pub fn guard_allocating(body: impl FnOnce() -> Outcome) -> Status {
    guard(|| {
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(32 << 10)?;
        // Without `black_box`, the compiler would remove an allocation that nothing uses.
        drop(black_box(probe));
        body()
    })
}

/// The guard of an export with no status. It touches no thread-local, so it is async-signal-safe.
pub fn contain(body: impl FnOnce()) {
    let _ = panic::catch_unwind(AssertUnwindSafe(body));
}

fn cause(payload: &dyn Any) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted
        .or(payload.downcast_ref().copied())
        .unwrap_or("panic")
}

fn report(status: Status, message: &dyn fmt::Display) -> Status {
    let mut text = [0; MESSAGE_BYTES];
    // A long message is cut short, at a whole character.
    let _ = write!(&mut text[..MESSAGE_BYTES - 1], "{message}");
    if let Err(cut) = str::from_utf8(&text) {
        text[cut.valid_up_to()] = 0;
    }
    MESSAGE.set(text);
    status
}

/// The panic hook is shared with a host written in Rust, so all other panics go on to its own.
fn silence_our_panics() {
    // Not a `Once`, which a fork could leave locked for ever.
    static INSTALLED: AtomicBool = AtomicBool::new(false);
    if INSTALLED.load(Relaxed) || thread::panicking() || INSTALLED.swap(true, Relaxed) {
        return;
    }
    let hosts = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let worker = || CALLS.load(Relaxed) > 0 && thread::current().name() == Some("seedgrow");
        if !GUARDED.get() && !worker() {
            hosts(info);
        }
    }));
}

/// The release of the library in use, such as "1.2.3". SEEDGROW_VERSION is that of the header.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Why the calling thread's latest failed call failed, in UTF-8; "" if none has. The text belongs
/// to the library, and lasts until this thread has another failure or ends.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_last_error() -> *const c_char {
    let mut text = c"".as_ptr();
    contain(|| text = MESSAGE.with(Cell::as_ptr).cast());
    text
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::process::Command;

    use super::*;

    fn last_error() -> String {
        let text = MESSAGE.get();
        CStr::from_bytes_until_nul(&text)
            .unwrap()
            .to_str()
            .unwrap()
            .into()
    }

    #[test]
    fn a_long_message_is_cut_at_a_character() {
        assert_eq!(
            guard(|| Err(Failure::invalid("é".repeat(MESSAGE_BYTES)))),
            Status::Invalid
        );
        assert_eq!(last_error(), "é".repeat(MESSAGE_BYTES / 2 - 1));
    }

    #[test]
    #[ignore = "the next test runs this in a process of its own, to read its standard error"]
    fn panics() {
        let spawn = |name: &str, text: &'static str| {
            let thread = thread::Builder::new()
                .name(name.into())
                .spawn(move || panic!("{text}"));
            thread.unwrap().join().unwrap_err()
        };
        assert_eq!(guard(|| panic!("ours, on the caller")), Status::Internal);
        assert!(last_error().ends_with("ours, on the caller"));
        let status = guard(|| {
            spawn("host", "theirs, during a call");
            panic::resume_unwind(spawn("seedgrow", "ours, on a worker"))
        });
        assert_eq!(status, Status::Internal);
        assert!(last_error().ends_with("ours, on a worker"));
        spawn("seedgrow", "theirs, through the Rust API");
        contain(|| panic!("theirs, afterwards"));
    }

    #[test]
    fn our_panics_become_statuses_and_only_the_hosts_print() {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.args([
            "--ignored",
            "--nocapture",
            "--exact",
            "ffi::guard::tests::panics",
        ]);
        let output = child.env("RUST_BACKTRACE", "0").output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{printed}");
        let seen = |text| printed.matches(text).count();
        assert_eq!((seen("ours, "), seen("theirs, ")), (0, 3), "{printed}");
    }
}
