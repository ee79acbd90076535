//! Times, and the windows over them.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use proptest::prelude::*;
use symbreak::Update;
use symbreak::stream::{DateOrder, ReadOptions, Span, Window};

use super::{file, read_with, remarks};

fn window(span: &str) -> ReadOptions {
    file().window(span.parse().unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_graph_holds_just_the_edges_with_a_row_in_the_window(
        length in 1..9u64,
        is_directed: bool,
        rows in prop::collection::vec((0..3u64, 0..4u8, 1..4u8), 0..60),
    ) {
        let mut window = if is_directed { Window::directed(length) } else { Window::new(length) };
        let edge = |u: u8, v: u8| if is_directed { (u, v) } else { (u.min(v), u.max(v)) };
        let (mut now, mut seen, mut graph) = (0, Vec::new(), BTreeSet::new());
        for (gap, u, step) in rows {
            let v = (u + step) % 4;
            now += gap;
            seen.push((now, edge(u, v)));
            for update in window.feed(now, Update::InsertEdge(u, v)).unwrap() {
                match *update {
                    Update::RemoveEdge(a, b) => assert!(graph.remove(&edge(a, b))),
                    _ => _ = graph.insert(edge(u, v)),
                }
            }
            let recent = seen.iter().filter(|(time, _)| time + length > now);
            assert_eq!(graph, recent.map(|&(_, edge)| edge).collect());
        }
    }
}

#[test]
fn a_live_window_takes_instants_and_refuses_to_go_back() {
    let (start, second) = (Instant::now(), Duration::from_secs(1));
    let mut window = Window::new(second);
    window.feed(start + second, Update::InsertEdge(1, 2)).unwrap();
    assert!(window.advance(start).is_err());
    assert_eq!(window.advance(start + 2 * second).unwrap(), [Update::RemoveEdge(1, 2)]);
}

#[test]
fn the_same_times_give_the_same_stream_in_any_spelling() {
    const EXPECTED: &str = "+ a b, + c d, + b a, - c d, + e f";
    let table = |[first, second, third]: [&str; 3]| {
        format!("from;to;when\ne;f;{third}\na;b;{first}\nb;a;{second}\nc;d;{first}\n")
    };
    for (times, span) in [
        (["10", "11", "12"], "2"),
        (["-0.1", "0", "0.1"], "0.2"),
        (["0,5", "1,5", "2,5"], "2"),
        (["1.7e9", "1700003600", "1700007200"], "2h"),
        (["1700000000000", "1700003600000", "1700007200000"], "2h"),
        (["20240228", "20240229", "20240301"], "2d"),
        (["20240228", "20240229", "20240301"], "2"),
        (
            ["20240101T100000Z", "2024-01-01T12:00+01:00[Europe/Paris]", "1 Jan 2024 07:00 EST"],
            "2h",
        ),
        (["2024-02-28", "2024-02-29", "2024-03-01"], "2d"),
        (["2024/02/28", "2024/02/29", "2024/03/01"], "172800"),
        (["28.02.2024", "29.02.2024", "1.3.2024"], "2d"),
        (["28/02/2024", "29/02/2024", "01/03/2024"], "2d"),
        (["2/28/24", "2/29/24", "3/1/24"], "2d"),
        (["28 Feb 2024", "29-FEB-2024", "March 1, 2024"], "2d"),
        (["2024-01-01T23:00:00Z", "2024-01-02 02:00:00+02:00", "2024-01-02 1:00 AM"], "120m"),
        (
            [
                "2024-01-01 10:00:00.25",
                "2024-01-01 10:00:00.5",
                "Mon, 01 Jan 2024 10:00:00.75 +0000",
            ],
            "500ms",
        ),
    ] {
        assert_eq!(
            read_with(table(times).as_bytes(), &window(span)).as_deref(),
            Ok(EXPECTED),
            "{times:?}"
        );
    }
    for text in [
        "e f 2024-01-01 12:00\na b 2024-01-01 10:00\nb a 2024-01-01 11:00\nc d 2024-01-01 10:00\n",
        "date,time,u,v\n2024-01-01,12:00,e,f\n2024-01-01,10:00,a,b\n2024-01-01,11:00,b,a\n2024-01-01,10:00,c,d\n",
        "% asym positive\ne f 1 7200\na b 1 0\nb a 1 3600\nc d 1 0\n",
    ] {
        assert_eq!(read_with(text.as_bytes(), &window("2h")).as_deref(), Ok(EXPECTED), "{text}");
    }
    let unclear = table(["01/02/2024", "02/02/2024", "03/02/2024"]);
    assert!(
        read_with(unclear.as_bytes(), &window("2d"))
            .unwrap_err()
            .contains("line 2: expected dates that show")
    );
    assert_eq!(
        read_with(unclear.as_bytes(), &window("2d").date_order(DateOrder::DayFirst)).unwrap(),
        EXPECTED
    );
}

#[test]
fn without_times_the_window_counts_rows() {
    assert_eq!(
        read_with(b"1 2\n2 3\n3 3\n3 4\n", &window("2")).unwrap(),
        "+ 1 2, + 2 3, - 1 2, + 3 3, - 2 3, + 3 4"
    );
    assert_eq!(read_with(b"1 2 -5\n2 3 9\n", &window("1")).unwrap(), "+ 1 2, - 1 2, + 2 3");
    assert_eq!(read_with(b"+ a b\n- b a\n+ c\n", &window("2")).unwrap(), "+ a b, - b a, + c");
}

#[test]
fn a_window_that_does_not_suit_the_times_is_refused_or_remarked_on() {
    for (text, span, message) in [
        ("1 2\n", "7d", "there is no time column"),
        ("1 2\n", "1.5", "a whole number of rows"),
        ("1 2 2024\n", "7d", "years"),
        ("u,v,t\n1,2,5\n2,3,\n", "7", "line 3: expected a number for the time"),
        ("u,v,t\n1,2,2023-02-29\n", "7", "line 2: expected a date"),
    ] {
        let error = read_with(text.as_bytes(), &window(span)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert!(remarks("1 2 7\n2 3 4\n", &window("2")).contains("may be a weight and not a time"));
    assert!(remarks("u,v,t\n1,2,45322\n", &window("7d")).contains("taken as seconds"));
    assert!(remarks("u,v,date\n1,2,45322\n", &window("7d")).contains("a spreadsheet's days"));
    for span in ["", "0", "-1", "7y", "d", "1,000", "1e40"] {
        assert!(span.parse::<Span>().is_err(), "{span}");
    }
}

#[test]
fn a_window_that_is_resumed_gives_the_updates_of_one_that_never_stopped() {
    let rows = ["a b 1\n", "c d 2\n", "b a 4\n", "e f 5\n", "c d 9\n", "g h 9\n"];
    for columns in ["u,v,t", "u,v,w"] {
        let options = window("3").columns(columns.parse().unwrap());
        let whole = read_with(rows.concat().as_bytes(), &options).unwrap();
        for (first, second) in
            (1..rows.len()).map(|cut| (rows[..cut].concat(), rows[cut..].concat()))
        {
            let mut reader = symbreak::stream::Reader::new(first.as_bytes(), &options).unwrap();
            reader.by_ref().for_each(drop);
            let later = options.clone().resume_window(reader.window_state().unwrap());
            let parts =
                [read_with(first.as_bytes(), &options), read_with(second.as_bytes(), &later)];
            assert_eq!(parts.map(Result::unwrap).join(", "), whole);
            assert_eq!(read_with(b"x y 0\n", &later).is_err(), columns == "u,v,t");
        }
    }
}
