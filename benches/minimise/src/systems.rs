//! The systems to minimise.

use std::collections::HashMap;

use sos_reason::lts::{Label, Lts, LtsBuilder, State};

/// Where one cycler of Milner's scheduler is in `c.a.('c.b + b.'c)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cycler {
    Waiting,
    Starting,
    Working,
    Finished,
    PassedOn,
}

/// Milner's scheduler, with 3n·2ⁿ⁻¹ states. Passing the token is silent, and so is ending a task if `hide_ends`.
pub fn scheduler(cyclers: usize, hide_ends: bool) -> Lts {
    use Cycler::*;
    let mut builder = LtsBuilder::new();
    let starts: Vec<Label> = (0..cyclers).map(|i| builder.label(&format!("a{i}"))).collect();
    let end = |i| if hide_ends { Label::SILENT } else { builder.label(&format!("b{i}")) };
    let ends: Vec<Label> = (0..cyclers).map(end).collect();
    let initial: Vec<Cycler> = (0..cyclers).map(|i| if i == 0 { Starting } else { Waiting }).collect();
    let (mut numbers, mut states) = (HashMap::from([(initial.clone(), 0)]), vec![initial]);
    let mut source = 0;
    while let Some(state) = states.get(source as usize).cloned() {
        let mut step = |label, changes: &[(usize, Cycler)]| {
            let mut next = state.clone();
            changes.iter().for_each(|&(i, cycler)| next[i] = cycler);
            let target = *numbers.entry(next).or_insert_with_key(|next| {
                states.push(next.clone());
                states.len() as State - 1
            });
            builder.transition(source, label, target);
        };
        for i in 0..cyclers {
            let next = (i + 1) % cyclers;
            match state[i] {
                Starting => step(starts[i], &[(i, Working)]),
                Working => step(ends[i], &[(i, Finished)]),
                PassedOn => step(ends[i], &[(i, Waiting)]),
                Waiting | Finished => {}
            }
            match (state[i], state[next]) {
                (Working, Waiting) => step(Label::SILENT, &[(i, PassedOn), (next, Starting)]),
                (Finished, Waiting) => step(Label::SILENT, &[(i, Waiting), (next, Starting)]),
                _ => {}
            }
        }
        source += 1;
    }
    builder.build(0)
}

/// A chain whose labels repeat the pattern.
pub fn chain(length: State, pattern: &[&str]) -> Lts {
    let mut builder = LtsBuilder::new();
    for (state, &text) in (0..length).zip(pattern.iter().cycle()) {
        let label = if text == "tau" { Label::SILENT } else { builder.label(text) };
        builder.transition(state, label, state + 1);
    }
    builder.build(0)
}

/// A silent chain in which every state has a way out of its own.
pub fn comb(length: State) -> Lts {
    let mut builder = LtsBuilder::new();
    for state in 0..length {
        let label = builder.label(&format!("out{state}"));
        builder.transition(state, Label::SILENT, state + 1).transition(state, label, length);
    }
    builder.build(0)
}

/// Three transitions a state, to anywhere, a quarter of them silent.
pub fn random(states: State) -> Lts {
    let mut builder = LtsBuilder::new();
    let labels = [Label::SILENT, builder.label("a"), builder.label("b"), builder.label("c")];
    let mut seed = 1_u64;
    let mut below = |bound: u32| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as u32 % bound
    };
    for source in (0..states).flat_map(|state| [state; 3]) {
        builder.transition(source, labels[below(4) as usize], below(states));
    }
    builder.build(0).truncated(usize::MAX).0
}
