//! A context that is taken apart or built in the notation of terms, as in `Add(E, b)` and `[]`.

use super::Lowerer;
use crate::ast::{Expr, ExprKind, Meaning, OR_ELSE, ident};
use crate::model::Form;
use crate::typed::Ty;

impl Lowerer<'_> {
    /// The same with the constructors of a context, for each of its frames that fits. `None` if it is no such notation.
    pub(super) fn as_frames(&self, written: &Expr, ty: &Ty) -> Option<Vec<Expr>> {
        let Ty::Sort(sort) = *ty else { return None };
        let (context, constructors) = (self.model.sorts[sort].context?, &self.model.sorts[sort].constructors);
        let made = |variant: usize, fields| {
            let frame = Expr::apply(&constructors[variant].name, fields).meaning(Meaning::Constructor(sort, variant));
            Expr { span: written.span, ..frame }
        };
        match &written.kind {
            ExprKind::List(parts) if parts.is_empty() => {
                return Some(
                    self.model.sorts[sort]
                        .find(&ident("Hole"))
                        .map(|hole| made(hole, Vec::new()))
                        .into_iter()
                        .collect(),
                );
            }
            ExprKind::Apply(path, _) if self.model.sorts[context.filled].find(path.last()).is_some() => {}
            _ => return None,
        }
        let fitting = constructors.iter().enumerate().filter_map(|(variant, constructor)| {
            let Form::Frame { expression, inner, .. } = &constructor.form else { return None };
            let mut fields = Vec::new();
            self.line_up(expression, written, &Ty::Sort(context.filled), &mut fields)?;
            let fits = |(index, (field, declared)): (usize, (&Expr, &crate::model::Field))| match index == *inner {
                true => self.is_context(field, true) || matches!(field.kind, ExprKind::Wildcard),
                false => {
                    !self.is_context(field, matches!(declared.ty, Ty::Sort(_))) || self.is_context_type(&declared.ty)
                }
            };
            fields.iter().zip(&constructor.fields).enumerate().all(fits).then(|| made(variant, fields))
        });
        Some(fitting.collect())
    }

    /// One pattern for all the frames that fit, or the one that is built. `None` once it is reported that none does.
    pub(super) fn one_of_frames(
        &mut self,
        frames: Vec<Expr>,
        written: &Expr,
        ty: &Ty,
        is_pattern: bool,
    ) -> Option<Expr> {
        let either = |a: Expr, b: Expr| Expr::new(a.span, ExprKind::Binary(a.into(), OR_ELSE, b.into()));
        let found = frames.into_iter().take(if is_pattern { usize::MAX } else { 1 }).reduce(either);
        if found.is_none() {
            let name = self.model.show(ty);
            let advice = format!("its hole is in a metavariable such as `{name}1`, or is `[]`");
            self.error(
                written.span,
                format!("`{written}` is none of the alternatives of the context `{name}`; {advice}"),
            );
            self.excuse(written);
        }
        found
    }

    /// Finds what is written for each field of a frame, in order.
    fn line_up(&self, frame: &Expr, written: &Expr, ty: &Ty, fields: &mut Vec<Expr>) -> Option<()> {
        let types = match (&frame.kind, &written.kind, ty) {
            (ExprKind::Word(_), ExprKind::Splice(_), _) => return None,
            (ExprKind::Word(_), ..) => {
                fields.push(written.clone());
                return Some(());
            }
            (ExprKind::Apply(own, _), ExprKind::Apply(path, _), Ty::Sort(sort)) if own.last() == path.last() => {
                let variant = self.model.sorts[*sort].find(own.last())?;
                written.meaning.set(Meaning::Constructor(*sort, variant));
                self.model.field_types(ty, variant)
            }
            (ExprKind::List(parts), ExprKind::List(_), Ty::List(element)) => vec![(**element).clone(); parts.len()],
            (ExprKind::Tuple(_), ExprKind::Tuple(_), Ty::Tuple(parts)) => parts.clone(),
            (ExprKind::Splice(_), ExprKind::Splice(_), _) => vec![ty.clone()],
            _ => return None,
        };
        let (own, parts) = (frame.parts(), written.parts());
        if own.len() != parts.len() {
            return None;
        }
        own.iter().zip(parts).zip(&types).try_for_each(|((own, part), ty)| self.line_up(own, part, ty, fields))
    }

    fn is_context_type(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Sort(sort) if self.model.sorts[*sort].context.is_some())
    }

    /// Whether the hole is somewhere in what is written. `[]` is the hole where a phrase is wanted.
    fn is_context(&self, written: &Expr, is_phrase: bool) -> bool {
        match &written.kind {
            ExprKind::Word(name) => match self.variable(name) {
                Some(place) => self.is_context_type(&self.ty(place)),
                None => self.context_named(written).is_some() || name == "Hole",
            },
            ExprKind::List(parts) if parts.is_empty() => is_phrase,
            ExprKind::Index(..) | ExprKind::Method { .. } => false,
            ExprKind::Apply(path, _) => {
                match (self.model.judgment(path.last()), self.model.constructors(path.last()).first()) {
                    (Some(function), _) => self.is_context_type(&self.model.judgments[function].output()),
                    (None, Some(&(sort, variant))) => {
                        let types = self.model.field_types(&Ty::Sort(sort), variant);
                        let holds_hole = |(part, ty): (&Expr, &Ty)| {
                            !self.is_context_type(ty) && self.is_context(part, matches!(ty, Ty::Sort(_)))
                        };
                        self.is_context_type(&Ty::Sort(sort)) || written.parts().into_iter().zip(&types).any(holds_hole)
                    }
                    (None, None) => false,
                }
            }
            _ => written.parts().into_iter().any(|part| self.is_context(part, is_phrase)),
        }
    }
}
