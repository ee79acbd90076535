//! Declares the commands and their flags, and turns the flags into the settings of an engine.
//!
//! An *engine* is an algorithm that keeps one solution current. A *network* is an engine that
//! simulates a message-passing protocol, and every other engine is *centralized*.
//!
//! clap prints the doc comments of `Cli`, of the fields and of the variants as the text of
//! `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{BoolishValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use symbreak::Weight;
use symbreak::catalog::{self, Entry, Setting, Settings};
use symbreak::matching::Objective;
use symbreak::mis::Eviction;
use symbreak::network;
use symbreak::stream::{Columns, DateOrder, Encoding, Format, Span, Workload};

use crate::failure::Failure;

/// The text at the end of `--help`.
const EXAMPLES: &str = "\
Examples:
  symbreak run                                   a generated stream, verified
  symbreak run edges.csv --algo matching --output pairs.tsv
  symbreak run costs.csv --algo assignment --objective min-cost --columns u,v,s --bulk
  symbreak run contacts.txt.gz --window 7d --algo coloring --changes -
  symbreak compare edges.csv --algo coloring --plot colours.svg
  symbreak generate uniform | symbreak run - --algo net-mis-template --per-round 1000 --workers 2";

/// The default of `--batch`. A larger batch spreads the cost of a call over more updates, and takes
/// more of the cache.
const DEFAULT_BATCH_SIZE: &str = "4096";

/// Keeps a graph solution current while the graph changes.
#[derive(Debug, Parser)]
#[command(name = "symbreak", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

