//! The cheapest cuts between two growing sets of terminals (FlowCutter, by Hamann and Strasser).
//!
//! An edge of capacity `c` is a link of weight `2c` of which each end owes `c`. A terminal has more excess, or
//! deficit, than its edges can carry, so levelling at density 0 is a maximum flow.

use std::collections::BinaryHeap;

use super::minor::Minor;
use crate::balance::Flow;
use crate::graphs::Adjacency;
use crate::numbers::{Amount, Ratio};
use crate::{Control, Graph, Result};

/// Once its patience ends, each flow gives a side this many times more new terminals than the last.
const HASTE: f64 = 1.6;

/// One side of a cut, and its capacity in units.
pub(super) struct Side {
    pub(super) value: u128,
    pub(super) members: Vec<u32>,
}

/// The flow network. Inside it, vertices are known by their positions in the minor.
pub(super) struct Terminals<W> {
    minor: Minor<W>,
    position: Vec<u32>,
    /// Each far end, with twice the link's position, plus 1 if the arc leaves its second end.
    arcs: Adjacency<(u32, u32)>,
    degree: Vec<W>,
    flow: Flow<W>,
    /// The side that each is a terminal of.
    terminal: Vec<Option<usize>>,
    /// How many flows have run.
    pub(super) flows: usize,
    /// How many flows of a cut add a single terminal.
    pub(super) patience: usize,
}

/// What one side's terminals reach in the residual graph.
struct Reach {
    is_inside: Vec<bool>,
    members: Vec<u32>,
    /// Vertices across its border, those nearest to its own seed first.
    border: BinaryHeap<(i64, u32)>,
}

impl<W: Amount> Terminals<W> {
    /// `W` must hold eight times the total capacity.
    pub(super) fn new(graph: &Graph) -> Self {
        let count = graph.vertex_count();
        let mut minor = Minor::<W>::new(0..count as u32, false);
        for (edge, ends) in graph.usable_edges() {
            minor.push(ends, 0.5, 2 * graph.edge_units().get(edge));
        }
        minor.problem.localize();
        let (links, mut degree, mut position) = (&minor.problem.links, vec![W::ZERO; count], vec![0; count]);
        for link in links {
            for end in link.ends {
                degree[end as usize] += W::of(minor.capacities[link.id as usize] / 2);
            }
        }
        for (at, node) in (0..).zip(&minor.problem.nodes) {
            position[node.id as usize] = at;
        }
        let slot = |at: usize, head| (head, 2 * at as u32 + u32::from(links[at].ends[0] == head));
        let arcs = Adjacency::of_edges(count, links.iter().map(|link| link.ends), slot);
        Self {
            minor,
            position,
            arcs,
            degree,
            flow: Flow::default(),
            terminal: vec![None; count],
            flows: 0,
            patience: 0,
        }
    }

    /// The cheapest cut found between the two sets that leaves at least `least` vertices on each side, if it is
    /// below `limit`. It is a minimum if no further terminal is needed. Neither set may have more than `least`
    /// vertices, unless that is 1.
    pub(super) fn cut(
        &mut self,
        seeds: [&[u32]; 2],
        least: usize,
        limit: u128,
        control: Control,
    ) -> Result<Option<Side>> {
        let count = self.terminal.len();
        let seeds =
            seeds.map(|seeds| seeds.iter().map(|&seed| self.position[seed as usize]).collect::<Vec<_>>());
        self.terminal.fill(None);
        for (side, seeds) in seeds.iter().enumerate() {
            seeds.iter().for_each(|&seed| self.terminal[seed as usize] = Some(side));
        }
        self.minor.problem.links.iter_mut().for_each(|link| link.share = 0.5);
        let [first, second] = seeds.each_ref().map(|seeds| self.distances(seeds).0);
        let lean: Vec<i64> =
            first.iter().zip(&second).map(|(&own, &other)| i64::from(other) - i64::from(own)).collect();
        for round in 0.. {
            self.level(control)?;
            let mut reaches = [0, 1].map(|side| self.reach(side, &lean));
            let value = self.capacity(&reaches[0]);
            if value >= limit {
                break;
            }
            // Terminals that the other side does not reach leave the flow as it is.
            let mut blocked = [Vec::new(), Vec::new()];
            let side = loop {
                if let Some(reach) =
                    reaches.iter().find(|reach| (least..=count - least).contains(&reach.members.len()))
                {
                    let members = reach
                        .members
                        .iter()
                        .map(|&node| self.minor.problem.nodes[node as usize].id)
                        .collect();
                    return Ok(Some(Side { value, members }));
                }
                let side = usize::from(reaches[1].members.len() < reaches[0].members.len());
                let Some((_, node)) = reaches[side].border.pop() else { break side };
                if reaches[1 - side].is_inside[node as usize] {
                    blocked[side].push(node);
                } else if !reaches[side].is_inside[node as usize] {
                    self.terminal[node as usize] = Some(side);
                    self.extend(&mut reaches[side], side, node, &lean);
                }
            };
            for &node in &reaches[side].members {
                self.terminal[node as usize] = Some(side);
            }
            let room = least - reaches[side].members.len();
            let mut wanted = (HASTE.powi(round - self.patience as i32).ceil() as usize).min(room);
            // If the border has too few that are free, any will do: the side may have filled its component.
            for node in blocked[side].iter().copied().chain(0..count as u32) {
                if wanted > 0 && self.terminal[node as usize].is_none() {
                    self.terminal[node as usize] = Some(side);
                    wanted -= 1;
                }
            }
        }
        Ok(None)
    }

