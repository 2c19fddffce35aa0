//! What the operations in rules do on symbols.

use super::case::{Evaluation, Halt, Reading, Site};
use super::comparison::Likeness;
use super::goals::{Activation, Outcome};
use super::graph::Point;
use super::value::{Form, Sym, Tag};
use crate::equiv::trusted::arithmetic::{Claim, Poly};
use sos_core::__private::order;
use sos_core::description::Type;
use sos_core::{AnyName, Int, Value};
use sos_load::__private::typed::steps::{Kind, Place};
use sos_load::__private::typed::{Method, Operator, Ty};

/// Shared parts make a value vast at little cost, and most work on it is in proportion to its size.
const LARGEST_VALUE: u64 = 1 << 20;
/// A range of at most so many integers is gone through.
const SHORT_RANGE: usize = 64;

/// The values of an operation. `None` if they depend on variables in a way that cases cannot settle.
pub(super) type Values = Result<Option<Vec<Sym>>, Halt>;

pub(super) fn one(value: Sym) -> Values {
    Ok(Some(vec![value]))
}

pub(super) fn poly(value: &Sym) -> Result<&Poly, Halt> {
    value.as_poly().ok_or(Halt::Unfollowed(None))
}

impl Evaluation<'_> {
    pub(super) fn operate(&mut self, goal: &mut Activation, site: Site, body: Option<Point>) -> Result<Vec<Sym>, Halt> {
        let op = self.rules.judgment(site.judgment).places.op(site.place).ok_or(Halt::Unfollowed(None))?;
        if let (Kind::Comprehension(element, _), Some(body)) = (&op.kind, body) {
            return self.comprehension(goal, op.operands[0], *element, body);
        }
        let (operands, ty) = (self.values(goal, &op.operands)?, self.rules.linked.type_of(site.judgment, site.place));
        if operands.iter().any(|operand| operand.size() > LARGEST_VALUE) {
            return Err(Halt::Spent);
        }
        match self.apply(&op.kind, &operands, ty, site)? {
            Some(values) => Ok(values),
            None if op.kind.is_choice() => Err(Halt::Unfollowed(None)),
            None => {
                let is_partial = match &op.kind {
                    Kind::Method(method) => method.is_partial(),
                    Kind::Substitute(are_lists) => are_lists.contains(&true),
                    kind => *kind == Kind::Lookup,
                };
                let question = Sym::data(Tag::Operation(site.judgment, site.place), operands);
                Ok(Vec::from_iter(self.unknown_function(question, ty, is_partial)?))
            }
        }
    }

    /// The value of a function about which nothing is known.
    pub(super) fn unknown_function(&mut self, question: Sym, ty: Type, is_partial: bool) -> Result<Option<Sym>, Halt> {
        if let Some(answer) = self.answers(&question)?.pop() {
            return Ok(answer);
        }
        let answer = (!is_partial || self.choose(2) == 0).then(|| self.case.fresh(ty));
        self.record(question, answer.clone());
        Ok(answer)
    }

    fn apply(&mut self, kind: &Kind, operands: &[Sym], ty: Type, site: Site) -> Values {
        let unfollowed = Halt::Unfollowed(None);
        let mut types = self.rules.judgment(site.judgment).places.operands(site.place).iter().chain([&site.place]);
        let is_on_bags = types.any(|place| matches!(self.rules.judgment(site.judgment).places.ty(*place), Ty::Bag(_)));
        match (kind, operands) {
            (Kind::Call(callee), _) => self.solve(*callee, operands).map(Some),
            (Kind::Make(variant), _) => one(Sym::data(Tag::of_variant(ty, *variant).ok_or(unfollowed)?.0, operands)),
            // Bags are not followed, and nor are names from the environment.
            _ if is_on_bags || *kind == Kind::ChooseInput && ty != Type::Int => Err(unfollowed),
            (Kind::Show | Kind::Codes, _) => Ok(None),
            (Kind::Int(digits), _) => one(Sym::number(digits.parse::<Int>().map_err(|_| unfollowed)?)),
            (Kind::Text(text), _) => match ty {
                Type::Name(kind) => one(Sym::name(AnyName::new(kind, text))),
                _ => one(Sym::new(Form::Constant(Value::new(text.clone())))),
            },
            (Kind::Convert, [value]) => one(value.clone()),
            (Kind::Not, [truth]) => one(Sym::truth(self.has_variant(truth, 0)?)),
            (Kind::Equal, [a, b]) => one(Sym::truth(self.equal(a, b, Likeness::Renamed)?)),
            (Kind::Less, [a, b]) => self.less(a, b),
            (Kind::Arithmetic(operator), [a, b]) => self.arithmetic(*operator, poly(a)?, poly(b)?),
            (Kind::Method(Method::Abs), [n]) => self.larger(poly(n)?.clone(), poly(n)?.negated(), true),
            (Kind::Method(Method::Max), [a, b]) => self.larger(poly(a)?.clone(), poly(b)?.clone(), true),
            (Kind::Method(Method::Min), [a, b]) => self.larger(poly(a)?.clone(), poly(b)?.clone(), false),
            (Kind::Join, [front, back]) => {
                let text = |value: Option<Value>| value?.get::<String>();
                let texts = text(self.known_value(front)?).zip(text(self.known_value(back)?));
                let Some(joined) = texts.map(|(front, back)| front + &back) else { return Ok(None) };
                self.work.spend(joined.len() as u64)?;
                one(Sym::new(Form::Constant(Value::new(joined))))
            }
            (Kind::Range { is_inclusive }, [first, last]) => {
                let range = self.short_range(poly(first)?, &poly(last)?.offset(i64::from(*is_inclusive)))?;
                Ok(range.map(|range| vec![Sym::list(range)]))
            }
            (Kind::ChooseInteger { is_inclusive }, [first, last]) => {
                self.choose_integer(poly(first)?, &poly(last)?.offset(i64::from(*is_inclusive)))
            }
            (Kind::ChooseInput, [offer]) => self.input(offer, site),
            (Kind::Substitute(are_lists), [target, pairs @ ..]) => self.substitute(target, pairs, are_lists, ty),
            (Kind::Free, [phrase]) => self.free_names(phrase, ty),
            (Kind::Fresh, _) => self.fresh_name(operands, ty, site),
            _ => self.on_collections(kind, operands, ty),
        }
    }

    fn less(&mut self, a: &Sym, b: &Sym) -> Values {
        if let (Some(a), Some(b)) = (a.as_poly(), b.as_poly()) {
            return one(Sym::truth(self.decide(Claim::positive(&b.minus(a)))?));
        }
        let values = self.known_value(a)?.zip(self.known_value(b)?);
        Ok(values.map(|(a, b)| vec![Sym::truth(order(&a, &b).is_lt())]))
    }

    fn arithmetic(&mut self, operator: Operator, a: &Poly, b: &Poly) -> Values {
        self.work.spend(a.weight() + b.weight())?;
        if matches!(operator, Operator::Div | Operator::Rem) && self.decide(Claim::zero(b.clone()))? {
            return Ok(Some(Vec::new()));
        }
        one(Sym::integer(match operator {
            Operator::Add => a.plus(b),
            Operator::Sub => a.minus(b),
            Operator::Mul => self.work.times(a, b)?,
            Operator::Div => self.work.quotient(a, b)?,
            Operator::Rem => {
                let quotient = self.work.quotient(a, b)?;
                a.minus(&self.work.times(b, &quotient)?)
            }
        }))
    }

    /// The larger of two integers, or else the smaller.
    fn larger(&mut self, a: Poly, b: Poly, wants_larger: bool) -> Values {
        let is_first_larger = self.decide(Claim::non_negative(a.minus(&b)))?;
        one(Sym::integer(if is_first_larger == wants_larger { a } else { b }))
    }

    /// The integers from `first` to before `end`, if there is a known, small number of them.
    fn short_range(&mut self, first: &Poly, end: &Poly) -> Result<Option<Vec<Sym>>, Halt> {
        let count = self.case.facts.reduce(self.work, &end.minus(first))?.as_constant();
        let count = count.and_then(|count| count.max(Int::ZERO).to_usize()).filter(|count| *count <= SHORT_RANGE);
        Ok(count.map(|count| (0..count).map(|offset| Sym::integer(first.offset(offset as i64))).collect()))
    }

    fn choose_integer(&mut self, first: &Poly, end: &Poly) -> Values {
        if let Some(all) = self.short_range(first, end)? {
            return Ok(Some(all));
        }
        if !self.decide(Claim::positive(&end.minus(first)))? {
            return Ok(Some(Vec::new()));
        }
        self.approximations += 1;
        let bounds = |n: &Poly| [Claim::non_negative(n.minus(first)), Claim::positive(&end.minus(n))];
        let question = Sym::data(Tag::Chosen, []);
        match self.reading {
            Reading::One => Ok(None),
            Reading::Every => {
                let chosen = self.case.fresh(Type::Int);
                bounds(poly(&chosen)?).iter().try_for_each(|bound| self.assume(bound))?;
                self.record(question, Some(chosen.clone()));
                one(chosen)
            }
            // Any integers in the range would do. Those that the other side chose are the likeliest to match it.
            Reading::Some => {
                let mut chosen = Vec::new();
                for candidate in self.answers(&question)?.into_iter().flatten() {
                    let [lower, upper] = bounds(poly(&candidate)?);
                    if self.decide(lower)? && self.decide(upper)? {
                        chosen.push(candidate);
                    }
                }
                chosen.extend([first.clone(), end.offset(-1)].map(Sym::integer));
                Ok(Some(chosen))
            }
        }
    }

    fn input(&mut self, offer: &Sym, site: Site) -> Values {
        if self.has_variant(offer, 1)? {
            return Ok(Some(self.case.head(offer).parts().to_vec()));
        }
        self.approximations += 1;
        let input = match self.reading {
            Reading::Every => Some(self.case.fresh(Type::Int)),
            Reading::Some => self.offered.clone(),
            Reading::One => self.unknown_function(Sym::data(Tag::Chosen, []), Type::Int, false)?,
        };
        self.case.log.unanswered.extend(input.is_none().then_some(site.judgment));
        self.inputs.extend(input.clone());
        Ok(Some(Vec::from_iter(input)))
    }

    fn comprehension(&mut self, goal: &Activation, list: Place, element: Place, body: Point) -> Result<Vec<Sym>, Halt> {
        let list = self.value(goal, list)?;
        let mut collected = Vec::new();
        for value in self.case.elements(&list).ok_or(Halt::Unfollowed(None))? {
            let mut turn = Activation { judgment: goal.judgment, values: goal.values.clone(), may_wait: false };
            turn.values.push((element, value));
            match self.outcomes(&mut turn, body)?.pop() {
                Some(Outcome::Result(value)) => collected.push(value),
                Some(_) => {}
                None => return Ok(Vec::new()),
            }
        }
        Ok(vec![Sym::list(collected)])
    }
}
