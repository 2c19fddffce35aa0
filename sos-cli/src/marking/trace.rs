//! A trace is written as `trace` prints it: a configuration, then a line for each transition.

use super::derivation::{Unreadable, why_not};
use super::reading::{Part, Splitter, listed};
use super::{Examiner, Line, Mark, Verdict};
use crate::render::page::clipped;
use crate::render::phrase::Phrase;
use crate::render::text::rule_names;
use sos_core::description::Type;
use sos_core::{Derivation, Machine, NoResult, Program, Semantics, Step, Value};
use sos_reason::explore::default_values;

/// How many transitions are listed as those that could have been taken, and how much of each.
const MOST_LISTED: usize = 5;
const LONGEST: usize = 400;

/// Whether these lines are transitions and not premises.
pub fn is_trace(lines: &[Line<'_>]) -> bool {
    lines.get(1).is_some_and(|second| {
        second.text.starts_with(['→', '─', '—']) || second.text.starts_with('-') && second.indent <= lines[0].indent
    })
}

/// A mark for each line. The first must be `start`, if that is given.
pub fn mark(
    examiner: &Examiner,
    semantics: &'static Semantics,
    lines: &[Line<'_>],
    start: Option<&Value>,
) -> Result<Vec<Mark>, Unreadable> {
    let mut machine = semantics.machine(examiner.definitions.clone(), examiner.limits.clone());
    let (_, mut source) = read(examiner, semantics, &lines[0], false)?;
    let mut marks = vec![match start.filter(|start| **start != source) {
        Some(start) => Mark::new(lines[0].number, Verdict::Wrong, format!("the run starts from {}", shown(start))),
        None => Mark::new(lines[0].number, Verdict::Right, ""),
    }];
    for line in &lines[1..] {
        let (label, target) = read(examiner, semantics, line, true)?;
        machine.set_values(default_values(&label.iter().cloned().map(Program::new).collect::<Vec<_>>()));
        let (verdict, reason) = transition(examiner, &mut machine, &source, (label, &target), line);
        marks.push(Mark::new(line.number, verdict, reason));
        source = target;
    }
    // The run of an exercise is wanted to its end, if it has one.
    if start.is_some() && machine.transitions(&source).first().is_ok() {
        marks.push(Mark::new(lines[lines.len() - 1].number, Verdict::Open, "the run goes on from here"));
    }
    Ok(marks)
}

fn shown(configuration: &Value) -> String {
    Phrase::configuration(configuration, &[], LONGEST).to_string()
}

/// The label, if one is written, and the configuration.
fn read(
    examiner: &Examiner,
    semantics: &Semantics,
    line: &Line<'_>,
    is_step: bool,
) -> Result<(Option<Value>, Value), Unreadable> {
    let value = |position, ty| Part::Value { position, ty, may_be_open: false };
    let ty = semantics.step.map_or(Type::Tuple(&[]), |step| step.inputs[0].ty);
    let mut forms = vec![vec![value(0, ty)]];
    if let Type::Tuple(types) = ty {
        let parts: Vec<Part> = types.iter().enumerate().map(|(position, ty)| value(position, *ty)).collect();
        forms.push(listed("⟨", &parts, "⟩"));
    }
    // Angle brackets can be typed as in statements.
    if let Type::Sort(sort) = ty
        && line.text.ends_with('>')
    {
        let written = line.text.split_once('<').map(|(before, rest)| format!("{before}⟨{}⟩", &rest[..rest.len() - 1]));
        let uses_angles = sort.constructors.iter().flat_map(|it| it.notations).any(|it| it.source.starts_with('⟨'));
        if let Some(text) = written.filter(|_| uses_angles) {
            return read(examiner, semantics, &Line { text: &text, rules: None, ..*line }, is_step);
        }
    }
    let mut splitter = Splitter::new(examiner);
    for form in &forms {
        let count = form.iter().filter(|part| matches!(part, Part::Value { .. })).count();
        let mut arrows = vec![if is_step { vec![Part::Token("→")] } else { Vec::new() }];
        arrows.extend(
            semantics.label().filter(|_| is_step).map(|it| vec![Part::Token("─"), value(count, it), Part::Token("→")]),
        );
        for arrow in arrows {
            let Some(values) = splitter.split(&[&arrow[..], form].concat(), line.text) else { continue };
            let mut values: Vec<Value> = values.into_iter().flatten().collect();
            let label = values.split_off(count).pop();
            return Ok((label, if form.len() == 1 { values.remove(0) } else { Value::tuple(values) }));
        }
    }
    let wanted = if is_step { "an arrow and a configuration" } else { "a configuration" };
    Err((line.number, format!("expected {wanted}{}", splitter.fault.map_or(String::new(), |it| format!("; {}", it.1)))))
}

/// A step without a label is a silent one.
fn transition(
    examiner: &Examiner,
    machine: &mut Machine,
    source: &Value,
    (label, target): (Option<Value>, &Value),
    line: &Line<'_>,
) -> (Verdict, String) {
    let options = machine.derivations(source);
    let has_label =
        |step: &Step| if label.is_some() { step.transition.label == label } else { step.transition.is_silent() };
    if let Some(step) = options.values.iter().find(|step| step.transition.target == *target && has_label(step)) {
        return line.rules.as_ref().map_or((Verdict::Right, String::new()), |names| by_rules(examiner, step, names));
    }
    let listed = options.values.iter().take(MOST_LISTED).map(|step| {
        let label =
            step.transition.label.as_ref().map_or(String::new(), |label| format!("─{}", clipped(label, LONGEST)));
        format!("\n  {label}→ {}  [{}]", shown(&step.transition.target), rule_names(&step.rules()))
    });
    match (options.limit, options.first()) {
        (Some(limit), _) => (Verdict::Undecided, format!("{limit} before every transition was found")),
        (_, Ok(_)) if has_open_names(&options.values) => {
            (Verdict::Undecided, "only some names are tried in a label".into())
        }
        (_, Ok(_)) => (
            Verdict::Wrong,
            format!("the configuration before it has no such transition, but:{}", listed.collect::<String>()),
        ),
        (_, Err(NoResult::Stuck)) if machine.outcome(source).is_ok() => {
            (Verdict::Wrong, "the configuration before it is final".into())
        }
        _ => {
            let why = machine.why_not(source).map_or(String::new(), |failure| format!(":\n{failure}"));
            (Verdict::Wrong, format!("the configuration before it has no transition{why}"))
        }
    }
}

/// Whether a step stands for others that differ in a name, which the environment gives or a label binds.
fn has_open_names(steps: &[Step]) -> bool {
    let is_open = |step: &Step| {
        let field = step
            .transition
            .label
            .as_ref()
            .and_then(|it| sos_core::__private::field_of(it, sos_core::description::Role::Input));
        step.transition.bound_name().is_some() || field.is_some() && step.transition.input().is_none()
    };
    steps.iter().any(is_open)
}

/// The transition exists. Its rules are those of one derivation, and others may give it too.
fn by_rules(examiner: &Examiner, step: &Step, names: &[&str]) -> (Verdict, String) {
    let rules = step.rules();
    if rules.iter().map(|rule| rule.name).eq(names.iter().copied()) {
        return (Verdict::Right, String::new());
    }
    let nodes: Vec<&Derivation> =
        step.derivation.nodes().map(|it| it.1).filter(|it| rules.contains(&it.rule())).collect();
    let differing = nodes.iter().zip(names).find(|(node, name)| node.rule().name != **name);
    let own = format!("the transition is right, but by [{}]", rule_names(&rules));
    let Some((node, name)) = differing else { return (Verdict::Wrong, own) };
    let Some(rule) = node.rule().judgment.rules.iter().find(|rule| rule.name == *name) else {
        return (Verdict::Wrong, own);
    };
    let found = examiner.goal_by(rule, node.conclusion()).all_derivations();
    match found.values.iter().find(|it| it.conclusion().positions == node.conclusion().positions) {
        None if found.values.is_empty() => {
            (Verdict::Wrong, format!("{own}; {}", why_not(examiner, rule, node.conclusion())))
        }
        None if found.is_complete() => (Verdict::Wrong, own),
        _ => (Verdict::Undecided, format!("{own}; rule {name} may give it too")),
    }
}
