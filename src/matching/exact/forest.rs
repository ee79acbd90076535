//! Edmonds' alternating forest with its blossoms, in Gabow's form.
//!
//! A blossom is never really contracted. Its vertices share a set in a union-find structure, and each
//! odd vertex that the blossom turned even remembers the edge that closed the odd cycle, its *bridge*.
//! That is enough to retrace an alternating path from any even vertex to the base of its blossom.

use super::super::mates::Mates;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The parity of the length of an alternating path from a free vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Label {
    /// The vertex is in no tree.
    #[default]
    Unlabelled,
    /// The vertex is a root, or is reached by a matched edge.
    Even,
    /// The vertex is reached by an unmatched edge only.
    Odd,
}

/// The place of one vertex in the forest. The fields about its blossom are valid while the vertex is
/// even. `root` and `next_in_tree` are valid only during the search that set them.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The root of the vertex's tree.
    root: Slot,
    /// The next vertex in a list of the whole tree, which starts at the root.
    next_in_tree: Slot,
    /// For a vertex that joined the tree as odd, the even vertex from which it was reached.
    parent: Slot,
    /// For an odd vertex that has turned even, its bridge, with the end below this vertex first.
    bridge: Option<(Slot, Slot)>,
    /// A Bloom filter of the other ends of the bridges that end at this vertex; see [`filter_bit`].
    bridge_filter: u32,
    /// The parent in the union-find structure. The representative of a set is its own parent.
    set_parent: Slot,
    /// For the representative of a blossom, the base of the blossom.
    base: Slot,
    /// The next vertex in a circular list of the whole blossom.
    next_in_blossom: Slot,
    /// For the representative of a blossom, its rank in the union-find structure.
    rank: u8,
    /// Whether the running search for a common ancestor has passed this base.
    is_marked: bool,
}

/// The labels, trees and blossoms of all vertices.
#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    /// The label of each vertex. The labels are apart from the nodes, since a search mostly reads only them.
    pub(super) labels: PerVertex<Label>,
    /// The place of each labelled vertex in the forest.
    nodes: PerVertex<Node>,
    /// Scratch space: the vertices whose `is_marked` is set.
    marked: Vec<Slot>,
    /// Scratch space: the even vertices that [`rematch`](Self::rematch) has yet to give these mates.
    to_rematch: Vec<(Slot, Option<Slot>)>,
}

