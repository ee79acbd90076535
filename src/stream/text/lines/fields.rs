//! Splits the current line into fields, and parses a field as a vertex name or an edge weight.

use super::{Lines, MAX_QUOTED};
use crate::Weight;
use crate::stream::name::parse_number;
use crate::stream::{Name, ReadError};

impl Lines<'_> {
    /// Returns the fields of the current line, which runs of white space separate.
    #[inline]
    pub(crate) fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.line().split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
    }

    /// Returns whether the current line starts like `#tag` or `%tag`. Such a line may be a comment,
    /// or a row whose first name starts with that character.
    pub(crate) fn is_marked(&self) -> bool {
        matches!(self.line(), [b'#' | b'%', next, ..] if !b" \t#%,;|".contains(next))
    }

    /// Returns the fields of the current line as numbers, if they are all whole numbers.
    pub(crate) fn numbers(&self) -> Option<Vec<u64>> {
        self.fields().map(parse_number).collect()
    }

    /// Parses a field of the current line as the name of a vertex.
    #[inline]
    pub(crate) fn name(&self, field: &[u8]) -> Result<Name, ReadError> {
        if field.is_empty() {
            return Err(self.error("expected a name in both end columns"));
        }
        // Tabs and line ends are allowed, since a quoted field of a table may contain them.
        if field.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) {
            return Err(self.error("expected a name, without control characters"));
        }
        match Name::from_bytes(field) {
            Some(name) => Ok(name),
            None => self.non_utf8_name(field),
        }
    }

    /// Reads a name that is not valid UTF-8 as Windows-1252, and warns of that guess.
    #[cold]
    fn non_utf8_name(&self, field: &[u8]) -> Result<Name, ReadError> {
        let Some(text) = self.decode_non_utf8(field) else {
            return Err(self.error("expected names in UTF-8"));
        };
        self.warn(
            "encoding",
            format_args!(
                "line {}: a name is not UTF-8, and is read as Windows-1252: {text:?}; \
                 --encoding names another code page",
                self.number
            ),
        );
        Ok(text.as_str().into())
    }

    /// Whether the field is an unbounded capacity: `inf` or `infinity` in any case, as the weight of an arc.
    pub(crate) fn is_unbounded(&self, field: &[u8]) -> bool {
        self.has_capacities
            && (field.eq_ignore_ascii_case(b"inf") || field.eq_ignore_ascii_case(b"infinity"))
    }

    /// As [`weight`](Self::weight), for a format in which a capacity may be unbounded.
    pub(crate) fn weight_or_unbounded(&self, field: &[u8]) -> Result<Weight, ReadError> {
        if self.is_unbounded(field) { Ok(Weight::UNBOUNDED) } else { self.weight(field) }
    }

    /// Parses a field of the current line as the weight of an edge.
    pub(crate) fn weight(&self, field: &[u8]) -> Result<Weight, ReadError> {
        self.weight_at(Some(self.number), field)
    }

    /// Parses a field as the weight of an edge, and warns if the weight has to be rounded. An error
    /// or a warning names `line`.
    pub(crate) fn weight_at(&self, line: Option<u64>, field: &[u8]) -> Result<Weight, ReadError> {
        // Only a message needs the field as text, so the common case does not convert it.
        let quoted = || String::from_utf8_lossy(&field[..field.len().min(MAX_QUOTED)]);
        let Ok((weight, is_exact)) = Weight::nearest(field) else {
            let message =
                format!("expected a weight from -{0} to {0}, found {1:?}", Weight::MAX, quoted());
            return Err(ReadError::new(line, message));
        };
        if !is_exact {
            let message = format!(
                "weights are rounded to six decimal places, such as {} to {weight}",
                quoted()
            );
            // A `ReadError` prints the line number in front of the message.
            self.warn("rounded", ReadError::new(line, message));
        }
        Ok(weight)
    }
}
