//! Hints to the processor and the kernel. This is all the `unsafe` code of the crate: no hint can
//! change a result, and each does nothing on a target that lacks it.

#![allow(unsafe_code)]

/// Starts loading the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse", not(miri)))]
    // SAFETY: SSE is enabled for this target, and a prefetch neither faults nor reads a value.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// Lengthens an array that is accessed at random, on huge pages if it is large. Never shortens it.
#[inline]
pub(crate) fn grow_on_huge_pages<T: Clone>(array: &mut Vec<T>, len: usize, value: T) {
    if len > array.capacity() {
        array.reserve(len - array.len());
        prefer_huge_pages(array.as_ptr(), array.capacity());
    }
    if len > array.len() {
        array.resize(len, value);
    }
}

/// Asks for huge pages under a large array that is accessed at random.
///
/// With 4 KiB pages nearly every access to such an array also misses the TLB, and the page walk
/// limits how many prefetches can be in flight.
pub(super) fn prefer_huge_pages<T>(start: *const T, count: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes: usize = count * size_of::<T>();
    if bytes < HUGE_PAGE {
        return;
    }
    #[cfg(all(
        target_os = "linux",
        any(target_arch = "x86_64", target_arch = "aarch64"),
        not(miri)
    ))]
    {
        use std::ffi::{c_int, c_void};
        unsafe extern "C" {
            fn madvise(address: *mut c_void, length: usize, advice: c_int) -> c_int;
        }
        const MADV_HUGEPAGE: c_int = 14;
        // Whole pages, rounded outwards: advice for part of a mapping would split it in two, and
        // the allocator could then no longer grow it in place.
        let offset: usize = start.addr() % 4096;
        let page: *mut c_void = start.cast::<u8>().wrapping_sub(offset).cast_mut().cast();
        // SAFETY: this advice changes neither the contents nor the protection of any page, and a
        // range that the kernel dislikes only yields an error code, which we can ignore.
        unsafe { madvise(page, bytes + offset, MADV_HUGEPAGE) };
    }
    let _ = start;
}
