//! What the ranker sees of every candidate, whichever engine made it.

use super::list::Task;
use crate::conjecture::Effort;
use crate::logic::{Candidate, Hint, Impasse, Move, World, sides, trigger};
use crate::syntax::distinct;

/// `rank` is its place among the job's candidates.
pub fn weigh(
    world: &World,
    impasse: &Impasse,
    task: &Task,
    rank: usize,
    candidate: &mut Candidate,
) {
    let (method, flag) = (task.method().name, |is_so: bool| f32::from(is_so));
    let atoms = Vec::from_iter(candidate.hints().iter().flat_map(Hint::atoms));
    let mut kinds = distinct(atoms.iter().map(Hint::kind));
    let mut features = vec![
        ((method, "any"), 1.0),
        ((method, "thorough"), flag(task.job.effort == Effort::Thorough)),
        (("job", "any"), 1.0),
        (("job", "focus"), task.job.focus as f32),
        (("job", "rank"), (rank as f32).ln_1p()),
        (("hint", "parts"), (atoms.len().max(1) as f32).ln()),
    ];
    match &candidate.change {
        Move::Proof(proof, _) => kinds.extend(proof.lemmas.first().map(|_| "cone")),
        Move::Groundwork(_) => kinds.push("groundwork"),
        Move::Rule(lemma) | Move::Instance(lemma, _) => {
            kinds.push(if matches!(candidate.change, Move::Rule(_)) { "rule" } else { "instance" });
            let (statement, left) = (&lemma.statement, trigger(&lemma.statement.conclusion));
            let in_goal = impasse.goal.functions();
            let strange = statement
                .functions()
                .into_iter()
                .filter(|it| world.is_opaque(*it) && !in_goal.contains(it));
            features.extend([
                (("lemma", "reducing"), flag(lemma.reducing)),
                (("lemma", "equation"), flag(sides(&statement.conclusion).is_some())),
                (("lemma", "unconditional"), flag(statement.hyps.is_empty())),
                (("lemma", "nest"), flag(world.opaque_calls(left) == 2)),
                (("lemma", "no-opaque-call"), flag(world.opaque_calls(left) == 0)),
                (("lemma", "free-variables"), flag(statement.vars().len() > left.vars().len())),
                (("lemma", "new-functions"), strange.count() as f32),
                (
                    ("lemma", "few-tests"),
                    flag((1..crate::tuning::engines::SCREENING).contains(&lemma.tests)),
                ),
            ]);
        }
    }
    let is_inductive = impasse.foci.first().is_some_and(|it| !it.top_level);
    for kind in kinds {
        features.extend([
            ((method, kind), 1.0),
            ((kind, "any"), 1.0),
            ((kind, "for-lemma"), flag(!impasse.is_theorem)),
            ((kind, "later-attempt"), flag(!impasse.is_first)),
            ((kind, "under-induction"), flag(is_inductive)),
        ]);
    }
    features.into_iter().for_each(|(feature, value)| candidate.weigh(feature, value));
}
