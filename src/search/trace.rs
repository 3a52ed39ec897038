//! What a search has to tell, for `--trace` and `--trace-file`.

use serde_json::{Value as Json, json};

use super::graph::Graph;
use super::job::{Attempt, Trial};
use super::plan::Plan;
use crate::advice::Note;
use crate::logic::Hint;
use crate::theory::Statement;

/// `None` when no one asked, so that nothing is formatted.
pub struct Trace(Option<Vec<Note>>);

/// The plan's part of a note. `hints` says what kind each is, and `written` all of it.
pub fn plan_facts(goal: usize, plan: &Plan) -> Json {
    let hints = Vec::from_iter(plan.hints.iter().flat_map(Hint::atoms).map(|it| it.label()));
    let written = Vec::from_iter(plan.hints.iter().map(|it| format!("{it:?}")));
    json!({"goal": goal, "lemmas": Vec::from_iter(plan.goals()), "hints": hints, "written": written})
}

/// The facts of both.
pub fn joined(mut facts: Json, more: Json) -> Json {
    if let (Json::Object(facts), Json::Object(more)) = (&mut facts, more) {
        facts.extend(more);
    }
    facts
}

/// To two places, which is all that a cost means.
pub fn rounded(cost: f32) -> f64 {
    (f64::from(cost) * 100.0).round() / 100.0
}

impl Trace {
    pub fn new(wanted: bool) -> Trace {
        Trace(wanted.then(Vec::new))
    }

    pub fn note(
        &mut self,
        stage: &'static str,
        about: Option<&Statement>,
        facts: impl FnOnce() -> Json,
    ) {
        if let Some(notes) = &mut self.0 {
            notes.push(Note { stage, formula: about.map(Statement::formula), facts: facts() });
        }
    }

    pub fn attempt(
        &mut self,
        graph: &Graph,
        trial: &Trial,
        (candidate, cost): (Option<usize>, f32),
        attempt: &Attempt,
    ) {
        let Trial { goal, plan, reach, probe, .. } = trial;
        let assumes = plan.goals().any(|lemma| !graph.is_proved(lemma));
        let stage = match (attempt.passed, assumes) {
            (true, _) if probe.is_some() => "closes",
            (false, _) if probe.is_some() => "leaves-open",
            (true, true) => "helps",
            (true, false) => "proved",
            _ if attempt.looping_lemmas.len() + attempt.looping_rules.len() > 0 => "loops",
            _ if attempt.cut_short => "out-of-steps",
            (false, true) => "no-help",
            (false, false) => "unproved",
        };
        self.note(stage, None, || {
            let (cost, depth) = (rounded(cost), reach.induction_depth());
            let outcome =
                json!({"candidate": candidate, "used": attempt.used, "cost": cost, "depth": depth, "steps": attempt.steps});
            joined(plan_facts(*goal, plan), outcome)
        });
    }

    pub fn drain(&mut self) -> Vec<Note> {
        self.0.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
