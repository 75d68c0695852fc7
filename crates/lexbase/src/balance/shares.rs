//! Lists of edges with their shares: the graph's own, or a selection of them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::subproblem::Link;
use crate::runtime::parallel::prefetch;

/// The portion of an edge on its first end, which threads may write side by side.
#[derive(Debug, Default)]
pub(crate) struct Share(AtomicU32);

impl Share {
    pub(crate) fn zeros(count: usize) -> Vec<Self> {
        // Fresh zeroed pages are not touched until they are used, and the collect reuses them.
        vec![0; count].into_iter().map(|zero| Self(AtomicU32::new(zero))).collect()
    }

    #[inline]
    pub(crate) fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    #[inline]
    pub(crate) fn set(&self, share: f32) {
        self.0.store(share.to_bits(), Relaxed);
    }
}

/// A list of edges, read without copying it.
pub(crate) trait Edges: Sync {
    fn len(&self) -> usize;
    fn get(&self, at: usize) -> Link;
    fn set_share(&mut self, at: usize, share: f32);
    fn prefetch(&self, at: usize);

    /// Asks for what an edge some way after `at` will look up in a table by vertex, if that is past the cache.
    #[inline(always)]
    fn prefetch_ends<T>(&self, at: usize, table: &[T]) {
        const AHEAD: usize = 24;
        if table.len() > 1 << 19 && at + AHEAD < self.len() {
            for &end in &self.get(at + AHEAD).ends {
                prefetch(table, end as usize);
            }
        }
    }
}

/// Every edge of the graph.
#[derive(Clone, Copy)]
pub(crate) struct AllEdges<'a> {
    pub(crate) ends: &'a [[u32; 2]],
    pub(crate) shares: &'a [Share],
}

impl Edges for AllEdges<'_> {
    fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    fn get(&self, at: usize) -> Link {
        Link { ends: self.ends[at], id: at as u32, share: self.shares[at].get() }
    }

    #[inline]
    fn set_share(&mut self, at: usize, share: f32) {
        self.shares[at].set(share);
    }

    #[inline]
    fn prefetch(&self, at: usize) {
        prefetch(self.ends, at);
        prefetch(self.shares, at);
    }
}

impl Edges for [Link] {
    fn len(&self) -> usize {
        self.len()
    }

    #[inline]
    fn get(&self, at: usize) -> Link {
        self[at]
    }

    #[inline]
    fn set_share(&mut self, at: usize, share: f32) {
        self[at].share = share;
    }

    #[inline]
    fn prefetch(&self, at: usize) {
        prefetch(self, at);
    }
}
