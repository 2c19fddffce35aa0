//! Two phrases as symbolic values, and the inclusions by which a method compares them.

use super::congruence::{Method, Substitutions};
use super::induction::Inclusion;
use super::symbolic::{
    Case, Ending, Evaluation, Evaluator, Form, Halt, Likeness, Observer, Rules, Sym, Tag, Variable, binds, import,
};
use super::terms::holds_meta;
use crate::generate::types_within;
use rustc_hash::FxHashMap;
use sos_core::__private::guard;
use sos_core::description::{Constructor, Form as Kind, Observation, Role, Sort, Type};
use sos_core::{AnyName, Binding, Data, Value};
use sos_load::__private::typed;
use sos_load::__private::typed::steps::Variants;

/// The claim that two phrases are equivalent, whatever their variables stand for.
#[derive(Clone)]
pub(crate) struct Statement {
    pub(crate) sort: &'static Sort,
    pub(crate) phrases: [Sym; 2],
    /// What the reader calls each variable.
    pub(crate) names: Vec<(String, Sym)>,
    /// Whether it still holds of the phrases once a program has substituted in them.
    pub(crate) survives_substitution: bool,
    pub(crate) has_same_free_names: bool,
    case: Case,
    premise: Option<Premise>,
    /// The variables that are known to have one of some constructors.
    restricted: Vec<(Sym, Variants)>,
}

/// The side conditions of a law, which also give the parts of its right side that are computed.
#[derive(Clone)]
struct Premise {
    judgment: usize,
    inputs: Vec<Sym>,
    outputs: Vec<u32>,
}

/// Makes the two threads that run two phrases.
type Threads<'a> = dyn Fn(&mut Evaluation<'_>, [Sym; 2]) -> Result<[Sym; 2], Halt> + 'a;

/// Marks a `$name` or a name that stands for what is substituted for a free name. No text has it.
const SUBSTITUTED: char = '?';

impl Statement {
    /// Each free name that a rule may substitute for becomes a variable too, if `substitutions` are given.
    pub(crate) fn new(rules: &Rules, phrases: [&Value; 2], substitutions: Option<&Substitutions>) -> Option<Statement> {
        let sort = phrases.iter().find_map(|phrase| phrase.sort())?;
        let (mut case, mut names) = (Case::default(), Vec::new());
        let mut variable = |name: &str, ty: Type| {
            if let Some((_, known)) =
                names.iter().find(|(other, known): &&(String, Sym)| other == name && known.fits(ty))
            {
                return Some(known.clone());
            }
            let value = match name.strip_prefix(SUBSTITUTED) {
                Some(_) => substituted(rules, &mut case, ty, substitutions?),
                None => case.fresh(ty),
            };
            names.push((name.to_owned(), value.clone()));
            Some(value)
        };
        let [left, right] = phrases.map(|phrase| {
            let opened = substitutions.map_or(Some(phrase.clone()), |substitutions| opened(phrase, substitutions))?;
            let imported = import(&opened, Type::Sort(sort), &mut variable)?;
            let mut for_name = |part: &Sym| {
                let name = part.as_name().filter(|name| name.as_str().starts_with(SUBSTITUTED))?;
                variable(name.as_str(), Type::Name(name.kind()))
            };
            Some(if substitutions.is_some_and(|it| !it.by_names.is_empty()) {
                replaced(&imported, &mut for_name)
            } else {
                imported
            })
        });
        let free = phrases.map(|phrase| (sorted(phrase.all_free_names()), metas_in(phrase)));
        let phrases = [left?, right?];
        let mut statement = Statement {
            sort,
            phrases,
            names,
            survives_substitution: true,
            has_same_free_names: free[0] == free[1],
            case,
            premise: None,
            restricted: Vec::new(),
        };
        statement.note_open_binders(substitutions.is_some_and(|substitutions| substitutions.occur));
        Some(statement)
    }

