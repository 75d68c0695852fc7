//! Small parallel building blocks for passes over all edges.

use std::ops::Range;

use rayon::prelude::*;

/// Below this many items a pass is not worth another thread.
const GRAIN: usize = 1 << 14;

/// Cuts `0..len` into consecutive ranges: at most `most`, and at most one for each thread.
pub(crate) fn ranges(len: usize, most: usize) -> impl IndexedParallelIterator<Item = Range<usize>> {
    let count = rayon::current_num_threads().min(most).min(len / GRAIN).max(1);
    (0..count).into_par_iter().map(move |at| at * len / count..(at + 1) * len / count)
}

/// The items that `candidate` marks true, in order. It does not branch on the mark, which is
/// close to random in most passes.
pub(crate) fn filter<T: Copy + Default + Send>(
    len: usize,
    candidate: impl Fn(usize) -> (T, bool) + Sync,
) -> Vec<T> {
    const BLOCK: usize = 256;
    let mut lists: Vec<Vec<T>> = ranges(len, usize::MAX)
        .map(|range| {
            // Pages that are never written cost nothing; the first list has room for all the others.
            let mut kept = Vec::with_capacity(if range.start == 0 { len } else { range.len() });
            let mut block = [T::default(); BLOCK];
            for start in range.clone().step_by(BLOCK) {
                let mut count = 0;
                for at in start..range.end.min(start + BLOCK) {
                    let (item, keep) = candidate(at);
                    block[count % BLOCK] = item;
                    count += usize::from(keep);
                }
                kept.extend_from_slice(&block[..count]);
            }
            kept
        })
        .collect();
    let mut all = lists.remove(0);
    for list in lists {
        all.extend_from_slice(&list);
    }
    all.shrink_to_fit();
    all
}

/// The items that `candidate` gives, in order. For passes that keep few items, or long runs.
pub(crate) fn select<T: Send>(len: usize, candidate: impl Fn(usize) -> Option<T> + Sync) -> Vec<T> {
    let lists = ranges(len, usize::MAX).map(|range| {
        let mut kept = Vec::new();
        for at in range {
            if let Some(item) = candidate(at) {
                kept.push(item);
            }
        }
        kept
    });
    lists.reduce(Vec::new, |mut all, mut list| {
        if all.is_empty() {
            return list;
        }
        all.append(&mut list);
        all
    })
}

/// Lets `add` tally each range of `0..len` into a table of `slots` zeros, and sums the tables.
pub(crate) fn tally<T>(len: usize, slots: usize, add: impl Fn(Range<usize>, &mut [T]) + Sync) -> Vec<T>
where
    T: Copy + Default + Send + std::ops::AddAssign,
{
    // More tables than items per slot would cost more to sum than they save.
    ranges(len, 1 + len / slots.max(1))
        .map(|range| {
            let mut table = vec![T::default(); slots];
            add(range, &mut table);
            table
        })
        .reduce_with(|mut sum, table| {
            for (sum, term) in sum.iter_mut().zip(table) {
                *sum += term;
            }
            sum
        })
        .expect("there is at least one range")
}

/// Asks for the cache line of `items[at]`, which need not exist.
#[inline]
pub(crate) fn prefetch<T>(items: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and every x86-64 processor has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(at).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, at);
}

/// Each vertex's number of edge ends.
pub(crate) fn degrees(edges: &[[u32; 2]], vertex_count: usize) -> Vec<u32> {
    tally(edges.len(), vertex_count, |range, degree: &mut [u32]| {
        for &end in edges[range].as_flattened() {
            degree[end as usize] += 1;
        }
    })
}
