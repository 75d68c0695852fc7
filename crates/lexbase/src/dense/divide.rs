//! Solves a [`Part`] exactly by divide and conquer, on all threads.
//!
//! Level a connected part at its mean density. If that works, it is a *piece*: all its vertices
//! have that density. If not, the cut separates denser from sparser vertices; each edge across it
//! goes to its sparser end, and the components of both sides are solved in the same way.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::edges::Share;
use super::flow::Flow;
use super::part::{Node, Part};
use crate::amount::{Amount, Ratio};
use crate::weights::Units;
use crate::{Control, Result};

/// Parts are handed to other threads in batches of at least this many links.
const BATCH_LINKS: usize = 2000;

/// The pieces that one task found.
#[derive(Debug, Default)]
pub(super) struct Pieces<W> {
    densities: Vec<Ratio>,
    /// The vertices, piece after piece.
    vertices: Vec<u32>,
    ends: Vec<u32>,
    /// For each link in a piece, what its first end holds, scaled by the density's denominator.
    held: Vec<(u32, W)>,
}

impl<W: Amount> Pieces<W> {
    fn add(&mut self, density: Ratio, nodes: &[Node<W>]) {
        self.densities.push(density);
        self.vertices.extend(nodes.iter().map(|node| node.id));
        self.ends.push(self.vertices.len() as u32);
    }

    fn add_lone(&mut self, node: &Node<W>) {
        self.add(node.density(), std::slice::from_ref(node));
    }

    /// Stores what the links of the pieces hold, by id.
    pub(super) fn copy_held(&self, held: &mut [W]) {
        self.held.iter().for_each(|&(id, amount)| held[id as usize] = amount);
    }

    /// Each piece's density and vertices.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Ratio, &[u32])> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let members =
            starts.zip(&self.ends).map(|(&start, &end)| &self.vertices[start as usize..end as usize]);
        self.densities.iter().copied().zip(members)
    }
}

/// What all tasks of one solve share.
pub(super) struct Divider<'a> {
    pub(super) weights: Units<'a>,
    /// Receives the final share of every link, by id.
    pub(super) shares: &'a [Share],
    /// Whether to fill [`Pieces::held`].
    pub(super) keep_held: bool,
    pub(super) control: Control<'a>,
}

struct Job<'a, W> {
    divider: &'a Divider<'a>,
    results: Mutex<Vec<Result<Pieces<W>>>>,
    settled: AtomicUsize,
    nodes: usize,
}

impl Divider<'_> {
    /// Finds the pieces of `part`, which need not be connected.
    pub(super) fn solve<W: Amount>(&self, part: Part<W>) -> Result<Vec<Pieces<W>>> {
        let job =
            Job { divider: self, results: Mutex::default(), settled: 0.into(), nodes: part.nodes.len() };
        let (mut parts, mut lone) = (Vec::new(), Pieces::default());
        part.split(&mut parts, |node| lone.add_lone(node));
        rayon::scope(|scope| job.run(scope, parts, lone));
        job.results.into_inner().expect("no task panicked").into_iter().collect()
    }
}

impl<'a, W: Amount> Job<'a, W> {
    fn run<'s>(&'s self, scope: &rayon::Scope<'s>, mut todo: Vec<Part<W>>, mut pieces: Pieces<W>) {
        let mut flow = Flow::default();
        let mut outcome = Ok(());
        let mut fresh = 0;
        self.settled.fetch_add(pieces.vertices.len(), Relaxed);
        while outcome.is_ok() {
            self.share_out(scope, &mut todo, fresh);
            let Some(part) = todo.pop() else { break };
            let before = pieces.vertices.len();
            fresh = todo.len();
            outcome = self.cut_or_settle(part, &mut flow, &mut todo, &mut pieces);
            self.settled.fetch_add(pieces.vertices.len() - before, Relaxed);
        }
        self.results.lock().expect("no task panicked").push(outcome.map(|()| pieces));
    }

    /// Keeps the largest of `todo[fresh..]` for this thread and offers the rest to the others.
    fn share_out<'s>(&'s self, scope: &rayon::Scope<'s>, todo: &mut Vec<Part<W>>, fresh: usize) {
        let total: usize = todo[fresh..].iter().map(|part| part.links.len()).sum();
        if total < 3 * BATCH_LINKS || todo.len() - fresh < 2 || rayon::current_num_threads() == 1 {
            return;
        }
        let mut parts = todo.split_off(fresh);
        let largest = (0..parts.len()).max_by_key(|&at| parts[at].links.len()).expect("there are two parts");
        let largest = parts.swap_remove(largest);
        let (mut batch, mut links) = (Vec::new(), 0);
        for part in parts {
            links += part.links.len();
            batch.push(part);
            if links >= BATCH_LINKS {
                let batch = std::mem::take(&mut batch);
                scope.spawn(move |scope| self.run(scope, batch, Pieces::default()));
                links = 0;
            }
        }
        todo.append(&mut batch);
        todo.push(largest);
    }

    fn cut_or_settle(
        &self,
        mut part: Part<W>,
        flow: &mut Flow<W>,
        todo: &mut Vec<Part<W>>,
        pieces: &mut Pieces<W>,
    ) -> Result<()> {
        let Divider { weights, shares, keep_held, control } = *self.divider;
        part.localize();
        let mean = part.mean(weights);
        flow.level(&part, weights, mean, || {
            control.report("finding layers", self.settled.load(Relaxed), Some(self.nodes))
        })?;
        flow.save_shares(&mut part);
        if flow.has_excess() {
            part.sever(weights, |node| flow.is_upper(node), |id, share| shares[id as usize].set(share));
            part.split(todo, |node| pieces.add_lone(node));
            return Ok(());
        }
        pieces.add(mean, &part.nodes);
        for link in &part.links {
            shares[link.id as usize].set(link.share);
        }
        if keep_held {
            pieces.held.extend(part.links.iter().enumerate().map(|(at, link)| (link.id, flow.split(at)[0])));
        }
        Ok(())
    }
}
