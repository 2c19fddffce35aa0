//! Symbolic values, written as a reader of the language would.

use crate::equiv::trusted::arithmetic::{Atom, Claim, Poly, Sign, Work};
use crate::equiv::trusted::induction::Inclusion;
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::{Case, Form, Known, Rules, Sym, Tag, export};
use rustc_hash::FxHashMap;
use sos_core::Value;
use sos_core::description::Type;

const LONGEST_PHRASE: usize = 70;
/// A value with more nodes, or a polynomial with more atoms, is not spelt out.
const LARGEST_VALUE: u64 = 2000;
const MOST_ATOMS: usize = 24;
/// Stands after the `$` of what is no `$name`, so that the two can be taken out of a printed phrase.
const VERBATIM: char = '\u{1}';

pub(super) fn clipped(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text.to_owned(),
    }
}

/// What each variable is called.
#[derive(Clone, Default)]
pub(super) struct Names {
    names: FxHashMap<u32, String>,
    /// The maps whose slots go by their keys alone.
    plain: Vec<u32>,
    /// The variables that the statement has.
    given: Vec<Sym>,
    /// How many names have been made up, by their first letter.
    counts: FxHashMap<char, usize>,
}

fn number_of(value: &Sym) -> Option<u32> {
    value.as_variable().map(|variable| variable.number).or_else(|| value.as_poly()?.as_variable())
}

impl Names {
    pub(super) fn new(statement: &Statement, abstracted: &[Sym], claim: &Inclusion) -> Names {
        let mut names = Names::default();
        for (name, value) in &statement.names {
            let name = name.strip_prefix('?').map_or_else(|| format!("${name}"), str::to_owned);
            value.within().for_each(|part| names.call(part, &name));
            names.given.push(value.clone());
        }
        let first = statement.variables() - abstracted.len() as u32;
        for (number, phrase) in (first..).zip(abstracted) {
            let text = names.clone().value(&Case::default(), phrase);
            names.names.insert(number, format!("({text})"));
        }
        let start = claim.cases.iter().flat_map(|(_, threads)| threads[0].within());
        names.plain = start.filter(|part| part.map_type().is_some()).filter_map(number_of).collect();
        names
    }

    /// Only those of the statement. A lemma numbers its other variables anew.
    pub(super) fn given(&self) -> Names {
        Names { names: self.names.clone(), given: self.given.clone(), ..Names::default() }
    }

    /// Gives a variable a name, unless it has one.
    pub(super) fn call(&mut self, variable: &Sym, name: &str) {
        if let Some(number) = number_of(variable) {
            self.names.entry(number).or_insert_with(|| name.to_owned());
        }
    }

    /// Names what a slot holds, be it inside an option or a constructor.
    pub(super) fn call_slot(&mut self, case: &Case, slot: &Sym, name: &str) {
        let slot = case.head(slot);
        match slot.parts() {
            [only] => self.call_slot(case, only, name),
            _ => self.call(&slot, name),
        }
    }

    /// Names what has been read from maps after its key.
    pub(super) fn note_reads(&mut self, case: &Case) {
        for Known { question, answer } in case.known.iter() {
            let (Some(Tag::Slot), [map, key], Some(slot)) = (question.tag(), question.parts(), answer) else {
                continue;
            };
            let key = self.value(case, key);
            let is_plain = number_of(map).is_some_and(|map| self.plain.contains(&map));
            let name = if is_plain { key } else { format!("{}[{key}]", self.value(case, map)) };
            self.call_slot(case, slot, &name);
        }
    }

    /// Names the phrases in a value that are variables, and has [`Names::cases`] speak of them too.
    pub(super) fn watch_phrases_in(&mut self, value: &Sym) {
        for part in value.within().filter(|part| part.as_variable().is_some_and(|it| matches!(it.ty, Type::Sort(_)))) {
            self.value(&Case::default(), part);
            self.given.extend((!self.given.contains(part)).then(|| part.clone()));
        }
    }

    /// What a case has found out about the variables of the statement.
    pub(super) fn cases(&mut self, case: &Case) -> Vec<String> {
        let known = self.given.clone().into_iter().filter(|variable| case.head(variable) != *variable);
        known
            .map(|variable| format!("{} is {}", self.value(&Case::default(), &variable), self.value(case, &variable)))
            .collect()
    }

