//! The order in which a search does its work, and where it stops.
//!
//! Every `f32` here is a cost unless it says otherwise. Work adds up over all cores, so a second of
//! a search on two cores is about 2,000 ms of it.

use std::time::Duration;

use super::{Switch, WORK_PER_MILLISECOND as MS};

// Trials

/// Prover steps for a trial: enough for a small induction, and over in a fraction of a second.
pub const LEAST_STEPS: u64 = 40_000;
/// A trial of the user's goal gets half as many steps again as their attempt took, up to this.
pub const MOST_STEPS: u64 = 400_000;
/// A lemma is smaller than the user's goal, and gets this part of its steps.
pub const LEMMA_STEPS_DIVISOR: u64 = 4;
/// Steps for a probe, which does no induction.
pub const PROBE_STEPS: u64 = 10_000;
/// A long shot gets this many steps and twice what the goal's failures take, at first.
pub const LONG_SHOT_STEPS: u64 = 12_000;
/// Ideas of one kind for one goal that are no long shots. Three in four proofs come from these.
pub const FAVOURED_IDEAS: usize = 4;
/// The factor by which steps, time and windows grow each time.
pub const WIDENING: usize = 4;
/// ACL2's own limits: on nested inductions by default, and on any step limit.
pub const DEEPEST_INDUCTION: i64 = 9;
pub const ALL_STEPS: u64 = (1 << 29) - 2;
/// A trial in which the rewriter is watched takes up to this many times as long.
pub const WATCHING_FACTOR: u64 = 2;
/// Trying instances of theorems with no induction first.
pub const FLAT_TRIALS: Switch = Switch("flat-trials");
/// A goal whose failing trial takes more steps gets one induction first: nested ones take the time.
pub const HEAVY_STEPS: u64 = 12_000;
/// The user's attempt nested its inductions freely, and took about this many times a trial's steps.
pub const USERS_STEPS_FACTOR: u64 = 4;
/// Above this many steps a trial takes several times as long as the engines' work on it.
pub const SLOW_STEPS: u64 = 15_000;
/// Below this, a trial is over sooner than an engine would have more candidates.
pub const QUICK_STEPS: u64 = 7_500;
/// Hardly any induction fails in fewer steps.
pub const LEAST_USUAL_STEPS: u64 = 2_000;
/// What a trial costs before its first step: the events around it, and undoing them.
pub const TRIAL_WORK: u64 = 2 * MS;
/// About 200 steps a millisecond, between small problems and real books.
pub const STEP_WORK: u64 = MS / 200;
/// A book's rules make each step about this many times slower.
pub const BOOK_STEP_FACTOR: u64 = 3;
/// Steps bound neither evaluation nor linear arithmetic, so a trial is killed after this much
/// processor time, plus a millisecond for so many of its steps.
pub const RUNAWAY_TIME: Duration = Duration::from_millis(400);
pub const RUNAWAY_STEPS_PER_MILLISECOND: u64 = 60;

// What the engines are shown

/// The smallest checkpoints under and before induction; larger ones seldom tell more.
pub const FOCI_UNDER_INDUCTION: usize = 4;
pub const FOCI_AT_TOP_LEVEL: usize = 3;
/// In nodes. A larger goal is shown with its `let`s unopened, since opening can blow it up.
pub const LARGEST_GOAL: usize = 5_000;
/// In nodes. A larger hypothesis is left out, and a conclusion may be twice as large.
pub const LARGEST_LITERAL: usize = 400;

// The agenda