    /// A vertex that is as many edges as any from `vertex`, in its component.
    pub(super) fn farthest(&self, vertex: u32) -> u32 {
        self.minor.problem.nodes[self.distances(&[self.position[vertex as usize]]).1 as usize].id
    }

    /// Each node's distance from the seeds, and the last one reached.
    fn distances(&self, seeds: &[u32]) -> (Vec<u32>, u32) {
        let (mut distance, mut queue, mut next) = (vec![u32::MAX; self.terminal.len()], seeds.to_vec(), 0);
        seeds.iter().for_each(|&seed| distance[seed as usize] = 0);
        while let Some(&node) = queue.get(next) {
            for &(head, _) in self.arcs.row(node as usize) {
                if distance[head as usize] == u32::MAX {
                    distance[head as usize] = distance[node as usize] + 1;
                    queue.push(head);
                }
            }
            next += 1;
        }
        (distance, queue[next - 1])
    }

    fn level(&mut self, control: Control) -> Result<()> {
        for ((node, &degree), terminal) in
            self.minor.problem.nodes.iter_mut().zip(&self.degree).zip(&self.terminal)
        {
            node.fixed_load = match terminal {
                None => -degree,
                Some(0) => W::of(1),
                Some(_) => -degree - degree - W::of(1),
            };
        }
        self.flows += 1;
        let poll = || control.report("finding the cut", self.flows, None);
        self.flow.level(&self.minor.problem, self.minor.units(), Ratio::ZERO, poll)?;
        self.flow.save_shares(&mut self.minor.problem);
        Ok(())
    }

    /// The nodes that excess reaches, or that reach a deficit.
    fn reach(&self, side: usize, lean: &[i64]) -> Reach {
        let mut reach = Reach {
            is_inside: vec![false; self.terminal.len()],
            members: Vec::new(),
            border: BinaryHeap::new(),
        };
        for node in 0..self.terminal.len() as u32 {
            let excess = self.flow.excess(node);
            if !reach.is_inside[node as usize] && if side == 0 { excess > W::ZERO } else { excess < W::ZERO }
            {
                self.extend(&mut reach, side, node, lean);
            }
        }
        reach
    }

    fn extend(&self, reach: &mut Reach, side: usize, start: u32, lean: &[i64]) {
        let mut next = reach.members.len();
        reach.is_inside[start as usize] = true;
        reach.members.push(start);
        while let Some(&node) = reach.members.get(next) {
            for &(head, slot) in self.arcs.row(node as usize) {
                if reach.is_inside[head as usize] {
                    continue;
                }
                if self.flow.split(slot as usize / 2)[(slot as usize % 2) ^ side] > W::ZERO {
                    reach.is_inside[head as usize] = true;
                    reach.members.push(head);
                } else if self.terminal[head as usize].is_none() {
                    reach
                        .border
                        .push((if side == 0 { lean[head as usize] } else { -lean[head as usize] }, head));
                }
            }
            next += 1;
        }
    }

    fn capacity(&self, reach: &Reach) -> u128 {
        let is_cut = |ends: [u32; 2]| reach.is_inside[ends[0] as usize] != reach.is_inside[ends[1] as usize];
        let cut = self.minor.problem.links.iter().filter(|link| is_cut(link.ends));
        cut.map(|link| self.minor.capacities[link.id as usize] / 2).sum()
    }
}
