//! A definition with its names resolved. Everything that runs is a [`Judgment`], whether the user wrote it or not.

mod grammar;
mod items;
mod judgments;

pub use grammar::*;
pub use items::*;
pub use judgments::*;

use crate::budget::Budget;
use crate::typed::{Origin, RustCode, Ty};
use proc_macro2::{Ident, TokenStream};
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

/// What will run a definition.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Target {
    /// Generated code, which rustc goes on to check. The rules may hold Rust.
    #[default]
    Rust,
    /// The interpreter. The rules hold no Rust, and the definition may come from anyone, so its size is bounded.
    Interpreter,
}

#[derive(Default)]
pub struct Model {
    pub target: Target,
    pub(crate) budget: Budget,
    /// The tokens of each [`RustCode`].
    pub(crate) code: RefCell<Vec<TokenStream>>,
    pub sorts: Vec<Sort>,
    pub name_kinds: Vec<NameKind>,
    pub aliases: Vec<Alias>,
    pub subsets: Vec<Subset>,
    pub judgments: Vec<Judgment>,
    pub semantics: Vec<Semantics>,
    pub properties: Vec<Property>,
    pub examples: Vec<Example>,
    pub typing: Option<usize>,
    /// The functions marked `#[reading]`.
    pub readings: Vec<usize>,
    pub program: Option<Ty>,
    pub definitions: Option<Definitions>,
    pub laws: Option<Laws>,
    pub lexicon: Lexicon,
    pub dialects: Vec<Dialect>,
    pub rust: Vec<TokenStream>,
    /// Whether items did not parse, so that what looks like a Rust type may be a lost sort.
    pub lacks_items: bool,
    /// Whether the language asks for `#[variable_convention]`.
    pub renames_binders: bool,
    /// Generated judgments that are made once and then reused.
    pub reused: HashMap<Purpose, usize>,
    /// For a step relation with contexts, the same relation with congruence rules.
    pub without_contexts: HashMap<usize, usize>,
    /// Those relations and the ones that they step subterms by. Only shortcuts are made of them.
    pub congruence_forms: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// Splits into this context, for the rules of this judgment.
    Split { owner: usize, context: usize },
    /// This judgment, with these positions going in.
    Direction(usize, Vec<bool>),
}

impl Model {
    /// The types and signatures alone.
    pub fn into_stub(mut self, is_whole: bool) -> Model {
        self.judgments.iter_mut().for_each(|judgment| judgment.rules.clear());
        let stub = Model { properties: Vec::new(), laws: None, ..self };
        if is_whole { stub } else { Model { lacks_items: true, rust: Vec::new(), ..stub } }
    }

    pub fn sort(&self, name: &Ident) -> Option<usize> {
        self.sorts.iter().position(|sort| sort.name == *name)
    }

    pub fn subset(&self, name: &Ident) -> Option<usize> {
        self.subsets.iter().position(|subset| subset.name == *name)
    }

    pub fn judgment(&self, name: &Ident) -> Option<usize> {
        self.judgments.iter().position(|judgment| judgment.name == *name)
    }

    pub fn declared(&self) -> impl Iterator<Item = (usize, &Judgment)> {
        self.judgments.iter().enumerate().filter(|(_, judgment)| judgment.origin == Origin::Declared)
    }

    /// The sorts that have a constructor of this name, each with its index.
    pub fn constructors(&self, name: &Ident) -> Vec<(usize, usize)> {
        self.sorts.iter().enumerate().filter_map(|(sort, found)| Some((sort, found.find(name)?))).collect()
    }

    /// Adds a judgment without rules, under a name of its own. `owner` is what the user knows it as part of.
    pub fn generate(&mut self, owner: &Ident, origin: Origin, inputs: Vec<Field>, outputs: Vec<Ty>) -> (usize, Ident) {
        let index = self.judgments.len();
        let name = Ident::new(&format!("__generated{index}"), owner.span());
        self.judgments.push(Judgment {
            name: name.clone(),
            doc: String::new(),
            origin,
            is_function: false,
            is_unrecorded: false,
            is_tabled: false,
            duty: Duty::Plain,
            inputs,
            label: None,
            outputs,
            notation: Notation::default(),
            rules: Vec::new(),
            direction_of: None,
            owner: owner.clone(),
            layer: 0,
        });
        (index, name)
    }

