//! Filling the holes of a sketch at random, with an eye on what is in scope.

use super::grammar::{Choice, Kinds, is_declaration, needs_element};
use super::sketch::Sketch;
use super::{Generator, WANTED, atoms};
use sos_core::description::{Constructor, Expr, Field, Role, Sort, Type};
use sos_core::{AnyName, Value, View};

/// The most that a phrase gives to a part of a simpler sort, such as a command to an expression.
const SIDE_PHRASE_SIZE: usize = 6;
const LONGEST_LIST: usize = 4;

impl Generator {
    pub(super) fn fill(&mut self, sketch: Sketch, ty: Type, size: usize) -> Option<Value> {
        sos_core::__private::guard(|| match (sketch, ty) {
            (Sketch::Known(value), _) => Some(value),
            (Sketch::Node(constructor, fields), _) => self.node(constructor, fields, size),
            (Sketch::Tuple(parts), Type::Tuple(types)) => Some(Value::tuple(self.fill_all(parts, types, size)?)),
            (Sketch::List(elements), Type::List(element)) => {
                let types = vec![*element; elements.len()];
                Some(Value::list(self.fill_all(elements, &types, size)?))
            }
            (Sketch::Some(part), Type::Option(ty)) => Some(Value::new(Some(self.fill(*part, *ty, size)?))),
            _ => match self.replacements.iter().rfind(|(replaced, _)| *replaced == ty) {
                Some((_, generate)) => generate.clone()(self, size),
                None => self.fill_from_grammar(ty, size),
            },
        })
    }

    fn fill_all(&mut self, parts: Vec<Sketch>, types: &[Type], size: usize) -> Option<Vec<Value>> {
        let weights: Vec<usize> = types.iter().map(|ty| usize::from(can_grow(*ty))).collect();
        let shares = self.random.split(size, &weights);
        parts.into_iter().zip(types).zip(shares).map(|((part, ty), share)| self.fill(part, *ty, share)).collect()
    }

    pub(super) fn fill_from_grammar(&mut self, ty: Type, size: usize) -> Option<Value> {
        Some(match ty {
            Type::Int => Value::new(self.integer()),
            Type::Bool => Value::new(self.random.one_in(2)),
            Type::Text => Value::new((*self.random.pick(&atoms::TEXTS)?).to_owned()),
            Type::Name(kind) => Value::new(self.occurrence(kind)?),
            Type::Rust(name) => atoms::primitive(name, self.random.below(4) as u8)?,
            Type::Sort(sort) => return self.idiom(sort, size).or_else(|| self.plain_phrase(sort, size)),
            Type::Tuple(types) => Value::tuple(self.fill_all(vec![Sketch::Hole; types.len()], types, size)?),
            Type::Option(part) if self.random.one_in(3) || size == 0 && can_grow(*part) => Value::new(None::<Value>),
            Type::Option(part) => Value::new(self.fill(Sketch::Hole, *part, size)),
            Type::List(element) => Value::list(self.elements(*element, size, false)?),
            Type::Set(element) => Value::set(self.elements(*element, size, false)?),
            Type::Bag(element) => Value::bag(self.elements(*element, size, false)?),
            Type::Map(key, value) | Type::Total(key, value) => {
                let mut values = self.elements(*value, size, false)?;
                // A key may hold another map, so keys take room too.
                values.truncate(if can_grow(*key) { size } else { LONGEST_LIST });
                Value::map(values.into_iter().filter_map(|value| Some((self.fill(Sketch::Hole, *key, 1)?, value))))
            }
            _ => return None,
        })
    }

    fn elements(&mut self, element: Type, size: usize, needs_one: bool) -> Option<Vec<Value>> {
        let length = self.length(element, size, self.missing()).max(needs_one.into());
        self.fill_all(vec![Sketch::Hole; length], &vec![element; length], size)
    }

