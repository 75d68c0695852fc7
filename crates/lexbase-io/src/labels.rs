//! The names of vertices.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::error::{Parsed, fail, quoted};
use crate::limits;

/// Each vertex's label. No two are equal.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// The first vertices have plain numbers as labels, and need no text.
    numbers: Numbers,
    texts: Texts,
}

/// Distinct numbers, ascending.
#[derive(Clone, Debug)]
pub(crate) enum Numbers {
    Run(std::ops::Range<u32>),
    List(Vec<u32>),
}

impl Numbers {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Run(run) => run.len(),
            Self::List(list) => list.len(),
        }
    }

    /// One more than the highest.
    pub(crate) fn end(&self) -> usize {
        match self {
            Self::Run(run) => run.end as usize,
            Self::List(list) => list.last().map_or(0, |&last| last as usize + 1),
        }
    }
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Run(0..0)
    }
}

impl Labels {
    pub(crate) fn new(numbers: Numbers, texts: Texts) -> Self {
        Self { numbers, texts }
    }

    /// The labels `1..=count`.
    pub(crate) fn from_one(count: usize) -> Self {
        Self::new(Numbers::Run(1..count as u32 + 1), Texts::default())
    }

    /// Takes names that may repeat. One that does gets its vertex's `id` appended, with a notice.
    pub(crate) fn distinct(
        names: &[Cow<str>],
        id: impl Fn(usize) -> String,
        notices: &mut Vec<String>,
    ) -> Self {
        let mut uses: HashMap<&str, usize> = HashMap::new();
        names.iter().for_each(|name| *uses.entry(name).or_default() += 1);
        let (mut interner, mut changed) = (Interner::default(), 0);
        for (vertex, name) in names.iter().enumerate() {
            let mut label = Cow::Borrowed(&**name);
            if uses[&**name] > 1 {
                changed += 1;
                label = format!("{name} #{}", id(vertex)).into();
                while uses.contains_key(&*label) || interner.find(&label).is_some() {
                    label.to_mut().push('#');
                }
            }
            interner.intern(&label);
        }
        if changed > 0 {
            notices
                .push(format!("{changed} vertices share a label with another, so `#id` was added to each"));
        }
        interner.into()
    }

    /// Joins two name spaces. If they share a label, every label gets its side's name before it.
    pub(crate) fn two_sides(sides: [&Self; 2], names: [&str; 2], notices: &mut Vec<String>) -> Self {
        let mut interner = Interner::default();
        sides.iter().flat_map(|side| side.iter()).for_each(|label| _ = interner.intern(&label));
        if interner.len() == sides[0].len() + sides[1].len() {
            return interner.into();
        }
        let [first, second] =
            if names[0] == names[1] || names.concat().contains(':') { ["left", "right"] } else { names };
        notices.push(format!(
            "both sides use the same labels, so they are written `{first}:…` and `{second}:…`"
        ));
        let mut texts = Texts::default();
        for (side, name) in sides.into_iter().zip([first, second]) {
            side.iter().for_each(|label| texts.push(&format!("{name}:{label}")));
        }
        Self::new(Numbers::default(), texts)
    }

    /// How many vertices there are.
    pub fn len(&self) -> usize {
        self.numbers.len() + self.texts.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The label of a vertex.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn get(&self, vertex: u32) -> Cow<'_, str> {
        let number = match &self.numbers {
            _ if vertex as usize >= self.numbers.len() => {
                return self.texts.get(vertex as usize - self.numbers.len()).into();
            }
            Numbers::Run(run) => run.start + vertex,
            Numbers::List(list) => list[vertex as usize],
        };
        itoa::Buffer::new().format(number).to_owned().into()
    }

    /// The labels that are not stored as plain numbers.
    pub(crate) fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.texts.ends.len()).map(|at| self.texts.get(at))
    }

    pub(crate) fn has_number(&self, number: u32) -> bool {
        match &self.numbers {
            Numbers::Run(run) => run.contains(&number),
            Numbers::List(list) => list.binary_search(&number).is_ok(),
        }
    }

    /// All labels, by vertex.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.len() as u32).map(|vertex| self.get(vertex))
    }
}

/// Strings stored end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(crate) fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> &str {
        &self.joined[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }
}

/// Numbers strings in the order in which they first come.
#[derive(Debug, Default)]
pub(crate) struct Interner {
    texts: Texts,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Interner {
    pub(crate) fn len(&self) -> usize {
        self.texts.ends.len()
    }

    pub(crate) fn get(&self, number: usize) -> &str {
        self.texts.get(number)
    }

    pub(crate) fn find(&self, text: &str) -> Option<u32> {
        self.table.find(self.hasher.hash_one(text), |&number| self.get(number as usize) == text).copied()
    }

    pub(crate) fn intern(&mut self, text: &str) -> u32 {
        self.find(text).unwrap_or_else(|| {
            let number = self.len() as u32;
            self.texts.push(text);
            let hash = |&number: &u32| self.hasher.hash_one(self.texts.get(number as usize));
            self.table.insert_unique(hash(&number), number, hash);
            number
        })
    }

    /// Like [`Self::intern`], for a label from the file, which is held to the limits.
    pub(crate) fn label(&mut self, text: &str) -> Parsed<u32> {
        if text.len() > limits::LABEL_BYTES {
            fail!(at text, "the label {} is longer than the limit of {} bytes; check the quotes and the format", quoted(text), limits::LABEL_BYTES);
        }
        if self.len() >= lexbase::MAX_SIZE {
            fail!(at text, "the file has more than {} vertices, which is the limit", lexbase::MAX_SIZE);
        }
        Ok(self.intern(text))
    }

    pub(crate) fn into_texts(self) -> Texts {
        self.texts
    }
}

impl From<Interner> for Labels {
    fn from(interner: Interner) -> Self {
        Self::new(Numbers::default(), interner.texts)
    }
}
