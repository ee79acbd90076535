//! The file of `--output`.

use std::io::{self, Write};

use symbreak::Item;
use symbreak::catalog::{Entry, Setting};
use symbreak::stream::Name;

use super::ResultFile;
use crate::failure::{Failure, note};
use crate::flags::{OutputFormat, RunArgs};

/// The fields of an item's output line.
pub(super) fn fields(item: Item<Name>) -> Vec<String> {
    let mut fields: Vec<String> = Vec::new();
    match item.map(|v| fields.push(v.to_string())) {
        Item::Color((), number) | Item::InCluster((), number) => fields.push(number.to_string()),
        Item::Flow((), (), amount) => fields.push(amount.to_string()),
        _ => {}
    }
    fields
}

/// Whether a spreadsheet would compute something from it.
fn is_formula(field: &str) -> bool {
    let is_number: bool = field
        .strip_prefix('-')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()));
    field.starts_with(['\t', '\r'])
        || field.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            && !is_number
}

fn in_quotes(field: &str) -> String {
    format!("\"{}\"", field.replace('"', "\"\""))
}

/// Whether a reader would cut or trim the field, or else take a row that it starts for a comment, an update or numbers.
fn needs_quotes(field: &str, separators: &[char], starts_row: bool) -> bool {
    let is_several_numbers: bool =
        field.contains(' ') && field.split(' ').all(|part| part.parse::<f64>().is_ok());
    field.contains(separators)
        || field.contains(['\n', '\r'])
        || field.starts_with(['"', ' '])
        || field.ends_with(' ')
        || is_several_numbers
        || starts_row && (field.starts_with(['#', '%']) || field == "+" || field == "-")
}

fn line(fields: Vec<String>, format: OutputFormat) -> String {
    let is_row: bool = fields.len() > 1;
    let written = fields.into_iter().enumerate().map(|(i, field)| match format {
        OutputFormat::Csv if is_formula(&field) => in_quotes(&format!("'{field}")),
        OutputFormat::Csv if needs_quotes(&field, &[',', ';', '\t', '"'], i == 0) => {
            in_quotes(&field)
        }
        OutputFormat::Tsv if needs_quotes(&field, &['\t'], is_row && i == 0) => in_quotes(&field),
        _ => field,
    });
    written.collect::<Vec<String>>().join(if format == OutputFormat::Csv { "," } else { "\t" })
}

fn header(engine: &Entry) -> &'static str {
    match engine.problem() {
        "mis" | "cover" => "vertex",
        "coloring" => "vertex,color",
        "clustering" => "vertex,cluster",
        "flow" if engine.takes(Setting::EdgeWeights) => "source,target,amount",
        _ => "source,target",
    }
}

pub struct SolutionFile {
    file: ResultFile,
    format: OutputFormat,
    engine: &'static Entry,
}

impl SolutionFile {
    pub fn prepare(args: &RunArgs, engine: &'static Entry) -> Result<Option<Self>, Failure> {
        let extension = args.output.as_ref().and_then(|path| path.extension());
        if args.output_format.is_none()
            && extension.is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
        {
            note(
                "warning: the output is called .csv and has tabs; --output-format csv gives commas and a header",
            );
        }
        let format: OutputFormat = args.output_format.unwrap_or(OutputFormat::Tsv);
        Ok(ResultFile::prepare(&args.output)?.map(|file| Self { file, format, engine }))
    }

    pub fn write(&self, items: &mut dyn Iterator<Item = Item<Name>>) -> Result<(), Failure> {
        let mut formula: Option<String> = None;
        self.file.write(|out: &mut dyn Write| -> io::Result<()> {
            if self.format == OutputFormat::Csv {
                writeln!(out, "{}", header(self.engine))?;
            }
            for fields in items.map(fields) {
                formula = formula
                    .take()
                    .or_else(|| fields.iter().find(|field| is_formula(field)).cloned());
                writeln!(out, "{}", line(fields, self.format))?;
            }
            Ok(())
        })?;
        if let Some(name) = formula.filter(|_| self.format == OutputFormat::Tsv) {
            note(format_args!(
                "warning: a spreadsheet would take the name {name:?} for a formula; --output-format csv prevents that"
            ));
        }
        Ok(())
    }
}
