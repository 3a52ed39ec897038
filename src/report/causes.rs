//! What changed under an event, or why ACL2 refuses it.

use super::page::listed;
use crate::advice::{Advice, Breakage, BreakageKind};

/// One sentence.
pub fn cause(cause: &Breakage) -> String {
    let name = cause.name;
    let others = listed(&Vec::from_iter(cause.successors.iter().map(ToString::to_string)));
    let remedy = match cause.successors.len() {
        0 => "that part is left out".into(),
        1 => format!("{others} takes its place"),
        _ => format!("{others} take its place"),
    };
    let of_book = cause.book.as_ref().map(|book| format!(" of {book}")).unwrap_or_default();
    let in_book = cause.book.as_ref().map(|book| format!(" in {book}")).unwrap_or_default();
    let since = "Since this last passed,";
    match cause.kind {
        BreakageKind::Renamed => format!("{name}{of_book} has been renamed {others}."),
        BreakageKind::Gone => format!("{since} {name}{of_book}, which it used, has gone."),
        BreakageKind::Disabled if others.is_empty() => {
            format!("{since} {name}{of_book}, which it used, has been disabled.")
        }
        BreakageKind::Disabled => {
            format!("{since} {name}{of_book} has been renamed {others} and disabled.")
        }
        BreakageKind::Restated => format!("{since} the rule {name}{of_book} has been restated."),
        BreakageKind::Redefined => {
            format!("{since} the definition of {name}{in_book} has changed.")
        }
        BreakageKind::Newcomer => {
            format!("{since} the rule {name}{of_book} is new or newly enabled, and fires in it.")
        }
        BreakageKind::UnknownRule => format!("{name}{of_book} names no such rule here; {remedy}."),
        BreakageKind::UnknownFunction => format!("{name}{of_book} is not defined; {remedy}."),
        BreakageKind::MacroInHint => format!("{name} is a macro, and no rule; {remedy}."),
        BreakageKind::WrongArguments => {
            format!("A hint gives {name} the wrong number of arguments; {remedy}.")
        }
        BreakageKind::StrayVariable => {
            format!("An instance binds {name}, which is no variable of its theorem; {remedy}.")
        }
        BreakageKind::NeedlessMeasure => {
            format!("{name} is not recursive, so it takes no measure.")
        }
        BreakageKind::NameTaken => {
            let owner = cause.book.as_deref().unwrap_or("ACL2 itself");
            format!("The name {name} is taken by {owner}; {remedy}, in its later uses too.")
        }
    }
}

/// What was done about ACL2's refusal of the event, as a noun phrase.
pub fn mending(advice: &Advice) -> Option<String> {
    let cause = advice.causes.iter().find(|it| it.is_refusal())?;
    Some(
        if cause.kind == BreakageKind::NeedlessMeasure { "no measure" } else { "a mended hint" }
            .into(),
    )
}

/// What a changed event has in place of a name that ACL2 refuses, as in "G in place of F".
pub fn renaming(advice: &Advice) -> Option<String> {
    let is_change = |it: &&Breakage| {
        matches!(
            it.kind,
            BreakageKind::UnknownFunction | BreakageKind::NameTaken | BreakageKind::Renamed
        )
    };
    let phrase =
        |it: &Breakage| Some(format!("{} in place of {}", it.successors.first()?, it.name));
    let phrases: Vec<String> = advice.causes.iter().filter(is_change).filter_map(phrase).collect();
    advice.is_refused().then(|| listed(&phrases))
}
