//! Forges certificates that are nearly proofs, and checks by enumeration each claim that is accepted.
//! The fuzz target uses it too, with its input as the choices.

use std::cmp::Reverse;
use std::fmt::Write;

use lexbase::{Error, Fraction, Graph, Verified, Weights, verify};

/// Gives a number below its argument.
type Choose<'a> = &'a mut dyn FnMut(usize) -> usize;

#[derive(Clone, Copy)]
struct Edge {
    ends: [usize; 2],
    weight: usize,
}

/// Forges and verifies one certificate. Returns its kind, and `accepted` or the condition that rejects it.
pub(crate) fn trial(choose: Choose) -> String {
    let (count, is_dense) = (2 + choose(4), choose(2) == 0);
    let edge = |_| {
        let first = choose(count);
        Edge { ends: [first, (first + 1 + choose(count - 1)) % count], weight: 1 + choose(2) }
    };
    let mut edges: Vec<_> = (0..6).map(edge).collect();
    edges.truncate(1 + choose(6));
    let graph =
        Graph::new(count, edges.iter().map(|edge| edge.ends.map(|end| end as u32)).collect()).unwrap();
    let graph =
        graph.with_edge_weights(Weights::from_integers(edges.iter().map(|edge| edge.weight as u64))).unwrap();
    let text = if is_dense { dense(count, &edges, choose) } else { loads(count, &edges, choose) };
    let outcome = match verify(&graph, |vertex| vertex.to_string(), text.as_bytes()) {
        Ok(Verified::Decomposition(claim)) => {
            let inside = |set: usize| {
                edges
                    .iter()
                    .filter(|edge| edge.ends.iter().all(|end| set >> end & 1 == 1))
                    .map(|edge| edge.weight)
                    .sum()
            };
            let claim: Vec<_> = (0..count).map(|vertex| claim.density_of(vertex).clone()).collect();
            assert_eq!(claim, enumerated(&vec![1; count], inside), "a false claim was accepted:\n{text}");
            "accepted".into()
        }
        Ok(Verified::Loads(claim)) => {
            let rank_without = |set: usize| {
                let kept = (0..edges.len()).filter(|edge| set >> edge & 1 == 0).map(|edge| edges[edge]);
                rank(&mut Vec::from_iter(0..count), kept)
            };
            let capacities: Vec<_> = edges.iter().map(|edge| edge.weight).collect();
            let claim: Vec<_> = (0..edges.len()).map(|edge| claim.load_of(edge)).collect();
            let truth = enumerated(&capacities, |set| rank_without(0) - rank_without(set));
            assert_eq!(claim, truth, "a false claim was accepted:\n{text}");
            "accepted".into()
        }
        Err(Error::Rejected(why)) => why.split(':').next().unwrap().to_owned(),
        other => panic!("{other:?} for\n{text}"),
    };
    format!("{} {outcome}", if is_dense { "dense" } else { "loads" })
}

/// The densities of a supermodular function, by taking the largest densest set again and again.
fn enumerated(sizes: &[usize], value: impl Fn(usize) -> usize) -> Vec<Fraction> {
    let members = |set: usize| (0..sizes.len()).filter(move |at| set >> at & 1 == 1);
    let (mut densities, mut done, all) = (vec![Fraction::default(); sizes.len()], 0, (1 << sizes.len()) - 1);
    while done != all {
        let rated = |set: usize| {
            let size: usize = members(set).map(|at| sizes[at]).sum();
            (Fraction::new((value(set | done) - value(done)) as i128, size as i128), set)
        };
        let (density, layer) = (1..=all).filter(|set| set & done == 0).map(rated).max().unwrap();
        for at in members(layer) {
            densities[at] = density.clone();
        }
        done |= layer;
    }
    densities
}

/// Joins the parts of the edges' ends, and returns how many joins that took.
fn rank(part_of: &mut [usize], edges: impl Iterator<Item = Edge>) -> usize {
    let joins = |edge: &Edge| {
        let [gone, kept] = edge.ends.map(|end| part_of[end]);
        for part in part_of.iter_mut().filter(|part| **part == gone) {
            *part = kept;
        }
        gone != kept
    };
    edges.filter(joins).count()
}

