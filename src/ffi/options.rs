//! Options, and the monitor that cancels a call and shows its progress.

use std::ffi::c_int;
use std::mem::{self, MaybeUninit};
use std::ops::Deref;
use std::sync::Arc;

use super::arguments::{create, required, slice};
use super::guard::{Failure, Outcome, Status, contain, guard, guard_allocating};
use super::signals::CatchSignals;
use crate::limits;

/// Settings for a computation; NULL in its place means the defaults. A value is checked by the call
/// that uses it. Threads may share options while none of them is calling a setter.
#[derive(Default)]
pub struct OptionsHandle {
    inner: crate::Options,
    interruptible: bool,
    pub(super) wide_seeds: bool,
}

/// Cancels the calls whose options hold it, and shows their progress. Any thread may use it.
pub struct MonitorHandle(Arc<crate::Monitor>);

/// The options of a call under way. Dropping them passes on any signal that was caught.
pub struct InUse {
    options: crate::Options,
    _signals: Option<CatchSignals>,
}

impl Deref for InUse {
    type Target = crate::Options;

    fn deref(&self) -> &crate::Options {
        &self.options
    }
}

pub fn or_default(given: Option<&OptionsHandle>) -> InUse {
    let mut options = given.map_or_else(Default::default, |given| given.inner.clone());
    let _signals = given.and_then(|given| given.interruptible.then(CatchSignals::new));
    if let Some(CatchSignals(monitor)) = &_signals {
        options = options.monitor(Arc::clone(monitor));
    }
    InUse { options, _signals }
}

impl OptionsHandle {
    fn set(
        this: Option<&mut Self>,
        change: impl FnOnce(crate::Options) -> crate::Options,
    ) -> Outcome {
        let options = &mut required(this, "options")?.inner;
        *options = change(mem::take(options));
        Ok(())
    }
}

/// Makes options that hold the defaults.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_new(
    out: Option<&mut MaybeUninit<Box<OptionsHandle>>>,
) -> Status {
    create(out, || Ok(OptionsHandle::default()))
}

/// Frees options.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_free(options: Option<Box<OptionsHandle>>) {
    contain(|| drop(options));
}

/// Uses at most this many threads; 0, the default, is one for each processor. The answer does not
/// depend on it.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_threads(
    options: Option<&mut OptionsHandle>,
    threads: usize,
) -> Status {
    guard(|| OptionsHandle::set(options, |options| options.threads(threads)))
}

/// Sets each call's memory budget, past which it stops with SEEDGROW_MEMORY; 0, the default, is a
/// share of what the process may use.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_max_memory(
    options: Option<&mut OptionsHandle>,
    bytes: u64,
) -> Status {
    guard(|| OptionsHandle::set(options, |options| options.max_memory(bytes)))
}

/// Reads the budget in force, in bytes: the one that was set, or the default.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_max_memory(
    options: Option<&OptionsHandle>,
    bytes: Option<&mut MaybeUninit<u64>>,
) -> Status {
    guard_allocating(|| {
        required(bytes, "bytes")?.write(required(options, "options")?.inner.memory_budget());
        Ok(())
    })
}

/// Charges the budget this much more for each monomial of a list, for the copy that you will make.
/// A list that you could not hold is then refused early. The default is 0.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_monomial_cost(
    options: Option<&mut OptionsHandle>,
    bytes: u64,
) -> Status {
    guard(|| OptionsHandle::set(options, |options| options.monomial_cost(bytes)))
}

/// Keeps only the generators of at most this total degree, and prunes the search to match. 0 is a
/// bound like any other.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_max_degree(
    options: Option<&mut OptionsHandle>,
    degree: u64,
) -> Status {
    guard(|| OptionsHandle::set(options, |options| options.max_degree(degree)))
}

/// Removes the degree bound.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_unset_max_degree(options: Option<&mut OptionsHandle>) -> Status {
    guard(|| required(options, "options").map(|options| options.inner.max_degree = None))
}

/// Keeps only the generators whose exponents are at most `bounds`, and prunes the search to match.
/// There is one bound for all the variables, or one for each, and UINT32_MAX is none. A `length` of
/// 0 removes them. Any call that is not for generators is then SEEDGROW_INVALID, seeds aside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_options_set_max_exponents(
    options: Option<&mut OptionsHandle>,
    bounds: *const u32,
    length: usize,
) -> Status {
    guard_allocating(|| {
        // SAFETY: the header asks for `length` entries.
        let bounds = unsafe { slice(bounds, length, "bounds") }?;
        limits::check_shape(0, length)?;
        required(options, "options")?.inner.max_exponents = (length > 0).then(|| bounds.into());
        Ok(())
    })
}

