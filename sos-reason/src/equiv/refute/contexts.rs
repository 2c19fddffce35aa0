//! Random programs with a hole, built outward from it.

use crate::equiv::query::map_metas;
use crate::equiv::run_limits::limits;
use crate::equiv::search::induction::Suspect;
use crate::generate::{Generator, names_in};
use crate::inspection::Look;
use sos_core::__private::Meter;
use sos_core::description::{Constructor, Form, Laws, Role, Rule, Type};
use sos_core::{AnyName, Coverage, Program, Value};
use sos_load::__private::Linked;
use sos_load::__private::typed::Origin;
use sos_load::__private::typed::steps::{Action, Place, Source, Step};

/// The `$name` that marks a hole.
pub(crate) const HOLE: &str = "_";

const HOSTS_PER_LOOK: usize = 12;
const HOST_FUEL: u64 = 2000;

/// For some types, phrases that are more telling than random ones.
pub(crate) type Probes = [(Type, Vec<Value>)];

/// What frames are filled with.
#[derive(Clone, Copy)]
pub(crate) struct Material<'a> {
    /// Names for binders to capture.
    pub(crate) names: &'a [AnyName],
    pub(crate) probes: &'a Probes,
}

/// A constructor and the field that holds the hole, alone or as the one element of a list.
#[derive(Clone, Copy)]
struct Frame {
    constructor: &'static Constructor,
    field: usize,
    /// The type of what it goes around.
    inner: Type,
    /// The fewest frames from its own sort to a program.
    distance: usize,
}

pub(crate) struct Contexts {
    frames: Vec<Frame>,
    /// The frames around a program in which some rule expects a function.
    callers: Vec<Frame>,
    program: Option<Type>,
    /// Contexts in which a rule is seen to look at the form of the hole, each with the hole's type.
    hosts: Vec<(Type, Value)>,
}

impl Contexts {
    pub(crate) fn new(laws: &'static Laws) -> Contexts {
        let language = laws.semantics.language;
        let mut frames = Vec::new();
        let mut reached: Vec<(Type, usize)> = language.program.map(|ty| (ty, 0)).into_iter().collect();
        let mut next = 0;
        while let Some(&(Type::Sort(sort), distance)) = reached.get(next) {
            for &constructor in sort.constructors.iter().filter(|it| matches!(it.form, Form::Plain | Form::Derived(_)))
            {
                for (field, declared) in constructor.fields.iter().enumerate() {
                    let (Type::List(&inner @ Type::Sort(_)) | inner @ Type::Sort(_)) = declared.ty else { continue };
                    frames.push(Frame { constructor, field, inner, distance });
                    if reached.iter().all(|known| known.0 != inner) {
                        reached.push((inner, distance + 1));
                    }
                }
            }
            next += 1;
        }
        let is_caller =
            |frame: &Frame| Some(frame.inner) == language.program && frame.distance == 0 && frame.calls(laws);
        Contexts {
            callers: frames.iter().copied().filter(is_caller).collect(),
            frames,
            program: language.program,
            hosts: Vec::new(),
        }
    }

    pub(crate) fn can_surround(&self, ty: Type) -> bool {
        self.frames.iter().any(|frame| frame.inner == ty)
    }

    /// Leaves out the frames whose holes are in fields that the laws except.
    pub(crate) fn without_exceptions(mut self, laws: &Laws) -> Contexts {
        self.frames.retain(|frame| !laws.exceptions.contains(&(frame.constructor, frame.field)));
        self
    }

    /// Looks for contexts in which the rule of a look is used on the hole. A random one seldom gets that far.
    pub(crate) fn aim(
        &mut self,
        laws: &'static Laws,
        look: &Look,
        generator: &mut Generator,
        attempts: usize,
        mut clock: Meter,
    ) {
        let is_there = |frame: &&Frame| (frame.constructor, frame.field) == (look.constructor, look.field);
        let (Some(frame), Some(rule)) = (self.frames.iter().find(is_there).copied(), look.rule) else { return };
        let attempts = (0..attempts).take_while(|_| clock.check().is_ok());
        let found = attempts.filter_map(|_| self.host(laws, frame, rule, generator));
        let hosts: Vec<_> = found.take(HOSTS_PER_LOOK).map(|host| (frame.inner, host)).collect();
        self.hosts.extend(hosts);
    }