    fn variable(&mut self, number: u32, ty: Type) -> String {
        let letter = match ty {
            Type::Int => 'k',
            Type::Map(..) | Type::Total(..) => 'σ',
            Type::Sort(sort) => sort.name.chars().next().map_or('v', |first| first.to_ascii_lowercase()),
            _ => 'v',
        };
        let count = self.counts.entry(letter).or_default();
        let made_up = || {
            *count += 1;
            let subscript = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10).unwrap_or(0));
            [letter].into_iter().chain(count.to_string().chars().filter_map(subscript)).collect()
        };
        self.names.entry(number).or_insert_with(made_up).clone()
    }

    pub(super) fn value(&mut self, case: &Case, value: &Sym) -> String {
        if value.size() > LARGEST_VALUE {
            return "…".to_owned();
        }
        let value = case.head(value);
        match (value.form(), value.parts()) {
            (Form::Integer(poly), _) => self.poly(poly),
            (Form::Variable(variable), _) => self.variable(variable.number, variable.ty),
            (Form::Data(Tag::Empty(_), _), _) => "{}".to_owned(),
            (Form::Data(Tag::Updated(_), _), [base, ..]) => {
                let (base, updates) = (self.value(case, base), self.updates(case, &value, " -> "));
                if updates.is_empty() { base } else { format!("{base}[{}]", updates.join(", ")) }
            }
            (Form::Data(Tag::Tuple, _), parts) => format!("({})", self.values(case, parts)),
            (Form::Data(Tag::Append, _), [front, back]) => {
                format!("[..{}, ..{}]", self.value(case, front), self.value(case, back))
            }
            (Form::Data(Tag::Cons, _), _) if case.elements(&value).is_none() => {
                let (mut elements, mut rest) = (Vec::new(), value.clone());
                while let (Some(Tag::Cons), [first, later]) = (rest.tag(), rest.parts()) {
                    elements.push(first.clone());
                    rest = case.head(later);
                }
                format!("[{}, ..{}]", self.values(case, &elements), self.value(case, &rest))
            }
            (Form::Data(tag, _), parts) if tag.variant().is_none() => self.values(case, parts),
            _ => self.phrase(case, &value),
        }
    }

    pub(super) fn values(&mut self, case: &Case, values: &[Sym]) -> String {
        values.iter().map(|value| self.value(case, value)).collect::<Vec<_>>().join(", ")
    }

    fn phrase(&mut self, case: &Case, value: &Sym) -> String {
        let resolved = case.resolved(&mut Work::new(4 * LARGEST_VALUE, None), value).ok();
        let mut stand_in = |part: &Sym| {
            let text = self.value(case, part);
            let needs_brackets = part.as_poly().is_some() && text.contains(' ');
            Some(Value::meta(&if needs_brackets { format!("{VERBATIM}({text})") } else { format!("{VERBATIM}{text}") }))
        };
        let text = resolved
            .and_then(|value| export(&value, &mut stand_in))
            .map_or("…".to_owned(), |value| value.to_string());
        clipped(&text.replace(&format!("${VERBATIM}"), ""), LONGEST_PHRASE)
    }

    /// The entries of a map that may differ from what is under them, in the order of their keys.
    pub(super) fn updates(&mut self, case: &Case, map: &Sym, arrow: &str) -> Vec<String> {
        let mut updates = Vec::new();
        for entry in case.entries(map).join().parts().get(1..).unwrap_or(&[]).chunks(2) {
            let (key, slot) = (self.value(case, &entry[0]), case.head(&entry[1]));
            let value = match (map.map_type(), slot.tag(), slot.parts()) {
                (Some(Type::Map(..)), Some(Tag::None), _) => "nothing".to_owned(),
                (Some(Type::Map(..)), Some(Tag::Some), [value]) => self.value(case, value),
                _ => self.value(case, &slot),
            };
            updates.extend((key != value).then(|| format!("{key}{arrow}{value}")));
        }
        updates.sort();
        updates
    }

    /// Whether this is a map that a run started with, perhaps updated.
    pub(super) fn is_first_store(&self, case: &Case, map: &Sym) -> bool {
        map.map_type().is_some() && number_of(&case.entries(map).base).is_some_and(|base| self.plain.contains(&base))
    }

    pub(super) fn goal(&mut self, rules: &Rules, case: &Case, goal: &Sym) -> String {
        let Some(Tag::Goal(judgment)) = goal.tag() else { return self.value(case, goal) };
        let inputs = &goal.parts()[..rules.judgment(judgment).inputs];
        format!("{}({})", rules.linked.judgment(judgment).name, self.values(case, inputs))
    }

    pub(super) fn claim(&mut self, Claim { poly, sign }: &Claim) -> String {
        let positive =
            |poly: &Poly| Poly::from_terms(poly.variable_terms().iter().filter(|term| term.1 > 0).cloned().collect());
        let is_strict = *sign == Sign::NonNegative && poly.coefficient(&[]) == -1;
        let poly = if is_strict { poly.offset(1) } else { poly.clone() };
        let is_flipped = positive(&poly).is_zero();
        let poly = if is_flipped { poly.negated() } else { poly };
        let relation = match (sign, is_flipped, is_strict) {
            (Sign::Zero, ..) => "=",
            (Sign::NonZero, ..) => "!=",
            (_, true, true) => "<",
            (_, true, false) => "<=",
            (_, false, true) => ">",
            (_, false, false) => ">=",
        };
        format!("{} {relation} {}", self.poly(&positive(&poly)), self.poly(&positive(&poly).minus(&poly)))
    }

    pub(super) fn poly(&mut self, poly: &Poly) -> String {
        if poly.atoms_within().len().max(poly.atoms().count()) > MOST_ATOMS {
            return "…".to_owned();
        }
        let mut terms: Vec<(bool, bool, String)> = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let mut factors: Vec<String> = monomial.iter().map(|atom| self.atom(atom)).collect();
            factors.sort();
            if coefficient.abs() != 1 || factors.is_empty() {
                factors.insert(0, coefficient.abs().to_string());
            }
            terms.push((*coefficient < 0, monomial.is_empty(), factors.join(" * ")));
        }
        terms.sort();
        let mut text = String::new();
        for (is_negative, _, term) in terms {
            text += match (text.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &term;
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    fn atom(&mut self, atom: &Atom) -> String {
        match atom {
            Atom::Variable(number) => self.variable(*number, Type::Int),
            Atom::Quotient(quotient) => {
                let operands = [&quotient.dividend, &quotient.divisor].map(|poly| self.poly(poly));
                let [a, b] = operands.map(|text| if text.contains(' ') { format!("({text})") } else { text });
                format!("({a} / {b})")
            }
        }
    }
}
