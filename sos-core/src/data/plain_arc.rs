//! `shared.rs` in safe code, to measure what its `unsafe` buys. `--cfg sos_plain_arc` puts it in that file's place.

use super::atomic::{AtomicU32, Ordering};
use std::ops::Deref;
use std::sync::Arc;

struct Block<T> {
    memo: AtomicU32,
    value: T,
}

impl<T: Clone> Clone for Block<T> {
    fn clone(&self) -> Self {
        Block { memo: AtomicU32::new(0), value: self.value.clone() }
    }
}

/// Empty only while it is dropped.
pub(crate) struct Shared<T>(Option<Arc<Block<T>>>);

pub(crate) type Rare<T> = Arc<T>;

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        Shared(Some(Arc::new(Block { memo: AtomicU32::new(0), value })))
    }

    pub(crate) fn finished(mut value: T, finish: impl FnOnce(&mut T)) -> Self {
        finish(&mut value);
        Shared::new(value)
    }

    fn block(&self) -> &Arc<Block<T>> {
        self.0.as_ref().expect("not dropped")
    }

    pub(crate) fn is_unique(&self) -> bool {
        Arc::strong_count(self.block()) == 1
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(self.block()).addr()
    }

    pub(crate) fn memoised(&self, compute: impl FnOnce() -> u32) -> u32 {
        let memo = &self.block().memo;
        if memo.load(Ordering::Relaxed) == 0 {
            memo.store(compute().max(1), Ordering::Relaxed);
        }
        memo.load(Ordering::Relaxed)
    }

    pub(crate) fn get_mut(&mut self) -> Option<&mut T> {
        Some(&mut Arc::get_mut(self.0.as_mut()?)?.value)
    }

    pub(crate) fn get_mut_before_drop(&mut self) -> Option<&mut T> {
        self.get_mut()
    }

    pub(crate) fn make_mut(&mut self) -> &mut T
    where
        T: Clone,
    {
        &mut Arc::make_mut(self.0.as_mut().expect("not dropped")).value
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if let Some(block) = self.0.take().and_then(Arc::into_inner) {
            crate::guard(|| drop(block));
        }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.block().value
    }
}
