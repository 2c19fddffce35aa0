//! A derivation is written conclusion first, with the premises of each line indented below it.
//!
//! Each line is one inference. It is right if its rule, run by itself on the line's inputs, concludes the line from the
//! lines below it.

use super::matching::agree;
use super::{Examiner, Line, Mark, Verdict, goal_of};
use crate::error::suggestion;
use crate::render::counted;
use sos_core::description::{Premise, Rule};
use sos_core::syntax::Printer;
use sos_core::{Derivation, NoResult, Reason, Statement};

/// More ways to go on than this are not listed.
const MOST_NEXT: usize = 20;

/// A line that is read.
struct Claim {
    line: usize,
    statement: Statement,
}

/// A line that cannot be read: its number, and why.
pub type Unreadable = (usize, String);

/// A mark for each line. The first line must answer `asked`, if that is given.
pub fn mark(examiner: &Examiner, lines: &[Line<'_>], asked: Option<&Statement>) -> Result<Vec<Mark>, Unreadable> {
    let (mut claims, mut premises) = (Vec::<Claim>::new(), vec![Vec::new(); lines.len()]);
    let mut open = Vec::<usize>::new();
    for (index, line) in lines.iter().enumerate() {
        open.truncate(open.iter().take_while(|above| lines[**above].indent < line.indent).count());
        let conclusion = open.last().copied();
        if conclusion.is_none() && index > 0 {
            return Err((line.number, "a premise must be indented below its conclusion".into()));
        }
        let wanted = || match conclusion {
            Some(at) => premise_goals(examiner, &lines[at], &claims[at].statement, premises[at].len()),
            None => asked.into_iter().cloned().collect(),
        };
        claims.push(claim(examiner, line, wanted)?);
        conclusion.into_iter().for_each(|at| premises[at].push(index));
        open.push(index);
    }

    let mark = |(index, line): (usize, &Line<'_>)| {
        let statement = &claims[index].statement;
        let premises: Vec<&Claim> = premises[index].iter().map(|premise| &claims[*premise]).collect();
        let mark = match asked.filter(|asked| index == 0 && !agree(&[(asked, statement)])) {
            Some(asked) => Mark::new(line.number, Verdict::Wrong, format!("the exercise is to derive {asked}")),
            None => inference(examiner, line, statement, &premises),
        };
        Mark { statement: Some(statement.clone()), ..mark }
    };
    let mut marks: Vec<Mark> = lines.iter().enumerate().map(mark).collect();
    // What was not tried for a premise was not tried for its conclusion either.
    for index in (0..marks.len()).rev() {
        let undecided = premises[index].iter().find(|premise| marks[**premise].verdict == Verdict::Undecided);
        if let Some(premise) = undecided.filter(|_| marks[index].verdict == Verdict::Wrong) {
            marks[index].verdict = Verdict::Undecided;
            marks[index].reason = format!("it rests on line {}", lines[*premise].number);
        }
    }
    Ok(marks)
}

/// The goals that the rule on a line can have as the premise with this index.
fn premise_goals(examiner: &Examiner, line: &Line<'_>, statement: &Statement, index: usize) -> Vec<Statement> {
    let Some(rule) = rule_named(statement, line) else { return Vec::new() };
    let found = examiner.goal_by(rule, statement).inferences().values;
    found.iter().filter_map(|it| it.premises().get(index)).map(|it| goal_of(it.conclusion())).collect()
}

fn rule_named(statement: &Statement, line: &Line<'_>) -> Option<&'static Rule> {
    statement.judgment.rules.iter().copied().find(|rule| line.rules.as_deref() == Some(&[rule.name]))
}

/// Judgments may share a notation. A line states the one that is wanted in its place, or else one that its rule concludes.
fn claim(examiner: &Examiner, line: &Line<'_>, wanted: impl FnOnce() -> Vec<Statement>) -> Result<Claim, Unreadable> {
    let mut readings = examiner.statements(line.text).map_err(|why| (line.number, why))?;
    if readings.len() > 1 {
        let concludes = |rule, it| {
            examiner.goal_by(rule, it).all_derivations().values.iter().any(|found| agree(&[(found.conclusion(), it)]))
        };
        let wanted = wanted();
        let is_wanted = |it: &Statement| wanted.iter().any(|goal| goal.judgment.name == it.judgment.name);
        let rank = |it| (is_wanted(it), rule_named(it, line).map(|rule| concludes(rule, it)));
        let ranks: Vec<_> = readings.iter().map(rank).collect();
        let best = ranks.iter().position(|rank| Some(rank) == ranks.iter().max());
        readings.swap(0, best.unwrap_or(0));
    }
    Ok(Claim { line: line.number, statement: readings.swap_remove(0) })
}

fn inference(examiner: &Examiner, line: &Line<'_>, statement: &Statement, premises: &[&Claim]) -> Mark {
    let mark = |verdict, reason: String| Mark::new(line.number, verdict, reason);
    let Some(names) = &line.rules else { return mark(Verdict::Open, "it names no rule".into()) };
    let Some(rule) = rule_named(statement, line) else {
        let (name, judgment) = (names.join(", "), statement.judgment);
        let hint = suggestion(&name, judgment.rules.iter().map(|rule| rule.name));
        return mark(Verdict::Wrong, format!("`{}` has no rule `{name}`{hint}", judgment.name));
    };
    let found = examiner.goal_by(rule, statement).inferences();
    let mark = match found.first() {
        Ok(_) => Comparison { line: line.number, rule, statement, premises }.with(&found.values),
        Err(NoResult::Stuck) => mark(Verdict::Wrong, why_not(examiner, rule, statement)),
        Err(absence) => mark(Verdict::Wrong, format!("rule {} gives no result here; {absence}", rule.name)),
    };
    match found.limit {
        Some(limit) if mark.verdict == Verdict::Wrong => Mark::new(
            line.number,
            Verdict::Undecided,
            format!("{limit} before rule {} was tried in every way", rule.name),
        ),
        _ if mark.verdict == Verdict::Wrong && !found.values.is_empty() && has_untried_ways(rule.premises) => Mark {
            verdict: Verdict::Undecided,
            reason: format!("{}; but only one choice of its fresh names or steps is tried", mark.reason),
            ..mark
        },
        _ => mark,
    }
}

/// Whether a rule has instances that running it does not show.
fn has_untried_ways(premises: &[Premise]) -> bool {
    premises.iter().any(|premise| match premise {
        Premise::Fresh(_) | Premise::AnyName(_) => true,
        Premise::Reaches(judgment, _) => !judgment.deterministic,
        Premise::Each(.., inner) => has_untried_ways(inner),
        _ => false,
    })
}

pub(super) fn why_not(examiner: &Examiner, rule: &Rule, statement: &Statement) -> String {
    match examiner.goal_by(rule, statement).why_not() {
        Some(failure) if !matches!(failure.path()[0].reason, Reason::NoRule) => match failure.path() {
            [only] => only.message.iter().map(|message| format!("{message}\n")).chain([only.to_string()]).collect(),
            [own, ..] => format!("{own}\nsince {}", failure.innermost()),
            [] => String::new(),
        },
        _ => format!("rule {} concludes {}, which does not have this form", rule.name, Printer::conclusion(rule)),
    }
}

/// A written inference, beside those that its rule gives.
struct Comparison<'a> {
    line: usize,
    rule: &'static Rule,
    statement: &'a Statement,
    premises: &'a [&'a Claim],
}

