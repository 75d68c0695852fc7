//! The groups of a graph, each with its exact counts.

use super::chance::Scratch;
use super::plateaus::pieces;
use super::standing::{Scored, View, standing_out};
use crate::graphs::UnionFind;
use crate::numbers::given_sum;
use crate::runtime::require;
use crate::{Control, Fraction, Graph, Network, Result, decompose};

/// Which groups [`groups`] looks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupOptions {
    count: usize,
    local: bool,
}

impl Default for GroupOptions {
    fn default() -> Self {
        Self { count: 10, local: false }
    }
}

impl GroupOptions {
    /// The most groups to give, which is otherwise 10.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Whether to give the locally densest subgraphs instead, exactly and densest first. Such a set is
    /// connected, is the densest part of itself, and has no edge to a denser layer.
    #[must_use]
    pub fn local(self, local: bool) -> Self {
        Self { local, ..self }
    }
}

/// A set of vertices, and its edges against chance.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    members: Vec<u32>,
    edge_count: usize,
    weight: Fraction,
    density: Fraction,
    expected_edges: f64,
    expected_weight: f64,
    score: f64,
}

impl Group {
    /// The members, ascending.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// How many edges are inside it.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// Their weight.
    pub fn weight(&self) -> &Fraction {
        &self.weight
    }

    /// That weight over the members' own.
    pub fn density(&self) -> &Fraction {
        &self.density
    }

    /// How many edges it would have if all were placed at random, with every vertex keeping its degree.
    pub fn expected_edges(&self) -> f64 {
        self.expected_edges
    }

    /// The same for its weight.
    pub fn expected_weight(&self) -> f64 {
        self.expected_weight
    }

    /// How far it stands out, or 0 if chance could explain it. It is a heuristic, for ranking the groups of one
    /// graph, and may change between versions.
    pub fn score(&self) -> f64 {
        self.score
    }
}

/// Groups that share no member, best first.
#[derive(Clone, Debug, PartialEq)]
pub struct Groups {
    groups: Vec<Group>,
    sides: Option<Vec<bool>>,
    exact: bool,
}

impl Groups {
    /// The groups. There are none if nothing stands out.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// If every edge joins two sides, whether each vertex is on the second. In each component, the first
    /// edge starts on the first side.
    pub fn sides(&self) -> Option<&[bool]> {
        self.sides.as_deref()
    }

