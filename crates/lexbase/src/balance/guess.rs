//! A floating-point guess at the optimal orientation. It decides speed, never the answer.
//!
//! A *sweep* lets each edge in turn level its two ends (Gauss-Seidel, over-relaxed). After a few,
//! most edges lie wholly on an end that is clearly the sparser one, and later sweeps skip them.

use rayon::prelude::*;

use super::shares::{AllEdges, Edges, Share};
use super::subproblem::Link;
use crate::numbers::Units;
use crate::runtime::parallel;
use crate::{Control, Result};

/// Sweeps walk this many stretches of the list at once. Neighbouring edges often share an end, and
/// one update would wait for the other.
const LANES: usize = 4;

/// A sweep moves this many times the weight that would level an edge's ends, which spreads weight faster.
const BOOST: f32 = 1.6;
/// Each stage's margin for [`Guess::in_doubt`], and its sweeps.
const STAGES: [(f32, usize); 2] = [(3.5, 6), (0.6, 10)];
const TOP_SWEEPS: usize = 10;
const LAST_MARGIN: f32 = 0.1;

/// Approximate densities, and the means to improve them.
pub(crate) struct Guess {
    /// Each vertex's load over its weight, in arbitrary but common units.
    pub(crate) density: Vec<f32>,
    /// Absent when all weights are equal.
    scales: Option<Scales>,
}

struct Scales {
    edge_weight: Vec<f32>,
    /// One over each vertex weight.
    lightness: Vec<f32>,
}

/// Weights as floats, the largest being about 1e6 and none zero, so that no step overflows or is NaN.
pub(super) fn as_floats(units: Units, count: usize) -> Vec<f32> {
    let scale = 1e6 / units.each.and_then(|each| each.iter().max()).map_or(1e6, |&most| most.max(1) as f64);
    (0..count).into_par_iter().map(|at| ((units.get(at) as f64 * scale) as f32).max(1e-12)).collect()
}

/// Each edge's share in a roughly optimal orientation that ignores vertex weights.
pub(crate) fn balanced_shares(graph: &crate::Graph, control: Control) -> Result<Vec<f32>> {
    let (shares, count) = (Share::zeros(graph.edge_count()), graph.vertex_count());
    Guess::of_top(
        AllEdges { ends: graph.edges(), shares: &shares },
        count,
        graph.edge_units(),
        Units::new(None, count),
        control,
    )?;
    Ok(shares.into_iter().map(|share| share.get()).collect())
}

impl Guess {
    /// Guesses every share, and returns the links that are in doubt. All others get a share of 0 or 1.
    pub(crate) fn links_in_doubt(
        mut all: AllEdges,
        vertex_count: usize,
        weights: Units,
        sizes: Units,
        control: Control,
    ) -> Result<Vec<Link>> {
        let mut guess = Self::by_degree(all, vertex_count, weights, sizes);
        guess.relax(&mut all, 2, control)?;
        // Each stage picks from all edges again: one that was left out wrongly would be costly to repair.
        for (margin, sweeps) in STAGES {
            let mut near = guess.in_doubt(&all, margin);
            guess.relax(&mut near[..], sweeps, control)?;
            for link in &near {
                all.shares[link.id as usize].set(link.share);
            }
        }
        Ok(guess.in_doubt(&all, LAST_MARGIN))
    }

    /// A guess that is good near the top density.
    pub(crate) fn of_top(
        mut all: AllEdges,
        vertex_count: usize,
        weights: Units,
        sizes: Units,
        control: Control,
    ) -> Result<Self> {
        let mut guess = Self::by_degree(all, vertex_count, weights, sizes);
        guess.relax(&mut all, TOP_SWEEPS, control)?;
        Ok(guess)
    }

    /// A first guess: each edge leans toward its end of lower degree.
    fn by_degree(edges: AllEdges, vertex_count: usize, weights: Units, sizes: Units) -> Self {
        if weights.each.is_none() && sizes.each.is_none() {
            let degree: Vec<_> =
                parallel::degrees(edges.ends, vertex_count).into_iter().map(|d| d as f32).collect();
            return Self { density: orient_by_degree(edges, &degree, |_| 1.0), scales: None };
        }
        let edge_weight = as_floats(weights, edges.len());
        let lightness: Vec<_> = as_floats(sizes, vertex_count).into_iter().map(f32::recip).collect();
        let per_size =
            |values: Vec<f32>| values.into_iter().zip(&lightness).map(|(a, b)| a * b).collect::<Vec<_>>();
        let degree = per_size(parallel::tally(edges.len(), vertex_count, |range, degree| {
            for id in range {
                for end in edges.ends[id] {
                    degree[end as usize] += edge_weight[id];
                }
            }
        }));
        let density = per_size(orient_by_degree(edges, &degree, |id| edge_weight[id]));
        Self { density, scales: Some(Scales { edge_weight, lightness }) }
    }

