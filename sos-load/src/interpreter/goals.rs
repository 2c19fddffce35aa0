//! Solving a goal: its frame, its fuel, its jumps and its table.

use super::frame::{Aside, Code, Exit, Frame, clear, copy};
use super::procedure::{Goal, Procedure, Start, Tabling};
use smallvec::{SmallVec, smallvec};
use sos_core::__private::{self as engine, Answers, Cx, CycleDetector, Datum, Sink, search, tabled};
use sos_core::Data;
use std::mem::{self, ManuallyDrop};

/// The most values that the frame of a plain procedure owns.
pub(super) const PLAIN_SLOTS: usize = 4;

/// Solves a goal that has at most one result. It is what a run spends its time on.
#[inline(always)]
pub(super) fn solve_quickly<const GIVEN: usize>(
    cx: &mut Cx,
    depth: u32,
    procedure: &'static Procedure,
    lent: &mut [&Datum],
    given: [Datum; GIVEN],
) -> Option<Datum> {
    if !procedure.is_plain {
        return solve_slowly(cx, depth, procedure, lent, given);
    }
    match procedure.body.start(lent) {
        Start::Known(result) => result.map(copy),
        Start::At(code) => run_plain(cx, depth, procedure, code, lent, given),
    }
}

#[inline(never)]
fn solve_slowly<const GIVEN: usize>(
    cx: &mut Cx,
    depth: u32,
    procedure: &'static Procedure,
    lent: &mut [&Datum],
    mut given: [Datum; GIVEN],
) -> Option<Datum> {
    if procedure.is_plain {
        pause(cx, depth, procedure, lent, &mut given)
    } else {
        Option::solve(cx, depth, procedure, lent, &mut given)
    }
}

#[inline(always)]
fn run_plain<const GIVEN: usize>(
    cx: &mut Cx,
    depth: u32,
    procedure: &'static Procedure,
    code: Code,
    lent: &mut [&Datum],
    given: [Datum; GIVEN],
) -> Option<Datum> {
    if procedure.is_counted && cx.tick() {
        return solve_slowly(cx, depth, procedure, lent, given);
    }
    let depth = depth + u32::from(procedure.is_recursive);
    if GIVEN == 0 && procedure.body.slots == 0 {
        return run_in(
            cx,
            procedure,
            code,
            &mut Frame { lent, owned: &mut [], depth, exit: Exit::FellThrough, aside: None },
        );
    }
    // Most slots are empty by the end, and `clear` passes over those faster than dropping would.
    let mut owned = ManuallyDrop::new([const { Datum::Unit }; PLAIN_SLOTS]);
    owned.iter_mut().zip(given).for_each(|(slot, argument)| mem::forget(mem::replace(slot, argument)));
    let mut frame = Frame { lent, owned: &mut owned[..], depth, exit: Exit::FellThrough, aside: None };
    let result = run_in(cx, procedure, code, &mut frame);
    clear(&mut owned[..]);
    result
}

#[inline(always)]
fn run_in(cx: &mut Cx, procedure: &'static Procedure, code: Code, frame: &mut Frame<'_, '_>) -> Option<Datum> {
    match code(cx, frame) {
        None if frame.exit == Exit::Again => repeat(cx, procedure, frame),
        result => result,
    }
}

/// Follows the jumps of a plain procedure to itself.
#[inline(never)]
fn repeat(cx: &mut Cx, procedure: &'static Procedure, frame: &mut Frame<'_, '_>) -> Option<Datum> {
    let mut detector: CycleDetector<Goal> = CycleDetector::default();
    loop {
        frame.exit = Exit::FellThrough;
        if !cx.turn(frame.depth) {
            return None;
        }
        if procedure.is_watched && detector.is_due() {
            detector = detector.checked(cx, procedure.goal(frame.lent, frame.owned))?;
        }
        let code: Code = match procedure.body.start(frame.lent) {
            Start::Known(result) => return result.map(copy),
            Start::At(code) => code,
        };
        let result = code(cx, frame);
        if frame.exit != Exit::Again {
            return result;
        }
    }
}

