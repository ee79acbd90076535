//! The list of engines that the benchmarks run on every stream. Those that can take O(m) for
//! an ordinary update are in `exact.rs`.

use symbreak::engine::Engine;
use symbreak::mis::Eviction;
use symbreak::{Clustering, Coloring, Cover, Orientation, matching, mis};

pub trait Visitor {
    fn visit<E: Engine + Clone>(&mut self, name: &'static str, engine: E);
}

pub fn each_engine(rule: Eviction, visitor: &mut impl Visitor) {
    visitor.visit("mis-gk", mis::GuptaKhan::new(rule));
    visitor.visit("mis-counter", mis::Counter::new(rule));
    visitor.visit("mis-incremental", mis::Counter::incremental());
    visitor.visit("mis-aoss", mis::Assadi::new(rule));
    visitor.visit("mis-implicit", mis::Implicit::new(rule));
    visitor.visit("mis-random", mis::RandomGreedy::new(1));
    visitor.visit("clustering", Clustering::new(1));
    visitor.visit("matching-ns", matching::NeimanSolomon::default());
    visitor.visit("matching-maximal", matching::Maximal::default());
    visitor.visit("matching-random", matching::RandomGreedy::new(1));
    visitor.visit("coloring", Coloring::default());
    visitor.visit("cover", Cover::default());
    visitor.visit("orientation", Orientation::default());
}
