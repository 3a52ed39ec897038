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

/// Cases for a statement on the way to a candidate.
pub const SCREENING: usize = 60;

/// Cases for the candidate itself: a false one wastes whole trials.
pub const CONFIRMING: usize = 300;

/// What each later checkpoint of an attempt adds to the cost of working on it.
pub const LATER_FOCUS: f32 = 0.25;

/// A term of a bank may take this many times the fuel of its target, and at least so much. A
/// simpler right side is seldom much dearer to run.
pub const BANK_FUEL: (u32, u32) = (3, 150);

/// The hypothesis that a false conjecture lacks.
pub mod correction {
    use super::WORK_PER_MILLISECOND;

    /// The user has a verdict already, and should not wait long for this extra.
    pub const WORK: u64 = 300 * WORK_PER_MILLISECOND;
    /// Natural cases, and as many odd ones, by which hypotheses are ranked.
    pub const CASES: usize = 200;
    /// A hypothesis must keep one in this many natural cases, or it leaves only a corner.
    pub const LEAST_SHARE: usize = 8;
    /// Pairs are tried when no single hypothesis will do, and their number is this squared.
    pub const MOST_PAIRED: usize = 60;
    /// Those further down the ranking keep too few cases to be what was meant.
    pub const MOST_TESTED: usize = 14;
    /// More cases than for a lemma, since the user may see it without a proof.
    pub const CONFIRMING: usize = 900;
    /// Enough for the refuter to reach long lists.
    pub const RETEST_WORK: u64 = 30 * WORK_PER_MILLISECOND;
    /// The second is a reserve, in case ACL2 refutes the first.
    pub const MOST_OFFERED: usize = 2;
}

/// Definitions are read with their `let`s put in, which can grow without bound.
pub const LARGEST_BODY: usize = 2000;

/// Running the engines.
pub mod panel {
    use super::WORK_PER_MILLISECOND;

    /// The part of a later checkpoint's cost that its candidates keep: they have passed tests
    /// since.
    pub const LATER_CANDIDATE: f32 = 0.5;
    /// A job that paused goes on just after the trial of what it found.
    pub const PAUSE: f32 = 0.15;
    /// A lemma that holds only of a witness that does nothing is almost surely no theorem.
    pub const BLIND_WITNESS: f32 = 1.6;
    /// One that holds only of the witness may still follow from the constraints.
    pub const WITNESS: f32 = 0.6;
    /// The work of one turn, after which other engines get theirs.
    pub const ALLOWANCE: [u64; 2] = [50 * WORK_PER_MILLISECOND, 130 * WORK_PER_MILLISECOND];
    /// About what a job spends on reading its impasse.
    pub const WORK_PER_JOB: u64 = 300;
    /// Each time that a job of an impasse runs out of work, going on with it costs this much more.
    pub const OVERRUN: f32 = 0.5;
    /// A thorough job that is resumed is as much of a long shot as it was.
    pub const RESUMPTION: [f32; 2] = [0.0, 1.6];
}

/// Testing conjectures, and finding their hypotheses.
pub mod testing {
    use super::WORK_PER_MILLISECOND;

    /// About what reading one theorem into a world takes.
    pub const WORK_PER_FACT: u64 = 100;

    /// Enough to tell terms apart, and few enough to run a whole bank on.
    pub const NATURAL_CASES: usize = 28;
    /// One in this many of them comes from each condition that makes a call recur.
    pub const DEEPENED_SHARE: usize = 3;
    /// A function seldom recurs if fewer than one in this many random calls do.
    pub const SELDOM: usize = 6;
    /// An argument takes each kind that more than one in this many of its cases have.
    pub const COMMON_KIND: usize = 8;
    /// Cases of a lemma that ACL2's own evaluator checks, which is slow.
    pub const SAMPLES: usize = 10;
    /// A lemma with more would seldom fire, and no user would keep it.
    pub const MOST_HYPOTHESES: usize = 7;
    /// Relations are tried on all pairs of so many variables.
    pub const MOST_RELATED: usize = 5;
    /// What hashing and compiling cost for each node of a term.
    pub const WORK_PER_NODE: u64 = 4;
    /// On the small cases of a test, the evaluator makes about 60,000 calls a millisecond.
    pub const CALLS_PER_WORK: u64 = 3;

