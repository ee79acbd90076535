//! The colours around a vertex that cannot afford to look at all its neighbours.

use hashbrown::HashMap;

use super::palette::{BLANK, Palette};
use crate::graph::Slot;

/// How many neighbours have each colour.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ColorCounts(HashMap<u32, u32>);

impl ColorCounts {
    pub(crate) const BLANK: u32 = BLANK;

    pub(crate) fn contains(&self, color: u32) -> bool {
        self.0.contains_key(&color)
    }

    pub(super) fn around(palette: &Palette, neighbors: &[Slot]) -> Self {
        let mut counts = Self::default();
        neighbors.iter().for_each(|&w| counts.replace(BLANK, palette.colors[w]));
        counts
    }

    pub(crate) fn replace(&mut self, before: u32, now: u32) {
        match self.0.get_mut(&before) {
            Some(1) => drop(self.0.remove(&before)),
            Some(count) => *count -= 1,
            None => {}
        }
        if now != BLANK {
            *self.0.entry(now).or_default() += 1;
        }
    }
}
