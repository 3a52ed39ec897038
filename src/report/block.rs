//! The block of advice that follows a failure.

use anstyle::AnsiColor;

use super::causes::{mending, renaming};
use super::page::{Page, counted, listed};
use super::refutation::{corrected, finding, refuted};
use super::remark::sentence;
use super::words::{obligation, seconds, subject};
use super::written::Circumstances;
use crate::acl2::assumptions_of;
use crate::advice::{
    Addition, Advice, Precedent, Provenance, Remark, Repair, StopReason, Unsettled, Verdict,
};
use crate::syntax::{Symbol, sym};

#[derive(Clone, Copy, Debug, Default)]
pub struct BlockStyle<'a> {
    pub colour: bool,
    /// A last line of prose, such as what to type next.
    pub closing: Option<&'a str>,
}

pub fn advice(advice: &Advice, style: BlockStyle) -> Vec<u8> {
    advice_in(advice, &Circumstances::default(), style)
}

pub fn advice_in(advice: &Advice, circumstances: &Circumstances, style: BlockStyle) -> Vec<u8> {
    let mut page = Page::new(&advice.package, style.colour);
    page.written = circumstances.written.as_ref();
    match &advice.verdict {
        Verdict::Proved(repair) => proved(&mut page, advice, repair),
        Verdict::False(refutation) => refuted(&mut page, advice, refutation),
        Verdict::Open(impasse) => open(&mut page, advice, impasse, circumstances),
    }
    qualify(&mut page, advice, circumstances);
    if let Some(closing) = style.closing {
        page.say(closing);
    }
    page.finish()
}

fn qualify(page: &mut Page, advice: &Advice, circumstances: &Circumstances) {
    let Circumstances { assumed, books, obstacle, declined, withheld, .. } = circumstances;
    if let Some(obstacle) = obstacle {
        page.say(&match &advice.verdict {
            Verdict::Proved(_) if circumstances.written.is_none() => {
                format!("{obstacle}, which may stop this advice too.")
            }
            Verdict::Open(open) if open.reason == StopReason::Obstacle => {
                format!("{obstacle}. That is the cause: without it, the proof goes through.")
            }
            _ => format!("{obstacle}."),
        });
    }
    if !assumed.is_empty() {
        page.say(&format!("This rests on {}, which ACL2 ASSUMED without proof.", names(assumed)));
    }
    assumptions_of(books).iter().for_each(|(_, words)| page.say(&format!("This {words}.")));
    if let Some(reason) = declined {
        page.say(&format!("It must be put in by hand: {reason}."));
    }
    if !withheld.is_empty() {
        page.say(&format!(
            "The command was checked without its effects: it would {}.",
            listed(withheld)
        ));
    }
}

/// What failed, and the verdict in a few words. Its characters stand for ACL2's bytes.
pub fn summary(advice: &Advice) -> String {
    let obligation = obligation(advice);
    let summary = match &advice.verdict {
        Verdict::Proved(repair) => {
            format!("{obligation} goes through with {}", ingredients(advice, repair))
        }
        Verdict::False(refutation) => finding(advice, refutation),
        Verdict::Open(_) if advice.is_refused() => {
            format!("{} needs {}", subject(advice), renaming(advice).unwrap_or_default())
        }
        Verdict::Open(_) => format!("{obligation} is still open"),
    };
    summary.replace(char::is_control, "?")
}

fn ingredients(advice: &Advice, repair: &Repair) -> String {
    let events = repair.additions.iter().chain(&repair.sequel).map(|addition| &addition.event);
    let nouns = events.filter_map(|event| match event.head()?.name() {
        b"INCLUDE-BOOK" => Some("book"),
        b"VERIFY-GUARDS" | b"IN-THEORY" => None,
        b"DEFUN" | b"DEFUND" | b"MUTUAL-RECURSION" | b"MAKE-FLAG" => Some("definition"),
        _ => Some("lemma"),
    });
    let nouns: Vec<&str> = nouns.collect();
    let count = |noun| Some(nouns.iter().filter(|&&it| it == noun).count()).filter(|&it| it > 0);
    let added = ["book", "definition", "lemma"].map(|noun| Some(counted(count(noun)?, noun)));
    let amended = |names: &[&[u8]], phrase: &str| {
        let mut parts = repair.amendments.iter().map(|amendment| amendment.part.name());
        parts.any(|part| names.contains(&part)).then(|| phrase.to_owned())
    };
    let measure = amended(&[b"MEASURE"], "a measure");
    let rulers = amended(&[b"RULER-EXTENDERS"], ":ruler-extenders");
    let hints = amended(&[b"HINTS", b"GUARD-HINTS"], "a hint");
    let hints = mending(advice).or(hints);
    let parts: Vec<String> =
        [measure, rulers].into_iter().chain(added).chain([hints]).flatten().collect();
    match (parts.is_empty(), repair.sequel.is_empty()) {
        (false, _) => listed(&parts),
        (true, false) => "a later verify-guards".into(),
        (true, true) => "no change".into(),
    }
}

