//! The `run` command, which replays a stream of updates under one engine and prints a report.
//!
//! The flags and the paths of the results are checked before the input is read, so that a mistake
//! does not surface only at the end of a long run.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use symbreak::catalog::{self, Entry, Setting, Solver};
use symbreak::saved::LoadError;
use symbreak::stream::{Name, WindowState};

use crate::failure::{Failure, note};
use crate::flags::{RunArgs, Verify};
use crate::input::{DefaultStream, Input, InputNeeds};
use crate::output::paths::{check_distinct, check_svg};
use crate::output::{Report, ResultFile, SolutionFile, UpdateTrace, dot, picture};
use crate::replay::Replay;
use crate::session::{InitialState, Owner, Session};
use crate::workers;

/// What `--resume` has loaded. Both parts are `None` for a run without that flag.
#[derive(Default)]
struct SavedState {
    /// The graph, with its engine and its solution.
    graph: Option<Box<Solver<Name>>>,
    /// Where the sliding window stood, if the state was saved under `--window`.
    window: Option<WindowState>,
}

/// The files that are written at the end of a run. Each is `None` unless its flag is given.
struct ResultFiles {
    /// The file of `--output`.
    solution: Option<SolutionFile>,
    /// The file of `--dot`.
    dot: Option<ResultFile>,
    /// The file of `--save`.
    state: Option<ResultFile>,
    /// The file of `--picture`.
    picture: Option<ResultFile>,
}

impl ResultFiles {
    /// Checks that each file can be written, without changing any file.
    fn prepare(args: &RunArgs, engine: &'static Entry) -> Result<Self, Failure> {
        Ok(Self {
            solution: SolutionFile::prepare(args, engine)?,
            dot: ResultFile::prepare(args.dot.as_deref())?,
            state: ResultFile::prepare(args.save.as_deref())?,
            picture: ResultFile::prepare(args.picture.as_deref())?,
        })
    }
}

/// Replays the input, writes the files that the flags ask for, and prints the report.
pub fn run(args: &RunArgs) -> Result<(), Failure> {
    // A saved state may take long to load, so wrong flags are caught first if the engine is known.
    if let Some(engine) = args.algo {
        check_flags(args, engine)?;
    }
    let saved: SavedState = match &args.resume {
        Some(path) => load_state(path, args.algo)?,
        None => SavedState::default(),
    };
    warn_of_window_mismatch(args, saved.window.is_some());
    let engine: &'static Entry = match (args.algo, &saved.graph) {
        (Some(engine), _) => engine,
        (None, Some(graph)) => graph.dynamic().engines().entry(),
        (None, None) => catalog::find("mis").expect("there is a default"),
    };
    check_flags(args, engine)?;
    warn_of_ignored_settings(args);
    check_paths(args)?;
    let files = ResultFiles::prepare(args, engine)?;
    let cluster = workers::join_cluster(args)?;

    let default_stream: Option<DefaultStream> = match saved.graph {
        // Without a file, a resumed run only reports on the saved state.
        Some(_) => None,
        None => Some(DefaultStream::new(&[engine], args.engine.seed)),
    };
    let needs = InputNeeds {
        is_directed: engine.is_directed(),
        wants_edge_weights: engine.takes(Setting::EdgeWeights),
        keeps_matrix_zeros: args.engine.puts_pairs_first(),
        pinnable: engine.pinnable(),
        answers_each_update: args.changes.is_some() || args.trace.is_some(),
        accepts_steps: cluster.is_none(),
        default_stream,
        saved_window: saved.window.clone(),
    };
    let mut input = Input::open(&args.input, needs)?;
    let report: Report = match cluster {
        Some(cluster) => workers::run(args, &cluster, engine, input, files.solution)?,
        None => run_on_this_thread(args, engine, &mut input, saved, files)?,
    };

    let out = &mut io::stdout().lock();
    let written = if args.json { report.write_json(out) } else { report.write_text(out) };
    written.map_err(Failure::writing_stdout)
}

/// Replays the input without workers, writes the result files, and returns the report.
fn run_on_this_thread(
    args: &RunArgs,
    engine: &'static Entry,
    input: &mut Input,
    saved: SavedState,
    files: ResultFiles,
) -> Result<Report, Failure> {
    let initial: InitialState = match saved.graph {
        Some(graph) => InitialState::Resumed(graph),
        None if files.state.is_some() => InitialState::Savable,
        None => InitialState::Empty,
    };
    // `--bulk` is a `--start` that no stream reaches.
    let starts_after: Option<u64> = if args.bulk { Some(u64::MAX) } else { args.start };
    let mut session = Session::new(engine, &args.engine, input, initial, starts_after)?;
    let last_update: UpdateTrace = Replay::new(args, input, &mut session)?.run(input)?;

    // The picture is drawn first, since concluding may make the network do further work.
    let svg: Option<String> = match files.picture {
        Some(_) => Some(picture::draw(&session.owner, &last_update)?),
        None => None,
    };
    let report: Report = session.conclude(args.verify != Verify::Off)?;
    let owner: &Owner = &session.owner;
    // The size is checked before any result is written, so that a refusal changes no result file.
    if files.dot.is_some() {
        check_size_for_dot(owner)?;
    }

    if let Some(file) = files.solution {
        file.write(&mut owner.items())?;
    }
    if let Some(file) = files.dot {
        file.write(|out| dot::write(owner.dynamic(), &|v| owner.name(v), out))?;
    }
    if let (Some(file), Some(svg)) = (files.picture, svg) {
        file.write(|out| out.write_all(svg.as_bytes()))?;
    }
    if let Some(file) = files.state {
        // A run without `--window` passes the saved window on, for a later run that has the flag.
        let window: Option<WindowState> = input.reader.window_state().or(saved.window);
        file.write(|out| owner.save(window, out))?;
    }
    // The process ends now, and freeing millions of names one by one would only delay that.
    std::mem::forget(session);
    Ok(report)
}

