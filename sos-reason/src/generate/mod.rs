//! Phrases, programs and stores of any language: at random, from a judgment, or all the small ones; and shrinking.

mod atoms;
mod backwards;
mod definitions;
mod enumerate;
mod fill;
mod grammar;
mod inspect;
mod random;
mod shrink;
mod sketch;
#[cfg(feature = "proptest")]
mod strategy;

pub use enumerate::enumerate;
pub use inspect::size;
pub(crate) use inspect::{is_instance, names_in, parts_within};
#[cfg(feature = "equiv")]
pub(crate) use inspect::{is_writable, unbound};
pub use shrink::shrink;
pub(crate) use shrink::shrink_while;
#[cfg(feature = "equiv")]
pub(crate) use {
    grammar::{declared_closed, occurs_in_terms},
    shrink::parts_of,
};

pub(crate) use grammar::types_within;
use grammar::{Grammar, Kinds};
use random::Random;
pub(crate) use random::seed_for;
use sketch::Sketch;
use sos_core::description::{Constructor, Expr, Judgment, Rule, Type};
use sos_core::{AnyName, Data, Int, Language, Limits, Program, Sorted, Term, Value, View};
use sos_load::__private::Linked;
use std::fmt;
use std::sync::Arc;

/// How often a sample is begun again before the generator gives up.
const ATTEMPTS: usize = 30;
/// The fuel for confirming that a judgment holds, for each unit of size.
const CONFIRMATION_FUEL: u64 = 1000;

/// How much a wanted constructor is liked, where others are liked by 1 to 16.
const WANTED: usize = 64;

/// The size of what a store holds.
const STORE_SIZE: usize = 3;

type Replacement = Arc<dyn Fn(&mut Generator, usize) -> Option<Value> + Send + Sync>;

/// Random values of a language. The same seed and the same calls give the same values.
///
/// A `size` is roughly the number of constructors wanted. A method gives `None` if it finds no value: the type has
/// no closed phrase, say, or needs a Rust type for which no generator was [given](Self::replace_type).
#[derive(Clone)]
pub struct Generator {
    language: &'static Language,
    linked: Option<&'static Linked>,
    grammar: Grammar,
    random: Random,
    pools: Arc<[Vec<AnyName>]>,
    /// The names that the definition itself mentions.
    mentioned: Arc<[AnyName]>,
    idioms: Arc<[&'static Expr]>,
    replacements: Vec<(Type, Replacement)>,
    /// The kinds of name that must not be free.
    closed: Kinds,
    /// The names that are defined, then those bound around the phrase being made.
    scope: Vec<AnyName>,
    /// The definitions of the present sample.
    definitions: Option<Value>,
    tables: definitions::Tables,
    style: Style,
    wanted: Wish,
    is_sampling: bool,
}

/// What the present sample should have, and has not yet.
#[derive(Clone, Default)]
pub(crate) struct Wish {
    pub(crate) constructors: Vec<&'static Constructor>,
    /// A rule to whose conclusion the phrase of a judgment is fitted, before that judgment is run backwards.
    pub(crate) rule: Option<&'static Rule>,
}

/// The bias of one sample. Samples that each lean their own way reach more cases than samples that are all alike.
#[derive(Clone, Copy)]
struct Style {
    names: usize,
    length: usize,
    idiom_rarity: usize,
    has_large_integers: bool,
    /// Of four goals, how many are first tried by using a variable.
    use_of_scope: usize,
    /// Decides which constructors and rules are favoured.
    taste: Option<u64>,
}

impl Style {
    fn new(random: &mut Random) -> Style {
        Style {
            names: [1, 2, 2, 2, 3, 3, atoms::NAMES_PER_KIND][random.below(7)],
            length: [0, 1, 1, 2, 2, 2, 3][random.below(7)],
            idiom_rarity: [2, 4, 8, 64][random.below(4)],
            has_large_integers: random.one_in(4),
            use_of_scope: [0, 1, 3, 4][random.below(4)],
            taste: (!random.one_in(3)).then(|| random.bits()),
        }
    }

    fn liking(&self, name: &str) -> usize {
        self.taste.map_or(4, |taste| [1, 1, 8, 16][(seed_for(taste, name) % 4) as usize])
    }
}

impl Generator {
    /// The generator that the language's grammar and rules give, with the [seed](Self::seed) 0.
    pub fn new(language: &'static Language) -> Generator {
        let mut random = Random::new(0);
        Generator {
            language,
            linked: Linked::of(language),
            mentioned: atoms::mentioned_names(language).into(),
            grammar: Grammar::new(language),
            style: Style::new(&mut random),
            random,
            pools: atoms::name_pools(language).into(),
            idioms: sketch::idioms(language).into(),
            replacements: Vec::new(),
            closed: grammar::always_closed(language),
            scope: atoms::predefined_names(language).collect(),
            definitions: None,
            tables: definitions::Tables::default(),
            wanted: Wish::default(),
            is_sampling: false,
        }
    }

    /// This generator, starting again from another seed.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.random = Random::new(seed);
        self.style = Style::new(&mut self.random);
        self
    }

