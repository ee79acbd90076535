//! Any bytes, under any options, give updates or an error. Declared vertices bound every name.
//! `FORMAT=gml` or the like keeps to one parser.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use symbreak::stream::{Format, ReadOptions, Reader, Step, read_weights};

static FORMAT: LazyLock<Option<Format>> =
    LazyLock::new(|| std::env::var("FORMAT").ok().map(|name| name.parse().unwrap()));

fuzz_target!(|input: &[u8]| {
    let Some((&[flags, format], bytes)) = input.split_first_chunk() else { return };
    let mut options = ReadOptions::default()
        .look_ahead(flags & 1 == 0)
        .directed(flags & 2 != 0)
        .edge_weights(flags & 64 != 0)
        .bipartite(flags & 128 != 0);
    options = match flags >> 2 & 7 {
        1 => options.window("3".parse().unwrap()),
        2 => options.window("2d".parse().unwrap()),
        3 => options.columns("t,u,v".parse().unwrap()).window("0.5".parse().unwrap()),
        4 => options.header(flags & 32 != 0),
        5 => options.file_name(["a.graph", "a.mtx", "a.seq"][usize::from(format) % 3]),
        6 => options.encoding("shift_jis".parse().unwrap()),
        7 => return drop(read_weights(bytes)),
        _ => options,
    };
    options = FORMAT
        .or(Format::ALL.get(usize::from(format)).copied())
        .into_iter()
        .fold(options, ReadOptions::format);
    let Ok(mut reader) = Reader::new(bytes, &options) else { return };
    let declared: Option<usize> = reader.declared_vertices();
    while let Some(step) = reader.next_step() {
        let Ok(Step::Update(update)) = step else { continue };
        update.map(|name| assert!(declared.is_none_or(|n| name.number().unwrap() < n as u64)));
    }
    assert!(!reader.description().contains('\n'));
});
