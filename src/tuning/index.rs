//! What the index of books holds, and how its theorems are ranked.

use std::time::Duration;

use crate::tuning::{Switch, WORK_PER_MILLISECOND};

/// Nodes. A statement or body that is larger, with its `let`s substituted, is left out: such ones
/// are generated, and would fill the index.
pub const LARGEST_TERM: usize = 1500;
/// Levels. Terms and events are read by recursion.
pub const DEEPEST_TERM: usize = 200;
/// Conses and atoms. Longer hints are lists of a book's own names, of no use elsewhere.
pub const LARGEST_HINTS: usize = 100;
/// Nodes. A larger conjunct of a theorem is too special to help another proof.
pub const LARGEST_RULE: usize = 150;
/// Rules for one theorem. A longer conjunction is a table of cases.
pub const MOST_RULES: usize = 12;
/// Dimensions of a sketch, the heaviest. The rest say little, and would double the index.
pub const SKETCH_DIMENSIONS: usize = 48;

/// Threads that read books. They share one table of symbols, so more gain nothing.
pub const MOST_READERS: usize = 4;
/// Bytes, for terms as deep as [`LARGEST_TERM`] allows.
pub const READER_STACK: usize = 32 << 20;
/// Looking for changed books takes a tenth of a second, and failures come in runs.
pub const RENEWAL_INTERVAL: Duration = Duration::from_secs(60);
/// Books that stay decoded. One search seldom looks into more.
pub const DECODED_BOOKS: usize = 512;
/// Bytes of text that take ACL2 as long to load as opening one more book does.
pub const BOOK_OVERHEAD: u64 = 10_000;

/// The cosine below which two sketches have only what all terms have in common.
pub const LEAST_LIKENESS: f32 = 0.5;
/// How many of the nearest definitions are clustered with one of the session's.
pub const CLUSTERED_DEFINITIONS: usize = 150;
/// How many of the nearest in the index `similar` clusters with its subject.
pub const SIMILAR_FROM_INDEX: usize = 60;

/// Theorems that a look-up shows: a screenful.
pub const FOUND_SHOWN: usize = 10;
/// Theorems that a look-up takes from the session, the newest first.
pub const FOUND_IN_SESSION: i64 = 2000;
/// Of the smallest matches, how many are ranked by their books' weight too, which takes longer.
pub const FOUND_WEIGHED: usize = 400;
/// What a doubling of a book's weight counts against a match, in nodes of its statement.
pub const FOUND_PER_DOUBLING: f32 = 1.0;
/// What a match gains for each e-fold of books that include its book, in nodes.
pub const FOUND_PER_USERS: f32 = 0.7;
/// What each better match with the same statement counts against one, in nodes.
pub const FOUND_PER_REPEAT: f32 = 10.0;
/// How many with the very same features `similar` takes from the index.
pub const SIMILAR_REPEATS: usize = 4;
/// What a match that cannot simply be included counts against it, in nodes.
pub const FOUND_UNAVAILABLE: f32 = 30.0;

/// Whether clustering picks the sources of analogies. Without it they are drawn at random.
pub const CLUSTERED_SOURCES: Switch = Switch("clustering");

/// Work: one pass over the index's triggers, and sorting out what it finds.
pub const SCAN_WORK: u64 = 15 * WORK_PER_MILLISECOND;
/// Work: reading one rule out of its book.
pub const DECODING_WORK: u64 = WORK_PER_MILLISECOND / 10;
/// Work: finding and clustering the definitions that are like one function.
pub const CLUSTERING_WORK: u64 = 8 * WORK_PER_MILLISECOND;

/// Foci whose terms are looked up. Later ones mostly repeat these.
pub const STUCK_FOCI: usize = 4;
/// Calls of one focus that are looked up, those of its conclusion first.
pub const STUCK_TERMS: usize = 60;

/// Operators that a target's definitions suggest. Each one's pairs are all tried.
pub const MOST_COMBINERS: usize = 2;
/// Terms that are paired under them, in a quick job and in a thorough one.
pub const PAIRED: [usize; 2] = [80, 250];
/// The cost of trying the laws of `+` on other operators: after the goal's own neighbours.
pub const LAWS_JOB: f32 = 0.6;
/// The cost of a law, which is often true and idle.
pub const LAW: f32 = 0.4;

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

/// For the lemmas of functions that are defined alike. *Likeness* runs from 0 to 1.
pub mod alike {
    /// The costs of the quick and the thorough job: after the lemmas that exist.
    pub const JOBS: [f32; 2] = [1.1, 2.3];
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
    /// Functions that are tried in the part of one that is not in the trigger.
    pub const PLAYERS: usize = 2;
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
    /// The newest theorems that are carried over where they would make a rule for a stuck nest.
    pub const EARLIER_THEOREMS: usize = 100;
    /// The newest theorems that the thorough job carries over even if they have no nest.
    pub const NEWEST_THEOREMS: usize = 10;
    /// Cost for each e-fold of newer theorems.
    pub const PER_AGE: f32 = 0.08;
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
