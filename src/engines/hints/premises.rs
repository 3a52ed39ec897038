//! What the proofs of like theorems enable or use, matched against the checkpoints. It reaches the
//! right names where a source's own instances do not carry over.

use super::theorems::{Votes, theorems};
use super::{stuck_terms, votes};
use crate::conjecture::{Effort, Testbed};
use crate::engines::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::logic::{Candidate, Hint};
use crate::sources::Scope;
use crate::syntax::{Symbol, distinct};
use crate::tuning::Switch;
use crate::tuning::hints::{premises as tuning, steering};

pub const ENGINE: Listing = Listing {
    name: "analogy",
    switch: Switch("premises"),
    jobs: |_| {
        [Effort::Quick, Effort::Thorough].map(|it| Turn::whole(it, it.pick(tuning::JOBS))).into()
    },
    start: || Box::new(Premises),
    conjectures: false,
};

struct Premises;

impl Engine for Premises {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let (impasse, effort) = (request.impasse, request.job.effort);
        let votes: Votes = votes(request, effort.pick([Scope::Near, Scope::Books]), tuning::VOTERS);
        tests.charge(steering::WORK_PER_FACT * votes.len() as u64);
        let (world, terms) = (&tests.world, stuck_terms(impasse));
        let heads = distinct(terms.iter().filter_map(|term| term.head()));
        let mut closed: Vec<Symbol> = world.disabled(world.under(&heads, 2));
        closed.retain(|&name| votes.contains_key(&name) && !impasse.has_enabled(name, false));
        closed.sort_by(|a, b| votes[b].total_cmp(&votes[a]));
        let opened = closed.iter().filter(|name| heads.contains(name)).take(steering::MOST_ENABLED);
        let singly =
            opened.enumerate().map(|(rank, &name)| (vec![name], steering::ENABLE.at(rank)));
        let together = (closed.len() > 1).then(|| (closed.clone(), steering::ENABLE_ALL));
        let enabling = singly.chain(together).map(|it| Candidate::hint(Hint::Enable(it.0), it.1));
        let mut found = Vec::from_iter(enabling);
        let is_voted = |name: Symbol| votes.contains_key(&name);
        found.extend(theorems(world, impasse, &terms, &votes, is_voted));
        found.iter_mut().for_each(|it| it.cost += effort.pick(tuning::JOBS));
        found.into()
    }
}
