//! Remarks on a failed attempt, in words.

use anstyle::AnsiColor;

use super::page::{Page, listed};
use crate::advice::{Cause, Remark};
use crate::syntax::{Package, Value, print, sym};

/// Characters of one term. More would bury the sentence.
const LONGEST_TERM: usize = 160;

/// The answer to `:ml-why RULE`.
pub fn why_not(remarks: &[Remark], package: &Package, colour: bool) -> Vec<u8> {
    let mut page = Page::new(package, colour);
    let mut sentences = remarks.iter().map(|it| sentence(it, package));
    page.headline(AnsiColor::Cyan, &sentences.next().unwrap_or_default());
    sentences.for_each(|it| page.say(&it));
    page.finish()
}

pub fn sentence(remark: &Remark, package: &Package) -> String {
    let shown = |form: &Value| {
        let text = print(form, package);
        match text.char_indices().nth(LONGEST_TERM) {
            Some((end, _)) => format!("{} ...", &text[..end]),
            None => text,
        }
    };
    let all = |forms: &[Value]| listed(&Vec::from_iter(forms.iter().map(shown)));
    let state = |is_enabled: &bool| if *is_enabled { "" } else { " It is also disabled." };
    match remark {
        Remark::Stopped { rule, term, cause } => {
            let subject = if term.head() == Some(*rule) { "The definition of " } else { "" };
            let cause = because(&cause.map(|it| shown(&as_written(it))));
            format!("{subject}{rule} matches {}, but {cause}.", shown(term))
        }
        Remark::Forced { rule, hypothesis } => {
            format!("{rule} forced {}, which ACL2 could not prove.", shown(hypothesis))
        }
        Remark::Evaluating(call) => format!("ACL2 was stuck evaluating {}.", shown(call)),
        Remark::Glutton(rule, share) => format!("{rule} took {share}% of the rewriter's steps."),
        Remark::Dropped(parts) => {
            let part = |it: &Value| Vec::from_iter(it.iter().map(shown)).join(" ");
            let parts = listed(&Vec::from_iter(parts.iter().map(part)));
            format!("The hints stood in the way, so this is taken out: {parts}.")
        }
        Remark::Induction(chosen, rivals) if rivals.is_empty() => {
            format!("ACL2 inducted as {} suggests.", shown(chosen))
        }
        Remark::Induction(chosen, rivals) => {
            format!("ACL2 inducted as {} suggests, and passed over {}.", shown(chosen), all(rivals))
        }
        Remark::Unknown(name) => {
            format!("{name} was no theorem or function where the proof failed.")
        }
        Remark::NoRule(name) => format!("{name} makes no rule, so only a :use hint applies it."),
        Remark::Applied(rule) => format!("{rule} did apply in the failed proof."),
        Remark::Unmatched { rule, pattern, near, is_enabled } => {
            let near = if near.is_empty() {
                String::new()
            } else {
                format!(" The checkpoints have {}.", all(near))
            };
            let (pattern, state) = (shown(pattern), state(is_enabled));
            format!(
                "{rule} is for {pattern}, which matches no term of the failed proof.{near}{state}"
            )
        }
        Remark::Unused { rule, class, is_enabled } => {
            let class = print(&Value::Sym(*class), package);
            format!(
                "{rule} is a {class} rule, and the failed proof did not use it.{}",
                state(is_enabled)
            )
        }
    }
}

fn because(cause: &Cause<String>) -> String {
    match cause {
        Cause::Disabled => "it is disabled".into(),
        Cause::Equivalence => "no congruence rule allows its equivalence there".into(),
        Cause::LoopStopper => "its loop stopper keeps the arguments in that order".into(),
        Cause::Heuristic => "ACL2 did not find the result simpler".into(),
        Cause::Hypothesis(hyp, residue) if hyp == residue => {
            format!("ACL2 could not prove its hypothesis {hyp}")
        }
        Cause::Hypothesis(hyp, residue) => format!("its hypothesis {hyp} rewrote to {residue}"),
        Cause::FreeVariable(hyp) => format!("nothing binds the free variables of {hyp}"),
        Cause::Syntaxp(hyp) => format!("its test {hyp} fails"),
        Cause::Backchaining(hyp) => format!("ACL2 gave up backchaining on {hyp}"),
    }
}

/// ACL2 keeps a `syntaxp` or `bind-free` as a call of `synp`, with what was written inside.
fn as_written(hyp: &Value) -> Value {
    if hyp.head() == Some(sym!("SYNP")) { hyp.nth(2).nth(1) } else { hyp }.clone()
}
