//! `ask`: a goal of any judgment or function.

use crate::ending::{Ending, Status};
use crate::error::{Exit, Result, bad_input, suggestion};
use crate::job::Job;
use crate::progress::while_showing;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::{Drawn, Figure, counted, text};
use crate::request::{Format, Source};
use sos_core::description::{Judgment, Origin, Type};
use sos_core::{Data, Derivation, Goal, Language, NoResult, Program, Value};

/// One result of a goal.
struct Answer {
    label: Option<Value>,
    outputs: Vec<Value>,
    derivation: Option<Derivation>,
}

pub(super) fn ask(job: &Job<'_>) -> Result {
    let (language, request) = (job.language()?, job.request);
    let Some(written) = &request.goal else { return list(job, language) };
    let (name, arguments) = written.split_at(written.find('(').unwrap_or(written.len()));
    let judgment = named(language, name.trim())?;
    let goal = goal(job, judgment, &inputs(job, judgment, name, arguments)?)?;

    let is_figure = !matches!(request.format, Format::Text | Format::Json);
    let derives = request.show_derivation || is_figure;
    if derives && judgment.origin == Origin::Equations {
        return Err(bad_input!("`{}` is a function, and functions have no derivations", judgment.name));
    }
    let (answers, absence) = while_showing("solving", || solve(judgment, &goal, request.all, derives));
    let limit = match absence {
        Some(absence) if answers.is_empty() => return explain(job, judgment, goal, absence),
        Some(NoResult::Limit(limit)) => Some(limit),
        _ => None,
    };

    if job.is_json() {
        let object = Object::new().with("status", "done").and(job.limit_json(limit));
        let object = object.with("results", Json::list(answers.iter().map(answer_json)));
        job.json(object.with_some("complete", request.all.then_some(limit.is_none())))?;
    } else if let (true, Some(derivation)) = (is_figure, &answers[0].derivation) {
        job.figure(Figure::Derivation(derivation))?;
    } else {
        job.print(|page| {
            page.separated(&answers, if derives { "\n" } else { "" }, write)?;
            limit.map_or(Ok(()), |limit| Ending::reached(limit.into(), request).write(page))
        })?;
    }
    Ok(if limit.is_some() { Exit::Undecided } else { Exit::Yes })
}

fn all_of(language: &Language) -> impl Iterator<Item = &'static Judgment> + use<> {
    language.judgments.iter().chain(language.functions).copied()
}

fn named(language: &Language, name: &str) -> Result<&'static Judgment> {
    language.judgment(name).ok_or_else(|| {
        let names: Vec<&str> = all_of(language).map(|judgment| judgment.name).collect();
        let hint = suggestion(name, names.iter().copied());
        bad_input!("{} has no judgment or function `{name}`{hint}\nit has {}", language.name, names.join(", "))
    })
}

/// A type as a definition writes it. Only its language knows what a kind of name is called.
fn written(language: &Language, ty: Type) -> String {
    let all = |parts: &[Type]| parts.iter().map(|part| written(language, *part)).collect::<Vec<_>>().join(", ");
    match ty {
        Type::Name(kind) => language.name_kinds[usize::from(kind)].name.to_owned(),
        Type::List(element) => format!("List<{}>", all(&[*element])),
        Type::Set(element) => format!("Set<{}>", all(&[*element])),
        Type::Bag(element) => format!("Bag<{}>", all(&[*element])),
        Type::Option(element) => format!("Option<{}>", all(&[*element])),
        Type::Map(key, value) => format!("Map<{}>", all(&[*key, *value])),
        Type::Total(key, value) => format!("Total<{}>", all(&[*key, *value])),
        Type::Tuple(parts) => format!("({})", all(parts)),
        _ => ty.to_string(),
    }
}

/// `eval(e: Expr, s: Map<Name, Int>) -> Int`.
fn signature(judgment: &Judgment) -> String {
    let show = |ty| written(judgment.language, ty);
    let inputs: Vec<String> =
        judgment.inputs.iter().map(|input| format!("{}: {}", input.name, show(input.ty))).collect();
    let label = judgment.label.map_or(String::new(), |label| format!("-[{}]", show(label)));
    let outputs = match judgment.outputs {
        [] if label.is_empty() => String::new(),
        [only] => format!(" {label}-> {}", show(*only)),
        all => format!(" {label}-> {}", show(Type::Tuple(all))),
    };
    format!("{}({}){outputs}", judgment.name, inputs.join(", "))
}

fn list(job: &Job<'_>, language: &Language) -> Result {
    if !job.request.programs.is_empty() {
        return Err(bad_input!("name the judgment that these are the inputs of"));
    }
    let signatures: Vec<String> = all_of(language).map(signature).collect();
    if job.is_json() {
        job.json(Object::new().with("judgments", Json::list(signatures.iter().map(String::as_str))))?;
    } else {
        job.print(|page| signatures.iter().try_for_each(|signature| writeln!(page, "{signature}")))?;
    }
    Ok(Exit::Yes)
}

