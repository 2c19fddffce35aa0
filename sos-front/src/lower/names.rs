//! What an identifier in a rule stands for.

use super::Lowerer;
use crate::ast::{Expr, ExprKind, Meaning, OR_ELSE, Path};
use crate::errors::{count, suggestion};
use crate::typed::Ty;
use crate::typed::steps::Place;
use crate::words::looks_like_metavariable;
use proc_macro2::Ident;

fn looks_like_constant(name: &Ident) -> bool {
    !looks_like_metavariable(name) && !name.to_string().contains(char::is_lowercase)
}

/// A constructor with what is written for its fields.
pub struct Built<'e> {
    pub ty: Ty,
    pub variant: usize,
    pub fields: &'e [Expr],
}

impl Lowerer<'_> {
    pub(super) fn variable(&self, name: &Ident) -> Option<Place> {
        self.rule.variables.iter().rev().find(|(found, _)| name == found).map(|(_, place)| *place)
    }

    pub(super) fn bind(&mut self, name: &Ident, place: Place) {
        self.rule.variables.push((name.to_string(), place));
    }

    pub(super) fn is_definitions(&self, name: &Ident) -> bool {
        self.model.definitions.as_ref().is_some_and(|definitions| definitions.name == *name)
    }

    pub(super) fn may_be_metavariable(&self, name: &Ident) -> bool {
        looks_like_metavariable(name) || self.context_named(&Expr::word(name)).is_some()
    }

    /// Whether this is a metavariable that has no value yet.
    pub(super) fn is_unbound(&self, name: &Ident) -> bool {
        self.may_be_metavariable(name)
            && self.variable(name).is_none()
            && !self.is_definitions(name)
            && self.model.subset(name).is_none()
            && self.model.constructors(name).is_empty()
    }

    /// Whether this can be computed, and not only matched.
    pub(super) fn is_known(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Word(name) => !self.is_unbound(name) && self.model.subset(name).is_none(),
            ExprKind::Wildcard | ExprKind::Within { .. } | ExprKind::Also(..) | ExprKind::Sought(_) => false,
            ExprKind::Binary(_, OR_ELSE, _) => false,
            ExprKind::Comprehension(parts, _) => self.is_known(&parts[2]),
            ExprKind::Method { receiver, .. } if !self.is_known(receiver) => false,
            _ => expr.parts().into_iter().all(|part| self.is_known(part)),
        }
    }

    /// Gives every metavariable of a faulty pattern a value, so that its uses are not reported too.
    pub(super) fn excuse(&mut self, pattern: &Expr) {
        let (mut words, mistake) = (Vec::new(), self.mistake());
        pattern.words(&mut words);
        for word in words {
            if self.is_unbound(&word) {
                self.bind(&word, mistake);
            }
        }
    }

    pub(super) fn unbound(&mut self, name: &Ident, advice: &str) -> Place {
        let hint = suggestion(name, self.rule.variables.iter().map(|(known, _)| known));
        let hint = if hint.is_empty() { advice } else { &hint };
        let mistake =
            self.error(name.span(), format!("the metavariable `{name}` is used before anything binds it{hint}"));
        self.bind(name, mistake);
        mistake
    }

    /// Reads an expression as a constructor with its fields. `None` if it is something else; `Err` once reported.
    pub(super) fn constructor<'e>(&mut self, expr: &'e Expr, hint: Option<&Ty>) -> Option<Result<Built<'e>, Place>> {
        let word;
        let (path, fields): (&Path, &[Expr]) = match &expr.kind {
            ExprKind::Word(name)
                if self.variable(name).is_some()
                    || self.model.subset(name).is_some() && self.model.constructors(name).is_empty() =>
            {
                return None;
            }
            ExprKind::Word(name) => {
                word = Path::of(name.clone());
                (&word, &[])
            }
            ExprKind::Apply(path, fields) => (path, fields.as_deref().unwrap_or_default()),
            _ => return None,
        };
        let name = path.last();
        let mut candidates = match (&path.segments[..], expr.meaning.get()) {
            (_, Meaning::Constructor(sort, variant)) => vec![(sort, variant)],
            ([_], _) => self.model.constructors(name),
            ([sort, _], _) => {
                let sort = self.model.sort(sort)?;
                self.model.sorts[sort].find(name).map(|variant| (sort, variant)).into_iter().collect()
            }
            _ => return None,
        };
        let is_option =
            (name == "Some" || name == "None") && (candidates.is_empty() || matches!(hint, Some(Ty::Option(_))));
        if is_option {
            let ty = if let Some(ty @ Ty::Option(_)) = hint { ty.clone() } else { Ty::option(Ty::Opaque) };
            return Some(self.with_fields(name, Built { ty, variant: usize::from(name == "Some"), fields }));
        }
        if candidates.len() > 1 && candidates.iter().any(|(sort, _)| hint == Some(&Ty::Sort(*sort))) {
            candidates.retain(|(sort, _)| hint == Some(&Ty::Sort(*sort)));
        }
        Some(match candidates[..] {
            [] if path.segments.len() == 1 && self.may_be_rust(expr, name, hint) => return None,
            [] => Err(self.unknown_constructor(name, hint)),
            [(sort, variant)] => {
                expr.meaning.set(Meaning::Constructor(sort, variant));
                self.with_fields(name, Built { ty: Ty::Sort(sort), variant, fields })
            }
            _ if hint == Some(&Ty::Error) => Err(self.mistake()),
            [(sort, _), ..] => {
                let example = &self.model.sorts[sort].name;
                Err(self
                    .error(name.span(), format!("several sorts have a `{name}`; say which, as in `{example}::{name}`")))
            }
        })
    }

    fn may_be_rust(&self, expr: &Expr, name: &Ident, hint: Option<&Ty>) -> bool {
        let is_applied = matches!(expr.kind, ExprKind::Apply(..));
        self.may_be_metavariable(name)
            || self.model.judgment(name).is_some()
            || matches!(hint, Some(Ty::Rust(_)))
            || looks_like_constant(name) && !is_applied && !matches!(hint, Some(Ty::Sort(_)))
    }

    pub(super) fn unknown_constructor(&mut self, name: &Ident, hint: Option<&Ty>) -> Place {
        let fitting = self
            .model
            .sorts
            .iter()
            .enumerate()
            .filter(|(sort, _)| !matches!(hint, Some(Ty::Sort(wanted)) if wanted != sort));
        let known = fitting.flat_map(|(_, sort)| &sort.constructors).map(|constructor| &constructor.name);
        let hint = suggestion(name, known.chain(self.model.subsets.iter().map(|subset| &subset.name)));
        let is_short = name.to_string().chars().filter(|letter| letter.is_alphabetic()).count() == 2;
        let rule = "; a metavariable that starts with a capital has just one letter";
        let hint = if is_short { format!("{rule}{hint}") } else { hint };
        self.error(name.span(), format!("unknown constructor `{name}`{hint}"))
    }

    fn with_fields<'e>(&mut self, name: &Ident, built: Built<'e>) -> Result<Built<'e>, Place> {
        match self.model.field_types(&built.ty, built.variant).len() {
            wanted if wanted == built.fields.len() => Ok(built),
            wanted => {
                Err(self
                    .error(name.span(), format!("`{name}` has {}, not {}", count(wanted, "field"), built.fields.len())))
            }
        }
    }

    /// The grammar of contexts that `E` or `E1` ranges over.
    pub(super) fn context_named(&self, expr: &Expr) -> Option<usize> {
        let ExprKind::Word(name) = &expr.kind else { return None };
        let name = name.to_string();
        let stems = [name.as_str(), name.trim_end_matches(|last: char| last.is_ascii_digit())];
        stems
            .iter()
            .find_map(|stem| self.model.sorts.iter().position(|sort| sort.context.is_some() && sort.name == stem))
    }
}
