//! GraphML. Nested graphs are flattened, and a key's default applies to every edge without that key.

use hashbrown::HashMap;

use super::xml::{Element, Visitor, parent, walk};
use crate::ReadOptions;
use crate::attributed::Builder;
use crate::error::{Parsed, fail};
use crate::raw::Raw;

struct Reader {
    builder: Builder,
    /// Each key's attribute name.
    names: HashMap<String, String>,
    edge_defaults: Vec<(String, String)>,
    /// The label of each open node, once it has been seen.
    labels: Vec<Option<String>>,
    graphs: usize,
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Parsed<Raw> {
    let builder = Builder::new(&["weight"], options);
    let mut reader =
        Reader { builder, names: HashMap::new(), edge_defaults: Vec::new(), labels: Vec::new(), graphs: 0 };
    walk(text, "graphml", &mut reader)?;
    if reader.graphs == 0 {
        fail!("there is no <graph> in it; export it again");
    }
    reader.builder.finish()
}

/// Whether an id is a mere number such as `12` or `n12`, which a label or name should replace.
fn is_generated(id: &str) -> bool {
    id.strip_prefix('n').unwrap_or(id).bytes().all(|byte| byte.is_ascii_digit())
}

fn name_of<'a>(key: &'a Element) -> &'a str {
    key.get("attr.name").or(key.get("id")).unwrap_or_default()
}

impl Visitor for Reader {
    fn enter(&mut self, element: &Element, open: &[Element]) -> Parsed<()> {
        match (parent(open), &*element.name) {
            ("graphml", "key") => {
                _ = self.names.insert(element.get("id").unwrap_or_default().into(), name_of(element).into())
            }
            ("graphml", "graph") if self.graphs > 0 => {
                fail!(at element.place, "the file holds a second graph; save each in a file of its own")
            }
            ("graphml", "graph") => self.graphs += 1,
            ("graph", "node") => {
                self.builder.mention(element.get("id"), element.place)?;
                self.labels.push(None);
            }
            ("graph", "edge") => {
                self.builder.edge(element.get("source"), element.get("target"), element.place)?;
                let own = element.get("weight").map(|weight| ("weight", weight));
                let defaults = self.edge_defaults.iter().map(|(name, value)| (&**name, &**value));
                defaults
                    .chain(own)
                    .for_each(|(name, value)| self.builder.attribute(name, value, element.place));
            }
            ("graph", "hyperedge") => {
                fail!(at element.place, "GraphML hyperedges are not read; export the hypergraph as HIF, or as one hyperedge a line")
            }
            _ => {}
        }
        Ok(())
    }

    fn leave(&mut self, element: &Element, open: &[Element]) -> Parsed<()> {
        let key = element.get("key").unwrap_or_default();
        let name = self.names.get(key).map_or(key, |name| name);
        let is_in_graph = open.len() > 1 && parent(&open[..open.len() - 1]) == "graph";
        match (parent(open), &*element.name) {
            ("key", "default")
                if matches!(open[open.len() - 1].get("for"), None | Some("edge" | "all"))
                    && self.edge_defaults.len() < 64 =>
            {
                self.edge_defaults.extend(
                    element.text()?.map(|value| (name_of(&open[open.len() - 1]).into(), value.into())),
                );
            }
            ("edge", "data") if is_in_graph => {
                element.text()?.iter().for_each(|value| self.builder.attribute(name, value, element.place))
            }
            ("node", "data")
                if is_in_graph
                    && (name.eq_ignore_ascii_case("label") || name.eq_ignore_ascii_case("name")) =>
            {
                if let Some(label @ None) = self.labels.last_mut() {
                    *label = element.text()?.map(Into::into);
                }
            }
            ("graph", "node") => {
                let label =
                    self.labels.pop().flatten().filter(|_| element.get("id").is_some_and(is_generated));
                self.builder.node(element.get("id"), label.as_deref(), element.place)?;
            }
            _ => {}
        }
        Ok(())
    }
}
