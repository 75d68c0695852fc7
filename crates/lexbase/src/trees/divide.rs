//! The exact ideal loads, by divide and conquer.
//!
//! Call a set *strong* at `λ` if every partition of it into `k` parts cuts more than `λ·(k - 1)`.
//! Contracting a maximal strong set changes the strength of no other edge, and the edges inside it
//! depend on it alone. So a block is levelled at its mean `λ`, with one root that holds nothing:
//!
//! - If excess is left, the upper side `U` holds no edge that leaves it, and no vertex outside holds
//!   more than `λ`. Then no strong set crosses the border of `U`, and at least one lies inside. `U` is
//!   solved for strengths above `λ`, and what that joins is contracted.
//! - If not, the [pebble game](super::pebble) finds the strong sets from the level orientation. If
//!   there are none, every edge of the block has strength `λ`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::local_flow::LocalFlow;
use super::minor::Minor;
use super::pebble::strong_sets;
use crate::balance::{Flow, balanced_shares};
use crate::graphs::UnionFind;
use crate::numbers::{Amount, Ratio};
use crate::{Control, Graph, Result};

/// Two vertices that are in one strong set at every level below `strength`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Join {
    pub(super) strength: Ratio,
    pub(super) ends: [u32; 2],
}

/// A spanning forest of joins. The strength of an edge is the least on the path between its ends.
pub(super) fn joins<W: Amount>(graph: &Graph, control: Control) -> Result<Vec<Join>> {
    let (shares, capacities) = (balanced_shares(graph, control)?, graph.edge_units());
    let mut minor = Minor::<W>::new(0..graph.vertex_count() as u32, false);
    for (edge, ends) in graph.usable_edges() {
        minor.push(ends, shares[edge], capacities.get(edge));
    }
    drop(shares);
    minor.problem.localize();
    StrengthSolver { control, joined: 0.into(), vertex_count: graph.vertex_count() }.solve(minor, Ratio::ZERO)
}

struct StrengthSolver<'a> {
    control: Control<'a>,
    joined: AtomicUsize,
    vertex_count: usize,
}

#[derive(Default)]
struct Tools<W> {
    flow: Flow<W>,
    local_flow: LocalFlow<W>,
}

impl StrengthSolver<'_> {
    /// The joins of strength above `floor`, between the ids of the minor's nodes.
    fn solve<W: Amount>(&self, minor: Minor<W>, floor: Ratio) -> Result<Vec<Join>> {
        let (mut joins, mut blocks) = (Vec::new(), Vec::new());
        self.split(minor, floor, &mut joins, &mut blocks);
        // Depth grows with the logarithm of the range of strengths, and waiting threads stack up other work.
        stacker::maybe_grow(256 << 10, 4 << 20, || {
            while !blocks.is_empty() {
                let start = || Ok((Tools::default(), Vec::new(), Vec::new()));
                let steps = blocks.into_par_iter().fold(start, |found: Result<_>, block| {
                    let (mut tools, mut joins, mut blocks) = found?;
                    if let Some(rest) = self.step(block, floor, &mut tools, &mut joins)? {
                        self.split(rest, floor, &mut joins, &mut blocks);
                    }
                    Ok((tools, joins, blocks))
                });
                let found: Vec<_> = steps
                    .map(|found| found.map(|(_, joins, blocks)| (joins, blocks)))
                    .collect::<Result<_>>()?;
                blocks = Vec::new();
                for (mut more_joins, mut more_blocks) in found {
                    joins.append(&mut more_joins);
                    blocks.append(&mut more_blocks);
                }
            }
            Ok(joins)
        })
    }

    fn split<W: Amount>(
        &self,
        minor: Minor<W>,
        floor: Ratio,
        joins: &mut Vec<Join>,
        blocks: &mut Vec<Minor<W>>,
    ) {
        let before = joins.len();
        minor.into_blocks(blocks, |ends, capacity| {
            joins.extend(
                Some(Join { strength: Ratio::new(capacity, 1), ends }).filter(|join| join.strength > floor),
            )
        });
        self.joined.fetch_add(joins.len() - before, Relaxed);
    }

    /// Finds some joins of a block, and returns the contracted block if it may have more.
    fn step<W: Amount>(
        &self,
        mut block: Minor<W>,
        floor: Ratio,
        tools: &mut Tools<W>,
        joins: &mut Vec<Join>,
    ) -> Result<Option<Minor<W>>> {
        let poll =
            || self.control.report("finding load layers", self.joined.load(Relaxed), Some(self.vertex_count));
        let (Tools { flow, local_flow }, count) = (tools, block.problem.nodes.len());
        let level = block.mean().max(floor);
        let root = block.choose_root();
        flow.level(&block.problem, block.units(), level, poll)?;
        flow.save_shares(&mut block.problem);
        let has_excess = flow.has_excess();
        let strong = if has_excess {
            block.subgraph(|[u, v]| flow.is_upper(u) && flow.is_upper(v))
        } else {
            let set_of = strong_sets(
                count,
                &block.problem.links,
                |link| flow.split(link),
                W::of_signed(level.numerator),
                local_flow,
                poll,
            )?;
            block.subgraph(|[u, v]| set_of[u as usize] == set_of[v as usize])
        };
        let id = |node: u32| block.problem.nodes[node as usize].id;
        if strong.problem.links.is_empty() {
            if level > floor {
                let others = (0..count as u32).filter(|&node| node as usize != root);
                joins.extend(others.map(|node| Join { strength: level, ends: [id(root as u32), id(node)] }));
                self.joined.fetch_add(count - 1, Relaxed);
            }
            return Ok(None);
        }
        if block.problem.links.len() > 1 << 14 {
            // Every level of the recursion would hold on to its own buffers.
            (*flow, *local_flow) = Default::default();
        }
        let mut sets = UnionFind::new(count);
        for join in self.solve(strong, level)? {
            sets.union(join.ends[0], join.ends[1]);
            joins.push(Join { ends: join.ends.map(id), ..join });
        }
        let (class_of, classes) = sets.into_classes();
        debug_assert!(classes < count, "a strong set was found");
        Ok((has_excess || level > floor).then(|| block.contract(&class_of, classes)))
    }
}
