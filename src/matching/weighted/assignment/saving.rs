//! The saved form of an assignment: its settings, and each vertex's side and price.

use super::Assignment;
use super::sides::Sides;
use crate::engine::saved::{Field, State, Stored};
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Graph, Side, Vertex, Weight};
use crate::matching::Objective;
use crate::matching::weighted::pairs::Pairs;

/// The vertices on the left, each with the low bits of its price in millionths.
const LEFT: Field<Vec<(u32, i64)>> = Field::new("left");
/// The vertices on the right, in the same form.
const RIGHT: Field<Vec<(u32, i64)>> = Field::new("right");
/// The vertices whose price has more bits than those, each with the high bits. A price is that large only
/// if it includes the bonus for a pair.
const HIGH_PRICES: Field<Vec<(u32, u32)>> = Field::new("high_prices");
/// The inertia in millionths, unless it is 0.
const INERTIA: Field<Option<i64>> = Field::new("inertia");

/// How many bits of a price are the low bits. With the 32 high bits, a saved price is below 2⁹⁵.
const LOW_BITS: u32 = 63;

impl Stored for Assignment {
    const NAME: &str = "assignment";

    fn state(&self, graph: &Graph) -> State {
        let mut state = State::default();
        let mut high_prices: Vec<(u32, u32)> = Vec::new();
        for (side, field) in [(Side::Left, LEFT), (Side::Right, RIGHT)] {
            let mut low_prices: Vec<(u32, i64)> = Vec::new();
            for v in graph.vertices().map(Vertex::slot) {
                if self.sides.of(v) != Some(side) {
                    continue;
                }
                low_prices.push((v.number(), (self.prices[v] % (1 << LOW_BITS)) as i64));
                let high_bits = (self.prices[v] >> LOW_BITS) as u32;
                if high_bits > 0 {
                    high_prices.push((v.number(), high_bits));
                }
            }
            state.put(field, low_prices);
        }
        state.put(HIGH_PRICES, high_prices);
        state.put(INERTIA, (self.inertia > 0).then_some(self.inertia));
        self.objective().save_to(&mut state);
        self.pairs.save_to(&mut state, graph);
        state
    }

    fn restore<W: Meter>(state: &State, cx: &mut Context<'_, W>) -> Option<Self> {
        let graph: &Graph = cx.graph();
        let mut prices: PerVertex<i128> = PerVertex::filled(graph.slot_bound(), 0);
        let mut sides = Sides::none(graph);
        for (side, field) in [(Side::Left, LEFT), (Side::Right, RIGHT)] {
            for (v, low_bits) in state.get_by_vertex(field, graph)? {
                sides.set(v, side);
                prices[v] = low_bits.into();
            }
        }
        for (v, high_bits) in state.get_by_vertex(HIGH_PRICES, graph)? {
            prices[v] |= i128::from(high_bits) << LOW_BITS;
        }
        let pairs: Pairs = Pairs::load_from(state, graph, Objective::load_from(state)?)?;
        let inertia: Weight = Weight::from_millionths(state.get(INERTIA)?.unwrap_or(0)).ok()?;
        Self { pairs, prices, sides, ..Self::default() }.with_inertia(inertia).ok()
    }
}
