//! Minimum cuts, and k-cuts from the nested partitions.

use std::cmp::Reverse;

use super::capping::capped;
use super::splitting::greedy_cuts;
use super::sweep::Sweep;
use super::{hub_side, ideal_loads};
use crate::numbers::{Amount, given_sum, with_amount};
use crate::runtime::require;
use crate::{Control, Fraction, Graph, Partition, Result, Weights};

/// A partition of the vertices, and the capacity that it cuts. Its value and its bound hold for the
/// capacities as they were given, however many orders of magnitude they span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    value: Fraction,
    lower_bound: Fraction,
    partition: Partition,
    exact: bool,
}

pub(super) struct Found {
    pub(super) partition: Partition,
    /// `None` says that the cut is a minimum.
    pub(super) lower_bound: Option<Fraction>,
}

impl Cut {
    /// The cut that `solve` finds once the capacities are capped.
    fn of(graph: &Graph, parts: usize, solve: impl FnOnce(&Graph) -> Result<Found>) -> Result<Self> {
        let solved = capped(graph, parts, 2);
        Ok(Self::new(graph, &solved, solve(&solved)?))
    }

    /// What was found in `solved`, with its value and its bound in the capacities as they were given.
    pub(super) fn new(graph: &Graph, solved: &Graph, Found { partition, lower_bound }: Found) -> Self {
        let crossing = partition.crossing_edges(graph);
        let crossing = crossing.iter().map(|&edge| edge as usize);
        let capacities = solved.edge_units();
        let lower_bound = lower_bound.unwrap_or_else(|| {
            Fraction::scaled(crossing.clone().map(|edge| capacities.get(edge)).sum(), 1, capacities.exponent)
        });
        let added = solved.edge_weights().and_then(Weights::rounding_error).cloned().unwrap_or_default();
        let lower_bound = (lower_bound - added).max(Fraction::default());
        let value = given_sum(graph.edge_weights(), crossing);
        Self { exact: graph.has_exact_capacities() && lower_bound == value, value, lower_bound, partition }
    }

    /// The capacity of the edges between parts.
    pub fn value(&self) -> &Fraction {
        &self.value
    }

    /// No cut of the kind that was asked for has less than this.
    pub fn lower_bound(&self) -> &Fraction {
        &self.lower_bound
    }

