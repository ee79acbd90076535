//! Edmonds' alternating forest with its blossoms, in Gabow's form: a blossom is never really shrunk.
//! Its vertices share a set in a union-find structure, and each odd vertex that it turned even
//! remembers the edge, or *bridge*, that closed it. That is enough to retrace any alternating path.

use super::super::mates::Mates;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The parity of an alternating path from a free vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Label {
    #[default]
    Outside,
    Even,
    Odd,
}

/// The blossom lasts while the vertex is even. `root` and `next` last only as long as the search that set them.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    root: Slot,
    /// The next in a list of the tree's vertices that starts at the root.
    next: Slot,
    /// For a vertex that joined as odd, the even vertex above it.
    parent: Slot,
    bridge: Option<(Slot, Slot)>,
    /// One bit for each bridge at this vertex, chosen by its other end.
    bridge_bits: u32,
    /// The union-find link. The representative has the `rank`, and the blossom's `base`.
    set: Slot,
    base: Slot,
    /// The next in a ring of the blossom's vertices.
    ring: Slot,
    rank: u8,
    starts_like_tag: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    /// Apart from the nodes, since most of a search reads only these.
    pub(super) labels: PerVertex<Label>,
    nodes: PerVertex<Node>,
    marked: Vec<Slot>,
    to_rematch: Vec<(Slot, Option<Slot>)>,
}

impl Forest {
    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.labels.init(v, Label::Outside);
        self.nodes.init(v, Node::default());
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    pub(super) fn root(&self, v: Slot) -> Slot {
        self.nodes[v].root
    }

    /// Makes `v` a tree of its own.
    pub(super) fn plant(&mut self, v: Slot) {
        self.nodes[v].next = Slot::NONE;
        self.join(v, Label::Even, v, Slot::NONE, Slot::NONE);
    }

    /// Hangs the matched edge `odd` = `even` below the even vertex `parent`.
    #[inline(always)]
    pub(super) fn grow(&mut self, parent: Slot, odd: Slot, even: Slot) {
        let root: Slot = self.root(parent);
        let rest: Slot = std::mem::replace(&mut self.nodes[root].next, odd);
        self.join(odd, Label::Odd, root, even, parent);
        self.join(even, Label::Even, root, rest, Slot::NONE);
    }

    fn join(&mut self, v: Slot, label: Label, root: Slot, next: Slot, parent: Slot) {
        self.labels[v] = label;
        self.nodes[v] = Node { root, next, parent, set: v, base: v, ring: v, ..Node::default() };
    }

