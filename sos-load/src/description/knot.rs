//! Ties the cycles of a description: a sort refers to its language, and the language to its sorts.
//!
//! The fields are plain `&'static` references. Statics can refer to each other so, but safe code cannot build that.
//!
//! # Why it is sound
//!
//! - A [`Promise`] is memory that is never freed. [`tie`] writes it once, with `keep` or `keep_all`.
//! - [`Promise::refer`] stores its address in a field as a raw pointer, so no reference to it exists before then.
//!   The field's owner is already where it will stay, and is not written again once a reference to it is shared.
//! - Nothing reads such a field until [`tie`] has kept every promise. Until then the parts are seen only by [`Parts`],
//!   which stores references to them and reads none. If it panics, they are never seen again.
#![allow(unsafe_code)]

use super::Parts;
use sos_core::description::{Expr, Form, Language, Lexicon, Sort};
use sos_front::printed;
use std::ptr::{self, NonNull};

/// What a field refers to until it is given its promise.
pub(super) static NO_LANGUAGE: Language = Language {
    name: "",
    doc: "",
    sorts: &[],
    name_kinds: &[],
    subsets: &[],
    judgments: &[],
    functions: &[],
    readings: &[],
    semantics: &[],
    typing: None,
    properties: &[],
    program: None,
    examples: &[],
    definitions: None,
    laws: None,
    lexicon: Lexicon {
        line_comments: &[],
        block_comments: &[],
        spellings: &[],
        trailing: &[],
        digit_names: &[],
        abbreviations: None,
        __non_exhaustive: (),
    },
    dialects: &[],
    all_judgments: &[],
    source: &[],
    __non_exhaustive: (),
};
pub(super) static NO_SORT: Sort = Sort {
    name: "",
    doc: "",
    language: &NO_LANGUAGE,
    constructors: &[],
    brackets: &[],
    context_of: None,
    frames: &[],
    bound_kinds: 0,
    holds_unknowns: false,
};

/// The place of a value that can be referred to before it is made.
struct Promise<T: ?Sized>(NonNull<T>);

impl<T: ?Sized> Promise<T> {
    /// Only [`tie`] calls this, which keeps the promise before the field is read.
    fn refer(&self, field: &mut &'static T) {
        // SAFETY: a reference has the layout of a pointer, and this one is aligned and not null.
        unsafe { ptr::from_mut(field).cast::<*const T>().write(self.0.as_ptr()) }
    }
}

impl<T> Promise<T> {
    fn one() -> Self {
        Promise(NonNull::from(Box::leak(Box::<T>::new_uninit())).cast())
    }

    /// `finish` gives the value its own promises, once it is in its place.
    fn keep(&self, value: T, finish: impl FnOnce(&mut T)) -> &'static T {
        // SAFETY: the memory fits a `T` and is never freed. It is written only here, and nothing refers to it yet.
        unsafe {
            self.0.write(value);
            finish(&mut *self.0.as_ptr());
            self.0.as_ref()
        }
    }
}

impl<T> Promise<[T]> {
    fn many(count: usize) -> Self {
        let first = NonNull::from(Box::leak(Box::<[T]>::new_uninit_slice(count))).cast();
        Promise(NonNull::slice_from_raw_parts(first, count))
    }

    fn keep_all(self, values: Vec<T>) {
        assert_eq!(values.len(), self.0.len(), "a promise is kept with as many values as it was made for");
        for (index, value) in values.into_iter().enumerate() {
            // SAFETY: the index is within the memory, and nothing refers to it yet.
            unsafe { self.0.cast::<T>().add(index).write(value) }
        }
    }
}

pub(super) fn tie(mut parts: Parts<'_>) -> &'static Language {
    let (model, language) = (parts.model, Promise::<Language>::one());

    // First every part that has an identity, with promises for what would refer back to it.
    let sorts: Vec<Promise<Sort>> = model.sorts.iter().map(|_| Promise::one()).collect();
    let constructors: Vec<_> = model.sorts.iter().map(|sort| Promise::many(sort.constructors.len())).collect();
    let frames: Vec<_> = model.sorts.iter().map(|sort| Promise::many(sort.frames.len())).collect();
    for (index, sort) in model.sorts.iter().enumerate() {
        parts.sorts.push(sorts[index].keep(parts.sort(index), |made| {
            language.refer(&mut made.language);
            constructors[index].refer(&mut made.constructors);
            frames[index].refer(&mut made.frames);
            if let (Some(field), Some(context)) = (&mut made.context_of, sort.context) {
                sorts[context.filled].refer(field);
            }
        }));
    }

    let printed: Vec<_> = (0..model.judgments.len()).map(|index| printed::rules(model, index)).collect();
    let rules: Vec<_> = printed.iter().map(|rules| Promise::many(rules.len())).collect();
    for (index, rules) in rules.iter().enumerate() {
        parts.judgments.push(Promise::one().keep(parts.judgment(index), |made| {
            language.refer(&mut made.language);
            rules.refer(&mut made.rules);
        }));
    }

    let mut meanings = Vec::new();
    for (sort, promise) in constructors.into_iter().enumerate() {
        let constructor = |index| {
            Promise::one().keep(parts.constructor(sort, index), |made| {
                if let Form::Derived(field) | Form::Frame(field) = &mut made.form {
                    let meaning = Promise::<Expr>::one();
                    meaning.refer(field);
                    meanings.push((sort, index, meaning));
                }
            })
        };
        let made: Vec<_> = (0..model.sorts[sort].constructors.len()).map(constructor).collect();
        promise.keep_all(made.clone());
        parts.constructors.push(made);
    }

    let alternatives: Vec<_> = model.subsets.iter().map(|subset| Promise::many(subset.alternatives.len())).collect();
    for (index, promise) in alternatives.iter().enumerate() {
        parts.subsets.push(Promise::one().keep(parts.subset(index), |made| promise.refer(&mut made.alternatives)));
    }
    for index in 0..model.semantics.len() {
        parts.semantics.push(Promise::one().keep(parts.semantics(index), |made| language.refer(&mut made.language)));
    }

    // Then the expressions and rules, which refer to all of those.
    for (sort, index, promise) in meanings {
        promise.keep(parts.meaning(sort, index), |_| {});
    }
    for (promise, sort) in frames.into_iter().zip(&model.sorts) {
        promise.keep_all(parts.written(&sort.frames));
    }
    for (promise, subset) in alternatives.into_iter().zip(&model.subsets) {
        promise.keep_all(parts.written(&subset.alternatives));
    }
    for (index, promise) in rules.into_iter().enumerate() {
        promise.keep_all(printed[index].iter().map(|rule| parts.rule(index, rule)).collect());
    }
    language.keep(parts.language(), |_| {})
}
