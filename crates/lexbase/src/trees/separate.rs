//! Cuts that must separate two vertices, or two large parts.

use std::cmp::Reverse;

use super::capping::capped_at;
use super::cut::{Cut, Found};
use super::terminals::{Side, Terminals};
use super::{IdealLoads, ideal_loads, minimum_cut};
use crate::numbers::{Amount, with_amount};
use crate::runtime::require;
use crate::{Control, Fraction, Graph, Partition, Result};

/// Pairs of seeds are tried until so many have been, or until the flows have read so many edges.
const TRIES: usize = 16;
const EDGES_READ: usize = 30_000_000;

/// A minimum cut that separates two vertices, exactly. Of several, it gives the first the smallest part.
///
/// ```
/// use lexbase::trees::cut_between;
/// use lexbase::{Control, Fraction, Graph};
///
/// let graph = Graph::new(4, vec![[0, 1], [1, 2], [0, 2], [2, 3]])?;
/// assert_eq!(cut_between(&graph, [0, 1], Control::default())?.value(), &Fraction::from(2));
/// # Ok::<(), lexbase::Error>(())
/// ```
///
/// # Errors
/// If they are not two different vertices, or `control` cancels.
pub fn cut_between(graph: &Graph, [first, second]: [u32; 2], control: Control) -> Result<Cut> {
    let count = graph.vertex_count();
    require!((first.max(second) as usize) < count, "both vertices must be below {count}");
    require!(first != second, "no cut separates a vertex from itself; give two different ones");
    let solved = capped_at(graph, 2, |sets, _| sets.find(first) == sets.find(second));
    let side = with_amount!([solved.edge_units().total, 8], |W| {
        Terminals::<W>::new(&solved).cut([&[first], &[second]], 1, u128::MAX, control)?
    });
    let side = side.expect("every cut is below the limit").members;
    Ok(Cut::new(graph, &solved, Found { partition: Partition::in_two(count, &side), lower_bound: None }))
}

/// A cheap cut that leaves at least `min_part` vertices on each side, with a proven bound on the cheapest.
/// The problem is NP-hard. A side need not be connected.
///
/// It tries unions of the parts that hang weakly on the rest, and flows between far-apart seeds. Any such cut
/// splits each part of the [`ideal_loads`] that is too large for one side, so the minimum cut of the strongest
/// such part is the bound. That is weak where the cheapest cut is far above the graph's connectivity.
///
/// # Errors
/// If `min_part` is 0 or above half the vertices, or `control` cancels.
pub fn cut_with_min_part(graph: &Graph, min_part: usize, control: Control) -> Result<Cut> {
    let count = graph.vertex_count();
    require!(
        (1..=count / 2).contains(&min_part),
        "two parts of {min_part} vertices do not fit a graph of {count}; ask for 1 to {}",
        count / 2
    );
    if min_part == 1 {
        return minimum_cut(graph, control);
    }
    balanced_along(graph, &ideal_loads(graph, control)?, min_part, EDGES_READ, control)
}

/// [`cut_with_min_part`], given the ideal loads, a `min_part` that fits, and about how many edges flows may read.
pub fn balanced_along(
    graph: &Graph,
    loads: &IdealLoads,
    min_part: usize,
    effort: usize,
    control: Control,
) -> Result<Cut> {
    let count = graph.vertex_count();
    let largest = |removed: usize| {
        loads.partition(removed).parts().into_iter().max_by_key(Vec::len).unwrap_or_default()
    };
    let levels: Vec<_> = (0..=loads.layers().len()).collect();
    let split = levels.partition_point(|&removed| largest(removed).len() > count - min_part);
    let lower_bound = match split.checked_sub(1) {
        None => Fraction::default(),
        Some(removed) => {
            let parts = loads.partition(removed).subgraphs(graph);
            let part = parts.max_by_key(|part| part.vertices.len()).expect("there are vertices");
            minimum_cut(&part.graph, control)?.lower_bound().clone()
        }
    };
    let is_best = |side: &Side| Fraction::scaled(side.value, 1, graph.edge_units().exponent) <= lower_bound;

    let mut best = Side { value: u128::MAX, members: Vec::new() };
    let mut tried: Vec<_> = [0, 1, 2, 4, 8, 16]
        .into_iter()
        .chain(split..split + 3)
        .map(|step| step.min(levels.len() - 1))
        .collect();
    tried.extend([2, 4].map(|times| {
        levels
            .partition_point(|&removed| largest(removed).len() + times * min_part > count)
            .min(levels.len() - 1)
    }));
    tried.sort_unstable();
    tried.dedup();
    for removed in tried {
        control.report("finding the cut", 0, None)?;
        best = hanging(graph, &largest(removed), min_part)
            .filter(|side| side.value < best.value)
            .unwrap_or(best);
    }
    if best.members.is_empty() || !is_best(&best) {
        best = with_amount!([graph.edge_units().total, 8], |W| {
            by_flows::<W>(graph, &largest(0), min_part, effort, best, &is_best, control)?
        });
    }
    Ok(Cut::new(
        graph,
        graph,
        Found { partition: Partition::in_two(count, &best.members), lower_bound: Some(lower_bound) },
    ))
}