    /// Takes a whole tree out of the forest, and passes each of its odd vertices to `orphan`.
    pub(super) fn uproot<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        root: Slot,
        mut orphan: impl FnMut(Slot),
    ) {
        let mut v: Slot = root;
        while v != Slot::NONE {
            cx.count(1);
            if std::mem::take(&mut self.labels[v]) == Label::Odd {
                orphan(v);
            }
            v = self.nodes[v].next;
        }
    }

    /// Takes the blossom of `v` out of the forest. Returns whether it had other vertices.
    pub(super) fn dissolve<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let mut w: Slot = v;
        while std::mem::take(&mut self.labels[w]) == Label::Even {
            cx.count(1);
            w = self.nodes[w].ring;
        }
        self.nodes[v].ring != v
    }

    /// Whether an alternating path may use the unmatched edge between two vertices of one blossom. It
    /// errs, rarely, on the side of yes.
    pub(super) fn relies_on(&self, u: Slot, v: Slot) -> bool {
        let (at_u, at_v) = (&self.nodes[u], &self.nodes[v]);
        let may_be_bridge: bool = at_u.bridge_bits & bit(v) != 0 && at_v.bridge_bits & bit(u) != 0;
        at_u.parent == v || at_v.parent == u || may_be_bridge
    }

    fn find(&mut self, mut v: Slot) -> Slot {
        while self.nodes[v].set != v {
            let above: Slot = self.nodes[self.nodes[v].set].set;
            self.nodes[v].set = above;
            v = above;
        }
        v
    }

    /// The vertex of `v`'s blossom that is nearest to the root.
    pub(super) fn base(&mut self, v: Slot) -> Slot {
        let set: Slot = self.find(v);
        self.nodes[set].base
    }

    fn absorb(&mut self, base: Slot, v: Slot) {
        let (mut high, mut low) = (self.find(base), self.find(v));
        if self.nodes[high].rank < self.nodes[low].rank {
            (high, low) = (low, high);
        }
        self.nodes[high].rank += u8::from(self.nodes[high].rank == self.nodes[low].rank);
        self.nodes[low].set = high;
        self.nodes[high].base = base;
        (self.nodes[high].ring, self.nodes[low].ring) =
            (self.nodes[low].ring, self.nodes[high].ring);
    }

    /// The base of the next blossom towards the root.
    fn above(&mut self, mates: &Mates, base: Slot) -> Option<Slot> {
        let odd: Slot = mates.of(base).filter(|_| self.root(base) != base)?;
        Some(self.base(self.nodes[odd].parent))
    }

    /// Climbs from both vertices in turn, so that it costs at most twice the blossom's length.
    fn common_ancestor<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mates: &Mates,
        u: Slot,
        v: Slot,
    ) -> Slot {
        let (mut climbing, mut waiting) = (Some(self.base(u)), Some(self.base(v)));
        let ancestor: Slot = loop {
            if let Some(base) = climbing {
                if std::mem::replace(&mut self.nodes[base].starts_like_tag, true) {
                    break base;
                }
                self.marked.push(base);
                climbing = self.above(mates, base);
            }
            (climbing, waiting) = (waiting, climbing);
        };
        cx.count(self.marked.len());
        self.marked.drain(..).for_each(|base| self.nodes[base].starts_like_tag = false);
        ancestor
    }

    /// Closes the odd cycle through an edge between two blossoms of one tree, and passes each vertex
    /// that turns even to `turned`.
    pub(super) fn shrink<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mates: &Mates,
        (u, v): (Slot, Slot),
        mut turned: impl FnMut(Slot),
    ) {
        let ancestor: Slot = self.common_ancestor(cx, mates, u, v);
        for (end, other) in [(u, v), (v, u)] {
            self.nodes[end].bridge_bits |= bit(other);
            let mut base: Slot = self.base(end);
            while let Some(odd) = mates.of(base).filter(|_| base != ancestor) {
                self.labels[odd] = Label::Even;
                self.nodes[odd].bridge = Some((end, other));
                turned(odd);
                self.absorb(ancestor, base);
                self.absorb(ancestor, odd);
                base = self.base(self.nodes[odd].parent);
            }
        }
    }

    /// Gives the even vertex `v` this mate, and flips the alternating path from `v` to its root. It stops at a
    /// base whose mate has taken another.
    pub(super) fn rematch<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mates: &mut Mates,
        v: Slot,
        mate: Option<Slot>,
    ) {
        self.to_rematch.push((v, mate));
        while let Some((v, mate)) = self.to_rematch.pop() {
            cx.count(1);
            let former: Option<Slot> = mates.of(v);
            mates.set(cx, v, mate);
            // This stretch ends at the root, or at a vertex that an outer one has rematched.
            let Some(former) = former.filter(|&former| mates.of(former) == Some(v)) else {
                continue;
            };
            if let Some((near, far)) = self.nodes[v].bridge {
                branch!("exact: path through a blossom");
                self.to_rematch.extend([(far, Some(near)), (near, Some(far))]);
            } else {
                let parent: Slot = self.nodes[former].parent;
                mates.set(cx, former, Some(parent));
                self.to_rematch.push((parent, Some(former)));
            }
        }
    }
}

fn bit(v: Slot) -> u32 {
    1 << (v.number().wrapping_mul(0x9e37_79b9) >> 27)
}
