//! The comments above a file's first row, and the format that they give away.

use super::entries::problem_line;
use super::seq::SizeLine;
use crate::stream::name::parse_number;
use crate::stream::text::{Lines, Sample};
use crate::stream::{Format, ReadError};

/// The most lines of words above a file's own first line.
pub(super) const MAX_TITLES: usize = 10;

/// What the comments above the first row say.
#[derive(Default)]
pub(super) struct Preamble {
    pub(super) size_line: Option<SizeLine>,
    /// The format that the first banner names, and its words in lower case.
    pub(super) banner: Option<(Format, Vec<String>)>,
    pub(super) last_comment: Option<Sample>,
    /// The last comments, as far back as they have no space after their mark. They may turn out to be rows.
    pub(super) marked: Vec<u8>,
    /// As in SNAP's `# Nodes: 5 Edges: 7`.
    pub(super) edge_count: Option<u64>,
}

impl Preamble {
    /// Reads up to and including the next row. Returns whether there is one.
    pub(super) fn read(&mut self, lines: &mut Lines<'_>) -> Result<bool, ReadError> {
        while lines.advance()? {
            if !lines.is_comment() {
                return Ok(true);
            }
            self.size_line = self.size_line.or_else(|| SizeLine::parse(lines));
            self.banner = self.banner.take().or_else(|| banner(lines));
            let mut after_label = lines.fields().skip_while(|field| *field != b"Edges:").skip(1);
            self.edge_count = self.edge_count.or_else(|| parse_number(after_label.next()?));
            if lines.is_marked() && self.marked.len() < Lines::MAX_LINE {
                self.marked.extend(lines.line().iter().chain(b"\n"));
            } else {
                self.marked.clear();
            }
            self.last_comment = Some(lines.this_line());
        }
        Ok(false)
    }

    /// The format that these comments and the first row under them give away.
    pub(super) fn format(&self, row: Option<&Lines<'_>>) -> Option<Format> {
        let fields: Vec<&[u8]> = row.iter().flat_map(|row| row.fields().take(4)).collect();
        match &self.banner {
            _ if matches!(fields[..], [b"+" | b"-", ..]) => Some(Format::Updates),
            Some((format, _)) => Some(*format),
            None if self.size_line.is_some_and(|line| line.fits(&fields)) => Some(Format::Seq),
            None => row.and_then(problem_line).map(|problem| problem.0),
        }
    }
}

fn banner(lines: &Lines<'_>) -> Option<(Format, Vec<String>)> {
    let line: String = String::from_utf8_lossy(lines.line()).to_lowercase();
    let words = line.trim().strip_prefix('%')?.trim_start_matches('%').split_whitespace();
    let words: Vec<String> = words.take(5).map(String::from).collect();
    match words.first()?.as_str() {
        "matrixmarket" => Some((Format::MatrixMarket, words)),
        "sym" | "asym" | "bip" if words.len() == 2 => Some((Format::Konect, words)),
        _ => None,
    }
}