/// A union of the components that are left without `core`, cheapest for their size first, if one is large enough.
fn hanging(graph: &Graph, core: &[u32], least: usize) -> Option<Side> {
    let (count, capacities) = (graph.vertex_count(), graph.edge_units());
    let mut is_core = vec![false; count];
    core.iter().for_each(|&vertex| is_core[vertex as usize] = true);
    let outside = graph
        .usable_edges()
        .map(|(_, ends)| ends)
        .filter(|ends| ends.iter().all(|&end| !is_core[end as usize]));
    let components = Partition::joining(count, outside);
    let mut parts: Vec<_> =
        components.parts().into_iter().map(|members| Side { value: 0, members }).collect();
    for (edge, ends) in graph.usable_edges().filter(|&(_, [u, v])| is_core[u as usize] != is_core[v as usize])
    {
        let end = ends[usize::from(is_core[ends[0] as usize])];
        parts[components.part_of()[end as usize] as usize].value += capacities.get(edge);
    }
    parts.retain(|part| !is_core[part.members[0] as usize] && part.members.len() <= count - least);
    let price = |part: &Side| (part.value as f64 / part.members.len().min(least) as f64).to_bits();
    parts.sort_by_key(|part| (price(part), Reverse(part.members.len())));
    let mut side = Side { value: 0, members: Vec::new() };
    for part in parts {
        if side.members.len() < least && side.members.len() + part.members.len() <= count - least {
            side.value += part.value;
            side.members.extend(part.members);
        }
    }
    (side.members.len() >= least).then_some(side)
}

/// Grows sides from pairs of seeds in the largest component, `giant`, to beat `best`.
fn by_flows<W: Amount>(
    graph: &Graph,
    giant: &[u32],
    least: usize,
    effort: usize,
    mut best: Side,
    is_best: &dyn Fn(&Side) -> bool,
    control: Control,
) -> Result<Side> {
    let (mut terminals, mut rng) = (Terminals::<W>::new(graph), fastrand::Rng::with_seed(0));
    terminals.patience = (effort / graph.edge_count().max(1) / 6).min(40);
    // Other components cost nothing, so they help to fill the first side.
    let others = (0..graph.vertex_count() as u32).filter(|vertex| giant.binary_search(vertex).is_err());
    let others: Vec<_> =
        Some(others.collect::<Vec<_>>()).filter(|others| others.len() < least).unwrap_or_default();
    for attempt in 0..TRIES {
        let mut first = giant[rng.usize(..giant.len())];
        let second =
            if attempt % 2 == 0 { terminals.farthest(first) } else { giant[rng.usize(..giant.len())] };
        if attempt % 4 == 0 || first == second {
            first = terminals.farthest(second);
        }
        let seeds = [[&others[..], &[first]].concat(), vec![second]];
        best = terminals.cut([&seeds[0], &seeds[1]], least, best.value, control)?.unwrap_or(best);
        if is_best(&best) || terminals.flows * graph.edge_count() > effort {
            break;
        }
    }
    Ok(best)
}
