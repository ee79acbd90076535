//! The `run` command, from the flags to the report.

use std::io;
use std::path::PathBuf;
use std::rc::Rc;

use symbreak::stream::Name;

use crate::args::{RunArgs, Verify};
use crate::extras::Preset;
use crate::failure::Failure;
use crate::input::{Input, read_weights};
use crate::output::{ChangeLog, SolutionFile, resolve};
use crate::replay::{Tally, replay, verify};
use crate::report::Report;
use crate::session::{Figures, Session, Setup};

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    check_flags(args)?;
    let solution: Option<SolutionFile> =
        args.output.as_deref().map(SolutionFile::prepare).transpose()?;
    let input: Input = Input::open(args)?;
    let listed: Option<Vec<(Name, u64)>> = args.weights.as_deref().map(read_weights).transpose()?;
    let is_weighted: bool =
        args.algo.has_members() && (listed.is_some() || !input.reader.weights().is_empty());
    let weights = input.reader.weights().iter().cloned().chain(listed.unwrap_or_default());
    let terminals = terminals(args, &input)?.into_iter();
    let vertices = input.reader.vertices();
    let declared: Option<usize> =
        input.reader.declared_vertices().or(Some(vertices.len()).filter(|&count| count > 0));
    let setup = Setup {
        declared_vertices: input.reader.declared_vertices(),
        vertices: Box::new(move || Box::new(vertices.clone())),
        count_work: args.count_work,
        seed: args.seed,
        max_nodes: args.max_nodes.map(Into::into).or(declared).unwrap_or(1 << 24),
        per_round: args.per_round.map_or(1, Into::into),
        effort: args.effort.unwrap_or(symbreak::mis::Large::DEFAULT_EFFORT),
        eviction: args.evict.map(Into::into).unwrap_or_default(),
        static_mis: args.static_mis.unwrap_or_default(),
        presets: Rc::new(
            weights.map(|(v, w)| (v, Preset::Weight(w))).chain(terminals.clone()).collect(),
        ),
    };
    if is_weighted && args.algo.problem == "mis" && !args.algo.takes("--effort") {
        crate::note(format_args!("{} ignores weights; they are only added up", args.algo.name));
    }
    let mut session: Box<dyn Session> =
        (args.algo.start)(&setup).map_err(|e| Failure::at(&input.label, e))?;
    let log: Option<ChangeLog> =
        args.changes.as_deref().map(|path| ChangeLog::create(path, input.is_live)).transpose()?;

    let tally: Tally = replay(args, input, session.as_mut(), log)?;
    // What an engine has put off is done now, and is not counted.
    let mut figures: Figures = session.figures();
    figures.work.take_if(|_| !args.count_work);
    session.complete();
    figures.size = session.size();
    if is_weighted {
        let mut total: u128 = 0;
        for member in session.items() {
            member.map(|v| match setup.presets.get(&v) {
                Some(&Preset::Weight(weight)) => total += u128::from(weight),
                _ => total += 1,
            });
        }
        figures.extras.push(("weight", total));
    }
    for (absent, _) in terminals.filter(|(name, _)| !session.has_vertex(name)) {
        crate::note(format_args!("warning: the input has no vertex {absent}, so nothing flows"));
    }
    let verified: bool = args.verify != Verify::Off;
    if verified {
        verify(session.as_ref(), tally.updates)?;
    }
    if let Some(solution) = solution {
        solution.write(session.items())?;
    }
    let report = Report { engine: args.algo, tally, figures, verified };
    // The process ends now, and freeing millions of lists one by one would only delay that.
    std::mem::forget(session);
    let out = &mut io::stdout().lock();
    if args.json { report.write_json(out) } else { report.write_text(out) }.map_err(Failure::stdout)
}

/// The ends of a flow: from the flags, or else from the file.
fn terminals(args: &RunArgs, input: &Input) -> Result<Vec<(Name, Preset)>, Failure> {
    if !args.algo.takes("--source") {
        return Ok(Vec::new());
    }
    let named = input.reader.terminals().map(|(source, sink)| [source.clone(), sink.clone()]);
    if named.is_some() {
        crate::note("warning: every capacity is taken as 1");
    }
    let given = args.source.as_deref().zip(args.sink.as_deref());
    match given.map(|(source, sink)| [source.into(), sink.into()]).or(named) {
        Some([source, sink]) if source != sink => {
            Ok(vec![(source, Preset::Source), (sink, Preset::Sink)])
        }
        Some(_) => Err(Failure::at(&input.label, symbreak::Error::SourceIsSink)),
        None => Err(Failure::WrongFlags("flow needs --source and --sink".into())),
    }
}

fn check_flags(args: &RunArgs) -> Result<(), Failure> {
    if (args.columns.is_some() || args.header.is_some())
        && args.format.is_some_and(|format| !format.has_columns())
    {
        return Err(Failure::WrongFlags(
            "--columns and --header apply to edges, csv and konect only".into(),
        ));
    }
    for (flag, is_given) in [
        ("--evict", args.evict.is_some()),
        ("--static-mis", args.static_mis.is_some()),
        ("--max-nodes", args.max_nodes.is_some()),
        ("--effort", args.effort.is_some()),
        ("--per-round", args.per_round.is_some()),
        ("--weights", args.weights.is_some()),
        ("--source", args.source.is_some()),
    ] {
        if is_given && !args.algo.takes(flag) {
            return Err(Failure::WrongFlags(format!(
                "{flag} does not apply to {}",
                args.algo.name
            )));
        }
    }
    if args.source.is_some() && args.source == args.sink {
        return Err(Failure::WrongFlags(symbreak::Error::SourceIsSink.to_string()));
    }
    let mut seen: Vec<(&str, PathBuf)> = Vec::new();
    for (role, path) in [
        ("the input", &args.file),
        ("--weights", &args.weights),
        ("--output", &args.output),
        ("--changes", &args.changes),
    ] {
        let file = path
            .as_deref()
            .filter(|path| path.as_os_str() != "-" && (path.is_file() || !path.exists()));
        let Some(file) = file.and_then(|path| resolve(path).ok()) else { continue };
        if let Some((other, _)) = seen.iter().find(|(_, earlier)| *earlier == file) {
            return Err(Failure::WrongFlags(format!(
                "{role} would overwrite {other}: {}",
                file.display()
            )));
        }
        seen.push((role, file));
    }
    Ok(())
}
