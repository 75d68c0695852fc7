//! Tables in memory, for the Python package. This is not part of the kept surface, since it names Arrow's types.
//!
//! The caller asks [`choose`] for the columns, from their names and first rows, and hands only those to [`read`].

use arrow_array::ArrayRef;
use hashbrown::HashSet;
use lexbase::frontend::DecimalList;
use rayon::prelude::*;

pub use crate::dataset::Content;
use crate::error::{Fault, Parsed, Result};
use crate::table::arrow::Frame;
use crate::table::collect::{Binding, Ids, Plan, Source};
use crate::table::numbering::{Vertices, split_sides};
use crate::table::roles::{Head, Roles};
use crate::table::{Part, scan, whole};
use crate::{Dataset, Labels, ReadOptions, rules, suspects};

/// How many first rows [`choose`] looks at.
pub const SAMPLE: usize = crate::table::SAMPLE;

/// The columns that a table's edges come from.
#[derive(Clone, Debug)]
pub struct Choice {
    head: Head,
    roles: Roles,
}

impl Choice {
    /// The columns of the two ends.
    pub fn ends(&self) -> [usize; 2] {
        self.roles.ends
    }

    /// The column of the weights.
    pub fn weight(&self) -> Option<usize> {
        self.roles.weight
    }

    /// The column of each condition.
    pub fn tested(&self) -> &[usize] {
        &self.roles.tested
    }

    /// What the user should hear about the choice.
    pub fn notices(&self) -> &[String] {
        &self.roles.notices
    }
}

fn in_frame(fault: Fault) -> crate::Error {
    fault.in_file("the input", "")
}

/// Chooses as for a file. `names` may be empty, and `rows` are the first [`SAMPLE`] rows as text.
///
/// # Errors
/// If the options name no column, or the choice is unclear.
pub fn choose(
    names: Vec<String>,
    width: usize,
    rows: Vec<Vec<String>>,
    options: &ReadOptions,
) -> Result<Choice> {
    let head = Head { names, width, rows };
    let roles = whole::choose_in_typed(&head, options).map_err(in_frame)?;
    Ok(Choice { head, roles })
}

/// The chosen columns. Each is a list of arrays end to end.
#[derive(Debug)]
pub struct Columns {
    /// The two ends: text, or integers of one kind.
    pub ends: [Vec<ArrayRef>; 2],
    /// The weights, which need not come from the table.
    pub weight: Option<Vec<ArrayRef>>,
    /// The column of each condition.
    pub tested: Vec<Vec<ArrayRef>>,
}

/// How integers are numbered. Texts are numbered as they come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// By their values.
    Ascending,
    /// As they come.
    FirstSeen,
    /// They are the numbers of this many vertices already, all of which stay.
    Given(u32),
}

/// What stands in the table for each vertex. With two sides, a value may stand for one on each.
#[derive(Debug)]
pub enum Keys {
    /// From columns of integers.
    Integers(Vec<i128>),
    /// From any others.
    Texts(Labels),
}

/// A table's graph.
#[derive(Debug)]
pub struct Framed {
    /// The graph.
    pub content: Content,
    /// Its vertices.
    pub keys: Keys,
    /// With two sides, the size of the first, and whether they share a key.
    pub sides: Option<(usize, bool)>,
    /// Whether it kept its repeats, and most edges have a twin in the other direction.
    pub is_mostly_mirrored: bool,
    /// What the user should hear.
    pub notices: Vec<String>,
}

/// Reads the columns by the rules for files, on the current rayon pool.
///
/// # Errors
/// If a row is faulty, or the columns differ in length.
pub fn read(choice: &Choice, columns: Columns, order: Order, options: &ReadOptions) -> Result<Framed> {
    read_frame(choice, columns, order, options).map_err(in_frame)
}

