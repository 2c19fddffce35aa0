//! Equality saturation: applying every law everywhere, round after round.

use super::direct;
use super::graph::{Class, Graph, with_stack};
use crate::equiv::Reached;
use crate::equiv::trusted::rename::{RENAME, renamed_like};
use crate::equiv::trusted::terms::{Term, Terms};
use crate::equiv::trusted::theory::{Rewrite, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

/// In one round, a law may add one part in so many of the nodes allowed, so that none starves the others.
const SHARES: usize = 16;
/// The steps of matching that a law gets in one round, for each node it may add.
const MATCHING_EFFORT: usize = 8;
/// The steps of matching in all rounds together, for each node allowed.
const TOTAL_EFFORT: usize = 16;
/// How many pairs of classes are handed to the decision procedures in a round.
const GOALS: usize = 24;
/// What is added to the cost of a term for each `$name`, and for each phrase that plays no role in a part.
const OBSCURITY: u64 = 1 << 12;

/// How far a saturation goes.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) nodes: usize,
    pub(crate) rounds: usize,
    /// Whether it is the last word, so that it uses the decision procedures and reports the limit it reaches.
    pub(crate) is_full: bool,
}

struct Saturation<'a> {
    theory: &'a mut Theory,
    extent: Extent,
    graph: Graph,
    /// The index of an equation, and a term that it has been tried on.
    tried: FxHashSet<(usize, Term)>,
    /// The steps of matching that are left.
    effort: usize,
}

/// The steps from `a` to `b`, if the laws join them.
pub(crate) fn prove(theory: &mut Theory, a: Term, b: Term, extent: Extent) -> Option<Vec<Rewrite>> {
    with_stack(extent.nodes.saturating_add(theory.terms.size(a).max(theory.terms.size(b)) as usize), || {
        let mut saturation = Saturation::new(theory, extent, &[a, b]);
        saturation.run(Some((a, b)));
        saturation.explain(a, b)
    })
}

/// The steps from a term to the lightest that the laws find for it.
pub(crate) fn lighten(theory: &mut Theory, term: Term, extent: Extent) -> Option<Vec<Rewrite>> {
    with_stack(extent.nodes.saturating_add(theory.terms.size(term) as usize), || {
        let mut saturation = Saturation::new(theory, extent, &[term]);
        saturation.run(None);
        let (graph, terms) = (&saturation.graph, &mut saturation.theory.terms);
        let lightest = graph.cheapest(terms, |_, _| 0)[&graph.class(terms, term)?];
        (terms.weight(lightest) < terms.weight(term)).then(|| saturation.explain(term, lightest))?
    })
}

impl<'a> Saturation<'a> {
    fn new(theory: &'a mut Theory, extent: Extent, roots: &[Term]) -> Self {
        let mut graph = Graph::new(theory.congruence.clone());
        for &root in roots {
            graph.add(&theory.terms, root);
        }
        graph.rebuild();
        Saturation {
            theory,
            extent,
            graph,
            tried: FxHashSet::default(),
            effort: extent.nodes.saturating_mul(TOTAL_EFFORT),
        }
    }

    fn explain(self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        if !self.graph.equates(&self.theory.terms, a, b) {
            return None;
        }
        let steps = self.graph.explain(&mut self.theory.terms, a, b);
        if steps.is_none() {
            self.theory.note(Reached::Nodes);
        }
        steps
    }

    fn run(&mut self, goal: Option<(Term, Term)>) {
        let is_met = |this: &Self| goal.is_some_and(|(a, b)| this.graph.equates(&this.theory.terms, a, b));
        let mut reached = Some(Reached::Iterations);
        for _ in 0..self.extent.rounds {
            let (mut has_grown, was_cut_short) = self.apply_laws();
            if let Some((a, b)) = goal.filter(|_| self.extent.is_full && !is_met(self)) {
                has_grown |= self.decide_goals(a, b);
            }
            let is_crowded = self.graph.size() >= self.extent.nodes || self.effort == 0;
            if is_met(self) || !has_grown || is_crowded || !self.theory.has_time() {
                reached = (is_crowded || was_cut_short).then_some(Reached::Nodes);
                break;
            }
        }
        if let Some(reached) = reached.filter(|_| self.extent.is_full) {
            self.theory.note(reached);
        }
    }

