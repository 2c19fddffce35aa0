//! The clock, the memory in use and the stack, where there is an operating system and where there is only WebAssembly.

#[cfg(not(target_family = "wasm"))]
pub use native::*;
#[cfg(target_family = "wasm")]
pub use wasm::*;

#[cfg(not(target_family = "wasm"))]
mod native {
    use std::sync::LazyLock;
    use std::time::{Duration, Instant};

    pub use stacker::{grow, maybe_grow, remaining_stack};

    /// The time since some earlier moment.
    pub fn now() -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    /// In bytes.
    pub fn memory_in_use() -> u64 {
        memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
    }
}

/// The call stack is the host's, and cannot be grown. Running out of it is an exception there.
#[cfg(target_family = "wasm")]
mod wasm {
    use std::sync::OnceLock;
    use std::time::Duration;

    /// Until the host sets it, no time passes.
    pub static CLOCK: OnceLock<fn() -> Duration> = OnceLock::new();

    pub fn now() -> Duration {
        CLOCK.get().map_or(Duration::ZERO, |clock| clock())
    }

    pub fn memory_in_use() -> u64 {
        const PAGE: u64 = 1 << 16;
        core::arch::wasm32::memory_size::<0>() as u64 * PAGE
    }

    pub fn remaining_stack() -> Option<usize> {
        None
    }

    pub fn grow<R>(_size: usize, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    pub fn maybe_grow<R>(_red_zone: usize, _size: usize, work: impl FnOnce() -> R) -> R {
        work()
    }
}
