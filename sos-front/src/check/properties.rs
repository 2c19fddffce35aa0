//! Properties: their hypotheses and conclusions become judgments, and their forms get their subjects.

use super::grammar::fields;
use super::judgments::{default_notation, position};
use super::notation;
use crate::ast::{self, Call, Expr, Item, ItemKind, Premise, PremiseKind, Rule, Theorem, ident};
use crate::errors::Errors;
use crate::model::{Claim, Field, Model, Property};
use crate::typed::{Origin, Ty};
use proc_macro2::Ident;

pub const ATTRIBUTES: &[&str] = &["closed", "refuted", "without"];
const FORMS: [&str; 5] = ["deterministic", "agree", "confluent", "progress", "preservation"];

pub fn properties(model: &mut Model, items: &[Item], errors: &mut Errors) {
    for item in items {
        let ItemKind::Property(written) = &item.kind else { continue };
        let mut checker = Checker { model, items, item, errors };
        if let Some(property) = checker.property(written) {
            model.properties.push(property);
        }
    }
}

struct Checker<'a> {
    model: &'a mut Model,
    items: &'a [Item],
    item: &'a Item,
    errors: &'a mut Errors,
}

impl Checker<'_> {
    fn property(&mut self, written: &ast::Property) -> Option<Property> {
        let given = written.inputs.as_ref().map(|inputs| fields(self.model, inputs, self.errors));
        if self.mentions_dropped(&written.hypotheses) {
            return None;
        }
        let (claim, inputs) = match &written.claim {
            ast::Claim::Alternatives(all) if all.iter().any(|premises| self.mentions_dropped(premises)) => return None,
            ast::Claim::Alternatives(all) => (self.rule(given.as_ref()?, &written.hypotheses, all), given?),
            ast::Claim::Theorem(theorem) => {
                let (claim, needed) = self.theorem(theorem)?;
                (claim, self.renamed(needed, given)?)
            }
        };
        let hypotheses =
            (!written.hypotheses.is_empty()).then(|| self.judgment(&inputs, vec![written.hypotheses.clone()]));
        let Item { name, attributes, .. } = self.item;
        let (closed, refuted, without) = (attributes.has("closed"), attributes.has("refuted"), self.without());
        Some(Property {
            name: name.clone(),
            doc: attributes.doc.clone(),
            inputs,
            closed,
            refuted,
            without,
            hypotheses,
            claim,
        })
    }

    /// An inherited property goes with whatever it speaks of.
    fn is_dropped(&self, name: &Ident) -> bool {
        self.item.is_inherited && self.items.iter().all(|item| item.name != *name)
    }

    fn mentions_dropped(&self, premises: &[Premise]) -> bool {
        premises.iter().any(|premise| match &premise.kind {
            PremiseKind::Call(call) => self.is_dropped(&call.name),
            PremiseKind::Not(inner) | PremiseKind::Each(_, _, inner) => self.mentions_dropped(inner),
            _ => false,
        })
    }

    fn without(&mut self) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        for path in
            self.item.attributes.arguments::<syn::Path>("without", self.errors).into_iter().flat_map(|(_, paths)| paths)
        {
            let mut segments = path.segments.iter().rev().map(|segment| &segment.ident);
            let (Some(name), sort) = (segments.next(), segments.next()) else { continue };
            let mut named = self.model.constructors(name);
            named.retain(|(index, _)| sort.is_none_or(|sort| self.model.sorts[*index].name == *sort));
            if named.is_empty() && !self.item.is_inherited {
                let known =
                    self.model.sorts.iter().flat_map(|sort| sort.variants()).map(|constructor| &constructor.name);
                self.errors.unknown("constructor", name, known);
            }
            if named.iter().any(|(sort, index)| *index >= self.model.sorts[*sort].variants().len()) {
                self.errors.at(name.span(), format!("`{name}` is a derived form, which never occurs in a term"));
            }
            found.extend(named);
        }
        found
    }

    /// A judgment of the inputs, with a rule for each list of premises.
    fn judgment(&mut self, inputs: &[Field], rules: Vec<Vec<Premise>>) -> usize {
        let (index, name) = self.model.generate(&self.item.name, Origin::Property, inputs.to_vec(), Vec::new());
        let conclusion = || Call::new(&name, inputs.iter().map(|input| Expr::word(&input.name)).collect(), None);
        let rule = |premises| Rule { title: self.item.name.to_string(), ..Rule::generated(premises, conclusion()) };
        let judgment = &mut self.model.judgments[index];
        judgment.rules = rules.into_iter().map(rule).collect();
        let source = default_notation(judgment).replacen(&name.to_string(), &self.item.name.to_string(), 1);
        judgment.notation = notation::parse(&source, &|word| position(judgment, word)).unwrap_or_default();
        index
    }

    fn rule(&mut self, inputs: &[Field], hypotheses: &[Premise], alternatives: &[Vec<Premise>]) -> Claim {
        let denial = |premises: &Vec<Premise>| Premise { kind: PremiseKind::Not(premises.clone()), message: None };
        let violated: Vec<Premise> = hypotheses.iter().cloned().chain(alternatives.iter().map(denial)).collect();
        let attempts = alternatives.iter().map(|premises| [&violated[..], premises].concat()).collect();
        Claim::Rule { violation: self.judgment(inputs, vec![violated]), attempt: self.judgment(inputs, attempts) }
    }

    fn renamed(&mut self, needed: Vec<Field>, given: Option<Vec<Field>>) -> Option<Vec<Field>> {
        let Some(given) = given else { return Some(needed) };
        if given.len() == needed.len() && given.iter().zip(&needed).all(|(a, b)| a.ty == b.ty || a.ty == Ty::Error) {
            return Some(given);
        }
        let shown: Vec<String> =
            needed.iter().map(|input| format!("{}: {}", input.name, self.model.show(&input.ty))).collect();
        self.fail(&self.item.name, format!("the inputs of this property are `({})`", shown.join(", ")))
    }

    fn fail<T>(&mut self, at: &Ident, message: impl std::fmt::Display) -> Option<T> {
        self.errors.at(at.span(), message);
        None
    }

    /// The claim, and the inputs that it takes.
    fn theorem(&mut self, theorem: &Theorem) -> Option<(Claim, Vec<Field>)> {
        let (form, word) = (&theorem.form, theorem.form.to_string());
        if !FORMS.contains(&word.as_str()) {
            return self.fail(form, format!("unknown form `{form}`; the forms are {}", FORMS.join(", ")));
        }
        if theorem.on.is_some() && word != "agree" || !theorem.unless.is_empty() && word != "progress" {
            return self.fail(form, "`on` goes with `agree`, and `unless` with `progress`");
        }
        if word == "agree" {
            return self.agreement(theorem);
        }
        let [subject] = &theorem.subjects[..] else { return self.fail(form, format!("`{form}` takes one semantics")) };
        let is_semantics = self.model.semantics.iter().any(|semantics| semantics.name == *subject);
        if let Some(index) = self.model.judgment(subject).filter(|_| word == "deterministic" && !is_semantics) {
            return Some((Claim::Functional(index), self.model.judgments[index].inputs.clone()));
        }
        let index = self.semantics(subject)?;
        let allows_big_steps = word == "deterministic" || word == "progress" && self.is_unreplaced(subject);
        if !allows_big_steps && self.model.semantics[index].step.is_none() {
            return if self.item.is_inherited {
                None
            } else {
                self.fail(subject, format!("`{form}` needs a small-step semantics"))
            };
        }
        if matches!(word.as_str(), "progress" | "preservation") && self.model.typing.is_none() {
            return if self.item.is_inherited {
                None
            } else {
                self.fail(form, format!("`{form}` needs a `typing` item"))
            };
        }
        if word == "preservation" && !self.holds_whole_programs(index) {
            let message = format!(
                "`preservation` needs configurations that hold a program and at most its store, unlike those of `{subject}`; write it as a rule, with a judgment that gives their types"
            );
            return if self.item.is_inherited { None } else { self.fail(subject, message) };
        }
        let claim = match word.as_str() {
            "deterministic" => Claim::Deterministic(index),
            "confluent" => Claim::Confluent(index),
            "progress" => Claim::Progress(index, theorem.unless.iter().map(syn::LitStr::value).collect()),
            _ => Claim::Preservation(index),
        };
        Some((claim, self.model.semantics[index].parameters.clone()))
    }

    /// Whether the semantics is the one that the property was written for, and no extension has replaced it.
    fn is_unreplaced(&self, name: &Ident) -> bool {
        let is_semantics = |item: &&Item| item.name == *name && matches!(item.kind, ItemKind::Semantics(_));
        self.items.iter().find(is_semantics).is_some_and(|semantics| semantics.layer <= self.item.layer)
    }

    /// With an environment or a stack beside it, the phrase in a configuration does not have the program's type.
    fn holds_whole_programs(&self, semantics: usize) -> bool {
        let semantics = &self.model.semantics[semantics];
        let given: Vec<&Ty> = semantics.parameters.iter().map(|parameter| &parameter.ty).collect();
        let configuration = self.model.judgments[semantics.judgment].output();
        let mut shapes: Vec<Vec<&Ty>> = match &configuration {
            Ty::Tuple(parts) => vec![parts.iter().collect()],
            Ty::Sort(sort) if configuration != *given[0] => {
                let variants = self.model.sorts[*sort].variants().iter();
                variants.map(|variant| variant.fields.iter().map(|field| &field.ty).collect()).collect()
            }
            whole => vec![vec![whole]],
        };
        shapes.retain(|parts| parts.contains(&given[0]));
        let is_plain = |parts: &Vec<&Ty>| {
            parts.iter().filter(|part| **part == given[0]).count() == 1 && parts.iter().all(|part| given.contains(part))
        };
        !shapes.is_empty() && shapes.iter().all(is_plain)
    }

    fn semantics(&mut self, name: &Ident) -> Option<usize> {
        let found = self.model.semantics.iter().position(|semantics| semantics.name == *name);
        let is_faulty = self.items.iter().any(|item| item.name == *name && matches!(item.kind, ItemKind::Semantics(_)));
        if found.is_none() && !is_faulty && !self.item.is_inherited {
            self.errors.unknown("semantics", name, self.model.semantics.iter().map(|semantics| &semantics.name));
        }
        found
    }

    fn agreement(&mut self, theorem: &Theorem) -> Option<(Claim, Vec<Field>)> {
        let subjects = &theorem.subjects;
        if subjects.len() < 2 || subjects.iter().enumerate().any(|(index, name)| subjects[..index].contains(name)) {
            return self.fail(&theorem.form, "`agree` takes two or more different semantics");
        }
        let all: Vec<usize> = subjects.iter().filter_map(|name| self.semantics(name)).collect();
        all.get(1)?;
        let parameters = all.iter().rev().map(|index| &self.model.semantics[*index].parameters);
        let inputs = parameters.clone().max_by_key(|parameters| parameters.len())?.clone();
        if parameters.filter_map(|parameters| parameters.get(1)).any(|store| store.ty != inputs[1].ty) {
            return self.fail(&theorem.form, "these semantics start from stores of different types");
        }
        let on = theorem.on.as_ref().map(|pattern| self.test_of_value(pattern, &inputs[0].ty));
        Some((Claim::Agree(all, on), inputs))
    }

    /// A judgment that holds of the values that match. They have the program's sort, unless the pattern names another.
    fn test_of_value(&mut self, pattern: &Expr, program: &Ty) -> usize {
        let head = match &pattern.kind {
            ast::ExprKind::Word(name) => Some(name),
            ast::ExprKind::Apply(path, _) => Some(path.last()),
            _ => None,
        };
        let mut sorts: Vec<usize> =
            head.iter().flat_map(|name| self.model.constructors(name)).map(|found| found.0).collect();
        sorts.extend(head.and_then(|name| self.model.subset(name)).map(|subset| self.model.subsets[subset].sort));
        let other = sorts.first().filter(|_| sorts.iter().all(|sort| Ty::Sort(*sort) != *program));
        let value = Field::new(ident("__value"), other.map_or(program.clone(), |sort| Ty::Sort(*sort)));
        let matches = Premise { kind: PremiseKind::Let(pattern.clone(), Expr::word(&value.name)), message: None };
        self.judgment(&[value], vec![vec![matches]])
    }
}
