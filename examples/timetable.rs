//! Exams that share a student need different slots. There are three slots, and some exams are fixed.

use symbreak::coloring::Few;
use symbreak::{Change, Error, Item, Keyed};

const SLOTS: [&str; 3] = ["Monday", "Tuesday", "Wednesday"];

type Timetable = Keyed<&'static str, Few>;

fn announce(exams: &Timetable, event: &str) {
    println!("{event}");
    for change in exams.changes() {
        if let Change::Added(Item::Color(exam, slot)) = change {
            println!("  {exam} is on {}", SLOTS[slot as usize]);
        }
    }
    exams.uncolored().for_each(|exam| println!("  {exam} waits for a slot"));
}

/// One student takes all of these.
fn enrol(exams: &mut Timetable, taken: &[&'static str]) {
    let outcome: Result<(), Error> = exams.as_batch(|exams| {
        (0..taken.len()).try_for_each(|i| {
            exams.insert_with_neighbors(taken[i], taken[..i].iter().copied()).map(drop)
        })
    });
    announce(exams, &format!("a student takes {}", taken.join(", ")));
    if let Err(Error::Contradiction(why)) = outcome {
        println!("  refused: {}", why.map(|v| exams.key(v).copied().unwrap_or_default()));
    }
}

fn main() -> Result<(), Error> {
    // With inertia, an exam is not moved for nothing.
    let engine: Few = Few::default().with_max_colors(SLOTS.len() as u32).with_inertia(0.3)?;
    let mut exams: Timetable = Keyed::new(engine);
    exams.as_batch(|exams| {
        ["law", "music", "physics"]
            .into_iter()
            .try_for_each(|exam| exams.insert_vertex(exam).map(drop))?;
        exams.pin(Item::Color("law", 2))?;
        exams.pin(Item::Color("music", 2))?;
        exams.ban(Item::Color("physics", 0))
    })?;
    announce(&exams, "law and music are fixed, and the laboratory is closed on Monday");

    enrol(&mut exams, &["law", "physics", "history"]);
    enrol(&mut exams, &["law", "music"]);
    enrol(&mut exams, &["law", "physics", "history", "art"]);
    exams.remove_edge("art", "physics")?;
    announce(&exams, "nobody takes both art and physics any more");
    Ok(())
}
