//! What the name of a column or of an attribute says about it.

/// In the order of preference.
pub(super) const WEIGHTS: [&str; 6] =
    ["weight", "score", "capacity", "similarity", "rating", "value"];
const TIMES: [&str; 11] =
    ["t", "ts", "time", "timestamp", "date", "datetime", "epoch", "year", "day", "when", "onset"];

/// In lower case, with letters and digits only.
pub(super) fn word(name: &[u8]) -> String {
    let kept = name.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    kept.map(|&byte| char::from(byte.to_ascii_lowercase())).collect()
}

pub(super) fn is_time(word: &str) -> bool {
    let parts = ["time", "date", "timestamp", "createdat"];
    TIMES.contains(&word) || parts.iter().any(|part| word.ends_with(part) || word.starts_with(part))
}

/// Its position among the [`WEIGHTS`].
pub(super) fn weight_rank(word: &str) -> Option<usize> {
    WEIGHTS.iter().position(|&name| name == word)
}
