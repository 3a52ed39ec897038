//! How much the engines try, and what their candidates cost. Of two values in brackets, the first
//! is for a quick job and the second for a thorough one.

use super::{Switch, WORK_PER_MILLISECOND};

/// The cost of each of several alternatives that come best first.
#[derive(Clone, Copy)]
pub struct Ranked {
    pub first: f32,
    pub step: f32,
}

impl Ranked {
    pub fn at(self, rank: usize) -> f32 {
        self.first + self.step * rank as f32
    }
}

impl Switch {
    /// What the heuristic finds, or nothing if it is switched off.
    pub fn gate<T: Default>(self, heuristic: impl FnOnce() -> T) -> T {
        if self.is_on() { heuristic() } else { T::default() }
    }
}

/// Larger statements are no lemma that a user would keep, nor a good source of one.
pub const LARGEST_TERM: usize = 400;
/// Rewrites in a guess at what a case comes to. Rules may loop there.
pub const MOST_REWRITES: usize = 80;

/// Cases for a statement on the way to a candidate.
pub const SCREENING: usize = 60;

/// Cases for the candidate itself: a false one wastes whole trials.
pub const CONFIRMING: usize = 300;

/// What each later checkpoint of an attempt adds to the cost of working on it.
pub const LATER_FOCUS: f32 = 0.25;

/// A term of a bank may take this many times the fuel of its target, and at least so much. A
/// simpler right side is seldom much dearer to run.
pub const BANK_FUEL: (u32, u32) = (3, 150);

/// A fixed length from here up is an array's. A smaller one is a record's, and is kept.
pub const LEAST_FIXED_SIZE: i64 = 10;
/// Saying a checkpoint about such an array of any size.
pub const RESIZING: Switch = Switch("resizing");

/// Lemmas that the session has proved before.
pub mod recall {
    use super::Ranked;

    /// It is true, and its proof is known. The newest is the likeliest to be about the work in hand.
    pub const LEMMA: Ranked = Ranked { first: 0.2, step: 0.05 };
    /// As many as fit in one trial.
    pub const MOST_LEMMAS: usize = 10;
    /// The share of a lemma that the checkpoint must show, unless it is a rewrite rule.
    pub const LEAST_MATCH: f32 = 0.4;
    /// About what matching one takes.
    pub const WORK_PER_LEMMA: u64 = 80;
}

/// Definitions are read with their `let`s put in, which can grow without bound.
pub const LARGEST_BODY: usize = 2000;

/// Running the engines.
pub mod panel {
    use super::WORK_PER_MILLISECOND;

    /// A job that paused goes on just after the trial of what it found.
    pub const PAUSE: f32 = 0.15;
    /// The work of one turn, after which other engines get theirs.
    pub const ALLOWANCE: [u64; 2] = [50 * WORK_PER_MILLISECOND, 130 * WORK_PER_MILLISECOND];
    /// About what fetching one more theorem from ACL2 takes.
    pub const WORK_PER_FETCHED: u64 = WORK_PER_MILLISECOND / 10;
    /// About what a job spends on reading its impasse.
    pub const WORK_PER_JOB: u64 = 300;
    /// Each time that a job of an impasse runs out of work, going on with it costs this much more.
    pub const OVERRUN: f32 = 0.5;
    /// A thorough job that is resumed is as much of a long shot as it was.
    pub const RESUMPTION: [f32; 2] = [0.0, 1.6];
}

/// Facts about stuck terms.
pub mod explore {
    use super::{Ranked, Switch};

