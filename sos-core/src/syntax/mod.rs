//! Reading and printing, derived from a language's notations.
//!
//! [`Language::parse`](crate::description::Language::parse) and `Display` cover the usual needs. [`Reader`] reads
//! other things than whole programs, [`Printer`] gives tokens to renderers, and [`decode`] turns a file into text.
//!
//! Both directions rest on one model, which is why a printed term reads back. A *shape* is one way to write a
//! constructor, and a *place* says which shapes may stand somewhere without brackets. The printer brackets what its
//! place does not admit. The reader makes each place a nonterminal, and runs a generalised LR parser on the result.

mod characters;
mod decode;
mod error;
mod place;
mod print;
pub(crate) mod read;
mod shape;
mod shapes;
mod words;

pub use decode::{DecodeError, decode};
pub use error::{SyntaxError, SyntaxErrorKind};
pub use print::{Printer, Token, TokenKind};
pub use read::{Reader, Reading, Warning};

use rustc_hash::FxBuildHasher;
use std::hash::Hash;
use std::sync::{PoisonError, RwLock};

type HashMap<K, V> = hashbrown::HashMap<K, V, FxBuildHasher>;
type HashSet<K> = hashbrown::HashSet<K, FxBuildHasher>;

/// Tables that are built on first use and, like the descriptions they come from, live as long as the process.
struct Cache<K, V: 'static>(RwLock<HashMap<K, &'static V>>);

impl<K: Hash + Eq, V> Cache<K, V> {
    const fn new() -> Self {
        Cache(RwLock::new(HashMap::with_hasher(FxBuildHasher)))
    }

    fn get(&self, key: K, build: impl FnOnce() -> V) -> &'static V {
        if let Some(table) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return table;
        }
        let mut tables = self.0.write().unwrap_or_else(PoisonError::into_inner);
        tables.entry(key).or_insert_with(|| Box::leak(Box::new(build())))
    }
}