    pub(crate) fn declare_each_rule(&mut self) {
        let relations: Vec<Judgment> = self.declared().map(|it| it.1.clone()).filter(|it| !it.is_function).collect();
        for mut relation in relations {
            for mut rule in std::mem::take(&mut relation.rules) {
                let (index, name) = self.generate(&relation.owner, Origin::Declared, Vec::new(), Vec::new());
                rule.conclusion.name = name.clone();
                self.judgments[index] = Judgment { name, rules: vec![rule], is_tabled: false, ..relation.clone() };
            }
        }
    }

    pub fn generate_function(
        &mut self,
        owner: &Ident,
        origin: Origin,
        inputs: Vec<Field>,
        output: Ty,
    ) -> (usize, Ident) {
        let (index, name) = self.generate(owner, origin, inputs, vec![output]);
        (self.judgments[index].is_function, self.judgments[index].is_unrecorded) = (true, true);
        (index, name)
    }

    pub fn holds_unknowns(&self, ty: &Ty) -> bool {
        ty.any(&|part| matches!(part, Ty::Sort(sort) if self.sorts[*sort].holds_unknowns))
    }

    /// Whether a value of this type can have a map anywhere inside.
    pub fn holds_maps(&self, ty: &Ty) -> bool {
        self.holds(ty, |part| matches!(part, Ty::Map(..) | Ty::Total(..)))
    }

    pub fn holds_names(&self, ty: &Ty) -> bool {
        self.holds(ty, |part| matches!(part, Ty::Name(_)))
    }

    fn holds(&self, ty: &Ty, is_wanted: impl Fn(&Ty) -> bool) -> bool {
        let (mut pending, mut visited) = (vec![ty], BTreeSet::new());
        while let Some(ty) = pending.pop() {
            match ty {
                _ if is_wanted(ty) => return true,
                Ty::Erased | Ty::Opaque => return true,
                Ty::Sort(sort) if visited.insert(*sort) => {
                    let fields = self.sorts[*sort].variants().iter().flat_map(|variant| &variant.fields);
                    pending.extend(fields.map(|field| &field.ty));
                }
                _ => pending.extend(ty.parts()),
            }
        }
        false
    }

    /// Whether the judgment takes the solved unknowns as a last input, and gives them back as a last output.
    pub fn unifies(&self, judgment: &Judgment) -> bool {
        !judgment.is_function && judgment.positions().any(|ty| self.holds_unknowns(ty))
    }

    /// The fields of the judgment's labels that have this role.
    pub fn label_fields(&self, judgment: &Judgment, role: Role) -> impl Iterator<Item = &Field> {
        let constructors =
            if let Some(Ty::Sort(label)) = judgment.label { &self.sorts[label].constructors[..] } else { &[] };
        constructors.iter().flat_map(|constructor| &constructor.fields).filter(move |field| field.role == role)
    }

    /// The variants of a label that read or write.
    pub fn heard_labels(&self, label: &Ty) -> BTreeSet<usize> {
        let variants = if let Ty::Sort(sort) = label { self.sorts[*sort].variants() } else { &[] };
        let is_heard = |field: &Field| matches!(field.role, Role::Input | Role::Output);
        (0..variants.len()).filter(|variant| variants[*variant].fields.iter().any(is_heard)).collect()
    }

    /// The type of the value that the judgment's caller offers for `any`, after the inputs.
    pub fn offered(&self, judgment: &Judgment) -> Option<Ty> {
        self.label_fields(judgment, Role::Input).next().map(|field| field.ty.clone())
    }

    pub fn takes_offer(&self, judgment: &Judgment) -> bool {
        self.offered(judgment).is_some()
    }

