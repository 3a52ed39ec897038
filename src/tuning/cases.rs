//! How test cases are made, and how much work that may take.

/// Keeping cases that meet hypotheses.
pub mod supply {
    /// After this many tries in a row that give nothing new, there is taken to be nothing more.
    pub const PATIENCE: usize = 40;
    /// After this many failures in a row, the solver gets help from the theory's functions.
    pub const STRUGGLE: usize = 3;
    /// The most fuel that one evaluation of hypotheses or of a conclusion gets.
    pub const MAX_FUEL: u32 = 64_000;
}

/// Testing one statement.
pub mod tester {
    /// The work that a call may spend on making each case that is asked for, and on evaluating it.
    pub const WORK_PER_CASE: u64 = 1500;
    /// The least that a call may spend, so that a small test of a dear function says something.
    pub const MIN_WORK: u64 = 60_000;
    /// Enough for most functions on small cases. It is raised while nothing finishes.
    pub const FIRST_FUEL: u32 = 4000;
    /// Fewer cases than this say nothing, unless there are no others.
    pub const MIN_MET: usize = 4;
    /// A counter-example that took more cases than this to find is tried on later statements.
    pub const RARE: usize = 10;
    /// A test of this many cases ends with a directed search, which about doubles its cost.
    pub const THOROUGH: usize = 200;
    /// It gets as much work as the other cases took, within these bounds.
    pub const DIRECTED_WORK_PER_CASE: [u64; 2] = [50, 150];
    /// Cases with long lists in a thorough test. Each costs many usual ones.
    pub const LONG_CASES: usize = 8;
    /// Their length: past the bounds that small tables and arrays have.
    pub const LONGEST: usize = 120;
    /// An odd case may take this many times the fuel of the dearest natural one, and at least so much.
    pub const ODD_FUEL: (u32, u32) = (4, 500);
    /// Rare ones that are kept. Each is tried on every later statement.
    pub const KEPT_COUNTER_EXAMPLES: usize = 24;
    /// Sets of hypotheses whose cases are kept, which bounds the memory.
    pub const KEPT_SUPPLIES: usize = 3000;
}

/// The search for a counter-example.
pub mod refute {
    /// Most counter-examples are small, so every method gets a short turn first.
    pub const FIRST_ROUND_WORK: u64 = 20_000;
    /// This also bounds how long the solver can run past the work that it was given.
    pub const MAX_ROUND_WORK: u64 = 1_500_000;

    /// Lists are made this long to overflow a byte, or a page of them.
    pub const LONGEST: usize = 600;
    /// Cases that met the hypotheses, kept to be mutated.
    pub const KEPT_CASES: usize = 256;
    /// Cases are never freed, so at this size the search moves to a new machine.
    pub const MAX_BYTES: usize = 32 << 20;
}

/// Cases that are left to ACL2's evaluator.
pub mod undecided {
    /// For one question, which must end within a second.
    pub const KEPT: usize = 100;
    /// In conses and magnitudes. They are not shrunk, and may be shown.
    pub const HEAVIEST: usize = 5000;
    /// Dear cases are worth asking about once there are this many for each that was decided.
    pub const MAJORITY: usize = 4;
    /// Until this much work is done, more fuel may yet decide a dear case.
    pub const SELF_RELIANCE: u64 = 2_000_000;
}

/// Collecting the constants beneath a statement.
pub mod constants {
    use std::ops::RangeInclusive;

    /// Definitions that are read, nearest first.
    pub const MOST_FUNCTIONS: usize = 200;
    /// Numbers that are kept, and as many other values. With more, none would get enough cases.
    pub const MOST_OF_A_KIND: usize = 40;
    /// Conses and atoms of one constant that are looked at; the rest of a table is like its start.
    pub const MOST_PARTS: usize = 32;
    /// For a term with no variables, such as `(- (expt 2 48) 1)`.
    pub const GROUND_FUEL: u32 = 20_000;
    /// Numbers that may be widths in bits. Ordinary cases pass the powers of smaller ones.
    pub const WIDTHS: RangeInclusive<i64> = 4..=1024;
}

/// Cases at those constants.
pub mod boundary {
    use std::ops::RangeInclusive;