impl Comparison<'_> {
    /// Whether an inference has so many of the written premises first, and this conclusion.
    fn fits(&self, found: &Derivation, count: usize, conclusion: &Statement) -> bool {
        let premises =
            found.premises().iter().zip(self.premises).map(|(it, claim)| (it.conclusion(), &claim.statement));
        let pairs: Vec<_> = [(found.conclusion(), conclusion)].into_iter().chain(premises.take(count)).collect();
        found.premises().len() >= count && agree(&pairs)
    }

    fn with(&self, found: &[Derivation]) -> Mark {
        let (count, goal, rule) = (self.premises.len(), goal_of(self.statement), self.rule.name);
        let mark = |verdict, reason: String| Mark::new(self.line, verdict, reason);
        let having = |count: usize| found.iter().filter(|it| self.fits(it, count, &goal)).collect::<Vec<_>>();
        let Some(shared) = (0..=count).rfind(|count| !having(*count).is_empty()) else {
            return mark(Verdict::Wrong, format!("rule {rule} concludes only {}", found[0].conclusion()));
        };
        let nearest = having(shared);
        if shared < count {
            return mark(Verdict::Wrong, self.misfit(shared, &nearest));
        }

        let is_open = |statement: &Statement| statement.positions.contains(&None);
        let complete: Vec<&Derivation> = nearest.iter().copied().filter(|it| it.premises().len() == count).collect();
        if self.premises.iter().any(|claim| is_open(&claim.statement)) {
            return mark(Verdict::Open, "a premise has no result yet".into());
        }
        if complete.iter().any(|it| self.fits(it, count, self.statement)) {
            return if is_open(self.statement) {
                mark(Verdict::Open, "it has no result yet".into())
            } else {
                mark(Verdict::Right, String::new())
            };
        }
        let mut next: Vec<Statement> = Vec::new();
        for goal in nearest.iter().filter_map(|it| it.premises().get(count)).map(|it| goal_of(it.conclusion())) {
            if next.len() < MOST_NEXT && !next.contains(&goal) {
                next.push(goal);
            }
        }
        match (next.first(), complete.first()) {
            (Some(goal), _) => {
                Mark { next: next.clone(), ..mark(Verdict::Open, format!("rule {rule} also needs a premise {goal}")) }
            }
            (None, Some(it)) if count == 0 => {
                mark(Verdict::Wrong, format!("rule {rule} concludes {}", it.conclusion()))
            }
            (None, _) => {
                mark(Verdict::Wrong, format!("from these premises, rule {rule} concludes {}", complete[0].conclusion()))
            }
        }
    }

    /// Why the written premise with this index is none of the rule's, after those before it.
    fn misfit(&self, index: usize, nearest: &[&Derivation]) -> String {
        let (claim, rule) = (self.premises[index], self.rule.name);
        let mut wanted =
            nearest.iter().filter_map(|it| it.premises().get(index)).map(Derivation::conclusion).peekable();
        let Some(first) = wanted.peek().map(|it| goal_of(it)) else {
            return format!(
                "rule {rule} has {} here, so line {} is one too many",
                counted(index as u64, "premise"),
                claim.line
            );
        };
        match wanted.any(|it| agree(&[(it, &goal_of(&claim.statement))])) {
            true => format!("rule {rule} cannot use the result on line {}", claim.line),
            false => format!("premise {} of rule {rule} must be {first}, which line {} is not", index + 1, claim.line),
        }
    }
}
