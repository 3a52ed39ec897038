//! What the hook reports of a command that ACL2 refused with no proof at fault.

use std::path::PathBuf;
use std::sync::Arc;

use super::digest::{Digest, Fact};
use super::driver::Culprit;
use super::protocol::{Ask, FromLisp, Namesake, Peer};
use crate::proof_store::ProofStore;
use crate::syntax::{Package, Symbol, Value, sym};

#[derive(Clone, Default)]
pub struct Denial {
    /// The end of what ACL2 printed.
    pub output: String,
    pub rejection: Option<Arc<Rejection>>,
}

impl From<String> for Denial {
    fn from(output: String) -> Denial {
        Denial { output, rejection: None }
    }
}

impl Denial {
    /// Whether it is of a kind that an edit may mend.
    pub fn is_known(&self) -> bool {
        self.rejection.as_ref().is_some_and(|it| it.flaw.is_some())
    }
}

pub struct Rejection {
    pub flaw: Option<Flaw>,
    /// The name that has the flaw.
    pub name: Symbol,
    /// Names of the world that look a little like it and could stand where it does, newest first.
    pub lookalikes: Vec<Symbol>,
    /// The plain event that was refused, and its name, if it is a theorem or a definition.
    pub event: Value,
    pub event_name: Option<Symbol>,
    /// What the name stood for when the event last passed, and what stands for that now.
    pub former: Option<Fact>,
    pub successor: Option<Symbol>,
    pub package: Package,
    pub culprit: Culprit,
}

pub enum Flaw {
    /// A theory has this name or rune, which designates no rule. For a macro, with its functions.
    Rule(Value, Vec<Symbol>),
    /// Likewise for a lemma instance.
    Formula(Value, Vec<Symbol>),
    /// This instance binds the name, but its theorem has only these variables.
    Variable(Value, Vec<Symbol>),
    /// It is called, or is a constant, and is not defined.
    Function { is_in_hint: bool },
    /// A hint calls it with too many or too few.
    Arguments,
    /// The function has a measure, and no recursion.
    Measure,
    /// The event would define the name, which this book has, or else ACL2 itself.
    Taken(Option<PathBuf>),
}

impl Rejection {
    /// Looks the name up in the event's digest, its book's, or its own. `acl2` must have run nothing since.
    pub(super) fn recall(&mut self, store: &ProofStore, acl2: &mut dyn Peer) {
        let is_lost =
            matches!(self.flaw, Some(Flaw::Rule(..) | Flaw::Formula(..) | Flaw::Function { .. }));
        let own = || {
            Digest::find(store, self.event_name, &self.event)
                .filter(|it| it.fact(self.name).is_some())
        };
        let elsewhere = || Digest::named(store, [self.name].into_iter()).remove(&self.name);
        let digest = is_lost
            .then(|| own().or_else(|| Digest::knowing(store, self.name)).or_else(elsewhere))
            .flatten();
        let Some((digest, former)) = digest.as_ref().and_then(|it| Some((it, it.fact(self.name)?)))
        else {
            return;
        };
        let mut namesake = |name, formula: Value| {
            formula.is_cons().then_some(())?;
            let found = acl2.ask(&Namesake { name, formula, is_rejected: true }).ok()??;
            (found != name).then_some(found)
        };
        // A rule is often renamed along with its function.
        let is_called = |it: &&Fact| {
            it.name != self.name
                && it.is_function()
                && former.formula.nodes().any(|node| node.head() == Some(it.name))
        };
        self.successor = namesake(self.name, former.formula.clone()).or_else(|| {
            let callees = digest.facts.iter().filter(is_called);
            let renamed =
                callees.filter_map(|it| Some((it.name, namesake(it.name, it.formula.clone())?)));
            let formula = with_names(&former.formula, &Vec::from_iter(renamed));
            namesake(self.name, formula)
        });
        self.former = Some(former.clone());
    }

    /// Reads the hook's `rejection-record` for the command with this index in its text.
    pub fn new(index: &Value, command: &Value, record: &Value) -> Option<Rejection> {
        let (subject, rest) = (record.nth(2).car().clone(), record.nth(2).nth(1));
        let names = Vec::from_lisp(rest).unwrap_or_default();
        record.is_cons().then_some(())?;
        Some(Rejection {
            flaw: match record.head()?.name() {
                b"RULE" => Some(Flaw::Rule(subject, names)),
                b"FORMULA" => Some(Flaw::Formula(subject, names)),
                b"VARIABLES" => Some(Flaw::Variable(subject, names)),
                b"FUNCTION" => Some(Flaw::Function { is_in_hint: !subject.is_nil() }),
                b"ARGUMENTS" => Some(Flaw::Arguments),
                b"MEASURE" => Some(Flaw::Measure),
                b"TAKEN" => Some(Flaw::Taken(PathBuf::from_lisp(&subject))),
                _ => None,
            },
            name: record.nth(1).as_symbol()?,
            lookalikes: Vec::from_lisp(record.nth(3))?,
            event_name: Option::from_lisp(record.nth(4))?,
            event: record.nth(5).clone(),
            former: None,
            successor: None,
            package: super::package_from_value(record.nth(6)),
            culprit: Culprit::new(index, command, record.nth(7)),
        })
    }
}

fn with_names(form: &Value, renamed: &[(Symbol, Symbol)]) -> Value {
    match renamed.iter().find(|(old, _)| form.as_symbol() == Some(*old)) {
        Some(&(_, new)) => new.into(),
        None if form.is_cons() && form.head() != Some(sym!("QUOTE")) => {
            form.iter().map(|part| with_names(part, renamed)).collect()
        }
        None => form.clone(),
    }
}
