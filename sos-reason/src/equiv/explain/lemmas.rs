//! Invariants and induction hypotheses, in words.
//!
//! A key stands for its value in the old program, and `x@new` for that in the new. `x@entry` is what it was when a goal
//! began, and `x@exit` what it is in the goal's result.

use super::wording::Names;
use crate::equiv::trusted::arithmetic::{Claim, Poly, Sign, Work};
use crate::equiv::trusted::induction::{Argument, Description, Lemma};
use crate::equiv::trusted::symbolic::{Case, Control, Known, Rules, Sym, Tag};

const WORK: u64 = 1 << 20;

pub(super) fn title(argument: &Argument, lemma: usize) -> String {
    let kind = if argument.lemmas[lemma].relation.is_some() { "hypothesis" } else { "invariant" };
    format!("{kind} {}", lemma + 1)
}

fn suffixes(is_backward: bool) -> [&'static str; 2] {
    if is_backward { ["@new", ""] } else { ["", "@new"] }
}

/// The last map in a thread's goal or configuration, or in a goal or result. By custom it is the store.
fn store_in(value: &Sym) -> Option<&Sym> {
    let mut pending = vec![if value.tag() == Some(Tag::Thread) { &value.parts()[0] } else { value }];
    while let Some(part) = pending.pop() {
        if part.map_type().is_some() {
            return Some(part);
        }
        pending.extend(part.parts());
    }
    None
}

fn entries_of(names: &mut Names, value: &Sym) -> Vec<(String, Sym)> {
    let case = Case::default();
    let entries = store_in(value).map_or(Vec::new(), |store| case.entries(store).entries);
    entries.into_iter().map(|(key, slot)| (names.value(&case, &key), slot)).collect()
}

/// The parts of a description that hold a store, each with what is added to its keys. The old side comes first.
fn stores(description: &Description, is_backward: bool, is_relation: bool) -> Vec<(&Sym, String)> {
    let [later, earlier] = if is_relation { ["@exit", ""] } else { ["", "@entry"] };
    let mut stores = Vec::new();
    for (values, time) in [(&description.values[1..], later), (description.values[0].parts(), earlier)] {
        let mut sides: Vec<_> =
            values.iter().zip(suffixes(is_backward)).map(|(value, side)| (value, format!("{side}{time}"))).collect();
        sides.sort_by_key(|(_, suffix)| suffix.len());
        stores.extend(sides);
    }
    stores
}

fn named(description: &Description, given: &Names, is_backward: bool, is_relation: bool) -> Names {
    let mut names = given.given();
    for (value, suffix) in stores(description, is_backward, is_relation) {
        for (key, slot) in entries_of(&mut names, value) {
            names.call_slot(&Case::default(), &slot, &format!("{key}{suffix}"));
        }
    }
    names
}

pub(super) fn names_in(statement: &Description, given: &Names, is_backward: bool) -> Names {
    named(statement, given, is_backward, false)
}

/// The same once the statement has been told, so that a key on which both sides agree needs only one name.
pub(super) fn names_after(statement: &Description, given: &Names, is_backward: bool) -> Names {
    let (work, mut names) = (&mut Work::new(WORK, None), given.given());
    if let (Ok(Some(case)), [_, left, right]) = (statement.case(work), &statement.values[..]) {
        for ((key, slot), (_, other)) in entries_of(&mut names, left).into_iter().zip(entries_of(&mut names, right)) {
            if case.resolved(work, &slot).ok() == case.resolved(work, &other).ok() {
                [slot, other].iter().for_each(|slot| names.call_slot(&case, slot, &key));
            }
        }
    }
    let mut names = named(statement, &names, is_backward, false);
    statement.values.iter().for_each(|value| names.watch_phrases_in(value));
    names
}

/// The phrase that the first of these threads to have one is about to run.
pub(super) fn point(names: &mut Names, threads: &[Sym]) -> Option<String> {
    let is_running = |thread: &&Sym| matches!(thread.control(), Some(Control::Goal(..) | Control::Configuration(_)));
    let mut pending: Vec<&Sym> = threads.iter().filter(is_running).rev().map(|thread| &thread.parts()[0]).collect();
    while let Some(part) = pending.pop() {
        if part.constructor().is_some() && store_in(part).is_none() {
            return Some(format!("`{}`", names.value(&Case::default(), part)));
        }
        pending.extend(part.parts().iter().rev().filter(|_| part.map_type().is_none()));
    }
    None
}

