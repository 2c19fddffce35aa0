//! The bridge to egg: an e-graph of terms, in which every union is one step of a proof.
//!
//! Matching gives classes, but a law is always applied to one real term from each, so no side condition is asked
//! of a class. Names are plain leaves: laws hold for open phrases, so they hold under binders.

use super::inquiry::Rewrite;
use crate::equiv::trusted::congruence::looks::Congruence;
use crate::equiv::trusted::pattern::{Bindings, Pattern};
use crate::equiv::trusted::terms::{Children, Op, Term, Terms};
use egg::{EClass, EGraph, ENodeOrVar, Id, Language, PatternAst, Searcher, Subst, TreeTerm, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use sos_core::__private::guard;
use std::rc::Rc;
use std::sync::Arc;

/// Looking through so many nodes of a class counts as one step of matching.
const LARGE_CLASS: usize = 16;

/// Egg shortens explanations only in graphs up to this size, since that takes longer than building them.
const MAX_SHORTENED: usize = 4000;
/// The most nodes of an explanation that are looked at.
const MAX_EXPLANATION: u64 = 2_000_000;
/// Egg recurses over terms and explanations without a guard. This is the stack it gets for each node.
const STACK_PER_NODE: usize = 4096;

/// The order is by operator first. After a rebuild a class's nodes are sorted, and `nodes_with` searches them by halves.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node {
    op: Head,
    children: SmallVec<[Id; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Head {
    Open(Op),
    /// A phrase whose form a rule looks at. It is a leaf, so that congruence joins it with no other.
    Sealed(Term),
}

impl Head {
    fn term(self, terms: &mut Terms, children: Children) -> Term {
        match self {
            Head::Open(op) => terms.make(op, children),
            Head::Sealed(term) => term,
        }
    }
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.op
    }

    fn matches(&self, other: &Self) -> bool {
        self.op == other.op && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// A set of terms that are known to be equivalent.
pub(crate) type Class = Id;

pub(crate) struct Graph {
    egraph: EGraph<Node, ()>,
    ids: FxHashMap<Term, Id>,
    congruence: Arc<Congruence>,
}

/// Runs work on an e-graph of up to so many nodes, with stack enough for egg.
pub(crate) fn with_stack<R>(nodes: usize, work: impl FnOnce() -> R) -> R {
    let size = nodes.saturating_mul(STACK_PER_NODE).clamp(1 << 20, 1 << 31);
    sos_core::platform::maybe_grow(size, size, work)
}

impl Graph {
    pub(crate) fn new(congruence: Arc<Congruence>) -> Graph {
        Graph { egraph: EGraph::default().with_explanations_enabled(), ids: FxHashMap::default(), congruence }
    }

    pub(crate) fn size(&self) -> usize {
        self.egraph.nodes().len()
    }

    pub(crate) fn add(&mut self, terms: &Terms, term: Term) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let add = |(index, child)| {
            let open = self.add(terms, child);
            self.seal(terms, term, index).map_or(open, |sealed| self.egraph.add_uncanonical(sealed))
        };
        let children = guard(|| terms.children(term).into_iter().enumerate().map(add).collect());
        let id = self.egraph.add_uncanonical(Node { op: Head::Open(terms.op(term)), children });
        self.ids.insert(term, id);
        id
    }

    /// The leaf that stands for a child of a term, if a rule looks at its form.
    fn seal(&self, terms: &Terms, term: Term, index: usize) -> Option<Node> {
        if !self.congruence.is_inspected(terms.constructor(term), index) {
            return None;
        }
        Some(Node { op: Head::Sealed(terms.children(term)[index]), children: SmallVec::new() })
    }

    /// The class of a term, if it has one without anything being added.
    pub(crate) fn class(&self, terms: &Terms, term: Term) -> Option<Class> {
        if let Some(&id) = self.ids.get(&term) {
            return Some(self.egraph.find(id));
        }
        let class = |(index, child)| match self.seal(terms, term, index) {
            Some(sealed) => self.egraph.lookup(sealed),
            None => self.class(terms, child),
        };
        let children = guard(|| terms.children(term).into_iter().enumerate().map(class).collect::<Option<_>>())?;
        self.egraph.lookup(Node { op: Head::Open(terms.op(term)), children })
    }

    pub(crate) fn equates(&self, terms: &Terms, a: Term, b: Term) -> bool {
        self.class(terms, a).is_some_and(|class| Some(class) == self.class(terms, b))
    }

    /// Records that `law` turns one term into the other. Returns whether that is news.
    pub(crate) fn join(&mut self, terms: &Terms, from: Term, to: Term, law: &'static str) -> bool {
        if self.equates(terms, from, to) {
            return false;
        }
        let (from, to) = (self.add(terms, from), self.add(terms, to));
        self.egraph.union_trusted(from, to, law)
    }

    pub(crate) fn rebuild(&mut self) {
        self.egraph.rebuild();
    }

    /// The cheapest term of each class. A node costs its weight, and a `$name` the `penalty` besides.
    pub(crate) fn cheapest(&self, terms: &mut Terms, penalty: u64) -> FxHashMap<Class, Term> {
        let nodes = self.cheapest_nodes(&Weight { terms, penalty });

        let mut classes: Vec<Class> = nodes.keys().copied().collect();
        classes.sort_unstable();
        let mut found = FxHashMap::default();
        for class in classes {
            self.build(class, &nodes, terms, &mut found);
        }
        found
    }

    /// egg's extractor goes through the classes in no order, and so once for each level of a deep term. In the order in
    /// which nodes were added, parts come before the whole.
    fn cheapest_nodes(&self, weight: &Weight<'_>) -> FxHashMap<Class, Node> {
        let mut costs: FxHashMap<Class, Cost> = FxHashMap::default();
        let cost_of = |node: &Node, costs: &FxHashMap<Class, Cost>| {
            weight.of(node, |part| costs.get(&self.egraph.find(part)).copied())
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, node) in self.egraph.nodes().iter().enumerate() {
                let class = self.egraph.find(Id::from(index));
                let is_better = |cost: &Cost| costs.get(&class).is_none_or(|known| cost < known);
                if let Some(cost) = cost_of(node, &costs).filter(is_better) {
                    costs.insert(class, cost);
                    has_changed = true;
                }
            }
        }
        let best = |class: &EClass<Node, ()>| {
            let node = class.iter().find(|node| cost_of(node, &costs).as_ref() == costs.get(&class.id))?;
            Some((class.id, node.clone()))
        };
        self.egraph.classes().filter_map(best).collect()
    }

    fn build(
        &self,
        class: Class,
        nodes: &FxHashMap<Class, Node>,
        terms: &mut Terms,
        found: &mut FxHashMap<Class, Term>,
    ) -> Term {
        if let Some(&term) = found.get(&class) {
            return term;
        }
        let child = |&child: &Id| guard(|| self.build(self.egraph.find(child), nodes, terms, found));
        let children = nodes[&class].children.iter().map(child).collect();
        *found.entry(class).or_insert(nodes[&class].op.term(terms, children))
    }

    /// The ways in which the pattern occurs, oldest classes first. Each class tried and each match takes some `effort`.
    pub(crate) fn search(&self, pattern: &Pattern, variables: usize, effort: &mut usize) -> Vec<Bindings<Class>> {
        let mut classes: Vec<Class> =
            pattern.op().and_then(|op| self.egraph.classes_for_op(&Head::Open(op))).into_iter().flatten().collect();
        classes.sort_unstable();
        let mut nodes = PatternAst::default();
        if classes.is_empty() || add_pattern(pattern, &mut nodes).is_none() {
            return Vec::new();
        }
        let (searcher, mut found) = (egg::Pattern::new(nodes), Vec::new());
        for class in classes {
            // egg does not count its dead ends. They grow with the classes of the parts.
            let parts = self.egraph[class].iter().flat_map(|node| &node.children);
            let dead_ends = parts.map(|part| self.egraph[*part].len() / LARGE_CLASS).sum::<usize>();
            let Some(left) = effort.checked_sub(1 + dead_ends) else {
                *effort = 0;
                break;
            };
            let matches =
                searcher.search_eclass_with_limit(&self.egraph, class, left).map_or(Vec::new(), |it| it.substs);
            *effort = left.saturating_sub(matches.len());
            let class_of = |way: &Subst, variable| way.get(Var::from_u32(variable)).map(|id| self.egraph.find(*id));
            found.extend(matches.iter().map(|way| (0..variables as u32).map(|it| class_of(way, it)).collect()));
        }
        found
    }

    fn nodes_with(&self, class: Class, op: Head) -> impl Iterator<Item = &Node> {
        let nodes = &self.egraph[class].nodes;
        nodes[nodes.partition_point(|node| node.op < op)..].iter().take_while(move |node| node.op == op)
    }

    /// Pairs of classes whose union would help to join the two given ones: those below nodes with the same operator.
    pub(crate) fn goals(&self, first: (Class, Class), most: usize) -> Vec<(Class, Class)> {
        let (mut goals, mut seen, mut next) = (vec![first], FxHashSet::from_iter([first]), 0);
        while let Some(&(left, right)) = goals.get(next).filter(|_| goals.len() < most) {
            let alike = self.egraph[left].nodes.iter().flat_map(|a| self.nodes_with(right, a.op).map(move |b| (a, b)));
            for (a, b) in alike.take(most) {
                let pairs =
                    a.children.iter().zip(&b.children).map(|(&a, &b)| (self.egraph.find(a), self.egraph.find(b)));
                goals.extend(pairs.filter(|&(a, b)| a != b && seen.insert((a, b))));
            }
            next += 1;
        }
        goals.truncate(most);
        goals
    }

    /// The steps between two terms of one class, unless there are too many.
    pub(crate) fn explain(mut self, terms: &mut Terms, from: Term, to: Term) -> Option<Vec<Rewrite>> {
        let (from, to) = (self.add(terms, from), self.add(terms, to));
        self.rebuild();
        if self.egraph.find(from) != self.egraph.find(to) {
            return None;
        }
        if self.size() > MAX_SHORTENED {
            self.egraph = self.egraph.without_explanation_length_optimization();
        }
        let explanation = self.egraph.explain_id_equivalence(from, to);
        let mut flattening = Flattening { terms, steps: Vec::new(), place: Vec::new(), effort: MAX_EXPLANATION };
        flattening.chain(&explanation.explanation_trees)?;
        Some(flattening.steps)
    }
}

struct Weight<'a> {
    terms: &'a Terms,
    penalty: u64,
}

