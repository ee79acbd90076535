//! Keeps a row's first name on the left and its second name on the right, for an assignment.
//!
//! An assignment that sees each row enforces that rule by itself. A starting graph has lost the
//! order of the names, so its sides are *declared* to the library, row by row. But the library takes
//! the ends of an edge in either order once a side is declared. So the rows that follow are checked
//! here, and `--bulk`, `--start` and `--resume` refuse the same rows as a plain run.

use std::collections::HashSet;

use symbreak::stream::Name;
use symbreak::{Error, Side, Update};

use super::owner::{Owner, RefusedUpdate, numbered_handle};

/// Returns the two names of an inserted edge, each with the side on which the row puts it. A
/// self-loop is skipped, and so puts its vertex on no side.
pub fn sides_in_row(update: &Update<Name>) -> Option<[(&Name, Side); 2]> {
    match update {
        Update::InsertEdge(u, v) | Update::InsertWeighted(u, v, _) if u != v => {
            Some([(u, Side::Left), (v, Side::Right)])
        }
        _ => None,
    }
}

impl Owner {
    /// Returns whether the side of any vertex has been declared. O(n).
    pub fn has_declared_sides(&self) -> bool {
        let graph = self.dynamic().graph();
        graph.vertices().any(|v| matches!(graph.declared_side(v), Ok(Some(_))))
    }

    /// Declares the side of the vertex with this name, and creates a named vertex if it is new.
    pub fn declare_side(&mut self, name: &Name, side: Side) -> Result<bool, Error> {
        match self {
            Self::Numbered(graph) => graph.declare_side(numbered_handle(name), side),
            Self::Named(graph) => graph.declare_side(name.clone(), side),
        }
    }

    /// Fails if the vertex with this name has been declared to be opposite to `side`.
    pub fn check_side(&self, name: &Name, side: Side) -> Result<(), Error> {
        let Some(v) = self.vertex(name) else { return Ok(()) };
        if self.dynamic().graph().declared_side(v) == Ok(Some(side.opposite())) {
            return Err(Error::WrongSide(v));
        }
        Ok(())
    }

    /// Finds the first of the coming `updates` that contradicts a declared side.
    pub fn check_sides(&self, updates: &[Update<Name>]) -> Result<(), RefusedUpdate> {
        // A name that is removed may come back on either side. The engine checks it from then on.
        let mut removed: HashSet<&Name> = HashSet::new();
        for (index, update) in updates.iter().enumerate() {
            if let Update::RemoveVertex(name) = update {
                removed.insert(name);
            }
            for (name, side) in sides_in_row(update).into_iter().flatten() {
                if !removed.contains(name) {
                    self.check_side(name, side).map_err(|error| RefusedUpdate { index, error })?;
                }
            }
        }
        Ok(())
    }
}