    /// Every test reaches these numbers.
    pub const ORDINARY: RangeInclusive<i64> = -2..=4;
    /// The numbers that are tried as lengths too: up to a little past 16 bits.
    pub const LENGTHS: RangeInclusive<i64> = 5..=70_000;
    /// A power of two that a width only implies gets this many times less work than a constant.
    pub const IMPLIED_WEIGHT: u64 = 3;
    /// A large number may be a count of steps, and what is spent on that is wasted.
    pub const FUEL: u32 = 2000;
    /// For making a long list, and for a few passes over it.
    pub const FUEL_PER_ELEMENT: u32 = 12;
    /// Enough for a quadratic function on 1,400 elements.
    pub const MAX_FUEL: u32 = 4_000_000;
    /// After so many cases a constant is covered as a value, and as a length.
    pub const TRIES: usize = 300;
    pub const LONG_TRIES: usize = 64;
    /// The elements of ordinary lists add up to this.
    pub const LEAST_SUM: i64 = 100;
    /// A list that grows starts at this length, and stops at each of these in turn.
    pub const FIRST_LENGTH: usize = 8;
    pub const GROWN_LENGTHS: [usize; 4] = [512, 1024, 1024, 4096];
    /// Cases with other atoms, at the greatest length that meets the hypotheses.
    pub const EDGE_CASES: usize = 6;
    /// What the least vast constant is scaled down to: longer than any ordinary counter-example.
    pub const SCALED_LENGTH: i64 = 300;
    /// Constants that are at least this far apart become just this far apart.
    pub const SCALED_GAP: i64 = 16;
    /// In the search for a counter-example their turn is as long as this many of another method's.
    pub const TURNS: u64 = 2;
    /// What a thorough test spends on them: a small part of its usual cost.
    pub const TEST_WORK: u64 = 8_000;
    /// What is spent before the user is shown something unproved: about 0.1 s, if it is all needed.
    pub const HARDEST_WORK: u64 = 6_000_000;
}

/// Building values with the theory's own functions.
pub mod construct {
    /// The theory's functions that are tried as constructors.
    pub const MAX_FUNCTIONS: usize = 48;
    /// Random arguments seldom suit a function with more.
    pub const MAX_ARITY: usize = 4;
    /// Calls of each, to see whether its values meet the hypotheses.
    pub const TRIES: usize = 8;
}

/// Making a counter-example small.
pub mod shrink {
    /// Shrinking stops after this much work, whatever is left to try.
    pub const MAX_WORK: u64 = 4_000_000;
    /// Parts of a value that are tried smaller. A larger one is unreadable anyway.
    pub const MAX_PARTS: usize = 400;
    /// A list that is longer loses many elements in one step.
    pub const LONG: usize = 16;
    /// Lists that may be a run with a detour in it. A longer one is there for its length.
    pub const RUN_LENGTHS: std::ops::Range<usize> = 4..48;
    /// Lists of a run's own steps that are tried: all of up to ten steps, if it has two kinds.
    pub const MOST_WORDS: usize = 2048;
}

/// The solver.
pub mod solve {
    /// A search of this many runs may go back to an earlier case that got further, and then does so
    /// after this percentage of the runs that did worse.
    pub const LONG_SEARCH: usize = 32;
    pub const RETREAT: u32 = 15;
}

/// Filling in the parts of a case that the solver has left open.
pub mod holes {
    /// How many values to try for a hole before a test counts as unable to go the other way.
    pub const TRIES: usize = 12;
    /// The chance, in percent, that a hole which the case did not have takes a value it is compared
    /// with. Without this a search for an element would lengthen the list for ever.
    pub const INVENTED_NOISE: u32 = 40;
    /// More mean that the value is growing without end.
    pub const MAX_HOLES: usize = 10_000;
}

/// Evaluating such a case.
pub mod lazy {
    /// Levels of evaluation, which recurs on the thread's stack.
    pub const MAX_DEPTH: usize = 600;
}

/// Making a comparison come out as wanted.
pub mod compare {
    /// How many values to try for an argument in order to get the result that is wanted.
    pub const TRIES: usize = 6;
}

/// Preparing terms for the solver.
pub mod lower {
    /// A term with no variables is evaluated once, so it may take long.
    pub const GROUND_FUEL: u32 = 200_000;
}

