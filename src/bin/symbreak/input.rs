//! Where the updates come from: a file, a pipe or the generator.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use symbreak::catalog::{AnyEngine, Entry, Settings};
use symbreak::stream::{
    Format, Name, ReadOptions, Reader, Step, WindowState, Workload, read_weights_with,
};
use symbreak::{Pinnable, Update};

use crate::failure::{Failure, note};
use crate::flags::{EngineArgs, InputArgs};

/// About what a vertex takes at the start, by number and by name.
const BYTES_PER_VERTEX: [usize; 2] = [128, 256];
/// A run that ends sooner shows no progress bar.
const PROGRESS_AFTER: Duration = Duration::from_millis(500);

pub struct Input {
    pub label: String,
    pub reader: Reader<'static>,
    /// A pipe or a terminal, whose writer may wait for our answer to each line.
    pub is_live: bool,
    /// Other processes have the rest of the graph.
    pub is_part: bool,
    /// The line of each update of the last block, as far as that is known.
    pub lines: Vec<u64>,
    /// What has ended the last block, if that is no plain update.
    pub step: Option<Step>,
    takes_steps: bool,
    options: ReadOptions,
    progress: ProgressBar,
    wants_progress: bool,
    warnings_shown: usize,
}

/// What the command wants of its input.
pub struct Purpose {
    pub is_directed: bool,
    pub wants_edge_weights: bool,
    pub pinnable: Option<Pinnable>,
    /// It writes a line for each update.
    pub answers_lines: bool,
    /// It takes [steps](Input::step).
    pub takes_steps: bool,
    /// The stream that stands in for a missing file; with `None`, an empty one does.
    pub fallback: Option<Fallback>,
    pub earlier_window: Option<WindowState>,
}

#[derive(Clone, Copy)]
pub struct Fallback {
    edges: usize,
    seed: u64,
}

impl Fallback {
    /// An engine that solves anew after each update gets a stream that it can finish.
    pub fn new(engines: &[&Entry], seed: u64) -> Self {
        let solves_anew: bool = engines.iter().any(|engine| engine.name() == "net-mis-luby");
        Self { edges: if solves_anew { 2000 } else { 200_000 }, seed }
    }
}

impl Input {
    pub fn open(args: &InputArgs, purpose: Purpose) -> Result<Self, Failure> {
        if (args.columns.is_some() || args.header.is_some())
            && args.format.is_some_and(|format| !format.has_columns())
        {
            return Err(Failure::WrongFlags(
                "--columns and --header apply to edges, csv and konect only".into(),
            ));
        }
        let is_stdin: bool = args.file.as_deref() == Some(Path::new("-"));
        let (label, bytes, length): (String, Box<dyn Read + Send>, Option<u64>) = match &args.file {
            _ if is_stdin => ("standard input".into(), Box::new(io::stdin()), None),
            Some(path) => {
                let file: File = open(path)?;
                let length: Option<u64> =
                    file.metadata().ok().filter(|m| m.is_file()).map(|m| m.len());
                (path.display().to_string(), Box::new(file), length)
            }
            None => {
                let text: Vec<u8> = purpose.fallback.map_or_else(Vec::new, generated);
                let length = text.len() as u64;
                ("the generated stream".into(), Box::new(io::Cursor::new(text)), Some(length))
            }
        };
        let (progress, is_live) = (hidden_progress(length), length.is_none());
        let options: ReadOptions = purpose
            .pinnable
            .into_iter()
            .fold(
                purpose.earlier_window.into_iter().fold(options(args), ReadOptions::resume_window),
                ReadOptions::pins,
            )
            .directed(purpose.is_directed)
            .edge_weights(purpose.wants_edge_weights)
            .look_ahead(!is_live || !purpose.answers_lines);
        let reader =
            Reader::new(progress.wrap_read(bytes), &options).map_err(|e| Failure::at(&label, e))?;
        if args.file.is_some() {
            note(format_args!("reading {label} as {}", reader.description()));
        }
        // An allocation that fails later would end the process without a word of the cause.
        let count: usize = reader.vertices().len();
        let bytes: usize = BYTES_PER_VERTEX[usize::from(reader.declared_vertices().is_none())];
        std::hint::black_box(&mut Vec::<u8>::new())
            .try_reserve_exact(count.saturating_mul(bytes))
            .map_err(|_| {
                Failure::at(
                    &label,
                    format_args!("{}, as the header declares", symbreak::Error::OutOfMemory(count)),
                )
            })?;
        let is_typed: bool = is_stdin && io::stdin().is_terminal();
        let prints_changes: bool = purpose.answers_lines && io::stdout().is_terminal();
        let wants_progress: bool = !is_typed && !prints_changes;
        Ok(Self {
            takes_steps: purpose.takes_steps && reader.format() == Format::Updates,
            step: None,
            is_part: false,
            label,
            reader,
            is_live,
            lines: Vec::new(),
            options,
            progress,
            wants_progress,
            warnings_shown: usize::from(args.file.is_none() && length == Some(0)),
        })
    }

