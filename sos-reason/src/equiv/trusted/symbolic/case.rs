//! Cases, and going through all of them.

use super::comparison::Likeness;
use super::rules::{Rules, is_recursive, variants_of};
use super::value::{Form, Sym, Tag};
use crate::equiv::trusted::arithmetic::{Claim, Facts, Spent, Work};
use rustc_hash::FxHashMap;
use sos_core::description::Type;
use sos_load::__private::typed::steps::{Place, Variants};
use std::rc::Rc;

/// What starting on a case costs, besides following the rules in it.
const WORK_PER_CASE: u64 = 8;

/// What is taken to be so of the variables.
#[derive(Clone, Default)]
pub(crate) struct Case {
    pub(crate) facts: Rc<Facts>,
    pub(crate) known: Rc<Vec<Known>>,
    bound: Rc<FxHashMap<u32, Sym>>,
    /// How many variables there are.
    pub(crate) variables: u32,
    /// What the last evaluation met. Nothing is concluded from it.
    pub(crate) log: Log,
}

/// A question that cannot be worked out, and one answer that it has; or that it has none.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Known {
    pub(crate) question: Sym,
    pub(crate) answer: Option<Sym>,
}

/// For the search to steer by, and for the reader of a proof.
#[derive(Clone, Default)]
pub(crate) struct Log {
    /// The claims that were decided, whether or not that took a new case.
    pub(crate) tests: Vec<Claim>,
    /// The claims by which the case was split off.
    pub(crate) assumed: Vec<Claim>,
    /// The closed goals that were asked.
    pub(crate) asked: Vec<Sym>,
    /// The judgments of those of which nothing was known before, and of inputs that were not on offer.
    pub(crate) unanswered: Vec<usize>,
    /// The rules that gave a result, each after its judgment.
    pub(crate) rules: Vec<(usize, usize)>,
}

/// A place of a judgment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub(crate) judgment: usize,
    pub(crate) place: Place,
}

/// Why an evaluation ends without a value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Spent,
    /// No values are as the case says, so nothing is left to show in it.
    Absurd,
    /// This cannot be run on symbols, as Rust code cannot.
    Unfollowed(Option<Site>),
}

impl From<Spent> for Halt {
    fn from(_: Spent) -> Halt {
        Halt::Spent
    }
}

/// A closed goal that can choose has results that no case lists. This says how to do without them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// A new variable stands for whichever result it gives. So what holds of the results found holds of all.
    Every,
    /// It gives only the results that are known. So each result found is really one.
    Some,
    /// It has one result, the same each time. That is right only if it is asked once, and never denied.
    One,
}

/// Runs the rules of one language within an allowance of work.
pub(crate) struct Evaluator<'a> {
    pub(crate) rules: &'a Rules,
    /// The named definitions that are known. There may be others.
    pub(crate) definitions: Option<Sym>,
    pub(crate) work: Work,
}

/// One pass through the rules, in a case that grows narrower as it goes.
pub(crate) struct Evaluation<'a> {
    pub(crate) rules: &'a Rules,
    pub(crate) work: &'a mut Work,
    pub(crate) case: Case,
    pub(crate) reading: Reading,
    /// How often the reading has mattered.
    pub(crate) approximations: usize,
    /// The integer that an input is given, under [`Reading::Some`].
    pub(crate) offered: Option<Sym>,
    /// A goal and a result, which the next goal of that judgment gives at once.
    pub(crate) hypothesis: Option<Known>,
    /// While only the last rule of a derivation is followed: its judgment, and the premises of that judgment so far.
    pub(super) last_rule: Option<(usize, Vec<Known>)>,
    /// The inputs that were read.
    pub(super) inputs: Vec<Sym>,
    pub(super) definitions: Option<&'a Sym>,
    /// The judgments that are taken to have a result for every phrase, while that is proved by induction.
    pub(super) taken_as_total: Vec<usize>,
    /// The decisions that lead to this case. Those from `decided` on are still to be made again.
    path: Vec<usize>,
    decided: usize,
    other_paths: &'a mut Vec<Vec<usize>>,
    has_opened_a_phrase: bool,
}

