//! Descriptions of many states at once: invariants, and relations between the inputs and results of goals.

use crate::equiv::trusted::arithmetic::{Claim, Poly, Spent, Work};
use crate::equiv::trusted::symbolic::{Case, Evaluation, Form, Halt, Known, Likeness, Sym, Tag};
use rustc_hash::{FxHashMap, FxHashSet};
use sos_core::description::Type;

/// All the values that these become when their variables are filled in so that the claims and the answers hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Description {
    pub(crate) values: Vec<Sym>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) known: Vec<Known>,
}

/// What the variables of a description stand for.
#[derive(Clone, Default)]
pub(crate) struct Instance(FxHashMap<u32, Sym>);

impl Instance {
    pub(crate) fn of(&self, work: &mut Work, value: &Sym) -> Result<Sym, Spent> {
        value.substitute(work, &|variable| self.0.get(&variable).cloned())
    }

    pub(crate) fn of_poly(&self, work: &mut Work, poly: &Poly) -> Result<Poly, Spent> {
        work.substitute(poly, &|variable| self.0.get(&variable)?.as_poly().cloned())
    }
}

impl Description {
    /// The numbers of the variables in the values.
    pub(crate) fn variables(&self) -> FxHashSet<u32> {
        self.values.iter().flat_map(Sym::variables).collect()
    }

    /// Whether the claims and answers speak only of variables that the values have.
    pub(super) fn is_closed(&self) -> bool {
        let in_claims = self.claims.iter().flat_map(|claim| claim.poly.variables());
        let in_known = self.known.iter().flat_map(|known| known.answer.iter().chain([&known.question]));
        let variables = self.variables();
        in_claims.chain(in_known.flat_map(Sym::variables)).all(|variable| variables.contains(&variable))
    }

    /// Whether [`Description::bind`] finds the one way in which a first value can be described, as far as it matters.
    ///
    /// It does not find what a map had for a key that is then set. So a map must occur as it is, or else always have
    /// the same keys set.
    pub(crate) fn is_determined(&self) -> bool {
        let mut uses: FxHashMap<&Sym, Vec<Vec<&Sym>>> = FxHashMap::default();
        for part in self.values.iter().flat_map(Sym::within) {
            match (part.form(), part.parts()) {
                (Form::Integer(poly), _) if !part.is_ground() && poly.as_variable().is_none() => return false,
                (Form::Data(Tag::Append, _), _) => return false,
                (Form::Data(Tag::Updated(_), _), [base, entries @ ..]) => {
                    let keys: Vec<&Sym> = entries.iter().step_by(2).collect();
                    let is_plain = |(index, key): (usize, &&Sym)| key.is_ground() && !keys[..index].contains(key);
                    if matches!(base.tag(), Some(Tag::Updated(_))) || !keys.iter().enumerate().all(is_plain) {
                        return false;
                    }
                    uses.entry(base).or_default().push(keys);
                }
                _ => {}
            }
        }
        let count = |values: &[Sym], base: &Sym| {
            let parts = || values.iter().flat_map(Sym::within);
            let is_updated = |part: &&Sym| matches!(part.tag(), Some(Tag::Updated(_))) && part.parts()[0] == *base;
            parts().filter(|part| *part == base).count() - parts().filter(is_updated).count()
        };
        uses.iter().all(|(base, keys)| {
            let is_uniform = count(&self.values, base) == 0 && keys.iter().all(|other| *other == keys[0]);
            base.is_ground() || is_uniform || count(&self.values[..1], base) > 0
        })
    }

    /// The case in which nothing is known but what the description says. `None` if that is absurd.
    pub(crate) fn case(&self, work: &mut Work) -> Result<Option<Case>, Spent> {
        let mut case = Case::default();
        case.variables = self.variables().into_iter().max().map_or(0, |last| last + 1);
        case.known = self.known.clone().into();
        for claim in &self.claims {
            std::rc::Rc::make_mut(&mut case.facts).assume(work, claim)?;
        }
        Ok(Some(case).filter(|case| !case.facts.is_absurd()))
    }

    /// How these values are among those described, if they are shown to be.
    pub(crate) fn describes(&self, evaluation: &mut Evaluation<'_>, values: &[Sym]) -> Result<Option<Instance>, Halt> {
        let Some(instance) = self.has_shape_of(evaluation, values)? else { return Ok(None) };
        for claim in &self.claims {
            let claim = claim.about(instance.of_poly(evaluation.work, &claim.poly)?);
            if !evaluation.entails(&claim)? {
                return Ok(None);
            }
        }
        for known in &self.known {
            if !bears_out(evaluation, &instance, known)? {
                return Ok(None);
            }
        }
        Ok(Some(instance))
    }

    /// The same without the claims and answers.
    pub(crate) fn has_shape_of(
        &self,
        evaluation: &mut Evaluation<'_>,
        values: &[Sym],
    ) -> Result<Option<Instance>, Halt> {
        let instance = self.bind(evaluation, values)?;
        if values.len() != self.values.len() || instance.0.len() != self.variables().len() {
            return Ok(None);
        }
        for (own, value) in self.values.iter().zip(values) {
            let own = instance.of(evaluation.work, own)?;
            if !evaluation.is_surely_equal(&own, value, Likeness::Identical)? {
                return Ok(None);
            }
        }
        Ok(Some(instance))
    }

