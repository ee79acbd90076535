//! Matrix Market, DIMACS and PACE: a size line, and then one pair of ids from 1 on each line.

use hashbrown::HashMap;

use super::{Header, Next, Vertices, checked_id, on_side};
use crate::stream::name::parse_number;
use crate::stream::text::Lines;
use crate::stream::{Format, ReadError};
use crate::{Update, Weight};

pub(crate) struct Entries {
    format: Format,
    vertices: Vertices,
    declared: u64,
    count: u64,
    /// Which field after the ends is the weight, if that is read.
    weight_at: Option<usize>,
    /// In a flow problem, the capacity of each arc so far: parallel ones add up.
    capacities: Option<HashMap<[Option<u64>; 2], Weight>>,
}

/// The ends, as far as they are numbers, and the weight.
type Row = ([Option<u64>; 2], Option<Weight>);

/// The line's first field in lower case, if it is a single letter.
pub(super) fn line_kind(lines: &Lines<'_>) -> Option<u8> {
    match lines.fields().next()? {
        [letter] if letter.is_ascii_alphabetic() => Some(letter.to_ascii_lowercase()),
        _ => None,
    }
}

/// `p descriptor n m`, as its format, its descriptor, n and m.
pub(super) fn problem_line(lines: &Lines<'_>) -> Option<(Format, String, u64, u64)> {
    let mut fields = lines.fields().skip(1).take_while(|_| line_kind(lines) == Some(b'p'));
    let descriptor: &[u8] = fields.next().filter(|word| word[0].is_ascii_alphabetic())?;
    let descriptor: String = String::from_utf8_lossy(descriptor).to_lowercase();
    let (vertices, count) =
        match (&descriptor[..], &fields.map(parse_number).collect::<Option<Vec<u64>>>()?[..]) {
            ("ocr", &[fixed, free, m] | &[fixed, free, m, _]) => (fixed.saturating_add(free), m),
            (_, &[n, m]) => (n, m),
            _ => return None,
        };
    let is_dimacs: bool =
        ["edge", "edges", "col", "clq", "sp", "max", "min"].contains(&&descriptor[..]);
    Some((if is_dimacs { Format::Dimacs } else { Format::Pace }, descriptor, vertices, count))
}