    /// It finds most lemmas, so it comes right after the engines that answer at once.
    pub const QUICK_JOB: f32 = 0.1;
    /// Larger banks wait until the likely candidates have been tried.
    pub const THOROUGH_JOB: f32 = 1.6;
    /// A candidate below this cost is worth handing over at once.
    pub const PROMISING: f32 = 1.3;
    /// Nests explored in one checkpoint; later ones are mostly special cases.
    pub const MOST_PATTERNS: [usize; 2] = [6, 18];
    /// The share of its pattern's cost that the first unconditional rule for a conclusion keeps.
    pub const FIRST_EXACT: f32 = 0.5;
    /// A lemma whose hypotheses fail in the checkpoint cannot fire there.
    pub const MISFIT: f32 = 1.5;
    /// A larger left side is a checkpoint, and no general rule.
    pub const LARGEST_PATTERN: usize = 22;
    /// Smaller patterns give more general rules.
    pub const NODES_PER_COST: f32 = 25.0;
    /// A proof is more often stuck on its conclusion.
    pub const IN_HYPOTHESIS: f32 = 0.3;
    /// What an induction hypothesis speaks of is not what the step is stuck on.
    pub const IN_INDUCTION_HYPOTHESIS: f32 = 0.6;
    /// The nest shows only once a definition is opened.
    pub const UNOPENED: f32 = 0.2;
    /// A rule on `+`, `cons` or a comparison of two calls would be tried everywhere.
    pub const PRIMITIVE_HEAD: f32 = 1.2;
    /// Any other head that ACL2 reasons about by itself.
    pub const PLAIN_HEAD: f32 = 0.3;
    /// `(- n 1)` is what an induction step leaves of a variable.
    pub const STEPS_DOWN: f32 = 0.5;
    /// A bare call is seldom equal to anything simpler.
    pub const BARE: f32 = 0.3;
    /// Where a closed definition is stuck on 0 or `nil`, that is nearly always the lemma.
    pub const OF_NOTHING: f32 = -0.4;
    /// With repeated or constant arguments, it would make a rule for one case.
    pub const BARE_SPECIAL: f32 = 0.9;
    /// A call is more often stuck on the argument that it recurs on.
    pub const ASIDE: f32 = 0.35;
    /// Keeping constants and repeats makes a pattern less general.
    pub const SPECIAL: f32 = 0.3;
    /// Three nested calls are mostly handled by rules for two.
    pub const THREE_DEEP: f32 = 1.0;
    /// Two nested arguments often belong together.
    pub const SEVERAL_NESTED: f32 = 0.2;
    /// Keeping every argument's call is otherwise too special.
    pub const ALL_ARGUMENTS: f32 = 0.6;
    /// And keeping theirs is more so.
    pub const ALL_THREE_DEEP: f32 = 1.3;
    /// It keeps the checkpoint's hypotheses, though no test asks for them.
    pub const PRESERVED_IN_CONTEXT: f32 = 0.8;
    /// The commonest lemma of all.
    pub const PRESERVED: f32 = 0.1;
    /// So is the second commonest: what a reader makes of an update.
    pub const UPDATED: f32 = -0.5;
    /// Few random cases have two stretches apart, and neither empty.
    pub const UPDATE_CASES: usize = 80;
    /// A condition that holds in fewer of them suffices by chance.
    pub const FEWEST_APART: usize = 6;
    /// Numbers that are compared, in threes.
    pub const MOST_SEPARATED: usize = 5;
    /// The widest conditions, which get a thorough test.
    pub const MOST_SEPARATIONS: usize = 3;
    pub const UPDATES: Switch = Switch("updates");
    /// What holds only under the checkpoint's hypotheses is less general.
    pub const IN_CONTEXT: f32 = 0.3;
    /// One of its functions does nothing on random arguments.
    pub const BLIND: f32 = 0.5;
    /// A seed counts as a small term, so that others are built on it.
    pub const DEAREST_SEED: usize = 4;
    /// The simplest right side is usually the one.
    pub const SECOND_RIGHT_SIDE: f32 = 0.6;
    /// Formulas that decide a test; the first that passes is kept.
    pub const MOST_EQUIVALENTS: usize = 4;
    /// An equivalence is nearly as good as an equation.
    pub const EQUIVALENT: f32 = 0.1;
    /// Conditions for each outcome of a test; the first that passes is kept.
    pub const MOST_CONDITIONS: usize = 5;
    /// An equivalence has said it all already.
    pub const NEEDLESS_CONDITION: f32 = 1.2;
    /// A condition decides only some cases.
    pub const CONDITION: f32 = 0.5;
    /// Right sides with an `if`; the first that passes is kept.
    pub const MOST_SPLITS: usize = 3;
    /// Such a rule splits every goal where it fires.
    pub const SPLIT: f32 = 0.4;
    /// It fires only where congruences allow.
    pub const UP_TO_EQUIVALENCE: f32 = 0.2;
    /// Conditional equations that are tested.
    pub const MOST_CONDITIONAL: usize = 7;
    /// And those of them that are proposed.
    pub const MOST_CONDITIONAL_KEPT: usize = 3;
    /// ACL2 works out most signs by itself.
    pub const SIGN: f32 = 1.7;
    /// A bound says less than an equation.
    pub const BOUND: f32 = 0.7;
    /// A bound that has the definition's own base is seldom true by chance.
    pub const EXPONENTIAL: f32 = 0.2;
    /// Conditional equations, widest first.
    pub const CONDITIONAL: Ranked = Ranked { first: 0.3, step: 0.15 };
    /// New terms of each size. Right sides are seldom larger than five calls.
    pub const QUOTAS: [&[usize]; 2] = [&[100, 150, 200, 200], &[200, 400, 800, 1200, 1200]];
    /// A test is decided by formulas over small terms.
    pub const TEST_QUOTAS: [&[usize]; 2] = [&[100, 150], &[200, 400, 500]];
    /// A bare call with no accumulator is seldom equal to anything.
    pub const PLAIN_QUOTAS: [&[usize]; 2] = [TEST_QUOTAS[0], QUOTAS[1]];
    /// Seeds: the outer call on each inner argument.
    pub const PIECES: Switch = Switch("pieces");
    /// Seeds: the two calls in the other order.
    pub const COMPOSITIONS: Switch = Switch("compositions");
    /// Seeds: a part times a power of the function's base.
    pub const WEIGHTS: Switch = Switch("weights");
    /// Seeds: pairs of the variables.
    pub const PAIRS: Switch = Switch("pairs");
    /// That a test holds of a result if it holds of the arguments.
    pub const PRESERVATION: Switch = Switch("preservation");
    /// Inequalities.
    pub const BOUNDS: Switch = Switch("bounds");
    /// Nests that opening a definition would show.
    pub const BENEATH: Switch = Switch("beneath");
}

