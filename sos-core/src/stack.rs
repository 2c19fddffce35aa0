//! Recursion that outgrows the thread's stack.

/// What a guarded function, with the unguarded calls below it, may use.
pub(crate) const RED_ZONE: usize = 128 << 10;
pub(crate) const SEGMENT: usize = 16 << 20;

/// Runs `work`, on a new stack segment if this one is nearly used up. Every recursion over a term calls it.
#[inline]
pub fn guard<R>(work: impl FnOnce() -> R) -> R {
    crate::platform::maybe_grow(RED_ZONE, SEGMENT, work)
}

/// An address in the caller's frame.
#[inline(always)]
pub(crate) fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
