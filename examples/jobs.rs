//! Jobs arrive and finish. Two that need the same table cannot run together, and as much value as possible
//! should be running at any time.

use symbreak::mis::Large;
use symbreak::{Change, Error, Item, Keyed};

struct Job {
    name: &'static str,
    value: u64,
    tables: &'static [&'static str],
}

const JOBS: [Job; 5] = [
    Job { name: "backup", value: 3, tables: &["orders", "users", "stock"] },
    Job { name: "invoices", value: 2, tables: &["orders"] },
    Job { name: "newsletter", value: 2, tables: &["users"] },
    Job { name: "reorder", value: 1, tables: &["orders", "stock"] },
    Job { name: "migration", value: 9, tables: &["users", "stock"] },
];

type Schedule = Keyed<&'static str, Large>;

fn act_on_changes(schedule: &Schedule) {
    for change in schedule.changes() {
        match change {
            Change::Added(Item::Member(job)) => println!("  start {job}"),
            Change::Removed(Item::Member(job)) => println!("  stop {job}"),
            _ => {}
        }
    }
}

fn main() -> Result<(), Error> {
    // At effort 1 a running job is stopped only for a sure gain.
    let mut schedule: Schedule = Keyed::new(Large::default().with_effort(1));
    for (i, job) in JOBS.iter().enumerate() {
        println!("{} arrives", job.name);
        let shares_a_table =
            |other: &&Job| other.tables.iter().any(|table| job.tables.contains(table));
        let conflicts = JOBS[..i].iter().filter(shares_a_table).map(|other| other.name);
        schedule.as_batch(|schedule| {
            schedule.insert_with_neighbors(job.name, conflicts)?;
            schedule.set_mis_weight(job.name, job.value)
        })?;
        act_on_changes(&schedule);
    }
    loop {
        let Some(finished) = schedule.mis().next().copied() else { return Ok(()) };
        println!("{finished} finishes, of a running value of {}", schedule.mis_weight());
        schedule.remove_vertex(finished)?;
        act_on_changes(&schedule);
    }
}
