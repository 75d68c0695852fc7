//! Turns label codes into vertex numbers: plain numbers ascending, then texts as they came.

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::scan::TEXT;
use crate::labels::{Interner, Labels, Numbers};

/// Codes for one task.
const GRAIN: usize = 1 << 16;

/// The plain numbers that have occurred, as a table that grows up to a limit.
pub(super) struct Seen {
    table: Vec<bool>,
    limit: usize,
    overflowed: bool,
}

impl Seen {
    /// For a list of this many codes.
    pub(super) fn for_codes(codes: usize) -> Self {
        Self { table: Vec::new(), limit: table_limit(codes), overflowed: false }
    }

    #[inline(always)]
    pub(super) fn mark(&mut self, number: u32) {
        match self.table.get_mut(number as usize) {
            Some(slot) => *slot = true,
            None => self.mark_beyond(number as usize),
        }
    }

    #[cold]
    fn mark_beyond(&mut self, number: usize) {
        self.overflowed |= number >= self.limit;
        if !self.overflowed {
            self.table.resize(number + 4096, false);
            self.table[number] = true;
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.overflowed |= other.overflowed;
        self.table.resize(self.table.len().max(other.table.len()), false);
        self.table.iter_mut().zip(&other.table).for_each(|(seen, &more)| *seen |= more);
    }

    /// The distinct plain numbers among `codes`, all of which were marked.
    pub(super) fn numbers(&self, codes: &[u32]) -> Numbers {
        if self.overflowed {
            let distinct: HashSet<_> = codes.iter().copied().filter(|&code| code < TEXT).collect();
            let mut numbers = Vec::from_iter(distinct);
            numbers.par_sort_unstable();
            return Numbers::List(numbers);
        }
        let start = self.table.iter().position(|&seen| seen).unwrap_or(0);
        let end = self.table.iter().rposition(|&seen| seen).map_or(0, |last| last + 1);
        let span = start as u32..end as u32;
        match self.table[start..end].iter().fold(true, |all, &seen| all & seen) {
            true => Numbers::Run(span),
            false => Numbers::List(span.filter(|&number| self.table[number as usize]).collect()),
        }
    }
}

/// The distinct plain numbers among the codes.
pub(super) fn distinct_numbers(codes: &[u32]) -> Numbers {
    let mut seen = Seen::for_codes(codes.len());
    codes.iter().filter(|&&code| code < TEXT).for_each(|&number| seen.mark(number));
    seen.numbers(codes)
}

/// The longest table indexed by number that is worth its memory for this many codes.
fn table_limit(codes: usize) -> usize {
    2 * codes + (1 << 16)
}

/// Replaces each code by its vertex. `numbers` include every plain number among the codes.
pub(super) fn assign(codes: &mut [u32], numbers: Numbers, texts: Interner) -> Labels {
    fn replace(codes: &mut [u32], count: usize, vertex: impl Fn(u32) -> u32 + Sync) {
        let replace =
            |code: &mut u32| *code = if *code < TEXT { vertex(*code) } else { *code - TEXT + count as u32 };
        codes.par_chunks_mut(GRAIN).for_each(|codes| codes.iter_mut().for_each(replace));
    }
    match &numbers {
        Numbers::Run(run) if run.start == 0 && texts.len() == 0 => {}
        Numbers::Run(run) => replace(codes, run.len(), |number| number - run.start),
        Numbers::List(list) if numbers.end() > table_limit(codes.len()) => {
            let vertex: HashMap<u32, u32> = list.iter().copied().zip(0..).collect();
            replace(codes, list.len(), |number| vertex[&number]);
        }
        Numbers::List(list) => {
            let mut vertex = vec![0; numbers.end()];
            (0..).zip(list).for_each(|(at, &number)| vertex[number as usize] = at);
            replace(codes, list.len(), |number| vertex[number as usize]);
        }
    }
    Labels::new(numbers, texts.into_texts())
}

/// Numbers each column apart: the first column's vertices, then the second's.
pub(super) fn assign_sides(edges: &mut [[u32; 2]], texts: &Interner) -> [Labels; 2] {
    let mut offset = 0;
    [0, 1].map(|side| {
        let mut own = Interner::default();
        let mut own_code = vec![0; texts.len()];
        let mut codes: Vec<u32> = edges.iter().map(|ends| ends[side]).collect();
        for code in codes.iter_mut().filter(|code| **code >= TEXT) {
            let at = (*code - TEXT) as usize;
            if own_code[at] == 0 {
                own_code[at] = TEXT + own.intern(texts.get(at));
            }
            *code = own_code[at];
        }
        let numbers = distinct_numbers(&codes);
        let labels = assign(&mut codes, numbers, own);
        edges.iter_mut().zip(codes).for_each(|(ends, vertex)| ends[side] = offset + vertex);
        offset += labels.len() as u32;
        labels
    })
}
