//! How measures are looked for and ranked, and how guard conjectures are tested.

use super::WORK_PER_MILLISECOND;

/// Makes the tests of a definition repeat.
pub const SEED: u64 = 0xdef;

/// Cases for all of a recursion's calls together, and the least and the most for each call. They
/// only screen: what survives is tested again.
pub const RECURSION_CASES: usize = 480;
pub const CASES_PER_CALL: (usize, usize) = (15, 120);
/// Cases for each call in the test that a measure must pass; enough for a directed search too.
pub const MEASURE_TESTS: usize = 200;
/// How often the measures are chosen afresh after tests have refuted some.
pub const MEASURE_ROUNDS: usize = 6;
/// The work for evaluating candidate sizes, and as much again for testing measures.
pub const MEASURE_WORK: u64 = 300 * WORK_PER_MILLISECOND;
/// Calls in one evaluation of a size. A measure that needs more is no size of a small case.
pub const SIZE_FUEL: u32 = 2000;
/// Larger arguments and tests stay as they are, with their `let`s.
pub const LARGEST_STEP: usize = 3000;

/// Each is a trial at least, and later ones are seldom right.
pub const MOST_MEASURES: usize = 8;
/// Measures that cost this much more than the best are not offered.
pub const MEASURE_MARGIN: f32 = 1.6;
/// How many components of a lexicographic order are followed up at each place in it.
pub const COMPONENT_CHOICES: [usize; 4] = [6, 4, 2, 0];
/// How many partial choices of a size for each function of a mutual recursion are kept, and how many
/// sizes each function brings to them.
pub const CLIQUE_BEAM: usize = 60;
pub const CLIQUE_SIZES: usize = 120;
/// The parts of a definition, the world's terms and the ways to apply one, that become sizes.
pub const MOST_PARTS: usize = 16;
pub const MOST_PATTERNS: usize = 60;
pub const MOST_INSTANCES: usize = 48;
/// The cheapest sizes, which are also added to one another.
pub const MOST_SUMMANDS: usize = 10;
/// A measure that costs more than this is a reason to look for another cause too.
pub const DOUBTFUL_MEASURE: f32 = 1.5;

/// What each kind of size costs, in the order in which an expert would think of them.
pub mod size {
    /// `len` or `nfix` of a formal.
    pub const PLAIN: f32 = 0.2;
    /// `acl2-count` says less to a reader.
    pub const COUNT: f32 = 0.25;
    /// The distance between the sides of a comparison that a call depends on.
    pub const DISTANCE: f32 = 0.3;
    /// Each `+ 1`, each argument whose name differs from its formal's, each mixture of kinds.
    pub const BLEMISH: f32 = 0.1;
    /// A term of the world that a theorem compares, or that is another function's measure.
    pub const KNOWN: f32 = 0.4;
    /// Any other function of the world: the newest, and what each older one adds.
    pub const RECENT: f32 = 0.5;
    pub const OLDER: f32 = 0.05;
    /// 1 or 0, by a test; or just 0, for one function of a mutual recursion.
    pub const FLAG: f32 = 0.6;
    /// The size of a part of a formal.
    pub const PART: f32 = 0.7;
    /// A distance that no comparison suggests, what is not yet visited, or a size chosen by a flag.
    pub const GUESS: f32 = 1.0;
    /// A rounded distance, which needs an arithmetic book.
    pub const ROUNDED: f32 = 1.6;
    /// What a sum adds to its dearer summand, and what doubling one of them adds.
    pub const SUM: f32 = 0.25;
    pub const WEIGHT: f32 = 0.7;
    /// A call changes its argument by a function that no theorem relates to this size.
    pub const NEEDS_LEMMA: f32 = 0.5;
    /// In full if no case could be evaluated.
    pub const UNTESTED: f32 = 1.0;
}

/// Each further component of a lexicographic order, and one that only ranks the functions.
pub const COMPONENT: f32 = 0.4;
pub const RANK: f32 = 0.1;
/// A mutual recursion's component costs what its dearest size does, and this part of each other.
pub const FURTHER_FUNCTION: f32 = 0.05;
/// What it costs a component to leave every case to later ones.
pub const UNSETTLED: f32 = 1.5;
/// `make-ord` where the world has a better notation, whose rules may be disabled.
pub const PLAIN_NOTATION: f32 = 0.8;
/// `:ruler-extenders` also changes the function's induction scheme.
pub const RULER_EXTENDERS: f32 = 0.3;

