//! Random values of any type, with every constructor as likely as any other.

use sos_core::description::{Constructor, Form, Initial, Type};
use sos_core::{AnyName, Int, Language, Value};

pub struct Random {
    pub language: &'static Language,
    pub state: u64,
}

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A value no deeper than `depth`, unless every try goes deeper.
    pub fn value(&mut self, ty: Type, depth: usize) -> Option<Value> {
        Some(match ty {
            Type::Int => Value::new(Int::new(self.pick(&[0, 1, -1, 27, -300, i64::MIN]))),
            Type::Bool => Value::new(self.pick(&[true, false])),
            Type::Text => Value::new(self.pick(&["", "a b", "\"\\", "é\n\0\u{200b}", "// -- */"]).to_owned()),
            Type::Name(kind) => {
                let upper = self.language.name_kinds[usize::from(kind)].initial == Initial::Upper;
                Value::new(AnyName::new(kind, self.pick(if upper { &["K", "Par", "Ä1"] } else { &["x", "y'", "ö_1"] })))
            }
            Type::Sort(sort) => (0..20).find_map(|_| {
                let constructor = self.pick(sort.constructors);
                self.node(constructor, depth.checked_sub(1)?)
            })?,
            Type::List(element) => Value::list(self.several(*element, depth)),
            Type::Set(element) => Value::set(self.several(*element, depth)),
            Type::Option(inner) => Value::new(self.several(*inner, depth).into_iter().nth(1)),
            Type::Map(key, value) | Type::Total(key, value) => {
                Value::map(self.several(*key, depth).into_iter().zip(self.several(*value, depth)))
            }
            Type::Tuple(parts) => {
                Value::tuple(parts.iter().map(|part| self.value(*part, depth)).collect::<Option<Vec<_>>>()?)
            }
            _ => return None,
        })
    }

    fn several(&mut self, ty: Type, depth: usize) -> Vec<Value> {
        (0..self.below(4)).filter_map(|_| self.value(ty, depth)).collect()
    }

    fn node(&mut self, constructor: &'static Constructor, depth: usize) -> Option<Value> {
        let fields = match constructor.form {
            Form::Derived(_) => return None,
            Form::Unknown => vec![Value::new(self.below(60) as u32)],
            _ => constructor.fields.iter().map(|field| self.value(field.ty, depth)).collect::<Option<_>>()?,
        };
        Some(Value::node(constructor, fields))
    }
}
