//! An [`AnyEngine`] is saved as the engine inside it, and loads any state that has one engine.

use super::any_engine::AnyEngine;
use super::entries::find;
use super::entry::Entry;
use super::settings::Settings;
use crate::engine::saved::State;
use crate::graph::Graph;
use crate::saved::LoadError;
use crate::saved::engines::Group;

/// The entry that can load a state with these engines' names. There is none for several names.
fn entry_for(names: &[String]) -> Option<&'static Entry> {
    let [name] = names else { return None };
    find(name).filter(|entry| entry.saved_name() == Some(name))
}

impl Group for AnyEngine {
    fn save_all(&self, graph: &Graph) -> std::io::Result<Vec<(&'static str, State)>> {
        Ok(vec![self.engine.save(graph)?])
    }

    fn matches_names(names: &[String]) -> bool {
        entry_for(names).is_some()
    }

    fn restore_all(graph: &Graph, names: &[String], states: &[State]) -> Result<Self, LoadError> {
        let blank = entry_for(names).and_then(|entry| entry.build(&Settings::default()).ok());
        let mut any: Self = blank.ok_or_else(|| LoadError::OtherEngines(names.to_vec()))?;
        any.engine = any.engine.restore(graph, &states[0])?;
        Ok(any)
    }
}
