//! The steps of a search, for people and for programs.

use serde_json::{Value as Json, json};

use super::words::subject;
use crate::advice::{Advice, Note};
use crate::syntax::{Package, print, readable, to_latin1};

const VERSION: u32 = 1;
/// A longer list is shown to people as its length.
const LONGEST_SHOWN: usize = 24;

fn shown(fact: &Json) -> String {
    match fact {
        Json::String(text) => text.clone(),
        Json::Array(items) if items.len() > LONGEST_SHOWN => items.len().to_string(),
        Json::Array(items) => format!("({})", Vec::from_iter(items.iter().map(shown)).join(" ")),
        _ => fact.to_string(),
    }
}

/// The text of `--trace`: a line for each step of the search, then how many were of each stage.
pub fn trace(advice: &Advice) -> Vec<u8> {
    let mut text = format!("; acl2ml: trace of the search for {}\n", subject(advice));
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for (at, Note { stage, formula, facts }) in &advice.trace {
        let form = formula.iter().map(|it| print(&readable(it), &advice.package) + " ");
        let facts = facts.as_object().into_iter().flatten();
        let facts = facts.filter(|(key, fact)| *key != "hints" && **fact != json!([]));
        let facts = Vec::from_iter(facts.map(|(key, fact)| format!("{key} {}", shown(fact))));
        let (at, form, facts) = (at.as_secs_f64(), String::from_iter(form), facts.join(", "));
        let line = format!("; {at:7.3} {stage:<12} {form}[{facts}]");
        text += &line.replace(|c: char| c.is_ascii_control(), " ");
        text.push('\n');
        match counts.iter_mut().find(|(known, _)| known == stage) {
            Some((_, count)) => *count += 1,
            None => counts.push((stage, 1)),
        }
    }
    let counts: String = counts.iter().map(|(stage, count)| format!("{count} {stage}, ")).collect();
    text += &format!("; {counts}{:.3} s in all\n", advice.elapsed.as_secs_f64());
    to_latin1(&text)
}

/// The same as JSON lines, after one that names the search.
pub fn trace_lines(advice: &Advice) -> String {
    let first = json!({"stage": "search", "version": VERSION, "subject": subject(advice)});
    let steps = advice.trace.iter().map(|(at, Note { stage, formula, facts })| {
        let mut line = facts.clone();
        line["stage"] = json!(stage);
        line["at"] = json!(at.as_millis() as f64 / 1000.0);
        if let Some(formula) = formula {
            line["formula"] = json!(print(&formula.to_value(), &Package::acl2()));
        }
        line
    });
    let lines = [first].into_iter().chain(steps);
    lines.map(|line| super::json::line(&line)).collect()
}
