//! Finds most of the hub's side of a minimum cut from the plain list of edges, before any adjacency is built.
//!
//! If there is a cut below `best`, one has on the hub's side every vertex that can send `best` to that side,
//! or has half of its capacity there. Flows among the few heaviest vertices start the side, and in a social
//! graph two passes over the edges then bring in nearly all others.

use std::cmp::Reverse;

use super::sweep::Sweep;
use crate::graphs::Renumbering;
use crate::numbers::Amount;

/// Flows run among so many vertices. The passes are worth it if an eighth of them join.
const HEAVIEST: usize = 256;

pub(super) type Link<W> = ([u32; 2], W);

/// The links that are not inside the side, with `hub` for their ends in it, and whether each vertex is in it.
/// A vertex joins once links of half its `margin` lead there.
pub(super) fn contracted<W: Amount>(
    links: impl Iterator<Item = Link<W>> + Clone,
    (degree, margin): (&[W], &[W]),
    hub: u32,
    best: W,
) -> Option<(Vec<Link<W>>, Vec<bool>)> {
    let mut is_inside = start(links.clone(), (degree, margin), hub, best)?;
    let mut left = Vec::new();
    for is_last in [false, true] {
        let mut margin = margin.to_vec();
        for (ends, capacity) in links.clone() {
            let [u, v] = ends.map(|end| end as usize);
            if is_inside[u] != is_inside[v] {
                let outside = if is_inside[u] { v } else { u };
                margin[outside] -= capacity + capacity;
                is_inside[outside] = margin[outside] <= W::ZERO;
            }
            if is_last && !(is_inside[u] & is_inside[v]) {
                left.push((ends, capacity));
            }
        }
    }
    left.retain_mut(|(ends, _)| {
        *ends = ends.map(|end| if is_inside[end as usize] { hub } else { end });
        ends[0] != ends[1]
    });
    Some((left, is_inside))
}

/// The heavy vertices that can send `best` to the hub or each other. A flow that fails only hinders later ones.
fn start<W: Amount>(
    links: impl Iterator<Item = Link<W>>,
    (degree, margin): (&[W], &[W]),
    hub: u32,
    best: W,
) -> Option<Vec<bool>> {
    // Degrees as even as a mesh's promise nothing.
    if degree.len() <= HEAVIEST || degree[hub as usize] < W::of(4) * best {
        return None;
    }
    let mut heavy: Vec<u32> = (0..degree.len() as u32).collect();
    let rank = |&vertex: &u32| Reverse((degree[vertex as usize], vertex));
    heavy.select_nth_unstable_by_key(HEAVIEST, rank);
    heavy.truncate(HEAVIEST);
    heavy.sort_unstable_by_key(rank);
    let (heavy, mut sweep) = (Renumbering::of(degree.len(), heavy), Sweep::default());
    let among =
        |(ends, capacity)| Some(heavy.edge(ends)).filter(|edge| edge.1).map(|edge| (edge.0, [capacity; 2]));
    sweep.reset(HEAVIEST, links.filter_map(among).collect::<Vec<_>>().into_iter(), best);
    sweep.margin = heavy.chosen().iter().map(|&vertex| margin[vertex as usize]).collect();
    sweep.spare = vec![W::ZERO; HEAVIEST];
    let (mut is_inside, mut joined) = (vec![false; degree.len()], 0);
    for (node, &vertex) in (0..).zip(heavy.chosen()) {
        if vertex == hub || sweep.margin[node as usize] <= W::ZERO || sweep.route(node, best) == W::ZERO {
            sweep.remove(node);
            (is_inside[vertex as usize], joined) = (true, joined + 1);
        }
    }
    (8 * joined >= HEAVIEST).then_some(is_inside)
}
