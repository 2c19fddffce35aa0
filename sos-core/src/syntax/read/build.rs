//! From a forest to the one term that it stands for.

use super::contexts;
use super::forest::{Forest, Tree};
use super::grammar::{Action, Terminal};
use crate::description::{Form, Type};
use crate::syntax::characters::{unknown_number, unquote};
use crate::syntax::shape::{Collection, Shape};
use crate::syntax::{HashMap, HashSet, Printer, SyntaxError, SyntaxErrorKind};
use crate::{AnyName, Int, Value, View};
use smallvec::SmallVec;

/// The values of one parse. Only the inside of a list has several.
type Reading = SmallVec<[Value; 1]>;

/// The heights are those of the stack of values before the tree was begun.
enum Task {
    Visit(u32),
    /// Builds one parse of a tree, whatever others it has.
    Parse(u32),
    Apply {
        tree: u32,
        height: u32,
    },
    /// Sets the values of one parse aside.
    Keep {
        height: u32,
    },
    Choose(u32),
    Remember {
        tree: u32,
        height: u32,
    },
}

struct Builder<'a> {
    forest: &'a Forest<'a>,
    tasks: Vec<Task>,
    values: Vec<Value>,
    readings: Vec<Reading>,
    /// How many ambiguous trees are being built. Only below one can a tree be met twice.
    open: usize,
    /// `None` for a tree that is being built.
    built: HashMap<u32, Option<Reading>>,
    names: HashMap<(u8, &'a str), Value>,
    has_metavariable: bool,
}

/// The values of a tree, unless its parses disagree.
pub(super) fn values(forest: &Forest<'_>, tree: u32) -> Result<Vec<Value>, SyntaxError> {
    let (values, readings, built, names) = Default::default();
    let mut builder = Builder {
        forest,
        tasks: vec![Task::Visit(tree)],
        values,
        readings,
        open: 0,
        built,
        names,
        has_metavariable: false,
    };
    while let Some(task) = builder.tasks.pop() {
        builder.perform(task)?;
    }
    Ok(builder.values)
}

impl<'a> Builder<'a> {
    fn perform(&mut self, task: Task) -> Result<(), SyntaxError> {
        match task {
            Task::Visit(tree) => self.visit(tree)?,
            Task::Parse(tree) => self.parse(tree),
            Task::Apply { tree, height } => {
                let value = self.apply(tree, height as usize)?;
                self.values.push(value);
            }
            Task::Keep { height } => self.readings.push(self.values.drain(height as usize..).collect()),
            Task::Choose(tree) => self.choose(tree)?,
            Task::Remember { tree, height } => {
                self.built.insert(tree, Some(self.values[height as usize..].into()));
            }
        }
        Ok(())
    }

    fn visit(&mut self, tree: u32) -> Result<(), SyntaxError> {
        let (alternatives, height) = (self.forest.alternatives(tree), self.values.len() as u32);
        // To remember each stretch of a list would take quadratic space.
        let is_stretch = || matches!(self.forest.tree(tree), Tree::Branch(Action::Pass, [_, _, ..]));
        if alternatives.is_empty() && (self.open == 0 || is_stretch()) {
            self.parse(tree);
            return Ok(());
        }
        match self.built.get(&tree) {
            Some(Some(reading)) => self.values.extend_from_slice(reading),
            Some(None) => {
                let message = "this is ambiguous: the notations let it be read as a part of itself, again and again";
                return Err(self.forest.error(SyntaxErrorKind::Ambiguous, tree, message.to_owned()));
            }
            None => {
                self.built.insert(tree, None);
                self.tasks.push(Task::Remember { tree, height });
                if alternatives.is_empty() {
                    self.parse(tree);
                } else {
                    self.open += 1;
                    self.tasks.push(Task::Choose(tree));
                    let parses = alternatives.iter().rev().chain([&tree]);
                    self.tasks.extend(parses.flat_map(|&parse| [Task::Keep { height }, Task::Parse(parse)]));
                }
            }
        }
        Ok(())
    }

    fn parse(&mut self, tree: u32) {
        match self.forest.tree(tree) {
            Tree::Leaf(terminal, text) => {
                let value = self.leaf(terminal, text);
                self.values.push(value);
            }
            Tree::Branch(action, children) => {
                if !matches!(action, Action::Pass) {
                    self.tasks.push(Task::Apply { tree, height: self.values.len() as u32 });
                }
                self.tasks.extend(children.iter().rev().map(|&child| Task::Visit(child)));
            }
        }
    }

    fn leaf(&mut self, terminal: Terminal, text: &'a str) -> Value {
        const LEXED: &str = "the lexer has read this token";
        match terminal {
            Terminal::Name(kind) => {
                self.names.entry((kind, text)).or_insert_with(|| Value::new(AnyName::new(kind, text))).clone()
            }
            Terminal::Natural | Terminal::Negative => Value::new(text.parse::<Int>().expect(LEXED)),
            Terminal::Text => Value::new(unquote(text).expect(LEXED).0),
            Terminal::Unknown => Value::new(unknown_number(text).expect(LEXED)),
            Terminal::Meta => {
                self.has_metavariable = true;
                Value::meta(&text[1..])
            }
            Terminal::End | Terminal::Token(_) | Terminal::Unreserved(_) => unreachable!("a fixed token has no leaf"),
        }
    }

