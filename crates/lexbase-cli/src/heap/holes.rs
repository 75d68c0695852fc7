//! The free ranges of a region, handed out lowest first so that the part in use stays compact.

use std::ops::Range;

/// With more holes than this the smallest is given up, which bounds the time of every call.
const MOST: usize = 256;

pub(super) struct Holes {
    /// Starts and ends in rising order. No two touch.
    ranges: [[usize; 2]; MOST + 1],
    count: usize,
}

impl Holes {
    pub(super) const fn none() -> Self {
        Self { ranges: [[0; 2]; MOST + 1], count: 0 }
    }

    /// The start of the lowest `size` free bytes, which are then in use.
    pub(super) fn take(&mut self, size: usize) -> Option<usize> {
        let at = self.ranges[..self.count].iter().position(|[start, end]| end - start >= size)?;
        Some(self.take_from(at, size))
    }

    /// Takes exactly this range, if a hole starts with it.
    pub(super) fn take_at(&mut self, range: Range<usize>) -> bool {
        let at = self.ranges[..self.count].binary_search_by_key(&range.start, |[start, _]| *start);
        at.ok()
            .filter(|&at| self.ranges[at][1] >= range.end)
            .map(|at| self.take_from(at, range.len()))
            .is_some()
    }

    /// Frees a range that is in use, or is new.
    pub(super) fn give(&mut self, Range { mut start, mut end }: Range<usize>) {
        let mut at = self.ranges[..self.count].partition_point(|&[other, _]| other < start);
        if at < self.count && self.ranges[at][0] == end {
            end = self.remove(at)[1];
        }
        if at > 0 && self.ranges[at - 1][1] == start {
            at -= 1;
            start = self.remove(at)[0];
        }
        self.ranges.copy_within(at..self.count, at + 1);
        self.ranges[at] = [start, end];
        self.count += 1;
        if self.count > MOST {
            self.remove(
                (0..self.count).min_by_key(|&at| self.ranges[at][1] - self.ranges[at][0]).unwrap_or(0),
            );
        }
    }

    fn take_from(&mut self, at: usize, size: usize) -> usize {
        let [start, end] = self.ranges[at];
        self.ranges[at][0] += size;
        if start + size == end {
            self.remove(at);
        }
        start
    }

    fn remove(&mut self, at: usize) -> [usize; 2] {
        let hole = self.ranges[at];
        self.ranges.copy_within(at + 1..self.count, at);
        self.count -= 1;
        hole
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_in_use_never_overlap_and_freed_ones_join_again() {
        const SIZE: usize = 40_000;
        for (seed, most_blocks) in [(0, 100), (1, 3000)] {
            let (mut rng, mut holes) = (fastrand::Rng::with_seed(seed), Holes::none());
            let (mut used, mut blocks) = (vec![false; SIZE], Vec::<Range<usize>>::new());
            let mut mark = |range: Range<usize>, state| {
                assert!(used[range].iter_mut().all(|byte| std::mem::replace(byte, state) != state));
            };
            holes.give(0..SIZE);
            for step in 0..60_000 {
                let (size, is_filling) = (rng.usize(1..20), step / 5000 % 2 == 0);
                if blocks.is_empty() || is_filling && blocks.len() < most_blocks {
                    blocks.extend(
                        holes
                            .take(size)
                            .map(|start| start..start + size)
                            .inspect(|new| mark(new.clone(), true)),
                    );
                    continue;
                }
                let block = blocks.swap_remove(rng.usize(..blocks.len()));
                if rng.bool() && holes.take_at(block.end..block.end + size) {
                    mark(block.end..block.end + size, true);
                    blocks.push(block.start..block.end + size);
                } else {
                    mark(block.clone(), false);
                    holes.give(block);
                }
            }
            for block in blocks {
                holes.give(block);
            }
            assert_eq!(holes.take(SIZE).is_some(), most_blocks < MOST);
        }
    }
}
