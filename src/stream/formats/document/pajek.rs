//! Pajek: `*Vertices n` with their labels, and then sections of edges or arcs.

use super::{Document, Element};
use crate::stream::ReadError;
use crate::stream::formats::{Header, Vertices, checked_id};
use crate::stream::name::parse_number;
use crate::stream::text::Lines;
use crate::stream::time::parse_decimal;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Title,
    Vertices,
    Pairs,
    Lists,
    /// With the number of rows so far.
    Matrix(u64),
    /// A partition or the like, which has its own `*Vertices`.
    Other,
}

#[derive(Default)]
struct Parser {
    document: Document,
    count: Option<u64>,
    /// In a network of two modes, how many vertices are of the first.
    first_mode: Option<u64>,
    is_directed: bool,
}

pub(super) fn read(lines: &mut Lines<'_>, header: &mut Header) -> Result<Document, ReadError> {
    let (mut parser, mut section) = (Parser::default(), Section::Title);
    while lines.advance_to_data()? {
        section = match lines.line().trim_ascii_start().starts_with(b"*") {
            true => {
                parser.end(lines, section).and_then(|()| parser.begin(lines, header, section))?
            }
            false => parser.row(lines, section)?,
        };
    }
    parser.end(lines, section)?;
    // The vertices that are not listed have no label, so then the ids are the names.
    if parser.count == Some(parser.document.nodes.len() as u64) {
        header.vertices = Vertices::FromOne(0);
    } else {
        parser.document.nodes.clear();
    }
    Ok(parser.document)
}

impl Parser {
    fn begin(
        &mut self,
        lines: &Lines<'_>,
        header: &mut Header,
        before: Section,
    ) -> Result<Section, ReadError> {
        let mut fields = lines.fields();
        let word: Vec<u8> = fields.next().unwrap_or_default().to_ascii_lowercase();
        self.is_directed = !word.starts_with(b"*edges");
        Ok(match (&word[1..], self.count) {
            (b"network", None) => Section::Title,
            (b"vertices", None) => {
                let count = fields
                    .next()
                    .and_then(parse_number)
                    .ok_or_else(|| lines.error("expected the number of vertices"))?;
                header.declare(Vertices::FromOne(count), lines.number())?;
                (self.count, self.first_mode) = (
                    Some(count),
                    fields.next().and_then(parse_number).filter(|&first| first < count),
                );
                Section::Vertices
            }
            (_, None) => return Err(lines.error("expected `*Vertices n`")),
            (b"vertices", _) if before == Section::Other => Section::Other,
            (b"network" | b"vertices", _) => return Err(lines.error("expected just one network")),
            (b"edges" | b"arcs", _) => Section::Pairs,
            (b"edgeslist" | b"arcslist", _) => Section::Lists,
            (b"matrix", _) => Section::Matrix(0),
            (b"partition" | b"vector" | b"permutation" | b"cluster" | b"hierarchy", _) => {
                Section::Other
            }
            _ => return Err(lines.error("expected a section such as `*Edges`")),
        })
    }

    fn end(&self, lines: &Lines<'_>, section: Section) -> Result<(), ReadError> {
        match (section, self.first_mode.or(self.count)) {
            (Section::Matrix(rows), Some(due)) if rows != due => Err(ReadError::new(
                Some(lines.number()),
                format!("the matrix has {rows} rows, and {due} are declared"),
            )),
            _ => Ok(()),
        }
    }

    fn add(
        &mut self,
        lines: &Lines<'_>,
        ends: [u64; 2],
        weight: Option<&[u8]>,
    ) -> Result<(), ReadError> {
        let (ends, is_directed) = (ends.map(|end| Some(end.into())), Some(self.is_directed));
        let mut edge = Element { ends, is_directed, ..Element::at(Some(lines.number())) };
        weight
            .into_iter()
            .for_each(|weight| edge.describe("weight", &String::from_utf8_lossy(weight)));
        self.document.add_edge(edge)
    }

    fn row(&mut self, lines: &Lines<'_>, section: Section) -> Result<Section, ReadError> {
        let (mut fields, count) = (lines.fields(), self.count.unwrap_or(0));
        let id = |field: Option<&[u8]>| checked_id(lines, field.and_then(parse_number), count);
        self.document.has_times |=
            section != Section::Other && lines.line().trim_ascii_end().ends_with(b"]");
        match section {
            Section::Title => return Err(lines.error("expected `*Vertices n`")),
            Section::Vertices => {
                let line: &[u8] = lines.line().trim_ascii_start();
                let rest: &[u8] =
                    line[fields.clone().next().map_or(0, <[u8]>::len)..].trim_ascii_start();
                let (v, word) = (id(fields.next())?, fields.next());
                let label = rest
                    .strip_prefix(b"\"")
                    .map_or(word, |inner| inner.split(|&byte| byte == b'"').next());
                let label = label
                    .filter(|label| !label.is_empty())
                    .map(|label| lines.name(label))
                    .transpose()?;
                self.document.add_node(Element {
                    id: Some(v.into()),
                    label,
                    ..Element::default()
                })?;
            }
            Section::Pairs => {
                let ends: [u64; 2] = [id(fields.next())?, id(fields.next())?];
                self.add(
                    lines,
                    ends,
                    fields.next().filter(|field| parse_decimal(field).is_some()),
                )?;
            }
            Section::Lists => {
                let v: u64 = id(fields.next())?;
                fields.try_for_each(|w| self.add(lines, [v, id(Some(w))?], None))?;
            }
            Section::Matrix(rows) => {
                let (v, skipped) =
                    (checked_id(lines, Some(rows + 1), count)?, self.first_mode.unwrap_or(0));
                if fields.clone().count() as u64 != count - skipped {
                    return Err(lines.error(format_args!("expected {} numbers", count - skipped)));
                }
                for (w, field) in (skipped + 1..).zip(fields) {
                    if parse_decimal(field).ok_or_else(|| lines.error("expected numbers"))? != 0 {
                        self.add(lines, [v, w], Some(field))?;
                    }
                }
                return Ok(Section::Matrix(v));
            }
            Section::Other => {}
        }
        Ok(section)
    }
}