    /// Where random cases say nothing, the refuter gets this much in screening and in confirming.
    pub const BLIND_RETEST: [u64; 2] = [2 * WORK_PER_MILLISECOND, 4 * WORK_PER_MILLISECOND];
}

/// Making rules of a true statement.
pub mod rules {
    /// Small lemmas are likelier, and easier to prove.
    pub const NODES_PER_COST: f32 = 30.0;
    /// Each hypothesis is one more that ACL2 may fail to relieve.
    pub const HYPOTHESES_PER_COST: f32 = 10.0;
    /// Backchaining to something harder than the conclusion seldom ends well.
    pub const BACKWARDS_IMPLICATION: f32 = 1.0;
    /// No test could decide it.
    pub const UNTESTED: f32 = 0.3;
    /// That a function does nothing more likely shows poor tests.
    pub const BELITTLING: f32 = 1.5;
    /// A `:use` hint is seldom needed for what makes a good rule.
    pub const INSTANCE_OF_RULE: f32 = 1.5;
    /// Otherwise it is the natural way to use a lemma.
    pub const INSTANCE: f32 = 0.3;
    /// The engine saw which side is stuck, and this rewrites the other.
    pub const UNWANTED_DIRECTION: f32 = 1.5;
    /// A rule on `equal` fires only where the goal has just that equation.
    pub const WHOLE_EQUATION: f32 = 0.8;
    /// A rule class other than the one that the conclusion suggests.
    pub const SECOND_CLASS: f32 = 1.5;
    /// What forward chaining adds to the context must be a simple fact.
    pub const LARGEST_FORWARD: usize = 6;
    /// It does not go down in the order, but its left side is the stuck one.
    pub const UNORDERED_WANTED: f32 = 0.4;
    /// It goes up in the order, so it may loop with other rules.
    pub const UPWARDS: f32 = 1.5;
    /// The order cannot compare the sides, and the right one is no larger.
    pub const UNORDERED_SHRINKING: f32 = 0.2;
    /// The same, but the right one is larger.
    pub const UNORDERED_GROWING: f32 = 0.8;
    /// It only spells out a definition, which leaves the same proof to be done.
    pub const UNFOLDING: f32 = 1.0;
    /// The path order is exponential at worst, so larger pairs of terms count as incomparable.
    pub const LARGEST: usize = 60;
    /// Substitutions multiply with each term that is matched.
    pub const MOST_PARTIAL_MATCHES: usize = 24;
    /// A theorem's largest terms decide its instance; the rest are mostly their parts.
    pub const MOST_TRIGGERS: usize = 10;
}

