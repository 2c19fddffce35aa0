//! Saying why there is no result.

use crate::error::{Bound, Exit, Result, bad_input};
use crate::job::Job;
use crate::render::Drawn;
use crate::render::json::{Json, Object};
use crate::render::page::{Page, clipped};
use crate::render::text::{BAD, UNSURE};
use crate::request::{Format, Request};
use sos_core::description::Premise;
use sos_core::{Failure, Limits, NoResult, Reason};
use std::time::Duration;

/// Finding the cause runs the program again, and several times slower. The verdict should not wait long for it.
const EXPLANATION_TIME: Duration = Duration::from_secs(5);
/// How much of a phrase an explanation quotes.
pub(crate) const QUOTED: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Status {
    Done,
    Stuck,
    Diverges,
    IllTyped,
    Limit(Bound),
}

impl Status {
    fn name(self) -> &'static str {
        match self {
            Status::Done => "done",
            Status::Stuck => "stuck",
            Status::Diverges => "diverges",
            Status::IllTyped => "ill-typed",
            Status::Limit(_) => "limit",
        }
    }

    pub fn bound(self) -> Option<Bound> {
        if let Status::Limit(bound) = self { Some(bound) } else { None }
    }

    fn heading(self) -> &'static str {
        self.bound().map_or(self.name(), Bound::heading)
    }
}

pub(crate) struct Ending {
    pub status: Status,
    pub reason: String,
    pub failure: Option<Failure>,
}

impl Ending {
    pub fn new(status: Status, reason: impl Into<String>) -> Ending {
        Ending { status, reason: reason.into(), failure: None }
    }

    pub fn reached(bound: Bound, request: &Request) -> Ending {
        Ending::new(Status::Limit(bound), bound.explained(request))
    }

    /// `why_not` is asked, with limits of its own, if the program is stuck.
    pub fn of(job: &Job<'_>, absence: NoResult, why_not: impl FnOnce(Limits) -> Option<Failure>) -> Result<Ending> {
        match absence {
            NoResult::Stuck => {
                let limits = job.request.limits.clone();
                let time = limits.timeout.map(|timeout| timeout.min(EXPLANATION_TIME));
                let failure =
                    crate::progress::while_showing("finding the cause", || why_not(limits.with_timeout(time)));
                let unexplained =
                    || "there is no derivation; finding the cause took too long (try --timeout none)".to_owned();
                let reason = failure.as_ref().map_or_else(unexplained, cause);
                Ok(Ending { failure, ..Ending::new(Status::Stuck, reason) })
            }
            NoResult::Diverges => Ok(Ending::new(Status::Diverges, "the computation comes back to where it has been")),
            NoResult::Limit(limit) => Ok(Ending::reached(limit.into(), job.request)),
            _ => Err(bad_input!("{absence}")),
        }
    }

    pub fn exit(&self) -> Exit {
        match self.status {
            Status::Done => Exit::Yes,
            Status::Limit(_) => Exit::Undecided,
            Status::Stuck | Status::Diverges | Status::IllTyped => Exit::No,
        }
    }

    pub fn json(&self) -> Object {
        let object =
            Object::new().with("status", self.status.name()).with_some("limit", self.status.bound().map(Bound::name));
        object.with("reason", &*self.reason).with_some("failure", self.failure.as_ref().map(failure_json))
    }

    /// The first line of [`Ending::write`].
    pub fn sentence(&self) -> String {
        format!("{}: {}", self.status.heading(), self.reason)
    }

    pub fn write(&self, page: &mut Page) -> Drawn {
        let style = match self.exit() {
            Exit::Yes => crate::render::text::GOOD,
            Exit::Undecided => UNSURE,
            _ => BAD,
        };
        page.styled(style, self.status.heading())?;
        writeln!(page, ": {}", self.reason)?;
        let details = self.failure.as_ref().map(Failure::to_string).unwrap_or_default();
        details.lines().skip_while(|line| *line == self.reason).try_for_each(|line| writeln!(page, "  {line}"))
    }

    /// Gives this as the answer, with `fields` too in JSON. Where a figure was asked for, it goes to standard error.
    pub fn report(&self, job: &Job<'_>, fields: Object) -> Result {
        self.report_as(job, self.json().and(fields))
    }

    /// Like [`Ending::report`], with the whole of the JSON given.
    pub fn report_as(&self, job: &Job<'_>, json: Object) -> Result {
        let page = Page::new(&job.unlimited());
        match job.request.format {
            Format::Json => job.print_on(page, |page| {
                Json::from(json).write(page)?;
                page.push("\n")
            }),
            Format::Text if self.status != Status::Limit(Bound::OutputSize) => {
                job.print_on(page, |page| self.write(page))
            }
            _ => job.remark(|page| self.write(page)),
        }?;
        Ok(self.exit())
    }
}

fn cause(failure: &Failure) -> String {
    match (failure.message(), failure.innermost().premise) {
        (Some(message), _) => clipped(message, QUOTED),
        (None, Some(Premise::Any(_))) => "there is no more input".to_owned(),
        (None, _) => failure.to_string().lines().next().unwrap_or_default().to_owned(),
    }
}

pub(crate) fn failure_json(failure: &Failure) -> Object {
    let quoted = |shown: &dyn std::fmt::Display| clipped(shown, QUOTED);
    let failed = failure.innermost();
    let values = failed.values.iter().fold(Object::new(), |values, (name, value)| values.with(*name, quoted(value)));
    let object = Object::new()
        .with("goal", quoted(&failed.goal))
        .with_some("rule", failed.rule.map(|rule| rule.name))
        .with_some("premise", failed.premise.map(Json::shown))
        .with("values", values)
        .with_some("message", failure.message());
    match &failed.reason {
        Reason::Clash { expected, found, .. } => object.with("expected", quoted(expected)).with("found", quoted(found)),
        Reason::Mismatch { found, .. } => object.with("found", quoted(found)),
        _ => object,
    }
}
