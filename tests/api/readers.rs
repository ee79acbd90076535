use std::io::Read;

use symbreak::Update;
use symbreak::stream::{Format, ReadError, ReadOptions, Reader};

/// Hands out one byte at a time, as a slow pipe might.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

/// The updates in the `updates` format, or the error. Both ways of arriving must agree, and they
/// take different paths: only a full buffer is parsed eight bytes at a time.
fn read_with(bytes: &[u8], options: &ReadOptions) -> Result<String, String> {
    let all = |reader: Result<Reader<'_>, ReadError>| {
        let lines = reader?.map(|update| {
            Ok(match update? {
                Update::InsertEdge(a, b) => format!("+ {a} {b}"),
                Update::RemoveEdge(a, b) => format!("- {a} {b}"),
                Update::InsertVertex(a) => format!("+ {a}"),
                Update::RemoveVertex(a) => format!("- {a}"),
                other => panic!("{other:?}"),
            })
        });
        Ok(lines.collect::<Result<Vec<_>, ReadError>>()?.join(", "))
    };
    let whole = all(Reader::new(bytes, options)).map_err(|error: ReadError| error.to_string());
    assert_eq!(whole, all(Reader::new(Trickle(bytes), options)).map_err(|error| error.to_string()));
    whole
}

fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    read_with(bytes.as_ref(), &ReadOptions::default())
}

const PADDING: &str =
    "# a comment that is long enough for the lines before it to take the fast path\n";

#[test]
fn each_format_is_read_however_its_lines_are_saved() {
    for (text, expected) in [
        ("# 3 99\n1 0 1\n1 1 2\n\n0 0 1\n", "+ 0 1, + 1 2, - 0 1"),
        ("# 2 1 1\n5\n7\n1 0 1\n", "+ 0 1"),
        ("# 5 0\n", ""),
        ("# note\n+ a b\n+ é\n- a b\n- a\n", "+ a b, + é, - a b, - a"),
        ("% sym unweighted\n% 2 2 2\n10 007\n7 x\n", "+ 10 007, + 7 x"),
        ("# 4 2\n0 1\n1 2\n", "+ 0 1, + 1 2"),
        ("", ""),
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
        (b"# 3 2\n1 0 1\n1 0 2 5\n", "line 3: expected `1 u v` or `0 u v`"),
        (b"# 3 2\n1 0 1\n1 1 3\n", "line 3: expected ids below 3"),
        (b"# 3 2\n1 0 4294967297\n", "line 2: expected ids below 3"),
        (b"# 4000000000 1\n1 0 1\n", "line 1: the header declares 4000000000 vertices"),
        (b"# 2 1 1\n5\n1 0 1\n", "line 3: expected a positive weight for vertex 1"),
        (b"# 2 1 1\n5\n", "the file ends after 1 of the 2 vertex weights"),
        (b"+ a b\n+ a b c\n", "line 2: expected `+` or `-`"),
        (b"+ a b\na b\n", "line 2: expected `+` or `-`"),
        (b"+ a \xe9\n", "line 1: expected names in UTF-8"),
        (b"+a b\n", "line 1: expected a space after the sign"),
        (b"1 2\n3\n", "line 2: expected 2 columns"),
        (b"1 2\n+ 3 4\n", "line 2: expected 2 columns"),
        (b"28820 492 938\n", "--columns"),
        (b"Source Target\na b\n", "line 1: expected an edge"),
        (b"My graph\n1 2\n", "line 2: expected words as in the row before"),
        (b"\"1\" \"2\"\n", "line 1: expected names without quotes"),
        (b"a,b\n", "line 1: expected `u v`"),
        (b"a, b\n", "line 1: expected names separated by white space"),
        (b"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "line 1"),
        (b"% bip unweighted\n1 1\n", "line 1"),
        (b"\xff\xfe1\0 \x002\0", "UTF-16"),
        (b"\xfd7zXZ\0", "xz"),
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
    assert!(
        read_with(b"2 1\n2\n1\n", &options().file_name("x.graph"))
            .unwrap_err()
            .contains("--format")
    );
    for columns in ["u", "u,u,v", "u,v,t,t", "u,v,x", ""] {
        assert!(columns.parse::<symbreak::stream::Columns>().is_err());
    }
}

#[cfg(feature = "gzip")]
#[test]
fn gzip_is_read_whole_and_a_damaged_archive_is_an_error() {
    let gzip = |text: &str| {
        let mut bytes = Vec::new();
        flate2::read::GzEncoder::new(text.as_bytes(), Default::default())
            .read_to_end(&mut bytes)
            .unwrap();
        bytes
    };
    assert_eq!(read([gzip("+ a b\n"), gzip("- a\n")].concat()).unwrap(), "+ a b, - a");
    let mut whole = gzip("+ a b\n+ b c\n");
    for cut in 2..whole.len() {
        assert!(
            Reader::new(&whole[..cut], &ReadOptions::default())
                .map_or(true, |mut r| r.any(|u| u.is_err()))
        );
    }
    let checksum = whole.len() - 6;
    whole[checksum] ^= 1;
    assert!(read(whole).is_err());
}