/// Building right sides and conditions from a bank of terms.
pub mod synthesis {
    /// Later terms with the target's values are larger ways to say the same.
    pub const MOST_HITS: usize = 5;
    /// On fewer cases, unequal terms agree by chance.
    pub const FEWEST_CASES: usize = 6;
    /// Pairs of terms that fit the target's values, cheapest first.
    pub const MOST_INVERSIONS: usize = 8;
    /// A branch that is right in fewer cases is so by chance.
    pub const FEWEST_AGREEMENTS: u32 = 3;
    /// A condition must keep one case in this many, or it picks out a corner.
    pub const CONDITION_SHARE: u32 = 3;
    /// A node more in a conditional lemma must win this many more cases.
    pub const CASES_PER_NODE: usize = 3;
    /// The cost of the terms that are compared in pairs, or tried under a relation.
    pub const SMALL: usize = 3;
    /// Their pairs are this squared.
    pub const MOST_SMALL: usize = 60;
    /// Conditions are tried against every term of the bank.
    pub const MOST_LITERALS: usize = 240;
    /// The cost of both sides: a larger condition reads badly and is hard to relieve.
    pub const LARGEST_COMPARISON: usize = 4;
    /// Their conjunctions of three are this cubed.
    pub const MOST_NECESSARY: usize = 24;
    /// Their conjunctions of two are this squared.
    pub const MOST_SUFFICIENT: usize = 70;
    /// A sufficient condition with fewer cases is so by chance.
    pub const FEWEST_DECIDED: u32 = 4;
    /// It must also explain one in this many of the cases with that outcome.
    pub const DECIDED_SHARE: u32 = 4;
    /// Functions under the stuck term, of which most right sides are made.
    pub const MOST_OWN: usize = 7;
    /// Other functions of the checkpoint and the goal.
    pub const MOST_NEARBY: usize = 5;
    /// Those under them, which count double.
    pub const MOST_UNDER_NEARBY: usize = 3;
    /// A thorough job also looks two definitions down.
    pub const MOST_DEEP: usize = 6;
    /// And at the functions that theorems mention beside the term's.
    pub const MOST_MENTIONED: usize = 5;
    /// And at the user's latest recursive functions.
    pub const MOST_RECENT: usize = 4;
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
    pub const SHAPE_ONLY: f32 = 1.2;
    /// By shape, a lemma keeps the opaque hypotheses, the simple ones, none or all. With none it
    /// is likeliest false.
    pub const KEPT_HYPOTHESES: [f32; 4] = [0.0, -0.1, 0.9, 0.0];
    /// Giving some occurrences of a variable a name of their own.
    pub const SPLITTING: Switch = Switch("split-variables");
    /// Generalising with no test to guide it.
    pub const BY_SHAPE: Switch = Switch("by-shape");
}

/// Generalising accumulators.
pub mod accumulator {
    use super::Switch;

    /// Where it applies it is nearly always right, and elsewhere it takes no time.
    pub const JOB: f32 = 0.08;
    /// The goal and its first simplified form.
    pub const MOST_FOCI: usize = 2;
    /// Each is tried in every subset of its places.
    pub const MOST_CONSTANTS: usize = 2;
    /// A theorem about a constant accumulator cannot be proved without this.
    pub const BONUS: f32 = 0.2;
    /// The statement is as large as the goal, which must not count against it.
    pub const IN_PLACES_COST: f32 = -0.4;
    /// One variable for the constant in several places.
    pub const IN_PLACES: Switch = Switch("accumulator-in-places");
    /// An appended accumulator, under the user's equivalence.
    pub const UP_TO_EQUIVALENCE: Switch = Switch("accumulator-up-to-equivalence");
}

/// What the world has, and why it did not fire.
pub mod unblocking {
    use super::Ranked;

    /// A missing rule is commoner than a blocked one.
    pub const JOB: f32 = 0.4;
    /// Here a rule is known to be blocked.
    pub const IDLE_RULE_JOB: f32 = 0.1;
    /// Checkpoints in which an idle rule is looked for.
    pub const MOST_FOCI: usize = 4;
    /// Each unrelieved hypothesis is explored and generalised like a checkpoint.
    pub const MOST_HYPOTHESES: usize = 4;
    /// Places where a rule matches; each takes a test.
    pub const MOST_MATCHES: usize = 30;
    /// Each takes up to three tests.
    pub const MOST_CONGRUENCES: usize = 6;
    /// Theorems that are restated as rules, newest first.
    pub const MOST_FACTS: usize = 3;
    /// It is proved at once, so it only has to help.
    pub const RESTATED: Ranked = Ranked { first: 0.3, step: 0.2 };
    /// Times the part of it that does not occur in the checkpoint.
    pub const UNMATCHED: f32 = 0.8;
}

/// Hints that use what the world has.
pub mod hints {
    use super::{Ranked, Switch};

