//! Constructors, and what follows from how sorts contain each other.

use super::{notation, resolve};
use crate::ast::{self, Call, Expr, Item, ItemKind, Rule, ident};
use crate::errors::Errors;
use crate::model::{Constructor, Duty, Field, Form, Grouping, Model, Role, Sort};
use crate::typed::{Origin, Ty};
use proc_macro2::Ident;
use std::collections::BTreeSet;
use syn::LitInt;

const GROUPINGS: [(&str, Grouping); 4] = [
    ("left", Grouping::Left),
    ("right", Grouping::Right),
    ("prefix", Grouping::Right),
    ("nonassoc", Grouping::Neither),
];

const MOST_CONSTRUCTORS: usize = 500;

pub fn constructors(model: &mut Model, items: &[Item], errors: &mut Errors) {
    for item in items {
        let (ItemKind::Sort(written), Some(sort)) = (&item.kind, model.sort(&item.name)) else { continue };
        if !model.budget.allows(written.len(), MOST_CONSTRUCTORS, "constructors in a sort", item.name.span()) {
            continue;
        }
        let mut all: Vec<Constructor> =
            written.iter().map(|written| constructor(model, sort, written, errors)).collect();
        if model.sorts[sort].has_unknowns {
            if let Some(taken) = written.iter().find(|constructor| constructor.name == "Unknown") {
                errors.at(taken.name.span(), "`#[unknowns]` adds the constructor `Unknown` itself");
            }
            let number = Field::new(ident("number"), Ty::Rust(model.keep(quote::quote!(u32))));
            let unknown = Constructor::new(ident("Unknown"), Form::Unknown, vec![number]);
            all.push(Constructor { doc: "An unknown that unification has not solved.".into(), ..unknown });
        }
        all.sort_by_key(|constructor| matches!(constructor.form, Form::Derived(..)));
        infer_variables(&mut all);
        check_labels(&all, errors);
        notation::check_clashes(&all, written, errors);
        model.sorts[sort].constructors = all;
    }
    declare_in_nested_patterns(model);
}

/// A goal is offered one value, and a transition makes one name.
fn check_labels(constructors: &[Constructor], errors: &mut Errors) {
    let fields = || constructors.iter().flat_map(|constructor| &constructor.fields).filter(|it| it.ty != Ty::Error);
    let mut inputs = fields().filter(|field| field.role == Role::Input);
    if let Some(other) = inputs.next().and_then(|first| inputs.find(|other| other.ty != first.ty)) {
        errors.at(other.name.span(), "the `#[input]` fields of a sort all have one type");
    }
    let mut names = fields().filter(|it| matches!((&it.role, &it.ty), (Role::Input | Role::Bound, Ty::Name(_))));
    if let Some(other) = names.next().and_then(|first| names.find(|other| other.ty != first.ty)) {
        errors.at(other.name.span(), "the names that the labels of a sort take in or bind are all of one kind");
    }
    for constructor in constructors {
        let mut new = constructor.fields.iter().filter(|field| matches!(field.role, Role::Input | Role::Bound));
        if let Some(second) = new.nth(1).filter(|_| constructor.fields.iter().any(|it| it.role == Role::Bound)) {
            errors.at(second.name.span(), "a label with a `#[bound]` field has no second one, and no `#[input]`");
        }
    }
}

/// In a sort of patterns, a field that is itself a pattern declares its names too.
fn declare_in_nested_patterns(model: &mut Model) {
    let declares = |sort: &Sort| {
        sort.variants().iter().flat_map(|variant| &variant.fields).any(|field| field.role == Role::Declares)
    };
    let is_pattern: Vec<bool> = model.sorts.iter().map(declares).collect();
    let patterns = model.sorts.iter_mut().zip(&is_pattern).filter(|(_, is_pattern)| **is_pattern);
    for field in patterns.flat_map(|(sort, _)| &mut sort.constructors).flat_map(|constructor| &mut constructor.fields) {
        let mut inner = &field.ty;
        while let Ty::List(element) | Ty::Option(element) = inner {
            inner = element;
        }
        if field.role == Role::Plain && matches!(inner, Ty::Sort(sort) if is_pattern[*sort]) {
            field.role = Role::Declares;
        }
    }
}

