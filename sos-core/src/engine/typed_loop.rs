//! The loop that takes transitions without forgetting the type of their configurations.

use super::{Cx, CycleDetector, field_of};
use crate::description::Role;
use crate::{Data, Semantics, Typed, Value};
use std::panic::RefUnwindSafe;

/// A step relation's [`typed_loop`], behind types that are the same for all.
#[derive(Clone, Copy)]
pub struct TypedLoop {
    /// Whether the relation has neither labels nor choices, so that the loop can take every step.
    pub is_whole: bool,
    pub run: &'static (dyn Fn(&mut Cx, &Value, u64) -> Stretch + Send + Sync + RefUnwindSafe),
}

impl TypedLoop {
    pub(crate) fn of(semantics: &Semantics) -> Option<TypedLoop> {
        semantics.typed_loop?.get().copied()
    }
}

/// The target of a transition whose label neither reads nor writes.
#[inline]
pub fn unheard<L: Data, C>((label, target): (L, C)) -> Option<C> {
    [Role::Input, Role::Output].iter().all(|role| field_of(&label, *role).is_none()).then_some(target)
}

/// How a run without choices went.
pub struct Stretch {
    pub(crate) steps: u64,
    pub(crate) end: StretchEnd,
}

pub enum StretchEnd {
    /// At this configuration, which is final, or the last one asked for, or has no step and was kept.
    At(Value),
    /// Without a next configuration that the loop can take. `Cx` knows whether a limit or a repetition is why.
    Blocked,
}

/// Takes up to `most` steps. Given `keeps_last`, a configuration without a step is returned too.
#[inline]
pub fn typed_loop<C: Typed>(
    cx: &mut Cx,
    start: &Value,
    most: u64,
    keeps_last: bool,
    is_final: impl Fn(&mut Cx, &C) -> bool,
    step: impl Fn(&mut Cx, C) -> Option<C>,
) -> Stretch {
    let mut steps = 0;
    let mut run = || {
        // Each step writes straight into this `Option`: copying a fresh result stalls the processor.
        let mut state: Option<C> = start.get();
        let mut detector: CycleDetector<C> = CycleDetector::default();
        loop {
            let configuration = state.as_ref()?;
            if steps == most || !keeps_last && is_final(cx, configuration) {
                cx.cycles.diverges = false;
                return state;
            }
            if detector.is_due() {
                detector = detector.checked(cx, configuration.clone())?;
            }
            let last = keeps_last.then(|| configuration.clone());
            // A premise that repeated itself in an earlier step says nothing about this one.
            cx.cycles.diverges = false;
            state = step(cx, state?);
            if state.is_none() {
                return last;
            }
            steps += 1;
            cx.proceed(0).then_some(())?;
        }
    };
    let end = run().map_or(StretchEnd::Blocked, |last| StretchEnd::At(Value::new(last)));
    Stretch { steps, end }
}
