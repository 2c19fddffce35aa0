//! Computing the value of an expression.

use super::Lowerer;
use super::names::Built;
use super::picking::has_splice;
use crate::ast::{ENTRY, Expr, ExprKind, Meaning, OR_ELSE, Path, REPEATED};
use crate::errors::count;
use crate::model::{Duty, Form, Target};
use crate::typed::Operator;
use crate::typed::Ty;
use crate::typed::steps::{Action, Block, Kind, Place, Source};
use proc_macro2::{Ident, Span};
use std::sync::Arc;

const ARITHMETIC: [(&str, Operator); 5] =
    [("+", Operator::Add), ("-", Operator::Sub), ("*", Operator::Mul), ("/", Operator::Div), ("%", Operator::Rem)];

/// Whether a type is `wanted` but for parts that are not known, such as what a bare `None` would hold.
fn could_be(found: &Ty, wanted: &Ty) -> bool {
    let (parts, wanted_parts) = (found.parts(), wanted.parts());
    let are_alike =
        std::mem::discriminant(found) == std::mem::discriminant(wanted) && parts.len() == wanted_parts.len();
    found == wanted
        || *found == Ty::Opaque
        || *wanted == Ty::Opaque
        || are_alike && !parts.is_empty() && parts.iter().zip(wanted_parts).all(|(part, wanted)| could_be(part, wanted))
}

/// What to do about an input of a premise that nothing determines, such as the middle of a rule of transitivity.
fn guessing_advice(name: &Ident, judgment: &Ident) -> String {
    format!(
        "; a rule cannot guess an input. Write `?{name}` to have `{judgment}` find it, choose it first with \
         `{name} in ..`, or, for transitivity, take one step and recur on the rest"
    )
}

