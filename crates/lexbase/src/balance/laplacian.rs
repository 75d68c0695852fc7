//! Solves a graph's Laplacian roughly, by conjugate gradients with a multigrid cycle as the preconditioner.

use hashbrown::HashMap;

use crate::Result;
use crate::graphs::Adjacency;

/// It stops once the residual is this part of what it was, or after so many steps.
const TOLERANCE: f64 = 2e-3;
const STEPS: usize = 16;
/// A coarse correction is constant on each group, and falls short by about this factor.
const BOOST: f32 = 1.8;
const UNGROUPED: u32 = u32::MAX;

/// An edge and its conductance.
pub(super) type Wire = ([u32; 2], f32);

struct Level {
    neighbours: Adjacency<(u32, f32)>,
    /// One over each node's total conductance.
    resistance: Vec<f32>,
    supply: Vec<f32>,
    potential: Vec<f32>,
    /// Each node's group, which is a node of the next level.
    group_of: Vec<u32>,
}

/// Potentials under which each node sends about its `supply`, which must add up to 0 in each component.
pub(super) fn potentials(
    wires: &[Wire],
    supply: Vec<f64>,
    poll: impl Fn() -> Result<()>,
) -> Result<Vec<f64>> {
    let count = supply.len();
    let mut levels = vec![Level::new(count, wires)];
    while let Some(coarse) = levels.last_mut().and_then(Level::coarsened) {
        levels.push(coarse);
    }
    let size = |residual: &[f64]| residual.iter().map(|entry| entry.abs()).sum::<f64>();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (enough, mut residual) = (TOLERANCE * size(&supply), supply);
    let (mut potential, mut direction, mut sent) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
    let mut last = f64::INFINITY;
    for _ in 0..STEPS {
        poll()?;
        for (supply, &entry) in levels[0].supply.iter_mut().zip(&residual) {
            *supply = entry as f32;
        }
        levels[0].potential.fill(0.0);
        cycle(&mut levels);
        let Level { neighbours, potential: guess, .. } = &levels[0];
        let energy: f64 = residual.iter().zip(guess).map(|(entry, &guess)| entry * f64::from(guess)).sum();
        for (entry, &guess) in direction.iter_mut().zip(guess) {
            *entry = f64::from(guess) + energy / last * *entry;
        }
        for (node, sent) in sent.iter_mut().enumerate() {
            let along =
                |&(head, width): &(u32, f32)| f64::from(width) * (direction[node] - direction[head as usize]);
            *sent = neighbours.row(node).iter().map(along).sum();
        }
        let step = energy / dot(&sent, &direction);
        if !step.is_normal() {
            break;
        }
        for node in 0..count {
            potential[node] += step * direction[node];
            residual[node] -= step * sent[node];
        }
        last = energy;
        if size(&residual) <= enough {
            break;
        }
    }
    Ok(potential)
}

/// Improves the potentials of the first level.
fn cycle(levels: &mut [Level]) {
    let Some((fine, coarser)) = levels.split_first_mut() else { return };
    let count = fine.supply.len();
    (0..count).for_each(|node| fine.relax(node));
    if let Some(coarse) = coarser.first_mut() {
        coarse.supply.fill(0.0);
        coarse.potential.fill(0.0);
        for (node, &group) in fine.group_of.iter().enumerate() {
            coarse.supply[group as usize] += fine.unsent(node);
        }
        cycle(coarser);
        cycle(coarser);
        for (potential, &group) in fine.potential.iter_mut().zip(&fine.group_of) {
            *potential += BOOST * coarser[0].potential[group as usize];
        }
    }
    (0..count).rev().for_each(|node| fine.relax(node));
}

impl Level {
    fn new(count: usize, wires: &[Wire]) -> Self {
        let neighbours =
            Adjacency::of_edges(count, wires.iter().map(|wire| wire.0), |wire, head| (head, wires[wire].1));
        let total = |node| neighbours.row(node).iter().map(|arc| arc.1).sum::<f32>();
        let resistance =
            (0..count).map(total).map(|total| if total > 1e-20 { total.recip() } else { 0.0 }).collect();
        Self {
            neighbours,
            resistance,
            supply: vec![0.0; count],
            potential: vec![0.0; count],
            group_of: Vec::new(),
        }
    }

    #[inline]
    fn unsent(&self, node: usize) -> f32 {
        let own = self.potential[node];
        let along =
            |sum: f32, &(head, width): &(u32, f32)| sum + width * (self.potential[head as usize] - own);
        self.neighbours.row(node).iter().fold(self.supply[node], along)
    }

    #[inline]
    fn relax(&mut self, node: usize) {
        self.potential[node] += self.unsent(node) * self.resistance[node];
    }

    /// Groups nodes with all their neighbours, and the rest with a neighbour's group. There is no next level if
    /// it would keep over 0.4 of the wires, since a cycle visits it twice.
    fn coarsened(&mut self) -> Option<Self> {
        let (count, mut groups) = (self.supply.len(), 0);
        let heads = |node: usize| self.neighbours.row(node).iter().map(|arc| arc.0 as usize);
        let mut first = vec![UNGROUPED; count];
        for node in 0..count {
            if heads(node).chain([node]).all(|near| first[near] == UNGROUPED) {
                heads(node).chain([node]).for_each(|near| first[near] = groups);
                groups += 1;
            }
        }
        let group = |node: usize| {
            let near = std::iter::once(node).chain(heads(node));
            near.map(|near| first[near]).find(|&group| group != UNGROUPED).expect("a neighbour is grouped")
        };
        self.group_of = (0..count).map(group).collect();
        let (mut wires, mut known) = (Vec::<Wire>::new(), HashMap::with_capacity(count / 2));
        for (node, &own) in self.group_of.iter().enumerate() {
            for &(head, width) in self.neighbours.row(node) {
                let ends = [own, self.group_of[head as usize]];
                if ends[0] < ends[1] {
                    let wire = *known.entry(ends).or_insert_with(|| {
                        wires.push((ends, 0.0));
                        wires.len() - 1
                    });
                    wires[wire].1 += width;
                }
            }
        }
        (!wires.is_empty() && 5 * wires.len() < self.neighbours.entries().len())
            .then(|| Self::new(groups as usize, &wires))
    }
}
