//! Explicit packings of spanning trees, and covers by forests.

use std::collections::BTreeMap;

use super::union::{Bundle, fill};
use super::{IdealLoads, Kruskal, ideal_loads, usable_edges};
use crate::adjacency::Adjacency;
use crate::amount::Ratio;
use crate::dense::balanced_shares;
use crate::error::require;
use crate::{Control, Error, Fraction, Graph, Result};

/// The most edges that all trees of a result may have together: 4 GiB.
const MOST_TREE_EDGES: usize = 1 << 30;

/// A tree or forest, and how much of it is used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    weight: Fraction,
    edges: Vec<u32>,
}

impl Tree {
    /// The capacity that it takes from each of its edges.
    pub fn weight(&self) -> &Fraction {
        &self.weight
    }

    /// Its edges, by their numbers in the graph, ascending.
    pub fn edges(&self) -> &[u32] {
        &self.edges
    }
}

/// Weighted spanning trees within the capacities, or weighted forests that use them up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packing {
    value: Fraction,
    bound: Fraction,
    trees: Vec<Tree>,
    exact: bool,
}

impl Packing {
    /// Joins equal trees. `unit` is the weight of one use.
    fn new(
        trees: impl IntoIterator<Item = (u128, Vec<u32>)>,
        unit: &Fraction,
        bound: Fraction,
        loads: &IdealLoads,
    ) -> Self {
        let mut uses: BTreeMap<Vec<u32>, u128> = BTreeMap::new();
        for (count, mut edges) in trees {
            edges.sort_unstable();
            *uses.entry(edges).or_default() += count;
        }
        let trees: Vec<_> = uses
            .into_iter()
            .map(|(edges, count)| Tree { weight: &Fraction::scaled(count, 1, 0) * unit, edges })
            .collect();
        let value: Fraction = trees.iter().map(|tree| tree.weight.clone()).sum();
        Self { exact: loads.is_exact() && value == bound, value, bound, trees }
    }

    /// The total weight of the trees.
    pub fn value(&self) -> &Fraction {
        &self.value
    }

    /// The best value possible, known from the ideal loads.
    pub fn bound(&self) -> &Fraction {
        &self.bound
    }

