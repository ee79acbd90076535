//! What lies between the rows of a file and its updates, where they are not the same.

use std::collections::VecDeque;

use hashbrown::HashSet;

use super::formats::{Body, Header, TimedRow, Vertices, on_side};
use super::text::Lines;
use super::time::{Time, UNIT};
use super::{Name, ReadError, ReadOptions, Window, WindowState};
use crate::Update;

/// In the order in which a row passes them.
#[derive(Default)]
pub(super) struct Stages {
    /// All rows in time order, if that matters.
    sorted: Option<std::vec::IntoIter<TimedRow>>,
    rows: Time,
    adds_sides: bool,
    /// The arcs that are present, where an edge lasts as long as either of its arcs.
    arcs: Option<HashSet<(Name, Name)>>,
    window: Option<Window<Name, Time>>,
    gives_both_arcs: bool,
    ready: VecDeque<Update<Name>>,
}

impl Stages {
    /// `None` if the rows are the updates.
    pub(super) fn new(
        lines: &mut Lines<'_>,
        body: &mut Body,
        header: &mut Header,
        options: &ReadOptions,
    ) -> Result<Option<Box<Self>>, ReadError> {
        let gives_both_arcs: bool = options.is_directed && header.is_symmetric;
        let adds_sides: bool = options.is_bipartite && !header.has_sides;
        if adds_sides {
            (header.vertices, header.listed) = (sides(header)?, Default::default());
        }
        if options.window.is_none() && !header.has_removals && !gives_both_arcs && !adds_sides {
            return Ok(None);
        }
        let sorted: Option<Vec<TimedRow>> = match body {
            Body::Table(table) if options.window.is_some() || header.has_removals => {
                table.read_in_time_order(lines, options, &mut header.notes)?
            }
            _ => None,
        };
        if sorted.is_none()
            && options.window.is_some_and(|span| span.is_duration || span.length % UNIT != 0)
        {
            let message = "there is no time column, so the window must be a whole number of rows; --columns can name one";
            return Err(ReadError::new(None, message));
        }
        let window = if options.is_directed && !header.is_symmetric {
            Window::directed
        } else {
            Window::new
        };
        let merges_arcs: bool = header.has_removals && !header.is_symmetric && !options.is_directed;
        let mut stages = Box::new(Self {
            sorted: sorted.map(Vec::into_iter),
            arcs: merges_arcs.then(HashSet::new),
            window: options.window.map(|span| window(span.length)),
            gives_both_arcs,
            adds_sides,
            ..Self::default()
        });
        options.earlier_window.iter().try_for_each(|state| stages.resume(state))?;
        Ok(Some(stages))
    }

    fn resume(&mut self, state: &WindowState) -> Result<(), ReadError> {
        let Some(window) = &mut self.window else { return Ok(()) };
        let first: Option<Time> =
            self.sorted.as_ref().and_then(|rows| Some(rows.as_slice().first()?.0));
        let fault: &str = match window.resume(state) {
            false => "the saved window is not valid",
            _ if state.counts_rows != self.sorted.is_none() => {
                "of the saved window and this one, one counts rows and the other time"
            }
            _ if first.is_some() && first < state.now => {
                "the file starts before the time at which the window was saved"
            }
            _ => {
                self.rows = state.now.filter(|_| state.counts_rows).unwrap_or(0);
                return Ok(());
            }
        };
        Err(ReadError::new(None, fault))
    }

    pub(super) fn window_state(&self) -> Option<WindowState> {
        Some(self.window.as_ref()?.state(self.sorted.is_none()))
    }

    pub(super) fn is_sorted(&self) -> bool {
        self.sorted.is_some()
    }

    pub(super) fn describe(&self, parts: &mut Vec<String>) {
        parts.extend(self.sorted.as_ref().map(|_| "in time order".into()));
        parts.extend(self.adds_sides.then(|| "bipartite: left r…, right c…".into()));
        if self.window.is_some() {
            parts.push(
                if self.sorted.is_some() {
                    "with a window over time"
                } else {
                    "with a window over rows"
                }
                .into(),
            );
        }
        parts.extend(self.gives_both_arcs.then(|| "each edge as two arcs".into()));
    }

    pub(super) fn next(
        &mut self,
        lines: &mut Lines<'_>,
        body: &mut Body,
    ) -> Result<Option<Update<Name>>, ReadError> {
        while self.ready.is_empty() {
            self.rows += UNIT;
            let row: Option<TimedRow> = match &mut self.sorted {
                Some(sorted) => sorted.next(),
                None => body.next(lines)?.map(|update| (self.rows, update)),
            };
            let Some((time, mut update)) = row else { break };
            if self.adds_sides {
                let mut sides = ['r', 'c'].into_iter();
                update = update.map(|name| on_side(sides.next().unwrap_or_default(), name));
                if sides.next().is_some() {
                    return Err(lines.error("expected two names, since a lone vertex has no side"));
                }
            }
            let is_hidden: bool = self.leaves_the_reverse_arc(&update);
            let alone: [Update<Name>; 1] = [update];
            let updates: &[Update<Name>] = match &mut self.window {
                Some(window) if is_hidden => window.advance(time).expect("times are in order"),
                Some(window) => window.feed(time, alone[0].clone()).expect("times are in order"),
                None => &alone[usize::from(is_hidden)..],
            };
            for update in updates {
                self.ready.push_back(update.clone());
                let reverse = update.ends().filter(|[u, v]| self.gives_both_arcs && u != v);
                self.ready.extend(reverse.map(|[u, v]| update.with_ends(v.clone(), u.clone())));
            }
        }
        Ok(self.ready.pop_front())
    }

    fn leaves_the_reverse_arc(&mut self, update: &Update<Name>) -> bool {
        let Some(arcs) = &mut self.arcs else { return false };
        match update.clone().unweighted() {
            Update::InsertEdge(u, v) => _ = arcs.insert((u, v)),
            Update::RemoveEdge(u, v) => {
                arcs.remove(&(u.clone(), v.clone()));
                return arcs.contains(&(v, u));
            }
            _ => {}
        }
        false
    }
}

/// The vertices that the header declares, once its rows and columns are told apart.
fn sides(header: &Header) -> Result<Vertices, ReadError> {
    match header.vertices {
        _ if header.is_symmetric => Err(ReadError::new(
            None,
            "the file says that its edges have no first and second end, so --bipartite does not apply",
        )),
        _ if !header.weights.is_empty() => Err(ReadError::new(
            None,
            "the file weighs vertices that have no side, so --bipartite does not apply",
        )),
        Vertices::FromOne(count) => Ok(Vertices::Sides(count, count)),
        _ => Ok(Vertices::FromOne(0)),
    }
}
