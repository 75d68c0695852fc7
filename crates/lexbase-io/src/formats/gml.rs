//! GML: nested lists of `key value` pairs, of which `graph [ node [ ... ] edge [ ... ] ]` matter.

use std::borrow::Cow;

use crate::attributed::Builder;
use crate::error::{Parsed, fail, quoted};
use crate::raw::Raw;
use crate::{ReadOptions, limits};

#[derive(Clone, Copy)]
enum Token<'a> {
    Open,
    Close,
    Text(&'a str),
}

struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Parsed<Option<Token<'a>>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..].trim_start();
        }
        let rest = self.rest;
        let (token, length) = match rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => match closing_quote(rest) {
                Some(end) => (Token::Text(&rest[1..end]), end + 1),
                None => {
                    fail!(at rest, "a string has no closing quote; the file is cut off, or the quote is missing")
                }
            },
            Some(_) => {
                let end = rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(rest.len());
                (Token::Text(&rest[..end]), end)
            }
        };
        self.rest = &rest[length..];
        Ok(Some(token))
    }

    /// The next pair of the list at `depth`; a value of `None` is a list that has just opened.
    fn pair(&mut self, depth: usize) -> Parsed<Option<(&'a str, Option<&'a str>)>> {
        let key = match self.next()? {
            None if depth == 0 => return Ok(None),
            Some(Token::Close) if depth > 0 => return Ok(None),
            Some(Token::Text(key)) => key,
            None => fail!(at self.rest, "the file is cut off inside a list; a `]` is missing"),
            Some(_) => fail!(at self.rest, "expected a key, but found a bracket; check the brackets"),
        };
        match self.next()? {
            Some(Token::Text(value)) => Ok(Some((key, Some(value)))),
            Some(Token::Open) if depth < limits::NESTING => Ok(Some((key, None))),
            Some(Token::Open) => {
                fail!(at key, "lists nest deeper than the limit of {}; check the brackets", limits::NESTING)
            }
            _ => {
                fail!(at key, "the key {} has no value; the file is cut off, or the line is wrong", quoted(key))
            }
        }
    }

    /// The plain pairs of the list at `depth`, without those of lists inside it.
    fn record(&mut self, depth: usize) -> Parsed<Vec<(&'a str, &'a str)>> {
        let mut pairs = Vec::new();
        while let Some((key, value)) = self.pair(depth)? {
            match value {
                Some(value) => pairs.push((key, value)),
                None => _ = self.record(depth + 1)?,
            }
        }
        Ok(pairs)
    }
}

/// Where the string that starts `text` ends. GML has no escapes, but some writers put `\"` inside a line.
fn closing_quote(text: &str) -> Option<usize> {
    let ends_value = |after: &str| after.trim_start_matches([' ', '\t']).starts_with(['\r', '\n', ']']);
    text.match_indices('"')
        .skip(1)
        .map(|(at, _)| at)
        .find(|&at| !text[..at].ends_with('\\') || ends_value(&text[at + 1..]))
}

/// Replaces `&amp;`, `&#233;` and their like; anything else stays as it is.
fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let character = |name: &str| match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    };
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (first, rest) = piece
            .split_once(';')
            .and_then(|(name, rest)| Some((character(name)?, rest)))
            .unwrap_or(('&', piece));
        plain.push(first);
        plain.push_str(rest);
    }
    plain.into()
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Parsed<Raw> {
    let mut tokens = Tokens { rest: text };
    let mut raw = None;
    while let Some((key, value)) = tokens.pair(0)? {
        match (value, key.eq_ignore_ascii_case("graph")) {
            (None, true) if raw.is_some() => {
                fail!(at key, "the file holds a second graph; save each in a file of its own")
            }
            (None, true) => raw = Some(graph(&mut tokens, options)?),
            (None, false) => _ = tokens.record(1)?,
            _ => {}
        }
    }
    raw.map_or_else(|| fail!("there is no `graph [ ... ]` in it; choose another --format"), Ok)
}

fn graph(tokens: &mut Tokens, options: &ReadOptions) -> Parsed<Raw> {
    let mut builder = Builder::new(&["weight", "value"], options);
    while let Some((key, value)) = tokens.pair(1)? {
        if value.is_some() {
            continue;
        }
        let record = tokens.record(2)?;
        let get = |name: &str| {
            record.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
        };
        if key.eq_ignore_ascii_case("node") {
            builder.node(get("id"), get("label").or(get("name")).map(unescape).as_deref(), key)?;
        } else if key.eq_ignore_ascii_case("edge") {
            builder.edge(get("source"), get("target"), key)?;
            let is_end =
                |name: &str| name.eq_ignore_ascii_case("source") || name.eq_ignore_ascii_case("target");
            record
                .iter()
                .filter(|(name, _)| !is_end(name))
                .for_each(|(name, value)| builder.attribute(name, value, value));
        }
    }
    builder.finish()
}
