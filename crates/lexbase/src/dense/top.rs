//! The top layer alone: prune to a core, guess, prune again, and run Dinkelbach's iteration.

use super::edges::{AllEdges, Edges, Share};
use super::flow::Flow;
use super::guess::Guess;
use super::part::{Link, Node, Part};
use super::view::{Core, View, may_reach};
use crate::amount::{Amount, Ratio};
use crate::weights::Units;
use crate::{Control, Graph, Result, parallel};

/// Ranks of degrees are 1/32 of an octave wide, and ranks of guessed densities 1/2048.
const DEGREE_SHIFT: u32 = 18;
const GUESS_SHIFT: u32 = 12;

/// The density and the vertices of the maximal densest subgraph.
pub(super) fn solve<W: Amount>(graph: &Graph, control: Control) -> Result<(Ratio, Vec<u32>)> {
    let whole = View {
        ends: graph.edges(),
        count: graph.vertex_count(),
        weights: graph.edge_units(),
        sizes: graph.vertex_units(),
    };
    let (core, bound) = prune_by_degree::<W>(whole, control)?;
    let view = core.as_ref().map_or(whole, |core| core.view(whole));
    let shares = Share::zeros(view.ends.len());
    let all = AllEdges { ends: view.ends, shares: &shares };
    let scores = Guess::of_top(all, view.count, view.weights, view.sizes, control)?.density;
    let bound = bound.max(view.best_prefix::<W>(&scores, GUESS_SHIFT));
    let part = induced_part::<W>(view, all, &view.candidates(all, bound));
    let (density, mut members) = dinkelbach(part, view.weights, bound, control)?;
    if let Some(core) = core {
        members.iter_mut().for_each(|vertex| *vertex = core.vertices[*vertex as usize]);
    }
    Ok((density, members))
}

/// Drops vertices whose degree is below the density of some set, while that sheds enough of them
/// to pay for a copy. Returns what is left, unless that is everything, and that density.
fn prune_by_degree<W: Amount>(whole: View, control: Control) -> Result<(Option<Core>, Ratio)> {
    let (mut core, mut bound) = (None::<Core>, Ratio::ZERO);
    loop {
        control.report("pruning to a core", 0, None)?;
        let view = core.as_ref().map_or(whole, |core| core.view(whole));
        let degrees = view.degrees();
        bound = bound.max(view.best_prefix::<W>(&degrees, DEGREE_SHIFT));
        let stays = may_reach(&degrees, bound);
        if stays.iter().filter(|&&stays| stays).count() * 20 >= 17 * view.count {
            return Ok((core, bound));
        }
        core = Some(Core::induced(view, core.as_ref(), &stays));
    }
}

fn induced_part<W: Amount>(view: View, edges: AllEdges, inside: &[bool]) -> Part<W> {
    let mut nodes = Vec::with_capacity(view.count);
    let mut position = vec![0; view.count];
    for vertex in (0..view.count).filter(|&vertex| inside[vertex]) {
        position[vertex] = nodes.len() as u32;
        nodes.push(Node { id: vertex as u32, base: W::ZERO, size: W::of(view.sizes.get(vertex)) });
    }
    for (id, &[vertex, _]) in
        view.ends.iter().enumerate().filter(|&(_, &[u, v])| u == v && inside[u as usize])
    {
        nodes[position[vertex as usize] as usize].base += W::of(view.weights.get(id));
    }
    let position = &position[..];
    let links = parallel::filter(edges.len(), move |at| {
        let link @ Link { ends: [u, v], .. } = edges.get(at);
        (
            Link { ends: link.ends.map(|end| position[end as usize]), ..link },
            inside[u as usize] & inside[v as usize] & (u != v),
        )
    });
    Part { nodes, links, is_local: false }
}

/// Finds the densest set of `part`, given the density `bound` of one of its sets.
///
/// A flow at any density up to the best keeps every densest set on its upper side, and that side is
/// denser than the level unless the level is the best. So each flow raises the level or ends.
pub(super) fn dinkelbach<W: Amount>(
    part: Part<W>,
    weights: Units,
    mut bound: Ratio,
    control: Control,
) -> Result<(Ratio, Vec<u32>)> {
    let mut flow = Flow::default();
    let mut found: Vec<(Ratio, u32)> = Vec::new();
    let mut todo = vec![part];
    while let Some(mut part) = todo.pop() {
        part.localize();
        flow.level(&part, weights, bound, || control.report("finding the densest subgraph", 0, None))?;
        if !flow.has_excess() {
            found.extend(
                (0..).zip(&part.nodes).filter(|&(at, _)| flow.is_upper(at)).map(|(_, node)| (bound, node.id)),
            );
            continue;
        }
        flow.save_shares(&mut part);
        part.keep(|node| flow.is_upper(node));
        let fresh = todo.len();
        // The best component raises the level further, but a dense part seldom has more than one.
        if part.links.len() > 16 * part.nodes.len() {
            todo.push(part);
        } else {
            part.split(&mut todo, |node| found.push((node.density(), node.id)));
        }
        bound = todo[fresh..].iter().map(|part| part.mean(weights)).fold(bound, Ratio::max);
    }
    let best = found.iter().map(|&(density, _)| density).max().unwrap_or(bound);
    let mut vertices: Vec<_> =
        found.into_iter().filter(|&(density, _)| density == best).map(|(_, id)| id).collect();
    vertices.sort_unstable();
    Ok((best, vertices))
}