fn constructor(model: &mut Model, sort: usize, written: &ast::Constructor, errors: &mut Errors) -> Constructor {
    let attributes = &written.attributes;
    attributes.allow_only(&["left", "right", "prefix", "nonassoc", "variable", "default", "silent"], errors);
    let fields = fields(model, &written.fields, errors);
    let form = match &written.meaning {
        Some(meaning) => {
            let (index, name) = model.generate_function(&written.name, Origin::Entry, fields.clone(), Ty::Sort(sort));
            let inputs = fields.iter().map(|field| Expr::word(&field.name)).collect();
            model.judgments[index]
                .rules
                .push(Rule::generated(Vec::new(), Call::new(&name, inputs, Some(meaning.clone()))));
            model.judgments[index].duty = Duty::Expansion;
            Form::Derived(meaning.clone(), index)
        }
        None if attributes.has("variable") => Form::Variable,
        None if attributes.has("silent") => Form::Silent,
        None => Form::Plain,
    };
    if attributes.has("default") && fields.iter().any(|field| matches!(field.ty, Ty::Name(_))) {
        errors.at(written.name.span(), "a `#[default]` constructor cannot have a name, for which there is no default");
    }
    match form {
        Form::Variable if name_kind(&fields).is_none() => {
            errors.at(written.name.span(), "a variable has one field, a name")
        }
        Form::Silent if !fields.is_empty() => errors.at(written.name.span(), "the silent label has no fields"),
        _ => {}
    }
    Constructor {
        doc: attributes.doc.clone(),
        notations: notation::of_constructor(&written.name, &fields, &written.notations, errors),
        precedence: precedence(attributes, errors),
        is_default: attributes.has("default"),
        layer: written.layer,
        ..Constructor::new(written.name.clone(), form, fields)
    }
}

fn precedence(attributes: &ast::Attributes, errors: &mut Errors) -> Option<(u8, Grouping)> {
    let mut precedence = None;
    for (attribute, grouping) in GROUPINGS {
        for (name, levels) in attributes.arguments::<LitInt>(attribute, errors) {
            match levels.first().and_then(|level| level.base10_parse().ok()) {
                _ if precedence.is_some() => errors.at(name.span(), "a constructor has one precedence"),
                Some(level @ 1..=99) if levels.len() == 1 => precedence = Some((level, grouping)),
                _ => errors.at(name.span(), format!("expected a level from 1 to 99, as in `#[{name}(6)]`")),
            }
        }
    }
    precedence
}

pub fn fields(model: &Model, written: &[ast::Parameter], errors: &mut Errors) -> Vec<Field> {
    let field = |(index, parameter): (usize, &ast::Parameter)| {
        let (name, ty) = (&parameter.name, resolve(model, &parameter.ty, errors));
        if written[..index].iter().any(|earlier| earlier.name == *name) {
            errors.at(name.span(), format!("the name `{name}` is used twice"));
        }
        Field {
            name: name.clone(),
            role: role(parameter, &ty, written, errors),
            ty,
            refers: parameter.attributes.has("refers"),
            is_text: is_text(parameter, errors),
        }
    };
    written.iter().enumerate().map(field).collect()
}

/// `#[input(text)]` or `#[output(text)]`.
fn is_text(field: &ast::Parameter, errors: &mut Errors) -> bool {
    let words = ["input", "output"].map(|role| field.attributes.arguments::<Ident>(role, errors));
    words.iter().flatten().flat_map(|(_, words)| words).any(|word| word == "text")
}

fn role(field: &ast::Parameter, ty: &Ty, all: &[ast::Parameter], errors: &mut Errors) -> Role {
    let attributes = &field.attributes;
    attributes.allow_only(&["binds", "declares", "input", "output", "bound", "implicit", "threaded", "refers"], errors);
    if let Some((attribute, names)) = attributes.arguments::<Ident>("binds", errors).pop() {
        let is_set_of_names = matches!(ty, Ty::Set(element) if matches!(**element, Ty::Name(_)));
        let is_unordered = ty.any(&|part| matches!(part, Ty::Set(_) | Ty::Bag(_) | Ty::Map(..) | Ty::Total(..)));
        if !ty.any(&|part| matches!(part, Ty::Name(_) | Ty::Sort(_) | Ty::Error)) || is_unordered && !is_set_of_names {
            errors.at(
                attribute.span(),
                "a binder is a name, a set of names, or a list, option, tuple or phrase that declares names",
            );
        }
        if is_set_of_names && all.iter().filter(|other| other.attributes.has("binds")).count() > 1 {
            errors.at(attribute.span(), "a set of names must be the only binder of its constructor");
        }
        let index = |name: &Ident| {
            let index = all.iter().position(|other| other.name == *name);
            index.or_else(|| {
                errors.unknown("field", name, all.iter().map(|other| &other.name));
                None
            })
        };
        return Role::Binds(names.iter().filter_map(index).collect());
    }
    if attributes.has("input") && !matches!(ty, Ty::Int | Ty::Name(_) | Ty::Error) {
        errors.at(field.name.span(), "an `#[input]` field is an `Int` or a name");
    }
    if attributes.has("bound") && !matches!(ty, Ty::Name(_) | Ty::Error) {
        errors.at(field.name.span(), "a `#[bound]` field is a name");
    }
    let roles = [
        ("declares", Role::Declares),
        ("input", Role::Input),
        ("output", Role::Output),
        ("bound", Role::Bound),
        ("implicit", Role::Implicit),
        ("threaded", Role::Threaded),
    ];
    roles.into_iter().find(|(attribute, _)| attributes.has(attribute)).map_or(Role::Plain, |(_, role)| role)
}

fn name_kind(fields: &[Field]) -> Option<u8> {
    if let [Field { ty: Ty::Name(kind), role: Role::Plain, .. }] = fields { Some(*kind) } else { None }
}