    /// Leaves no name free that some binder of the language could bind.
    #[must_use]
    pub fn closed(mut self) -> Self {
        self.closed = grammar::closed_on_request(self.language);
        self
    }

    /// Never uses this constructor.
    #[must_use]
    pub fn without(mut self, constructor: &'static Constructor) -> Self {
        self.grammar.exclude(constructor);
        self
    }

    /// Makes every phrase of the sort `S`, at any depth, with your function of the size.
    #[must_use]
    pub fn replace<S: Sorted, P: Into<Term<S>>>(
        self,
        generate: impl Fn(&mut Generator, usize) -> Option<P> + Send + Sync + 'static,
    ) -> Self {
        let untyped =
            move |generator: &mut Generator, size| generate(generator, size).map(|phrase| Value::new(phrase.into()));
        self.replace_type(Type::Sort(S::description()), untyped)
    }

    /// Makes every value of a type with your function of the size: `Type::Int`, say, or `Type::Rust("Colour")`.
    #[must_use]
    pub fn replace_type(
        mut self,
        ty: Type,
        generate: impl Fn(&mut Generator, usize) -> Option<Value> + Send + Sync + 'static,
    ) -> Self {
        self.grammar.supply(ty);
        self.replacements.push((ty, Arc::new(generate)));
        self
    }