    /// Checkpoints after the first few seldom add a new reason for a hint.
    pub const FOCI: usize = 4;
    /// What the user closed for the theorem is likely meant to stay closed.
    pub const INHERITED_DISABLE: f32 = 0.5;
    /// What the user opened may be what a lemma should not open.
    pub const INHERITED_ENABLE: f32 = 0.9;
    /// It helps only where ACL2 generalised to something false.
    pub const NO_GENERALIZING: f32 = 1.8;
    /// The same for fertilising and destructor elimination too.
    pub const NO_PROCESSES: f32 = 2.4;
    /// Definitions that are tried one at a time.
    pub const MOST_ENABLED: usize = 6;
    /// A disabled definition in a checkpoint is the commonest cause of all.
    pub const ENABLE: Ranked = Ranked { first: 0.3, step: 0.15 };
    /// All of them at once; minimising drops the needless ones.
    pub const ENABLE_ALL: f32 = 0.5;
    /// And those under them, which may make the proof huge.
    pub const ENABLE_UNDER: f32 = 1.2;
    /// Plain definitions that are tried closed.
    pub const MOST_DISABLED: usize = 3;
    /// It helps only if the rules about that function suffice.
    pub const DISABLE: f32 = 2.2;
    /// Checkpoints against which theorems are matched.
    pub const MOST_USE_FOCI: usize = 3;
    /// A theorem about primitives alone matches everywhere, so only recent ones count.
    pub const OLDEST_PRIMITIVE_FACT: usize = 200;
    /// Authors mostly use what they have just proved.
    pub const AGE_PER_COST: f32 = 15.0;
    /// Age stops counting here.
    pub const OLD: f32 = 0.7;
    /// A theorem from another book is less likely than any of the user's.
    pub const INCLUDED: f32 = 1.0;
    /// For each of its functions that no checkpoint has.
    pub const FOREIGN_FUNCTION: f32 = 0.3;
    /// A disabled rule that would fire.
    pub const ENABLE_RULE: f32 = 0.3;
    /// Rules are disabled for a reason, so distance counts more than for `:use`.
    pub const RULE_DISTANCE: f32 = 1.4;
    /// A theorem with no variables counts as half matched.
    pub const GROUND_SCORE: f32 = 0.5;
    /// An enabled rule has had its chance.
    pub const ACTIVE: f32 = 0.6;
    /// Each is a trial.
    pub const MOST_USES: usize = 10;
    /// Disabled rules that are tried.
    pub const MOST_RULES: usize = 5;
    /// A larger call makes an unreadable hint.
    pub const LARGEST_EXPANDED: usize = 25;
    /// Calls that are tried.
    pub const MOST_EXPANDED: usize = 5;
    /// ACL2's own choice of what to open is mostly right.
    pub const EXPAND: Ranked = Ranked { first: 1.9, step: 0.2 };
    /// All at once is one trial.
    pub const EXPAND_ALL: f32 = 1.6;
    /// ACL2 alone knows next to nothing of products and quotients.
    pub const NONLINEAR_BOOK: f32 = 0.7;
    /// Nested sums need a normal form.
    pub const SUMS_BOOK: f32 = 1.5;
    /// Linear arithmetic needs no book.
    pub const LINEAR_BOOK: f32 = 3.0;
    /// The world has some arithmetic already.
    pub const SECOND_BOOK: f32 = 1.0;
    /// arithmetic-5 is slow to include, and takes over a proof.
    pub const HEAVY_BOOK: f32 = 0.7;
    /// It can be slow.
    pub const NONLINEAR: f32 = 1.4;
    /// Checkpoints in which case splits are looked for.
    pub const MOST_CASE_FOCI: usize = 2;
    /// ACL2 does not split an equation between two tests.
    pub const BOTH_DIRECTIONS: f32 = 0.9;
    /// An integer with more is not split into them.
    pub const MOST_VALUES: i64 = 16;
    /// With a constant, ACL2 can compute.
    pub const VALUES: f32 = 0.6;
    /// Each value is a subgoal.
    pub const VALUES_PER_COST: f32 = 20.0;
    /// A larger test makes an unreadable hint.
    pub const LARGEST_CASE: usize = 12;
    /// Tests of stuck definitions that are tried.
    pub const MOST_CASES: usize = 3;
    /// ACL2 mostly makes this split by itself.
    pub const CASE: f32 = 2.6;
    /// The instances of one theorem, best match first.
    pub const USE: Ranked = Ranked { first: 0.8, step: 0.2 };
    /// Times the part of an instance that does not occur in the checkpoint.
    pub const UNMATCHED: f32 = 1.5;
    /// A function with this many rules about it is meant to stay closed, and is opened last.
    pub const MANY_RULES: usize = 4;
    /// About what matching one theorem takes.
    pub const WORK_PER_FACT: u64 = 80;
    /// Each instance is one more hypothesis to split on.
    pub const USES_TOGETHER: usize = 5;
    /// Several hints in one trial cost this more than their mean, since one alone is neater.
    pub const TOGETHER: f32 = 0.4;
    /// Several instances or rules in one trial.
    pub const COMBINATIONS: Switch = Switch("hint-combinations");
    /// `:expand` hints.
    pub const EXPANSIONS: Switch = Switch("expand");
    /// Splitting on the first test of a stuck definition.
    pub const DEFINITION_CASES: Switch = Switch("definition-cases");
    /// Splitting an equation between tests.
    pub const TRUTH_CASES: Switch = Switch("truth-cases");
    /// Splitting an integer into its values.
    pub const VALUE_CASES: Switch = Switch("value-cases");
}

