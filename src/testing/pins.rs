//! Mixes pins and bans with all other updates on five keys, and compares with trying every solution.

use std::collections::{BTreeMap, BTreeSet};

use super::{Audit, Owner, replay};
use crate::engine::saved::Stored;
use crate::random::Rng;
use crate::{Error, Item, Keyed, Rule, Update, Weight};

pub(crate) const KEYS: u32 = 5;

/// What the owner should hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Model {
    pub(crate) keys: BTreeSet<u32>,
    pub(crate) edges: BTreeMap<(u32, u32), i64>,
    rules: BTreeMap<Item<u32>, Rule>,
}

/// A problem whose solutions are numbered.
pub(crate) struct Solutions {
    pub(crate) count: u32,
    /// Higher is better; `None` if it is no solution of this graph.
    pub(crate) value: fn(u32, &Model) -> Option<i64>,
    pub(crate) holds: fn(u32, Item<u32>) -> bool,
    /// An item to pin, from two different keys.
    pub(crate) item: fn(u32, u32) -> Item<u32>,
}

impl Solutions {
    fn best(&self, model: &Model) -> Option<i64> {
        let obeys = |&code: &u32| {
            model.rules.iter().all(|(&item, &rule)| (self.holds)(code, item) == (rule == Rule::Pin))
        };
        (0..self.count).filter(obeys).filter_map(|code| (self.value)(code, model)).max()
    }
}

fn canonical(item: Item<u32>) -> Item<u32> {
    if let Item::Cluster(u, v) = item {
        Item::Cluster(u.min(v), u.max(v))
    } else {
        item.normalized()
    }
}

impl Model {
    fn has(&self, item: Item<u32>) -> bool {
        let (first, second) = item.vertices();
        let has_edge =
            !matches!(canonical(item), Item::Pair(u, v) if !self.edges.contains_key(&(u, v)));
        has_edge && second.into_iter().chain([first]).all(|key| self.keys.contains(&key))
    }

    /// `None` if the update has nothing to pin, or pins what is banned or the other way round.
    fn after(&self, update: Update<u32>) -> Option<Self> {
        let mut next = self.clone();
        match update {
            Update::InsertWeighted(u, v, weight) => {
                next.keys.extend([u, v]);
                next.edges.insert((u.min(v), u.max(v)), weight.to_f64() as i64);
            }
            Update::RemoveEdge(u, v) => _ = next.edges.remove(&(u.min(v), u.max(v))),
            Update::RemoveVertex(v) => {
                next.keys.remove(&v);
                next.edges.retain(|&(a, b), _| a != v && b != v);
            }
            Update::Pin(item) | Update::Ban(item) => {
                let rule = if matches!(update, Update::Pin(_)) { Rule::Pin } else { Rule::Ban };
                (self.has(item) && *next.rules.entry(canonical(item)).or_insert(rule) == rule)
                    .then_some(())?;
            }
            Update::Lift(item) => _ = next.rules.remove(&canonical(item)),
            _ => unreachable!(),
        }
        next.rules = next
            .rules
            .iter()
            .filter(|(item, _)| next.has(**item))
            .map(|(&item, &rule)| (item, rule))
            .collect();
        Some(next)
    }
}

/// Just the updates that leave no solution must be refused. Returns the share of the updates after which the engine's
/// `value` is the best.
pub(crate) fn obeys_pins<E: Audit + Stored>(
    engine: E,
    solutions: &Solutions,
    value: fn(&Owner<E>) -> i64,
) -> f64 {
    let (mut best_count, mut count, mut contradictions) = (0, 0, 0);
    for seed in 0..50 {
        let (mut rng, mut owner) = (Rng::new(seed), Keyed::new(engine.clone()));
        let (mut model, mut solution) = (Model::default(), BTreeSet::new());
        for _step in 1..120 {
            let u = rng.below(KEYS as usize) as u32;
            let v = (u + 1 + rng.below(KEYS as usize - 1) as u32) % KEYS;
            let item = (solutions.item)(u, v);
            let update = match rng.below(20) {
                0..7 => Update::InsertWeighted(
                    u,
                    v,
                    Weight::new([-1, 0, 1, 1, 1, 2, 3][rng.below(7)]).unwrap(),
                ),
                7..10 => Update::RemoveEdge(u, v),
                10 => Update::RemoveVertex(u),
                11..14 => Update::Pin(item),
                14..17 => Update::Ban(item),
                _ => Update::Lift(model.rules.keys().nth(rng.below(6)).copied().unwrap_or(item)),
            };
            let Some(update) =
                E::adapt(update).filter(|update| update.ends().is_none_or(|[_, &v]| v < KEYS))
            else {
                continue;
            };
            let next = model.after(update).and_then(|next| Some((solutions.best(&next)?, next)));
            match (owner.update(update), next) {
                (Ok(has_changed), Some((best, next))) => {
                    assert_eq!(has_changed, next != std::mem::replace(&mut model, next.clone()));
                    assert!(value(&owner) <= best, "{update:?} {model:?}");
                    (best_count, count) =
                        (best_count + u32::from(value(&owner) == best), count + 1);
                }
                (Err(Error::Contradiction(refusal)), None) => {
                    let named = refusal.map(|v| *owner.key(v).unwrap());
                    assert_eq!(
                        (model.rules.get(&canonical(named.item)), owner.changes().count()),
                        (Some(&named.rule), 0)
                    );
                    contradictions += 1;
                }
                (Err(Error::NothingToPin | Error::Unsupported(_)), None) => {
                    assert_eq!(owner.changes().count(), 0)
                }
                (outcome, _) => panic!("{update:?} gave {outcome:?} after {model:?}"),
            }
            owner.verify().unwrap();
            owner.dynamic().engines().audit(owner.graph());
            replay(&owner, &mut solution);
            assert_eq!(
                owner
                    .rules()
                    .map(|(rule, item)| (canonical(item.map(|&key| key)), rule))
                    .collect::<BTreeMap<_, _>>(),
                model.rules
            );
            assert_eq!((owner.len(), owner.edge_count()), (model.keys.len(), model.edges.len()));
            #[cfg(feature = "serde")]
            super::check_saving(&owner, count as usize);
        }
    }
    assert!(contradictions > 50);
    f64::from(best_count) / f64::from(count)
}

/// The same updates and more on many keys, where only the verifier and the audit can judge.
pub(crate) fn holds_with_many_pins<E: Audit>(engine: E, item: fn(u32, u32) -> Item<u32>) {
    for seed in 0..12 {
        let (mut rng, mut owner, mut solution) =
            (Rng::new(seed), Keyed::new(engine.clone()), BTreeSet::new());
        for _ in 0..1200 {
            let [u, v] = [4 + 2 * seed, 30].map(|bound| rng.below(bound as usize) as u32);
            let old = owner.rules().nth(rng.below(40)).map(|(_, item)| item.map(|&key| key));
            let update = match rng.below(32) {
                0..16 => Update::InsertEdge(u, v),
                16..22 => Update::RemoveEdge(u, v),
                22 => Update::RemoveVertex(v),
                23..25 => Update::Pin(item(v, u)),
                25..28 => Update::Ban(item(v, u)),
                _ => Update::Lift(old.unwrap_or(item(v, u))),
            };
            match update {
                Update::Lift(_) if old.is_none() => owner.improve(500),
                _ => _ = E::adapt(update).map(|update| owner.update(update)),
            }
            owner.verify().unwrap();
            owner.dynamic().engines().audit(owner.graph());
            replay(&owner, &mut solution);
        }
    }
}