/// The opening of a search, in which an easy failure is repaired.
pub const OPENING_WORK: u64 = 40 * MS;
/// A trial this much dearer goes before the next engine's result: the first good candidate is often
/// the right one.
pub const HEAD_START: f32 = 0.55;
/// The same once the engines have done more work than the provers, by as much as the trial takes.
pub const EARNED_HEAD_START: f32 = 1.25;
/// The same for a lemma's trial in the opening, which is over sooner than one more engine's job.
pub const OPENING_HEAD_START: f32 = 1.0;
/// How far the engines' lead is remembered: about one thorough job.
pub const MOST_CREDIT: u64 = 400 * MS;
/// For building on a lemma that is not tried yet, and on one that has resisted proof.
pub const ASSUMES_CONJECTURE: f32 = 0.1;
pub const ASSUMES_RESISTING: f32 = 0.7;
/// A goal grows dearer by this for each factor of e in its work past [`FATIGUE_WORK`], so that no
/// goal starves the others.
pub const FATIGUE: f32 = 0.4;
pub const FATIGUE_WORK: u64 = 200 * MS;
/// A goal that only waits for its lemmas yields to them.
pub const WAITING: f32 = 0.2;
/// It yields more if each is tested and no dearer than [`CREDIBLE`], since those are mostly right.
pub const WAITING_FOR_CREDIBLE: f32 = 0.55;
pub const CREDIBLE: f32 = 1.25;
/// A lemma is less urgent than its user by this share of its cost above [`USUAL_LEMMA`], which is
/// taken to be within these bounds.
pub const LEMMA_SHARE: f32 = 0.5;
pub const USUAL_LEMMA: f32 = 0.5;
pub const LEMMA_BOUNDS: (f32, f32) = (0.2, 5.0);
/// For each further resisting lemma of a solution, since all of them must be proved.
pub const FELLOW_RESISTING: f32 = 0.4;
/// For a lemma that fires but is in no solution yet, if it is no dearer than [`LIKELY_HELPER`].
pub const HELPER: f32 = 0.5;
pub const LIKELY_HELPER: f32 = 0.9;
pub const HELPERS: Switch = Switch("helpers");
/// For a lemma that another under way would make needless, if that is at most a margin dearer.
pub const RIVALLED: f32 = 0.9;
pub const RIVAL_MARGIN: f32 = 0.5;
/// Its trial with that one, which makes up for being rivalled: it takes no induction.
pub const BY_RIVAL: f32 = -RIVALLED;
/// For each factor of e by which a goal is slow: a usual trial, and one with a longer reach.
pub const SLOW_TRIAL: f32 = 0.35;
pub const SLOW_FAR_TRIAL: f32 = 0.7;
/// Saved for each factor of e by which a trial with no induction is quicker than those.
pub const FLAT_GAIN: f32 = 0.3;
/// For each factor of e in the failures of one kind of idea: the chance of the next falls about as
/// their number grows.
pub const DOUBT: f32 = 0.2;

/// The share of a root's fatigue that its first book gains, so that one is tried within a few seconds.
pub const UNTRIED_BOOK: f32 = 0.7;

// Coming back to a node

/// Watching the rewriter takes a trial: for the user's own attempt, another at a root, and one at a lemma.
pub const WATCH: [f32; 3] = [0.4, 0.8, 1.0];
pub const WATCHING: Switch = Switch("watching");
/// A rule with this share of an attempt's steps may be why it does not end.
pub const GLUTTON_SHARE: f32 = 0.25;
/// Wider windows, when the candidates of the first have become long shots; and each time after that.
pub const WIDEN: f32 = 1.7;
pub const WIDER: f32 = 0.8;
/// Reasons that are given for a failure, or for one rule's.
pub const STOPS_SHOWN: usize = 2;

// Candidates

/// Rules in one trial. More slow it down, and are likelier to clash.
pub const BUNDLE_SIZE: usize = 10;
/// The newest proved rules that join every fresh trial: a chain's first links must still be there.
pub const PROVED_RULES: usize = 24;
/// Dearer rules are left out of a bundle: they are mostly noise.
pub const BUNDLE_DEAREST: f32 = 2.5;
/// Of two rules for one left side, the unconditional one does more.
pub const BUNDLE_CONDITIONAL: f32 = 0.4;
/// A node's first bundle waits for its best single rules; later ones add less.
pub const FIRST_BUNDLE: f32 = 0.5;
pub const LATER_BUNDLE: f32 = 0.9;
pub const BUNDLES: Switch = Switch("bundles");

// Lemmas

/// Finding out which lemmas the tau system used comes before all else: a proof may hang on it.
pub const TRIMMING: f32 = -2.0;
/// The first trial of a lemma that finishes a proof comes next.
pub const NEEDED_LEMMA: f32 = -1.0;
/// That of a lemma that only moved the checkpoints, over its own cost or the new node's.
pub const USED_LEMMA: f32 = 0.3;
/// A lemma's trial without the book of its user's plan, which the repair has in any case.
pub const LEMMA_WITHOUT_BOOK: f32 = 0.2;
/// Its trial with what that plan enables.
pub const LEMMA_IN_USERS_THEORY: f32 = 0.35;
/// And with no other lemma in its way.
pub const LEMMA_ALONE: f32 = 0.4;
/// What a lemma gains that comes with the lemmas of its proof: more than assuming those costs.
pub const KNOWN_PROOF: f32 = 0.4;
/// A lemma that fails is tested harder before more is spent on it.
pub const RETEST: f32 = -0.1;
pub const RETEST_WORK: [u64; 2] = [10 * MS, 60 * MS];
/// After this much work on it, it gets our hardest test, the second of those.
pub const SUSPECT_WORK: u64 = 300 * MS;
/// A goal's trial with the rules proved since its last, without and with its book.
pub const RETRY: f32 = 0.45;
pub const RETRY_WITH_BOOK: f32 = 0.5;
/// More if no checkpoint of the goal shows what the new rules are about.
pub const RETRY_UNRELATED: f32 = 0.9;
/// A lemma that has had less work is retried on its parent's account: it is in no solution yet.
pub const FRESH_WORK: u64 = 60 * MS;

