//! A small source of random numbers whose output depends on the seed alone.

/// SplitMix64. It is written out here so that no update of a dependency can change what a seed gives.
#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A seed of its own for each name.
pub(crate) fn seed_for(seed: u64, name: &str) -> u64 {
    name.bytes().fold(scramble(seed), |bits, byte| scramble(bits ^ u64::from(byte)))
}

impl Random {
    pub(crate) fn new(seed: u64) -> Random {
        Random(scramble(seed))
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        scramble(self.0)
    }

    /// A number below `bound`, or 0 if there is none.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    pub(crate) fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub(crate) fn pick<'a, T>(&mut self, options: &'a [T]) -> Option<&'a T> {
        options.get(self.below(options.len()))
    }

    /// An index, with a chance in proportion to its weight.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let (drawn, mut sum) = (self.below(weights.iter().sum()), 0);
        weights.iter().position(|weight| {
            sum += weight;
            drawn < sum
        })
    }

    /// The indices with a weight, the heavier ones likely first.
    pub(crate) fn order(&mut self, mut weights: Vec<usize>) -> Vec<usize> {
        std::iter::from_fn(|| self.weighted(&weights).inspect(|&index| weights[index] = 0)).collect()
    }

    /// Divides `total` into shares whose means follow the weights.
    pub(crate) fn split(&mut self, total: usize, weights: &[usize]) -> Vec<usize> {
        let drawn: Vec<usize> = weights.iter().map(|weight| weight * (1 + self.below(8))).collect();
        let sum = drawn.iter().sum::<usize>().max(1);
        let mut shares: Vec<usize> = drawn.iter().map(|weight| total * weight / sum).collect();
        if let Some(index) = self.weighted(&drawn) {
            shares[index] += total - shares.iter().sum::<usize>();
        }
        shares
    }
}
