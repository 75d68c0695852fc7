//! JSON, read one level at a time. Values stay slices of the file, so numbers keep every digit and
//! faults keep their line.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Fault, Parsed, fail, quoted};

/// A valid JSON value.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(pub(super) &'a str);

/// An object's members, in order.
pub(super) struct Object<'a>(pub(super) Vec<(Cow<'a, str>, Value<'a>)>);

impl<'a> Value<'a> {
    /// Checks the syntax of a whole file.
    pub(super) fn of_file(text: &'a str) -> Parsed<Self> {
        serde_json::from_str::<&RawValue>(text).map(|value| Self(value.get())).map_err(|error| {
            let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(text);
            let cause =
                if error.is_eof() { "the file is cut off" } else { "correct it, or choose another --format" };
            let what = error.to_string();
            Fault::at(
                line,
                format!(
                    "invalid JSON at column {}: {}; {cause}",
                    error.column(),
                    what.split(" at line").next().unwrap_or(&what)
                ),
            )
        })
    }

    pub(super) fn object(self, what: &str) -> Parsed<Object<'a>> {
        match serde_json::from_str(self.0) {
            Ok(Members(members)) => {
                Ok(Object(members.into_iter().map(|(key, value)| (key.text(), value)).collect()))
            }
            Err(_) => fail!(at self.0, "{what} should be an object, not {}", quoted(self.0)),
        }
    }

    pub(super) fn array(self, what: &str) -> Parsed<Vec<Self>> {
        match serde_json::from_str::<Vec<&RawValue>>(self.0) {
            Ok(items) => Ok(items.into_iter().map(|item| Self(item.get())).collect()),
            Err(_) => fail!(at self.0, "{what} should be an array, not {}", quoted(self.0)),
        }
    }

    /// The keys of an object, as strings.
    pub(super) fn keys(self) -> Vec<Self> {
        serde_json::from_str(self.0)
            .map_or(Vec::new(), |Members(members)| members.into_iter().map(|(key, _)| key).collect())
    }

    /// A string's content, or any other value as it is written, without blanks.
    pub(super) fn text(self) -> Cow<'a, str> {
        match self.0.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
            Some(plain) if !plain.contains('\\') => plain.into(),
            Some(escaped) => serde_json::from_str::<String>(self.0).map_or(escaped.into(), Into::into),
            None if self.0.starts_with(['[', '{']) => serde_json::from_str::<serde_json::Value>(self.0)
                .map_or(self.0.into(), |value| value.to_string().into()),
            None => self.0.into(),
        }
    }
}

impl<'a> Object<'a> {
    /// The member of this name in any letter case, unless it is null.
    pub(super) fn get(&self, name: &str) -> Option<Value<'a>> {
        self.0
            .iter()
            .find(|(key, value)| key.eq_ignore_ascii_case(name) && value.0 != "null")
            .map(|&(_, value)| value)
    }

    /// The items of an array member; none if it is absent.
    pub(super) fn items(&self, name: &str) -> Parsed<Vec<Value<'a>>> {
        self.get(name).map_or(Ok(Vec::new()), |value| value.array(&format!("`{name}`")))
    }

    /// The members that are not null, followed by those of the object member `inner`.
    pub(super) fn with_inner(&self, inner: &str) -> Vec<(Cow<'a, str>, Value<'a>)> {
        let inner = self.get(inner).and_then(|value| value.object("").ok());
        self.0
            .iter()
            .cloned()
            .chain(inner.into_iter().flat_map(|inner| inner.0))
            .filter(|(_, value)| value.0 != "null")
            .collect()
    }
}

/// An object's keys and values, as they are written.
struct Members<'a>(Vec<(Value<'a>, Value<'a>)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            self.0.push((Value(key.get()), Value(value.get())));
        }
        Ok(self)
    }
}
