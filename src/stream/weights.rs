//! Files of vertex weights.

use std::io::Read;

use hashbrown::HashSet;

use super::lines::Lines;
use super::unwrap::unwrap;
use super::{Name, ReadError, rows};

/// Reads lines `vertex weight`, with whole positive weights and each vertex at most once.
///
/// # Example
/// ```
/// let weights = symbreak::stream::read_weights("# costs\ncore 10\n".as_bytes())?;
/// assert_eq!(weights, [("core".into(), 10)]);
/// # Ok::<(), symbreak::stream::ReadError>(())
/// ```
pub fn read_weights(input: impl Read + Send) -> Result<Vec<(Name, u64)>, ReadError> {
    let mut lines = Lines::new(unwrap(Box::new(input))?);
    let mut seen: HashSet<Name> = HashSet::new();
    let mut weights: Vec<(Name, u64)> = Vec::new();
    while lines.advance_to_data()? {
        let mut fields = lines.fields();
        let (Some(name), Some(weight), None) =
            (fields.next(), fields.next().and_then(rows::weight), fields.next())
        else {
            return Err(lines.error("expected a vertex and a whole positive weight"));
        };
        let name: Name = rows::name(&lines, name)?;
        if !seen.insert(name.clone()) {
            return Err(lines.error("expected a vertex that has no weight yet"));
        }
        weights.push((name, weight));
    }
    Ok(weights)
}
