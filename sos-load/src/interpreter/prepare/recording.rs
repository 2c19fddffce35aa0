//! What only the code that records has.

use super::Preparer;
use crate::interpreter::frame::{Code, FALL_THROUGH, Path, code};
use crate::linked::Linked;
use crate::{leak, leak_all};
use sos_core::__private::{Site, Why};
use sos_front::typed::steps::{self, Blame, Place};

pub(super) fn sites(linked: &'static Linked, index: usize) -> Vec<&'static Site> {
    let site = |(number, lowered): (usize, &'static steps::Rule)| {
        Some(leak(Site {
            rule: linked.rule(index, number)?,
            variables: leak_all(lowered.recorded_variables()),
            proofs: leak_all(lowered.proofs.iter().map(|place| *place as u16)),
            messages: leak_all(lowered.messages.iter().map(|(premise, text)| (*premise, text.as_str()))),
        }))
    };
    linked.form.judgments[index].rules.iter().enumerate().map_while(site).collect()
}

impl Preparer {
    pub(super) fn site(&self, rule: usize) -> Option<&'static Site> {
        self.sites.get(rule).copied().filter(|_| self.scope.records)
    }

    /// Notes those of these places that an explanation may show, and goes on.
    pub(super) fn showing(&self, mut places: Vec<(Place, Path)>, then: Code) -> Code {
        places.retain(|(place, _)| self.scope.records && self.shown.contains(place));
        if places.is_empty() {
            return then;
        }
        code(move |cx, frame| {
            for (place, path) in &places {
                let value = frame.at(path).clone();
                frame.aside().record.note(*place as u16, &value);
            }
            then(cx, frame)
        })
    }

    /// Nothing more to try. With the rule that got furthest, unless none got past its conclusion.
    pub(super) fn failure(&self, blame: Option<(usize, Blame)>) -> Code {
        if !self.scope.records {
            return FALL_THROUGH;
        }
        let blame = blame.and_then(|(rule, blame)| Some((self.site(rule)?, blame, self.why(rule, blame.why))));
        code(move |cx, frame| {
            let record = &mut frame.aside().record;
            match blame {
                Some((site, Blame { premise, bound, .. }, why)) => cx.blame(record, site, premise, bound, why),
                None => cx.no_rule(record),
            }
            None
        })
    }

    fn why(&self, rule: usize, why: steps::Why) -> Why {
        let slot = |place: Place| place as u16;
        match why {
            steps::Why::Call => Why::Call,
            steps::Why::Mismatch { found, call } => Why::Mismatch { found: slot(found), call: call.map(slot) },
            steps::Why::Clash { expected, found, call } => {
                Why::Clash { expected: slot(expected), found: slot(found), call: call.map(slot) }
            }
            steps::Why::False => Why::False,
            steps::Why::Undefined(place) => Why::Undefined(&self.judgment.rules[rule].causes[&place]),
            steps::Why::Derivable => Why::Derivable,
        }
    }
}
