//! What the operating system allows the process.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::Path;

use once_cell::race::OnceNonZeroUsize;

/// Half of the least of physical memory, the cgroup's limit, the Slurm job's, and what the rlimits
/// leave. The tasks that Slurm puts on one node share the first three.
pub(crate) fn default_budget() -> u64 {
    static BUDGET: OnceNonZeroUsize = OnceNonZeroUsize::new();
    let budget = BUDGET.get_or_init(|| {
        let shared = [physical_memory(), cgroup_limit(), slurm_limit()];
        let shares = shared
            .into_iter()
            .flatten()
            .map(|bytes| bytes / slurm_tasks());
        let least = shares.chain(rlimit_left()).min().unwrap_or(u64::MAX);
        let half = usize::try_from(least / 2).unwrap_or(usize::MAX / 2);
        NonZeroUsize::new(half).unwrap_or(NonZeroUsize::MIN)
    });
    budget.get() as u64
}

pub(super) fn cores() -> usize {
    static CORES: OnceNonZeroUsize = OnceNonZeroUsize::new();
    let find = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    CORES.get_or_init(find).get()
}

fn sysconf(name: libc::c_int) -> Option<u64> {
    // SAFETY: sysconf takes no pointer, and answers -1 to a name that it does not know.
    u64::try_from(unsafe { libc::sysconf(name) }).ok()
}

fn physical_memory() -> Option<u64> {
    sysconf(libc::_SC_PHYS_PAGES)?.checked_mul(sysconf(libc::_SC_PAGESIZE)?)
}

fn number(file: impl AsRef<Path>, index: usize) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.split_whitespace().nth(index)?.parse().ok()
}

/// The least limit of the process's cgroup and those above it, in either version of cgroups.
fn cgroup_limit() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group| number(Path::new(root).join(group).join(file), 0);
        Path::new(group).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit).min()
}

/// What a Slurm job was granted on this node, by `--mem` or `--mem-per-cpu`. Some clusters enforce
/// it with no cgroup, by ending the job. Slurm gives it in MiB, and 0 for the whole node.
fn slurm_limit() -> Option<u64> {
    let number = |name| {
        std::env::var(name)
            .ok()?
            .parse()
            .ok()
            .filter(|&n: &u64| n > 0)
    };
    let cpus = number("SLURM_CPUS_ON_NODE").or_else(|| number("SLURM_CPUS_PER_TASK"));
    let by_cpu = number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cpus.unwrap_or(1)));
    let mebibytes = number("SLURM_MEM_PER_NODE")
        .into_iter()
        .chain(by_cpu)
        .min()?;
    Some(mebibytes.saturating_mul(1 << 20))
}

/// The most tasks that a Slurm job has on any node. They are listed like `4(x2),3`, and if the job
/// asked for no number of tasks, that list may count processors.
fn slurm_tasks() -> u64 {
    let most = |name| {
        let list = std::env::var(name).ok()?;
        let counts = list
            .split(',')
            .filter_map(|item| item.split('(').next()?.parse().ok());
        counts.max()
    };
    let all: u64 = most("SLURM_NTASKS").unwrap_or(1);
    most("SLURM_TASKS_PER_NODE")
        .map_or(all, |here| all.min(here))
        .max(1)
}

/// The bytes that the rlimits still allow, if there are any rlimits.
fn rlimit_left() -> Option<u64> {
    // Each limit is on one of the figures in statm.
    let left = |(resource, figure)| {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: the pointer is to a live rlimit, which getrlimit only writes.
        let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        if !known || limit.rlim_cur == libc::RLIM_INFINITY {
            return None;
        }
        let pages = number("/proc/self/statm", figure).unwrap_or(0);
        let used = pages.saturating_mul(sysconf(libc::_SC_PAGESIZE)?);
        Some(u64::saturating_sub(limit.rlim_cur as _, used))
    };
    let limits = [(libc::RLIMIT_AS, 0), (libc::RLIMIT_DATA, 5)];
    limits.into_iter().filter_map(left).min()
}

/// Whether the rlimits allow `bytes` more, with a margin. Rust aborts when a small allocation
/// fails, so the large ones must never take the last of the address space.
pub(super) fn has_room(bytes: u64) -> bool {
    const MARGIN: u64 = 16 << 20;
    rlimit_left().is_none_or(|left| bytes.saturating_add(MARGIN) <= left)
}

/// How many threads fit in half of what the rlimits allow. Each maps a stack and, with glibc, an
/// arena of 64 MiB.
pub(super) fn room_for_threads() -> usize {
    rlimit_left().map_or(usize::MAX, |left| (left / 2 / (68 << 20)) as usize)
}

const HUGE_PAGE: usize = 2 << 20;

/// Rounds a large size to whole huge pages, less room for the allocator's header. Linux keeps such a
/// block aligned as it grows; any other loses its huge pages when it moves.
pub(super) fn in_huge_pages(bytes: usize) -> usize {
    match (bytes + HUGE_PAGE / 2) / HUGE_PAGE {
        ..2 => bytes,
        pages => pages * HUGE_PAGE - 64,
    }
}

/// Asks for huge pages under a large allocation. They are faster to fill, to read at random,
/// and to free, which bounds how long a cancelled call takes to return.
pub(super) fn prefer_huge_pages(start: usize, bytes: usize) {
    if bytes >= 3 * HUGE_PAGE / 2 {
        advise(start..start + bytes, Advice::HugePages);
    }
}

/// Memory that a buffer will soon be written to. Its page faults cost more than the writing does,
/// so a thread that fills a shared buffer takes them after giving up the lock.
#[must_use]
pub(crate) struct Ahead(Range<usize>);

impl Ahead {
    /// If writing to the addresses `written` entered a huge page, the next one, as far as `end`.
    pub(super) fn of(written: Range<usize>, end: usize) -> Self {
        let next = written.end.next_multiple_of(HUGE_PAGE);
        match written.start.next_multiple_of(HUGE_PAGE) < next {
            true => Self(next..end.min(next + HUGE_PAGE)),
            false => Self(0..0),
        }
    }

    pub fn fault(self) {
        if !self.0.is_empty() {
            advise(self.0, Advice::Populate);
        }
    }
}

enum Advice {
    HugePages,
    Populate,
}

#[cfg(target_os = "linux")]
fn advise(addresses: Range<usize>, advice: Advice) {
    let start =
        addresses.start - addresses.start % sysconf(libc::_SC_PAGESIZE).unwrap_or(1) as usize;
    let advice = match advice {
        Advice::HugePages => libc::MADV_HUGEPAGE,
        Advice::Populate => libc::MADV_POPULATE_WRITE,
    };
    // SAFETY: neither advice changes contents or access rights, so it is harmless even if the memory
    // has been freed meanwhile. It may safely fail.
    unsafe {
        libc::madvise(
            std::ptr::without_provenance_mut(start),
            addresses.end - start,
            advice,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: Range<usize>, _: Advice) {}

/// A number of bytes, for a message.
pub(super) fn size(bytes: u64) -> String {
    match bytes {
        0..0x10_0000 => format!("{bytes} bytes"),
        _ => format!("{} MiB", bytes >> 20),
    }
}
