//! Pins and bans in a clustering.
//!
//! The vertices that pins join, directly or not, form a *group*, which moves as one. A group never moves to a cluster
//! with a vertex from which one of its members is banned.

use hashbrown::HashSet;

use super::Local;
use super::vertex_moves::Destination;
use crate::graph::{Attempt, Error, Graph, Item, Rule, Slot};

/// When a group is forced into a cluster, this many of that cluster's members are visited at once, and
/// [`HOSTS_PER_NEWCOMER`] more for each newcomer. Visiting all would make a long chain of pins quadratic.
const MIN_HOSTS: usize = 32;
const HOSTS_PER_NEWCOMER: usize = 8;

/// The vertices that pins join to one vertex.
struct Group {
    /// The members, in the order of a breadth-first search along the pins.
    members: Vec<Slot>,
    member_set: HashSet<Slot>,
    /// Each ban at a member, with that member first.
    bans: Vec<(Slot, Slot)>,
}

impl Local {
    /// The group of `v`.
    fn group_of(&self, v: Slot) -> Group {
        let mut group =
            Group { members: vec![v], member_set: HashSet::from([v]), bans: Vec::new() };
        let mut scanned: usize = 0;
        while let Some(&member) = group.members.get(scanned) {
            for partner in self.rules.partners(member, Rule::Pin) {
                if group.member_set.insert(partner) {
                    group.members.push(partner);
                }
            }
            group
                .bans
                .extend(self.rules.partners(member, Rule::Ban).map(|banned| (member, banned)));
            scanned += 1;
        }
        group
    }

    /// The two vertices, with the one in the smaller cluster first. As a rule only its group has to be searched.
    fn smaller_cluster_first(&self, u: Slot, v: Slot) -> (Slot, Slot) {
        if self.partition.cluster_of(u).size <= self.partition.cluster_of(v).size {
            (u, v)
        } else {
            (v, u)
        }
    }

    /// The bans that keep a group out of the cluster of `v`.
    fn bans_against(&self, group: &Group, v: Slot) -> Vec<(Slot, Slot)> {
        group
            .bans
            .iter()
            .copied()
            .filter(|&(_, banned)| self.partition.are_together(banned, v))
            .collect()
    }

    /// Refuses a pin between two groups that have a ban between them, and a ban within one group.
    pub(super) fn permit_rule(
        &self,
        graph: &Graph,
        rule: Rule,
        u: Slot,
        v: Slot,
    ) -> Result<(), Error> {
        let attempt = Attempt::Rule(rule, Item::Cluster(u, v));
        let (u, v) = self.smaller_cluster_first(u, v);
        let mut obstacle: Option<(Slot, Slot)> = None;
        if rule == Rule::Pin && !self.partition.are_together(u, v) {
            let bans: Vec<(Slot, Slot)> = self.bans_against(&self.group_of(u), v);
            if !bans.is_empty() {
                let other: Group = self.group_of(v);
                obstacle = bans.into_iter().find(|(_, banned)| other.member_set.contains(banned));
            }
        } else if rule == Rule::Ban && self.partition.are_together(u, v) {
            // The first partner of `v` that the search from `u` has met lies on a chain of pins between the two.
            let is_pinned_to_v = |&w: &Slot| self.rules.on(Item::Cluster(w, v)) == Some(Rule::Pin);
            obstacle = self.group_of(u).members.into_iter().find(is_pinned_to_v).map(|w| (w, v));
        }
        match obstacle {
            Some((a, b)) => self.rules.refuse(graph, attempt, Item::Cluster(a, b)),
            None => Ok(()),
        }
    }

    /// Gives two vertices a rule or lifts theirs, and makes the moves that this forces.
    pub(super) fn set_rule(&mut self, graph: &Graph, u: Slot, v: Slot, rule: Option<Rule>) {
        let (u, v) = self.smaller_cluster_first(u, v);
        let are_together: bool = self.partition.are_together(u, v);
        if rule == Some(Rule::Pin) && !are_together {
            let group: Group = self.group_of(u);
            // If the cluster of `v` has a vertex that the group may not meet, both groups start a new cluster.
            if !self.bans_against(&group, v).is_empty() {
                branch!("local: pin against a banned cluster");
                self.move_together(graph, &self.group_of(v).members, None);
            }
            self.move_together(graph, &group.members, Some(self.partition.ids[v]));
        } else if rule == Some(Rule::Ban) && are_together {
            let [one, other] = [u, v].map(|end| self.group_of(end).members);
            self.move_together(graph, if one.len() < other.len() { &one } else { &other }, None);
        }
        self.rules.set(Item::Cluster(u, v), rule);
        self.note_changed_rules(u);
        self.note_changed_rules(v);
    }

    /// Brings the partition up to date with the rules at `v`, and makes `v` due.
    pub(super) fn note_changed_rules(&mut self, v: Slot) {
        let is_pinned: bool = self.rules.partners(v, Rule::Pin).next().is_some();
        self.partition.set_pinned(v, is_pinned);
        // A cluster that has lost its last pin must obey the invariant again.
        self.partition.queue_for_checks(self.partition.ids[v]);
        self.schedule.make_due(v);
    }

    /// Moves these members of one cluster to another, or with `None` to one of their own, whatever the work budget.
    pub(super) fn move_together(&mut self, graph: &Graph, movers: &[Slot], target: Option<u32>) {
        let are_whole_cluster: bool =
            self.partition.cluster_of(movers[0]).size as usize == movers.len();
        if target.is_none() && are_whole_cluster {
            return;
        }
        let id: u32 = target.unwrap_or_else(|| self.partition.open());
        // Some of the members that are there may be better off elsewhere now.
        for host in self.partition.members(id).take(MIN_HOSTS + HOSTS_PER_NEWCOMER * movers.len()) {
            self.effort.count_forced_work(1);
            self.schedule.make_due(host);
        }
        for &v in movers {
            self.effort.count_forced_work(1 + graph.degree_at(v));
            self.move_vertex(graph, v, Some(id));
        }
        self.partition.queue_for_checks(id);
    }

    /// Visits a vertex that has a rule, and moves its group to where that gains most. A visit that the work budget
    /// does not cover is left out.
    #[cold]
    pub(super) fn visit_group(&mut self, graph: &Graph, v: Slot) -> Option<()> {
        // The group is not known yet, but it is no larger than its cluster.
        let cluster = self.partition.cluster_of(v);
        self.effort.pay(if cluster.pinned > 0 { cluster.size as usize } else { 1 })?;
        let group: Group = self.group_of(v);
        let volume: usize = group.members.iter().map(|&member| graph.degree_at(member)).sum();
        self.effort.pay(volume + group.bans.len())?;
        let barred: Vec<u32> =
            group.bans.iter().map(|&(_, banned)| self.partition.ids[banned]).collect();
        let is_mover = |w: Slot, _| group.member_set.contains(&w);
        let Destination { target, gain } =
            self.best_destination(graph, &group.members, is_mover, &barred)?;
        if gain > 0 && self.effort.beats_inertia(gain, group.members.len()) {
            branch!("local: group moved", group.members.len() > 1);
            self.move_together(graph, &group.members, target);
            self.eject_losers(graph);
        }
        Some(())
    }
}