/// The inputs, each with the definitions that it may use: from the brackets after the name, or else one by one.
fn inputs(job: &Job<'_>, judgment: &'static Judgment, name: &str, arguments: &str) -> Result<Vec<Program>> {
    let (reader, sources) = (job.reader()?, &job.request.programs);
    let read = |source: &Source, ty: Type, text: &str| match judgment.language.program {
        Some(program) if program == ty && judgment.language.has_preamble() => {
            reader.program(text).or_else(|error| reader.input(ty, text).map_err(|_| source.fault(error)))
        }
        _ => reader.input(ty, text).map_err(|error| source.fault(error)),
    };
    let wanted = || {
        format!("`{}` takes {}: {}", judgment.name, counted(judgment.inputs.len() as u64, "input"), signature(judgment))
    };

    if arguments.is_empty() {
        job.check_standard_input()?;
        if sources.len() != judgment.inputs.len() {
            return Err(bad_input!("{}\ngive them in brackets after its name, or each by -e TEXT or a file", wanted()));
        }
        let inputs = sources.iter().zip(judgment.inputs);
        return inputs.map(|(source, input)| read(source, input.ty, &source.read(job.request.max_input)?)).collect();
    }
    let Some(inside) = arguments.trim_end()[1..].strip_suffix(')').filter(|_| sources.is_empty()) else {
        return Err(bad_input!("expected the inputs in one pair of brackets, and nothing after them; {}", wanted()));
    };
    // Blanks stand for the name, so that an error has the column that was typed.
    let (blanks, source) = (" ".repeat(name.chars().count()), Source::Text(String::new()));
    let read_inside = match judgment.inputs {
        [] if inside.trim().is_empty() => Ok(Vec::new()),
        [only] => read(&source, only.ty, &format!("{blanks} {inside}")).map(|input| vec![input]),
        inputs => {
            let types = Type::Tuple(Vec::leak(inputs.iter().map(|input| input.ty).collect()));
            read(&source, types, &format!("{blanks}{arguments}")).map(|Program { phrase, definitions, .. }| {
                let input = |part: &dyn Data| Program::new(part.to_value()).with_definitions(definitions.clone());
                phrase.view().into_parts().into_iter().map(input).collect()
            })
        }
    };
    read_inside.map_err(|error| error.followed_by(wanted()))
}

fn goal(job: &Job<'_>, judgment: &'static Judgment, inputs: &[Program]) -> Result<Goal> {
    // An input that is a program can define more than those that all share.
    let all = inputs.iter().filter_map(|input| input.definitions.clone()).chain(job.reader()?.shared_definitions());
    let definitions = all.max_by_key(|definitions| definitions.view().into_parts().len());
    let goal = judgment.goal(inputs.iter().map(|input| input.phrase.clone()));
    let goal = goal.definitions(definitions).limits(job.request.limits.clone());
    Ok(match &job.request.values {
        Some(values) => goal.values(values.clone()),
        None => goal,
    })
}

/// The answers, and what kept the search from finding one, or from ending if `wants_all`.
fn solve(judgment: &Judgment, goal: &Goal, wants_all: bool, derives: bool) -> (Vec<Answer>, Option<NoResult>) {
    fn found<T>(
        wants_all: bool,
        one: impl FnOnce() -> std::result::Result<T, NoResult>,
        all: impl FnOnce() -> sos_core::Results<T>,
    ) -> (Vec<T>, Option<NoResult>) {
        if !wants_all {
            return one().map_or_else(|absence| (Vec::new(), Some(absence)), |only| (vec![only], None));
        }
        let results = all();
        let absence = results.first().err().or(results.limit.map(NoResult::Limit));
        (results.values, absence)
    }
    let answer = |mut outputs: Vec<Value>, derivation| {
        let label = judgment.label.map(|_| outputs.remove(0));
        Answer { label, outputs, derivation }
    };
    if derives {
        let (derivations, absence) = found(wants_all, || goal.derivation(), || goal.all_derivations());
        let results = |derivation: &Derivation| {
            derivation.conclusion().positions[judgment.inputs.len()..].iter().flatten().cloned().collect()
        };
        return (
            derivations.into_iter().map(|derivation| answer(results(&derivation), Some(derivation))).collect(),
            absence,
        );
    }
    let (results, absence) = found(wants_all, || goal.result(), || goal.all());
    let is_single = judgment.outputs.len() + usize::from(judgment.label.is_some()) == 1;
    let parts = |result: Value| {
        if is_single { vec![result] } else { result.view().into_parts().into_iter().map(Data::to_value).collect() }
    };
    (results.into_iter().map(|result| answer(parts(result), None)).collect(), absence)
}

fn explain(job: &Job<'_>, judgment: &Judgment, goal: Goal, absence: NoResult) -> Result {
    let ending = match absence {
        NoResult::Stuck if judgment.origin == Origin::Equations => {
            Ending::new(Status::Stuck, format!("no equation of {} gives a value for these inputs", judgment.name))
        }
        _ => Ending::of(job, absence, |limits| goal.limits(limits).why_not())?,
    };
    ending.report(job, Object::new().with("results", Json::List(Vec::new())))
}

fn answer_json(answer: &Answer) -> Object {
    let object = Object::new().with_some("label", answer.label.as_ref()).with("outputs", Json::list(&answer.outputs));
    object.with_some("derivation", answer.derivation.as_ref())
}

fn write(page: &mut Page, answer: &Answer) -> Drawn {
    if let Some(derivation) = &answer.derivation {
        return text::derivation(page, derivation);
    }
    if let Some(label) = &answer.label {
        write!(page, "—{label}→ ")?;
    }
    match &answer.outputs[..] {
        [] => writeln!(page, "holds"),
        [only] => writeln!(page, "{only}"),
        all => writeln!(page, "{}", Value::tuple(all.iter().cloned())),
    }
}
