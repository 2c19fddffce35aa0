//! Soundness under changes to the *rules*: a pair that holds in a language is asked of its mutants, in which it may not.
//!
//! `SOS_QUESTIONS` sets the number of questions, and `SOS_SEED` the seed.

use crate::pairs;
use crate::soundness::{Trial, setting};
use sos::generate::Generator;

use sos::syntax::Reader;
use std::collections::BTreeMap;

/// How many pairs are asked of one mutant.
const PAIRS_PER_MUTANT: usize = 8;

/// What may stand in place of a piece of a rule.
const SLIPS: [(&str, &[&str]); 22] = [
    // Another operator or constant.
    (" + ", &[" - ", " * ", " + 1 + "]),
    (" - ", &[" + ", " * "]),
    (" * ", &[" + "]),
    (" / ", &[" % "]),
    (" > ", &[" >= ", " < ", " != "]),
    (" <= ", &[" < ", " == "]),
    (" != ", &[" == ", " > "]),
    (" == ", &[" != ", " <= "]),
    ("true", &["false", "_"]),
    ("false", &["true", "_"]),
    ("(0", &["(1", "(_"]),
    (".max(0)", &["", ".min(0)", ".abs()"]),
    ("Normal", &["Raised", "_"]),
    ("None", &["Some(0)", "_"]),
    // An effect that is added or lost.
    (", s);", &[", s[\"x\" -> 1]);", ", s[\"y\" -> s[\"y\"] + 1]);"]),
    (", s1);", &[", s);", ", s1[\"x\" -> s1[\"x\"] + 1]);"]),
    (", s2);", &[", s1);", ", s2[\"i\" -> 0]);"]),
    (", s1)", &[", s)"]),
    // Another phrase, or a look at the form of one.
    ("(a, b)", &["(b, a)", "(a, a)", "(a, b @ Num(_))", "(a: !Num, b)"]),
    ("(c, d)", &["(d, c)", "(c, d: !Seq)", "(c @ Skip, d)"]),
    ("(p, q)", &["(q, p)", "(p, p)"]),
    ("(p1, q)", &["(q, p1)", "(p1, p)"]),
];

/// The premises on a line, if it has any.
fn premises(line: &str) -> Vec<&str> {
    let is_premise =
        !line.trim_end().ends_with([';', '{', '}', ',']) && !line.trim_start().starts_with(['-', '/', '#']);
    line.trim().split(",  ").filter(|premise| is_premise && !premise.is_empty()).collect()
}

/// The text with one rule changed.
fn mutated(text: &str, random: &mut Generator) -> Option<String> {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let first = lines.iter().position(|line| line.starts_with("judgment") || line.starts_with("fn"))?;
    let index = first + random.below(lines.len() - first);
    let (line, mut premises) = (lines[index].clone(), premises(&lines[index]));
    lines[index] = match random.below(5) {
        0 if premises.len() > 1 => {
            let at = random.below(premises.len() - 1);
            // Swapping what two premises are about changes the order of effects, and leaves the rule well formed.
            let subject = |premise: &str| Some(premise.split_once([',', ')'])?.0.to_owned());
            let (one, other) = (subject(premises[at])?, subject(premises[at + 1])?);
            let mut swapped: Vec<String> = premises.iter().map(|premise| (*premise).to_owned()).collect();
            (swapped[at], swapped[at + 1]) =
                (premises[at].replacen(&one, &other, 1), premises[at + 1].replacen(&other, &one, 1));
            swapped.join(",  ")
        }
        1 if !premises.is_empty() => {
            premises.remove(random.below(premises.len()));
            premises.join(",  ")
        }
        _ => {
            let found = SLIPS.iter().flat_map(|slip| line.match_indices(slip.0).map(move |(at, _)| (at, slip)));
            let found: Vec<_> = found.collect();
            let (at, (old, new)) = found.get(random.below(found.len()))?;
            format!("{}{}{}", &line[..*at], new[random.below(new.len())], &line[at + old.len()..])
        }
    };
    Some(lines.join("\n"))
}

#[test]
fn no_proof_in_a_mutant_is_contradicted() {
    let mut by_language: BTreeMap<&str, Vec<pairs::Pair>> = BTreeMap::new();
    for pair in pairs::read(pairs::RULES).into_iter().filter(|pair| pair.truth == "equivalent") {
        by_language.entry(pair.name).or_default().push(pair);
    }
    let texts: Vec<(String, &[pairs::Pair])> = by_language
        .iter()
        .filter_map(|(name, pairs)| Some((std::fs::read_to_string(pairs::path_of(name)).ok()?, &pairs[..])))
        .collect();
    let mut random = Generator::new(pairs::language("imp")).seed(setting("SOS_SEED", 1) as u64);
    let (mut counts, mut mutants): (BTreeMap<&str, usize>, usize) = Default::default();
    while counts.values().sum::<usize>() < setting("SOS_QUESTIONS", 200) {
        let (text, pairs) = &texts[random.below(texts.len())];
        let mutant = (0..1 + random.below(2)).try_fold(text.clone(), |text, _| mutated(&text, &mut random));
        let Some(mutant) = mutant.filter(|mutant| mutant.trim() != text.trim()) else { continue };
        let Ok(language) = pairs::loader().text(&mutant) else { continue };
        let (mut trial, reader) =
            (Trial::new(language).described_as(mutant), Reader::new(language).metavariables(true));
        let first = random.below(pairs.len());
        for pair in pairs.iter().cycle().skip(first).take(PAIRS_PER_MUTANT.min(pairs.len())) {
            let [left, right] = pair.texts.map(|text| reader.program(text).unwrap());
            trial.judge(&left, &right);
        }
        trial.counts.into_iter().for_each(|(verdict, count)| *counts.entry(verdict).or_default() += count);
        mutants += 1;
    }
    println!("{mutants} mutants: {counts:?}");
    assert!(["equivalent", "different"].iter().all(|verdict| counts.get(verdict) > Some(&10)), "{counts:?}");
}
