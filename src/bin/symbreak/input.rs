//! Opens the source of the updates, which is a file, a pipe or the generator, and reads it a block
//! at a time.
//!
//! Besides plain updates, the `updates` format has two kinds of *step*: `* a b c` inserts a vertex
//! together with its edges, and `? a` asks whether a vertex is in the independent set.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use symbreak::catalog::{AnyEngine, Entry, Settings};
use symbreak::stream::{
    Format, Name, ReadError, ReadOptions, Reader, Step, WindowState, Workload, read_weights_with,
};
use symbreak::{Error, Pinnable, Update};

use crate::failure::{Failure, note};
use crate::flags::{EngineArgs, InputArgs};

/// About how much memory a vertex without edges takes, if vertices are addressed by number.
const BYTES_PER_NUMBERED_VERTEX: usize = 128;
/// About how much memory a vertex without edges takes, if its name is stored as well.
const BYTES_PER_NAMED_VERTEX: usize = 256;
/// A run that ends sooner than this shows no progress bar, which would only flicker.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);
/// How many updates `into_updates` reads at a time. A larger block saves looks at the clock and at
/// the warnings, and makes the updates from a slow pipe wait longer.
const ITERATOR_BLOCK_SIZE: usize = 256;

/// An open source of updates.
pub struct Input {
    /// What messages call the input: its path, "standard input" or "the generated stream".
    pub label: String,
    /// The library's reader, which also knows what the header declares.
    pub reader: Reader<'static>,
    /// Whether the input is standard input or another stream of unknown length. The writer of such
    /// a stream may wait for the answer to each line.
    pub is_live: bool,
    /// Whether the input is only one part of the graph, and other processes read the other parts.
    pub is_part: bool,
    /// The line number of each update of the last block, and then of the step that ended the block.
    /// The list is empty if the reader cannot tell the lines.
    pub line_numbers: Vec<u64>,
    /// The step that ended the last block. No further updates are read until the step is taken out.
    pub pending_step: Option<Step>,
    /// Whether steps are read. Otherwise a line with a step is an error.
    accepts_steps: bool,
    /// The options of the reader, which also apply to the files of weights and capacities.
    options: ReadOptions,
    /// The progress bar, which counts the bytes read and starts hidden.
    progress: ProgressBar,
    /// Whether the progress bar is still to be revealed, once `PROGRESS_DELAY` has passed.
    is_progress_pending: bool,
    /// How many of the reader's warnings have been printed, or are to be skipped.
    warnings_shown: usize,
}

/// What a command and its engines need from the input.
pub struct InputNeeds {
    /// Whether a row is an arc rather than an edge.
    pub is_directed: bool,
    /// Whether the weights of edges are read.
    pub wants_edge_weights: bool,
    /// Whether a 0 in a matrix is an edge, because the engine may have to match it.
    pub keeps_matrix_zeros: bool,
    /// The kind of item that the input may pin into the solution or ban from the solution.
    pub pinnable: Option<Pinnable>,
    /// Whether the command writes output after each update, for which a live input may wait.
    pub answers_each_update: bool,
    /// Whether the command can carry out [steps](Input::pending_step).
    pub accepts_steps: bool,
    /// The stream to read if no file is given. With `None`, the input is then empty.
    pub default_stream: Option<DefaultStream>,
    /// Where the sliding window stood at the end of the run that is being resumed.
    pub saved_window: Option<WindowState>,
}

/// The generated stream that is read if no file is given.
#[derive(Clone, Copy)]
pub struct DefaultStream {
    /// About how many edges the graph grows to.
    edges: usize,
    /// The seed of the generator.
    seed: u64,
}

impl DefaultStream {
    /// The usual size: enough edges for a meaningful time per update, and still a short run.
    const EDGES: usize = 200_000;
    /// The size for an engine that recomputes its solution from scratch after each update, and so
    /// takes quadratic time for the stream.
    const EDGES_IF_RECOMPUTING: usize = 2000;

    /// Chooses a stream that all of these engines can finish soon.
    pub fn new(engines: &[&Entry], seed: u64) -> Self {
        let recomputes: bool = engines.iter().any(|engine| engine.recomputes_from_scratch());
        let edges: usize = if recomputes { Self::EDGES_IF_RECOMPUTING } else { Self::EDGES };
        Self { edges, seed }
    }

    /// Generates the stream as the text of a `.seq` file, and tells the user how to reproduce it.
    fn generate(self) -> Vec<u8> {
        let Self { edges, seed } = self;
        let workload = Workload::PowerLaw;
        note(format_args!(
            "no file given; using the stream of \
             `symbreak generate {} --edges {edges} --seed {seed}`",
            workload.name()
        ));
        let mut text: Vec<u8> = Vec::new();
        workload.generate(edges, seed).write_seq(&mut text).expect("a vector takes any bytes");
        text
    }
}

