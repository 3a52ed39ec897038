//! What the `:hints` that a user wrote say, as far as the engines can reuse it.

use crate::syntax::{Symbol, Value, sym};

#[derive(Clone, Debug, Default)]
pub struct Written {
    pub enabled: Vec<Symbol>,
    pub disabled: Vec<Symbol>,
    /// The functions called in `:induct` hints.
    pub inductions: Vec<Symbol>,
    pub do_not: Vec<Symbol>,
    pub nonlinear: bool,
}

impl Written {
    pub fn read(hints: &Value) -> Written {
        let mut written = Written::default();
        let names = |list: &Value| list.iter().filter_map(Value::as_symbol).collect::<Vec<_>>();
        for settings in hints.iter().map(Value::cdr) {
            let setting = |key| settings.get(key).cloned().unwrap_or_default();
            let theory = setting(sym!(:"IN-THEORY"));
            match theory.head() {
                Some(head) if head == sym!("ENABLE") => written.enabled.extend(names(theory.cdr())),
                Some(head) if head == sym!("DISABLE") => {
                    written.disabled.extend(names(theory.cdr()))
                }
                Some(head) if head == sym!("E/D") => {
                    written.enabled.extend(names(theory.nth(1)));
                    written.disabled.extend(names(theory.nth(2)));
                }
                _ => {}
            }
            written.inductions.extend(setting(sym!(:"INDUCT")).head());
            written.do_not.extend(names(setting(sym!(:"DO-NOT")).nth(1)));
            written.nonlinear |= !setting(sym!(:"NONLINEARP")).is_nil();
        }
        written
    }
}
