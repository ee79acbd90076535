//! Every engine by its name, behind one type that is chosen at run time.
//!
//! An [`AnyEngine`] goes into an owner like any other engine, and [`Solver`] is such an owner. It has all
//! the updates, batches, the feed, the items, verifying and saving. In place of one problem's queries it has
//! [`item_at`](Solver::item_at) and [`figures`](Solver::figures).
//!
//! A batch makes one dynamic call for each run of edge updates, and is then as fast as under the
//! engine's own type. Each vertex update makes a dynamic call of its own. So does every update of a
//! network, and every update while work is counted.
//!
//! # Example
//! ```
//! use symbreak::Item;
//! use symbreak::catalog::{Settings, Solver};
//!
//! let name = "matching-exact"; // say, from a configuration file
//! let mut graph = Solver::named(name, &Settings::default())?;
//! graph.extend([("b", "c"), ("a", "b"), ("c", "d")]);
//! assert_eq!(graph.item_at("a"), Some(Item::Pair(&"a", &"b")));
//! assert_eq!(graph.figures().size, 2);
//! graph.verify()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod any_engine;
mod attribute;
mod build;
mod entries;
mod entry;
mod erased;
mod extras;
mod figures;
mod idle;
mod owners;
#[cfg(feature = "serde")]
mod saving;
mod settings;

pub use any_engine::AnyEngine;
pub use attribute::Attribute;
pub use entries::{all, find};
pub use entry::{BuildError, Entry};
pub use figures::Figures;
pub use owners::Solver;
pub use settings::{Setting, Settings, StaticRule};
