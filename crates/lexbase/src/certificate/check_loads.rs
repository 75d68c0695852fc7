//! Checks the certificate of ideal loads.
//!
//! With the stronger layers contracted, each connected piece of a layer must hold `λ` on every node
//! but a root, and be `λ`-connected to that root. Then no set in it has more than `λ·(size - 1)`
//! inside, so capacity over `λ` is a convex combination of its spanning trees.
//!
//! Overflow: each share is checked to be at most the total capacity times `Q`, under 2^251, and sums
//! saturate. The flows run only once every load is known to be `P`, under 2^126.

use ethnum::U256;
use hashbrown::HashMap;

use super::Subject;
use super::edge_list::EdgeList;
use super::lines::{Lines, ensure};
use crate::numbers::Ratio;
use crate::results::IdealLoads;
use crate::{Control, Error, Network, Result};

pub(super) fn check(mut subject: Subject, lines: &mut Lines) -> Result<IdealLoads> {
    let Network::Graph(graph) = subject.network else {
        return Err(Error::Rejected("same graph: the certificate is for a graph, not a hypergraph".into()));
    };
    subject.declare(lines)?;
    subject.check_identity()?;
    let capacities = graph.edge_units();
    let (mut strengths, mut listed) = (Vec::<(u128, u128)>::new(), EdgeList::default());
    let mut layer_of_pair: HashMap<[u32; 2], usize> = HashMap::new();
    let mut contracted = Sets::new(graph.vertex_count());
    while let Some(mut line) = lines.take("layer") {
        let ((p, q), start) = (line.fraction()?, line.position());
        line.finish()?;
        let falls =
            strengths.last().is_none_or(|&(above, under)| U256::new(p) * under < U256::new(above) * q);
        ensure!(falls && p > 0, "order: the strength on line {start} is 0, or not below the one before");
        let mut layer = Layer::default();
        while let Some(mut line) = lines.take("e") {
            lines.poll()?;
            let (u, first, v, second) = (
                line.vertex(&subject.vertices)?,
                line.number::<U256>()?,
                line.vertex(&subject.vertices)?,
                line.number::<U256>()?,
            );
            line.finish()?;
            let (capacity, remainder) = first.saturating_add(second).div_rem(q.into());
            ensure!(
                remainder == 0 && capacity <= capacities.total,
                "shares: those on line {} add up to no edge's capacity",
                line.position()
            );
            let ends = [contracted.find(u), contracted.find(v)];
            ensure!(
                ends[0] != ends[1],
                "nesting: the edge on line {} lies inside a stronger part",
                line.position()
            );
            ensure!(
                first.max(second) <= p,
                "loads: a share on line {} is more than the layer's strength",
                line.position()
            );
            listed.push(&[u, v], capacity.as_u128());
            layer_of_pair.insert([u.min(v), u.max(v)], strengths.len());
            layer.add(ends, [first.as_u128(), second.as_u128()]);
        }
        ensure!(!layer.heads.is_empty(), "order: the layer on line {start} is empty");
        let roots = layer.roots(p, &mut contracted);
        let roots = roots.ok_or_else(|| {
            Error::Rejected(format!(
                "loads: in the layer on line {start}, a piece does not hold its strength on all nodes but one"
            ))
        })?;
        ensure!(
            layer.is_connected(p, roots, lines.control)?,
            "connectivity: in the layer on line {start}, a set is stronger than the layer"
        );
        strengths.push((p, q));
    }
    lines.finish()?;

    let mut due = EdgeList::default();
    let edges = graph.edges().iter().enumerate();
    for (edge, ends) in edges.filter(|&(edge, [u, v])| u != v && capacities.get(edge) > 0) {
        due.push(ends, capacities.get(edge));
    }
    ensure!(
        due.sorted() == listed.sorted(),
        "shares: the `e` lines are not the graph's edges, each with shares that add up to its capacity"
    );
    let from_weakest = |&[u, v]: &[u32; 2]| {
        layer_of_pair.get(&[u.min(v), u.max(v)]).map_or(0, |layer| (strengths.len() - 1 - layer) as u32)
    };
    let layer_of = graph.edges().iter().map(from_weakest).collect();
    Ok(IdealLoads::new(graph, strengths.iter().rev().map(|&(p, q)| Ratio::new(p, q)).collect(), layer_of))
}

/// The verifier's own disjoint sets.
struct Sets(Vec<u32>);

impl Sets {
    fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn find(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }
}

