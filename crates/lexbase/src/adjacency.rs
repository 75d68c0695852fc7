//! Each vertex's edges, side by side in one array.

use std::ops::Range;

/// For each of a number of rows, a list of entries (compressed sparse rows).
#[derive(Clone, Debug, Default)]
pub(crate) struct Adjacency<T> {
    first: Vec<u32>,
    entries: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups `(row, entry)` pairs by row, keeping their order. There must be under 2^32 of them.
    pub(crate) fn group(rows: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut first = vec![0u32; rows + 2];
        pairs.clone().for_each(|(row, _)| first[row as usize + 2] += 1);
        (2..rows + 2).for_each(|row| first[row] += first[row - 1]);
        let mut entries = vec![T::default(); first[rows + 1] as usize];
        pairs.for_each(|(row, entry)| {
            let next = &mut first[row as usize + 1];
            entries[*next as usize] = entry;
            *next += 1;
        });
        first.pop();
        Self { first, entries }
    }

    /// Lists `entry(edge, far end)` at both ends of every edge that is no loop.
    pub(crate) fn of_edges(
        vertex_count: usize,
        edges: impl Iterator<Item = [u32; 2]> + Clone,
        entry: impl Fn(usize, u32) -> T,
    ) -> Self {
        let links = edges.enumerate().filter(|(_, [u, v])| u != v);
        Self::group(vertex_count, links.flat_map(|(edge, [u, v])| [(u, entry(edge, v)), (v, entry(edge, u))]))
    }

    #[inline]
    pub(crate) fn span(&self, row: usize) -> Range<usize> {
        self.first[row] as usize..self.first[row + 1] as usize
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[T] {
        &self.entries[self.span(row)]
    }

    #[inline]
    pub(crate) fn prefetch(&self, row: usize) {
        crate::parallel::prefetch(&self.entries, self.first[row] as usize);
    }

    pub(crate) fn into_entries(self) -> Vec<T> {
        self.entries
    }
}
