//! Compressed and damaged files.

use std::io::Read;

use symbreak::stream::Reader;

use super::{file, read_file};

/// Each holds the lines `1 2` and `2 3`, with a checksum.
const ARCHIVES: [&[u8]; 4] = [
    include_bytes!("../../samples/path.txt.gz"),
    include_bytes!("../../samples/path.txt.xz"),
    include_bytes!("../../samples/path.txt.bz2"),
    include_bytes!("../../samples/path.txt.zst"),
];
const PATH: &str = "+ 1 2, + 2 3";

fn once(bytes: &[u8]) -> Option<usize> {
    Reader::new(bytes, &file()).ok()?.try_fold(0, |count, update| update.ok().map(|_| count + 1))
}

#[test]
fn every_part_of_an_archive_is_read_and_layers_are_taken_off() {
    for archive in ARCHIVES {
        assert_eq!(read_file(archive).unwrap(), PATH);
        assert_eq!(read_file([archive, archive].concat()).unwrap(), format!("{PATH}, {PATH}"));
        let mut twice = Vec::new();
        flate2::read::GzEncoder::new(archive, Default::default()).read_to_end(&mut twice).unwrap();
        assert_eq!(read_file(twice).unwrap(), PATH);
    }
    assert_eq!(read_file([b"\x50\x2a\x4d\x18\x01\0\0\0x", ARCHIVES[3]].concat()).unwrap(), PATH);
}

#[test]
fn a_cut_or_damaged_archive_is_never_a_shorter_or_another_graph() {
    for archive in ARCHIVES {
        let twice = [archive, archive].concat();
        for cut in (1..twice.len()).filter(|&cut| cut != archive.len()) {
            assert_eq!(once(&twice[..cut]), None, "{archive:x?} at {cut}");
        }
        for bit in 0..8 * archive.len() {
            let mut damaged = archive.to_vec();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(
                once(&damaged).is_none() || read_file(&damaged).unwrap() == PATH,
                "{archive:x?} at {bit}"
            );
        }
    }
}

#[test]
fn text_that_breaks_its_encoding_is_an_error() {
    assert!(read_file(b"\xff\xfe1\0 \x002\0\n\x003").unwrap_err().contains("breaks its encoding"));
    assert!(
        read_file(b"\xef\xbb\xbfa \xe9\n").unwrap_err().contains("line 1: expected names in UTF-8")
    );
}

#[test]
fn zeros_after_a_gzip_file_are_no_damage() {
    assert_eq!(read_file([ARCHIVES[0], &[0; 500]].concat()).unwrap(), PATH);
}

/// A zip and a tar archive of these files.
fn archives(files: &[(&str, &[u8])]) -> [Vec<u8>; 2] {
    let (mut zip, mut tar) =
        (zip::ZipWriter::new(std::io::Cursor::new(Vec::new())), tar::Builder::new(Vec::new()));
    for &(path, bytes) in files {
        zip.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, bytes).unwrap();
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, path, bytes).unwrap();
    }
    [zip.finish().unwrap().into_inner(), tar.into_inner().unwrap()]
}

#[test]
fn the_one_graph_of_an_archive_is_read_and_several_are_listed() {
    let (path, other): (&[u8], &[u8]) = (b"1 2\n2 3\n", b"8 9\n");
    for files in [
        &[("x/README.x", other), ("x/meta.x", other), ("x/out.x", path)][..],
        &[("m/m_b.mtx", other), ("m/m.mtx", path)],
        &[("notes.txt", other), ("g.edges.gz", ARCHIVES[0]), ("__MACOSX/._g.edges", other)],
        &[("g", path)],
    ] {
        archives(files)
            .iter()
            .for_each(|archive| assert_eq!(read_file(archive).as_deref(), Ok(PATH), "{files:?}"));
    }
    for archive in archives(&[("a.csv", other), ("d/b.csv", path)]) {
        assert!(read_file(&archive).unwrap_err().contains(r#"--entry among ["a.csv", "d/b.csv"]"#));
        assert_eq!(super::read_with(&archive, &file().entry("b.csv")).unwrap(), PATH);
    }
    for (archive, end) in archives(&[("g.sif", b"1 pp 2\n2 pp 3\n")]).iter().zip([None, Some(526)])
    {
        assert_eq!(read_file(archive).unwrap(), PATH);
        (4..end.unwrap_or(archive.len()))
            .for_each(|cut| assert!(read_file(&archive[..cut]).is_err(), "{cut}"));
    }
    assert!(
        read_file(&archives(&[("[Content_Types].xml", other)])[0])
            .unwrap_err()
            .contains("workbook")
    );
}
