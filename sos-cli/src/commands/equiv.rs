//! `equiv` and `simplify`.

use super::bisim;
use super::outcome::{outcome_json, store_json};
use crate::error::{Bound, Exit, Result, bad_input};
use crate::job::Job;
use crate::progress::while_showing;
use crate::render::json::{Json, Object};
use crate::render::page::Page;
use crate::render::text::{self, BAD, FAINT, GOOD, UNSURE};
use crate::render::{Drawn, Figure};
use crate::request::{Format, Request};
use sos_core::{Outcome, Program, Results};
use sos_reason::equiv::{Answer, Evidence, Proof, Prover, Reached, Remark, Scope, Simplified, Step, Verdict, Witness};
use sos_reason::lts::Side;

fn prover(job: &Job<'_>) -> Result<Prover> {
    let request = job.request;
    let prover = Prover::new(job.language()?).map_err(|error| bad_input!("{error}"))?;
    let prover = prover
        .bounds(request.bounds)
        .limits(request.limits.clone())
        .seed(request.seed)
        .scope(request.scope)
        .invariant(request.invariant.clone());
    Ok(match &request.values {
        Some(values) => prover.values(values.clone()),
        None => prover,
    })
}

pub(super) fn equiv(job: &Job<'_>) -> Result {
    let (prover, [left, right]) = (prover(job)?, job.programs(true)?);
    let mut answer =
        while_showing("comparing", || prover.answer(&left, &right)).map_err(|error| bad_input!("{error}"))?;
    if let Verdict::Equivalent(proof) = &mut answer.verdict
        && job.request.show_arguments
    {
        prover.explain(proof);
    }
    let verdict = &answer.verdict;
    let object = Object::new().with("verdict", verdict.name()).with("observes", observes_json(&prover));
    let (object, style, exit) = match verdict {
        Verdict::Equivalent(proof) => (object.and(proof_json(proof)), GOOD, Exit::Yes),
        Verdict::Different(witness) => (object.with("witness", witness_json(job, witness)), BAD, Exit::No),
        Verdict::Unknown(reached) => {
            (object.and(reached_json(*reached, job.request)).and(open_json(&answer, *reached)), UNSURE, Exit::Undecided)
        }
    };
    let write = |page: &mut Page| {
        page.styled(style, verdict.name())?;
        match verdict {
            Verdict::Equivalent(proof) => page.push("\n").and_then(|()| write_proof(page, proof)),
            Verdict::Different(witness) => writeln!(page, "\n{witness}"),
            Verdict::Unknown(reached) => writeln!(page, ": {}", explained(*reached, job.request))
                .and_then(|()| write_open(page, &answer, *reached)),
        }?;
        write_grounds(page, &prover, if let Verdict::Equivalent(proof) = verdict { Some(proof) } else { None })
    };
    match (job.request.format, verdict) {
        (Format::Json, _) => job.json(object),
        (Format::Text, _) => job.print(write),
        (_, Verdict::Equivalent(proof)) => {
            job.figure(Figure::Proof(proof)).and_then(|()| job.remark(|page| write_grounds(page, &prover, Some(proof))))
        }
        _ => job.remark(write),
    }?;
    Ok(exit)
}

/// The program that it gives is equivalent even if a bound cut the search short, so only a limit makes it undecided.
pub(super) fn simplify(job: &Job<'_>) -> Result {
    let (prover, [program]) = (prover(job)?, job.programs(true)?);
    let simplified = while_showing("simplifying", || prover.simplify(&program));
    let Simplified { mut proof, reached, .. } = simplified.map_err(|error| bad_input!("{error}"))?;
    if job.request.show_arguments {
        prover.explain(&mut proof);
    }
    let simplest = Program::new(proof.end().clone()).with_definitions(program.definitions);
    let note = |page: &mut Page| {
        let note = |reached| writeln!(page, "there may be a smaller one: {}", explained(reached, job.request));
        reached.map_or(Ok(()), note)?;
        if proof.steps.is_empty() { Ok(()) } else { write_grounds(page, &prover, Some(&proof)) }
    };
    match job.request.format {
        Format::Json => {
            let object = Object::new().with("term", simplest).and(proof_json(&proof));
            job.json(
                object
                    .with("observes", observes_json(&prover))
                    .and(reached.map(|reached| reached_json(reached, job.request)).unwrap_or_default()),
            )
        }
        Format::Text => job.print(|page| {
            writeln!(page, "{simplest}")?;
            if !proof.steps.is_empty() {
                page.push("\n")?;
                write_proof(page, &proof)?;
            }
            note(page)
        }),
        _ => job.figure(Figure::Proof(&proof)).and_then(|()| job.remark(note)),
    }?;
    Ok(if matches!(reached, Some(Reached::Limit(_))) { Exit::Undecided } else { Exit::Yes })
}

fn observes_json(prover: &Prover) -> Object {
    let (what, by) = prover.observes();
    Object::new().with("what", what.name()).with("by", by.name)
}