impl Evaluator<'_> {
    /// Narrower cases that together cover this one, each with what `evaluate` gives in it.
    ///
    /// `evaluate` is run once for each, from the start. It must depend on nothing but the evaluation it is given.
    pub(crate) fn by_cases<T>(
        &mut self,
        case: &Case,
        mut evaluate: impl FnMut(&mut Evaluation<'_>) -> Result<T, Halt>,
    ) -> Result<Vec<(Case, T)>, Halt> {
        let (mut paths, mut cases) = (vec![Vec::new()], Vec::new());
        while let Some(path) = paths.pop() {
            self.work.spend(WORK_PER_CASE + path.len() as u64)?;
            let Case { facts, known, bound, variables, .. } = case;
            let (facts, known, bound) = (facts.clone(), known.clone(), bound.clone());
            let mut evaluation = Evaluation {
                rules: self.rules,
                work: &mut self.work,
                case: Case { facts, known, bound, variables: *variables, log: Log::default() },
                reading: Reading::Every,
                approximations: 0,
                offered: None,
                hypothesis: None,
                last_rule: None,
                inputs: Vec::new(),
                definitions: self.definitions.as_ref(),
                taken_as_total: Vec::new(),
                path,
                decided: 0,
                other_paths: &mut paths,
                has_opened_a_phrase: false,
            };
            let outcome = evaluate(&mut evaluation).and_then(|value| {
                while std::mem::take(&mut evaluation.has_opened_a_phrase) {
                    evaluation.reconsider_closed_goals()?;
                }
                Ok(value)
            });
            match outcome {
                Ok(value) => cases.push((evaluation.case, value)),
                Err(Halt::Absurd) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(cases)
    }
}

impl Case {
    /// A value about which nothing is known. One of a type with a single form gets that form at once.
    pub(crate) fn fresh(&mut self, ty: Type) -> Sym {
        let has_one_form = matches!(ty, Type::Tuple(_) | Type::Sort(_)) && variants_of(ty).len() == 1;
        if has_one_form
            && !is_recursive(ty)
            && let Some(value) = variants_of(ty).first().and_then(|variant| self.fresh_variant(ty, *variant))
        {
            return value;
        }
        self.variables += 1;
        Sym::variable(self.variables - 1, ty)
    }

    pub(crate) fn is_bound(&self, variable: u32) -> bool {
        self.bound.contains_key(&variable)
    }

    /// The first operation that had to be left unevaluated.
    pub(crate) fn unevaluated(&self) -> Option<Site> {
        self.known.iter().find_map(|known| match known.question.tag()? {
            Tag::Operation(judgment, place) => Some(Site { judgment, place }),
            _ => None,
        })
    }

    fn fresh_variant(&mut self, ty: Type, variant: usize) -> Option<Sym> {
        let (tag, types) = Tag::of_variant(ty, variant)?;
        Some(Sym::data(tag, types.into_iter().map(|ty| self.fresh(ty)).collect::<Vec<_>>()))
    }

    /// The same value, with as much of its outermost part showing as is known.
    pub(crate) fn head(&self, value: &Sym) -> Sym {
        let mut value = value.clone();
        loop {
            value = match value.form() {
                Form::Variable(variable) => match self.bound.get(&variable.number) {
                    Some(bound) => bound.clone(),
                    None => return value,
                },
                Form::Data(Tag::Append, lists) => {
                    let (front, back) = (sos_core::__private::guard(|| self.head(&lists[0])), lists[1].clone());
                    let then_back = |list: &Sym| Sym::data(Tag::Append, [list.clone(), back.clone()]);
                    match (front.tag(), front.parts()) {
                        (Some(Tag::Nil), _) => back,
                        (Some(tag), [first, rest]) => return Sym::data(tag, [first.clone(), then_back(rest)]),
                        _ if sos_core::__private::guard(|| self.head(&back)).tag() == Some(Tag::Nil) => front,
                        _ => return Sym::data(Tag::Append, [front, back]),
                    }
                }
                _ => return value,
            };
        }
    }

    /// The same value, with all that is known of its variables written in.
    pub(crate) fn resolved(&self, work: &mut Work, value: &Sym) -> Result<Sym, Spent> {
        work.spend(1)?;
        let value = self.head(value);
        Ok(match value.form() {
            _ if value.is_ground() => value,
            Form::Integer(poly) => Sym::integer(self.facts.reduce(work, poly)?),
            _ => {
                let parts = value.parts().iter().map(|part| sos_core::__private::guard(|| self.resolved(work, part)));
                value.with_parts(parts.collect::<Result<_, _>>()?)
            }
        })
    }
}

impl Evaluation<'_> {
    /// One of so many ways. Each other way is taken by a later evaluation.
    pub(super) fn choose(&mut self, ways: usize) -> usize {
        if self.decided == self.path.len() {
            self.other_paths.extend((1..ways).rev().map(|way| [&self.path[..], &[way]].concat()));
            self.path.push(0);
        }
        self.decided += 1;
        self.path[self.decided - 1]
    }

    /// Whether the claim is shown to follow. The solver is not asked again on the way to a later case.
    pub(crate) fn entails(&mut self, claim: &Claim) -> Result<bool, Halt> {
        if self.decided == self.path.len() {
            let follows = self.case.facts.entails(self.work, claim)?;
            self.path.push(usize::from(follows));
        }
        self.decided += 1;
        Ok(self.path[self.decided - 1] == 1)
    }

    /// Whether the claim holds, by cases.
    pub(crate) fn decide(&mut self, claim: Claim) -> Result<bool, Halt> {
        if let Err(holds) = claim.clone().tightened() {
            return Ok(holds);
        }
        self.case.log.tests.push(claim.clone());
        let opposite = claim.opposite();
        if self.entails(&claim)? {
            return Ok(true);
        }
        if self.entails(&opposite)? {
            return Ok(false);
        }
        let holds = self.choose(2) == 0;
        let assumed = if holds { claim } else { opposite };
        self.assume(&assumed)?;
        self.case.log.assumed.push(assumed);
        Ok(holds)
    }

    pub(crate) fn assume(&mut self, claim: &Claim) -> Result<(), Halt> {
        let facts = Rc::make_mut(&mut self.case.facts);
        facts.assume(self.work, claim)?;
        if facts.is_absurd() { Err(Halt::Absurd) } else { Ok(()) }
    }

    /// Takes it as known that a question has this answer, or none.
    pub(crate) fn record(&mut self, question: Sym, answer: Option<Sym>) {
        Rc::make_mut(&mut self.case.known).push(Known { question, answer });
    }

    /// What is known of a question.
    pub(crate) fn answers(&mut self, question: &Sym) -> Result<Vec<Option<Sym>>, Halt> {
        let (known, mut answers) = (self.case.known.clone(), Vec::new());
        self.work.spend(known.len() as u64 / 8)?;
        for known in known.iter().filter(|known| known.question.tag() == question.tag()) {
            if self.is_surely_equal(&known.question, question, Likeness::Identical)? {
                answers.push(known.answer.clone());
            }
        }
        Ok(answers)
    }

    pub(super) fn bind(&mut self, variable: u32, value: Sym) -> Result<(), Halt> {
        self.work.spend(self.case.bound.len() as u64 / 8)?;
        Rc::make_mut(&mut self.case.bound).insert(variable, value);
        Ok(())
    }

    /// The first of these sets that has the variant of the value, by cases.
    pub(crate) fn switch(&mut self, value: &Sym, arms: &[&Variants]) -> Result<Option<usize>, Halt> {
        let value = self.case.head(value);
        if let Some(variant) = value.tag().and_then(Tag::variant) {
            return Ok(arms.iter().position(|arm| arm.contains(&variant)));
        }
        if value.tag() == Some(Tag::Append) {
            self.has_variant(&value.parts()[0], 0)?;
            return sos_core::__private::guard(|| self.switch(&value, arms));
        }
        let variable = value.as_variable().ok_or(Halt::Unfollowed(None))?;
        let possible = self.possible_variants(&value, variable.ty)?;
        let arm_of = |variant: &usize| arms.iter().position(|arm| arm.contains(variant));
        let mut ways: Vec<Option<usize>> = possible.iter().map(arm_of).collect();
        ways.sort_by_key(|way| way.unwrap_or(usize::MAX));
        ways.dedup();
        let way = *ways.get(self.choose(ways.len())).ok_or(Halt::Absurd)?;

        let (kept, ruled_out): (Vec<usize>, Vec<usize>) = possible.iter().partition(|variant| arm_of(variant) == way);
        // A phrase is opened only where a rule asks for its constructor, since its goals are then closed no more.
        match kept[..] {
            [variant] if way.is_some() || !matches!(variable.ty, Type::Sort(_)) || !is_recursive(variable.ty) => {
                let opened = self.case.fresh_variant(variable.ty, variant).ok_or(Halt::Unfollowed(None))?;
                self.bind(variable.number, opened)?;
                self.has_opened_a_phrase = true;
            }
            _ => ruled_out.into_iter().for_each(|variant| self.record(is(variant, &value), None)),
        }
        Ok(way)
    }

    /// Whether the value has this variant, by cases. If so, its head has that form afterwards.
    pub(crate) fn has_variant(&mut self, value: &Sym, variant: usize) -> Result<bool, Halt> {
        if let Some(found) = value.tag().and_then(Tag::variant) {
            return Ok(found == variant);
        }
        Ok(self.switch(value, &[&Variants::from([variant])])?.is_some())
    }

    /// A variable of this type with its constructor known, by cases.
    pub(crate) fn open(&mut self, variable: &Sym, ty: Type) -> Result<Sym, Halt> {
        let each: Vec<Variants> = variants_of(ty).into_iter().map(|variant| Variants::from([variant])).collect();
        self.switch(variable, &each.iter().collect::<Vec<_>>())?;
        Ok(self.case.head(variable))
    }

    /// The variants that are not ruled out for a variable.
    fn possible_variants(&mut self, variable: &Sym, ty: Type) -> Result<Vec<usize>, Halt> {
        let mut possible = variants_of(ty);
        if possible.is_empty() {
            return Err(Halt::Unfollowed(None));
        }
        self.work.spend((possible.len() + self.case.known.len()) as u64 / 4)?;
        for Known { question, answer } in self.case.known.iter() {
            if let (Some(Tag::Is(variant)), [subject], None) = (question.tag(), question.parts(), answer)
                && self.case.head(subject) == *variable
            {
                possible.retain(|other| *other != variant);
            }
        }
        Ok(possible)
    }
}

fn is(variant: usize, value: &Sym) -> Sym {
    Sym::data(Tag::Is(variant), [value.clone()])
}