    /// Another file in the input's encoding.
    pub fn read_weights(&self, path: &Path) -> Result<Vec<(Name, u64)>, Failure> {
        read_weights_with(open(path)?, &self.options)
            .map_err(|error| Failure::at(path.display(), error))
    }

    /// The engine under these flags. A network's bound n is by default the header's count.
    pub fn engine(&self, entry: &'static Entry, args: &EngineArgs) -> Result<AnyEngine, Failure> {
        let listed = Some(self.reader.vertices().len()).filter(|&count| count > 0 && !self.is_part);
        let max_nodes =
            args.max_nodes.map(Into::into).or(self.reader.declared_vertices()).or(listed);
        let settings: Settings = args.settings().with_max_nodes(max_nodes);
        entry.build(&settings).map_err(|error| Failure::at(&self.label, error))
    }

    /// The rest of the updates, a block at a time.
    pub fn into_updates(mut self) -> impl Iterator<Item = Result<Update<Name>, Failure>> + Send {
        let mut block: Vec<Update<Name>> = Vec::new();
        std::iter::from_fn(move || {
            if block.is_empty() {
                if let Err(failure) = self.read(&mut block, 256) {
                    return Some(Err(failure));
                }
                block.reverse();
            }
            block.pop().map(Ok)
        })
    }

    /// Replaces the contents of `block` with up to `limit` updates; with none, and no step, at the end.
    pub fn read(&mut self, block: &mut Vec<Update<Name>>, limit: usize) -> Result<(), Failure> {
        block.clear();
        self.lines.clear();
        while block.len() < limit && self.step.is_none() {
            let unusable = |error| Failure::at(&self.label, error);
            if self.takes_steps {
                match self.reader.next_step().transpose().map_err(unusable)? {
                    Some(Step::Update(update)) => block.push(update),
                    None => break,
                    step => self.step = step,
                }
            } else {
                let Some(update) = self.reader.next() else { break };
                block.push(update.map_err(unusable)?);
            }
            self.lines.extend(self.reader.line());
        }
        for warning in self.reader.warnings().iter().skip(self.warnings_shown) {
            self.progress.suspend(|| note(format_args!("warning: {}: {warning}", self.label)));
            self.warnings_shown += 1;
        }
        if self.wants_progress && self.progress.elapsed() > PROGRESS_AFTER {
            self.wants_progress = false;
            self.progress.set_draw_target(ProgressDrawTarget::stderr()); // Draws only on a terminal.
        }
        Ok(())
    }
}

fn options(args: &InputArgs) -> ReadOptions {
    let mut options = ReadOptions::default().bipartite(args.bipartite);
    options = args.file.iter().fold(options, ReadOptions::file_name);
    options = args.format.into_iter().fold(options, ReadOptions::format);
    options = args.entry.iter().fold(options, ReadOptions::entry);
    options = args.columns.into_iter().fold(options, ReadOptions::columns);
    options = args.header.into_iter().fold(options, ReadOptions::header);
    options = args.encoding.into_iter().fold(options, ReadOptions::encoding);
    options = args.dates.into_iter().fold(options, ReadOptions::date_order);
    args.window.into_iter().fold(options, ReadOptions::window)
}

/// The stream that stands in for a file, as the text of one.
fn generated(Fallback { edges, seed }: Fallback) -> Vec<u8> {
    let (workload, mut text) = (Workload::PowerLaw, Vec::new());
    note(format_args!(
        "no file given; using the stream of `symbreak generate {} --edges {edges} --seed {seed}`",
        workload.name()
    ));
    workload.generate(edges, seed).write_seq(&mut text).expect("a vector takes any bytes");
    text
}

fn open(path: &Path) -> Result<File, Failure> {
    File::open(path)
        .map_err(|error| Failure::at(path.display(), format_args!("cannot open: {error}")))
}

fn hidden_progress(length: Option<u64>) -> ProgressBar {
    let template: &str = match length {
        Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
        None => "{spinner} {bytes} read in {elapsed}",
    };
    ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}
