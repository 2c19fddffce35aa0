//! A constructor with its fields, as a datum. It keeps its free names and its hash, as a [`Term`](crate::Term) does.

use super::{Datum, Fields, Row, all_equal};
use crate::binding::{Comparison, Free, Scopes, Substitution};
use crate::data::node;
use crate::data::shared::Shared;
use crate::description::{Constructor, Field, Form, Role, Type};
use crate::{AnyName, Data, Parts, Typed, View};

#[derive(Clone)]
pub struct Node(Shared<Contents>);

struct Contents {
    constructor: &'static Constructor,
    /// The constructor's index, which every rule asks for.
    variant: usize,
    /// The free names of the kinds that a binder can bind in this sort.
    free: Free,
    fields: Row,
}

/// How a constructor binds.
enum Binders {
    None,
    /// This field is one name, and is bound in these others.
    OneName(usize, &'static [usize]),
    Other,
}

fn binders(constructor: &Constructor) -> Binders {
    let mut binders = constructor.fields.iter().enumerate().filter(|(_, field)| matches!(field.role, Role::Binds(_)));
    match (binders.next(), binders.next()) {
        (None, _) => Binders::None,
        (Some((index, Field { ty: Type::Name(_), role: Role::Binds(scope), .. })), None) if !scope.contains(&index) => {
            Binders::OneName(index, scope)
        }
        _ => Binders::Other,
    }
}

fn can_hold_bound_names(ty: Type, kinds: u16) -> bool {
    let holds = |part: &Type| can_hold_bound_names(*part, kinds);
    match ty {
        Type::Name(kind) => kinds >> kind & 1 == 1,
        Type::Sort(sort) => sort.bound_kinds != 0,
        Type::List(part) | Type::Set(part) | Type::Bag(part) | Type::Option(part) => holds(part),
        Type::Map(key, value) | Type::Total(key, value) => holds(key) || holds(value),
        Type::Tuple(parts) => parts.iter().any(holds),
        _ => false,
    }
}

fn free_names(constructor: &'static Constructor, fields: &[Datum]) -> Free {
    let (kinds, mut free) = (constructor.sort.bound_kinds, Free::default());
    let add = |free: &mut Free, is_wanted: &dyn Fn(usize) -> bool| {
        for (index, (field, declared)) in fields.iter().zip(constructor.fields).enumerate() {
            if is_wanted(index) && can_hold_bound_names(declared.ty, kinds) {
                field.add_free(kinds, free);
            }
        }
    };
    match binders(constructor) {
        Binders::None => add(&mut free, &|_| true),
        Binders::OneName(binder, scope) => {
            add(&mut free, &|field| scope.contains(&field));
            if let Datum::Name(name) = fields[binder] {
                free.remove(name.get());
            }
            add(&mut free, &|field| field != binder && !scope.contains(&field));
        }
        Binders::Other => {
            let parts: Parts<'_> = fields.iter().map(|field| field as &dyn Data).collect();
            Scopes::of(constructor, &parts).inspect(|scopes| scopes.add_free(kinds, &mut free));
        }
    }
    free
}

impl Datum {
    /// The constructor is no derived form, and there is a datum for each of its fields.
    pub fn node(constructor: &'static Constructor, fields: Fields) -> Datum {
        if fields.is_empty() { Datum::Constant(constructor) } else { Datum::with_row(constructor, Row::new(fields)) }
    }

    /// The same, for a constructor that has fields.
    #[inline(always)]
    pub fn with_row(constructor: &'static Constructor, fields: Row) -> Datum {
        #[inline(never)]
        fn with_free_names(constructor: &'static Constructor, fields: Row) -> Datum {
            let free = free_names(constructor, fields.all());
            Datum::Node(Node(Shared::new(Contents { constructor, variant: constructor.index, free, fields })))
        }
        if constructor.sort.bound_kinds != 0 {
            return with_free_names(constructor, fields);
        }
        Datum::Node(Node(Shared::new(Contents {
            constructor,
            variant: constructor.index,
            free: Free::default(),
            fields,
        })))
    }
}

// A method that takes `whole` needs the node as `dyn Data`: that is the datum which holds it.
impl Node {
    pub(super) fn constructor(&self) -> &'static Constructor {
        self.0.constructor
    }

    #[inline(always)]
    pub(super) fn variant(&self) -> usize {
        self.0.variant
    }

