//! Works out from a table's first rows where its data starts and what its columns are.

use super::rows::{Hashes, Row, Rows, Separator};
use super::size_line::SizeLine;
use super::{header, is_number, shape};
use crate::ReadOptions;
use crate::error::{Parsed, counted, fail, quoted};

/// Rows looked at. Guesses rest on these; every later row is held to what they show.
const SAMPLE: usize = 200;
/// Rows that a title may take.
const TITLE_ROWS: usize = 10;

/// Where an edge's weight is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WeightPlace<'a> {
    Column(usize),
    /// Under this key in the dictionary that NetworkX writes as the third field.
    Attribute(&'a str),
}

pub(super) struct Layout<'a> {
    /// A cursor at the first row of data.
    pub(super) rows: Rows<'a>,
    pub(super) names: Option<Vec<String>>,
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<WeightPlace<'a>>,
    /// How many fields a row may have.
    pub(super) widths: std::ops::RangeInclusive<usize>,
    pub(super) size_line: Option<SizeLine<'a>>,
    pub(super) notices: Vec<String>,
}

impl<'a> Layout<'a> {
    pub(super) fn detect(text: &'a str, separator: Separator, options: &'a ReadOptions) -> Parsed<Self> {
        let mut rows = Rows::new(text, separator);
        let mut sample = rows.sample(SAMPLE);
        let is_hash = |row: &Row| row.fields[0].starts_with('#');
        let plain: Vec<_> = sample.iter().filter(|row| !is_hash(row)).collect();
        let numbered = !plain.is_empty()
            && plain[plain.len() / 2..]
                .iter()
                .all(|row| row.fields.iter().take(2).all(|field| is_number(field)));
        if sample.iter().any(is_hash) || numbered {
            let width = plain.last().copied().or(sample.last()).map_or(0, |row| row.fields.len());
            rows.hashes = if numbered { Hashes::Comments } else { Hashes::DataOfWidth(width) };
            sample = rows.sample(SAMPLE);
        }
        let mut layout = Self {
            rows,
            names: None,
            ends: [0, 1],
            weight: None,
            widths: 2..=2,
            size_line: None,
            notices: Vec::new(),
        };
        if sample.is_empty() {
            if layout.rows.clone().next_row()?.is_none() {
                fail!("the file has only comments; it should list one edge a line, such as `a b`");
            }
            return Ok(layout);
        }
        let mut after = Rows { rest: sample[sample.len() - 1].onward, ..layout.rows.clone() };
        let is_whole_file = after.next_row().is_ok() && matches!(after.next_row(), Ok(None));
        let sample = &sample[layout.skip_title(&sample, options)..];
        let chosen = options.source.is_some() || options.target.is_some();
        let named = header::end_columns(&sample[0].fields).is_some();
        if !chosen && !named {
            shape::check_is_edge_list(sample, is_whole_file)?;
        }
        let data = layout.take_first_row(text, sample, options)?;
        layout.choose_columns(data, options)?;
        if layout.rows.hashes == Hashes::Data {
            layout.rows.hashes = Hashes::DataOfWidth(data.first().map_or(0, |row| row.fields.len()));
        }
        Ok(layout)
    }

    /// How many rows stand above the header or the data.
    fn skip_title(&mut self, sample: &[Row], options: &ReadOptions) -> usize {
        let filled = |row: &Row| row.fields.iter().filter(|field| !field.is_empty()).count();
        let is_text = |row: &Row| row.fields.iter().any(|field| !field.is_empty() && !is_number(field));
        let header = sample.iter().take(TITLE_ROWS).position(|row| is_sure_header(row, options));
        // Without a known header, a title is text of another shape than all the rows of the table.
        let body = &sample[(sample.len() / 2).min(TITLE_ROWS)..];
        let is_even = body.iter().all(|row| row.fields.len() == body[0].fields.len() && filled(row) >= 2);
        let is_odd = |row: &&Row| {
            let differs = filled(row) < 2 || !is_text(&body[0]) && row.fields.len() != body[0].fields.len();
            is_even && is_text(row) && differs
        };
        let skipped = match header {
            _ if options.header == Some(false) => 0,
            Some(at)
                if sample[..at].iter().all(is_text)
                    && at + 1 < sample.len()
                    && !sample[at + 1..].iter().any(is_text) =>
            {
                at
            }
            Some(at)
                if sample[..at].iter().all(|row| {
                    filled(row) < filled(&sample[at]) || row.fields.len() != sample[at].fields.len()
                }) =>
            {
                at
            }
            _ => sample[..sample.len() - body.len()].iter().take_while(is_odd).count(),
        };
        if skipped > usize::from(sample[0].onward.starts_with("sep=")) {
            let title = quoted(sample[0].onward.lines().next().unwrap_or_default());
            self.notices.push(format!(
                "skipped {} above the table, from {title}; --no-header reads every row",
                counted(skipped, "title row")
            ));
        }
        skipped
    }