fn infer_variables(constructors: &mut [Constructor]) {
    let kind = |constructor: &Constructor| {
        name_kind(&constructor.fields).filter(|_| !matches!(constructor.form, Form::Derived(..)))
    };
    let kinds: Vec<Option<u8>> = constructors.iter().map(kind).collect();
    for (constructor, kind) in constructors.iter_mut().zip(&kinds) {
        if kind.is_some() && kinds.iter().filter(|other| *other == kind).count() == 1 {
            constructor.form = Form::Variable;
        }
    }
}

/// The sorts that a phrase of each sort can contain, at any depth below it.
fn containment(model: &Model) -> Vec<BTreeSet<usize>> {
    fn add_sorts(ty: &Ty, sorts: &mut Vec<usize>) {
        sorts.extend(if let Ty::Sort(sort) = ty { Some(*sort) } else { None });
        ty.parts().into_iter().for_each(|part| add_sorts(part, sorts));
    }
    let below = |sort: usize| {
        let mut sorts = Vec::new();
        field_types(model, sort).for_each(|ty| add_sorts(ty, &mut sorts));
        sorts
    };
    let reach = |sort| {
        let (mut found, mut pending) = (BTreeSet::new(), below(sort));
        while let Some(next) = pending.pop() {
            pending.extend(found.insert(next).then(|| below(next)).into_iter().flatten());
        }
        found
    };
    (0..model.sorts.len()).map(reach).collect()
}

fn field_types(model: &Model, sort: usize) -> impl Iterator<Item = &Ty> {
    model.sorts[sort].variants().iter().flat_map(|constructor| &constructor.fields).map(|field| &field.ty)
}

/// The kinds of the names that a binder of this type declares.
fn declared_kinds(model: &Model, ty: &Ty, visited: &mut BTreeSet<usize>) -> u16 {
    match ty {
        Ty::Name(kind) => 1 << kind,
        Ty::Sort(sort) if visited.insert(*sort) => {
            let fields = model.sorts[*sort].variants().iter().flat_map(|constructor| &constructor.fields);
            fields
                .filter(|field| field.role == Role::Declares)
                .fold(0, |kinds, field| kinds | declared_kinds(model, &field.ty, visited))
        }
        _ => ty.parts().first().map_or(0, |first| declared_kinds(model, first, visited)),
    }
}

pub fn analyse(model: &mut Model, errors: &mut Errors) {
    let contains = containment(model);
    let with_self = |sort: usize| contains[sort].iter().copied().chain([sort]);
    let (mut bound_kinds, mut scoped) = (0, BTreeSet::new());
    for (index, sort) in model.sorts.iter().enumerate() {
        for field in sort
            .variants()
            .iter()
            .flat_map(|constructor| &constructor.fields)
            .filter(|field| matches!(field.role, Role::Binds(_)))
        {
            let kinds = declared_kinds(model, &field.ty, &mut BTreeSet::new());
            if kinds == 0 && field.ty.any(&|part| matches!(part, Ty::Sort(_))) {
                errors.at(
                    field.name.span(),
                    format!("`{}` declares no name; mark a field of its sort `#[declares]`", field.name),
                );
            }
            bound_kinds |= kinds;
            scoped.extend(with_self(index));
        }
    }
    for (sort, below) in contains.iter().enumerate() {
        let is_bound = |part: &Ty| matches!(part, Ty::Name(kind) if bound_kinds >> kind & 1 == 1);
        let has_bound_names = with_self(sort).any(|inner| field_types(model, inner).any(|ty| ty.any(&is_bound)));
        model.sorts[sort].holds_unknowns = with_self(sort).any(|inner| model.sorts[inner].has_unknowns);
        model.sorts[sort].is_recursive = below.contains(&sort);
        model.sorts[sort].bound_kinds = if scoped.contains(&sort) && has_bound_names { bound_kinds } else { 0 };
    }
    check_inhabited(model, errors);
}

fn check_inhabited(model: &Model, errors: &mut Errors) {
    fn has_value(ty: &Ty, inhabited: &[bool]) -> bool {
        match ty {
            Ty::Sort(sort) => inhabited[*sort],
            Ty::Tuple(parts) => parts.iter().all(|part| has_value(part, inhabited)),
            _ => true,
        }
    }
    let mut inhabited = vec![false; model.sorts.len()];
    let can_build = |sort: usize, inhabited: &[bool]| {
        model.sorts[sort]
            .variants()
            .iter()
            .any(|constructor| constructor.fields.iter().all(|field| has_value(&field.ty, inhabited)))
    };
    while let Some(sort) = (0..inhabited.len()).find(|&sort| !inhabited[sort] && can_build(sort, &inhabited)) {
        inhabited[sort] = true;
    }
    for (sort, _) in model.sorts.iter().zip(inhabited).filter(|(_, inhabited)| !inhabited) {
        let why = if sort.variants().is_empty() {
            "it has no constructor"
        } else {
            "each constructor needs a phrase that cannot be built first"
        };
        errors.at(sort.name.span(), format!("the sort `{}` has no phrase: {why}", sort.name));
    }
}
