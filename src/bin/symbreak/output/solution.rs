//! The file of `--output`.

use std::io::{self, Write};

use symbreak::Item;
use symbreak::stream::Name;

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

/// Quotes a field as CSV does, if a reader of tab-separated text would otherwise cut or trim it.
fn quoted(field: String) -> String {
    let is_plain: bool = !field.contains(['\t', '\n', '\r'])
        && !field.starts_with(['"', ' '])
        && !field.ends_with(' ');
    if is_plain { field } else { format!("\"{}\"", field.replace('"', "\"\"")) }
}

pub fn write_solution(
    items: &mut dyn Iterator<Item = Item<Name>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    for item in items {
        writeln!(
            out,
            "{}",
            fields(item).into_iter().map(quoted).collect::<Vec<String>>().join("\t")
        )?;
    }
    Ok(())
}