    /// The parts.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// Whether the cut is proven to be a minimum, with no capacity rounded.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}

/// A minimum cut into two parts, exactly. For a disconnected graph its value is 0.
///
/// Each vertex in turn sends the best value so far to the vertices before it. Most need no flow, and the
/// other flows stay local, so it takes near-linear time in practice.
///
/// ```
/// use lexbase::trees::minimum_cut;
/// use lexbase::{Control, Fraction, Graph};
///
/// let square = Graph::new(4, vec![[0, 1], [1, 2], [2, 3], [3, 0]])?;
/// assert_eq!(minimum_cut(&square, Control::default())?.value(), &Fraction::from(2));
/// # Ok::<(), lexbase::Error>(())
/// ```
///
/// # Errors
/// If the graph has under two vertices, or `control` cancels.
pub fn minimum_cut(graph: &Graph, control: Control) -> Result<Cut> {
    let count = graph.vertex_count();
    require!(count >= 2, "a cut needs 2 vertices or more, but the graph has {count}");
    Cut::of(graph, 2, |graph| in_two(graph, control))
}

fn in_two(graph: &Graph, control: Control) -> Result<Found> {
    let side = with_amount!([graph.edge_units().total, 4], |W| lightest_side::<W>(graph, control)?);
    let smallest = || Partition::components(graph).parts().into_iter().min_by_key(Vec::len);
    let side = side.or_else(smallest).unwrap_or_default();
    Ok(Found { partition: Partition::in_two(graph.vertex_count(), &side), lower_bound: None })
}

/// One side of a minimum cut, if the graph is connected.
///
/// The removed vertices are on one side of a cheaper cut than the best so far, if there is one. A vertex may
/// join them untried once that much of its capacity leads to them, or half of all that it has.
fn lightest_side<W: Amount>(graph: &Graph, control: Control) -> Result<Option<Vec<u32>>> {
    let (count, capacities) = (graph.vertex_count(), graph.edge_units());
    let links = graph.usable_edges().map(|(edge, ends)| (ends, W::of(capacities.get(edge))));
    let (mut degree, mut lightest_edge) = (vec![W::ZERO; count], W::of(capacities.total));
    for (ends, capacity) in links.clone() {
        lightest_edge = lightest_edge.min(capacity);
        for end in ends {
            degree[end as usize] += capacity;
        }
    }
    let by_degree = || degree.iter().copied().zip(0u32..);
    let ((mut best, least), (_, hub)) = by_degree().min().zip(by_degree().max()).expect("there are vertices");
    let mut side = vec![least];
    if best > lightest_edge {
        // Both ends hold a link's capacity, so it weighs twice that.
        let mut margin: Vec<_> = degree.iter().map(|&degree| degree.min(best + best)).collect();
        let (mut sweep, both) = (Sweep::default(), |(ends, capacity)| (ends, [capacity; 2]));
        match hub_side::contracted(links.clone(), (&degree, &margin), hub, best) {
            Some((links, is_inside)) => {
                sweep.reset(count, links.iter().copied().map(both), best);
                for vertex in (0..count).filter(|&vertex| is_inside[vertex]) {
                    margin[vertex] = W::ZERO;
                }
            }
            None => sweep.reset(count, links.map(both), best),
        }
        (sweep.margin, sweep.spare) = (margin, vec![W::ZERO; count]);
        sweep.remove(hub);
        sweep.drop_marginal();
        let mut trials = 0;
        while let Some(vertex) = (best > lightest_edge).then(|| sweep.next()).flatten() {
            if trials < 256 || trials % 256 == 0 {
                control.report("finding the minimum cut", trials, Some(count))?;
            }
            let left = sweep.route(vertex, best);
            if left > W::ZERO {
                (best, side) = (best - left, sweep.reached().to_vec());
            }
            sweep.remove(vertex);
            trials += 1;
        }
    }
    let is_connected = best > lightest_edge || (best > W::ZERO && Partition::components(graph).count() == 1);
    Ok(is_connected.then_some(side))
}

/// A cut into `parts` parts whose value is at most twice its lower bound, and so twice the optimum.
/// For two parts it is the exact [`minimum_cut`].
///
/// Layers of the [`ideal_loads`] are removed, weakest first, while they make too few parts. Every
/// further part costs any cut at least the next layer's strength, which gives the bound. They are
/// cut off that layer's parts, lightest first, at no more than twice that each. Greedy cuts are tried too:
/// minimum cuts one after another, and vertices of least degree, alone or after those.
///
/// # Errors
/// If `parts` is below 2 or above the number of vertices, or `control` cancels.
pub fn k_cut(graph: &Graph, parts: usize, control: Control) -> Result<Cut> {
    let count = graph.vertex_count();
    require!(
        (2..=count).contains(&parts),
        "a cut has from 2 parts to one for each vertex, here {count}, not {parts}"
    );
    if parts == 2 {
        return minimum_cut(graph, control);
    }
    Cut::of(graph, parts, |graph| {
        let Found { partition, lower_bound } = along_layers(graph, parts, control)?;
        let capacities = graph.edge_units();
        let value = |partition: &Partition| -> u128 {
            partition.crossing_edges(graph).into_iter().map(|edge| capacities.get(edge as usize)).sum()
        };
        let found = Fraction::scaled(value(&partition), 1, capacities.exponent);
        let may_improve = lower_bound.as_ref().is_some_and(|bound| *bound < found);
        let others = if may_improve { greedy_cuts(graph, parts, control)? } else { Vec::new() };
        let partition = std::iter::once(partition).chain(others).min_by_key(value).expect("there is one");
        Ok(Found { partition, lower_bound })
    })
}

fn along_layers(graph: &Graph, parts: usize, control: Control) -> Result<Found> {
    let (count, loads) = (graph.vertex_count(), ideal_loads(graph, control)?);
    let (mut removed, mut made, mut bound) = (0, loads.component_count(), Fraction::default());
    if made >= parts {
        let mut components = loads.partition(0).parts();
        components.sort_by_key(|component| Reverse(component.len()));
        let spare = components[..=made - parts].iter().map(|component| [components[0][0], component[0]]);
        let partition = Partition::joining(count, loads.forest.iter().copied().chain(spare));
        return Ok(Found { partition, lower_bound: None });
    }
    while made + loads.layers()[removed].rank() < parts {
        bound = &bound + loads.layers()[removed].capacity();
        made += loads.layers()[removed].rank();
        removed += 1;
    }
    bound = bound + loads.layers()[removed].strength() * &Fraction::from((parts - made) as i64);

    let (coarse, fine) = (loads.partition(removed), loads.partition(removed + 1));
    let mut degree = vec![0; fine.count()];
    for (edge, ends) in graph.usable_edges().filter(|&(edge, _)| loads.layer_of(edge) == Some(removed)) {
        for &end in &ends {
            degree[fine.part_of()[end as usize] as usize] += graph.edge_units().get(edge);
        }
    }
    let fine_parts = fine.parts();
    let mut nodes: Vec<_> = fine_parts
        .iter()
        .zip(degree)
        .map(|(part, degree)| (coarse.part_of()[part[0] as usize], degree, part[0]))
        .collect();
    nodes.sort_unstable();
    let mut pairs: Vec<_> =
        fine_parts.iter().flat_map(|part| part.iter().map(|&vertex| [part[0], vertex])).collect();
    for group in nodes.chunk_by(|a, b| a.0 == b.0) {
        let cut_off = (group.len() - 1).min(parts - made);
        made += cut_off;
        pairs.extend(group[cut_off..].iter().map(|node| [group[cut_off].2, node.2]));
    }
    // Every cut is a whole number of units.
    let unit = Fraction::scaled(1, 1, graph.edge_units().exponent);
    let lower_bound = Some((bound / unit.clone()).ceil() * unit);
    Ok(Found { partition: Partition::joining(count, pairs.into_iter()), lower_bound })
}
