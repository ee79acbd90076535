//! Writes the file of `--output`: the final solution as TSV or CSV, with one line for each item.
//! An *item* is a member, a matched pair, a vertex with its colour, or the like.
//!
//! Names are quoted where needed, so that `symbreak` reads the same names back from the file.

use std::io;

use symbreak::Item;
use symbreak::catalog::{Entry, Setting};
use symbreak::stream::Name;

use super::ResultFile;
use crate::failure::{Failure, note};
use crate::flags::{OutputFormat, RunArgs};

/// The characters with which a spreadsheet's formula starts, in ASCII and in full width.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// The characters that make a CSV field need quotes. A reader may guess any of the separators.
const CSV_SPECIAL_CHARACTERS: [char; 4] = [',', ';', '\t', '"'];

/// The destination of `--output`.
pub struct SolutionFile {
    /// The file to write.
    file: ResultFile,
    /// Whether to write TSV or CSV.
    format: OutputFormat,
    /// The engine, whose problem decides the header of a CSV file.
    engine: &'static Entry,
}

impl SolutionFile {
    /// Returns the file of `--output`, if that flag is given. Fails if the file cannot be written.
    pub fn prepare(args: &RunArgs, engine: &'static Entry) -> Result<Option<Self>, Failure> {
        let path = args.output.as_deref();
        let is_called_csv: bool = path
            .and_then(|path| path.extension())
            .is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        if is_called_csv && args.output_format.is_none() {
            note(
                "warning: the output is called .csv and has tabs; \
                 --output-format csv gives commas and a header",
            );
        }
        let Some(file) = ResultFile::prepare(path)? else { return Ok(None) };
        let format: OutputFormat = args.output_format.unwrap_or(OutputFormat::Tsv);
        Ok(Some(Self { file, format, engine }))
    }

    /// Writes a line for each item. Warns if a TSV file has a name that looks like a formula.
    pub fn write(&self, items: &mut dyn Iterator<Item = Item<Name>>) -> Result<(), Failure> {
        let mut first_formula: Option<String> = None;
        self.file.write(|out| -> io::Result<()> {
            if self.format == OutputFormat::Csv {
                writeln!(out, "{}", csv_header(self.engine))?;
            }
            for item in items {
                let fields: Vec<String> = item_fields(item);
                if first_formula.is_none() {
                    first_formula = fields.iter().find(|field| is_formula(field)).cloned();
                }
                writeln!(out, "{}", format_line(fields, self.format))?;
            }
            Ok(())
        })?;
        // CSV defuses a formula. TSV promises each name as it is, and so can only warn.
        if self.format == OutputFormat::Tsv
            && let Some(name) = first_formula
        {
            note(format_args!(
                "warning: a spreadsheet would take the name {name:?} for a formula; \
                 --output-format csv prevents that"
            ));
        }
        Ok(())
    }
}

/// Returns the fields of an item: its vertices, and then any colour, cluster number or amount.
pub(super) fn item_fields(item: Item<Name>) -> Vec<String> {
    let mut fields: Vec<String> = Vec::new();
    // The library may add kinds of item, so no `match` could list the vertices of every kind.
    // `Item::map` visits the vertices of any item, in order.
    let without_vertices: Item<()> = item.map(|v| fields.push(v.to_string()));
    match without_vertices {
        Item::Color((), number) | Item::InCluster((), number) => fields.push(number.to_string()),
        Item::Flow((), (), amount) => fields.push(amount.to_string()),
        _ => {}
    }
    fields
}

/// Returns the first line of a CSV file, which names the fields of the items of `engine`.
fn csv_header(engine: &Entry) -> &'static str {
    match engine.problem() {
        "mis" | "cover" => "vertex",
        "coloring" => "vertex,color",
        "clustering" => "vertex,cluster",
        "flow" if engine.takes(Setting::EdgeWeights) => "source,target,amount",
        _ => "source,target",
    }
}

/// Joins the fields of one item into a line, and quotes the fields that need quotes.
fn format_line(mut fields: Vec<String>, format: OutputFormat) -> String {
    let has_several_fields: bool = fields.len() > 1;
    for (i, field) in fields.iter_mut().enumerate() {
        let is_first: bool = i == 0;
        match format {
            OutputFormat::Csv => {
                if is_formula(field) {
                    // A spreadsheet takes whatever follows an apostrophe for text.
                    *field = quote(&format!("'{field}"));
                } else if needs_quotes(field, &CSV_SPECIAL_CHARACTERS, is_first) {
                    *field = quote(field);
                }
            }
            OutputFormat::Tsv => {
                // A list of single names is no table of edges, so a name such as `#a` stays bare.
                if needs_quotes(field, &['\t'], is_first && has_several_fields) {
                    *field = quote(field);
                }
            }
        }
    }
    match format {
        OutputFormat::Csv => fields.join(","),
        OutputFormat::Tsv => fields.join("\t"),
    }
}

/// Returns whether a spreadsheet could take `field` for a formula. A negative integer is harmless.
fn is_formula(field: &str) -> bool {
    if field.starts_with(['\t', '\r']) {
        return true;
    }
    let is_negative_integer: bool = field
        .strip_prefix('-')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()));
    field.trim_start().starts_with(FORMULA_STARTS) && !is_negative_integer
}

/// Returns whether a reader would misread `field` without quotes. `special` has the characters that
/// would split the field, and `starts_row` says whether the field is the first of a table's row.
fn needs_quotes(field: &str, special: &[char], starts_row: bool) -> bool {
    let would_be_split: bool = field.contains(special) || field.contains(['\n', '\r']);
    let would_be_trimmed: bool = field.starts_with(['"', ' ']) || field.ends_with(' ');
    let looks_like_several_numbers: bool =
        field.contains(' ') && field.split(' ').all(|part| part.parse::<f64>().is_ok());
    let looks_like_comment_or_update: bool =
        starts_row && (field.starts_with(['#', '%']) || field == "+" || field == "-");
    would_be_split || would_be_trimmed || looks_like_several_numbers || looks_like_comment_or_update
}

/// Puts `field` in quotes, and doubles each quote within the field.
fn quote(field: &str) -> String {
    format!("\"{}\"", field.replace('"', "\"\""))
}
