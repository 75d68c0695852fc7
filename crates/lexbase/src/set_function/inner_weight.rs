//! The weight of the edges inside a set of vertices.

use std::sync::OnceLock;

use super::cheaper_end::CheaperEnd;
use super::{Kind, Oracle, Peeler, SetFunction};
use crate::graphs::Adjacency;
use crate::numbers::{floats, has_whole_sums};
use crate::{Network, Weights};

/// The supermodular function of densest subgraphs: the weight of the edges or hyperedges inside a set.
/// For k-cliques, pass the hypergraph from [`cliques`](crate::cliques).
///
/// [`decompose`](crate::decompose) solves it much faster than the general solver; this form is for
/// iterative methods and for combining with other functions.
pub fn inner_weight<'a>(network: impl Into<Network<'a>>) -> impl SetFunction + 'a {
    let network = network.into();
    InnerWeight {
        network,
        weights: floats(network.edge_weights(), network.edge_count()),
        incident: OnceLock::new(),
    }
}

struct InnerWeight<'a> {
    network: Network<'a>,
    weights: Vec<f64>,
    /// Each vertex's edges.
    incident: OnceLock<Adjacency<u32>>,
}

impl SetFunction for InnerWeight<'_> {
    fn size(&self) -> usize {
        self.network.vertex_count()
    }

    fn kind(&self) -> Kind {
        Kind::Supermodular
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.gains(set, 0).iter().sum()
    }

    fn is_integer_valued(&self) -> bool {
        has_whole_sums(self.network.edge_weights())
    }

    /// The highest degree, which parallel edges and hyperedges can take past the number of vertices.
    fn rounding_steps(&self) -> f64 {
        let mut degrees = vec![0u32; self.size()];
        for edge in 0..self.weights.len() {
            for &vertex in self.network.members(edge) {
                degrees[vertex as usize] += 1;
            }
        }
        degrees.into_iter().max().unwrap_or(0).into()
    }

    fn weights(&self) -> Option<&Weights> {
        self.network.vertex_weights()
    }

    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        let edges = 0..self.network.edge_count();
        let pins = edges
            .flat_map(|edge| self.network.members(edge).iter().map(move |&vertex| (vertex, edge as u32)));
        let incident = self.incident.get_or_init(|| Adjacency::group(self.size(), pins));
        let degree = |vertex| incident.row(vertex).iter().map(|&edge| self.weights[edge as usize]).sum();
        let degree = (0..self.size()).map(degree).collect();
        Some(Box::new(Degrees { function: self, incident, degree, is_gone: vec![false; self.weights.len()] }))
    }

    /// Each edge goes to its last member in the chain.
    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        let mut position = vec![chain.len() as u32; self.size()];
        for (at, &vertex) in (0..).zip(chain) {
            position[vertex as usize] = at;
        }
        let (network, weights) = (self.network, &self.weights);
        let gains = crate::runtime::parallel::tally(weights.len(), chain.len() + 1, |range, gains| {
            for edge in range {
                let last =
                    network.members(edge).iter().fold(0, |last, &vertex| position[vertex as usize].max(last));
                gains[last as usize] += weights[edge];
            }
        });
        gains[from..chain.len()].to_vec()
    }

    fn oracle(&self) -> Option<Box<dyn Oracle + '_>> {
        let Network::Graph(graph) = self.network else { return None };
        Some(Box::new(CheaperEnd::new(graph)))
    }
}

struct Degrees<'a> {
    function: &'a InnerWeight<'a>,
    incident: &'a Adjacency<u32>,
    degree: Vec<f64>,
    is_gone: Vec<bool>,
}

impl Peeler for Degrees<'_> {
    fn marginal(&self, vertex: u32) -> f64 {
        self.degree[vertex as usize]
    }

    fn remove(&mut self, vertex: u32, changed: &mut dyn FnMut(u32)) -> f64 {
        // Summed afresh: the running degree has lost digits to subtraction.
        let mut cost = 0.0;
        for &edge in self.incident.row(vertex as usize) {
            if !std::mem::replace(&mut self.is_gone[edge as usize], true) {
                let weight = self.function.weights[edge as usize];
                cost += weight;
                for &other in
                    self.function.network.members(edge as usize).iter().filter(|&&other| other != vertex)
                {
                    self.degree[other as usize] -= weight;
                    changed(other);
                }
            }
        }
        cost
    }
}
