//! What a parser hands over: the file's content before the reading rules.

use lexbase::Decimal;
use lexbase::frontend::DecimalList;

use crate::attributed::Original;
use crate::error::{Fault, Parsed, fail, quoted};
use crate::labels::Labels;
use crate::{Columns, ReadOptions};

#[derive(Debug, Default)]
pub(crate) struct Raw {
    pub(crate) labels: Labels,
    /// Names for a person, where the labels are mere ids.
    pub(crate) shown: Option<Labels>,
    pub(crate) original: Option<Original>,
    pub(crate) columns: Columns,
    pub(crate) edges: Vec<[u32; 2]>,
    /// Present, in place of `edges`, for a hypergraph. None is empty.
    pub(crate) hyperedges: Option<Vec<Vec<u32>>>,
    /// Present if weights are to be used.
    pub(crate) weights: Option<DecimalList>,
    /// The file's own vertex weights, or why they are of no use. That matters only if they are asked for.
    pub(crate) vertex_weights: Option<Parsed<Vec<Decimal>>>,
    /// Whether the file says that some edge has no direction.
    pub(crate) is_undirected: bool,
    /// The rows of a table, dropped ones included.
    pub(crate) rows: usize,
    /// Phrases that follow the format's name in the summary.
    pub(crate) details: Vec<String>,
    pub(crate) notices: Vec<String>,
}

impl Raw {
    /// Keeps the edges or hyperedges that are marked, and their weights.
    pub(crate) fn retain_edges(&mut self, is_kept: &[bool]) {
        retain_marked(&mut self.edges, is_kept);
        if let Some(edges) = &mut self.hyperedges {
            retain_marked(edges, is_kept);
        }
        if let Some(weights) = &mut self.weights {
            let mut marks = is_kept.iter();
            weights.retain(|| marks.next() == Some(&true));
        }
        if let Some(original) = &mut self.original {
            retain_marked(&mut original.lines, is_kept);
        }
    }
}

fn retain_marked<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut marks = is_kept.iter();
    items.retain(|_| marks.next() == Some(&true));
}

/// How programs write a missing value, in lower case.
pub(crate) const MISSING: [&str; 7] = ["nan", "n/a", "na", "null", "none", "<na>", "\\n"];

/// Whether the text stands for no weight at all.
#[inline(always)]
pub(crate) fn is_missing(weight: &str) -> bool {
    fn is_word(weight: &str) -> bool {
        weight.is_empty() || weight == "#N/A" || MISSING.iter().any(|word| word.eq_ignore_ascii_case(weight))
    }
    !weight.as_bytes().first().is_some_and(u8::is_ascii_digit) && is_word(weight)
}

/// An edge weight from the file.
#[inline]
pub(crate) fn edge_weight(text: &str) -> Parsed<Decimal> {
    Decimal::from_ascii(text.as_bytes()).map_err(|error| bad_weight(&error).moved_to(text))
}

pub(crate) fn bad_weight(error: &lexbase::Error) -> Fault {
    Fault::new(format!("{error}; correct it, or ignore weights with --unweighted"))
}

/// A vertex weight from the file.
pub(crate) fn vertex_weight(text: &str) -> Parsed<Decimal> {
    match text.parse::<Decimal>() {
        Ok(weight) if !weight.is_zero() => Ok(weight),
        Ok(_) => fail!(at text, "a vertex weight is 0, but density divides by it; make it positive"),
        Err(error) => fail!(at text, "{error}; give every vertex a positive weight"),
    }
}

/// Whether to use the one weight that a format has room for, if the file `has` it.
pub(crate) fn use_weights(has: bool, options: &ReadOptions) -> Parsed<bool> {
    match options.weight.as_deref() {
        _ if options.unweighted => Ok(false),
        Some(_) if !has => fail!("this file has no edge weights; leave out --weight"),
        Some(name) if !["3", "weight", "value"].contains(&&*name.to_lowercase()) => {
            fail!("this format has no column {}; leave out --weight to use its own weights", quoted(name))
        }
        _ => Ok(has),
    }
}

/// A count in a header.
pub(crate) fn count(field: Option<&str>, line: &str, what: &str) -> Parsed<usize> {
    match field.map(str::parse) {
        Some(Ok(count)) => Ok(count),
        _ => {
            fail!(at line, "expected {what} in {}; correct the line, or choose another --format", quoted(line.trim()))
        }
    }
}

/// A vertex that is numbered from 1 to `count`, as an index from 0.
#[inline]
pub(crate) fn numbered_vertex(field: &str, count: usize) -> Parsed<u32> {
    match field.parse::<u32>() {
        Ok(number) if number >= 1 && number as usize <= count => Ok(number - 1),
        _ => {
            fail!(at field, "{} is not a vertex number from 1 to {count}; correct it or the header", quoted(field))
        }
    }
}

/// Refuses a file that has another number of `things` than its header promises.
pub(crate) fn check_count(found: usize, promised: usize, things: &str, header: &str) -> Parsed<()> {
    if found != promised {
        let cause = if found < promised {
            "the file is cut off, or the header is wrong"
        } else {
            "correct the header"
        };
        fail!(at header, "the header promises {promised} {things}, but there are {found}; {cause}");
    }
    Ok(())
}
