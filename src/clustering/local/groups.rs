//! Pins and bans. The vertices that pins join, directly or not, are a *group*, which moves as one. It never moves to a
//! cluster that has a vertex from which one of its own is banned.

use hashbrown::HashSet;

use super::Local;
use crate::engine::{Context, Meter};
use crate::graph::{Attempt, Error, Graph, Item, Rule, Slot};

pub(super) struct Group {
    pub(super) members: Vec<Slot>,
    pub(super) has: HashSet<Slot>,
    /// Each ban at a member, with that member first.
    pub(super) bans: Vec<(Slot, Slot)>,
}

impl Local {
    pub(super) fn group_of(&self, v: Slot) -> Group {
        let (mut group, mut done) =
            (Group { members: vec![v], has: HashSet::from([v]), bans: Vec::new() }, 0);
        while let Some(&member) = group.members.get(done) {
            group
                .members
                .extend(self.rules.partners(member, Rule::Pin).filter(|&w| group.has.insert(w)));
            group.bans.extend(self.rules.partners(member, Rule::Ban).map(|w| (member, w)));
            done += 1;
        }
        group
    }

    pub(super) fn are_together(&self, u: Slot, v: Slot) -> bool {
        self.partition.numbers[u] == self.partition.numbers[v]
    }

    /// The one in the smaller cluster first, since only its group has to be searched as a rule.
    fn ordered(&self, u: Slot, v: Slot) -> (Slot, Slot) {
        if self.partition.around(u).size <= self.partition.around(v).size { (u, v) } else { (v, u) }
    }

    /// The bans that keep a group out of the cluster of `v`.
    fn bans_against(&self, group: &Group, v: Slot) -> Vec<(Slot, Slot)> {
        group.bans.iter().copied().filter(|&(_, w)| self.are_together(w, v)).collect()
    }

    pub(super) fn permit(&self, graph: &Graph, rule: Rule, u: Slot, v: Slot) -> Result<(), Error> {
        let (attempt, (u, v)) = (Attempt::Rule(rule, Item::Cluster(u, v)), self.ordered(u, v));
        let against: Option<(Slot, Slot)> = match (rule, self.are_together(u, v)) {
            (Rule::Pin, false) => {
                let bans: Vec<(Slot, Slot)> = self.bans_against(&self.group_of(u), v);
                let other: Option<Group> = (!bans.is_empty()).then(|| self.group_of(v));
                other.and_then(|other| bans.into_iter().find(|(_, w)| other.has.contains(w)))
            }
            // The first of its partners that the search has met lies on a way from `u`.
            (Rule::Ban, true) => {
                let members: Vec<Slot> = self.group_of(u).members;
                members
                    .into_iter()
                    .find(|&w| self.rules.on(Item::Cluster(w, v)) == Some(Rule::Pin))
                    .map(|w| (w, v))
            }
            _ => None,
        };
        against.map_or(Ok(()), |(a, b)| self.rules.refuse(graph, attempt, Item::Cluster(a, b)))
    }

    /// Makes the moves that the rule forces, and wakes those who may gain by it.
    pub(super) fn set_rule<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        u: Slot,
        v: Slot,
        rule: Option<Rule>,
    ) {
        let ((u, v), old) = (self.ordered(u, v), [u, v].map(|end| self.partition.numbers[end]));
        match (rule, self.are_together(u, v)) {
            (Some(Rule::Pin), false) => {
                let group: Group = self.group_of(u);
                if !self.bans_against(&group, v).is_empty() {
                    branch!("local: pin against a banned cluster");
                    self.shift_all(cx, &self.group_of(v).members, None);
                }
                self.shift_all(cx, &group.members, Some(self.partition.numbers[v]));
            }
            (Some(Rule::Ban), true) => {
                let [one, other] = [u, v].map(|end| self.group_of(end).members);
                self.shift_all(cx, if one.len() < other.len() { &one } else { &other }, None);
            }
            _ => {}
        }
        self.rules.set(Item::Cluster(u, v), rule);
        [u, v].into_iter().for_each(|end| self.note_rules(end));
        old.into_iter().for_each(|number| self.shed(cx, number));
    }

    /// The rules at `v` have changed.
    pub(super) fn note_rules(&mut self, v: Slot) {
        self.partition.set_pinned(v, self.rules.partners(v, Rule::Pin).next().is_some());
        self.credit(v, self.lacking[v]);
    }

    /// Moves a group to a cluster, or else to one of its own. Some who are there may be better off elsewhere then.
    pub(super) fn shift_all<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        members: &[Slot],
        place: Option<u32>,
    ) {
        // A group that is all of its cluster stays there.
        if place.is_none() && self.partition.around(members[0]).size as usize == members.len() {
            return;
        }
        let number: u32 = place.unwrap_or_else(|| self.partition.open());
        let hosts: Vec<Slot> =
            self.partition.members(number).take(32 + 8 * members.len()).collect();
        cx.count(hosts.len() + members.iter().map(|&v| 1 + 2 * cx.degree(v)).sum::<usize>());
        hosts.into_iter().for_each(|host| self.credit(host, self.lacking[host]));
        members.iter().for_each(|&v| self.shift(cx, v, Some(number)));
    }

    /// A visit to a vertex with a rule. One that the work budget does not cover is left out.
    #[cold]
    pub(super) fn visit_group<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<()> {
        let (graph, size) = (cx.graph(), self.partition.around(v).size as usize);
        self.effort.pay(if self.partition.around(v).pinned > 0 { size } else { 1 })?;
        let group: Group = self.group_of(v);
        self.effort.pay(
            group.members.iter().map(|&w| graph.degree_at(w)).sum::<usize>() + group.bans.len(),
        )?;
        let barred: Vec<u32> = group.bans.iter().map(|&(_, w)| self.partition.numbers[w]).collect();
        let (place, _) =
            self.best_place(graph, &group.members, |w| group.has.contains(&w), &barred, false)?;
        branch!("local: group moved", group.members.len() > 1);
        let old: u32 = self.partition.numbers[v];
        self.shift_all(cx, &group.members, place);
        self.shed(cx, old);
        Some(())
    }
}
