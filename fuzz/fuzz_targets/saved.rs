//! A saved state with any content, under a right checksum, is refused or is right and goes on being so.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::saved::Savable;
use symbreak::{
    Clustering, Coloring, Cover, Flow, Keyed, Matching, Mis, Orientation, coloring, matching, mis,
};
use symbreak_fuzz::Step;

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
    let covered = format!("symbreak 1 {} {} ", first_line.split(' ').nth(2).unwrap(), body.len());
    format!("{covered}{:08x}\n{body}", crc32fast::hash(format!("{covered}{body}").as_bytes()))
}

fn round_trip<E: Savable>(
    mut graph: Keyed<u8, E>,
    [before, after]: &[Vec<Step>; 2],
    forgeries: &[Forgery],
) {
    before.iter().for_each(|step| _ = graph.apply(&step.updates()).unwrap());
    let mut state: Vec<u8> = Vec::new();
    graph.save(&mut state).unwrap();
    assert!(Keyed::<u8, E>::load(&state[..]).unwrap().items().count() == graph.items().count());
    if let Ok(mut graph) =
        Keyed::<u8, E>::load(forge(str::from_utf8(&state).unwrap(), forgeries).as_bytes())
    {
        for step in after {
            // A forged flow may have other ends, whose removal is refused.
            _ = graph.apply(&step.updates());
            graph.verify().unwrap();
        }
    }
}

fuzz_target!(|input: (u8, Vec<Forgery>, [Vec<Step>; 2])| {
    let (group, forgeries, steps) = (input.0 % 5, &input.1, &input.2);
    match group {
        0 => round_trip(
            Keyed::new((
                Mis::default(),
                mis::Counter::default(),
                mis::Assadi::default(),
                mis::Implicit::default(),
            )),
            steps,
            forgeries,
        ),
        1 => round_trip(
            Keyed::new((
                Matching::default(),
                matching::Maximal::default(),
                matching::Exact::default(),
            )),
            steps,
            forgeries,
        ),
        2 => round_trip(
            Keyed::new((
                Coloring::default(),
                Cover::default(),
                Orientation::default(),
                mis::Large::new(1),
            )),
            steps,
            forgeries,
        ),
        3 => {
            let engines = (
                mis::RandomGreedy::new(1),
                matching::RandomGreedy::new(1),
                coloring::RandomGreedy::new(1),
                Clustering::new(1),
            );
            round_trip(Keyed::new(engines), steps, forgeries);
        }
        _ => {
            let mut flow = Keyed::new(Flow::default());
            flow.set_terminals(0, 1).unwrap();
            round_trip(flow, steps, forgeries);
        }
    }
});
