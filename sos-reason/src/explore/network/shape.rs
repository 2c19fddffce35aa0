//! The static operators at the top of a configuration. No step changes them, only the components below them.

use super::operators::Relation;
use sos_core::description::Constructor;
use sos_core::{Data, Value, View};
use std::ops::Range;

/// A shape with more parts than this is not worth a number for each in every state.
const MOST_PARTS: usize = 256;

pub(super) struct Shape {
    /// The root comes first, and each operator before its operands.
    pub parts: Vec<Part>,
}

pub(super) struct Part {
    /// The components that it holds, counted from the left.
    pub components: Range<usize>,
    /// The fields that lead to it from the root.
    pub path: Vec<usize>,
    /// `None` for a component.
    pub frame: Option<Frame>,
}

pub(super) struct Frame {
    pub constructor: &'static Constructor,
    /// As in the configuration that the shape was taken from.
    pub fields: Vec<Value>,
    /// The fields that are operands, and the part that each is.
    pub operands: Vec<usize>,
    pub parts: Vec<usize>,
}

impl Shape {
    /// `None` unless there are at least two components.
    pub fn of(relation: Relation, configuration: &Value) -> Option<Shape> {
        let mut shape = Shape { parts: Vec::new() };
        shape.add(relation, configuration, Vec::new(), 0)?;
        (shape.width() > 1).then_some(shape)
    }

    fn add(&mut self, relation: Relation, phrase: &dyn Data, path: Vec<usize>, first: usize) -> Option<usize> {
        let index = Some(self.parts.len()).filter(|index| *index < MOST_PARTS)?;
        self.parts.push(Part { components: first..first + 1, path: path.clone(), frame: None });
        let View::Node(constructor, fields) = phrase.view() else { return Some(index) };
        let Some(operands) = relation.operands(constructor.index) else { return Some(index) };
        let (mut parts, mut end) = (Vec::new(), first);
        for &field in &operands {
            let part = self.add(relation, fields[field], [&path[..], &[field]].concat(), end)?;
            end = self.parts[part].components.end;
            parts.push(part);
        }
        let frame =
            Frame { constructor, fields: fields.iter().map(|field| field.to_value()).collect(), operands, parts };
        self.parts[index] = Part { components: first..end, path, frame: Some(frame) };
        Some(index)
    }

    pub fn width(&self) -> usize {
        self.parts[0].components.end
    }

    /// The components of a configuration, if it has this shape.
    pub fn components<'a>(&self, configuration: &'a Value) -> Option<Vec<&'a dyn Data>> {
        let (mut components, mut pending) = (Vec::new(), vec![configuration as &dyn Data]);
        for part in &self.parts {
            let phrase = pending.pop()?;
            let Some(frame) = &part.frame else {
                components.push(phrase);
                continue;
            };
            let View::Node(constructor, fields) = phrase.view() else { return None };
            let is_same =
                |field: usize| frame.operands.contains(&field) || fields[field].to_value() == frame.fields[field];
            (constructor == frame.constructor && (0..fields.len()).all(is_same)).then_some(())?;
            pending.extend(frame.operands.iter().rev().map(|field| fields[*field]));
        }
        Some(components)
    }
}

impl Part {
    /// This part of a configuration that has the shape.
    pub fn within(&self, configuration: &Value) -> Value {
        self.path.iter().fold(configuration as &dyn Data, |whole, field| whole.view().into_parts()[*field]).to_value()
    }
}
