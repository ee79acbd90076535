//! The `run` command, from the flags to the report.

use std::fs::File;
use std::io;
use std::path::Path;

use symbreak::catalog::{self, Entry, Setting, Solver};
use symbreak::saved::LoadError;
use symbreak::stream::{Name, WindowState};

use crate::failure::{Failure, note};
use crate::flags::{EngineArgs, RunArgs, Verify};
use crate::input::{Fallback, Input, Purpose};
use crate::output::result_file::{check_distinct, check_svg};
use crate::output::{Report, ResultFile, SolutionFile, dot, picture};
use crate::replay::Replay;
use crate::session::{Owner, Session, Start};
use crate::workers;

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    let default: &Entry = catalog::find("mis").expect("there is a default");
    args.algo.map_or(Ok(()), |engine| check_flags(args, engine))?;
    let resumed = args.resume.as_deref().map(|path| resume(path, args.algo)).transpose()?;
    let (resumed, earlier_window) =
        resumed.map_or((None, None), |(graph, window)| (Some(graph), window));
    warn_of_window(args, earlier_window.is_some());
    let saved_under = resumed.as_ref().map(|graph| graph.dynamic().engines().entry());
    let engine: &Entry = args.algo.or(saved_under).unwrap_or(default);
    check_flags(args, engine)?;
    check_files(args)?;
    let solution: Option<SolutionFile> = SolutionFile::prepare(args, engine)?;
    let (drawing, state) = (ResultFile::prepare(&args.dot)?, ResultFile::prepare(&args.save)?);
    let rounds: Option<ResultFile> = ResultFile::prepare(&args.picture)?;
    let cluster = workers::cluster(args)?;

    let purpose = Purpose {
        is_directed: engine.is_directed(),
        wants_edge_weights: engine.takes(Setting::EdgeWeights),
        pinnable: engine.pinnable(),
        answers_lines: args.changes.is_some() || args.trace.is_some(),
        takes_steps: cluster.is_none(),
        fallback: resumed.is_none().then(|| Fallback::new(&[engine], args.engine.seed)),
        earlier_window: earlier_window.clone(),
    };
    let mut input: Input = Input::open(&args.input, purpose)?;
    let report: Report = if let Some(cluster) = cluster {
        workers::run(args, &cluster, engine, input, solution)?
    } else {
        let fresh: Start = if state.is_some() { Start::Savable } else { Start::Empty };
        let mut session = Session::new(
            engine,
            &args.engine,
            &input,
            resumed.map_or(fresh, Start::Resumed),
            args.start.or(args.bulk.then_some(u64::MAX)),
        )?;
        let last = Replay::new(args, &input, &mut session)?.run(&mut input)?;
        let frames = rounds.as_ref().map(|_| picture::draw(&session.owner, &last)).transpose()?;
        let report: Report = session.conclude(args.verify != Verify::Off)?;
        check_drawing(&session.owner, drawing.is_some())?;
        let owner: &Owner = &session.owner;
        solution.map_or(Ok(()), |file| file.write(&mut owner.items()))?;
        drawing.map_or(Ok(()), |file| {
            file.write(|out| dot::write(owner.dynamic(), &|v| owner.name(v), out))
        })?;
        rounds
            .zip(frames)
            .map_or(Ok(()), |(file, svg)| file.write(|out| out.write_all(svg.as_bytes())))?;
        state.map_or(Ok(()), |file| {
            file.write(|out| owner.save(input.reader.window_state().or(earlier_window), out))
        })?;
        // The process ends now, and freeing millions of names one by one would only delay that.
        std::mem::forget(session);
        report
    };
    let out = &mut io::stdout().lock();
    if args.json { report.write_json(out) } else { report.write_text(out) }.map_err(Failure::stdout)
}

fn check_drawing(owner: &Owner, is_wanted: bool) -> Result<(), Failure> {
    let (count, limit) = (owner.dynamic().graph().vertex_count(), dot::MAX_VERTICES);
    if is_wanted && count > limit {
        return Err(Failure::at(
            "--dot",
            format_args!("the graph has {count} vertices; the limit is {limit}"),
        ));
    }
    Ok(())
}

fn warn_of_window(args: &RunArgs, was_saved: bool) {
    match (args.resume.is_some() && args.input.file.is_some(), was_saved, args.input.window) {
        (true, false, Some(_)) => {
            note("warning: the saved state has no times, so its edges expire only after a new row")
        }
        (true, true, None) => {
            note("warning: the state was saved under --window, and without that no edge expires")
        }
        _ => {}
    }
}

fn resume(
    path: &Path,
    wanted: Option<&Entry>,
) -> Result<(Box<Solver<Name>>, Option<WindowState>), Failure> {
    let failure = |cause: &dyn std::fmt::Display| Failure::at(path.display(), cause);
    let file = File::open(path).map_err(|error| failure(&format_args!("cannot open: {error}")))?;
    let (graph, window) = Solver::<Name>::load_with_note(file).map_err(|error| match error {
        LoadError::OtherEngines(names) if wanted.is_none() => {
            failure(&format_args!("it holds {}, and a run takes one engine", names.join(" and ")))
        }
        _ => failure(&error),
    })?;
    let name: &str = graph.dynamic().engines().entry().name();
    if wanted.is_some_and(|wanted| wanted.saved_name() != Some(name)) {
        return Err(failure(&LoadError::OtherEngines(vec![name.into()])));
    }
    Ok((Box::new(graph), window))
}

fn check_flags(args: &RunArgs, engine: &'static Entry) -> Result<(), Failure> {
    check_svg("--picture", &args.picture)?;
    if args.bulk && args.verify == Verify::Each {
        return Err(Failure::WrongFlags(
            "under --bulk there is no solution to verify after each update".into(),
        ));
    }
    let own = match engine.is_network() {
        true => vec![("--save", args.save.is_some()), ("--resume", args.resume.is_some())],
        false => vec![
            ("--workers", args.cluster.workers.is_some()),
            ("--hosts", args.cluster.hosts.is_some()),
            ("--trace", args.trace.is_some()),
            ("--picture", args.picture.is_some()),
        ],
    };
    let own: Option<&str> = own.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag));
    match args.engine.idle_flag(&[engine]).or(own) {
        Some(flag) => {
            Err(Failure::WrongFlags(format!("{flag} does not apply to {}", engine.name())))
        }
        None => args.engine.refusal(engine).map_or(Ok(()), |cause| Err(Failure::WrongFlags(cause))),
    }
}

fn check_files(args: &RunArgs) -> Result<(), Failure> {
    if args.resume.is_some() {
        let EngineArgs { seed, evict, effort, inertia, max_colors, .. } = args.engine;
        if seed != 0
            || evict.is_some()
            || effort.is_some()
            || inertia.is_some()
            || max_colors.is_some()
        {
            note(
                "the saved state keeps its own seed, eviction rule, effort, inertia and limit on colours",
            );
        }
    }
    let mut files = vec![
        ("the input", &args.input.file),
        ("--weights", &args.engine.weights),
        ("--capacities", &args.engine.capacities),
        ("--hosts", &args.cluster.hosts),
        ("--output", &args.output),
        ("--changes", &args.changes),
        ("--dot", &args.dot),
        ("--trace", &args.trace),
        ("--picture", &args.picture),
    ];
    // Only a save may replace the state that the run started from.
    check_distinct(&[&[("--resume", &args.resume)], &files[..]].concat())?;
    files.push(("--save", &args.save));
    check_distinct(&files)
}
