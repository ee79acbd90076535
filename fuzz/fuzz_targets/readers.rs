//! Any bytes give updates or an error, and declared vertices bound every name.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::stream::{ReadOptions, Reader};

fuzz_target!(|bytes: &[u8]| {
    let Ok(reader) = Reader::new(bytes, &ReadOptions::default()) else { return };
    let declared: Option<usize> = reader.declared_vertices();
    for update in reader.flatten() {
        update.map(|name| assert!(declared.is_none_or(|n| name.number().unwrap() < n as u64)));
    }
});
