//! The fast path for the commonest lines: two plain numbers of up to eight digits, and perhaps a third as the weight.

use crate::table::collect::eight_digits;
use crate::table::numbering::Seen;
use crate::table::weights::WeightColumn;

/// Reads such lines from the start of `text`, until another kind of line or the last few bytes.
/// Returns how many bytes and lines it took.
#[inline(never)]
pub(super) fn read<const IS_WEIGHTED: bool>(
    text: &[u8],
    separators: [u8; 2],
    edges: &mut [[u32; 2]],
    seen: &mut Seen,
    weights: &mut WeightColumn,
) -> (usize, usize) {
    let (mut at, mut count) = (0, 0);
    // Finding the separators takes long but has no branch, so one search serves as many lines as must fit.
    let lines = if IS_WEIGHTED { 2 } else { 3 };
    while let (Some(window), Some(some)) =
        (text[at..].first_chunk::<80>(), edges.get_mut(count..count + lines))
    {
        let (mut stops, mut start) = (non_digits(window), 0);
        for edge in some {
            let mut next_stop = || {
                let stop = (stops | 1 << 63).trailing_zeros() as usize;
                stops &= stops.wrapping_sub(1);
                stop
            };
            let (first, second) = (next_stop(), next_stop());
            let lengths = [first.wrapping_sub(start), second.wrapping_sub(first + 1)];
            let last = if IS_WEIGHTED { next_stop() } else { second };
            let digits = last.wrapping_sub(second + 1);
            let separates = |at: usize| (window[at] == separators[0]) | (window[at] == separators[1]);
            let padded = |start: usize, length: usize| (window[start] == b'0') & (length > 1);
            if (lengths[0].wrapping_sub(1) | lengths[1].wrapping_sub(1)) > 7
                || !separates(first)
                || padded(start, lengths[0]) | padded(first + 1, lengths[1])
                || IS_WEIGHTED && (digits.wrapping_sub(1) > 7) | !separates(second)
            {
                return (at + start, count);
            }
            let end = match window[last] {
                b'\n' => last,
                b'\r' if window[last + 1] == b'\n' => next_stop(),
                _ => return (at + start, count),
            };
            *edge = [number(&window[start..], lengths[0]), number(&window[first + 1..], lengths[1])];
            for &number in edge.iter() {
                seen.mark(number);
            }
            if IS_WEIGHTED {
                weights.push_number(u64::from(number(&window[second + 1..], digits)).into());
            }
            (start, count) = (end + 1, count + 1);
        }
        at += start;
    }
    (at, count)
}

/// A bit for each byte that is not a digit.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn non_digits(window: &[u8; 80]) -> u64 {
    use std::arch::x86_64::{
        _mm_add_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8,
    };
    // SAFETY: each load reads 16 bytes of the window, and every x86-64 processor has SSE2.
    let quarter = |start: usize| unsafe {
        // Digits become the ten lowest signed bytes.
        let shifted =
            _mm_add_epi8(_mm_loadu_si128(window[start..].as_ptr().cast()), _mm_set1_epi8((128 - b'0') as i8));
        _mm_movemask_epi8(_mm_cmpgt_epi8(shifted, _mm_set1_epi8(i8::MIN + 9))) as u64
    };
    quarter(0) | quarter(16) << 16 | quarter(32) << 32 | quarter(48) << 48
}

/// A bit for each byte that is not a digit.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn non_digits(window: &[u8; 80]) -> u64 {
    (0..64).fold(0, |bits, at| bits | u64::from(!window[at].is_ascii_digit()) << at)
}

/// The value of the first `length` digits, from 1 to 8.
#[inline(always)]
fn number(text: &[u8], length: usize) -> u32 {
    eight_digits(u64::from_le_bytes(*text.first_chunk().expect("the window has room")) << (64 - 8 * length))
}