/// Generalising checkpoints.
pub mod generalize {
    use super::Switch;

    /// It tests more statements than `explore` for each lemma that it finds.
    pub const QUICK_JOB: f32 = 0.2;
    /// The other orders and starts seldom give anything new.
    pub const THOROUGH_JOB: f32 = 1.7;
    /// Starts that are generalised by shape first, where tests say little.
    pub const MOST_BLIND_STARTS: usize = 3;
    /// And in all, unless a quick job's tests have decided.
    pub const MOST_SHAPED_STARTS: usize = 4;
    /// A more general statement has passed too.
    pub const UNSPLIT: f32 = 0.7;
    /// The start as it is.
    pub const UNGENERALISED: f32 = 1.0;
    /// One of its functions does nothing on random arguments.
    pub const BLIND: f32 = 1.0;
    /// It still has what a case split left.
    pub const SPECIAL: f32 = 0.5;
    /// With an induction hypothesis in it, it is the same step over again.
    pub const RESTATING: f32 = 0.7;
    /// The conclusion once the induction hypothesis is used.
    pub const BEST_START: f32 = 0.2;
    /// The user has brought in a witness, so what is known of it is meant to finish the proof.
    pub const WITNESS_START: f32 = -0.8;
    /// The conclusion without that, or a denied hypothesis.
    pub const OTHER_START: f32 = 0.6;
    /// Hypotheses that are taken for the false one.
    pub const MOST_DENIED: [usize; 2] = [2, 5];
    /// Each start takes dozens of tests.
    pub const MOST_STARTS: [usize; 2] = [7, 14];
    /// Each split of a variable multiplies the hypotheses to choose from.
    pub const LARGEST_POOL: usize = 120;
    /// Subterms that are tried as variables.
    pub const MOST_PARTS: usize = 16;
    /// A split variable is what lets an induction go through.
    pub const SPLIT_BONUS: f32 = 0.1;
    /// Tests have already said what can be generalised.
    pub const SHAPE_ONLY: f32 = 1.5;
    /// By shape, a lemma keeps the opaque hypotheses, the simple ones, none or all. With none it
    /// is likeliest false.
    pub const KEPT_HYPOTHESES: [f32; 4] = [0.0, -0.1, 0.9, 0.0];
    /// Giving some occurrences of a variable a name of their own.
    pub const SPLITTING: Switch = Switch("split-variables");
    /// Closing the call that an induction step opened.
    pub const REFOLDING: Switch = Switch("refolding");
    /// A variable for a quantifier's witness.
    pub const WITNESSES: Switch = Switch("witness-variables");
    /// The type that a checkpoint denies, said of a variable.
    pub const DENIED_TYPES: Switch = Switch("denied-types");
    /// Such claims from one checkpoint.
    pub const MOST_DENIED_TYPES: usize = 2;
    /// Generalising with no test to guide it.
    pub const BY_SHAPE: Switch = Switch("by-shape");
}

