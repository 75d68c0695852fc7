//! The exact dense decomposition of a graph: guess, solve, check, repair.
//!
//! The guess fixes most edges on one end. The edges left in doubt fall into many small components,
//! which are solved exactly. The result is optimal if no fixed edge lies on its denser end. Where
//! one does, the pieces at its ends are joined and solved again.
//!
//! Such local repair may go on for long, so after a few rounds whole ranges of density are solved
//! again. That round is the last: solving the vertices of a range keeps their densities inside it,
//! so no edge that leaves the range can turn wrong.

use rayon::prelude::*;

use super::layering::{Layering, SETTLED};
use crate::balance::{AllEdges, Balancer, Edges, Guess, Link, Node, Share, Subproblem};
use crate::graphs::Renumbering;
use crate::numbers::Amount;
use crate::runtime::parallel;
use crate::{Control, Graph, Result};

/// Solves the graph. With `keep_held`, also returns what the first end of each edge holds, scaled
/// by the denominator of that end's density.
pub(super) fn solve<W: Amount>(
    graph: &Graph,
    keep_held: bool,
    control: Control,
) -> Result<(Layering, Vec<W>)> {
    let (count, weights) = (graph.vertex_count(), graph.edge_units());
    let shares = Share::zeros(graph.edge_count());
    let all = AllEdges { ends: graph.edges(), shares: &shares };
    let free = Guess::links_in_doubt(all, count, weights, graph.vertex_units(), control)?;
    solve_from(graph, &shares, free, keep_held, control)
}

/// Solves from a guess: the edges that are `free` to move, and a share of 0 or 1 for each other.
fn solve_from<W: Amount>(
    graph: &Graph,
    shares: &[Share],
    free: Vec<Link>,
    keep_held: bool,
    control: Control,
) -> Result<(Layering, Vec<W>)> {
    let (count, weights) = (graph.vertex_count(), graph.edge_units());
    let all = AllEdges { ends: graph.edges(), shares };
    let mut solver = GraphSolver {
        graph,
        balancer: Balancer { weights, shares, keep_held, control },
        layering: Layering::new(count),
        fixed_load: parallel::tally(all.len(), count, |range, fixed_load: &mut [W]| {
            for id in range {
                fixed_load[holder(all.get(id))] += W::of(weights.get(id));
            }
        }),
        held: Vec::new(),
    };
    solver.solve_classes(free, &vec![0; count])?;
    solver.repair(all)?;
    Ok((solver.layering, solver.held))
}

/// The end on which a link is counted in [`GraphSolver::fixed_load`].
#[inline]
fn holder(link: Link) -> usize {
    link.ends[usize::from(link.share < 0.5)] as usize
}

struct GraphSolver<'a, W> {
    graph: &'a Graph,
    balancer: Balancer<'a>,
    layering: Layering,
    /// Each vertex's load, were every edge wholly on its [`holder`].
    fixed_load: Vec<W>,
    held: Vec<W>,
}

impl<W: Amount> GraphSolver<'_, W> {
    /// Solves again until no edge is misplaced.
    fn repair(&mut self, edges: AllEdges) -> Result<()> {
        for round in 0.. {
            let Some(class) = self.layering.classes_to_repair(
                &self.layering.misplaced(edges),
                round,
                self.balancer.control,
            )?
            else {
                break;
            };
            let class = &class[..];
            let free = parallel::select(edges.len(), move |at| {
                edges.prefetch_ends(at, class);
                let link @ Link { ends: [u, v], .. } = edges.get(at);
                let free =
                    class[u as usize] != SETTLED && (class[u as usize] == class[v as usize]) & (u != v);
                free.then_some(link)
            });
            self.solve_classes(free, class)?;
        }
        Ok(())
    }

    /// Solves the vertices that have a class, with `links` free and all other edges staying put.
    fn solve_classes(&mut self, links: Vec<Link>, class: &[u32]) -> Result<()> {
        let (ends, weights, sizes) = (self.graph.edges(), self.graph.edge_units(), self.graph.vertex_units());
        let ids: Vec<u32> = links.iter().map(|link| link.id).collect();
        let mut is_linked = vec![false; class.len()];
        for link in &links {
            self.fixed_load[holder(*link)] -= W::of(weights.get(link.id as usize));
            for end in link.ends {
                is_linked[end as usize] = true;
            }
        }
        let node = |id: u32| Node { fixed_load: self.fixed_load[id as usize], ..Node::new(id, sizes) };
        let linked = Renumbering::keeping(class.len(), |vertex| is_linked[vertex]);
        let found = self.balancer.solve(Subproblem::induced(&linked, node, links, weights))?;
        let lone = parallel::filter(class.len(), |id| (id as u32, (class[id] != SETTLED) & !is_linked[id]));
        let lone = lone.iter().map(|id| (node(*id).density(), std::slice::from_ref(id)));
        self.layering.update(lone.chain(found.iter().flat_map(|pieces| pieces.iter())));
        let all = AllEdges { ends, shares: self.balancer.shares };
        for id in ids {
            self.fixed_load[holder(all.get(id as usize))] += W::of(weights.get(id as usize));
        }
        if self.balancer.keep_held {
            self.hold_whole_edges(class);
            for pieces in &found {
                pieces.copy_held(&mut self.held);
            }
        }
        Ok(())
    }

    /// Sets `held`, as if no edge were split, for the edges whose first end has a class.
    fn hold_whole_edges(&mut self, class: &[u32]) {
        let all = AllEdges { ends: self.graph.edges(), shares: self.balancer.shares };
        self.held.resize(all.len(), W::ZERO);
        self.held.par_iter_mut().enumerate().with_min_len(1 << 14).for_each(|(id, held)| {
            let link = all.get(id);
            let first = link.ends[0] as usize;
            if class[first] != SETTLED {
                let whole = W::of(self.balancer.weights.get(id)) * W::of(self.layering.scale_of(first));
                *held = if holder(link) == first { whole } else { W::ZERO };
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::{Orientation, Progress, Verified, Weights, verify};

    #[test]
    fn the_last_resort_repairs_the_worst_guess_in_one_round() {
        for seed in 0..10 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let count = rng.u32(500..2000);
            let edges: Vec<_> = (1..count).map(|vertex| [vertex - 1, vertex]).collect();
            let weights = Weights::from_integers(edges.iter().map(|_| 100_000 + rng.u64(..3) / 2));
            let graph = Graph::new(count as usize, edges).unwrap().with_edge_weights(weights).unwrap();
            let last_resorts = AtomicUsize::new(0);
            let hook = |progress: Progress| {
                last_resorts.fetch_add(usize::from(progress.stage == "repairing ranges of layers"), Relaxed);
                ControlFlow::Continue(())
            };
            let shares = Share::zeros(graph.edge_count());
            let (layering, held) =
                solve_from::<i64>(&graph, &shares, Vec::new(), true, Control::with_hook(&hook)).unwrap();
            assert_eq!(last_resorts.into_inner(), 1, "seed {seed}");

            let (orientation, mut text) = (Orientation::new((&graph).into(), layering, held), Vec::new());
            orientation.write_certificate(|vertex| vertex.to_string(), &mut text).unwrap();
            let proven = verify(&graph, |vertex| vertex.to_string(), &text);
            assert_eq!(proven, Ok(Verified::Decomposition(orientation.decomposition().clone())));
        }
    }
}
