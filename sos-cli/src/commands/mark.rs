//! `mark`: checks a derivation or a trace that is written out.

use crate::error::{Exit, Result, bad_input};
use crate::job::Job;
use crate::marking::{self, Examiner, Line, Mark, Verdict, derivation, goal_of, trace};
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::{BAD, GOOD, UNSURE};
use crate::render::{Drawn, counted};
use sos_core::{Derivation, NoResult, Program, Statement};

pub(super) fn mark(job: &Job<'_>) -> Result {
    job.check_standard_input()?;
    let (answer, exercise) = match &job.request.programs[..] {
        [answer, exercise @ ..] if exercise.len() < 2 => (answer, exercise),
        _ => {
            return Err(bad_input!(
                "expected the file to be marked, and then perhaps the program that it must be about"
            ));
        }
    };
    let language = marking::rule_by_rule(job.language()?)?;
    let own = Job::new(job.catalogue, Some(language), job.request);
    let program = own.read_all(exercise, false)?.pop().map(|reading| reading.program);
    let reader = own.reader()?;
    let definitions = program.as_ref().map_or(reader.shared_definitions(), |program| program.definitions.clone());
    let examiner = Examiner { language, reader, definitions, limits: job.request.limits.clone() };

    let text = answer.read(job.request.max_input)?;
    let lines = marking::lines(&text, &|name| language.rules().any(|rule| rule.name == name));
    let mut asked = None;
    let marks = if trace::is_trace(&lines) {
        let semantics = own.small_step_semantics()?;
        let start =
            program.map(|it| own.execution(semantics, &it)?.machine().map_err(|absence| bad_input!("{absence}")));
        trace::mark(&examiner, semantics, &lines, start.transpose()?.map(|it| it.1).as_ref())
    } else {
        asked = program.map(|program| goal(&own, &program)).transpose()?;
        derivation::mark(&examiner, &lines, asked.as_ref())
    };
    let marks = marks.map_err(|(line, why)| answer.fault(format_args!("{line}: {why}")))?;
    report(job, &lines, &marks, asked)
}

/// The goal whose derivation a program stands for: its big step, its first small one, or its type.
fn goal(job: &Job<'_>, program: &Program) -> Result<Statement> {
    let found = if job.request.is_typing {
        let typing = job.language()?.typing.ok_or_else(|| bad_input!("--typing: this language has no types"))?;
        typing
            .goal([program.phrase.clone()])
            .definitions(program.definitions.clone())
            .limits(job.request.limits.clone())
            .derivation()
    } else {
        first_derivation(job, program)?
    };
    match found {
        Ok(derivation) => Ok(goal_of(derivation.conclusion())),
        Err(NoResult::Limit(limit)) => Err(limit.into()),
        Err(absence) => Err(bad_input!("the program of the exercise has nothing to derive; {absence}")),
    }
}

fn first_derivation(job: &Job<'_>, program: &Program) -> Result<std::result::Result<Derivation, NoResult>> {
    let semantics = job.semantics()?;
    let mut execution = job.execution(semantics, program)?;
    if !semantics.is_small_step() {
        return Ok(execution.derivation());
    }
    Ok(execution.machine().and_then(|(mut machine, start)| Ok(machine.derivations(&start).first()?.derivation.clone())))
}

fn report(job: &Job<'_>, lines: &[Line<'_>], marks: &[Mark], asked: Option<Statement>) -> Result {
    let verdict = marks.iter().map(|mark| mark.verdict).max().unwrap_or(Verdict::Open);
    if job.is_json() {
        let object =
            Object::new().with("verdict", verdict.name()).with_some("goal", asked.as_ref().map(statement_json));
        job.json(object.with("lines", Json::list(marks.iter().map(mark_json))))?;
    } else {
        job.print(|page| {
            marks.iter().filter(|mark| mark.verdict != Verdict::Right).try_for_each(|mark| write(page, lines, mark))?;
            let right = marks.iter().filter(|mark| mark.verdict == Verdict::Right).count();
            heading(page, verdict)?;
            match asked.filter(|_| lines.is_empty()) {
                Some(asked) => writeln!(page, ": the exercise is to derive {asked}"),
                None => writeln!(page, ": {right} of {} right", counted(lines.len() as u64, "line")),
            }
        })?;
    }
    Ok(match verdict {
        Verdict::Right => Exit::Yes,
        Verdict::Open | Verdict::Wrong => Exit::No,
        Verdict::Undecided => Exit::Undecided,
    })
}

fn heading(page: &mut Page, verdict: Verdict) -> Drawn {
    let style = match verdict {
        Verdict::Right => GOOD,
        Verdict::Wrong => BAD,
        Verdict::Open | Verdict::Undecided => UNSURE,
    };
    page.styled(style, verdict.name())
}

fn write(page: &mut Page, lines: &[Line<'_>], mark: &Mark) -> Drawn {
    let text = lines.binary_search_by_key(&mark.line, |line| line.number).map_or("", |index| lines[index].text);
    write!(page, "line {}, ", mark.line)?;
    heading(page, mark.verdict)?;
    writeln!(page, ": {text}")?;
    mark.reason.lines().try_for_each(|line| writeln!(page, "  {line}"))
}

fn statement_json(statement: &Statement) -> Object {
    let judgment = statement.judgment;
    let (inputs, results) = statement.positions.split_at(judgment.inputs.len());
    let kinds = judgment.label.iter().chain(judgment.outputs).take(results.len()).map(Json::shown);
    Object::new()
        .with("text", Json::shown(statement))
        .with("judgment", judgment.name)
        .with("inputs", Json::list(inputs.iter().flatten()))
        .with("has_label", judgment.label.is_some())
        .with("result_types", Json::list(kinds))
}

fn mark_json(mark: &Mark) -> Object {
    Object::new()
        .with("line", mark.line)
        .with("verdict", mark.verdict.name())
        .with_some("reason", Some(&*mark.reason).filter(|reason| !reason.is_empty()))
        .with_some("statement", mark.statement.as_ref().map(statement_json))
        .with("next", Json::list(mark.next.iter().map(statement_json)))
}
