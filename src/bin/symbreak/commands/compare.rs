//! The `compare` command, which runs several engines on one stream, one engine after the other.
//!
//! The stream is read into memory first, since a pipe can be read only once.

use std::io::{self, Write};

use symbreak::Update;
use symbreak::catalog::{Entry, Figures, Setting};
use symbreak::stream::Name;

use crate::failure::{Failure, note};
use crate::flags::CompareArgs;
use crate::input::{DefaultStream, Input, InputNeeds};
use crate::output::paths::{check_distinct, check_svg};
use crate::output::plot::{self, Panel};
use crate::output::table::{self, Align, Column};
use crate::output::{Report, ResultFile, json};
use crate::replay::MIN_BLOCK_SIZE;
use crate::session::{InitialState, Session};

/// The most points of a curve in the plot. More points give a smoother curve, and each point costs
/// a measurement of the solution.
const PLOT_SAMPLES: usize = 100;

/// The points `[updates so far, value]` of one line in the plot.
type Curve = Vec<[f64; 2]>;

/// What was measured of one engine.
struct Measurement {
    /// The report at the end of the stream, as `run` would give it.
    report: Report,
    /// The figure by which the solution is judged, along the stream.
    quality: Curve,
    /// The mean time of the updates so far, in nanoseconds.
    nanos_per_update: Curve,
    /// The mean number of messages of the updates so far. Only a network sends messages.
    messages_per_update: Curve,
}

/// Runs each engine on the input, writes any plot, and prints the results as a table or as JSON.
pub fn compare(args: &CompareArgs) -> Result<(), Failure> {
    let engines: Vec<&'static Entry> = args.engines();
    check_flags(args, &engines)?;
    let plot_file: Option<ResultFile> = ResultFile::prepare(args.plot.as_deref())?;

    let needs = InputNeeds {
        is_directed: engines.iter().any(|engine| engine.is_directed()),
        wants_edge_weights: engines.iter().any(|engine| engine.takes(Setting::EdgeWeights)),
        keeps_matrix_zeros: args.engine.puts_pairs_first(),
        pinnable: engines.iter().find_map(|engine| engine.pinnable()),
        answers_each_update: false,
        accepts_steps: false,
        default_stream: Some(DefaultStream::new(&engines, args.engine.seed)),
        saved_window: None,
    };
    let mut input = Input::open(&args.input, needs)?;
    let mut updates: Vec<Update<Name>> = Vec::new();
    input.read_block(&mut updates, usize::MAX)?;

    let samples: usize = if plot_file.is_some() { PLOT_SAMPLES } else { 1 };
    let mut measurements: Vec<Measurement> = Vec::new();
    for engine in engines {
        measurements.push(measure(engine, args, &input, &updates, samples)?);
    }

    if let Some(file) = plot_file {
        file.write(|out| {
            let svg: String = draw_plot(&input.label, &measurements)?;
            out.write_all(svg.as_bytes())
        })?;
    }
    let reports: Vec<&Report> = measurements.iter().map(|measured| &measured.report).collect();
    let out = &mut io::stdout().lock();
    let written = if args.json { write_json(&reports, out) } else { write_table(&reports, out) };
    written.map_err(Failure::writing_stdout)
}

