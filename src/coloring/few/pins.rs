//! The pins, the bans and the limit of a colouring.

use crate::coloring::palette::BLANK;
use crate::engine::{PerVertex, Rules};
use crate::graph::{Attempt, Error, Graph, Item, Pinnable, Rule, Slot};

/// Pins and bans are for the colours below this. Each colour up to the highest pinned one takes a few bytes.
pub(super) const PINNABLE_COLORS: u32 = 1 << 16;

/// The rules of a colouring, with tables that answer a search's questions about them in O(1).
#[derive(Clone, Debug)]
pub(super) struct Pins {
    pub(super) rules: Rules,
    /// All colours are below this limit.
    pub(super) limit: u32,
    /// The pinned colour of each vertex, or [`BLANK`]. The table ends at the last vertex that was ever pinned.
    pinned_colors: PerVertex<u32>,
    /// How many vertices are pinned to each colour.
    pin_counts: Vec<u32>,
    ban_count: usize,
}

impl Pins {
    /// No pins and no bans, under this limit.
    pub(super) fn new(limit: u32) -> Self {
        Self {
            rules: Rules::new(Pinnable::Color),
            limit,
            pinned_colors: PerVertex::default(),
            pin_counts: Vec::new(),
            ban_count: 0,
        }
    }

    /// The colour to which `v` is pinned.
    #[inline(always)]
    fn color_of(&self, v: Slot) -> Option<u32> {
        self.pinned_colors.get(v).copied().filter(|&color| color != BLANK)
    }

    #[inline(always)]
    pub(super) fn is_pinned(&self, v: Slot) -> bool {
        self.color_of(v).is_some()
    }

    /// Whether any vertex is pinned to `color`.
    pub(super) fn has_pin_on(&self, color: u32) -> bool {
        self.pin_counts.get(color as usize).is_some_and(|&count| count > 0)
    }

    pub(super) fn is_banned(&self, v: Slot, color: u32) -> bool {
        self.ban_count > 0 && self.rules.on(Item::Color(v, color)) == Some(Rule::Ban)
    }

    /// The colours that `v` may not have.
    #[inline(always)]
    pub(super) fn banned_for(&self, v: Slot) -> impl Iterator<Item = u32> {
        let rules_at_v = (self.ban_count > 0).then(|| self.rules.at(v)).into_iter().flatten();
        rules_at_v.filter_map(|rule| match rule {
            (Rule::Ban, Item::Color(_, color)) => Some(color),
            _ => None,
        })
    }

    /// Gives `item` this rule, or none.
    pub(super) fn set(&mut self, item: Item<Slot>, rule: Option<Rule>) {
        let Item::Color(v, color) = item else { return };
        match self.rules.set(item, rule) {
            Some(Rule::Pin) => {
                self.pinned_colors[v] = BLANK;
                self.pin_counts[color as usize] -= 1;
            }
            Some(Rule::Ban) => self.ban_count -= 1,
            None => {}
        }
        match rule {
            Some(Rule::Pin) => {
                self.pinned_colors.grow_to(v.index() + 1, BLANK);
                self.pinned_colors[v] = color;
                self.pin_counts.resize(self.pin_counts.len().max(color as usize + 1), 0);
                self.pin_counts[color as usize] += 1;
            }
            Some(Rule::Ban) => self.ban_count += 1,
            None => {}
        }
    }

    /// Refuses an edge between two vertices that are pinned to the same colour.
    #[inline(always)]
    pub(super) fn permit_edge(&self, graph: &Graph, ends: [Option<Slot>; 2]) -> Result<(), Error> {
        let [Some(u), Some(v)] = ends else { return Ok(()) };
        match self.color_of(u).filter(|&color| u != v && self.color_of(v) == Some(color)) {
            Some(color) => self.rules.refuse(graph, Attempt::Edge(u, v), Item::Color(u, color)),
            None => Ok(()),
        }
    }

    /// Refuses a colour that is out of range, and a pin that contradicts another.
    pub(super) fn permit_rule(
        &self,
        graph: &Graph,
        rule: Rule,
        item: Item<Slot>,
    ) -> Result<(), Error> {
        let Item::Color(v, color) = item else { return Ok(()) };
        let rival = || {
            graph
                .adjacent(v)
                .iter()
                .find(|&&w| self.color_of(w) == Some(color))
                .map(|&w| Item::Color(w, color))
        };
        match rule {
            _ if color >= PINNABLE_COLORS => {
                Err(Error::Unsupported("a pinned or banned colour must be below 65,536"))
            }
            Rule::Ban => Ok(()),
            Rule::Pin if color >= self.limit => {
                Err(Error::Unsupported("a pinned colour must be below the limit on colours"))
            }
            Rule::Pin => match self.color_of(v).map(|own| Item::Color(v, own)).or_else(rival) {
                Some(pin) => self.rules.refuse(graph, Attempt::Rule(rule, item), pin),
                None => Ok(()),
            },
        }
    }
}
