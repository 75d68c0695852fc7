//! GEXF 1.1 to 1.3. Nested nodes are flattened, and time is ignored.

use hashbrown::HashMap;

use super::xml::{Element, Visitor, parent, walk};
use crate::ReadOptions;
use crate::attributed::Builder;
use crate::error::{Parsed, fail};
use crate::raw::Raw;

struct Reader {
    builder: Builder,
    /// Each edge attribute's title.
    titles: HashMap<String, String>,
    defaults: Vec<(String, String)>,
    /// Whether the graph is dynamic, once it has been seen.
    is_dynamic: Option<bool>,
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Parsed<Raw> {
    let mut reader = Reader {
        builder: Builder::new(&["weight"], options),
        titles: HashMap::new(),
        defaults: Vec::new(),
        is_dynamic: None,
    };
    walk(text, "gexf", &mut reader)?;
    let Some(is_dynamic) = reader.is_dynamic else { fail!("there is no <graph> in it; export it again") };
    let mut raw = reader.builder.finish()?;
    raw.notices.extend(is_dynamic.then(|| {
        "the graph changes over time; every edge that ever exists is read, with its last weight".into()
    }));
    Ok(raw)
}

/// Whether the innermost open elements have these names.
fn is_within(open: &[Element], names: &[&str]) -> bool {
    open.len() >= names.len()
        && open.iter().rev().zip(names.iter().rev()).all(|(element, name)| element.name == *name)
}

fn declares_edges(attributes: &Element) -> bool {
    attributes.get("class").is_some_and(|class| class.eq_ignore_ascii_case("edge"))
}

fn title_of<'a>(attribute: &'a Element) -> &'a str {
    attribute.get("title").or(attribute.get("id")).unwrap_or_default()
}

impl Visitor for Reader {
    fn enter(&mut self, element: &Element, open: &[Element]) -> Parsed<()> {
        let place = element.place;
        match (parent(open), &*element.name) {
            ("gexf", "graph") if self.is_dynamic.is_some() => {
                fail!(at place, "the file holds a second graph; save each in a file of its own")
            }
            ("gexf", "graph") => self.is_dynamic = Some(element.get("mode") == Some("dynamic")),
            ("attributes", "attribute") if declares_edges(&open[open.len() - 1]) => {
                self.titles.insert(element.get("id").unwrap_or_default().into(), title_of(element).into());
            }
            ("nodes", "node") => self.builder.node(element.get("id"), element.get("label"), place)?,
            ("edges", "edge") => {
                self.builder.edge(element.get("source"), element.get("target"), place)?;
                let own = element.get("weight").map(|weight| ("weight", weight));
                let defaults = self.defaults.iter().map(|(name, value)| (&**name, &**value));
                defaults.chain(own).for_each(|(name, value)| self.builder.attribute(name, value, place));
            }
            (_, "attvalue") if is_within(open, &["edges", "edge", "attvalues"]) => {
                let id = element.get("for").or(element.get("id")).unwrap_or_default();
                let title = self.titles.get(id).map_or(id, |title| title);
                element
                    .get("value")
                    .into_iter()
                    .for_each(|value| self.builder.attribute(title, value, place));
            }
            _ => {}
        }
        Ok(())
    }

    fn leave(&mut self, element: &Element, open: &[Element]) -> Parsed<()> {
        if let [.., attributes, attribute] = open
            && element.name == "default"
            && declares_edges(attributes)
            && self.defaults.len() < 64
        {
            self.defaults.extend(element.text()?.map(|value| (title_of(attribute).into(), value.into())));
        }
        Ok(())
    }
}
