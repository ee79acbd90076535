//! The two ways to hold a stream's vertices: by number, if a header declares them, or by name.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use symbreak::engine::Meter;
use symbreak::stream::Name;
use symbreak::{BatchError, Change, Dynamic, Error, Keyed, NoWork, Summary, Update, Vertex, Work};

use crate::extras::{Extras, Preset, Runnable};
use crate::input::name_of;

pub trait Readable: Meter {
    fn read(&self) -> Option<Work>;
}

impl Readable for NoWork {
    fn read(&self) -> Option<Work> {
        None
    }
}

impl Readable for Work {
    fn read(&self) -> Option<Work> {
        Some(*self)
    }
}

pub trait Owner {
    type Engine: Runnable;
    type Meter: Readable;
    type Key: Clone;

    fn translate(updates: &[Update<Name>]) -> Cow<'_, [Update<Self::Key>]>;
    fn update(&mut self, update: &Update<Self::Key>) -> Result<bool, Error>;
    fn apply(&mut self, updates: &[Update<Self::Key>]) -> Result<Summary, BatchError>;
    fn complete(&mut self);
    fn changes(&self) -> Vec<Change<Name>>;
    fn dynamic(&self) -> &Dynamic<Self::Engine, Self::Meter>;
    fn name(&self, v: Vertex) -> Name;
}

pub struct ByNumber<E: Runnable>(pub Dynamic<E>);

impl<E: Runnable> Owner for ByNumber<E> {
    type Engine = E;
    type Meter = NoWork;
    type Key = Vertex;

    fn translate(updates: &[Update<Name>]) -> Cow<'_, [Update]> {
        let handle = |name: &Name| Vertex::nth(name.number().map_or(u32::MAX, |id| id as u32));
        updates.iter().map(|update| update.as_ref().map(handle)).collect()
    }

    #[inline(always)]
    fn update(&mut self, update: &Update) -> Result<bool, Error> {
        self.0.update(*update)
    }

    fn apply(&mut self, updates: &[Update]) -> Result<Summary, BatchError> {
        self.0.apply(updates)
    }

    fn complete(&mut self) {
        self.0.complete();
    }

    fn changes(&self) -> Vec<Change<Name>> {
        self.0.changes().map(|change| change.map(name_of)).collect()
    }

    fn dynamic(&self) -> &Dynamic<E> {
        &self.0
    }

    fn name(&self, v: Vertex) -> Name {
        name_of(v)
    }
}

pub struct ByName<E: Runnable, W> {
    pub owner: Keyed<Name, E, W>,
    pub presets: Arc<HashMap<Name, Preset>>,
}

impl<E: Runnable> ByName<E, NoWork> {
    pub fn counting_work(self) -> ByName<E, Work> {
        ByName { owner: self.owner.counting_work(), presets: self.presets }
    }
}

impl<E: Runnable, W: Readable> Owner for ByName<E, W> {
    type Engine = E;
    type Meter = W;
    type Key = Name;

    fn translate(updates: &[Update<Name>]) -> Cow<'_, [Update<Name>]> {
        updates.into()
    }

    fn update(&mut self, update: &Update<Name>) -> Result<bool, Error> {
        if self.presets.is_empty() {
            return self.owner.update(update.clone());
        }
        self.apply(std::slice::from_ref(update))
            .map(|summary| summary.changed == 1)
            .map_err(|e| e.error())
    }

    fn apply(&mut self, updates: &[Update<Name>]) -> Result<Summary, BatchError> {
        self.owner.apply_with(updates, |engine, cx, name, v| {
            if let Some(&preset) = self.presets.get(name) {
                E::Problem::preset(engine, cx, v, preset).expect("a new vertex is no terminal yet");
            }
        })
    }

    fn complete(&mut self) {
        self.owner.complete();
    }

    fn changes(&self) -> Vec<Change<Name>> {
        self.owner.changes().map(|change| change.map(Name::clone)).collect()
    }

    fn dynamic(&self) -> &Dynamic<E, W> {
        self.owner.dynamic()
    }

    fn name(&self, v: Vertex) -> Name {
        self.owner.key(v).cloned().unwrap_or_else(|| Name::from("(removed)"))
    }
}
