//! Finds repeated pairs in a long unweighted edge list, in parallel and inside the cache.
//!
//! The pairs are dealt into buckets by hash, in order; each bucket then fits in a small table.
//! Most lists have no repeats and are left as they are.

use rayon::prelude::*;

/// Pairs in a bucket, so that its table stays in the second-level cache.
const BUCKET: usize = 1 << 13;
/// Replaces a repeat in a bucket, and marks a free slot in a table. No pair hashes to it.
const NONE: u64 = 0;

/// A bijection on unordered pairs, whose high bits are well mixed.
#[inline]
fn hash([u, v]: [u32; 2]) -> u64 {
    (u64::from(u.min(v)) << 32 | u64::from(u.max(v) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Removes every pair but the first of its kind, whatever its direction.
pub(crate) fn remove(edges: &mut Vec<[u32; 2]>) {
    let bits = (edges.len() / BUCKET).max(2).ilog2().min(10);
    let bucket_of = move |hash: u64| (hash >> (64 - bits)) as usize;
    let stretch = edges.len().div_ceil(rayon::current_num_threads()).max(BUCKET);
    let mut dealt: Vec<Vec<Vec<u64>>> = edges
        .par_chunks(stretch)
        .map(|edges| {
            let room = (edges.len() >> bits) * 9 / 8 + 16;
            let mut buckets: Vec<_> = (0..1 << bits).map(|_| Vec::with_capacity(room)).collect();
            edges.iter().map(|&edge| hash(edge)).for_each(|hash| buckets[bucket_of(hash)].push(hash));
            buckets
        })
        .collect();

    let mut by_bucket: Vec<Vec<&mut Vec<u64>>> = (0..1 << bits).map(|_| Vec::new()).collect();
    for buckets in &mut dealt {
        by_bucket.iter_mut().zip(buckets).for_each(|(lists, list)| lists.push(list));
    }
    let repeats: usize =
        by_bucket.into_par_iter().map_init(Vec::new, |table, lists| mark(lists, bits, table)).sum();
    if repeats == 0 {
        return;
    }

    let keep_firsts = |(edges, buckets): (&mut [[u32; 2]], &Vec<Vec<u64>>)| {
        let mut marks: Vec<_> = buckets.iter().map(|bucket| bucket.iter()).collect();
        let mut kept = 0;
        for at in 0..edges.len() {
            edges[kept] = edges[at];
            kept += usize::from(marks[bucket_of(hash(edges[at]))].next() != Some(&NONE));
        }
        kept
    };
    let kept: Vec<usize> = edges.par_chunks_mut(stretch).zip(&dealt).map(keep_firsts).collect();
    close_gaps(edges, (0..).step_by(stretch).zip(kept));
}

/// Overwrites the repeats of one bucket with [`NONE`], and counts them.
fn mark(lists: Vec<&mut Vec<u64>>, bucket_bits: u32, table: &mut Vec<u64>) -> usize {
    let count: usize = lists.iter().map(|list| list.len()).sum();
    let slots = (3 * count + 2).next_power_of_two();
    table.clear();
    table.resize(slots, NONE);
    let shift = 64 - slots.ilog2();
    let mut repeats = 0;
    for list in lists {
        for hash in list {
            let mut slot = (*hash << bucket_bits >> shift) as usize;
            while (table[slot] != NONE) & (table[slot] != *hash) {
                slot = (slot + 1) & (slots - 1);
            }
            let seen = std::mem::replace(&mut table[slot], *hash);
            repeats += usize::from(seen != NONE);
            *hash ^= seen;
        }
    }
    repeats
}

/// Keeps only the given `(start, length)` stretches, which ascend.
pub(crate) fn close_gaps<T: Copy>(items: &mut Vec<T>, stretches: impl Iterator<Item = (usize, usize)>) {
    let mut end = 0;
    for (start, length) in stretches {
        if start != end {
            items.copy_within(start..start + length, end);
        }
        end += length;
    }
    items.truncate(end);
}