/// Loads the state at `path`. Fails if `--algo` has named a `wanted` engine, and the state was
/// saved under a different engine.
fn load_state(path: &Path, wanted: Option<&Entry>) -> Result<SavedState, Failure> {
    let file = File::open(path).map_err(|error| Failure::opening(path, error))?;
    let (graph, window) = match Solver::<Name>::load_with_note(file) {
        Ok(loaded) => loaded,
        // The library can save one graph with several engines.
        Err(LoadError::OtherEngines(names)) if wanted.is_none() => {
            let cause = format!("it holds {}, and a run takes one engine", names.join(" and "));
            return Err(Failure::at(path.display(), cause));
        }
        Err(error) => return Err(Failure::at(path.display(), error)),
    };
    let saved_name: &str = graph.dynamic().engines().entry().name();
    if wanted.is_some_and(|wanted| wanted.saved_name() != Some(saved_name)) {
        return Err(Failure::at(path.display(), LoadError::OtherEngines(vec![saved_name.into()])));
    }
    Ok(SavedState { graph: Some(Box::new(graph)), window })
}

/// Warns if a run resumes with new updates, and only one of the two runs has `--window`.
fn warn_of_window_mismatch(args: &RunArgs, had_window: bool) {
    if args.resume.is_none() || args.input.file.is_none() {
        return;
    }
    let has_window: bool = args.input.window.is_some();
    if has_window && !had_window {
        note("warning: the saved state has no times, so its edges expire only after a new row");
    } else if had_window && !has_window {
        note("warning: the state was saved under --window, and without that no edge expires");
    }
}

/// Tells the user if a resumed run has flags for settings that the saved state overrides.
fn warn_of_ignored_settings(args: &RunArgs) {
    let flags = &args.engine;
    let has_settings: bool = flags.seed != 0
        || flags.evict.is_some()
        || flags.effort.is_some()
        || flags.max_work.is_some()
        || flags.inertia.is_some()
        || flags.missing_cost.is_some()
        || flags.objective.is_some()
        || flags.lasting_bans
        || flags.max_colors.is_some();
    if args.resume.is_some() && has_settings {
        note(
            "the saved state keeps its own seed, eviction rule, effort, cap on work, inertia, \
             missing cost, objective, kind of bans and limit on colours",
        );
    }
}

/// Fails if the flags contradict each other, or if a flag does not suit `engine`.
fn check_flags(args: &RunArgs, engine: &'static Entry) -> Result<(), Failure> {
    check_svg("--picture", args.picture.as_deref())?;
    if args.bulk && args.verify == Verify::Each {
        let message: &str = "under --bulk there is no solution to verify after each update";
        return Err(Failure::WrongFlags(message.into()));
    }
    let inapplicable: Option<&str> =
        args.engine.inapplicable_flag(&[engine]).or(inapplicable_run_flag(args, engine));
    if let Some(flag) = inapplicable {
        return Err(Failure::WrongFlags(format!("{flag} does not apply to {}", engine.name())));
    }
    args.engine.check_network_settings(engine)
}

/// Returns a flag of `run` that is given but is meant for the other kind of engine. A network
/// cannot be saved, and a centralized engine has no messages to trace and no nodes to spread.
fn inapplicable_run_flag(args: &RunArgs, engine: &Entry) -> Option<&'static str> {
    let forbidden: &[(&'static str, bool)] = if engine.is_network() {
        &[("--save", args.save.is_some()), ("--resume", args.resume.is_some())]
    } else {
        &[
            ("--workers", args.cluster.workers.is_some()),
            ("--hosts", args.cluster.hosts.is_some()),
            ("--trace", args.trace.is_some()),
            ("--picture", args.picture.is_some()),
        ]
    };
    for &(flag, is_given) in forbidden {
        if is_given {
            return Some(flag);
        }
    }
    None
}

/// Fails if two flags name the same file, so that the run would overwrite an input or a result.
fn check_paths(args: &RunArgs) -> Result<(), Failure> {
    let common: &[(&str, &Option<PathBuf>)] = &[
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
    // `--save` may replace the file of `--resume`, so these two flags are checked apart.
    check_distinct(&[&[("--resume", &args.resume)], common].concat())?;
    check_distinct(&[common, &[("--save", &args.save)]].concat())
}

/// Fails if the graph has too many vertices for `--dot`.
fn check_size_for_dot(owner: &Owner) -> Result<(), Failure> {
    let count: usize = owner.dynamic().graph().vertex_count();
    if count > dot::MAX_VERTICES {
        let cause = format!("the graph has {count} vertices; the limit is {}", dot::MAX_VERTICES);
        return Err(Failure::at("--dot", cause));
    }
    Ok(())
}
