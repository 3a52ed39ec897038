//! What the engines that give hints try, and what each hint costs.

/// Hints that use what the world has.
pub mod steering {
    use crate::tuning::Switch;
    use crate::tuning::engines::Ranked;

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
    /// More for one of another book's that a rule opens where that is safe.
    pub const HAS_OPENER: f32 = 0.8;
    /// All of them at once; minimising drops the needless ones.
    pub const ENABLE_ALL: f32 = 0.5;
    /// And those under them, which may make the proof huge.
    pub const ENABLE_UNDER: f32 = 1.2;
    /// For each of them that has many rules about it, all of which would stop firing.
    pub const PER_ABSTRACTION: f32 = 0.08;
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
    /// Sources that vote for what to enable or use.
    pub const VOTERS: usize = 12;
    /// Saved for a theorem that has all their votes, and in proportion to the root of fewer.
    pub const VOTED: f32 = 0.7;
    /// For each of its functions that no checkpoint has.
    pub const FOREIGN_FUNCTION: f32 = 0.25;
    /// A disabled rule that would fire.
    pub const ENABLE_RULE: f32 = 0.3;
    /// Rules are disabled for a reason, so distance counts more than for `:use`.
    pub const RULE_DISTANCE: f32 = 1.4;
    /// A theorem with no variables counts as this well matched if no checkpoint has its terms.
    pub const GROUND_SCORE: f32 = 0.1;
    /// More for an instance under an induction, where it must be matched at least this well.
    pub const LATE: f32 = 0.1;
    pub const LEAST_LATE_SCORE: f32 = 0.3;
    /// Saved for one of the user's that is no rule.
    pub const MEANT_FOR_USE: f32 = 0.4;
    /// After the first definition to open, which is neater and can stand around any form.
    pub const LEAST_USE: f32 = 0.35;
    /// An enabled rule has had its chance.
    pub const ACTIVE: f32 = 0.45;
    /// Each is a trial, though a short one.
    pub const MOST_USES: usize = 14;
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
    /// An induction step that has not opened the call that it is about gets nowhere.
    pub const LEFT_BEHIND: f32 = 0.9;
    /// A loop that runs a constant number of times, up to so many, can be run to its end.
    pub const CLOCKED: f32 = 0.8;
    /// Its cases are decided, and only ACL2's heuristics keep it closed.
    pub const CONSTRUCTED: f32 = 0.3;
    pub const LONGEST_CLOCK: i64 = 64;
    /// The rewriter leaves alone what is under a `hide`, unless it is told to expand that.
    pub const UNHIDE: f32 = 0.5;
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
    /// A library's book costs a second to include.
    pub const IDIOM_BOOK: Ranked = Ranked { first: 1.0, step: 0.3 };
    /// Its users reach for these hints before any lemma.
    pub const IDIOM: Ranked = Ranked { first: 0.6, step: 0.3 };
    /// Proofs about stobjs seldom pass with `nth` and `update-nth` open.
    pub const CLOSE_FIELDS: f32 = 0.3;
    /// Those books.
    pub const IDIOMS: Switch = Switch("idioms");
    /// Checkpoints in which an equation between tests is looked for.
    pub const MOST_CASE_FOCI: usize = 2;
    /// ACL2 does not split one.
    pub const BOTH_DIRECTIONS: f32 = 0.9;
    /// An integer with more is not split into them.
    pub const MOST_VALUES: i64 = 16;
    /// With a constant, ACL2 can compute.
    pub const VALUES: f32 = 0.6;
    /// Each value is a subgoal.
    pub const VALUES_PER_COST: f32 = 20.0;
    /// The instances of one theorem, best match first.
    pub const USE: Ranked = Ranked { first: 0.55, step: 0.2 };
    /// One that would prove the very equation that is stuck, whatever else it speaks of.
    pub const EQUATING: f32 = 0.8;
    /// Times the part of an instance that does not occur in the checkpoint.
    pub const UNMATCHED: f32 = 1.2;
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
    /// Splitting an equation between tests.
    pub const TRUTH_CASES: Switch = Switch("truth-cases");
    /// Splitting an integer into its values.
    pub const VALUE_CASES: Switch = Switch("value-cases");
}

/// The same for just the names that like theorems vote for.
pub mod premises {
    /// For the session's votes and the books', which take a pass over the index. Each candidate costs as
    /// much more, since the session's best are among the plain hints.
    pub const JOBS: [f32; 2] = [0.6, 1.2];
    /// A vote here only admits a name, so more sources have one.
    pub const VOTERS: usize = 40;
}

/// Taking parts out of the user's hints.
pub mod revision {
    use crate::tuning::engines::Ranked;