/// Other inductions.
pub mod induction {
    use super::{Ranked, Switch};

    /// ACL2's own choice among the goal's calls is mostly right.
    pub const OTHER_CALL: f32 = 1.3;
    /// But not if the step has left one of them unopened.
    pub const UNOPENED_CALL: f32 = 0.6;
    /// ACL2 did not induct at all.
    pub const NOT_INDUCTED: f32 = 1.0;
    /// Then an assumed rule has likely removed the call that suggests the induction.
    pub const REWRITTEN_AWAY: f32 = 0.05;
    /// Calls of the goal that are tried.
    pub const MOST_CALLS: usize = 5;
    /// Such a call often needs arithmetic-5 too, which is slow to include.
    pub const WITH_BOOK: f32 = 1.3;
    /// For each place further down a list of inductions.
    pub const LATER: f32 = 0.15;
    /// The checkpoint shows the very hypothesis that is missing.
    pub const FROM_CHECKPOINT: f32 = 0.7;
    /// It is surer still if it took assumed rules to bring the step into that form.
    pub const AFTER_RULES: f32 = 0.1;

    /// ACL2 merges most such inductions by itself.
    pub const TOGETHER: f32 = 1.8;
    /// A mutual recursion suggests no induction of its own.
    pub const ROUND: f32 = 1.0;
    /// Calls of the user's induction functions.
    pub const MOST_BORROWED: usize = 6;
    /// The function is likely right, and its arguments are a guess.
    pub const BORROWING: Ranked = Ranked { first: 0.8, step: 0.3 };
    /// Each takes a definition and a trial.
    pub const MOST_SCHEMES: usize = 9;
    /// Checkpoints, calls, steps and argument lists: later ones repeat the first.
    pub const FEW: usize = 3;
    /// Variables that step together; each subset is a scheme.
    pub const MOST_STEPPING: usize = 4;
    /// An induction function is defined just before its theorem.
    pub const RECENT_FUNCTIONS: usize = 4;
    /// Only these can mention so recent a function.
    pub const RECENT_THEOREMS: usize = 20;
    /// Schemes read off a stuck step.
    pub const FROM_CHECKPOINTS: Switch = Switch("induction-from-checkpoints");
    /// Schemes that step several variables.
    pub const SIMULTANEOUS: Switch = Switch("simultaneous-induction");
    /// The user's own induction functions.
    pub const BORROWED: Switch = Switch("borrowed-induction");
    /// Among them, recent functions that nothing speaks of.
    pub const UNMENTIONED: Switch = Switch("unmentioned-induction");
    /// Schemes that follow a mutual recursion back to one function.
    pub const ROUND_CLIQUE: Switch = Switch("clique-induction");
}

