//! The `compare` command: several engines, one after the other, on one stream held in memory.

use std::io::{self, Write};

use symbreak::Update;
use symbreak::catalog::{Entry, Figures, Setting};
use symbreak::stream::Name;

use crate::failure::{Failure, note};
use crate::flags::CompareArgs;
use crate::input::{Fallback, Input, Purpose};
use crate::output::plot::{self, Panel};
use crate::output::result_file::{check_distinct, check_svg};
use crate::output::{Report, ResultFile};
use crate::session::{Session, Start};

/// The points of a line in the plot.
const SAMPLES: usize = 100;

struct Row {
    report: Report,
    /// By the updates so far: the figure that matters, the nanoseconds and the messages per update.
    lines: [Vec<[f64; 2]>; 3],
}

pub fn compare(args: &CompareArgs) -> Result<(), Failure> {
    let engines: Vec<&'static Entry> = args.engines();
    let is_directed: bool = engines.iter().any(|engine| engine.is_directed());
    if is_directed && engines.iter().any(|engine| !engine.is_directed()) {
        return Err(Failure::WrongFlags(
            "flow reads arcs, and cannot be compared with engines that read edges".into(),
        ));
    }
    if let Some(flag) = args.engine.idle_flag(&engines) {
        return Err(Failure::WrongFlags(format!("{flag} applies to none of these engines")));
    }
    if let Some(refusal) = engines.iter().find_map(|engine| args.engine.refusal(engine)) {
        return Err(Failure::WrongFlags(refusal));
    }
    check_svg("--plot", &args.plot)?;
    check_distinct(&[
        ("the input", &args.input.file),
        ("--weights", &args.engine.weights),
        ("--capacities", &args.engine.capacities),
        ("--plot", &args.plot),
    ])?;
    let picture: Option<ResultFile> = ResultFile::prepare(&args.plot)?;
    let wants_edge_weights: bool = engines.iter().any(|engine| engine.takes(Setting::EdgeWeights));
    let mut input = Input::open(
        &args.input,
        Purpose {
            is_directed,
            wants_edge_weights,
            pinnable: engines.iter().find_map(|engine| engine.pinnable()),
            answers_lines: false,
            takes_steps: false,
            fallback: Some(Fallback::new(&engines, args.engine.seed)),
            earlier_window: None,
        },
    )?;
    let mut updates: Vec<Update<Name>> = Vec::new();
    input.read(&mut updates, usize::MAX)?;

    let samples: usize = if picture.is_some() { SAMPLES } else { 1 };
    let rows: Vec<Row> = engines
        .iter()
        .map(|engine| measure(engine, args, &input, &updates, samples))
        .collect::<Result<_, _>>()?;
    picture.map_or(Ok(()), |file| {
        file.write(|out| out.write_all(draw(&input.label, &rows)?.as_bytes()))
    })?;
    let out = &mut io::stdout().lock();
    if args.json { write_json(&rows, out) } else { write_table(&rows, out) }
        .map_err(Failure::stdout)
}

fn measure(
    engine: &'static Entry,
    args: &CompareArgs,
    input: &Input,
    updates: &[Update<Name>],
    samples: usize,
) -> Result<Row, Failure> {
    let mut session = Session::new(engine, &args.engine, input, Start::Empty, None)?;
    session.weighs_pairs =
        updates.iter().any(|update| matches!(update, Update::InsertWeighted(..)));
    if session.weighs_pairs && !engine.takes(Setting::EdgeWeights) {
        note(format_args!("warning: {} ignores edge weights", engine.name()));
    }
    let mut lines: [Vec<[f64; 2]>; 3] = Default::default();
    for stretch in updates.chunks(updates.len().div_ceil(samples).max(1)) {
        for batch in stretch.chunks(4096) {
            session.feed(
                batch,
                input.lines.get(session.tally.updates as usize..).unwrap_or_default(),
                4096,
            )?;
        }
        let count = session.tally.updates as f64;
        let values = [
            Some(quality(&session.figures()).1),
            Some(session.tally.time.as_nanos() as f64 / count),
            session.engine().traffic().map(|total| total.messages as f64 / count),
        ];
        lines
            .iter_mut()
            .zip(values)
            .for_each(|(line, value)| line.extend(value.map(|value| [count, value])));
    }
    while session.step()? {}
    args.engine.improve.into_iter().for_each(|work| session.improve(work));
    Ok(Row { report: session.conclude(true)?, lines })
}