/// The commands of the program.
#[derive(Debug, Subcommand)]
pub enum Command {
    /// Replay a stream of updates, keeping one solution current, and verify it
    #[command(after_help = EXAMPLES)]
    Run(Box<RunArgs>),
    /// Run several engines on one stream, and print a table
    Compare(Box<CompareArgs>),
    /// Write a generated stream to standard output, in the .seq format
    Generate {
        /// The kind of stream
        #[arg(value_parser = workload_parser())]
        name: Workload,
        /// About how many edges the graph grows to
        #[arg(long, value_name = "M", default_value_t = 100_000)]
        #[arg(value_parser = value_parser!(u64).range(16..=Workload::MAX_EDGES as u64))]
        edges: u64,
        /// The seed of a random stream
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// List the engines and what each guarantees
    List {
        /// Print one JSON array
        #[arg(long)]
        json: bool,
    },
    /// Write a completion script for a shell to standard output
    Completions { shell: clap_complete::Shell },
}

/// The flags of `symbreak run`.
#[derive(Debug, Args)]
pub struct RunArgs {
    /// The engine, or a problem for its default engine; see `symbreak list` [default: mis]
    #[arg(long, value_name = "NAME", value_parser = engine_parser(), hide_possible_values = true)]
    pub algo: Option<&'static Entry>,
    /// Print the report as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write the final solution here; a failed run leaves the file as it was
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How --output is written [default: tsv]
    #[arg(long, value_name = "FORMAT", requires = "output")]
    pub output_format: Option<OutputFormat>,
    /// Write each update's changes as a JSON line; `-` for standard output
    #[arg(long, value_name = "FILE")]
    pub changes: Option<PathBuf>,
    /// Draw the final graph and its solution for Graphviz, if it has at most 10,000 vertices
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// Write each message of a network as a JSON line; `-` for standard output
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Draw a network's last update round by round, if it has at most 24 nodes
    #[arg(long, value_name = "FILE.svg", conflicts_with = "bulk")]
    pub picture: Option<PathBuf>,
    /// When to check the solution
    #[arg(long, value_name = "WHEN", default_value = "end")]
    pub verify: Verify,
    /// Updates per batch; 1 uses the one-update calls. The solution depends on the batch size only
    /// under `--repair batch`
    #[arg(long, value_name = "N", default_value = DEFAULT_BATCH_SIZE)]
    pub batch: NonZeroUsize,
    /// Build the final graph first, and solve it once
    #[arg(long, conflicts_with_all = ["changes", "resume"])]
    pub bulk: bool,
    /// Build a graph from the first N updates, solve it once, and go on from there
    #[arg(long, value_name = "N", conflicts_with_all = ["bulk", "changes", "resume"])]
    pub start: Option<u64>,
    /// Count the adjacency entries and table slots that the engine touches
    #[arg(long)]
    pub count_work: bool,
    /// Save the graph and its solution at the end; a failed run leaves the file as it was
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Go on from a saved state, under its engine and settings
    #[arg(long, value_name = "FILE")]
    pub resume: Option<PathBuf>,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub engine: EngineArgs,
    #[command(flatten)]
    pub cluster: ClusterArgs,
}

/// The flags of `symbreak compare`.
#[derive(Debug, Args)]
pub struct CompareArgs {
    /// The engines, separated by commas, or one problem for all its centralized engines; see
    /// `symbreak list`
    #[arg(long, value_name = "NAME,NAME", value_delimiter = ',')]
    #[arg(value_parser = engine_name_parser(), hide_possible_values = true)]
    #[arg(default_value = "mis-gk,mis-counter,mis-aoss,mis-random,mis-large")]
    algo: Vec<String>,
    /// Print one JSON array, with the report of `run` for each engine
    #[arg(long)]
    pub json: bool,
    /// Draw quality and cost along the stream
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Updates per batch, as for `run`
    #[arg(long, value_name = "N", default_value = DEFAULT_BATCH_SIZE)]
    pub batch: NonZeroUsize,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub engine: EngineArgs,
}

/// The flags that say what to read and how, which `run` and `compare` share.
#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// A graph or a stream of updates, perhaps compressed; `-` for standard input [default: a
    /// generated stream]
    #[arg(help_heading = "Arguments")]
    pub file: Option<PathBuf>,
    /// The input's format: seq, updates, edges, csv, konect, metis, mtx, dimacs, pace, graphml,
    /// gexf, json, gml, pajek, sif, adjlist or matrix [default: told from the content]
    #[arg(long, value_name = "NAME", requires = "file")]
    pub format: Option<Format>,
    /// Which file of a zip or tar archive to read [default: the one that looks like a graph]
    #[arg(long, value_name = "NAME", requires = "file")]
    pub entry: Option<String>,
    /// The role of each column of a table: u, v, t for a time, s for a weight, or w to ignore it
    #[arg(long, value_name = "u,v,t", requires = "file")]
    pub columns: Option<Columns>,
    /// The two ends of a row name different things, so they get the prefixes r and c
    #[arg(long, requires = "file")]
    pub bipartite: bool,
    /// Let an edge expire this long after its latest row: in the file's units, as in 7d, or in rows
    #[arg(long, value_name = "W")]
    pub window: Option<Span>,
    /// Whether the first row of a table names its columns [default: told from the content]
    #[arg(long, value_name = "yes|no", requires = "file", hide_possible_values = true)]
    #[arg(value_parser = BoolishValueParser::new())]
    pub header: Option<bool>,
    /// The code page of the files that are not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// How to read a date such as 01/02/2024, if the file does not show it
    #[arg(long, value_name = "dmy|mdy", requires = "window")]
    pub dates: Option<DateOrder>,
}

