//! Checks the lemmas that an open search would show, each just as it will be shown.

use std::time::Instant;

use tokio_util::sync::CancellationToken;

use super::present;
use super::problem::Problem;
use crate::advice::Lead;
use crate::eval::Tester;
use crate::search::{Prospect, Search};
use crate::tuning::search::{LEAD_TEST_CALLS, LEADS_EXAMINED, LEADS_SHOWN, REFUTER_SEED};

pub fn leads(problem: &Problem, search: &Search, deadline: Instant) -> Vec<Lead> {
    let (graph, writer) = (search.graph(), present::writer(problem, search, &[]));
    // Not the engines' tester, whose later answers must not depend on when the search paused.
    let mut tester = Tester::new(problem.theory.clone(), REFUTER_SEED);
    tester.goals.extend(problem.approaches.iter().take(1).map(|it| it.goal.clone()));
    let check = |Prospect { lemma: goal, finishes }| {
        let lemma = graph[goal].lemma.as_ref()?;
        let alone = graph.proof(goal).filter(|plan| {
            plan.lemmas.is_empty()
                && plan.books().is_empty()
                && writer.helpers(goal, plan).is_empty()
        });
        let proved = alone.and_then(|plan| writer.hinted(goal, plan)).filter(|event| {
            let events = std::slice::from_ref(event);
            problem.acl2.replays(&[], events, deadline, &CancellationToken::new()).unwrap_or(false)
        });
        let tests = problem.acl2.test(lemma)?;
        let is_doubtful = |tester: &mut Tester| {
            tests == 0
                || tester.hardest_test(&lemma.statement, LEAD_TEST_CALLS).is_some()
                || tester.fails_at_scale(&lemma.statement)
        };
        if proved.is_none() && is_doubtful(&mut tester) {
            return None;
        }
        let mut lemma = writer.addition(goal, proved.clone().or_else(|| writer.bare(goal))?)?;
        lemma.provenance.acl2_tests = tests;
        Some(Lead { lemma, proved: proved.is_some(), finishes })
    };
    let examined = search.prospects().into_iter().take(LEADS_EXAMINED);
    examined.take_while(|_| Instant::now() < deadline).filter_map(check).take(LEADS_SHOWN).collect()
}
