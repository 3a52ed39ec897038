//! The `:ml` commands.

use std::sync::Arc;

use super::accept::{UNDONE, seen_findings};
use super::copilot::{Copilot, Reply};
use super::loading::where_to_go_on;
use crate::acl2::protocol::{Ask, Peer, UserTheory, WorldState};
use crate::advice::{StopReason, Verdict};
use crate::home;
use crate::library::{Library, Wait};
use crate::report::{self, note};
use crate::survey;
use crate::syntax::{Package, Value, print, to_latin1};

const HELP: &str = "\
after a proof fails, I look for the lemma, hint or measure that it needs.
:ml                 show the advice again, or search on (also after an interrupt)
:ml-accept          admit the failed command with the advice, as one command that :u undoes
:ml-accept-changed  admit the changed version of a false theorem or a faulty definition
:ml-why             where each lemma came from, and how it was tested
:ml-why RULE        why that rule did not apply in the failed proof
:ml-find PATTERN    the rules about a term, here and in the community books
:ml-similar NAME    the cluster of a theorem or function
:ml-clusters        all the clusters of this session
:ml-set KEY VALUE   change a setting for this session. They are now:";

impl Copilot {
    pub(super) fn command(&mut self, key: &Value, args: &Value) -> Reply {
        let text = match key.as_symbol().map(|key| key.name()).unwrap_or_default() {
            b"ML" | b"ML-WHY" | b"ML-ACCEPT" | b"ML-ACCEPT-CHANGED"
                if self.standing == WorldState::Undone =>
            {
                note(UNDONE)
            }
            b"ML" => self.show_or_search_on(),
            b"ML-ACCEPT" => return self.accept(false),
            b"ML-ACCEPT-CHANGED" => return self.accept(true),
            b"ML-WHY" if args.is_cons() => self.why_not(args.car()),
            b"ML-WHY" => match seen_findings(self.case.as_ref()) {
                Ok(findings) => {
                    findings.iter().flat_map(|it| report::why(&it.advice, self.colour())).collect()
                }
                Err(problem) => note(problem),
            },
            b"ML-FIND" => self.look_up(|library, acl2| library.find_text(acl2, args.car())),
            b"ML-SIMILAR" => match args.car().as_symbol() {
                Some(name) => self.look_up(|library, acl2| {
                    let failed = self.case.as_ref().and_then(|case| case.theorem.as_ref());
                    library.similar_text(acl2, (name, failed), self.settings.search.clustering)
                }),
                None => note(":ml-similar takes the name of a theorem or a function."),
            },
            b"ML-CLUSTERS" => match self.link.borrow_mut().ask(&UserTheory { names: Vec::new() }) {
                Ok(own) => to_latin1(&survey::clusters_text(
                    &Arc::new(own),
                    self.settings.search.clustering,
                )),
                Err(error) => note(&format!("{error}.")),
            },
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
        let Some(case) = &self.case else { return note(super::accept::NO_FAILURE) };
        let usual = self.settings.search.budget;
        let budget = match case.findings.last().map(|finding| &finding.advice.verdict) {
            _ if case.is_searching() => usual,
            None if !case.can_search() => return note("nothing was found."),
            _ if !case.can_search() => return self.advice(),
            None => usual,
            Some(Verdict::Open(_)) if self.reconfigured => usual,
            Some(Verdict::Open(open)) if open.reason == StopReason::Budget => {
                case.budget.saturating_mul(2)
            }
            Some(Verdict::Open(open)) if open.reason != StopReason::Exhausted => case.budget,
            Some(_) => return self.advice(),
        };
        self.search(budget, None)
    }

    fn why_not(&self, rule: &Value) -> Vec<u8> {
        let Some(failed) = self.case.as_ref().and_then(|case| case.failed.as_ref()) else {
            return note(super::accept::NO_FAILURE);
        };
        let Some(rule) = rule.as_symbol() else { return note(":ml-why takes the name of a rule.") };
        match failed.why_not(rule, &Default::default()) {
            Ok(remarks) => report::why_not(&remarks, &failed.failure.package, self.colour()),
            Err(problem) => note(&format!("{problem}.")),
        }
    }

    fn accept(&self, changed: bool) -> Reply {
        match self.admissible(changed) {
            Ok(events) => {
                let loaded = self.case.as_ref().and_then(|case| Some((case.file.as_ref()?, case)));
                let text = loaded.map(|(file, case)| where_to_go_on(file, &case.command, changed));
                Reply { text: text.map(|it| self.on_new_line(it)).unwrap_or_default(), events }
            }
            Err(text) => Reply { text: self.on_new_line(text), events: Vec::new() },
        }
    }

    fn look_up(&self, answer: impl FnOnce(&Library, &mut dyn Peer) -> String) -> Vec<u8> {
        let acl2 = &mut *self.link.borrow_mut();
        let (library, warnings) = home::library(&self.settings, acl2, Wait::No);
        warnings
            .iter()
            .flat_map(|warning| note(warning))
            .chain(to_latin1(&answer(&library, acl2)))
            .collect()
    }

    fn set(&mut self, args: &Value) -> Vec<u8> {
        let [key, value] = [0, 1].map(|index| words(args.nth(index)));
        let before = self.settings.lines();
        if let Err(problem) = self.settings.set(&key, &value) {
            return note(&format!("{problem}."));
        }
        if let Err(error) = self.link.borrow_mut().remember_in(home::proofs(&self.settings)) {
            return note(&format!("{error}."));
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
