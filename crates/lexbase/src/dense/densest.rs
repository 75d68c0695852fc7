//! The top layer alone: prune to a core, guess, prune again, and run Dinkelbach's iteration.

use super::pruning::{Core, View, may_reach};
use crate::balance::{AllEdges, Edges, Guess, Link, Node, Share, Subproblem, densest_nodes};
use crate::graphs::Renumbering;
use crate::numbers::{Amount, Ratio};
use crate::runtime::parallel;
use crate::{Control, Graph, Result};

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
    let problem = induced::<W>(view, all, &view.candidates(all, bound));
    let (density, mut members) = densest_nodes(problem, view.weights, bound, control)?;
    if let Some(core) = core {
        for vertex in &mut members {
            *vertex = core.vertices[*vertex as usize];
        }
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

fn induced<W: Amount>(view: View, edges: AllEdges, inside: &[bool]) -> Subproblem<W> {
    let links = parallel::filter(edges.len(), move |at| {
        let link @ Link { ends: [u, v], .. } = edges.get(at);
        (link, inside[u as usize] & inside[v as usize])
    });
    let chosen = Renumbering::keeping(view.count, |vertex| inside[vertex]);
    Subproblem::induced(&chosen, |id| Node::new(id, view.sizes), links, view.weights)
}
