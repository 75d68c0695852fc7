//! The verifier: whatever it accepts must be the true answer. The input edits a true certificate,
//! or makes the choices of a forger whose fingerprints are valid.

#![no_main]

#[path = "../../crates/lexbase/tests/suite/forger.rs"]
mod forger;

use std::sync::LazyLock;

use lexbase::trees::ideal_loads;
use lexbase::{Control, Graph, Verified, optimal_orientation, verify};

fn name(vertex: u32) -> String {
    vertex.to_string()
}

static GRAPH: LazyLock<Graph> = LazyLock::new(|| {
    Graph::new(6, vec![[0, 1], [0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [2, 4], [4, 5]]).unwrap()
});

/// A certificate of the decomposition and one of the loads, and the three true claims.
static TRUTH: LazyLock<([Vec<u8>; 2], [Verified; 3])> = LazyLock::new(|| {
    let (orientation, loads) = (
        optimal_orientation(&*GRAPH, Control::default()).unwrap(),
        ideal_loads(&GRAPH, Control::default()).unwrap(),
    );
    let mut texts = [Vec::new(), Vec::new()];
    orientation.write_certificate(name, &mut texts[0]).unwrap();
    loads.write_certificate(&GRAPH, name, &mut texts[1]).unwrap();
    let layers = orientation.decomposition().clone();
    (texts, [Verified::Densest(layers.densest()), Verified::Decomposition(layers), Verified::Loads(loads)])
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [kind, edits @ ..] = input else { return };
    if *kind >= 128 {
        let mut choices = edits.iter();
        forger::trial(&mut |count| choices.next().map_or(0, |&byte| usize::from(byte) % count));
        return;
    }
    let mut text = TRUTH.0[usize::from(kind % 2)].clone();
    // Each edit is 0xff, a position, a number of bytes to remove, and the bytes to put there.
    for edit in edits.split(|&byte| byte == 0xff) {
        let [start, length, new @ ..] = edit else { continue };
        let start = usize::from(*start).min(text.len());
        text.splice(start..(start + usize::from(*length)).min(text.len()), new.iter().copied());
    }
    if let Ok(claim) = verify(&*GRAPH, name, &text) {
        assert!(TRUTH.1.contains(&claim), "a false claim was accepted");
    }
});
