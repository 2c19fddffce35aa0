//! The sides of a law and the pattern of a role: constructors, literals and metavariables.

use crate::ast::{Expr, ExprKind, Meaning, Path, Premise, PremiseKind, ident};
use crate::errors::{Errors, count};
use crate::model::{Field, Form, Model};
use crate::typed::Ty;
use proc_macro2::Ident;

fn candidates(model: &Model, path: &Path) -> Vec<(usize, usize)> {
    let mut found = model.constructors(path.last());
    if let [sort, _] = &path.segments[..] {
        found.retain(|candidate| Some(candidate.0) == model.sort(sort));
    }
    found
}

pub fn constructor(model: &Model, path: &Path, wanted: Option<&Ty>, errors: &mut Errors) -> Option<(usize, usize)> {
    let (name, found) = (path.last(), candidates(model, path));
    let fitting: Vec<_> = found.iter().copied().filter(|it| wanted.is_none_or(|ty| *ty == Ty::Sort(it.0))).collect();
    match (&fitting[..], found.first().map(|found| &model.sorts[found.0].name), wanted) {
        ([only], ..) => return Some(*only),
        (_, _, Some(Ty::Error)) => {}
        (_, None, _) => errors.unknown(
            "constructor",
            name,
            model.sorts.iter().flat_map(|sort| &sort.constructors).map(|it| &it.name),
        ),
        (_, Some(sort), Some(wanted)) => {
            errors.at(name.span(), format!("expected `{}`, found `{sort}`", model.show(wanted)))
        }
        (_, Some(sort), None) => {
            errors.at(name.span(), format!("several sorts have a `{name}`; say which, as in `{sort}::{name}`"))
        }
    }
    None
}

/// Checks the two sides of a law, or the pattern of a role.
pub struct Sides<'a> {
    model: &'a Model,
    errors: &'a mut Errors,
    pub variables: Vec<Field>,
    /// What patterns such as `v: Value` ask.
    pub conditions: Vec<Premise>,
    pub computed: Vec<(Field, Expr)>,
}

impl<'a> Sides<'a> {
    pub fn new(model: &'a Model, errors: &'a mut Errors) -> Self {
        Sides { model, errors, variables: Vec::new(), conditions: Vec::new(), computed: Vec::new() }
    }

