//! Proving a property: by cases, by induction on a phrase, or by induction on the derivation of its first hypothesis.

use super::symbolic::{Case, Evaluation, Evaluator, Halt, Known, Reading, Sym, Tag, is_recursive};
use sos_core::description::{Claim, Property, Type};
use sos_load::__private::typed::steps::{Action, Place};

/// Whether a property fails for these inputs.
type Violates<'a> = dyn Fn(&mut Evaluation<'_>, &[Sym]) -> Result<bool, Halt> + 'a;

/// Whether the property is shown to hold of all inputs. Each way of trying gets an evaluator of its own.
pub(crate) fn is_proved<'a>(property: &Property, evaluator: impl Fn() -> Evaluator<'a>) -> bool {
    let rules = evaluator().rules;
    let violation = match property.claim {
        _ if property.refuted => return false,
        // The rules of such a judgment exclude each other.
        Claim::Functional(judgment) => return rules.is_deterministic(rules.index_of(judgment)),
        Claim::Deterministic(semantics) => {
            return rules.is_deterministic(rules.index_of(semantics.step.unwrap_or(semantics.load)));
        }
        Claim::Rule { violation, .. } => rules.index_of(violation),
        _ => return false,
    };
    let is_never_violated = |violates: &Violates<'_>| {
        let cases = evaluator().by_cases(&Case::default(), |evaluation| {
            let inputs: Vec<Sym> = rules.parameter_types(violation).map(|ty| evaluation.case.fresh(ty)).collect();
            violates(evaluation, &inputs)
        });
        cases.is_ok_and(|cases| cases.iter().all(|(_, is_violated)| !is_violated))
    };
    let is_phrase = |(_, ty): &(usize, Type)| matches!(ty, Type::Sort(_) | Type::List(_)) && is_recursive(*ty);
    let mut phrases = rules.parameter_types(violation).enumerate().filter(is_phrase);
    is_never_violated(&|evaluation, inputs| Ok(!evaluation.solve(violation, inputs)?.is_empty()))
        || is_never_violated(&|evaluation, inputs| by_derivation(evaluation, violation, inputs))
        || phrases.any(|(input, ty)| {
            is_never_violated(&|evaluation, inputs| by_phrase(evaluation, violation, inputs, input, ty))
        })
}

/// Rules out the cases in which the property surely fails for these inputs.
fn assume_for(evaluation: &mut Evaluation<'_>, violation: usize, inputs: &[Sym]) -> Result<(), Halt> {
    evaluation.reading = Reading::Some;
    let is_violated = !evaluation.solve(violation, inputs)?.is_empty();
    evaluation.reading = Reading::Every;
    if is_violated { Err(Halt::Absurd) } else { Ok(()) }
}

/// Whether it may fail for a phrase, though it holds for the phrases right inside.
fn by_phrase(
    evaluation: &mut Evaluation<'_>,
    violation: usize,
    inputs: &[Sym],
    input: usize,
    ty: Type,
) -> Result<bool, Halt> {
    let phrase = evaluation.open(&inputs[input], ty)?;
    let is_violated = !evaluation.solve(violation, inputs)?.is_empty();
    for part in phrase.parts().iter().filter(|part| is_violated && part.fits(ty)) {
        let mut smaller = inputs.to_vec();
        smaller[input] = part.clone();
        assume_for(evaluation, violation, &smaller)?;
    }
    Ok(is_violated)
}

/// Whether it may fail for a derivation of its first hypothesis, though it holds for the premises of the last rule.
fn by_derivation(evaluation: &mut Evaluation<'_>, violation: usize, inputs: &[Sym]) -> Result<bool, Halt> {
    let (judgment, places) = first_hypothesis(evaluation, violation).ok_or(Halt::Unfollowed(None))?;
    let goal: Vec<Sym> = places.iter().map(|place| inputs[*place].clone()).collect();
    let Some((result, premises)) = evaluation.last_rule(judgment, &goal)? else { return Ok(false) };
    evaluation.hypothesis = Some(Known { question: Sym::data(Tag::Goal(judgment), goal), answer: Some(result) });
    if evaluation.solve(violation, inputs)?.is_empty() {
        return Ok(false);
    }
    for premise in premises {
        let mut smaller = inputs.to_vec();
        places.iter().zip(premise.question.parts()).for_each(|(place, input)| smaller[*place] = input.clone());
        evaluation.hypothesis = Some(premise);
        assume_for(evaluation, violation, &smaller)?;
    }
    Ok(true)
}

/// The judgment that a property starts by calling, if it gives it different inputs of its own; and which.
fn first_hypothesis(evaluation: &Evaluation<'_>, violation: usize) -> Option<(usize, &'static [Place])> {
    let property = evaluation.rules.judgment(violation);
    let Action::Run(call) = property.rules.first()?.steps.first()?.action else { return None };
    let operands = property.places.operands(call);
    let is_new_input = |(index, place): (usize, &Place)| *place < property.inputs && !operands[..index].contains(place);
    operands.iter().enumerate().all(is_new_input).then_some((property.places.callee(call)?, operands))
}
