//! The `list` command, which prints the *catalog*: every engine that can be chosen by name.

use std::io::{self, Write};

use symbreak::catalog::{self, Entry};

use crate::failure::Failure;
use crate::output::json::{self, Object};
use crate::output::table::{self, Align, Column};

/// Prints the catalog to standard output, as JSON or as a table.
pub fn list(as_json: bool) -> Result<(), Failure> {
    let out = &mut io::stdout().lock();
    let written: io::Result<()> = if as_json { write_json(out) } else { write_table(out) };
    written.map_err(Failure::writing_stdout)
}

/// Writes the catalog as one JSON array, with an object for each engine.
fn write_json(out: &mut impl Write) -> io::Result<()> {
    let describe = |entry: &Entry| {
        Object::default()
            .with("name", entry.name())
            .with("problem", entry.problem())
            .with("default", entry.is_default())
            .with("guarantee", entry.guarantee())
            .with("bound", entry.bound())
    };
    writeln!(out, "{}", json::array(catalog::all().iter().map(describe)))
}

/// Writes the catalog as a table, with a row for each engine.
fn write_table(out: &mut impl Write) -> io::Result<()> {
    let column = |title: &str, cell: fn(&Entry) -> &'static str| Column {
        title: title.into(),
        align: Align::Left,
        cells: catalog::all().iter().map(|entry| cell(entry).to_string()).collect(),
    };
    let columns = [
        column("ENGINE", Entry::name),
        column("DEFAULT FOR", |entry| if entry.is_default() { entry.problem() } else { "" }),
        column("GUARANTEE", Entry::guarantee),
        column("COST PER UPDATE", Entry::bound),
    ];
    table::write(&columns, out)
}
