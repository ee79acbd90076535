//! Lines, names and the formats for streams.

use symbreak::stream::{Format, ReadOptions, Reader};

use super::{PADDING, read, read_with};

#[test]
fn each_format_is_read_however_its_lines_are_saved() {
    for (text, expected) in [
        ("# 3 99\n1 0 1\n1 1 2\n\n0 0 1\n", "+ 0 1, + 1 2, - 0 1"),
        ("# 2 1 1\n5\n7\n1 0 1\n", "+ 0 1"),
        ("# 5 0\n", ""),
        ("# note\n+ a b\n+ é\n- a b\n- a\n", "+ a b, + é, - a b, - a"),
        ("% sym unweighted\n% 2 2 2\n10 007\n7 x\n", "+ 10 007, + 7 x"),
        ("# 4 2\n0 1\n1 2\n", "+ 0 1, + 1 2"),
    ] {
        for variant in [
            text.to_string(),
            text.trim_end().to_string(),
            format!("\u{feff}{text}"),
            format!("{text}{PADDING}"),
            format!("{text}{PADDING}").replace('\n', "\r\n"),
            format!("{text}{PADDING}").replace('\n', "\r"),
            format!("{text}{PADDING}").replace(' ', "\t"),
            format!("{text}{PADDING}").replace(' ', " \t ").replace('\n', " \n\n "),
        ] {
            assert_eq!(read(&variant).as_deref(), Ok(expected), "{variant:?}");
        }
    }
}

#[test]
fn numbers_of_every_length_keep_their_spelling() {
    let names = (1..=25)
        .flat_map(|len| ["9".repeat(len), "0".repeat(len), "1234567890".repeat(3)[..len].into()]);
    for name in names.chain(["1:".into(), "1/".into(), "12345678é".into(), u64::MAX.to_string()]) {
        let text = format!("1 2\n{name} 5\n5 {name}\n{PADDING}");
        assert_eq!(read(text), Ok(format!("+ 1 2, + {name} 5, + 5 {name}")));
    }
}

#[test]
fn bad_input_is_an_error_with_the_line_and_what_was_expected() {
    for (text, message) in [
        (&b"# 3 2\n1 0 1\n2 0 1\n"[..], "line 3: expected `1 u v` or `0 u v`"),
        (b"# 3 2\r\n1 0 1\r\n\r\n1 0 2\r\n1 0\r\n", "line 5: expected `1 u v` or `0 u v`"),
        (b"# 3 2\n1 0 1\n1 0 -2\n", "line 3: expected `1 u v` or `0 u v`"),
        (b"# 3 2\n1 0 1\n1 1 3\n", "line 3: expected ids below 3"),
        (b"# 3 2\n1 0 4294967297\n", "line 2: expected ids below 3"),
        (b"# 4000000000 1\n1 0 1\n", "line 1: the header declares 4000000000 vertices"),
        (b"# 2 1 1\n5\n1 0 1\n", "line 3: expected a positive weight for vertex 1"),
        (b"# 2 1 1\n5\n", "the file ends after 1 of the 2 vertex weights"),
        (b"+ a b\n+ a b c\n", "line 2: expected `+` or `-`"),
        (b"+ a b\na b\n", "line 2: expected `+` or `-`"),
        (b"+ a \x07\n", "line 1: expected a name, without control characters"),
        (b"+a b\n", "line 1: expected a space after the sign"),
        (b"1 2\n3\n", "line 2: expected 2 columns"),
        (b"1 2\n+ 3 4\n", "line 2: expected 2 columns"),
        (b"My graph\n1 2\n", "line 2: expected words as in the row before"),
    ] {
        let error = read([text, PADDING.as_bytes()].concat()).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_endless_line_is_refused() {
    let error = Reader::new(std::io::repeat(b'7'), &ReadOptions::default()).unwrap_err();
    assert_eq!((error.line(), error.to_string().contains("longer")), (Some(1), true));
}

#[test]
fn options_settle_what_the_content_cannot() {
    let options = ReadOptions::default;
    let timed = options().columns("t,u,w,v".parse().unwrap());
    assert_eq!(read_with(b"100 a -1 b\n", &timed).unwrap(), "+ a b");
    assert_eq!(read_with(b"u v\n", &options().format(Format::Edges)).unwrap(), "+ u v");
    assert!(
        read_with(b"1 0 1\n", &options().file_name("x.SEQ.gz")).unwrap_err().contains("header")
    );
    for columns in ["u", "u,u,v", "u,v,t,t", "u,v,x", ""] {
        assert!(columns.parse::<symbreak::stream::Columns>().is_err());
    }
}
