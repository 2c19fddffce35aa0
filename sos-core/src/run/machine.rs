//! A step relation, one configuration at a time.

use super::{Outcome, Step};
use crate::description::{Field, Form, Initial, Judgment, Role, Type};
use crate::engine::{
    Cx, Leave, Recording, Settings, Solved, Stretch, StretchEnd, TypedLoop, Want, field_of, free_in, with_a_new_name,
};
use crate::{AnyName, Data, Failure, Int, Limit, NoResult, Results, Semantics, Value, View};

/// One way on from a configuration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    /// The label, if the step relation has labels.
    pub label: Option<Value>,
    /// The next configuration.
    pub target: Value,
}

impl Transition {
    /// Whether it has no label, or the silent one.
    pub fn is_silent(&self) -> bool {
        let is_silent = |label: &Value| matches!(label.view(), View::Node(constructor, _) if matches!(constructor.form, Form::Silent));
        self.label.as_ref().is_none_or(is_silent)
    }

    /// The integer it takes from the environment.
    pub fn input(&self) -> Option<Int> {
        self.field(Role::Input)?.get()
    }

    /// The value it writes.
    pub fn output(&self) -> Option<Value> {
        self.field(Role::Output)
    }

    /// The name that its label binds in its target.
    pub fn bound_name(&self) -> Option<AnyName> {
        self.field(Role::Bound)?.get()
    }

    /// The same transition, with another name bound. That name must be free in neither its label nor its target.
    #[doc(hidden)]
    pub fn binding(self, new: AnyName) -> Transition {
        let Some(old) = self.bound_name().filter(|old| *old != new) else { return self };
        let renamed = |value: &Value| crate::Binding::substitute(value, old, &new);
        Transition { label: self.label.as_ref().map(renamed), target: renamed(&self.target) }
    }

    fn field(&self, role: Role) -> Option<Value> {
        field_of(self.label.as_ref()?, role).map(Data::to_value)
    }
}

/// The step relation of a small-step semantics. Its limits hold for all its calls together.
pub struct Machine {
    pub(super) semantics: &'static Semantics,
    pub(super) cx: Cx,
    lacks_input: bool,
    /// What a new name is like, if labels take in or bind names.
    new_name: Option<AnyName>,
    /// The names to try as inputs, in place of those of each configuration and a new one.
    names: Option<Vec<AnyName>>,
}

impl Machine {
    pub(super) fn new(semantics: &'static Semantics, settings: &Settings) -> Machine {
        Machine { semantics, cx: Cx::new(settings), lacks_input: false, new_name: semantics.new_name(), names: None }
    }

    /// The transitions from a configuration, each once. A final configuration has none.
    pub fn transitions(&mut self, configuration: &Value) -> Results<Transition> {
        self.transitions_for(configuration, Want::All)
    }

    /// The transitions that a search with about this much fuel finds, and whether more fuel might find more.
    /// It is for callers that must not be held up by a configuration with endlessly many.
    #[doc(hidden)]
    pub fn transitions_within(&mut self, configuration: &Value, fuel: u64) -> (Results<Transition>, bool) {
        let transitions = self.transitions_for(configuration, Want::AllWithin(fuel));
        (transitions, self.cx.is_partial())
    }

    pub(super) fn transitions_for(&mut self, configuration: &Value, want: Want<'_>) -> Results<Transition> {
        let is_labelled = self.semantics.label().is_some();
        self.step(configuration, Recording::Off, want).filter_map(|solved| transition(solved.result, is_labelled))
    }

    /// The transitions from a configuration, each with a derivation.
    pub fn derivations(&mut self, configuration: &Value) -> Results<Step> {
        self.derivations_for(configuration, Want::All)
    }

    /// Like [`transitions_within`](Self::transitions_within), with derivations.
    #[doc(hidden)]
    pub fn derivations_within(&mut self, configuration: &Value, fuel: u64) -> (Results<Step>, bool) {
        let steps = self.derivations_for(configuration, Want::AllWithin(fuel));
        (steps, self.cx.is_partial())
    }

    pub(super) fn derivations_for(&mut self, configuration: &Value, want: Want<'_>) -> Results<Step> {
        let is_labelled = self.semantics.label().is_some();
        self.step(configuration, Recording::Derivations, want).filter_map(|solved| {
            Some(Step { derivation: solved.derivation()?, transition: transition(solved.result, is_labelled)? })
        })
    }

