//! Types, sorts, constructors and notations.

use super::Parts;
use super::knot::{NO_LANGUAGE, NO_SORT};
use crate::types::described_type;
use crate::{leak, leak_all, leak_text};
use sos_core::__private::Datum;
use sos_core::Value;
use sos_core::description::{
    Build, Constructor, Dialect, Expr, Field, Form, Grouping, Initial, Lexicon, NameKind, Notation,
};
use sos_core::description::{Piece, Precedence, Repeat, Role, Sort, Subset, Type};
use sos_front::model;
use sos_front::printed;
use sos_front::typed::Ty;
use sos_front::words::text;

pub(super) fn texts(all: &[String]) -> &'static [&'static str] {
    leak_all(all.iter().map(|text| leak_text(&**text)))
}

fn text_pairs(all: &[(String, String)]) -> &'static [(&'static str, &'static str)] {
    leak_all(all.iter().map(|(first, second)| (leak_text(&**first), leak_text(&**second))))
}

fn pieces(all: &[model::Piece]) -> &'static [Piece] {
    let repeat = |(may_be_empty, separator): &(bool, Vec<model::Piece>)| Repeat {
        may_be_empty: *may_be_empty,
        separator: pieces(separator),
        __non_exhaustive: (),
    };
    leak_all(all.iter().map(|piece| match piece {
        model::Piece::Token(token) => Piece::Token(leak_text(&**token)),
        model::Piece::Space => Piece::Space,
        model::Piece::Field { index, level, repeat: written } => {
            Piece::Field { index: *index, level: *level, repeat: written.as_ref().map(repeat), __non_exhaustive: () }
        }
    }))
}

pub(super) fn notation(notation: &model::Notation) -> Notation {
    Notation { source: leak_text(&*notation.source), pieces: pieces(&notation.pieces), __non_exhaustive: () }
}

pub(super) fn name_kind(kind: &model::NameKind) -> NameKind {
    let initial = match kind.initial {
        model::Initial::Letter => Initial::Letter,
        model::Initial::Upper => Initial::Upper,
        model::Initial::Lower => Initial::Lower,
    };
    NameKind {
        name: leak_text(text(&kind.name)),
        initial,
        extra: leak_text(&*kind.extra),
        closed: kind.closed,
        __non_exhaustive: (),
    }
}

fn precedence((level, grouping): (u8, model::Grouping)) -> Precedence {
    let grouping = match grouping {
        model::Grouping::Left => Grouping::Left,
        model::Grouping::Right => Grouping::Right,
        model::Grouping::Neither => Grouping::Neither,
    };
    Precedence { level, grouping, __non_exhaustive: () }
}

impl Parts<'_> {
    pub(super) fn ty(&self, ty: &Ty) -> Type {
        described_type(ty, &self.sorts)
    }

    pub(super) fn fields(&self, fields: &[model::Field]) -> &'static [Field] {
        leak_all(fields.iter().map(|field| {
            let role = match &field.role {
                model::Role::Plain | model::Role::Implicit | model::Role::Threaded => Role::Plain,
                model::Role::Bound => Role::Bound,
                model::Role::Binds(scope) => Role::Binds(leak_all(scope.iter().copied())),
                model::Role::Declares => Role::Declares,
                model::Role::Input => Role::Input,
                model::Role::Output => Role::Output,
            };
            Field {
                name: leak_text(text(&field.name)),
                ty: self.ty(&field.ty),
                role,
                refers: field.refers,
                is_text: field.is_text,
                __non_exhaustive: (),
            }
        }))
    }

    pub(super) fn sort(&self, index: usize) -> Sort {
        let sort = &self.model.sorts[index];
        Sort {
            name: leak_text(text(&sort.name)),
            doc: leak_text(&*sort.doc),
            language: &NO_LANGUAGE,
            constructors: &[],
            brackets: text_pairs(&sort.brackets),
            context_of: sort.context.map(|_| &NO_SORT),
            frames: &[],
            bound_kinds: sort.bound_kinds,
            holds_unknowns: sort.holds_unknowns,
        }
    }

    pub(super) fn constructor(&self, sort: usize, index: usize) -> Constructor {
        let (constructor, sort) = (&self.model.sorts[sort].constructors[index], self.sorts[sort]);
        let form = match constructor.form {
            model::Form::Plain => Form::Plain,
            model::Form::Variable => Form::Variable,
            model::Form::Silent => Form::Silent,
            model::Form::Derived(..) => Form::Derived(&Expr::Wildcard),
            model::Form::Hole => Form::Hole,
            model::Form::Frame { .. } => Form::Frame(&Expr::Wildcard),
            model::Form::Unknown => Form::Unknown,
        };
        let build: &'static Build = match constructor.form {
            model::Form::Derived(_, function) => {
                let expansion = self.judgments[function];
                leak(move |fields: &[Value]| expansion.goal(fields.iter().cloned()).result().ok())
            }
            _ => leak(move |fields: &[Value]| Datum::build(sort.constructors[index], fields).map(Value::new)),
        };
        Constructor {
            name: leak_text(text(&constructor.name)),
            doc: leak_text(&*constructor.doc),
            sort,
            index,
            form,
            fields: self.fields(&constructor.fields),
            notations: leak_all(constructor.notations.iter().map(notation)),
            precedence: constructor.precedence.map(precedence),
            build,
            is_default: constructor.is_default,
        }
    }

    /// What a derived form or a frame stands for.
    pub(super) fn meaning(&self, sort: usize, index: usize) -> Expr {
        match &self.model.sorts[sort].constructors[index].form {
            model::Form::Derived(meaning, _) | model::Form::Frame { expression: meaning, .. } => {
                self.expr(&printed::expr(meaning))
            }
            _ => Expr::Wildcard,
        }
    }

    pub(super) fn subset(&self, index: usize) -> Subset {
        let subset = &self.model.subsets[index];
        Subset {
            name: leak_text(text(&subset.name)),
            doc: leak_text(&*subset.doc),
            sort: self.sorts[subset.sort],
            alternatives: &[],
            test: self.judgments[subset.test],
            __non_exhaustive: (),
        }
    }

    pub(super) fn lexicon(&self, lexicon: &model::Lexicon) -> Lexicon {
        Lexicon {
            line_comments: texts(&lexicon.line_comments),
            block_comments: text_pairs(&lexicon.block_comments),
            spellings: text_pairs(&lexicon.spellings),
            trailing: leak_all(lexicon.trailing.iter().map(|(token, before)| (leak_text(&**token), texts(before)))),
            digit_names: leak_all(lexicon.digit_names.iter().copied()),
            abbreviations: lexicon.abbreviations.map(|sort| self.sorts[sort]),
            __non_exhaustive: (),
        }
    }

    pub(super) fn dialect(&self, dialect: &model::Dialect) -> Dialect {
        let notations = dialect
            .notations
            .iter()
            .map(|((sort, index), all)| (self.constructors[*sort][*index], leak_all(all.iter().map(notation))));
        Dialect {
            name: leak_text(text(&dialect.name)),
            notations: leak_all(notations),
            lexicon: self.lexicon(&dialect.lexicon),
            __non_exhaustive: (),
        }
    }
}