// Failed trials

/// A longer reach for a plain plan that was cut short, and for an engine's candidate.
pub const FURTHER: f32 = 1.2;
pub const FURTHER_CANDIDATE: f32 = 2.0;
/// Less, if no step was stuck yet: it may only be a long proof.
pub const PROMISING: f32 = 1.2;
/// This share of its cases proved is as promising, and more is more so, up to this many times.
/// A trial that was killed for its time is as unpromising.
pub const PROMISING_PROGRESS: f32 = 0.25;
pub const MOST_PROMISE: f32 = 1.6;
/// For each level of reach past the first, which holds up the search for longer and longer.
pub const FARTHER: f32 = 0.5;
/// For hints that have made a trial loop, or run out of steps early in its proof.
pub const EXPLOSIVE: f32 = 0.7;
/// A small variation of a trial, such as one induction, or without a rule that loops.
pub const VARIATION: f32 = 0.1;
/// Without a second rule that loops, or one beside a book. Each loop takes two runs to the end of the stack.
pub const DEAR_LOOP: f32 = 0.8;
/// Nested inductions after one has ended in new checkpoints, and in known ones.
pub const DEEPER: f32 = 0.4;
pub const DEEPER_IN_VAIN: f32 = 2.5;
/// For each factor of e in those that have failed on the goal: they are slow, and a late one seldom wins.
pub const DEEPER_AGAIN: f32 = 0.6;
/// An induction after instances that did not finish the proof by themselves.
pub const INDUCTION_AFTER_INSTANCES: f32 = 1.1;
/// A node is this much dearer than the one that it came from, plus a share of its candidate's cost
/// and the change in its checkpoints, but at least a little.
pub const NEXT_NODE: f32 = 0.45;
pub const CANDIDATE_SHARE: f32 = 0.5;
pub const LEAST_NEXT_NODE: f32 = 0.1;
/// For each factor of e by which the checkpoints shrank or grew, within these bounds. Growth says
/// less, since a good rule may split a checkpoint into several easier ones.
pub const SHRINKING: f32 = 1.5;
pub const GROWTH: f32 = 0.9;
pub const GROWTH_BOUNDS: (f32, f32) = (-0.5, 0.8);
/// A wrong induction leaves small checkpoints too, as does none, so the lower bound is then this.
pub const LEAST_GROWTH_BY_INDUCTION: f32 = 0.2;
/// A goal's first node has [`CANDIDATE_SHARE`] of its trial's cost, up to this.
pub const DEAREST_FIRST_NODE: f32 = 0.5;
/// The checkpoints of a trial that was shallow or cut short may not be the real obstacle.
pub const PARTIAL_NODE: f32 = 0.3;
/// The share of an idle rule's cost at which the engines look for what kept it from firing.
pub const IDLE_RULE_SHARE: f32 = 0.7;
pub const IDLE_RULES: Switch = Switch("idle-rules");

// Probes

/// Long shots are probed where a failing trial takes more steps than this, several times a probe's.
pub const PROBED_STEPS: u64 = 4_000;
/// The real trial of a rule whose probe fired but left the checkpoint, ran out, or did not fire.
pub const PROBE_FIRED: f32 = 0.5;
pub const PROBE_CUT_SHORT: f32 = 0.9;
pub const PROBE_IDLE: f32 = 1.8;
/// That of a rule that closes a checkpoint which another has closed.
pub const PROBE_REPEATED: f32 = 0.3;
/// A rule that closes its checkpoint is attempted this much before the slow trial, which proving
/// or refuting it may spare.
pub const PROBE_LEAD: f32 = 0.2;
pub const PROBES: Switch = Switch("probes");

// Counter-examples

/// The evaluator calls that the refuter gets for each unit of work. It makes from one, where it
/// solves constraints, to three, on random cases.
pub const REFUTER_CALLS: u64 = 2;
/// Any number would do; a fixed one makes runs repeat.
pub const REFUTER_SEED: u64 = 0xac12;