/// The figure by which a solution is judged, with its title.
fn quality(figures: &Figures) -> (&'static str, f64) {
    match (figures.disagreements, figures.weight) {
        (Some(count), _) => ("Disagreements", count.to_f64()),
        (_, Some(weight)) => ("Weight of the solution", weight.to_f64()),
        _ => ("Size of the solution", figures.size as f64),
    }
}

fn draw(label: &str, rows: &[Row]) -> io::Result<String> {
    let mut kinds = rows.iter().map(|row| quality(&row.report.figures).0);
    let shared: Option<&str> = kinds.next().filter(|&first| kinds.all(|kind| kind == first));
    let titles = [
        shared.unwrap_or("Size, weight or disagreements"),
        "Nanoseconds per update so far",
        "Messages per update so far",
    ];
    let panel = |(i, title): (usize, &'static str)| Panel {
        title,
        x_label: "updates",
        is_log: [false, i > 0],
        lines: rows.iter().map(|row| row.lines[i].clone()).collect(),
    };
    let mut panels: Vec<Panel> = titles.into_iter().enumerate().map(panel).collect();
    panels.pop_if(|messages| messages.lines.iter().all(Vec::is_empty));
    plot::draw(
        label,
        &rows.iter().map(|row| row.report.engine.name()).collect::<Vec<&str>>(),
        &panels,
    )
}

fn write_json(rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    let describe =
        |Row { report, .. }: &Row| report.to_json().with("guarantee", report.engine.guarantee());
    writeln!(out, "{}", crate::output::json::array(rows.iter().map(describe)))
}

/// A column that no engine has is left out.
fn write_table(rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    const QUALITY: [&str; 3] = ["weight", "disagreements", "uncolored"];
    const TRAFFIC: [&str; 2] = ["messages", "rounds"];
    let cells = |Row { report, .. }: &Row| {
        let (Report { engine, tally, figures, .. }, extras) = (report, report.extras());
        let nanos: f64 = tally.time.as_nanos() as f64 / tally.updates.max(1) as f64;
        let extra = |name: &str| {
            extras
                .iter()
                .find(|extra| extra.0 == name)
                .map_or("-".into(), |extra| extra.1.to_string())
        };
        let named = [engine.name().into(), engine.guarantee().into(), report.size()];
        let costs = [format!("{nanos:.0}"), figures.adjustments.to_string()];
        [&named[..], &QUALITY.map(extra), &costs, &TRAFFIC.map(extra)].concat()
    };
    let titles =
        [&["engine", "guarantee", "size"][..], &QUALITY, &["ns/update", "adjustments"], &TRAFFIC]
            .concat()
            .into_iter();
    let table: Vec<Vec<String>> = [titles.map(str::to_uppercase).collect()]
        .into_iter()
        .chain(rows.iter().map(cells))
        .collect();
    for line in &table {
        let shown = (0..line.len()).filter(|&i| table[1..].iter().any(|row| row[i] != "-"));
        let padded = shown.map(|i| {
            let width: usize = table.iter().map(|row| row[i].chars().count()).max().unwrap_or(0);
            if i < 2 { format!("{:<width$}", line[i]) } else { format!("{:>width$}", line[i]) }
        });
        writeln!(out, "{}", padded.collect::<Vec<String>>().join("  "))?;
    }
    Ok(())
}
