//! The `list` command: the catalog as a table or as JSON.

use std::io::{self, Write};

use symbreak::catalog::{self, Entry};

use crate::failure::Failure;
use crate::output::json::{Object, array};

pub fn list(as_json: bool) -> Result<(), Failure> {
    let out = &mut io::stdout().lock();
    if as_json { write_json(out) } else { write_table(out) }.map_err(Failure::stdout)
}

fn write_json(out: &mut impl Write) -> io::Result<()> {
    let describe = |entry: &Entry| {
        Object::default()
            .with("name", entry.name())
            .with("problem", entry.problem())
            .with("default", entry.is_default())
            .with("guarantee", entry.guarantee())
            .with("bound", entry.bound())
    };
    writeln!(out, "{}", array(catalog::all().iter().map(describe)))
}

fn write_table(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{:<22}{:<13}{:<42}COST PER UPDATE", "ENGINE", "DEFAULT FOR", "GUARANTEE")?;
    for entry in catalog::all() {
        let default_for: &str = if entry.is_default() { entry.problem() } else { "" };
        let (name, guarantee, bound) = (entry.name(), entry.guarantee(), entry.bound());
        writeln!(out, "{name:<22}{default_for:<13}{guarantee:<42}{bound}")?;
    }
    Ok(())
}
