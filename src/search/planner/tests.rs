//! What the planner queues, and in which order.

use std::sync::Arc;

use super::Planner;
use crate::conjecture::Effort;
use crate::logic::fixtures::statement;
use crate::logic::{Hint, Lemma};
use crate::search::agenda::{Action, Try};
use crate::search::history::Idea;
use crate::search::job::Thought;
use crate::search::plan::Plan;
use crate::search::tests::{failed_claim, lemma};
use crate::search::trace::Trace;
use crate::tuning::WORK_PER_MILLISECOND;
use crate::tuning::search as tuning;

fn planner() -> Planner {
    let (approach, failure) = failed_claim(0);
    let mut planner = Planner::new(&[approach], &failure, Vec::new(), Trace::new(false));
    planner.agenda.retain(|_| false);
    planner
}

fn ranked(planner: &Planner) -> Vec<&Action> {
    let mut all = planner.agenda.priorities(&planner.graph, &planner.histories);
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.into_iter().map(|(_, place)| &planner.agenda.entries()[place].action).collect()
}

fn with_book() -> Plan {
    Plan::default().with_hint(Hint::system_book("some/book"))
}

#[test]
fn a_book_overtakes_likelier_ideas_once_much_work_has_failed() {
    let mut planner = planner();
    planner.queue_try(0, 1.5, Try { idea: Idea::Book, ..Try::of(with_book()) });
    planner.queue_try(0, 1.0, Try { idea: Idea::Theory, ..Try::default() });
    let is_first =
        |it: &Planner| matches!(ranked(it)[0], Action::Try(Try { idea: Idea::Book, .. }));
    assert!(!is_first(&planner));
    planner.agenda.charge(&planner.graph, 0, 3000 * WORK_PER_MILLISECOND);
    assert!(is_first(&planner));
    planner.histories[0].failures.insert(Idea::Book, 2);
    assert!(!is_first(&planner));
}

#[test]
fn a_lemma_is_first_attempted_with_the_book_of_its_user() {
    let mut planner = planner();
    let goal = planner.conjecture(&lemma(1), 0, 1.0).unwrap();
    planner.start(goal, 0, &with_book(), tuning::NEEDED_LEMMA);
    assert!(
        matches!(ranked(&planner)[0], Action::Afresh(book @ Some(_)) if *book == with_book().inclusion())
    );
}

#[test]
fn a_special_case_yields_to_a_general_lemma_unless_that_is_far_dearer() {
    for (extra, yields) in [(0.9, true), (1.1, false)] {
        let mut planner = planner();
        let lemmas = [("(p (f x))", 1.0), ("(p x)", 1.0 + extra * tuning::RIVAL_MARGIN)];
        let [special, general] = lemmas.map(|(text, cost)| {
            let lemma = Arc::new(Lemma { statement: statement(text), ..Lemma::clone(&lemma(1)) });
            planner.conjecture(&lemma, 0, cost).unwrap()
        });
        planner.graph.resist(special);
        let rivals = planner.agenda.find_rivals(&planner.graph, general);
        assert_eq!(rivals, Vec::from_iter(yields.then_some((special, general))));
    }
}

#[test]
fn a_lemma_that_has_taken_much_work_gets_the_hardest_test_once() {
    let mut planner = planner();
    let goal = planner.conjecture(&lemma(1), 0, 1.0).unwrap();
    for wanted in [0, 1, 1] {
        planner.agenda.charge(&planner.graph, goal, tuning::SUSPECT_WORK);
        planner.suspect_lineage(goal);
        let actions = planner.agenda.entries().iter().map(|it| &it.action);
        let retests =
            actions.filter(|it| matches!(it, Action::Think(Thought::Retest(_, Effort::Thorough))));
        assert_eq!(retests.count(), wanted);
    }
}
