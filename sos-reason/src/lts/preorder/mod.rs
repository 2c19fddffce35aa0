//! Decides whether one state can match whatever another does, and finds the evidence if it cannot.

mod inclusion;
mod simulation;

use sos_core::__private::Meter;
use sos_core::{Limit, Limits};

use super::formula::Modality;
use super::minimise::Reduction;
use super::pace::Pace;
use super::{Bisimilarity, Difference, Finding, Formula, Lts, Preorder, Side, State};

enum Outcome<R> {
    Holds,
    Fails(R),
    /// It depends on what open states do not list.
    Open,
}

/// Whether `right` can match whatever `left` does. If not, the evidence is a formula or a shortest trace that only
/// `left` has, and it has been model-checked on both.
///
/// ```
/// use sos_reason::lts::{Lts, Preorder, refines};
/// # use sos_core::Limits;
///
/// let late = Lts::from_aut("des (0,3,3)\n(0,a,1)\n(1,b,2)\n(1,c,2)")?;
/// let early = Lts::from_aut("des (0,4,4)\n(0,a,1)\n(0,a,2)\n(1,b,3)\n(2,c,3)")?;
/// let limits = &Limits::default();
///
/// assert_eq!(refines(&early, &late, Preorder::Simulation, limits).holds, Some(true));
/// let reason = refines(&late, &early, Preorder::Simulation, limits).evidence.unwrap();
/// assert_eq!(reason.to_string(), "<a>(<c>tt and <b>tt)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn refines(left: &Lts, right: &Lts, kind: Preorder, limits: &Limits) -> Finding<Difference> {
    let pair = [left.initial(), right.initial() + left.state_count() as State];
    refines_within(&left.beside(right), pair, kind, u64::MAX, &mut Meter::new(limits))
}

/// The same for two states of one system. Gives up with [`Limit::Fuel`] if the verdict takes more than so much work.
pub(crate) fn refines_within(
    lts: &Lts,
    pair: [State; 2],
    kind: Preorder,
    work: u64,
    meter: &mut Meter,
) -> Finding<Difference> {
    decide(lts, pair, kind, &mut Pace::within(meter, work)).unwrap_or_else(|limit| Finding::unknown(Some(limit)))
}

fn decide(lts: &Lts, pair: [State; 2], kind: Preorder, pace: &mut Pace) -> Result<Finding<Difference>, Limit> {
    let (modality, bisimilarity) = match kind {
        Preorder::Simulation | Preorder::Trace => (Modality::Strong, Bisimilarity::Strong),
        Preorder::WeakSimulation | Preorder::WeakTrace => (Modality::Weak, Bisimilarity::Branching),
    };
    let reduction = Reduction::new(&lts.graph, bisimilarity, pace)?;
    let (graph, classes) = (&reduction.graph, pair.map(|state| reduction.class(state)));
    let outcome = match kind {
        Preorder::Simulation | Preorder::WeakSimulation => {
            simulation::play(graph, &lts.alphabet, classes, modality, pace)?
                .map(|formula| (formula.clone(), Difference::Formula(formula)))
        }
        Preorder::Trace | Preorder::WeakTrace => inclusion::search(graph, classes, modality, pace)?.map(|labels| {
            let actions: Vec<_> = labels.into_iter().map(|label| lts.action(label).clone()).collect();
            (Formula::trace(&actions, modality), Difference::Trace { actions, side: Side::Left })
        }),
    };
    pace.allowance = u64::MAX;
    Ok(match outcome {
        Outcome::Holds => Finding::decided(true, Ok(None)),
        Outcome::Open => Finding::unknown(None),
        Outcome::Fails((formula, difference)) => {
            Finding::decided(false, formula.confirm(lts, pair, pace).map(|()| Some(difference)))
        }
    })
}

impl<R> Outcome<R> {
    fn map<S>(self, change: impl FnOnce(R) -> S) -> Outcome<S> {
        match self {
            Outcome::Holds => Outcome::Holds,
            Outcome::Fails(reason) => Outcome::Fails(change(reason)),
            Outcome::Open => Outcome::Open,
        }
    }
}
