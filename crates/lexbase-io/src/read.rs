//! The path from a file to a labelled graph: bytes, text, format, parser, rules.

use std::path::Path;

use lexbase::{Decimal, Graph, Hypergraph, Network, Weights};

use crate::bytes::{Bytes, Packing, display_name, unpack};
use crate::decode::decode;
use crate::error::{Fault, Parsed, Result, fail};
use crate::labels::Interner;
use crate::raw::Raw;
use crate::{Labels, ReadOptions, VertexWeights, formats, rules, sheets, vertex_weights};

/// A network from a file, with its labels and an account of how it was read.
#[derive(Clone, Debug)]
pub struct Dataset {
    content: Content,
    labels: Labels,
    description: String,
    notices: Vec<String>,
}

#[derive(Clone, Debug)]
enum Content {
    Graph(Graph),
    Hypergraph(Hypergraph),
}

impl Content {
    fn network(&self) -> Network<'_> {
        match self {
            Self::Graph(graph) => graph.into(),
            Self::Hypergraph(hypergraph) => hypergraph.into(),
        }
    }

    fn with_vertex_weights(self, weights: Weights) -> lexbase::Result<Self> {
        match self {
            Self::Graph(graph) => graph.with_vertex_weights(weights).map(Self::Graph),
            Self::Hypergraph(hypergraph) => hypergraph.with_vertex_weights(weights).map(Self::Hypergraph),
        }
    }
}

impl Dataset {
    /// A copy of a network that came from no file, so that results on it can be written.
    ///
    /// # Errors
    /// If there is not one label for each vertex, all different.
    pub fn from_network(network: Network, labels: &[impl AsRef<str>]) -> Result<Self> {
        let mut distinct = Interner::default();
        labels.iter().for_each(|label| _ = distinct.intern(label.as_ref()));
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
        Ok(Self { content, labels: distinct.into(), description, notices: Vec::new() })
    }

    /// The numbered network, for the solvers.
    pub fn network(&self) -> Network<'_> {
        self.content.network()
    }

    /// Each vertex's label.
    pub fn labels(&self) -> &Labels {
        &self.labels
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

/// Reads a graph file, or standard input for `-`, on the current rayon thread pool.
///
/// # Errors
/// If the file cannot be read, or cannot be understood without a risky guess.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Dataset> {
    let name = display_name(path.as_ref());
    let (bytes, packing) = Bytes::load_packed(path.as_ref())?;
    let raw = parse(&name, &bytes, &packing, options)?;
    drop(bytes);
    finish(&name, raw, options)
}

/// Like [`read`], for a file in memory. `name` serves in messages and as a hint at the format.
///
/// ```
/// use lexbase_io::{ReadOptions, read_bytes};
///
/// let data = read_bytes("trades.csv", b"from,to,weight\nAda,Bo,2.5\n", &ReadOptions::default())?;
/// assert_eq!(data.labels().get(1), "Bo");
/// assert_eq!(data.network().edge_weights().unwrap().total().to_string(), "5/2");
/// # Ok::<(), lexbase_io::Error>(())
/// ```
///
/// # Errors
/// As for [`read`].
pub fn read_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Dataset> {
    let (unpacked, packing) = unpack(bytes).map_err(|fault| fault.in_file(name, ""))?;
    finish(name, parse(name, unpacked.as_deref().unwrap_or(bytes), &packing, options)?, options)
}

fn parse(name: &str, bytes: &[u8], packing: &Packing, options: &ReadOptions) -> Result<Raw> {
    let mut notices = Vec::new();
    let sheet = sheets::detect(bytes);
    let text = match sheet {
        Some(format) => sheets::render(format, bytes, options, &mut notices).map(Into::into),
        None => decode(bytes, options.encoding.as_deref(), &mut notices),
    };
    let text = text.map_err(|fault| fault.in_file(name, ""))?;
    let parsed = formats::parse(packing.inner_name.as_deref().unwrap_or(name), &text, sheet, options)
        .and_then(|mut raw| {
            settle_vertex_weights(&mut raw, options)?;
            Ok(raw)
        });
    let mut raw = parsed.map_err(|fault| fault.in_file(name, &text))?;
    raw.notices.splice(..0, notices);
    raw.details.splice(1..1, packing.compression.iter().map(|&name| name.into()));
    Ok(raw)
}

/// Leaves the file's own vertex weights in `raw` only if they are asked for and valid.
fn settle_vertex_weights(raw: &mut Raw, options: &ReadOptions) -> Parsed<()> {
    match (raw.vertex_weights.take(), &options.vertex_weights) {
        (Some(weights), Some(VertexWeights::Declared)) => raw.vertex_weights = Some(Ok(weights?)),
        (None, Some(VertexWeights::Declared)) => {
            fail!("the file declares no vertex weights; give --vertex-weights a path")
        }
        (Some(_), None) => {
            raw.notices.push("ignored the file's vertex weights; --vertex-weights declared uses them".into())
        }
        _ => {}
    }
    Ok(())
}

fn finish(name: &str, raw: Raw, options: &ReadOptions) -> Result<Dataset> {
    let Raw { labels, edges, hyperedges, weights, vertex_weights, mut details, mut notices } = raw;
    let sizes: Option<Vec<Decimal>> = match &options.vertex_weights {
        Some(VertexWeights::File(path)) => {
            Some(vertex_weights::read(path, &labels, options.encoding.as_deref(), &mut notices)?)
        }
        _ => vertex_weights.and_then(Result::ok),
    };
    if !details.iter().any(|detail| detail.starts_with("weights")) {
        details.push(if weights.is_some() { "weighted" } else { "unweighted" }.into());
    }
    details.extend(sizes.is_some().then(|| "vertex weights".into()));
    let content = match hyperedges {
        Some(edges) => {
            rules::hypergraph(labels.len(), edges, weights, options, &mut notices).map(Content::Hypergraph)
        }
        None => rules::graph(labels.len(), edges, weights, options, &mut notices).map(Content::Graph),
    };
    let content = content.and_then(|content| match sizes {
        Some(sizes) => content.with_vertex_weights(Weights::from_decimals(&sizes)).map_err(Fault::from),
        None => Ok(content),
    });
    let content = content.map_err(|fault| fault.in_file(name, ""))?;
    let network = content.network();
    for (kind, weights) in [("edge", network.edge_weights()), ("vertex", network.vertex_weights())] {
        if let Some(error) = weights.and_then(Weights::rounding_error) {
            notices.push(format!(
                "the {kind} weights span more than 128 bits, so they were rounded up by at most {:e} in all; the result is not exact",
                error.to_f64()
            ));
        }
    }
    Ok(Dataset { content, labels, description: details.join(", "), notices })
}
