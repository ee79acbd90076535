//! A program owns a petgraph `StableGraph` of rooms that share a wall, and keeps a colouring beside it.
//! The node indices are the keys, so each change is made twice: once there and once here.

use petgraph::graph::NodeIndex;
use petgraph::stable_graph::StableUnGraph;
use symbreak::{Change, Coloring, Error, Item, Keyed};

struct Plan {
    rooms: StableUnGraph<&'static str, ()>,
    paints: Keyed<NodeIndex, Coloring>,
}

impl Plan {
    fn build(&mut self, name: &'static str, next_to: &[NodeIndex]) -> Result<NodeIndex, Error> {
        let room: NodeIndex = self.rooms.add_node(name);
        next_to.iter().for_each(|&other| _ = self.rooms.add_edge(room, other, ()));
        self.paints.insert_with_neighbors(room, self.rooms.neighbors(room))?;
        self.repaint();
        Ok(room)
    }

    /// petgraph gives the index to a later node, so the key must go too.
    fn demolish(&mut self, room: NodeIndex) -> Result<(), Error> {
        self.rooms.remove_node(room).inspect(|name| println!("the {name} is demolished"));
        self.paints.remove_vertex(&room)?;
        self.repaint();
        Ok(())
    }

    fn repaint(&self) {
        for change in self.paints.changes() {
            if let Change::Added(Item::Color(&room, paint)) = change {
                println!("the {} gets paint {paint}", self.rooms[room]);
            }
        }
    }
}

fn main() -> Result<(), Error> {
    let mut rooms = StableUnGraph::default();
    let [hall, kitchen] = ["hall", "kitchen"].map(|name| rooms.add_node(name));
    rooms.add_edge(hall, kitchen, ());
    let mut plan = Plan { paints: Keyed::from_petgraph(&rooms, Coloring::default())?, rooms };
    plan.repaint();

    let pantry: NodeIndex = plan.build("pantry", &[hall, kitchen])?;
    plan.demolish(kitchen)?;
    plan.build("study", &[pantry])?;
    println!("{} paints for {} rooms", plan.paints.color_count(), plan.paints.len());
    Ok(())
}
