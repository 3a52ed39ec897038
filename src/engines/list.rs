//! All the engines, and their tasks for an impasse.

use std::fmt;

use super::engine::{Listing, Turn};
use crate::advice::EngineName;
use crate::logic::{Impasse, Occasion};
use crate::syntax::distinct;
use crate::tuning::engines::LATER_FOCUS;

pub const ENGINES: &[Listing] = &[
    super::analogy::PROOFS,
    super::analogy::BOOK_PROOFS,
    super::hints::premises::ENGINE,
    super::analogy::ENGINE,
    super::analogy::DESCENT,
    super::analogy::LAWS,
    super::analogy::KNOWN,
    super::analogy::TEMPLATES,
    super::generalize::ENGINE,
    super::accumulator::ENGINE,
    super::siblings::ENGINE,
    super::invariants::ENGINE,
    super::notions::ENGINE,
    super::recall::ENGINE,
    super::explore::ENGINE,
    super::result_type::ENGINE,
    super::two_ways::ENGINE,
    super::congruence::ENGINE,
    super::blocked::ENGINE,
    super::opener::ENGINE,
    super::groundwork::ENGINE,
    super::offender::ENGINE,
    super::revision::ENGINE,
    super::hints::ENGINE,
    super::unblock::ENGINE,
    super::induction::ENGINE,
    super::functional::ENGINE,
    super::quantifiers::ENGINE,
    super::way_back::ENGINE,
];

/// What users can choose among, in the order in which it is shown.
pub fn names() -> Vec<EngineName> {
    distinct(ENGINES.iter().map(|listing| listing.name))
}

/// One job of one engine.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    /// The engine's place in the list.
    pub(super) place: usize,
    pub(super) job: Turn,
}

impl Task {
    pub fn engine(&self) -> EngineName {
        ENGINES[self.place].name
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}, {:?})", ENGINES[self.place].switch.0, self.job.focus, self.job.effort)
    }
}

fn is_concerned(listing: &Listing, occasion: &Occasion) -> bool {
    use super::analogy::{BOOK_PROOFS, KNOWN, PROOFS, TEMPLATES};
    use super::{blocked, functional, hints, unblock};
    let concerned: &[Listing] = match occasion {
        Occasion::Checkpoints => return true,
        Occasion::IdleRule => &[blocked::ENGINE],
        Occasion::Account(_) => &[blocked::ENGINE, unblock::ENGINE],
        Occasion::Wider(_) => &[
            PROOFS,
            BOOK_PROOFS,
            KNOWN,
            TEMPLATES,
            hints::premises::ENGINE,
            hints::ENGINE,
            functional::ENGINE,
        ],
    };
    concerned.iter().any(|it| it.switch.0 == listing.switch.0)
}

/// Each task for the impasse, with the extra cost at which to run it.
pub fn tasks(impasse: &Impasse) -> Vec<(Task, f32)> {
    let listed = ENGINES.iter().enumerate().filter(|(_, listing)| listing.switch.is_on());
    let tasks = listed.flat_map(|(place, listing)| {
        let jobs = if is_concerned(listing, &impasse.occasion) {
            (listing.jobs)(impasse)
        } else {
            Vec::new()
        };
        jobs.into_iter()
            .map(move |(job, cost)| (Task { place, job }, cost + LATER_FOCUS * job.focus as f32))
    });
    tasks.collect()
}
