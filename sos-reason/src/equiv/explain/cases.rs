//! The cases of an argument: what holds in each, which rules are used, and how it ends.

use super::lemmas;
use super::wording::Names;
use crate::equiv::trusted::arithmetic::{Claim, Poly};
use crate::equiv::trusted::induction::{Argument, Inclusion, Move, Situation};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Case, Control, Evaluator, Known, Rules, Sym, Tag};
use sos_core::description::Origin;

/// Only so many cases are put into words. The others are only counted.
const MOST_WORDED: usize = 600;

/// A case that is followed to its end.
#[derive(Default)]
pub(super) struct Leaf {
    pub(super) lemma: Option<usize>,
    pub(super) has_result: bool,
    conditions: Vec<String>,
    /// The names of the rules used for the old phrase, and for the new.
    rules: [Vec<&'static str>; 2],
    /// What happens on the way, and last how it ends.
    events: Vec<String>,
}

impl Leaf {
    pub(super) fn in_short(&self) -> Option<String> {
        let [ending] = &self.events[..] else { return None };
        Some(if self.conditions.is_empty() {
            ending.clone()
        } else {
            format!("if {}, {ending}", self.conditions.join(" and "))
        })
    }

    pub(super) fn in_full(&self) -> Vec<String> {
        let heading = if self.conditions.is_empty() {
            "always:".to_owned()
        } else {
            format!("if {}:", self.conditions.join(" and "))
        };
        let used = ["old", "new"].into_iter().zip(&self.rules).filter(|(_, rules)| !rules.is_empty());
        let used = used.map(|(side, rules)| format!("the {side} goes by {}", rules.join(", ")));
        [heading].into_iter().chain(used).chain(self.events.iter().cloned()).collect()
    }
}

/// What has happened on the way to a situation.
#[derive(Clone, Default)]
struct Trail {
    assumed: Vec<Claim>,
    rules: [Vec<&'static str>; 2],
    events: Vec<Event>,
}

#[derive(Clone)]
enum Event {
    Shows(Sym),
    /// A lemma answers a goal of the left thread, or of the right.
    Answers {
        lemma: usize,
        side: usize,
    },
}

pub(super) fn leaves(
    evaluator: &mut Evaluator<'_>,
    claim: &Inclusion,
    argument: &Argument,
    names: &Names,
    is_backward: bool,
) -> Vec<Leaf> {
    let (rules, mut trails, mut leaves) = (evaluator.rules, Vec::<Trail>::new(), Vec::new());
    let words = Words { rules, argument, names, is_backward };
    let mut follow = |situation: &Situation, next: &Move, left: &[Situation]| {
        let trail = trails.pop().unwrap_or_default();
        trails.extend(left.iter().rev().map(|later| words.extended(trail.clone(), situation, next, later)));
        let is_settled = left.is_empty() || *next == Move::Finish;
        if is_settled && leaves.len() < MOST_WORDED {
            leaves.push(words.leaf(&trail, situation, next));
        } else if is_settled {
            leaves.push(Leaf { lemma: situation.lemma, has_result: true, ..Leaf::default() });
        }
    };
    // It has been checked before. If time runs out now, the cases so far are told.
    argument.check(evaluator, claim, &mut follow).ok();
    leaves
}

struct Words<'a> {
    rules: &'a Rules,
    argument: &'a Argument,
    names: &'a Names,
    is_backward: bool,
}

impl Words<'_> {
    /// Which of old and new a thread runs.
    fn phrase_of(&self, side: usize) -> usize {
        side ^ usize::from(self.is_backward)
    }

    fn extended(&self, mut trail: Trail, before: &Situation, next: &Move, after: &Situation) -> Trail {
        trail.assumed.extend(after.case.log.assumed.iter().cloned());
        let used = &mut trail.rules[self.phrase_of(usize::from(*next != Move::Left))];
        for &(judgment, number) in &after.case.log.rules {
            let rule = self.rules.linked.rule(judgment, number).filter(|rule| rule.judgment.origin == Origin::Rules);
            used.extend(rule.map(|rule| rule.name).filter(|name| !used.contains(name)));
        }
        match (next, before.left.control()) {
            (Move::Show, Some(Control::Shows(label, _))) if before.left != after.left => {
                trail.events.push(Event::Shows(label.clone()))
            }
            (Move::Summarise(lemma), _) => trail.events.push(Event::Answers { lemma: *lemma, side: 0 }),
            (Move::Transfer { lemma, .. }, _) => trail.events.push(Event::Answers { lemma: *lemma, side: 1 }),
            _ => {}
        }
        trail
    }

