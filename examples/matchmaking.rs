//! A lobby pairs players of similar rating. When one leaves, the pairs around the gap are mended.

use std::collections::BTreeSet;

use symbreak::{Change, Error, Item, Keyed, Matching};

const MAX_GAP: u32 = 100;

#[derive(Default)]
struct Lobby {
    pairs: Keyed<u32, Matching>,
    /// The players, by rating and number.
    ratings: BTreeSet<(u32, u32)>,
}

impl Lobby {
    fn join(&mut self, player: u32, rating: u32) -> Result<(), Error> {
        println!("player {player} joins at {rating}");
        let fair =
            self.ratings.range((rating.saturating_sub(MAX_GAP), 0)..=(rating + MAX_GAP, u32::MAX));
        self.pairs.insert_with_neighbors(player, fair.map(|&(_, other)| other))?;
        self.ratings.insert((rating, player));
        self.notify();
        Ok(())
    }

    fn leave(&mut self, player: u32, rating: u32) -> Result<(), Error> {
        println!("player {player} leaves");
        self.pairs.remove_vertex(&player)?;
        self.ratings.remove(&(rating, player));
        self.notify();
        Ok(())
    }

    /// Only those whose opponent has changed need to hear of it.
    fn notify(&self) {
        for change in self.pairs.changes() {
            match change {
                Change::Removed(Item::Pair(a, b)) => println!("  {a} against {b} is off"),
                Change::Added(Item::Pair(a, b)) => println!("  {a} plays {b}"),
                _ => {}
            }
        }
    }
}

fn main() -> Result<(), Error> {
    let mut lobby = Lobby::default();
    for (player, rating) in (1..).zip([1500, 1580, 1420, 1670, 1700]) {
        lobby.join(player, rating)?;
    }
    lobby.leave(2, 1580)?;
    println!("{} games", lobby.pairs.matching_size());
    Ok(())
}
