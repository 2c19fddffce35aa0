//! The front of a judgment: what answers for leaves, such as numbers, variables and assignments, where it is called.

use super::body::Body;
use super::functions::Function;
use proc_macro2::TokenStream;
use quote::quote;
use sos_front::typed::steps::{Kind, Place, Source};
use sos_front::typed::{Method, Tree, Ty};

/// More arms than this, or larger ones, are not worth their size at every call.
const MOST_ARMS: usize = 3;
const MOST_NODES: usize = 48;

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
            None => Body::new(*self, false).front(&self.leaves()?),
        };
        let is_off = if self.is_recorded() { quote!(!__R) } else { quote!(true) };
        let (signature, returned, rest) = (self.signature("", quote!()), self.returned(), self.own_path("_rest"));
        Some(quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #signature -> #returned { if #is_off { #code } #rest(cx, depth, #(#names),*) }
        })
    }

    /// The light arms of the first test. For the others it falls through.
    fn leaves(&self) -> Option<Tree> {
        let Tree::Switch(subject, arms) = &self.plan.tree else { return None };
        let is_input = matches!(self.typed.places.source(*subject), Source::Input(_));
        (is_input && self.plan.is_deterministic && self.is_recursive() && self.typed.open_inputs.is_empty())
            .then_some(())?;
        let light = |may_call| -> Vec<_> {
            let light = |(variants, tree): &(_, Tree)| {
                // A rule that hands its phrase on as it is leaves the work to the other judgment's front.
                let hands_on =
                    matches!(tree, Tree::Run { place, .. } if self.typed.places.operands(*place).contains(subject));
                let part = Scale { function: *self, may_call, hands_on }.light_part(tree)?;
                (part.nodes().len() <= MOST_NODES).then(|| (Clone::clone(variants), part))
            };
            arms.iter().filter_map(light).collect()
        };
        let mut arms = Some(light(true)).filter(|all| all.len() <= MOST_ARMS).unwrap_or_else(|| light(false));
        arms.truncate(MOST_ARMS);
        (!arms.is_empty()).then_some(Tree::Switch(*subject, arms))
    }
}

/// Says what is light enough for a front.
struct Scale<'a> {
    function: Function<'a>,
    may_call: bool,
    hands_on: bool,
}

impl Scale<'_> {
    /// The ways through a tree that are light, if one has a result. It leaves them only before it has done real work.
    fn light_part(&self, tree: &Tree) -> Option<Tree> {
        let nodes = tree.nodes();
        nodes.iter().any(|node| matches!(node, Tree::Yield(_) | Tree::Value(_))).then_some(())?;
        if nodes.iter().all(|node| self.is_light(node)) {
            return Some(Tree::Commit(tree.clone().into()));
        }
        match tree {
            Tree::Switch(place, arms) => {
                let light = |(variants, arm): &(_, Tree)| Some((Clone::clone(variants), self.light_part(arm)?));
                let arms: Vec<_> = arms.iter().filter_map(light).collect();
                (!arms.is_empty()).then_some(Tree::Switch(*place, arms))
            }
            Tree::Run { place, then, .. } if self.only_looks(*place) => {
                let (then, otherwise) = (self.light_part(then)?.into(), Tree::Fail(None).into());
                Some(Tree::Run { place: *place, then, otherwise, is_denied: false })
            }
            _ => None,
        }
    }

    fn only_looks(&self, place: Place) -> bool {
        let places = &self.function.typed.places;
        let is_in_map = || matches!(places.ty(places.operands(place)[0]), Ty::Map(..) | Ty::Total(..));
        places
            .op(place)
            .is_some_and(|op| matches!(op.kind, Kind::Lookup | Kind::Method(Method::Contains)) && is_in_map())
    }

    fn is_light(&self, node: &Tree) -> bool {
        let Function { model, typed, index, .. } = self.function;
        match node {
            Tree::Run { is_denied: true, .. } => false,
            Tree::Run { place, .. } => match typed.places.op(*place).map(|op| &op.kind) {
                // Fronts that call each other only in one direction cannot go round without counting.
                Some(Kind::Call(callee)) => {
                    let leads_back = self.function.other(*callee).plan.reaches.contains(&index);
                    self.may_call && (!leads_back || *callee > index && self.hands_on)
                }
                Some(Kind::Make(_)) => {
                    !matches!(typed.places.ty(*place), Ty::Sort(sort) if model.sorts[*sort].is_recursive)
                }
                kind => matches!(kind, Some(Kind::Lookup | Kind::Method(Method::With))) || self.only_looks(*place),
            },
            node => matches!(node, Tree::Switch(..) | Tree::Yield(_) | Tree::Value(_) | Tree::Fail(_) | Tree::Abort),
        }
    }
}