/// The flags that configure an engine, which `run` and `compare` share.
#[derive(Debug, Args)]
#[command(next_help_heading = "Engines")]
pub struct EngineArgs {
    /// The seed of a randomized engine and of the generated stream
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Lines `vertex weight` for the covers and `mis-large`; other vertices weigh 1
    #[arg(long, value_name = "FILE")]
    pub weights: Option<PathBuf>,
    /// Lines `vertex capacity` for `matching-heavy` and `assignment`: in how many pairs the vertex
    /// may be [default: 1]
    #[arg(long, value_name = "FILE")]
    pub capacities: Option<PathBuf>,
    /// Which matching is best, for an exact matching by weight such as `assignment`
    /// [default: max-weight]
    #[arg(long, value_name = "GOAL", value_parser = objective_parser())]
    pub objective: Option<Objective>,
    /// A ban on a pair needs no edge, and ends only when it is lifted or one of its vertices goes
    #[arg(long)]
    pub lasting_bans: bool,
    /// When the engine repairs its solution
    #[arg(long, value_name = "WHEN", default_value = "each")]
    pub repair: Repair,
    /// The vertex that `flow` starts from [default: the one that a DIMACS file names]
    #[arg(long, value_name = "V", requires = "sink")]
    pub source: Option<String>,
    /// The vertex that `flow` ends at
    #[arg(long, value_name = "V", requires = "source")]
    pub sink: Option<String>,
    /// Which end leaves when an edge joins two members of an independent set
    /// [default: higher-degree]
    #[arg(long, value_name = "RULE")]
    pub evict: Option<Evict>,
    /// How hard a local search tries; 0 is not at all [default: 8]
    #[arg(long, value_name = "N")]
    pub effort: Option<u16>,
    /// After the last update, let a local search spend this many units of work on improving
    #[arg(long, value_name = "N")]
    pub improve: Option<usize>,
    /// As --improve, by the clock; the result can then differ between runs
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    pub improve_for: Option<Duration>,
    /// The most units of work that a local search spends on one update, except at a hub
    /// [default: 500000]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub max_work: Option<usize>,
    /// For `clustering-local`: what two vertices in one cluster cost if they have no edge [default: 1]
    #[arg(long, value_name = "X", value_parser = parse_cost, allow_negative_numbers = true)]
    pub missing_cost: Option<f64>,
    /// A change that is not forced must gain more than this: for each vertex that a local search
    /// changes, or for each pair that `assignment` breaks
    #[arg(long, value_name = "X", value_parser = parse_cost, allow_negative_numbers = true)]
    pub inertia: Option<f64>,
    /// Let `coloring-few` use at most this many colours; the vertices that do not fit stay
    /// uncoloured
    #[arg(long, value_name = "K")]
    pub max_colors: Option<u32>,
    /// A network's bound n, which sets the width of a message [default: the header's count, or
    /// 2^24]
    #[arg(long, value_name = "N")]
    pub max_nodes: Option<NonZeroUsize>,
    /// How many changes land in each round of a `churn-` engine [default: 1], `net-mis-template` or
    /// `net-clustering`
    #[arg(long, value_name = "N")]
    pub per_round: Option<NonZeroUsize>,
    /// How freed high nodes enter, in `net-mis-als` and `net-mis-als-max` [default: ghaffari]
    #[arg(long, value_name = "RULE")]
    pub static_mis: Option<StaticRule>,
    /// Let each message of `net-mis-template` or `net-clustering` take from 1 to N rounds, as the
    /// seed decides
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    pub max_delay: Option<u32>,
    /// How a network's edges and nodes are deleted [default: abrupt, if the protocol allows it]
    #[arg(long, value_name = "KIND")]
    pub deletion: Option<Deletion>,
    /// A node that comes with its edges, on a line `* a b c`, has been listening to its neighbours
    #[arg(long)]
    pub unmute: bool,
}

/// The flags that spread a network over several threads or processes.
#[derive(Debug, Args)]
#[command(next_help_heading = "Threads and processes, for a network")]
#[group(conflicts_with_all = ["changes", "dot", "count_work", "trace", "picture", "bulk", "start", "max_delay"])]
pub struct ClusterArgs {
    /// Spread the nodes over this many threads, in each process
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    pub workers: Option<u16>,
    /// Join other processes: one `host:port` for each. The links are neither encrypted nor
    /// authenticated
    #[arg(long, value_name = "FILE", requires = "process")]
    pub hosts: Option<PathBuf>,
    /// The position of this process among the hosts, from 0
    #[arg(long, value_name = "I", requires = "hosts")]
    pub process: Option<usize>,
    /// The input is only this process's part, and the order between the parts does not matter
    #[arg(long, requires = "hosts", conflicts_with = "window")]
    pub part: bool,
    /// How long to wait for another process [default: 20]
    #[arg(long, value_name = "SECONDS", requires = "hosts", value_parser = value_parser!(u32).range(1..))]
    pub timeout: Option<u32>,
}

/// The values of `--verify`: when the solution is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Verify {
    /// After the last update
    End,
    /// After every repair, or every epoch of a `churn-` engine, at O(n + m) each
    Each,
    /// Never
    Off,
}

/// The values of `--repair`: when the engine brings its solution up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Repair {
    /// After each update
    Each,
    /// Once for each --batch, if the engine gains from that, as the exact engines do
    Batch,
}