    fn host(&self, laws: &'static Laws, frame: Frame, rule: &'static Rule, generator: &mut Generator) -> Option<Value> {
        let inner = frame.around(generator, Value::meta(HOLE), Material { names: &[], probes: &[] })?;
        let (names, layers) = (names_in(std::slice::from_ref(&inner)), generator.below(3));
        let material = Material { names: &names, probes: &[] };
        let host = generator.within(&names, |generator| {
            self.surround(generator, (inner, Type::Sort(frame.constructor.sort)), layers, material)
        })?;

        let phrase = filling(generator, frame.inner, &[])?;
        let (program, coverage) = (map_metas(&host, self.program?, &mut |_, _| phrase.clone()), Coverage::default());
        let mut execution = laws.semantics.start(&Program::new(program.clone())).limits(limits(HOST_FUEL, None));
        if let Some(store) = laws.semantics.store.and_then(|ty| generator.store(ty, &[program])) {
            execution = execution.store(store);
        }
        let has_result = execution.coverage(&coverage).run().outcome().is_ok();
        (has_result && coverage.contains(rule)).then_some(host)
    }

    /// Half of the time, one of the contexts that [`Contexts::aim`] found for this type.
    pub(crate) fn aimed(&self, generator: &mut Generator, ty: Type) -> Option<Value> {
        let fitting: Vec<&Value> = self.hosts.iter().filter(|host| host.0 == ty).map(|host| &host.1).collect();
        if fitting.is_empty() {
            return None;
        }
        fitting.get(generator.below(2 * fitting.len())).copied().cloned()
    }

    /// Puts one more frame around a program whose result is a function, if possible one that calls it.
    pub(crate) fn call(&self, generator: &mut Generator, program: Value, material: Material<'_>) -> Option<Value> {
        match self.callers.get(generator.below(self.callers.len())) {
            Some(caller) => caller.around(generator, program, material),
            None => self.surround(generator, (program, self.program?), 1, material),
        }
    }

    /// A call of a function on an argument, if the language has one that needs nothing else.
    pub(crate) fn apply(&self, generator: &mut Generator, function: Value, argument: Value) -> Option<Value> {
        let caller = self.callers.get(generator.below(self.callers.len()))?;
        let [first, second] = caller.constructor.fields else { return None };
        let fields = if caller.field == 0 { vec![function, argument] } else { vec![argument, function] };
        (first.ty == second.ty).then(|| Value::node(caller.constructor, fields))
    }

    /// Puts some frames around a phrase of the type `ty`, and then the fewest that make it a program.
    pub(crate) fn surround(
        &self,
        generator: &mut Generator,
        (mut phrase, mut ty): (Value, Type),
        mut layers: usize,
        material: Material<'_>,
    ) -> Option<Value> {
        loop {
            let mut frames: Vec<Frame> = self.frames.iter().copied().filter(|frame| frame.inner == ty).collect();
            if Some(ty) == self.program && (layers == 0 || frames.is_empty()) {
                return Some(phrase);
            }
            let nearest = frames.iter().map(|frame| frame.distance).min()?;
            // A frame that no other fits around would end the context early.
            let is_last =
                |frame: &Frame| self.frames.iter().all(|outer| outer.inner != Type::Sort(frame.constructor.sort));
            if layers == 0 || frames.iter().all(is_last) {
                frames.retain(|frame| frame.distance == nearest);
            } else {
                frames.retain(|frame| !is_last(frame));
            }
            let frame = frames[generator.below(frames.len())];
            (phrase, ty) = (frame.around(generator, phrase, material)?, Type::Sort(frame.constructor.sort));
            layers = layers.saturating_sub(1);
        }
    }
}

pub(crate) fn probe(generator: &mut Generator, ty: Type, probes: &Probes) -> Option<Value> {
    let (_, probes) = probes.iter().find(|probes| probes.0 == ty)?;
    probes.get(generator.below(probes.len())).cloned()
}