    fn leaf(&self, trail: &Trail, situation: &Situation, last: &Move) -> Leaf {
        let (case, side) = (&situation.case, |side| ["old", "new"][self.phrase_of(side)]);
        let (mut names, known_before) = match situation.lemma.map(|lemma| &self.argument.lemmas[lemma].statement) {
            Some(statement) => (lemmas::names_after(statement, self.names, self.is_backward), statement.known.len()),
            None => (self.names.clone(), 0),
        };
        names.note_reads(case);
        let conditions = conditions(self.rules, &mut names, case, known_before, &trail.assumed);
        let event = |event: &Event| match event {
            Event::Shows(label) => format!("both show {}", names.value(case, label)),
            Event::Answers { lemma, side: by } => {
                format!("{} covers a goal of the {}", lemmas::title(self.argument, *lemma), side(*by))
            }
        };
        let mut events: Vec<String> = trail.events.iter().map(event).collect();
        events.push(match (last, situation.left.control()) {
            (Move::Finish, _) if situation.relation.is_some() => "the results are related as claimed".to_owned(),
            (Move::Finish | Move::Same(_), Some(Control::Done(_))) if situation.lemma.is_some() => {
                "both end alike".to_owned()
            }
            (Move::Finish | Move::Same(_), Some(Control::Done(result))) => {
                format!("both {}", result_of(&mut names, case, result))
            }
            (Move::Same(_), _) => "from here on the two do the same".to_owned(),
            (Move::Lemma { lemma, .. }, _) => {
                let again = if situation.lemma == Some(*lemma) { " again" } else { "" };
                format!("{} holds{again}", lemmas::title(self.argument, *lemma))
            }
            _ => format!("the {} has no result", side(0)),
        });
        let has_result = matches!(last, Move::Finish | Move::Same(_) | Move::Lemma { .. });
        Leaf { lemma: situation.lemma, has_result, conditions, rules: trail.rules.clone(), events }
    }
}

/// What closed goals are taken to give, and what is assumed of integers.
fn conditions(rules: &Rules, names: &mut Names, case: &Case, known_before: usize, assumed: &[Claim]) -> Vec<String> {
    let mut conditions = Vec::new();
    for Known { question, answer } in case.known.iter().skip(known_before) {
        conditions.push(match (question.tag(), answer) {
            (Some(Tag::Goal(_)), Some(answer)) => {
                format!("{} => {}", names.goal(rules, case, question), names.value(case, answer))
            }
            (Some(Tag::Goal(_)), None) => format!("not {}", names.goal(rules, case, question)),
            (Some(Tag::Equal), _) => {
                let [a, b] = [0, 1].map(|index| names.value(case, &question.parts()[index]));
                format!("{a} {} {b}", if answer.is_some() { "=" } else { "!=" })
            }
            _ => continue,
        });
    }
    conditions.extend(names.cases(case));
    conditions.extend(assumed.iter().map(|claim| names.claim(claim)));
    conditions
}

/// What "both" do: "are 3", "set x to 1".
fn result_of(names: &mut Names, case: &Case, result: &Sym) -> String {
    let result = case.head(result);
    if result.as_poly().is_some() || matches!(result.tag(), Some(Tag::Bool(_))) {
        return format!("are {}", names.value(case, &result));
    }
    let parts = if result.tag() == Some(Tag::Tuple) { result.parts().to_vec() } else { vec![result] };
    // What a whole program shows is optional, and a store may be wrapped with other things.
    let shown = |part: &Sym| match (case.head(part), parts.len()) {
        (part, 2..) if part.tag() == Some(Tag::None) => None,
        (part, 2..) if part.tag() == Some(Tag::Some) => Some(part.parts()[0].clone()),
        (part, _) => Some(part),
    };
    let (stores, values): (Vec<Sym>, Vec<Sym>) =
        parts.iter().filter_map(shown).partition(|part| names.is_first_store(case, part));
    let updates: Vec<String> = stores.iter().flat_map(|store| names.updates(case, store, " to ")).collect();
    let gives = (!values.is_empty()).then(|| format!("give {}", names.values(case, &values)));
    let sets = (!updates.is_empty()).then(|| format!("set {}", updates.join(", ")));
    gives
        .into_iter()
        .chain(sets)
        .reduce(|gives, sets| format!("{gives} and {sets}"))
        .unwrap_or("change nothing".to_owned())
}

/// A situation that a search could not settle, in a sentence.
pub(crate) fn left_to_show(
    rules: &Rules,
    statement: &Statement,
    claim: &Inclusion,
    argument: &Argument,
    situation: &Situation,
    is_backward: bool,
) -> String {
    let (given, case) = (Names::new(statement, &[], claim), &situation.case);
    let lemma = situation.lemma.map(|lemma| (lemma, &argument.lemmas[lemma].statement));
    let mut names = lemma.map_or(given.clone(), |(_, statement)| lemmas::names_in(statement, &given, is_backward));
    names.note_reads(case);
    let [from, to] = if is_backward { ["second", "first"] } else { ["first", "second"] };
    let wanted = match situation.left.control() {
        Some(Control::Done(result)) => format!(
            "the {to} can {} as the {from} does",
            result_of(&mut names, case, result).replacen("are ", "be ", 1)
        ),
        Some(Control::Shows(label, _)) => format!("the {to} can show {} as the {from} does", names.value(case, label)),
        _ => format!("the {to} ends where the {from} does"),
    };
    let mut conditions = conditions(rules, &mut names, case, 0, &[]);
    let solved = case.facts.solved().map(|(variable, value)| Claim::zero(Poly::variable(variable).minus(value)));
    conditions.extend(solved.chain(case.facts.unsolved().cloned()).map(|claim| names.claim(&claim)));
    let place = lemma.and_then(|(_, statement)| lemmas::point(&mut names, &statement.values[1..]));
    let place = place.map_or(String::new(), |point| format!("from {point}, "));
    let given =
        if conditions.is_empty() { String::new() } else { format!(", given only that {}", conditions.join(", ")) };
    super::wording::clipped(&format!("{place}{wanted}{given}"), 2 * super::LONGEST_NOTE)
}