    /// Decides whether the first row is a header, a size line or an edge. Returns the rows of data.
    fn take_first_row<'s>(
        &mut self,
        text: &str,
        sample: &'s [Row<'a>],
        options: &ReadOptions,
    ) -> Parsed<&'s [Row<'a>]> {
        let (first, rest) = (&sample[0], &sample[1..]);
        let heads_numbers = |column: usize| {
            let number = |row: &Row| row.fields.get(column).is_some_and(|field| is_number(field));
            !rest.is_empty() && !number(first) && rest.iter().all(number)
        };
        let recurs = rest.iter().any(|row| {
            row.fields.iter().take(2).any(|field| first.fields.iter().take(2).any(|name| name == field))
        });
        let is_sure = is_sure_header(first, options);
        let is_likely = !first.fields.iter().any(|field| is_number(field))
            && !recurs
            && ((0..first.fields.len()).any(heads_numbers) || header::are_nouns(&first.fields));
        self.rows.rest = first.onward;
        if options.header != Some(false) {
            self.size_line = SizeLine::recognise(first, rest.first(), options);
        }
        if self.size_line.as_ref().is_some_and(|line| !line.is_scanned) {
            // The row is skipped, whatever it turns out to be.
        } else if options.header.unwrap_or(is_sure || is_likely) {
            self.names = Some(first.fields.iter().map(|name| name.trim_start_matches('#').into()).collect());
            if options.header.is_none() && !is_sure {
                self.notices.push(format!(
                    "took {} as a header; --no-header reads it as an edge",
                    quoted(&first.fields.join(" "))
                ));
            }
        } else {
            self.names = commented_names(
                &text[..text.len() - first.onward.len()],
                first.fields.len(),
                self.rows.separator(),
            );
            if options.header.is_none()
                && self.names.is_none()
                && !recurs
                && !rest.is_empty()
                && !first.fields.iter().take(2).any(|field| is_number(field))
            {
                self.notices.push(format!(
                    "took {} as an edge; if it names the columns, give --header",
                    quoted(&first.fields.join(" "))
                ));
            }
            return Ok(sample);
        }
        self.rows.next_row()?;
        Ok(rest)
    }

    fn choose_columns(&mut self, data: &[Row], options: &'a ReadOptions) -> Parsed<()> {
        let data_width = data
            .first()
            .map(|row| row.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        // R leaves the column of row names out of its header.
        if let Some(names) =
            self.names.as_mut().filter(|names| data.len() > 1 && data_width == Some(names.len() + 1))
            && data.iter().zip(1..).all(|(row, number): (_, usize)| row.fields[0].parse() == Ok(number))
        {
            names.insert(0, String::new());
        }
        let names = self.names.as_deref().unwrap_or_default();
        let width = if names.is_empty() { data_width.unwrap_or(2).max(2) } else { names.len() };
        let column = |choice: &Option<String>| {
            choice.as_deref().map(|choice| find_column(choice, names, width)).transpose()
        };
        let has_attributes =
            data.first().is_some_and(|row| row.fields.len() == 3 && row.fields[2].starts_with('{'));
        self.weight = match &options.weight {
            _ if options.unweighted => None,
            name if has_attributes => {
                let name = name.as_deref().unwrap_or("weight");
                (options.weight.is_some() || self.rows.rest.contains(&format!("'{name}':")))
                    .then_some(WeightPlace::Attribute(name))
            }
            choice => column(choice)?.or_else(|| header::weight_column(names)).map(WeightPlace::Column),
        };
        let (source, target) = (column(&options.source)?, column(&options.target)?);
        // An unnamed column holds a data frame's row numbers, or is a spreadsheet's empty margin.
        let is_index = |at: usize| {
            let is_unnamed =
                names.get(at).is_some_and(|name| name.is_empty() || name.starts_with("Unnamed: "));
            width > 2
                && (is_unnamed
                    || names.is_empty()
                        && data.iter().all(|row| row.fields.get(at).is_none_or(|field| field.is_empty())))
        };
        let is_free = |&at: &usize| {
            ![source, target].contains(&Some(at))
                && self.weight != Some(WeightPlace::Column(at))
                && !is_index(at)
        };
        let named = header::end_columns(names);
        let mut free = named.into_iter().flatten().chain(0..width).filter(is_free);
        let source = source.or_else(|| free.next());
        self.ends = match (source, target.or_else(|| free.find(|&at| Some(at) != source))) {
            (Some(source), Some(target)) if source != target => [source, target],
            _ => {
                fail!(at self.rows.rest, "an edge needs two different columns for its ends; check the separator, --source and --target")
            }
        };

        let used = [
            Some(self.ends[0]),
            Some(self.ends[1]),
            self.weight.map(|place| if let WeightPlace::Column(at) = place { at } else { 2 }),
        ];
        let needed = used.iter().flatten().max().map_or(2, |last| last + 1);
        self.widths = match (options.source.is_some() || options.target.is_some(), names.is_empty()) {
            (true, true) => needed..=usize::MAX,
            (false, true) => width..=width,
            (_, false) => needed..=width,
        };
        let ignored: Vec<_> = (0..width).filter(|&at| !used.contains(&Some(at)) && !is_index(at)).collect();
        if !ignored.is_empty() && self.weight.is_none() && !options.unweighted {
            let shown: Vec<_> = ignored.iter().take(6).map(|&at| self.column_name(at)).collect();
            let more = if ignored.len() > shown.len() { ", …" } else { "" };
            self.notices.push(format!(
                "ignored {} ({}{more}); --weight COL uses one as weights",
                counted(ignored.len(), "extra column"),
                shown.join(", ")
            ));
        }
        if width > 2
            && !names.is_empty()
            && named.is_none()
            && options.source.is_none()
            && ignored.len() + usize::from(self.weight.is_some()) > 0
        {
            let [source, target] = self.ends.map(|at| self.column_name(at));
            self.notices
                .push(format!("took {source} and {target} as the ends; --source and --target choose others"));
        }
        Ok(())
    }

    pub(super) fn column_name(&self, at: usize) -> String {
        let name = self.names.as_ref().and_then(|names| names.get(at)).filter(|name| !name.is_empty());
        name.map_or_else(|| format!("column {}", at + 1), |name| quoted(name))
    }
}

