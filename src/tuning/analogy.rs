//! How the sources of analogies are chosen and adapted. Of two values in brackets, the first is for a
//! quick job and the second for a thorough one.

/// Foci whose terms are looked up. Later ones mostly repeat these.
pub const STUCK_FOCI: usize = 4;
/// Calls of one focus that are looked up, those of its conclusion first.
pub const STUCK_TERMS: usize = 60;

/// Operators that a target's definitions suggest. Each one's pairs are all tried.
pub const MOST_COMBINERS: usize = 2;
/// Terms that are paired under them, in a quick job and in a thorough one.
pub const PAIRED: [usize; 2] = [80, 250];

/// For the whole proofs of like theorems.
pub mod proofs {
    use crate::tuning::WORK_PER_MILLISECOND;
    use crate::tuning::engines::Ranked;

    /// Hints take no tests, and the session's are at hand.
    pub const JOBS: [f32; 2] = [0.0, 0.45];
    /// The books' take a pass over the index, and were written for another theory. These are for the
    /// user's own goal, which may have a twin there, and for a lemma.
    pub const BOOK_JOBS: [[f32; 2]; 2] = [[0.65, 0.7], [1.0, 1.2]];
    /// What the user hands in goes before all else, and so do the lemmas of its proof.
    pub const GIVEN: f32 = -3.0;
    /// Sources whose hints are read, and the different ones that are proposed.
    pub const HINTED_SOURCES: usize = 24;
    pub const MOST_HINTS: usize = 10;
    /// Of those, so many may differ only in their terms.
    pub const VARIANTS: usize = 2;
    /// A twin's hints come before opening one definition, which is the likeliest cure otherwise.
    pub const HINTS: Ranked = Ranked { first: 0.15, step: 0.12 };
    /// For a source with nothing in common.
    pub const PER_UNLIKENESS: f32 = 1.0;
    /// For just the theory of hints whose other parts may not fit the goal.
    pub const THEORY_ALONE: f32 = 0.1;
    /// Hints that only hold ACL2 back help only a goal that is much like the source.
    pub const LEAST_SCORE_TO_FORBID: f32 = 0.7;
    /// How many sources' enabled names are tried together, and at what cost.
    pub const POOLS: [(usize, f32); 2] = [(3, 0.45), (12, 0.9)];
    /// The best few are proposed again for each later attempt at the goal.
    pub const REPEATED: usize = 2;
    /// Sources whose lemmas are tested, and the different ones that are proposed.
    pub const CONE_SOURCES: usize = 10;
    pub const MOST_CONES: usize = 5;
    pub const CONES: Ranked = Ranked { first: 0.3, step: 0.15 };
    /// Times the share of a source's lemmas that fail here or cannot be tested.
    pub const DOUBT: f32 = 0.6;
    /// From this score on, so many theorems just before a source that nobody watched count as its lemmas.
    pub const LEAST_TWIN_SCORE: f32 = 0.45;
    pub const BEFORE_A_TWIN: usize = 3;
    /// From this score on, a source's lemma that fails here is mutated.
    pub const LEAST_MUTATED_SCORE: f32 = 0.4;
    /// Lemmas and new functions that come with one proof.
    pub const MOST_LEMMAS: usize = 8;
    pub const MOST_HELPERS: usize = 3;
    /// About what carrying one theorem over takes.
    pub const WORK_PER_SOURCE: u64 = WORK_PER_MILLISECOND / 10;
}

/// For the lemmas of the theorems in the goal's cluster.
pub mod neighbours {
    use crate::tuning::engines::Ranked;

