//! Tables as other programs export them: read right, refused, or warned of.

use symbreak::stream::{Name, ReadOptions, doubts_about_names, read_weights, read_weights_with};

use super::{file, read_file, read_with, remarks};

#[test]
fn each_kind_of_export_gives_its_edges() {
    for (text, expected) in [
        ("a b {'w': 1, 'k': 'x y'}\nb c {'w': 2, 'k': 'z'}\n", "+ a b, + b c"),
        ("a b {'k': 'one\n two'}\nb c {'k': 'z'}\nc a {}\n", "+ a b, + b c, + c a"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "+ (0, 0) (0, 1), + (0, 1) (1, 1)"),
        ("('a', 'b c', {'w': 1})\n('b c', 'd', {})\n", "+ a b c, + b c d"),
        ("a -> b\nb -> c\n", "+ a b, + b c"),
        ("#x\ta\nb\t#x\n#y\tb\n", "+ #x a, + b #x, + #y b"),
        ("4 5\n0 1\n0 2\n0 3\n1 2\n2 3\n", "+ 0 1, + 0 2, + 0 3, + 1 2, + 2 3"),
        ("\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n", "+ a b"),
        ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "+ a b, + b c"),
        ("0,1\na,b\nb,c\n", "+ a b, + b c"),
        ("\"Source,Target\"\n\"a,b\"\n", "+ a b"),
        ("who,boss,from,to\na,b,2020-01-01,2021-01-01\n", "+ a b"),
        ("op,source,target\nadd,a,b\nRemove,a,b\n", "+ a b, - a b"),
        ("a,b,+\nb,c,-\n", "+ a b, + b c"),
        ("a b\tc\n+1 2\td\n", "+ a b c, + +1 2 d"),
        ("a b\nb c\nd\n", "+ a b, + b c, + d"),
        (
            "900000000000000000,7000000000,1.0\n7000000000,5,1.0\n",
            "+ 900000000000000000 7000000000, + 7000000000 5",
        ),
    ] {
        assert_eq!(read_file(text).as_deref(), Ok(expected), "{text}");
    }
    let gephi = b"Source,Target,Type\n1,2,Directed\n2,3,Directed\n3,4,Undirected\n";
    assert_eq!(read_with(gephi, &file().directed(true)).unwrap(), "+ 1 2, + 2 3, + 3 4, + 4 3");
}

#[test]
fn a_table_without_evidence_shows_its_first_rows_and_names_the_flag() {
    for text in [
        "1\tREF:7\t2\n2\tREF:8\t3\n",
        "SUID,kind,name\n1,pp,a (pp) b\n2,pp,b (pp) c\n",
        "0 0 1 2 3\n1 2 3 4 4\n",
        "0 2 3\n2 0 4\n3 4 0\n",
    ] {
        let error = read_file(text).unwrap_err();
        assert!(
            error.contains("--columns") && error.contains("would give the edges \""),
            "{text}: {error}"
        );
    }
    for (text, message) in [
        ("a b c {}\nc d {}\n", "line 1: a name has spaces"),
        ("source,target\n", "no vertex"),
        ("# just a comment\n", "no vertex"),
    ] {
        assert!(read_file(text).unwrap_err().contains(message), "{text}");
    }
}

#[test]
fn what_may_matter_and_is_left_out_is_warned_of() {
    let rows = file().window("2".parse().unwrap());
    for (text, options, remark) in [
        ("userId,movieId\n1,1\n2,1\n", file(), "--bipartite"),
        ("a 1\nb 2\na 2\n", file(), "one kind of name"),
        ("u,v,event\n1,2,call\n", file(), "column 3 is ignored"),
        ("u,v,capacity\n1,2,5\n", file().directed(true), "\"capacity\" are ignored"),
        ("u,v,step\n1,2,5\n2,3,9\n", rows, "counts rows"),
        ("% sym unweighted\n% 1 9 9\n1 2\n", file(), "declares 9 vertices"),
        ("# Nodes: 3 Edges: 5\n1 2\n", file(), "declares 5 rows"),
        ("p tw 3 2\n1 2\n", file(), "declares 2"),
    ] {
        assert!(remarks(text, &options).contains(remark), "{text}: {}", remarks(text, &options));
    }
}

#[test]
fn names_that_differ_only_in_spelling_are_pointed_out() {
    let doubts = |names: &[&str]| {
        doubts_about_names(names.iter().map(|&name| Name::from(name)).collect::<Vec<_>>().iter())
            .len()
    };
    for names in
        [["7.0", "7"], ["7.0", "7.00"], ["a b", "a\u{a0}b"], ["\u{e9}", "e\u{301}"], ["NA", "x"]]
    {
        assert_eq!(doubts(&names), 1, "{names:?}");
    }
    assert_eq!(doubts(&["7.0", "8.0", "7.5", "\u{e9}", "e", "a\u{a0}b", "ab"]), 0);
}

#[test]
fn a_table_of_vertex_weights_is_read_like_any_other() {
    for text in [
        "a b\t5\nc\t1200\n",
        "\"name\",\"weight\"\n\"a b\",\"5\"\n\"c\",\"1200\"\n",
        "Costs\nnote;weight;vertex\nx;5.0;a b\n;;\ny;1.2E+03;c\n",
    ] {
        assert_eq!(
            read_weights(text.as_bytes()).unwrap(),
            [("a b".into(), 5), ("c".into(), 1200)],
            "{text}"
        );
    }
    assert!(read_weights(&b"a;1,000\n"[..]).is_err() && read_weights(&b"a 1.5\n"[..]).is_err());
    let cyrillic = ReadOptions::default().encoding("windows-1251".parse().unwrap());
    assert_eq!(read_weights_with(&b"\xdf 2\n"[..], &cyrillic).unwrap(), [("Я".into(), 2)]);
}