/// Asks for semi-invariants in place of invariants: the minimal x^a with W a = `character`, modulo
/// the orders. It has an entry for each of the action's `rows`. The zero character gives the
/// monomial 1, and one that no monomial has gives nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn seedgrow_options_set_character(
    options: Option<&mut OptionsHandle>,
    character: *const i64,
    rows: usize,
) -> Status {
    guard_allocating(|| {
        // SAFETY: the header asks for `rows` entries.
        let character = unsafe { slice(character, rows, "character") }?;
        if rows > limits::ROWS {
            let message = format!(
                "the character has {rows} rows; the limit is {}",
                limits::ROWS
            );
            return Err(Failure::new(Status::Limit, message));
        }
        OptionsHandle::set(options, |options| options.character(character))
    })
}

/// Removes the character, and so asks for invariants again.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_unset_character(options: Option<&mut OptionsHandle>) -> Status {
    guard(|| required(options, "options").map(|options| options.inner.character = None))
}

/// Computes only part `index` (from 0) of `count` disjoint parts, which together are the answer.
/// The parts do not depend on the threads or the CPU, but may change between releases. Part 0 of 1,
/// the default, is the whole answer.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_shard(
    options: Option<&mut OptionsHandle>,
    index: u64,
    count: u64,
) -> Status {
    guard(|| OptionsHandle::set(options, |options| options.shard(index, count)))
}

/// Has calls obey and report to `monitor`. The two handles may be freed in either order.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_monitor(
    options: Option<&mut OptionsHandle>,
    monitor: Option<&MonitorHandle>,
) -> Status {
    guard(|| {
        let MonitorHandle(monitor) = required(monitor, "monitor")?;
        OptionsHandle::set(options, |options| options.monitor(Arc::clone(monitor)))
    })
}

/// Removes the monitor.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_unset_monitor(options: Option<&mut OptionsHandle>) -> Status {
    guard(|| required(options, "options").map(|options| options.inner.resources.monitor = None))
}

/// Unless `on` is 0, the default, lets SIGINT and SIGALRM stop a call. This is for interpreters
/// whose handlers only set a flag. Each call then replaces those two handlers while it runs, unless
/// the signal is ignored. A signal cancels every such call under way, and is raised again with
/// your handlers back in place. These calls neither obey nor report to a monitor.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_interruptible(
    options: Option<&mut OptionsHandle>,
    on: c_int,
) -> Status {
    guard(|| required(options, "options").map(|options| options.interruptible = on != 0))
}

/// Unless `on` is 0, the default, lets seedgrow_action_seeds give seeds with an entry past 64 bits.
/// They grow like any others, but reading them is SEEDGROW_LIMIT.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_options_set_wide_seeds(
    options: Option<&mut OptionsHandle>,
    on: c_int,
) -> Status {
    guard(|| required(options, "options").map(|options| options.wide_seeds = on != 0))
}

/// Makes a monitor.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monitor_new(
    out: Option<&mut MaybeUninit<Box<MonitorHandle>>>,
) -> Status {
    create(out, || Ok(MonitorHandle(Arc::default())))
}

/// Frees a monitor.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monitor_free(monitor: Option<Box<MonitorHandle>>) {
    contain(|| drop(monitor));
}

/// Stops the calls that use `monitor`, now or later, with SEEDGROW_CANCELLED. It cannot be undone:
/// give the next call a new monitor. Returns at once, and ignores NULL. This is the one function
/// that a signal handler may call.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monitor_cancel(monitor: Option<&MonitorHandle>) {
    if let Some(MonitorHandle(monitor)) = monitor {
        contain(|| monitor.cancel());
    }
}

/// Reads how many generators the latest call has found so far. It may lag, so it is for display,
/// and is not a count of the answer.
#[unsafe(no_mangle)]
pub extern "C" fn seedgrow_monitor_found(
    monitor: Option<&MonitorHandle>,
    found: Option<&mut MaybeUninit<u64>>,
) -> Status {
    guard(|| {
        required(found, "found")?.write(required(monitor, "monitor")?.0.found());
        Ok(())
    })
}
