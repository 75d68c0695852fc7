//! Passes over a graph or a core of it that bound the top density and shrink the search.
//!
//! Pruning rests on one fact. Let `λ` be the density of any set, and orient the edges so that those
//! leaving `U` lie wholly outside it. If every vertex outside `U` then has a load below `λ`, every
//! densest subgraph is inside `U`.

use std::hint::select_unpredictable;

use crate::balance::{AllEdges, Edges};
use crate::graphs::Renumbering;
use crate::numbers::Units;
use crate::numbers::{Amount, Ratio};
use crate::runtime::parallel;

/// Covers a sum of up to 2^30 non-negative `f64`s and its conversion to `f32`.
const ROUNDING: f64 = 1e-6;
/// Scores are sorted into this many ranks.
const RANKS: usize = 1024;

/// A graph or a core of it.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) ends: &'a [[u32; 2]],
    pub(super) count: usize,
    pub(super) weights: Units<'a>,
    pub(super) sizes: Units<'a>,
}

/// Whether each score, computed with [`ROUNDING`], may be `bound` or more.
pub(super) fn may_reach(scores: &[f32], bound: Ratio) -> Vec<bool> {
    let least = (bound.to_f64() * (1.0 - ROUNDING)) as f32;
    scores.iter().map(|&score| score >= least).collect()
}

impl View<'_> {
    /// Each vertex's edge weight over its own weight. A loop counts twice.
    pub(super) fn degrees(self) -> Vec<f32> {
        if self.weights.each.is_none() && self.sizes.each.is_none() {
            return parallel::degrees(self.ends, self.count)
                .into_iter()
                .map(|degree| degree as f32)
                .collect();
        }
        self.loads(|_, _| [1.0, 1.0])
    }

    /// Each vertex's load over its weight, if the ends of each edge hold the given portions of it.
    fn loads(self, portions: impl Fn(usize, [usize; 2]) -> [f32; 2] + Sync) -> Vec<f32> {
        let loads = parallel::tally(self.ends.len(), self.count, |range, load: &mut [f64]| {
            for (id, ends) in range.clone().zip(&self.ends[range]) {
                let (ends, weight) = (ends.map(|end| end as usize), self.weights.float(id));
                let portions = portions(id, ends);
                load[ends[0]] += f64::from(portions[0]) * weight;
                load[ends[1]] += f64::from(portions[1]) * weight;
            }
        });
        loads.into_iter().enumerate().map(|(vertex, load)| (load / self.sizes.float(vertex)) as f32).collect()
    }

    /// The best density among the sets of all vertices above some score.
    /// Scores whose bits differ only below `shift` count as equal.
    pub(super) fn best_prefix<W: Amount>(self, scores: &[f32], shift: u32) -> Ratio {
        let bits = |score: f32| (score.to_bits() as i32).max(0);
        let top = scores.iter().fold(0, |top, &score| top.max(bits(score)));
        let rank: Vec<u16> =
            scores.iter().map(|&score| ((top - bits(score)) >> shift).min(RANKS as i32 - 1) as u16).collect();
        let rank = &rank[..];
        let inside =
            by_rank::<W, _>(self.weights, self.ends, move |&[u, v]| rank[u as usize].max(rank[v as usize]));
        let sizes = by_rank::<W, _>(self.sizes, rank, |&rank| rank);
        let (mut best, mut sum) = (Ratio::ZERO, Ratio { numerator: 0, denominator: 0 });
        for (inside, size) in inside.zip(sizes).filter(|&(_, size)| size > 0) {
            sum.numerator += inside;
            sum.denominator += size.unsigned_abs();
            best = best.max(sum);
        }
        Ratio::new(best.numerator.unsigned_abs(), best.denominator)
    }

    /// A set that holds every densest subgraph, grown from the vertices that the shares put near `bound`.
    pub(super) fn candidates(self, edges: AllEdges, bound: Ratio) -> Vec<bool> {
        let mut inside = vec![false; self.count];
        for round in 1..=5 {
            let loads = self.loads(|id, [u, v]| {
                // Rounded to a multiple of 2^-23, so that the two portions add up exactly.
                let share = select_unpredictable(
                    inside[u] | inside[v],
                    f32::from(inside[v]),
                    edges.get(id).share + 1.0 - 1.0,
                );
                [share, 1.0 - share]
            });
            if may_reach(&loads, bound).iter().zip(&inside).all(|(&reaches, &inside)| inside || !reaches) {
                return inside;
            }
            // Taking in vertices that are merely close saves rounds.
            let close = (bound.to_f64() * (1.0 - 0.01 * f64::from(round))) as f32;
            for (inside, load) in inside.iter_mut().zip(loads) {
                *inside |= load >= close;
            }
            if 5 * inside.iter().filter(|&&inside| inside).count() > 4 * self.count {
                break;
            }
        }
        vec![true; self.count]
    }
}

/// The total weight of the items of each rank.
fn by_rank<W: Amount, T: Sync>(
    weights: Units,
    items: &[T],
    rank: impl Fn(&T) -> u16 + Sync,
) -> impl Iterator<Item = i128> {
    // Four tables, since a run of items with one rank would wait for each other in a single one.
    let totals = parallel::tally(items.len(), 4 * RANKS, |range, totals: &mut [W]| {
        let totals = &mut totals[..4 * RANKS];
        for (at, item) in range.clone().zip(&items[range]) {
            totals[(4 * usize::from(rank(item)) + at % 4) % (4 * RANKS)] += W::of(weights.get(at));
        }
    });
    (0..RANKS).map(move |rank| totals[4 * rank..][..4].iter().map(|total| total.units()).sum())
}

/// An induced subgraph with its own numbering.
pub(super) struct Core {
    /// Each vertex's number in the graph.
    pub(super) vertices: Vec<u32>,
    ends: Vec<[u32; 2]>,
    weights: Option<Vec<u128>>,
    sizes: Option<Vec<u128>>,
}

impl Core {
    /// The vertices of `view` that stay; `view` is `parent`, or else the graph.
    pub(super) fn induced(view: View, parent: Option<&Self>, stays: &[bool]) -> Self {
        let numbers = Renumbering::keeping(view.count, |vertex| stays[vertex]);
        let (kept, renumbered) = (numbers.chosen(), |id: usize| numbers.edge(view.ends[id]));
        Self {
            ends: parallel::filter(view.ends.len(), renumbered),
            weights: view
                .weights
                .each
                .map(|each| parallel::filter(each.len(), |id| (each[id], renumbered(id).1))),
            sizes: view.sizes.each.map(|each| kept.iter().map(|&vertex| each[vertex as usize]).collect()),
            vertices: kept
                .iter()
                .map(|&vertex| parent.map_or(vertex, |core| core.vertices[vertex as usize]))
                .collect(),
        }
    }

    pub(super) fn view<'a>(&'a self, whole: View<'a>) -> View<'a> {
        View {
            ends: &self.ends,
            count: self.vertices.len(),
            weights: Units { each: self.weights.as_deref(), ..whole.weights },
            sizes: Units { each: self.sizes.as_deref(), ..whole.sizes },
        }
    }
}
