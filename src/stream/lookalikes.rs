//! Names that are kept apart, though they were probably meant to be one.

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::Name;

/// The name as a person reads it, if that is another.
fn plain(text: &str) -> Option<Name> {
    if let Some((whole, zeros)) =
        text.split_once('.').filter(|(_, zeros)| zeros.bytes().all(|digit| digit == b'0'))
    {
        return Some(Name::from(whole)).filter(|name| name.number().is_some() && !zeros.is_empty());
    } else if text.is_ascii() && !text.contains("  ") && text.trim() == text {
        return None;
    }
    let composed: String = text.nfc().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}')).collect();
    let spaced: String = composed.split_whitespace().collect::<Vec<&str>>().join(" ");
    (spaced != text).then(|| spaced[..].into())
}

/// What a person should check about the names of a graph: that two differ only as `1` and `1.0`, by their spaces or by how an
/// accent is composed, and that one is a mark for a missing value. It goes through them once or twice.
///
/// # Example
/// ```
/// use symbreak::stream::{Name, doubts_about_names};
///
/// let names = ["1", "2", "1.0"].map(Name::from);
/// assert!(doubts_about_names(names.iter())[0].contains("\"1.0\""));
/// ```
pub fn doubts_about_names<'n>(names: impl Iterator<Item = &'n Name> + Clone) -> Vec<String> {
    let (mut unusual, mut twins, mut missing) = (HashMap::<Name, &Name>::new(), None, None);
    for (name, text) in names.clone().filter_map(|name| Some((name, name.text()?))) {
        missing = missing.or(["NA", "N/A", "#N/A", "NaN", "nan", "null", "NULL", "None", "<NA>"]
            .contains(&text)
            .then_some(name));
        twins = twins.or(plain(text)
            .and_then(|plain| unusual.insert(plain, name))
            .map(|earlier| (earlier, name)));
    }
    let mut others = names.take_while(|_| !unusual.is_empty());
    let twins = twins.or_else(|| others.find_map(|name| Some((name, *unusual.get(name)?))));
    let shown = |name: &Name| name.to_string().escape_default().to_string();
    let twins = twins.map(|(a, b)| {
        format!(
            "\"{}\" and \"{}\" are two vertices, though they differ only in spelling",
            shown(a),
            shown(b)
        )
    });
    twins
        .into_iter()
        .chain(missing.map(|name| {
            format!("{name:?} is read as a vertex, though it may mark a missing value")
        }))
        .collect()
}
