//! Where the updates come from: a file, a pipe or the generator.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use symbreak::stream::{Generated, Name, ReadOptions, Reader, Workload};
use symbreak::{Update, Vertex};

use crate::args::RunArgs;
use crate::failure::Failure;

const GENERATED_EDGES: usize = 200_000;
/// A run that ends sooner shows no progress bar.
const PROGRESS_AFTER: Duration = Duration::from_millis(500);

pub struct Input {
    pub label: String,
    pub declared_vertices: Option<usize>,
    /// A pipe or a terminal, whose writer may wait for our answer to each line.
    pub is_live: bool,
    source: Source,
    progress: ProgressBar,
    wants_progress: bool,
}

enum Source {
    Read(Box<Reader<'static>>),
    Generated { stream: Generated, next: usize },
}

impl Input {
    pub fn open(args: &RunArgs) -> Result<Self, Failure> {
        let Some(path) = &args.file else { return Ok(Self::generated(args.seed)) };
        let mut options = ReadOptions::default().file_name(path);
        options = args.format.into_iter().fold(options, ReadOptions::format);
        options = args.columns.into_iter().fold(options, ReadOptions::columns);

        let is_stdin: bool = path == Path::new("-");
        let label: String =
            if is_stdin { "standard input".into() } else { path.display().to_string() };
        let (bytes, length): (Box<dyn Read + Send>, Option<u64>) = if is_stdin {
            (Box::new(io::stdin()), None)
        } else {
            let file: File = open(path)?;
            let length: Option<u64> = file.metadata().ok().filter(|m| m.is_file()).map(|m| m.len());
            (Box::new(file), length)
        };
        let progress: ProgressBar = hidden_progress(length);
        let reader =
            Reader::new(progress.wrap_read(bytes), &options).map_err(|e| Failure::at(&label, e))?;
        let is_typed: bool = is_stdin && io::stdin().is_terminal();
        let prints_changes: bool = args.changes_to_stdout() && io::stdout().is_terminal();
        Ok(Self {
            label,
            declared_vertices: reader.declared_vertices(),
            is_live: length.is_none(),
            source: Source::Read(Box::new(reader)),
            progress,
            wants_progress: !is_typed && !prints_changes,
        })
    }

    fn generated(seed: u64) -> Self {
        let workload = Workload::PowerLaw;
        crate::note(format_args!(
            "no file given; using the stream of `symbreak generate {} --edges {GENERATED_EDGES} --seed {seed}`",
            workload.name()
        ));
        let stream: Generated = workload.generate(GENERATED_EDGES, seed);
        Self {
            label: "the generated stream".into(),
            declared_vertices: Some(stream.vertex_count()),
            is_live: false,
            source: Source::Generated { stream, next: 0 },
            progress: ProgressBar::hidden(),
            wants_progress: false,
        }
    }

    /// The vertex weights that the stream itself gives.
    pub fn weights(&self) -> &[(Name, u64)] {
        match &self.source {
            Source::Read(reader) => reader.weights(),
            Source::Generated { .. } => &[],
        }
    }

    /// Replaces the contents of `block` with up to `limit` updates; with none at the end.
    pub fn read(&mut self, block: &mut Vec<Update<Name>>, limit: usize) -> Result<(), Failure> {
        block.clear();
        match &mut self.source {
            Source::Read(reader) => {
                for update in reader.by_ref().take(limit) {
                    block.push(update.map_err(|error| Failure::at(&self.label, error))?);
                }
            }
            Source::Generated { stream, next } => {
                let updates = stream.updates()[*next..].iter().take(limit);
                block.extend(updates.map(|update| update.map(name_of)));
                *next += block.len();
            }
        }
        if self.wants_progress && self.progress.elapsed() > PROGRESS_AFTER {
            self.wants_progress = false;
            self.progress.set_draw_target(ProgressDrawTarget::stderr()); // Draws only on a terminal.
        }
        Ok(())
    }
}

pub fn read_weights(path: &Path) -> Result<Vec<(Name, u64)>, Failure> {
    symbreak::stream::read_weights(open(path)?).map_err(|error| Failure::at(path.display(), error))
}

fn open(path: &Path) -> Result<File, Failure> {
    File::open(path)
        .map_err(|error| Failure::at(path.display(), format_args!("cannot open: {error}")))
}

/// The name of a vertex in a numbered stream.
pub fn name_of(v: Vertex) -> Name {
    Name::from(v.index() as u64)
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
