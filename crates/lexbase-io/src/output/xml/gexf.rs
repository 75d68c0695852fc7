//! GEXF 1.2, with positions, sizes and colours in its `viz` elements.

use std::io::{self, Write};

use hashbrown::HashSet;

use super::{Class, Escaped, Kind, Picture, Table, Values, value_in};

/// Each element of `viz`, with its attributes and the columns that fill them.
const LOOKS: [(&str, &[(&str, &str)]); 5] = [
    ("color", &[("r", "r"), ("g", "g"), ("b", "b")]),
    ("position", &[("x", "x"), ("y", "y"), ("z", "z")]),
    ("size", &[("value", "size")]),
    ("thickness", &[("value", "thickness")]),
    ("shape", &[("value", "shape")]),
];

/// An XML attribute's name, and the column that fills it.
type Slot = (&'static str, Option<usize>);

/// Where a class has the values that GEXF has places for.
struct Places {
    /// The columns that are attributes of the element itself.
    own: Vec<Slot>,
    looks: Vec<(&'static str, Vec<Slot>)>,
    /// Whether each column is written as an `attvalue`.
    is_listed: Vec<bool>,
}

impl Places {
    fn of(class: &Class, own: &[&'static str]) -> Self {
        let is_number =
            |&at: &usize| matches!(class.columns[at].kind, Kind::Integer | Kind::Long | Kind::Double);
        let own: Vec<_> = own
            .iter()
            .map(|&name| (name, class.find(name, false).filter(|at| name != "weight" || is_number(at))))
            .collect();
        // GraphML keeps a drawing in plain attributes; without a position, `size` is something else.
        let is_drawn = ["x", "y"].iter().all(|axis| class.find(axis, false).is_some_and(|at| is_number(&at)));
        let column = |name: &str| {
            class.find(name, true).or(class.find(name, false).filter(|at| is_drawn && is_number(at)))
        };
        let look = |&(element, parts): &(_, &[(_, &str)])| {
            (element, parts.iter().map(|&(part, name)| (part, column(name))).collect())
        };
        let is_own = |at: usize| own.iter().any(|&(_, column)| column == Some(at));
        let is_listed =
            class.columns.iter().enumerate().map(|(at, column)| !column.is_built_in && !is_own(at)).collect();
        Self { looks: LOOKS.iter().map(look).collect(), own, is_listed }
    }

    fn declare(&self, class: &Class, owner: &str, out: &mut dyn Write) -> io::Result<()> {
        if !self.is_listed.contains(&true) {
            return Ok(());
        }
        writeln!(out, r#"<attributes class="{owner}" mode="static">"#)?;
        for (at, column) in class.columns.iter().enumerate().filter(|&(at, _)| self.is_listed[at]) {
            let kind = match column.kind {
                Kind::Boolean => "boolean",
                Kind::Integer => "integer",
                Kind::Long => "long",
                Kind::Double => "double",
                Kind::Text => "string",
            };
            let default = column
                .default
                .map(|value| format!("<default>{}</default>", Escaped(value)))
                .unwrap_or_default();
            writeln!(
                out,
                r#"<attribute id="{at}" title="{}" type="{kind}">{default}</attribute>"#,
                Escaped(&column.name)
            )?;
        }
        writeln!(out, "</attributes>")
    }

    /// Writes the rest of an opening tag, and all that is inside the element.
    fn write(&self, class: &Class, values: &Values, out: &mut dyn Write) -> io::Result<()> {
        for &(name, column) in &self.own {
            let default = || column.and_then(|at| class.columns[at].default).map(Escaped);
            value_in(values, column)
                .or_else(default)
                .map_or(Ok(()), |value| write!(out, r#" {name}="{value}""#))?;
        }
        write!(out, ">")?;
        let mut listed = values.iter().filter(|&&(at, _)| self.is_listed[at]).peekable();
        if listed.peek().is_some() {
            write!(out, "<attvalues>")?;
            listed.try_for_each(|(at, value)| {
                write!(out, r#"<attvalue for="{at}" value="{}"/>"#, Escaped(value))
            })?;
            write!(out, "</attvalues>")?;
        }
        for (element, parts) in self.looks.iter().filter(|(_, parts)| value_in(values, parts[0].1).is_some())
        {
            write!(out, "<viz:{element}")?;
            for &(part, column) in parts {
                write!(out, r#" {part}="{}""#, value_in(values, column).unwrap_or(Escaped("0")))?;
            }
            write!(out, "/>")?;
        }
        Ok(())
    }
}

pub(in crate::output) fn write(table: &Table, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let picture = Picture::of(table)?;
    let (nodes, edges) = (&picture.nodes, &picture.edges);
    let (node_places, edge_places) = (Places::of(nodes, &["label"]), Places::of(edges, &["label", "weight"]));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">"#
    )?;
    writeln!(out, r#"<graph defaultedgetype="{}" mode="static">"#, direction(picture.is_directed()))?;
    node_places.declare(nodes, "node", out)?;
    edge_places.declare(edges, "edge", out)?;
    writeln!(out, "<nodes>")?;
    for node in &nodes.items {
        write!(out, r#"<node id="{}""#, picture.id(node.ends[0]))?;
        node_places.write(nodes, &picture.node_values(node), out)?;
        writeln!(out, "</node>")?;
    }
    writeln!(out, "</nodes>\n<edges>")?;
    // Each edge needs an id of its own, which the file's may not be.
    let (ids, directed, mut taken) = (edges.find("id", true), edges.find("directed", true), HashSet::new());
    let ids = ids.filter(|_| {
        edges.items.iter().all(|edge| {
            value_in(&picture.edge_values(edge), ids).is_some_and(|id| taken.insert(id.0.to_owned()))
        })
    });
    for (number, edge) in edges.items.iter().enumerate() {
        let values = picture.edge_values(edge);
        let id = value_in(&values, ids).map_or_else(|| number.to_string(), |id| id.to_string());
        write!(out, r#"<edge id="{id}" {}"#, picture.ends(edge))?;
        if let Some(Escaped(is_directed)) = value_in(&values, directed) {
            write!(out, r#" type="{}""#, direction(is_directed.eq_ignore_ascii_case("true")))?;
        }
        edge_places.write(edges, &values, out)?;
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "</edges>\n</graph>\n</gexf>")?;
    Ok(picture.notices)
}

fn direction(is_directed: bool) -> &'static str {
    if is_directed { "directed" } else { "undirected" }
}