/// Generalising accumulators.
pub mod accumulator {
    /// Where it applies it is nearly always right, and elsewhere it takes no time.
    pub const JOB: f32 = 0.08;
    /// The goal and its first simplified form.
    pub const MOST_FOCI: usize = 2;
    /// A theorem about a constant accumulator cannot be proved without this.
    pub const BONUS: f32 = 0.2;
}

/// What the world has, and why it did not fire.
pub mod unblocking {
    /// A hypothesis that is true whatever the checkpoint assumes is the very rule that is wanted.
    pub const AS_IT_STANDS: f32 = 0.0;
    /// A missing rule is commoner than a blocked one.
    pub const JOB: f32 = 0.4;
    /// Here a rule is known to be blocked.
    pub const KNOWN_JOB: f32 = 0.1;
    /// Checkpoints in which an idle rule is looked for.
    pub const MOST_FOCI: usize = 4;
    /// Each unrelieved hypothesis is explored and generalised like a checkpoint.
    pub const MOST_HYPOTHESES: usize = 4;
    /// Places where a rule matches; each takes a test.
    pub const MOST_MATCHES: usize = 30;
    /// Each takes up to three tests.
    pub const MOST_CONGRUENCES: usize = 6;
}

/// Mutual recursion.
pub mod siblings {
    /// Where there is no mutual recursion it takes no time.
    pub const JOB: f32 = 0.05;
    /// A larger conjunction is beyond a trial.
    pub const MOST_SIBLINGS: usize = 4;
    /// Ways to choose siblings for the goal's other functions; each takes a test.
    pub const MOST_RENAMINGS: usize = 16;
    /// Each induction hypothesis is the whole conjunction.
    pub const MOST_STEPS: usize = 8;
    /// The goal speaks of all the functions, and lacks only the induction.
    pub const INDUCTION: f32 = 0.3;
    /// It is the usual way to prove such a goal.
    pub const JOINED: f32 = 0.5;
}

/// Predicates over all the elements.
pub mod notions {
    /// A goal about order nearly always needs bounds. Any other new definition is worth it only when
    /// the user's own functions have failed.
    pub const JOBS: [f32; 2] = [0.35, 1.0];
    /// Nests of a conclusion for which exact conditions are sought; larger ones are special cases.
    pub const MOST_NESTS: usize = 4;
    /// Such a rule takes the nest apart, and loses nothing.
    pub const EXACT: f32 = 0.0;
    /// Each is tried on every pair of variables.
    pub const MOST_NOTIONS: usize = 6;
    /// The user's latest functions, one of which may say the same.
    pub const MOST_COMPARED: usize = 12;
    /// Of a generalisation's usual cost.
    pub const COST_SHARE: f32 = 0.6;
}

/// Rules that take one step of a loop.
pub mod opener {
    /// Where no loop is stuck on a state with constants it takes no time.
    pub const JOB: f32 = -0.6;
    /// It is true by definition and sure to fire, and ACL2 gets no further without it.
    pub const LEMMA: f32 = -0.6;
}

