//! Going on from one step of a subterm to the next, within one goal.

use super::{Live, Preparer};
use crate::interpreter::frame::{Code, Exit, Frame, code};
use sos_core::__private::Cx;
use sos_core::Data;
use sos_front::typed::Tree;
use sos_front::typed::steps::{Place, Variants};

impl Preparer {
    pub(super) fn onward(&mut self, next: &Tree, result: &Tree, live: &Live) -> Code {
        let next = self.node(next, &self.with_uses(live, [result]), Vec::new());
        let result = self.node(result, live, Vec::new());
        code(move |cx, frame| match frame.nested(cx, next) {
            None if frame.exit == Exit::FellThrough => result(cx, frame),
            later => later,
        })
    }

    pub(super) fn count(&mut self, heard: Option<&(Place, Variants)>, then: &Tree, live: &Live) -> Code {
        let heard = heard.map(|(label, variants)| (self.path(*label), Vec::from_iter(variants.iter().copied())));
        let steps_on = move |cx: &mut Cx, frame: &Frame<'_, '_>| {
            let label = heard.as_ref().map(|(label, variants)| (frame.at(label), variants));
            let label = label.filter(|(label, variants)| variants.contains(&label.variant()));
            cx.steps_on(frame.depth, label.map(|(label, _)| label as &dyn Data))
        };
        let keeps = self.judgment.plan.resumption.as_ref().is_some_and(|resumption| resumption.keeps);
        let then = self.node(then, if keeps { live } else { const { &Live::new() } }, Vec::new());
        code(move |cx, frame| {
            let mark = keeps.then(|| cx.mark());
            steps_on(cx, frame).then_some(())?;
            match then(cx, frame) {
                None if frame.exit == Exit::FellThrough && !mark.is_some_and(|mark| cx.takes_back(&mark)) => {
                    frame.leave(Exit::Aborted)
                }
                result => result,
            }
        })
    }
}