    /// The law with this index, for all values of its metavariables that meet its side conditions.
    pub(crate) fn of_law(rules: &Rules, index: usize, substitutions: &Substitutions) -> Option<Statement> {
        let (law, equation) = (&rules.laws.equations[index], rules.linked.form.equations[index].as_ref()?);
        let mut case = Case::default();
        let types = rules.linked.variable_types(index);
        let variable = |ty: &Type| {
            case.variables += 1;
            Sym::variable(case.variables - 1, *ty)
        };
        let variables: Vec<Sym> = types.iter().map(variable).collect();
        let phrases = [side(rules, &equation.left, &variables)?, side(rules, &equation.right, &variables)?];
        let premise = law.computation.map(|computation| Premise {
            judgment: rules.index_of(computation),
            inputs: equation.inputs.iter().map(|input| variables[*input].clone()).collect(),
            outputs: equation.outputs.iter().map(|output| *output as u32).collect(),
        });
        // A side condition that holds of a phrase may not hold of it after a substitution.
        let has_names = |input: &usize| types_within(types[*input]).iter().any(|ty| matches!(ty, Type::Name(_)));
        let has_variable = phrases.iter().flat_map(Sym::within).any(|part| part.constructor().is_some_and(is_variable));
        let depends_on_names = has_variable || equation.inputs.iter().any(has_names);
        let occurring = phrases.each_ref().map(|phrase| sorted(phrase.variables().collect()));
        let names = equation.variables.iter().map(|variable| variable.name.clone()).zip(variables).collect();
        let mut statement = Statement {
            sort: law.sort,
            phrases,
            names,
            survives_substitution: !(substitutions.occur && depends_on_names),
            has_same_free_names: occurring[0] == occurring[1],
            case,
            premise,
            restricted: Vec::new(),
        };
        statement.note_open_binders(substitutions.occur);
        Some(statement)
    }

    /// A variable under a binder may hold the bound name. Its other occurrences then fare differently.
    fn note_open_binders(&mut self, has_substitution: bool) {
        let is_open = |part: &Sym| part.as_variable().is_some_and(|variable| !variable.is_inert);
        let is_doubtful = |part: &Sym| {
            !part.is_ground()
                && part.constructor().is_some_and(|it| binds(it) || is_variable(it))
                && part.within().any(is_open)
        };
        let parts = || self.phrases.iter().flat_map(Sym::within);
        let has_open_binder = parts().filter(|part| part.constructor().is_some_and(binds)).any(is_doubtful);
        // What a phrase declares is bound around it, and so it decides which other names are free.
        let may_declare = self.sort.constructors.iter().flat_map(|it| it.fields).any(|it| it.role == Role::Declares);
        self.has_same_free_names &= !has_open_binder && !may_declare;
        self.survives_substitution &= !(has_substitution && (may_declare || parts().any(is_doubtful)));
    }

