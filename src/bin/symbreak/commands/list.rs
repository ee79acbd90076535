//! The `list` command: the catalog as a table or as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};
use symbreak::catalog::{self, Entry};

use crate::failure::Failure;

pub fn list(as_json: bool) -> Result<(), Failure> {
    let out = &mut io::stdout().lock();
    if as_json { write_json(out) } else { write_table(out) }.map_err(Failure::stdout)
}

fn write_json(out: &mut impl Write) -> io::Result<()> {
    let describe = |entry: &Entry| {
        json!({
            "name": entry.name(),
            "problem": entry.problem(),
            "default": entry.is_default(),
            "guarantee": entry.guarantee(),
            "bound": entry.bound(),
        })
    };
    writeln!(out, "{}", catalog::all().iter().map(describe).collect::<Value>())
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