/// Random values of a shape.
pub mod sample {
    /// No value has more conses than about this many times its size.
    pub const CONSES_PER_SIZE: usize = 12;
    /// What making one part costs, in the machine's units of work.
    pub const PART_WORK: u64 = 6;
    /// A list is made longer than a constant of the goal only up to this one.
    pub const MAX_LONG_LANDMARK: i64 = 300;
    /// Parts of a case that later parts may share.
    pub const MAX_REMEMBERED: usize = 96;
    /// Lists of a declared length inside one another: a stobj, and its arrays.
    pub const MAX_NESTED_ARRAYS: usize = 2;
    /// A constant above this may be a count of steps, and too dear for a natural case.
    pub const MAX_NATURAL_CONSTANT: i64 = 20;
}

/// Tables that are filled by the theory's own function.
pub mod tables {
    /// Random cases that show whether a function that reads one finds anything without that.
    pub const LOOKUPS: usize = 24;
    /// The chance, in percent, that a constant key has a value.
    pub const FILLED: u32 = 90;
    /// Up to twice as many other keys are drawn. Nested tables grow as a power of this.
    pub const MOST_KEYS: usize = 5;
}

/// What is noted of the uses of a value.
pub mod graph {
    /// Constants that one value is compared with; more are a table.
    pub const MAX_CONSTANTS: usize = 24;
    /// Integers of the definitions, around which boundaries are tested.
    pub const MAX_LANDMARKS: usize = 12;
    /// Characters of the definitions, of which strings are made.
    pub const MAX_ALPHABET: usize = 16;
    /// A function's summary is copied at each call, so it is cut off here.
    pub const MAX_SUMMARY: usize = 160;
}

/// Reading definitions for those uses.
pub mod infer {
    /// How far down the call graph to look.
    pub const MAX_CALL_DEPTH: usize = 40;
    /// How far into a record or a constant to look.
    pub const MAX_FIELDS: usize = 64;
}

/// Evaluating quantifiers and other constrained functions.
pub mod model {
    /// Values that are tried for a quantified variable.
    pub const MAX_CANDIDATES: usize = 64;
    /// And for several together.
    pub const MAX_TUPLES: usize = 400;
    /// A search nested in another costs a stack frame that the depth limit should count for more.
    pub const SEARCH_DEPTH: u32 = 4;
    /// After this many witnesses that were all parts of the arguments, a search that finds none is
    /// believed.
    pub const CONVINCING: usize = 8;
    /// An axiom gets a thorough test, since a model that breaks it kills true lemmas.
    pub const AXIOM_CASES: usize = 300;
    pub const AXIOM_SEED: u64 = 0xac12;
}

/// Building a list from the entries of a table.
pub mod backtrack {
    /// Random cases cover a smaller table, and no search ends in time on a larger one.
    pub const FEWEST_ENTRIES: usize = 5;
    pub const MOST_ENTRIES: usize = 64;
    /// Past this, nothing is ruling any list out.
    pub const LONGEST: usize = 80;
    /// For the evaluation of one start.
    pub const STEPS: u64 = 100_000;
    /// Its turn is as long as this many of another method's, since it never starts afresh.
    pub const TURNS: u64 = 3;
}

/// Values of data types, and arrays.
pub mod makers {
    /// The first functions that keep a type are the library's own, and one of them inserts.
    pub const MOST_UPDATERS: usize = 8;
    /// The percentage of sets and trees that are made so. Others may be legal too.
    pub const BY_UPDATES: u32 = 80;
    /// Each takes longer than the last.
    pub const MOST_UPDATES: usize = 40;
    /// The percentage of their elements that are of another kind than the definitions suggest.
    pub const STRANGERS: u32 = 12;
    /// The percentage of branches that end before their size is used up.
    pub const EARLY_LEAF: u32 = 15;
    /// Constructors inside one another.
    pub const DEEPEST: usize = 7;
    /// Each constructor fixes its arguments again, so a large value costs the square of its size.
    pub const LARGEST_FIELD: usize = 8;
    /// A shorter list of fixed length is a record, and a longer one costs more than a whole case may.
    pub const ARRAY_LENGTHS: std::ops::RangeInclusive<i64> = 5..=128;
    /// The percentage of arrays that have their declared length.
    pub const WHOLE_ARRAYS: u32 = 80;
    /// The percentage of words that are no small numbers, and their bits at most.
    pub const WIDE_WORDS: (u32, usize) = (40, 12);
}