/// The bytes of the input, before they are parsed.
struct Source {
    /// What messages call the input.
    label: String,
    /// The bytes, which may still be compressed.
    bytes: Box<dyn Read + Send>,
    /// The number of bytes, if that is known in advance.
    length: Option<u64>,
}

impl Source {
    /// Opens `path`, where `-` is standard input. Without a path, generates the default stream.
    fn open(path: Option<&Path>, default_stream: Option<DefaultStream>) -> Result<Self, Failure> {
        let Some(path) = path else {
            let text: Vec<u8> = default_stream.map_or_else(Vec::new, DefaultStream::generate);
            return Ok(Self {
                label: "the generated stream".into(),
                length: Some(text.len() as u64),
                bytes: Box::new(io::Cursor::new(text)),
            });
        };
        if path == Path::new("-") {
            let label: String = "standard input".into();
            return Ok(Self { label, bytes: Box::new(io::stdin()), length: None });
        }
        let file = File::open(path).map_err(|error| Failure::opening(path, error))?;
        // A path may also lead to a named pipe or a device, whose length means nothing.
        let length: Option<u64> = match file.metadata() {
            Ok(metadata) if metadata.is_file() => Some(metadata.len()),
            _ => None,
        };
        Ok(Self { label: path.display().to_string(), bytes: Box::new(file), length })
    }
}

impl Input {
    /// Opens the input, detects its format, and reads its header.
    pub fn open(args: &InputArgs, needs: InputNeeds) -> Result<Self, Failure> {
        check_table_flags(args)?;
        let Source { label, bytes, length } =
            Source::open(args.file.as_deref(), needs.default_stream)?;
        let is_live: bool = length.is_none();
        let progress: ProgressBar = hidden_progress_bar(length);

        let mut options: ReadOptions = options_from_flags(args)
            .directed(needs.is_directed)
            .edge_weights(needs.wants_edge_weights)
            .matrix_zeros(needs.keeps_matrix_zeros)
            // Looking ahead would deadlock with a writer that waits for the answer to its line.
            .look_ahead(!(is_live && needs.answers_each_update));
        if let Some(window) = needs.saved_window {
            options = options.resume_window(window);
        }
        if let Some(kind) = needs.pinnable {
            options = options.pins(kind);
        }
        let reader = Reader::new(progress.wrap_read(bytes), &options)
            .map_err(|error| Failure::at(&label, error))?;
        if args.file.is_some() {
            note(format_args!("reading {label} as {}", reader.description()));
        }
        check_memory(&reader, &label)?;

        // A progress bar would garble the lines that are typed or printed on the same terminal.
        let is_typed: bool =
            args.file.as_deref() == Some(Path::new("-")) && io::stdin().is_terminal();
        let prints_to_terminal: bool = needs.answers_each_update && io::stdout().is_terminal();
        // A resumed run without a file is meant to have no updates, so the reader's warning about
        // an empty input is skipped.
        let is_empty_on_purpose: bool = args.file.is_none() && length == Some(0);
        Ok(Self {
            accepts_steps: needs.accepts_steps && reader.format() == Format::Updates,
            label,
            reader,
            is_live,
            is_part: false,
            line_numbers: Vec::new(),
            pending_step: None,
            options,
            progress,
            is_progress_pending: !is_typed && !prints_to_terminal,
            warnings_shown: usize::from(is_empty_on_purpose),
        })
    }

    /// Reads a file of lines `vertex number`, such as weights or capacities, in the same encoding
    /// as the input.
    pub fn read_vertex_values(&self, path: &Path) -> Result<Vec<(Name, u64)>, Failure> {
        let file = File::open(path).map_err(|error| Failure::opening(path, error))?;
        read_weights_with(file, &self.options).map_err(|error| Failure::at(path.display(), error))
    }

    /// Builds the engine of `entry` under the flags. Unless `--max-nodes` is given, a network takes
    /// its bound on the number of nodes from the input's header.
    pub fn build_engine(
        &self,
        entry: &'static Entry,
        args: &EngineArgs,
    ) -> Result<AnyEngine, Failure> {
        let max_nodes: Option<usize> = match args.max_nodes {
            Some(bound) => Some(bound.get()),
            None => self.vertex_count_in_header(),
        };
        let settings: Settings = args.settings().with_max_nodes(max_nodes);
        entry.build(&settings).map_err(|error| Failure::at(&self.label, error))
    }

    /// Returns the number of vertices of the whole graph, if the header tells that number.
    fn vertex_count_in_header(&self) -> Option<usize> {
        if let Some(count) = self.reader.declared_vertices() {
            return Some(count);
        }
        // The header of one part need not list the vertices of the other parts.
        let listed: usize = self.reader.vertices().len();
        if listed > 0 && !self.is_part { Some(listed) } else { None }
    }

