//! Pascal's triangle, as far as cliques need it.

/// With this many chosen and as many left, the number passes 2^128.
const WIDEST: usize = 70;

pub(super) struct Binomials {
    width: usize,
    exact: Vec<u128>,
    floats: Vec<f64>,
}

impl Binomials {
    /// For choices of under `size` among up to `most`.
    pub(super) fn new(most: usize, size: usize) -> Self {
        let width = size.min(WIDEST) + 1;
        let mut exact = vec![0u128; (most + 1) * width];
        for among in 0..=most {
            exact[among * width] = 1;
            for at in (1..width.min(among + 1)).map(|chosen| among * width + chosen) {
                exact[at] = exact[at - width].saturating_add(exact[at - width - 1]);
            }
        }
        Self { width, floats: exact.iter().map(|&ways| ways as f64).collect(), exact }
    }

    #[inline]
    fn place(&self, among: usize, chosen: usize) -> usize {
        match chosen {
            _ if chosen < self.width => among * self.width + chosen,
            // There is no way to choose one of none.
            _ if chosen > among => 1,
            _ => among * self.width + (among - chosen).min(self.width - 1),
        }
    }

    /// The ways to choose, or `u128::MAX` if there are more.
    #[inline]
    pub(super) fn exact(&self, among: usize, chosen: usize) -> u128 {
        self.exact[self.place(among, chosen)]
    }

    #[inline]
    pub(super) fn float(&self, among: usize, chosen: usize) -> f64 {
        self.floats[self.place(among, chosen)]
    }
}