    /// The same for phrases that stand under these binders, the innermost first. Their names stand for what they can.
    pub(crate) fn under(
        mut self,
        binders: &[(&'static Constructor, AnyName)],
        substitutions: &Substitutions,
    ) -> Statement {
        for (name, variable) in &self.names {
            let binder = binders.iter().find(|(_, bound)| name.strip_prefix(SUBSTITUTED) == Some(bound.as_str()));
            let restriction = substitutions.restricted.iter().find(|it| binder.is_some_and(|binder| binder.0 == it.0));
            let is_phrase = |it: &&(&Constructor, Variants)| {
                variable.as_variable().is_some_and(|own| own.ty == Type::Sort(it.0.sort))
            };
            self.restricted
                .extend(restriction.filter(is_phrase).map(|(_, variants)| (variable.clone(), variants.clone())));
        }
        self
    }

    pub(crate) fn has_binder(&self) -> bool {
        self.phrases.iter().flat_map(Sym::within).any(|part| part.constructor().is_some_and(binds))
    }

    pub(crate) fn is_restricted(&self) -> bool {
        !self.restricted.is_empty()
    }

    /// The more general statement in which each of these phrases is a variable.
    pub(crate) fn abstracted(&self, phrases: &[Sym], substitutions: &Substitutions) -> Statement {
        let mut general = self.clone();
        let mut variables: FxHashMap<&Sym, Sym> = FxHashMap::default();
        for (phrase, constructor) in phrases.iter().filter_map(|phrase| Some((phrase, phrase.constructor()?))) {
            general.case.variables += 1;
            variables.insert(phrase, Sym::variable(general.case.variables - 1, Type::Sort(constructor.sort)));
        }
        general.phrases =
            self.phrases.each_ref().map(|phrase| replaced(phrase, &mut |part| variables.get(part).cloned()));
        // A substitution in the phrases themselves is still an instance, unless it stops at a binder above one.
        general.note_open_binders(substitutions.occur);
        general.has_same_free_names = self.has_same_free_names;
        general
    }

    /// Each must hold in both directions, unless its observer is strong.
    pub(crate) fn inclusions(
        &self,
        evaluator: &mut Evaluator<'_>,
        method: &Method,
        likeness: Likeness,
    ) -> Result<Vec<Inclusion>, Halt> {
        let rules = evaluator.rules;
        let is_strong = rules.laws.observation == Observation::Bisimilarity;
        let mut inclusion = |observer: Observer, threads: &Threads<'_>| {
            let cases = evaluator.by_cases(&self.case, |evaluation| {
                self.instances(evaluation)?.into_iter().map(|phrases| threads(evaluation, phrases)).collect()
            })?;
            let each =
                |(case, all): (Case, Vec<[Sym; 2]>)| all.into_iter().map(move |threads| (case.clone(), threads.into()));
            Ok(Inclusion {
                cases: cases.into_iter().flat_map(each).collect(),
                observer,
                likeness,
                is_never_stuck: false,
            })
        };
        let to_the_end = |is_strong| Observer { ending: Ending::Final, is_strong };
        let goals = |&(judgment, position): &(usize, usize)| {
            inclusion(to_the_end(false), &|evaluation, phrases| {
                let mut inputs: Vec<Sym> =
                    rules.parameter_types(judgment).map(|ty| evaluation.case.fresh(ty)).collect();
                Ok(phrases.map(|phrase| {
                    inputs[position] = phrase;
                    Sym::thread(Sym::data(Tag::Goal(judgment), inputs.clone()), Vec::new())
                }))
            })
        };
        Ok(vec![match method {
            Method::Judgments(readers) => return readers.iter().map(goals).collect(),
            Method::Runs(observer) => inclusion(observer.clone(), &|evaluation, [left, right]| {
                let Ending::Finished(template, _) = &observer.ending else { return Err(Halt::Unfollowed(None)) };
                let left = template.around(evaluation, left)?;
                Ok([left.clone(), template.replace(evaluation, &left, right)].map(Sym::at_configuration))
            })?,
            Method::Bisimulation => inclusion(to_the_end(true), &|_, phrases| Ok(phrases.map(Sym::at_configuration)))?,
            Method::Programs if rules.linked.language.program != Some(Type::Sort(self.sort)) => {
                return Err(Halt::Unfollowed(None));
            }
            Method::Programs => inclusion(to_the_end(is_strong), &|evaluation, phrases| {
                let store = rules.laws.semantics.store.map(|store| evaluation.case.fresh(store));
                Ok(phrases.map(|phrase| rules.program([phrase].into_iter().chain(store.clone()).collect())))
            })?,
        }])
    }

    /// The phrases, for each way in which the side conditions hold.
    fn instances(&self, evaluation: &mut Evaluation<'_>) -> Result<Vec<[Sym; 2]>, Halt> {
        for (variable, variants) in &self.restricted {
            let each: Vec<Variants> = variants.iter().map(|variant| Variants::from([*variant])).collect();
            evaluation.switch(variable, &each.iter().collect::<Vec<_>>())?.ok_or(Halt::Absurd)?;
        }
        let Some(Premise { judgment, inputs, outputs }) = &self.premise else { return Ok(vec![self.phrases.clone()]) };
        let mut instances = Vec::new();
        for result in evaluation.solve(*judgment, inputs)? {
            let computed = if outputs.len() == 1 { std::slice::from_ref(&result) } else { result.parts() };
            let value_of = |variable| computed.get(outputs.iter().position(|output| *output == variable)?).cloned();
            instances.push([self.phrases[0].clone(), self.phrases[1].substitute(evaluation.work, &value_of)?]);
        }
        Ok(instances)
    }

    /// How many variables it has. They keep their numbers in every case.
    pub(crate) fn variables(&self) -> u32 {
        self.case.variables
    }
}

fn is_variable(constructor: &Constructor) -> bool {
    matches!(constructor.form, Kind::Variable)
}

fn sorted<T: Ord>(mut all: Vec<T>) -> Vec<T> {
    all.sort();
    all.dedup();
    all
}

fn metas_in(phrase: &Value) -> Vec<String> {
    let is_meta = |part: &&dyn Data| part.view().into_parts().is_empty() && holds_meta(*part);
    sorted(crate::generate::parts_within(phrase).filter(is_meta).map(ToString::to_string).collect())
}

/// The phrase with a marked `$name` or name for each free name that may be substituted for.
fn opened(phrase: &Value, substitutions: &Substitutions) -> Option<Value> {
    let marked = |name: AnyName| format!("{SUBSTITUTED}{}", name.as_str());
    let mut phrase = phrase.clone();
    for name in phrase.all_free_names() {
        if substitutions.by_phrases.contains_key(&name.kind()) {
            phrase = phrase.checked_substitute([(name, &Value::meta(&marked(name)) as &dyn Data)])?;
        }
        if substitutions.by_names.contains(&name.kind()) {
            phrase = phrase.checked_substitute([(name, &AnyName::new(name.kind(), &marked(name)) as &dyn Data)])?;
        }
    }
    Some(phrase)
}

/// Whatever may come to stand for a free name. Unless a rule may capture a name in it, that is inert.
fn substituted(rules: &Rules, case: &mut Case, ty: Type, substitutions: &Substitutions) -> Sym {
    let inert = |case: &mut Case, ty: Type| {
        case.variables += 1;
        let number = case.variables - 1;
        if ty == Type::Int {
            Sym::variable(number, ty)
        } else {
            Sym::new(Form::Variable(Variable { number, ty, is_inert: !substitutions.may_capture }))
        }
    };
    // A name of a closed kind is replaced before it is reached, unless it is defined, or a rule only renames it.
    let only_form = || {
        let Type::Sort(sort) = ty else { return None };
        let variables: Vec<_> =
            rules.linked.language.sorts.iter().flat_map(|it| it.constructors).filter(|it| is_variable(it)).collect();
        let own = variables.iter().find(|it| it.sort == sort)?.fields[0].ty;
        let Type::Name(kind) = own else { return None };
        let is_alone = variables.iter().filter(|it| it.sort == sort || it.fields[0].ty == own).count() == 1;
        let language = rules.linked.language;
        let is_defined = language.definitions.as_ref().is_some_and(|definitions| definitions.kind == kind);
        let may_stay = is_defined || substitutions.renamed.contains(&kind) || !substitutions.keep_scopes_closed;
        let is_closed = language.name_kinds[usize::from(kind)].closed && !may_stay;
        Tag::of_variant(ty, (*substitutions.by_phrases.get(&kind)?).filter(|_| is_closed && is_alone)?)
    };
    match only_form() {
        Some((tag, types)) => Sym::data(tag, types.into_iter().map(|ty| inert(case, ty)).collect::<Vec<_>>()),
        None => inert(case, ty),
    }
}

/// The value with its outermost parts replaced, of those for which there is a replacement.
fn replaced(value: &Sym, replacement: &mut dyn FnMut(&Sym) -> Option<Sym>) -> Sym {
    replacement(value).unwrap_or_else(|| {
        value.with_parts(value.parts().iter().map(|part| guard(|| replaced(part, replacement))).collect())
    })
}

/// `None` if it has a substitution.
fn side(rules: &Rules, pattern: &typed::Pattern, variables: &[Sym]) -> Option<Sym> {
    let all =
        |parts: &[typed::Pattern]| parts.iter().map(|part| side(rules, part, variables)).collect::<Option<Vec<_>>>();
    Some(match pattern {
        typed::Pattern::Variable(number) => variables[*number].clone(),
        typed::Pattern::Int(digits) => Sym::number(digits.parse::<sos_core::Int>().ok()?),
        typed::Pattern::Bool(truth) => Sym::truth(*truth),
        typed::Pattern::Node { sort, variant, fields } => {
            Sym::data(Tag::Node(rules.linked.constructor(*sort, *variant)), all(fields)?)
        }
        typed::Pattern::Tuple(parts) => Sym::data(Tag::Tuple, all(parts)?),
        typed::Pattern::List(parts) => Sym::list(all(parts)?),
        typed::Pattern::Option(parts) => Sym::option(all(parts)?.pop()),
        typed::Pattern::Substitution(_) => return None,
    })
}