    pub(crate) fn language(&self) -> &'static Language {
        self.language
    }

    /// A number below `bound`, or 0 if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound)
    }

    /// An integer near 0, or now and then near a power of two at which machine integers overflow.
    pub fn integer(&mut self) -> Int {
        let is_large = if self.is_sampling {
            self.style.has_large_integers && self.random.one_in(2)
        } else {
            self.random.one_in(8)
        };
        if is_large { atoms::boundary_integer(&mut self.random) } else { atoms::small_integer(&mut self.random) }
    }

    /// One of a few names of the kind with this index.
    pub fn name(&mut self, kind: u8) -> Option<AnyName> {
        self.random.pick(&self.pools.get(usize::from(kind))?[..self.style.names]).copied()
    }

    /// The same, or now and then one that the definition mentions. A rule may apply to no other.
    fn any_name(&mut self, kind: u8) -> Option<AnyName> {
        let mentioned: Vec<AnyName> = self.mentioned.iter().copied().filter(|name| name.kind() == kind).collect();
        if !mentioned.is_empty() && self.random.one_in(4) {
            return self.random.pick(&mentioned).copied();
        }
        self.name(kind)
    }

    /// A value of any type.
    pub fn value(&mut self, ty: Type, size: usize) -> Option<Value> {
        self.sample(|generator| generator.fill(Sketch::Hole, ty, size))
    }

    /// A phrase of the sort `S`.
    pub fn phrase<S: Sorted>(&mut self, size: usize) -> Option<Term<S>> {
        self.value(Type::Sort(S::description()), size)?.get()
    }

    /// A phrase whose outermost constructor comes from the grammar, even if `S` has a replacement.
    pub fn default_phrase<S: Sorted>(&mut self, size: usize) -> Option<Term<S>> {
        self.sample(|generator| generator.fill_from_grammar(Type::Sort(S::description()), size))?.get()
    }

    /// The value with one part generated anew, or put inside a new phrase.
    #[doc(hidden)]
    pub fn mutation(&mut self, value: &Value, ty: Type) -> Option<Value> {
        self.sample(|generator| {
            let (sketch, room) = (generator.opened(value), 1 + generator.below(size(value).min(12) + 6));
            generator.fill(sketch, ty, room)
        })
    }

    /// A program, with the definitions it uses.
    pub fn program(&mut self, size: usize) -> Option<Program> {
        let ty = self.language.program?;
        let (phrase, definitions) = self.with_definitions(size, |generator| generator.value(ty, size))?;
        Some(Program::new(phrase).with_definitions(definitions))
    }

    /// A program that has a type, found by running the rules of the language's `typing` backwards.
    pub fn typed_program(&mut self, size: usize) -> Option<Program> {
        let (phrase, definitions) = self.with_typed_definitions(size, |generator| generator.typed_phrase(size))?;
        Some(Program::new(phrase).with_definitions(definitions))
    }

    /// A phrase that has a type under the present definitions.
    pub(crate) fn typed_phrase(&mut self, size: usize) -> Option<Value> {
        self.inputs_for(self.language.typing?, &[], size)?.into_iter().next()
    }

    /// The program with one part generated anew, so that it probably has a type.
    pub(crate) fn typed_mutation(&mut self, program: &Value) -> Option<Value> {
        let typing = self.language.typing?;
        self.sample(|generator| {
            let (sketch, room) = (generator.opened(program), size(program) + generator.below(8));
            generator.guess_filling(typing, sketch, room)
        })
    }

    /// The limits for confirming a guess of this size.
    fn confirming(size: usize) -> Limits {
        let fuel = CONFIRMATION_FUEL.saturating_mul(size as u64 + 4);
        Limits::default().with_fuel(fuel).with_timeout(None).with_max_integer_bits(1 << 12)
    }

    /// A value of the type `ty` to run these phrases in. A map from names sets all their names, except now and then.
    #[doc(hidden)]
    pub fn store(&mut self, ty: Type, phrases: &[Value]) -> Option<Value> {
        self.sample(|generator| generator.completed_store(ty, &Value::map([]), phrases))
    }

    /// Inputs for which the judgment has a derivation, found by running its rules backwards and confirmed by running
    /// them forwards. `given` fixes positions, counted over the inputs, the label and the outputs.
    pub fn inputs_for(
        &mut self,
        judgment: &'static Judgment,
        given: &[Option<Value>],
        size: usize,
    ) -> Option<Vec<Value>> {
        let wanted = given.get(judgment.inputs.len()..).unwrap_or_default();
        self.sample(|generator| {
            let mut inputs = generator.guess_statement(judgment, given, size)?;
            inputs.truncate(judgment.inputs.len());
            let goal = judgment
                .goal(inputs.clone())
                .limits(Generator::confirming(size))
                .definitions(generator.definitions.clone());
            let is_derived = match wanted.iter().any(Option::is_some) {
                true => goal.all().values.iter().any(|result| inspect::fits(judgment, result, wanted)),
                false => goal.result().is_ok(),
            };
            (is_derived && generator.admits(&inputs)).then_some(inputs)
        })
    }

    /// Whether the values are closed as asked, use no constructor that was left out, and can be written down.
    pub(crate) fn admits(&self, values: &[Value]) -> bool {
        let is_excluded =
            |part: &dyn Data| matches!(part.view(), View::Node(constructor, _) if self.grammar.excludes(constructor));
        inspect::unbound(self.language, values, self.closed).iter().all(|name| self.scope.contains(name))
            && values.iter().all(|value| {
                inspect::is_writable(self.language, value) && !inspect::parts_within(value).any(is_excluded)
            })
    }

    pub(crate) fn completed_store(&mut self, ty: Type, store: &Value, phrases: &[Value]) -> Option<Value> {
        let (Type::Map(key, entry) | Type::Total(key, entry), View::Map(given)) = (ty, store.view()) else {
            return self.value(ty, STORE_SIZE);
        };
        let mut keys: Vec<Value> =
            self.names_to_set(phrases).into_iter().filter_map(|name| key_for(name, *key)).collect();
        let is_keyed_by_names = self.pools.iter().any(|pool| key_for(pool[0], *key).is_some());
        if self.has_replacement(ty) || !is_keyed_by_names && given.is_empty() {
            return self.value(ty, STORE_SIZE);
        }
        if self.random.one_in(8) {
            keys.retain(|_| self.random.one_in(2));
        }
        let entries =
            keys.into_iter().filter_map(|key| Some((key, self.completed_store(*entry, &Value::map([]), phrases)?)));
        Some(Value::map(entries.chain(given.iter().map(|(key, value)| (key.to_value(), value.to_value())))))
    }

    /// The names that a store for these phrases may need: theirs, and those that the rules mention.
    pub(crate) fn names_to_set(&self, phrases: &[Value]) -> Vec<AnyName> {
        let mut names = inspect::names_in(phrases);
        let of_rules: Vec<AnyName> = self.mentioned.iter().copied().filter(|name| !names.contains(name)).collect();
        names.extend(of_rules);
        names
    }

    pub(crate) fn has_replacement(&self, ty: Type) -> bool {
        self.replacements.iter().any(|(replaced, _)| *replaced == ty)
    }

    /// Makes the present sample likely to have what is wished for, and the same few names throughout.
    pub(crate) fn want(&mut self, wish: &Wish) {
        self.wanted = wish.clone();
        if !wish.constructors.is_empty() {
            self.style.names = self.style.names.min(1 + self.random.below(2));
        }
    }

    pub(crate) fn has_replacements(&self) -> bool {
        !self.replacements.is_empty()
    }

    pub(crate) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        self.random.weighted(weights)
    }

    pub(crate) fn within<T>(&mut self, names: &[AnyName], generate: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.scope.len();
        self.scope.extend(names);
        let made = generate(self);
        self.scope.truncate(outer);
        made
    }

    /// Makes one sample in a style of its own. Calls from inside it share the style, and are not repeated.
    pub(crate) fn sample<T>(&mut self, mut generate: impl FnMut(&mut Generator) -> Option<T>) -> Option<T> {
        if std::mem::replace(&mut self.is_sampling, true) {
            return generate(self);
        }
        let made = (0..ATTEMPTS).find_map(|_| {
            self.style = Style::new(&mut self.random);
            generate(self)
        });
        self.is_sampling = false;
        self.wanted = Wish::default();
        made
    }
}

/// The key under which a store keeps a name: the name itself, or a phrase made of it alone.
fn key_for(name: AnyName, key: Type) -> Option<Value> {
    let is_kind = |ty| ty == Type::Name(name.kind());
    let Type::Sort(sort) = key else { return is_kind(key).then(|| Value::new(name)) };
    let constructor =
        sort.constructors.iter().find(|constructor| matches!(constructor.fields, [only] if is_kind(only.ty)))?;
    (constructor.build)(&[Value::new(name)])
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("language", &self.language).finish_non_exhaustive()
    }
}
