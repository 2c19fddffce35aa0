//! What generators need to know about a grammar: which constructors can be used, and how small their phrases can be.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use sos_core::description::{Constructor, Field, Form, Language, Piece, Role, Sort, Type};
use std::sync::Arc;

/// Kinds of name, one bit each.
pub(crate) type Kinds = u16;

/// A constructor that can be used.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) constructor: &'static Constructor,
    /// The size of its smallest phrase.
    pub(super) least: usize,
    pub(super) is_recursive: bool,
}

/// Sizes are kept for each set of *missing* kinds: those that must be bound and have no name in scope.
#[derive(Clone)]
pub(super) struct Grammar {
    language: &'static Language,
    excluded: Vec<&'static Constructor>,
    supplied: Vec<Type>,
    least: HashMap<Kinds, HashMap<&'static Sort, usize, FxBuildHasher>, FxBuildHasher>,
    choices: HashMap<(&'static Sort, Kinds), Arc<[Choice]>, FxBuildHasher>,
    reaches: HashMap<(Type, &'static Sort), bool, FxBuildHasher>,
}

impl Grammar {
    pub(super) fn new(language: &'static Language) -> Grammar {
        let (excluded, supplied, least, choices, reaches) = Default::default();
        Grammar { language, excluded, supplied, least, choices, reaches }
    }

    pub(super) fn exclude(&mut self, constructor: &'static Constructor) {
        self.excluded.push(constructor);
        (self.least, self.choices) = Default::default();
    }

    /// Notes that the user generates this type.
    pub(super) fn supply(&mut self, ty: Type) {
        self.supplied.push(ty);
        (self.least, self.choices) = Default::default();
    }

    pub(super) fn allows(&self, constructor: &'static Constructor) -> bool {
        occurs_in_terms(constructor) && !self.excludes(constructor)
    }

    pub(super) fn excludes(&self, constructor: &'static Constructor) -> bool {
        self.excluded.contains(&constructor)
    }

    pub(super) fn choices(&mut self, sort: &'static Sort, missing: Kinds) -> Arc<[Choice]> {
        if let Some(choices) = self.choices.get(&(sort, missing)) {
            return choices.clone();
        }
        let choice = |&constructor: &&'static Constructor| {
            let least = self.least_node(constructor, missing)?;
            let is_recursive = constructor.fields.iter().any(|field| self.reaches(field.ty, sort));
            Some(Choice { constructor, least, is_recursive })
        };
        let choices: Arc<[Choice]> = sort.constructors.iter().filter_map(choice).collect();
        self.choices.insert((sort, missing), choices.clone());
        choices
    }

    /// Whether a value of the type can hold a phrase of the sort.
    pub(super) fn reaches(&mut self, ty: Type, sort: &'static Sort) -> bool {
        *self.reaches.entry((ty, sort)).or_insert_with(|| types_within(ty).contains(&Type::Sort(sort)))
    }

    /// The size of the smallest value of the type, if it has any.
    pub(super) fn least(&mut self, ty: Type, missing: Kinds) -> Option<usize> {
        match ty {
            Type::Name(kind) => (missing & 1 << kind == 0).then_some(0),
            Type::Tuple(parts) => parts.iter().map(|part| self.least(*part, missing)).sum(),
            Type::Sort(sort) => {
                if !self.least.contains_key(&missing) {
                    self.measure_sorts(missing);
                }
                self.least[&missing].get(sort).copied().or(self.supplied.contains(&ty).then_some(1))
            }
            Type::Rust(name) => {
                (self.supplied.contains(&ty) || super::atoms::primitive(name, 0).is_some()).then_some(0)
            }
            _ => Some(0),
        }
    }

    fn measure_sorts(&mut self, missing: Kinds) {
        self.least.insert(missing, HashMap::default());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &constructor in self.language.sorts.iter().flat_map(|sort| sort.constructors) {
                let Some(size) = self.least_node(constructor, missing) else { continue };
                let known = self.least.entry(missing).or_default().entry(constructor.sort).or_insert(usize::MAX);
                has_changed |= size < *known;
                *known = size.min(*known);
            }
        }
    }

    fn least_node(&mut self, constructor: &'static Constructor, missing: Kinds) -> Option<usize> {
        self.allows(constructor).then_some(())?;
        let fields = (0..constructor.fields.len()).map(|index| self.least_field(constructor, index, missing));
        Some(1 + fields.sum::<Option<usize>>()?)
    }

    pub(super) fn least_field(&mut self, constructor: &Constructor, index: usize, missing: Kinds) -> Option<usize> {
        let field = &constructor.fields[index];
        let bound = |binder: &Field| match binder.role {
            Role::Binds(scope) if scope.contains(&index) => surely_declared(binder.ty),
            _ => 0,
        };
        let mut missing = constructor.fields.iter().fold(missing, |missing, binder| missing & !bound(binder));
        let ty = match field.ty {
            Type::List(element) | Type::Set(element) | Type::Bag(element) if needs_element(constructor, index) => {
                *element
            }
            ty => ty,
        };
        if is_declaration(field) {
            missing &= !surely_declared(ty);
        }
        self.least(ty, missing)
    }
}

pub(crate) fn occurs_in_terms(constructor: &Constructor) -> bool {
    !matches!(constructor.form, Form::Derived(_) | Form::Unknown)
}

pub(super) fn is_declaration(field: &Field) -> bool {
    matches!(field.role, Role::Binds(_) | Role::Declares)
}

fn surely_declared(ty: Type) -> Kinds {
    match ty {
        Type::Name(kind) => 1 << kind,
        Type::Tuple([first, ..]) => surely_declared(*first),
        _ => 0,
    }
}

/// Whether no notation can write the field when it is empty.
pub(super) fn needs_element(constructor: &Constructor, field: usize) -> bool {
    let insists = |piece: &Piece| matches!(piece, Piece::Field { index, repeat: Some(repeat), .. } if *index == field && !repeat.may_be_empty);
    !constructor.notations.is_empty()
        && constructor.notations.iter().all(|notation| notation.pieces.iter().any(insists))
}

/// The type, and every type that can occur inside it.
pub(crate) fn types_within(ty: Type) -> Vec<Type> {
    let (mut found, mut pending) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        if found.contains(&ty) {
            continue;
        }
        found.push(ty);
        match ty {
            Type::Sort(sort) => {
                let constructors = sort.constructors.iter().filter(|constructor| occurs_in_terms(constructor));
                pending.extend(constructors.flat_map(|constructor| constructor.fields).map(|field| field.ty));
            }
            Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part) => pending.push(*part),
            Type::Map(key, value) | Type::Total(key, value) => pending.extend([*key, *value]),
            Type::Tuple(parts) => pending.extend(parts),
            _ => {}
        }
    }
    found
}

/// The kinds of name that are declared `#[closed]`.
pub(crate) fn declared_closed(language: &Language) -> Kinds {
    language.name_kinds.iter().enumerate().map(|(kind, names)| Kinds::from(names.closed) << kind).sum()
}

/// The kinds of name that are never free in a program.
pub(crate) fn always_closed(language: &Language) -> Kinds {
    declared_closed(language) | language.definitions.as_ref().map_or(0, |definitions| 1 << definitions.kind)
}

/// The kinds of name that are not free in a closed program: also those that some binder binds.
pub(crate) fn closed_on_request(language: &Language) -> Kinds {
    language.sorts.iter().fold(always_closed(language), |kinds, sort| kinds | sort.bound_kinds)
}