    /// What the judgment's Rust function takes.
    pub fn parameters(&self, judgment: &Judgment) -> Vec<Ty> {
        let offer = self.offered(judgment).map(Ty::option);
        let bindings = self.unifies(judgment).then_some(Ty::Bindings);
        judgment.inputs.iter().map(|input| input.ty.clone()).chain(offer).chain(bindings).collect()
    }

    /// The parts of what the judgment's Rust function gives.
    pub fn results(&self, judgment: &Judgment) -> Vec<Ty> {
        let bindings = self.unifies(judgment).then_some(Ty::Bindings);
        judgment.label.iter().chain(&judgment.outputs).cloned().chain(bindings).collect()
    }

    pub fn variant_count(&self, ty: &Ty) -> usize {
        match ty {
            Ty::Sort(sort) => self.sorts[*sort].variants().len(),
            Ty::Bool | Ty::Option(_) | Ty::List(_) => 2,
            _ => 1,
        }
    }

    pub fn field_types(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        match (ty, variant) {
            (Ty::Sort(sort), _) => {
                self.sorts[*sort].constructors[variant].fields.iter().map(|field| field.ty.clone()).collect()
            }
            (Ty::Tuple(parts), _) => parts.clone(),
            (Ty::Option(element), 1) => vec![(**element).clone()],
            (Ty::List(element), 1) => vec![(**element).clone(), ty.clone()],
            _ => Vec::new(),
        }
    }

    /// Whether the fields of such a value stand behind a counted pointer, so that they cannot be moved out.
    pub fn is_shared(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::List(_)) || matches!(ty, Ty::Sort(sort) if self.sorts[*sort].is_recursive)
    }

    pub fn variant_name(&self, ty: &Ty, variant: usize) -> String {
        match ty {
            Ty::Sort(sort) => self.sorts[*sort].constructors[variant].name.to_string(),
            Ty::Bool => (variant == 1).to_string(),
            Ty::Option(_) => ["None", "Some"][variant].into(),
            Ty::List(_) => ["[]", "[_, ..]"][variant].into(),
            _ => "(..)".into(),
        }
    }

    pub(crate) fn keep(&self, tokens: TokenStream) -> RustCode {
        let (mut code, text) = (self.code.borrow_mut(), tokens.to_string());
        code.push(tokens);
        RustCode { text, index: code.len() - 1 }
    }

    pub fn change_rust_code(&self, change: impl Fn(TokenStream) -> TokenStream) {
        self.code.borrow_mut().iter_mut().for_each(|code| *code = change(std::mem::take(code)));
    }

    pub fn tokens(&self, code: &RustCode) -> TokenStream {
        self.code.borrow()[code.index].clone()
    }

    /// Whether the type has a value for the unset keys of a `Total`. Only rustc knows that of a Rust type.
    pub fn has_default(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Name(_) => false,
            Ty::Sort(sort) => self.sorts[*sort].has_default,
            Ty::Tuple(parts) => parts.iter().all(|part| self.has_default(part)),
            _ => true,
        }
    }

    /// A type in the user's words.
    pub fn show(&self, ty: &Ty) -> String {
        let parts = ty.parts().into_iter().map(|part| self.show(part)).collect::<Vec<_>>().join(", ");
        match ty {
            Ty::Int => "Int".into(),
            Ty::Bool => "bool".into(),
            Ty::Text => "String".into(),
            Ty::Name(kind) => self.name_kinds[usize::from(*kind)].name.to_string(),
            Ty::Sort(sort) => self.sorts[*sort].name.to_string(),
            Ty::List(_) => format!("List<{parts}>"),
            Ty::Set(_) => format!("Set<{parts}>"),
            Ty::Bag(_) => format!("Bag<{parts}>"),
            Ty::Option(_) => format!("Option<{parts}>"),
            Ty::Map(..) => format!("Map<{parts}>"),
            Ty::Total(..) => format!("Total<{parts}>"),
            Ty::Tuple(_) => format!("({parts})"),
            Ty::Rust(_) | Ty::Erased | Ty::Bindings | Ty::Opaque | Ty::Error => ty.rust_name(),
        }
    }
}
