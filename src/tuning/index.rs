//! What the index of books holds, and how its look-ups are ranked.

use std::time::Duration;

use crate::tuning::WORK_PER_MILLISECOND;

/// Nodes. A statement or body that is larger, with its `let`s substituted, is left out: such ones
/// are generated, and would fill the index.
pub const LARGEST_TERM: usize = 1500;
/// Levels. Terms and events are read by recursion.
pub const DEEPEST_TERM: usize = 200;
/// Conses and atoms. Longer hints are generated.
pub const LARGEST_HINTS: usize = 1000;
/// Functions of one theorem or definition by which it can be found.
pub const MOST_FUNCTIONS: usize = 24;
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
/// In bytes. The books of a smaller index are looked through in no time.
pub const LARGE_VOLUME: u64 = 10 << 20;
/// Files and folders that are looked at, and bytes of Lisp, in a folder that is taken for the user's
/// project. It is listed at each failure, and a larger tree is seldom one project.
pub const PROJECT_ENTRIES: usize = 20_000;
pub const PROJECT_BYTES: u64 = 32 << 20;
/// What a prompt waits for the project's index: enough to read the books that one works on.
pub const PROJECT_WAIT: Duration = Duration::from_millis(300);
/// Projects whose index stays in the cache.
pub const KEPT_PROJECTS: usize = 16;
/// The session's newest events, by which the book that is being typed is known.
pub const TYPED_NAMES: usize = 8;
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
/// The share of the nearest one's score that a mate must have. Clusters know only shapes, and put
/// together any two that are unlike the rest.
pub const LEAST_MATE_SHARE: f64 = 0.5;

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

/// Work: one pass over the index's triggers, and sorting out what it finds.
pub const SCAN_WORK: u64 = 15 * WORK_PER_MILLISECOND;
/// Work: reading one rule out of its book.
pub const DECODING_WORK: u64 = WORK_PER_MILLISECOND / 10;
/// Work: finding and clustering the definitions that are like one function.
pub const CLUSTERING_WORK: u64 = 8 * WORK_PER_MILLISECOND;
