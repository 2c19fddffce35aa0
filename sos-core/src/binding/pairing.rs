//! The search for a one-to-one pairing of two sets of bound names.
//!
//! This is graph isomorphism, so it goes by individualisation: a name is paired with a candidate, and the rest are
//! not told apart. A comparison that fails even so rules the candidate out.

/// Indices into the left and the right set.
pub(super) type Pair = [usize; 2];

/// Whether some pairing of two sets of this size `fits`. A part of a pairing that fits must fit too.
pub(super) fn exists(size: usize, fits: &mut dyn FnMut(&[Pair]) -> bool) -> bool {
    let in_order: Vec<Pair> = (0..size).map(|index| [index, index]).collect();
    fits(&in_order) || fits(&[]) && can_complete(&mut Vec::new(), size, fits)
}

fn can_complete(pairs: &mut Vec<Pair>, size: usize, fits: &mut dyn FnMut(&[Pair]) -> bool) -> bool {
    let Some(candidates) = fewest_candidates(pairs, size, fits) else { return true };
    candidates.into_iter().any(|pair| {
        pairs.push(pair);
        let is_complete = crate::guard(|| can_complete(pairs, size, fits));
        pairs.pop();
        is_complete
    })
}

/// The pairs that fit for the left name that has the fewest. `None` if every name is paired.
fn fewest_candidates(pairs: &[Pair], size: usize, fits: &mut dyn FnMut(&[Pair]) -> bool) -> Option<Vec<Pair>> {
    let unpaired = |side: usize| (0..size).filter(move |index| pairs.iter().all(|pair| pair[side] != *index));
    let mut fewest: Option<Vec<Pair>> = None;
    for left in unpaired(0) {
        let tried = unpaired(1).map(|right| [left, right]);
        let candidates: Vec<Pair> = tried.filter(|pair| fits(&[pairs, &[*pair]].concat())).collect();
        if candidates.len() <= 1 {
            return Some(candidates);
        }
        if fewest.as_ref().is_none_or(|fewest| candidates.len() < fewest.len()) {
            fewest = Some(candidates);
        }
    }
    fewest
}
