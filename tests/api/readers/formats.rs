//! Every format, however it is saved, and the faults that other readers had.

use symbreak::stream::{Format, Reader};

use super::{file, read_file, read_with, remarks};

const PATH: &str = "+ 1 2, + 2 3, + 2 4";

/// One graph in every format, with the number of vertices that its header declares. Each has a letter
/// beyond ASCII in a comment.
pub const SAMPLES: [(Format, &str, usize); 10] = [
    (Format::Seq, "# 5 3\n# café\n1 1 2\n1 2 3\n1 2 4\n", 5),
    (Format::Updates, "# café\n+ 1 2\n+ 2 3\n+ 2 4\n", 0),
    (Format::Edges, "# café\n1 2 -1\n2 3 5\n2 4 0.5\n", 0),
    (Format::Csv, "# café\nweight,Source,Target\n7,1,2\n8,2,3\n9,2,4\n", 0),
    (Format::Konect, "% asym positive\n% café\n1 2 1 10\n2 3 -1 5\n2 4 1 7\n", 0),
    (Format::Metis, "% café\n5 3\n2\n1 3 4\n% a comment\n2\n2\n\n", 5),
    (
        Format::MatrixMarket,
        "%%MatrixMarket matrix coordinate real general\n% café\n5 5 3\n1 2 .5\n2 3 -1e3\n2 4 0\n",
        5,
    ),
    (Format::Dimacs, "c café\nc\np edge 5 3\ne 1 2\ne 2 3\nc a comment\ne 2 4\n", 5),
    (Format::Dimacs, "c café\np sp 5 3\na 1 2 9\na 2 3 9\na 2 4 9\n", 5),
    (Format::Pace, "c café\np tw 5 3\n1 2\n2 3\n2 4\n", 5),
];

#[test]
fn every_format_gives_the_same_graph_however_it_is_saved_and_named() {
    for (format, text, vertices) in SAMPLES {
        let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(to_bytes).collect()
        };
        let mut variants: Vec<Vec<u8>> = vec![
            text.into(),
            text.trim_end().into(),
            format!("\u{feff}{text}").into(),
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', "\t").replace(',', ";").into(),
            text.replace(' ', "  ").replace(',', " , ").replace('\n', " \n").into(),
            text.replace(',', "|").to_uppercase().into(),
            text.replace(',', "\t").to_lowercase().into(),
            format!("\n\n{text}\n\n").into(),
            format!("My graph\n\n{text}").into(),
            format!("Links, as of 2024\nby the survey team\n{text}").into(),
        ];
        if format != Format::Metis {
            variants.push(text.replace('\n', "\n\n").into());
        }
        for bytes in variants {
            for name in ["graph", "graph.txt"] {
                let (options, shown) = (file().file_name(name), String::from_utf8_lossy(&bytes));
                assert_eq!(read_with(&bytes, &options).as_deref(), Ok(PATH), "{shown:?}");
                let reader = Reader::new(&bytes[..], &options).unwrap();
                assert_eq!(
                    (reader.format(), reader.vertices().len()),
                    (format, vertices),
                    "{shown:?}"
                );
            }
        }
        for name in ["a.graph", "a.mtx.gz", "a.seq", "a.csv"] {
            assert_eq!(
                read_with(text.as_bytes(), &file().file_name(name)).as_deref(),
                Ok(PATH),
                "{name} {text}"
            );
        }
        assert_eq!(
            read_with(text.as_bytes(), &file().format(format)).as_deref(),
            Ok(PATH),
            "{text}"
        );
    }
}

#[test]
fn metis_weights_are_not_neighbours_and_reach_the_caller() {
    for (text, weights) in [
        ("4 3 1\n2 9\n1 9 3 1 4 1\n2 1\n2 1\n", &[][..]),
        ("4 3 10\n3 2\n4 1 3 4\n1 2\n2 2\n", &[3, 4, 1, 2]),
        ("4 3 011\n3 2 9\n4 1 9 3 1 4 1\n1 2 1\n2 2 1\n", &[3, 4, 1, 2]),
        ("4 3 110 2\n1 3 8 2\n1 4 8 1 3 4\n1 0 8 2\n1 2 8 2\n", &[3, 4, 1, 2]),
    ] {
        assert_eq!(read_file(text).as_deref(), Ok(PATH), "{text}");
        let reader = Reader::new(text.as_bytes(), &file()).unwrap();
        assert!(reader.weights().iter().map(|(_, weight)| weight).eq(weights));
    }
}

#[test]
fn a_file_that_is_metis_and_an_edge_list_goes_by_its_extension_and_says_so() {
    let triangle = b"3 3\n2 3\n1 3\n1 2\n";
    assert_eq!(
        read_with(triangle, &file().file_name("a.graph.xz")).unwrap(),
        "+ 1 2, + 1 3, + 2 3"
    );
    assert_eq!(read_file(triangle).unwrap(), "+ 3 3, + 2 3, + 1 3, + 1 2");
    assert!(remarks(triangle, &file()).contains("--format"));
}

