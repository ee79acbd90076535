//! Ghaffari's MIS without randomness: Antaki, Liu and Solomon, Lemma 6.2 and appendix A.
//!
//! **Idea.** In each phase a node is marked with probability p = 2^-level, and wins if no rival is
//! marked too. Its *load* is the sum of its rivals' p. It halves its own p at a load of 1/2 or more,
//! and otherwise doubles it, up to 1/4. So every node is often *golden*, in one of two ways, and a
//! golden node is decided with probability 1/160 or more. That needs only pairwise independent marks,
//! which come from one short seed. The leader fixes the seed bit by bit, each time to the value under
//! which more golden weight is expected to be decided.
//!
//! **Invariant.** A node's weight grows by 160/159 in each golden phase, yet the open nodes' total
//! does not grow. So none stays open for more than O(log n) golden phases.
//!
//! **Bound.** O(log n) phases of O(log n) waves. Beside the tree's messages, a phase sends O(1) between
//! each pair of rivals.
//!
//! **Departures.**
//! - Both estimators subtract *joint* probabilities; the printed ones are no lower bounds.
//! - A golden node sends its weight to its witnesses once a phase, and they add their own terms to the
//!   sum. It is the same sum, without an exchange between rivals for each bit.
//! - Only the difference between the two expectations goes up the tree.
//! - A node without open rivals wins at once.

use super::seed::{Seed, Ticket};
use super::{Fate, StaticMis};
use crate::graph::Slot;
use crate::network::{Count, Nested};

/// p = 1/4.
const FIRST_LEVEL: u32 = 2;
/// This keeps the sums within 128 bits. The analysis allows it for up to 2^18 rivals, and those of the
/// dynamic protocol number at most the cube root of 2m.
const LAST_LEVEL: u32 = 24;
/// A load or a probability of 1.
const ONE: u64 = 1 << LAST_LEVEL;
/// The weight before any golden phase. Later ones are rounded down.
const FIRST_WEIGHT: u64 = 1 << 12;

crate::messages! {
    /// The waves of a phase, in their order.
    pub enum Step {
        ShowLevels,
        ShowLoads,
        ChooseWitnesses,
        OpenSeed,
        Fix { bit: bool },
    }
}

crate::messages! {
    pub enum Note {
        /// From every node that is still open.
        Level { level: u32 },
        /// The sender's load is below 1/2.
        Light,
        /// From a golden node, which is decided if the receiver wins.
        Witness { weight: Count },
        Won,
    }
}

/// The deterministic form of Ghaffari's algorithm, by conditional expectations.
///
/// O(D log² n) rounds on a tree of depth D, for up to 2^18 rivals. Each round carries at most one
/// message for each link.
#[derive(Clone, Debug)]
pub struct Ghaffari {
    id: u32,
    id_bits: u32,
    fate: Fate,
    step: Step,
    phases: u32,
    seed: Seed,
    level: u32,
    load: u64,
    weight: u64,
    rivals: Vec<Ticket>,
    /// The rivals that have shown a level in this phase, and those that have said they are light.
    shown: Vec<Ticket>,
    light: Vec<u32>,
    /// The rivals whose win this node counts on, if it is golden in the second way.
    witnesses: Vec<Ticket>,
    /// The weight that this node's own win decides.
    stake: u64,
}

impl Ghaffari {
    fn ticket(&self) -> Ticket {
        (self.id, self.level)
    }

    fn tell_rivals(&self, note: Note, send: &mut impl FnMut(Slot, Nested<Note>)) {
        self.rivals.iter().for_each(|&(rival, _)| send(Slot::new(rival), Nested(note)));
    }

    /// Golden in the first way.
    fn may_well_win(&self) -> bool {
        self.level == FIRST_LEVEL && self.load <= ONE / 2
    }

    /// Golden in the second way: a load of 1/4 or more, a tenth of it from light rivals.
    fn choose_witnesses(&mut self, send: &mut impl FnMut(Slot, Nested<Note>)) {
        self.light.sort_unstable();
        let is_light = |&&(rival, _): &&Ticket| self.light.binary_search(&rival).is_ok();
        let mut light: Vec<Ticket> = self.rivals.iter().filter(is_light).copied().collect();
        if self.may_well_win() {
            self.stake = self.stake.saturating_add(self.weight);
        } else if self.load >= ONE / 4 && 10 * total_chance(&light) >= self.load {
            branch!("ghaffari: golden through its rivals");
            // The likeliest first, so that their sum stops between 1/40 and 1/4.
            light.sort_unstable_by_key(|&(rival, level)| (level, rival));
            let mut sum: u64 = 0;
            for (witness, level) in light {
                if 40 * sum < ONE {
                    sum += ONE >> level;
                    self.witnesses.push((witness, level));
                    send(Slot::new(witness), Nested(Note::Witness { weight: Count(self.weight) }));
                }
            }
        }
    }

