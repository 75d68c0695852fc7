//! A function's bases as a sum of simple terms, which flows solve at any size.
//!
//! A function and its dual have the same bases, so terms have no kind. Each operation on functions is one
//! on their terms.

use crate::Fraction;
use crate::graphs::{Ladders, Renumbering, UnionFind};

/// The bases are all sums of one choice from each term.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// What elements get outright. An element may repeat.
    pub(crate) fixed: Vec<(u32, Fraction)>,
    pub(crate) families: Vec<Family>,
    /// Falling amounts, one for each element, in any assignment: a concave function of size. Or empty.
    pub(crate) spread: Vec<Fraction>,
    pub(crate) forest: Option<Forest>,
    /// Whether any number was rounded.
    pub(crate) is_rounded: bool,
}

/// Ladders whose worths count one unit, which is negative if their function was negated.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub(crate) unit: Fraction,
    pub(crate) ladders: Ladders,
}

/// A multiple of the spanning forests of a graph, whose edges are the elements.
#[derive(Clone, Debug)]
pub(crate) struct Forest {
    pub(crate) factor: Fraction,
    pub(crate) vertex_count: usize,
    pub(crate) edges: Vec<[u32; 2]>,
}

/// What becomes of an element in a minor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// It stays, under this number.
    Kept(u32),
    /// It takes all that it can, and leaves.
    Takes,
    /// It takes only what it must, and leaves.
    Yields,
}

impl Fate {
    /// The fate of those that take the most in size from a term with this factor.
    fn greediest(factor: &Fraction) -> Self {
        if factor.is_negative() { Self::Yields } else { Self::Takes }
    }
}

impl Family {
    pub(crate) fn new(unit: Fraction) -> Self {
        Self { unit, ladders: Ladders::default() }
    }
}

impl Terms {
    pub(crate) fn scaled(mut self, factor: &Fraction) -> Self {
        let fixed = self.fixed.iter_mut().map(|(_, amount)| amount);
        let units = self.families.iter_mut().map(|family| &mut family.unit);
        let forest = self.forest.iter_mut().map(|forest| &mut forest.factor);
        for amount in fixed.chain(units).chain(forest).chain(&mut self.spread) {
            *amount = &*amount * factor;
        }
        if factor.is_negative() {
            self.spread.reverse();
        }
        self
    }

    pub(super) fn plus(mut self, mut other: Self) -> Option<Self> {
        if self.forest.is_some() && other.forest.is_some() {
            return None;
        }
        self.fixed.append(&mut other.fixed);
        self.families.append(&mut other.families);
        self.spread.resize(self.spread.len().max(other.spread.len()), Fraction::default());
        for (own, others) in self.spread.iter_mut().zip(&other.spread) {
            *own = &*own + others;
        }
        Some(Self {
            forest: self.forest.or(other.forest),
            is_rounded: self.is_rounded || other.is_rounded,
            ..self
        })
    }

    /// The terms on `size` elements, given each old element's fate. New elements get nothing.
    pub(super) fn mapped(self, fates: &[Fate], size: usize) -> Option<Self> {
        let number = |element: u32| match fates[element as usize] {
            Fate::Kept(number) => Some(number),
            _ => None,
        };
        let count = |fate| fates.iter().filter(|&&other| other == fate).count();
        let spread = match &self.spread[..] {
            [] => Vec::new(),
            all => Some(all[count(Fate::Takes)..all.len() - count(Fate::Yields)].to_vec())
                .filter(|kept| kept.len() == size)?,
        };
        let family = |Family { unit, ladders }| {
            let (greediest, mut kept) = (Fate::greediest(&unit), Family::new(unit));
            for rungs in Ladders::iter(&ladders) {
                let taken = rungs.clone().find(|&(member, _)| fates[member as usize] == greediest);
                let taken = taken.map_or(0, |(_, worth)| worth);
                kept.ladders.push(
                    rungs.filter_map(|(member, worth)| Some((number(member)?, worth.saturating_sub(taken)))),
                );
            }
            kept
        };
        Some(Self {
            fixed: self.fixed.into_iter().filter_map(|(at, amount)| Some((number(at)?, amount))).collect(),
            families: self.families.into_iter().map(family).collect(),
            spread,
            forest: self.forest.map(|forest| forest.mapped(fates, size)),
            is_rounded: self.is_rounded,
        })
    }
}

impl Forest {
    /// An edge that takes all it can is contracted, and a new element is a loop.
    fn mapped(self, fates: &[Fate], size: usize) -> Self {
        let (mut sets, contracted) = (UnionFind::new(self.vertex_count), Fate::greediest(&self.factor));
        for (&[u, v], _) in self.edges.iter().zip(fates).filter(|&(_, &fate)| fate == contracted) {
            sets.union(u, v);
        }
        let (mut edges, mut vertices) = (vec![[0, 0]; size], Renumbering::empty(self.vertex_count));
        for (ends, fate) in self.edges.iter().zip(fates) {
            if let Fate::Kept(number) = *fate {
                edges[number as usize] = ends.map(|end| vertices.insert(sets.find(end)));
            }
        }
        Self { factor: self.factor, vertex_count: vertices.chosen().len().max(1), edges }
    }
}