    /// Whether these are the locally densest subgraphs, with no weight rounded. A ranking is never exact,
    /// though its counts are.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}

/// The groups that stand out most from their surroundings.
///
/// A group stands out if it has at least twice the edges, or the weight, that chance would give vertices of
/// its degrees, and more than any set of a random graph is likely to have. Groups that end sharply rank above
/// those that fade into their surroundings. The search is a heuristic and may miss one. Loops and vertex
/// weights play no part in it. It takes about as long as four dense decompositions, and more with two sides
/// or weights.
///
/// ```
/// use lexbase::{Control, Graph, GroupOptions, groups};
///
/// // A long cycle, eight of whose vertices are all joined.
/// let cycle = (0..1000).map(|v| [v, (v + 1) % 1000]);
/// let ring = (0..8).flat_map(|u| (0..u).map(move |v| [100 * u, 100 * v]));
/// let found = groups(&Graph::new(1000, cycle.chain(ring).collect())?, &GroupOptions::default(), Control::default())?;
/// assert_eq!(found.groups()[0].members(), [0, 100, 200, 300, 400, 500, 600, 700]);
/// # Ok::<(), lexbase::Error>(())
/// ```
///
/// # Errors
/// If no group is asked for, or `control` cancels.
pub fn groups(graph: &Graph, options: &GroupOptions, control: Control) -> Result<Groups> {
    require!(options.count > 0, "ask for at least 1 group");
    let sides = two_sides(graph);
    let views = View::all(graph, sides.as_deref());
    let mut found = if options.local {
        let scratch = &mut Scratch::new(graph.vertex_count());
        let scored = |members: Vec<u32>| Scored {
            score: views.iter().map(|view| view.score(&members, scratch)).fold(0.0, f64::max),
            members,
        };
        locally_densest(graph, control)?.into_iter().take(options.count).map(scored).collect()
    } else {
        standing_out(&views, options.count, control)?
    };
    found.truncate(options.count);
    let groups = counted(graph, found, sides.as_deref());
    Ok(Groups { groups, sides, exact: options.local && Network::from(graph).is_exact() })
}

/// The pieces that lean on no denser layer and have some weight: densest first, and then largest.
fn locally_densest(graph: &Graph, control: Control) -> Result<Vec<Vec<u32>>> {
    let layers = decompose(graph, control)?;
    let (pieces, layer_of) = (pieces(graph, &layers), layers.layer_of());
    let mut leans = vec![false; pieces.count()];
    for (_, ends) in graph.usable_edges() {
        for [own, other] in [ends, [ends[1], ends[0]]].map(|ends| ends.map(|end| end as usize)) {
            leans[pieces.part_of()[own] as usize] |= layer_of[own] > layer_of[other];
        }
    }
    let stands =
        |(members, leans): &(Vec<u32>, bool)| !leans && !layers.density_of(members[0] as usize).is_zero();
    let mut found: Vec<_> =
        pieces.parts().into_iter().zip(leans).filter(stands).map(|(members, _)| members).collect();
    found.sort_by_key(|members| (layer_of[members[0] as usize], std::cmp::Reverse(members.len())));
    Ok(found)
}

/// Each vertex's side, if the graph has edges and no cycle of odd length, loops apart.
fn two_sides(graph: &Graph) -> Option<Vec<bool>> {
    // Each vertex has a copy for either side.
    let mut copies = UnionFind::new(2 * graph.vertex_count());
    for (_, [u, v]) in graph.usable_edges() {
        copies.union(2 * u, 2 * v + 1);
        copies.union(2 * u + 1, 2 * v);
        if copies.find(2 * u) == copies.find(2 * u + 1) {
            return None;
        }
    }
    let mut is_second = vec![None; 2 * graph.vertex_count()];
    graph.usable_edges().next()?;
    for (_, [u, _]) in graph.usable_edges() {
        for side in 0..2 {
            is_second[copies.find(2 * u + side) as usize].get_or_insert(side == 1);
        }
    }
    Some(
        (0..graph.vertex_count() as u32)
            .map(|vertex| is_second[copies.find(2 * vertex) as usize] == Some(true))
            .collect(),
    )
}

/// Sums of degrees, from which chance follows.
#[derive(Clone, Copy, Default)]
struct Volumes {
    by_side: [f64; 2],
    squares: f64,
}

fn counted(graph: &Graph, found: Vec<Scored>, sides: Option<&[bool]>) -> Vec<Group> {
    let mut group_of = vec![usize::MAX; graph.vertex_count()];
    for (number, group) in found.iter().enumerate() {
        for &vertex in &group.members {
            group_of[vertex as usize] = number;
        }
    }
    let mut inside = vec![Vec::new(); found.len()];
    for (edge, &[u, v]) in graph.edges().iter().enumerate() {
        if let Some(edges) =
            inside.get_mut(group_of[u as usize]).filter(|_| group_of[u as usize] == group_of[v as usize])
        {
            edges.push(edge);
        }
    }
    let expected = |worth: &dyn Fn(usize) -> f64| -> Vec<f64> {
        let (mut degree, mut total) = (vec![0.0; graph.vertex_count()], 0.0);
        for (edge, [u, v]) in graph.usable_edges() {
            degree[u as usize] += worth(edge);
            degree[v as usize] += worth(edge);
            total += worth(edge);
        }
        let of = |group: &Scored| {
            let mut volumes = Volumes::default();
            for vertex in group.members.iter().map(|&vertex| vertex as usize) {
                volumes.by_side[usize::from(sides.is_some_and(|sides| sides[vertex]))] += degree[vertex];
                volumes.squares += degree[vertex].powi(2);
            }
            let [first, second] = volumes.by_side;
            let pairs =
                if sides.is_some() { first * second } else { (first * first - volumes.squares) / 4.0 };
            pairs / f64::max(total, 1.0)
        };
        found.iter().map(of).collect()
    };
    let (units, by_edges) = (graph.edge_units(), expected(&|_| 1.0));
    let by_weight = units.each.map_or_else(|| by_edges.clone(), |_| expected(&|edge| units.float(edge)));
    let group = |(number, (Scored { members, score }, edges)): (usize, (Scored, Vec<usize>))| {
        let weight = given_sum(graph.edge_weights(), edges.iter().copied());
        let density =
            &weight / &given_sum(graph.vertex_weights(), members.iter().map(|&vertex| vertex as usize));
        let expected_weight =
            (Fraction::from_f64(by_weight[number]) * Fraction::scaled(1, 1, units.exponent)).to_f64();
        Group {
            members,
            edge_count: edges.len(),
            weight,
            density,
            expected_edges: by_edges[number],
            expected_weight,
            score,
        }
    };
    found.into_iter().zip(inside).enumerate().map(group).collect()
}