/// What a description says: the keys on which the two sides agree, the other equations, and perhaps all the rest.
fn clauses(
    rules: &Rules,
    description: &Description,
    names: &mut Names,
    stores: &[(&Sym, String)],
    in_full: bool,
) -> Vec<String> {
    let work = &mut Work::new(WORK, None);
    let Ok(Some(case)) = description.case(work) else { return vec!["this is never reached".to_owned()] };
    let mut equations: Vec<(String, String)> = Vec::new();
    for (variable, value) in case.facts.solved() {
        equations.push((names.poly(&Poly::variable(variable)), names.poly(value)));
    }
    // What is the same on both sides or constant may have no variable of its own.
    for (value, suffix) in stores {
        for (key, slot) in entries_of(names, value) {
            let slot = if slot.tag() == Some(Tag::Some) { slot.parts()[0].clone() } else { slot };
            equations
                .extend((slot.tag() != Some(Tag::None)).then(|| (format!("{key}{suffix}"), names.value(&case, &slot))));
        }
    }
    equations.retain(|(name, value)| name != value && !name.contains(['(', ' ']) && !value.starts_with(['⟨', '…']));
    equations.sort();
    equations.dedup();

    let value_of = |name: &str| equations.iter().find(|it| it.0 == name).map_or(name.to_owned(), |it| it.1.clone());
    let sides = equations.iter().flat_map(|(name, value)| [name, value]);
    let mut agreeing: Vec<&str> =
        sides.filter_map(|name| name.strip_suffix("@new")).filter(|it| !it.contains(' ')).collect();
    agreeing.retain(|key| value_of(key) == value_of(&format!("{key}@new")));
    agreeing.sort_unstable();
    agreeing.dedup();
    let plain = |text: &str| {
        agreeing
            .iter()
            .fold(format!(" {text} "), |text, key| text.replace(&format!(" {key}@new "), &format!(" {key} ")))
    };

    let mut clauses = Vec::from_iter((!agreeing.is_empty()).then(|| format!("both agree on {}", agreeing.join(", "))));
    let others =
        equations.iter().map(|(name, value)| (plain(name), plain(value))).filter(|(name, value)| name != value);
    let mut texts: Vec<String> = others.map(|(name, value)| format!("{} = {}", name.trim(), value.trim())).collect();
    let is_wanted = |claim: &&Claim| in_full || claim.sign == Sign::Zero;
    texts.extend(case.facts.unsolved().filter(is_wanted).map(|claim| plain(&names.claim(claim)).trim().to_owned()));
    for Known { question, answer } in
        description.known.iter().filter(|known| matches!(known.question.tag(), Some(Tag::Goal(_))))
    {
        let goal = names.goal(rules, &case, question);
        texts.push(
            answer.as_ref().map_or(format!("not {goal}"), |answer| format!("{goal} => {}", names.value(&case, answer))),
        );
    }
    texts.into_iter().for_each(|text| clauses.extend((!clauses.contains(&text)).then_some(text)));
    clauses
}

fn statement_clauses(
    rules: &Rules,
    statement: &Description,
    names: &mut Names,
    is_backward: bool,
    in_full: bool,
) -> Vec<String> {
    let stores = stores(statement, is_backward, false);
    let found = clauses(rules, statement, names, &stores, in_full);
    match statement.values[1..].iter().filter_map(store_in).collect::<Vec<_>>()[..] {
        _ if !found.is_empty() => found,
        [left, right] if left == right => vec!["both have the same store".to_owned()],
        _ => clauses(rules, statement, names, &stores, true),
    }
}

fn relation_clauses(
    rules: &Rules,
    argument: &Argument,
    relation: usize,
    given: &Names,
    is_backward: bool,
    in_full: bool,
) -> Vec<String> {
    let Some(relation) = &argument.relations[relation] else { return vec!["there is no result".to_owned()] };
    let stores = stores(relation, is_backward, true);
    let mut found = clauses(rules, relation, &mut named(relation, given, is_backward, true), &stores, in_full);
    found.retain(|clause| clause.contains("@exit") || !clause.contains('@') && !clause.starts_with("both"));
    found
}

fn listed(clauses: &[String]) -> String {
    if clauses.is_empty() { "nothing more is needed".to_owned() } else { clauses.join(", ") }
}

