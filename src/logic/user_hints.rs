//! What the `:hints` that a user wrote say, as far as the engines can reuse it.

use crate::syntax::{Symbol, Value, sym};

#[derive(Clone, Debug, Default)]
pub struct UserHints {
    pub enabled: Vec<Symbol>,
    pub disabled: Vec<Symbol>,
    /// The functions called in `:induct` hints.
    pub inductions: Vec<Symbol>,
    pub do_not: Vec<Symbol>,
    pub nonlinear: bool,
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
}