    /// The path and fields of what is written like a constructor.
    fn application<'e>(&self, expr: &'e Expr) -> Option<(Path, &'e [Expr])> {
        let is_capitalised = |name: &Ident| name.to_string().starts_with(|first: char| first.is_ascii_uppercase());
        let is_constructor = |name: &Ident| {
            !self.model.constructors(name).is_empty()
                || is_capitalised(name) && !crate::words::looks_like_metavariable(name)
        };
        match &expr.kind {
            ExprKind::Word(name) if is_constructor(name) => Some((Path::of(name.clone()), &[][..])),
            ExprKind::Apply(path, fields) if is_capitalised(path.last()) => {
                Some((path.clone(), fields.as_deref().unwrap_or_default()))
            }
            _ => None,
        }
    }

    /// Checks a pattern that starts with a constructor, and gives that.
    pub fn root(&mut self, pattern: &Expr) -> Option<(usize, usize)> {
        let Some((path, _)) = self.application(pattern) else {
            self.errors.at(pattern.span, "expected a constructor here");
            return None;
        };
        let (sort, variant) = constructor(self.model, &path, None, self.errors)?;
        self.pattern(pattern, &Ty::Sort(sort));
        Some((sort, variant))
    }

    /// The parts of a constructor, literal, tuple, list or option, each with its type. `None` if it is none of these.
    fn structure<'e>(&mut self, expr: &'e Expr, ty: &Ty) -> Option<Vec<(&'e Expr, Ty)>> {
        let typed = |parts: &'e [Expr], types: &[Ty]| {
            parts.iter().zip(types.iter().chain([&Ty::Error].repeat(parts.len())).cloned()).collect()
        };
        match (&expr.kind, ty) {
            (ExprKind::Int(_), Ty::Int) | (ExprKind::Bool(_), Ty::Bool) => return Some(Vec::new()),
            (ExprKind::Tuple(parts), Ty::Tuple(types)) if parts.len() == types.len() => {
                return Some(typed(parts, types));
            }
            (ExprKind::List(parts), Ty::List(element))
                if parts.iter().all(|it| !matches!(it.kind, ExprKind::Splice(_))) =>
            {
                return Some(typed(parts, &vec![(**element).clone(); parts.len()]));
            }
            _ => {}
        }
        let (path, fields) = self.application(expr)?;
        match (ty, path.last().to_string().as_str(), fields.len()) {
            (Ty::Option(part), "Some", 1) | (Ty::Option(part), "None", 0) => {
                return Some(typed(fields, &[(**part).clone()]));
            }
            (Ty::Sort(_) | Ty::Error, ..) => {}
            _ if candidates(self.model, &path).is_empty() => return None,
            _ => {}
        }
        let Some((sort, variant)) = constructor(self.model, &path, Some(ty), self.errors) else {
            return Some(typed(fields, &[]));
        };
        let found = &self.model.sorts[sort].constructors[variant];
        if matches!(&found.form, Form::Derived(meaning, _) if !self.is_plain(meaning)) {
            return None;
        }
        if fields.len() != found.fields.len() {
            self.errors.at(
                path.last().span(),
                format!("`{}` has {}, not {}", found.name, count(found.fields.len(), "field"), fields.len()),
            );
            return Some(typed(fields, &[]));
        }
        expr.meaning.set(Meaning::Constructor(sort, variant));
        Some(typed(fields, &found.fields.iter().map(|field| field.ty.clone()).collect::<Vec<_>>()))
    }

    /// Whether the meaning of a derived form is made of constructors and its fields alone.
    fn is_plain(&self, meaning: &Expr) -> bool {
        use ExprKind::{Bool, Int, List, Tuple, Word};
        (matches!(meaning.kind, Word(_) | Int(_) | Bool(_) | Tuple(_) | List(_)) || self.application(meaning).is_some())
            && meaning.parts().into_iter().all(|part| self.is_plain(part))
    }

    fn pattern(&mut self, pattern: &Expr, ty: &Ty) {
        if let Some(parts) = self.structure(pattern, ty) {
            return parts.into_iter().for_each(|(part, ty)| self.pattern(part, &ty));
        }
        match &pattern.kind {
            ExprKind::Wildcard => {}
            ExprKind::Word(name) if self.application(pattern).is_none() => {
                if !self.is_variable(name, Some(ty)) {
                    self.variables.push(Field::new(name.clone(), ty.clone()));
                }
            }
            ExprKind::Within { pattern: inner, .. } if matches!(inner.kind, ExprKind::Word(_)) => {
                self.pattern(inner, ty);
                let kind = PremiseKind::Let(pattern.clone(), (**inner).clone());
                self.conditions.push(Premise { kind, message: None });
            }
            _ if *ty == Ty::Error => {}
            _ => {
                let wanted = self.model.show(ty);
                let message = format!(
                    "expected a constructor, literal or metavariable of type `{wanted}`; match anything else in `where let`"
                );
                self.errors.at(pattern.span, message);
            }
        }
    }

    fn type_of(&self, expr: &Expr) -> Option<Ty> {
        let ExprKind::Word(name) = &expr.kind else { return None };
        self.variables.iter().find(|variable| variable.name == *name).map(|variable| variable.ty.clone())
    }

    /// Whether the left side binds this name. It is an error if it does so at another type.
    fn is_variable(&mut self, name: &Ident, wanted: Option<&Ty>) -> bool {
        let Some(found) = self.type_of(&Expr::word(name)) else { return false };
        if let Some(wanted) = wanted.filter(|wanted| **wanted != found && **wanted != Ty::Error && found != Ty::Error) {
            self.errors.at(
                name.span(),
                format!("expected `{}`, but `{name}` is `{}`", self.model.show(wanted), self.model.show(&found)),
            );
        }
        true
    }

    /// The right side, with a new metavariable for each part that must be computed.
    pub fn template(&mut self, expr: &Expr, ty: &Ty) -> Expr {
        if matches!(&expr.kind, ExprKind::Word(name) if self.is_variable(name, Some(ty))) {
            return expr.clone();
        }
        if let Some(parts) = self.structure(expr, ty) {
            let parts: Vec<Expr> = parts.into_iter().map(|(part, ty)| self.template(part, &ty)).collect();
            let kind = match &expr.kind {
                ExprKind::Apply(path, Some(_)) => ExprKind::Apply(path.clone(), Some(parts)),
                ExprKind::Tuple(_) => ExprKind::Tuple(parts),
                ExprKind::List(_) => ExprKind::List(parts),
                leaf => leaf.clone(),
            };
            return Expr { kind, ..expr.clone() };
        }
        self.substitution(expr, ty).unwrap_or_else(|| {
            let name = ident(&format!("__part{}", self.computed.len()));
            self.computed.push((Field::new(name.clone(), ty.clone()), expr.clone()));
            Expr::word(&name)
        })
    }

    /// `e[v / x]` stays in the template, since the prover can do it even where `v` is not known.
    fn substitution(&mut self, expr: &Expr, ty: &Ty) -> Option<Expr> {
        let ExprKind::Index(phrase, indices) = &expr.kind else { return None };
        self.type_of(phrase).filter(|found| found == ty && !indices.is_empty())?;
        let types = indices.iter().map(|pair| self.replacement_type(pair)).collect::<Option<Vec<_>>>()?;
        let pair = |(pair, ty): (&Expr, Ty)| {
            let (replacement, name) = (self.template(pair.parts()[0], &ty), pair.parts()[1].clone());
            Expr { kind: ExprKind::Binary(Box::new(replacement), "/", Box::new(name)), ..pair.clone() }
        };
        let kind = ExprKind::Index(phrase.clone(), indices.iter().zip(types).map(pair).collect());
        expr.meaning.set(Meaning::Substitution);
        Some(Expr { kind, ..expr.clone() })
    }

    /// The type of `v` in `v / x`, if it is plain to see.
    fn replacement_type(&self, pair: &Expr) -> Option<Ty> {
        let ExprKind::Binary(replacement, "/", name) = &pair.kind else { return None };
        let kind @ Ty::Name(_) = self.type_of(name)? else { return None };
        let has_variable = |sort: &usize| {
            self.model.sorts[*sort]
                .constructors
                .iter()
                .any(|it| matches!(it.form, Form::Variable) && it.fields[0].ty == kind)
        };
        let built = self.application(replacement).map(|(path, _)| candidates(self.model, &path)).unwrap_or_default();
        let built = built.into_iter().map(|found| found.0).find(has_variable).map(Ty::Sort);
        let fits = |found: &Ty| *found == kind || matches!(found, Ty::Sort(sort) if has_variable(sort));
        self.type_of(replacement).filter(fits).or(built)
    }
}
