//! Headers, separators and the roles of columns.

use symbreak::stream::Format;

use super::{file, read_file, read_with, remarks};

#[test]
fn tables_from_spreadsheets_and_libraries_give_their_edges() {
    for (text, expected) in [
        ("id,label,TARGET,source\n1,1,b,a\n", "+ a b"),
        ("id_1,id_2\n0,1\n", "+ 0 1"),
        ("Source Target\na b\n", "+ a b"),
        ("who,whom\n1,2\n2,3\n", "+ 1 2, + 2 3"),
        ("who,whom,score\na,b,1\nb,c,2\n", "+ a b, + b c"),
        (",user_a,user_b\n0,x,y\n", "+ x y"),
        ("node1,node2\nnode3,node4\n", "+ node1 node2, + node3 node4"),
        ("u v\nv w\n", "+ u v, + v w"),
        ("Edges,,\n,,\nfrom,to,\na,b,\n,,\nfrom,to,\nb,c,\n", "+ a b, + b c"),
        ("sep=;\nsrc;dst;w\na;b;0,5\n", "+ a b"),
        ("a;b;0,5\nb;c;1,5\n", "+ a b, + b c"),
        ("a b 0,5\nb c 1,5\n", "+ a b, + b c"),
        ("0,0 0,1\n0,1 1,1\n", "+ 0,0 0,1, + 0,1 1,1"),
        ("New York,Los Angeles\nLos Angeles,Rome\n", "+ New York Los Angeles, + Los Angeles Rome"),
        ("New York\tLos Angeles\nRome\tNew York\n", "+ New York Los Angeles, + Rome New York"),
        (
            "\"Lee, A.\", \"say \"\"hi\"\"\" \n\" x\",\"two\nlines\"\n",
            "+ Lee, A. say \"hi\", +  x two\nlines",
        ),
        ("\"from\" \"to\"\n\"a b\" \"c\"\n", "+ a b c"),
        ("1 2\t1 100\n2 3\t1 50\n", "+ 1 2, + 2 3"),
        ("1\t2\n2 3\n3\t\t4\n", "+ 1 2, + 2 3, + 3 4"),
        ("1 2 {}\n2 3 {'weight': 4, 'kind': 'x'}\n", "+ 1 2, + 2 3"),
        ("28820 492 938\n28860 267 272\n", "+ 492 938, + 267 272"),
        ("140 1157 1232 MED ADM\n99160 1157 1191 MED MED\n", "+ 1157 1232, + 1157 1191"),
        ("5 a b\n6 b c\n", "+ a b, + b c"),
        ("2024-01-31 10:00 a b\n2024-01-30 11:00 b c\n", "+ a b, + b c"),
        ("# time source target\n3 1 2\n1 2 3\n", "+ 1 2, + 2 3"),
        (",0,1\n0,5,6\n1,6,7\n", "+ 5 6, + 6 7"),
        ("Ann,Bob,NA\nEve,Cy,3\nCy,Dee,4\n", "+ Ann Bob, + Eve Cy, + Cy Dee"),
        ("a b\nb c\nu v\n", "+ a b, + b c, + u v"),
        ("18446744073709551615,007\n7,007\n", "+ 18446744073709551615 007, + 7 007"),
    ] {
        assert_eq!(read_file(text).as_deref(), Ok(expected), "{text:?}");
    }
}

