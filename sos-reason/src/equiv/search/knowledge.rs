//! What is found out about a language once, for all the questions in it.

use super::induction::{self, Suspect};
use crate::equiv::trusted::arithmetic::Work;
use crate::equiv::trusted::certificate::{Analysis, Certificate, Way};
use crate::equiv::trusted::statement::Statement;
use crate::equiv::trusted::symbolic::Evaluator;
use crate::equiv::{Error, Invariant};
use sos_core::Language;
use sos_load::__private::Linked;
use std::sync::{Arc, OnceLock};

/// So little that no clock is needed, which makes what is proved of a law the same in every question.
const WORK_PER_LAW: u64 = 400_000;

pub(crate) struct Knowledge {
    pub(crate) analysis: Analysis,
    proofs: Vec<OnceLock<Option<Arc<Certificate>>>>,
    /// For each law that has been tested to the end, whether it passed.
    pub(crate) passes: Vec<OnceLock<bool>>,
}

impl std::fmt::Debug for Knowledge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.analysis.rules.linked.language.name)
    }
}

impl Knowledge {
    pub(crate) fn new(language: &'static Language) -> Result<Knowledge, Error> {
        let linked = Linked::of(language).ok_or(Error::NoLaws(language.name))?;
        let laws = linked.laws().ok_or(Error::NoLaws(language.name))?;
        Ok(Knowledge {
            analysis: Analysis::new(linked, laws),
            proofs: laws.equations.iter().map(|_| OnceLock::new()).collect(),
            passes: laws.equations.iter().map(|_| OnceLock::new()).collect(),
        })
    }

    pub(crate) fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { rules: &self.analysis.rules, definitions: None, work: Work::new(WORK_PER_LAW, None) }
    }

    pub(crate) fn statement(&self, law: usize) -> Option<Statement> {
        Statement::of_law(&self.analysis.rules, law, &self.analysis.substitutions)
    }

    /// A proof of the law with this index, for all its instances and in every context.
    pub(crate) fn proof(&self, law: usize) -> Option<&Arc<Certificate>> {
        let prove = || {
            let (analysis, statement) = (&self.analysis, self.statement(law)?);
            let routes = analysis.routes(statement.sort).iter().enumerate();
            routes.filter(|(_, route)| analysis.gap(&statement, route).is_none()).find_map(|(index, _)| {
                let certificate = induction::prove(
                    analysis,
                    &mut self.evaluator(),
                    &statement,
                    Way::Route(index),
                    Vec::new(),
                    &Invariant::default(),
                )
                .ok()?;
                analysis.check(&mut self.evaluator(), &statement, &certificate, &mut |_, _, _| {}).ok()?;
                Some(Arc::new(certificate))
            })
        };
        self.proofs[law].get_or_init(prove).as_ref()
    }

    pub(crate) fn is_proved(&self, law: usize) -> bool {
        self.proof(law).is_some()
    }

    /// Where the proof of a law fails.
    pub(crate) fn suspects(&self, law: usize) -> Vec<Suspect> {
        let Some(statement) = self.statement(law).filter(|_| self.proof(law).is_none()) else { return Vec::new() };
        induction::suspects(&self.analysis, &mut self.evaluator(), &statement, Way::Route(0))
    }
}
