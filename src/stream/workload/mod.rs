//! Generated streams: ordinary random ones, and instances built to be hard for one algorithm.

mod hard;
mod random;

use std::io::{self, Write};
use std::str::FromStr;

use super::ParseOptionError;
use super::options::by_name;
use crate::mis::Eviction;
use crate::{Graph, Update, Vertex};

macro_rules! workloads {
    ($($variant:ident = $name:literal, $generator:path, $description:literal;)+) => {
        /// A family of generated streams.
        ///
        /// Every stream is clean: it has no self-loop, inserts no present edge and removes no
        /// absent one.
        ///
        /// # Example
        /// ```
        /// use symbreak::stream::Workload;
        /// use symbreak::{Dynamic, Mis};
        ///
        /// let stream = Workload::PowerLaw.generate(1000, 7);
        /// let mut graph = Dynamic::from_graph(stream.empty_graph(), Mis::default())?;
        /// graph.apply(stream.updates())?;
        /// assert_eq!(graph.graph().edge_count(), 1000);
        /// # Ok::<(), Box<dyn std::error::Error>>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Workload {
            $(#[doc = $description] $variant,)+
        }

        impl Workload {
            /// Every workload.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name by which [`FromStr`] knows it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// What the stream does, in one sentence.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)+ }
            }

            /// A stream whose graph grows to about `edges` edges, which are clamped to the range
            /// from 16 to [`MAX_EDGES`](Self::MAX_EDGES). The hard instances ignore the seed.
            pub fn generate(self, edges: usize, seed: u64) -> Generated {
                let mut stream = Generated { vertices: 0, updates: Vec::new(), setup: 0, seed };
                match self {
                    $(Self::$variant => $generator(&mut stream, edges.clamp(16, Self::MAX_EDGES)),)+
                }
                stream
            }
        }
    };
}

workloads! {
    Uniform = "uniform", random::uniform,
        "Random edges at average degree 8, then half as many pairs of a removal and an insertion.";
    PowerLaw = "powerlaw", random::power_law,
        "As uniform, but the ends follow a power law, so that a few vertices are large hubs.";
    Window = "window", random::window,
        "Power-law edges at average degree 10 that pass through a sliding window four times over.";
    Dense = "dense", random::dense,
        "Random edges among an eighth of all pairs, then as many removals and insertions.";
    HubToggle = "hub-toggle", hard::hub_toggle,
        "An edge between two hubs comes and goes; plain counters pay a hub's degree each time.";
    MatchedHub = "matched-hub", hard::matched_hub,
        "A hub loses its mate again and again while all its other neighbours are matched.";
    MatchedMedium = "matched-medium", hard::matched_medium,
        "The same at degree √m, the most at which the matching engines scan.";
    EvictAny = "evict-any", hard::evict_any,
        "Insertions that cost plain counters Θ(mΔ) in all, if the smaller id is evicted.";
    EvictLower = "evict-lower", hard::evict_lower,
        "Insertions that cost plain counters Θ(m√m) in all, if the lower degree is evicted.";
    MassEntry = "mass-entry", hard::mass_entry,
        "The last update makes a quarter of all vertices enter, if the smaller id is evicted.";
    HeavyToggle = "heavy-toggle", hard::heavy_toggle,
        "One toggled edge moves half of all heavy vertices, at Θ(m^(2/3)) for the heavy/light engine.";
    MediumToggle = "medium-toggle", hard::medium_toggle,
        "The hub toggle at a degree just below m^(3/4), the most that the four-class engine scans.";
    UncheckedEntry = "unchecked-entry", hard::unchecked_entry,
        "Drives the four-class engine through its case 1-b and, from 200,000 edges, its case 2.";
    PhaseSwing = "phase-swing", hard::phase_swing,
        "The edge count swings up and down across phase boundaries, beside stars of many sizes.";
    DegreeSwing = "degree-swing", hard::degree_swing,
        "One degree swings up and down across every class boundary.";
    Islands = "islands", random::islands,
        "Many components, small and large, dense and sparse, whose edges come and go.";
    Shrunk = "shrunk", hard::shrunk,
        "The hub toggle at degree m^(2/3), for long, in what is left of a graph of m edges.";
    RivalHubs = "rival-hubs", hard::rival_hubs,
        "One toggled edge frees many hubs, half of whose pairs are adjacent, so that they must compete.";
}

