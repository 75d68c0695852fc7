//! A stretch of the chain that is known to hold whole layers, and the search for them.

use std::ops::Range;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::mix::Mix;
use super::real::{FLOAT_BITS, log};
use super::search::{Search, start};
use super::vertex::Vertex;
use crate::Control;
use crate::set_function::positions;

/// The precision after floats. It doubles from there.
const FIRST_WIDE_BITS: u64 = 192;
/// No function of its kind needs more, short of values with thousands of digits.
const MOST_BITS: u64 = 1 << 17;

/// What rounded values allow.
#[derive(Clone, Copy)]
pub(super) struct Blur {
    /// Densities, for a unit of size, that differ by less than this are equal.
    pub(super) density: f64,
    /// How far a value may be off.
    pub(super) value: f64,
    /// Whether a few gains dwarf the others.
    pub(super) is_lopsided: bool,
}

/// What a new vertex has shown.
pub(super) enum Verdict {
    /// Not enough.
    Open,
    /// The block is one layer.
    Level,
    /// Layers end after these lengths of the vertex's order.
    Cuts(Vec<usize>),
    /// No vertex brings the search any nearer.
    Stuck,
}

pub(super) struct Block {
    /// Where it starts in the chain.
    pub(super) start: usize,
    /// The element at each position.
    pub(super) elements: Vec<u32>,
    /// The vertex of the order that the chain has.
    pub(super) latest: Rc<Vertex>,
    sizes: Rc<[u128]>,
    search: Box<dyn Search>,
    bits: u64,
    rounds: usize,
}

impl Block {
    /// The first of `vertices` is the chain's.
    pub(super) fn new(
        place: usize,
        elements: Vec<u32>,
        sizes: Rc<[u128]>,
        vertices: Vec<Rc<Vertex>>,
        control: Control,
    ) -> Self {
        let latest = Rc::clone(&vertices[0]);
        let search = start(vertices, Rc::clone(&sizes), FLOAT_BITS, control);
        Self { start: place, elements, latest, sizes, search, bits: FLOAT_BITS, rounds: 0 }
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.elements.len()
    }

    /// The order whose vertex it wants next.
    pub(super) fn order(&self) -> Vec<u32> {
        self.search.order()
    }

    /// Its best base.
    pub(super) fn mix(&self) -> Mix {
        self.search.mix()
    }

    pub(super) fn vertices(&self) -> Vec<Rc<Vertex>> {
        self.search.vertices().0
    }

    /// Takes the vertex of [`Self::order`]. Without `blur`, values are exact and each verdict is proven.
    pub(super) fn take(&mut self, vertex: Vertex, blur: Option<Blur>, control: Control) -> Verdict {
        self.latest = Rc::new(vertex);
        self.rounds += 1;
        let is_stuck = !self.search.offer(Rc::clone(&self.latest), control);
        let (summed, most) = self.search.distance();
        let is_level = match blur {
            Some(blur) => most <= blur.density.log2(),
            None => (is_stuck || summed < 1.0 - self.log_of_proof_step()) && self.proves_level(is_stuck),
        };
        if is_level {
            return Verdict::Level;
        }
        if is_stuck || self.is_worth_cutting(&self.search.likely_cuts(&self.latest)) {
            let cuts = self.mix().proven_cuts(&self.latest, &self.sizes);
            if !cuts.is_empty() {
                return Verdict::Cuts(cuts);
            }
        }
        if is_stuck { Verdict::Stuck } else { Verdict::Open }
    }

    /// Goes on with more bits, unless that cannot help.
    pub(super) fn widen(&mut self, blur: Option<Blur>, control: Control) -> bool {
        // Floats mostly stick at their own noise, which a large block should not pay to find out.
        let is_worth_it =
            |blur: Blur| self.bits == FLOAT_BITS && (blur.is_lopsided || self.elements.len() <= 64);
        if self.bits >= MOST_BITS || !blur.is_none_or(is_worth_it) {
            return false;
        }
        self.bits = FIRST_WIDE_BITS.max(2 * self.bits);
        self.search = start(self.vertices(), Rc::clone(&self.sizes), self.bits, control);
        true
    }

    /// About the binary logarithm of the denominator that [`Mix::proves_level`] works in.
    fn log_of_proof_step(&self) -> f64 {
        let (gain, size) =
            (self.latest.numerators().into_iter().sum::<BigInt>(), self.sizes.iter().sum::<u128>());
        let size = BigInt::from(size);
        log(&self.latest.denominator) + log(&size) - log(&num_integer::gcd(gain, size))
    }

    fn proves_level(&self, may_refine: bool) -> bool {
        let refined = |mix: &Mix| may_refine.then(|| self.search.refined(mix)).flatten();
        let mut mix = Some(self.mix());
        while let Some(unproven) = mix.take_if(|mix| !mix.proves_level(&self.sizes)) {
            mix = refined(&unproven);
        }
        mix.is_some()
    }

    /// Each part must sort out the vertices anew, so a cut that leaves a large one waits until that pays.
    fn is_worth_cutting(&self, cuts: &[usize]) -> bool {
        let count = self.elements.len();
        let largest = spans(cuts, count).map(|span| span.len()).max().unwrap_or(0);
        let saved = count - largest;
        saved > 0 && (4 * saved >= count || 4 * self.rounds >= self.search.vertices().1)
    }

    /// The parts between `cuts` that have more than one element. Each keeps the vertices that are tight at
    /// both its ends, since those are its bases too.
    pub(super) fn split(&self, cuts: &[usize], blur: Option<Blur>, control: Control) -> Vec<Self> {
        let (order, count) = (&self.latest.order, self.elements.len());
        let parts: Vec<_> = spans(cuts, count).filter(|span| span.len() > 1).collect();
        let values = self.latest.prefix_sums(order);
        let mut kept = vec![Vec::new(); parts.len()];
        let others = self.vertices().into_iter().filter(|vertex| !Rc::ptr_eq(vertex, &self.latest));
        for vertex in std::iter::once(Rc::clone(&self.latest)).chain(others) {
            let (sums, ranks) = (vertex.prefix_sums(order), positions(count, &vertex.order));
            let is_tight = |length: usize| {
                let apart =
                    (&sums[length] * &self.latest.denominator - &values[length] * &vertex.denominator).abs();
                let most = blur.map_or(0.0, |blur| blur.value).log2();
                log(&apart) <= most + log(&self.latest.denominator) + log(&vertex.denominator)
            };
            for (part, kept) in parts.iter().zip(&mut kept) {
                if is_tight(part.start) && is_tight(part.end) {
                    kept.push(Rc::new(vertex.restricted(&order[part.clone()], &ranks)));
                }
            }
        }
        let block = |(part, vertices): (Range<usize>, _)| {
            let positions = order[part.clone()].iter().map(|&at| at as usize);
            let elements = positions.clone().map(|at| self.elements[at]).collect();
            Self::new(
                self.start + part.start,
                elements,
                positions.map(|at| self.sizes[at]).collect(),
                vertices,
                control,
            )
        };
        parts.into_iter().zip(kept).map(block).collect()
    }
}

/// The stretches of `0..count` between `cuts`.
pub(super) fn spans(cuts: &[usize], count: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = std::iter::once(0).chain(cuts.iter().copied());
    starts.zip(cuts.iter().copied().chain([count])).map(|(start, end)| start..end)
}
