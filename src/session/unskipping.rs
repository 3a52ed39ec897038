//! Taking away the `skip-proofs` that a command can do without.

use std::ops::Range;

use super::gate::outline;
use super::live::{Run, Session};
use super::outcome::Submission;
use super::working::Working;
use crate::acl2::Waiver;
use crate::acl2::protocol::{Ask, CompareMeaning, KeepMeaning};
use crate::edit::{Change, skipped};

/// Runs the command as it will stand, and gives the changes that remove each wrapper for which
/// `is_needless` holds, two a wrapper. There are none if the command would then fail or mean
/// something else, as where the wrapper is only data.
pub fn unskip(
    session: &mut Session,
    working: &Working,
    waivers: &[Waiver],
    is_needless: impl Fn(&Range<usize>) -> bool,
) -> (Vec<Change>, Submission) {
    let wrappers = skipped::wrappers(&working.source, &working.bytes).into_iter();
    let needless = wrappers.filter(|wrapper| is_needless(&wrapper.span));
    let removals: Vec<Change> =
        needless.flat_map(|it| skipped::removal(&working.source, it)).collect();
    let as_written = |changes| Some(Working { proves_skipped: false, ..working.changed(changes)? });
    let (Some(kept), depth) = (as_written(&[]), session.depth()) else {
        return (Vec::new(), working.run(session, Run::trial(waivers)));
    };
    if let Some(bare) = as_written(&removals).filter(|_| !removals.is_empty())
        && outline(session, &kept, waivers).is_ok_and(|outcome| outcome.problem().is_none())
        && session.ask(&KeepMeaning {}).is_ok()
        && matches!(bare.run(session, Run::trial(waivers)), Submission::Passed)
        && session
            .ask(&CompareMeaning { changed: Vec::new() })
            .is_ok_and(|it| it.difference.is_none())
    {
        return (removals, Submission::Passed);
    }
    session.undo_to(depth);
    (Vec::new(), kept.run(session, Run::trial(waivers)))
}
