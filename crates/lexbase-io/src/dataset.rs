//! A network with its labels, and an account of how it was read.

use lexbase::{Graph, Hypergraph, Network, Weights};

use crate::attributed::Original;
use crate::error::{Fault, Result};
use crate::interner::Interner;
use crate::{Format, Labels};

/// A network from a file, with its labels and an account of how it was read.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub(crate) content: Content,
    pub(crate) labels: Labels,
    pub(crate) shown: Option<Labels>,
    pub(crate) original: Option<Original>,
    pub(crate) format: Option<Format>,
    pub(crate) columns: Columns,
    pub(crate) description: String,
    pub(crate) notices: Vec<String>,
}

/// The columns or attributes that were read, as [`ReadOptions`](crate::ReadOptions) would name them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// That of one end, unless the format leaves no choice.
    pub source: Option<String>,
    /// That of the other end.
    pub target: Option<String>,
    /// That of the edge weights, if there are any.
    pub weight: Option<String>,
}

/// A graph or a hypergraph, owned.
#[derive(Clone, Debug)]
pub enum Content {
    /// Edges have two ends.
    Graph(Graph),
    /// Edges have any number of members.
    Hypergraph(Hypergraph),
}

impl Content {
    /// A view for the solvers.
    pub fn network(&self) -> Network<'_> {
        match self {
            Self::Graph(graph) => graph.into(),
            Self::Hypergraph(hypergraph) => hypergraph.into(),
        }
    }

    /// The same with vertex weights.
    ///
    /// # Errors
    /// If there is not one positive weight for each vertex.
    pub fn with_vertex_weights(self, weights: Weights) -> lexbase::Result<Self> {
        match self {
            Self::Graph(graph) => graph.with_vertex_weights(weights).map(Self::Graph),
            Self::Hypergraph(hypergraph) => hypergraph.with_vertex_weights(weights).map(Self::Hypergraph),
        }
    }

    /// A notice for each list of weights that had to be rounded.
    pub(crate) fn rounding_notices(&self) -> impl Iterator<Item = String> {
        let lists = [("edge", self.network().edge_weights()), ("vertex", self.network().vertex_weights())];
        lists.into_iter().filter_map(|(kind, weights)| {
            let error = weights?.rounding_error()?.to_f64();
            Some(format!("the {kind} weights are no decimals within 128 bits, so they were rounded up by at most {error:e} in all; the result is not exact"))
        })
    }
}

impl Dataset {
    /// A copy of a network that came from no file, so that results on it can be written.
    ///
    /// # Errors
    /// If there is not one label for each vertex, all different.
    pub fn from_network(network: Network, labels: &[impl AsRef<str>]) -> Result<Self> {
        let mut distinct = Interner::default();
        for label in labels {
            distinct.intern(label.as_ref());
        }
        let content = match network {
            _ if distinct.len() != network.vertex_count() || distinct.len() != labels.len() => None,
            Network::Graph(graph) => Some(Content::Graph(graph.clone())),
            Network::Hypergraph(hypergraph) => Some(Content::Hypergraph(hypergraph.clone())),
            _ => None,
        };
        let content = content
            .ok_or_else(|| Fault::new("give each vertex a different label").in_file("the network", ""))?;
        let description = format!(
            "a network in memory, {}",
            if network.edge_weights().is_some() { "weighted" } else { "unweighted" }
        );
        Ok(Self {
            content,
            labels: distinct.into(),
            shown: None,
            original: None,
            format: None,
            columns: Columns::default(),
            description,
            notices: Vec::new(),
        })
    }

    /// The numbered network, for the solvers.
    pub fn network(&self) -> Network<'_> {
        self.content.network()
    }

    /// Each vertex's label.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// Each vertex's name for a person: its label, unless that is a mere id and the file has names too.
    pub fn display_labels(&self) -> &Labels {
        self.shown.as_ref().unwrap_or(&self.labels)
    }

    /// The file's format, if it came from a file.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The columns or attributes that were read.
    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    /// How the file was read, for a person: `CSV, gzip, ends from "from" and "to", unweighted`.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// One sentence for each guess made and each rule that changed something. Show them to the user.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}