    /// For each class, the term about which side conditions and decision procedures can say most.
    fn representatives(&mut self) -> FxHashMap<Class, Term> {
        let Theory { terms, roles, .. } = &mut *self.theory;
        let is_obscure = |terms: &Terms, term| terms.is_meta(terms.op(term)) || roles.is_foreign(terms, term);
        self.graph.cheapest(terms, |terms, term| if is_obscure(terms, term) { OBSCURITY } else { 0 })
    }

    /// Returns whether anything was learnt, and whether some law had more to do than it was allowed.
    fn apply_laws(&mut self) -> (bool, bool) {
        let representatives = self.representatives();
        let Theory { terms, equations, definitions, .. } = &mut *self.theory;
        let share = self.extent.nodes / SHARES + 1;
        let (mut has_grown, mut was_cut_short) = (false, false);
        let mut instances = Vec::new();
        for equation in equations.iter() {
            let allowed = share.saturating_mul(MATCHING_EFFORT).saturating_add(self.graph.size());
            let mut effort = allowed;
            let sides =
                [Some(&equation.left), equation.is_reversible().then_some(&equation.right)].into_iter().flatten();
            let matches: Vec<_> =
                sides.flat_map(|side| self.graph.search(side, equation.arity(), &mut effort)).collect();
            let instance = |classes: Vec<Option<Class>>| {
                let bindings: Vec<_> = classes.iter().map(|class| class.map(|class| representatives[&class])).collect();
                equation.left.instance(terms, &bindings)
            };
            instances.push(matches.into_iter().filter_map(instance).collect::<Vec<_>>());
            was_cut_short |= effort == 0;
            self.effort = self.effort.saturating_sub(allowed - effort);
        }
        for (index, (equation, instances)) in equations.iter().zip(instances).enumerate() {
            let mut room = share.min(self.extent.nodes.saturating_sub(self.graph.size())) as u64;
            for from in instances {
                was_cut_short |= room == 0;
                if room == 0
                    || equation.is_worn_out()
                    || terms.size(from) > self.extent.nodes as u64
                    || !self.tried.insert((index, from))
                {
                    continue;
                }
                let before = self.graph.size();
                for to in equation.apply(terms, from, definitions) {
                    has_grown |= self.graph.join(terms, from, to, equation.law.name);
                }
                let is_computed = equation.law.computation.is_some() || !equation.right.can_match();
                let cost = (self.graph.size() - before) as u64 + if is_computed { terms.size(from) / 32 } else { 0 };
                room = room.saturating_sub(cost);
            }
        }
        self.graph.rebuild();
        (has_grown, was_cut_short)
    }

    fn decide_goals(&mut self, a: Term, b: Term) -> bool {
        let representatives = self.representatives();
        let Some(roots) = self.graph.class(&self.theory.terms, a).zip(self.graph.class(&self.theory.terms, b)) else {
            return false;
        };
        let mut has_grown = false;
        for (left, right) in self.graph.goals(roots, GOALS) {
            let (mut term, wanted) = (representatives[&left], representatives[&right]);
            if [term, wanted].iter().any(|&term| self.theory.terms.size(term) > self.extent.nodes as u64) {
                continue;
            }
            // If nothing more can be shown, binding the same name still lets the laws work on both bodies together.
            let steps = direct::prove(self.theory, term, wanted)
                .or_else(|| Some(vec![Rewrite::at_root(RENAME, renamed_like(&mut self.theory.terms, term, wanted)?)]));
            for step in steps.unwrap_or_default() {
                let terms = &mut self.theory.terms;
                let Some(part) = terms.at(term, &step.place) else { break };
                has_grown |= self.graph.join(terms, part, step.to, step.law);
                term = terms.replace(term, &step.place, step.to);
            }
            self.graph.rebuild();
            if self.graph.equates(&self.theory.terms, a, b) {
                break;
            }
        }
        has_grown
    }
}