/// What a goal gives: one result at most, or a set of them.
pub(super) trait Solution: Default {
    fn solve(cx: &mut Cx, depth: u32, procedure: &'static Procedure, lent: &mut [&Datum], given: &mut [Datum]) -> Self;

    fn of_goal(cx: &mut Cx, depth: u32, goal: Goal) -> Self {
        let procedure = goal.procedure;
        goal.enter(|lent, given| Self::solve(cx, depth, procedure, lent, given))
    }
}

pub(super) fn as_data<'a>(arguments: &[&'a Datum]) -> Vec<&'a dyn Data> {
    arguments.iter().map(|argument| *argument as &dyn Data).collect()
}

/// The slow way into a goal, which looks at the limits and grows the stack.
#[cold]
#[inline(never)]
fn pause<S: Solution>(
    cx: &mut Cx,
    depth: u32,
    procedure: &'static Procedure,
    lent: &mut [&Datum],
    given: &mut [Datum],
) -> S {
    let mut goal = None;
    if procedure.is_direct && procedure.is_recursive && procedure.is_watched {
        goal = cx.sample(depth, procedure.judgment, &as_data(&procedure.arguments(lent, given)));
    }
    cx.pause(depth, goal, |cx| S::solve(cx, depth, procedure, lent, given))
}

pub(super) fn in_share<T>(cx: &mut Cx, takes_share: bool, work: impl FnOnce(&mut Cx) -> T) -> T {
    let share = takes_share.then(|| cx.open_share());
    let result = work(cx);
    if let Some(share) = share {
        cx.close_share(share);
    }
    result
}

/// Calls `work` with a frame for a goal of any procedure.
fn with_frame<T>(
    depth: u32,
    procedure: &Procedure,
    lent: &mut [&Datum],
    given: &mut [Datum],
    aside: &mut Aside,
    work: impl FnOnce(&mut Frame<'_, '_>) -> T,
) -> T {
    let mut owned: SmallVec<[Datum; 8]> = smallvec![Datum::Unit; procedure.body.slots];
    owned[..given.len()].swap_with_slice(given);
    work(&mut Frame { lent, owned: &mut owned, depth, exit: Exit::FellThrough, aside: Some(aside) })
}

/// Tries the rules of the goal that is in the frame.
fn attempt(cx: &mut Cx, procedure: &Procedure, frame: &mut Frame<'_, '_>) -> Option<Datum> {
    if let Some(mode) = procedure.mode {
        frame.aside().record = open_record(cx, procedure, mode, frame);
    }
    frame.exit = Exit::FellThrough;
    (procedure.body.code)(cx, frame)
}

fn open_record(
    cx: &mut Cx,
    procedure: &Procedure,
    mode: &'static engine::Mode,
    frame: &Frame<'_, '_>,
) -> engine::Frame {
    let arguments = as_data(&procedure.arguments(frame.lent, frame.owned));
    let mut record = cx.open(mode, &arguments[..procedure.judgment.inputs.len()]);
    procedure.shown.iter().for_each(|parameter| record.note(*parameter as u16, arguments[*parameter]));
    record
}

/// Tries a direct goal until it ends or jumps away. The goal that it jumps to is then aside.
fn turns(
    cx: &mut Cx,
    procedure: &'static Procedure,
    frame: &mut Frame<'_, '_>,
    detector: &mut CycleDetector<Goal>,
) -> Option<Datum> {
    loop {
        let result = attempt(cx, procedure, frame);
        match frame.exit {
            Exit::FellThrough if result.is_none() && !procedure.open_inputs.is_empty() => {
                let arguments = procedure.arguments(frame.lent, frame.owned);
                procedure.open_inputs.iter().for_each(|input| _ = cx.cut_if_open(arguments[*input]));
                return None;
            }
            Exit::FellThrough | Exit::Aborted => return result,
            Exit::Again | Exit::Jumped => {}
        }
        let next = frame.aside().next.take();
        if !cx.turn(frame.depth) {
            return None;
        }
        if procedure.is_watched && detector.is_due() {
            let goal = next.clone().unwrap_or_else(|| procedure.goal(frame.lent, frame.owned));
            *detector = mem::take(detector).checked(cx, goal)?;
        }
        if next.is_some() {
            frame.aside().next = next;
            return None;
        }
    }
}