    /// Its job comes first: a proof with fewer hints is the neatest of all.
    pub const LEAD: f32 = 0.05;
    /// A part that forbids what a checkpoint wants.
    pub const SUSPECT: Ranked = Ranked { first: 0.0, step: 0.15 };
    /// All at once is one trial, and minimising puts back what does no harm.
    pub const ALL_PARTS: f32 = 0.45;
    /// Most parts are there for a reason.
    pub const ANY_PART: Ranked = Ranked { first: 0.8, step: 0.08 };
    /// A subgoal's number changes with any rule or definition above it.
    pub const MOVED: Ranked = Ranked { first: 0.3, step: 0.06 };
    /// Checkpoints to which a hint is moved, the last first.
    pub const MOST_SUBGOALS: usize = 2;
}

/// Hints from the rewriter's own account. Each kind is ranked by how particular the rule is.
pub mod unblock {
    use crate::tuning::engines::Ranked;

    pub const MOST_OF_A_KIND: usize = 6;
    /// A disabled rule that matches.
    pub const ENABLE: Ranked = Ranked { first: 0.8, step: 0.25 };
    /// All such rules and definitions at once; minimising keeps those that were used.
    pub const ENABLE_ALL: f32 = 0.9;
    /// The closed function that a hypothesis came to.
    pub const OPEN: Ranked = Ranked { first: 0.9, step: 0.25 };
    /// An instance of a rule that was held back.
    pub const USE: Ranked = Ranked { first: 0.9, step: 0.2 };
    /// A split on a hypothesis that is neither true nor false there.
    pub const CASES: Ranked = Ranked { first: 1.5, step: 0.25 };
    /// A call that ACL2 opened, and closed again.
    pub const EXPAND: Ranked = Ranked { first: 1.3, step: 0.25 };
    /// ACL2's own choice of induction is mostly right.
    pub const RIVAL: Ranked = Ranked { first: 1.3, step: 0.2 };
    /// Disabling what ate the steps of an attempt that was only slow, and of one that did not end.
    pub const GLUTTON: [f32; 2] = [1.3, 0.1];
    /// Without forcing, the rule gives way to others.
    pub const FORCED: f32 = 0.3;
}

/// Other inductions.
pub mod induction {
    use crate::tuning::Switch;
    use crate::tuning::engines::Ranked;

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
    pub const WITH_BOOK: f32 = 1.0;
    /// Powers alone need only the light book.
    pub const WITH_LIGHT_BOOK: f32 = 0.8;
    /// For each place further down a list of inductions.
    pub const LATER: f32 = 0.15;
    /// The checkpoint shows the very hypothesis that is missing.
    pub const FROM_CHECKPOINT: f32 = 0.7;
    /// It is surer still if it took assumed rules to bring the step into that form.
    pub const AFTER_RULES: f32 = 0.1;
    /// Each case has been rewritten, and has a hypothesis for what it came to.
    /// That is likely to be needed for a run or a data type, and elsewhere ACL2's own scheme mostly does.
    pub const BY_CASES: [f32; 2] = [0.1, 0.9];
    pub const CASES: Switch = Switch("induction-by-cases");

    /// Calls of the user's induction functions.
    pub const MOST_BORROWED: usize = 6;
    /// The function is likely right, and its arguments are a guess.
    pub const BORROWING: Ranked = Ranked { first: 0.8, step: 0.3 };
    /// Each takes a definition and a trial.
    pub const MOST_SCHEMES: usize = 9;
    /// Checkpoints, calls, steps and argument lists: later ones repeat the first.
    pub const FEW: usize = 3;
    /// An induction function is defined just before its theorem.
    pub const RECENT_FUNCTIONS: usize = 4;
    /// Only these can mention so recent a function.
    pub const RECENT_THEOREMS: usize = 20;
    /// Schemes read off a stuck step.
    pub const FROM_CHECKPOINTS: Switch = Switch("induction-from-checkpoints");
    /// Schemes for a function that the goal calls twice on one argument, and their cost: ACL2's own never does.
    pub const RESTARTS: Switch = Switch("restarted-induction");
    pub const RESTARTED: f32 = 0.5;
    /// The user's own induction functions.
    pub const BORROWED: Switch = Switch("borrowed-induction");
    /// Among them, recent functions that nothing speaks of.
    pub const UNMENTIONED: Switch = Switch("unmentioned-induction");
}

/// Functional instances.
pub mod functional {
    /// Where there is no generic theorem it takes no time.
    pub const JOB: f32 = 0.0;
    /// Generic theorems that are matched, the nearest first.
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
    /// For each hypothesis that only one of the theorem and the goal has. An instance mostly keeps them.
    pub const UNSHARED_HYPOTHESIS: f32 = 0.1;
    /// For each nearer generic theorem, up to the second.
    pub const PER_NEARER: (f32, f32) = (0.025, 0.25);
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
    use crate::tuning::engines::Ranked;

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
