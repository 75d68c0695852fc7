//! Numbers texts and 64-bit integers in the order in which they first come.
//!
//! With many distinct keys, a look-up is mostly a wait for memory: for its slot, then for the text that
//! the slot points to. So keys come in batches, and each step is asked for before it is needed. That
//! takes a table whose slots can be addressed, which the usual hash maps do not offer.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use crate::error::{Parsed, fail};
use crate::limits;

/// Keys whose look-ups overlap.
const BATCH: usize = 128;

/// Strings stored end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    pub(crate) fn push_joined(&mut self, prefix: &str, text: &str) {
        self.joined.push_str(prefix);
        self.push(text);
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> &str {
        &self.joined[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|at| self.get(at))
    }
}

impl<T: AsRef<str>> FromIterator<T> for Texts {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut texts = Self::default();
        for item in items {
            texts.push(item.as_ref());
        }
        texts
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    /// The integer itself, or the text's start and length.
    key: u64,
    /// The key's hash, which is odd; 0 in a free slot.
    tag: u32,
    number: u32,
}

/// A table with linear probing, at most five eighths full.
#[derive(Clone, Debug, Default)]
struct Slots(Vec<Slot>);

impl Slots {
    #[inline(always)]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.0.len() as u64) >> 32) as usize
    }

    /// The slot with this tag that `matches`, or else the free one where it belongs.
    #[inline(always)]
    fn probe(&self, tag: u32, matches: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(tag);
        while self.0[at].tag != 0 && !(self.0[at].tag == tag && matches(self.0[at])) {
            at = (at + 1) & (self.0.len() - 1);
        }
        at
    }

    #[inline]
    fn make_room(&mut self, keys: usize) {
        if keys > self.0.len() / 8 * 5 {
            self.grow(keys);
        }
    }

    /// Slots are nearly sorted by tag, so this runs through both tables in order.
    #[cold]
    fn grow(&mut self, keys: usize) {
        let larger = vec![Slot::default(); (keys.div_ceil(5) * 8).next_power_of_two()];
        for slot in std::mem::replace(&mut self.0, larger).into_iter().filter(|slot| slot.tag != 0) {
            let at = self.probe(slot.tag, |_| false);
            self.0[at] = slot;
        }
    }
}

#[inline(always)]
fn tag_of(hash: u64) -> u32 {
    (hash >> 32) as u32 | 1
}

/// Asks for the cache line of `items[at]`, which need not exist.
#[inline(always)]
fn prefetch<T>(items: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and every x86-64 processor has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(at).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, at);
}

/// Numbers strings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    texts: Texts,
    slots: Slots,
    hasher: DefaultHashBuilder,
}

impl Interner {
    /// The low bits of a slot's key hold the text's length, or all ones for a longer text.
    const LENGTH_BITS: u32 = 20;
    const LONG: usize = (1 << Self::LENGTH_BITS) - 1;

    pub(crate) fn len(&self) -> usize {
        self.texts.len()
    }

    pub(crate) fn get(&self, number: usize) -> &str {
        self.texts.get(number)
    }

    pub(crate) fn texts(&self) -> &Texts {
        &self.texts
    }

    #[inline(always)]
    fn tag(&self, text: &str) -> u32 {
        tag_of(self.hasher.hash_one(text))
    }

    #[inline(always)]
    fn probe(&self, tag: u32, text: &str) -> usize {
        self.slots.probe(tag, |slot| match slot.key as usize & Self::LONG {
            Self::LONG => self.get(slot.number as usize) == text,
            length => {
                let start = (slot.key >> Self::LENGTH_BITS) as usize;
                are_equal(&self.texts.joined.as_bytes()[start..start + length], text.as_bytes())
            }
        })
    }

    pub(crate) fn find(&self, text: &str) -> Option<u32> {
        let slot = (self.len() > 0).then(|| self.slots.0[self.probe(self.tag(text), text)])?;
        (slot.tag != 0).then_some(slot.number)
    }

    /// There must be room.
    #[inline(always)]
    fn number(&mut self, tag: u32, text: &str) -> u32 {
        let at = self.probe(tag, text);
        if self.slots.0[at].tag == 0 {
            let key =
                (self.texts.joined.len() as u64) << Self::LENGTH_BITS | text.len().min(Self::LONG) as u64;
            self.slots.0[at] = Slot { key, tag, number: self.len() as u32 };
            self.texts.push(text);
        }
        self.slots.0[at].number
    }

    pub(crate) fn intern(&mut self, text: &str) -> u32 {
        self.slots.make_room(self.len() + 1);
        self.number(self.tag(text), text)
    }

