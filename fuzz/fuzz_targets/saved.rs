//! A saved state with any content, under a right checksum, is refused or is right and goes on being so.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::catalog::Solver;
use symbreak_fuzz::{Step, play, solver};

/// The n-th number of the state becomes this one, or with `None` goes.
type Forgery = (u16, Option<u8>);

fn forge(state: &str, forgeries: &[Forgery]) -> String {
    let (first_line, body) = state.split_once('\n').unwrap();
    let pieces = body.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let mut pieces: Vec<String> =
        pieces.map(|piece| String::from_utf8_lossy(piece).into()).collect();
    let numbers: usize = pieces.len() / 2;
    for &(place, number) in forgeries.iter().take_while(|_| numbers > 0) {
        let at: usize = 1 + 2 * (usize::from(place) % numbers);
        match number {
            Some(u8::MAX) => pieces[at] = u32::MAX.to_string(),
            Some(number) => pieces[at] = number.to_string(),
            None => {
                (pieces[at], pieces[at + 1]) =
                    (String::new(), pieces[at + 1].trim_start_matches(',').into())
            }
        }
    }
    let body: String = pieces.concat();
    let covered = format!("{} {} ", first_line.rsplitn(3, ' ').last().unwrap(), body.len());
    format!("{covered}{:08x}\n{body}", crc32fast::hash(format!("{covered}{body}").as_bytes()))
}

fuzz_target!(|input: (u8, u8, Vec<Forgery>, [Vec<Step>; 2])| {
    let (index, choice, forgeries, [before, after]) = input;
    let (Some(mut graph), mut state) = (solver(index, choice), Vec::new()) else { return };
    play(&mut graph, &before, false);
    graph.save(&mut state).unwrap();
    assert!(Solver::<u8>::load(&state[..]).unwrap().items().count() == graph.items().count());
    if let Ok(mut graph) =
        Solver::<u8>::load(forge(str::from_utf8(&state).unwrap(), &forgeries).as_bytes())
    {
        play(&mut graph, &after, true);
    }
});
