//! Links duplicate product records, and keeps a table of products current as records come and go.
//!
//! "Looks alike" is not transitive, so following it would chain distinct products together. A correlation clustering
//! weighs all the evidence instead.

use std::collections::{BTreeMap, BTreeSet};

use symbreak::clustering::Local;
use symbreak::{Change, Error, Item, Keyed, Weight};

const RECORDS: [&str; 7] = [
    "steel water bottle 750 ml",
    "water bottle steel 750 ml blue",
    "750 ml steel bottle",
    "glass water jug 750 ml",
    "glass water jug",
    "usb c cable 2 m",
    "cable usb c 2 m black",
];

/// Two records that are more similar than this speak for one product, and two that are less similar speak against.
const THRESHOLD: f64 = 0.45;
/// Most pairs of records are never compared, so the lack of an edge says little.
const MISSING_COST: f64 = 0.01;

/// The records of each product, by the product's number. It stands for a table in a database.
type Table = BTreeMap<u32, BTreeSet<&'static str>>;

/// The share of their words that two records have in common.
fn similarity(a: &str, b: &str) -> f64 {
    let words_of_a: BTreeSet<&str> = a.split(' ').collect();
    let words_of_b: BTreeSet<&str> = b.split(' ').collect();
    words_of_a.intersection(&words_of_b).count() as f64
        / words_of_a.union(&words_of_b).count() as f64
}

/// Applies the changes of the latest update to the table. A number is never given to another product, so it is a
/// safe key.
fn update_table(table: &mut Table, catalog: &Keyed<&'static str, Local>) {
    for change in catalog.changes() {
        match change {
            Change::Added(Item::InCluster(&record, product)) => {
                table.entry(product).or_default().insert(record);
            }
            Change::Removed(Item::InCluster(&record, product)) => {
                table.entry(product).or_default().remove(record);
                if table[&product].is_empty() {
                    table.remove(&product);
                }
            }
            _ => {}
        }
    }
}

fn show(title: &str, table: &Table) {
    println!("{title}");
    for (product, records) in table {
        println!("  product {product}: {records:?}");
    }
}

fn main() -> Result<(), Error> {
    let mut catalog = Keyed::new(Local::default().with_missing_cost(MISSING_COST)?);
    let mut table = Table::new();
    for (position, record) in RECORDS.into_iter().enumerate() {
        // A real program would get a few candidates from an index. Here they are the records with a word in common.
        let mut edges: Vec<(&str, Weight)> = Vec::new();
        for &other in &RECORDS[..position] {
            let score: f64 = similarity(record, other);
            if score > 0.0 {
                edges.push((other, Weight::rounded(score - THRESHOLD)?));
            }
        }
        // A clustering has no sides, so the record is given none.
        catalog.insert_with_weighted_neighbors(record, None, edges)?;
        update_table(&mut table, &catalog);
    }
    show("after the import:", &table);

    catalog.set_edge_weight(RECORDS[5], RECORDS[6], -1)?;
    update_table(&mut table, &catalog);
    show("after a review finds that the cables differ:", &table);

    catalog.remove_vertex(RECORDS[0])?;
    update_table(&mut table, &catalog);
    show("after the first record is deleted, its product keeps its number:", &table);
    Ok(())
}
