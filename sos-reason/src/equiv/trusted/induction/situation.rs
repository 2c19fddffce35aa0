//! What is still to be shown at a point of an argument, and what each move makes of it.

use super::argument::{Argument, Fault, Inclusion, Lemma, Move};
use super::description::Instance;
use crate::equiv::trusted::arithmetic::{Spent, Work};
use crate::equiv::trusted::symbolic::{Case, Control, Evaluation, Evaluator, Halt, Likeness, Reading, Sym, Tag};

/// In this case, for each result of the left thread, one of those on the right has a related result.
#[derive(Clone)]
pub(crate) struct Situation {
    pub(crate) case: Case,
    pub(crate) left: Sym,
    pub(crate) right: Vec<Sym>,
    /// The index of the relation, unless the results are to be equal.
    pub(crate) relation: Option<usize>,
    /// The goals that the relation speaks of.
    pub(crate) goals: Sym,
    /// The lemma that is being proved.
    pub(crate) lemma: Option<usize>,
    /// Goals with the results that they gave, in smaller parts of the left derivation.
    pub(crate) premises: Vec<[Sym; 2]>,
    /// Whether what is left of the left derivation is smaller than at the start of the lemma.
    pub(crate) has_moved: bool,
    /// Bisimilarity must hold both ways after each step, and only a lemma says that.
    pub(crate) must_close: bool,
}

/// A use of a lemma before the left thread has moved, at which the rank must fall.
pub(crate) struct Descent {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) case: Case,
    pub(crate) instance: Instance,
}

/// What a lemma must describe to relate the results of two goals. A side without a goal is done at once.
pub(crate) fn about_goals(goals: [Option<&Sym>; 2]) -> Vec<Sym> {
    let [left, right] =
        goals.map(|goal| goal.map_or(Sym::done(Sym::unit()), |goal| Sym::thread(goal.clone(), Vec::new())));
    vec![Sym::data(Tag::Tuple, goals.map(|goal| goal.map_or_else(Sym::unit, Sym::clone))), left, right]
}

fn require(holds: bool) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Unjustified) }
}

fn goal_of(thread: &Sym) -> Result<(usize, &Sym), Fault> {
    if let Some(Control::Goal(judgment, goal)) = thread.control() {
        Ok((judgment, goal))
    } else {
        Err(Fault::Unjustified)
    }
}

impl Situation {
    pub(crate) fn first(claim: &Inclusion) -> Vec<Situation> {
        let situations = |(case, threads): &(Case, Vec<Sym>)| {
            Situation::new(case.clone(), threads[0].clone(), threads.get(1).cloned())
                .both_ways_if(claim.observer.is_strong)
        };
        claim.cases.iter().flat_map(situations).collect()
    }

    pub(crate) fn of_lemma(
        work: &mut Work,
        claim: &Inclusion,
        index: usize,
        lemma: &Lemma,
    ) -> Result<Vec<Situation>, Spent> {
        let (Some(case), values) = (lemma.statement.case(work)?, &lemma.statement.values) else {
            return Ok(Vec::new());
        };
        let situation = Situation {
            relation: lemma.relation,
            goals: values[0].clone(),
            lemma: Some(index),
            has_moved: false,
            ..Situation::new(case, values[1].clone(), values.get(2).cloned())
        };
        Ok(situation.both_ways_if(claim.observer.is_strong))
    }

    fn new(case: Case, left: Sym, right: Option<Sym>) -> Situation {
        let (right, goals, premises) = (Vec::from_iter(right), Sym::unit(), Vec::new());
        Situation {
            case,
            left,
            right,
            relation: None,
            goals,
            lemma: None,
            premises,
            has_moved: true,
            must_close: false,
        }
    }

    fn both_ways_if(self, is_strong: bool) -> Vec<Situation> {
        let mirrored = self.right.first().filter(|_| is_strong).map(|right| Situation {
            left: right.clone(),
            right: vec![self.left.clone()],
            ..self.clone()
        });
        [self].into_iter().chain(mirrored).collect()
    }

    /// What a lemma must describe to settle this situation.
    pub(crate) fn values(&self, right: Option<&Sym>) -> Vec<Sym> {
        [&self.goals, &self.left].into_iter().chain(right).cloned().collect()
    }