/// The values of `--output-format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum OutputFormat {
    /// With tabs, and each name as it is
    Tsv,
    /// With commas and a header, and safe to open in a spreadsheet
    Csv,
}

/// The values of `--evict`: which of two adjacent members leaves an independent set. Each value
/// stands for the library's `Eviction` of the same name.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Evict {
    HigherDegree,
    LowerDegree,
    SmallerId,
}

/// The values of `--static-mis`: the static algorithm that a network runs as a subroutine.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum StaticRule {
    /// Derandomized, in O(log² n) rounds
    Ghaffari,
    /// Fewer rounds as a rule, but no such bound
    LowestId,
}

/// The values of `--deletion`: whether a deleted edge or node may still carry messages.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Deletion {
    /// What is deleted carries messages until the network is quiet
    Graceful,
    /// What is deleted is gone at once
    Abrupt,
}

/// Returns a parser that accepts the name of an engine or of a problem.
///
/// The names are declared as possible values, so that a shell completes them and a typing error
/// gets a suggestion.
fn engine_name_parser() -> PossibleValuesParser {
    let mut names: Vec<&'static str> = catalog::all().iter().map(Entry::name).collect();
    for engine in catalog::all() {
        // Each problem has one default engine, which may already bear the name of the problem.
        if engine.is_default() && engine.problem() != engine.name() {
            names.push(engine.problem());
        }
    }
    PossibleValuesParser::new(names)
}

/// Returns a parser from the name of an engine or a problem to the engine's entry in the catalog.
fn engine_parser() -> impl TypedValueParser<Value = &'static Entry> {
    engine_name_parser().try_map(|name| catalog::find(&name).ok_or("unknown"))
}

/// Returns a parser for the objectives, which also describes each objective in `--help`.
fn objective_parser() -> impl TypedValueParser<Value = Objective> {
    let names = Objective::ALL.iter().map(|objective| {
        PossibleValue::new(objective.name()).help(match objective {
            Objective::MaxWeight => Some("The heaviest matching, with any number of pairs"),
            Objective::MaxPairs => Some("The heaviest of the matchings with the most pairs"),
            Objective::MinCost => Some("The cheapest of the matchings with the most pairs"),
            _ => None,
        })
    });
    PossibleValuesParser::new(names).try_map(|name| {
        Objective::ALL.iter().copied().find(|objective| objective.name() == name).ok_or("unknown")
    })
}

/// Parses an inertia or another cost, which is a weight that is not negative.
fn parse_cost(text: &str) -> Result<f64, String> {
    let cost: Weight = text.parse::<Weight>().map_err(|error| error.to_string())?;
    if cost < Weight::ZERO {
        return Err("it cannot be negative".into());
    }
    Ok(cost.to_f64())
}

/// Parses a number of seconds, which may have a fraction.
fn parse_seconds(text: &str) -> Result<Duration, String> {
    let time: Option<Duration> =
        text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a number of seconds from 0 to 1e19, such as 0.5".into())
}

/// Returns a parser for the kinds of generated stream, which also describes each kind in `--help`.
fn workload_parser() -> impl TypedValueParser<Value = Workload> {
    let names = Workload::ALL
        .iter()
        .map(|workload| PossibleValue::new(workload.name()).help(workload.description()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Workload>())
}

/// Returns whether the solution of `engine` is a set of vertices. Such a solution can be weighed
/// even if the engine ignores vertex weights.
pub fn selects_vertices(engine: &Entry) -> bool {
    matches!(engine.problem(), "mis" | "cover")
}

impl CompareArgs {
    /// Returns the engines that `--algo` names. A problem on its own stands for all its centralized
    /// engines. In a list of several names, a problem stands for its default engine.
    pub fn engines(&self) -> Vec<&'static Entry> {
        if let [name] = self.algo.as_slice() {
            let of_problem: Vec<&'static Entry> = catalog::all()
                .iter()
                .filter(|engine| engine.problem() == name && !engine.is_network())
                .collect();
            if !of_problem.is_empty() {
                return of_problem;
            }
        }
        // The parser has accepted only names that the catalog knows, so no name is dropped here.
        self.algo.iter().filter_map(|name| catalog::find(name)).collect()
    }
}

