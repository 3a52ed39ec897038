//! The user's own hints are suspects too: one may stand in the way, or name a subgoal that has moved.

use crate::conjecture::Effort;
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Hint, Impasse, World, Written, instance_of, trigger, when_stable};
use crate::syntax::{Symbol, Term, Value, distinct, sym, to_latin1};
use crate::tuning::hints::revision as tuning;

pub const METHOD: Method = Method::reading("revision", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Vec::from_iter(impasse.is_theorem.then(|| Turn::whole(Effort::Quick, -tuning::LEAD)))
}

fn propose(world: &World, request: &Request) -> Ideas {
    let impasse = request.impasse;
    let parts = &world.user_hints.parts;
    let dropping = |part: &Written| Hint::Without(part.clone());
    let (suspects, others): (Vec<_>, Vec<_>) =
        parts.iter().partition(|it| is_suspect(world, impasse, it));
    let suspects =
        suspects.into_iter().enumerate().map(|(rank, it)| (it, tuning::SUSPECT.at(rank)));
    let others = others.into_iter().enumerate().map(|(rank, it)| (it, tuning::ANY_PART.at(rank)));
    let singly = suspects.chain(others).map(|(part, cost)| Candidate::hint(dropping(part), cost));
    let all = Hint::Together(parts.iter().map(dropping).collect());
    let all = (parts.len() > 1).then(|| Candidate::hint(all, tuning::ALL_PARTS));
    let moves = parts.iter().flat_map(|part| {
        let moved = moved(impasse, part).into_iter().map(|it| Hint::Written(Written::Later(it)));
        moved.map(move |hint| Hint::Together(vec![dropping(part), hint]))
    });
    let moves = moves.enumerate().map(|(rank, it)| Candidate::hint(it, tuning::MOVED.at(rank)));
    Vec::from_iter(singly.chain(all).chain(moves)).into()
}

/// Whether it forbids just what the checkpoints seem to want.
fn is_suspect(world: &World, impasse: &Impasse, part: &Written) -> bool {
    let terms = || impasse.foci.iter().flat_map(|it| it.statement.terms()).flat_map(Term::subterms);
    let would_apply = |name: Symbol| match world.facts.iter().find(|fact| fact.0 == name) {
        Some((_, rule)) => terms().any(|it| instance_of(trigger(&rule.conclusion), it).is_some()),
        None => terms().any(|it| it.head() == Some(name)),
    };
    match part {
        Written::Setting(key, _) => {
            *key == sym!(:"DO-NOT-INDUCT") && impasse.foci.iter().all(|it| it.top_level)
        }
        Written::Disable(_) => part.subject().is_some_and(would_apply),
        _ => false,
    }
}

/// A subgoal's hint for each goal that is stuck and the case that it is in, and then for any such goal.
fn moved(impasse: &Impasse, part: &Written) -> Vec<Value> {
    let Written::Later(hint) = part else { return Vec::new() };
    let Some(old) = hint.car().as_bytes() else { return Vec::new() };
    let is_inductive = old.contains(&b'*');
    let stuck = impasse.subgoals.iter().rev().filter(|id| id.contains('*') == is_inductive);
    let ids = stuck.take(tuning::MOST_SUBGOALS).flat_map(|id| {
        let case = id.split(['.', '\'']).next().filter(|&case| case != "Goal");
        case.into_iter().chain([id.as_str()])
    });
    let ids = distinct(ids).into_iter().map(to_latin1).filter(|id| !id.eq_ignore_ascii_case(old));
    let named = ids.map(|id| Value::cons(Value::string(id), hint.cdr().clone()));
    named.chain([when_stable(hint.cdr().clone())]).collect()
}
