//! Every centralized engine of the catalog against its verifier, and a tuple that shares a graph.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::catalog::{self, Attribute, Entry, Setting, Settings};
use symbreak::{Cover, Error, Keyed, Matching, mis};
use symbreak_fuzz::Step;

fn by_name(entry: &'static Entry, steps: &[Step]) {
    let mut graph = Keyed::new(entry.build(&Settings::default().with_seed(1)).unwrap());
    if entry.takes(Setting::Terminals) {
        graph.extend([(0, 0), (1, 1)]);
        assert_eq!(
            graph.assign(&0, Attribute::Source).and(graph.assign(&1, Attribute::Sink)),
            Ok(true)
        );
    }
    for &step in steps {
        match graph.apply(&step.updates()).map_err(Error::from) {
            Err(Error::WrongSide(_)) => assert_eq!(entry.name(), "assignment"),
            Err(Error::NegativeCapacity) => assert_eq!(entry.name(), "flow-capacity"),
            outcome => _ = outcome.unwrap(),
        }
        if let Some((v, weight)) = step.weight().filter(|_| entry.takes(Setting::Weights)) {
            graph.assign(&v, Attribute::Weight(weight.try_into().unwrap())).unwrap();
        } else if let Some((v, weight)) = step.weight().filter(|_| entry.takes(Setting::Capacities)) {
            graph.assign(&v, Attribute::Capacity((weight % 5) as u32)).unwrap();
        } else if let Step::Wait(time) = step {
            graph.improve(20 * usize::from(time));
        }
        graph.verify().unwrap();
    }
}

fn together(steps: &[Step]) {
    let mut graph = Keyed::new((mis::Large::new(1), Cover::default(), Matching::default()));
    for &step in steps {
        step.updates().into_iter().for_each(|update| _ = graph.update(update).unwrap());
        if let Some((v, weight)) = step.weight() {
            assert_eq!(graph.set_mis_weight(&v, weight), graph.set_cover_weight(&v, weight));
        } else if let Step::Wait(time) = step {
            let before: u128 = graph.mis_weight();
            graph.improve_mis(20 * usize::from(time));
            assert!(graph.mis_weight() >= before);
        }
        graph.verify().unwrap();
    }
}

fuzz_target!(|input: (u8, Vec<Step>)| {
    let entries: Vec<&Entry> = catalog::all().iter().filter(|entry| !entry.is_network()).collect();
    match entries.get(usize::from(input.0) % (entries.len() + 1)) {
        Some(entry) => by_name(entry, &input.1),
        None => together(&input.1),
    }
});
