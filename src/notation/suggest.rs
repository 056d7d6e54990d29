//! Guesses at what a misspelt name meant.

/// The candidate that is only a slip or two away from `word`, if any.
pub fn closest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // Bounds the work when a large model has many errors.
    const MOST_CANDIDATES: usize = 2000;
    let (word, allowed) = (word.to_ascii_lowercase(), word.chars().count().div_ceil(3).min(3));
    let similar = candidates
        .take(MOST_CANDIDATES)
        .filter(|candidate| word.len() <= 64 && candidate.len().abs_diff(word.len()) <= 3);
    let distances = similar.map(|candidate| (strsim::osa_distance(&word, &candidate.to_ascii_lowercase()), candidate));
    distances.min_by_key(|(distance, _)| *distance).filter(|(distance, _)| *distance <= allowed).map(|(_, best)| best)
}

/// "did you mean …?" if a candidate is close, else `otherwise`.
pub fn did_you_mean<'a>(word: &str, candidates: impl Iterator<Item = &'a str>, otherwise: &str) -> String {
    closest(word, candidates).map_or_else(|| otherwise.to_owned(), |meant| format!("did you mean `{meant}`?"))
}
