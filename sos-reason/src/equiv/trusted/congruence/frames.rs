//! Whether small steps run the parts of a phrase one at a time.
//!
//! A *frame* is a constructor with a variable in one field. Its steps are found by running the rules on it. In each
//! case, it must be *passive*, and take the same steps whatever is in the field; or *active*, and take just the steps
//! of what is in the field until that has finished. `c par d` is neither.

use super::{Gap, Method, Route};
use crate::equiv::query::widen;
use crate::equiv::trusted::arithmetic::Work;
use crate::equiv::trusted::symbolic::{
    Case, Ending, Evaluation, Evaluator, Halt, Known, Likeness, Observer, Reading, Rules, Sym, Tag, Template, import,
    is_recursive,
};
use crate::generate::{occurs_in_terms, types_within};
use sos_core::Value;
use sos_core::description::{Constructor, Sort, Type};
use sos_load::__private::typed::steps::{Kind, Variants};

const WORK: u64 = 8_000_000;

type Steps = Vec<(Option<Sym>, Sym)>;

fn evaluator(rules: &Rules) -> Evaluator<'_> {
    Evaluator { rules, definitions: None, work: Work::new(WORK, None) }
}

fn holds_in_every_case(
    evaluator: &mut Evaluator<'_>,
    mut test: impl FnMut(&mut Evaluation<'_>) -> Result<bool, Halt>,
) -> bool {
    let cases = evaluator.by_cases(&Case::default(), |evaluation| {
        evaluation.reading = Reading::One;
        if test(evaluation)? { Ok(()) } else { Err(Halt::Unfollowed(None)) }
    });
    cases.is_ok()
}

/// Whether a configuration is nothing but a phrase of this sort, whose transitions are those of the step relation.
pub(super) fn is_process(rules: &Rules, sort: &'static Sort) -> bool {
    let semantics = rules.laws.semantics;
    let stays_as_it_is = |evaluation: &mut Evaluation<'_>| {
        let process = evaluation.case.fresh(Type::Sort(sort));
        if semantics.final_when_irreducible || evaluation.finish(&process)?.is_none() {
            return Ok(true);
        }
        Ok(evaluation.steps(&process)?.is_empty())
    };
    let passes_it_on = |entry: usize| {
        let places = &rules.judgment(entry).places;
        let is_plain =
            |place| places.callee(place) == Some(rules.index_of(semantics.judgment)) && places.operands(place)[0] == 0;
        let nodes = rules.judgment(entry).plan.tree.nodes();
        places.iter().filter(|place| places.callee(*place).is_some()).all(is_plain)
            && nodes.iter().all(|node| !matches!(node, sos_load::__private::typed::Tree::Switch(0, _)))
    };
    template(rules, sort).is_some_and(|template| template.0.is_empty())
        && is_only_wrapped(rules, sort)
        && semantics.judgment.inputs.len() == 1
        && semantics.step.is_some_and(|step| passes_it_on(rules.index_of(step)))
        && holds_in_every_case(&mut evaluator(rules), stays_as_it_is)
}

/// `None` if a phrase of this sort cannot be run by itself.
pub(super) fn by_runs(rules: &Rules, sort: &'static Sort) -> Option<Route> {
    let mut frames = Frames { rules, sort, template: template(rules, sort)?, finished: Variants::new() };
    let evaluator = &mut evaluator(rules);
    let ends_are_known = frames.find_final_forms(evaluator);
    let is_sequential = ends_are_known && frames.is_only_in_frames() && frames.are_sequential(evaluator);
    let observer = Observer { ending: Ending::Finished(frames.template, frames.finished), is_strong: false };
    let gaps = Vec::from_iter((!is_sequential).then(Gap::anything));
    ends_are_known.then_some(Route { method: Method::Runs(observer), gaps })
}

