//! What the engines share: how conjectures are built, tested, corrected and made rules.

/// Testing one because a client asks for just that.
pub mod on_request {
    use crate::tuning::WORK_PER_MILLISECOND;

    /// Enough to say that it was tested, and quick beside the search for a counter-example.
    pub const CASES: usize = 1000;
    /// The work between two looks at whether the call is cancelled.
    pub const SLICE: u64 = 100 * WORK_PER_MILLISECOND;
    /// A true conjecture costs all the slices, so together they stay near a second.
    pub const SLICES: usize = 10;
}

/// The hypothesis that a false conjecture lacks.
pub mod correction {
    use crate::tuning::WORK_PER_MILLISECOND;

    /// The user has a verdict already, and should not wait long for this extra.
    pub const WORK: u64 = 300 * WORK_PER_MILLISECOND;
    /// Natural cases, and as many odd ones, by which hypotheses are ranked.
    pub const CASES: usize = 200;
    /// A hypothesis must keep one in this many natural cases, or it leaves only a corner.
    pub const LEAST_SHARE: usize = 8;
    /// A smaller constant is a step or a base case, and no bound.
    pub const LEAST_BOUND: i64 = 3;
    /// A missing type shows on a shorter list than these, and a longer one was not shrunk in full.
    pub const TELLING_LENGTHS: std::ops::Range<usize> = 4..64;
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

/// Testing conjectures, and finding their hypotheses.
pub mod testing {
    use crate::tuning::WORK_PER_MILLISECOND;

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
    /// Numeric terms that a sum may have, and the first of them whose products it may have too.
    pub const MOST_SUMMANDS: usize = 8;
    pub const MOST_MULTIPLIED: usize = 4;
    /// A larger factor is a coincidence.
    pub const LARGEST_FACTOR: i64 = 16;
    /// Steps of solving for the factors that take as long as one unit of work.
    pub const ELIMINATIONS_PER_WORK: u64 = 16;
    /// Sums of more than two terms.
    pub const SUMS: crate::tuning::Switch = crate::tuning::Switch("sums");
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