    /// The situations that a move leaves to be shown. The uses of lemmas at which a rank must fall go to `descents`.
    pub(crate) fn after(
        &self,
        evaluator: &mut Evaluator<'_>,
        claim: &Inclusion,
        argument: &Argument,
        next: &Move,
        descents: &mut Vec<Descent>,
    ) -> Result<Vec<Situation>, Fault> {
        require(
            !self.must_close || matches!(next, Move::Same(_) | Move::Lemma { right: Some(_), .. } | Move::Compare(..)),
        )?;
        let right = |index: usize| self.right.get(index).ok_or(Fault::Unjustified);
        match *next {
            Move::Left => self.advance_left(evaluator, claim),
            Move::Right(index) => self.advance_right(evaluator, claim, index, right(index)?),
            Move::Compare(ref a, ref b) => {
                let cases = evaluator.by_cases(&self.case, |evaluation| evaluation.equal(a, b, Likeness::Renamed))?;
                Ok(cases.into_iter().map(|(case, _)| Situation { case, ..self.clone() }).collect())
            }
            Move::Show => self.show(evaluator, claim),
            Move::Finish => self.finish(evaluator, claim, argument),
            Move::Same(index) => {
                let other = right(index)?;
                let cases =
                    evaluator.by_cases(&self.case, |it| it.is_surely_equal(&self.left, other, Likeness::Identical))?;
                require(self.relation.is_none() && cases.iter().all(|(_, is_same)| *is_same)).map(|()| Vec::new())
            }
            Move::Lemma { lemma, right: index } => {
                require(argument.lemmas.get(lemma).is_some_and(|lemma| lemma.relation == self.relation))?;
                require(self.must_close || !claim.observer.is_strong)?;
                self.cite(evaluator, argument, lemma, &self.values(index.map(right).transpose()?), descents)?;
                Ok(Vec::new())
            }
            Move::Summarise(lemma) => self.summarise(evaluator, argument, lemma),
            Move::Transfer { lemma, premise, right: index } => {
                let premise =
                    premise.map(|premise| self.premises.get(premise).ok_or(Fault::Unjustified)).transpose()?;
                self.transfer(evaluator, argument, lemma, premise, right(index)?, descents)
            }
        }
    }

    fn advance_left(&self, evaluator: &mut Evaluator<'_>, claim: &Inclusion) -> Result<Vec<Situation>, Fault> {
        let cases = evaluator.by_cases(&self.case, |evaluation| {
            let threads = evaluation.advance(&self.left, &claim.observer)?;
            let is_doubtful = threads.is_empty() || evaluation.approximations > 0;
            Ok(Some(threads).filter(|_| !(claim.is_never_stuck && is_doubtful)))
        })?;
        let cases: Option<Vec<_>> = cases.into_iter().map(|(case, threads)| Some((case, threads?))).collect();
        let cases = cases.ok_or(Fault::Unjustified)?;
        let each = |(case, threads): (Case, Vec<Sym>)| {
            threads.into_iter().map(move |left| Situation { case: case.clone(), left, has_moved: true, ..self.clone() })
        };
        Ok(cases.into_iter().flat_map(each).collect())
    }

    fn advance_right(
        &self,
        evaluator: &mut Evaluator<'_>,
        claim: &Inclusion,
        index: usize,
        thread: &Sym,
    ) -> Result<Vec<Situation>, Fault> {
        let cases = evaluator.by_cases(&self.case, |evaluation| {
            evaluation.reading = Reading::Some;
            if let Some(Control::Shows(label, _)) = self.left.control() {
                evaluation.offered = evaluation.input_in(label);
            }
            evaluation.advance(thread, &claim.observer)
        })?;
        let replace = |(case, threads): (Case, Vec<Sym>)| {
            let right = [&self.right[..index], &threads, &self.right[index + 1..]].concat();
            Situation { case, right, ..self.clone() }
        };
        Ok(cases.into_iter().map(replace).collect())
    }