#[test]
fn a_table_that_could_only_be_guessed_at_names_the_flag_that_settles_it() {
    let numbered: String =
        (0..20).map(|i| format!("{} {} {}\n", 30 + i, i % 5, (i + 1) % 5)).collect();
    for (text, message) in [
        (
            "28860 492 938\n28820 267 272\n",
            "line 1: it is unclear which columns are the ends; say so with --columns",
        ),
        ("1 1082040961 2\n2 1082155839 3\n", "--columns"),
        ("target,weight,time\na,1,5\n", "--columns"),
        ("Ann,Bob,friend\nBob,Cy\nCy,Dee\n", "line 1: expected 2 columns"),
        ("a b\nb c\nc d 2.5\nd e 1\ne f 3\n", "line 1: expected 3 columns"),
        (
            &(0..10).map(|i| format!("{i},{},{}\n", i * 3 % 10, i * 7 % 10)).collect::<String>(),
            "--columns",
        ),
        ("a likes b\nb likes a\n", "--columns"),
        (&numbered.replace("30 ", "48 "), "--columns"),
        (
            "source,target\na,b\n#c,d\n",
            "line 3: expected a space after the mark of a comment; if this is a row, give --format csv",
        ),
        ("#c,d\na,b\n", "line 1: expected a first row that does not start like a comment"),
        ("source,target\na,b\nc,\n", "line 3: expected a name"),
        ("source,target\n1,a,b\n2,b,c\n", "line 2: expected 2 columns as in the header on line 1"),
        ("1,2,5\n2,3,5\n3,4\n", "line 3: expected 3 columns"),
        ("a,b\nb,c\n\"c,d\n", "line 3: a quote is never closed"),
    ] {
        let error = read_file(text).unwrap_err();
        assert!(error.contains(message), "{text:?}: {error}");
    }
    assert_eq!(
        read_with(b"u,v\na,b\n#c,d\n", &file().format(Format::Csv)).unwrap(),
        "+ a b, + #c d"
    );
}

#[test]
fn what_is_decided_or_doubtful_is_said() {
    for (text, remark) in [
        (
            &b"Links\nfrom;to\n1;2\n"[..],
            "csv, separated by ';', a title up to line 1, a header on line 2 with the ends \"from\" and \"to\"",
        ),
        (b"28820 492 938\n28860 267 272\n", "edges, no header, columns t,u,v"),
        (b"who,whom\nada,bo\n", "line 1 is read as an edge; if it is a header, give --header yes"),
        (b"NaN 2\n1 2\n2 3\n3 4\n4 5\n", "line 1 is read as an edge"),
        (b"\n", "the input has no rows"),
        (b"Nodes 3\nEdges 1\n1 2\n", "line 1 is read as an edge"),
        (b"ann rust\n#rust go\n", "line 2 is skipped as a comment"),
        (b"1: 2 3\n2 1 3\n", "\"1:\" is read as the name of a vertex"),
        (b"20 8 7\n40 6 9\n60 7 8\n60 9 6\n", "the first column may be a time"),
        (b"5 4\n1 2\n2 3\n3 4\n4 5\n", "--header yes"),
        (
            b"1,2\n2,3\nTotal,2\n",
            "line 3 is read as an edge, though the names before it are numbers",
        ),
        (
            b"u,v\nZo\xeb,bo\n",
            "line 2: a name is not UTF-8, and is read as Windows-1252: \"Zoë\"; --encoding",
        ),
    ] {
        assert!(remarks(text, &file()).contains(remark), "{}", remarks(text, &file()));
    }
    assert_eq!(read_with(b"who,whom\nada,bo\n", &file().header(true)).unwrap(), "+ ada bo");
    assert_eq!(
        read_with(b"from,to\nada,bo\n", &file().header(false)).unwrap(),
        "+ from to, + ada bo"
    );
    let narrow = file().columns("u,v".parse().unwrap());
    assert!(
        read_with(b"a,b,1\n", &narrow)
            .unwrap_err()
            .contains("there are 3 columns, and --columns names 2")
    );
    let cyrillic = file().encoding("windows-1251".parse().unwrap());
    assert_eq!(read_with(b"\xdf,\xe4\xe0\n", &cyrillic).unwrap(), "+ Я да");
}

#[test]
fn rows_beyond_the_sample_are_read_and_checked_like_the_first() {
    let rows: String = (0..40_000).map(|i| format!("{},{},{i}\n", i % 977, i % 991)).collect();
    let edges = |text: String| {
        symbreak::stream::Reader::new(text.as_bytes(), &file())
            .unwrap()
            .collect::<Result<Vec<_>, _>>()
    };
    assert_eq!(edges(format!("{rows}\"1\", 2 ,3")).unwrap().len(), 40_001);
    assert_eq!(edges(format!("{rows}1,2\n")).unwrap_err().line(), Some(40_001));
}
