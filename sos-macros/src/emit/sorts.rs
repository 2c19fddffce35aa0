//! One enum for each sort.

use super::{item, numbered, phrase, rust_type, variant};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use sos_front::model::{Constructor, Field, Form, Model, Role};
use sos_front::typed::Ty;

pub fn all(model: &Model) -> TokenStream {
    (0..model.sorts.len()).map(|sort| definition(model, sort)).collect()
}

fn definition(model: &Model, index: usize) -> TokenStream {
    let sort = &model.sorts[index];
    let (name, doc, description, bound_kinds) = (&sort.name, &sort.doc, item("S", &[index]), sort.bound_kinds);
    let variants = sort.variants().iter().map(|constructor| {
        let (name, doc) = (&constructor.name, super::api::constructor_doc(constructor));
        let types = constructor.fields.iter().map(|field| rust_type(model, &field.ty));
        if constructor.fields.is_empty() {
            quote!(#[doc = #doc] #name)
        } else {
            quote!(#[doc = #doc] #name(#(#types),*))
        }
    });
    let views = arms(model, index, |number, constructor, fields| {
        let description = item("C", &[index, number]);
        match constructor.form {
            Form::Unknown => quote!(__sos::View::Unknown(*f0)),
            _ => quote!(__rt::node_view(&#description, &[#(#fields),*])),
        }
    });
    let variables =
        sort.variants().iter().enumerate().filter(|(_, constructor)| matches!(constructor.form, Form::Variable));
    let variables = variables.map(|(number, _)| variant(model, index, number, &[quote!(name)]));
    let default = sort.variants().iter().position(|constructor| constructor.is_default).into_iter().map(|number| {
        variant(
            model,
            index,
            number,
            &vec![quote!(::core::default::Default::default()); sort.constructors[number].fields.len()],
        )
    });
    let copy = arms(model, index, |number, _, fields| {
        variant(
            model,
            index,
            number,
            &fields.iter().map(|field| quote!(::core::clone::Clone::clone(#field))).collect::<Vec<_>>(),
        )
    });
    let (binding, equality, inline) = (binding(model, index), equality(model, index), inlining(model, index));
    quote! {
        #[doc = #doc]
        #[derive(::core::fmt::Debug)]
        pub enum #name { #(#variants),* }

        impl ::core::clone::Clone for #name { #[#inline] fn clone(&self) -> Self { #copy } }

        __sos::__sort_traits!(#name);

        impl __sos::Sorted for #name {
            const BOUND_KINDS: u16 = #bound_kinds;
            fn description() -> &'static __d::Sort { &#description }
            fn node(&self) -> __sos::View<'_> { #views }
            #[inline]
            fn variable(&self) -> __Option<__sos::AnyName> {
                match self { #(#variables => __Some((*name).into()),)* _ => __None }
            }
            #equality
            #binding
        }

        #(impl ::core::default::Default for #name { #[inline] fn default() -> Self { #default } })*
    }
}

fn arms(model: &Model, sort: usize, body: impl Fn(usize, &Constructor, &[Ident]) -> TokenStream) -> TokenStream {
    let arms = model.sorts[sort].variants().iter().enumerate().map(|(index, constructor)| {
        let fields = numbered("f", constructor.fields.len());
        let (pattern, body) = (variant(model, sort, index, &fields), body(index, constructor, &fields));
        quote!(#pattern => #body)
    });
    quote!(match self { #(#arms,)* _ => ::core::unreachable!() })
}

/// Equality and hashing, which an exploration spends most of its time on. They agree with those of the runtime, which
/// go by views and still take the constructors that bind.
fn equality(model: &Model, index: usize) -> TokenStream {
    let is_plain = |constructor: &Constructor| {
        !matches!(constructor.form, Form::Unknown) && matches!(binders(&constructor.fields), Binders::None)
    };
    let equal = arms(model, index, |number, constructor, fields| {
        if !is_plain(constructor) {
            return quote!(comparison.by_views(self, other));
        }
        let others = numbered("g", fields.len());
        let same = variant(model, index, number, &others);
        quote!(::core::matches!(other, #same if true #(&& __sos::Typed::equals_typed(#fields, #others, comparison))*))
    });
    let kinds = model.sorts[index].bound_kinds;
    let shape = arms(model, index, |number, constructor, fields| match constructor.form {
        Form::Unknown => quote!(__rt::node::shape(self)),
        _ if is_leaf(constructor) => quote!(__rt::node::shape_of_leaf(#number, __sos::Data::digest(f0, #kinds))),
        _ => quote!(__rt::node::shape_of(#number, [#(__sos::Data::digest(#fields, #kinds)),*])),
    });
    let inline = inlining(model, index);
    quote! {
        #[#inline]
        fn has_fields_of(&self, other: &Self, comparison: &mut __rt::Comparison) -> bool { #equal }
        #[#inline]
        fn shape(&self) -> u32 { #shape }
    }
}

fn is_leaf(constructor: &Constructor) -> bool {
    matches!(constructor.fields[..], [Field { ty: Ty::Int | Ty::Name(_), .. }])
}

/// The attribute for copying, comparing and hashing. A sort that is a few tags on names and integers, as locations are,
/// then stays in registers.
fn inlining(model: &Model, index: usize) -> TokenStream {
    const MOST_VARIANTS: usize = 4;
    let is_tag = |variant: &Constructor| variant.fields.is_empty() || is_leaf(variant);
    let variants = model.sorts[index].variants();
    match variants.len() <= MOST_VARIANTS && variants.iter().all(is_tag) {
        true => quote!(cfg_attr(not(debug_assertions), inline(always))),
        false => quote!(inline),
    }
}

/// How a constructor binds: the field and its scope, if that is one plain name.
enum Binders<'a> {
    None,
    OneName(usize, &'a [usize]),
    Other,
}

fn binders(fields: &[Field]) -> Binders<'_> {
    let mut binders = fields.iter().enumerate().filter(|(_, field)| matches!(field.role, Role::Binds(_)));
    match (binders.next(), binders.next()) {
        (None, _) => Binders::None,
        (Some((index, Field { ty: Ty::Name(_), role: Role::Binds(scope), .. })), None) if !scope.contains(&index) => {
            Binders::OneName(index, scope)
        }
        _ => Binders::Other,
    }
}

/// Free names and substitution, written out for the common cases where they are hot. The runtime does the rest.
fn binding(model: &Model, index: usize) -> TokenStream {
    let sort = &model.sorts[index];
    if sort.bound_kinds == 0 || !sort.is_recursive {
        return quote!(
            type Free = ();
            #[inline]
            fn find_free(&self, _: &mut ()) {}
        );
    }
    let kinds = sort.bound_kinds;
    let can_hold = |ty: &Ty| match ty {
        Ty::Name(kind) => kinds >> kind & 1 == 1,
        Ty::Sort(sort) => model.sorts[*sort].bound_kinds != 0,
        _ => false,
    };
    let free = arms(model, index, |_, constructor, fields| {
        let add = |wanted: &dyn Fn(usize) -> bool| {
            let fields = (0..fields.len())
                .filter(|field| wanted(*field) && constructor.fields[*field].ty.any(&can_hold))
                .map(|field| &fields[field]);
            quote!(#(__sos::Data::add_free(#fields, #kinds, free);)*)
        };
        match binders(&constructor.fields) {
            Binders::None => {
                let all = add(&|_| true);
                quote!({ #all })
            }
            Binders::OneName(binder, scope) => {
                let (name, inside, outside) = (
                    &fields[binder],
                    add(&|field| scope.contains(&field)),
                    add(&|field| field != binder && !scope.contains(&field)),
                );
                quote!({ #inside free.remove((*#name).into()); #outside })
            }
            Binders::Other => quote!(__rt::node::add_free(self, #kinds, free)),
        }
    });
    let substituted = arms(model, index, |number, constructor, fields| {
        let phrase = substituted(model, (index, number), constructor, fields);
        quote!(finish(#phrase))
    });
    quote! {
        type Free = __rt::Free;
        #[inline]
        fn find_free(&self, free: &mut __rt::Free) { #free }
        #[inline]
        fn with_fields_substituted<__R>(&self, substitution: &mut __rt::Substitution<'_>, finish: impl ::core::ops::Fn(Self) -> __R) -> __R { #substituted }
    }
}

fn substituted(
    model: &Model,
    (sort, number): (usize, usize),
    constructor: &Constructor,
    fields: &[Ident],
) -> TokenStream {
    let has_no_names = |ty: &Ty| matches!(ty, Ty::Sort(sort) if model.sorts[*sort].variants().iter().all(|variant| variant.fields.is_empty()));
    let each = |index: usize| match (&fields[index], has_no_names(&constructor.fields[index].ty)) {
        (field, true) => quote!(::core::clone::Clone::clone(#field)),
        (field, false) => quote!(__sos::Typed::substituted(#field, substitution)),
    };
    match binders(&constructor.fields) {
        Binders::None => variant(model, sort, number, &(0..fields.len()).map(each).collect::<Vec<_>>()),
        Binders::OneName(binder, scope) => {
            let (name, inside, values) = (
                &fields[binder],
                scope.iter().map(|field| &fields[*field]).collect::<Vec<_>>(),
                scope.iter().map(|field| each(*field)),
            );
            let is_done = |index: usize| index == binder || scope.contains(&index);
            let rebuilt: Vec<_> = fields
                .iter()
                .enumerate()
                .map(|(index, field)| if is_done(index) { quote!(#field) } else { each(index) })
                .collect();
            let rebuilt = variant(model, sort, number, &rebuilt);
            quote!({
                let (#name, (#(#inside,)*)) = substitution.under(*#name, &[#(#inside),*], |substitution| (#(#values,)*));
                #rebuilt
            })
        }
        Binders::Other => quote!(substitution.in_node(self)),
    }
}

/// The function that builds a constructor from values of unknown type.
pub fn builder(model: &Model, sort: usize, index: usize) -> TokenStream {
    let constructor = &model.sorts[sort].constructors[index];
    if let Form::Derived(_, function) = constructor.form {
        let function = item("J", &[function]);
        return quote!(&|fields| #function.goal(fields.iter().cloned()).result().ok());
    }
    let fields = numbered("f", constructor.fields.len());
    let built = phrase(model, sort, index, &fields.iter().map(|field| quote!(#field.get()?)).collect::<Vec<_>>());
    quote!(&|fields| { let [#(#fields),*] = fields else { return __None }; __Some(__sos::Value::new(#built)) })
}
