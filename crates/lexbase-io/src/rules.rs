//! The reading rules for loops and repeats, which are the same for every format.

use lexbase::{Decimal, Graph, Hypergraph, Weights};
use rayon::prelude::*;

use crate::error::{Parsed, counted};
use crate::{ReadOptions, repeats};

/// Applies the rules to a list of pairs. Edges keep the order and direction of their first line.
pub(crate) fn graph(
    vertex_count: usize,
    mut edges: Vec<[u32; 2]>,
    mut weights: Option<Vec<Decimal>>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<Graph> {
    let count_loops = |edges: &[[u32; 2]]| edges.iter().filter(|[u, v]| u == v).count();
    let loops: usize = if options.keep_loops { 0 } else { edges.par_chunks(1 << 16).map(count_loops).sum() };
    if loops > 0 {
        notices.push(format!("dropped {}; --keep-loops counts them", counted(loops, "loop")));
        let mut ends = edges.iter();
        weights.iter_mut().for_each(|weights| weights.retain(|_| ends.next().is_some_and(|[u, v]| u != v)));
        edges.retain(|[u, v]| u != v);
    }
    let Some(weights) = weights else {
        let lines = edges.len();
        if !options.multigraph {
            repeats::remove(&mut edges, vertex_count);
        }
        if edges.len() < lines {
            let repeats = counted(lines - edges.len(), "repeated or reversed pair");
            notices.push(format!("dropped {repeats}; --multigraph counts every line"));
        }
        return Ok(Graph::new(vertex_count, edges)?);
    };
    let weights = if options.multigraph {
        Weights::from_decimals(&weights)
    } else {
        merge(&mut edges, &weights, notices)?
    };
    Ok(Graph::new(vertex_count, edges)?.with_edge_weights(weights)?)
}

/// Applies the rules to a list of hyperedges. Each keeps the place of its first line.
pub(crate) fn hypergraph(
    vertex_count: usize,
    mut edges: Vec<Vec<u32>>,
    weights: Option<Vec<Decimal>>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<Hypergraph> {
    let members_before: usize = edges.iter().map(Vec::len).sum();
    edges.par_iter_mut().for_each(|members| {
        members.sort_unstable();
        members.dedup();
    });
    let twice = members_before - edges.iter().map(Vec::len).sum::<usize>();
    if twice > 0 {
        notices.push(format!("counted {} once within a hyperedge", counted(twice, "repeated member")));
    }
    let (mut kept, mut numbers, mut loops) = (Vec::new(), hashbrown::HashMap::new(), 0);
    let number = |members| {
        let mut add = || {
            kept.push(members);
            kept.len() as u32 - 1
        };
        let is_dropped = <[u32]>::len(members) == 1 && !options.keep_loops;
        loops += usize::from(is_dropped);
        (!is_dropped)
            .then(|| if options.multigraph { add() } else { *numbers.entry(members).or_insert_with(add) })
    };
    let edge_of: Vec<Option<u32>> = edges.iter().map(Vec::as_slice).map(number).collect();
    if loops > 0 {
        notices.push(format!("dropped {}; --keep-loops counts them", counted(loops, "one-member hyperedge")));
    }
    if edges.len() - loops > kept.len() {
        let action = if weights.is_some() { "added up the weights of" } else { "dropped" };
        notices.push(format!(
            "{action} {}; --multigraph counts every line",
            counted(edges.len() - loops - kept.len(), "repeated hyperedge")
        ));
    }
    let hypergraph = Hypergraph::new(vertex_count, &kept)?;
    let Some(weights) = weights else { return Ok(hypergraph) };
    Ok(hypergraph.with_edge_weights(Weights::from_decimals(&weights).summed_by(kept.len(), edge_of)?)?)
}

/// Adds up repeated pairs. If the whole list is mirrored, one direction is left out first.
fn merge(edges: &mut Vec<[u32; 2]>, weights: &[Decimal], notices: &mut Vec<String>) -> Parsed<Weights> {
    let pair = |&[u, v]: &[u32; 2]| u64::from(u.min(v)) << 32 | u64::from(u.max(v));
    let mut lines: Vec<(u64, u32)> = edges.iter().map(pair).zip(0..).collect();
    lines.par_sort_unstable();
    let groups = || lines.chunk_by(|a, b| a.0 == b.0);
    let is_backward = |line: u32| edges[line as usize][0] > edges[line as usize][1];
    let is_loop = |line: u32| edges[line as usize][0] == edges[line as usize][1];

    let mut balance: hashbrown::HashMap<Decimal, i64> = hashbrown::HashMap::new();
    let mirrored = groups().filter(|group| !is_loop(group[0].1)).all(|group| {
        if let &[(_, a), (_, b)] = group {
            return is_backward(a) != is_backward(b) && weights[a as usize] == weights[b as usize];
        }
        for &(_, line) in group {
            *balance.entry(weights[line as usize]).or_default() += if is_backward(line) { -1 } else { 1 };
        }
        balance.drain().all(|(_, surplus)| surplus == 0)
    });

    let mut first_of = vec![0; edges.len()];
    groups().for_each(|group| group.iter().for_each(|&(_, line)| first_of[line as usize] = group[0].1));
    let (edge_of, count) = number_firsts(&first_of);
    let counts = |line: u32| !(mirrored && is_backward(line));
    let summed = Weights::from_decimals(weights)
        .summed_by(count, (0..).zip(edge_of).map(|(line, edge)| counts(line).then_some(edge)))?;

    let mirrors = (0..edges.len() as u32).filter(|&line| !counts(line)).count();
    if mirrors > 0 {
        let pairs = counted(mirrors, "mirrored pair");
        notices.push(format!(
            "every edge is listed in both directions, so {pairs} count once; --multigraph counts every line"
        ));
    }
    if edges.len() - mirrors > count {
        let repeats = counted(edges.len() - mirrors - count, "repeated or reversed pair");
        notices.push(format!("added up the weights of {repeats}; --multigraph keeps them as parallel edges"));
    }
    let mut lines = (0..).zip(first_of);
    edges.retain(|_| lines.next().is_some_and(|(line, first)| line == first));
    Ok(summed)
}

/// Given each line's first equal line, numbers the distinct ones in order: each line's number, and the count.
fn number_firsts(first_of: &[u32]) -> (Vec<u32>, usize) {
    let (mut number, mut count) = (Vec::with_capacity(first_of.len()), 0);
    for (line, &first) in first_of.iter().enumerate() {
        let is_first = first as usize == line;
        number.push(if is_first { count } else { number[first as usize] });
        count += u32::from(is_first);
    }
    (number, count as usize)
}
