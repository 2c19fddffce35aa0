//! The static description of the grammar and the semantics.

use super::{item, optional, rules, sorts};
use crate::invocation::Invocation;
use proc_macro2::TokenStream;
use quote::quote;
use sos_front::model::{Constructor, Field, Form, Lexicon, Model, Notation, Piece, Role};
use sos_front::source;
use sos_front::typed::Ty;
use sos_front::typed::TypedForm;
use sos_front::words::{language_name, semantics_name, text};

pub fn all(invocation: &Invocation, model: &Model, form: &TypedForm) -> TokenStream {
    let statics = [
        (0..model.sorts.len()).map(|index| sort(model, index)).collect::<TokenStream>(),
        (0..model.subsets.len()).map(|index| subset(model, index)).collect(),
        (0..model.semantics.len()).map(|index| semantics(model, form, index)).collect(),
        (0..model.judgments.len()).map(|index| rules::judgment(model, form, index)).collect(),
    ];
    let language = language(invocation, model);
    quote!(#language #(#statics)*)
}

pub fn references(prefix: &str, indices: impl IntoIterator<Item = usize>) -> TokenStream {
    let items = indices.into_iter().map(|index| item(prefix, &[index]));
    quote!(&[#(&#items),*])
}

pub fn reference(prefix: &str, index: usize) -> TokenStream {
    let item = item(prefix, &[index]);
    quote!(&#item)
}

/// The variant of the description that has the same name as this one of the model.
pub fn same_variant(variant: impl std::fmt::Debug) -> proc_macro2::Ident {
    sos_front::ast::ident(&format!("{variant:?}"))
}

fn language(invocation: &Invocation, model: &Model) -> TokenStream {
    let (name, doc) = (language_name(&invocation.own().name), &invocation.own().attributes.doc);
    let source = invocation.layers.iter().map(|layer| source::text_of(&layer.whole));
    let all_judgments = references("J", 0..model.judgments.len());
    let declared = |are_functions| {
        references(
            "J",
            model.declared().filter(|(_, judgment)| judgment.is_function == are_functions).map(|(index, _)| index),
        )
    };
    let (judgments, functions) = (declared(false), declared(true));
    let (sorts, subsets, semantics) = (
        references("S", 0..model.sorts.len()),
        references("U", 0..model.subsets.len()),
        references("M", 0..model.semantics.len()),
    );
    let name_kinds = model.name_kinds.iter().map(|kind| {
        let (name, initial, extra, closed) = (text(&kind.name), same_variant(kind.initial), &kind.extra, kind.closed);
        let initial = quote!(__d::Initial::#initial);
        quote!(__d::NameKind { name: #name, initial: #initial, extra: #extra, closed: #closed, __non_exhaustive: () })
    });
    let (typing, program) =
        (optional(model.typing.map(|index| reference("J", index))), optional(model.program.as_ref().map(ty)));
    let definitions = optional(model.definitions.as_ref().map(|definitions| {
        let (sort, kind) = (reference("S", definitions.sort), definitions.kind);
        let predefined = &definitions.predefined;
        quote!(__d::Definitions { sort: #sort, kind: #kind, predefined: &[#(#predefined),*], __non_exhaustive: () })
    }));
    let dialects = model.dialects.iter().map(|dialect| {
        let notations = dialect.notations.iter().map(|((sort, index), notations)| {
            let (constructor, notations) = (item("C", &[*sort, *index]), notations.iter().map(notation));
            quote!((&#constructor, &[#(#notations),*]))
        });
        let (name, lexicon) = (text(&dialect.name), lexicon(&dialect.lexicon));
        quote!(__d::Dialect { name: #name, notations: &[#(#notations),*], lexicon: #lexicon, __non_exhaustive: () })
    });
    let examples = model.examples.iter().map(|sos_front::model::Example { name, doc, text }| {
        quote!(__d::Example { name: #name, doc: #doc, text: #text, __non_exhaustive: () })
    });
    let lexicon = lexicon(&model.lexicon);
    let laws = optional(model.laws.as_ref().map(|laws| super::laws::laws(model, laws)));
    let readings = references("J", model.readings.iter().copied());
    let properties = super::properties::described(model);
    quote! {
        /// The description of this language, which every tool takes.
        pub static LANGUAGE: __sos::Language = __sos::Language {
            properties: #properties, examples: &[#(#examples),*], readings: #readings,
            name: #name, doc: #doc, sorts: #sorts, name_kinds: &[#(#name_kinds),*], subsets: #subsets,
            judgments: #judgments, functions: #functions, semantics: #semantics, typing: #typing, program: #program,
            laws: #laws, definitions: #definitions, lexicon: #lexicon, dialects: &[#(#dialects),*],
            all_judgments: #all_judgments, source: &[#(#source),*],
            __non_exhaustive: (),
        };
    }
}

fn lexicon(lexicon: &Lexicon) -> TokenStream {
    let pairs = |pairs: &[(String, String)]| pairs.iter().map(|(a, b)| quote!((#a, #b),)).collect::<TokenStream>();
    let (lines, blocks, spellings) =
        (&lexicon.line_comments, pairs(&lexicon.block_comments), pairs(&lexicon.spellings));
    let trailing = lexicon.trailing.iter().map(|(token, before)| quote!((#token, &[#(#before),*])));
    let (digit_names, abbreviations) =
        (&lexicon.digit_names, optional(lexicon.abbreviations.map(|sort| reference("S", sort))));
    quote! {
        __d::Lexicon {
            line_comments: &[#(#lines),*], block_comments: &[#blocks], spellings: &[#spellings],
            trailing: &[#(#trailing),*], digit_names: &[#(#digit_names),*], abbreviations: #abbreviations,
            __non_exhaustive: (),
        }
    }
}

pub fn ty(described: &Ty) -> TokenStream {
    let parts = described.parts().into_iter().map(ty);
    let variant = match described {
        Ty::Int => quote!(Int),
        Ty::Bool => quote!(Bool),
        Ty::Text => quote!(Text),
        Ty::Name(kind) => quote!(Name(#kind)),
        Ty::Sort(sort) => {
            let sort = reference("S", *sort);
            quote!(Sort(#sort))
        }
        Ty::List(_) => quote!(List(#(&#parts),*)),
        Ty::Set(_) => quote!(Set(#(&#parts),*)),
        Ty::Bag(_) => quote!(Bag(#(&#parts),*)),
        Ty::Option(_) => quote!(Option(#(&#parts),*)),
        Ty::Map(..) => quote!(Map(#(&#parts),*)),
        Ty::Total(..) => quote!(Total(#(&#parts),*)),
        Ty::Tuple(_) => quote!(Tuple(&[#(#parts),*])),
        Ty::Rust(_) | Ty::Erased | Ty::Bindings | Ty::Opaque | Ty::Error => {
            let name = described.rust_name();
            quote!(Rust(#name))
        }
    };
    quote!(__d::Type::#variant)
}

pub fn field(field: &Field) -> TokenStream {
    let role = match &field.role {
        Role::Plain | Role::Implicit | Role::Threaded => quote!(Plain),
        Role::Bound => quote!(Bound),
        Role::Binds(scope) => quote!(Binds(&[#(#scope),*])),
        Role::Declares => quote!(Declares),
        Role::Input => quote!(Input),
        Role::Output => quote!(Output),
    };
    let (name, ty, Field { refers, is_text, .. }) = (text(&field.name), ty(&field.ty), field);
    quote!(__d::Field {
        name: #name, ty: #ty, role: __d::Role::#role, refers: #refers, is_text: #is_text, __non_exhaustive: (),
    })
}

fn pieces(all: &[Piece]) -> TokenStream {
    let all = all.iter().map(|piece| match piece {
        Piece::Token(token) => quote!(Token(#token)),
        Piece::Space => quote!(Space),
        Piece::Field { index, level, repeat } => {
            let repeat = repeat.as_ref().map(|(may_be_empty, separator)| {
                let separator = pieces(separator);
                quote!(__d::Repeat { may_be_empty: #may_be_empty, separator: #separator, __non_exhaustive: () })
            });
            let (level, repeat) = (optional(*level), optional(repeat));
            quote!(Field { index: #index, level: #level, repeat: #repeat, __non_exhaustive: () })
        }
    });
    quote!(&[#(__d::Piece::#all),*])
}

pub fn notation(notation: &Notation) -> TokenStream {
    let (source, pieces) = (&notation.source, pieces(&notation.pieces));
    quote!(__d::Notation { source: #source, pieces: #pieces, __non_exhaustive: () })
}

fn sort(model: &Model, index: usize) -> TokenStream {
    let sort = &model.sorts[index];
    let (own, name, doc, bound_kinds, holds_unknowns) =
        (item("S", &[index]), text(&sort.name), &sort.doc, sort.bound_kinds, sort.holds_unknowns);
    let members = (0..sort.constructors.len()).map(|number| item("C", &[index, number]));
    let brackets = sort.brackets.iter().map(|(open, close)| quote!((#open, #close)));
    let frames = sort.frames.iter().map(rules::written);
    let context_of = optional(sort.context.map(|context| reference("S", context.filled)));
    let constructors =
        sort.constructors.iter().enumerate().map(|(number, member)| constructor(model, index, number, member));
    quote! {
        static #own: __d::Sort = __d::Sort {
            name: #name, doc: #doc, language: &LANGUAGE, constructors: &[#(&#members),*], brackets: &[#(#brackets),*],
            context_of: #context_of, frames: &[#(#frames),*],
            bound_kinds: #bound_kinds, holds_unknowns: #holds_unknowns,
        };
        #(#constructors)*
    }
}

fn constructor(model: &Model, sort: usize, index: usize, constructor: &Constructor) -> TokenStream {
    let (form, meaning) = match &constructor.form {
        Form::Plain => (quote!(Plain), None),
        Form::Variable => (quote!(Variable), None),
        Form::Silent => (quote!(Silent), None),
        Form::Derived(meaning, _) => (quote!(Derived), Some(meaning)),
        Form::Hole => (quote!(Hole), None),
        Form::Frame { expression, .. } => (quote!(Frame), Some(expression)),
        Form::Unknown => (quote!(Unknown), None),
    };
    let (meaning, is_default) = (meaning.map(rules::written).into_iter(), constructor.is_default);
    let (own, name, doc, build) =
        (item("C", &[sort, index]), text(&constructor.name), &constructor.doc, sorts::builder(model, sort, index));
    let (sort, fields, notations) =
        (reference("S", sort), constructor.fields.iter().map(field), constructor.notations.iter().map(notation));
    let precedence = optional(constructor.precedence.as_ref().map(|(level, grouping)| {
        let grouping = same_variant(grouping);
        let grouping = quote!(__d::Grouping::#grouping);
        quote!(__d::Precedence { level: #level, grouping: #grouping, __non_exhaustive: () })
    }));
    quote! {
        static #own: __d::Constructor = __d::Constructor {
            name: #name, doc: #doc, sort: #sort, index: #index, form: __d::Form::#form #((&#meaning))*,
            fields: &[#(#fields),*], notations: &[#(#notations),*], precedence: #precedence, build: #build,
            is_default: #is_default,
        };
    }
}

fn subset(model: &Model, index: usize) -> TokenStream {
    let subset = &model.subsets[index];
    let (own, name, doc) = (item("U", &[index]), text(&subset.name), &subset.doc);
    let (sort, test, alternatives) =
        (reference("S", subset.sort), reference("J", subset.test), subset.alternatives.iter().map(rules::written));
    quote! {
        static #own: __d::Subset = __d::Subset {
            name: #name, doc: #doc, sort: #sort, alternatives: &[#(#alternatives),*], test: #test, __non_exhaustive: (),
        };
    }
}

fn semantics(model: &Model, form: &TypedForm, index: usize) -> TokenStream {
    let semantics = &model.semantics[index];
    let (own, name, doc) = (item("M", &[index]), semantics_name(&semantics.name), &semantics.doc);
    let [judgment, load, finish] =
        [semantics.judgment, semantics.load, semantics.finish].map(|index| reference("J", index));
    let store = optional(semantics.parameters.get(1).map(|store| ty(&store.ty)));
    let [step, test, canonical] = [semantics.step, semantics.test, semantics.canonical]
        .map(|index| optional(index.map(|index| reference("J", index))));
    let (when_irreducible, typed_loop) =
        (semantics.final_when_irreducible, optional(super::steps::typed_loop(model, form, semantics)));
    quote! {
        static #own: __sos::Semantics = __sos::Semantics {
            name: #name, doc: #doc, language: &LANGUAGE, judgment: #judgment, store: #store, load: #load, step: #step,
            finish: #finish, test: #test, canonical: #canonical, final_when_irreducible: #when_irreducible,
            typed_loop: #typed_loop,
        };
    }
}