/// One layer's edges between the parts that the stronger layers make. Arcs `2e` and `2e + 1` are an edge.
#[derive(Default)]
struct Layer {
    node_of: HashMap<u32, usize>,
    parts: Vec<u32>,
    leaving: Vec<Vec<usize>>,
    heads: Vec<usize>,
    held: Vec<u128>,
}

impl Layer {
    fn add(&mut self, ends: [u32; 2], shares: [u128; 2]) {
        let nodes = ends.map(|part| {
            *self.node_of.entry(part).or_insert_with(|| {
                self.parts.push(part);
                self.leaving.push(Vec::new());
                self.parts.len() - 1
            })
        });
        for side in 0..2 {
            self.leaving[nodes[side]].push(self.heads.len());
            self.heads.push(nodes[1 - side]);
            self.held.push(shares[side]);
        }
    }

    /// Contracts the layer, and marks its roots, if each piece has one that holds 0 and all else hold `level`.
    fn roots(&self, level: u128, contracted: &mut Sets) -> Option<Vec<bool>> {
        let mut pieces = self.parts.len();
        for ends in self.heads.chunks(2) {
            let [a, b] = [ends[0], ends[1]].map(|node| contracted.find(self.parts[node]));
            contracted.0[a.max(b) as usize] = a.min(b);
            pieces -= usize::from(a != b);
        }
        let load =
            |arcs: &Vec<usize>| arcs.iter().fold(0u128, |load, &arc| load.saturating_add(self.held[arc]));
        let is_root: Vec<_> = self
            .leaving
            .iter()
            .map(load)
            .map(|load| (load == 0 || load == level).then_some(load == 0))
            .collect::<Option<_>>()?;
        // A piece without a root fails the test of connectivity, so counting them is enough.
        (is_root.iter().filter(|&&is_root| is_root).count() == pieces).then_some(is_root)
    }

    /// Whether each node can send `level` to the roots. A node that can then serves as a root too,
    /// and in random order that keeps most searches short.
    fn is_connected(&mut self, level: u128, mut is_sink: Vec<bool>, control: Control) -> Result<bool> {
        let mut order: Vec<usize> = (0..is_sink.len()).filter(|&node| !is_sink[node]).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut order);
        // For each node, the last search that reached it and the arc by which it did.
        let (mut reached, mut search) = (vec![(0u64, 0); is_sink.len()], 0);
        for (done, &source) in order.iter().enumerate() {
            let (mut left, mut changes) = (level, Vec::new());
            while left > 0 {
                control.report("checking connectivity", done, Some(order.len()))?;
                search += 1;
                let last_arcs = self.arcs_into_sinks(source, left, &is_sink, &mut reached, search);
                if last_arcs.is_empty() {
                    return Ok(false);
                }
                for last in last_arcs {
                    let before = |&arc: &usize| {
                        Some(self.heads[arc ^ 1]).filter(|&tail| tail != source).map(|tail| reached[tail].1)
                    };
                    let path = || std::iter::successors(Some(last), before);
                    let amount = path().map(|arc| self.held[arc]).fold(left, u128::min);
                    for arc in path().take_while(|_| amount > 0) {
                        (self.held[arc], self.held[arc ^ 1]) =
                            (self.held[arc] - amount, self.held[arc ^ 1] + amount);
                        changes.push((arc, amount));
                    }
                    left -= amount;
                }
            }
            for (arc, amount) in changes.into_iter().rev() {
                (self.held[arc], self.held[arc ^ 1]) = (self.held[arc] + amount, self.held[arc ^ 1] - amount);
            }
            is_sink[source] = true;
        }
        Ok(true)
    }

    /// Searches breadth first until it has found arcs into sinks that hold `wanted`.
    fn arcs_into_sinks(
        &self,
        source: usize,
        wanted: u128,
        is_sink: &[bool],
        reached: &mut [(u64, usize)],
        search: u64,
    ) -> Vec<usize> {
        let (mut queue, mut last_arcs, mut found) =
            (std::collections::VecDeque::from([source]), Vec::new(), 0u128);
        reached[source].0 = search;
        while let Some(node) = queue.pop_front().filter(|_| found < wanted) {
            for &arc in self.leaving[node].iter().filter(|&&arc| self.held[arc] > 0) {
                let head = self.heads[arc];
                if is_sink[head] {
                    last_arcs.push(arc);
                    found = found.saturating_add(if node == source {
                        self.held[arc]
                    } else {
                        self.held[arc].min(self.held[reached[node].1]) / 4 + 1
                    });
                } else if reached[head].0 != search {
                    reached[head] = (search, arc);
                    queue.push_back(head);
                }
            }
        }
        last_arcs
    }
}
