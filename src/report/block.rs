//! The block of advice that follows a failure.

use anstyle::AnsiColor;

use super::page::{Page, counted, listed};
use super::refutation::refuted;
use super::{seconds, subject};
use crate::advice::{Advice, Repair, Source, StopReason, Unsettled, Verdict};

#[derive(Clone, Copy, Debug, Default)]
pub struct Style<'a> {
    pub colour: bool,
    /// A last line of prose, such as what to type next.
    pub closing: Option<&'a str>,
}

pub fn advice(advice: &Advice, style: Style) -> Vec<u8> {
    let mut page = Page::new(&advice.package, style.colour);
    match &advice.verdict {
        Verdict::Proved(repair) => proved(&mut page, advice, repair),
        Verdict::False(refutation) => refuted(&mut page, advice, refutation),
        Verdict::Open(impasse) => open(&mut page, advice, impasse),
    }
    if let Some(closing) = style.closing {
        page.say(closing);
    }
    page.finish()
}

/// The theorem's name and the verdict in a few words. Its characters stand for ACL2's bytes.
pub fn summary(advice: &Advice) -> String {
    let verdict = match &advice.verdict {
        Verdict::Proved(repair) => format!("goes through with {}", ingredients(repair)),
        Verdict::False(_) => "is false".into(),
        Verdict::Open(_) => "is still open".into(),
    };
    format!("{} {verdict}", subject(advice)).replace(char::is_control, "?")
}

fn ingredients(repair: &Repair) -> String {
    let count = |prefix: &[u8]| {
        let heads = repair.additions.iter().filter_map(|addition| addition.event.head());
        heads.filter(|head| head.name().starts_with(prefix)).count()
    };
    let (books, definitions) = (count(b"INCLUDE-BOOK"), count(b"DEFUN"));
    let lemmas = repair.additions.len() - books - definitions;
    let mut parts: Vec<String> = [(books, "book"), (definitions, "definition"), (lemmas, "lemma")]
        .into_iter()
        .filter(|&(count, _)| count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    parts.extend(repair.amended(crate::syntax::sym!(:"HINTS")).map(|_| "a hint".into()));
    if parts.is_empty() { "no change".into() } else { listed(&parts) }
}

fn proved(page: &mut Page, advice: &Advice, repair: &Repair) {
    let (summary, time) = (summary(advice), seconds(advice));
    page.headline(AnsiColor::Green, &format!("{summary} (checked by ACL2, {time})."));
    if let Some(source) = repair.source() {
        page.say(&analogy(source));
    }
    for addition in &repair.additions {
        page.event(&addition.placed());
    }
    if !repair.amendments.is_empty() || repair.additions.is_empty() {
        page.event(&repair.event);
    }
}

pub(super) fn analogy(source: &Source) -> String {
    let book = source.book.as_ref().map(|book| format!(" in the book {book}"));
    let (book, lemma) = (book.unwrap_or_default(), source.lemma);
    match source.theorem {
        Some(theorem) => format!("It is like {theorem}{book}, which used {lemma}."),
        None => format!("The lemma is modelled on {lemma}{book}."),
    }
}

pub(super) fn stop_reason(reason: &StopReason) -> String {
    match reason {
        StopReason::Budget => "The time budget ran out; a larger one may help.".into(),
        StopReason::Exhausted => "Every candidate was tried.".into(),
        StopReason::Cancelled => "The search was interrupted.".into(),
        StopReason::Memory => "The search reached its memory limit.".into(),
        StopReason::Broken(cause) => format!("The search broke: {}.", cause.trim_end_matches('.')),
    }
}

fn open(page: &mut Page, advice: &Advice, impasse: &Unsettled) {
    let (subject, time) = (subject(advice), seconds(advice));
    page.headline(AnsiColor::Yellow, &format!("no repair found for {subject} ({time})."));
    page.say(&stop_reason(&impasse.reason));
    if !advice.similar.is_empty() {
        let names: Vec<String> = advice.similar.iter().take(3).map(ToString::to_string).collect();
        page.say(&format!("It is like {}.", listed(&names)));
    }
    for lead in &impasse.leads {
        page.say(match (lead.proved, lead.finishes) {
            (false, true) => "Only tested, not proved; if you prove it, it finishes the proof:",
            (false, false) => "Only tested, not proved, and not known to be enough:",
            (true, true) => "Proved, and enough in a trial, but not in the final replay:",
            (true, false) => "Proved, but not enough:",
        });
        page.event(&lead.lemma.placed());
    }
}