/// The weight, and then the number of nodes, which makes a term dearer than its parts.
type Cost = (u128, u128);

impl Weight<'_> {
    /// `None` if some part has no cost yet.
    fn of(&self, node: &Node, of_class: impl Fn(Id) -> Option<Cost>) -> Option<Cost> {
        let own = match node.op {
            Head::Open(op) => self.terms.op_weight(op) + if self.terms.is_meta(op) { self.penalty } else { 0 },
            Head::Sealed(term) => self.terms.weight(term),
        };
        node.children.iter().try_fold((own.into(), 1), |sum: Cost, child| {
            let part = of_class(*child)?;
            Some((sum.0.saturating_add(part.0), sum.1.saturating_add(part.1)))
        })
    }
}

/// `None` if it has a substitution, which cannot be matched.
fn add_pattern(pattern: &Pattern, nodes: &mut PatternAst<Node>) -> Option<Id> {
    let node = match pattern {
        Pattern::Variable(number) => ENodeOrVar::Var(Var::from_u32(*number as u32)),
        Pattern::Node(op, parts) => {
            let children = parts.iter().map(|part| add_pattern(part, nodes)).collect::<Option<_>>()?;
            ENodeOrVar::ENode(Node { op: Head::Open(*op), children })
        }
        Pattern::Substitution(_) => return None,
    };
    Some(nodes.add(node))
}

struct Flattening<'a> {
    terms: &'a mut Terms,
    steps: Vec<Rewrite>,
    place: Vec<usize>,
    effort: u64,
}

impl Flattening<'_> {
    fn chain(&mut self, chain: &[Rc<TreeTerm<Node>>]) -> Option<()> {
        for link in chain {
            self.effort = self.effort.checked_sub(1)?;
            if let Some(law) = link.forward_rule.or(link.backward_rule) {
                let (to, reversed) = (self.first_term(link)?, link.forward_rule.is_none());
                self.effort = self.effort.checked_sub(self.place.len() as u64)?;
                self.steps.push(Rewrite { law: law.as_str(), reversed, place: self.place.clone(), to });
            }
            for (index, inner) in link.child_proofs.iter().enumerate() {
                self.place.push(index);
                guard(|| self.chain(inner))?;
                self.place.pop();
            }
        }
        Some(())
    }

    fn first_term(&mut self, link: &TreeTerm<Node>) -> Option<Term> {
        self.effort = self.effort.checked_sub(1)?;
        let children =
            guard(|| link.child_proofs.iter().map(|chain| self.first_term(chain.first()?)).collect::<Option<_>>())?;
        Some(link.node.op.term(self.terms, children))
    }
}