    /// The quick job is the first to test anything: where there is a close source, it is the answer.
    pub const JOBS: [f32; 2] = [0.05, 1.9];
    /// Theorems whose lemmas are sources. Further ones are no longer alike.
    pub const NEIGHBOURS: usize = 8;
    /// The lemmas of each, and of all, that are sources; the best ranked.
    pub const LEMMAS_OF_EACH: usize = 4;
    pub const LEMMAS_OF_ALL: usize = 8;
    /// Sources that each job mutates, and the mappings of each.
    pub const SOURCES: [usize; 2] = [3, 12];
    pub const MAPPINGS: [usize; 2] = [3, 6];
    /// Nodes. A larger lemma is about one proof's particulars.
    pub const LARGEST_SOURCE: usize = 90;
    /// Functions at or under the stuck ones that a source's may be mapped to, the nearest.
    pub const TARGETS: usize = 12;
    /// Counterparts that are tried for each function, and the mappings that are ranked.
    pub const COUNTERPARTS: usize = 3;
    pub const ENUMERATED: usize = 256;
    /// The cost of a source whose theorem is not like the goal at all, and of one outside its cluster.
    pub const PER_DISTANCE: f32 = 0.5;
    pub const OUTSIDE_CLUSTER: f32 = 0.2;
    /// For each better lemma of the same theorem, and each better counterpart of a function.
    pub const PER_RANK: f32 = 0.1;
    /// The cost of a counterpart that is not like its function at all.
    pub const PER_UNLIKENESS: f32 = 0.3;
    /// For a function that stands for itself, though others are more like the goal's.
    pub const UNCHANGED: f32 = 0.15;
    /// For two functions with one counterpart, which makes a special case.
    pub const MERGED: f32 = 0.4;
    /// Rules before an included theorem that may be what it used.
    pub const EARLIER_RULES: usize = 30;
    /// Lemmas that share half of a stuck nest, and their cost: no theorem vouches for them.
    pub const RESEMBLING: (usize, f32) = (5, 0.6);
    /// Learned lemmas about the stuck functions that are looked at, and their books that are tried.
    pub const LEARNED_LEMMAS: usize = 12;
    pub const LEARNED_BOOKS: usize = 3;
    /// The user learned that book, so the first goes before all else.
    pub const LEARNED_BOOK: Ranked = Ranked { first: -1.0, step: 0.6 };
}

/// For rebuilding a source with the goal's functions.
pub mod mutation {
    /// Left sides that each job solves for, and those with a stuck term's constants that the second adds.
    pub const LEFT_SIDES: [usize; 2] = [2, 4];
    pub const SPECIAL_LEFT_SIDES: usize = 2;
    /// Sources after which a left side is taken to have no right side.
    pub const ATTEMPTS: u8 = 2;
    /// Terms that one operator builds: in reconstruction, on the variables, and in node expansion.
    pub const REBUILT: usize = 150;
    pub const EXPANDED_LEAVES: usize = 20;
    pub const EXPANDED: usize = 400;
    /// New terms of each size, in tree expansion.
    pub const QUOTAS: [&[usize]; 2] = [&[0, 60, 120, 200, 250], &[0, 150, 400, 800, 1200, 1200]];
    /// The costs of the two bolder stages, whose lemmas are less like their source.
    pub const NODE_EXPANSION: f32 = 0.1;
    pub const TREE_EXPANSION: f32 = 0.2;
    /// The goal's nearest functions, from which right sides are built.
    pub const NEARBY: usize = 6;
    /// Forms of one of the source's hypotheses that are tried, and larger steps of a recursion.
    pub const VARIANTS: usize = 2;
}

/// For the rules that the books already have. A rule's *worth* is about 1 for a nest of one
/// defined and one basic function whose hypotheses hold; the shares below multiply it.
pub mod known {
    use crate::tuning::WORK_PER_MILLISECOND;