/// Functional instances.
pub mod functional {
    /// Where there is no generic theorem it takes no time.
    pub const JOB: f32 = 0.0;
    /// Generic theorems that are matched, newest first.
    pub const MOST_THEOREMS: usize = 200;
    /// About what matching one takes.
    pub const WORK_PER_THEOREM: u64 = 300;
    /// Second-order matches multiply with each call.
    pub const MOST_READINGS: usize = 8;
    /// Those of one theorem that are completed. The first has the arguments in order.
    pub const READINGS_KEPT: usize = 2;
    /// Ways to put a generic function's arguments in a call.
    pub const MOST_PLACINGS: usize = 256;
    /// A generic definition has no more.
    pub const MOST_FORMALS: usize = 12;
    /// A whole conclusion seldom matches by chance.
    pub const INSTANCE: f32 = 0.2;
    /// Divided by its calls: `(p x)` matches anything.
    pub const VAGUENESS: f32 = 1.5;
    /// A generic book ends with the theorem that is meant to be used.
    pub const AGE_PER_COST: f32 = 40.0;
    /// Age stops counting here.
    pub const OLD: f32 = 0.5;
    /// A lemma of ours is not written to fit a generic theorem, so it must share this many calls.
    pub const FEWEST_CALLS_FOR_LEMMA: usize = 3;
    /// Each is a trial.
    pub const MOST_INSTANCES: usize = 5;
    /// For each place further down their list.
    pub const LATER: f32 = 0.25;
    /// With the replacements' disabled definitions and rules, for the constraints.
    pub const OPENED: f32 = 0.2;
    /// More such rules are likely to loop.
    pub const MOST_OPENED: usize = 8;
}

/// Instances for `defun-sk`.
pub mod quantifiers {
    use super::Ranked;

    /// Where there is no quantifier it takes no time.
    pub const JOB: f32 = 0.0;
    /// Definitions that are opened on the way to a quantifier.
    pub const DEEPEST: usize = 5;
    /// Instances of one quantifier.
    pub const MOST_VALUES: usize = 3;
    /// And of all: each is a hypothesis to split on.
    pub const MOST_USES: usize = 10;
    /// About what matching one term takes.
    pub const WORK_PER_TERM: u64 = 2;
    /// New terms of each size, in the search for a witness.
    pub const QUOTAS: [usize; 3] = [100, 200, 300];
    /// ACL2 seldom finds an instance by itself, so this is the likeliest cure.
    pub const ALL: f32 = 0.2;
    /// One instance alone, in case all of them are too many.
    pub const SINGLE: Ranked = Ranked { first: 0.7, step: 0.3 };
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

/// The algebra of the user's operators.
pub mod laws {
    /// One stuck nest mostly needs one law, which `explore` finds first.
    pub const JOB: f32 = 1.1;
    /// Distribution is tried on each pair.
    pub const MOST_OPERATORS: usize = 3;
    /// No checkpoint asked for it.
    pub const LAW: f32 = 0.6;
}

/// Predicates over all the elements.
pub mod notions {
    /// A new definition is worth it only when the user's own functions have failed.
    pub const JOB: f32 = 1.0;
    /// Each is tried on every pair of variables.
    pub const MOST_NOTIONS: usize = 6;
    /// The user's latest functions, one of which may say the same.
    pub const MOST_COMPARED: usize = 12;
    /// Of a generalisation's usual cost.
    pub const COST_SHARE: f32 = 0.6;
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
    /// A plain generalisation of the accumulator is neater, and comes first.
    pub const JOB: f32 = 0.7;
    /// It gives the goal at once, and has been tested for induction.
    pub const LEMMA: f32 = 0.4;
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
    pub const MOST_FACTS: usize = 12;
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
