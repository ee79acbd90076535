//! DynGraphLab's `.seq`. The m of its header is often wrong, and is ignored.

use super::{Body, Header, Next, Vertices};
use crate::Update;
use crate::stream::ReadError;
use crate::stream::name::parse_number;
use crate::stream::text::Lines;

const ROW: &str = "expected `1 u v` or `0 u v` with whole numbers u and v";

/// The comment `# n m` or just `# n`, or `# n m 1` if weights follow.
#[derive(Clone, Copy)]
pub(super) struct SizeLine {
    line: u64,
    vertices: u64,
    has_weights: bool,
    has_edge_count: bool,
}

impl SizeLine {
    pub(super) fn parse(lines: &Lines<'_>) -> Option<Self> {
        let rest: &[u8] = lines.line().trim_ascii().strip_prefix(b"#")?;
        let fields = rest.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
        let numbers: Vec<u64> = fields.map(parse_number).collect::<Option<_>>()?;
        let (vertices, has_weights) = match numbers[..] {
            [vertices] | [vertices, _] | [vertices, _, 0] => (vertices, false),
            [vertices, _, 1] => (vertices, true),
            _ => return None,
        };
        Some(Self {
            line: lines.number(),
            vertices,
            has_weights,
            has_edge_count: numbers.len() > 1,
        })
    }

    /// Whether these fields of the first row under it settle the format.
    pub(super) fn fits(self, fields: &[&[u8]]) -> bool {
        self.has_edge_count && matches!(fields, [] | [b"0" | b"1", _, _])
            || self.has_weights && fields.len() == 1
    }

    pub(super) fn open(
        self,
        lines: &mut Lines<'_>,
        header: &mut Header,
    ) -> Result<Body, ReadError> {
        header.declare(Vertices::FromZero(self.vertices), self.line)?;
        for v in (0..self.vertices).take_while(|_| self.has_weights) {
            if !lines.advance_to_data()? {
                let message =
                    format!("the file ends after {v} of the {} vertex weights", self.vertices);
                return Err(ReadError::new(None, message));
            }
            let Some(weight @ 1..) = parse_number(lines.line().trim_ascii()) else {
                return Err(lines.error(format_args!("expected a positive weight for vertex {v}")));
            };
            header.weigh(lines, v, weight);
        }
        Ok(Body::Seq(self.vertices))
    }
}

#[inline(always)]
pub(super) fn next(lines: &mut Lines<'_>, vertices: u64) -> Next {
    let numbers: Option<[u64; 3]> = match lines.take_numbers(b' ') {
        None => any_row(lines)?,
        plain => plain,
    };
    match numbers {
        None => Ok(None),
        Some([2..=u64::MAX, _, _]) => Err(lines.error(ROW)),
        Some([_, u, v]) if u.max(v) >= vertices => {
            Err(lines.error(format_args!("expected ids below {vertices}, the header's count")))
        }
        Some([1, u, v]) => Ok(Some(Update::InsertEdge(u.into(), v.into()))),
        Some([0, u, v]) => Ok(Some(Update::RemoveEdge(u.into(), v.into()))),
    }
}

#[inline(never)]
fn any_row(lines: &mut Lines<'_>) -> Result<Option<[u64; 3]>, ReadError> {
    if !lines.advance_to_data()? {
        return Ok(None);
    }
    let mut fields = lines.fields().map(parse_number);
    let [Some(Some(kind)), Some(Some(u)), Some(Some(v))] = [(); 3].map(|()| fields.next()) else {
        return Err(lines.error(ROW));
    };
    if fields.next().is_some() {
        lines.warn(
            "field",
            format_args!("line {}: the fields after the third are ignored", lines.number()),
        );
    }
    Ok(Some([kind, u, v]))
}
