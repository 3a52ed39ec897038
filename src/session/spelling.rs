//! Which names of the world a name that is not there may have been, or may have meant.

use crate::syntax::{Symbol, distinct, latin1};
use crate::tuning::mending as tuning;

/// The best first, each with whether it is close: the same but for a slip, a word or its package.
pub fn near_names(name: Symbol, others: &[Symbol]) -> Vec<(Symbol, bool)> {
    let own = latin1(name.name());
    let scored = distinct(others.iter().copied()).into_iter().filter_map(|other| {
        let text = latin1(other.name());
        let (is_close, likeness) = (is_close(&own, &text), strsim::sorensen_dice(&own, &text));
        (other != name && (is_close || likeness >= tuning::LEAST_LIKENESS))
            .then_some((other, is_close, likeness))
    });
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by(|a, b| b.1.cmp(&a.1).then(b.2.total_cmp(&a.2)));
    scored.iter().take(tuning::NEAR_NAMES).map(|it| (it.0, it.1)).collect()
}

fn is_close(one: &str, other: &str) -> bool {
    let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    let words = |text| {
        let mut words: Vec<&str> = str::split(text, '-').filter(|word| *word != "OF").collect();
        words.sort_unstable();
        words
    };
    let (mut fewer, mut more) = (words(one), words(other));
    if fewer.len() > more.len() {
        (fewer, more) = (more, fewer);
    }
    let slips = tuning::LETTERS_FOR_SLIPS.iter().filter(|&&least| one.len() >= least).count();
    one == other
        // Numbered names are siblings.
        || letters(one) != letters(other)
            && (strsim::damerau_levenshtein(one, other) <= slips
                || fewer.len() >= 2
                    && more.len() - fewer.len() <= 1
                    && fewer.iter().all(|word| more.contains(word)))
}

#[test]
fn a_slip_or_one_more_word_is_close_and_a_sibling_is_not() {
    for (one, other) in [("JOIN-LIST", "JOIN-LISTS"), ("LEN-APP", "LEN-OF-APP"), ("A-B-OLD", "A-B")]
    {
        assert!(is_close(one, other), "{one}");
    }
    for (one, other) in
        [("REV", "REM"), ("LEMMA-1", "LEMMA-2"), ("LEN-OF-APP", "LEN-OF-REV"), ("F-AUX", "F")]
    {
        assert!(!is_close(one, other), "{one}");
    }
}
