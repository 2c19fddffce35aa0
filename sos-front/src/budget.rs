//! The bound on the work that an untrusted definition may cause.
//!
//! A few lines can stand for exponentially much: nested repetitions, aliases that double, rules whose tests multiply.
//! So each stage pays as it goes, and does no more once the budget is spent.

use proc_macro2::Span;
use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::rc::Rc;

/// A unit is about one token copied, or one step of a rule looked at.
const WORK: u64 = 20_000_000;

/// Its clones draw on the same work.
#[derive(Clone, Default)]
pub struct Budget(Option<Rc<Account>>);

struct Account {
    left: Cell<u64>,
    /// What first went beyond a bound.
    excess: RefCell<Option<syn::Error>>,
}

impl Budget {
    /// For a definition that its own author compiles.
    pub fn unbounded() -> Budget {
        Budget(None)
    }

    pub fn bounded() -> Budget {
        Budget::of(WORK)
    }

    pub fn of(work: u64) -> Budget {
        Budget(Some(Rc::new(Account { left: Cell::new(work), excess: RefCell::new(None) })))
    }

    /// Pays for work on what stands at `span`, and says whether it may be done.
    pub fn spend(&self, work: usize, span: Span) -> bool {
        let Some(account) = &self.0 else { return true };
        match account.left.get().checked_sub(work as u64) {
            Some(left) => account.left.set(left),
            None => self.exceed(span, "its repetitions, aliases and overlapping rules expand to too much"),
        }
        !self.is_spent()
    }

    /// Spends the whole budget if there are more than `most` of something, and says whether work may go on.
    pub fn allows(&self, count: usize, most: usize, what: &str, span: Span) -> bool {
        if count > most {
            self.exceed(span, format_args!("there can be at most {most} {what}"));
        }
        !self.is_spent()
    }

    fn exceed(&self, span: Span, why: impl Display) {
        let Some(account) = &self.0 else { return };
        let excess = || syn::Error::new(span, format!("this definition is too large to load: {why}"));
        account.excess.borrow_mut().get_or_insert_with(excess);
    }

    pub fn is_spent(&self) -> bool {
        self.0.as_ref().is_some_and(|account| account.excess.borrow().is_some())
    }

    pub fn excess(&self) -> Option<syn::Error> {
        self.0.as_ref()?.excess.borrow().clone()
    }
}
