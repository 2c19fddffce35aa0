//! Showing that the right side does not run alone for ever, by lexicographic ranking functions.

use super::invariant::Vocabulary;
use crate::equiv::trusted::arithmetic::{Claim, Poly, Spent, Work};
use crate::equiv::trusted::induction::{Descent, Lemma};
use std::collections::{BTreeMap, BTreeSet};

/// Gives each lemma a rank that falls at every descent, or else names a lemma on a cycle where none was found.
///
/// A rank has two parts for each round. The first orders the lemmas that do not lead back to each other. The second is
/// something that a program tests or the user has suggested, and that falls on some descents of a cycle and rises on none.
pub(super) fn rank(
    work: &mut Work,
    words: Vocabulary<'_>,
    lemmas: &mut [Lemma],
    descents: &[Descent],
) -> Result<Result<(), usize>, Spent> {
    let mut open: Vec<&Descent> = descents.iter().collect();
    while !open.is_empty() {
        let reached: Vec<BTreeSet<usize>> = (0..lemmas.len()).map(|lemma| reached_from(lemma, &open)).collect();
        work.spend((lemmas.len() * open.len()) as u64)?;
        open.retain(|descent| reached[descent.to].contains(&descent.from));
        let mut measures: BTreeMap<usize, Poly> = BTreeMap::new();
        for lemma in open.iter().map(|descent| descent.from).collect::<BTreeSet<_>>() {
            if measures.contains_key(&lemma) {
                continue;
            }
            let is_on_cycle = |other: usize| reached[lemma].contains(&other) && reached[other].contains(&lemma);
            let (cycle, mut others): (Vec<&Descent>, Vec<&Descent>) = open.iter().partition(|it| is_on_cycle(it.from));
            let Some((measure, undecided)) = measure(work, words, lemmas, &cycle)? else { return Ok(Err(lemma)) };
            measures.extend(measure);
            others.extend(undecided);
            open = others;
        }
        for (index, lemma) in lemmas.iter_mut().enumerate() {
            lemma.rank.extend([Poly::constant(reached[index].len()), measures.remove(&index).unwrap_or_default()]);
        }
    }
    Ok(Ok(()))
}

fn reached_from(lemma: usize, descents: &[&Descent]) -> BTreeSet<usize> {
    let (mut reached, mut pending) = (BTreeSet::from([lemma]), vec![lemma]);
    while let Some(from) = pending.pop() {
        pending.extend(descents.iter().filter(|it| it.from == from && reached.insert(it.to)).map(|it| it.to));
    }
    reached
}

/// A polynomial for each lemma of a cycle, and the descents at which it does not fall.
type Measure<'a> = (BTreeMap<usize, Poly>, Vec<&'a Descent>);

fn measure<'a>(
    work: &mut Work,
    words: Vocabulary<'_>,
    lemmas: &[Lemma],
    cycle: &[&'a Descent],
) -> Result<Option<Measure<'a>>, Spent> {
    let on_cycle: BTreeSet<usize> = cycle.iter().map(|descent| descent.from).collect();
    // For each lemma, what each test and each suggested comparison is there.
    let mut options = BTreeMap::new();
    for &lemma in &on_cycle {
        let statement = &lemmas[lemma].statement;
        let state = words.states(statement).pop().unwrap_or_default();
        let tested = words.survey.tests.iter().map(|test| Vocabulary::in_state(work, &test.poly, &state));
        let mut polys = tested.collect::<Result<Vec<_>, _>>()?;
        polys.extend(words.suggested_for(work, statement)?.into_iter().map(|claim| Some(claim?.poly)));
        options.insert(lemma, polys);
    }
    let count = options.values().map(Vec::len).min().unwrap_or(0);
    'candidates: for (index, sign) in (0..count).flat_map(|index| [(index, 1), (index, -1)]) {
        let option =
            |(lemma, polys): (&usize, &Vec<Option<Poly>>)| Some((*lemma, polys[index].as_ref()?.scaled(&sign.into())));
        let Some(measure) = options.iter().map(option).collect::<Option<BTreeMap<_, _>>>() else { continue };
        let mut undecided = Vec::new();
        for &descent in cycle {
            let (before, facts) = (&measure[&descent.from], &descent.case.facts);
            let fall = before.minus(&descent.instance.of_poly(work, &measure[&descent.to])?);
            if facts.entails(work, &Claim::positive(&fall))?
                && facts.entails(work, &Claim::non_negative(before.clone()))?
            {
                continue;
            }
            if !facts.entails(work, &Claim::non_negative(fall))? {
                continue 'candidates;
            }
            undecided.push(descent);
        }
        if undecided.len() < cycle.len() {
            return Ok(Some((measure, undecided)));
        }
    }
    Ok(None)
}
