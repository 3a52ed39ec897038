//! How a search came to its advice.

use anstyle::AnsiColor;

use super::block::{analogy, stop_reason, summary};
use super::page::{Page, counted};
use super::remark::sentence;
use super::words::correction;
use crate::advice::{Addition, Advice, Amendment, Kind, Verdict};
use crate::syntax::{Value, print, sym};

/// The text of `:ml-why`: for each lemma, its checkpoint, its source or step, and its tests.
pub fn why(advice: &Advice, colour: bool) -> Vec<u8> {
    let mut page = Page::new(&advice.package, colour);
    page.headline(AnsiColor::Cyan, &format!("{}.", summary(advice)));
    let (repair, leads) = match &advice.verdict {
        Verdict::Proved(repair) => (Some(repair), &[][..]),
        Verdict::False(_) => {
            page.say(match advice.kind {
                Kind::Theorem | Kind::Event => {
                    "ACL2 evaluated the statement on the counter-example and got NIL."
                }
                Kind::Termination => {
                    "ACL2 evaluated the tests and arguments of each call in the cycle."
                }
                Kind::Guard => {
                    "ACL2 evaluated the guard conjecture on these arguments and got NIL."
                }
            });
            (None, &[][..])
        }
        Verdict::Open(impasse) => {
            page.say(&stop_reason(&impasse.reason));
            (None, impasse.leads.as_slice())
        }
    };
    advice.remarks.iter().for_each(|remark| page.say(&sentence(remark, &advice.package)));
    let correction = correction(advice);
    if let Some(correction) = correction.filter(|_| !advice.is_refused()) {
        page.say("No test refuted it under this condition:");
        page.quote("", &correction.hypothesis);
    }
    if let Some(repair) = repair.or_else(|| correction?.repair.as_ref()) {
        for addition in repair.additions.iter().chain(&repair.sequel) {
            if addition.event.head() != Some(sym!("VERIFY-GUARDS")) {
                explain(&mut page, advice, addition, "ACL2 admitted it.");
            }
        }
        let event = if advice.kind == Kind::Theorem { "theorem" } else { "function" };
        for Amendment { function, part, value } in &repair.amendments {
            let owner = function.map_or(format!("The {event}"), |name| name.to_string());
            page.say(&format!("{owner} needed this:"));
            page.quote(&format!("{} ", print(&Value::Sym(*part), &advice.package)), value);
        }
        page.say(&format!("ACL2 replayed all this and the {event}, with nothing assumed."));
    }
    for lead in leads {
        let outcome = if lead.proved { "ACL2 admitted it." } else { "ACL2 did not prove it." };
        explain(&mut page, advice, &lead.lemma, outcome);
    }
    page.finish()
}

fn explain(page: &mut Page, advice: &Advice, addition: &Addition, outcome: &str) {
    let provenance = &addition.provenance;
    let name = addition.event.nth(1);
    let name = name.as_symbol().map_or_else(|| print(name, &advice.package), |it| it.to_string());
    let engine = provenance.engine;
    page.say(&format!("{name} comes from the {engine} engine: {}.", provenance.step));
    if let Some(analogy) = analogy(addition) {
        page.say(&analogy);
    }
    if let Some(checkpoint) = &provenance.checkpoint {
        page.say("It started from");
        page.quote("", checkpoint);
    }
    let (native, acl2) = (provenance.native_tests, provenance.acl2_tests);
    let tests = match (native, acl2) {
        (0, 0) => "It was not tested.".into(),
        (_, 0) => format!("It passed {} in the native evaluator.", counted(native, "test")),
        (0, _) => format!("It passed {} in ACL2's evaluator.", counted(acl2, "test")),
        _ => format!(
            "It passed {} in the native evaluator and {acl2} in ACL2's.",
            counted(native, "test")
        ),
    };
    page.say(&format!("{tests} {outcome}"));
}
