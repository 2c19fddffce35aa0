//! The reference-counted pointer behind terms, lists and maps.
//!
//! It differs from `Arc` in what a step of a semantics pays for: the test for sole ownership is a plain load, freeing
//! a sole owner needs no atomic write, small blocks are recycled by their thread, and dropping a deep chain
//! grows the stack. `docs/performance.md` measures it against `plain_arc.rs`.
//!
//! # Why it is sound
//!
//! - `count` is the number of live `Shared` that point at a block. There are no weak pointers, so an owner that
//!   reads 1 is alone, and stays alone while it holds `&mut self`. That read acquires, and every decrement releases,
//!   so the other owners' accesses happen before the block is changed or freed.
//! - `Rare::clone` makes a second `Shared` without counting it, only to lend it, and never drops it.
//! - The process aborts long before `count` can wrap.
//! - A pooled block always has the layout of its size class, so it may be reused for any type of that class and be
//!   freed by any thread. While in a pool it is owned by that pool alone, and its first word links to the next.
#![allow(unsafe_code)]

// The test of interleavings puts its own atomics in the place of the standard ones.
use super::atomic::{AtomicU32, Ordering, fence};
use std::alloc::{self, Layout};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::{self, NonNull};

struct Block<T> {
    count: AtomicU32,
    /// The owner's cached hash, kept here because it fits in the padding.
    memo: AtomicU32,
    value: T,
}

#[repr(transparent)]
pub(crate) struct Shared<T>(NonNull<Block<T>>, PhantomData<Block<T>>);

// SAFETY: as for `Arc`, any owner may read the value and the last one drops it.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

const GRAIN: usize = 8;
/// Enough for the nodes of most maps.
const CLASSES: usize = 96;
/// The most bytes that a pool keeps.
const POOL_CAPACITY: usize = 128 << 10;

struct Pool {
    first: Cell<*mut u8>,
    /// Zero until the thread has arranged to empty its pools, and again once it has done so.
    room: Cell<u32>,
}

struct Local {
    pools: [Pool; CLASSES],
    opened: Cell<bool>,
    drop_depth: Cell<u32>,
}

struct EmptyPoolsOnExit;

