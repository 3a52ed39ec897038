//! The state machine on seeded puzzles: sets of claims, each of which follows from some others.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::graph::Status;
use super::plan::Usage;
use super::*;
use crate::acl2::{Checkpoint, Failure};
use crate::advice::{Kind, Refutation, Repair};
use crate::engines::Proposals;
use crate::logic::fixtures::{statement, term};
use crate::logic::{Candidate, Hint, Lemma, Move, RuleClass};
use crate::obligation::Approach;
use crate::syntax::{Package, Symbol, Value};
use crate::theory::Statement;
use crate::tuning::WORK_PER_MILLISECOND;

const CLAIMS: usize = 7;
const SEEDS: std::ops::Range<u64> = 0..60;

/// Claim 0 is the theorem.
#[derive(Default)]
struct Puzzle {
    seed: u64,
    /// For each claim, the sets of claims that it follows from. They may go round in circles.
    proofs: Vec<Vec<Vec<usize>>>,
    /// The claims that the hardest test calls false, rightly or not.
    distrusted: Vec<usize>,
    /// One job in this many breaks; 0 for none.
    fragility: u64,
}

fn claim(number: usize) -> Statement {
    statement(&format!("(p{number} x)"))
}

fn number(statement: &Statement) -> usize {
    (0..CLAIMS).find(|&it| claim(it) == *statement).unwrap()
}

pub(super) fn lemma(number: usize) -> Arc<Lemma> {
    Arc::new(Lemma {
        definitions: Vec::new(),
        statement: claim(number),
        class: RuleClass::Rewrite,
        unless: None,
        reducing: true,
        tests: 10,
        samples: Vec::new(),
        hints: Vec::new(),
        support: Vec::new(),
        engine: "explore",
        step: "",
        checkpoint: claim(number).formula(),
        source: None,
    })
}

fn checkpoint(name: String) -> Vec<Checkpoint> {
    vec![Checkpoint { id: String::new(), clause: vec![term(&name)], under_induction: true }]
}

pub(super) fn failed_claim(steps: u64) -> (Approach, Failure) {
    let goal = claim(0).formula();
    let failure = Failure {
        kind: Kind::Theorem,
        name: None,
        event: Value::NIL,
        goal: goal.clone(),
        checkpoints: checkpoint("(stuck x)".into()),
        package: Package::acl2(),
        steps,
        cut_short: false,
        clique: Default::default(),
        setting: Default::default(),
    };
    let (amendments, hints) = (Vec::new(), Vec::new());
    (Approach { goal, cost: 0.0, amendments, hints, is_the_users: true }, failure)
}

fn start(steps: u64) -> Search {
    let (approach, failure) = failed_claim(steps);
    let mut search = Search::new(&[approach], &failure, crate::advice::ENGINE_NAMES.into(), true);
    search.limit_work(4000 * WORK_PER_MILLISECOND);
    search
}

impl Puzzle {
    fn random(seed: u64) -> Puzzle {
        let mut rng = SmallRng::seed_from_u64(seed);
        let mut proofs = |claim: usize| -> Vec<Vec<usize>> {
            let proof = |rng: &mut SmallRng| {
                let size = rng.random_range(usize::from(claim == 0)..3);
                (0..size).map(|_| rng.random_range(1..CLAIMS)).collect()
            };
            (0..rng.random_range(0..3) + usize::from(claim == 0)).map(|_| proof(&mut rng)).collect()
        };
        let proofs = (0..CLAIMS).map(&mut proofs).collect();
        Puzzle {
            seed,
            proofs,
            distrusted: vec![rng.random_range(1..CLAIMS)],
            fragility: seed % 3 * 10,
        }
    }

    fn of(proofs: &[&[&[usize]]]) -> Puzzle {
        let own = |claim| proofs.get(claim).map_or(Vec::new(), |it: &&[&[usize]]| it.to_vec());
        let proofs = (0..CLAIMS).map(|it| own(it).into_iter().map(Vec::from).collect()).collect();
        Puzzle { proofs, ..Puzzle::default() }
    }

    fn dice(&self, key: impl Hash) -> u64 {
        SmallRng::seed_from_u64(FxBuildHasher.hash_one((self.seed, key))).random()
    }

