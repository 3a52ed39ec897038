//! Requests that prove or evaluate. They are for a fork, never for the user's ACL2.

use std::path::PathBuf;

use super::{FromLisp, record, requests};
use crate::acl2::Checkpoint;
use crate::advice::Cause;
use crate::logic::{Account, Stop};
use crate::syntax::{Symbol, Term, Value};

requests! {
    /// Tries an event after the assumed ones, whose proofs are skipped, and undoes them all.
    Try = "ATTEMPT" {
        assumed: Vec<Value>,
        event: Value,
        steps: i64,
        induction_depth: i64,
    } -> Tried;
    /// The same, with the rewriter watched: at the checkpoints, or wherever it tries this rule.
    Watch = "ACCOUNT" {
        assumed: Vec<Value>,
        event: Value,
        steps: i64,
        induction_depth: i64,
        rule: Option<Symbol>,
    } -> Account;
    /// The rules of a theorem or function; `None` if the name is neither.
    ReadRules = "RULE-RECORD" { name: Symbol } -> Option<Rules>;
    /// Adds an event to the world for good.
    Admit = "ADMIT" { event: Value } -> bool;
    /// The same for a book, which counts only if it is sound and does not rest on `own_book`.
    AdmitBook = "ADMIT-BOOK" { event: Value, own_book: Option<PathBuf> } -> bool;
    /// Whether the events all pass, in order and with nothing assumed.
    Replay = "REPLAY" { events: Vec<Value>, own_book: Option<PathBuf> } -> bool;
    /// The skipped proofs and axioms that the proofs of these events rest on. With no events, or if
    /// they do not pass, all that there are.
    Assumptions = "ASSUMPTIONS" { events: Vec<Value> } -> Vec<Symbol>;
    /// The connected book directory.
    ConnectedFolder = "CONNECTED-FOLDER" {} -> PathBuf;
    /// The term's logical value on each row of values for the variables.
    Evaluate = "EVALUATE" {
        term: Term,
        variables: Vec<Symbol>,
        rows: Vec<Vec<Value>>,
    } -> Vec<Evaluated>;
    /// A call that misses its guard when the function is called on these values.
    FindBrokenCall = "BROKEN-CALL" {
        function: Symbol,
        bindings: Vec<(Symbol, Value)>,
    } -> Option<MissedGuard>;
}

record! {
    Tried {
        passed: bool,
        /// Negative at the limit.
        steps: i64,
        /// The names of the rules that were used.
        used: Vec<Symbol>,
        checkpoints: Checkpoints,
        /// The percentage of its cases that ACL2 had got past.
        progress: usize,
        /// The rules that the rewriter went round.
        looping: Vec<Symbol>,
    }
}

record! {
    Rules { rules: Vec<Rule> }
}

record! {
    Rule {
        class: Symbol,
        is_enabled: bool,
        /// What a rewrite or linear rule matches.
        pattern: Option<Term>,
    }
}

/// The next field of a record.
fn field<'a, T: FromLisp>(fields: &mut impl Iterator<Item = &'a Value>) -> Option<T> {
    T::from_lisp(fields.next()?)
}

impl FromLisp for Account {
    fn from_lisp(value: &Value) -> Option<Account> {
        let fields = &mut value.iter();
        Some(Account {
            stops: fields.next()?.iter().filter_map(Stop::from_lisp).collect(),
            inductions: crate::syntax::distinct(field::<Vec<Term>>(fields)?),
            forced: field(fields)?,
            costliest: field(fields)?,
            steps: field(fields)?,
            cut_short: field(fields)?,
            applied: field(fields)?,
        })
    }
}

impl FromLisp for Stop {
    fn from_lisp(value: &Value) -> Option<Stop> {
        let fields = &mut value.iter();
        let (rule, is_definition, term) = (field(fields)?, field(fields)?, field(fields)?);
        let bindings = field::<Vec<(Symbol, Term)>>(fields)?.into_iter().collect();
        let (cause, hypothesis, residue): (Symbol, Option<Term>, Option<Term>) =
            (field(fields)?, field(fields)?, field(fields)?);
        let cause = match cause.name() {
            b"DISABLED" => Cause::Disabled,
            b"EQUIVALENCE" => Cause::Equivalence,
            b"LOOP-STOPPER" => Cause::LoopStopper,
            b"HYPOTHESIS" => Cause::Hypothesis(hypothesis?, residue?),
            b"FREE-VARIABLE" => Cause::FreeVariable(hypothesis?),
            b"SYNTAXP" => Cause::Syntaxp(hypothesis?),
            b"BACKCHAINING" => Cause::Backchaining(hypothesis?),
            _ => Cause::Heuristic,
        };
        let (hypotheses, place) = (field(fields)?, field::<Vec<bool>>(fields)?);
        let under_induction = place.first().copied();
        Some(Stop { rule, is_definition, term, bindings, cause, hypotheses, under_induction })
    }
}

/// Those that are not nested too deeply.
pub struct Checkpoints(pub Vec<Checkpoint>);

impl FromLisp for Checkpoints {
    fn from_lisp(value: &Value) -> Option<Self> {
        Some(Checkpoints(Checkpoint::list_from_value(value)))
    }
}

/// `None` where ACL2 cannot compute a value.
pub struct Evaluated(pub Option<Value>);

impl FromLisp for Evaluated {
    fn from_lisp(value: &Value) -> Option<Self> {
        Some(Evaluated(Vec::from_lisp(value)?.pop()))
    }
}

/// Its forms are untranslated.
pub struct MissedGuard {
    pub call: Value,
    pub condition: Value,
    /// Each argument with its value.
    pub sides: Vec<(Value, Value)>,
}

impl FromLisp for MissedGuard {
    fn from_lisp(value: &Value) -> Option<Self> {
        let (call, (condition, sides)) = FromLisp::from_lisp(value)?;
        Some(MissedGuard { call, condition, sides })
    }
}