    fn step(&mut self, configuration: &Value, recording: Recording, want: Want<'_>) -> Results<Solved> {
        let Some(step) = self.semantics.step else { return NoResult::IllFormed.into() };
        if !self.semantics.final_when_irreducible {
            match self.finish(configuration).first() {
                Ok(_) => return NoResult::Stuck.into(),
                Err(NoResult::Stuck | NoResult::Diverges) => {}
                Err(undecided) => return undecided.into(),
            }
        }
        if let Err(limit) = self.cx.proceed_from_outside() {
            return NoResult::Limit(limit).into();
        }
        let reads = |solved: &Solved| {
            solved.result.view().into_parts().first().is_some_and(|label| field_of(*label, Role::Input).is_some())
        };
        if let Some(like) = self.new_name {
            let own = || with_a_new_name(free_in(&[configuration], like.kind()), like);
            self.cx.environment.names = Some(self.names.clone().unwrap_or_else(own));
        }
        let mut found = self.cx.query(step, std::slice::from_ref(configuration), recording, want);
        if self.lacks_input {
            found.values.retain(|solved| !reads(solved));
        }
        found
    }

    /// The typed loop, unless the rules that are used must be recorded.
    pub(super) fn typed_loop(&self) -> Option<TypedLoop> {
        TypedLoop::of(self.semantics).filter(|_| self.cx.record.coverage.is_none())
    }

    /// Takes transitions while each is the only one.
    pub(super) fn stretch(&mut self, start: &Value, leave: Leave<'_>) -> Stretch {
        match self.typed_loop() {
            Some(TypedLoop { run, .. }) => run(&mut self.cx, start, leave),
            None => Stretch { steps: 0, end: StretchEnd::At(start.clone()) },
        }
    }

    /// Sets what a run reads next. With nothing left it takes no such step, but a negative premise still sees one.
    pub(super) fn offer(&mut self, input: Option<Int>) {
        // A run is given no names.
        self.lacks_input = (input.is_none() || self.semantics.takes_names()) && self.semantics.label().is_some();
        self.cx.environment.values = [input.unwrap_or_default()].into();
    }

    /// What a configuration shows if it is final; [`NoResult::Stuck`] if it is not.
    pub fn outcome(&mut self, configuration: &Value) -> Result<Outcome, NoResult> {
        if self.semantics.final_when_irreducible {
            match self.step(configuration, Recording::Off, Want::First).first() {
                Ok(_) => return Err(NoResult::Stuck),
                Err(NoResult::Stuck | NoResult::Diverges) => {}
                Err(undecided) => return Err(undecided),
            }
        }
        self.finish(configuration).into_first()
    }

    /// How a run ends at a configuration that has no transition. `repeats` says that the search for one did.
    pub(super) fn ending(&mut self, configuration: &Value, repeats: bool) -> Result<Outcome, NoResult> {
        self.finish(configuration).into_first().map_err(|absence| match absence {
            NoResult::Stuck | NoResult::Diverges if repeats => NoResult::Diverges,
            NoResult::Diverges => NoResult::Stuck,
            other => other,
        })
    }

    pub(super) fn finish(&mut self, configuration: &Value) -> Results<Outcome> {
        let writes = |sort: &crate::description::Sort| {
            sort.constructors.iter().flat_map(|constructor| constructor.fields).any(|field| field.role == Role::Output)
        };
        let label = self.semantics.label();
        let solved =
            self.cx.query(self.semantics.finish, std::slice::from_ref(configuration), Recording::Off, Want::First);
        solved.filter_map(|solved| {
            let present = |part: &&dyn Data| match part.view() {
                View::Option(part) => part.map(Data::to_value),
                _ => None,
            };
            let parts = solved.result.view().into_parts();
            let output = matches!(label, Some(Type::Sort(sort)) if writes(sort)).then(Vec::new);
            Some(Outcome { value: parts.first().and_then(present), store: parts.get(1).and_then(present), output })
        })
    }

    /// Whether a phrase holds of a configuration, by the `test` of the semantics. Stuck if that does not cover it.
    #[doc(hidden)]
    pub fn test(&mut self, phrase: &Value, configuration: &Value) -> Result<bool, NoResult> {
        let test = self.semantics.test.ok_or(NoResult::IllFormed)?;
        self.apply(test, &[phrase.clone(), configuration.clone()])?.get().ok_or(NoResult::IllFormed)
    }