    fn answer(&self, search: &Search, job: &Job) -> Answer {
        let (graph, dice) = (search.graph(), self.dice(job));
        let claim_of = |goal: GoalId| number(&graph[goal].statement);
        match job {
            _ if self.fragility > 0 && dice.is_multiple_of(self.fragility) => {
                Answer::Broken("on purpose".into())
            }
            Job::Think(_, Thought::Propose(..)) => {
                let rule = |it| Candidate {
                    change: Move::Rule(lemma(it)),
                    cost: (self.dice((job, it)) % 30) as f32 / 10.0,
                    features: Vec::new(),
                    engine: "explore",
                };
                let candidates =
                    (0..CLAIMS).filter(|&it| self.dice((it, job)).is_multiple_of(3)).map(rule);
                let work = dice % 20 * WORK_PER_MILLISECOND;
                Answer::Proposals(Proposals {
                    candidates: candidates.collect(),
                    dropped: Vec::new(),
                    again: None,
                    work,
                })
            }
            Job::Think(_, Thought::Retest(it, _)) if self.distrusted.contains(&claim_of(*it)) => {
                Answer::Falsified
            }
            Job::Think(..) | Job::Refute(..) => Answer::Nothing,
            Job::Try(trial) => Answer::Attempt(self.attempt(graph, trial, dice)),
            Job::Replay(_, root) => {
                let order: Vec<usize> =
                    graph.support(*root).into_iter().chain([*root]).map(claim_of).collect();
                let event = order.into_iter().map(|it| Value::Int(it as i64)).collect();
                let (additions, amendments, sequel, engines) = Default::default();
                Answer::Replayed(Box::new(Repair {
                    additions,
                    event,
                    amendments,
                    sequel,
                    engines,
                    precedent: None,
                }))
            }
        }
    }

    fn attempt(&self, graph: &Graph, trial: &Trial, dice: u64) -> Attempt {
        let claim_of = |goal: GoalId| number(&graph[goal].statement);
        let (own, had): (_, Vec<usize>) =
            (claim_of(trial.goal), trial.plan.goals().map(claim_of).collect());
        // Like ACL2, it proves a claim from itself if it is let.
        let proofs = [self.proofs[own].clone(), vec![vec![own]]].concat();
        let proof = proofs.iter().find(|proof| proof.iter().all(|it| had.contains(it)));
        let useful = proof.cloned().unwrap_or(proofs.concat());
        let used: Vec<GoalId> =
            trial.plan.goals().filter(|&it| useful.contains(&claim_of(it))).collect();
        let left = format!("(left-{} x)", used.iter().map(|&it| 1 << claim_of(it)).sum::<u64>());
        Attempt {
            passed: proof.is_some(),
            steps: Some(dice % 3000 + self.seed % 2 * 20_000),
            checkpoints: if proof.is_some() { Vec::new() } else { checkpoint(left) },
            used,
            ..Attempt::default()
        }
    }

    /// Answers whichever job `pick` chooses, until the end. Also returns all that the search said.
    fn solve(&self, mut pick: impl FnMut(usize) -> usize) -> (Ending, Vec<String>) {
        let (mut search, mut answer) = (start(self.seed % 2 * 100_000), None);
        loop {
            match search.step(answer.take()) {
                Next::End(ending) => {
                    return (
                        ending,
                        search
                            .notes()
                            .into_iter()
                            .map(|it| format!("{} {}", it.stage, it.facts))
                            .collect(),
                    );
                }
                Next::Jobs(jobs) => {
                    let job = &jobs[pick(jobs.len())];
                    answer = Some((job.clone(), self.answer(&search, job)));
                }
            }
        }
    }

    /// The claims of the repair, in order.
    fn repair(&self) -> Option<Vec<usize>> {
        let Ending::Proved(repair) = self.solve(|_| 0).0 else { return None };
        Some(repair.event.iter().map(|it| it.as_int().unwrap() as usize).collect())
    }
}

#[test]
fn each_claim_of_a_repair_follows_from_those_before_it() {
    let puzzles = SEEDS.map(Puzzle::random);
    let repairs: Vec<_> = puzzles.filter_map(|it| Some((it.repair()?, it))).collect();
    assert!(repairs.len() > 10 && repairs.iter().any(|(order, _)| order.len() > 3));
    for (order, puzzle) in repairs {
        assert_eq!(order.last(), Some(&0));
        for (place, &claim) in order.iter().enumerate() {
            let is_before = |lemma| order[..place].contains(lemma);
            let follows = puzzle.proofs[claim].iter().any(|proof| proof.iter().all(is_before));
            assert!(follows, "seed {}: {claim} in {order:?}", puzzle.seed);
        }
    }
}

