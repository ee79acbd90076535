//! Plugs a new problem into the framework for highly dynamic networks.
//!
//! Each server holds one of two copies of a file, and one with neighbours wants the other copy next door.
//! That is a *weak 2-colouring*. A server without such a neighbour swaps its copy, which can only help the
//! servers around it.

use symbreak::coloring::ColoringProblem;
use symbreak::engine::Slot;
use symbreak::network::Network;
use symbreak::network::churn::{Churn, Fixable, View};
use symbreak::stream::{Generated, Workload};
use symbreak::{Dynamic, Graph, Violation};

#[derive(Clone, Debug)]
struct HeldCopy(bool);

impl Fixable for HeldCopy {
    type Problem = ColoringProblem; // a number for each vertex
    type Excerpt = bool;
    type Write = ();

    fn new() -> Self {
        Self(false)
    }

    fn label(&self) -> Option<u32> {
        Some(self.0.into())
    }

    fn excerpt(&self) -> bool {
        self.0
    }

    fn is_valid(&self, view: &View<bool>) -> bool {
        view.degree() == 0 || view.count(!self.0) > 0
    }

    fn fix(&mut self, _view: &View<bool>, _write: impl FnMut(Slot, ())) {
        self.0 = !self.0;
    }

    fn verify(network: &Network<Churn<Self>>, graph: &Graph) -> Result<(), Violation> {
        let is_stranded = |v: Slot| {
            let is_no_help =
                |&w: &Slot| network.is_settled(w) && network.label(w) == network.label(v);
            let neighbors: &[Slot] = graph.adjacent(v);
            network.is_settled(v) && !neighbors.is_empty() && neighbors.iter().all(is_no_help)
        };
        match graph.vertices().find(|v| is_stranded(v.slot())) {
            Some(v) => Err(Violation::new("no neighbour has the other copy", [v])),
            None => Ok(()),
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let links: Generated = Workload::Window.generate(5000, 1);
    let network =
        Network::<Churn<HeldCopy>>::new(links.vertex_count()).with_changes_per_round(50)?;
    let mut servers = Dynamic::from_graph(links.empty_graph(), network)?;
    for changes in links.updates().chunks(2000) {
        servers.apply(changes)?;
        servers.verify()?;
        let busy = servers.graph().vertices().filter(|&v| servers.is_settled(v) == Ok(false));
        println!("round {:4}: {} servers at work", servers.engines().round(), busy.count());
    }
    servers.run_until_quiet()?;
    servers.verify()?;
    println!(
        "round {:4}: quiet, after {} messages",
        servers.engines().round(),
        servers.engines().total().messages
    );
    Ok(())
}