    /// What the `canonical` clauses of the semantics make of a configuration. Where they fail, it stays as it is.
    #[doc(hidden)]
    pub fn canonical(&mut self, configuration: &Value) -> Result<Value, Limit> {
        match self.semantics.canonical.map(|function| self.apply(function, std::slice::from_ref(configuration))) {
            Some(Ok(canonical)) => Ok(canonical),
            Some(Err(NoResult::Limit(limit))) => Err(limit),
            _ => Ok(configuration.clone()),
        }
    }

    /// The first result of a goal, with the program's definitions.
    #[doc(hidden)]
    pub fn apply(&mut self, function: &'static Judgment, inputs: &[Value]) -> Result<Value, NoResult> {
        Ok(self.cx.query(function, inputs, Recording::Off, Want::First).into_first()?.result)
    }

    /// The transitions that the rules give a part of a configuration, final or not, if this much fuel finds them all.
    #[doc(hidden)]
    pub fn transitions_of_part(&mut self, part: &Value, fuel: u64) -> Option<Vec<Transition>> {
        let is_labelled = self.semantics.label().is_some();
        let found =
            self.cx.query(self.semantics.step?, std::slice::from_ref(part), Recording::Off, Want::AllWithin(fuel));
        let is_plain = found.is_complete() && !found.diverges;
        is_plain.then(|| found.filter_map(|solved| transition(solved.result, is_labelled)).values)
    }

    /// Pays for work that a caller has done in place of the rules, and looks at the limits.
    #[doc(hidden)]
    pub fn spend(&mut self, fuel: u64) -> Result<(), Limit> {
        self.cx.charge(fuel);
        self.cx.proceed_from_outside()
    }

    /// Why a configuration has no transition.
    pub fn why_not(&mut self, configuration: &Value) -> Option<Failure> {
        self.cx.explain(self.semantics.step?, std::slice::from_ref(configuration))
    }

    /// The fuel that all calls have used.
    #[doc(hidden)]
    pub fn fuel_spent(&self) -> u64 {
        self.cx.spent()
    }

    /// Whether any call has left a value to the environment, and so tried only the integers that were set.
    #[doc(hidden)]
    pub fn has_drawn_values(&self) -> bool {
        self.cx.environment.asked_for_input
    }

    /// Replaces the integers that are tried where a rule leaves a value to the environment.
    #[doc(hidden)]
    pub fn set_values(&mut self, values: impl IntoIterator<Item = Int>) {
        self.cx.environment.values = values.into_iter().collect();
    }

    /// Replaces the names that are tried where a rule leaves a name to the environment. No label binds one of them.
    #[doc(hidden)]
    pub fn set_names(&mut self, names: Vec<AnyName>) {
        self.names = Some(names);
    }
}

impl Semantics {
    /// Its step relation, without a program to start from.
    #[doc(hidden)]
    pub fn machine(&'static self, definitions: Option<Value>, limits: crate::Limits) -> Machine {
        Machine::new(self, &Settings { limits, definitions, ..Settings::default() })
    }

    fn label_fields(&self) -> impl Iterator<Item = &'static Field> {
        let constructors = if let Some(Type::Sort(labels)) = self.label() { labels.constructors } else { &[] };
        constructors.iter().flat_map(|constructor| constructor.fields)
    }

    pub(super) fn takes_names(&self) -> bool {
        self.label_fields().any(|field| matches!((field.role, field.ty), (Role::Input, Type::Name(_))))
    }

    /// What a new name is like, if its labels take in names or bind them.
    #[doc(hidden)]
    pub fn new_name(&self) -> Option<AnyName> {
        self.label_fields().find_map(|field| {
            let (Role::Input | Role::Bound, Type::Name(kind)) = (field.role, field.ty) else { return None };
            let is_upper = self.language.name_kinds[usize::from(kind)].initial == Initial::Upper;
            Some(AnyName::new(kind, if is_upper { "N" } else { "n" }))
        })
    }
}

fn transition(result: Value, is_labelled: bool) -> Option<Transition> {
    if !is_labelled {
        return Some(Transition { label: None, target: result });
    }
    let parts = result.view().into_parts();
    Some(Transition { label: Some(parts.first()?.to_value()), target: parts.get(1)?.to_value() })
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Machine").field("semantics", &self.semantics).finish_non_exhaustive()
    }
}