    /// The trees, all different.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    /// Whether the value is the best possible, with no capacity rounded.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}

fn check_size(edges: usize) -> Result<()> {
    match edges > MOST_TREE_EDGES {
        true => Err(Error::TooLarge(format!(
            "the trees would have over {MOST_TREE_EDGES} edges in all; use smaller weights, a part of the graph, or for a fractional packing a larger epsilon"
        ))),
        false => Ok(()),
    }
}

/// Weighted spanning trees within the capacities, worth at least `1 - epsilon` times the strength.
/// A disconnected graph has none; [`Partition::subgraphs`](crate::Partition::subgraphs) gives its components.
///
/// Trees are packed greedily, each by the load that its edges would have with it. That typically takes
/// a small multiple of `1/epsilon` trees for each edge of a minimum cut.
///
/// # Errors
/// If `epsilon` is not between 0 and 1, the trees would pass 2^30 edges in all, or `control` cancels.
pub fn fractional_packing(graph: &Graph, epsilon: f64, control: Control) -> Result<Packing> {
    require!(epsilon > 0.0 && epsilon < 1.0, "epsilon must be between 0 and 1");
    let (loads, units) = (ideal_loads(graph, control)?, graph.edge_units());
    let (edges, ends): (Vec<_>, Vec<_>) = usable_edges(graph).unzip();
    let goal = loads.strength() * (Fraction::from(1) - Fraction::from_f64(epsilon));
    let mut kruskal = Kruskal::new(graph.vertex_count(), &ends);
    let (mut uses, mut costs) =
        (vec![0u32; edges.len()], edges.iter().map(|&edge| units.float(edge).recip()).collect::<Vec<_>>());
    let (mut trees, mut unit) = (Vec::new(), Fraction::default());
    // The most uses of an edge over its capacity.
    let mut congestion = Ratio::ZERO;
    while &unit * &Fraction::from(trees.len() as i64) < goal {
        control.report("packing trees", trees.len(), None)?;
        check_size((trees.len() + 1) * graph.vertex_count().max(16))?;
        let tree = kruskal.forest(&costs);
        for at in tree.iter().map(|&at| at as usize) {
            uses[at] += 1;
            costs[at] = f64::from(uses[at] + 1) / units.float(edges[at]);
            congestion =
                congestion.max(Ratio { numerator: uses[at].into(), denominator: units.get(edges[at]) });
        }
        trees.push((1, tree.into_iter().map(|at| edges[at as usize] as u32).collect()));
        unit = Fraction::scaled(congestion.denominator, congestion.numerator, units.exponent);
    }
    Ok(Packing::new(trees, &unit, loads.strength(), &loads))
}

/// A largest set of edge-disjoint spanning trees: as many as the strength, rounded down. A capacity
/// is a number of parallel edges, and a tree's weight is how often it is used.
///
/// ```
/// use lexbase::trees::disjoint_trees;
/// use lexbase::{Control, Fraction, Graph};
///
/// let k4 = Graph::new(4, vec![[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]])?;
/// assert_eq!(disjoint_trees(&k4, Control::default())?.value(), &Fraction::from(2));
/// # Ok::<(), lexbase::Error>(())
/// ```
///
/// # Errors
/// If a capacity is not whole, or `control` cancels.
pub fn disjoint_trees(graph: &Graph, control: Control) -> Result<Packing> {
    let (mut edges, loads) = (bundles(graph, control)?, ideal_loads(graph, control)?);
    let k = loads.strength().floor();
    // The edges that every tree needs come first.
    edges.sort_by_key(|&(edge, _)| loads.layer_of(edge as usize));
    let forests = fill_with(graph.vertex_count(), &edges, whole(&k), control)?;
    Ok(Packing::new(forests, &1.into(), k, &loads))
}

/// The fewest forests that hold every edge as often as its capacity: as many as the arboricity.
///
/// # Errors
/// If a capacity is not whole, the forests would pass 2^30 edges in all, or `control` cancels.
pub fn forest_cover(graph: &Graph, control: Control) -> Result<Packing> {
    let (mut edges, loads) = (bundles(graph, control)?, ideal_loads(graph, control)?);
    // The edges with the least room come first.
    edges.sort_by_key(|&(edge, _)| std::cmp::Reverse(loads.layer_of(edge as usize)));
    let k = whole(&loads.arboricity());
    let (mut stretches, core, core_size) = peel(graph.vertex_count(), &edges, k);
    // The forests, each repeated by its weight, fill `0..k`. Every edge is on a stretch of that range.
    let mut start = 0;
    for (uses, forest) in fill_with(core_size, &core, k, control)? {
        stretches.extend(forest.into_iter().map(|edge| (edge, start..start + uses)));
        start += uses;
    }
    let mut borders: Vec<_> =
        stretches.iter().flat_map(|(_, stretch)| [stretch.start, stretch.end]).collect();
    borders.sort_unstable();
    borders.dedup();
    let between = |stretch: &std::ops::Range<u128>| {
        borders.partition_point(|&at| at < stretch.start)..borders.partition_point(|&at| at < stretch.end)
    };
    check_size(stretches.iter().map(|(_, stretch)| between(stretch).len()).sum())?;
    let mut forests: Vec<_> = borders.windows(2).map(|pair| (pair[1] - pair[0], Vec::new())).collect();
    stretches.iter().for_each(|(edge, stretch)| {
        forests[between(stretch)].iter_mut().for_each(|forest| forest.1.push(*edge))
    });
    Ok(Packing::new(forests, &1.into(), loads.arboricity(), &loads))
}

/// The usable edges with their numbers of copies, each from the end that holds it in a balanced orientation.
fn bundles(graph: &Graph, control: Control) -> Result<Vec<(u32, Bundle)>> {
    let units = graph.edge_units();
    require!(
        units.exponent >= 0,
        "whole trees need whole capacities, which count parallel edges; scale or ignore the weights"
    );
    let scale = 10u128
        .checked_pow(units.exponent as u32)
        .filter(|&scale| units.total.checked_mul(scale).is_some_and(|total| total < 1 << 96));
    let scale = scale
        .ok_or_else(|| Error::TooLarge("the capacities add up to more than 2^96; scale them down".into()))?;
    let shares = balanced_shares(graph, control)?;
    // Rounds each share the way that keeps its ends closest to their fractional loads.
    let mut surplus = vec![0.0; graph.vertex_count()];
    let bundle = |(edge, [u, v]): (usize, [u32; 2])| {
        let (share, weight) = (f64::from(shares[edge]), units.float(edge));
        let is_first = surplus[u as usize] - surplus[v as usize] < (2.0 * share - 1.0) * weight;
        surplus[u as usize] += (f64::from(is_first) - share) * weight;
        surplus[v as usize] -= (f64::from(is_first) - share) * weight;
        (edge as u32, (if is_first { [u, v] } else { [v, u] }, units.get(edge) * scale))
    };
    Ok(usable_edges(graph).map(bundle).collect())
}

fn whole(count: &Fraction) -> u128 {
    count.to_i128_pair().expect("it is at most the total capacity").0 as u128
}

/// [`fill`], in the graph's own edge numbers.
fn fill_with(
    vertex_count: usize,
    edges: &[(u32, Bundle)],
    k: u128,
    control: Control,
) -> Result<Vec<(u128, Vec<u32>)>> {
    let bundles: Vec<_> = edges.iter().map(|&(_, bundle)| bundle).collect();
    let mut forests = if bundles.is_empty() { Vec::new() } else { fill(vertex_count, &bundles, k, control)? };
    forests.iter_mut().flat_map(|(_, forest)| forest).for_each(|at| *at = edges[*at as usize].0);
    Ok(forests)
}

/// Edges, each with the stretch of forests that hold it.
type Stretches = Vec<(u32, std::ops::Range<u128>)>;

/// Removes vertices with at most `k` edges left, which can join `k` different forests as a leaf.
/// Returns those edges, then the others with their vertices renumbered, and the number of those.
fn peel(vertex_count: usize, edges: &[(u32, Bundle)], k: u128) -> (Stretches, Vec<(u32, Bundle)>, usize) {
    let incident = Adjacency::of_edges(vertex_count, edges.iter().map(|&(_, (ends, _))| ends), |at, head| {
        (at as u32, head)
    });
    let mut degree: Vec<u128> = (0..vertex_count)
        .map(|vertex| incident.row(vertex).iter().map(|&(at, _)| edges[at as usize].1.1).sum())
        .collect();
    let mut todo: Vec<_> = (0..vertex_count).filter(|&vertex| degree[vertex] <= k).collect();
    let (mut is_gone, mut stretches) = (vec![false; vertex_count], Vec::new());
    while let Some(vertex) = todo.pop() {
        is_gone[vertex] = true;
        let mut start = 0;
        for &(at, other) in incident.row(vertex).iter().filter(|&&(_, other)| !is_gone[other as usize]) {
            let ((edge, (_, copies)), degree) = (edges[at as usize], &mut degree[other as usize]);
            stretches.push((edge, start..start + copies));
            start += copies;
            todo.extend((*degree > k && *degree - copies <= k).then_some(other as usize));
            *degree -= copies;
        }
    }
    let number: Vec<u32> = is_gone
        .iter()
        .scan(0, |kept, &gone| Some(std::mem::replace(kept, *kept + u32::from(!gone))))
        .collect();
    let core = edges.iter().filter(|(_, (ends, _))| ends.iter().all(|&end| !is_gone[end as usize]));
    let core =
        core.map(|&(edge, (ends, copies))| (edge, (ends.map(|end| number[end as usize]), copies))).collect();
    (stretches, core, is_gone.iter().filter(|&&gone| !gone).count())
}