#[test]
fn the_order_in_which_answers_arrive_changes_nothing() {
    for puzzle in SEEDS.map(Puzzle::random) {
        let mut rng = SmallRng::seed_from_u64(puzzle.seed);
        let in_turn = format!("{:?}", puzzle.solve(|_| 0));
        assert_eq!(format!("{:?}", puzzle.solve(|count| count - 1)), in_turn);
        assert_eq!(format!("{:?}", puzzle.solve(|count| rng.random_range(0..count))), in_turn);
    }
}

#[test]
fn a_chain_is_followed_to_its_end() {
    let chain = Puzzle::of(&[&[&[1]], &[&[2, 3]], &[&[3]], &[&[]]]);
    assert_eq!(chain.repair(), Some(vec![3, 2, 1, 0]));
}

#[test]
fn lemmas_that_need_each_other_prove_nothing() {
    assert_eq!(Puzzle::of(&[&[&[1]], &[&[2]], &[&[1]]]).repair(), None);
    assert_eq!(Puzzle::of(&[&[&[1]], &[&[0]]]).repair(), None);
}

#[test]
fn a_broken_job_costs_only_itself() {
    let puzzles = (0..20).map(|seed| Puzzle {
        seed: 2 * seed,
        fragility: 8,
        ..Puzzle::of(&[&[&[1], &[2]], &[&[]], &[&[]]])
    });
    let survived = puzzles.map(|it| it.solve(|_| 0)).filter(|(ending, notes)| {
        matches!(ending, Ending::Proved(_))
            && notes.iter().any(|it| it == r#"broken {"cause":"on purpose"}"#)
    });
    assert!(survived.count() > 3);
    let hopeless = Puzzle { fragility: 1, ..Puzzle::of(&[]) };
    assert!(
        matches!(hopeless.solve(|_| 0).0, Ending::Exhausted(Some(cause)) if cause == "on purpose")
    );
}

#[test]
fn a_counter_example_ends_a_search_whose_lemmas_seem_to_help() {
    let (puzzle, mut search, mut answer) = (Puzzle::of(&[&[&[1]]]), start(0), None);
    while let Next::Jobs(jobs) = search.step(answer.take()) {
        answer = Some(match &jobs[0] {
            job @ Job::Refute(2, _) => {
                (job.clone(), Answer::Refuted(Vec::new(), Box::<Refutation>::default()))
            }
            job => (job.clone(), puzzle.answer(&search, job)),
        });
    }
    assert!(matches!(search.step(None), Next::End(Ending::Refuted(..))));
}

#[test]
fn a_lemma_that_would_finish_the_proof_is_the_first_prospect() {
    let (puzzle, mut search, mut answer) = (Puzzle::of(&[&[&[4]], &[&[]]]), start(0), None);
    while let Next::Jobs(jobs) = search.step(answer.take()) {
        answer = Some((jobs[0].clone(), puzzle.answer(&search, &jobs[0])));
    }
    let shown = search
        .prospects()
        .into_iter()
        .map(|it| (number(&search.graph()[it.lemma].statement), it.finishes));
    assert_eq!(shown.collect::<Vec<_>>(), [(4, true)]);
}

#[test]
fn a_late_test_does_not_drop_a_proved_lemma() {
    let mut graph = Graph::new([claim(0)]);
    let (proved, _) = graph.intern(&lemma(1), 0);
    graph.solve(proved, Plan::default());
    graph.refute(proved);
    graph.solve(0, Plan::default().with_lemma(Usage::rule(proved)));
    assert_eq!(graph.support(0), [proved]);
}

#[test]
fn minimising_brings_in_no_open_lemma() {
    let mut graph = Graph::new([claim(0)]);
    let (open, _) = graph.intern(&lemma(1), 0);
    graph.solve(0, Plan::default());
    graph.simplify(0, Plan::default().with_lemma(Usage::rule(open)));
    assert_eq!(graph[0].status, Status::Proved(Plan::default()));
}

#[test]
fn the_order_of_enabling_makes_no_new_plan() {
    let enabling = |names: [&str; 2]| {
        let hints = names.map(|name| Hint::Enable(vec![Symbol::acl2(name)]));
        hints.into_iter().fold(Plan::default(), Plan::with_hint)
    };
    assert_eq!(enabling(["F", "G"]), enabling(["G", "F"]));
    assert_eq!(enabling(["F", "G"]).reductions().len(), 3);
}
