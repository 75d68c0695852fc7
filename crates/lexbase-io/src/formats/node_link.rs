//! Graphs in JSON: the node-link form of D3 and NetworkX, Cytoscape's `elements`, the JSON Graph
//! Format, and a plain array of edges.

use super::json::{Object, Value};
use crate::ReadOptions;
use crate::attributed::Builder;
use crate::error::{Parsed, fail};
use crate::raw::Raw;

pub(super) fn parse(file: Value, options: &ReadOptions) -> Parsed<Raw> {
    let (nodes, links) = find_lists(file)?;
    let mut builder = Builder::new(&["weight", "value"], options);
    let links: Vec<_> = links.into_iter().map(|link| Link::read(link, options)).collect::<Parsed<_>>()?;
    let is_bit_row = |link: &Link| {
        link.place.starts_with('[')
            && link.attributes.0.len() == 1
            && link.ends.iter().all(|end| ["0", "1"].contains(&end.0))
    };
    if links.len() == 3 && links.iter().all(is_bit_row) && options.weight.is_none() {
        fail!(
            "this looks like an adjacency matrix, not a list of edges; save it as CSV and use --format matrix"
        );
    }
    let names: Vec<_> = nodes.iter().map(|&node| name_of(node)).collect::<Parsed<_>>()?;

    // D3 and early NetworkX name a link's ends by their positions in the node list.
    let known: hashbrown::HashSet<_> =
        names.iter().filter(|name| name.is_id).filter_map(|name| name.text.as_deref()).collect();
    let ends = || links.iter().flat_map(|link| link.ends);
    let by_position = ends().all(|end| end.0.parse().is_ok_and(|at: usize| at < nodes.len()))
        && !ends().all(|end| known.contains(end.0));
    for (at, (node, name)) in nodes.iter().zip(&names).enumerate() {
        let position = at.to_string();
        let id = name.text.as_deref().filter(|_| !by_position).unwrap_or(&position);
        builder.node(Some(id), name.text.as_deref(), node.0)?;
    }
    for link in &links {
        builder.edge(Some(&link.ends[0].text()), Some(&link.ends[1].text()), link.place)?;
        link.attributes.0.iter().for_each(|(name, value)| builder.attribute(name, &value.text(), value.0));
    }
    let mut raw = builder.finish()?;
    raw.details.extend(by_position.then(|| "ends by position in the node list".into()));
    Ok(raw)
}

fn find_lists(file: Value) -> Parsed<(Vec<Value>, Vec<Value>)> {
    if file.0.starts_with('[') {
        return Ok((Vec::new(), file.array("the file")?));
    }
    let top = file.object("the file")?;
    let inner = ["elements", "graph", "data"]
        .into_iter()
        .filter_map(|key| top.get(key)?.object("").ok())
        .collect::<Vec<_>>();
    for graph in std::iter::once(&top).chain(&inner) {
        let Some(key) = ["links", "edges"].into_iter().find(|key| graph.get(key).is_some()) else { continue };
        let nodes = match graph.get("nodes").filter(|nodes| nodes.0.starts_with('{')) {
            Some(by_id) => by_id.keys(),
            None => graph.items("nodes")?,
        };
        return Ok((nodes, graph.items(key)?));
    }
    fail!("the JSON has no list of `links`, `edges` or `incidences`; export the graph in node-link form")
}

struct Name<'a> {
    text: Option<std::borrow::Cow<'a, str>>,
    is_id: bool,
}

fn name_of(node: Value) -> Parsed<Name> {
    if !node.0.starts_with('{') {
        return Ok(Name { text: Some(node.text()), is_id: true });
    }
    let record = Object(node.object("a node")?.with_inner("data"));
    let id = record.get("id").or(record.get("key"));
    Ok(Name { text: id.or(record.get("name")).or(record.get("label")).map(Value::text), is_id: id.is_some() })
}

struct Link<'a> {
    place: &'a str,
    ends: [Value<'a>; 2],
    attributes: Object<'a>,
}

impl<'a> Link<'a> {
    fn read(link: Value<'a>, options: &ReadOptions) -> Parsed<Self> {
        let (ends, attributes) = if link.0.starts_with('[') {
            match link.array("an edge")?[..] {
                [source, target] => ([Some(source), Some(target)], Vec::new()),
                [source, target, more] => (
                    [Some(source), Some(target)],
                    more.object("").map_or(vec![("3".into(), more)], |more| more.0),
                ),
                _ => {
                    fail!(at link.0, "an edge as an array is `[source, target]`, with an optional third item; this may be a matrix or an adjacency list")
                }
            }
        } else {
            let mut record =
                Object(Object(link.object("an edge")?.with_inner("data")).with_inner("attributes"));
            let names: Vec<_> = record.0.iter().map(|(name, _)| name.clone()).collect();
            let found = super::table::end_columns(&names)
                .map(|columns| columns.map(|at| &*names[at]))
                .unwrap_or(["source", "target"]);
            let keys = [
                options.source.as_deref().unwrap_or(found[0]),
                options.target.as_deref().unwrap_or(found[1]),
            ];
            let ends = keys.map(|key| record.get(key));
            record.0.retain(|(name, _)| {
                !keys.iter().chain(&["key", "index"]).any(|key| key.eq_ignore_ascii_case(name))
            });
            (ends, record.0)
        };
        // After a simulation, D3 has put the node itself in place of its id.
        let id = |end: Value<'a>| {
            end.0.starts_with('{').then(|| end.object("").ok()?.get("id")).flatten().unwrap_or(end)
        };
        match ends {
            [Some(source), Some(target)] if source.0 != "null" && target.0 != "null" => {
                Ok(Self { place: link.0, ends: [id(source), id(target)], attributes: Object(attributes) })
            }
            _ => {
                fail!(at link.0, "the edge lacks its `source` or `target`; --source and --target name other keys")
            }
        }
    }
}
