//! What the names in a header say about its columns.

use super::cells::Cells;
use crate::stream::formats::words::{WEIGHTS, is_time, word};

/// In the order of preference.
const ENDS: [[&str; 2]; 18] = [
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["from", "to"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["origin", "destination"],
    ["caller", "callee"],
    ["follower", "followee"],
    ["parent", "child"],
    ["person", "friend"],
    ["user", "friend"],
    ["head", "tail"],
    ["start", "end"],
    ["u", "v"],
];
/// They name a vertex after one of those, as in `FromNodeId`, or before `1` and `2` or `a` and `b`.
const NOUNS: [&str; 12] = [
    "", "id", "node", "nodeid", "vertex", "name", "label", "user", "userid", "person", "protein",
    "gene",
];
const ACTIONS: [&str; 5] = ["action", "op", "operation", "event", "change"];

fn words(header: &Cells) -> Vec<String> {
    header.iter().map(word).collect()
}

pub(super) fn named_ends(header: &Cells) -> Option<[usize; 2]> {
    let words: Vec<String> = words(header);
    let find = |[u, v]: [String; 2]| {
        Some([words.iter().position(|word| *word == u)?, words.iter().position(|word| *word == v)?])
    };
    let with_nouns = |ends: [&'static str; 2]| {
        // Alone, these may be the times of a contact.
        let nouns = NOUNS.into_iter().skip(usize::from(ends[0] == "start"));
        nouns.flat_map(move |noun| {
            [ends.map(|end| format!("{end}{noun}")), ends.map(|end| format!("{noun}{end}"))]
        })
    };
    let numbered = NOUNS[1..].iter().chain(&["v"]).flat_map(|noun| {
        [["1", "2"], ["a", "b"]].map(|ends| ends.map(|end| format!("{noun}{end}")))
    });
    let sociopatterns = (words.len() > 2).then(|| ["i", "j"].map(String::from));
    ENDS.into_iter().flat_map(with_nouns).chain(numbered).chain(sociopatterns).find_map(find)
}

/// The columns whose names say that they hold times.
pub(super) fn named_times(header: &Cells) -> Vec<usize> {
    words(header).iter().enumerate().filter_map(|(i, word)| is_time(word).then_some(i)).collect()
}

/// The column whose name says that it weighs the rows, in the order of preference.
pub(super) fn named_weight(header: &Cells) -> Option<usize> {
    let words: Vec<String> = words(header);
    let named = |name: &&str| words.iter().position(|word| word == name);
    let ending = |name: &&str| words.iter().position(|word| word.ends_with(name));
    WEIGHTS.iter().find_map(named).or_else(|| WEIGHTS.iter().find_map(ending))
}

/// Whether the column only numbers or weighs the rows.
pub(super) fn names_no_vertex(header: &Cells, column: usize) -> bool {
    words(header).get(column).is_some_and(|word| {
        ["", "id", "index", "row", "edge", "edgeid", "no", "weight"].contains(&word.as_str())
    })
}

/// Whether the column's name is one such as `vertex` or `id`.
pub(super) fn names_a_vertex(header: &Cells, column: usize) -> bool {
    NOUNS[1..].contains(&&word(header.get(column))[..])
}

/// The column whose name says that it tells what a row does.
pub(super) fn named_action(header: &Cells) -> Option<usize> {
    words(header).iter().position(|word| ACTIONS.contains(&&word[..]))
}
