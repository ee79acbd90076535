//! Runs our engines and their peers on the same `.seq` files, and prints Markdown tables.
//!
//! ```text
//! DYNMATCH=path DYNWMIS=path DYNORIENT=path cargo bench --features cli --bench peers -- [SUITE] [FILE ...]
//! ```
//!
//! A peer whose path is not given is left out. Without files it runs on generated streams.

mod convert;
mod programs;
mod suites;
mod with_petgraph;

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use programs::{Program, Sample};
use suites::{SUITES, Suite};
use symbreak::stream::Workload;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The samples of one program, one for each file.
type Row = (Program, Vec<Sample>);

fn main() -> Outcome<()> {
    let mut args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match &args[..] {
        [flag, file] if flag == with_petgraph::GRAPH_MAP => {
            return with_petgraph::graph_map(Path::new(file));
        }
        [flag, file] if flag == with_petgraph::DSATUR => {
            return with_petgraph::dsatur(Path::new(file));
        }
        [flag, file, target] if flag == convert::FLAG => {
            return convert::rewrite(Path::new(file), Path::new(target));
        }
        _ => {}
    }
    let named: Option<&Suite> =
        SUITES.iter().find(|suite| args.first().is_some_and(|arg| arg == suite.name));
    args.drain(..usize::from(named.is_some()));
    let suite: &Suite = named.unwrap_or(&SUITES[0]);

    let scratch = tempfile::tempdir()?;
    let files: Vec<PathBuf> = match args.is_empty() {
        true => generate(scratch.path())?,
        false => args
            .iter()
            .map(|file| convert::to_seq(Path::new(file), scratch.path()))
            .collect::<Outcome<_>>()?,
    };
    let mut rows: Vec<Row> =
        suite.programs().into_iter().map(|program| (program, Vec::new())).collect();
    for file in &files {
        eprintln!("measuring {}", file.display());
        measure(&mut rows, file)?;
    }
    print_tables(suite, &files, &rows)
}

fn generate(directory: &Path) -> Outcome<Vec<PathBuf>> {
    let write = |workload: &Workload| -> Outcome<PathBuf> {
        let path: PathBuf = directory.join(format!("{}.seq", workload.name()));
        let status = Command::new(env!("CARGO_BIN_EXE_symbreak"))
            .args(["generate", workload.name(), "--edges", "500000", "--seed", "1"])
            .stdout(File::create(&path)?)
            .status()?;
        if status.success() { Ok(path) } else { Err(format!("generate: {status}").into()) }
    };
    Workload::ALL.iter().filter(|workload| workload.is_random()).map(write).collect()
}

/// The programs take turns, so that a slow spell of the machine hits them all, and each is judged
/// by its median run.
fn measure(rows: &mut [Row], file: &Path) -> Outcome<()> {
    let usual: usize = if fs::metadata(file)?.len() < 5_000_000 { 15 } else { 3 };
    let rounds: usize = std::env::var("ROUNDS").map_or(Ok(usual), |rounds| rounds.parse())?.max(1);
    let mut samples: Vec<Vec<Sample>> = vec![Vec::new(); rows.len()];
    for _ in 0..rounds {
        for ((program, _), samples) in rows.iter().zip(&mut samples) {
            samples.push(program.run(file)?);
        }
    }
    for ((_, medians), mut samples) in rows.iter_mut().zip(samples) {
        samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        medians.push(samples[rounds / 2]);
    }
    Ok(())
}

fn print_tables(suite: &Suite, files: &[PathBuf], rows: &[Row]) -> Outcome<()> {
    let stem = |file: &PathBuf| Some(file.file_name()?.to_str()?.split('.').next()?.to_string());
    let names: Vec<String> = files.iter().map(|file| stem(file).unwrap_or_default()).collect();
    let header = |title: &str, extra: &[&str]| {
        let columns: Vec<&str> =
            names.iter().map(String::as_str).chain(extra.iter().copied()).collect();
        println!("\n| {title} | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len()));
    };
    let table = |title: &str, cell: &dyn Fn(usize, &Sample) -> String| {
        header(title, &[]);
        for (program, samples) in rows {
            let cells: Vec<String> =
                samples.iter().enumerate().map(|(i, sample)| cell(i, sample)).collect();
            println!("| {program} | {} |", cells.join(" | "));
        }
    };
    let updates: Vec<u64> = rows[0].1.iter().map(|sample| sample.updates).collect();
    table("ns per update", &|i, sample| format!("{:.0}", sample.seconds * 1e9 / updates[i] as f64));

    let row = |wanted: &Program| rows.iter().find(|(program, _)| program == wanted);
    let ratios = |title: &str, digits: usize, ratio: &dyn Fn(&Sample, &Sample) -> Option<f64>| {
        header(title, &["geometric mean"]);
        for (ours, theirs) in
            suite.ratios.iter().filter_map(|(ours, theirs)| row(ours).zip(row(theirs)))
        {
            let ratios: Option<Vec<f64>> =
                ours.1.iter().zip(&theirs.1).map(|(a, b)| ratio(a, b)).collect();
            let Some(ratios) = ratios else { continue };
            let mean: f64 =
                (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let cells: Vec<String> =
                ratios.iter().chain([&mean]).map(|ratio| format!("{ratio:.digits$}")).collect();
            println!("| {} over {} | {} |", ours.0, theirs.0, cells.join(" | "));
        }
    };
    ratios("Speed-up", 2, &|ours, theirs| Some(theirs.seconds / ours.seconds));
    ratios("Speed-up of the whole process", 2, &|ours, theirs| {
        Some(theirs.process_seconds / ours.process_seconds)
    });
    ratios("Size in %", 1, &|ours, theirs| Some(100.0 * ours.size? as f64 / theirs.size? as f64));
    table("Size", &|_, sample| sample.size.map_or("–".into(), |size| size.to_string()));
    table("Adjustments per update", &|i, sample| {
        sample
            .adjustments
            .map_or("–".into(), |count| format!("{:.2}", count as f64 / updates[i] as f64))
    });
    table("Peak MiB", &|_, sample| (sample.peak_bytes >> 20).to_string());
    Ok(())
}
