//! The `laws` item as it was written.

use super::{Expr, Path, Premise};
use proc_macro2::Ident;

#[derive(Clone, Default)]
pub struct Laws {
    pub observe: Option<Observe>,
    pub equations: Vec<Law>,
    pub players: Vec<Player>,
    /// The laws and parts of the base that still hold.
    pub kept: Vec<Ident>,
    pub exceptions: Vec<Exception>,
}

/// `except Call.args;`: a field in which the laws do not hold.
#[derive(Clone)]
pub struct Exception {
    pub constructor: Path,
    pub field: Ident,
    pub is_inherited: bool,
}

/// `observe results by big hiding Closure;`
#[derive(Clone)]
pub struct Observe {
    pub observation: Ident,
    pub semantics: Ident,
    pub hidden: Vec<Path>,
}

#[derive(Clone)]
pub struct Law {
    pub doc: String,
    pub name: Ident,
    pub left: Expr,
    pub right: Expr,
    pub conditions: Vec<Premise>,
}

/// `add: Add` or `add(a, b): Bin(a, Plus, b)`, inside `adopt arithmetic { .. }`.
#[derive(Clone)]
pub struct Player {
    pub part: Ident,
    pub role: Ident,
    pub operands: Option<Vec<Ident>>,
    pub pattern: Expr,
}

impl Laws {
    /// Puts what is kept of `base` first. A law or role that is given again replaces the kept one.
    pub fn inherit(&mut self, base: &Laws, errors: &mut crate::errors::Errors) {
        let names = || base.equations.iter().map(|law| &law.name).chain(base.players.iter().map(|player| &player.part));
        for name in self.kept.iter().filter(|name| names().all(|known| known != *name)) {
            errors.unknown("inherited law or part", name, names());
        }
        let is_kept =
            |law: &&Law| self.kept.contains(&law.name) && self.equations.iter().all(|own| own.name != law.name);
        let equations: Vec<Law> = base.equations.iter().filter(is_kept).cloned().collect();
        let is_kept = |it: &&Player| self.kept.contains(&it.part) && self.players.iter().all(|own| own.role != it.role);
        let players: Vec<Player> = base.players.iter().filter(is_kept).cloned().collect();
        self.equations.splice(..0, equations);
        self.players.splice(..0, players);
        self.exceptions.extend(base.exceptions.iter().map(|it| Exception { is_inherited: true, ..it.clone() }));
    }
}