    /// Lists of one sample tend to have the same length, so that arguments fit parameters.
    pub(super) fn length(&mut self, element: Type, size: usize, missing: Kinds) -> usize {
        let wanted = if self.random.one_in(3) { self.random.below(LONGEST_LIST) } else { self.style.length };
        match self.grammar.least(element, missing) {
            None => 0,
            Some(0) => wanted,
            Some(least) => wanted.min(size.div_ceil(least)),
        }
    }

    fn missing(&self) -> Kinds {
        self.scope.iter().fold(self.closed, |missing, name| missing & !(1 << name.kind()))
    }

    pub(super) fn occurrence(&mut self, kind: u8) -> Option<AnyName> {
        let bound: Vec<AnyName> = self.scope.iter().copied().filter(|name| name.kind() == kind).collect();
        if self.closed & 1 << kind != 0 || !bound.is_empty() && !self.random.one_in(4) {
            return self.random.pick(&bound).copied();
        }
        self.any_name(kind)
    }

    fn idiom(&mut self, sort: &'static Sort, size: usize) -> Option<Value> {
        if size < 3 || !self.random.one_in(self.style.idiom_rarity) {
            return None;
        }
        let fits = |idiom: &&Expr| matches!(idiom, Expr::Node(constructor, _) if constructor.sort == sort);
        let idioms: Vec<&Expr> = self.idioms.iter().copied().filter(fits).collect();
        let sketch = Sketch::of_pattern(self.random.pick(&idioms)?, &mut self.random, 0);
        self.fill(sketch, Type::Sort(sort), size)
    }

    fn plain_phrase(&mut self, sort: &'static Sort, size: usize) -> Option<Value> {
        let constructor = self.constructor(sort, size, self.missing())?;
        self.fill(Sketch::blank(constructor), Type::Sort(sort), size)
    }

