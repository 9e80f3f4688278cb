//! Puts the start of the program's heap on huge pages. The library leaves its host's heap alone.
//!
//! Fresh memory costs a page fault for every 4 KiB, which in a virtual machine is a fifth of a run of
//! a few milliseconds. One huge page costs as much as 50 of those, and holds 512.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prefer_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    const HEAP: usize = 2 * HUGE_PAGE;
    /// Once the heap is full, larger blocks are mapped, and so go back to the system when freed.
    const LARGE: libc::c_int = 512 << 10;
    const DEFAULT_PAD: libc::c_int = 128 << 10;
    // SAFETY: these calls only tune glibc's allocator, before any thread starts, and each may safely
    // fail. The advice changes no contents and no access rights, and neither block is ever used.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HEAP as libc::c_int);
        // The first block makes the heap, with this much room, and the second skips to a huge page.
        libc::mallopt(libc::M_TOP_PAD, (HEAP + HUGE_PAGE) as libc::c_int);
        let first = std::hint::black_box(libc::malloc(1));
        libc::mallopt(libc::M_TOP_PAD, DEFAULT_PAD);
        let gap = first.align_offset(HUGE_PAGE);
        libc::madvise(first.wrapping_byte_add(gap), HEAP, libc::MADV_HUGEPAGE);
        std::hint::black_box(libc::malloc(gap));
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_huge_pages() {}