    /// Interns the texts in order, and tells `found` each one's position and number.
    #[inline]
    pub(crate) fn intern_all(&mut self, texts: &[&str], mut found: impl FnMut(usize, u32)) {
        for (batch, texts) in texts.chunks(BATCH).enumerate() {
            self.slots.make_room(self.len() + texts.len());
            let mut tags = [0; BATCH];
            for (tag, text) in tags.iter_mut().zip(texts) {
                *tag = self.tag(text);
                prefetch(&self.slots.0, self.slots.home(*tag));
            }
            for &tag in &tags[..texts.len()] {
                let likely = self.slots.0[self.slots.probe(tag, |_| true)];
                let start = (likely.key >> Self::LENGTH_BITS) as usize;
                prefetch(self.texts.joined.as_bytes(), start);
                prefetch(self.texts.joined.as_bytes(), start + (likely.key as usize & Self::LONG));
            }
            for (at, (&tag, text)) in tags.iter().zip(texts).enumerate() {
                found(batch * BATCH + at, self.number(tag, text));
            }
        }
    }

    /// Interns all that `other` holds, and returns their numbers here.
    pub(crate) fn absorb(&mut self, other: Self) -> Vec<u32> {
        let (texts, mut numbers) = (other.into_texts(), Vec::new());
        for start in (0..texts.len()).step_by(BATCH) {
            let batch: Vec<_> = (start..texts.len().min(start + BATCH)).map(|at| texts.get(at)).collect();
            self.intern_all(&batch, |_, number| numbers.push(number));
        }
        numbers
    }

    /// Like [`Self::intern`], for a label from the file, which is held to the limits.
    pub(crate) fn label(&mut self, text: &str) -> Parsed<u32> {
        limits::check_label(text, text)?;
        if self.len() >= lexbase::MAX_SIZE {
            fail!(at text, "the file has more than {} vertices, which is the limit", lexbase::MAX_SIZE);
        }
        Ok(self.intern(text))
    }

    pub(crate) fn into_texts(self) -> Texts {
        self.texts
    }
}

/// Labels are short, and a call to `memcmp` takes longer than two overlapping words.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    match a.len() {
        length if length != b.len() => false,
        4..8 => (a.first_chunk::<4>() == b.first_chunk()) & (a.last_chunk::<4>() == b.last_chunk()),
        8..=16 => (a.first_chunk::<8>() == b.first_chunk()) & (a.last_chunk::<8>() == b.last_chunk()),
        _ => a == b,
    }
}

/// Numbers integers.
#[derive(Debug, Default)]
pub(crate) struct IntegerInterner {
    values: Vec<u64>,
    slots: Slots,
    hasher: DefaultHashBuilder,
}

impl IntegerInterner {
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// Interns the values in order, and tells `found` each one's position and number.
    #[inline]
    pub(crate) fn intern_all(&mut self, values: &[u64], mut found: impl FnMut(usize, u32)) {
        for (batch, values) in values.chunks(BATCH).enumerate() {
            self.slots.make_room(self.len() + values.len());
            let mut tags = [0; BATCH];
            for (tag, value) in tags.iter_mut().zip(values) {
                *tag = tag_of(self.hasher.hash_one(value));
                prefetch(&self.slots.0, self.slots.home(*tag));
            }
            for (at, (&tag, &key)) in tags.iter().zip(values).enumerate() {
                let slot = self.slots.probe(tag, |slot| slot.key == key);
                if self.slots.0[slot].tag == 0 {
                    self.slots.0[slot] = Slot { key, tag, number: self.len() as u32 };
                    self.values.push(key);
                }
                found(batch * BATCH + at, self.slots.0[slot].number);
            }
        }
    }

    /// Interns all that `other` holds, and returns their numbers here.
    pub(crate) fn absorb(&mut self, other: Self) -> Vec<u32> {
        let mut numbers = Vec::with_capacity(other.len());
        self.intern_all(&other.into_values(), |_, number| numbers.push(number));
        numbers
    }

    pub(crate) fn into_values(self) -> Vec<u64> {
        self.values
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn keys_are_numbered_as_a_plain_map_numbers_them() {
        let mut rng = fastrand::Rng::with_seed(0);
        let values: Vec<u64> = (0..20_000).map(|_| rng.u64(..5000) << (8 * rng.u32(..7))).collect();
        let mut first = HashMap::new();
        let number = |&value: &u64| {
            let next = first.len() as u32;
            *first.entry(value).or_insert(next)
        };
        let expected: Vec<u32> = values.iter().map(number).collect();

        let mut found = Vec::new();
        IntegerInterner::default().intern_all(&values, |_, number| found.push(number));
        assert_eq!(found, expected);

        let spell = |&value: &u64| if value == values[7] { "x".repeat(1 << 21) } else { value.to_string() };
        let texts: Vec<String> = values.iter().map(spell).collect();
        let mut interner = Interner::default();
        let slices: Vec<&str> = texts.iter().map(String::as_str).collect();
        interner.intern_all(&slices, |at, number| assert_eq!(number, expected[at]));
        assert_eq!([interner.find(&texts[7]), interner.find("-")], [Some(expected[7]), None]);
    }
}
