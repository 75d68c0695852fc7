//! The numbered network that Python holds on to.

use std::path::PathBuf;

use lexbase::{Decimal, Graph, Hypergraph, Weights};
use lexbase_io::{Dataset, ReadOptions, VertexWeights};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::run::{Run, file_error, value_error};

pub(crate) type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[derive(FromPyObject)]
pub(crate) enum WeightList<'py> {
    Integers(PyReadonlyArray1<'py, u64>),
    Floats(PyReadonlyArray1<'py, f64>),
    Decimals(Vec<String>),
}

impl WeightList<'_> {
    pub(crate) fn weights(self) -> PyResult<Weights> {
        let decimals: Vec<_> = match self {
            Self::Integers(values) => return Ok(Weights::from_integers(values.as_array().iter().copied())),
            Self::Floats(values) => values.as_array().iter().map(|&value| Decimal::try_from(value)).collect(),
            Self::Decimals(texts) => texts.iter().map(|text| text.parse()).collect(),
        };
        let placed = |(at, decimal): (usize, lexbase::Result<_>)| {
            decimal.map_err(|error| value_error(format!("at position {at}, {error}")))
        };
        Ok(Weights::from_decimals(
            &decimals.into_iter().enumerate().map(placed).collect::<PyResult<Vec<_>>>()?,
        ))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    format: Option<String>,
    encoding: Option<String>,
    sheet: Option<String>,
    header: Option<bool>,
    source: Option<String>,
    target: Option<String>,
    weight: Option<String>,
    unweighted: bool,
    vertex_weights: Option<PathBuf>,
    multigraph: bool,
    keep_loops: bool,
    bipartite: bool,
}

enum Content {
    Graph(Graph),
    Hypergraph(Hypergraph),
}

#[pyclass(frozen, module = "lexbase._native")]
pub(crate) struct Network(Content);

impl Network {
    pub(crate) fn view(&self) -> lexbase::Network<'_> {
        match &self.0 {
            Content::Graph(graph) => graph.into(),
            Content::Hypergraph(hypergraph) => hypergraph.into(),
        }
    }

    pub(crate) fn graph(&self) -> PyResult<&Graph> {
        let Content::Graph(graph) = &self.0 else {
            return Err(value_error("this needs a graph, not a hypergraph"));
        };
        Ok(graph)
    }

    fn weighted(content: Content, weights: Option<Weights>, sizes: Option<Weights>) -> lexbase::Result<Self> {
        macro_rules! weighted {
            ($network:expr) => {{
                let network = weights
                    .into_iter()
                    .try_fold($network, |network, weights| network.with_edge_weights(weights))?;
                sizes.into_iter().try_fold(network, |network, sizes| network.with_vertex_weights(sizes))?
            }};
        }
        Ok(Self(match content {
            Content::Graph(graph) => Content::Graph(weighted!(graph)),
            Content::Hypergraph(hypergraph) => Content::Hypergraph(weighted!(hypergraph)),
        }))
    }

    fn copy_of(network: lexbase::Network) -> PyResult<Content> {
        match network {
            lexbase::Network::Graph(graph) => Ok(Content::Graph(graph.clone())),
            lexbase::Network::Hypergraph(hypergraph) => Ok(Content::Hypergraph(hypergraph.clone())),
            _ => Err(value_error("this kind of network is unknown")),
        }
    }
}

#[pymethods]
impl Network {
    /// `members` are the edges' vertices end to end: in pairs, or as many as `sizes` says for each hyperedge.
    #[new]
    fn new(
        vertex_count: usize,
        members: PyReadonlyArray1<u32>,
        sizes: Option<Vec<usize>>,
        weights: Option<WeightList>,
        vertex_weights: Option<WeightList>,
    ) -> PyResult<Self> {
        let mut members = members.as_slice()?;
        let content = match sizes {
            Some(sizes) => {
                let edges = sizes.into_iter().map(|size| members.split_off(..size).unwrap_or_default());
                Hypergraph::new(vertex_count, edges).map(Content::Hypergraph)
            }
            None => Graph::new(vertex_count, members.as_chunks().0.to_vec()).map(Content::Graph),
        };
        let [weights, sizes] =
            [weights, vertex_weights].map(|list| list.map(WeightList::weights).transpose());
        Self::weighted(content.map_err(value_error)?, weights?, sizes?).map_err(value_error)
    }

    /// The network, its labels, how it was read, and the notices.
    #[staticmethod]
    fn read(
        py: Python,
        path: PathBuf,
        reading: Reading,
        run: Run,
    ) -> PyResult<(Self, Vec<String>, String, Vec<String>)> {
        let mut options = ReadOptions::default();
        options.format = reading
            .format
            .map(|name| name.parse())
            .transpose()
            .map_err(|error: String| value_error(error))?;
        options.vertex_weights = reading.vertex_weights.map(|path| {
            if path.as_os_str() == "declared" { VertexWeights::Declared } else { VertexWeights::File(path) }
        });
        (options.encoding, options.sheet, options.header) = (reading.encoding, reading.sheet, reading.header);
        (options.source, options.target, options.weight) = (reading.source, reading.target, reading.weight);
        (options.unweighted, options.multigraph) = (reading.unweighted, reading.multigraph);
        (options.keep_loops, options.bipartite) = (reading.keep_loops, reading.bipartite);
        let data: Dataset = run.attempt(py, |_| lexbase_io::read(path, &options).map_err(file_error))?;
        Ok((
            Self(Self::copy_of(data.network())?),
            data.labels().iter().map(Into::into).collect(),
            data.description().into(),
            data.notices().to_vec(),
        ))
    }

    fn with_vertex_weights(&self, weights: WeightList) -> PyResult<Self> {
        Self::weighted(Self::copy_of(self.view())?, None, Some(weights.weights()?)).map_err(value_error)
    }

    fn cliques(&self, py: Python, size: usize, run: Run) -> PyResult<Self> {
        let graph = self.graph()?;
        run.solve(py, |control| lexbase::cliques(graph, size, lexbase_cli::most_cliques(size), control))
            .map(|found| Self(Content::Hypergraph(found)))
    }

    /// The numbers of vertices and edges, and whether it has hyperedges, edge weights and vertex weights.
    fn shape(&self) -> (usize, usize, bool, bool, bool) {
        let view = self.view();
        (
            view.vertex_count(),
            view.edge_count(),
            self.graph().is_err(),
            view.edge_weights().is_some(),
            view.vertex_weights().is_some(),
        )
    }

    /// The `members` and `sizes` that would make it again.
    fn members<'py>(&self, py: Python<'py>) -> (Array<'py, u32>, Option<Vec<usize>>) {
        let edges = (0..self.view().edge_count()).map(|edge| self.view().members(edge));
        match &self.0 {
            Content::Graph(graph) => (PyArray1::from_slice(py, graph.edges().as_flattened()), None),
            Content::Hypergraph(_) => (
                edges.clone().flatten().copied().collect::<Vec<_>>().into_pyarray(py),
                Some(edges.map(<[u32]>::len).collect()),
            ),
        }
    }

    /// The edge weights and the vertex weights, as fractions.
    fn weights(&self) -> [Option<Vec<String>>; 2] {
        let spelled = |weights: &Weights| (0..weights.len()).map(|at| weights.get(at).to_string()).collect();
        [self.view().edge_weights(), self.view().vertex_weights()].map(|weights| weights.map(spelled))
    }
}
