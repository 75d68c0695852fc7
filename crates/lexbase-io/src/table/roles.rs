//! The one choice of columns: which hold the ends, and which the weight.
//!
//! It is a pure function of the names, the first rows and the options, so files and frames agree.
//! Each pair of columns that may be the ends gets a score. If another pair that would give another
//! graph comes close to the best, the table is refused.

use super::names::{self, Name, Stem};
use super::profile::{Profile, give_same_graph};
use crate::ReadOptions;
use crate::error::{Parsed, counted, fail, listed, quoted};

/// Columns whose values are compared, each with each.
const COMPARED: usize = 64;
/// A pair with at least this score is named so plainly that choosing it is no guess.
const PLAIN: i32 = 19;
/// A pair stands out if it leads by more than this.
const MARGIN: i32 = 2;

/// The top of a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Head {
    /// A name for each column, or none at all.
    pub(crate) names: Vec<String>,
    pub(crate) width: usize,
    /// The first rows, as text.
    pub(crate) rows: Vec<Vec<String>>,
}

impl Head {
    pub(crate) fn name(&self, column: usize) -> Option<&str> {
        self.names.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// The column as a message names it.
    pub(crate) fn title(&self, column: usize) -> String {
        self.name(column).map_or_else(|| format!("column {}", column + 1), quoted)
    }

    /// The column as an option would name it.
    pub(crate) fn choice(&self, column: usize) -> String {
        let name = self.name(column).filter(|name| self.position(name) == Some(column));
        name.map_or_else(|| (column + 1).to_string(), String::from)
    }

    fn choices(&self) -> String {
        listed((0..self.width).take(50).map(|column| self.choice(column)))
    }

    /// The column that a name or a number from 1 stands for.
    fn position(&self, choice: &str) -> Option<usize> {
        let exact = self.names.iter().position(|name| name == choice);
        let by_number = || choice.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width);
        exact.or_else(|| self.names.iter().position(|name| names::is_called(name, choice))).or_else(by_number)
    }

    fn require(&self, choice: &str) -> Parsed<usize> {
        match self.position(choice) {
            Some(column) => Ok(column),
            None if self.names.is_empty() => {
                fail!(
                    "there is no column {}; the columns have no names, so give a number from 1 to {}",
                    quoted(choice),
                    self.width
                )
            }
            None => fail!("there is no column {}; choose from {}", quoted(choice), self.choices()),
        }
    }
}

/// What each column in use is for.
#[derive(Clone, Debug)]
pub(crate) struct Roles {
    pub(crate) ends: [usize; 2],
    pub(crate) weight: Option<usize>,
    /// The column of each condition.
    pub(crate) tested: Vec<usize>,
    /// Whether the names of the ends say that they are two kinds of thing.
    pub(crate) is_two_sided: bool,
    pub(crate) notices: Vec<String>,
}

/// Two columns that may be the ends.
#[derive(Clone, Copy)]
struct Candidate {
    ends: [usize; 2],
    score: i32,
    /// Why, if it is a guess that the user should hear of.
    reason: Option<&'static str>,
}

struct Chooser<'a> {
    head: &'a Head,
    names: Vec<Name>,
    /// The columns that may be ends: no weight, and no row numbers.
    free: Vec<usize>,
    /// The ends that the user chose.
    given: [Option<usize>; 2],
}

pub(crate) fn choose(head: &Head, options: &ReadOptions) -> Parsed<Roles> {
    let column = |choice: &Option<String>| choice.as_deref().map(|choice| head.require(choice)).transpose();
    let given = [column(&options.source)?, column(&options.target)?];
    let tested: Vec<_> =
        options.conditions.iter().map(|test| head.require(test.column())).collect::<Parsed<_>>()?;
    let names: Vec<_> = (0..head.width).map(|at| Name::new(head.name(at).unwrap_or_default())).collect();
    let named_weight = (0..head.width).find(|&at| names[at].is_weight() && !given.contains(&Some(at)));
    let weight = match options.unweighted {
        true => options.weight.as_deref().and_then(|choice| head.position(choice)),
        false => column(&options.weight)?,
    };
    let weight = weight.or(named_weight);
    let is_free = |&at: &usize| {
        given.contains(&Some(at)) || !([weight, named_weight].contains(&Some(at)) || is_margin(head, at))
    };
    let chooser = Chooser { head, names, free: (0..head.width).filter(is_free).collect(), given };
    let Candidate { ends, reason, .. } = chooser.ends()?;

    let mut notices = Vec::new();
    let is_ignored = |&at: &usize| !ends.contains(&at) && !tested.contains(&at) && !is_margin(head, at);
    let ignored: Vec<_> = (0..head.width).filter(is_ignored).collect();
    if !ignored.is_empty() && weight.is_none() && !options.unweighted {
        notices.push(ignored_notice(head, &ignored));
    }
    if let Some(reason) = reason {
        let [source, target] = ends.map(|at| head.title(at));
        notices.push(format!(
            "took {source} and {target} as the ends, since {reason}; --source and --target choose others"
        ));
    }
    let is_two_sided = chooser.is_two_sided(ends);
    Ok(Roles { ends, weight: weight.filter(|_| !options.unweighted), tested, is_two_sided, notices })
}

