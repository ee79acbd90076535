//! The formats that are no list of edges.

use symbreak::stream::{Format, ReadOptions, Reader};

use super::{file, read_file, read_with, remarks};

/// Each has the lone vertex `d`, the arc from `a&` to `b` of weight 2.5, and an edge between `b` and `c`.
const DOCUMENTS: [(Format, &str); 5] = [
    (
        Format::GraphMl,
        r#"<?xml version="1.0"?><graphml><key id="k" for="edge" attr.name="weight"/><graph edgedefault="undirected">
        <node id="a&amp;"/><node id="b"/><node id="c"/><node id="d"/>
        <edge source="a&#38;" target="b" directed="true"><data key="k"> 2.5 </data></edge><edge source="b" target="c"/></graph></graphml>"#,
    ),
    (
        Format::Gexf,
        r#"<gexf><graph defaultedgetype="directed"><nodes><node id="0" label="a&amp;"/><node id="1" label="b"/><node id="2" label="c"/>
        <node id="3" label="d"/></nodes><edges><edge source="0" target="1" weight="2.5"/><edge source="1" target="2" type="mutual"/></edges></graph></gexf>"#,
    ),
    (
        Format::Pajek,
        "% note\n*Vertices 4\n1 \"a&\" 0.1 0.2\n2 b\n3 \"c\"\n4 \"d\"\n*Arcs\n1 2 2.5\n*Edgeslist\n2 3\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    ),
    (
        Format::Gml,
        "Creator \"us\"\ngraph [ directed 1 # note\n node [ id 0 label \"a&#38;\" graphics [ id 9 ] ] node [ id 1 label \"b\" ] node [ id 2 label \"c\" ]
        node [ id 3 label \"d\" ] edge [ source 0 target 1 value 2.5 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]",
    ),
    (
        Format::Json,
        r#"{"directed": true, "nodes": [{"name": "a&"}, {"name": "b"}, {"name": "c"}, {"name": "d"}],
        "links": [{"source": 0, "target": 1, "weight": 2.5}, {"source": 1, "target": 2}, {"source": 2, "target": 1}]}"#,
    ),
];

fn vertices(text: &str, options: &ReadOptions) -> String {
    Reader::new(text.as_bytes(), options)
        .unwrap()
        .vertices()
        .map(|v| v.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_document_gives_its_names_weights_directions_and_lone_vertices() {
    let options = file().directed(true).edge_weights(true);
    for (format, text) in DOCUMENTS {
        for options in [options.clone(), options.clone().format(format)] {
            for text in [text.to_string(), format!("\u{feff}\n{text}").replace('\n', "\r")] {
                assert_eq!(
                    read_with(text.as_bytes(), &options).unwrap(),
                    "+ a& b 2.5, + b c, + c b",
                    "{text}"
                );
                assert_eq!(vertices(&text, &options), "a& b c d");
            }
        }
        assert_eq!(Reader::new(text.as_bytes(), &file()).unwrap().format(), format);
        assert!(remarks(text, &file()).contains("are ignored"));
    }
}

#[test]
fn a_document_that_is_cut_short_is_an_error() {
    for (_, text) in DOCUMENTS.into_iter().filter(|document| document.0 != Format::Pajek) {
        (22..text.len())
            .for_each(|cut| assert!(read_file(&text[..cut]).is_err(), "{}", &text[..cut]));
    }
}

#[test]
fn lists_and_matrices_give_their_edges() {
    for (name, text, expected) in [
        ("a.sif", "a pp b c\nd\n", "+ a b, + a c, + d"),
        ("a.sif.gz", "a b\tbinds to\tc d\n", "+ a b c d"),
        ("a.adjlist", "# note\n1 2\n2\n", "+ 1 2, + 2"),
        ("", "a: b, c\nb:\n", "+ a b, + a c, + b"),
        ("", "a b c d\nb c e\nc d\nd\ne\n", "+ a b, + a c, + a d, + b c, + b e, + c d, + d, + e"),
        ("", ",a,b\na,0,3\nb,,0\n", "+ a b"),
        ("", ",c,b,a\na,0,\" 3\",0\nb,0,0,0\nc,0,0,0\n", "+ a b"),
        ("", "\"a b\" \"c\"\n\"a b\" 0 1\n\"c\" 0 0\n", "+ a b c"),
        ("", "0 1 0 0\n0 0 0 1\n0 0 0 0\n0 0 0 0\n", "+ 0 1, + 1 3"),
        ("", "*Vertices 3 1\n*Matrix\n0 1\n", "+ 1 3"),
        (
            "",
            r#"{"nodes": [{"id": 5}, {"id": 0}], "edges": [{"source": 5, "target": 0}]}"#,
            "+ 5 0",
        ),
        ("", r#"[{"source": "a", "target": "b"}]"#, "+ a b"),
        ("", "# 3\n1 0 1 7\n0 0 1 9\n", "+ 0 1, - 0 1"),
        ("", "p ocr 1 1 1 1\n2\n1\n1 2\n", "+ 1 2"),
    ] {
        assert_eq!(
            read_with(text.as_bytes(), &file().file_name(name)).as_deref(),
            Ok(expected),
            "{text}"
        );
    }
    let sides = file().format(Format::AdjacencyMatrix).bipartite(true).edge_weights(true);
    assert_eq!(read_with(b",x,y,z\na,0,2,0\n", &sides).unwrap(), "+ ra cy 2");
    assert_eq!(vertices("*Vertices 3\n2 \"b\"\n", &file()), "1 2 3");
}

#[test]
fn what_a_document_cannot_give_is_said() {
    let graph = |inner: &str| {
        format!("<graphml><graph><node id='a'/><node id='b'/>{inner}</graph></graphml>")
    };
    for (inner, remark) in [
        ("<hyperedge><endpoint node='a'/></hyperedge>", "hyperedges are left out"),
        ("<edge source='a' target='b' start='3'/>", "times are left out"),
        ("\n<edge source='a' target='c'/>", "line 2: an edge names \"c\""),
    ] {
        assert!(remarks(graph(inner), &file()).contains(remark), "{inner}");
    }
    for (text, message) in [
        (
            format!("<!DOCTYPE g [<!ENTITY e 'b'>]>{}", graph("<edge source='a' target='&e;'/>")),
            "not expanded",
        ),
        (graph("<node id='c'><data key='label'>&e;</data></node>"), "not expanded"),
        (graph("\n\n<edge source='a'/>"), "line 3: expected an edge with a source and a target"),
        (graph("<node id='a'/>"), "two nodes have the id"),
        (graph("</graph><graph>"), "more than one graph"),
        (graph(&"<x>".repeat(200)), "deep"),
        (format!("graph [ {}", "x [ ".repeat(200)), "deep"),
        ("[".repeat(200), "recursion limit"),
        (
            r#"{"nodes": [{}], "links": [{"source": 0, "target": 1}]}"#.into(),
            "link 1: expected positions below 1",
        ),
        ("*Vertices 2\n*Edges\n1 3\n".into(), "line 3: expected ids from 1 to 2"),
        ("*Vertices 99999999999\n".into(), "the limit"),
        ("<graphml><graph/></graphml>".into(), "no vertex"),
    ] {
        assert!(read_file(&text).unwrap_err().contains(message), "{text}: {:?}", read_file(&text));
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (text, name) in [
        ("digraph g {\n a -> b\n}\n", "DOT"),
        ("graph {\n a -- b\n}\n", "DOT"),
        ("DQc\n", "graph6"),
        (">>sparse6<<:Fa@x^\n", "graph6"),
        ("1 one\n2 two\n#\n1 2\n", "TGF"),
        ("@nodes\nlabel\n0\n", "LGF"),
        ("DL n=2\ndata:\n0 1\n1 0\n", "UCINET"),
        ("# a\nb\nc\n# b\nc\n", "LGL"),
        ("a 1\nb {}\nb 0\n", "multiline"),
        ("PAR1\x15\x04", "Parquet"),
        ("version https://git-lfs.example/spec/v1\nsize 9\n", "Git LFS"),
        ("<!DOCTYPE html><html></html>", "HTML"),
        (r#"{"elements": {}}"#, "JSON"),
    ] {
        assert!(read_file(text).unwrap_err().contains(name), "{text}: {:?}", read_file(text));
    }
}
