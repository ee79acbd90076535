//! A (Δ + 1)-colouring, in the centralized form of Antaki, Liu and Solomon §4.2.
//!
//! **Idea.** When a new edge joins two equal colours, one end takes the smallest colour that none of
//! its neighbours has. A vertex of degree O(√m) finds it by a scan. A hub counts the colours around
//! it, so a vertex that changes colour tells the hubs next to it and nobody else.
//!
//! **Invariants.** The colouring is proper, and no colour exceeds its vertex's degree.
//!
//! **Bound.** If the colours 0 to c − 1 all occur, degrees sum to about c²/2 at least, so a hub finds
//! a free colour within 2√m + 1 steps. An update recolours at most its two ends, which makes it
//! O(√m), amortized because of class changes.
//!
//! **Departures.** Degree classes replace the paper's edge orientation, as in the maximal matching.
//! A removal recolours an end whose colour would exceed its degree; the paper leaves it, and so needs
//! the largest degree that ever was.

use super::ColorCounts;
use super::palette::{BLANK, Palette};
use super::query::{self, ColoringEngine, ColoringProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Hubs, Meter, Removed, answers};
use crate::graph::{Graph, Slot};

/// The default engine: at most Δ + 1 colours, and the smallest that fits (`coloring`).
///
/// # Complexity
/// O(√m) amortized per edge that an update inserts or removes. An edge update recolours at most its
/// own ends.
///
/// # Example
/// ```
/// use symbreak::{Coloring, Keyed};
///
/// let mut radios = Keyed::new(Coloring::default()); // an edge is interference
/// radios.insert_edge("north", "east")?;
/// assert_ne!(radios.color("north"), radios.color("east"));
/// radios.remove_edge("north", "east")?;
/// assert_eq!(radios.color_count(), 1);
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct FirstFit {
    palette: Palette,
    hubs: Hubs<ColorCounts>,
}

impl FirstFit {
    #[inline(always)]
    fn maintain_hubs<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        self.hubs
            .maintain(cx, touched, |cx, hub| ColorCounts::around(&self.palette, cx.neighbors(hub)));
    }

    /// Tells `v`, if it is a hub, that a neighbour of one colour went and one of another came.
    #[inline(always)]
    fn tell<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, went: u32, came: u32) {
        if let Some(counts) = self.hubs.summary(cx, v) {
            counts.replace(went, came);
        }
    }

    #[inline(never)]
    fn recolor<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let color: u32 = match self.hubs.summary(cx, v) {
            Some(counts) => {
                branch!("coloring: hub recoloured");
                let taken: usize = (0..).take_while(|&color| counts.contains(color)).count();
                cx.count(taken);
                taken as u32
            }
            None => self.palette.smallest_free(cx, v, |_| true),
        };
        let before: u32 = self.palette.paint(cx, v, color);
        self.hubs.for_each_next_to(cx, v, |_, _, counts| counts.replace(before, color));
    }

    /// Ends an update in which these vertices lost an edge.
    #[inline(always)]
    fn shrink<W: Meter>(&mut self, cx: &mut Context<'_, W>, touched: &[Slot]) {
        self.maintain_hubs(cx, touched);
        for &v in touched {
            if self.palette.colors[v] as usize > cx.degree(v) {
                self.recolor(cx, v);
            }
        }
    }
}

impl Engine for FirstFit {
    type Problem = ColoringProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.palette = Palette::blank(cx.graph().slot_bound());
        for v in cx.graph().vertices().map(|v| v.slot()) {
            let color: u32 = self.palette.smallest_free(cx, v, |_| true);
            self.palette.paint(cx, v, color);
        }
        self.hubs = Hubs::new(cx, |cx, hub| ColorCounts::around(&self.palette, cx.neighbors(hub)));
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.palette.colors.init(v, BLANK);
        self.hubs.reset(v);
        self.recolor(cx, v);
        self.maintain_hubs(cx, &[v]);
        self.maintain_hubs(cx, cx.graph().adjacent(v));
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        self.hubs.reset(removed.slot());
        let color: u32 = self.palette.paint(cx, removed.slot(), BLANK);
        cx.count(removed.neighbors().len());
        removed.neighbors().iter().for_each(|&w| self.tell(cx, w, color, BLANK));
        self.shrink(cx, removed.neighbors());
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (of_u, of_v) = (self.palette.colors[u], self.palette.colors[v]);
        self.tell(cx, u, BLANK, of_v);
        self.tell(cx, v, BLANK, of_u);
        self.maintain_hubs(cx, &[u, v]);
        if of_u == of_v {
            // The end with fewer neighbours is cheaper to recolour, and finds a smaller colour.
            self.recolor(cx, if cx.degree(u) < cx.degree(v) { u } else { v });
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.tell(cx, u, self.palette.colors[v], BLANK);
        self.tell(cx, v, self.palette.colors[u], BLANK);
        self.shrink(cx, &[u, v]);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.palette.colors.prefetch(v);
    }

    answers!(|engine| engine.palette.colors_in_use(), query::check);
}

impl ColoringEngine for FirstFit {
    #[inline]
    fn color(&self, v: Slot) -> u32 {
        self.palette.colors[v]
    }
}

impl Stored for FirstFit {
    const NAME: &str = "coloring";

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let vertices_and_colors: &[[u32; 2]] = state.solution.as_chunks().0;
        if vertices_and_colors.len() != graph.vertex_count() {
            return None;
        }
        let mut palette = Palette::blank(graph.slot_bound());
        // The saved vertices are checked later, when the caller compares the two solutions.
        for (v, &[_, color]) in graph.vertices().zip(vertices_and_colors) {
            if color as usize > cx.degree(v.slot()) {
                return None;
            }
            palette.paint(cx, v.slot(), color);
        }
        let hubs = Hubs::new(cx, |cx, hub| ColorCounts::around(&palette, cx.neighbors(hub)));
        Some(Self { hubs, palette })
    }
}

#[cfg(test)]
impl crate::testing::Audit for FirstFit {
    fn audit(&self, graph: &crate::Graph) {
        for (hub, counts) in self.hubs.audit(graph) {
            assert_eq!(*counts, ColorCounts::around(&self.palette, graph.adjacent(hub)));
        }
    }
}