/// The first two lines, with the fingerprint of `docs/certificates.md`.
fn head(kind: &str, number: &[usize], edges: &[Edge]) -> String {
    fn mix(x: u64) -> u64 {
        let x = x.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        x ^ x >> 31
    }
    let term = |members: &[usize], weight: usize| {
        mix(mix(members.iter().map(|&vertex| mix(number[vertex] as u64)).fold(0, u64::wrapping_add)
            ^ weight as u64))
    };
    let vertices = (0..number.len()).map(|vertex| mix(term(&[vertex], 1)));
    let hash =
        edges.iter().map(|edge| term(&edge.ends, edge.weight)).chain(vertices).fold(0, u64::wrapping_add);
    format!("lexbase-certificate 1 {kind}\ngraph {} {} 0 0 {hash}\n", number.len(), edges.len())
}

/// The edges that a forgery lists: mostly the true ones, but now and then one is gone, doubled or heavier.
fn listed(edges: &[Edge], choose: Choose) -> Vec<Edge> {
    let (mut edges, at) = (edges.to_vec(), choose(edges.len()));
    match choose(12) {
        1 => _ = edges.remove(at),
        2 => edges.push(edges[at]),
        3 => edges[at].weight += 1,
        _ => {}
    }
    edges
}

/// Splits every edge at random, and claims the loads that this gives as the layers.
fn dense(count: usize, edges: &[Edge], choose: Choose) -> String {
    let (scale, mut load, mut splits) = (1 + choose(4), vec![0; count], Vec::new());
    for Edge { ends, weight } in listed(edges, choose) {
        let first = choose(weight * scale + 1);
        let shares = [first, weight * scale - first];
        load[ends[0]] += shares[0];
        load[ends[1]] += shares[1];
        splits.push((ends, shares));
    }
    let mut order = Vec::from_iter(0..count);
    order.sort_by_key(|&vertex| Reverse(load[vertex]));
    if choose(8) == 1 {
        order.swap(choose(count), choose(count));
    }
    let number: Vec<_> =
        (0..count).map(|vertex| order.iter().position(|&other| other == vertex).unwrap()).collect();
    let mut text = head("decomposition", &number, edges);
    for layer in order.chunk_by(|&u, &v| load[u] == load[v]) {
        _ = writeln!(text, "layer {} {scale}", load[layer[0]]);
        for vertex in layer {
            _ = writeln!(text, "v {vertex}");
        }
    }
    let lists_all = choose(4) == 1;
    for ([u, v], [first, second]) in splits.into_iter().filter(|&([u, v], _)| lists_all || load[u] == load[v])
    {
        _ = writeln!(text, "e {} {first} {} {second}", number[u], number[v]);
    }
    text + "end\n"
}

/// Puts the edges in layers at random, claims each layer's mean as its strength, and deals out the shares
/// so that, if luck allows, a root holds nothing and every other node holds that strength.
fn loads(count: usize, edges: &[Edge], choose: Choose) -> String {
    let (mut part_of, layers) = (Vec::from_iter(0..count), 1 + choose(3));
    let mut text = head("loads", &part_of, edges);
    for vertex in 0..count {
        _ = writeln!(text, "v {vertex}");
    }
    let mut by_layer = vec![Vec::new(); layers];
    for edge in listed(edges, choose) {
        by_layer[choose(layers)].push(edge);
    }
    for edges in by_layer.into_iter().filter(|edges| !edges.is_empty()) {
        let node_of = part_of.clone();
        let p: usize = edges.iter().map(|edge| edge.weight).sum();
        let q = rank(&mut part_of, edges.iter().copied()).max(1);
        let mut room: Vec<_> = (0..count).map(|node| if part_of[node] == node { 0 } else { p }).collect();
        _ = writeln!(text, "layer {p} {q}");
        for Edge { ends, weight } in edges {
            let (mut shares, favourite) = ([0; 2], choose(3));
            for _ in 0..weight * q {
                let wish = if favourite < 2 { favourite } else { choose(2) };
                let side = if room[node_of[ends[wish]]] > 0 { wish } else { 1 - wish };
                room[node_of[ends[side]]] = room[node_of[ends[side]]].saturating_sub(1);
                shares[side] += 1;
            }
            _ = writeln!(text, "e {} {} {} {}", ends[0], shares[0], ends[1], shares[1]);
        }
    }
    text + "end\n"
}