    /// Returns an iterator over the remaining updates.
    pub fn into_updates(mut self) -> impl Iterator<Item = Result<Update<Name>, Failure>> + Send {
        let mut block: Vec<Update<Name>> = Vec::new();
        std::iter::from_fn(move || {
            if block.is_empty() {
                if let Err(failure) = self.read_block(&mut block, ITERATOR_BLOCK_SIZE) {
                    return Some(Err(failure));
                }
                // `pop` takes from the back, so the first update must be there.
                block.reverse();
            }
            block.pop().map(Ok)
        })
    }

    /// Replaces the contents of `block` with up to `limit` updates, and stops early at a step.
    ///
    /// The input has ended if `block` is left empty and there is no pending step.
    pub fn read_block(
        &mut self,
        block: &mut Vec<Update<Name>>,
        limit: usize,
    ) -> Result<(), Failure> {
        block.clear();
        self.line_numbers.clear();
        self.fill_block(block, limit).map_err(|error| Failure::at(&self.label, error))?;
        self.print_new_warnings();
        if self.is_progress_pending && self.progress.elapsed() > PROGRESS_DELAY {
            self.is_progress_pending = false;
            // This target draws nothing unless standard error is a terminal.
            self.progress.set_draw_target(ProgressDrawTarget::stderr());
        }
        Ok(())
    }

    /// Appends updates to `block` until it has `limit` of them, a step comes, or the input ends.
    fn fill_block(&mut self, block: &mut Vec<Update<Name>>, limit: usize) -> Result<(), ReadError> {
        while block.len() < limit && self.pending_step.is_none() {
            if self.accepts_steps {
                let Some(step) = self.reader.next_step() else { break };
                match step? {
                    Step::Update(update) => block.push(update),
                    other => self.pending_step = Some(other),
                }
            } else {
                let Some(update) = self.reader.next() else { break };
                block.push(update?);
            }
            if let Some(line) = self.reader.line() {
                self.line_numbers.push(line);
            }
        }
        Ok(())
    }

    /// Prints the warnings that the reader has raised since the last call.
    fn print_new_warnings(&mut self) {
        for warning in self.reader.warnings().iter().skip(self.warnings_shown) {
            self.progress.suspend(|| note(format_args!("warning: {}: {warning}", self.label)));
            self.warnings_shown += 1;
        }
    }
}

/// Fails if flags for tables are combined with a `--format` that has no columns.
fn check_table_flags(args: &InputArgs) -> Result<(), Failure> {
    let has_table_flags: bool = args.columns.is_some() || args.header.is_some();
    if has_table_flags && args.format.is_some_and(|format| !format.has_columns()) {
        let message: &str = "--columns and --header apply to edges, csv and konect only";
        return Err(Failure::WrongFlags(message.into()));
    }
    Ok(())
}

/// Translates the flags about the input into options of the library's reader.
fn options_from_flags(args: &InputArgs) -> ReadOptions {
    let mut options = ReadOptions::default().bipartite(args.bipartite);
    if let Some(path) = &args.file {
        options = options.file_name(path);
    }
    if let Some(format) = args.format {
        options = options.format(format);
    }
    if let Some(entry) = &args.entry {
        options = options.entry(entry);
    }
    if let Some(columns) = args.columns {
        options = options.columns(columns);
    }
    if let Some(has_header) = args.header {
        options = options.header(has_header);
    }
    if let Some(encoding) = args.encoding {
        options = options.encoding(encoding);
    }
    if let Some(order) = args.dates {
        options = options.date_order(order);
    }
    if let Some(span) = args.window {
        options = options.window(span);
    }
    options
}

/// Fails if the vertices that the header declares would not fit in memory.
///
/// An allocation that failed later would abort the process without naming the cause, so this
/// function reserves about as much memory on trial, and frees it again.
fn check_memory(reader: &Reader<'_>, label: &str) -> Result<(), Failure> {
    let count: usize = reader.vertices().len();
    let bytes_per_vertex: usize = match reader.declared_vertices() {
        Some(_) => BYTES_PER_NUMBERED_VERTEX,
        None => BYTES_PER_NAMED_VERTEX,
    };
    let mut trial: Vec<u8> = Vec::new();
    // Without `black_box`, the compiler may remove an allocation that nothing uses.
    let reserved =
        std::hint::black_box(&mut trial).try_reserve_exact(count.saturating_mul(bytes_per_vertex));
    if reserved.is_err() {
        let cause = Error::OutOfMemory(count);
        return Err(Failure::at(label, format_args!("{cause}, as the header declares")));
    }
    Ok(())
}

/// Returns a hidden progress bar for `length` bytes, or a hidden spinner if the length is unknown.
fn hidden_progress_bar(length: Option<u64>) -> ProgressBar {
    let template: &str = match length {
        Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
        None => "{spinner} {bytes} read in {elapsed}",
    };
    ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden())
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}
