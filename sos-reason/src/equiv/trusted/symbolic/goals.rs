//! Solving goals: following the graph of a judgment, or leaving the goal closed.

use super::case::{Evaluation, Halt, Known, Reading, Site};
use super::comparison::Likeness;
use super::graph::{Later, Node, Point};
use super::value::{Sym, Tag};
use sos_core::__private::guard;
use sos_load::__private::typed::steps::{Place, Source, Variants};
use std::rc::Rc;

/// What a goal costs, besides its nodes. It keeps an endless recursion from taking much memory.
const WORK_PER_GOAL: u64 = 8;

/// How one way through a graph ends.
pub(super) enum Outcome {
    Result(Sym),
    /// A comprehension leaves the element out.
    Skipped,
    /// A goal must be solved first. Its result goes to the frame, or is this goal's own if there is none.
    Waits(Sym, Option<Sym>),
}

/// A goal that is being solved.
pub(super) struct Activation {
    pub(super) judgment: usize,
    pub(super) values: Vec<(Place, Sym)>,
    /// Whether a call that may not end is left for later.
    pub(super) may_wait: bool,
}

impl Activation {
    pub(super) fn new(judgment: usize, inputs: &[Sym], may_wait: bool) -> Activation {
        Activation { judgment, values: inputs.iter().cloned().enumerate().collect(), may_wait }
    }
}

