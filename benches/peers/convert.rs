//! Any graph file as the plain `.seq` that the peers read.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use symbreak::Update;
use symbreak::stream::{Format, Name, ReadOptions, Reader};

use crate::Outcome;

/// Makes this program convert one file and exit.
pub const FLAG: &str = "--convert";

/// Converts in another process, since the peak memory of each later child starts from that of this one.
pub fn to_seq(file: &Path, directory: &Path) -> Outcome<PathBuf> {
    let path: PathBuf =
        directory.join(file.file_name().ok_or("no file name")?).with_extension("seq");
    match Command::new(std::env::current_exe()?).arg(FLAG).args([file, &path]).status()?.success() {
        true => Ok(path),
        false => Err(format!("{} could not be converted", file.display()).into()),
    }
}

/// A static graph becomes insertions without loops or repeats. With `WEIGHTS=SEED`, each vertex gets a
/// weight from 1 to 100.
pub fn rewrite(file: &Path, target: &Path) -> Outcome<()> {
    let reader = Reader::open(file, &ReadOptions::default())
        .map_err(|e| format!("{}: {e}", file.display()))?;
    let is_static: bool = reader.format() != Format::Seq;
    let mut ids: HashMap<Name, usize> = reader.vertices().zip(0..).collect();
    let (mut seen, mut rows) = (HashSet::<[usize; 2]>::new(), Vec::<(bool, [usize; 2])>::new());
    for update in reader {
        let update: Update<Name> = update?;
        let is_insertion: bool = update.is_insertion();
        let (Update::InsertEdge(u, v) | Update::RemoveEdge(u, v)) = update else {
            return Err("the peers take no vertex updates".into());
        };
        let [u, v] = [u, v].map(|name| {
            let next: usize = ids.len();
            *ids.entry(name).or_insert(next)
        });
        if u != v && (!is_static || seen.insert([u.min(v), u.max(v)])) {
            rows.push((is_insertion, [u, v]));
        }
    }
    let mut out = BufWriter::new(File::create(target)?);
    let seed: Option<u64> = std::env::var("WEIGHTS").ok().map(|seed| seed.parse()).transpose()?;
    writeln!(out, "# {} {}{}", ids.len(), rows.len(), if seed.is_some() { " 1" } else { "" })?;
    // Knuth's linear congruential generator.
    let states = std::iter::successors(seed, |x| {
        Some(x.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407))
    });
    for state in states.skip(1).take(ids.len()) {
        writeln!(out, "{}", 1 + (state >> 33) % 100)?;
    }
    for (is_insertion, [u, v]) in rows {
        writeln!(out, "{} {u} {v}", u8::from(is_insertion))?;
    }
    Ok(out.flush()?)
}