#[test]
fn the_sides_of_a_bipartite_file_are_apart() {
    let matrix = "%MatrixMarket matrix coordinate pattern general\n1 3 2\n1 1\n1 2\n";
    assert_eq!(read_file(matrix).unwrap(), "+ r1 c1, + r1 c2");
    assert_eq!(read_file("% bip unweighted\n1 1\n1\t2\n").unwrap(), "+ r1 c1, + r1 c2");
    let names = Reader::new(matrix.as_bytes(), &file()).unwrap().vertices();
    assert!(names.eq(["r1", "c1", "c2", "c3"].map(Into::into)));
}

#[test]
fn a_dynamic_konect_edge_lasts_as_long_as_either_arc() {
    let rows = "1 2 -1 30\n1 2 +1 10\n2 1 1 20\n2 1 -1 40\n";
    let read = |banner: &str, is_directed| {
        read_with(format!("% {banner}\n{rows}").as_bytes(), &file().directed(is_directed)).unwrap()
    };
    assert_eq!(read("asym dynamic", false), "+ 1 2, + 2 1, - 2 1");
    assert_eq!(read("asym dynamic", true), "+ 1 2, + 2 1, - 1 2, - 2 1");
    assert_eq!(read("sym dynamic", false), "+ 1 2, + 2 1, - 1 2, - 2 1");
    assert_eq!(read("asym signed", false), "+ 1 2, + 1 2, + 2 1, + 2 1");
}

#[test]
fn a_flow_gets_its_terminals_from_dimacs_and_both_arcs_of_an_undirected_edge() {
    let (text, arcs) = (b"p max 3 1\nn 3 t\nn 1 s\na 1 3 7\n", file().directed(true));
    assert_eq!(Reader::new(&text[..], &arcs).unwrap().terminals(), Some((&1.into(), &3.into())));
    assert_eq!(read_with(text, &arcs).unwrap(), "+ 1 3");
    assert_eq!(read_with(b"p edge 3 1\ne 1 3\n", &arcs).unwrap(), "+ 1 3, + 3 1");
}

#[test]
fn faults_are_errors_that_name_their_line() {
    const BANNER: &str = "%%MatrixMarket matrix coordinate pattern general\n";
    for (text, message) in [
        ("3 2\n2\n0 3\n2\n".into(), "line 3: expected ids from 1 to 3"),
        ("3 2\n2\n\n1 3\n2\n".into(), "line 3: expected vertex 2 to list"),
        ("3 2 1\n2 1\n1 1 3\n2 1\n".into(), "line 3: expected a weight after each"),
        (format!("{BANNER}2 2 1\n0 1\n"), "line 3: expected ids from 1 to 2"),
        (format!("{BANNER}2 2 2\n1 2\n"), "line 3: the header declares 2 entries, and there are 1"),
        (format!("{BANNER}4000000000 2 1\n"), "line 2: the header declares 4000000002 vertices"),
        ("%%MatrixMarket matrix array real general\n2 2\n".into(), "`array`"),
        ("p edge 3 1\ne 1 9\n".into(), "line 2: expected ids from 1 to 3"),
        ("p edge 3 1\ne 1\n".into(), "line 2: expected the two ends"),
        ("p tw 4000000000 1\n1 2\n".into(), "line 1: the header declares 4000000000 vertices"),
        ("p cnf 3 1\n1 2 0\n".into(), "line 1: expected the line `p edge n m`"),
        ("% sym dynamic\n1 2 5 1\n".into(), "line 2: expected +1 or -1"),
        ("<?xml version=\"1.0\"?>\n<graphml>\n".into(), "XML"),
        (format!("out.txt{}ustar\0", "\0".repeat(250)), "the archive cannot be read"),
    ] {
        let error = read_file(&text).unwrap_err();
        assert!(error.contains(message), "{text:?}: {error}");
    }
    let metis = |text: &str| read_with(text.as_bytes(), &file().format(Format::Metis)).unwrap_err();
    assert!(metis("4000000000 1\n2\n1\n").contains("line 1: the header declares 4000000000"));
    assert!(metis("4 3\n2\n1 3 4\n").contains("ends after 2 of the 4 vertices"));
    assert!(metis("2 1\n2\n1\n1\n").contains("line 4: expected no more than 2"));
    assert!(remarks("p edge 3 5\ne 1 2\n", &file()).contains("declares 5 entries"));
}

#[test]
fn a_line_may_be_longer_than_the_buffer() {
    let leaves: Vec<String> = (2..=80_000).map(|leaf| leaf.to_string()).collect();
    let star = format!("80000 79999\n{}\n{}", leaves.join(" "), "1\n".repeat(79_999));
    assert_eq!(Reader::new(star.as_bytes(), &file()).unwrap().map(Result::unwrap).count(), 79_999);
}