fn read_frame(choice: &Choice, columns: Columns, order: Order, options: &ReadOptions) -> Parsed<Framed> {
    let Columns { ends, weight, tested } = columns;
    let (is_weighted, after_tests) = (weight.is_some(), 2 + tested.len());
    let roles = Roles {
        ends: [0, 1],
        tested: (2..after_tests).collect(),
        weight: is_weighted.then_some(after_tests),
        ..choice.roles.clone()
    };
    let frame = Frame { columns: ends.into_iter().chain(tested).chain(weight).collect() };
    let lengths: Vec<usize> =
        frame.columns.iter().map(|arrays| arrays.iter().map(|array| array.len()).sum()).collect();
    if let Some(other) = lengths.iter().find(|&&length| length != lengths[0]) {
        return Err(Fault::new(format!("there are {other} weights for {} edges", lengths[0])));
    }
    let bound = [(&frame as &dyn Part, Binding::new(&roles, Source::Column))];
    let ids = whole::common_ids(&bound);
    let numbers_are_codes = ids != Ids::Text && order != Order::FirstSeen;
    let mut scanned =
        scan::scan(&bound, &Plan { options, ids, is_file: false, numbers_are_codes, is_weighted })?;

    let mut notices: Vec<_> = whole::count_notices(scanned.counts, scanned.edges.len()).collect();
    let weights = scanned.weights.take().map(|weights| weights.finish(false, &mut notices)).transpose()?;
    let vertices = scanned.number(if let Order::Given(count) = order { Some(0..count) } else { None });
    let (mut edges, mut count) = (scanned.edges, vertices.len());
    let mut keys = match ids {
        Ids::Text if lengths[0] > 0 => Keys::Texts(vertices.into_labels(ids)),
        _ => Keys::Integers(integer_keys(vertices, ids, numbers_are_codes, &mut edges)),
    };
    if let Keys::Texts(labels) = &keys {
        notices.extend(suspects::notices(labels, true));
    }
    notices.extend(whole::sides_notice(&choice.head, &choice.roles, &edges, count, options));
    let mut sides = None;
    if options.bipartite {
        let [first, second] = split_sides(&mut edges, count, if numbers_are_codes { count } else { 0 });
        sides = Some((first.len(), first.len() + second.len() > count));
        count = first.len() + second.len();
        let former = first.into_iter().chain(second);
        keys = match keys {
            Keys::Integers(values) => Keys::Integers(former.map(|vertex| values[vertex as usize]).collect()),
            Keys::Texts(labels) => Keys::Texts(Labels::new(
                Default::default(),
                former.map(|vertex| labels.get(vertex)).collect(),
            )),
        };
    }
    let is_mostly_mirrored = options.multigraph && !options.directed && is_mostly_mirrored(&edges);
    let content = Content::Graph(rules::graph(count, edges, weights, options, &mut notices)?);
    notices.extend(content.rounding_notices());
    Ok(Framed { content, keys, sides, is_mostly_mirrored, notices })
}

/// Each vertex's value. If they are to `ascend`, the vertices are renumbered so that they do.
fn integer_keys(vertices: Vertices, ids: Ids, ascend: bool, edges: &mut [[u32; 2]]) -> Vec<i128> {
    let numbers = (0..vertices.numbers.len()).map(|at| vertices.numbers.get(at).into());
    let values: Vec<i128> = numbers.chain(vertices.integers.iter().map(|&bits| ids.value(bits))).collect();
    if !ascend || values.is_sorted() {
        return values;
    }
    // The value has 65 bits, so its vertex fits below it.
    let mut order: Vec<i128> =
        values.into_iter().zip(0..).map(|(value, vertex)| value << 32 | vertex).collect();
    order.par_sort_unstable();
    let mut rank = vec![0; order.len()];
    for (at, &entry) in (0..).zip(&order) {
        rank[entry as u32 as usize] = at;
    }
    edges
        .as_flattened_mut()
        .par_chunks_mut(1 << 16)
        .for_each(|ends| ends.iter_mut().for_each(|end| *end = rank[*end as usize]));
    order.into_iter().map(|entry| entry >> 32).collect()
}

/// Whether over half of a sample of the edges have a twin in the other direction.
fn is_mostly_mirrored(edges: &[[u32; 2]]) -> bool {
    const SAMPLED: usize = 256;
    const BITS: u32 = 16;
    // An odd step does not fall in with a list in which each edge is followed by its twin.
    let sample = edges.iter().step_by((edges.len() / SAMPLED) | 1).filter(|[u, v]| u != v);
    let slot = |[u, v]: [u32; 2]| {
        ((u64::from(u) << 32 | u64::from(v)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BITS)) as usize
    };
    let (mut twins, mut may_be_twin) = (HashSet::new(), vec![false; 1 << BITS]);
    for &[u, v] in sample {
        twins.insert([v, u]);
        may_be_twin[slot([v, u])] = true;
    }
    let is_twin = |edge: &&[u32; 2]| may_be_twin[slot(**edge)] && twins.contains(*edge);
    let mut found: Vec<_> =
        edges.par_chunks(1 << 16).flat_map_iter(|edges| edges.iter().filter(is_twin)).collect();
    found.sort_unstable();
    found.dedup();
    2 * found.len() > twins.len()
}

/// Applies the rules for loops and repeats to a list of hyperedges, none of which is empty.
///
/// # Errors
/// If the options do not go together, or a member is not below `vertex_count`.
pub fn hypergraph(
    vertex_count: usize,
    edges: Vec<Vec<u32>>,
    weights: Option<DecimalList>,
    options: &ReadOptions,
) -> Result<(Content, Vec<String>)> {
    let mut notices = Vec::new();
    let content = Content::Hypergraph(
        rules::hypergraph(vertex_count, edges, weights, options, &mut notices).map_err(in_frame)?,
    );
    notices.extend(content.rounding_notices());
    Ok((content, notices))
}

/// A file's network and labels, and the whole dataset if it has more that result files should keep.
pub fn take_apart(data: Dataset) -> (Content, Labels, Option<Dataset>) {
    match data.original {
        Some(_) => (data.content.clone(), data.labels.clone(), Some(data)),
        None => (data.content, data.labels, None),
    }
}

/// A dataset with its own network again, but for other vertex weights.
pub fn with_content(data: &Dataset, content: Content) -> Dataset {
    Dataset { content, ..data.clone() }
}