    /// The cost of the look-up: after what the session's own terms suggest.
    pub const JOB: f32 = 1.0;
    /// Rules that are read and tried on the checkpoint's cases, the most promising first.
    pub const EXAMINED: usize = 400;
    /// The work that this may take.
    pub const WORK: u64 = 120 * WORK_PER_MILLISECOND;
    /// Stuck terms that one rule is tried on.
    pub const USES: usize = 4;
    /// Worth of a call in a trigger that ACL2 leaves closed. Rules on such calls are what it lacks.
    pub const OPAQUE_CALL: f32 = 0.8;
    /// Worth of a call that ACL2 would open, and that is only stuck in the goal as it was written.
    pub const OPEN_CALL: f32 = 0.5;
    /// Worth of a primitive, a constant or a repeated variable, which many terms have.
    pub const BASIC_NODE: f32 = 0.3;
    /// Share added for each e-fold of books that prove the rule: what many needed, one more may.
    pub const FAME: f32 = 0.35;
    /// Share for a rule that every book leaves disabled, most likely with cause.
    pub const DISABLED: f32 = 0.5;
    /// Share for a rule about the very thing that is to be proved.
    pub const AT_CONCLUSION: f32 = 1.5;
    /// Share taken for each focus before the rule's.
    pub const LATER_FOCUS: f32 = 0.15;
    /// Worth of a rule that has the whole checkpoint for an instance.
    pub const SETTLES: f32 = 12.0;
    /// Share for a hypothesis that is true at the checkpoint, but which ACL2 has still to prove.
    pub const TRUE_HYPOTHESIS: f32 = 0.92;
    /// The same if it calls a function that the checkpoint does not.
    pub const STRANGE_HYPOTHESIS: f32 = 0.4;
    /// Share for a hypothesis or a `syntaxp` that tests cannot decide.
    pub const UNDECIDED: f32 = 0.6;
    /// Share for a hypothesis that is only sometimes true, or has a variable that nothing binds.
    pub const UNLIKELY: f32 = 0.15;
    /// Worth below which a rule is noise.
    pub const LEAST_WORTH: f32 = 0.15;
    /// Rules that are proposed as lemmas.
    pub const STATED: usize = 16;
    /// The cost of one with worth 1: less than its book's, since a lemma loads nothing.
    pub const LEMMA: f32 = 1.0;
    /// Cost saved for each e-fold of worth.
    pub const PER_WORTH: f32 = 0.6;
    /// Cost for each better rule on the same term.
    pub const PER_RIVAL: f32 = 0.15;
}

/// For choosing books to include. Worth is as for [`known`] rules.
pub mod books {
    /// Books for one impasse. Each takes a tenth of a second or more to try.
    pub const PROPOSED: usize = 8;
    /// The cost of a weightless book with worth 1 that no other book uses.
    pub const INCLUDE: f32 = 2.6;
    /// Cost saved for each e-fold of worth.
    pub const PER_WORTH: f32 = 0.7;
    /// Bytes that load too quickly to matter.
    pub const LIGHT: f32 = 150_000.0;
    /// Cost for each doubling beyond that.
    pub const PER_DOUBLING: f32 = 0.25;
    /// Cost for each megabyte besides: a heavy book slows every trial that has it.
    pub const PER_MEGABYTE: f32 = 0.15;
    /// Bytes that take GCL about the whole of a default budget.
    pub const HEAVIEST: u64 = 8_000_000;
    /// Cost saved for each e-fold of books elsewhere that include it: it was written to be used.
    pub const PER_USERS: f32 = 0.15;
    /// Users beyond which more say nothing.
    pub const MOST_USERS: usize = 100;
    /// Users that make a book a candidate for the rules of the books under it.
    pub const LEAST_USERS: usize = 10;
    /// Share of its worth that each further rule for one term adds.
    pub const SAME_TERM: f32 = 0.3;
    /// Share of its worth that a rule keeps once a book with it has been proposed.
    pub const ALREADY_OFFERED: f32 = 0.4;
    /// Cost for each book proposed before it.
    pub const PER_RANK: f32 = 0.05;
}