/// Whether the row names the ends, or the columns that the user named.
fn is_sure_header(row: &Row, options: &ReadOptions) -> bool {
    let mut wanted = [&options.source, &options.target, &options.weight]
        .into_iter()
        .flatten()
        .filter(|name| name.parse::<usize>().is_err());
    header::end_columns(&row.fields).is_some()
        || wanted.any(|name| row.fields.iter().any(|field| same_name(field, name)))
}

fn same_name(a: &str, b: &str) -> bool {
    a.trim_start_matches('#').to_lowercase() == b.trim().to_lowercase()
}

/// Column names in the last comment above the data, as in `# source target weight`.
fn commented_names(comments: &str, width: usize, separator: Separator) -> Option<Vec<String>> {
    let line = comments.trim_end().lines().next_back()?.trim_start().strip_prefix(['#', '%'])?;
    let names = Rows::new(line.trim_start_matches(['#', '%']), separator).sample(1).pop()?.fields;
    let is_header =
        header::end_columns(&names).is_some() || header::weight_column(&names).is_some_and(|at| at >= 2);
    (names.len() == width && is_header).then(|| names.into_iter().map(Into::into).collect())
}

/// The column that a name or a number from 1 stands for.
fn find_column(choice: &str, names: &[String], width: usize) -> Parsed<usize> {
    let by_name = names
        .iter()
        .position(|name| name == choice)
        .or_else(|| names.iter().position(|name| same_name(name, choice)));
    match (by_name, choice.parse::<usize>()) {
        (Some(at), _) => Ok(at),
        (None, Ok(number)) if (1..=width).contains(&number) => Ok(number - 1),
        _ if names.is_empty() => fail!(
            "there is no column {}; give a number from 1 to {width}, or --header if the first row names them",
            quoted(choice)
        ),
        _ => fail!(
            "there is no column {}; choose from {}",
            quoted(choice),
            names.iter().take(20).map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
        ),
    }
}
