//! Noticing that a deterministic loop repeats itself, in constant memory.

use super::Cx;
use std::mem::ManuallyDrop;

/// Brent's method on every `STRIDE`th state, which repeat if and only if all do. `STRIDE` is a power of two.
pub struct CycleDetector<G, const STRIDE: u64 = 256> {
    count: u64,
    /// Most loops end before they save a state, and should not make a call to find that out.
    saved: ManuallyDrop<Option<Box<G>>>,
}

impl<G, const STRIDE: u64> Default for CycleDetector<G, STRIDE> {
    #[inline(always)]
    fn default() -> Self {
        CycleDetector { count: 0, saved: ManuallyDrop::new(None) }
    }
}

impl<G, const STRIDE: u64> Drop for CycleDetector<G, STRIDE> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn release<G>(_: Box<G>) {}
        if let Some(saved) = self.saved.take() {
            release(saved);
        }
    }
}

impl<G, const STRIDE: u64> CycleDetector<G, STRIDE> {
    /// Counts a turn, and says whether its state should be looked at.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        self.count += 1;
        self.count.is_multiple_of(STRIDE)
    }

    pub(super) fn repeats(&mut self, state: &G, same: impl FnOnce(&G, &G) -> bool) -> bool
    where
        G: Clone,
    {
        let repeats = self.saved.as_ref().is_some_and(|saved| same(saved, state));
        if self.count.is_power_of_two() {
            *self.saved = Some(Box::new(state.clone()));
        }
        repeats
    }

    /// Looks at a state that is due. Gives itself back unless the loop repeats.
    #[cold]
    #[inline(never)]
    pub fn checked(mut self, cx: &mut Cx, state: G) -> Option<Self>
    where
        G: Clone + PartialEq,
    {
        if self.repeats(&state, G::eq) {
            cx.note_repetition();
            return None;
        }
        Some(self)
    }
}
