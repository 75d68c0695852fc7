//! Collects a graph from a format whose nodes have ids and whose edges have named attributes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use lexbase::Decimal;

use crate::ReadOptions;
use crate::error::{Fault, Parsed, counted, fail, quoted};
use crate::labels::{Interner, Labels};
use crate::raw::{Raw, edge_weight, use_weights};

/// The attributes that may hold the edge weights, best first.
pub(crate) struct WeightFinder {
    candidates: Vec<Candidate>,
    /// Whether the user named the attribute.
    required: bool,
    /// Numeric attributes that are not candidates.
    others: BTreeSet<String>,
}

struct Candidate {
    name: String,
    values: Vec<Option<Decimal>>,
    fault: Option<Fault>,
}

impl WeightFinder {
    /// `declared` are the names that mean a weight in this format.
    pub(crate) fn new(declared: &[&str], options: &ReadOptions) -> Self {
        let names = match &options.weight {
            _ if options.unweighted => Vec::new(),
            Some(name) => vec![name.as_str()],
            None => declared.to_vec(),
        };
        let candidates = names
            .iter()
            .map(|&name| Candidate { name: name.into(), values: Vec::new(), fault: None })
            .collect();
        Self {
            candidates,
            required: options.weight.is_some() && !options.unweighted,
            others: BTreeSet::new(),
        }
    }

    /// For a format whose edges have one optional number, which its parser notes as `weight`.
    pub(crate) fn unnamed(options: &ReadOptions) -> Parsed<Self> {
        use_weights(true, options)?;
        Ok(Self::new(
            &["weight"],
            &ReadOptions { weight: options.weight.as_ref().map(|_| "weight".into()), ..options.clone() },
        ))
    }

    /// Notes an attribute of an edge. `place` is where it stands in the file.
    pub(crate) fn attribute(&mut self, edge: usize, name: &str, value: &str, place: &str) {
        let (name, value) = (name.trim(), value.trim());
        let Some(candidate) =
            self.candidates.iter_mut().find(|candidate| candidate.name.eq_ignore_ascii_case(name))
        else {
            if self.others.len() < 8
                && !self.others.contains(name)
                && name != "id"
                && value.parse::<f64>().is_ok()
            {
                self.others.insert(name.into());
            }
            return;
        };
        match edge_weight(value) {
            Ok(weight) => {
                candidate.values.resize(candidate.values.len().max(edge + 1), None);
                candidate.values[edge] = Some(weight);
            }
            Err(fault) => _ = candidate.fault.get_or_insert(fault.moved_to(place)),
        }
    }

    /// Sets the weights of `raw`, which has `edges` edges.
    pub(crate) fn finish(self, edges: usize, raw: &mut Raw) -> Parsed<()> {
        let others = self.others.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
        let Some(wanted) = self.candidates.first().map(|candidate| quoted(&candidate.name)) else {
            return Ok(());
        };
        let mut present = self
            .candidates
            .into_iter()
            .filter(|candidate| !candidate.values.is_empty() || candidate.fault.is_some());
        let Some(Candidate { name, mut values, fault }) = present.next() else {
            if self.required {
                let choice = if others.is_empty() {
                    "leave out --weight".into()
                } else {
                    format!("choose from {others}")
                };
                fail!("no edge has the attribute {wanted}; {choice}");
            }
            if !others.is_empty() {
                raw.notices.push(format!(
                    "ignored the numeric edge attributes {others}; --weight NAME uses one as weights"
                ));
            }
            return Ok(());
        };
        fault.map_or(Ok(()), Err)?;
        values.resize(edges, None);
        let missing = values.iter().filter(|value| value.is_none()).count();
        if missing > 0 {
            raw.notices.push(format!(
                "gave weight 1 to {} without one; --unweighted ignores all weights",
                counted(missing, "edge")
            ));
        }
        raw.weights = Some(values.into_iter().map(|value| value.unwrap_or(1.into())).collect());
        raw.details.push(format!("weights from {}", quoted(&name)));
        Ok(())
    }
}

pub(crate) struct Builder {
    ids: Interner,
    /// By vertex: whether it was declared, and its label if that is not its id.
    nodes: Vec<(bool, Option<String>)>,
    edges: Vec<[u32; 2]>,
    weights: WeightFinder,
}

impl Builder {
    pub(crate) fn new(weight_names: &[&str], options: &ReadOptions) -> Self {
        Self {
            ids: Interner::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            weights: WeightFinder::new(weight_names, options),
        }
    }

    fn vertex(&mut self, id: &str, place: &str) -> Parsed<u32> {
        let vertex = self.ids.label(id).map_err(|fault| fault.moved_to(place))?;
        self.nodes.resize(self.ids.len(), (false, None));
        Ok(vertex)
    }

    /// Numbers a node now, which is declared once its label is known.
    pub(crate) fn mention(&mut self, id: Option<&str>, place: &str) -> Parsed<()> {
        id.map_or(Ok(()), |id| self.vertex(id, place).map(drop))
    }

    pub(crate) fn node(&mut self, id: Option<&str>, label: Option<&str>, place: &str) -> Parsed<()> {
        let Some(id) = id else { fail!(at place, "a node has no id; give it one") };
        let vertex = self.vertex(id, place)? as usize;
        if self.nodes[vertex].0 {
            fail!(at place, "two nodes have the id {}; make the ids differ", quoted(id));
        }
        self.nodes[vertex] = (true, label.filter(|label| !label.trim().is_empty()).map(Into::into));
        Ok(())
    }

    pub(crate) fn edge(&mut self, source: Option<&str>, target: Option<&str>, place: &str) -> Parsed<()> {
        let (Some(source), Some(target)) = (source, target) else {
            fail!(at place, "an edge lacks its source or its target; give it both");
        };
        let ends = [self.vertex(source, place)?, self.vertex(target, place)?];
        self.edges.push(ends);
        Ok(())
    }

    /// Notes an attribute of the last edge.
    pub(crate) fn attribute(&mut self, name: &str, value: &str, place: &str) {
        self.weights.attribute(self.edges.len() - 1, name, value, place);
    }

    pub(crate) fn finish(self) -> Parsed<Raw> {
        let mut raw = Raw::default();
        self.weights.finish(self.edges.len(), &mut raw)?;
        let undeclared = self.nodes.iter().filter(|(declared, _)| !declared).count();
        if undeclared > 0 && undeclared < self.nodes.len() {
            raw.notices.push(format!(
                "added {} that edges name but the node list lacks",
                counted(undeclared, "node")
            ));
        }
        let ids = &self.ids;
        let names = self
            .nodes
            .iter()
            .enumerate()
            .map(|(vertex, (_, label))| Cow::from(label.as_deref().unwrap_or(ids.get(vertex))));
        raw.labels =
            Labels::distinct(&names.collect::<Vec<_>>(), |vertex| ids.get(vertex).into(), &mut raw.notices);
        raw.edges = self.edges;
        Ok(raw)
    }
}