/// Where the first configuration has a program that is a phrase of this sort, if `start` only puts it there.
fn template(rules: &Rules, sort: &'static Sort) -> Option<Template> {
    let (semantics, program) = (rules.laws.semantics, rules.linked.language.program?);

    let mut case = Case::default();
    let phrase = case.fresh(Type::Sort(sort));
    let written =
        import(&widen(Value::meta(""), Type::Sort(sort), program)?, program, &mut |_, _| Some(phrase.clone()))?;
    let inputs: Vec<Sym> = [written].into_iter().chain(semantics.store.map(|store| case.fresh(store))).collect();
    let cases = evaluator(rules).by_cases(&case, |it| it.solve(rules.index_of(semantics.load), &inputs)).ok()?;
    let [(case, results)] = &cases[..] else { return None };
    let [start] = &results[..] else { return None };
    if !case.known.is_empty() || start.within().filter(|part| **part == phrase).count() != 1 {
        return None;
    }
    let (mut part, mut ty, mut path) =
        (start, rules.parameter_types(rules.index_of(semantics.step?)).next()?, Vec::new());
    while *part != phrase {
        let variant = part.tag()?.variant().filter(|_| !is_recursive(ty))?;
        let field = part.parts().iter().position(|field| field.within().any(|inner| *inner == phrase))?;
        path.push((ty, variant, field));
        (part, ty) = (&part.parts()[field], Tag::of_variant(ty, variant)?.1[field]);
    }
    Some(Template(path))
}

/// Whether there is just one place where a program can hold a phrase of this sort, outside another such phrase.
fn is_only_wrapped(rules: &Rules, sort: &'static Sort) -> bool {
    let Some(program) = rules.linked.language.program else { return false };
    let holds_sort = |ty: &Type| types_within(*ty).contains(&Type::Sort(sort));
    let (mut ty, mut passed) = (program, Vec::new());
    while ty != Type::Sort(sort) {
        let Type::Sort(outer) = ty else { return false };
        let fields = outer.constructors.iter().filter(|it| occurs_in_terms(it)).flat_map(|it| it.fields);
        let [inner] = fields.map(|field| field.ty).filter(holds_sort).collect::<Vec<_>>()[..] else { return false };
        if passed.contains(&inner) {
            return false;
        }
        passed.push(inner);
        ty = inner;
    }
    true
}

struct Frames<'a> {
    rules: &'a Rules,
    sort: &'static Sort,
    template: Template,
    /// The constructors that are final, or that a frame asks for.
    finished: Variants,
}

/// A constructor with its fields, and the index of the one that is the hole.
struct Frame(Sym, usize);

impl Frame {
    fn around(&self, phrase: &Sym) -> Sym {
        let mut fields = self.0.parts().to_vec();
        fields[self.1] = phrase.clone();
        self.0.with_parts(fields)
    }
}

/// A phrase in a frame, in some configuration.
struct Trial {
    phrase: Sym,
    /// The configuration with the phrase alone.
    alone: Sym,
    /// The steps of the configuration with the frame around the phrase.
    steps: Steps,
}