/// The share of all work that looks for one, at the start and after [`REFUTING_HORIZON`]: the
/// longer no proof turns up, the likelier the goal is false.
pub const REFUTING_SHARES: (f32, f32) = (0.08, 0.33);
pub const REFUTING_HORIZON: u64 = 18_000 * MS;
/// For this long a proof in sight stops the refuting. Not for ever: its lemmas may be false too.
pub const TRUSTED_WORK: u64 = 5_000 * MS;
/// An easy proof is over by then, and should not share its cores.
pub const FIRST_REFUTING: u64 = 25 * MS;
/// A slice is this part of the refuting so far, within these bounds.
pub const SLICE_DIVISOR: u64 = 3;
pub const SLICE_BOUNDS: (u64, u64) = (3 * MS, 250 * MS);
/// With nothing else to do, the refuting goes on up to this.
pub const LAST_REFUTING: u64 = 2_500 * MS;

// The repair

/// Parts of hints from which on a proof is cut down in larger steps, and what one such step could
/// not spare is not tried again.
pub const MANY_HINTS: usize = 4;
/// Clumsiness points: for a lemma, for each node of it past a size, for each leftover of its
/// checkpoint, for a hint and for a new induction.
pub const LEMMA_POINTS: usize = 10;
pub const HANDY_SIZE: usize = 20;
pub const LEFTOVER_POINTS: usize = 12;
pub const HINT_POINTS: usize = 2;
pub const SCHEME_POINTS: usize = 8;
/// For a lemma that only says an instance of a theorem again, where the theorem itself may do.
pub const COPY_POINTS: usize = 12;
/// Points for each unit of a lemma's cost between these bounds: engines find odd lemmas dear.
pub const COST_POINTS: f32 = 15.0;
pub const ODD_COSTS: (f32, f32) = (1.2, 3.2);
/// Two plain lemmas, or one with some hints, leave nothing to improve.
pub const TIDY_POINTS: usize = 21;
/// After a clumsier repair the search does this much more: a neater proof is close behind, or far.
pub const POLISHING_WORK: u64 = 550 * MS;
/// A proof that was found within that may take this much more to minimise.
pub const POLISHING_GRACE: u64 = 300 * MS;
/// The user has a verdict already, and should not wait long for a changed event's proof.
pub const CORRECTION_WORK: u64 = 3_000 * MS;
/// Proved lemmas that a session keeps for its later searches; the oldest go first.
pub const LEMMAS_KEPT: usize = 300;
/// Lemmas shown of an open search, and how many are examined for that.
pub const LEADS_SHOWN: usize = 3;
pub const LEADS_EXAMINED: usize = 6;
/// Our hardest test, which a lemma must pass to be shown unproved.
pub const LEAD_TEST_CALLS: u64 = REFUTER_CALLS * 30 * MS;

// Running it. These change how soon a search gets somewhere, but not where.

/// Each prover is a whole ACL2, and more of them seldom guess the next trial right.
pub const MOST_CORES: usize = 4;
/// How far down the agenda spare cores look for trials to run ahead.
pub const FORECAST_DEPTH: usize = 32;
/// In the opening they run only trials this likely, so that one is free for a good candidate.
pub const LIKELY: f32 = 1.0;
/// A trial that was run ahead in vain is killed after this long, if it holds up a core. A shorter
/// one is likely to end sooner than a new prover would start.
pub const STALE_TIME: Duration = Duration::from_millis(40);
/// Provers that wait for work, and worlds with a book that are kept to fork from.
pub const MOST_IDLE_PROVERS: usize = 6;
pub const MOST_BOOKS_KEPT: usize = 5;
/// In processor time. An evaluation that takes longer has run away.
pub const EVALUATION_TIME: Duration = Duration::from_millis(700);
/// The same for any other question, and at first for including a book: more would eat the budget.
pub const QUESTION_TIME: Duration = Duration::from_secs(6);
/// Far more than reading the largest world takes. Cutting that short would end the snapshot.
pub const THEORY_TIME: Duration = Duration::from_secs(120);
/// A proof found at the last moment is replayed past the budget, by this part of it within these bounds.
pub const OVERTIME_DIVISOR: u32 = 8;
pub const OVERTIME_BOUNDS: (Duration, Duration) =
    (Duration::from_millis(500), Duration::from_secs(60));
/// What one search may hold, which leaves its process room to stay under 500 MB.
pub const MOST_BYTES: isize = 400 << 20;
