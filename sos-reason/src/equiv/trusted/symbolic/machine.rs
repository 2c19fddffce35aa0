//! Runs, one step at a time.
//!
//! A *thread* is a run in progress, written as a symbolic value so that it can be compared and generalised like any
//! other. It has a [`Control`] and a stack of frames. A step of a big-step run goes to the next goal that may not end,
//! and a step of a small-step run is a transition.

use super::case::{Evaluation, Halt};
use super::goals::{Activation, Outcome};
use super::rules::Rules;
use super::value::{Sym, Tag};
use sos_core::description::{Form, Role, Type};
use sos_load::__private::typed::steps::Variants;

/// What a thread does next.
#[derive(Clone, Copy)]
pub(crate) enum Control<'a> {
    /// Solves this goal of this judgment.
    Goal(usize, &'a Sym),
    /// Hands this result to the first frame.
    Returns(&'a Sym),
    /// Nothing: this is its result.
    Done(&'a Sym),
    /// Takes a transition from this configuration.
    Configuration(&'a Sym),
    /// Shows this label, and is then in this configuration.
    Shows(&'a Sym, &'a Sym),
}

/// What is seen of a small-step run.
#[derive(Clone, Debug)]
pub(crate) struct Observer {
    pub(crate) ending: Ending,
    /// Whether silent labels are seen too, and no results.
    pub(crate) is_strong: bool,
}

/// Where a small-step run has its result.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    /// In a final configuration, and it is what `final` shows.
    Final,
    /// As soon as its phrase has one of these constructors, or it has no phrase. The result is the configuration.
    Finished(Template, Variants),
}

/// Where a configuration has its phrase: a type, a variant and a field at each level.
#[derive(Clone, Debug)]
pub(crate) struct Template(pub(crate) Vec<(Type, usize, usize)>);

impl Template {
    /// Any configuration with this phrase.
    pub(crate) fn around(&self, evaluation: &mut Evaluation<'_>, phrase: Sym) -> Result<Sym, Halt> {
        self.0.iter().rev().try_fold(phrase, |inner, &(ty, variant, field)| {
            let (tag, types) = Tag::of_variant(ty, variant).ok_or(Halt::Unfollowed(None))?;
            let part = |(index, ty)| if index == field { inner.clone() } else { evaluation.case.fresh(ty) };
            Ok(Sym::data(tag, types.into_iter().enumerate().map(part).collect::<Vec<_>>()))
        })
    }

    /// The phrase of a configuration, if it has one, by cases.
    pub(crate) fn phrase(&self, evaluation: &mut Evaluation<'_>, configuration: &Sym) -> Result<Option<Sym>, Halt> {
        let mut part = configuration.clone();
        for &(_, variant, field) in &self.0 {
            if !evaluation.has_variant(&part, variant)? {
                return Ok(None);
            }
            part = evaluation.case.head(&part).parts()[field].clone();
        }
        Ok(Some(part))
    }

    /// A configuration that has a phrase, with another in its place.
    pub(crate) fn replace(&self, evaluation: &Evaluation<'_>, configuration: &Sym, phrase: Sym) -> Sym {
        let Some((&(_, _, field), below)) = self.0.split_first() else { return phrase };
        let whole = evaluation.case.head(configuration);
        let mut parts = whole.parts().to_vec();
        parts[field] = Template(below.to_vec()).replace(evaluation, &parts[field], phrase);
        whole.with_parts(parts)
    }
}

impl Sym {
    pub(crate) fn thread(control: Sym, frames: Vec<Sym>) -> Sym {
        Sym::data(Tag::Thread, [control, Sym::list(frames)])
    }

    pub(crate) fn done(result: Sym) -> Sym {
        Sym::thread(Sym::data(Tag::Returned, [result]), Vec::new())
    }

    pub(crate) fn at_configuration(configuration: Sym) -> Sym {
        Sym::thread(Sym::data(Tag::Configuration, [configuration]), Vec::new())
    }

    /// The same thread, once its goal has given this result.
    pub(crate) fn returning(&self, result: Sym) -> Sym {
        Sym::data(Tag::Thread, [Sym::data(Tag::Returned, [result]), self.parts()[1].clone()])
    }

    /// `None` if it is no thread.
    pub(crate) fn control(&self) -> Option<Control<'_>> {
        let (Some(Tag::Thread), [control, stack]) = (self.tag(), self.parts()) else { return None };
        Some(match (control.tag()?, control.parts()) {
            (Tag::Goal(judgment), _) => Control::Goal(judgment, control),
            (Tag::Returned, [result]) if stack.tag() == Some(Tag::Nil) => Control::Done(result),
            (Tag::Returned, [result]) => Control::Returns(result),
            (Tag::Configuration, [configuration]) => Control::Configuration(configuration),
            (Tag::Shows, [label, configuration]) => Control::Shows(label, configuration),
            _ => return None,
        })
    }
}

impl Rules {
    /// The thread that runs a whole program. The inputs are the program, and the store if there is one.
    pub(crate) fn program(&self, inputs: Vec<Sym>) -> Sym {
        let semantics = self.laws.semantics;
        let then = if semantics.is_small_step() { Tag::Start } else { Tag::Finish };
        Sym::thread(Sym::data(Tag::Goal(self.index_of(semantics.load)), inputs), vec![Sym::data(then, [])])
    }
}

impl Evaluation<'_> {
    /// The threads that one can become in a step.
    pub(crate) fn advance(&mut self, thread: &Sym, observer: &Observer) -> Result<Vec<Sym>, Halt> {
        let outcomes = match thread.control() {
            Some(Control::Configuration(configuration)) => return self.transition(configuration, observer),
            Some(Control::Returns(result)) => vec![Outcome::Result(result.clone())],
            Some(Control::Goal(judgment, goal)) => match self.without_unfolding(judgment, goal.parts())? {
                Some(results) => results.into_iter().map(Outcome::Result).collect(),
                None => {
                    let start = self.rules.graph(judgment).start;
                    self.outcomes(&mut Activation::new(judgment, goal.parts(), true), start)?
                }
            },
            _ => return Err(Halt::Unfollowed(None)),
        };
        self.settle(outcomes, &thread.parts()[1])
    }

    /// Hands results to the frames of a stack, until each thread is done or at its next goal.
    fn settle(&mut self, outcomes: Vec<Outcome>, stack: &Sym) -> Result<Vec<Sym>, Halt> {
        let mut threads = Vec::new();
        for outcome in outcomes {
            match (outcome, stack.parts()) {
                (Outcome::Skipped, _) => {}
                (Outcome::Waits(goal, frame), _) => {
                    let stack = frame.map_or(stack.clone(), |frame| Sym::data(Tag::Cons, [frame, stack.clone()]));
                    threads.push(Sym::data(Tag::Thread, [goal, stack]));
                }
                (Outcome::Result(result), [frame, rest]) => match frame.tag() {
                    Some(Tag::Frame(judgment, point)) => {
                        let outcomes = self.resume(judgment, point, frame.parts(), result)?;
                        threads.extend(sos_core::__private::guard(|| self.settle(outcomes, rest))?);
                    }
                    Some(Tag::Finish) => threads.extend(self.finish(&result)?.map(Sym::done)),
                    _ => threads.push(Sym::at_configuration(result)),
                },
                (Outcome::Result(result), _) => threads.push(Sym::done(result)),
            }
        }
        Ok(threads)
    }

    /// What a configuration shows if it matches a `final` or `irreducible` clause.
    pub(crate) fn finish(&mut self, configuration: &Sym) -> Result<Option<Sym>, Halt> {
        let finish = self.rules.index_of(self.rules.laws.semantics.finish);
        Ok(self.solve(finish, std::slice::from_ref(configuration))?.pop())
    }

    /// The label, if there are labels, and the target of each transition that the step relation has.
    pub(crate) fn steps(&mut self, configuration: &Sym) -> Result<Vec<(Option<Sym>, Sym)>, Halt> {
        let index = self.rules.index_of(self.rules.laws.semantics.step.ok_or(Halt::Unfollowed(None))?);
        let step = self.rules.judgment(index);
        if step.unifies {
            return Err(Halt::Unfollowed(None));
        }
        let inputs: Vec<Sym> =
            [configuration.clone()].into_iter().chain(step.takes_offer.then(|| Sym::option(None))).collect();
        let transition = |result: Sym| match result.parts() {
            [label, target] if step.has_label => (Some(label.clone()), target.clone()),
            _ => (None, result),
        };
        Ok(self.solve(index, &inputs)?.into_iter().map(transition).collect())
    }

    fn transition(&mut self, configuration: &Sym, observer: &Observer) -> Result<Vec<Sym>, Halt> {
        let waits_for_no_step = self.rules.laws.semantics.final_when_irreducible;
        let result = match &observer.ending {
            Ending::Final if waits_for_no_step => None,
            Ending::Final => self.finish(configuration)?,
            Ending::Finished(template, finished) => match template.phrase(self, configuration)? {
                Some(phrase) if self.switch(&phrase, &[finished])?.is_none() => None,
                _ => Some(configuration.clone()),
            },
        };
        if let Some(result) = result {
            return Ok(if observer.is_strong { Vec::new() } else { vec![Sym::done(result)] });
        }
        let (before, mut threads) = (self.approximations, Vec::new());
        let steps = self.steps(configuration)?;
        if waits_for_no_step && matches!(observer.ending, Ending::Final) && !observer.is_strong {
            let is_exact = self.approximations == before;
            let has_none = if is_exact { steps.is_empty() } else { self.denying(|it| it.steps(configuration))? };
            if has_none {
                threads.extend(self.finish(configuration)?.map(Sym::done));
            }
        }
        for (label, target) in steps {
            threads.push(match self.shown(label, observer)? {
                Some(label) => Sym::thread(Sym::data(Tag::Shows, [label, target]), Vec::new()),
                None => Sym::at_configuration(target),
            });
        }
        Ok(threads)
    }

    /// The label, if the observer sees it.
    fn shown(&mut self, label: Option<Sym>, observer: &Observer) -> Result<Option<Sym>, Halt> {
        if observer.is_strong {
            return Ok(Some(label.unwrap_or_else(Sym::unit)));
        }
        // A run that takes an input without showing it has results that its labels do not explain.
        let shown_input = label.as_ref().and_then(|label| self.input_in(label));
        if self.inputs.iter().any(|input| Some(input) != shown_input.as_ref()) {
            return Err(Halt::Unfollowed(None));
        }
        let (Some(shown), Some(Type::Sort(sort))) = (&label, self.rules.laws.semantics.label()) else {
            return Ok(label);
        };
        let silent = sort.constructors.iter().filter(|it| matches!(it.form, Form::Silent)).map(|it| it.index).collect();
        Ok(if self.switch(shown, &[&silent])?.is_some() { None } else { label })
    }

    /// The `#[input]` field of a label.
    pub(crate) fn input_in(&self, label: &Sym) -> Option<Sym> {
        let label = self.case.head(label);
        let field = label.constructor()?.fields.iter().position(|field| field.role == Role::Input)?;
        Some(label.parts()[field].clone())
    }
}
