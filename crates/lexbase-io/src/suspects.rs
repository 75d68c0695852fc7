//! Labels that are probably mistakes. Labels are text, so they are kept as they are, with a notice.

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::Labels;
use crate::error::{counted, quoted};

const MISSING: [&str; 7] = ["nan", "n/a", "na", "null", "none", "<na>", "\\n"];

pub(crate) fn notices(labels: &Labels) -> Vec<String> {
    let (mut first_by_key, mut alike, mut example, mut missing) = (HashMap::new(), 0, None, None);
    for text in labels.texts() {
        let key = loose(text);
        if MISSING.contains(&&*key) {
            missing.get_or_insert(text);
        }
        let as_number = key.parse().ok().filter(|&number| labels.has_number(number)).map(|_| key.clone());
        let first = *first_by_key.entry(key).or_insert(text);
        if let Some(other) = as_number.or_else(|| (first != text).then(|| first.into())) {
            alike += 1;
            example.get_or_insert_with(|| format!("{} and {}", quoted(&other), quoted(text)));
        }
    }
    let texts = labels.texts().len();
    let stray = labels.texts().next().filter(|_| {
        texts <= 2.max(labels.len() / 100) && labels.len() > 2 * texts && alike == 0 && missing.is_none()
    });
    let notices = [
        example.map(|example| format!("kept {} apart from another that differs only in case, spacing or spelling, such as {example}", counted(alike, "label"))),
        missing.map(|text| format!("{} is a vertex here; if it marks a missing value, remove those rows", quoted(text))),
        stray.filter(|text| text.parse::<u128>().is_err()).map(|text| format!("most labels are numbers, but {} is not; check that it is a vertex", quoted(text))),
    ];
    notices.into_iter().flatten().collect()
}

/// One spelling for labels that a person would take for the same.
fn loose(text: &str) -> String {
    let folded = if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.nfkc().collect::<String>().to_lowercase()
    };
    match folded.parse::<f64>() {
        Ok(number) if number.abs() < 1e15 => number.to_string(),
        _ => folded.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" "),
    }
}