impl Evaluation<'_> {
    /// The results of a goal, by the present reading.
    pub(crate) fn solve(&mut self, judgment: usize, inputs: &[Sym]) -> Result<Vec<Sym>, Halt> {
        if let Some(hypothesis) = self.hypothesis.take_if(|it| it.question.tag() == Some(Tag::Goal(judgment))) {
            return Ok(Vec::from_iter(hypothesis.answer));
        }
        if let Some((own, mut premises)) = self.last_rule.take() {
            let results = if own == judgment { self.closed(judgment, inputs)? } else { self.solve(judgment, inputs)? };
            let premise =
                |result: &Sym| Known { question: Sym::data(Tag::Goal(own), inputs), answer: Some(result.clone()) };
            premises.extend(results.iter().filter(|_| own == judgment && self.reading == Reading::Every).map(premise));
            self.last_rule = Some((own, premises));
            return Ok(results);
        }
        match self.without_unfolding(judgment, inputs)? {
            Some(results) => Ok(results),
            None => self.unfold(judgment, inputs),
        }
    }

    /// By cases on the last rule of a derivation of the goal: its result, and its premises of the same judgment.
    pub(crate) fn last_rule(&mut self, judgment: usize, inputs: &[Sym]) -> Result<Option<(Sym, Vec<Known>)>, Halt> {
        self.last_rule = Some((judgment, Vec::new()));
        let result = self.unfold(judgment, inputs)?.pop();
        Ok(result.zip(self.last_rule.take().map(|(_, premises)| premises)))
    }

    /// The same by the rules of its judgment, even if that opens a phrase that is a variable.
    pub(crate) fn unfold(&mut self, judgment: usize, inputs: &[Sym]) -> Result<Vec<Sym>, Halt> {
        let start = self.rules.graph(judgment).start;
        let result = |outcome| if let Outcome::Result(result) = outcome { Some(result) } else { None };
        let outcomes = self.outcomes(&mut Activation::new(judgment, inputs, false), start)?;
        Ok(outcomes.into_iter().filter_map(result).collect())
    }

    /// The results of a goal that is closed, or that a lemma has answered.
    pub(super) fn without_unfolding(&mut self, judgment: usize, inputs: &[Sym]) -> Result<Option<Vec<Sym>>, Halt> {
        let is_closed = self.is_closed(judgment, inputs);
        if !is_closed && self.rules.always_ends(judgment) {
            return Ok(None);
        }
        let is_answered = |this: &mut Self| -> Result<bool, Halt> {
            let may_use_answers = this.rules.is_deterministic(judgment) || this.reading == Reading::Some;
            Ok(may_use_answers && !this.answers(&Sym::data(Tag::Goal(judgment), inputs))?.is_empty())
        };
        if is_closed || is_answered(self)? { self.closed(judgment, inputs).map(Some) } else { Ok(None) }
    }

    /// The results of a goal by what the case says of it, without a look at the rules.
    fn closed(&mut self, judgment: usize, inputs: &[Sym]) -> Result<Vec<Sym>, Halt> {
        let goal = Sym::data(Tag::Goal(judgment), inputs);
        let (answers, is_deterministic) = (self.answers(&goal)?, self.rules.is_deterministic(judgment));
        self.case.log.asked.push(goal.clone());
        self.case.log.unanswered.extend(answers.is_empty().then_some(judgment));
        if answers.contains(&None) {
            return Ok(Vec::new());
        }
        let known: Vec<Sym> = answers.into_iter().flatten().collect();
        self.approximations += usize::from(!is_deterministic);
        Ok(match known.first() {
            Some(result) if is_deterministic || self.reading == Reading::One => vec![result.clone()],
            _ if !is_deterministic && self.reading == Reading::Some => known,
            _ => {
                let has_one = !known.is_empty() || self.is_total(judgment) || self.choose(2) == 0;
                let result = self.rules.result_type(judgment).filter(|_| has_one).map(|ty| self.case.fresh(ty));
                self.record(goal, result.clone());
                Vec::from_iter(result)
            }
        })
    }

    fn is_total(&self, judgment: usize) -> bool {
        self.taken_as_total.contains(&judgment) || self.rules.is_total(judgment)
    }

    /// Whether the subject of a goal is a variable, so that the rules would open it without end.
    pub(crate) fn is_closed(&self, judgment: usize, inputs: &[Sym]) -> bool {
        let subject = self.rules.subject(judgment).and_then(|place| self.seen_at(judgment, inputs, place));
        subject.is_some_and(|subject| subject.as_variable().is_some() || subject.tag() == Some(Tag::Append))
    }

    /// A part of the inputs, or the variable that hides it.
    fn seen_at(&self, judgment: usize, inputs: &[Sym], place: Place) -> Option<Sym> {
        let Source::Part { of, variant, field } = *self.rules.judgment(judgment).places.source(place) else {
            return Some(self.case.head(inputs.get(place)?));
        };
        let whole = self.seen_at(judgment, inputs, of)?;
        match whole.tag().and_then(Tag::variant) {
            Some(found) if found == variant => Some(self.case.head(whole.parts().get(field)?)),
            Some(_) => None,
            None => Some(whole),
        }
    }

    /// A goal that was closed may be about a phrase whose form is now known. Then the rules must give what it was
    /// taken to give. This only finds absurd cases, and so a goal that may not end is left alone.
    pub(super) fn reconsider_closed_goals(&mut self) -> Result<(), Halt> {
        let is_open = |this: &Self, known: &Known| match known.question.tag() {
            Some(Tag::Goal(judgment)) => {
                this.rules.always_ends(judgment) && !this.is_closed(judgment, known.question.parts())
            }
            _ => false,
        };
        while let Some(index) = self.case.known.iter().position(|known| is_open(self, known)) {
            let Known { question, answer } = Rc::make_mut(&mut self.case.known).remove(index);
            let Some(Tag::Goal(judgment)) = question.tag() else { continue };
            self.reading = if answer.is_some() { Reading::Every } else { Reading::Some };
            let results = self.solve(judgment, question.parts())?;
            let mut is_borne_out = answer.is_none() && results.is_empty();
            for (result, answer) in results.iter().zip(answer.iter().cycle()) {
                is_borne_out = is_borne_out || self.equal(result, answer, Likeness::Renamed)?;
            }
            if !is_borne_out {
                return Err(Halt::Absurd);
            }
        }
        Ok(())
    }

    pub(super) fn outcomes(&mut self, goal: &mut Activation, from: Point) -> Result<Vec<Outcome>, Halt> {
        self.work.spend(WORK_PER_GOAL)?;
        let mut outcomes = Vec::new();
        self.follow(goal, from, &mut outcomes)?;
        Ok(outcomes)
    }

    fn follow(&mut self, goal: &mut Activation, point: Point, outcomes: &mut Vec<Outcome>) -> Result<(), Halt> {
        self.work.spend(1)?;
        let rules = self.rules;
        guard(|| match &rules.graph(goal.judgment).nodes[point] {
            Node::Stop => Ok(()),
            Node::Skip => {
                outcomes.push(Outcome::Skipped);
                Ok(())
            }
            Node::Yield(place, rule) => {
                self.case.log.rules.extend(rule.map(|rule| (goal.judgment, rule)));
                outcomes.push(Outcome::Result(self.value(goal, *place)?));
                Ok(())
            }
            Node::Copy { from, to, then } => {
                let value = self.value(goal, *from)?;
                self.follow_with(goal, (*to, value), *then, outcomes)
            }
            Node::Switch { place, arms, otherwise } => {
                let value = self.value(goal, *place)?;
                let variants: Vec<&Variants> = arms.iter().map(|arm| &arm.0).collect();
                let arm = self.switch(&value, &variants)?;
                self.follow(goal, arm.map_or(*otherwise, |arm| arms[arm].1), outcomes)
            }
            Node::Each(points) if self.last_rule.is_some() && !points.is_empty() => {
                let way = self.choose(points.len());
                self.follow(goal, points[way], outcomes)
            }
            Node::Each(points) => points.iter().try_for_each(|point| self.follow(goal, *point, outcomes)),
            Node::Run { place, later: Some(later), .. } if goal.may_wait => {
                outcomes.push(self.wait(goal, point, *place, later)?);
                Ok(())
            }
            Node::Run { place, then, otherwise, body, .. } => {
                let (mut values, mut has_none) = self.run(goal, *place, *body, otherwise.is_some())?;
                has_none &= otherwise.is_some();
                // One derivation is followed in each case.
                if self.last_rule.is_some() && values.len() + usize::from(has_none) > 1 {
                    let way = self.choose(values.len() + usize::from(has_none));
                    (has_none, values) = (way == values.len(), Vec::from_iter(values.get(way).cloned()));
                }
                for value in values {
                    self.follow_with(goal, (*place, value), *then, outcomes)?;
                }
                otherwise.filter(|_| has_none).map_or(Ok(()), |point| self.follow(goal, point, outcomes))
            }
        })
    }

    fn follow_with(
        &mut self,
        goal: &mut Activation,
        value: (Place, Sym),
        point: Point,
        outcomes: &mut Vec<Outcome>,
    ) -> Result<(), Halt> {
        goal.values.push(value);
        self.follow(goal, point, outcomes)?;
        goal.values.pop();
        Ok(())
    }

    fn wait(&mut self, goal: &Activation, point: Point, place: Place, later: &Later) -> Result<Outcome, Halt> {
        let places = &self.rules.judgment(goal.judgment).places;
        let callee = places.callee(place).ok_or(Halt::Unfollowed(None))?;
        let call = Sym::data(Tag::Goal(callee), self.values(goal, places.operands(place))?);
        let frame = match later {
            Later::Returns(rule) => {
                self.case.log.rules.extend(rule.map(|rule| (goal.judgment, rule)));
                None
            }
            Later::Needs(needed) => Some(Sym::data(Tag::Frame(goal.judgment, point), self.values(goal, needed)?)),
        };
        Ok(Outcome::Waits(call, frame))
    }

    /// Goes on from a frame, with the result of the goal that it waited for.
    pub(super) fn resume(
        &mut self,
        judgment: usize,
        point: Point,
        kept: &[Sym],
        result: Sym,
    ) -> Result<Vec<Outcome>, Halt> {
        let Node::Run { place, then, later: Some(Later::Needs(needed)), .. } = &self.rules.graph(judgment).nodes[point]
        else {
            return Err(Halt::Unfollowed(None));
        };
        let values = needed.iter().copied().zip(kept.iter().cloned()).chain([(*place, result)]).collect();
        self.outcomes(&mut Activation { judgment, values, may_wait: true }, *then)
    }

    /// The values of an operation and, if that is wanted, whether it is taken to have none.
    fn run(
        &mut self,
        goal: &mut Activation,
        place: Place,
        body: Option<Point>,
        is_denied: bool,
    ) -> Result<(Vec<Sym>, bool), Halt> {
        let site = Site { judgment: goal.judgment, place };
        let located = |halt| if let Halt::Unfollowed(None) = halt { Halt::Unfollowed(Some(site)) } else { halt };
        let before = self.approximations;
        let values = self.operate(goal, site, body).map_err(located)?;

        let judgment = self.rules.judgment(goal.judgment);
        let is_single = judgment.places.callee(place).is_some_and(|callee| self.rules.is_deterministic(callee));
        let is_exact = self.approximations == before;
        // Which of several values a function goes on with is not for the rules to say.
        if judgment.is_function && (values.len() > 1 && !is_single || !is_exact) {
            return Err(Halt::Unfollowed(Some(site)));
        }
        if is_exact || !is_denied {
            let has_none = values.is_empty();
            return Ok((values, has_none));
        }
        let has_none = self.denying(|this| this.operate(goal, site, body)).map_err(located)?;
        Ok((values, has_none))
    }

    /// Whether something is taken to have no value. To find every result of a denial, only the sure values of what is
    /// denied may count; and to find sure results, all its values must.
    pub(super) fn denying<T>(&mut self, values: impl FnOnce(&mut Self) -> Result<Vec<T>, Halt>) -> Result<bool, Halt> {
        let reading = self.reading;
        self.reading = match reading {
            Reading::Every => Reading::Some,
            Reading::Some => Reading::Every,
            Reading::One => return Err(Halt::Unfollowed(None)),
        };
        // What is denied is no premise.
        let last_rule = self.last_rule.take();
        let has_none = values(self)?.is_empty();
        (self.reading, self.last_rule) = (reading, last_rule);
        Ok(has_none)
    }

    pub(super) fn values(&mut self, goal: &Activation, places: &[Place]) -> Result<Vec<Sym>, Halt> {
        places.iter().map(|place| self.value(goal, *place)).collect()
    }

    pub(super) fn value(&mut self, goal: &Activation, place: Place) -> Result<Sym, Halt> {
        if let Some((_, value)) = goal.values.iter().rfind(|entry| entry.0 == place) {
            return Ok(value.clone());
        }
        let unfollowed = Halt::Unfollowed(Some(Site { judgment: goal.judgment, place }));
        let Source::Part { of, variant, field } = *self.rules.judgment(goal.judgment).places.source(place) else {
            return Err(unfollowed);
        };
        let whole = self.value(goal, of)?;
        if !self.has_variant(&whole, variant)? {
            return Err(unfollowed);
        }
        self.case.head(&whole).parts().get(field).cloned().ok_or(unfollowed)
    }
}
