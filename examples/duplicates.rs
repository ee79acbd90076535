//! Merges duplicate product records. "Looks alike" is not transitive, so following it would chain distinct
//! products together; a correlation clustering keeps the disagreements few instead.

use std::collections::BTreeSet;

use symbreak::clustering::Local;
use symbreak::{Error, Keyed};

const RECORDS: [&str; 7] = [
    "steel water bottle 750 ml",
    "water bottle steel 750 ml blue",
    "750 ml steel bottle",
    "glass water jug 750 ml",
    "glass water jug",
    "usb c cable 2 m",
    "cable usb c 2 m black",
];

/// At least half of their words are common.
fn look_alike(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|text| text.split(' ').collect::<BTreeSet<&str>>());
    2 * a.intersection(&b).count() >= a.union(&b).count()
}

fn show(catalog: &Keyed<&str, Local>) {
    for records in catalog.clusters() {
        let number: u32 = catalog.cluster_number(records[0]).expect("the record is there");
        println!(
            "  product {number}: {}",
            records.into_iter().copied().collect::<Vec<&str>>().join(" = ")
        );
    }
}

fn main() -> Result<(), Error> {
    let mut catalog = Keyed::new(Local::default());
    for (i, record) in RECORDS.into_iter().enumerate() {
        let alike = RECORDS[..i].iter().filter(|other| look_alike(record, other));
        catalog.insert_with_neighbors(record, alike.copied())?;
    }
    println!("after the import:");
    show(&catalog);

    catalog.remove_edge(RECORDS[5], RECORDS[6])?;
    println!("after a review finds that the cables differ:");
    show(&catalog);
    Ok(())
}