/// Picking a point.
pub mod offender {
    /// It needs a definition, so rules come first.
    pub const JOB: f32 = 0.6;
    /// The goal and its first simplified form.
    pub const MOST_FOCI: usize = 2;
    /// Its proof is sure, but its use is not.
    pub const LEMMA: f32 = 0.9;
}

/// Invariants of loops.
pub mod invariants {
    /// For a theorem and for a lemma. A plain generalisation of the accumulator is neater, and comes first.
    pub const JOB: [f32; 2] = [0.45, 0.7];
    /// A property of every state reached has little else to go on, and a protocol needs many clauses.
    pub const SAFETY_WORK: u64 = 600 * super::WORK_PER_MILLISECOND;
    /// A theorem on one step splits into fewer cases than one on runs.
    pub const LIFTED: f32 = 0.3;
    /// More facts read better as a function than as hypotheses.
    pub const FEW_FACTS: usize = 4;
    /// A longer run would bury the counter-example.
    pub const STATES_SHOWN: usize = 20;
    /// Each state is given each of them.
    pub const MOST_INPUTS: usize = 16;
    /// Every fact is evaluated in each.
    pub const MOST_STATES: usize = 600;
    /// States that are mixed from two others. A protocol of a few hundred states needs most mixtures.
    pub const CROSSINGS: usize = 4000;
    /// Where the states are endless, the tester finds the others sooner.
    pub const MOST_MIXED: usize = 150;
    /// Tests in one clause. A longer one rules out next to nothing.
    pub const LONGEST_CLAUSE: usize = 4;
    /// Sets of tests of one length that are looked at.
    pub const MOST_CUBES: usize = 8000;
    /// Calls of the user's predicates that are evaluated in each state.
    pub const MOST_PREDICATES: usize = 12;
    /// It gives the goal at once, and has been tested for induction.
    pub const LEMMA: super::Ranked = super::Ranked { first: 0.4, step: 0.3 };
    /// Inputs on which the loop is run.
    pub const RUNS: usize = 60;
    /// Turns of one run.
    pub const LONGEST_RUN: usize = 40;
    /// Definitions that are opened to find the fields of a state.
    pub const DEEPEST: usize = 3;
    /// And calls in all.
    pub const MOST_OPENED: usize = 40;
    /// Implications are tried on all pairs of their tests.
    pub const MOST_FIELDS: usize = 10;
    /// A field with no more is an enumeration.
    pub const MOST_VALUES: usize = 6;
    /// Equations are tried with every factor for each.
    pub const MOST_NUMBERS: usize = 5;
    /// Counters seldom step by more.
    pub const FACTORS: [i64; 5] = [0, 1, -1, 2, -2];
    /// An invariant with more splits into too many cases.
    pub const MOST_FACTS: usize = 24;
    /// Later facts make many earlier ones needless.
    pub const MOST_DRAFTED: usize = 80;
    /// Clauses that are compared on all the samples.
    pub const MOST_CLAUSES: usize = 12;
    /// Facts that may turn out to be no invariants, each with a new start.
    pub const MOST_RETREATS: usize = 6;
}

/// Small facts that are proved for their own sake.
pub mod groundwork {
    use super::Ranked;

    /// An easy proof is over by then.
    pub const JOB: f32 = 0.6;
    /// The goal's nearest; each is paired with every length and recogniser among them.
    pub const MOST_FUNCTIONS: usize = 7;
    /// A function with more seldom has a small fact.
    pub const MOST_FORMALS: usize = 3;
    /// A dearer rule is an oddity, and would only be in the way.
    pub const DEAREST: f32 = 1.8;
    /// They are proved at once and in order, so that each has those before it.
    pub const PROOF: Ranked = Ranked { first: -0.2, step: 0.02 };
}

/// What functions on a state hand on to one another.
pub mod contracts {
    /// All its lemmas have passed tests, and come in one trial.
    pub const PROOF: f32 = 0.0;
    /// Each is a lemma to test.
    pub const MOST_RESULTS: usize = 12;
    /// Each is two.
    pub const MOST_ARRAYS: usize = 4;
}