    /// Sweeps `count` times. The last sweep has no boost, so that it smooths.
    fn relax(&mut self, edges: &mut (impl Edges + ?Sized), count: usize, control: Control) -> Result<()> {
        (0..count).try_for_each(|done| {
            self.sweep(edges, if done + 1 < count { BOOST } else { 1.0 });
            control.report("guessing layers", 0, None)
        })
    }

    fn sweep(&mut self, edges: &mut (impl Edges + ?Sized), boost: f32) {
        let density = &mut self.density[..];
        let Some(Scales { edge_weight, lightness }) = &self.scales else {
            return update_shares(edges, density, |density, Link { ends: [u, v], share, .. }| {
                let (first, second) = (density[u as usize], density[v as usize]);
                let next = clamp_share(share + (second - first) * (0.5 * boost));
                density[u as usize] = first + (next - share);
                density[v as usize] = second - (next - share);
                next
            });
        };
        update_shares(edges, density, |density, Link { ends, id, share }| {
            let ([u, v], weight) = (ends.map(|end| end as usize), edge_weight[id as usize]);
            let step = (density[v] - density[u]) * boost / (weight * (lightness[u] + lightness[v]));
            let next = clamp_share(share + step);
            density[u] += (next - share) * weight * lightness[u];
            density[v] -= (next - share) * weight * lightness[v];
            next
        });
    }

    /// The edges that are split, or whose ends are within `margin` edges' weight of being level.
    fn in_doubt(&self, edges: &(impl Edges + ?Sized), margin: f32) -> Vec<Link> {
        let density = &self.density[..];
        let in_doubt = move |link: Link, reach: f32| {
            let [u, v] = link.ends;
            let rise = density[v as usize] - density[u as usize];
            let settled = (link.share == 1.0) & (rise > reach) | (link.share == 0.0) & (-rise > reach);
            (link, !settled & (u != v))
        };
        let Some(Scales { edge_weight, lightness }) = &self.scales else {
            return parallel::filter(edges.len(), move |at| {
                edges.prefetch_ends(at, density);
                in_doubt(edges.get(at), margin)
            });
        };
        parallel::filter(edges.len(), |at| {
            let link = edges.get(at);
            let lightness = lightness[link.ends[0] as usize] + lightness[link.ends[1] as usize];
            in_doubt(link, 0.5 * margin * edge_weight[link.id as usize] * lightness)
        })
    }
}

/// Sets each share from the degrees of the ends, and returns the loads.
fn orient_by_degree(edges: AllEdges, degree: &[f32], weight: impl Fn(usize) -> f32 + Sync) -> Vec<f32> {
    parallel::tally(edges.len(), degree.len(), |range, load| {
        for ((id, &[u, v]), share) in range.clone().zip(&edges.ends[range.clone()]).zip(&edges.shares[range])
        {
            edges.prefetch_ends(id, degree);
            edges.prefetch_ends(id, load);
            let (first, second) = (degree[u as usize], degree[v as usize]);
            let portion = clamp_share(0.5 + 2.0 * (second - first) / (second + first));
            share.set(portion);
            load[u as usize] += portion * weight(id);
            load[v as usize] += (1.0 - portion) * weight(id);
        }
    })
}

/// Unlike `clamp`, this compiles to two instructions and turns NaN into 0.
#[inline]
fn clamp_share(share: f32) -> f32 {
    let share = if share > 0.0 { share } else { 0.0 };
    if share < 1.0 { share } else { 1.0 }
}

/// Lets `step` give each edge a new share, in [`LANES`] interleaved stretches.
#[inline]
fn update_shares(
    edges: &mut (impl Edges + ?Sized),
    density: &mut [f32],
    step: impl Fn(&mut [f32], Link) -> f32,
) {
    let stretch = edges.len() / LANES;
    for offset in 0..stretch {
        // The processor does not follow this many streams by itself.
        edges.prefetch(offset % LANES * stretch + offset + 48);
        for lane in 0..LANES {
            let at = lane * stretch + offset;
            edges.prefetch_ends(at, density);
            edges.set_share(at, step(density, edges.get(at)));
        }
    }
    for at in stretch * LANES..edges.len() {
        edges.set_share(at, step(density, edges.get(at)));
    }
}