    fn apply(&mut self, tree: u32, height: usize) -> Result<Value, SyntaxError> {
        let Tree::Branch(action, _) = self.forest.tree(tree) else { unreachable!("a leaf has no action") };
        let mut values = self.values.drain(height..);
        let value = match action {
            Action::Node(shape) => node(shape, values).and_then(|value| {
                let is_stuck = matches!(shape.constructor.form, Form::Derived(_))
                    && !self.has_metavariable
                    && is_unexpanded(&value);
                if is_stuck {
                    Err(format!("{} stands for nothing: its expansion fails", shown(&value)))
                } else {
                    Ok(value)
                }
            }),
            Action::Unknown(constructor) => Ok(Value::node(constructor, values.collect())),
            Action::Collect(Collection::List) => Ok(Value::list(values)),
            Action::Collect(Collection::Set) => Ok(Value::set(values)),
            Action::Collect(Collection::Bag) => Ok(Value::bag(values)),
            Action::Collect(Collection::Option) => Ok(Value::new(values.next())),
            Action::Hole => Ok(contexts::hole()),
            Action::Context(sort) => contexts::context(sort, &values.as_slice()[0]),
            Action::Map => map(values.as_slice()),
            Action::Tuple => Ok(Value::tuple(values)),
            Action::Bool(truth) => Ok(Value::new(truth)),
            Action::Pass => unreachable!("passing values on takes no task"),
        };
        value.map_err(|message| self.forest.error(SyntaxErrorKind::Invalid, tree, message))
    }

    fn choose(&mut self, tree: u32) -> Result<(), SyntaxError> {
        self.open -= 1;
        let mut readings = self.readings.split_off(self.readings.len() - 1 - self.forest.alternatives(tree).len());
        // `(x).P` is an input, if there is such a notation, rather than `x.P` with needless brackets.
        let parses = || [&tree].into_iter().chain(self.forest.alternatives(tree));
        let brackets_a_name = |parse: &u32| matches!(self.forest.tree(*parse), Tree::Branch(Action::Node(shape), _) if shape.starts_with_bracketed_name());
        if parses().any(brackets_a_name) {
            readings = readings.into_iter().zip(parses()).filter(|it| brackets_a_name(it.1)).map(|it| it.0).collect();
        }
        // `$a` is a whole phrase rather than the name in a variable, or the phrase in an injection.
        let metavariables =
            |reading: &Reading| reading.iter().filter(|value| matches!(value.view(), View::Meta(_))).count();
        let most = readings.iter().map(metavariables).max();
        readings.retain(|reading| Some(metavariables(reading)) == most);
        // A derived form that holds a metavariable may be unable to expand into the term that another parse has.
        if readings.iter().any(|reading| !reading.iter().any(is_unexpanded)) {
            readings.retain(|reading| !reading.iter().any(is_unexpanded));
        }
        match readings.iter().find(|reading| **reading != readings[0]) {
            Some(other) => Err(self.forest.error(SyntaxErrorKind::Ambiguous, tree, ambiguity(&readings[0], other))),
            None => {
                self.values.extend(readings.swap_remove(0));
                Ok(())
            }
        }
    }
}

fn is_unexpanded(value: &Value) -> bool {
    matches!(value.view(), View::Node(constructor, _) if matches!(constructor.form, Form::Derived(_)))
}

fn node(shape: &Shape, values: impl Iterator<Item = Value>) -> Result<Value, String> {
    let constructor = shape.constructor;
    if shape.slots().map(|slot| slot.field).eq(0..constructor.fields.len()) {
        return Ok(Value::node(constructor, values.collect()));
    }
    let mut fields = vec![None; constructor.fields.len()];
    for (slot, value) in shape.slots().zip(values) {
        match &fields[slot.field] {
            Some(earlier) if *earlier != value => {
                return Err(format!("{} and {} must be the same here", shown(earlier), shown(&value)));
            }
            _ => fields[slot.field] = Some(value),
        }
    }
    let fields =
        fields.into_iter().zip(constructor.fields).map(|(value, field)| value.unwrap_or_else(|| empty(field.ty)));
    Ok(Value::node(constructor, fields.collect()))
}

fn empty(ty: Type) -> Value {
    match ty {
        Type::Set(_) => Value::set([]),
        Type::Bag(_) => Value::bag([]),
        Type::Option(_) => Value::new(None::<Value>),
        Type::Map(..) | Type::Total(..) => Value::map([]),
        _ => Value::list([]),
    }
}

fn map(keys_and_values: &[Value]) -> Result<Value, String> {
    let (entries, _) = keys_and_values.as_chunks();
    let mut keys = HashSet::default();
    match entries.iter().find(|[key, _]| !keys.insert(key)) {
        Some([key, _]) => Err(format!("the key {} is given twice", shown(key))),
        None => Ok(Value::map(entries.iter().map(|[key, value]| (key.clone(), value.clone())))),
    }
}

const SHOWN: usize = 200;

fn shown(value: &Value) -> String {
    format!("`{}`", Printer::data(value).clipped(SHOWN))
}

/// Shows two readings in the language's notation or, if that makes them look alike, by their constructors.
fn ambiguity(one: &Reading, other: &Reading) -> String {
    let [one, other] = [one, other].map(|reading| match &reading[..] {
        [only] => only.clone(),
        several => Value::list(several.iter().cloned()),
    });
    let printers = [&one, &other].map(|value| Printer::data(value));
    let [one, other] = match printers.map(|printer| printer.fully_bracketed().clipped(SHOWN)) {
        [one, other] if one == other => printers.map(|printer| printer.spelled_out().clipped(SHOWN)),
        different => different,
    };
    format!("this is ambiguous: it reads as `{one}` and as `{other}`")
}