/// For the templates of functions that are defined alike. *Likeness* runs from 0 to 1.
pub mod templates {
    /// The costs of the quick and the thorough job: after the lemmas that exist, and those that are quicker to find.
    pub const JOBS: [f32; 2] = [1.1, 2.7];
    /// Shapes that each tries.
    pub const SHAPES: [usize; 2] = [60, 250];
    /// Nests for which each mutates a source, when none fits as it stands.
    pub const MUTATED: [usize; 2] = [4, 8];
    /// The session's functions that are clustered with the books', the stuck ones first.
    pub const CLUSTERED_FUNCTIONS: usize = 10;
    /// Calls in a source's trigger. Larger ones are made for one proof.
    pub const MOST_CALLS: usize = 3;
    /// Share of their similarity that is the likeness of two definitions in one cluster. It is
    /// below 1, which is kept for a function itself.
    pub const MATE: f32 = 0.98;
    /// The same for two that are only near.
    pub const NEIGHBOUR: f32 = 0.8;
    /// Share of a source's likeness for each other function in it that nothing here is like.
    pub const STRANGER: f32 = 0.7;
    /// The likeness of a function in a trigger to one that is not near its cluster.
    pub const BLANK: f32 = 0.35;
    /// Cost for another rule class than the template's.
    pub const OTHER_CLASS: f32 = 0.1;
    /// Functions that are tried in the part of one that is not in the trigger.
    pub const PLAYERS: usize = 3;
    /// Arguments up to which every order of them is tried.
    pub const MOST_REORDERED: usize = 3;
    /// Ways to cast a trigger's functions that are matched against the stuck terms.
    pub const TRIGGER_CASTINGS: usize = 36;
    /// Ways to read one source that are tested.
    pub const READINGS: usize = 12;
    /// The cost of a lemma for a nest of two closed calls, from one source that is just like it.
    pub const LEMMA: f32 = 0.6;
    /// Cost for a nest with only one closed call, about which ACL2 often knows enough.
    pub const ONE_OPAQUE_CALL: f32 = 0.35;
    /// Cost for no nest: most rules on a bare call only restate its definition.
    pub const BARE_CALL: f32 = 0.7;
    /// Cost for a likeness of 0.
    pub const PER_UNLIKENESS: f32 = 1.0;
    /// Cost saved for each e-fold of sources with the shape.
    pub const PER_VOTES: f32 = 0.15;
    /// Cost for each e-fold of better shapes for the same nest, so that every nest has its turn.
    pub const PER_RIVALS: f32 = 0.2;
    /// Share of these three costs that a lemma keeps once it has passed the tests.
    pub const ONCE_TRUE: f32 = 0.4;
    /// Cost for each focus before the nest's.
    pub const LATER_FOCUS: f32 = 0.1;
}

/// For carrying the goal over to the functions under it.
pub mod descent {
    /// The costs of the quick and the thorough job.
    pub const JOBS: [f32; 2] = [0.5, 1.8];
    /// Pairs of a statement and a function that each tries.
    pub const TRANSFERS: [usize; 2] = [12, 50];
    /// Equations among them for which each looks for another right side.
    pub const MUTATIONS: [usize; 2] = [2, 8];
    /// The nearest theorems that are carried over where they would make a rule for a stuck nest.
    pub const EARLIER_THEOREMS: usize = 100;
    /// The nearest theorems that the thorough job carries over even if they have no nest.
    pub const NEAREST_THEOREMS: usize = 10;
    /// Cost for each e-fold of nearer theorems.
    pub const PER_NEARER: f32 = 0.08;
    /// Nodes. A larger statement is about one function's particulars.
    pub const LARGEST_SOURCE: usize = 90;
    /// Ways to pass the arguments that are ranked, and that are tested.
    pub const ENUMERATED: usize = 256;
    pub const WAYS: usize = 4;
    /// Arguments beyond which each has two candidates and not three.
    pub const MANY_ARGUMENTS: usize = 4;
    /// The cost of the goal said of the first function that it calls.
    pub const LEMMA: f32 = 0.3;
    /// Cost for each nearer function.
    pub const PER_RANK: f32 = 0.05;
    /// Cost for an earlier theorem in place of the goal; twice if it has no nest, or the arity changes.
    pub const EARLIER: f32 = 0.25;
    /// Cost for a function that no checkpoint shows.
    pub const NOT_STUCK: f32 = 0.8;
    /// Cost for a right side that had to be found anew.
    pub const MUTATED: f32 = 0.2;
}
