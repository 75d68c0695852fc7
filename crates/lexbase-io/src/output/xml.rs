//! GraphML and GEXF: the graph, with the table's columns as attributes of its nodes or edges.
//!
//! A table of vertices gives those vertices and the edges among them. A table of edges gives all
//! vertices, and an edge for each row.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use lexbase::{Graph, Network};

use super::{Cell, Rows, Table};

/// A node or an edge, and its row in the table if it has one.
type Item = (u32, Option<usize>);

struct Picture<'a, 't> {
    table: &'a Table<'t>,
    graph: &'a Graph,
    nodes: Vec<Item>,
    edges: Vec<Item>,
    /// What the rows are: `node` or `edge`.
    class: &'static str,
}

impl<'a, 't> Picture<'a, 't> {
    fn of(table: &'a Table<'t>) -> io::Result<Self> {
        let Network::Graph(graph) = table.data.network() else {
            return Err(io::Error::other("GraphML and GEXF hold no hyperedges; write .csv instead"));
        };
        let with_rows = |ids: &[u32]| ids.iter().copied().zip((0..).map(Some)).collect();
        let (nodes, edges, class) = match table.rows {
            Rows::Edges(edges) => (
                (0..graph.vertex_count() as u32).map(|vertex| (vertex, None)).collect(),
                with_rows(edges),
                "edge",
            ),
            Rows::Vertices(vertices) => {
                let mut is_shown = vec![false; graph.vertex_count()];
                vertices.iter().for_each(|&vertex| is_shown[vertex as usize] = true);
                let inside = (0..)
                    .zip(graph.edges())
                    .filter(|(_, ends)| ends.iter().all(|&end| is_shown[end as usize]));
                (with_rows(vertices), inside.map(|(edge, _)| (edge, None)).collect(), "node")
            }
        };
        Ok(Self { table, graph, nodes, edges, class })
    }

    fn label(&self, vertex: u32) -> impl Display {
        Escaped(self.table.data.labels().get(vertex))
    }

    fn ends(&self, edge: u32) -> String {
        let [source, target] = self.graph.edges()[edge as usize].map(|end| self.label(end));
        format!(r#"source="{source}" target="{target}""#)
    }

    fn weight(&self, edge: u32) -> Option<f64> {
        self.graph.edge_weights().map(|weights| weights.get(edge as usize).to_f64())
    }

    /// Each column's name and type.
    fn columns(&self) -> impl Iterator<Item = (usize, (impl Display, &'static str))> {
        let kind = |cell| match cell {
            Cell::Count(_) => "int",
            Cell::Decimal(_) => "double",
            Cell::Exact(_) => "string",
        };
        let names = self.table.columns.iter().map(|&name| Escaped(name));
        names.zip(self.table.kinds().map(kind)).enumerate()
    }

    fn values(&self, row: Option<usize>) -> impl Iterator<Item = (usize, impl Display)> {
        let cells = row.into_iter().flat_map(|row| self.table.cells(row).enumerate());
        cells.filter(|(_, cell)| *cell != Cell::Exact("")).map(|(at, cell)| (at, Escaped(cell.to_string())))
    }
}

pub(super) fn write_graphml(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let picture = Picture::of(table)?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    writeln!(out, r#"<key id="label" for="node" attr.name="label" attr.type="string"/>"#)?;
    writeln!(out, r#"<key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#)?;
    for (at, (name, kind)) in picture.columns() {
        writeln!(out, r#"<key id="d{at}" for="{}" attr.name="{name}" attr.type="{kind}"/>"#, picture.class)?;
    }
    writeln!(out, r#"<graph edgedefault="undirected">"#)?;
    let data = |row| {
        picture
            .values(row)
            .map(|(at, value)| format!(r#"<data key="d{at}">{value}</data>"#))
            .collect::<String>()
    };
    for &(vertex, row) in &picture.nodes {
        writeln!(
            out,
            r#"<node id="{0}"><data key="label">{0}</data>{1}</node>"#,
            picture.label(vertex),
            data(row)
        )?;
    }
    for &(edge, row) in &picture.edges {
        let weight = picture.weight(edge).map(|weight| format!(r#"<data key="weight">{weight:?}</data>"#));
        writeln!(out, "<edge {}>{}{}</edge>", picture.ends(edge), weight.unwrap_or_default(), data(row))?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

pub(super) fn write_gexf(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let picture = Picture::of(table)?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">"#)?;
    writeln!(
        out,
        "<graph defaultedgetype=\"undirected\" mode=\"static\">\n<attributes class=\"{}\" mode=\"static\">",
        picture.class
    )?;
    for (at, (name, kind)) in picture.columns() {
        writeln!(out, r#"<attribute id="{at}" title="{name}" type="{}"/>"#, kind.replace("int", "integer"))?;
    }
    writeln!(out, "</attributes>\n<nodes>")?;
    let data = |row: Option<usize>| {
        let values =
            picture.values(row).map(|(at, value)| format!(r#"<attvalue for="{at}" value="{value}"/>"#));
        row.map_or(String::new(), |_| format!("<attvalues>{}</attvalues>", values.collect::<String>()))
    };
    for &(vertex, row) in &picture.nodes {
        writeln!(out, r#"<node id="{0}" label="{0}">{1}</node>"#, picture.label(vertex), data(row))?;
    }
    writeln!(out, "</nodes>\n<edges>")?;
    for (id, &(edge, row)) in picture.edges.iter().enumerate() {
        let weight = picture.weight(edge).map(|weight| format!(r#" weight="{weight:?}""#));
        writeln!(
            out,
            r#"<edge id="{id}" {}{}>{}</edge>"#,
            picture.ends(edge),
            weight.unwrap_or_default(),
            data(row)
        )?;
    }
    writeln!(out, "</edges>\n</graph>\n</gexf>")
}

/// Text that stays text in an attribute or an element. A character that XML cannot hold is spelled `\u{1}`.
struct Escaped<T>(T);

impl<T: AsRef<str>> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => write!(f, "&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => write!(f, "{}", character.escape_unicode()),
            _ => f.write_char(character),
        })
    }
}
