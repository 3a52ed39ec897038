//! What a piece of advice rests on that ACL2 has not proved.

use super::finding::Finding;
use crate::acl2::{Action, AssumedBook, Waiver};
use crate::advice::Verdict;
use crate::inquiry::Inquiry;
use crate::report;
use crate::syntax::{Symbol, Value, distinct};

/// Fills in the finding's circumstances. `waivers` are all that are in force.
pub fn name_assumptions(finding: &mut Finding, inquiry: &Inquiry, waivers: &[Waiver]) {
    let Finding { failure, advice, circumstances, .. } = finding;
    circumstances.books.clone_from(&failure.setting.books);
    let changed = report::correction(advice).and_then(|correction| correction.repair.as_ref());
    let events = match (&advice.verdict, changed) {
        (Verdict::Open(open), _) if open.leads.iter().any(|it| it.proved || it.finishes) => {
            Vec::new()
        }
        (Verdict::Proved(repair), _) | (_, Some(repair)) => repair.events(),
        _ => {
            circumstances.books.retain(AssumedBook::is_uncertified);
            return;
        }
    };
    let used = match failure.setting.has_assumptions {
        true => inquiry.assumptions(events, advice.elapsed),
        false => Vec::new(),
    };
    // Guards that were taken as verified bear only on the guard proofs of their callers.
    let is_called = |&name: &Symbol| {
        failure.goal.functions().contains(&name)
            || failure.event.nodes().any(|it| *it == Value::Sym(name))
    };
    let guards = waivers.iter().filter(|it| !it.kind.is_logical() && !failure.kind.is_logical());
    let callees = guards.filter_map(|waiver| waiver.name).filter(is_called);
    circumstances.assumed = distinct(used.into_iter().chain(callees));
}

/// Those of the finding's assumptions that are known to be false.
pub fn refuted_assumptions(finding: &Finding, waivers: &[Waiver]) -> Vec<Symbol> {
    let refuted = waivers.iter().filter(|it| it.action == Action::AssumeFalse);
    refuted
        .filter_map(|it| it.name)
        .filter(|it| finding.circumstances.assumed.contains(it))
        .collect()
}