/// A probe, or a phrase that is mostly small. A larger one is well typed if it can be, or it would seldom run.
pub(crate) fn filling(generator: &mut Generator, ty: Type, probes: &Probes) -> Option<Value> {
    const SIZES: [usize; 10] = [1, 1, 2, 2, 3, 3, 4, 6, 9, 14];
    const LEAST_TYPED: usize = 6;
    if let Some(probe) = probe(generator, ty, probes).filter(|_| generator.below(2) == 0) {
        return Some(probe);
    }
    let size = SIZES[generator.below(SIZES.len())];
    let is_typed = size >= LEAST_TYPED && generator.language().program == Some(ty);
    let typed = is_typed.then(|| generator.typed_program(size)).flatten();
    typed.map(|program| program.phrase).or_else(|| generator.value(ty, size))
}

/// What a failed proof suggests for a variable: its value, or mostly a literal that gives the integer wanted of it.
pub(crate) fn suspected(generator: &mut Generator, suspect: &Suspect, name: &str, ty: Type) -> Option<Value> {
    if let Some((_, value)) = suspect.values.iter().find(|entry| entry.0 == name) {
        return Some(value.clone());
    }
    let (Type::Sort(sort), Some((_, result))) = (ty, suspect.results.iter().find(|entry| entry.0 == name)) else {
        return None;
    };
    let is_literal = |constructor: &&&Constructor| matches!(constructor.fields, [field] if field.ty == Type::Int);
    let literals: Vec<_> = sort.constructors.iter().filter(is_literal).collect();
    let literal = literals.get(generator.below(4 * literals.len() + 1) / 4)?;
    Some(Value::node(literal, vec![Value::new(result.clone())]))
}

impl Frame {
    /// Whether a rule for this constructor matches a function in the hole, or in the result of what is there.
    fn calls(&self, laws: &'static Laws) -> bool {
        let Some(linked) = Linked::of(laws.semantics.language) else { return false };
        let mut declared =
            linked.form.judgments.iter().enumerate().filter(|(_, it)| it.origin == Origin::Declared && !it.is_function);
        declared.any(|(index, judgment)| {
            let mut steps = judgment.rules.iter().flat_map(|rule| &rule.steps);
            steps.any(|step| self.matches_function(laws, linked, index, step))
        })
    }

    fn matches_function(&self, laws: &Laws, linked: &Linked, judgment: usize, step: &Step) -> bool {
        let Action::Test(place, variants) = &step.action else { return false };
        let Type::Sort(sort) = linked.type_of(judgment, *place) else { return false };
        let places = &linked.form.judgments[judgment].places;
        let own = (Type::Sort(self.constructor.sort), self.constructor.index, self.field);
        let is_hole = |place: &Place| match *places.source(*place) {
            Source::Part { of, variant, field } => (linked.type_of(judgment, of), variant, field) == own,
            _ => false,
        };
        let is_result = |place: Place| places.callee(place).is_some() && places.operands(place).iter().any(is_hole);
        let is_part_of_result = matches!(places.source(*place), Source::Part { of, .. } if is_result(*of));
        variants.iter().all(|variant| laws.hides(sort.constructors[*variant]))
            && (is_hole(place) || is_result(*place) || is_part_of_result)
    }

    fn around(
        &self,
        generator: &mut Generator,
        phrase: Value,
        Material { names, probes }: Material<'_>,
    ) -> Option<Value> {
        let mut fields = Vec::new();
        for (index, field) in self.constructor.fields.iter().enumerate() {
            let capturable: Vec<_> = names.iter().filter(|name| field.ty == Type::Name(name.kind())).collect();
            fields.push(match (field.ty, field.role) {
                (Type::List(_), _) if index == self.field => Value::list([phrase.clone()]),
                _ if index == self.field => phrase.clone(),
                (Type::Name(_), _) if !capturable.is_empty() => {
                    Value::new(*capturable[generator.below(capturable.len())])
                }
                (Type::Name(kind), Role::Binds(_)) => Value::new(generator.name(kind)?),
                (ty, _) => filling(generator, ty, probes)?,
            });
        }
        Some(Value::node(self.constructor, fields))
    }
}
