//! The words by which a header row is known.

/// Names of the two ends, as [`key`] spells them.
const ENDS: &[[&str; 2]] = &[
    ["source", "target"],
    ["src", "dst"],
    ["from", "to"],
    ["source", "destination"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["source", "dest"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["start", "end"],
    ["head", "tail"],
    ["parent", "child"],
    ["payer", "payee"],
];

/// Words that name a column far more often than a vertex.
const NOUNS: &[&str] = &[
    "id",
    "node",
    "vertex",
    "name",
    "label",
    "user",
    "username",
    "product",
    "item",
    "customer",
    "account",
    "author",
    "paper",
    "person",
    "actor",
    "movie",
    "page",
    "gene",
    "protein",
    "merchant",
    "card",
    "device",
    "buyer",
    "seller",
    "follower",
    "followee",
    "weight",
    "value",
    "count",
    "amount",
    "score",
    "rating",
    "time",
    "timestamp",
    "date",
    "type",
    "capacity",
];

/// A column name in lower case, without punctuation or a qualifier: `From_Node_ID` is `from`.
fn key(name: &str) -> String {
    let mut key: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    for qualifier in ["id", "name", "label", "node", "vertex"] {
        if let Some(stem) =
            key.strip_suffix(qualifier).or(key.strip_prefix(qualifier)).filter(|stem| stem.len() > 1)
        {
            key = stem.into();
        }
    }
    key
}

/// The columns of the two ends, if the names say.
pub(crate) fn end_columns(names: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let keys: Vec<_> = names.iter().map(|name| key(name.as_ref())).collect();
    // `Source` beats `Source_Label`.
    let column = |word: &str| {
        (0..keys.len()).filter(|&at| keys[at] == word).min_by_key(|&at| names[at].as_ref().len())
    };
    let by_word = ENDS.iter().find_map(|[source, target]| Some([column(source)?, column(target)?]));
    by_word.or_else(|| {
        let stem = |key: &str, ending: char| {
            key.strip_suffix(ending).filter(|stem| NOUNS.contains(stem)).map(String::from)
        };
        [['1', '2'], ['a', 'b']].into_iter().find_map(|[first, second]| {
            let (source, stem) =
                keys.iter().enumerate().find_map(|(at, key)| Some((at, stem(key, first)?)))?;
            Some([source, column(&format!("{stem}{second}"))?])
        })
    })
}

/// The column that is named as the weight.
pub(super) fn weight_column(names: &[impl AsRef<str>]) -> Option<usize> {
    names.iter().position(|name| ["weight", "weights", "edgeweight"].contains(&&*key(name.as_ref())))
}

/// Whether these words read as column names, though they may not say which columns are the ends.
pub(super) fn are_nouns(names: &[impl AsRef<str>]) -> bool {
    let is_noun = |name: &str| NOUNS.contains(&&*key(name)) || name.to_lowercase().ends_with("_id");
    let nouns = names.iter().filter(|name| is_noun(name.as_ref())).count();
    nouns >= 2 || names.len() > 2 && weight_column(names).is_some()
}
