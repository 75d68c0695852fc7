//! Rewords the flags in a message as Python's keywords, so that the remedy works as it is written.

use lexbase_io::Format;

/// Flags that take no value, and what stands for each.
const SWITCHES: [(&str, &str); 9] = [
    ("unweighted", "weight=None"),
    ("no-header", "header=False"),
    ("header", "header=True"),
    ("multigraph", "multigraph=True"),
    ("keep-loops", "keep_loops=True"),
    ("bipartite", "bipartite=True"),
    ("directed", "directed=True"),
    ("skip-incomplete", "skip_incomplete=True"),
    ("raw-labels", "raw_labels=True"),
];

const WITH_VALUES: [&str; 11] = [
    "format",
    "encoding",
    "sheet",
    "source",
    "target",
    "weight",
    "vertex-weights",
    "separator",
    "merge",
    "where",
    "label",
];

pub(crate) fn all_as_keywords(messages: &[String]) -> Vec<String> {
    messages.iter().map(|message| as_keywords(message)).collect()
}

pub(crate) fn as_keywords(message: &str) -> String {
    let (mut reworded, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once("--") {
        reworded.push_str(before);
        // The user's own text stands in backticks.
        let is_flag =
            reworded.matches('`').count() % 2 == 0 && (reworded.is_empty() || reworded.ends_with(' '));
        let keyword;
        (keyword, rest) = keyword_at(after).filter(|_| is_flag).unwrap_or(("--".into(), after));
        reworded.push_str(&keyword);
    }
    reworded + rest
}

/// The first word, and the rest.
fn word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !(c.is_alphanumeric() || "-_".contains(c))).unwrap_or(text.len()))
}

/// The keyword for the flag that starts the text, and the text after the flag and its value.
fn keyword_at(text: &str) -> Option<(String, &str)> {
    let (flag, rest) = word(text);
    if let Some((_, keyword)) = SWITCHES.iter().find(|&&(switch, _)| switch == flag) {
        return Some((keyword.to_string(), rest));
    }
    let name = WITH_VALUES.contains(&flag).then(|| flag.replace('-', "_"))?;
    let (value, after) = word(rest.strip_prefix(' ').unwrap_or_default());
    let is_text = match flag {
        "format" => value.parse::<Format>().is_ok(),
        "merge" => value.parse::<lexbase::Merge>().is_ok(),
        "label" => ["name", "label", "shared_name"].contains(&&*value.to_lowercase()),
        _ => value == "declared",
    };
    Some(match value {
        _ if is_text => (format!("{name}=\"{value}\""), after),
        "1" | "2" => (format!("{name}={value}{}", if after.starts_with(" --") { "," } else { "" }), after),
        "COL" | "NAME" => (format!("{name}=..."), after),
        _ => (format!("{name}="), rest),
    })
}
