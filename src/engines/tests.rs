//! The panel on a small world, with no ACL2.

use super::{Panel, tasks};
use crate::logic::fixtures::{impasse, statement, world};
use crate::logic::{Lemma, Move, canonical};

/// The lemmas of one engine's tasks, or of all, and the work that they took.
fn lemmas(engine: &str, goal: &str) -> (Vec<Lemma>, u64) {
    let (world, impasse) = (world(), impasse(goal));
    let mut panel = Panel::new(
        world.theory,
        world.package,
        Default::default(),
        Default::default(),
        Default::default(),
    );
    let (mut found, mut work) = (Vec::new(), 0);
    for (task, _) in tasks(&impasse).iter().filter(|it| it.0.author().contains(engine)) {
        let proposals = panel.propose(&impasse, task);
        work += proposals.work;
        for candidate in proposals.candidates {
            assert_eq!(candidate.engine, task.group());
            if let Move::Rule(lemma) | Move::Instance(lemma, _) | Move::Groundwork(lemma) =
                candidate.change
            {
                found.push(Lemma::clone(&lemma));
            }
        }
    }
    (found, work)
}

#[track_caller]
fn proposes(engine: &str, goal: &str, lemma: &str) -> Lemma {
    let found = lemmas(engine, goal).0;
    let wanted = found.iter().find(|it| canonical(&it.statement) == canonical(&statement(lemma)));
    wanted
        .unwrap_or_else(|| {
            panic!("{:#?}", found.iter().map(|it| it.statement.formula()).collect::<Vec<_>>())
        })
        .clone()
}

#[test]
fn the_same_calls_give_the_same_lemmas_for_the_same_work() {
    let run = || lemmas("", "(equal (rev-onto x 'nil) (rev x))");
    let first = run();
    assert!(!first.0.is_empty());
    assert_eq!(format!("{first:?}"), format!("{:?}", run()));
}

#[test]
fn a_comparison_is_lifted_to_all_the_elements() {
    let goal = "(equal (size (low (rev (low x p)) p)) (size (rev (low x p))))";
    let lemma = "(implies (all-below x p) (equal (size (low x p)) (size x)))";
    assert_eq!(proposes("notions", goal, lemma).definitions[0].name.to_string(), "ALL-BELOW");
}

#[test]
fn a_predicate_is_lifted_to_all_the_elements() {
    let goal = "(equal (size (until-long (rev (until-long x)))) (size (rev (until-long x))))";
    proposes(
        "notions",
        goal,
        "(implies (if (none-longp x) (true-listp x) 'nil) (equal (until-long x) x))",
    );
}

#[test]
fn groundwork_needs_no_checkpoint_that_shows_it() {
    let goal = "(equal (size (rev (rev x))) (size x))";

    proposes("groundwork", goal, "(equal (size (app x y)) (binary-+ (size x) (size y)))");
}