/// A measure that the user wrote and that passes its tests most likely lacks only a lemma, so only
/// this many others are offered, at this extra cost.
pub const RIVALS_OF_USERS: (usize, f32) = (3, 1.0);
/// The part of a measure's cost, over the best one's, that the search sees. A first trial of each
/// is cheap, and should come before much work on lemmas for any.
pub const APPROACH_SHARE: f32 = 0.5;
/// Measures of about one cost would otherwise share the work on lemmas evenly.
pub const LATER_APPROACH: f32 = 0.25;
/// Where ACL2 guessed no measure, trials are sized as if its attempt had taken this many steps: a
/// measure that has passed the tests seldom fails, but may take many cases to prove.
pub const UNATTEMPTED_STEPS: u64 = 80_000;

/// Cycles that are found at all are found soon, and a changed definition waits until this is spent.
pub const CYCLE_WORK: u64 = 200 * WORK_PER_MILLISECOND;
/// How many calls are followed from one case, in the hope that its arguments come round again.
pub const LONGEST_WALK: usize = 64;
/// The work for finding a smaller example of a cycle that is known.
pub const SMALLER_CYCLE_WORK: u64 = 20 * WORK_PER_MILLISECOND;
/// The conditions that a definition may lack, of which at most three are added together.
pub const MOST_CONDITIONS: usize = 9;
/// A condition must leave each call this many cases, or it has just switched the recursion off.
pub const FEWEST_KEPT_CASES: usize = 4;
/// Changed definitions that get the full tests.
pub const MOST_CHANGES: usize = 6;

/// The sizes that are tried for a test that a function's own result has become smaller.
pub const MOST_CHECKED_SIZES: usize = 3;

/// The work that one conjunct of a guard conjecture gets before it is the next one's turn.
pub const CONJUNCT_WORK: u64 = 2 * WORK_PER_MILLISECOND;
/// Conjuncts that are searched for a counter-example; each has an evaluator of its own.
pub const MOST_CONJUNCTS: usize = 48;
/// The cases that ACL2's evaluator is first asked about, where ours cannot decide. They may be dear.
pub const FIRST_REFERRAL: usize = 8;
/// After so many questions with no value, each of which may hold up the search, it is asked no more.
pub const REFERRAL_PATIENCE: usize = 2;
/// The directed search that each conjunct must survive under a stronger guard.
pub const STRONGER_GUARD_WORK: u64 = 15 * WORK_PER_MILLISECOND;
/// How many conditions may be added to a guard, one for each counter-example in turn.
pub const MOST_GUARD_CONDITIONS: usize = 3;
/// How many conditions are followed up for each, since the first may not go with those after it.
pub const GUARD_CHOICES: usize = 2;
/// The guard proof with induction. Without it a trial is far shorter and shows every checkpoint, and
/// what needs an induction becomes a lemma.
pub const GUARD_INDUCTION: f32 = 0.6;

/// The engines for the types and sizes of results, and for the equation behind an `mbe`.
pub mod results {
    /// In a definition's proof they go first: they are quick, and mostly right.
    pub const JOB: f32 = -0.1;
    /// What their job and candidates cost in a theorem's proof, where other engines do better.
    pub const IN_THEOREM: f32 = 0.6;
    /// Later literals of a checkpoint are tests on the way to a call, and no duties.
    pub const MOST_CLAIMS: usize = 3;
    /// Recognisers for one result, equations for one conjecture, and the newest definitions, among
    /// which is the one whose guards are at stake.
    pub const MOST_TYPES: usize = 2;
    pub const MOST_EQUATIONS: usize = 3;
    pub const MOST_BODIES: usize = 12;
    /// Types from which a claim may follow; each costs one short test.
    pub const MOST_STRONGER: usize = 6;
    /// The type that a checkpoint asks for, and one that only tests suggest. A lemma's size adds
    /// about 0.4, and these should still go before opening a definition.
    pub const STATED: f32 = -0.2;
    pub const INFERRED: f32 = -0.1;
    /// With hypotheses that tests do not show to be needed.
    pub const WHOLE_GUARD: f32 = 0.3;
    /// A rule about any value is tried on every term, so it is a poor one.
    pub const CONSEQUENCE: f32 = 0.2;
    /// The strict bound's proof mostly needs the other.
    pub const BOUND: f32 = -0.2;
    pub const STRICT_BOUND: f32 = 0.0;
    /// The equation as it stands seldom goes through by induction if it has a loop in it.
    pub const EQUATION: f32 = 0.3;
}
