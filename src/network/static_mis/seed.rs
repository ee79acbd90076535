//! A pairwise independent hash function whose seed is fixed bit by bit.
//!
//! Bit i of the hash of x is the parity of `(a >> i) & x`, plus bit i of b: a random Hankel matrix and
//! a random offset, over GF(2). A node of level j is *marked* if its first j bits are 0.
//!
//! The bits of a are fixed first, from the lowest up. The rows `(x ^ y) << i`, which decide whether two
//! hashes agree, have different highest bits. So each is either fixed or a fair coin that is independent
//! of the others, and every conditional probability is 0 or a power of 1/2.

/// A node's id and its level.
pub(super) type Ticket = (u32, u32);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seed {
    /// a, and above it b.
    bits: u128,
    fixed: u32,
    matrix_bits: u32,
    levels: u32,
}

impl Seed {
    /// For ids of at most 32 bits, and levels up to at most 32.
    pub(super) fn open(id_bits: u32, levels: u32) -> Self {
        Self { bits: 0, fixed: 0, matrix_bits: id_bits + levels - 1, levels }
    }

    pub(super) fn is_complete(self) -> bool {
        self.fixed == self.matrix_bits + self.levels
    }

    pub(super) fn then(self, bit: bool) -> Self {
        Self { bits: self.bits | u128::from(bit) << self.fixed, fixed: self.fixed + 1, ..self }
    }

    /// The parity of the seed's bits under this mask, if they are all fixed.
    fn parity(self, mask: u128) -> Option<bool> {
        (mask >> self.fixed == 0).then(|| (self.bits & mask).count_ones() % 2 == 1)
    }

    /// The probability that both are marked, given the fixed bits, in units of 4^-levels. They may be
    /// the same node.
    pub(super) fn chance(self, one: Ticket, other: Ticket) -> i128 {
        let ((x, most), (y, least)) = if one.1 >= other.1 { (one, other) } else { (other, one) };
        let is_zero = (0..most).map(|i| u128::from(x) << i | 1 << (self.matrix_bits + i));
        let agree = (0..least).map(|i| u128::from(x ^ y) << i);
        is_zero.chain(agree).fold(1 << (2 * self.levels), |chance, mask| match self.parity(mask) {
            Some(true) => 0,
            Some(false) => chance,
            None => chance / 2,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_marked(seed: Seed, (id, level): Ticket) -> bool {
        let b = seed.bits >> seed.matrix_bits;
        (0..level)
            .all(|i| (((seed.bits >> i) & id as u128).count_ones() as u128 + (b >> i)) & 1 == 0)
    }

    /// Returns the chance by counting over all completions, and compares at every prefix.
    fn counted(seed: Seed, one: Ticket, other: Ticket) -> f64 {
        let chance = match seed.is_complete() {
            true => f64::from(is_marked(seed, one) && is_marked(seed, other)),
            false => [false, true].map(|b| counted(seed.then(b), one, other) / 2.0).iter().sum(),
        };
        assert_eq!(seed.chance(one, other) as f64 / 64.0, chance);
        chance
    }

    #[test]
    fn marks_are_pairwise_independent_and_every_conditional_chance_is_exact() {
        let tickets = || (0..8).flat_map(|id| (1..=3).map(move |level| (id, level)));
        for (one, other) in tickets().flat_map(|one| tickets().map(move |other| (one, other))) {
            let exponent = if one.0 == other.0 { one.1.max(other.1) } else { one.1 + other.1 };
            assert_eq!(counted(Seed::open(3, 3), one, other), 0.5f64.powi(exponent as i32));
        }
    }
}
