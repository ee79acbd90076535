use symbreak::stream::{ReadOptions, Reader, Workload};
use symbreak::{Dynamic, Mis, Vertex};

#[test]
fn every_workload_is_clean_and_about_the_size_asked_for() {
    for &workload in Workload::ALL {
        for edges in [0, 17, 100, 5000] {
            let stream = workload.generate(edges, 1);
            let mut graph = Dynamic::from_graph(stream.empty_graph(), Mis::default()).unwrap();
            let mut peak = 0;
            for &update in stream.updates() {
                assert_eq!(graph.update(update), Ok(true), "{workload:?} {edges}");
                peak = peak.max(graph.graph().edge_count());
            }
            assert!(edges < 5000 || (edges / 2..edges * 2).contains(&peak), "{workload:?}: {peak}");
        }
    }
}

#[test]
fn a_written_stream_reads_back_the_same() {
    let stream = Workload::Window.generate(500, 9);
    let mut text = Vec::new();
    stream.write_seq(&mut text).unwrap();
    let reader = Reader::new(&text[..], &ReadOptions::default()).unwrap();
    assert_eq!(reader.declared_vertices(), Some(stream.vertex_count()));
    let read =
        reader.map(|update| update.unwrap().map(|name| Vertex::nth(name.number().unwrap() as u32)));
    assert!(read.eq(stream.updates().iter().copied()));
}

#[test]
fn the_seed_decides_a_random_stream() {
    let updates = |seed| Workload::PowerLaw.generate(100, seed).updates().to_vec();
    assert_eq!(updates(1), updates(1));
    assert_ne!(updates(1), updates(2));
}
