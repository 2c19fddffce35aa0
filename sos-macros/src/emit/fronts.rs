//! The front of a judgment: what answers for leaves, such as numbers, variables and assignments, where it is called.

use super::body::Body;
use super::functions::Function;
use proc_macro2::TokenStream;
use quote::quote;
use sos_front::typed::steps::{Kind, Place, Source};
use sos_front::typed::{Method, Tree, Ty};

/// More arms than this, or larger ones, are not worth their size at every call.
const MOST_ARMS: usize = 3;
const MOST_NODES: usize = 32;
/// The work of one way through a front.
const MOST_WORK: Work = Work { lookups: 2, updates: 1, calls: 1 };

impl Function<'_> {
    /// The way in, if there is something to try before the rest.
    pub fn front(&self) -> Option<TokenStream> {
        let names = self.names();
        let code = match self.plan.unfolded {
            Some(version) => {
                let version = self.other(version);
                let call =
                    version.call(&version.path("", &quote!(false)), names.iter().map(|name| quote!(#name)).collect());
                quote!(return #call;)
            }
            None => Body::new(*self).front(&self.leaves()?),
        };
        let is_off = if self.is_recorded() { quote!(!__R) } else { quote!(true) };
        let (signature, returned, rest) = (self.signature("", quote!()), self.returned(), self.own_path("_rest"));
        Some(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #signature -> #returned { if #is_off { #code } #rest(cx, depth, #(#names),*) }
        })
    }

    /// Whether an arm starts by handing the phrase on as it is, and so leaves the work to another judgment's front.
    fn hands_on(&self, arm: &Tree) -> bool {
        let (Tree::Switch(subject, _), Tree::Run { place, .. }) = (&self.plan.tree, arm) else { return false };
        self.typed.places.operands(*place).contains(subject)
    }

    /// Whether its front may call that of a later judgment which leads back to it.
    fn may_go_up(&self) -> bool {
        let is_up = |callee: usize| callee > self.index && self.other(callee).plan.reaches.contains(&self.index);
        let goes_up = |node: &Tree| matches!(node, Tree::Run { place, .. } if self.typed.places.callee(*place).is_some_and(is_up));
        self.plan.tree.children().into_iter().filter(|arm| self.hands_on(arm)).flat_map(Tree::nodes).any(goes_up)
    }

    /// The light arms of the first test. For the others it falls through.
    fn leaves(&self) -> Option<Tree> {
        let Tree::Switch(subject, arms) = &self.plan.tree else { return None };
        let is_input = matches!(self.typed.places.source(*subject), Source::Input(_));
        (is_input && self.plan.is_deterministic && self.is_recursive() && self.typed.open_inputs.is_empty())
            .then_some(())?;
        let light = |may_call| -> Vec<_> {
            let light = |(variants, tree): &(_, Tree)| {
                let part =
                    Scale { function: *self, may_call, hands_on: self.hands_on(tree) }.light_part(tree, MOST_WORK)?;
                (part.nodes().iter().filter(|node| !matches!(node, Tree::Fail(_))).count() <= MOST_NODES)
                    .then(|| (Clone::clone(variants), part))
            };
            arms.iter().filter_map(light).collect()
        };
        let mut arms = Some(light(true)).filter(|all| all.len() <= MOST_ARMS).unwrap_or_else(|| light(false));
        arms.truncate(MOST_ARMS);
        (!arms.is_empty()).then_some(Tree::Switch(*subject, arms))
    }
}

#[derive(Clone, Copy)]
struct Work {
    lookups: usize,
    updates: usize,
    calls: usize,
}

/// Says what is light enough for a front.
struct Scale<'a> {
    function: Function<'a>,
    may_call: bool,
    hands_on: bool,
}

impl Scale<'_> {
    /// The ways through a tree that are light, if one has a result. It leaves them only before it has done real work.
    fn light_part(&self, tree: &Tree, left: Work) -> Option<Tree> {
        let nodes = tree.nodes();
        nodes.iter().any(|node| matches!(node, Tree::Yield(_) | Tree::Value(_))).then_some(())?;
        if nodes.iter().all(|node| self.is_light(node)) && self.is_within(tree, left) {
            return Some(Tree::Commit(tree.clone().into()));
        }
        match tree {
            Tree::Switch(place, arms) => {
                let light = |(variants, arm): &(_, Tree)| Some((Clone::clone(variants), self.light_part(arm, left)?));
                let arms: Vec<_> = arms.iter().filter_map(light).collect();
                (!arms.is_empty()).then_some(Tree::Switch(*place, arms))
            }
            Tree::Run { place, then, .. } if self.only_looks(*place) => {
                let (then, otherwise) =
                    (self.light_part(then, self.after(tree, left)?)?.into(), Tree::Fail(None).into());
                Some(Tree::Run { place: *place, then, otherwise, is_denied: false })
            }
            _ => None,
        }
    }

    /// The work that is left after a node.
    fn after(&self, node: &Tree, left: Work) -> Option<Work> {
        let Tree::Run { place, .. } = node else { return Some(left) };
        match self.function.typed.places.op(*place)?.kind {
            Kind::Lookup => Some(Work { lookups: left.lookups.checked_sub(1)?, ..left }),
            Kind::Method(Method::With) => Some(Work { updates: left.updates.checked_sub(1)?, ..left }),
            Kind::Call(_) => Some(Work { calls: left.calls.checked_sub(1)?, ..left }),
            _ => Some(left),
        }
    }

    fn is_within(&self, tree: &Tree, left: Work) -> bool {
        self.after(tree, left).is_some_and(|left| tree.children().iter().all(|child| self.is_within(child, left)))
    }

    /// Fronts are not counted, so their calls must not go round: among judgments that call each other, none goes up
    /// after one has gone down.
    fn may_enter(&self, callee: Function<'_>) -> bool {
        let own = self.function.index;
        !callee.plan.reaches.contains(&own)
            || self.hands_on && (callee.index > own || callee.index < own && !callee.may_go_up())
    }

    fn only_looks(&self, place: Place) -> bool {
        let places = &self.function.typed.places;
        let is_in_map = || matches!(places.ty(places.operands(place)[0]), Ty::Map(..) | Ty::Total(..));
        places
            .op(place)
            .is_some_and(|op| matches!(op.kind, Kind::Lookup | Kind::Method(Method::Contains)) && is_in_map())
    }

    fn is_light(&self, node: &Tree) -> bool {
        let Function { model, typed, .. } = self.function;
        match node {
            Tree::Run { is_denied: true, .. } => false,
            Tree::Run { place, .. } => match typed.places.op(*place).map(|op| &op.kind) {
                Some(Kind::Call(callee)) => self.may_call && self.may_enter(self.function.other(*callee)),
                Some(Kind::Make(_)) => {
                    let is_node = |place: &Place| matches!(typed.places.ty(*place), Ty::Sort(sort) if model.sorts[*sort].is_recursive);
                    // A step of a leaf builds another, and a call would return that with its label through memory.
                    let is_labelled_step = typed.has_label && self.function.plan.resumption.is_some();
                    !is_node(place) || is_labelled_step && !typed.places.operands(*place).iter().any(is_node)
                }
                kind => matches!(kind, Some(Kind::Lookup | Kind::Method(Method::With))) || self.only_looks(*place),
            },
            node => matches!(node, Tree::Switch(..) | Tree::Yield(_) | Tree::Value(_) | Tree::Fail(_) | Tree::Abort),
        }
    }
}