impl EngineArgs {
    /// Translates the flags into the library's settings for an engine.
    pub fn settings(&self) -> Settings {
        Settings::default()
            .with_seed(self.seed)
            .with_effort(self.effort)
            .with_max_work(self.max_work)
            .with_inertia(self.inertia)
            .with_missing_cost(self.missing_cost)
            .with_objective(self.objective)
            .with_lasting_bans(self.lasting_bans)
            .with_max_colors(self.max_colors)
            .with_max_nodes(self.max_nodes.map(NonZeroUsize::get))
            .with_changes_per_round(self.per_round.map(NonZeroUsize::get))
            .with_eviction(self.evict.map(|rule| match rule {
                Evict::HigherDegree => Eviction::HigherDegree,
                Evict::LowerDegree => Eviction::LowerDegree,
                Evict::SmallerId => Eviction::SmallerId,
            }))
            .with_max_delay(self.max_delay)
            .with_unmuting(self.unmute)
            .with_deletion(self.deletion.map(|kind| match kind {
                Deletion::Graceful => network::Deletion::Graceful,
                Deletion::Abrupt => network::Deletion::Abrupt,
            }))
            .with_static_rule(self.static_mis.map(|rule| match rule {
                StaticRule::Ghaffari => catalog::StaticRule::Ghaffari,
                StaticRule::LowestId => catalog::StaticRule::LowestId,
            }))
    }

    /// Returns whether the objective asks for as many pairs as possible, whatever their weights.
    pub fn puts_pairs_first(&self) -> bool {
        self.objective.is_some_and(|objective| objective != Objective::MaxWeight)
    }

    /// Fails if `engine` is a network that refuses these settings, such as a kind of deletion that
    /// its protocol does not allow. The network is built on trial to find out.
    pub fn check_network_settings(&self, engine: &'static Entry) -> Result<(), Failure> {
        if engine.is_network()
            && let Err(error) = engine.build(&self.settings())
        {
            return Err(Failure::WrongFlags(format!("{}: {error}", engine.name())));
        }
        Ok(())
    }

    /// Returns the first flag that was given and that applies to none of the `engines`.
    pub fn inapplicable_flag(&self, engines: &[&Entry]) -> Option<&'static str> {
        let flags = [
            ("--evict", self.evict.is_some(), Setting::Eviction),
            ("--static-mis", self.static_mis.is_some(), Setting::StaticRule),
            ("--max-nodes", self.max_nodes.is_some(), Setting::MaxNodes),
            ("--effort", self.effort.is_some(), Setting::Effort),
            ("--improve", self.improve.is_some(), Setting::Effort),
            ("--improve-for", self.improve_for.is_some(), Setting::Effort),
            ("--max-work", self.max_work.is_some(), Setting::Effort),
            ("--missing-cost", self.missing_cost.is_some(), Setting::MissingCost),
            ("--inertia", self.inertia.is_some(), Setting::Inertia),
            ("--objective", self.objective.is_some(), Setting::Objective),
            ("--lasting-bans", self.lasting_bans, Setting::LastingBans),
            ("--max-colors", self.max_colors.is_some(), Setting::MaxColors),
            ("--per-round", self.per_round.is_some(), Setting::ChangesPerRound),
            ("--max-delay", self.max_delay.is_some(), Setting::MaxDelay),
            ("--deletion", self.deletion.is_some(), Setting::Deletion),
            ("--unmute", self.unmute, Setting::Unmuting),
            ("--weights", self.weights.is_some(), Setting::Weights),
            ("--capacities", self.capacities.is_some(), Setting::Capacities),
            ("--source", self.source.is_some(), Setting::Terminals),
        ];
        for (flag, is_given, setting) in flags {
            if is_given && !engines.iter().any(|engine| applies_to(setting, engine)) {
                return Some(flag);
            }
        }
        None
    }
}

/// Returns whether the flag for `setting` has an effect on a run of `engine`.
fn applies_to(setting: Setting, engine: &Entry) -> bool {
    // The report adds up the weights of a set of vertices, even if the engine ignores them.
    engine.takes(setting) || (setting == Setting::Weights && selects_vertices(engine))
}
