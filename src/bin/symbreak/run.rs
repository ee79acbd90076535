//! The `run` command, from the flags to the report.

use std::io;
use std::path::Path;

use symbreak::saved::engine_names;

use crate::args::{RunArgs, Verify};
use crate::catalog::{self, Entry};
use crate::failure::Failure;
use crate::files::{ResultFile, check_distinct};
use crate::input::{Input, Purpose};
use crate::output::{ChangeLog, write_solution};
use crate::replay::{Tally, replay};
use crate::report::Report;
use crate::session::Session;
use crate::setup::{Setup, Started};
use crate::{dot, spread};

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    let saved: Option<(&Path, Vec<u8>)> = args.resume.as_deref().map(read_saved).transpose()?;
    let saved: Option<(&Path, &[u8])> = saved.as_ref().map(|(path, bytes)| (*path, &bytes[..]));
    let engine: &'static Entry = choose_engine(args, saved)?;
    check_flags(args, engine)?;
    let [solution, drawing, state] = [&args.output, &args.dot, &args.save].map(ResultFile::prepare);
    let (solution, drawing, state) = (solution?, drawing?, state?);

    let purpose = Purpose {
        is_directed: engine.takes("--source"),
        answers_lines: args.changes.is_some(),
        fallback_seed: saved.is_none().then_some(args.settings.seed),
    };
    let input: Input = Input::open(&args.input, purpose)?;
    let mut setup = Setup::new(engine, &args.settings, &input)?;
    (setup.count_work, setup.saved) = (args.count_work, saved);
    setup.needs_names = saved.is_some() || state.is_some();
    setup.is_spread = args.cluster.workers.is_some() || args.cluster.hosts.is_some();
    let (started, presets, is_weighted) = (setup.launch(engine)?, setup.presets, setup.is_weighted);

    let report: Report = match started {
        Started::Spread(launch) => {
            spread::run(args, engine, launch, input, is_weighted.then_some(presets), solution)?
        }
        Started::Here(mut session) => {
            let log = args.changes.as_deref().map(|path| ChangeLog::create(path, input.is_live));
            let tally: Tally = replay(args, input, session.as_mut(), log.transpose()?)?;
            let mut report = Report::conclude(
                engine,
                session.as_mut(),
                tally,
                &presets,
                is_weighted,
                args.verify != Verify::Off,
            )?;
            report.figures.work.take_if(|_| !args.count_work);
            write_results(session.as_ref(), &report, [solution, drawing, state])?;
            // The process ends now, and freeing millions of lists one by one would only delay that.
            std::mem::forget(session);
            report
        }
    };
    let out = &mut io::stdout().lock();
    if args.json { report.write_json(out) } else { report.write_text(out) }.map_err(Failure::stdout)
}

fn write_results(
    session: &dyn Session,
    report: &Report,
    [solution, drawing, state]: [Option<ResultFile>; 3],
) -> Result<(), Failure> {
    if drawing.is_some() && report.figures.vertices > dot::MAX_VERTICES {
        let (count, limit) = (report.figures.vertices, dot::MAX_VERTICES);
        return Err(Failure::at(
            "--dot",
            format_args!("the graph has {count} vertices; the limit is {limit}"),
        ));
    }
    solution.map_or(Ok(()), |file| file.write(|out| write_solution(&mut session.items(), out)))?;
    drawing.map_or(Ok(()), |file| file.write(|out| dot::write(session, out)))?;
    state.map_or(Ok(()), |file| file.write(|out| session.save(out)))
}

fn read_saved(path: &Path) -> Result<(&Path, Vec<u8>), Failure> {
    let bytes = std::fs::read(path)
        .map_err(|error| Failure::at(path.display(), format_args!("cannot open: {error}")))?;
    Ok((path, bytes))
}

fn choose_engine(args: &RunArgs, saved: Option<(&Path, &[u8])>) -> Result<&'static Entry, Failure> {
    let (None, Some((path, bytes))) = (args.algo, saved) else {
        return Ok(args.algo.or(catalog::find("mis")).expect("there is a default"));
    };
    let names: String =
        engine_names(bytes).map_err(|error| Failure::at(path.display(), error))?.join(" and ");
    catalog::find(&names).ok_or_else(|| {
        Failure::at(path.display(), format_args!("it holds {names}, and a run takes one engine"))
    })
}

fn check_flags(args: &RunArgs, engine: &Entry) -> Result<(), Failure> {
    let own = [
        ("--save", args.save.is_some()),
        ("--resume", args.resume.is_some()),
        ("--workers", args.cluster.workers.is_some()),
        ("--hosts", args.cluster.hosts.is_some()),
    ];
    let mut given = args
        .settings
        .given()
        .chain(own.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag)));
    if let Some(flag) = given.find(|flag| !engine.takes(flag)) {
        return Err(Failure::WrongFlags(format!("{flag} does not apply to {}", engine.name)));
    }
    if args.resume.is_some() {
        if args.settings.seed != 0
            || args.settings.evict.is_some()
            || args.settings.effort.is_some()
        {
            crate::note("the saved state keeps its own seed, eviction rule and effort");
        }
        if args.input.window.is_some() {
            crate::note(
                "warning: a saved state has no times, so its edges expire only after a new row",
            );
        }
    }
    let mut files = vec![
        ("the input", &args.input.file),
        ("--weights", &args.settings.weights),
        ("--hosts", &args.cluster.hosts),
        ("--output", &args.output),
        ("--changes", &args.changes),
        ("--dot", &args.dot),
    ];
    // Only a save may replace the state that the run started from.
    check_distinct(&[&[("--resume", &args.resume)], &files[..]].concat())?;
    files.push(("--save", &args.save));
    check_distinct(&files)
}