/// Fails if the engines cannot share one input, if a flag does not suit the engines, or if the plot
/// would overwrite an input.
fn check_flags(args: &CompareArgs, engines: &[&'static Entry]) -> Result<(), Failure> {
    let has_directed: bool = engines.iter().any(|engine| engine.is_directed());
    let has_undirected: bool = engines.iter().any(|engine| !engine.is_directed());
    if has_directed && has_undirected {
        let message: &str = "flow reads arcs, and cannot be compared with engines that read edges";
        return Err(Failure::WrongFlags(message.into()));
    }
    if let Some(flag) = args.engine.inapplicable_flag(engines) {
        return Err(Failure::WrongFlags(format!("{flag} applies to none of these engines")));
    }
    for engine in engines {
        args.engine.check_network_settings(engine)?;
    }
    check_svg("--plot", args.plot.as_deref())?;
    check_distinct(&[
        ("the input", &args.input.file),
        ("--weights", &args.engine.weights),
        ("--capacities", &args.engine.capacities),
        ("--plot", &args.plot),
    ])
}

/// Runs `engine` on all `updates`, and verifies its solution. The curves get at most `samples`
/// points, evenly spaced along the stream.
fn measure(
    engine: &'static Entry,
    args: &CompareArgs,
    input: &Input,
    updates: &[Update<Name>],
    samples: usize,
) -> Result<Measurement, Failure> {
    let mut session = Session::new(engine, &args.engine, input, InitialState::Empty, None)?;
    // If the edges have weights, all matchings are weighed, so that the rows can be compared.
    let has_edge_weights: bool =
        updates.iter().any(|update| matches!(update, Update::InsertWeighted(..)));
    session.reports_matching_weight = has_edge_weights;
    if has_edge_weights && !engine.takes(Setting::EdgeWeights) {
        note(format_args!("warning: {} ignores edge weights", engine.name()));
    }
    // Otherwise a cost and a weight would stand in one column without a word.
    if args.engine.objective.is_some() && !engine.takes(Setting::Objective) {
        note(format_args!("warning: {} ignores --objective", engine.name()));
    }

    let mut quality = Curve::new();
    let mut nanos_per_update = Curve::new();
    let mut messages_per_update = Curve::new();
    let batch_size: usize = args.batch.get();
    let mut updates_per_sample: usize = updates.len().div_ceil(samples).max(1);
    // A point of the plot within a batch would cost that batch a second repair.
    if session.repairs_by_batch {
        updates_per_sample = updates_per_sample.next_multiple_of(batch_size);
    }
    for stretch in updates.chunks(updates_per_sample) {
        for block in stretch.chunks(MIN_BLOCK_SIZE.next_multiple_of(batch_size)) {
            let applied = session.tally.updates as usize;
            let line_numbers: &[u64] = input.line_numbers.get(applied..).unwrap_or_default();
            session.apply_updates(block, line_numbers, batch_size)?;
        }
        let applied = session.tally.updates as f64;
        let (_, value) = quality_figure(&session.figures());
        quality.push([applied, value]);
        nanos_per_update.push([applied, session.tally.time.as_nanos() as f64 / applied]);
        if let Some(traffic) = session.engine().traffic() {
            messages_per_update.push([applied, traffic.messages as f64 / applied]);
        }
    }

    // A network whose updates do not wait for its repairs may still have rounds to run.
    while session.run_round_if_busy()? {}
    session.finish_local_search(&args.engine, |_| {});
    let report: Report = session.conclude(true)?;
    Ok(Measurement { report, quality, nanos_per_update, messages_per_update })
}

/// Returns the title and the value of the figure by which a solution is judged.
fn quality_figure(figures: &Figures) -> (&'static str, f64) {
    if let Some(disagreements) = figures.disagreements {
        ("Disagreements", disagreements.to_f64())
    } else if let Some(weight) = figures.weight {
        ("Weight of the solution", weight.to_f64())
    } else {
        ("Size of the solution", figures.size as f64)
    }
}

/// Returns the title of the quality panel, which names the figure if all engines share one figure.
fn quality_title(measurements: &[Measurement]) -> &'static str {
    let titles: Vec<&'static str> =
        measurements.iter().map(|measured| quality_figure(&measured.report.figures).0).collect();
    match titles.first() {
        Some(&first) if titles.iter().all(|&title| title == first) => first,
        _ => "Size, weight or disagreements",
    }
}

/// Draws the curves as SVG, in panels for the quality, the time and any messages.
fn draw_plot(title: &str, measurements: &[Measurement]) -> io::Result<String> {
    let panel = |title: &'static str, is_log_y: bool, curve: fn(&Measurement) -> &Curve| Panel {
        title,
        x_label: "updates",
        is_log: [false, is_log_y],
        lines: measurements.iter().map(|measured| curve(measured).clone()).collect(),
    };
    // The costs of engines differ by orders of magnitude, so their axes are logarithmic.
    let mut panels: Vec<Panel> = vec![
        panel(quality_title(measurements), false, |measured| &measured.quality),
        panel("Nanoseconds per update so far", true, |measured| &measured.nanos_per_update),
    ];
    if measurements.iter().any(|measured| !measured.messages_per_update.is_empty()) {
        let title: &str = "Messages per update so far";
        panels.push(panel(title, true, |measured| &measured.messages_per_update));
    }
    let names: Vec<&str> =
        measurements.iter().map(|measured| measured.report.engine.name()).collect();
    plot::draw(title, &names, &panels)
}

/// Writes the reports as one JSON array, and adds each engine's guarantee to its report.
fn write_json(reports: &[&Report], out: &mut impl Write) -> io::Result<()> {
    let objects =
        reports.iter().map(|report| report.to_json().with("guarantee", report.engine.guarantee()));
    writeln!(out, "{}", json::array(objects))
}

/// Writes a table with a row for each report. A figure that no report has gets no column.
fn write_table(reports: &[&Report], out: &mut impl Write) -> io::Result<()> {
    /// The cell for a figure that a report does not have.
    const MISSING: &str = "-";

    let column = |title: &str, align: Align, cell: &dyn Fn(&Report) -> String| Column {
        title: title.to_uppercase(),
        align,
        cells: reports.iter().map(|report| cell(report)).collect(),
    };
    let optional_column = |name: &str| {
        column(name, Align::Right, &|report| match report.optional_figure(name) {
            Some(value) => value.to_string(),
            None => MISSING.into(),
        })
    };
    let mut columns: Vec<Column> = vec![
        column("engine", Align::Left, &|report| report.engine.name().into()),
        column("guarantee", Align::Left, &|report| report.engine.guarantee().into()),
        column("size", Align::Right, &Report::size),
        optional_column("weight"),
        optional_column("disagreements"),
        optional_column("uncolored"),
        column("ns/update", Align::Right, &|report| {
            format!("{:.0}", report.tally.per_update(report.tally.time.as_nanos() as f64))
        }),
        column("adjustments", Align::Right, &|report| report.figures.adjustments.to_string()),
        optional_column("messages"),
        optional_column("rounds"),
    ];
    columns.retain(|column| column.cells.iter().any(|cell| cell != MISSING));
    table::write(&columns, out)
}