    /// The same situation in a narrower case, without the right threads that were of no use.
    fn without(&self, case: Case, is_useless: fn(Control<'_>) -> bool) -> Situation {
        let right = self.right.iter().filter(|thread| !thread.control().is_some_and(is_useless)).cloned().collect();
        Situation { case, right, ..self.clone() }
    }

    fn show(&self, evaluator: &mut Evaluator<'_>, claim: &Inclusion) -> Result<Vec<Situation>, Fault> {
        let Some(Control::Shows(label, target)) = self.left.control() else { return Err(Fault::Unjustified) };
        let cases = evaluator.by_cases(&self.case, |evaluation| {
            let mut matching = Vec::new();
            for thread in &self.right {
                if let Some(Control::Shows(other, target)) = thread.control()
                    && evaluation.equal(label, other, Likeness::Identical)?
                {
                    matching.push(Sym::at_configuration(target.clone()));
                }
            }
            Ok(matching)
        })?;
        let go_on = |(case, right): (Case, Vec<Sym>)| {
            if right.is_empty() {
                return self.without(case, |control| matches!(control, Control::Shows(..)));
            }
            let left = Sym::at_configuration(target.clone());
            Situation { case, left, right, has_moved: true, must_close: claim.observer.is_strong, ..self.clone() }
        };
        Ok(cases.into_iter().map(go_on).collect())
    }

    fn finish(
        &self,
        evaluator: &mut Evaluator<'_>,
        claim: &Inclusion,
        argument: &Argument,
    ) -> Result<Vec<Situation>, Fault> {
        let Some(Control::Done(result)) = self.left.control() else { return Err(Fault::Unjustified) };
        let fits = |evaluation: &mut Evaluation<'_>, other: &Sym| match self.relation.map(|it| &argument.relations[it])
        {
            None => evaluation.equal(result, other, claim.likeness),
            Some(None) => Ok(false),
            Some(Some(relation)) => {
                Ok(relation.describes(evaluation, &[&self.goals, result, other].map(Sym::clone))?.is_some())
            }
        };
        let cases = evaluator.by_cases(&self.case, |evaluation| {
            for thread in &self.right {
                if let Some(Control::Done(other)) = thread.control()
                    && fits(evaluation, other)?
                {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        let unsettled = cases.into_iter().filter(|(_, is_settled)| !is_settled);
        Ok(unsettled.map(|(case, _)| self.without(case, |control| matches!(control, Control::Done(_)))).collect())
    }

    /// Sees that a lemma describes these values, and gives the cases that this took.
    fn cite(
        &self,
        evaluator: &mut Evaluator<'_>,
        argument: &Argument,
        lemma: usize,
        values: &[Sym],
        descents: &mut Vec<Descent>,
    ) -> Result<Vec<Case>, Fault> {
        let statement = &argument.lemmas.get(lemma).ok_or(Fault::Unjustified)?.statement;
        let mut cases = Vec::new();
        for (case, instance) in evaluator.by_cases(&self.case, |evaluation| statement.describes(evaluation, values))? {
            let instance = instance.ok_or(Fault::Unjustified)?;
            if let Some(from) = self.lemma.filter(|_| !self.has_moved) {
                descents.push(Descent { from, to: lemma, case: case.clone(), instance });
            }
            cases.push(case);
        }
        Ok(cases)
    }

    /// What a lemma says of the results of goals: in each case, the goals and the two results.
    fn conclude(
        evaluator: &mut Evaluator<'_>,
        argument: &Argument,
        lemma: usize,
        cases: &[Case],
        mut given: impl FnMut(&mut Evaluation<'_>) -> Result<Vec<Sym>, Halt>,
        learn: impl Fn(&mut Evaluation<'_>, &[Sym]),
    ) -> Result<Vec<(Case, Vec<Sym>)>, Fault> {
        let relation = argument.lemmas[lemma].relation.ok_or(Fault::Unjustified)?;
        let Some(relation) = &argument.relations[relation] else { return Ok(Vec::new()) };
        let mut concluded = Vec::new();
        for case in cases {
            concluded.extend(evaluator.by_cases(case, |evaluation| {
                let given = given(evaluation)?;
                let values = relation.assume(evaluation, &given)?;
                learn(evaluation, &values);
                Ok(values)
            })?);
        }
        Ok(concluded)
    }

    fn summarise(
        &self,
        evaluator: &mut Evaluator<'_>,
        argument: &Argument,
        lemma: usize,
    ) -> Result<Vec<Situation>, Fault> {
        require(self.has_moved)?;
        let (_, goal) = goal_of(&self.left)?;
        let values = about_goals([Some(goal), None]);
        let cases = self.cite(evaluator, argument, lemma, &values, &mut Vec::new())?;
        let learn =
            |evaluation: &mut Evaluation<'_>, all: &[Sym]| evaluation.record(goal.clone(), Some(all[1].clone()));
        let go_on = |(case, all): (Case, Vec<Sym>)| Situation {
            case,
            left: self.left.returning(all[1].clone()),
            premises: [&self.premises[..], &[[goal.clone(), all[1].clone()]]].concat(),
            ..self.clone()
        };
        let concluded = Situation::conclude(evaluator, argument, lemma, &cases, |_| Ok(values[..1].to_vec()), learn)?;
        Ok(concluded.into_iter().map(go_on).collect())
    }

    fn transfer(
        &self,
        evaluator: &mut Evaluator<'_>,
        argument: &Argument,
        lemma: usize,
        premise: Option<&[Sym; 2]>,
        thread: &Sym,
        descents: &mut Vec<Descent>,
    ) -> Result<Vec<Situation>, Fault> {
        let (judgment, goal) = goal_of(thread)?;
        let values = about_goals([premise.map(|premise| &premise[0]), Some(goal)]);
        let cases = self.cite(evaluator, argument, lemma, &values, descents)?;
        let given = |evaluation: &mut Evaluation<'_>| {
            let mut given = vec![values[0].clone(), premise.map_or_else(Sym::unit, |premise| premise[1].clone())];
            // A goal with one result that is known already has that same result here.
            if evaluation.rules.is_deterministic(judgment) {
                given.extend(evaluation.answers(goal)?.into_iter().flatten().next());
            }
            Ok(given)
        };
        let learn =
            |evaluation: &mut Evaluation<'_>, all: &[Sym]| evaluation.record(goal.clone(), Some(all[2].clone()));
        let concluded = Situation::conclude(evaluator, argument, lemma, &cases, given, learn)?;
        Ok(concluded.into_iter().map(|(case, _)| Situation { case, ..self.clone() }).collect())
    }
}
