//! The `:ml` commands.

use std::sync::Arc;

use super::case::Case;
use super::copilot::{Copilot, Reply, Standing, note};
use crate::acl2::theory_from_value;
use crate::advice::{Advice, Repair, StopReason, Verdict};
use crate::library::{Library, survey};
use crate::report;
use crate::syntax::{Package, Symbol, Value, layout, print, to_latin1};
use crate::theory::Theory;

const HELP: &str = "\
after a theorem fails, I look for the lemma that it needs.
:ml                 show the advice again, or search on (also after an interrupt)
:ml-accept          admit the advice and the theorem, as one command that :u undoes
:ml-accept-changed  admit the changed version of a false theorem
:ml-why             where each lemma came from, and how it was tested
:ml-similar NAME    the cluster of a theorem or function
:ml-clusters        all the clusters of this session
:ml-set KEY VALUE   change a setting for this session. They are now:";

const NO_FAILURE: &str = "no theorem has failed yet.";

impl Copilot {
    pub(super) fn command(&mut self, key: &Value, args: &Value) -> Reply {
        let text = match key.as_symbol().map(|key| key.name()).unwrap_or_default() {
            b"ML" => self.show_or_search_on(),
            b"ML-ACCEPT" => return self.accept(false),
            b"ML-ACCEPT-CHANGED" => return self.accept(true),
            b"ML-WHY" => match self.seen_advice() {
                Ok(advice) => report::why(advice, self.colour()),
                Err(problem) => note(problem),
            },
            b"ML-SIMILAR" => self.similar(args.car()),
            b"ML-CLUSTERS" => {
                let session = self.theory(None);
                to_latin1(&survey::clusters_text(&session, self.settings.search.clustering))
            }
            b"ML-SET" => self.set(args),
            _ => note(&format!("{HELP}\n  {}", self.settings.lines().join("\n  "))),
        };
        Reply { text: self.on_new_line(text), events: Vec::new() }
    }

    /// Unless a terminal has echoed the command, the cursor is still just after the prompt.
    fn on_new_line(&self, text: Vec<u8>) -> Vec<u8> {
        let echoed = std::io::IsTerminal::is_terminal(&std::io::stdin());
        if echoed { text } else { [b"\n", &text[..]].concat() }
    }

    fn show_or_search_on(&mut self) -> Vec<u8> {
        let Some(case) = &self.case else { return note(NO_FAILURE) };
        let usual = self.settings.search.budget;
        let budget = match case.advice.as_ref().map(|advice| &advice.verdict) {
            _ if case.is_searching() => usual,
            None => usual,
            Some(Verdict::Open(_)) if self.reconfigured => usual,
            Some(Verdict::Open(impasse)) if impasse.reason == StopReason::Budget => {
                case.budget.saturating_mul(2)
            }
            Some(Verdict::Open(impasse)) if impasse.reason != StopReason::Exhausted => case.budget,
            Some(_) => return self.advice(),
        };
        self.search(budget, true)
    }

    /// Only advice that the user has been shown is theirs to accept.
    fn seen_advice(&self) -> Result<&Advice, &'static str> {
        match &self.case {
            None => Err(NO_FAILURE),
            Some(Case { advice: Some(advice), .. }) => Ok(advice),
            Some(_) => Err("there is no advice yet; :ml searches for it."),
        }
    }

    fn accept(&self, changed: bool) -> Reply {
        let found = self.seen_advice().and_then(|advice| Ok((advice, repair(advice, changed)?)));
        let text = match found {
            Err(problem) => note(problem),
            Ok((_, repair)) if self.standing == Standing::Same => {
                return Reply { text: Vec::new(), events: repair.events() };
            }
            Ok((advice, repair)) => {
                let reason = "the world is no longer the one in which the theorem failed, so \
                              nothing\nwas admitted. Paste this in the theorem's place:";
                let events = repair.events();
                let lines = events.iter().map(|event| layout(event, &advice.package) + "\n");
                [note(reason), to_latin1(&lines.collect::<String>())].concat()
            }
        };
        Reply { text: self.on_new_line(text), events: Vec::new() }
    }

    /// The user's events, and `also`.
    fn theory(&self, also: Option<Symbol>) -> Arc<Theory> {
        let records = self.link.borrow_mut().call("USER-THEORY", also.map(Value::Sym));
        Arc::new(theory_from_value(&records))
    }

    fn similar(&mut self, name: &Value) -> Vec<u8> {
        let Some(name) = name.as_symbol() else {
            return note(":ml-similar takes the name of a theorem or a function.");
        };
        let session = self.theory(Some(name));
        let (library, warnings) = Library::load(&crate::settings::home());
        let text = survey::similar_text(&library, &session, name, self.settings.search.clustering);
        warnings.iter().flat_map(|warning| note(warning)).chain(to_latin1(&text)).collect()
    }

    fn set(&mut self, args: &Value) -> Vec<u8> {
        let [key, value] = [0, 1].map(|index| words(args.nth(index)));
        let before = self.settings.lines();
        if let Err(problem) = self.settings.set(&key, &value) {
            return note(&format!("{problem}."));
        }
        self.reconfigured = true;
        let changed = self.settings.lines().into_iter().find(|line| !before.contains(line));
        note(changed.as_deref().unwrap_or("that is the setting already."))
    }
}

/// The argument without its package, which is whatever the user happens to be in.
fn words(argument: &Value) -> String {
    let parts = argument.nodes().filter(|node| !node.is_cons());
    let parts = parts.filter(|part| !argument.is_cons() || !part.is_nil());
    let word = |part: &Value| match part.as_symbol() {
        Some(symbol) => symbol.to_string(),
        None => print(part, &Package::acl2()),
    };
    parts.map(word).filter(|word| word != "QUOTE").collect::<Vec<_>>().join(" ")
}

fn repair(advice: &Advice, changed: bool) -> Result<&Repair, &'static str> {
    match (&advice.verdict, changed) {
        (Verdict::Proved(repair), false) => Ok(repair),
        (Verdict::Proved(_), true) => Err("the theorem needs no change; :ml-accept admits it."),
        (Verdict::Open(_), _) => Err("no proof was found, so there is nothing to admit."),
        (Verdict::False(refutation), _) => {
            match refutation.correction.as_ref().and_then(|correction| correction.repair.as_ref()) {
                Some(repair) if changed => Ok(repair),
                Some(_) => Err("the theorem is false; :ml-accept-changed admits the changed one."),
                None => Err("the theorem is false, and no changed version was proved."),
            }
        }
    }
}