fn names(symbols: &[Symbol]) -> String {
    listed(&symbols.iter().map(ToString::to_string).collect::<Vec<_>>())
}

fn hindrances(page: &mut Page, advice: &Advice) {
    let telling = advice.remarks.iter().filter(|it| !matches!(it, Remark::Induction(..)));
    telling.for_each(|remark| page.say(&sentence(remark, &advice.package)));
    match advice.looping[..] {
        [] => {}
        [rule] => page.say(&format!("The rule {rule} makes the rewriter loop.")),
        _ => page.say(&format!("The rules {} make the rewriter loop.", names(&advice.looping))),
    }
}

fn proved(page: &mut Page, advice: &Advice, repair: &Repair) {
    let (summary, time) = (summary(advice), seconds(advice));
    page.headline(AnsiColor::Green, &format!("{summary} (checked by ACL2, {time})."));
    page.causes(advice);
    hindrances(page, advice);
    if let Some(analogy) = repair.additions.iter().rev().find_map(analogy) {
        page.say(&analogy);
    } else if let Some(Precedent { theorem, book }) = &repair.precedent {
        page.say(&format!("The hint is modelled on that of {theorem}{}.", in_book(book)));
    }
    page.repair(repair);
}

fn in_book(book: &Option<String>) -> String {
    book.iter().map(|book| format!(" in the book {book}")).collect()
}

/// The earlier work that the addition comes from, if any.
pub(super) fn analogy(addition: &Addition) -> Option<String> {
    let source = addition.provenance.source.as_ref()?;
    let (book, lemma) = (in_book(&source.book), source.lemma);
    let includes = addition.event.nodes().any(|node| node.head() == Some(sym!("INCLUDE-BOOK")));
    Some(match source.theorem {
        Some(theorem) => format!("It is like {theorem}{book}, which used {lemma}."),
        None if includes || addition.provenance.step == Provenance::AS_IT_STANDS => {
            format!("The lemma is {lemma}{book}.")
        }
        None => format!("The lemma is modelled on {lemma}{book}."),
    })
}

pub(super) fn stop_reason(reason: &StopReason) -> String {
    match reason {
        StopReason::Budget => "The time budget ran out; a larger one may help.".into(),
        StopReason::Exhausted => "Every candidate was tried.".into(),
        StopReason::Obstacle => "It needs no lemma or hint.".into(),
        StopReason::Refused => "ACL2 refuses the event before any proof.".into(),
        StopReason::Cancelled => "The search was interrupted.".into(),
        StopReason::Memory => "The search reached its memory limit.".into(),
        StopReason::Broken(cause) => format!("The search broke: {}.", cause.trim_end_matches('.')),
    }
}

fn open(page: &mut Page, advice: &Advice, impasse: &Unsettled, circumstances: &Circumstances) {
    let (obligation, time) = (obligation(advice), seconds(advice));
    let finding = match advice.is_refused() {
        true => format!("ACL2 refuses {} as it stands", subject(advice)),
        false => format!("no repair found for {obligation}"),
    };
    page.headline(AnsiColor::Yellow, &format!("{finding} ({time})."));
    page.causes(advice);
    hindrances(page, advice);
    if !advice.is_refused() {
        page.say(&stop_reason(&impasse.reason));
    }
    if let Some(call) = &circumstances.nested_call {
        page.say("It recurs on its own result, of which nothing is known until it is admitted:");
        page.quote("", call);
    }
    if !advice.similar.is_empty() && !advice.is_refused() {
        page.say(&format!("It is like {}.", names(&advice.similar[..advice.similar.len().min(3)])));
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
    if let Some(correction) = &impasse.correction {
        corrected(page, advice, correction);
    }
}
