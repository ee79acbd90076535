//! The pins, the bans and the limit of a colouring.

use crate::coloring::palette::BLANK;
use crate::engine::{PerVertex, Rules};
use crate::graph::{Attempt, Error, Graph, Item, Pinnable, Rule, Slot};

/// Each colour up to a pinned one takes a little time and memory.
pub(super) const PINNABLE_COLORS: u32 = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Pins {
    pub(super) rules: Rules,
    /// All colours are below it.
    pub(super) limit: u32,
    /// The pinned colour of each vertex, as far as any has had one.
    colors: PerVertex<u32>,
    /// How many vertices are pinned to each colour.
    counts: Vec<u32>,
}

impl Pins {
    pub(super) fn new(limit: u32) -> Self {
        Self {
            rules: Rules::new(Pinnable::Color),
            limit,
            colors: PerVertex::default(),
            counts: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn color_of(&self, v: Slot) -> Option<u32> {
        self.colors.get(v).copied().filter(|&color| color != BLANK)
    }

    pub(super) fn hold(&self, color: u32) -> bool {
        self.counts.get(color as usize).is_some_and(|&count| count > 0)
    }

    pub(super) fn ban(&self, v: Slot, color: u32) -> bool {
        self.rules.on(Item::Color(v, color)) == Some(Rule::Ban)
    }

    pub(super) fn banned_for(&self, v: Slot) -> impl Iterator<Item = u32> {
        self.rules.at(v).filter_map(|rule| {
            if let (Rule::Ban, Item::Color(_, color)) = rule { Some(color) } else { None }
        })
    }

    pub(super) fn set(&mut self, item: Item<Slot>, rule: Option<Rule>) {
        let (before, Item::Color(v, color)) = (self.rules.set(item, rule), item) else { return };
        if rule == Some(Rule::Pin) {
            self.colors.grow_to(v.index() + 1, BLANK);
            self.counts.resize(self.counts.len().max(color as usize + 1), 0);
            self.colors[v] = color;
            self.counts[color as usize] += 1;
        } else if before == Some(Rule::Pin) {
            self.colors[v] = BLANK;
            self.counts[color as usize] -= 1;
        }
    }

    #[inline(always)]
    pub(super) fn permit_edge(&self, graph: &Graph, ends: [Option<Slot>; 2]) -> Result<(), Error> {
        let [Some(u), Some(v)] = ends else { return Ok(()) };
        match self.color_of(u).filter(|&color| u != v && self.color_of(v) == Some(color)) {
            Some(color) => self.rules.refuse(graph, Attempt::Edge(u, v), Item::Color(u, color)),
            None => Ok(()),
        }
    }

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
