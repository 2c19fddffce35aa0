//! Fillings for `$name` that share one counter, so that a run shows in what order they were reached.

use crate::equiv::search::inquiry::Inquiry;
use crate::equiv::trusted::terms::Term;
use sos_core::description::Operation::{self, *};
use sos_core::description::{Part, Type};
use sos_core::{AnyName, Int, Value};

/// For each adopted part its sort, and the probes that its roles can write. Their counter is none of `names`.
pub(crate) fn probes(inquiry: &mut Inquiry, names: &[AnyName]) -> Vec<(Type, Vec<Value>)> {
    let Inquiry { roles, terms, knowledge, .. } = inquiry;
    let laws = knowledge.analysis.rules.laws;
    let Some(Type::Map(&Type::Name(kind), _) | Type::Total(&Type::Name(kind), _)) = laws.semantics.store else {
        return Vec::new();
    };
    let counter = AnyName::new(kind, "t").fresh(|name| names.contains(&name));
    let name = Some(terms.new_leaf(counter));
    let literals = [0, 1, 2, 3].map(|n| Some(terms.new_leaf(Int::new(n))));
    let mut make = |role: Operation, operands: &[Option<Term>]| {
        roles.build(terms, role, &operands.iter().copied().collect::<Option<Vec<_>>>()?)
    };
    let (count, numbers @ [zero, one, two, _]) = (make(Variable, &[name]), literals.map(|n| make(Number, &[n])));
    let (doubled, parity) = (make(Multiply, &[two, count]), make(Remainder, &[count, two]));
    let values = [make(Add, &[count, one]), make(Add, &[count, two]), make(Subtract, &[count, one]), doubled];
    let values = [&values[..], &[make(Add, &[doubled, one]), values[0], values[0], zero]].concat();
    let commands = values.iter().map(|&value| make(Assign, &[name, value])).collect();
    let mut tests = vec![make(Equal, &[parity, zero]), make(Unequal, &[parity, zero])];
    for number in numbers {
        // This is 0, but stuck when the counter is at the number.
        let distance = make(Subtract, &[count, number]);
        let trap = make(Divide, &[zero, distance]);
        tests.extend([Less, Less, Equal, Unequal, Greater].map(|role| make(role, &[count, number])));
        tests.extend([Equal, Unequal].map(|role| make(role, &[trap, zero])));
    }
    let all: [(Part, Vec<Option<Term>>); 3] =
        [(Part::Arithmetic, values), (Part::Tests, tests), (Part::Commands, commands)];
    let exported = |(part, found): (Part, Vec<Option<Term>>)| {
        Some((Type::Sort(roles.sort(part)?), found.into_iter().flatten().map(|term| terms.export(term)).collect()))
    };
    all.into_iter().filter_map(exported).collect()
}
