//! Testing the laws that a proof assumes, before it is given out.

use super::laws::{LawTests, Subject};
use crate::equiv::search::inquiry::Inquiry;
use crate::equiv::{Assumption, Proof, Reached};
use crate::generate::{Generator, seed_for};

const TESTS: usize = 60;
const FUEL: u64 = 1000;

/// Whether each law that the proof assumes passes its tests. One that fails is not used again in this question.
pub(crate) fn is_credible(inquiry: &mut Inquiry, proof: &Proof) -> bool {
    let knowledge = inquiry.knowledge.clone();
    let laws = knowledge.analysis.rules.laws;
    let is_assumed = |law: &usize| proof.assumes.contains(&Assumption::Law(laws.equations[*law].name));
    for law in (0..laws.equations.len()).filter(is_assumed) {
        if knowledge.passes[law].get().is_none() {
            let generator = Generator::new(laws.semantics.language).seed(seed_for(0, laws.equations[law].name));
            let tested =
                LawTests::new(knowledge.clone(), FUEL, &inquiry.meter).run(Subject::Law(law), generator, TESTS);
            if let Some(limit) = tested.limit {
                inquiry.note(Reached::Limit(limit));
                return false;
            }
            knowledge.passes[law].get_or_init(|| tested.refutation.is_none());
        }
        if knowledge.passes[law].get() == Some(&false) {
            inquiry.discard(law);
            return false;
        }
    }
    true
}
