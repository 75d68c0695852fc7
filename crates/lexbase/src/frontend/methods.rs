//! The choice of an iterative method, and what its estimate says about a graph.

use crate::function::{self, SetFunction, inner_weight, p_mean};
use crate::iterative::{Estimate, Options, fista, frank_wolfe, greedy_plus_plus, super_greedy_plus_plus};
use crate::{Control, Error, Fraction, Graph, Network, Partition, Result};

/// An iterative method for dense sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Greedy++, or SuperGreedy++ for any other function than the edges inside a set.
    Peeling,
    /// Frank-Wolfe with an exact oracle.
    FrankWolfe,
    /// FISTA, which is for the edges of a graph.
    Fista,
}

impl Method {
    /// Runs on the edges inside a set or, given a power, on the p-mean of its degrees.
    pub fn on_network(
        self,
        network: Network,
        power: Option<f64>,
        options: &Options,
        control: Control,
    ) -> Result<Estimate> {
        match (self, power) {
            (_, Some(p)) => {
                self.on_function(&p_mean(graph_for("the p-mean", network)?, p)?, options, control)
            }
            (Self::Peeling, None) => greedy_plus_plus(network, options, control),
            (Self::FrankWolfe, None) => frank_wolfe(&inner_weight(network), options, control),
            (Self::Fista, None) => fista(graph_for("FISTA", network)?, options, control),
        }
    }

    /// Runs on a supermodular function.
    pub fn on_function(
        self,
        function: &dyn SetFunction,
        options: &Options,
        control: Control,
    ) -> Result<Estimate> {
        match self {
            Self::Peeling => super_greedy_plus_plus(function, options, control),
            Self::FrankWolfe => frank_wolfe(function, options, control),
            Self::Fista => {
                Err(Error::Invalid("FISTA is for the edges of a graph; use Greedy++ or Frank-Wolfe".into()))
            }
        }
    }
}

/// The density of a set, in the sense of [`Method::on_network`].
pub fn density_of(network: Network, power: Option<f64>, members: &[u32]) -> Result<Fraction> {
    match power {
        Some(p) => function::density(&p_mean(graph_for("the p-mean", network)?, p)?, members),
        None => Ok(network.density(members)),
    }
}

/// The network as the graph that `feature` needs.
pub fn graph_for<'a>(feature: &str, network: Network<'a>) -> Result<&'a Graph> {
    match network {
        Network::Graph(graph) => Ok(graph),
        Network::Hypergraph(_) => {
            Err(Error::Invalid(format!("this is a hypergraph, but {feature} needs a graph")))
        }
    }
}

/// What an estimate of the ideal loads says.
#[derive(Clone, Debug)]
pub struct ApproximateLoads {
    /// The candidate layers that have any load, weakest first.
    pub layers: Vec<ApproximateLayer>,
    /// How many connected components the graph has.
    pub components: usize,
    /// About the strength; 0 if the graph is disconnected.
    pub strength: f64,
    /// About the fractional arboricity, from below.
    pub fractional_arboricity: f64,
    /// That rounded up, unless it is above a whole number by rounding alone.
    pub arboricity: f64,
}

/// A candidate layer of edges.
#[derive(Clone, Debug)]
pub struct ApproximateLayer {
    /// The load on each unit of its capacity.
    pub load: f64,
    /// How many edges it has.
    pub edge_count: usize,
    /// Their total capacity.
    pub capacity: Fraction,
}

impl ApproximateLoads {
    /// From the result of [`greedy_tree_packing`](crate::trees::greedy_tree_packing) on `graph`.
    pub fn new(graph: &Graph, estimate: &Estimate) -> Self {
        let layer_of = estimate.layer_of().iter().copied().map(Some);
        let sums = graph
            .edge_weights()
            .and_then(|weights| weights.summed_by(estimate.layers().len(), layer_of).ok());
        let layer = |(at, &(load, edge_count)): (usize, &(f64, usize))| {
            let capacity =
                sums.as_ref().map_or_else(|| Fraction::from(edge_count as i64), |sums| sums.given_sum([at]));
            (load > 0.0).then_some(ApproximateLayer { load, edge_count, capacity })
        };
        let layers: Vec<_> = estimate.layers().iter().enumerate().filter_map(layer).collect();
        let components = Partition::components(graph).count();
        let strength = layers.first().filter(|_| components == 1).map_or(0.0, |layer| layer.load.recip());
        let fractional_arboricity = layers.last().map_or(0.0, |layer| layer.load.recip());
        let arboricity = (fractional_arboricity * (1.0 - 1e-12)).ceil();
        Self { layers, components, strength, fractional_arboricity, arboricity }
    }
}
