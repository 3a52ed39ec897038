//! The advice on what cannot be proved.

use anstyle::AnsiColor;

use super::page::Page;
use super::{seconds, subject};
use crate::advice::{Advice, Refutation};
use crate::syntax::{Value, print};

pub fn refuted(page: &mut Page, advice: &Advice, refutation: &Refutation) {
    let (subject, time) = (subject(advice), seconds(advice));
    page.headline(AnsiColor::Red, &format!("{subject} is false (checked by ACL2, {time})."));
    if !refutation.bindings.is_empty() {
        page.say("It fails for");
    }
    for (variable, value) in &refutation.bindings {
        page.quote(&format!("{} = ", print(&Value::Sym(*variable), &advice.package)), value);
    }
    if !refutation.sides.is_empty() {
        page.say("The two sides are");
    }
    for (side, value) in &refutation.sides {
        let label = format!("{} = ", print(side, &advice.package));
        if label.len() < 45 {
            page.quote(&label, value);
        } else {
            page.quote("", side);
            page.quote("  = ", value);
        }
    }
    let Some(correction) = &refutation.correction else { return };
    let hypothesis = print(&correction.hypothesis, &advice.package);
    let standing = match &correction.repair {
        Some(_) => "which ACL2 proved",
        None => "which is only tested, not proved",
    };
    page.say(&format!("With the hypothesis {hypothesis} it is a CHANGED theorem, {standing}:"));
    match &correction.repair {
        Some(repair) => repair.events().iter().for_each(|event| page.event(event)),
        None => page.event(&correction.event),
    }
}
