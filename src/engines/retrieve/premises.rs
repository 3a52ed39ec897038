//! What the proofs of like theorems enable or use, matched against the checkpoints. It reaches the
//! right names where a source's own instances do not carry over.

use crate::conjecture::Effort;
use crate::engines::instantiate::theorems::{Votes, theorems, votes};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Hint, Impasse, World};
use crate::sources::Scope;
use crate::syntax::{Symbol, distinct};
use crate::tuning::hints::{premises as tuning, steering};

pub const METHOD: Method = Method::reading("premises", jobs, propose).widening();

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    [Effort::Quick, Effort::Thorough].map(|it| Turn::whole(it, it.pick(tuning::JOBS))).into()
}

fn propose(world: &World, request: &Request) -> Ideas {
    let (impasse, effort) = (request.impasse, request.job.effort);
    let votes: Votes = votes(request, effort.pick([Scope::Near, Scope::Books]), tuning::VOTERS);

    let terms = impasse.terms(steering::FOCI);
    let heads = distinct(terms.iter().filter_map(|term| term.head()));
    let mut closed: Vec<Symbol> = world.disabled(world.under(&heads, 2));
    closed.retain(|&name| votes.contains_key(&name) && !impasse.has_enabled(name, false));
    closed.sort_by(|a, b| votes[b].total_cmp(&votes[a]));
    let opened = closed.iter().filter(|name| heads.contains(name)).take(steering::MOST_ENABLED);
    let singly = opened.enumerate().map(|(rank, &name)| (vec![name], steering::ENABLE.at(rank)));
    let together = (closed.len() > 1).then(|| (closed.clone(), steering::ENABLE_ALL));
    let enabling = singly.chain(together).map(|it| Candidate::hint(Hint::Enable(it.0), it.1));
    let mut found = Vec::from_iter(enabling);
    let is_voted = |name: Symbol| votes.contains_key(&name);
    found.extend(theorems(world, impasse, &terms, &votes, is_voted));
    found.iter_mut().for_each(|it| it.cost += effort.pick(tuning::JOBS));
    Ideas::from(found).after(steering::WORK_PER_FACT * votes.len() as u64)
}