    fn constructor(&mut self, sort: &'static Sort, size: usize, missing: Kinds) -> Option<&'static Constructor> {
        let choices = self.grammar.choices(sort, missing);
        let room = choices.iter().map(|choice| choice.least).min()?.max(size);
        let weights: Vec<usize> = choices.iter().map(|choice| self.weight(choice, room)).collect();
        let chosen = choices[self.random.weighted(&weights)?].constructor;
        self.wanted.constructors.retain(|wanted| *wanted != chosen);
        Some(chosen)
    }

    fn weight(&mut self, choice: &Choice, size: usize) -> usize {
        let Choice { constructor, least, is_recursive } = *choice;
        let uses_a_name = |field: &Field| matches!(field.ty, Type::Name(_)) && !is_declaration(field);
        let urge = match () {
            () if least > size => 0,
            () if is_recursive => 1 + size.min(64) / 2 + size.min(64).pow(2) / 16,
            () if constructor.fields.iter().any(uses_a_name) => 2,
            () => 1,
        };
        if self.wanted.constructors.contains(&constructor) {
            return urge * WANTED;
        }
        let mut pull = 1;
        for wanted in self.wanted.constructors.iter().filter(|wanted| wanted.sort != constructor.sort) {
            for field in constructor.fields.iter().filter(|field| self.grammar.reaches(field.ty, wanted.sort)) {
                pull = pull.max(if field.ty == Type::Sort(wanted.sort) && !is_recursive { 8 } else { 2 });
            }
        }
        urge * pull * self.style.liking(constructor.name)
    }

    /// Chooses the names that the node binds, and only then the phrases in which they are bound.
    fn node(&mut self, constructor: &'static Constructor, mut fields: Vec<Sketch>, size: usize) -> Option<Value> {
        if !self.grammar.allows(constructor) || fields.len() != constructor.fields.len() {
            return None;
        }
        let shares = self.shares(constructor, size);
        let mut declared = vec![Vec::new(); fields.len()];
        for index in (0..fields.len()).filter(|index| is_declaration(&constructor.fields[*index])) {
            self.declare_field(constructor, index, &mut fields[index], shares[index], &mut declared[index])?;
        }
        let field = |(index, sketch): (usize, Sketch)| {
            let outer = self.scope.len();
            for (binder, names) in constructor.fields.iter().zip(&declared) {
                if matches!(binder.role, Role::Binds(scope) if scope.contains(&index)) {
                    self.scope.extend(names);
                }
            }
            let value = self.field(constructor, index, sketch, shares[index]);
            self.scope.truncate(outer);
            value
        };
        let values = fields.into_iter().enumerate().map(field).collect::<Option<Vec<_>>>()?;
        (constructor.build)(&values)
    }

    fn field(&mut self, constructor: &Constructor, index: usize, sketch: Sketch, size: usize) -> Option<Value> {
        let needs_one = needs_element(constructor, index);
        match (sketch, constructor.fields[index].ty) {
            (Sketch::Hole, Type::List(element)) if needs_one => self.elements(*element, size, true).map(Value::list),
            (Sketch::Hole, Type::Set(element)) if needs_one => self.elements(*element, size, true).map(Value::set),
            (Sketch::Hole, Type::Bag(element)) if needs_one => self.elements(*element, size, true).map(Value::bag),
            (Sketch::List(elements), _) if needs_one && elements.is_empty() => None,
            (sketch, ty) => self.fill(sketch, ty, size),
        }
    }

    /// The size of each field: the least it needs, and a part of what is left.
    fn shares(&mut self, constructor: &'static Constructor, size: usize) -> Vec<usize> {
        let (sort, missing) = (constructor.sort, self.missing());
        let is_nested = self.grammar.choices(sort, 0).iter().any(|choice| choice.is_recursive);
        let is_aside: Vec<bool> =
            constructor.fields.iter().map(|field| is_nested && !self.grammar.reaches(field.ty, sort)).collect();
        let least: Vec<usize> = (0..is_aside.len())
            .map(|index| self.grammar.least_field(constructor, index, missing).unwrap_or(0))
            .collect();
        let weight = |index: usize| usize::from(can_grow(constructor.fields[index].ty) && !is_aside[index]);
        let weights: Vec<usize> = (0..least.len()).map(weight).collect();
        let extra = self.random.split(size.saturating_sub(1 + least.iter().sum::<usize>()), &weights);
        let share = |index: usize| match is_aside[index] {
            true if self.wanted.constructors.is_empty() => least[index] + self.random.below(SIDE_PHRASE_SIZE.min(size)),
            true => least[index] + 2 * self.random.below(4).min(1),
            false => least[index] + extra[index],
        };
        (0..least.len()).map(share).collect()
    }

    fn declare_field(
        &mut self,
        constructor: &Constructor,
        index: usize,
        sketch: &mut Sketch,
        size: usize,
        names: &mut Vec<AnyName>,
    ) -> Option<()> {
        let ty = constructor.fields[index].ty;
        if let (Sketch::Hole, Type::List(element)) = (&sketch, ty) {
            let length = self.length(*element, size, 0).max(needs_element(constructor, index).into());
            *sketch = Sketch::List(vec![Sketch::Hole; length]);
        }
        if let (Sketch::Hole, Type::Set(&Type::Name(kind))) = (&sketch, ty) {
            let count = self.length(Type::Name(kind), size, 0).max(needs_element(constructor, index).into());
            let declared: Vec<AnyName> = (0..count).filter_map(|_| self.any_name(kind)).collect();
            *sketch = Sketch::Known(Value::set(declared.iter().copied().map(Value::new)));
            names.extend(declared);
        }
        sos_core::__private::guard(|| self.declare(sketch, ty, size, names))
    }

    /// Settles the outline and the names of a declaration, and leaves holes for the ordinary phrases in it.
    fn declare(&mut self, sketch: &mut Sketch, ty: Type, size: usize, names: &mut Vec<AnyName>) -> Option<()> {
        if let Some(outline) = self.outline(sketch, ty, size) {
            *sketch = outline;
        }
        match (sketch, ty) {
            (Sketch::Known(value), _) => {
                names.extend(if let View::Name(name) = value.view() { Some(name) } else { None })
            }
            (Sketch::Tuple(parts), Type::Tuple([first, ..])) => {
                self.declare(parts.first_mut()?, *first, size, names)?
            }
            (Sketch::Some(part), Type::Option(ty)) => self.declare(part, *ty, size, names)?,
            (Sketch::List(elements), Type::List(ty)) => {
                let share = size / elements.len().max(1);
                elements.iter_mut().try_for_each(|element| self.declare(element, *ty, share, names))?;
            }
            (Sketch::Node(constructor, fields), _) => {
                let shares = self.shares(constructor, size);
                for (index, field) in fields.iter_mut().enumerate() {
                    if constructor.fields.get(index)?.role == Role::Declares {
                        self.declare_field(constructor, index, field, shares[index], names)?;
                    }
                }
            }
            _ => {}
        }
        Some(())
    }

    fn outline(&mut self, sketch: &Sketch, ty: Type, size: usize) -> Option<Sketch> {
        Some(match (sketch, ty) {
            (Sketch::Known(value), _) => Sketch::unfold(value)?,
            (Sketch::Hole, Type::Name(kind)) => Sketch::Known(Value::new(self.name(kind)?)),
            (Sketch::Hole, Type::Sort(sort)) => Sketch::blank(self.constructor(sort, size, self.missing())?),
            (Sketch::Hole, Type::Tuple(parts)) => Sketch::Tuple(vec![Sketch::Hole; parts.len()]),
            (Sketch::Hole, Type::List(element)) => Sketch::List(vec![Sketch::Hole; self.length(*element, size, 0)]),
            (Sketch::Hole, Type::Option(_)) if self.random.one_in(3) => Sketch::Known(Value::new(None::<Value>)),
            (Sketch::Hole, Type::Option(_)) => Sketch::Some(Box::new(Sketch::Hole)),
            _ => return None,
        })
    }

    /// The value with one phrase left open, or put inside a new node.
    pub(super) fn opened(&mut self, value: &Value) -> Sketch {
        let total = super::size(value);
        let Some(mut sketch) = Sketch::unfold(value) else { return Sketch::Hole };
        if total == 0 || self.random.one_in(total) {
            return self.wrapped(value).unwrap_or(Sketch::Hole);
        }
        let weight = |part: &Sketch| if let Sketch::Known(part) = part { 1 + 4 * super::size(part) } else { 0 };
        let weights: Vec<usize> = sketch.parts_mut().iter().map(weight).collect();
        if let Some(index) = self.random.weighted(&weights)
            && let Sketch::Known(part) = sketch.parts_mut()[index].clone()
        {
            sketch.parts_mut()[index] = sos_core::__private::guard(|| self.opened(&part));
        }
        sketch
    }

    fn wrapped(&mut self, value: &Value) -> Option<Sketch> {
        let sort = sos_core::Data::sort(value).filter(|_| self.random.one_in(2))?;
        let constructor = self.constructor(sort, 16, 0)?;
        let places: Vec<usize> =
            (0..constructor.fields.len()).filter(|index| constructor.fields[*index].ty == Type::Sort(sort)).collect();
        let mut sketch = Sketch::blank(constructor);
        sketch.parts_mut()[*self.random.pick(&places)?] = Sketch::Known(value.clone());
        Some(sketch)
    }
}

fn can_grow(ty: Type) -> bool {
    match ty {
        Type::Sort(_) => true,
        Type::List(part)
        | Type::Set(part)
        | Type::Bag(part)
        | Type::Option(part)
        | Type::Map(_, part)
        | Type::Total(_, part) => can_grow(*part),
        Type::Tuple(parts) => parts.iter().any(|part| can_grow(*part)),
        _ => false,
    }
}
