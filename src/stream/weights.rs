//! Files of vertex weights.

use std::io::Read;

use hashbrown::HashSet;

use super::name::parse_number;
use super::text::Lines;
use super::{Name, ReadError};

/// Reads lines `vertex weight`, with whole positive weights and each vertex at most once. A name
/// may have spaces in it if a tab follows it. A comma also separates, and a header `… weight` or `… capacity` is skipped.
///
/// # Example
/// ```
/// let weights = symbreak::stream::read_weights("# costs\ncore 10\n".as_bytes())?;
/// assert_eq!(weights, [("core".into(), 10)]);
/// # Ok::<(), symbreak::stream::ReadError>(())
/// ```
pub fn read_weights(input: impl Read + Send) -> Result<Vec<(Name, u64)>, ReadError> {
    let mut lines = Lines::new(Box::new(input), None)?;
    let mut seen: HashSet<Name> = HashSet::new();
    let mut weights: Vec<(Name, u64)> = Vec::new();
    while lines.advance_to_data()? {
        let line: &[u8] = lines.line().trim_ascii();
        let first = |gap: &u8| line.iter().position(|byte| byte == gap);
        let gap = b"\t ,;"
            .iter()
            .filter_map(first)
            .find(|&at| !line[at + 1..].trim_ascii().iter().any(|byte| b" ,;".contains(byte)));
        let (name, weight) = gap.map_or((&[][..], line), |at| (&line[..at], &line[at + 1..]));
        if weights.is_empty()
            && [&b"weight"[..], b"capacity"]
                .iter()
                .any(|name| weight.trim_ascii().eq_ignore_ascii_case(name))
        {
            continue;
        }
        let Some(weight @ 1..) = parse_number(weight.trim_ascii()).filter(|_| !name.is_empty())
        else {
            return Err(lines
                .error("expected a vertex, a space, tab or comma, and a whole positive weight"));
        };
        let name: Name = lines.name(name.trim_ascii())?;
        if !seen.insert(name.clone()) {
            return Err(lines.error("expected a vertex that has no weight yet"));
        }
        weights.push((name, weight));
    }
    Ok(weights)
}