    #[inline(always)]
    pub(super) fn fields(&self) -> &[Datum] {
        self.0.fields.all()
    }

    #[inline(always)]
    pub(super) fn row(&self) -> &Row {
        &self.0.fields
    }

    #[inline(always)]
    pub(super) fn row_to_take(&mut self) -> Option<&mut Row> {
        self.0.get_mut_before_drop().map(|contents| &mut contents.fields)
    }

    pub(super) fn view(&self) -> View<'_> {
        match (self.constructor().form, self.fields()) {
            (Form::Unknown, [Datum::Small(number)]) => View::Unknown(*number as u32),
            (_, fields) => View::Node(self.constructor(), fields.iter().map(|field| field as &dyn Data).collect()),
        }
    }

    fn cached_free(&self, kinds: u16) -> Option<&Free> {
        let bound_kinds = self.constructor().sort.bound_kinds;
        if bound_kinds != 0 && kinds & !bound_kinds == 0 { Some(&self.0.free) } else { None }
    }

    fn shape(&self, whole: &Datum) -> u32 {
        self.0.memoised(|| node::shape(whole))
    }

    pub(super) fn digest(&self, whole: &Datum, anonymous: u16) -> u64 {
        node::digest_with(self.shape(whole), self.constructor().sort.bound_kinds, anonymous, || self.0.free.digest())
    }

    pub(super) fn add_free(&self, whole: &Datum, kinds: u16, free: &mut Free) {
        match self.cached_free(kinds) {
            Some(own) if kinds == self.constructor().sort.bound_kinds => free.add(own),
            Some(own) => free.add(&own.of_kinds(kinds)),
            None => node::add_free(whole, kinds, free),
        }
    }

    pub(super) fn mentions(&self, whole: &Datum, name: AnyName) -> bool {
        match self.cached_free(1 << name.kind()) {
            Some(free) => free.contains(name),
            None => node::mentions(whole, name),
        }
    }

    pub(super) fn equals(&self, other: &Node, wholes: [&Datum; 2], comparison: &mut Comparison) -> bool {
        let addresses = (self.0.address(), other.0.address());
        let is_unaffected = comparison.renames_nothing() || self.0.free.is_empty();
        if is_unaffected && addresses.0 == addresses.1 {
            return true;
        }
        if self.constructor() != other.constructor() || self.shape(wholes[0]) != other.shape(wholes[1]) {
            return false;
        }
        comparison.shared_nodes(is_unaffected.then_some(addresses), |comparison| match binders(self.constructor()) {
            Binders::None => all_equal(self.fields(), other.fields(), comparison),
            _ => comparison.by_views(wholes[0], wholes[1]),
        })
    }

    pub(super) fn substituted(&self, whole: &Datum, substitution: &mut Substitution<'_>) -> Datum {
        if self.cached_free(substitution.kinds()).is_some_and(|free| !substitution.touches(free)) {
            return whole.clone();
        }
        if let (Form::Variable, [Datum::Name(name)]) = (self.constructor().form, self.fields())
            && let Some(replacement) = substitution.for_variable::<Datum>(Some(name.get()))
            && replacement.sort() == whole.sort()
        {
            return replacement;
        }
        let address = || if self.0.is_unique() { None } else { Some(self.0.address()) };
        substitution.descend(address, |substitution| self.with_fields_substituted(whole, substitution))
    }

    fn with_fields_substituted(&self, whole: &Datum, substitution: &mut Substitution<'_>) -> Datum {
        let (constructor, old) = (self.constructor(), self.fields());
        match (binders(constructor), old) {
            (Binders::None, _) => Datum::node(constructor, old.iter().map(|it| it.substituted(substitution)).collect()),
            (Binders::OneName(binder, scope), _) => {
                let Datum::Name(name) = old[binder] else { return whole.clone() };
                let mut new: Fields = old.iter().map(|_| Datum::Unit).collect();
                let inside: Parts<'_> = scope.iter().map(|field| &old[*field] as &dyn Data).collect();
                let (name, ()) = substitution.under_any(name.get(), &inside, |substitution| {
                    scope.iter().for_each(|field| new[*field] = old[*field].substituted(substitution));
                });
                new[binder] = Datum::name(name);
                for field in (0..old.len()).filter(|field| *field != binder && !scope.contains(field)) {
                    new[field] = old[field].substituted(substitution);
                }
                Datum::node(constructor, new)
            }
            (Binders::Other, _) => substitution.in_node(whole),
        }
    }
}