impl Lowerer<'_> {
    pub(super) fn checked(&mut self, expr: &Expr, ty: &Ty) -> Place {
        let place = self.expr(expr, Some(ty));
        self.expect(place, ty, expr.span)
    }

    pub(super) fn expect(&mut self, place: Place, wanted: &Ty, span: Span) -> Place {
        let found = self.ty(place);
        let is_faulty = |ty: &Ty| ty.any(&|part| *part == Ty::Error);
        match wanted {
            _ if found == *wanted || *wanted == Ty::Opaque => place,
            _ if is_faulty(&found) || is_faulty(wanted) => self.mistake(),
            Ty::Erased => {
                let place = self.resolved(place);
                self.run(Kind::Convert, vec![place], Ty::Erased)
            }
            // No rustc will look at the conversion.
            _ if self.model.target == Target::Interpreter && !could_be(&found, wanted) => {
                self.wrong_type(span, wanted, &found)
            }
            _ if !found.is_data() || matches!((&found, wanted), (Ty::Rust(_), Ty::Int | Ty::Rust(_))) => {
                self.run(Kind::Convert, vec![place], wanted.clone())
            }
            _ => self.wrong_type(span, wanted, &found),
        }
    }

    pub(super) fn wrong_type(&mut self, span: Span, wanted: &Ty, found: &Ty) -> Place {
        let wrappers = if let Ty::Sort(sort) = wanted { self.model.sorts[*sort].variants() } else { &[] };
        let wrapper =
            wrappers.iter().find(|constructor| matches!(&constructor.fields[..], [only] if only.ty == *found));
        let hint = wrapper.map_or(String::new(), |wrapper| format!("; did you mean `{}(..)`?", wrapper.name));
        self.error(span, format!("expected `{}`, found `{}`{hint}", self.model.show(wanted), self.model.show(found)))
    }

    /// Gives two places the type of whichever has one.
    pub(super) fn of_one_type(&mut self, left: Place, right: Place, span: Span) -> (Place, Place) {
        if self.ty(left).is_data() {
            (left, self.expect(right, &self.ty(left), span))
        } else {
            (self.expect(left, &self.ty(right), span), right)
        }
    }

    /// `hint` is the type wanted, if known. It settles literals and constructors, and is not checked here.
    pub(super) fn expr(&mut self, expr: &Expr, hint: Option<&Ty>) -> Place {
        if !self.may_go_on() {
            return self.mistake();
        }
        let hint = hint.filter(|ty| !matches!(ty, Ty::Opaque | Ty::Erased));
        if let Some((frames, ty)) = hint.and_then(|ty| Some((self.as_frames(expr, ty)?, ty))) {
            let frame = self.one_of_frames(frames, expr, ty, false);
            return frame.map(|frame| self.expr(&frame, hint)).unwrap_or_else(|| self.mistake());
        }
        match self.constructor(expr, hint) {
            Some(Ok(built)) => return self.build(built),
            Some(Err(mistake)) => return mistake,
            None => {}
        }
        match (&expr.kind, hint) {
            (ExprKind::Word(name), _) => self.word(name, hint),
            (ExprKind::Wildcard, Some(ty)) if self.may_make_unknown(ty) => self.new_unknown(ty),
            (ExprKind::Int(digits), Some(Ty::Rust(_))) => {
                self.rust_code(digits.parse().unwrap_or_default(), Vec::new(), hint)
            }
            (ExprKind::Int(digits), _) => self.run(Kind::Int(digits.clone()), Vec::new(), Ty::Int),
            (ExprKind::Bool(truth), _) => self.run(Kind::Make(usize::from(*truth)), Vec::new(), Ty::Bool),
            (ExprKind::Text(text), Some(ty @ Ty::Name(_))) => {
                self.run(Kind::Text(text.clone()), Vec::new(), ty.clone())
            }
            (ExprKind::Text(text), _) => self.run(Kind::Text(text.clone()), Vec::new(), Ty::Text),
            (ExprKind::Apply(path, arguments), _) => self.apply(expr, path, arguments.as_deref(), hint),
            (ExprKind::Tuple(fields), Some(ty @ Ty::Tuple(parts))) if parts.len() == fields.len() => {
                self.build(Built { ty: ty.clone(), variant: 0, fields })
            }
            (ExprKind::Tuple(fields), _) => {
                self.build(Built { ty: Ty::Tuple(vec![Ty::Opaque; fields.len()]), variant: 0, fields })
            }
            (ExprKind::List(elements), _) => self.list(expr.span, elements, hint),
            (ExprKind::Set(_), _) if has_splice(expr) => self.build_collection(expr, hint),
            (ExprKind::Set(elements), _) => self.set(expr.span, elements, hint),
            (ExprKind::Map(entries), _) => self.map(entries, hint),
            (ExprKind::Index(base, indices), _) => self.index(expr, base, indices, hint),
            (ExprKind::Update(base, entries), _) => {
                let map = self.expr(base, hint);
                self.update(base.span, map, entries)
            }
            (ExprKind::Method { .. }, _) => self.method_chain(expr, hint),
            (ExprKind::Unary(REPEATED, element), _) => self.build_sequence(element, hint),
            (ExprKind::Unary("&", operand), _) => self.expr(operand, hint),
            (ExprKind::Unary("-", operand), _) => {
                self.arithmetic(&Expr::new(expr.span, ExprKind::Int("0".into())), "-", operand, hint)
            }
            (ExprKind::Binary(left, operator, right), _) if ARITHMETIC.iter().any(|entry| entry.0 == *operator) => {
                self.arithmetic(left, operator, right, hint)
            }
            (ExprKind::Binary(first, operator @ (".." | "..="), last), _) => {
                let bounds = vec![self.checked(first, &Ty::Int), self.checked(last, &Ty::Int)];
                self.run(Kind::Range { is_inclusive: *operator == "..=" }, bounds, Ty::list(Ty::Int))
            }
            (ExprKind::Unary(_, _) | ExprKind::Binary(..), _)
                if !matches!(expr.kind, ExprKind::Binary(_, OR_ELSE | ENTRY, _)) =>
            {
                match self.condition(expr) {
                    (place, true) => place,
                    (place, false) => self.run(Kind::Not, vec![place], Ty::Bool),
                }
            }
            (ExprKind::If(parts), _) => self.conditional(&parts[0], &parts[1], &parts[2], hint),
            (ExprKind::Comprehension(parts, condition), _) => self.comprehension(parts, condition.as_deref(), hint),
            (ExprKind::Rust(tokens), _) => self.rust_code(tokens.clone(), Vec::new(), hint),
            (_, Some(Ty::Error)) => self.mistake(),
            _ => {
                self.excuse(expr);
                self.error(expr.span, format!("`{expr}` is a pattern, but a value is needed here"))
            }
        }
    }

    fn build(&mut self, built: Built<'_>) -> Place {
        let types = self.model.field_types(&built.ty, built.variant);
        let fields: Vec<Place> = built.fields.iter().zip(&types).map(|(field, ty)| self.checked(field, ty)).collect();
        let ty = match (built.ty, &fields[..]) {
            (Ty::Tuple(_), _) => Ty::Tuple(fields.iter().map(|field| self.ty(*field)).collect()),
            (Ty::Option(_), [element]) => Ty::option(self.ty(*element)),
            (Ty::Sort(sort), _) => match self.model.sorts[sort].constructors[built.variant].form {
                Form::Derived(_, function) => return self.run(Kind::Call(function), fields, Ty::Sort(sort)),
                _ => Ty::Sort(sort),
            },
            (ty, _) => ty,
        };
        self.make(ty, built.variant, fields)
    }

    fn word(&mut self, name: &Ident, hint: Option<&Ty>) -> Place {
        if let Some(place) = self.variable(name) {
            return place;
        }
        match (&self.model.definitions, hint) {
            (Some(definitions), _) if definitions.name == *name => {
                let ty = Ty::Map(Arc::new(Ty::Name(definitions.kind)), Arc::new(Ty::Sort(definitions.sort)));
                self.run(Kind::Definitions, Vec::new(), ty)
            }
            _ if self.model.subset(name).is_some() => {
                self.error(name.span(), format!("`{name}` is a pattern, but a value is needed here"))
            }
            _ if !self.may_be_metavariable(name) && self.model.target == Target::Interpreter => {
                self.unknown_constructor(name, hint)
            }
            _ if !self.may_be_metavariable(name) => self.rust_code(quote::quote!(#name), Vec::new(), hint),
            // One that occurs just once is more likely a slip than an unknown.
            (_, Some(ty))
                if self.may_make_unknown(ty) && self.rule.words.iter().filter(|word| *word == name).count() > 1 =>
            {
                let unknown = self.new_unknown(ty);
                self.bind(name, unknown);
                unknown
            }
            (_, Some(ty)) if self.may_make_unknown(ty) => {
                self.unbound(name, "; for a new unknown that occurs once, write `_`")
            }
            (_, Some(kind @ Ty::Name(_))) if self.judgment.duty == Duty::Expansion => {
                let hint = self.run(Kind::Text(name.to_string()), Vec::new(), kind.clone());
                self.fresh_like(name, hint)
            }
            _ => {
                let advice =
                    self.rule.asking.as_ref().map_or(String::new(), |judgment| guessing_advice(name, judgment));
                self.unbound(name, &advice)
            }
        }
    }

    fn apply(&mut self, whole: &Expr, path: &Path, arguments: Option<&[Expr]>, hint: Option<&Ty>) -> Place {
        let Some(arguments) = arguments else { return self.rust_code(path.tokens.clone(), Vec::new(), hint) };
        let ([name], span) = (&path.segments[..], whole.span) else { return self.rust_call(path, arguments, hint) };
        let Some(index) = self.model.judgment(name) else {
            return match (name.to_string().as_str(), arguments) {
                ("free", _) => self.free(span, path, arguments, hint),
                ("unknowns", [value]) => self.unknowns(value, hint),
                _ => self.rust_call(path, arguments, hint),
            };
        };
        let function = &self.model.judgments[index];
        let (types, output): (Vec<Ty>, Ty) =
            (function.inputs.iter().map(|input| input.ty.clone()).collect(), function.output());
        if !function.is_function {
            return self.error(span, format!("`{name}` is a judgment: make it a premise, `{name}(..) => result`"));
        }
        if types.len() != arguments.len() {
            return self
                .error(span, format!("`{name}` takes {}, not {}", count(types.len(), "argument"), arguments.len()));
        }
        whole.meaning.set(Meaning::Function(index));
        let operands: Vec<Place> =
            arguments.iter().zip(&types).map(|(argument, ty)| self.checked(argument, ty)).collect();
        let operands = operands.into_iter().map(|operand| self.resolved(operand)).collect();
        self.run(Kind::Call(index), operands, output)
    }

    fn free(&mut self, span: Span, path: &Path, arguments: &[Expr], hint: Option<&Ty>) -> Place {
        let kind = match (&path.argument, hint) {
            (Some(kind), _) => crate::check::resolve(self.model, kind, self.errors),
            (_, Some(Ty::Set(kind))) => (**kind).clone(),
            _ => Ty::Name(0),
        };
        let ([phrase], Ty::Name(_)) = (arguments, &kind) else {
            return self.error(span, "expected `free(phrase)`, or `free::<Kind>(phrase)` with a kind of name");
        };
        let phrase = self.expr(phrase, None);
        self.run(Kind::Free, vec![phrase], Ty::Set(Arc::new(kind)))
    }

    /// Whether `bare` has no type of its own, and `neighbour` can give it one.
    pub(super) fn takes_type_from(&self, bare: &Expr, neighbour: &Expr) -> bool {
        let is_bare = |expr: &Expr| match &expr.kind {
            ExprKind::List(parts) | ExprKind::Set(parts) => parts.is_empty(),
            ExprKind::Word(name) => name == "None",
            _ => false,
        };
        // Rust code takes its type from its neighbours, and gives none.
        let may_be_rust = match &neighbour.kind {
            ExprKind::Word(name) => self.variable(name).is_none_or(|place| self.ty(place) == Ty::Opaque),
            ExprKind::Apply(path, _) => path.last() != "Some" && self.model.judgment(path.last()).is_none(),
            ExprKind::Rust(_) | ExprKind::Method { .. } | ExprKind::If(_) => true,
            _ => false,
        };
        let is_option = matches!(bare.kind, ExprKind::Word(_));
        is_bare(bare) && !is_bare(neighbour) && !(is_option && may_be_rust)
    }

    /// Lowers first whichever operand can tell the type of the other.
    fn operands(&mut self, left: &Expr, right: &Expr, hint: Option<&Ty>) -> (Place, Place) {
        let is_vague = |expr: &Expr| match &expr.kind {
            ExprKind::Int(_) | ExprKind::Text(_) => true,
            ExprKind::List(parts) | ExprKind::Set(parts) => parts.is_empty(),
            ExprKind::Word(name) => self.variable(name).is_none(),
            ExprKind::Apply(path, _) => self.model.constructors(path.last()).len() > 1,
            _ => false,
        };
        let is_swapped = is_vague(left) && !is_vague(right);
        let first = self.expr(if is_swapped { right } else { left }, hint);
        let second = self.expr(if is_swapped { left } else { right }, Some(&self.ty(first)));
        if is_swapped { (second, first) } else { (first, second) }
    }

    /// Whether an operator on these is Rust's own business.
    fn are_rust(&self, left: Place, right: Place) -> bool {
        [left, right].iter().all(|operand| matches!(self.places.ty(*operand), Ty::Rust(_) | Ty::Opaque))
    }

    fn arithmetic(&mut self, left: &Expr, operator: &str, right: &Expr, hint: Option<&Ty>) -> Place {
        let (a, b) = self.operands(left, right, hint.filter(|ty| matches!(ty, Ty::Rust(_))));
        if operator == "+" && self.ty(a) == Ty::Text {
            let operands = vec![a, self.expect(b, &Ty::Text, right.span)];
            return self.run(Kind::Join, operands, Ty::Text);
        }
        if self.are_rust(a, b) {
            return self.rust_operator(a, operator, b, hint);
        }
        let operands = vec![self.expect(a, &Ty::Int, left.span), self.expect(b, &Ty::Int, right.span)];
        let operator = ARITHMETIC.iter().find(|entry| entry.0 == operator).map_or(Operator::Add, |entry| entry.1);
        self.run(Kind::Arithmetic(operator), operands, Ty::Int)
    }

    /// A boolean place, and the value it has when the condition holds. Opposite conditions share their place.
    pub(super) fn condition(&mut self, expr: &Expr) -> (Place, bool) {
        let constant = |truth| Expr::new(expr.span, ExprKind::Bool(truth));
        match &expr.kind {
            ExprKind::Unary("!", operand) => {
                let (place, truth) = self.condition(operand);
                (place, !truth)
            }
            ExprKind::Binary(left, "&&", right) => {
                (self.conditional(left, right, &constant(false), Some(&Ty::Bool)), true)
            }
            ExprKind::Binary(left, "||", right) => {
                (self.conditional(left, &constant(true), right, Some(&Ty::Bool)), true)
            }
            ExprKind::Binary(element, "in", range) if matches!(range.kind, ExprKind::Binary(_, ".." | "..=", _)) => {
                let ExprKind::Binary(first, operator, last) = &range.kind else { unreachable!("it is a range") };
                let compare = |left: &Expr, operator, right: &Expr| {
                    Expr::new(expr.span, ExprKind::Binary(left.clone().into(), operator, right.clone().into()))
                };
                let below = compare(element, if *operator == ".." { "<" } else { "<=" }, last);
                self.condition(&compare(&compare(first, "<=", element), "&&", &below))
            }
            ExprKind::Binary(element, "in", collection) => {
                let collection = self.expr(collection, self.type_of_literal(collection, element).as_ref());
                (self.contains(expr.span, collection, element), true)
            }
            ExprKind::Binary(left, operator @ ("==" | "!=" | "<" | "<=" | ">" | ">="), right) => {
                self.comparison(left, operator, right)
            }
            _ => {
                let place = self.expr(expr, Some(&Ty::Bool));
                match self.ty(place) {
                    Ty::Bool | Ty::Opaque | Ty::Error => (self.expect(place, &Ty::Bool, expr.span), true),
                    ty => (
                        self.error(
                            expr.span,
                            format!("a condition must be a `bool`, but this is `{}`", self.model.show(&ty)),
                        ),
                        true,
                    ),
                }
            }
        }
    }

    fn comparison(&mut self, left: &Expr, operator: &str, right: &Expr) -> (Place, bool) {
        let (a, b) = self.operands(left, right, None);
        let (a, b) = self.of_one_type(a, b, right.span);
        let ty = self.ty(a);
        if let "==" | "!=" = operator {
            let (a, b) = (self.resolved(a.min(b)), self.resolved(a.max(b)));
            let place = match self.rule.bindings.filter(|_| self.model.holds_unknowns(&ty)) {
                Some(bindings) => self.run(Kind::DecideEqual, vec![bindings, a, b], Ty::Bool),
                None => self.run(Kind::Equal, vec![a, b], Ty::Bool),
            };
            return (place, operator == "==");
        }
        match ty {
            Ty::Int | Ty::Name(_) | Ty::Text | Ty::Bool | Ty::Error => {
                let operands = if let "<" | ">=" = operator { vec![a, b] } else { vec![b, a] };
                (self.run(Kind::Less, operands, Ty::Bool), operator.len() == 1)
            }
            Ty::Rust(_) | Ty::Opaque => (self.rust_operator(a, operator, b, Some(&Ty::Bool)), true),
            _ => (
                self.error(
                    left.span,
                    format!("`{}` has no order, so `{operator}` does not apply", self.model.show(&ty)),
                ),
                true,
            ),
        }
    }

    /// Lowers something that may not run, adding the outer places it uses to `operands`.
    pub(super) fn block(
        &mut self,
        own: Option<Place>,
        operands: &mut Vec<Place>,
        lower: impl FnOnce(&mut Self) -> Place,
    ) -> Block {
        let (first_step, variables, bindings) = (self.rule.steps.len(), self.rule.variables.len(), self.rule.bindings);
        self.rule.blocks += 1;
        let result = lower(self);
        self.rule.blocks -= 1;
        self.rule.bindings = bindings;
        self.rule.variables.truncate(variables);
        let actions: Vec<Action> = self.rule.steps.drain(first_step..).map(|step| step.action).collect();
        let is_inner = |place: Place| match self.places.source(place) {
            Source::Part { of, .. } => {
                actions.iter().any(|action| matches!(action, Action::Test(tested, _) if tested == of))
            }
            _ => own == Some(place) || actions.contains(&Action::Run(place)),
        };
        let used = actions.iter().flat_map(|action| match action {
            Action::Run(place) | Action::Deny(place) => self.places.operands(*place),
            Action::Test(place, _) => std::slice::from_ref(place),
        });
        operands.extend(used.copied().chain([result]).filter(|place| !is_inner(*place)));
        Block { actions, matching: 0, result }
    }

    fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr, hint: Option<&Ty>) -> Place {
        let (place, truth) = self.condition(condition);
        let is_swapped = hint.is_none() && self.takes_type_from(then, otherwise);
        let (then, otherwise, truth) = if is_swapped { (otherwise, then, !truth) } else { (then, otherwise, truth) };
        let mut operands = vec![place];
        let first = self.block(None, &mut operands, |this| this.checked(then, hint.unwrap_or(&Ty::Opaque)));
        let ty = self.ty(first.result);
        let second = self.block(None, &mut operands, |this| this.checked(otherwise, &ty));
        self.run(if truth { Kind::If(first, second) } else { Kind::If(second, first) }, operands, ty)
    }
}
