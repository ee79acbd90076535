use super::*;
use crate::random::Rng;

/// One set grows, churns and shrinks. `item` decides the kind of its index.
fn agrees_with_a_vector(peak: usize, item: impl Fn(usize, &mut Rng) -> u32) {
    let (mut sets, mut model, mut rng) = (SlotSets::default(), Vec::new(), Rng::new(1));
    let (v, mut present) = (Slot(2), std::collections::HashSet::new());
    for step in 0..9 * peak {
        let goal = [peak, peak, peak, 0, 0, peak / 3, peak, 0, 0][step / peak];
        let new = Slot(item(step, &mut rng));
        assert_eq!(sets.contains(v, new), present.contains(&new));
        if model.len() + rng.below(40) < goal + 20 && present.insert(new) {
            sets.insert(v, new);
            model.push(new);
        } else if !model.is_empty() {
            // Often one of the last, which a hash table does not have yet.
            let back = [rng.below(model.len()), rng.below(model.len().min(40))][rng.below(2)];
            let old = model.swap_remove(model.len() - 1 - back);
            sets.prefetch_item(v, old);
            sets.prefetch_removal(v, old);
            assert!(present.remove(&old) && sets.remove(v, old) && !sets.remove(v, old));
        }
        if step % (peak / 7) == 0 {
            sets = sets.clone();
            assert!(sets.of(v) == model && model.iter().all(|&item| sets.contains(v, item)));
        }
    }
}

#[test]
fn a_set_keeps_the_order_of_a_vector_under_every_kind_of_index() {
    for peak in [14, 100, 300, 3000, 70_000] {
        agrees_with_a_vector(peak, |_, rng| rng.below(4 * peak) as u32);
        agrees_with_a_vector(peak, |_, rng| rng.next() as u32);
        agrees_with_a_vector(peak, |step, _| 3 * step as u32);
    }
}

#[test]
fn no_field_of_a_head_and_no_stale_entry_is_taken_for_an_item() {
    let (mut sets, v) = (SlotSets::default(), Slot(0));
    (100..112).for_each(|item| sets.insert(v, Slot(item)));
    *sets.mark_mut(v) = Mark { rank: 5, generation: 6 };
    assert!(sets.remove(v, Slot(111)));
    for item in [111, 11, 12, 5, 6, u32::MAX].map(Slot) {
        assert!(!sets.contains(v, item) && !sets.remove(v, item));
    }
}
