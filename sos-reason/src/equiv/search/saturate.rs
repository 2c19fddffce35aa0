//! Equality saturation: applying every law everywhere, round after round.

use super::direct;
use super::graph::{Class, Graph, with_stack};
use super::inquiry::{Inquiry, Rewrite};
use crate::equiv::trusted::rename::{RENAME, renamed_like};
use crate::equiv::trusted::terms::Term;
use crate::equiv::{Bounds, Reached};
use rustc_hash::{FxHashMap, FxHashSet};

/// In one round, a law may add one part in so many of the nodes allowed, so that none starves the others.
const SHARES: usize = 16;
/// The steps of matching that a law gets in one round, for each node it may add.
const MATCHING_EFFORT: usize = 8;
/// The steps of matching in all rounds together, for each node allowed.
const TOTAL_EFFORT: usize = 16;
/// How many pairs of classes are handed to the decision procedures in a round.
const GOALS: usize = 24;
/// What is added to the cost of a term for each `$name`.
const OBSCURITY: u64 = 1 << 12;

/// How far a saturation goes.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) nodes: usize,
    pub(crate) rounds: usize,
    /// Whether it is the last word, so that it uses the decision procedures and reports the limit it reaches.
    pub(crate) is_full: bool,
}

impl Extent {
    /// Enough for a short proof by declared laws alone.
    pub(crate) fn brief(bounds: Bounds) -> Extent {
        Extent { nodes: bounds.max_nodes.min(1500), rounds: bounds.max_iterations.min(5), is_full: false }
    }

    pub(crate) fn full(bounds: Bounds) -> Extent {
        Extent { nodes: bounds.max_nodes, rounds: bounds.max_iterations, is_full: true }
    }
}

struct Saturation<'a> {
    inquiry: &'a mut Inquiry,
    extent: Extent,
    graph: Graph,
    /// The index of an equation, and a term that it has been tried on.
    tried: FxHashSet<(usize, Term)>,
    /// The steps of matching that are left.
    effort: usize,
}

/// The steps from `a` to `b`, if the laws join them.
pub(crate) fn prove(inquiry: &mut Inquiry, a: Term, b: Term, extent: Extent) -> Option<Vec<Rewrite>> {
    with_stack(extent.nodes.saturating_add(inquiry.terms.size(a).max(inquiry.terms.size(b)) as usize), || {
        let mut saturation = Saturation::new(inquiry, extent, &[a, b]);
        saturation.run(Some((a, b)));
        saturation.explain(a, b)
    })
}

/// The steps from a term to the lightest that the laws find for it.
pub(crate) fn lighten(inquiry: &mut Inquiry, term: Term, extent: Extent) -> Option<Vec<Rewrite>> {
    with_stack(extent.nodes.saturating_add(inquiry.terms.size(term) as usize), || {
        let mut saturation = Saturation::new(inquiry, extent, &[term]);
        saturation.run(None);
        let (graph, terms) = (&saturation.graph, &mut saturation.inquiry.terms);
        let lightest = graph.cheapest(terms, 0)[&graph.class(terms, term)?];
        (terms.weight(lightest) < terms.weight(term)).then(|| saturation.explain(term, lightest))?
    })
}

impl<'a> Saturation<'a> {
    fn new(inquiry: &'a mut Inquiry, extent: Extent, roots: &[Term]) -> Self {
        let mut graph = Graph::new(inquiry.congruence.clone());
        for &root in roots {
            graph.add(&inquiry.terms, root);
        }
        graph.rebuild();
        Saturation {
            inquiry,
            extent,
            graph,
            tried: FxHashSet::default(),
            effort: extent.nodes.saturating_mul(TOTAL_EFFORT),
        }
    }

    fn explain(self, a: Term, b: Term) -> Option<Vec<Rewrite>> {
        if !self.graph.equates(&self.inquiry.terms, a, b) {
            return None;
        }
        let steps = self.graph.explain(&mut self.inquiry.terms, a, b);
        if steps.is_none() {
            self.inquiry.note(Reached::Nodes);
        }
        steps
    }

    fn run(&mut self, goal: Option<(Term, Term)>) {
        let is_met = |this: &Self| goal.is_some_and(|(a, b)| this.graph.equates(&this.inquiry.terms, a, b));
        let mut reached = Some(Reached::Iterations);
        for _ in 0..self.extent.rounds {
            let (mut has_grown, was_cut_short) = self.apply_laws();
            if let Some((a, b)) = goal.filter(|_| self.extent.is_full && !is_met(self)) {
                has_grown |= self.decide_goals(a, b);
            }
            let is_crowded = self.graph.size() >= self.extent.nodes || self.effort == 0;
            if is_met(self) || !has_grown || is_crowded || !self.inquiry.has_time() {
                reached = (is_crowded || was_cut_short).then_some(Reached::Nodes);
                break;
            }
        }
        if let Some(reached) = reached.filter(|_| self.extent.is_full) {
            self.inquiry.note(reached);
        }
    }

    /// For each class, the term about which side conditions and decision procedures can say most.
    fn representatives(&mut self) -> FxHashMap<Class, Term> {
        self.graph.cheapest(&mut self.inquiry.terms, OBSCURITY)
    }

    /// Returns whether anything was learnt, and whether some law had more to do than it was allowed.
    fn apply_laws(&mut self) -> (bool, bool) {
        let representatives = self.representatives();
        let Inquiry { terms, equations, definitions, .. } = &mut *self.inquiry;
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
                    || equation.is_too_costly()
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
        let Some(roots) = self.graph.class(&self.inquiry.terms, a).zip(self.graph.class(&self.inquiry.terms, b)) else {
            return false;
        };
        let mut has_grown = false;
        for (left, right) in self.graph.goals(roots, GOALS) {
            let (mut term, wanted) = (representatives[&left], representatives[&right]);
            if [term, wanted].iter().any(|&term| self.inquiry.terms.size(term) > self.extent.nodes as u64) {
                continue;
            }
            // If nothing more can be shown, binding the same name still lets the laws work on both bodies together.
            let steps = direct::prove(self.inquiry, term, wanted)
                .or_else(|| Some(vec![Rewrite::at_root(RENAME, renamed_like(&mut self.inquiry.terms, term, wanted)?)]));
            for step in steps.unwrap_or_default() {
                let terms = &mut self.inquiry.terms;
                let Some(part) = terms.at(term, &step.place) else { break };
                has_grown |= self.graph.join(terms, part, step.to, step.law);
                term = terms.replace(term, &step.place, step.to);
            }
            self.graph.rebuild();
            if self.graph.equates(&self.inquiry.terms, a, b) {
                break;
            }
        }
        has_grown
    }
}
