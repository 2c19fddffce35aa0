//! A language as static data: its grammar, rules and semantics.
//!
//! [`language!`](crate::language) emits one [`Language`] beside the code it generates, the loader builds one, and every
//! tool is written against it. Only those two build these structures, and they gain fields over time: match them with `..`.

// The macro builds them in other crates, which `#[non_exhaustive]` would forbid. So each has a hidden field instead.

mod grammar;
mod laws;
mod properties;
mod rules;

pub use grammar::*;
pub use laws::*;
pub use properties::*;
pub use rules::*;

use std::any::Any;
use std::panic::RefUnwindSafe;

/// The code that runs a described item. Only the engine looks inside, so the description need not know the engine.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Code(pub &'static (dyn Any + Send + Sync + RefUnwindSafe));

impl Code {
    #[inline]
    pub(crate) fn get<T: Any>(self) -> Option<&'static T> {
        (self.0 as &dyn Any).downcast_ref()
    }
}

/// Gives a described item the identity of its address, and a `Debug` that does not follow its cyclic references.
macro_rules! identified_by_address {
    ($($item:ident)*) => {$(
        impl PartialEq for $item {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }
        impl Eq for $item {}
        impl std::hash::Hash for $item {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.name.hash(state);
            }
        }
        impl std::fmt::Debug for $item {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name)
            }
        }
    )*};
}
identified_by_address!(Language Semantics Sort Constructor Judgment Rule Subset);

/// Everything one `language!` defines. Its module exports it as `LANGUAGE`.
pub struct Language {
    /// The name on the command line: the module's, with `-` for `_`.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The sorts, inherited ones first.
    pub sorts: &'static [&'static Sort],
    /// The kinds of name, indexed by [`Type::Name`]. The first is `Name`.
    pub name_kinds: &'static [NameKind],
    /// The subsets of sorts.
    pub subsets: &'static [&'static Subset],
    /// The judgments the user declared.
    pub judgments: &'static [&'static Judgment],
    /// The functions defined by equations.
    pub functions: &'static [&'static Judgment],
    /// The functions that say what a result encodes: `#[reading]`.
    pub readings: &'static [&'static Judgment],
    /// The ways to run a program. The first is the default.
    pub semantics: &'static [&'static Semantics],
    /// From a program to its type, if the language declares `typing`. A function of the program alone.
    pub typing: Option<&'static Judgment>,
    /// The properties, inherited ones first.
    pub properties: &'static [Property],
    /// The programs that the definition gives as examples.
    pub examples: &'static [Example],
    /// What a program is, if the language has a semantics or a typing.
    pub program: Option<Type>,
    /// The named definitions that may precede a program.
    pub definitions: Option<Definitions>,
    /// What equivalence is, and the laws that hold for it, if the language says.
    pub laws: Option<&'static Laws>,
    /// Comments and spellings.
    pub lexicon: Lexicon,
    /// Other ways to write the whole language.
    pub dialects: &'static [Dialect],
    /// Every judgment and function, the generated ones too, in the order of the typed form.
    #[doc(hidden)]
    pub all_judgments: &'static [&'static Judgment],
    /// The text of each layer of the definition, the most distant base first.
    #[doc(hidden)]
    pub source: &'static [&'static str],
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

impl Language {
    /// The semantics with this name.
    pub fn semantics(&self, name: &str) -> Option<&'static Semantics> {
        self.semantics.iter().copied().find(|semantics| semantics.name == name)
    }

    /// The judgment or function with this name.
    pub fn judgment(&self, name: &str) -> Option<&'static Judgment> {
        self.judgments.iter().chain(self.functions).copied().find(|judgment| judgment.name == name)
    }

    /// The sort with this name.
    pub fn sort(&self, name: &str) -> Option<&'static Sort> {
        self.sorts.iter().copied().find(|sort| sort.name == name)
    }

    /// The rules of every judgment.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        self.judgments.iter().flat_map(|judgment| judgment.rules.iter().copied())
    }
}

/// A program that a definition gives, to show the language and to start its tests from: an `example` item.
#[derive(Debug)]
pub struct Example {
    /// Its name.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The program, which [`Language::parse`] reads.
    pub text: &'static str,
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// Definitions such as process constants. Each is known by the name in its first field.
#[derive(Debug)]
pub struct Definitions {
    /// The sort of one definition.
    pub sort: &'static Sort,
    /// The kind of the names they define.
    pub kind: u8,
    /// The names of that kind that need no definition.
    pub predefined: &'static [&'static str],
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

/// One way to run programs: a `semantics` item.
pub struct Semantics {
    /// The name, as given to `--by`.
    pub name: &'static str,
    /// The doc comment.
    pub doc: &'static str,
    /// The language it belongs to.
    pub language: &'static Language,
    /// The judgment that does the work: the big step, or the step relation.
    pub judgment: &'static Judgment,
    /// The type of the initial store, if there is one.
    pub store: Option<Type>,
    /// Program and store to the first configuration, or in a big-step semantics to the last.
    #[doc(hidden)]
    pub load: &'static Judgment,
    /// A configuration to the next.
    #[doc(hidden)]
    pub step: Option<&'static Judgment>,
    /// A final configuration to its value and store, each an `Option`.
    #[doc(hidden)]
    pub finish: &'static Judgment,
    /// A phrase and a configuration to whether that test holds there.
    #[doc(hidden)]
    pub test: Option<&'static Judgment>,
    /// A configuration to one that behaves the same, and stands for it in a state space.
    #[doc(hidden)]
    pub canonical: Option<&'static Judgment>,
    /// Whether a configuration must also have no transition to be final.
    #[doc(hidden)]
    pub final_when_irreducible: bool,
    /// The typed loop of its step relation.
    #[doc(hidden)]
    pub typed_loop: Option<Code>,
}

impl Semantics {
    /// Whether programs run by transitions.
    pub fn is_small_step(&self) -> bool {
        self.step.is_some()
    }

    /// The sort of the transitions' labels, if they have any.
    pub fn label(&self) -> Option<Type> {
        self.step?.label
    }
}