thread_local! {
    static LOCAL: Local = const { Local {
        pools: [const { Pool { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES],
        opened: Cell::new(false),
        drop_depth: Cell::new(0),
    } };
    static ON_EXIT: EmptyPoolsOnExit = const { EmptyPoolsOnExit };
}

/// This thread's pools. `LocalKey::with` around more than this is not inlined.
#[inline(always)]
fn with_local<R>(work: impl FnOnce(&Local) -> R) -> R {
    let local = LOCAL.with(ptr::from_ref);
    // SAFETY: `LOCAL` has no destructor, so it lives as long as its thread, which the reference does not leave.
    work(unsafe { &*local })
}

const fn class_layout(class: usize) -> Layout {
    match Layout::from_size_align((class + 1) * GRAIN, GRAIN) {
        Ok(layout) => layout,
        Err(_) => unreachable!(),
    }
}

impl Pool {
    #[inline(always)]
    fn pop(&self) -> Option<NonNull<u8>> {
        let block = NonNull::new(self.first.get())?;
        // SAFETY: the first word of a pooled block is the link that `push` wrote.
        self.first.set(unsafe { block.cast::<*mut u8>().read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }

    /// # Safety
    /// `block` is unused, and was allocated with the layout of this pool's class.
    #[inline(always)]
    unsafe fn push(&self, block: NonNull<u8>) -> bool {
        let Some(room) = self.room.get().checked_sub(1) else { return false };
        // SAFETY: every class is at least one aligned word.
        unsafe { block.cast::<*mut u8>().write(self.first.replace(block.as_ptr())) };
        self.room.set(room);
        true
    }
}

impl Drop for EmptyPoolsOnExit {
    fn drop(&mut self) {
        LOCAL.with(|local| {
            for (class, pool) in local.pools.iter().enumerate() {
                while let Some(block) = pool.pop() {
                    // SAFETY: the pool owned the block, which has its class's layout.
                    unsafe { alloc::dealloc(block.as_ptr(), class_layout(class)) };
                }
                pool.room.set(0);
            }
        });
    }
}

/// `extern "C"` says that it cannot unwind, which lets callers build the value in place.
#[inline(never)]
#[allow(improper_ctypes_definitions)]
extern "C" fn allocate(layout: Layout) -> NonNull<u8> {
    LOCAL.with(|local| {
        if !local.opened.replace(true) && ON_EXIT.try_with(|_| ()).is_ok() {
            for (class, pool) in local.pools.iter().enumerate() {
                pool.room.set((POOL_CAPACITY / class_layout(class).size()) as u32);
            }
        }
    });
    // SAFETY: a block holds its count, so its size is not zero.
    NonNull::new(unsafe { alloc::alloc(layout) }).unwrap_or_else(|| alloc::handle_alloc_error(layout))
}

impl<T> Shared<T> {
    const CLASS: Option<usize> = match size_of::<Block<T>>().div_ceil(GRAIN) - 1 {
        class if class < CLASSES && align_of::<Block<T>>() <= GRAIN => Some(class),
        _ => None,
    };
    const LAYOUT: Layout = match Self::CLASS {
        Some(class) => class_layout(class),
        None => Layout::new::<Block<T>>(),
    };

    #[inline(always)]
    pub(crate) fn new(value: T) -> Self {
        // Nothing here may be a call that can unwind, or `value` would have to wait for it in memory.
        let recycled = with_local(
            #[inline(always)]
            |local| local.pools.get(Self::CLASS?)?.pop(),
        );
        let block = if let Some(block) = recycled { block } else { allocate(Self::LAYOUT) }.cast::<Block<T>>();
        // SAFETY: the memory is unused, and `LAYOUT` is large and aligned enough.
        unsafe { block.write(Block { count: AtomicU32::new(1), memo: AtomicU32::new(0), value }) };
        Shared(block, PhantomData)
    }

    /// A value that is finished where it stands. One that is finished first is copied through memory, which stalls.
    #[inline(always)]
    pub(crate) fn finished(value: T, finish: impl FnOnce(&mut T)) -> Self {
        let mut new = Shared::new(value);
        // SAFETY: a new block has one owner.
        finish(unsafe { &mut new.0.as_mut().value });
        new
    }

    #[inline(always)]
    fn block(&self) -> &Block<T> {
        // SAFETY: the block lives while any owner does.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.block().count.load(Ordering::Acquire) == 1
    }

    #[inline(always)]
    pub(crate) fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }

    /// A hash of the value, computed once. Only for values that are never changed in place.
    #[inline]
    pub(crate) fn memoised(&self, compute: impl FnOnce() -> u32) -> u32 {
        let memo = &self.block().memo;
        match memo.load(Ordering::Relaxed) {
            0 => {
                let hash = compute().max(1);
                memo.store(hash, Ordering::Relaxed);
                hash
            }
            hash => hash,
        }
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        debug_assert_eq!(self.block().memo.load(Ordering::Relaxed), 0, "a hashed value must not change");
        self.get_mut_before_drop()
    }

    /// The same, for a value that may have been hashed, and is changed only to be dropped.
    #[inline(always)]
    pub(crate) fn get_mut_before_drop(&mut self) -> Option<&mut T> {
        if !self.is_unique() {
            return None;
        }
        // SAFETY: no other owner exists, and `&mut self` keeps one from being made.
        Some(unsafe { &mut self.0.as_mut().value })
    }

    pub(crate) fn make_mut(&mut self) -> &mut T
    where
        T: Clone,
    {
        if !self.is_unique() {
            *self = Shared::new(T::clone(self));
        }
        // SAFETY: either branch leaves this the only owner.
        unsafe { &mut self.0.as_mut().value }
    }

    /// # Safety
    /// The caller was the last owner, and does not use `block` again. A value whose `drop` panics aborts the process,
    /// which spares every caller the code to clean up after it.
    #[inline(never)]
    unsafe extern "C" fn destroy(block: NonNull<Block<T>>) {
        with_local(|local| {
            let depth = local.drop_depth.get();
            local.drop_depth.set(depth.wrapping_add(1));
            // SAFETY: the value is live and nobody else can reach it.
            let drop_value = move || unsafe { block.drop_in_place() };
            if depth % 32 == 31 {
                drop_guarded(drop_value)
            } else {
                drop_value()
            }
            local.drop_depth.set(depth);
            // SAFETY: the block is now unused, and was allocated with `LAYOUT`.
            unsafe {
                if !Self::CLASS.is_some_and(|class| local.pools[class].push(block.cast())) {
                    alloc::dealloc(block.as_ptr().cast(), Self::LAYOUT);
                }
            }
        });
    }
}

#[cold]
#[inline(never)]
fn drop_guarded(drop_value: impl FnOnce()) {
    crate::guard(drop_value);
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.block().count.fetch_add(1, Ordering::Relaxed) > u32::MAX / 2 {
            std::process::abort();
        }
        Shared(self.0, PhantomData)
    }
}

impl<T> Drop for Shared<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_unique() || self.block().count.fetch_sub(1, Ordering::Release) == 1 {
            fence(Ordering::Acquire);
            // SAFETY: this was the last owner.
            unsafe { Self::destroy(self.0) }
        }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.block().value
    }
}

/// A [`Shared`] for the rare variant of an enum. Its counting is kept out of line, which leaves the enum's `clone` and
/// `drop` small enough to be inlined everywhere.
pub(crate) struct Rare<T>(ManuallyDrop<Shared<T>>);

impl<T> Rare<T> {
    pub(crate) fn new(value: T) -> Self {
        Rare(ManuallyDrop::new(Shared::new(value)))
    }
}

impl<T> Clone for Rare<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[cold]
        #[inline(never)]
        extern "C" fn copy<T>(owner: ManuallyDrop<Shared<T>>) -> Shared<T> {
            Shared::clone(&owner)
        }
        // Passing the pointer itself, in a stand-in that is never dropped, lets the enum stay in registers.
        Rare(ManuallyDrop::new(copy(ManuallyDrop::new(Shared(self.0.0, PhantomData)))))
    }
}

impl<T> Drop for Rare<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        extern "C" fn release<T>(_: Shared<T>) {}
        // SAFETY: the field is not used again.
        release(unsafe { ManuallyDrop::take(&mut self.0) });
    }
}

impl<T> Deref for Rare<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
