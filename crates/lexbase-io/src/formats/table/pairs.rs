//! The fast path for the commonest line: two plain numbers of up to eight digits and one separator.

use super::numbering::Seen;

/// Reads such lines from the start of `text`, until another kind of line or the last few bytes.
/// Returns how many bytes and lines it took.
#[inline(never)]
pub(super) fn read(
    text: &[u8],
    separators: [u8; 2],
    edges: &mut [[u32; 2]],
    seen: &mut Seen,
) -> (usize, usize) {
    let (mut at, mut count) = (0, 0);
    while let (Some(window), Some(edge)) = (text[at..].first_chunk::<32>(), edges.get_mut(count)) {
        let stops = non_digits(window) | 3 << 30;
        let (first, second) =
            (stops.trailing_zeros() as usize & 31, (stops & (stops - 1)).trailing_zeros() as usize & 31);
        let lengths = [first, second.wrapping_sub(first + 1)];
        if lengths[0].wrapping_sub(1) > 7 || lengths[1].wrapping_sub(1) > 7 {
            break;
        }
        let padded = |start: usize, length: usize| (window[start] == b'0') & (length > 1);
        if (window[first] != separators[0]) & (window[first] != separators[1])
            | padded(0, first)
            | padded(first + 1, lengths[1])
        {
            break;
        }
        // A branch, so that the next line's start waits only for `second`.
        if window[second] == b'\n' {
            at += second + 1;
        } else if window[second..].starts_with(b"\r\n") {
            at += second + 2;
        } else {
            break;
        }
        *edge = [number(&window[..], lengths[0]), number(&window[first + 1..], lengths[1])];
        edge.iter().for_each(|&number| seen.mark(number));
        count += 1;
    }
    (at, count)
}

/// A bit for each byte that is not a digit.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn non_digits(window: &[u8; 32]) -> u32 {
    use std::arch::x86_64::{
        _mm_add_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8,
    };
    // SAFETY: each load reads one half of the window, and every x86-64 processor has SSE2.
    let half = |start: usize| unsafe {
        // Digits become the ten lowest signed bytes.
        let shifted =
            _mm_add_epi8(_mm_loadu_si128(window[start..].as_ptr().cast()), _mm_set1_epi8((128 - b'0') as i8));
        _mm_movemask_epi8(_mm_cmpgt_epi8(shifted, _mm_set1_epi8(i8::MIN + 9))) as u32
    };
    half(0) | half(16) << 16
}

/// A bit for each byte that is not a digit.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn non_digits(window: &[u8; 32]) -> u32 {
    (0..32).fold(0, |bits, at| bits | u32::from(!window[at].is_ascii_digit()) << at)
}

/// The value of the first `length` digits, from 1 to 8, by three multiplications.
#[inline(always)]
fn number(text: &[u8], length: usize) -> u32 {
    let word = u64::from_le_bytes(*text.first_chunk().expect("the window has room")) << (64 - 8 * length);
    let pairs = (word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    ((fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32) as u32
}
