//! The saved state of one engine: its solution and its named fields.
//!
//! A state does not know which fields an engine has. Instead it records which fields the engine
//! reads while it is restored. A field that is left over is unknown or repeated, and loading fails.

use std::cell::Cell;
use std::marker::PhantomData;

use super::value::{FieldType, Value};
use crate::graph::{Graph, Item, Slot, Vertex};

/// The name of a saved field, and the type `T` of its value. Both are part of the file format.
///
/// `T` is an integer, a `String`, an `Option` of either, or a `Vec` of integers or of tuples of two
/// or three integers. `None` and an empty `Vec` are left out of the file.
pub(crate) struct Field<T> {
    /// The field's key in the engine's JSON object.
    name: &'static str,
    /// Makes the compiler check that the field is written and read as the same type.
    value_type: PhantomData<T>,
}

impl<T> Field<T> {
    /// The field with this name. The name `solution` is taken.
    pub(crate) const fn new(name: &'static str) -> Self {
        Self { name, value_type: PhantomData }
    }
}

/// What became of a field while the engine was restored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Usage {
    /// The engine has not asked for the field.
    Unread,
    /// The engine has read the field.
    Read,
    /// The engine asked for the field, but the value does not fit the field's type.
    Mistyped,
}

/// One field of a state, with its value.
#[derive(Debug)]
struct Entry {
    /// The field's key in the engine's JSON object.
    name: String,
    /// The field's value, which [`State::get`] checks against the field's type.
    value: Value,
    /// Whether the engine has read the field.
    usage: Cell<Usage>,
}

/// The saved state of one engine.
// Public because `Stored` names this type; no path outside the crate leads here.
#[derive(Debug, Default)]
pub struct State {
    /// The fields, in the order in which they were added and are written.
    entries: Vec<Entry>,
    /// The items of the solution, as [`flatten`](Self::flatten) gives them.
    pub(crate) solution: Vec<u32>,
    /// The engine's [`MAY_HAVE_RANDOM_ORDER`](super::Stored::MAY_HAVE_RANDOM_ORDER). This tells
    /// the code that saves the graph what to include, and is not itself written to the file.
    pub(crate) may_have_random_order: bool,
}

/// The named fields.
impl State {
    /// Adds a field, unless its value is `None` or an empty list.
    pub(crate) fn put<T: FieldType>(&mut self, field: Field<T>, value: T) {
        debug_assert!(self.entry(field.name).is_none(), "an engine saves a field twice");
        if let Some(value) = value.into_value() {
            self.push(field.name.to_owned(), value);
        }
    }

    /// Reads a field. A field that is absent is read as `None` or as an empty list, if its type
    /// allows that. Returns `None` if any other field is absent, or if the value is not a `T`.
    pub(crate) fn get<T: FieldType>(&self, field: Field<T>) -> Option<T> {
        let Some(entry) = self.entry(field.name) else {
            return T::when_absent();
        };
        let value: Option<T> = T::from_value(&entry.value);
        entry.usage.set(if value.is_some() { Usage::Read } else { Usage::Mistyped });
        value
    }

    /// Reads a field that lists vertices with a value for each. Returns `None` if the field is
    /// mistyped, or names a vertex that the graph does not have.
    pub(crate) fn get_by_vertex<T>(
        &self,
        field: Field<Vec<(u32, T)>>,
        graph: &Graph,
    ) -> Option<Vec<(Slot, T)>>
    where
        Vec<(u32, T)>: FieldType,
    {
        let mut values: Vec<(Slot, T)> = Vec::new();
        for (number, value) in self.get(field)? {
            values.push((super::slot(graph, number)?, value));
        }
        Some(values)
    }

    /// The first field with this name. A second field of the same name is therefore never read.
    fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name == name)
    }

    /// Appends a field without checking its name or its type, as when the field comes from a file.
    pub(crate) fn push(&mut self, name: String, value: Value) {
        self.entries.push(Entry { name, value, usage: Cell::new(Usage::Unread) });
    }

    /// The name and the value of each field, in order.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.entries.iter().map(|entry| (entry.name.as_str(), &entry.value))
    }

    /// The name of a field that the engine asked for, and whose value did not fit its type.
    pub(crate) fn mistyped_field(&self) -> Option<&str> {
        self.first_field_with(Usage::Mistyped)
    }

    /// The name of a field that the engine has not asked for.
    pub(crate) fn unread_field(&self) -> Option<&str> {
        self.first_field_with(Usage::Unread)
    }

    /// The name of the first field with this usage.
    fn first_field_with(&self, usage: Usage) -> Option<&str> {
        let entry: &Entry = self.entries.iter().find(|entry| entry.usage.get() == usage)?;
        Some(&entry.name)
    }
}

/// The solution. The readers insist on strictly ascending order, which also rules out duplicates.
/// A stray number at the end is caught later, when the restored solution is compared with this one.
impl State {
    /// A solution as it is saved: the items in ascending order, with one number for a member of a
    /// set and two numbers for any other item. The amount of a flow is not included.
    pub(crate) fn flatten(items: &mut dyn Iterator<Item = Item<Slot>>) -> Vec<u32> {
        let mut items: Vec<Item<Slot>> = items.map(Item::normalized).collect();
        items.sort_unstable();
        let mut numbers: Vec<u32> = Vec::new();
        for item in items {
            let (first, second) = item.vertices();
            numbers.push(first.number());
            if let Some(second) = second {
                numbers.push(second.number());
            }
            if let Item::Color(_, number) | Item::InCluster(_, number) = item {
                numbers.push(number);
            }
        }
        numbers
    }

    /// The solution as a set of vertices. Returns `None` unless the vertices exist, ascend and are
    /// independent.
    pub(crate) fn independent_set(&self, graph: &Graph) -> Option<Vec<Slot>> {
        if !self.solution.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let members: Vec<Slot> = super::slots(graph, &self.solution)?;
        let is_member = |w: &Slot| self.solution.binary_search(&w.number()).is_ok();
        for &v in &members {
            if graph.adjacent(v).iter().any(is_member) {
                return None;
            }
        }
        Some(members)
    }

    /// The solution as a list of edges or arcs. Returns `None` unless they exist and ascend.
    pub(crate) fn edges(&self, graph: &Graph) -> Option<Vec<(Vertex, Vertex)>> {
        let pairs: &[[u32; 2]] = self.solution.as_chunks().0;
        if !pairs.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let mut edges: Vec<(Vertex, Vertex)> = Vec::with_capacity(pairs.len());
        for &[u, v] in pairs {
            let u: Vertex = super::vertex(graph, u)?;
            let v: Vertex = super::vertex(graph, v)?;
            if graph.contains_edge(u, v) != Ok(true) {
                return None;
            }
            edges.push((u, v));
        }
        Some(edges)
    }

    /// The solution as vertices with a number each, such as a colour or a cluster. Returns `None`
    /// unless the vertices exist and ascend, and each number is below `bound`. The bound keeps a
    /// forged number from making the engine allocate a huge table.
    pub(crate) fn numbers(&self, graph: &Graph, bound: usize) -> Option<Vec<(Slot, u32)>> {
        let pairs: &[[u32; 2]] = self.solution.as_chunks().0;
        if !pairs.is_sorted_by(|a, b| a[0] < b[0]) {
            return None;
        }
        let mut numbers: Vec<(Slot, u32)> = Vec::with_capacity(pairs.len());
        for &[v, number] in pairs {
            if number as usize >= bound {
                return None;
            }
            numbers.push((super::slot(graph, v)?, number));
        }
        Some(numbers)
    }
}
