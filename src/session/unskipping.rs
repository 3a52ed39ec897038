//! Taking away the `skip-proofs` that a command can do without.

use std::ops::Range;

use super::likeness::run_instead;
use super::live::{Run, Session};
use super::outcome::Submission;
use super::working::Working;
use crate::acl2::Waiver;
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
    let as_written = |changes| {
        let changed = working.changed(changes)?;
        Some(Working { proves_skipped: false, ..changed })
    };
    let (kept, depth) = (as_written(&[]), session.depth());
    if let Some((kept, bare)) = kept.as_ref().zip(as_written(&removals))
        && !removals.is_empty()
        && let Ok(Submission::Passed) = run_instead(session, kept, &bare, waivers)
    {
        return (removals, Submission::Passed);
    }
    session.undo_to(depth);
    (Vec::new(), kept.as_ref().unwrap_or(working).run(session, Run::trial(waivers)))
}
