//! An evaluation context is read as a phrase with a hole in it, and then cut into its frames.

use crate::description::{Constructor, Expr, Form, Sort, Type};
use crate::syntax::HashSet;
use crate::{Data, Value, View};

/// What `[]` is read as: a metavariable that no text can name.
pub(super) fn hole() -> Value {
    Value::meta("")
}

/// The sort of the phrases that fill the hole of a context.
pub(super) fn hole_sort(context: &'static Sort) -> Option<&'static Sort> {
    let (mut reached, mut visited) = (vec![context], 0);
    while let Some(&sort) = reached.get(visited) {
        if sort.constructors.iter().any(|constructor| matches!(constructor.form, Form::Hole)) {
            return sort.context_of;
        }
        for field in sort.constructors.iter().flat_map(|constructor| constructor.fields) {
            reached.extend(as_context(field.ty).filter(|inner| !reached.contains(inner)));
        }
        visited += 1;
    }
    None
}

fn as_context(ty: Type) -> Option<&'static Sort> {
    if let Type::Sort(sort @ Sort { context_of: Some(_), .. }) = ty { Some(sort) } else { None }
}

pub(super) fn context(sort: &'static Sort, phrase: &Value) -> Result<Value, String> {
    let mut holes = Vec::new();
    find_holes(phrase, &mut Vec::new(), &mut holes);
    let [path] = &holes[..] else { return Err(format!("a context {} has exactly one hole `[]`", sort.name)) };
    let context = Cutter { path, failed: HashSet::default() }.context(sort, phrase, 0);
    context.ok_or_else(|| format!("a context {} cannot have its hole there", sort.name))
}

/// The paths to the first two holes.
fn find_holes(data: &dyn Data, path: &mut Vec<usize>, holes: &mut Vec<Vec<usize>>) {
    match data.view() {
        View::Meta("") if holes.len() < 2 => holes.push(path.clone()),
        view => crate::guard(|| {
            for (index, part) in view.into_parts().into_iter().enumerate() {
                path.push(index);
                find_holes(part, path, holes);
                path.pop();
            }
        }),
    }
}

struct Cutter<'a> {
    path: &'a [usize],
    /// The contexts that the phrase so far down the path is not.
    failed: HashSet<(&'static Sort, usize)>,
}

/// A frame, and the fields found for it so far.
struct Frame {
    constructor: &'static Constructor,
    fields: Vec<Option<Value>>,
}

impl Frame {
    fn field(&self, name: &str) -> Option<usize> {
        self.constructor.fields.iter().position(|field| field.name == name)
    }

    fn leads_to_hole(&self, pattern: &Expr) -> bool {
        match pattern {
            Expr::Var(name) => self.field(name).is_some_and(|at| as_context(self.constructor.fields[at].ty).is_some()),
            Expr::Node(_, parts) | Expr::Tuple(parts) | Expr::List(parts) => {
                parts.iter().any(|part| self.leads_to_hole(part))
            }
            _ => false,
        }
    }

    /// Takes the parts on one side of the hole. The first splice gets what the other patterns leave.
    fn take(&mut self, patterns: &[Expr], mut parts: &[&dyn Data]) -> Option<()> {
        let mut spare =
            parts.len().checked_sub(patterns.iter().filter(|pattern| !matches!(pattern, Expr::Splice(_))).count())?;
        for pattern in patterns {
            let (name, value) = match pattern {
                Expr::Var(name) => (name, parts.split_off_first()?.to_value()),
                Expr::Splice(Expr::Var(name)) => (
                    name,
                    Value::list(parts.split_off(..std::mem::take(&mut spare))?.iter().map(|part| part.to_value())),
                ),
                _ => return None,
            };
            let field = self.field(name)?;
            self.fields[field] = Some(value);
        }
        parts.is_empty().then_some(())
    }
}

impl Cutter<'_> {
    fn context(&mut self, sort: &'static Sort, phrase: &dyn Data, depth: usize) -> Option<Value> {
        if self.failed.contains(&(sort, depth)) {
            return None;
        }
        let context = sort.constructors.iter().find_map(|&constructor| match constructor.form {
            Form::Hole if depth == self.path.len() => Some(Value::node(constructor, Vec::new())),
            Form::Frame(pattern) => {
                let mut frame = Frame { constructor, fields: vec![None; constructor.fields.len()] };
                crate::guard(|| self.cut(&mut frame, pattern, phrase, depth))?;
                Some(Value::node(constructor, frame.fields.into_iter().collect::<Option<_>>()?))
            }
            _ => None,
        });
        if context.is_none() {
            self.failed.insert((sort, depth));
        }
        context
    }

    /// Matches the part of a frame that holds the inner context with the part of the phrase that holds the hole.
    fn cut(&mut self, frame: &mut Frame, pattern: &Expr, phrase: &dyn Data, depth: usize) -> Option<()> {
        let view = phrase.view();
        let patterns = match (pattern, &view) {
            (Expr::Var(name), _) => {
                let field = frame.field(name)?;
                frame.fields[field] =
                    Some(self.context(as_context(frame.constructor.fields[field].ty)?, phrase, depth)?);
                return Some(());
            }
            (Expr::Node(wanted, patterns), View::Node(found, _)) if wanted == found => patterns,
            (Expr::Tuple(patterns), View::Tuple(_)) | (Expr::List(patterns), View::List(_)) => patterns,
            _ => return None,
        };
        let (parts, at) = (view.into_parts(), *self.path.get(depth)?);
        let inner = patterns.iter().position(|pattern| frame.leads_to_hole(pattern))?;
        frame.take(&patterns[..inner], &parts[..at])?;
        frame.take(&patterns[inner + 1..], &parts[at + 1..])?;
        self.cut(frame, &patterns[inner], parts[at], depth + 1)
    }
}
