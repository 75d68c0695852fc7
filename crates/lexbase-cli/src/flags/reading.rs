//! The flags that say how to read the graph.

use std::path::PathBuf;

use clap::Args;
use lexbase::Merge;
use lexbase_io::{Condition, Format, ReadOptions, VertexWeights};

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Input {
    /// The graph file, a folder of a table's parts, or - for standard input
    #[arg(help_heading = None::<&str>)]
    pub(crate) file: PathBuf,
    #[arg(long, value_name = "NAME", help = format_help())]
    format: Option<Format>,
    /// The text encoding, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of an Excel workbook [default: the first, or one named edges]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What stands between the fields of a line, such as ';' or '::' [default: detected]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    separator: Option<String>,
    /// The first row is a header or a size line
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is an edge
    #[arg(long)]
    no_header: bool,
    /// The column of one end: a name, or a number from 1
    #[arg(long, value_name = "COL")]
    source: Option<String>,
    /// The column of the other end
    #[arg(long, value_name = "COL")]
    target: Option<String>,
    /// The column or attribute that holds edge weights
    #[arg(long, value_name = "COL")]
    weight: Option<String>,
    /// Ignore all edge weights, also those of --weight
    #[arg(long)]
    unweighted: bool,
    /// A table of labels and weights, or `declared` for the graph file's own
    #[arg(long, value_name = "PATH")]
    pub(crate) vertex_weights: Option<PathBuf>,
    /// Read only the rows that meet a condition, such as 'score>=400'; = != < <= > >= compare numbers, ISO dates or text. May be repeated
    #[arg(long = "where", value_name = "CONDITION")]
    conditions: Vec<Condition>,
    /// Drop the rows that lack an end or their weight
    #[arg(long)]
    skip_incomplete: bool,
    /// Name vertices by this attribute of theirs, or by their `id`
    #[arg(long, value_name = "ATTR")]
    label: Option<String>,
    /// How the weights of repeated and reversed pairs become one: sum, max, min or mean
    #[arg(long, value_name = "HOW", conflicts_with = "multigraph")]
    merge: Option<Merge>,
    /// Count every line, repeated pairs included
    #[arg(long)]
    multigraph: bool,
    /// Count each loop once, toward its vertex
    #[arg(long)]
    keep_loops: bool,
    /// Treat the two columns as separate name spaces
    #[arg(long)]
    bipartite: bool,
    /// Count cliques of K vertices instead of edges
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(2..))]
    pub(crate) cliques: Option<u32>,
    /// Only `densest` has this flag.
    #[arg(skip)]
    pub(crate) directed: bool,
}

fn format_help() -> String {
    let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
    format!("The file's format: {} [default: detected]", names.join(", "))
}

impl Input {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.encoding = self.encoding.clone();
        options.sheet = self.sheet.clone();
        options.header = (self.header || self.no_header).then_some(self.header);
        options.source = self.source.clone();
        options.target = self.target.clone();
        options.weight = self.weight.clone();
        options.unweighted = self.unweighted;
        options.vertex_weights = self.vertex_weights.clone().map(|path| match path.to_str() {
            Some("declared") => VertexWeights::Declared,
            _ => VertexWeights::File(path),
        });
        options.multigraph = self.multigraph;
        options.keep_loops = self.keep_loops;
        options.bipartite = self.bipartite;
        options.separator = self.separator.clone();
        options.skip_incomplete = self.skip_incomplete;
        options.merge = self.merge;
        options.conditions = self.conditions.clone();
        options.label = self.label.clone();
        options.directed = self.directed;
        options
    }
}
