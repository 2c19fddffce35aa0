//! The typed form of any language, compiled or loaded, joined to its description.

use crate::types::described_type;
use crate::{front_thread, leak};
use sos_core::description::{Constructor, Judgment, Laws, Observation, Rule, Type};
use sos_core::{Language, Semantics};
use sos_front::Target;
use sos_front::ast::Layer;
use sos_front::source::{Source, Sources};
use sos_front::typed::steps::Place;
use sos_front::typed::{Ty, TypedForm};
use std::collections::{BTreeMap, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The typed form of a language. It knows things by their indices, and this gives their descriptions.
pub struct Linked {
    /// The description.
    pub language: &'static Language,
    /// The typed form.
    pub form: TypedForm,
    /// For each judgment, the type of each place.
    place_types: Vec<Vec<Type>>,
    /// For each law, the type of each variable.
    variable_types: Vec<Vec<Type>>,
    /// For each semantics, no laws and what is observed by default.
    default_laws: Vec<Laws>,
}

/// By the address of the language.
type Known = BTreeMap<usize, Option<&'static Linked>>;

fn known() -> MutexGuard<'static, Known> {
    static KNOWN: Mutex<Known> = Mutex::new(BTreeMap::new());
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn address(language: &'static Language) -> usize {
    std::ptr::from_ref(language).addr()
}

impl Linked {
    /// A compiled language gets its typed form from its own text, on first use. `None` if that gives another language,
    /// which only tokens that no text can spell could cause.
    pub fn of(language: &'static Language) -> Option<&'static Linked> {
        *known()
            .entry(address(language))
            .or_insert_with(|| Some(leak(Linked::new(language, form_from_text(language)?))))
    }

    pub(crate) fn register(language: &'static Language, form: TypedForm) -> &'static Linked {
        let linked = leak(Linked::new(language, form));
        known().insert(address(language), Some(linked));
        linked
    }

    fn new(language: &'static Language, form: TypedForm) -> Linked {
        let mut described: HashMap<&Ty, Type> = HashMap::new();
        let mut describe = |ty| *described.entry(ty).or_insert_with(|| described_type(ty, language.sorts));
        let places = form.judgments.iter().map(|judgment| &judgment.places);
        let place_types =
            places.map(|places| places.iter().map(|place| describe(places.ty(place))).collect()).collect();
        let variables = form.equations.iter().map(|equation| equation.iter().flat_map(|equation| &equation.variables));
        let variable_types =
            variables.map(|variables| variables.map(|variable| describe(&variable.ty)).collect()).collect();
        Linked {
            language,
            form,
            place_types,
            variable_types,
            default_laws: language.semantics.iter().copied().map(default_laws).collect(),
        }
    }

    /// The language's `laws`, or else none that observe its first semantics. `None` if it has no semantics.
    pub fn laws(&'static self) -> Option<&'static Laws> {
        self.language.laws.or(self.default_laws.first())
    }

    /// No laws, about this semantics of the language.
    pub fn observing(&'static self, semantics: &Semantics) -> Option<&'static Laws> {
        self.default_laws.iter().find(|laws| std::ptr::eq(laws.semantics, semantics))
    }

    /// The type of a place of a judgment.
    pub fn type_of(&self, judgment: usize, place: Place) -> Type {
        self.place_types[judgment][place]
    }

    /// The types of the variables of a law.
    pub fn variable_types(&self, law: usize) -> &[Type] {
        &self.variable_types[law]
    }

    /// The constructor with this index in this sort.
    pub fn constructor(&self, sort: usize, variant: usize) -> &'static Constructor {
        self.language.sorts[sort].constructors[variant]
    }

    /// The description of a judgment.
    pub fn judgment(&self, index: usize) -> &'static Judgment {
        self.language.all_judgments[index]
    }

    /// The index of a judgment, if it is one of this language.
    pub fn index_of(&self, judgment: &Judgment) -> Option<usize> {
        self.language.all_judgments.iter().position(|known| *known == judgment)
    }

    /// The description of a rule. The rules of some generated judgments have none.
    pub fn rule(&self, judgment: usize, number: usize) -> Option<&'static Rule> {
        self.judgment(self.form.judgments[judgment].original).rules.get(number).copied()
    }
}

fn default_laws(semantics: &'static Semantics) -> Laws {
    let observation = if semantics.label().is_some() { Observation::Bisimilarity } else { Observation::Results };
    Laws { semantics, observation, hidden: &[], exceptions: &[], equations: &[], players: &[] }
}

pub(crate) fn layers_of(language: &Language, sources: &mut Sources) -> syn::Result<Vec<Layer>> {
    let source = |text: &&str| Source { path: format!("<{}>", language.name).into(), text: (*text).to_owned() };
    language.source.iter().map(|text| sources.layer(source(text))).collect()
}

fn form_from_text(language: &'static Language) -> Option<TypedForm> {
    let work = move || {
        let layers = layers_of(language, &mut Sources::default()).ok()?;
        let compiled = sos_front::compile(&layers, Target::Rust);
        let counts = (compiled.form.judgments.len(), compiled.model.sorts.len());
        let is_same = compiled.mistakes.is_empty() && counts == (language.all_judgments.len(), language.sorts.len());
        is_same.then_some(compiled.form)
    };
    // rustc has compiled this text, so it needs no bound.
    front_thread::run(Duration::MAX, work).ok()?
}
