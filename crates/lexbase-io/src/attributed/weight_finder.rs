//! Finds the edge weights among named attributes, which some edges may lack.

use std::collections::BTreeSet;

use lexbase::Decimal;

use crate::ReadOptions;
use crate::error::{Fault, Parsed, Place, counted, fail, listed, quoted};
use crate::raw::{Raw, edge_weight, is_missing, use_weights};

/// The attributes that may hold the edge weights, best first.
pub(crate) struct WeightFinder {
    candidates: Vec<Candidate>,
    /// Whether the user named the attribute.
    required: bool,
    skip_incomplete: bool,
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
            skip_incomplete: options.skip_incomplete,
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

    pub(super) fn wants(&self, name: &str) -> bool {
        self.candidates.iter().any(|candidate| candidate.name.eq_ignore_ascii_case(name))
    }

    /// Notes an attribute of an edge. `place` is where it stands in the file.
    pub(crate) fn attribute(&mut self, edge: usize, name: &str, value: &str, place: impl Into<Place>) {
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
            Err(_) if self.skip_incomplete && is_missing(value) => {
                candidate.values.resize(candidate.values.len().max(edge + 1), None);
                candidate.values[edge] = None;
            }
            Err(fault) => _ = candidate.fault.get_or_insert(fault.moved_to(place)),
        }
    }

    /// Sets the weights of `raw`, which has `edges` edges.
    pub(crate) fn finish(self, edges: usize, raw: &mut Raw) -> Parsed<()> {
        let others = listed(&self.others);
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
        raw.weights = Some(values.iter().map(|value| value.unwrap_or(1.into())).collect());
        let edges = counted(missing, "edge");
        if missing > 0 && self.skip_incomplete {
            raw.notices.push(format!("dropped {edges} without a weight"));
            raw.retain_edges(&values.iter().map(Option::is_some).collect::<Vec<_>>());
        } else if missing > 0 {
            raw.notices.push(format!("gave weight 1 to {edges} without one; --skip-incomplete drops them, and --unweighted ignores all weights"));
        }
        raw.columns.weight = Some(name.clone());
        raw.details.push(format!("weights from {}", quoted(&name)));
        Ok(())
    }
}
