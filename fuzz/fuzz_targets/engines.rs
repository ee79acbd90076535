//! Every centralized engine of the catalog against its verifier, and a tuple that shares a graph.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::catalog::{self, Attribute, Entry, Setting, Settings};
use symbreak::{Cover, Error, Keyed, Matching, mis};
use symbreak_fuzz::Step;

fn by_name(entry: &'static Entry, choice: u8, steps: &[Step]) {
    let settings: Settings = Settings::default()
        .with_seed(1)
        .with_effort([8, 0, 1, 8][usize::from(choice % 4)])
        .with_inertia([None, None, Some(0.0), Some(0.3)][usize::from(choice / 4 % 4)])
        .with_max_colors((choice >= 128).then_some(u32::from(choice / 16 % 8)));
    let (mut graph, pinnable) = (Keyed::new(entry.build(&settings).unwrap()), entry.pinnable());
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
            Err(Error::Contradiction(_)) => assert!(graph.rules().count() > 0),
            outcome => _ = outcome.unwrap(),
        }
        if let Some((v, weight)) = step.weight().filter(|_| entry.takes(Setting::Weights)) {
            graph.assign(&v, Attribute::Weight(weight.try_into().unwrap())).unwrap();
        } else if let Some((v, weight)) = step.weight().filter(|_| entry.takes(Setting::Capacities))
        {
            let outcome = graph.assign(&v, Attribute::Capacity((weight % 5) as u32));
            assert!(matches!(outcome, Ok(_) | Err(Error::Contradiction(_))));
        } else if let Some(update) = pinnable.and_then(|kind| step.rule(kind)) {
            assert!(graph.update(update).is_ok() || graph.changes().count() == 0);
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

fuzz_target!(|input: (u8, u8, Vec<Step>)| {
    let entries: Vec<&Entry> = catalog::all().iter().filter(|entry| !entry.is_network()).collect();
    match entries.get(usize::from(input.0) % (entries.len() + 1)) {
        Some(entry) => by_name(entry, input.1, &input.2),
        None => together(&input.2),
    }
});
