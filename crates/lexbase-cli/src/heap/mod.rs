//! The command's allocator on Linux.
//!
//! In a short run, fresh memory is the largest single cost: a page fault takes as long as parsing a
//! hundred lines, and huge pages must be cleared whole. General allocators give each size its own pages,
//! and so touch several times the memory in use. Here arrays are packed into one region of huge pages,
//! lowest address first. Small blocks, very large ones and whatever does not fit go to the system.

mod holes;

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use holes::Holes;

const PACKED: Range<usize> = 1 << 10..32 << 20;
const REGION: usize = 512 << 20;
const HUGE_PAGE: usize = 2 << 20;
/// Blocks are whole cache lines, so threads share none.
const LINE: usize = 64;

pub(crate) struct Heap {
    mapped: Once,
    /// The region's start, or null.
    base: AtomicPtr<u8>,
    state: Mutex<State>,
}

/// Places are offsets into the region.
struct State {
    holes: Holes,
    /// From here on nothing was ever handed out, so all is zero.
    untouched: usize,
}

impl Heap {
    pub(crate) const fn new() -> Self {
        let state = Mutex::new(State { holes: Holes::none(), untouched: 0 });
        Self { mapped: Once::new(), base: AtomicPtr::new(ptr::null_mut()), state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn map(&self) {
        let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a new anonymous mapping touches no memory in use.
        let start = unsafe { libc::mmap(ptr::null_mut(), REGION, access, kind | libc::MAP_NORESERVE, -1, 0) };
        if start != libc::MAP_FAILED {
            self.base.store(with_huge_pages(start.cast(), REGION), Relaxed);
            self.state().holes.give(start.align_offset(HUGE_PAGE).min(HUGE_PAGE)..REGION);
        }
    }

    /// A block of the region, and how many of its first bytes may not be zero.
    fn take(&self, layout: Layout) -> Option<(*mut u8, usize)> {
        if !PACKED.contains(&layout.size()) || layout.align() > LINE {
            return None;
        }
        self.mapped.call_once(|| self.map());
        let (mut state, size) = (self.state(), layout.size().next_multiple_of(LINE));
        let start = state.holes.take(size)?;
        let dirty = state.untouched.saturating_sub(start).min(size);
        state.untouched = state.untouched.max(start + size);
        Some((self.base.load(Relaxed).wrapping_add(start), dirty))
    }

    /// Where a block lies, if it is in the region.
    fn place(&self, block: *mut u8, size: usize) -> Option<Range<usize>> {
        let base = self.base.load(Relaxed);
        let start = block.addr().wrapping_sub(base.addr());
        (!base.is_null() && start < REGION).then(|| start..start + size.next_multiple_of(LINE))
    }

    /// Moves the end of a block of the region, if there is room.
    fn resize(&self, old: Range<usize>, size: usize) -> bool {
        let (mut state, end) = (self.state(), old.start + size.next_multiple_of(LINE));
        if end < old.end {
            state.holes.give(end..old.end);
        } else if end > old.end && !(size < PACKED.end && state.holes.take_at(old.end..end)) {
            return false;
        }
        state.untouched = state.untouched.max(end);
        true
    }
}

/// Asks for huge pages under a very large block. They are a hint, so failure does no harm.
fn with_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    if size >= PACKED.end && !block.is_null() {
        // The system's header is included, or the mapping would be split and could not grow in place.
        let lead = block.addr() % 4096;
        // SAFETY: this advice changes no content and no access.
        unsafe { libc::madvise(block.wrapping_sub(lead).cast(), size + lead, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: `Holes` hands out each range of the region once until it is given back, and every range starts
// at a multiple of `LINE`. Any other block is the system's, and goes back to it with the same layout.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match self.take(layout) {
            Some((block, _)) => block,
            // SAFETY: the caller's contract is passed on.
            None => with_huge_pages(unsafe { System.alloc(layout) }, layout.size()),
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let Some((block, dirty)) = self.take(layout) else {
            // SAFETY: the caller's contract is passed on.
            return with_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size());
        };
        // SAFETY: `dirty` is at most the size of the block.
        unsafe { block.write_bytes(0, dirty) };
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match self.place(block, layout.size()) {
            Some(range) => self.state().holes.give(range),
            // SAFETY: a block outside the region came from the system.
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match self.place(block, layout.size()) {
            Some(range) if self.resize(range.clone(), size) => return block,
            None if !(layout.size() < PACKED.start && PACKED.contains(&size)) => {
                // SAFETY: a block outside the region came from the system.
                return with_huge_pages(unsafe { System.realloc(block, layout, size) }, size);
            }
            _ => {}
        }
        // SAFETY: the caller promises that the new layout is valid, and the two blocks are distinct.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    /// The test program runs on this allocator, as the command does.
    #[test]
    fn blocks_start_zeroed_and_keep_their_content_through_every_change_of_size() {
        let (mut rng, mut blocks) = (fastrand::Rng::with_seed(0), vec![Vec::<u8>::new(); 20]);
        for _ in 0..1500 {
            let (at, bits) =
                (rng.usize(..blocks.len()), if rng.u8(..100) == 0 { 27 } else { rng.u32(1..18) });
            let (block, size) = (&mut blocks[at], rng.usize(..1 << bits));
            assert!(block.iter().step_by(61).all(|&byte| byte == at as u8 + 1));
            if rng.bool() {
                *block = vec![0; size];
                assert!(block.iter().step_by(61).all(|&byte| byte == 0));
                block.fill(at as u8 + 1);
            } else {
                block.resize(size, at as u8 + 1);
                block.shrink_to_fit();
            }
        }
    }
}