impl Solution for Option<Datum> {
    #[inline(never)]
    fn solve(cx: &mut Cx, depth: u32, procedure: &'static Procedure, lent: &mut [&Datum], given: &mut [Datum]) -> Self {
        if procedure.is_counted && cx.tick() {
            return pause(cx, depth, procedure, lent, given);
        }
        let (depth, mut aside, mut detector) =
            (depth + u32::from(procedure.is_recursive), Aside::default(), CycleDetector::default());
        let mut result =
            with_frame(depth, procedure, lent, given, &mut aside, |frame| turns(cx, procedure, frame, &mut detector));
        while let Some(goal) = aside.next.take() {
            let procedure = goal.procedure;
            result = goal.enter(|lent, given| {
                with_frame(depth, procedure, lent, given, &mut aside, |frame| {
                    turns(cx, procedure, frame, &mut detector)
                })
            });
        }
        result
    }
}

impl Solution for Answers<Datum> {
    fn solve(cx: &mut Cx, depth: u32, procedure: &'static Procedure, lent: &mut [&Datum], given: &mut [Datum]) -> Self {
        if procedure.is_counted && cx.tick() {
            return pause(cx, depth, procedure, lent, given);
        }
        let depth = depth + u32::from(procedure.is_recursive);
        in_share(cx, procedure.takes_share, |cx| match procedure.tabling {
            Tabling::Always => from_table(cx, depth, procedure.goal(lent, given)),
            Tabling::InSomeRounds if cx.tables_all() => from_table(cx, depth, procedure.goal(lent, given)),
            _ => answers(cx, depth, procedure, lent, given),
        })
    }
}

#[inline(never)]
fn from_table(cx: &mut Cx, depth: u32, goal: Goal) -> Answers<Datum> {
    let procedure = goal.procedure;
    tabled(cx, procedure.judgment, procedure.number, goal, |cx, goal| {
        goal.enter(|lent, given| answers(cx, depth, procedure, lent, given))
    })
}

fn answers(
    cx: &mut Cx,
    depth: u32,
    procedure: &'static Procedure,
    lent: &mut [&Datum],
    given: &mut [Datum],
) -> Answers<Datum> {
    let mut aside = Aside::default();
    try_rules(cx, depth, procedure, lent, given, &mut aside);
    let mut sink = aside.sink;
    if !sink.jumps.is_empty() {
        search(cx, depth, &mut sink, follow);
    }
    sink.answers
}

fn follow(cx: &mut Cx, depth: u32, goal: Goal, sink: &mut Sink<Goal, Datum>) {
    let (procedure, mut aside) = (goal.procedure, Aside { sink: mem::take(sink), ..Aside::default() });
    goal.enter(|lent, given| try_rules(cx, depth, procedure, lent, given, &mut aside));
    *sink = aside.sink;
}

/// Puts the results and the jumps of a goal that searches into the sink.
fn try_rules(
    cx: &mut Cx,
    depth: u32,
    procedure: &'static Procedure,
    lent: &mut [&Datum],
    given: &mut [Datum],
    aside: &mut Aside,
) {
    let is_settled = procedure.sole.is_some_and(|sole| {
        aside.sink.settles(cx, |cx| Option::solve(cx, depth, sole.get(), &mut lent.to_vec(), &mut given.to_vec()))
    });
    if !is_settled {
        with_frame(depth, procedure, lent, given, aside, |frame| attempt(cx, procedure, frame));
    }
}
