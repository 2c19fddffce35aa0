//! From the sides of laws, as they were written, to typed patterns.

use crate::ast::{Expr, ExprKind, Meaning};
use crate::model::{Form, Law, Model, Player};
use crate::typed::{Equation, Pattern, Ty, Variable};
use crate::words::text;

/// Derived forms that stand for each other expand without end, or to exponentially much.
const MOST_EXPANSIONS: usize = 200;

pub fn equation(model: &Model, law: &Law) -> Option<Equation> {
    let mut reader = Reader { model, variables: Vec::new(), expansions: 0 };
    let left = reader.pattern(&law.written.left, &Ty::Sort(law.sort), None)?;
    let given = reader.variables.len();
    let right = reader.pattern(&law.template, &Ty::Sort(law.sort), None)?;
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    if let Some(computation) = law.computation.map(|index| &model.judgments[index]) {
        inputs.extend(computation.inputs.iter().map(|input| reader.variable(&text(&input.name), &input.ty)));
        outputs
            .extend(law.computed.iter().zip(&computation.outputs).map(|(name, ty)| reader.variable(&text(name), ty)));
    }
    Some(Equation { variables: reader.variables, given, left, right, inputs, outputs })
}

pub fn player(model: &Model, player: &Player) -> Option<Pattern> {
    let variables = player.operands.iter().map(|it| Variable { name: text(&it.name), ty: it.ty.clone() }).collect();
    Reader { model, variables, expansions: 0 }.pattern(&player.pattern, &Ty::Sort(player.sort), None)
}

struct Reader<'a> {
    model: &'a Model,
    variables: Vec<Variable>,
    expansions: usize,
}

/// In the meaning of a derived form, what each of its fields stands for.
type Fields<'a> = Option<&'a [(String, Pattern)]>;

impl Reader<'_> {
    fn variable(&mut self, name: &str, ty: &Ty) -> usize {
        if let Some(number) = self.variables.iter().position(|known| known.name == name && name != "_") {
            return number;
        }
        self.variables.push(Variable { name: name.to_owned(), ty: ty.clone() });
        self.variables.len() - 1
    }

    fn all(&mut self, parts: Vec<&Expr>, types: &[Ty], fields: Fields<'_>) -> Option<Vec<Pattern>> {
        parts.into_iter().zip(types).map(|(part, ty)| self.pattern(part, ty, fields)).collect()
    }

    fn pattern(&mut self, expr: &Expr, ty: &Ty, fields: Fields<'_>) -> Option<Pattern> {
        let parts = expr.parts();
        Some(match (&expr.kind, expr.meaning.get(), ty) {
            // The law's computation tests the class.
            (ExprKind::Within { pattern, .. }, ..) => return self.pattern(pattern, ty, fields),
            (_, Meaning::Constructor(sort, variant), _) => return self.node(sort, variant, parts, fields),
            (_, Meaning::Substitution, _) => {
                let operands = parts[..1].iter().copied().chain(parts[1..].iter().flat_map(|pair| pair.parts()));
                // Each is a variable of the left side or a constructor, and so has a type of its own.
                let operands = operands.map(|operand| self.pattern(operand, &Ty::Error, fields));
                Pattern::Substitution(operands.collect::<Option<_>>()?)
            }
            (ExprKind::Word(name), _, Ty::Option(_)) if name == "None" => Pattern::Option(Vec::new()),
            (ExprKind::Apply(path, _), _, Ty::Option(part)) if path.last() == "Some" => {
                Pattern::Option(self.all(parts, &[(**part).clone()], fields)?)
            }
            (ExprKind::Word(name), ..) => match fields {
                Some(fields) => fields.iter().find(|field| field.0 == text(name))?.1.clone(),
                None => Pattern::Variable(self.variable(&text(name), ty)),
            },
            (ExprKind::Wildcard, ..) => Pattern::Variable(self.variable("_", ty)),
            (ExprKind::Int(digits), ..) => Pattern::Int(digits.clone()),
            (ExprKind::Bool(truth), ..) => Pattern::Bool(*truth),
            (ExprKind::Tuple(_), _, Ty::Tuple(types)) => Pattern::Tuple(self.all(parts, types, fields)?),
            (ExprKind::List(elements), _, Ty::List(element)) => {
                Pattern::List(self.all(parts, &vec![(**element).clone(); elements.len()], fields)?)
            }
            _ => return None,
        })
    }

    fn node(&mut self, sort: usize, variant: usize, parts: Vec<&Expr>, outer: Fields<'_>) -> Option<Pattern> {
        let fields = self.all(parts, &self.model.field_types(&Ty::Sort(sort), variant), outer)?;
        let constructor = &self.model.sorts[sort].constructors[variant];
        let Form::Derived(meaning, _) = &constructor.form else { return Some(Pattern::Node { sort, variant, fields }) };
        self.expansions += 1 + fields.iter().map(size).sum::<usize>() / MOST_EXPANSIONS;
        if self.expansions > MOST_EXPANSIONS {
            return None;
        }
        let named: Vec<_> = constructor.fields.iter().map(|field| text(&field.name)).zip(fields).collect();
        self.pattern(meaning, &Ty::Sort(sort), Some(&named))
    }
}

fn size(pattern: &Pattern) -> usize {
    use Pattern::*;
    match pattern {
        Variable(_) | Int(_) | Bool(_) => 1,
        Node { fields: parts, .. } | Tuple(parts) | List(parts) | Option(parts) | Substitution(parts) => {
            1 + parts.iter().map(size).sum::<usize>()
        }
    }
}