/// Whether a column holds a data frame's row numbers, or is a spreadsheet's empty margin.
fn is_margin(head: &Head, column: usize) -> bool {
    head.width > 2
        && match head.names.get(column) {
            Some(name) => {
                name.is_empty() || name.starts_with("Unnamed: ") || name.starts_with("__index_level_")
            }
            None => Profile::of(&head.rows, column).is_blank(),
        }
}

fn ignored_notice(head: &Head, ignored: &[usize]) -> String {
    let shown: Vec<_> = ignored.iter().take(6).map(|&at| head.title(at)).collect();
    let more = if ignored.len() > shown.len() { ", …" } else { "" };
    let has_numbers =
        head.rows.is_empty() || ignored.iter().any(|&at| Profile::of(&head.rows, at).is_numbers());
    let remedy = if has_numbers { "; --weight COL uses one as weights" } else { "" };
    format!("ignored {} ({}{more}){remedy}", counted(ignored.len(), "extra column"), shown.join(", "))
}

impl Chooser<'_> {
    fn profile(&self, column: usize) -> Profile<'_> {
        Profile::of(&self.head.rows, column)
    }

    /// The two columns with the given end in its place, unless they leave it out.
    fn arranged(&self, [first, second]: [usize; 2]) -> Option<[usize; 2]> {
        let fits =
            |ends: &[usize; 2]| (0..2).all(|side| self.given[side].is_none_or(|given| given == ends[side]));
        [[first, second], [second, first]].into_iter().find(fits).filter(|_| first != second)
    }

    fn ends(&self) -> Parsed<Candidate> {
        let sure = |ends| Candidate { ends, score: PLAIN, reason: None };
        let found = match (self.given, &self.free[..]) {
            ([Some(source), Some(target)], _) => (source != target).then(|| sure([source, target])),
            (_, [] | [_]) => None,
            (_, &[first, second]) => {
                let is_reversed = |pair: &names::Pair| pair.names_ends && pair.columns == [second, first];
                let ends = if names::pairs(&self.names).iter().any(is_reversed) {
                    [second, first]
                } else {
                    [first, second]
                };
                let has_dates =
                    ends.iter().any(|&at| self.profile(at).is_dates() && !self.given.contains(&Some(at)));
                let reason = has_dates.then_some("there are no others, though one holds dates");
                self.arranged(ends).map(|ends| Candidate { reason, ..sure(ends) })
            }
            _ if self.head.names.is_empty()
                || names::are_placeholders(self.free.iter().map(|&at| &self.names[at])) =>
            {
                self.by_position()
            }
            _ => Some(self.best()?),
        };
        found.map_or_else(
            || fail!("an edge needs two different columns for its ends, but there are {}; check --source, --target and --weight", self.head.choices()),
            Ok,
        )
    }

    /// In a table without names, the first two columns, but for dates, a count of the rows, and a relation.
    fn by_position(&self) -> Option<Candidate> {
        let profiles: Vec<_> = self.free.iter().take(COMPARED).map(|&at| self.profile(at)).collect();
        let counts_rows =
            profiles[0].is_running() && !profiles[1].is_numbers() && profiles[1].meets(&profiles[2]);
        let is_relation = profiles.iter().take(3).all(|profile| !profile.is_numbers())
            && profiles[0].shares_domain(&profiles[2])
            && !profiles[1].meets(&profiles[0])
            && !profiles[1].meets(&profiles[2]);
        let pick = |is_skipped: &dyn Fn(usize) -> bool| {
            let open = (0..profiles.len()).filter(|&at| !is_skipped(at)).map(|at| self.free[at]);
            let mut open = open.filter(|&at| !self.given.contains(&Some(at)));
            Some([self.given[0].or_else(|| open.next())?, self.given[1].or_else(|| open.next())?])
        };
        let first = pick(&|_| false)?;
        let ends = pick(&|at| profiles[at].is_dates() || at == 0 && counts_rows || at == 1 && is_relation)
            .unwrap_or(first);
        let reason = match self.given {
            _ if ends != first => Some("dates, row numbers and relations are no ends"),
            [None, None] => None,
            _ => Some("only one was given"),
        };
        Some(Candidate { ends, score: 0, reason })
    }

    fn best(&self) -> Parsed<Candidate> {
        let is_open = |ends: &[usize; 2]| ends.iter().all(|end| self.free.binary_search(end).is_ok());
        let mut candidates: Vec<_> = self.by_names().into_iter().chain(self.by_values()).collect();
        candidates.retain_mut(|candidate| {
            self.arranged(candidate.ends).filter(is_open).map(|ends| candidate.ends = ends).is_some()
        });
        candidates.sort_by_key(|candidate| -candidate.score);
        let is_rival = |best: &Candidate, other: &Candidate| {
            let [ours, theirs] = [best, other].map(|candidate| candidate.ends.map(|at| self.profile(at)));
            other.score + MARGIN >= best.score
                && !other.ends.iter().all(|end| best.ends.contains(end))
                && !give_same_graph(ours.each_ref(), theirs.each_ref())
        };
        let rival = candidates.iter().skip(1).take(COMPARED).find(|other| is_rival(&candidates[0], other));
        let titles = |candidate: &Candidate| candidate.ends.map(|at| self.head.title(at)).join(" and ");
        let doubt = match (candidates.first(), rival) {
            (Some(&best), None) => return Ok(best),
            (Some(&best), Some(_)) if best.score >= PLAIN => {
                return Ok(Candidate { reason: Some("their names are the plainest"), ..best });
            }
            (Some(best), Some(rival)) => format!("the ends may be {}, or {}", titles(best), titles(rival)),
            (None, _) => "no two columns stand out as the ends".into(),
        };
        fail!("{doubt}; name them with --source and --target, from {}", self.head.choices())
    }

    fn by_names(&self) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for pair in names::pairs(&self.names).into_iter().take(COMPARED) {
            let [first, second] = pair.columns.map(|at| self.profile(at));
            let is_unfit = first.is_no_label() || second.is_no_label() || first.mostly_equals(&second);
            let meet = i32::from(first.meets(&second));
            let score = match (pair.names_ends, pair.stem) {
                (_, Stem::Measure) => continue,
                // `from` and `to` may be a period. But whatever else they hold, they are the ends.
                (true, Stem::None) if first.is_dates() && second.is_dates() => 1,
                (true, Stem::None | Stem::Vertex) => PLAIN + 1,
                (false, Stem::Vertex) => PLAIN,
                _ if is_unfit => continue,
                (true, Stem::Entity) => 14 + meet,
                (false, Stem::Entity) => 12 + meet,
                (true, Stem::Unknown) => 10 + meet,
                (false, Stem::None) if self.head.name(pair.columns[0]) == Some("u") => PLAIN,
                (false, Stem::None | Stem::Unknown) => 4 + 5 * meet,
            };
            let reason = (score < PLAIN).then_some("their names make a pair");
            candidates.push(Candidate { ends: pair.columns, score, reason });
        }
        let is_noun = |&at: &usize| self.names[at].entity().is_some() && !self.profile(at).is_no_label();
        let nouns: Vec<_> = self.free.iter().copied().filter(is_noun).take(COMPARED).collect();
        for (first, second) in
            nouns.iter().flat_map(|&first| nouns.iter().map(move |&second| (first, second)))
        {
            let (ends, [a, b]) =
                ([first.min(second), first.max(second)], [first, second].map(|at| &self.names[at]));
            if a.is_actor() && b.is_thing() {
                candidates.push(Candidate { ends, score: 8, reason: Some("they name two sides") });
            } else if first < second && a.is_twin_of(b) {
                candidates.push(Candidate { ends, score: 12, reason: Some("they name one kind of thing") });
            }
        }
        candidates
    }

    fn by_values(&self) -> Vec<Candidate> {
        let may_be_end = |(at, profile): &(usize, Profile)| {
            let name = &self.names[*at];
            self.given.contains(&Some(*at))
                || !(profile.is_no_label() || name.is_measure() || name.is_key() && profile.is_unique())
        };
        let columns = self.free.iter().map(|&at| (at, self.profile(at)));
        let columns: Vec<_> = columns.filter(may_be_end).take(COMPARED).collect();
        let mut candidates = Vec::new();
        for (at, (first, ours)) in columns.iter().enumerate() {
            for (second, _) in columns[at + 1..].iter().filter(|(_, theirs)| ours.shares_domain(theirs)) {
                candidates.push(Candidate {
                    ends: [*first, *second],
                    score: 6,
                    reason: Some("they share their values"),
                });
            }
        }
        // The ends of a path count up too, so a running column is set aside only if it has no partner.
        let has_partner = |at: &usize| candidates.iter().any(|candidate| candidate.ends.contains(at));
        let left = columns.iter().filter(|(at, profile)| !profile.is_running() || has_partner(at));
        if let [first, second] = left.map(|&(at, _)| at).collect::<Vec<_>>()[..] {
            candidates.push(Candidate {
                ends: [first, second],
                score: 5,
                reason: Some("no other column can hold vertices"),
            });
        }
        candidates
    }

    fn is_two_sided(&self, ends: [usize; 2]) -> bool {
        let names = ends.map(|at| self.names[at].clone());
        names[0].entity() != names[1].entity()
            && names.iter().any(Name::is_thing)
            && names::pairs(&names).is_empty()
    }
}