impl Frames<'_> {
    fn holds_sort(&self, ty: Type) -> bool {
        types_within(ty).contains(&Type::Sort(self.sort))
    }

    fn constructors(&self) -> impl Iterator<Item = &'static Constructor> + use<> {
        self.sort.constructors.iter().copied().filter(|constructor| occurs_in_terms(constructor))
    }

    fn holes(&self) -> Vec<(&'static Constructor, usize)> {
        let fields = self.constructors().flat_map(|it| (0..it.fields.len()).map(move |field| (it, field)));
        fields.filter(|(constructor, field)| constructor.fields[*field].ty == Type::Sort(self.sort)).collect()
    }

    /// Whether a phrase of the sort is always that of the configuration, or a field of another such phrase.
    fn is_only_in_frames(&self) -> bool {
        let is_alone = |&(ty, variant, field): &(Type, usize, usize)| {
            let count = if let Type::Sort(sort) = ty { sort.constructors.len() } else { 2 };
            let mut variants = (0..count).filter_map(|other| Some((other, Tag::of_variant(ty, other)?.1)));
            variants.all(|(other, types)| {
                types.iter().enumerate().all(|(index, ty)| (other, index) == (variant, field) || !self.holds_sort(*ty))
            })
        };
        let mut fields = self.constructors().flat_map(|constructor| constructor.fields);
        let language = self.rules.linked.language;
        is_only_wrapped(self.rules, self.sort)
            && self.template.0.iter().all(is_alone)
            && fields.all(|field| field.ty == Type::Sort(self.sort) || !self.holds_sort(field.ty))
            && !self.rules.laws.semantics.label().is_some_and(|label| self.holds_sort(label))
            && !language.definitions.as_ref().is_some_and(|it| self.holds_sort(Type::Sort(it.sort)))
    }

    /// Notes the constructors of final configurations. Fails if being final depends on more of the phrase than that.
    fn find_final_forms(&mut self, evaluator: &mut Evaluator<'_>) -> bool {
        let mut finished = Variants::new();
        let is_plain = holds_in_every_case(evaluator, |evaluation| {
            let phrase = evaluation.case.fresh(Type::Sort(self.sort));
            let configuration = self.template.around(evaluation, phrase.clone())?;
            let Some(shown) = evaluation.finish(&configuration)? else { return Ok(true) };
            if evaluation.case.known.iter().any(|known| !matches!(known.question.tag(), Some(Tag::Is(_) | Tag::Slot))) {
                return Ok(false);
            }
            let Some(constructor) = evaluation.open(&phrase, Type::Sort(self.sort))?.constructor() else {
                return Ok(false);
            };
            finished.insert(constructor.index);
            let shown = evaluation.case.resolved(evaluation.work, &shown)?;
            Ok(self.leaves_fields_alone(evaluation, &phrase) && !self.shows_a_phrase(&shown))
        });
        self.finished = finished;
        is_plain
    }

    /// Whether a variable for a phrase of the sort occurs outside every function.
    fn shows_a_phrase(&self, value: &Sym) -> bool {
        let is_hidden = value.constructor().is_some_and(|constructor| self.rules.laws.hides(constructor));
        value.as_variable().is_some_and(|variable| self.holds_sort(variable.ty))
            || !is_hidden && value.parts().iter().any(|part| self.shows_a_phrase(part))
    }

    /// Whether nothing was asked of the phrases in a finished one, nor of what a substitution made of them.
    fn leaves_fields_alone(&self, evaluation: &Evaluation<'_>, phrase: &Sym) -> bool {
        let (case, opened) = (&evaluation.case, evaluation.case.head(phrase));
        let is_inner = |field: &&Sym| field.as_variable().is_some_and(|variable| self.holds_sort(variable.ty));
        let mut hidden: Vec<Sym> = opened.parts().iter().filter(is_inner).cloned().collect();
        for known in case.known.iter() {
            if known.question.within().any(|part| hidden.contains(part)) {
                if !self.is_substitution(known) {
                    return false;
                }
                hidden.extend(known.answer.clone());
            }
        }
        hidden.iter().all(|part| case.head(part) == *part)
    }

    /// Whether a function's body stays hidden while the function is the whole phrase, or is in the hole of a frame.
    fn hides_body(
        &self,
        evaluation: &mut Evaluation<'_>,
        body: (&'static Constructor, usize),
        hole: Option<(&'static Constructor, usize)>,
    ) -> Result<bool, Halt> {
        let Frame(function, _) = self.frame(evaluation, body);
        let whole = hole.map_or_else(|| function.clone(), |hole| self.frame(evaluation, hole).around(&function));
        let configuration = self.template.around(evaluation, whole)?;
        self.steps(evaluation, &configuration)?;
        Ok(self.leaves_fields_alone(evaluation, &function))
    }

    fn is_substitution(&self, known: &Known) -> bool {
        let Some(Tag::Operation(judgment, place)) = known.question.tag() else { return false };
        self.rules.judgment(judgment).places.op(place).is_some_and(|op| matches!(op.kind, Kind::Substitute(_)))
    }

    fn frame(&self, evaluation: &mut Evaluation<'_>, (constructor, hole): (&'static Constructor, usize)) -> Frame {
        let fields: Vec<Sym> = constructor.fields.iter().map(|field| evaluation.case.fresh(field.ty)).collect();
        Frame(Sym::data(Tag::Node(constructor), fields), hole)
    }

    /// Puts any phrase in a frame, in a configuration like the given one or else in any.
    fn trial(&self, evaluation: &mut Evaluation<'_>, frame: &Frame, like: Option<&Trial>) -> Result<Trial, Halt> {
        let phrase = evaluation.case.fresh(Type::Sort(self.sort));
        let alone = match like {
            Some(other) => self.template.replace(evaluation, &other.alone, phrase.clone()),
            None => self.template.around(evaluation, phrase.clone())?,
        };
        let steps = self.steps(evaluation, &self.template.replace(evaluation, &alone, frame.around(&phrase)))?;
        Ok(Trial { phrase, alone, steps })
    }

    /// One result stands for all that a closed goal has, which is right only if no goal is asked twice.
    fn steps(&self, evaluation: &mut Evaluation<'_>, configuration: &Sym) -> Result<Steps, Halt> {
        evaluation.case.log.asked.clear();
        let steps = evaluation.steps(configuration)?;
        let choosing: Vec<&Sym> =
            evaluation.case.log.asked.iter().filter(|goal| !self.rules.has_one_result(goal)).collect();
        let is_repeated = choosing.iter().enumerate().any(|(index, goal)| choosing[..index].contains(goal));
        if is_repeated { Err(Halt::Unfollowed(None)) } else { Ok(steps) }
    }

    fn are_sequential(&mut self, evaluator: &mut Evaluator<'_>) -> bool {
        let mut finished = self.finished.clone();
        let are_known = self.holes().into_iter().all(|hole| {
            holds_in_every_case(evaluator, |evaluation| {
                let frame = self.frame(evaluation, hole);
                let phrase = self.trial(evaluation, &frame, None)?.phrase;
                finished.extend(evaluation.case.head(&phrase).constructor().map(|constructor| constructor.index));
                Ok(self.leaves_fields_alone(evaluation, &phrase))
            })
        });
        // A finished phrase with a hole in it is a function, or else it would be finished only in part.
        let is_whole = |(constructor, _): &(&'static Constructor, usize)| {
            !finished.contains(&constructor.index) || self.rules.laws.hides(constructor)
        };
        if !are_known || !self.holes().iter().all(is_whole) {
            return false;
        }
        self.finished = finished;
        let bodies = self.holes().into_iter().filter(|(constructor, _)| self.finished.contains(&constructor.index));
        for body in bodies {
            let mut places = self.holes().into_iter().map(Some).chain([None]);
            if !places.all(|hole| holds_in_every_case(evaluator, |it| self.hides_body(it, body, hole))) {
                return false;
            }
        }
        self.holes().into_iter().all(|hole| {
            holds_in_every_case(evaluator, |evaluation| self.treats_phrases_alike(evaluation, hole))
                && holds_in_every_case(evaluator, |evaluation| self.stays_active(evaluation, hole))
        })
    }

    fn treats_phrases_alike(
        &self,
        evaluation: &mut Evaluation<'_>,
        hole: (&'static Constructor, usize),
    ) -> Result<bool, Halt> {
        let frame = self.frame(evaluation, hole);
        let one = self.trial(evaluation, &frame, None)?;
        let other = self.trial(evaluation, &frame, Some(&one))?;
        let are_alike = |a: &Sym, b: &Sym| self.are_alike(&evaluation.case, [a, b], [&one.phrase, &other.phrase]);
        let is_passive = one.steps.len() == other.steps.len()
            && one.steps.iter().zip(&other.steps).all(|(a, b)| a.0 == b.0 && are_alike(&a.1, &b.1));
        Ok(is_passive || self.is_active(evaluation, &frame, &one)? && self.is_active(evaluation, &frame, &other)?)
    }

    /// Whether a frame that has begun to run its phrase goes on with it, whatever that does to the rest.
    fn stays_active(&self, evaluation: &mut Evaluation<'_>, hole: (&'static Constructor, usize)) -> Result<bool, Halt> {
        let frame = self.frame(evaluation, hole);
        let one = self.trial(evaluation, &frame, None)?;
        if one.steps.is_empty() || self.has_finished(evaluation, &one)? || !self.is_active(evaluation, &frame, &one)? {
            return Ok(true);
        }
        let later = self.trial(evaluation, &frame, None)?;
        self.is_active(evaluation, &frame, &later)
    }

    /// Whether two values are the same, but that one has the first phrase where the other has the second.
    fn are_alike(&self, case: &Case, [a, b]: [&Sym; 2], phrases: [&Sym; 2]) -> bool {
        let substitution = |result: &Sym| {
            let known = case.known.iter().find(|known| known.answer.as_ref() == Some(result));
            known.filter(|known| self.is_substitution(known)).map(|known| &known.question)
        };
        if a == b || [a, b] == phrases {
            return true;
        }
        let (a, b) = substitution(a).zip(substitution(b)).unwrap_or((a, b));
        a.tag().is_some()
            && (a.tag(), a.parts().len()) == (b.tag(), b.parts().len())
            && a.parts().iter().zip(b.parts()).all(|(a, b)| self.are_alike(case, [a, b], phrases))
    }

    fn has_finished(&self, evaluation: &mut Evaluation<'_>, trial: &Trial) -> Result<bool, Halt> {
        Ok(evaluation.switch(&trial.phrase, &[&self.finished])?.is_some())
    }

    fn is_active(&self, evaluation: &mut Evaluation<'_>, frame: &Frame, trial: &Trial) -> Result<bool, Halt> {
        if self.has_finished(evaluation, trial)? {
            return Ok(true);
        }
        let (own, mut lifted) = (self.steps(evaluation, &trial.alone)?, Vec::new());
        for (label, target) in &own {
            match self.template.phrase(evaluation, target)? {
                Some(next) => {
                    lifted.push((label.clone(), self.template.replace(evaluation, target, frame.around(&next))))
                }
                None if own.len() == 1 => return self.goes_by_last_step(evaluation, frame, trial, label),
                None => return Ok(false),
            }
        }
        are_same(evaluation, &lifted, &trial.steps)
    }

    /// Where a phrase ends with a step, as in `⟨c, s⟩ → s1`: whether any other that ends so has the frame do the same.
    fn goes_by_last_step(
        &self,
        evaluation: &mut Evaluation<'_>,
        frame: &Frame,
        trial: &Trial,
        label: &Option<Sym>,
    ) -> Result<bool, Halt> {
        let [goal] = &evaluation.case.log.asked.clone()[..] else { return Ok(false) };
        let other = evaluation.case.fresh(Type::Sort(self.sort));
        let alone = self.template.around(evaluation, other.clone())?;
        let renaming: Vec<(u32, &Sym)> = leaves(&trial.alone).flat_map(Sym::variables).zip(leaves(&alone)).collect();
        let renamed = |variable| renaming.iter().find(|entry| entry.0 == variable).map(|entry| entry.1.clone());
        let (other_goal, answer) = (goal.substitute(evaluation.work, &renamed)?, evaluation.answers(goal)?.pop());
        evaluation.record(other_goal, answer.flatten());
        if evaluation.switch(&other, &[&self.finished])?.is_some() {
            return Ok(true);
        }
        let steps = self.steps(evaluation, &self.template.replace(evaluation, &alone, frame.around(&other)))?;
        Ok(!steps.is_empty()
            && steps.iter().all(|step| step.0 == *label)
            && are_same(evaluation, &steps, &trial.steps)?)
    }
}

/// The variables that a configuration is made of.
fn leaves(configuration: &Sym) -> impl Iterator<Item = &Sym> {
    configuration.within().filter(|part| part.tag().is_none())
}

fn are_same(evaluation: &mut Evaluation<'_>, a: &Steps, b: &Steps) -> Result<bool, Halt> {
    let joined =
        |(label, target): &(Option<Sym>, Sym)| Sym::data(Tag::Tuple, [Sym::option(label.clone()), target.clone()]);
    for (own, others) in [(a, b), (b, a)] {
        for step in own {
            let mut is_matched = false;
            for other in others {
                is_matched =
                    is_matched || evaluation.is_surely_equal(&joined(step), &joined(other), Likeness::Identical)?;
            }
            if !is_matched {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
