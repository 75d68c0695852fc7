//! Which sets stand out: seeds from [plateaus](super::plateaus), climbed and ranked against [chance](super::chance).

use rayon::prelude::*;

use super::chance::{Chance, Scratch};
use super::plateaus::{peak, seeds};
use crate::{Control, Graph, Result};

/// A set stands out if it has this many times the edges that chance would give,
const LEAST_FACTOR: f64 = 2.0;
/// and this much surplus: a random graph then has a set like it with odds below e to minus this.
const LEAST_SURPLUS: f64 = 5.0;
/// One tie of the fringe outweighs this many inside.
const FRINGE_WEIGHT: f64 = 30.0;
/// The best seeds are climbed: this many, or as many as the groups wanted call for.
const SEEDS: usize = 200;
/// Large seeds are climbed until this many arcs have been read for each edge, and `SPARE_ARCS` more.
const ARCS_FOR_EDGE: usize = 8;
const SPARE_ARCS: usize = 3_000_000;

/// A set, and how far it stands out.
pub(super) struct Scored {
    pub(super) members: Vec<u32>,
    pub(super) score: f64,
}

/// One way to count a graph's edges.
pub(super) struct View<'a> {
    pub(super) chance: Chance<'a>,
    graph: &'a Graph,
    sides: Option<&'a [bool]>,
    /// The weight from which an edge counts in full; 0 to count edges alone.
    full: f64,
}

impl<'a> View<'a> {
    /// By edges, and also by weights if they differ. A few huge weights must not look like a crowd, so they are
    /// capped: at the weight that halves the total, and where that is far lower, near the top too.
    pub(super) fn all(graph: &'a Graph, sides: Option<&'a [bool]>) -> Vec<Self> {
        let new = |full| Self {
            chance: Chance::new(graph, |edge| worth(graph, full, edge), sides),
            graph,
            sides,
            full,
        };
        let units = graph.edge_units();
        let mut weights: Vec<_> =
            units.each.into_iter().flatten().copied().filter(|&weight| weight > 0).collect();
        weights.par_sort_unstable();
        let mut below = 0;
        let middle = weights.iter().position(|&weight| {
            below += weight;
            2 * below >= units.total
        });
        let mut caps = vec![0];
        if let Some(middle) = middle {
            let from_top = |rank: usize| weights[(weights.len() - 1).saturating_sub(rank)];
            let (usual, high) =
                (weights[middle].min(from_top(weights.len() / 100)), from_top(30 + weights.len() / 10_000));
            caps.extend((usual > weights[0]).then_some(usual));
            caps.extend((high > 3 * usual).then_some(high));
        }
        caps.into_iter().map(|full| new(full as f64)).collect()
    }

    /// The surplus, less for a set that is large or that fades into its surroundings; 0 if it does not stand out.
    pub(super) fn score(&self, members: &[u32], scratch: &mut Scratch) -> f64 {
        let tally = self.chance.tally(members, scratch);
        let surplus = self.chance.surplus(&tally);
        if surplus <= LEAST_SURPLUS || tally.inside < LEAST_FACTOR * tally.expected {
            return 0.0;
        }
        let sharpness = tally.inside / (tally.inside + FRINGE_WEIGHT * self.chance.fringe(members, scratch));
        surplus / (members.len() as f64).sqrt() * sharpness
    }

    /// Sets that stand out. They may overlap.
    fn candidates(&self, wanted: usize, control: Control) -> Result<Vec<Scored>> {
        let (graph, count) = (self.graph, self.graph.vertex_count());
        let lightness = |powers: [f32; 2]| -> Vec<f32> {
            let power = |vertex: usize| powers[usize::from(self.sides.is_some_and(|sides| sides[vertex]))];
            (0..count)
                .map(|vertex| (self.chance.degree[vertex].max(1.0) as f32).powf(-power(vertex)))
                .collect()
        };
        // Either side may be the one whose popular vertices serve as camouflage.
        let powers: &[_] = if self.sides.is_some() { &[[0.0, 0.5], [0.5, 0.0]] } else { &[[0.25; 2]] };
        let (inner, worth) = (lightness([0.5; 2]), |edge| worth(graph, self.full, edge));
        let found =
            powers.par_iter().map(|&powers| seeds(graph, &worth, [&lightness(powers), &inner], control));
        let (found, peak) =
            rayon::join(|| found.collect::<Result<Vec<_>>>(), || peak(graph, &worth, control));
        let mut seeds = found?.concat();
        seeds.push(peak?);
        seeds.sort_unstable();
        seeds.dedup();

        let scratch = &mut Scratch::new(count);
        let promise =
            |seed: Vec<u32>| (self.chance.tally(&seed, scratch).evidence / (seed.len() as f64).sqrt(), seed);
        let mut seeds: Vec<_> = seeds.into_iter().map(promise).collect();
        seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
        seeds.truncate(SEEDS.max(wanted.saturating_mul(4)));
        // Two fixed hands share the work, so that the result does not depend on the threads.
        let climbed = (0..2).into_par_iter().map(|hand| {
            let (mut left, mut found) = ((ARCS_FOR_EDGE * graph.edge_count() + SPARE_ARCS) / 2, Vec::new());
            let scratch = &mut Scratch::new(count);
            for (done, (_, seed)) in seeds.iter().enumerate().skip(hand).step_by(2) {
                control.report("testing groups", done, Some(seeds.len()))?;
                let cost = self.chance.cost(seed);
                if cost > left && cost > graph.edge_count() / SEEDS {
                    continue;
                }
                let (members, spent) = self.chance.climb(
                    seed,
                    (left / 2).max(8 * cost.min(graph.edge_count() / SEEDS)),
                    scratch,
                );
                left = left.saturating_sub(spent);
                // A ring that has much of a small graph's edges may lose all its members in the climb.
                let members = if members.is_empty() { seed.clone() } else { members };
                found.push(Scored { score: self.score(&members, scratch), members });
            }
            Ok(found)
        });
        Ok(climbed
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .filter(|found| found.score > 0.0)
            .collect())
    }
}

fn worth(graph: &Graph, full: f64, edge: usize) -> f32 {
    let ([u, v], weight) = (graph.edges()[edge], graph.edge_units().float(edge));
    if u == v || weight == 0.0 { 0.0 } else { (weight / full).min(1.0) as f32 }
}

/// Disjoint sets that stand out in some view, best first.
pub(super) fn standing_out(views: &[View], wanted: usize, control: Control) -> Result<Vec<Scored>> {
    let mut candidates = Vec::new();
    for view in views {
        candidates.extend(view.candidates(wanted, control)?.into_iter().map(|found| (found, view)));
    }
    candidates.sort_by(|a, b| b.0.score.total_cmp(&a.0.score));
    let count = views[0].graph.vertex_count();
    let (mut is_taken, scratch, mut groups) = (vec![false; count], &mut Scratch::new(count), Vec::new());
    for (Scored { mut members, mut score }, view) in candidates {
        let before = members.len();
        members.retain(|&vertex| !is_taken[vertex as usize]);
        if members.len() < before {
            score = if 2 * members.len() > before { view.score(&members, scratch) } else { 0.0 };
        }
        if score > 0.0 {
            for &vertex in &members {
                is_taken[vertex as usize] = true;
            }
            groups.push(Scored { members, score });
        }
    }
    groups.sort_by(|a, b| b.score.total_cmp(&a.score));
    Ok(groups)
}
