//! What is particular to a processor or a kernel: two hints and two vector comparisons. None of it can change
//! a result, and each has a portable stand-in.

#![allow(unsafe_code)]

use super::Slot;

pub(super) const HUGE_PAGE: usize = 2 << 20;

/// Starts loading the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse", not(miri)))]
    // SAFETY: SSE is enabled for this target, and a prefetch neither faults nor reads a value.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: every AArch64 processor has this instruction, which neither faults nor reads a value.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// The words of a cache line.
pub(super) const CHUNK: usize = 16;

/// One bit for each word that is `item`.
#[inline(always)]
pub(super) fn matches(words: &[Slot; CHUNK], item: Slot) -> u32 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: SSE2 is enabled for this target, and both arrays are 64 bytes of plain numbers.
    unsafe {
        use std::arch::x86_64::*;
        let item = _mm_set1_epi32(item.0 as i32);
        let [a, b, c, d] = std::mem::transmute::<[Slot; CHUNK], [__m128i; 4]>(*words);
        let low = _mm_packs_epi32(_mm_cmpeq_epi32(a, item), _mm_cmpeq_epi32(b, item));
        let high = _mm_packs_epi32(_mm_cmpeq_epi32(c, item), _mm_cmpeq_epi32(d, item));
        _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u32
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    matches_anywhere(words, u32::MAX, item.0)
}

/// One bit for each word that is `value` in these `bits`.
#[inline(always)]
pub(crate) fn matches_in_bits(words: &[Slot; 8], bits: u32, value: u32) -> u32 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: SSE2 is enabled for this target, and these instructions work on values alone.
    unsafe {
        use std::arch::x86_64::*;
        let (bits, value) = (_mm_set1_epi32(bits as i32), _mm_set1_epi32(value as i32));
        let mut found: u32 = 0;
        for (i, four) in words.as_chunks::<4>().0.iter().enumerate() {
            let [a, b, c, d] = four.map(|word| word.0 as i32);
            let equal = _mm_cmpeq_epi32(_mm_and_si128(_mm_setr_epi32(a, b, c, d), bits), value);
            found |= (_mm_movemask_ps(_mm_castsi128_ps(equal)) as u32) << (4 * i);
        }
        found
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    matches_anywhere(words, bits, value)
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
fn matches_anywhere<const N: usize>(words: &[Slot; N], bits: u32, value: u32) -> u32 {
    words
        .iter()
        .enumerate()
        .fold(0, |found, (i, word)| found | u32::from(word.0 & bits == value) << i)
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
pub(crate) fn prefer_huge_pages<T>(start: *const T, count: usize) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_comparison_agrees_with_the_portable_one() {
        let words = [0, 1, 6, 7, u32::MAX, u32::MAX - 1, 1 << 31, 7].map(Slot);
        assert_eq!(matches_in_bits(&words, u32::MAX, 7), 0b1000_1000);
        for (bits, value) in words.iter().flat_map(|a| words.map(|b| (a.0, b.0))) {
            assert_eq!(matches_in_bits(&words, bits, value), matches_anywhere(&words, bits, value));
            let line: [Slot; CHUNK] = std::array::from_fn(|i| words[i * i % 7]);
            assert_eq!(matches(&line, Slot(value)), matches_anywhere(&line, u32::MAX, value));
        }
    }
}
