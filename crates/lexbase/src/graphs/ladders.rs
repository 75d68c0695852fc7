//! Hyperedges whose members may each take only so much.

/// A list of ladders. A *ladder* is a list of *rungs*: distinct members, each with a worth, in falling
/// order of worth. It splits its top worth among them, and the members from any rung down take no more
/// than that rung's worth together.
///
/// Those splits are the bases of `f(S) = the highest worth in S`: one customer of facility location. With
/// equal worths it is a hyperedge.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ladders {
    /// Where each ladder ends in the other two lists.
    ends: Vec<usize>,
    members: Vec<u32>,
    worths: Vec<u128>,
}

impl Ladders {
    /// Adds a ladder of the rungs that have any worth, if there is one.
    pub(crate) fn push(&mut self, rungs: impl IntoIterator<Item = (u32, u128)>) {
        let start = self.members.len();
        for (member, worth) in rungs.into_iter().filter(|&(_, worth)| worth > 0) {
            self.members.push(member);
            self.worths.push(worth);
        }
        if self.members.len() > start {
            self.ends.push(self.members.len());
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The members of a ladder, and their worths.
    pub(crate) fn get(&self, ladder: usize) -> (&[u32], &[u128]) {
        let span = ladder.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[ladder];
        (&self.members[span.clone()], &self.worths[span])
    }

    /// The rungs of each ladder.
    pub(crate) fn iter(&self) -> impl Iterator<Item = impl Iterator<Item = (u32, u128)> + Clone> {
        let rungs = (0..self.len()).map(|ladder| self.get(ladder));
        rungs.map(|(members, worths)| members.iter().copied().zip(worths.iter().copied()))
    }

    /// The worths of all rungs.
    pub(crate) fn worths(&self) -> &[u128] {
        &self.worths
    }
}
