//! The patterns and expressions of a rule, as terms with logic variables.

use super::terms::{Open, Shape};
use super::{Metavariables, Solver};
use sos_core::description::{Class, Constructor, Expr, Judgment, Role, Type};
use sos_core::{AnyName, Data, Int, Value, View};

/// What a rule's expressions ask for besides their shape. It is settled once the conclusion fits the goal.
pub(super) enum Demand {
    /// A map, a key and the key's value.
    Entry(Open, Open, Open),
    /// A function's inputs, then its outputs.
    Applies(&'static Judgment, Vec<Open>),
    /// The phrase matches one of these patterns.
    Among(Open, &'static [Expr]),
    /// The phrase is not in this class.
    Outside(Open, Class),
    /// The variable gets a value now, since what follows must tell it from others.
    Chosen(Open),
}

impl Solver<'_> {
    /// What cannot be run backwards becomes a new variable.
    pub(super) fn term(&mut self, expr: &'static Expr, ty: Option<Type>, known: &mut Metavariables) -> Open {
        match (expr, ty) {
            (Expr::Var(name), _) => self.metavariable(name, ty, known),
            (Expr::Int(digits), _) if digits.parse::<Int>().is_ok() => {
                Open::Known(Value::new(digits.parse().unwrap_or(Int::ZERO)))
            }
            (Expr::Bool(truth), _) => Open::Known(Value::new(*truth)),
            (Expr::Text(text), Some(Type::Name(kind))) => Open::Known(Value::new(AnyName::new(kind, text))),
            (Expr::Text(text), _) => Open::Known(Value::new((*text).to_owned())),
            (Expr::Node(constructor, fields), _) => self.node(constructor, fields, known),
            (Expr::Within(pattern, class), _) => self.within(pattern, *class, ty, known),
            (Expr::Outside(pattern, class), _) => {
                let phrase = self.term(pattern, ty, known);
                known.demands.push(Demand::Outside(phrase.clone(), *class));
                phrase
            }
            (Expr::Tuple(parts), _) => {
                let types = if let Some(Type::Tuple(types)) = ty { types } else { &[] };
                let parts =
                    parts.iter().enumerate().map(|(index, part)| self.term(part, types.get(index).copied(), known));
                Open::compound(Shape::Tuple, parts)
            }
            (Expr::List(parts), _) => self.list(parts, ty, known),
            (Expr::Option(None), _) => Open::compound(Shape::None, []),
            (Expr::Option(Some(part)), _) => Open::compound(Shape::Some, [self.term(part, element_type(ty), known)]),
            (Expr::Set([]) | Expr::Map([]), Some(Type::Set(_))) => Open::Known(Value::set([])),
            (Expr::Set([]), _) => Open::Known(Value::map([])),
            (Expr::Map(entries), _) => self.updated(Open::Known(Value::map([])), entries, ty, known),
            (Expr::Update(map, entries), _) => {
                let map = self.term(map, ty, known);
                self.updated(map.clone(), entries, ty.or(self.variables.type_of(&map)), known)
            }
            (Expr::Lookup(map, key), _) => {
                let map = self.term(map, None, known);
                let (key_type, value_type) = entry_types(self.variables.type_of(&map));
                let (key, value) = (self.term(key, key_type, known), self.variables.fresh(ty.or(value_type)));
                known.demands.push(Demand::Entry(map, key, value.clone()));
                value
            }
            (Expr::Apply(function, arguments), _) => self.applied(function, arguments, known),
            (Expr::Plug(_, redex), _) => self.term(redex, None, known),
            _ => self.variables.fresh(ty),
        }
    }

    fn metavariable(&mut self, name: &'static str, ty: Option<Type>, known: &mut Metavariables) -> Open {
        let variable = known.get(name).unwrap_or_else(|| {
            let variable = self.variables.fresh(ty);
            known.names.push((name, variable.clone()));
            variable
        });
        self.variables.note_type(&variable, ty);
        variable
    }

    fn node(&mut self, constructor: &'static Constructor, fields: &'static [Expr], known: &mut Metavariables) -> Open {
        let field = |(index, field): (usize, &sos_core::description::Field)| {
            let term = self.term(fields.get(index).unwrap_or(&Expr::Wildcard), Some(field.ty), known);
            if matches!((field.role, field.ty), (Role::Binds(_) | Role::Declares, Type::Name(_))) {
                known.demands.push(Demand::Chosen(term.clone()));
            }
            term
        };
        Open::compound(Shape::Node(constructor), constructor.fields.iter().enumerate().map(field))
    }

    fn within(&mut self, pattern: &'static Expr, class: Class, ty: Option<Type>, known: &mut Metavariables) -> Open {
        let phrase = self.term(pattern, ty, known);
        match class {
            Class::Subset(subset) => known.demands.push(Demand::Among(phrase.clone(), subset.alternatives)),
            Class::Constructor(constructor) => {
                let node = self.node(constructor, &[], known);
                self.variables.unify(&phrase, &node);
            }
            _ => {}
        }
        phrase
    }

    /// A splice that is not last is taken to be empty.
    fn list(&mut self, parts: &'static [Expr], ty: Option<Type>, known: &mut Metavariables) -> Open {
        let (mut elements, mut rest) = (Vec::new(), Open::nil());
        for (index, part) in parts.iter().enumerate() {
            match part {
                Expr::Splice(list) if index + 1 == parts.len() => rest = self.term(list, ty, known),
                Expr::Splice(list) => {
                    let list = self.term(list, ty, known);
                    elements.extend(self.closed_list(&list, 0));
                }
                element => elements.push(self.term(element, element_type(ty), known)),
            }
        }
        Open::list(elements, rest)
    }

    /// The elements of a list, after filling its open end up to `length`.
    pub(super) fn closed_list(&mut self, list: &Open, length: usize) -> Vec<Open> {
        let (mut elements, rest) = self.variables.elements(list);
        if let Open::Variable(_) = rest {
            let ty = element_type(self.variables.type_of(&rest).or(self.variables.type_of(list)));
            let more: Vec<Open> = (elements.len()..length).map(|_| self.variables.fresh(ty)).collect();
            self.variables.unify(&rest, &Open::list(more.clone(), Open::nil()));
            elements.extend(more);
        }
        elements
    }

    fn updated(
        &mut self,
        map: Open,
        entries: &'static [(Expr, Expr)],
        ty: Option<Type>,
        known: &mut Metavariables,
    ) -> Open {
        let (key_type, value_type) = entry_types(ty);
        entries.iter().fold(map, |map, (key, value)| {
            let (key, value) = (self.term(key, key_type, known), self.term(value, value_type, known));
            known.demands.push(Demand::Chosen(key.clone()));
            Open::compound(Shape::Update, [map, key, value])
        })
    }

    fn applied(&mut self, function: &'static Judgment, arguments: &'static [Expr], known: &mut Metavariables) -> Open {
        let mut positions = self.positions(function, arguments, known);
        let outputs: Vec<Open> = function.outputs.iter().map(|ty| self.variables.fresh(Some(*ty))).collect();
        positions.extend(outputs.iter().cloned());
        known.demands.push(Demand::Applies(function, positions));
        if let [output] = &outputs[..] { output.clone() } else { Open::compound(Shape::Tuple, outputs) }
    }

    pub(super) fn positions(
        &mut self,
        judgment: &Judgment,
        exprs: &'static [Expr],
        known: &mut Metavariables,
    ) -> Vec<Open> {
        exprs.iter().zip(super::position_types(judgment)).map(|(expr, ty)| self.term(expr, Some(ty), known)).collect()
    }

    /// Makes `key` a key of the map and `value` its value: one of the entries so far, or a new one if the map is open.
    pub(super) fn entry(&mut self, map: &Open, key: &Open, value: &Open) -> bool {
        let (entries, base) = self.entries(map);
        let is_taken = |key: &Value| entries.iter().any(|(other, _)| other == key);
        for index in self.generator.random.order(vec![1; entries.len()]) {
            let (mark, (other, entry)) = (self.variables.mark(), &entries[index]);
            if self.variables.unify(key, &Open::Known(other.clone())) && self.variables.unify(value, entry) {
                return true;
            }
            self.variables.undo(mark);
        }
        let ty = self.variables.type_of(map);
        if !matches!(base, Open::Variable(_)) {
            return !matches!(ty, Some(Type::Map(..)) | None);
        }
        let rest = self.variables.fresh(ty);
        self.settle(key, None).is_some_and(|key| !is_taken(&key))
            && self.variables.unify(&base, &Open::compound(Shape::Update, [rest, key.clone(), value.clone()]))
    }

    /// The entries that no later one hides, and the map beneath all updates.
    fn entries(&self, map: &Open) -> (Vec<(Value, Open)>, Open) {
        let (mut entries, mut base) = (Vec::<(Value, Open)>::new(), self.variables.head(map));
        let mut add = |key: Option<Value>, value: Open| {
            let key = key.filter(|key| entries.iter().all(|(other, _)| other != key));
            entries.extend(key.map(|key| (key, value)));
        };
        while let Open::Compound(Shape::Update, parts) = base.clone() {
            add(self.variables.value(&parts[1]), parts[2].clone());
            base = self.variables.head(&parts[0]);
        }
        if let Open::Known(known) = &base
            && let View::Map(known) = known.view()
        {
            known.into_iter().for_each(|(key, value)| add(Some(key.to_value()), Open::Known(Data::to_value(value))));
        }
        (entries, base)
    }

    /// The truth of a side condition, if it compares values that are known by now.
    pub(super) fn truth(&mut self, condition: &'static Expr, known: &mut Metavariables) -> Option<bool> {
        let mut value = |expr: &'static Expr| match expr {
            Expr::Var(_) | Expr::Int(_) | Expr::Bool(_) => {
                let term = self.term(expr, None, known);
                self.variables.value(&term)
            }
            _ => None,
        };
        match condition {
            Expr::Unary("!", inner) => self.truth(inner, known).map(|truth| !truth),
            Expr::Binary(left, operator @ ("&&" | "||"), right) => {
                let decisive = Some(*operator == "||");
                let (left, right) = (self.truth(left, known), self.truth(right, known));
                if left == decisive || right == decisive { decisive } else { left.and(right) }
            }
            Expr::Binary(left, "==", right) => Some(value(left)? == value(right)?),
            Expr::Binary(left, "!=", right) => Some(value(left)? != value(right)?),
            Expr::Binary(left, operator @ ("<" | "<=" | ">" | ">="), right) => {
                let order = value(left)?.get::<Int>()?.cmp(&value(right)?.get()?);
                Some(operator.contains(if order.is_eq() {
                    '='
                } else if order.is_lt() {
                    '<'
                } else {
                    '>'
                }))
            }
            other => value(other)?.get(),
        }
    }
}

pub(super) fn element_type(ty: Option<Type>) -> Option<Type> {
    if let Type::List(element) | Type::Set(element) | Type::Option(element) = ty? { Some(*element) } else { None }
}

fn entry_types(ty: Option<Type>) -> (Option<Type>, Option<Type>) {
    match ty {
        Some(Type::Map(key, value) | Type::Total(key, value)) => (Some(*key), Some(*value)),
        _ => (None, None),
    }
}
