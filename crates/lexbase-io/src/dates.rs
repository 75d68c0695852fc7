//! ISO dates, for conditions and for the cells of typed tables.

/// A point in time, in UTC unless the text named no zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment {
    /// Days since 1970.
    pub(crate) day: i64,
    /// Nanoseconds into the day, if a time was given.
    pub(crate) time: Option<i64>,
}

const SECOND: i64 = 1_000_000_000;
const DAY: i64 = 86_400 * SECOND;

impl Moment {
    /// From `2024-01-05`, `2024-01-05 13:00` or `2024-01-05T13:00:00.25+01:00`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (date, rest) = text.split_at_checked(10)?;
        let &[_, _, _, _, b'-', _, _, b'-', _, _] = date.as_bytes() else { return None };
        let (month, day) = (digits(&date[5..7], 1..13)?, digits(&date[8..], 1..32)?);
        let day = days_since_1970(digits(&date[..4], 0..10_000)?, month, day);
        if rest.is_empty() {
            return Some(Self { day, time: None });
        }
        let rest = rest.strip_prefix(['T', ' '])?;
        let (clock, zone) = rest.split_at(rest.find(['Z', '+', '-', ' ']).unwrap_or(rest.len()));
        let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
        let fraction = fraction.get(..9).unwrap_or(fraction);
        let nanoseconds = digits(fraction, 0..SECOND)? * 10i64.pow(9u32.checked_sub(fraction.len() as u32)?);
        let offset = match zone.trim_start() {
            "" | "Z" | "UTC" => 0,
            zone => seconds_of(zone.strip_prefix(['+', '-'])?)? * if zone.starts_with('-') { -1 } else { 1 },
        };
        let time = (seconds_of(clock)? - offset) * SECOND + nanoseconds;
        Some(Self { day: day + time.div_euclid(DAY), time: Some(time.rem_euclid(DAY)) })
    }

    /// From a count of ticks since 1970. Midnight is taken as a plain date, as spreadsheets show it.
    #[cfg(feature = "arrow")]
    pub(crate) fn from_ticks(ticks: i64, per_day: i64) -> Self {
        let time = ticks.rem_euclid(per_day) * (DAY / per_day);
        Self { day: ticks.div_euclid(per_day), time: (time > 0).then_some(time) }
    }

    /// From a day of the calendar and the milliseconds into it.
    #[cfg(feature = "xlsx")]
    pub(crate) fn from_calendar([year, month, day]: [i64; 3], milliseconds: i64) -> Self {
        Self {
            day: days_since_1970(year, month, day),
            time: (milliseconds > 0).then_some(milliseconds * 1_000_000),
        }
    }
}

impl std::fmt::Display for Moment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // The mean year has 146,097 / 400 days, so this is the year or the one after it.
        let mut year = 1970 + (self.day * 400 + 800).div_euclid(146_097);
        year -= i64::from(days_since_1970(year, 1, 1) > self.day);
        let month = (1..=12).rev().find(|&month| days_since_1970(year, month, 1) <= self.day).unwrap_or(1);
        write!(f, "{year:04}-{month:02}-{:02}", self.day - days_since_1970(year, month, 1) + 1)?;
        let Some(time) = self.time else { return Ok(()) };
        let (seconds, rest) = (time / SECOND, time % SECOND);
        write!(f, " {:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
        if rest > 0 { write!(f, ".{}", format!("{rest:09}").trim_end_matches('0')) } else { Ok(()) }
    }
}

fn digits(text: &str, range: std::ops::Range<i64>) -> Option<i64> {
    text.parse().ok().filter(|value| range.contains(value) && text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// `13`, `1300`, `13:00` or `13:00:00`.
fn seconds_of(mut clock: &str) -> Option<i64> {
    let mut seconds = 0;
    for unit in [3600, 60, 1] {
        let (part, rest) = clock.split_at_checked(2)?;
        seconds += unit * digits(part, 0..61)?;
        clock = rest.strip_prefix(':').unwrap_or(rest);
        if rest.is_empty() {
            return Some(seconds);
        }
    }
    None
}

fn days_since_1970(year: i64, month: i64, day: i64) -> i64 {
    const BEFORE_MONTH: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
    let leap_days = |year: i64| year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let leaps = leap_days(year - i64::from(month < 3)) - leap_days(1969);
    365 * (year - 1970) + leaps + BEFORE_MONTH[(month - 1).clamp(0, 11) as usize] + day - 1
}

/// Whether the text is a date or a time of day in a common spelling, ISO or not.
pub(crate) fn looks_like_date(text: &str) -> bool {
    let first = text.split([' ', 'T']).next().unwrap_or(text);
    let lengths = |mark: char| {
        let is_count = |piece: &str| piece.bytes().all(|byte| byte.is_ascii_digit());
        first.split(mark).map(|piece| is_count(piece).then_some(piece.len())).collect::<Option<Vec<_>>>()
    };
    let is_day = |mark| matches!(lengths(mark).as_deref(), Some([4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]));
    ['-', '/', '.'].into_iter().any(is_day)
        || matches!(lengths('/').as_deref(), Some([1 | 2, 1 | 2, 2]))
        || matches!(lengths(':').as_deref(), Some([1 | 2, 2] | [1 | 2, 2, 2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_match_known_days_and_print_back() {
        for (text, day) in
            [("1970-01-01", 0), ("2000-02-29", 11_016), ("1900-03-01", -25_508), ("2024-12-31", 20_088)]
        {
            assert_eq!(Moment::parse(text), Some(Moment { day, time: None }));
        }
        for day in -40_000..60_000 {
            let moment = Moment { day, time: Some(day.abs() * 1_000_003) };
            assert_eq!(Moment::parse(&moment.to_string()), Some(moment));
        }
        assert_eq!(Moment::parse("2024-01-01T00:30:00+01:00"), Moment::parse("2023-12-31 23:30"));
        assert_eq!(Moment::parse("2024-13-01"), None);
    }
}