impl Forest {
    /// Adds an unlabelled vertex.
    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.labels.init(v, Label::Unlabelled);
        self.nodes.init(v, Node::default());
    }

    /// Asks the processor to load the node of `v`.
    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.nodes.prefetch(v);
    }

    /// The root of the tree of `v`.
    pub(super) fn root(&self, v: Slot) -> Slot {
        self.nodes[v].root
    }

    /// Makes `v` a tree of its own.
    pub(super) fn make_root(&mut self, v: Slot) {
        self.attach(v, Label::Even, v, Slot::NONE, Slot::NONE);
    }

    /// Adds the matched edge between `odd` and `even` to a tree, below the even vertex `parent`.
    #[inline(always)]
    pub(super) fn extend_tree(&mut self, parent: Slot, odd: Slot, even: Slot) {
        let root: Slot = self.root(parent);
        // The two vertices enter the list of the tree right after the root.
        let rest: Slot = std::mem::replace(&mut self.nodes[root].next_in_tree, odd);
        self.attach(odd, Label::Odd, root, even, parent);
        self.attach(even, Label::Even, root, rest, Slot::NONE);
    }

    /// Gives `v` a label and a place in a tree, as a blossom of its own.
    fn attach(&mut self, v: Slot, label: Label, root: Slot, next_in_tree: Slot, parent: Slot) {
        self.labels[v] = label;
        self.nodes[v] = Node {
            root,
            next_in_tree,
            parent,
            set_parent: v,
            base: v,
            next_in_blossom: v,
            ..Node::default()
        };
    }

    /// Takes the labels off a whole tree, and passes each of its odd vertices to `on_odd`.
    pub(super) fn remove_tree<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        root: Slot,
        mut on_odd: impl FnMut(Slot),
    ) {
        let mut v: Slot = root;
        while v != Slot::NONE {
            cx.count(1);
            if self.labels[v] == Label::Odd {
                on_odd(v);
            }
            self.labels[v] = Label::Unlabelled;
            v = self.nodes[v].next_in_tree;
        }
    }

    /// Takes the labels off the blossom of `v`. Returns whether the blossom had other vertices.
    pub(super) fn dissolve_blossom<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let mut w: Slot = v;
        // The list is circular, so the loop ends on coming back to `v`.
        while std::mem::take(&mut self.labels[w]) == Label::Even {
            cx.count(1);
            w = self.nodes[w].next_in_blossom;
        }
        self.nodes[v].next_in_blossom != v
    }

    /// Whether an alternating path may use the unmatched edge between two vertices of one blossom,
    /// because it is a tree edge or a bridge. The answer is sometimes `true` for another edge.
    pub(super) fn blossom_may_use_edge(&self, u: Slot, v: Slot) -> bool {
        let (at_u, at_v) = (&self.nodes[u], &self.nodes[v]);
        let may_be_bridge: bool =
            at_u.bridge_filter & filter_bit(v) != 0 && at_v.bridge_filter & filter_bit(u) != 0;
        at_u.parent == v || at_v.parent == u || may_be_bridge
    }

    /// The representative of the blossom of `v`. The path to it is halved on the way.
    fn representative(&mut self, mut v: Slot) -> Slot {
        while self.nodes[v].set_parent != v {
            let grandparent: Slot = self.nodes[self.nodes[v].set_parent].set_parent;
            self.nodes[v].set_parent = grandparent;
            v = grandparent;
        }
        v
    }

    /// The vertex of the blossom of `v` that is nearest to the root.
    pub(super) fn base(&mut self, v: Slot) -> Slot {
        let representative: Slot = self.representative(v);
        self.nodes[representative].base
    }

    /// Merges the blossom of `v` into the blossom with this `base`, by rank.
    fn merge_into(&mut self, base: Slot, v: Slot) {
        let mut high: Slot = self.representative(base);
        let mut low: Slot = self.representative(v);
        if self.nodes[high].rank < self.nodes[low].rank {
            (high, low) = (low, high);
        }
        self.nodes[high].rank += u8::from(self.nodes[high].rank == self.nodes[low].rank);
        self.nodes[low].set_parent = high;
        self.nodes[high].base = base;
        // Swapping two successors joins two circular lists into one.
        let after_high: Slot = self.nodes[high].next_in_blossom;
        self.nodes[high].next_in_blossom = self.nodes[low].next_in_blossom;
        self.nodes[low].next_in_blossom = after_high;
    }

    /// The base of the next blossom towards the root, unless `base` is the root.
    fn base_above(&mut self, mates: &Mates, base: Slot) -> Option<Slot> {
        // A root can be matched, but its mate is not part of the tree.
        if self.root(base) == base {
            return None;
        }
        let odd: Slot = mates.of(base)?;
        Some(self.base(self.nodes[odd].parent))
    }

    /// The base of the lowest blossom that is above both `u` and `v`, which must be in one tree. The
    /// search climbs from both in turn, so it costs at most twice the length of their cycle.
    fn common_ancestor<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mates: &Mates,
        u: Slot,
        v: Slot,
    ) -> Slot {
        let mut climbing: Option<Slot> = Some(self.base(u));
        let mut waiting: Option<Slot> = Some(self.base(v));
        let ancestor: Slot = loop {
            if let Some(base) = climbing {
                if self.nodes[base].is_marked {
                    break base;
                }
                self.nodes[base].is_marked = true;
                self.marked.push(base);
                climbing = self.base_above(mates, base);
            }
            (climbing, waiting) = (waiting, climbing);
        };
        cx.count(self.marked.len());
        for base in self.marked.drain(..) {
            self.nodes[base].is_marked = false;
        }
        ancestor
    }

    /// Merges the odd cycle that the edge between `u` and `v` closes into one blossom. The ends must be
    /// in different blossoms of one tree. Passes each odd vertex that turns even to `on_turned_even`.
    pub(super) fn form_blossom<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mates: &Mates,
        (u, v): (Slot, Slot),
        mut on_turned_even: impl FnMut(Slot),
    ) {
        let ancestor: Slot = self.common_ancestor(cx, mates, u, v);
        for (end, other_end) in [(u, v), (v, u)] {
            self.nodes[end].bridge_filter |= filter_bit(other_end);
            let mut base: Slot = self.base(end);
            while base != ancestor
                && let Some(odd) = mates.of(base)
            {
                self.labels[odd] = Label::Even;
                self.nodes[odd].bridge = Some((end, other_end));
                on_turned_even(odd);
                self.merge_into(ancestor, base);
                self.merge_into(ancestor, odd);
                base = self.base(self.nodes[odd].parent);
            }
        }
    }

    /// Gives the even vertex `v` this mate, and flips the alternating path from `v` towards its root.
    /// The flip stops at a base that is free, or whose mate has already taken another mate.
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
            let former_mate: Option<Slot> = mates.of(v);
            mates.set(cx, v, mate);
            let Some(former_mate) = former_mate else { continue };
            if mates.of(former_mate) != Some(v) {
                // This piece of the path ends where an earlier piece began.
                continue;
            }
            if let Some((near, far)) = self.nodes[v].bridge {
                // The path goes down to the bridge, across it, and up the other half of the cycle.
                branch!("exact: path through a blossom");
                self.to_rematch.extend([(far, Some(near)), (near, Some(far))]);
            } else {
                let parent: Slot = self.nodes[former_mate].parent;
                mates.set(cx, former_mate, Some(parent));
                self.to_rematch.push((parent, Some(former_mate)));
            }
        }
    }
}

/// The bit that stands for `v` in a [`Node::bridge_filter`], chosen by Fibonacci hashing.
fn filter_bit(v: Slot) -> u32 {
    1 << (v.number().wrapping_mul(0x9e37_79b9) >> 27)
}