/// Moves on to a line that is no comment of any kind.
fn advance(lines: &mut Lines<'_>) -> Result<bool, ReadError> {
    while lines.advance_to_data()? {
        if !matches!(lines.line().trim_ascii_start(), [b'c' | b'C', ..]) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Entries {
    /// `banner` has the words after `%%MatrixMarket`.
    pub(super) fn open_matrix(
        lines: &mut Lines<'_>,
        header: &mut Header,
        banner: &[String],
        wants_weights: bool,
    ) -> Result<Self, ReadError> {
        let has = |word: &str| banner.iter().any(|other| other == word);
        if has("array") {
            return Err(ReadError::new(
                None,
                "a dense `array` is no graph; expected a `coordinate` matrix",
            ));
        }
        let numbers: Option<Vec<u64>> = lines.advance_to_data()?.then(|| lines.numbers()).flatten();
        let Some(&[rows, columns, declared]) = numbers.as_deref() else {
            return Err(lines.error("expected the size line `rows columns entries`"));
        };
        let vertices =
            if rows == columns { Vertices::FromOne(rows) } else { Vertices::Sides(rows, columns) };
        header.declare(vertices, lines.number())?;
        header.is_symmetric = ["symmetric", "skew-symmetric", "hermitian"].into_iter().any(has);
        header.notes.extend((rows != columns).then(|| "bipartite: rows r1…, columns c1…".into()));
        header.has_sides = rows != columns;
        let source: Option<&str> = (!has("pattern") && !has("complex")).then_some("the values");
        let weight_at: Option<usize> =
            header.note_weights(lines, wants_weights, source).then_some(0);
        Ok(Self {
            format: header.format,
            vertices,
            declared,
            count: 0,
            weight_at,
            capacities: None,
        })
    }

    pub(super) fn open_problem(
        lines: &mut Lines<'_>,
        header: &mut Header,
        wants_weights: bool,
    ) -> Result<Self, ReadError> {
        let problem = advance(lines)?.then(|| problem_line(lines)).flatten();
        let is_graph =
            |descriptor: &str| !["cnf", "wcnf", "sat", "hs", "htd", "asn"].contains(&descriptor);
        let Some((_, descriptor, count, declared)) = problem.filter(|problem| is_graph(&problem.1))
        else {
            return Err(lines.error("expected the line `p edge n m` or the like, for a graph"));
        };
        header.declare(Vertices::FromOne(count), lines.number())?;
        header.is_symmetric = !["sp", "max", "min"].contains(&&descriptor[..]);
        header.notes.push(format!("`p {descriptor}`"));
        while advance(lines)? {
            // With a cutwidth in its problem line, an `ocr` file lists an order of the vertices first.
            if descriptor == "ocr" && lines.numbers().is_some_and(|numbers| numbers.len() == 1) {
                continue;
            }
            if line_kind(lines) != Some(b'n') {
                lines.put_back();
                break;
            }
            let mut fields = lines.fields().skip(1);
            let v: u64 = checked_id(lines, fields.next().and_then(parse_number), count)?;
            match fields.next().unwrap_or_default() {
                b"s" | b"S" if header.source.is_none() => header.source = Some(v.into()),
                b"t" | b"T" if header.sink.is_none() => header.sink = Some(v.into()),
                _ if descriptor == "min" => {} // A supply.
                field => match parse_number(field) {
                    Some(weight) => header.weigh(lines, v, weight),
                    None => {
                        return Err(
                            lines.error("expected a weight, the one source or the one sink")
                        );
                    }
                },
            }
        }
        let is_flow: bool = descriptor == "max" || descriptor == "min";
        let source: &str = if is_flow {
            "the capacities, added up for parallel arcs"
        } else {
            "any number after the ends"
        };
        let has_weights: bool =
            header.format == Format::Dimacs && (wants_weights || !header.is_symmetric);
        let is_read: bool =
            header.note_weights(lines, wants_weights, has_weights.then_some(source));
        // A minimum-cost flow has a lower bound first.
        let weight_at: Option<usize> = is_read.then_some(usize::from(descriptor == "min"));
        let capacities = (is_read && is_flow).then(HashMap::new);
        Ok(Self {
            format: header.format,
            vertices: header.vertices,
            declared,
            count: 0,
            weight_at,
            capacities,
        })
    }

    fn is_matrix(&self) -> bool {
        self.format == Format::MatrixMarket
    }

    pub(super) fn next(&mut self, lines: &mut Lines<'_>) -> Next {
        let (ids, mut weight): Row = match lines.take_numbers(b' ') {
            Some(plain) => (plain.map(Some), None),
            None => match self.any_row(lines)? {
                Some(row) => row,
                None => return self.finish(lines).map(|()| None),
            },
        };
        if let Some(capacities) = &mut self.capacities {
            let sum: &mut Weight = capacities.entry(ids).or_insert(Weight::ZERO);
            let more = weight
                .filter(|&more| more >= Weight::ZERO)
                .ok_or_else(|| lines.error("expected a capacity of 0 or more"))?;
            *sum = Weight::from_millionths(sum.0 + more.0).map_err(|_| {
                lines
                    .error(format_args!("expected parallel arcs of at most {} in all", Weight::MAX))
            })?;
            weight = Some(*sum);
        }
        self.count += 1;
        let id = |end: usize, count: u64| checked_id(lines, ids[end], count);
        Ok(Some(match self.vertices {
            Vertices::Sides(rows, columns) => {
                Update::insertion(on_side('r', id(0, rows)?), on_side('c', id(1, columns)?), weight)
            }
            all => {
                Update::insertion(id(0, all.count())?.into(), id(1, all.count())?.into(), weight)
            }
        }))
    }

    fn any_row(&self, lines: &mut Lines<'_>) -> Result<Option<Row>, ReadError> {
        while if self.is_matrix() { lines.advance_to_data()? } else { advance(lines)? } {
            // How many fields come before the ids, and how many may follow.
            let (before, after): (usize, usize) = match line_kind(lines) {
                None => (0, if self.is_matrix() { 2 } else { 0 }),
                Some(b'e' | b'a') if !self.is_matrix() => (1, 3),
                Some(b'n') if !self.is_matrix() => {
                    lines.warn(
                        "late",
                        format_args!(
                            "line {}: `n` lines after the first edge are ignored",
                            lines.number()
                        ),
                    );
                    continue;
                }
                Some(_) => return Err(lines.error("expected an edge")),
            };
            let mut fields = lines.fields().skip(before);
            let weight = self
                .weight_at
                .and_then(|at| fields.clone().nth(2 + at))
                .map(|field| lines.weight(field));
            return match (fields.next(), fields.next(), fields.nth(after)) {
                (Some(u), Some(v), None) => {
                    Ok(Some(([u, v].map(parse_number), weight.transpose()?)))
                }
                _ => Err(lines.error("expected the two ends of an edge")),
            };
        }
        Ok(None)
    }

    /// Published DIMACS files count an edge once or twice, and list it once or twice.
    fn finish(&self, lines: &Lines<'_>) -> Result<(), ReadError> {
        let Self { declared, count, .. } = *self;
        let message = format!("the header declares {declared} entries, and there are {count}");
        if self.is_matrix() && count != declared {
            return Err(ReadError::new(Some(lines.number()), message));
        }
        let is_twice: bool = 2 * count == declared || count == declared.saturating_mul(2);
        if count != declared && !(is_twice && self.format == Format::Dimacs) {
            lines.warn("count", message);
        }
        Ok(())
    }
}
