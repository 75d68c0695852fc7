//! What the caller may say about a file.

use std::path::PathBuf;
use std::str::FromStr;

/// How to read a file. The default detects everything; each field is the command-line flag of its name.
///
/// ```
/// let mut options = lexbase_io::ReadOptions::default();
/// options.weight = Some("amount".into());
/// options.bipartite = true;
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if detection should not decide.
    pub format: Option<Format>,
    /// The text encoding, such as `windows-1251`.
    pub encoding: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// Whether a table's first row is a header or size line.
    pub header: Option<bool>,
    /// The column of one end: a name, or a number from 1.
    pub source: Option<String>,
    /// The column of the other end.
    pub target: Option<String>,
    /// The column or attribute of edge weights.
    pub weight: Option<String>,
    /// Ignore the weights that the file declares.
    pub unweighted: bool,
    /// Where vertex weights come from; without it, every vertex counts 1.
    pub vertex_weights: Option<VertexWeights>,
    /// Count every line, repeats included.
    pub multigraph: bool,
    /// Count loops and one-member hyperedges.
    pub keep_loops: bool,
    /// Treat the two columns as separate name spaces.
    pub bipartite: bool,
}

/// A source of vertex weights.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VertexWeights {
    /// The graph file's own.
    Declared,
    /// A table of labels and weights.
    File(PathBuf),
}

macro_rules! formats {
    ($($variant:ident $name:literal $title:literal,)*) => {
        /// A file format. It parses from the names that `--format` takes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $(#[doc = concat!("`", $name, "`: ", $title, ".")] $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `--format` takes.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }
        }
    };
}

formats! {
    Edges "edges" "edge list",
    Csv "csv" "CSV",
    Tsv "tsv" "TSV",
    Parquet "parquet" "Parquet",
    Xlsx "xlsx" "Excel",
    Konect "konect" "KONECT",
    Matrix "matrix" "adjacency matrix",
    AdjacencyList "adjacency-list" "adjacency list",
    Dimacs "dimacs" "DIMACS",
    Metis "metis" "METIS",
    MatrixMarket "mtx" "Matrix Market",
    Pajek "pajek" "Pajek",
    Gml "gml" "GML",
    GraphMl "graphml" "GraphML",
    Gexf "gexf" "GEXF",
    Json "json" "node-link JSON",
    Hyperedges "hyperedges" "one hyperedge a line",
    Hmetis "hmetis" "hMETIS",
    Hif "hif" "HIF",
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.to_ascii_lowercase();
        let name = match name.as_str() {
            "edgelist" | "edge-list" | "snap" => "edges",
            "adjlist" => "adjacency-list",
            "node-link" => "json",
            "hgr" => "hmetis",
            "matrix-market" | "matrixmarket" => "mtx",
            other => other,
        };
        Self::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            format!("`{name}` is not a format; choose from {}", names.join(", "))
        })
    }
}