/// A clause for each loop and each pair of recursive goals.
pub(super) fn in_short(rules: &Rules, argument: &Argument, given: &Names, is_backward: bool) -> Vec<String> {
    let is_about_one_side = |statement: &Description| statement.values[0].parts().contains(&Sym::unit());
    let has_pair = argument.lemmas.iter().any(|it| it.relation.is_some() && !is_about_one_side(&it.statement));
    let (mut told, mut relations) = (Vec::new(), Vec::new());
    for lemma in &argument.lemmas {
        let (statement, mut names) = (&lemma.statement, names_in(&lemma.statement, given, is_backward));
        let point = point(&mut names, &statement.values[1..]).filter(|_| argument.lemmas.len() > 1);
        let at = point.map_or("at each iteration".to_owned(), |point| format!("at {point}"));
        let before = statement_clauses(rules, statement, &mut names, is_backward, false);
        told.push(match lemma.relation {
            None if statement.values.len() == 2 => format!("{at}, neither will have a result"),
            None if before.is_empty() => "the two keep in step until they end alike".to_owned(),
            None => format!("{at}, {}", listed(&before)),
            Some(relation) if relations.contains(&relation) || has_pair && is_about_one_side(statement) => continue,
            Some(relation) => {
                relations.push(relation);
                let after = listed(&relation_clauses(rules, argument, relation, given, is_backward, false));
                let agreeing = before.first().filter(|clause| clause.starts_with("both"));
                format!(
                    "by induction {}, {}{after}",
                    at.replace("each iteration", "each call"),
                    agreeing.map_or(String::new(), |it| format!("if {it}, then "))
                )
            }
        });
    }
    told
}

fn falling(argument: &Argument, lemma: usize, names: &mut Names) -> Option<String> {
    let measures = argument.lemmas[lemma].rank.iter().filter(|poly| poly.as_constant().is_none());
    measures.map(|poly| names.poly(poly)).reduce(|first, next| format!("{first}, or else {next}"))
}

/// Why each loop ends that runs while the other side waits.
pub(super) fn ends(argument: &Argument, given: &Names, is_backward: bool) -> Vec<String> {
    let measure =
        |lemma: usize| falling(argument, lemma, &mut names_in(&argument.lemmas[lemma].statement, given, is_backward));
    (0..argument.lemmas.len()).filter_map(measure).map(|measure| format!("it ends since {measure} falls")).collect()
}

/// A heading, and a line for each thing that the lemma says.
pub(super) fn in_full(
    rules: &Rules,
    argument: &Argument,
    index: usize,
    given: &Names,
    is_backward: bool,
) -> Vec<String> {
    let lemma = &argument.lemmas[index];
    let mut names = names_in(&lemma.statement, given, is_backward);
    let sides = if is_backward { ["new", "old"] } else { ["old", "new"] };
    let mut at = |side: usize| match lemma.statement.values.get(1 + side) {
        None => format!("the {} has no result", sides[side]),
        Some(thread) => match point(&mut names, std::slice::from_ref(thread)) {
            Some(point) => format!("the {} is at {point}", sides[side]),
            None => format!("the {} waits", sides[side]),
        },
    };
    let mut lines = vec![format!("{}, where {} and {}:", title(argument, index), at(0), at(1))];
    lines
        .push(format!("given: {}", listed(&statement_clauses(rules, &lemma.statement, &mut names, is_backward, true))));
    lines.extend(
        lemma
            .relation
            .map(|it| format!("claimed: {}", listed(&relation_clauses(rules, argument, it, given, is_backward, true)))),
    );
    lines.extend(falling(argument, index, &mut names).map(|measure| format!("falls, and is not negative: {measure}")));
    lines
}

/// Where a run that never ends comes back to, and what holds each time.
pub(super) fn recurring(rules: &Rules, argument: &Argument, given: &Names) -> Vec<String> {
    let told = |lemma: &Lemma| {
        let (statement, mut names) = (&lemma.statement, names_in(&lemma.statement, given, false));
        let point = point(&mut names, &statement.values[1..]).unwrap_or("one point".to_owned());
        let holding = clauses(rules, statement, &mut names, &stores(statement, false, false), true);
        if holding.is_empty() { point } else { format!("{point} with {}", holding.join(", ")) }
    };
    argument.lemmas.iter().map(told).collect()
}