/// What was observed, and what a proof assumes.
fn write_grounds(page: &mut Page, prover: &Prover, proof: Option<&Proof>) -> Drawn {
    let (what, by) = prover.observes();
    let style = if by.is_small_step() { "small steps" } else { "big steps" };
    let scope = if proof.is_some_and(|proof| proof.scope == Scope::Programs) { " of whole programs" } else { "" };
    page.styled(FAINT, format_args!("observed: {}{scope}, by the {style} of `{}`", what.name(), by.name))?;
    page.push("\n")?;
    let Some(proof) = proof else { return Ok(()) };
    match proof.assumes.iter().map(ToString::to_string).reduce(|list, next| format!("{list}, {next}")) {
        Some(list) => page.styled(UNSURE, format_args!("assumes: {list}")),
        None => page.styled(FAINT, "assumes: nothing but the rules"),
    }?;
    page.push("\n")
}

fn explained(reached: Reached, request: &Request) -> String {
    let bounds = &request.bounds;
    match reached {
        Reached::Nodes => format!("{reached} (--max-nodes {})", bounds.max_nodes),
        Reached::Iterations => format!("{reached} (--max-iterations {})", bounds.max_iterations),
        Reached::Work => format!("{reached} (--max-work {})", bounds.max_work),

        Reached::Limit(limit) => Bound::from(limit).explained(request),
        _ => reached.to_string(),
    }
}

/// The flags that could change an "unknown", each with the case in which it would.
fn remedies(answer: &Answer, reached: Reached) -> Vec<(&'static str, &'static str)> {
    let all = [
        (reached == Reached::Nodes, "--max-nodes", "if the laws give a long proof"),
        (reached == Reached::Iterations, "--max-iterations", "if the laws give a long proof"),
        (reached == Reached::Work, "--max-work", "if a proof has many cases"),
        (matches!(reached, Reached::AgreeAsPrograms(_)), "--as programs", "if no context matters"),
        (answer.invariant_may_help, "--invariant", "if more holds at a loop"),
        (answer.trials_may_help, "--max-trials", "if they differ only rarely"),
    ];
    all.into_iter().filter(|remedy| remedy.0).map(|remedy| (remedy.1, remedy.2)).collect()
}

fn open_json(answer: &Answer, reached: Reached) -> Object {
    Object::new()
        .with_some("left_to_show", answer.left_to_show.as_deref())
        .with("unproved", Json::list(answer.unproved.iter().map(String::as_str)))
        .with("try", Json::list(remedies(answer, reached).into_iter().map(|remedy| remedy.0)))
}

fn write_open(page: &mut Page, answer: &Answer, reached: Reached) -> Drawn {
    answer.left_to_show.iter().try_for_each(|claim| writeln!(page, "left to show: {claim}"))?;
    answer.unproved.iter().try_for_each(|claim| writeln!(page, "not shown to be invariant: {claim}"))?;
    let remedies: Vec<String> =
        remedies(answer, reached).into_iter().map(|(flag, case)| format!("{flag}, {case}")).collect();
    match reached {
        Reached::Limit(_) => Ok(()),
        _ if remedies.is_empty() => page.push("no flag would change this\n"),
        _ => writeln!(page, "try {}", remedies.join("; or ")),
    }
}

fn reached_json(reached: Reached, request: &Request) -> Object {
    Object::new().with("limit", reached.name()).with("reason", explained(reached, request))
}

fn write_proof(page: &mut Page, proof: &Proof) -> Drawn {
    text::figure(page, Figure::Proof(proof))
}

fn proof_json(proof: &Proof) -> Object {
    let step = |step: &Step| {
        let object = Object::new().with("law", step.law).with("term", &step.term).with("reversed", step.reversed);
        let object =
            object.with("place", Json::list(step.place.iter().copied())).with_some("note", step.note.as_deref());
        let remark = |remark: &Remark| Object::new().with("depth", remark.depth).with("text", &*remark.text);
        object.with_some("argument", (!step.argument.is_empty()).then(|| Json::list(step.argument.iter().map(remark))))
    };
    let object = Object::new().with("start", &proof.start).with("proof", Json::list(proof.steps.iter().map(step)));
    object.with("assumes", Json::list(proof.assumes.iter().map(Json::shown)))
}

fn witness_json(job: &Job<'_>, witness: &Witness) -> Object {
    let outcomes =
        |results: &Results<Outcome>| Json::list(results.values.iter().map(|outcome| outcome_json(job, outcome)));
    let evidence = match &witness.evidence {
        Evidence::Results(left, right) => {
            Object::new().with("results", Object::new().with("left", outcomes(left)).with("right", outcomes(right)))
        }
        Evidence::Endless { side, reason, results, .. } => {
            let [endless, other] = if *side == Side::Left { ["left", "right"] } else { ["right", "left"] };
            let results = Object::new().with(endless, Json::list(Vec::<Json>::new())).with(other, outcomes(results));
            Object::new().with("results", results).with("endless", endless).with("reason", &**reason)
        }
        Evidence::Behaviour(difference) => bisim::evidence_json(difference),
        _ => Object::new(),
    };
    let (store, store_term) = store_json(job, witness.store.as_ref());
    Object::new()
        .with("store", store.unwrap_or_default())
        .with_some("store_term", store_term)
        .with("input", Json::list(witness.input.iter().map(Json::shown)))
        .with("left", witness.left.clone())
        .with("right", witness.right.clone())
        .with("fillings", Object::from_iter(witness.fillings.clone()))
        .with_some("context", witness.context.as_ref())
        .and(evidence)
}
