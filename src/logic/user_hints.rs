//! What the `:hints` that a user wrote say, as far as the engines can reuse it.

use super::written::Written;
use crate::syntax::{Symbol, Value, sym};

#[derive(Clone, Debug, Default)]
pub struct UserHints {
    pub enabled: Vec<Symbol>,
    pub disabled: Vec<Symbol>,
    /// The functions called in `:induct` hints.
    pub inductions: Vec<Symbol>,
    pub do_not: Vec<Symbol>,
    pub nonlinear: bool,
    /// What may be taken out of them: not what a macro has added.
    pub parts: Vec<Written>,
}

impl UserHints {
    pub fn read(hints: &Value) -> UserHints {
        let mut read = UserHints::default();
        let names = |list: &Value| list.iter().filter_map(Value::as_symbol).collect::<Vec<_>>();
        for settings in hints.iter().map(Value::cdr) {
            let setting = |key| settings.get(key).cloned().unwrap_or_default();
            let theory = setting(sym!(:"IN-THEORY"));
            match theory.head() {
                Some(head) if head == sym!("ENABLE") => read.enabled.extend(names(theory.cdr())),
                Some(head) if head == sym!("DISABLE") => read.disabled.extend(names(theory.cdr())),
                Some(head) if head == sym!("E/D") => {
                    read.enabled.extend(names(theory.nth(1)));
                    read.disabled.extend(names(theory.nth(2)));
                }
                _ => {}
            }
            read.inductions.extend(setting(sym!(:"INDUCT")).head());
            read.do_not.extend(names(setting(sym!(:"DO-NOT")).nth(1)));
            read.nonlinear |= !setting(sym!(:"NONLINEARP")).is_nil();
        }
        read
    }

    /// The same, for hints of which the user wrote those that show in this command.
    pub fn within(hints: &Value, command: &Value) -> UserHints {
        let has = |wanted: &Value| command.is_nil() || command.nodes().any(|node| node == wanted);
        let is_written = |part: &Written| match part {
            Written::Setting(key, _) => has(&Value::Sym(*key)),
            _ => has(part.value()),
        };
        let parts = Written::parts(hints, &|_| true).into_iter().filter(is_written).collect();
        UserHints { parts, ..UserHints::read(hints) }
    }
}