    /// This node's terms in a lower bound on the golden weight that the phase is expected to decide.
    fn expectation(&self, seed: Seed) -> i128 {
        let own: Ticket = self.ticket();
        let with = |one: Ticket, others: &[Ticket]| -> i128 {
            others.iter().map(|&other| seed.chance(one, other)).sum()
        };
        let wins: i128 =
            if self.stake > 0 { with(own, &[own]) - with(own, &self.rivals) } else { 0 };
        let witnesses = self.witnesses.iter().enumerate();
        let counted_twice: i128 = witnesses.map(|(i, &w)| 2 * with(w, &self.witnesses[..i])).sum();
        (wins.saturating_mul(self.stake.into()))
            .saturating_sub(counted_twice.saturating_mul(self.weight.into()))
    }

    fn end_phase(&mut self, send: &mut impl FnMut(Slot, Nested<Note>)) {
        let is_marked = |ticket: Ticket| self.seed.chance(ticket, ticket) > 0;
        if is_marked(self.ticket()) && !self.rivals.iter().any(|&rival| is_marked(rival)) {
            self.fate = Fate::Won;
            self.tell_rivals(Note::Won, send);
        }
        if self.may_well_win() || !self.witnesses.is_empty() {
            self.weight = self.weight.saturating_add(self.weight / 159);
        }
        let level: u32 = if self.load >= ONE / 2 { self.level + 1 } else { self.level - 1 };
        self.level = level.clamp(FIRST_LEVEL, LAST_LEVEL);
    }
}

fn total_chance(tickets: &[Ticket]) -> u64 {
    tickets.iter().map(|&(_, level)| ONE >> level).sum()
}

impl StaticMis for Ghaffari {
    type Order = Nested<Step>;
    type Note = Nested<Note>;

    fn new(id: Slot, id_bits: u32, rivals: Option<Vec<Slot>>) -> Self {
        Self {
            id: id.number(),
            id_bits: id_bits.min(u32::BITS),
            fate: if rivals.is_some() { Fate::Open } else { Fate::Out },
            step: Step::ShowLevels,
            phases: 0,
            seed: Seed::default(),
            level: FIRST_LEVEL,
            load: 0,
            weight: FIRST_WEIGHT,
            rivals: rivals.iter().flatten().map(|rival| (rival.number(), FIRST_LEVEL)).collect(),
            shown: Vec::new(),
            light: Vec::new(),
            witnesses: Vec::new(),
            stake: 0,
        }
    }

    fn lead(&mut self, sum: Option<i128>) -> Option<Nested<Step>> {
        Some(Nested(match (self.step, sum) {
            (_, None) => Step::ShowLevels,
            (Step::ShowLevels | Step::ShowLoads, Some(0)) => return None,
            (Step::ShowLevels, _) => Step::ShowLoads,
            (Step::ShowLoads, _) => Step::ChooseWitnesses,
            (Step::ChooseWitnesses, _) => Step::OpenSeed,
            _ if self.seed.is_complete() => Step::ShowLevels,
            (_, Some(gain)) => Step::Fix { bit: gain > 0 },
        }))
    }

    fn obey(&mut self, Nested(step): Nested<Step>, send: &mut impl FnMut(Slot, Nested<Note>)) {
        self.step = step;
        match step {
            Step::OpenSeed => {
                branch!("ghaffari: a second phase", self.phases == 1);
                // No level rises by more than one in a phase.
                self.seed = Seed::open(self.id_bits, LAST_LEVEL.min(FIRST_LEVEL + self.phases));
                self.phases += 1;
            }
            Step::Fix { bit } => {
                branch!("ghaffari: a bit is fixed");
                self.seed = self.seed.then(bit);
            }
            _ => {}
        }
        match step {
            _ if self.fate != Fate::Open => {}
            Step::ShowLevels => {
                self.light.clear();
                self.witnesses.clear();
                self.stake = 0;
                self.tell_rivals(Note::Level { level: self.level }, send);
            }
            Step::ShowLoads => {
                self.rivals = std::mem::take(&mut self.shown);
                self.load = total_chance(&self.rivals);
                if self.rivals.is_empty() {
                    self.fate = Fate::Won;
                } else if self.load < ONE / 2 {
                    self.tell_rivals(Note::Light, send);
                }
            }
            Step::ChooseWitnesses => self.choose_witnesses(send),
            Step::Fix { .. } if self.seed.is_complete() => self.end_phase(send),
            Step::OpenSeed | Step::Fix { .. } => {}
        }
    }

    fn hear(
        &mut self,
        from: Slot,
        Nested(note): Nested<Note>,
        _: &mut impl FnMut(Slot, Self::Note),
    ) {
        match note {
            Note::Level { level } => self.shown.push((from.number(), level)),
            Note::Light => self.light.push(from.number()),
            Note::Witness { weight } => self.stake = self.stake.saturating_add(weight.0),
            Note::Won => self.fate = Fate::Out,
        }
    }

    /// While the seed is open, what 1 as its next bit gains over 0. Otherwise, whether this node is open.
    fn report(&self) -> Option<i128> {
        Some(match self.step {
            _ if self.fate != Fate::Open => 0,
            Step::OpenSeed | Step::Fix { .. } if !self.seed.is_complete() => {
                let [zero, one] = [false, true].map(|bit| self.expectation(self.seed.then(bit)));
                one.saturating_sub(zero)
            }
            _ => 1,
        })
    }

    fn has_won(&self) -> bool {
        self.fate == Fate::Won
    }
}
