//! Going on from one step of a subterm to the next, within one goal.

use super::{Live, Preparer};
use crate::interpreter::frame::{Code, Exit, Frame, code};
use sos_core::__private::Cx;
use sos_core::Data;
use sos_front::typed::Tree;
use sos_front::typed::steps::{Place, Variants};

impl Preparer {
    pub(super) fn onward(&mut self, next: &Tree, result: &Tree, live: &Live) -> Code {
        let (until_result, result) = (self.with_uses(live, [result]), self.node(result, live, Vec::new()));
        if let Tree::Count { heard, then } = next {
            return self.count(heard.as_ref(), then, &until_result, result);
        }
        let next = self.node(next, &until_result, Vec::new());
        code(move |cx, frame| match frame.nested(cx, next) {
            None if frame.exit == Exit::FellThrough => result(cx, frame),
            later => later,
        })
    }

    /// Counts a step and goes on with `then`, or else with `otherwise`.
    pub(super) fn count(
        &mut self,
        heard: Option<&(Place, Variants)>,
        then: &Tree,
        live: &Live,
        otherwise: Code,
    ) -> Code {
        let heard = heard.map(|(label, variants)| (self.path(*label), Vec::from_iter(variants.iter().copied())));
        let steps_on = move |cx: &mut Cx, frame: &Frame<'_, '_>| {
            let label = heard.as_ref().map(|(label, variants)| (frame.at(label), variants));
            let label = label.filter(|(label, variants)| variants.contains(&label.variant()));
            cx.steps_on(frame.depth, label.map(|(label, _)| label as &dyn Data))
        };
        if self.judgment.plan.resumption.as_ref().is_some_and(|resumption| resumption.keeps) {
            let then = self.node(then, live, Vec::new());
            return code(move |cx, frame| {
                let mark = cx.mark();
                match steps_on(cx, frame).then(|| then(cx, frame)) {
                    None => otherwise(cx, frame),
                    Some(None) if frame.exit != Exit::FellThrough => None,
                    Some(None) if cx.takes_back(&mark) => otherwise(cx, frame),
                    Some(result) => result.or_else(|| frame.leave(Exit::Aborted)),
                }
            });
        }
        let then = self.node(then, &Live::new(), Vec::new());
        code(move |cx, frame| {
            if !steps_on(cx, frame) {
                return otherwise(cx, frame);
            }
            match then(cx, frame) {
                None if frame.exit == Exit::FellThrough => frame.leave(Exit::Aborted),
                result => result,
            }
        })
    }
}