    /// Given that the description fits these first values and some others, takes on what it says, and gives them all.
    pub(super) fn assume(&self, evaluation: &mut Evaluation<'_>, first: &[Sym]) -> Result<Vec<Sym>, Halt> {
        let mut instance = self.bind(evaluation, first)?;
        for part in self.values.iter().flat_map(Sym::within) {
            if let Some((number, ty)) = as_variable(part) {
                instance.0.entry(number).or_insert_with(|| evaluation.case.fresh(ty));
            }
        }
        let values = self.values.iter().map(|value| instance.of(evaluation.work, value));
        let values: Vec<Sym> = values.collect::<Result<_, _>>()?;
        for (own, given) in values.iter().zip(first) {
            if !evaluation.equal(own, given, Likeness::Renamed)? {
                return Err(Halt::Absurd);
            }
        }
        for claim in &self.claims {
            let claim = claim.about(instance.of_poly(evaluation.work, &claim.poly)?);
            evaluation.assume(&claim)?;
        }
        Ok(values)
    }

    /// For each variable, the first thing that stands in its place. Nothing is compared yet.
    pub(crate) fn bind(&self, evaluation: &mut Evaluation<'_>, values: &[Sym]) -> Result<Instance, Halt> {
        let mut pending: Vec<(&Sym, Sym)> = self.values.iter().zip(values.iter().cloned()).rev().collect();
        let (mut instance, mut maps, mut bases) = (Instance::default(), Vec::new(), Vec::new());
        loop {
            while let Some((own, value)) = pending.pop() {
                evaluation.work.spend(1)?;
                match (as_variable(own), own.tag()) {
                    _ if own.is_ground() => {}
                    (Some((number, ty)), _) => {
                        let is_inert = |value: &Sym| value.as_variable().is_some_and(|variable| variable.is_inert);
                        evaluation.work.spend(value.size())?;
                        if has_type(&value, ty) && (is_inert(&value) || !is_inert(own)) {
                            instance.0.entry(number).or_insert(value);
                        }
                    }
                    (_, Some(Tag::Updated(ty))) if value.map_type() == Some(ty) => maps.insert(0, (own, value)),
                    (_, tag) => {
                        let value = evaluation.case.head(&value);
                        let parts = own.parts().iter().zip(value.parts().iter().cloned());
                        pending.extend(parts.rev().filter(|_| tag == value.tag()));
                    }
                }
            }
            // Keys may hold variables, so maps come after all else. What lies under their entries comes last.
            if let Some((own, map)) = maps.pop() {
                for entry in own.parts()[1..].chunks(2).rev() {
                    let key = instance.of(evaluation.work, &entry[0])?;
                    pending.push((&entry[1], evaluation.slot(&map, &key)?));
                }
                bases.insert(0, (&own.parts()[0], map));
            } else if bases.is_empty() {
                return Ok(instance);
            } else {
                pending = std::mem::take(&mut bases);
            }
        }
    }
}

fn as_variable(value: &Sym) -> Option<(u32, Type)> {
    match value.form() {
        Form::Integer(poly) => Some((poly.as_variable()?, Type::Int)),
        Form::Variable(variable) => Some((variable.number, variable.ty)),
        _ => None,
    }
}

/// Phrases and maps carry their types. Lists, options and tuples have those of their parts.
pub(crate) fn has_type(value: &Sym, ty: Type) -> bool {
    let mut pending = vec![(value, ty)];
    while let Some((value, ty)) = pending.pop() {
        match value.tag() {
            _ if !value.fits(ty) => return false,
            Some(Tag::Append) => pending.extend(value.parts().iter().map(|list| (list, ty))),
            Some(tag @ (Tag::Tuple | Tag::Some | Tag::Cons)) => {
                let types = tag.variant().and_then(|variant| Tag::of_variant(ty, variant));
                pending.extend(value.parts().iter().zip(types.map_or(Vec::new(), |it| it.1)));
            }
            _ => {}
        }
    }
    true
}

/// Whether an answer is shown to hold of an instance.
pub(crate) fn bears_out(evaluation: &mut Evaluation<'_>, instance: &Instance, known: &Known) -> Result<bool, Halt> {
    let question = instance.of(evaluation.work, &known.question)?;
    let answer = known.answer.as_ref().map(|answer| instance.of(evaluation.work, answer)).transpose()?;
    match (question.tag(), question.parts(), &answer) {
        (Some(Tag::Is(variant)), [value], None) => return Ok(!evaluation.has_variant(value, variant)?),
        (Some(Tag::Equal), [a, b], None) => return Ok(!evaluation.equal(a, b, Likeness::Renamed)?),
        _ => {}
    }
    for found in evaluation.answers(&question)? {
        let is_same = match (&found, &answer) {
            (Some(found), Some(answer)) => evaluation.is_surely_equal(found, answer, Likeness::Identical)?,
            (found, answer) => found.is_none() && answer.is_none(),
        };
        if is_same {
            return Ok(true);
        }
    }
    Ok(false)
}
