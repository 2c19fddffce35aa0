//! Rules as text, for rustdoc and for messages.

use super::{Call, Expr, ExprKind, Premise, PremiseKind, Rule, Type};
use std::fmt::{self, Display, Formatter};

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn entries(entries: &[(Expr, Expr)]) -> String {
    list(entries.iter().map(|(key, value)| format!("{key} -> {value}")))
}

/// An operand, in brackets unless it binds at least this tightly.
fn operand(expr: &Expr, level: u8) -> String {
    match &expr.kind {
        ExprKind::Binary(_, operator, _) if super::level(operator) < level => format!("({expr})"),
        _ => expr.to_string(),
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Named(name, arguments) if arguments.is_empty() => write!(f, "{name}"),
            Type::Named(name, arguments) => write!(f, "{name}<{}>", list(arguments)),
            Type::Tuple(_, parts) => write!(f, "({})", list(parts)),
            Type::Rust(tokens) => write!(f, "{}", tokens.to_string().replace(' ', "")),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use ExprKind::*;
        match &self.kind {
            Word(word) => write!(f, "{word}"),
            Wildcard => f.write_str("_"),
            Int(digits) => f.write_str(digits),
            Bool(truth) => write!(f, "{truth}"),
            Text(text) => write!(f, "{text:?}"),
            Apply(path, arguments) => {
                f.write_str(&path.tokens.to_string().replace(' ', ""))?;
                arguments.iter().try_for_each(|arguments| write!(f, "({})", list(arguments)))
            }
            Within { pattern, class, is_outside } => {
                write!(f, "{pattern}: {}{class}", if *is_outside { "!" } else { "" })
            }
            Also(name, pattern) => write!(f, "{name} @ {pattern}"),
            Sought(pattern) => write!(f, "?{pattern}"),
            Tuple(parts) => write!(f, "({})", list(parts)),
            List(parts) => write!(f, "[{}]", list(parts)),
            Splice(part) if matches!(part.kind, Unary(super::REPEATED, _)) => write!(f, "{part}"),
            Splice(part) => write!(f, "..{part}"),
            Unary(super::REPEATED, part) => write!(f, "{}...", operand(part, u8::MAX)),
            Set(parts) => write!(f, "{{{}}}", list(parts)),
            Map(pairs) => write!(f, "{{{}}}", entries(pairs)),
            Index(base, parts) => write!(f, "{}[{}]", operand(base, u8::MAX), list(parts)),
            Update(base, pairs) => write!(f, "{base}[{}]", entries(pairs)),
            Method { receiver, name, arguments: Some(arguments), .. } => {
                write!(f, "{}.{name}({})", operand(receiver, u8::MAX), list(arguments))
            }
            Method { receiver, suffix, .. } => write!(f, "{}{suffix}", operand(receiver, u8::MAX)),
            Unary(operator, part) => write!(f, "{operator}{}", operand(part, u8::MAX)),
            Binary(left, operator, right) => {
                let level = super::level(operator);
                write!(f, "{} {operator} {}", operand(left, level), operand(right, level + 1))
            }
            If(parts) => write!(f, "if {} {{ {} }} else {{ {} }}", parts[0], parts[1], parts[2]),
            Comprehension(parts, condition) => {
                let condition = condition.as_ref().map_or(String::new(), |condition| format!(" if {condition}"));
                write!(f, "[{} for {} in {}{condition}]", parts[0], parts[1], parts[2])
            }
            Rust(tokens) => write!(f, "{tokens}"),
        }
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}({})", self.name, if self.is_repeated { "*" } else { "" }, list(&self.inputs))?;
        match (&self.label, &self.output) {
            (Some(label), Some(output)) => write!(f, " =[{label}]=> {output}"),
            (_, Some(output)) => write!(f, " => {output}"),
            _ => Ok(()),
        }
    }
}

impl Display for Premise {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            PremiseKind::Call(call) => write!(f, "{call}"),
            PremiseKind::Not(inner) if inner.len() == 1 => write!(f, "not {}", inner[0]),
            PremiseKind::Not(inner) => write!(f, "not {{ {} }}", list(inner)),
            PremiseKind::If(condition) => write!(f, "if {condition}"),
            PremiseKind::Let(pattern, value) => write!(f, "let {pattern} = {value}"),
            PremiseKind::Member(pattern, collection) => write!(f, "{pattern} in {collection}"),
            PremiseKind::Each(_, lists, inner) if lists.is_unit() => write!(f, "{}...", inner[0]),
            PremiseKind::Assign(name, value) => write!(f, "{name} := {value}"),
            PremiseKind::Each(pattern, lists, inner) => write!(f, "for {pattern} in {lists} {{ {} }}", list(inner)),
            PremiseKind::Fresh { name, .. } => write!(f, "fresh {name}"),
            PremiseKind::Any(name) => write!(f, "any {name}"),
        }
    }
}

impl Rule {
    pub fn as_inference(&self) -> String {
        let premises = self.premises.iter().map(ToString::to_string).collect::<Vec<_>>().join(",  ");
        let conclusion = self.conclusion.to_string();
        let bar = "-".repeat(premises.chars().count().max(conclusion.chars().count()));
        format!("{premises}\n{bar} {}\n{conclusion}", self.title).trim_start().to_owned()
    }

    pub fn as_equation(&self) -> String {
        let Call { name, inputs, output, .. } = &self.conclusion;
        let clauses = if self.premises.is_empty() { String::new() } else { format!(" where {}", list(&self.premises)) };
        format!("{name}({}) = {}{clauses}", list(inputs), list(output))
    }
}
