//! All the engines, and their tasks for an impasse.

use std::fmt;

use super::method::{Engine, Method, Turn};
use crate::advice::EngineName;
use crate::logic::{Impasse, Occasion};
use crate::tuning::Switch;
use crate::tuning::engines::LATER_FOCUS;

const ENGINES: [Engine; 10] = [
    super::transfer::ENGINE,
    super::retrieve::ENGINE,
    super::mutate::ENGINE,
    super::templates::ENGINE,
    super::generalize::ENGINE,
    super::run::ENGINE,
    super::explore::ENGINE,
    super::unblock::ENGINE,
    super::instantiate::ENGINE,
    super::induct::ENGINE,
];

/// One job of one engine.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    /// The places of the engine and of its method.
    place: [usize; 2],
    pub(super) job: Turn,
}

impl Task {
    pub fn group(&self) -> EngineName {
        ENGINES[self.place[0]].group
    }

    pub(super) fn method(&self) -> &'static Method {
        &ENGINES[self.place[0]].methods[self.place[1]]
    }

    /// As `engine/method`.
    pub fn author(&self) -> String {
        format!("{}/{}", ENGINES[self.place[0]].name, self.method().name)
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}, {:?})", self.author(), self.job.focus, self.job.effort)
    }
}

/// Each task for the impasse, with the extra cost at which to run it.
pub fn tasks(impasse: &Impasse) -> Vec<(Task, f32)> {
    let mut tasks = Vec::new();
    for (place, engine) in ENGINES.iter().enumerate().filter(|it| Switch(it.1.name).is_on()) {
        for (own, method) in
            engine.methods.iter().enumerate().filter(|it| Switch(it.1.name).is_on())
        {
            if impasse.occasion == Occasion::Checkpoints || (method.revisits)(&impasse.occasion) {
                let task = |(job, cost): (Turn, f32)| {
                    (Task { place: [place, own], job }, cost + LATER_FOCUS * job.focus as f32)
                };
                tasks.extend((method.jobs)(impasse).into_iter().map(task));
            }
        }
    }
    tasks
}

#[test]
fn each_name_that_users_know_has_engines_and_no_engine_lacks_one() {
    let groups = crate::syntax::distinct(ENGINES.iter().map(|it| it.group));
    assert_eq!(groups, crate::advice::ENGINE_NAMES);
}
