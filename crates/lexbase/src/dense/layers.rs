//! The exact dense decomposition of a graph: guess, solve, check, mend.
//!
//! The guess fixes most edges on one end. The edges left in doubt fall into many small components,
//! which are solved exactly. The result is optimal if no fixed edge lies on its denser end. Where
//! one does, the pieces at its ends are joined and solved again.
//!
//! Such local mending may go on for long, so after a few rounds whole ranges of density are solved
//! again. That round is the last: solving the vertices of a range keeps their densities inside it,
//! so no edge that leaves the range can turn wrong.

use rayon::prelude::*;

use super::divide::Divider;
use super::edges::{AllEdges, Edges, Share};
use super::guess::Guess;
use super::layering::{Layering, SETTLED};
use super::part::{Link, Node, Part};
use crate::amount::{Amount, Ratio};
use crate::{Control, Graph, Result, parallel};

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
    let mut solver = Solver {
        graph,
        divider: Divider { weights, shares: &shares, keep_held, control },
        layering: Layering::new(count),
        base: parallel::tally(all.len(), count, |range, base: &mut [W]| {
            range.for_each(|id| base[holder(all.get(id))] += W::of(weights.get(id)));
        }),
        held: Vec::new(),
    };
    solver.solve_part(free, &vec![0; count])?;
    solver.mend(all)?;
    Ok((solver.layering, solver.held))
}

/// The end on which a link is counted in [`Solver::base`].
#[inline]
fn holder(link: Link) -> usize {
    link.ends[usize::from(link.share < 0.5)] as usize
}

struct Solver<'a, W> {
    graph: &'a Graph,
    divider: Divider<'a>,
    layering: Layering,
    /// Each vertex's load, were every edge wholly on its [`holder`].
    base: Vec<W>,
    held: Vec<W>,
}

impl<W: Amount> Solver<'_, W> {
    /// Solves again until no edge is misplaced.
    fn mend(&mut self, edges: AllEdges) -> Result<()> {
        for round in 0.. {
            let Some(class) = self.layering.classes_to_mend(&self.layering.misplaced(edges), round) else {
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
            self.solve_part(free, class)?;
        }
        Ok(())
    }

    /// Solves the vertices that have a class, with `links` free and all other edges staying put.
    fn solve_part(&mut self, mut links: Vec<Link>, class: &[u32]) -> Result<()> {
        const LONE: u32 = u32::MAX;
        let (ends, weights, sizes) = (self.graph.edges(), self.graph.edge_units(), self.graph.vertex_units());
        let ids: Vec<u32> = links.iter().map(|link| link.id).collect();
        let mut position = vec![LONE; class.len()];
        for link in &links {
            self.base[holder(*link)] -= W::of(weights.get(link.id as usize));
            link.ends.iter().for_each(|&end| position[end as usize] = 0);
        }
        let (mut nodes, mut lone) = (Vec::with_capacity(class.len()), Vec::with_capacity(class.len()));
        for (id, position) in (0..).zip(&mut position).filter(|&(id, _)| class[id as usize] != SETTLED) {
            if *position == LONE {
                lone.push([id]);
            } else {
                *position = nodes.len() as u32;
                nodes.push(Node { id, base: self.base[id as usize], size: W::of(sizes.get(id as usize)) });
            }
        }
        links.iter_mut().for_each(|link| link.ends = link.ends.map(|end| position[end as usize]));
        let found = self.divider.solve(Part { nodes, links, is_local: false })?;
        let alone = |id: u32| Ratio::new(self.base[id as usize].units(), sizes.get(id as usize));
        let lone = lone.iter().map(|id| (alone(id[0]), &id[..]));
        self.layering.update(lone.chain(found.iter().flat_map(|pieces| pieces.iter())));
        let all = AllEdges { ends, shares: self.divider.shares };
        for id in ids {
            self.base[holder(all.get(id as usize))] += W::of(weights.get(id as usize));
        }
        if self.divider.keep_held {
            self.hold_whole_edges(class);
            found.iter().for_each(|pieces| pieces.copy_held(&mut self.held));
        }
        Ok(())
    }

    /// Sets `held`, as if no edge were split, for the edges whose first end has a class.
    fn hold_whole_edges(&mut self, class: &[u32]) {
        let all = AllEdges { ends: self.graph.edges(), shares: self.divider.shares };
        self.held.resize(all.len(), W::ZERO);
        self.held.par_iter_mut().enumerate().with_min_len(1 << 14).for_each(|(id, held)| {
            let link = all.get(id);
            let first = link.ends[0] as usize;
            if class[first] != SETTLED {
                let whole = W::of(self.divider.weights.get(id)) * W::of(self.layering.scale_of(first));
                *held = if holder(link) == first { whole } else { W::ZERO };
            }
        });
    }
}