impl Workload {
    /// The largest size of a generated stream, which is held in memory.
    pub const MAX_EDGES: usize = 50_000_000;

    /// The eviction rule to run a stream under. Under another, a hard instance can be easy.
    pub fn eviction(self) -> Eviction {
        match self {
            Self::EvictAny | Self::MassEntry => Eviction::SmallerId,
            Self::EvictLower => Eviction::LowerDegree,
            _ => Eviction::default(),
        }
    }

    /// Whether the stream is random, and not built to be hard.
    pub fn is_random(self) -> bool {
        matches!(self, Self::Uniform | Self::PowerLaw | Self::Window | Self::Dense | Self::Islands)
    }
}

impl FromStr for Workload {
    type Err = ParseOptionError;

    fn from_str(name: &str) -> Result<Self, ParseOptionError> {
        by_name(Self::ALL, Self::name, name)
    }
}

/// A generated stream of edge updates on the vertices [`Vertex::nth(0)`](Vertex::nth) and up.
#[derive(Clone, Debug)]
pub struct Generated {
    vertices: u32,
    updates: Vec<Update>,
    setup: usize,
    seed: u64,
}

impl Generated {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices as usize
    }

    /// The graph that the stream starts from: all the vertices and no edge.
    pub fn empty_graph(&self) -> Graph {
        Graph::with_vertices(self.vertex_count()).expect("MAX_EDGES keeps the graph small enough")
    }

    /// All updates.
    pub fn updates(&self) -> &[Update] {
        &self.updates
    }

    /// The updates that only build the instance, and then those that it is about.
    pub fn split(&self) -> (&[Update], &[Update]) {
        self.updates.split_at(self.setup)
    }

    /// The updates for a [directed](Graph::directed) graph: each edge is one arc, in a direction that a
    /// hash of its ends decides.
    pub fn as_arcs(&self) -> impl Iterator<Item = Update> + Clone + std::fmt::Debug {
        let direct = |u: Vertex, v: Vertex| {
            let (u, v) = (u.min(v), u.max(v));
            if crate::random::fingerprint(&(u, v)) & 1 == 0 { (u, v) } else { (v, u) }
        };
        self.updates.iter().map(move |&update| match update {
            Update::InsertEdge(u, v) => Update::InsertEdge(direct(u, v).0, direct(u, v).1),
            Update::RemoveEdge(u, v) => Update::RemoveEdge(direct(u, v).0, direct(u, v).1),
            other => other,
        })
    }

    /// Writes the stream in the `.seq` format. Give it a buffered writer.
    pub fn write_seq(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "# {} {}", self.vertices, self.updates.len())?;
        for update in &self.updates {
            if let Update::InsertEdge(u, v) | Update::RemoveEdge(u, v) = update {
                writeln!(out, "{} {} {}", u8::from(update.is_insertion()), u.index(), v.index())?;
            }
        }
        out.flush()
    }

    fn vertex(&mut self) -> u32 {
        self.vertices += 1;
        self.vertices - 1
    }

    fn vertices(&mut self, count: usize) -> Vec<u32> {
        (0..count).map(|_| self.vertex()).collect()
    }

    fn insert(&mut self, u: u32, v: u32) {
        self.updates.push(Update::InsertEdge(Vertex::nth(u), Vertex::nth(v)));
    }

    /// Edges that touch nothing else, and only bring the count up.
    fn ballast(&mut self, edges: usize) {
        for _ in 0..edges {
            let (u, v) = (self.vertex(), self.vertex());
            self.insert(u, v);
        }
    }

    fn join(&mut self, left: &[u32], right: &[u32]) {
        left.iter().for_each(|&u| right.iter().for_each(|&v| self.insert(u, v)));
    }

    fn remove(&mut self, u: u32, v: u32) {
        self.updates.push(Update::RemoveEdge(Vertex::nth(u), Vertex::nth(v)));
    }

    fn end_setup(&mut self) {
        self.setup = self.updates.len();
    }
}
