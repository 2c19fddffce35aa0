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
use sos_reason::equiv::{Evidence, Proof, Prover, Reached, Simplified, Step, Verdict, Witness};

fn prover(job: &Job<'_>) -> Result<Prover> {
    let request = job.request;
    let prover = Prover::new(job.language()?).map_err(|error| bad_input!("{error}"))?;
    let prover = prover.bounds(request.bounds).limits(request.limits.clone()).seed(request.seed);
    Ok(match &request.values {
        Some(values) => prover.values(values.clone()),
        None => prover,
    })
}

pub(super) fn equiv(job: &Job<'_>) -> Result {
    let (prover, [left, right]) = (prover(job)?, job.programs(true)?);
    let verdict = while_showing("comparing", || prover.equiv(&left, &right)).map_err(|error| bad_input!("{error}"))?;
    let object = Object::new().with("verdict", verdict.name()).with("observes", observes_json(&prover));
    let (object, style, exit) = match &verdict {
        Verdict::Equivalent(proof) => {
            (object.with("start", &proof.start).with("proof", proof_json(proof)), GOOD, Exit::Yes)
        }
        Verdict::Different(witness) => (object.with("witness", witness_json(job, witness)), BAD, Exit::No),
        Verdict::Unknown(reached) => (object.and(reached_json(*reached, job.request)), UNSURE, Exit::Undecided),
    };
    let write = |page: &mut Page| {
        page.styled(style, verdict.name())?;
        match &verdict {
            Verdict::Equivalent(proof) => page.push("\n").and_then(|()| write_proof(page, proof)),
            Verdict::Different(witness) => writeln!(page, "\n{witness}"),
            Verdict::Unknown(reached) => writeln!(page, ": {}", explained(*reached, job.request)),
        }?;
        write_observed(page, &prover)
    };
    match (job.request.format, &verdict) {
        (Format::Json, _) => job.json(object),
        (Format::Text, _) => job.print(write),
        (_, Verdict::Equivalent(proof)) => {
            job.figure(Figure::Proof(proof)).and_then(|()| job.remark(|page| write_observed(page, &prover)))
        }
        _ => job.remark(write),
    }?;
    Ok(exit)
}

/// The program that it gives is equivalent even if a bound cut the search short, so only a limit makes it undecided.
pub(super) fn simplify(job: &Job<'_>) -> Result {
    let (prover, [program]) = (prover(job)?, job.programs(true)?);
    let simplified = while_showing("simplifying", || prover.simplify(&program));
    let Simplified { proof, reached, .. } = simplified.map_err(|error| bad_input!("{error}"))?;
    let simplest = Program::new(proof.end().clone()).with_definitions(program.definitions);
    let note = |page: &mut Page| {
        let note = |reached| writeln!(page, "there may be a smaller one: {}", explained(reached, job.request));
        reached.map_or(Ok(()), note)?;
        if proof.steps.is_empty() { Ok(()) } else { write_observed(page, &prover) }
    };
    match job.request.format {
        Format::Json => {
            let object =
                Object::new().with("term", simplest).with("start", &proof.start).with("proof", proof_json(&proof));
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

fn write_observed(page: &mut Page, prover: &Prover) -> Drawn {
    let (what, by) = prover.observes();
    let style = if by.is_small_step() { "small steps" } else { "big steps" };
    page.styled(FAINT, format_args!("observed: {}, by the {style} of `{}`", what.name(), by.name))?;
    page.push("\n")
}

fn explained(reached: Reached, request: &Request) -> String {
    let bounds = &request.bounds;
    match reached {
        Reached::Nodes => format!("{reached} (--max-nodes {})", bounds.max_nodes),
        Reached::Iterations => format!("{reached} (--max-iterations {})", bounds.max_iterations),
        Reached::Work => format!("{reached} (--max-work {})", bounds.max_work),
        Reached::Trials => format!("{reached} (--max-trials {})", bounds.max_trials),
        Reached::Limit(limit) => Bound::from(limit).explained(request),
        _ => reached.to_string(),
    }
}

fn reached_json(reached: Reached, request: &Request) -> Object {
    Object::new().with("limit", reached.name()).with("reason", explained(reached, request))
}

fn write_proof(page: &mut Page, proof: &Proof) -> Drawn {
    text::figure(page, Figure::Proof(proof))
}

fn proof_json(proof: &Proof) -> Json {
    let step = |step: &Step| {
        let object = Object::new().with("law", step.law).with("term", &step.term).with("reversed", step.reversed);
        object.with("place", Json::list(step.place.iter().copied())).with_some("note", step.note.as_deref())
    };
    Json::list(proof.steps.iter().map(step))
}

fn witness_json(job: &Job<'_>, witness: &Witness) -> Object {
    let outcomes =
        |results: &Results<Outcome>| Json::list(results.values.iter().map(|outcome| outcome_json(job, outcome)));
    let evidence = match &witness.evidence {
        Evidence::Results(left, right) => {
            Object::new().with("results", Object::new().with("left", outcomes(left)).with("right", outcomes(right)))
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
