//! The weights of edges, and the two sides of a bipartite file.

use symbreak::stream::ReadOptions;

use super::{file, read_file, read_with, remarks};

fn weighted() -> ReadOptions {
    file().edge_weights(true)
}

#[test]
fn each_format_gives_its_weights_says_where_from_and_gives_none_unless_asked() {
    for (text, updates, source) in [
        ("+ a b 2.5\n+ b c\n- a b\n", "+ a b 2.5, + b c, - a b", "updates"),
        ("3 2 1\n2 7\n1 7 3 9\n2 9\n", "+ 1 2 7, + 2 3 9", "from the lists"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 -.5e1\n",
            "+ r1 c3 -5",
            "from the values",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
            "+ 1 2",
            "no edge weights",
        ),
        ("p max 3 3\na 1 2 4\na 2 1 1\na 1 2 3\n", "+ 1 2 4, + 2 1 1, + 1 2 7", "added up"),
        ("p min 2 1\na 1 2 0 4 9\n", "+ 1 2 4", "the capacities"),
        ("p sp 2 2\na 1 2 4\na 1 2 3\n", "+ 1 2 4, + 1 2 3", "after the ends"),
        ("% sym positive\n1 2 3 1000\n2 3\n", "+ 1 2 3, + 2 3", "column 3"),
        ("% sym dynamic\n1 2 1 5\n1 2 -1 6\n", "+ 1 2, - 1 2", "no edge weights"),
        ("Match score;from;to;id\n0,87;a;b;1\n", "+ a b 0.87", "the column \"Match score\""),
        ("source,target,year\na,b,1999\n", "+ a b", "no edge weights"),
        (
            "1 2 10\n2 3 20\n3 4 30\n4 1 40\n",
            "+ 1 2 10, + 2 3 20, + 3 4 30, + 4 1 40",
            "columns u,v,s",
        ),
        ("1 2 1700000000\n2 3 1700000001\n", "+ 1 2, + 2 3", "no edge weights"),
        ("1,2,-4,1700000000\n2,3,1,1700000001\n", "+ 1 2 -4, + 2 3 1", "columns u,v,s,t"),
        (
            "a b {'weight': 4}\nb c {}\nc a {'weight': 0.5}\n",
            "+ a b 4, + b c, + c a 0.5",
            "column 3",
        ),
    ] {
        assert_eq!(read_with(text.as_bytes(), &weighted()).as_deref(), Ok(updates), "{text}");
        assert!(remarks(text, &weighted()).contains(source), "{}", remarks(text, &weighted()));
        let plain = updates
            .split(", ")
            .map(|update| update.split(' ').take(3).collect::<Vec<_>>().join(" "));
        assert_eq!(read_file(text), Ok(plain.collect::<Vec<_>>().join(", ")));
    }
    assert!(remarks("+ a b 2.5\n", &file()).contains("edge weights are ignored"));
}

#[test]
fn a_column_that_rises_for_long_is_a_time_unless_it_is_named_a_weight() {
    let text: String = (1..40).map(|i| format!("{} {} {i}\n", i % 7, 7 + i % 5)).collect();
    assert!(remarks(&text, &weighted()).contains("no edge weights"));
    let named = weighted().columns("u,v,s".parse().unwrap());
    assert!(read_with(text.as_bytes(), &named).unwrap().ends_with("+ 4 11 39"));
}

#[test]
fn a_bad_weight_is_an_error_at_its_line_and_a_rounded_one_a_warning() {
    for text in [
        "u,v,weight\na,b,NaN\n",
        "u,v,weight\na,b,\n",
        "+ a b\n+ a b 1e13\n",
        "+ a b\n+ a b inf\n",
        "p max 2 1\na 1 2 -1\n",
    ] {
        assert!(
            read_with(text.as_bytes(), &weighted()).unwrap_err().starts_with("line 2"),
            "{text}"
        );
    }
    assert!(
        read_with(b"2 1 1\n2 7\n1 8\n", &weighted().file_name("a.graph"))
            .unwrap_err()
            .contains("the same weights")
    );
    assert!(remarks("+ a b 0.1234567\n", &weighted()).contains("0.1234567 to 0.123457"));
}

#[test]
fn weights_pass_through_a_window_and_go_to_both_arcs() {
    let windowed = weighted().window("1".parse().unwrap());
    assert_eq!(read_with(b"+ a b 2\n+ b c 3\n", &windowed).unwrap(), "+ a b 2, - a b, + b c 3");
    assert_eq!(
        read_with(b"p edge 2 1\ne 1 2 5\n", &weighted().directed(true)).unwrap(),
        "+ 1 2 5, + 2 1 5"
    );
}

#[test]
fn the_ends_of_a_bipartite_file_get_their_prefixes_once() {
    let two_sided = weighted().bipartite(true);
    for text in [
        "1 1 2.5\n",
        "% bip positive\n1 1 2.5\n",
        "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2.5\n",
    ] {
        assert_eq!(read_with(text.as_bytes(), &two_sided).unwrap(), "+ r1 c1 2.5");
    }
    assert!(read_with(b"+ a b\n- a\n", &two_sided).unwrap_err().contains("no side"));
    assert!(read_with(b"p edge 2 1\ne 1 2\n", &two_sided).unwrap_err().contains("--bipartite"));
}
