//! Random programs with a hole, built outward from it.

use crate::generate::Generator;
use sos_core::description::{Constructor, Form, Role, Type};
use sos_core::{AnyName, Language, Value};

/// The `$name` that marks a hole.
pub(super) const HOLE: &str = "_";

/// A constructor and the field that holds the hole, alone or as the one element of a list.
#[derive(Clone, Copy)]
struct Frame {
    constructor: &'static Constructor,
    field: usize,
    /// The type of what it goes around.
    inner: Type,
    /// The fewest frames from its own sort to a program.
    distance: usize,
}

pub(super) struct Contexts {
    frames: Vec<Frame>,
    program: Option<Type>,
}

impl Contexts {
    pub(super) fn new(language: &'static Language) -> Contexts {
        let mut frames = Vec::new();
        let mut reached: Vec<(Type, usize)> = language.program.map(|ty| (ty, 0)).into_iter().collect();
        let mut next = 0;
        while let Some(&(Type::Sort(sort), distance)) = reached.get(next) {
            for &constructor in sort.constructors.iter().filter(|it| matches!(it.form, Form::Plain | Form::Derived(_)))
            {
                for (field, declared) in constructor.fields.iter().enumerate() {
                    let (Type::List(&inner @ Type::Sort(_)) | inner @ Type::Sort(_)) = declared.ty else { continue };
                    frames.push(Frame { constructor, field, inner, distance });
                    if reached.iter().all(|known| known.0 != inner) {
                        reached.push((inner, distance + 1));
                    }
                }
            }
            next += 1;
        }
        Contexts { frames, program: language.program }
    }

    /// Puts some frames around a phrase of the type `ty`, and then the fewest that make it a program.
    /// Binders among them tend to capture one of `names`.
    pub(super) fn surround(
        &self,
        generator: &mut Generator,
        (mut phrase, mut ty): (Value, Type),
        mut layers: usize,
        names: &[AnyName],
    ) -> Option<Value> {
        loop {
            let mut frames: Vec<Frame> = self.frames.iter().copied().filter(|frame| frame.inner == ty).collect();
            if Some(ty) == self.program && (layers == 0 || frames.is_empty()) {
                return Some(phrase);
            }
            let nearest = frames.iter().map(|frame| frame.distance).min()?;
            // A frame that no other fits around would end the context early.
            let is_last =
                |frame: &Frame| self.frames.iter().all(|outer| outer.inner != Type::Sort(frame.constructor.sort));
            if layers == 0 || frames.iter().all(is_last) {
                frames.retain(|frame| frame.distance == nearest);
            } else {
                frames.retain(|frame| !is_last(frame));
            }
            let frame = frames[generator.below(frames.len())];
            (phrase, ty) = (frame.around(generator, phrase, names)?, Type::Sort(frame.constructor.sort));
            layers = layers.saturating_sub(1);
        }
    }
}

impl Frame {
    fn around(&self, generator: &mut Generator, phrase: Value, names: &[AnyName]) -> Option<Value> {
        let mut fields = Vec::new();
        for (index, field) in self.constructor.fields.iter().enumerate() {
            let capturable: Vec<_> = names.iter().filter(|name| field.ty == Type::Name(name.kind())).collect();
            let size = [1, 1, 2, 3, 4, 6][generator.below(6)];
            fields.push(match (field.ty, field.role) {
                (Type::List(_), _) if index == self.field => Value::list([phrase.clone()]),
                _ if index == self.field => phrase.clone(),
                (Type::Name(_), _) if !capturable.is_empty() => {
                    Value::new(*capturable[generator.below(capturable.len())])
                }
                (Type::Name(kind), Role::Binds(_)) => Value::new(generator.name(kind)?),
                (ty, _) => generator.value(ty, size)?,
            });
        }
        Some(Value::node(self.constructor, fields))
    }
}
