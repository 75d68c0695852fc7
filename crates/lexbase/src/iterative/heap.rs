//! A priority queue whose keys can change.

const ARITY: usize = 4;
const GONE: u32 = u32::MAX;

/// The elements `0..n` by key; of equal keys, the lower element comes first.
pub(super) struct Heap {
    entries: Vec<(f64, u32)>,
    position: Vec<u32>,
}

impl Heap {
    pub(super) fn new(keys: impl Iterator<Item = f64>) -> Self {
        let entries: Vec<_> = keys.zip(0..).collect();
        let mut heap = Self { position: (0..entries.len() as u32).collect(), entries };
        for at in (0..heap.entries.len().div_ceil(ARITY)).rev() {
            heap.sink(at, heap.entries[at]);
        }
        heap
    }

    pub(super) fn contains(&self, element: u32) -> bool {
        self.position[element as usize] != GONE
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        let (&(_, least), last) = (self.entries.first()?, *self.entries.last()?);
        self.entries.pop();
        if !self.entries.is_empty() {
            self.sink(0, last);
        }
        self.position[least as usize] = GONE;
        Some(least)
    }

    /// Changes the key of an element that is still in the queue.
    pub(super) fn update(&mut self, element: u32, key: f64) {
        let (mut at, entry) = (self.position[element as usize] as usize, (key, element));
        if entry > self.entries[at] {
            return self.sink(at, entry);
        }
        while at > 0 && entry < self.entries[(at - 1) / ARITY] {
            self.place(at, self.entries[(at - 1) / ARITY]);
            at = (at - 1) / ARITY;
        }
        self.place(at, entry);
    }

    fn sink(&mut self, mut at: usize, entry: (f64, u32)) {
        loop {
            let children = at * ARITY + 1..self.entries.len().min((at + 1) * ARITY + 1);
            let least = children
                .reduce(|least, child| if self.entries[child] < self.entries[least] { child } else { least });
            let Some(child) = least.filter(|&child| self.entries[child] < entry) else {
                return self.place(at, entry);
            };
            self.place(at, self.entries[child]);
            at = child;
        }
    }

    fn place(&mut self, at: usize, entry: (f64, u32)) {
        self.entries[at] = entry;
        self.position[entry.1 as usize] = at as u32;
    }
}
