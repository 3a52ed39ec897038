//! What a search has to tell, for `--trace`.

use super::graph::Graph;
use super::job::{Attempt, Trial};
use crate::syntax::{Value, readable};
use crate::theory::Statement;

pub struct Note {
    pub stage: &'static str,
    pub form: Value,
    pub text: String,
}

/// `None` when no one asked, so that nothing is formatted.
pub struct Trace(Option<Vec<Note>>);

impl Trace {
    pub fn new(wanted: bool) -> Trace {
        Trace(wanted.then(Vec::new))
    }

    pub fn note(
        &mut self,
        stage: &'static str,
        about: Option<&Statement>,
        text: impl FnOnce() -> String,
    ) {
        if let Some(notes) = &mut self.0 {
            let form = about.map(|it| readable(&it.formula())).unwrap_or_default();
            notes.push(Note { stage, form, text: text() });
        }
    }

    pub fn attempt(&mut self, graph: &Graph, trial: &Trial, cost: f32, attempt: &Attempt) {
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
            let mark = |lemma| if attempt.used.contains(&lemma) { "*" } else { "" };
            let lemmas: Vec<String> = plan.goals().map(|it| format!("{it}{}", mark(it))).collect();
            let steps = attempt.steps.map_or("ran away".into(), |steps| format!("{steps} steps"));
            let (lemmas, hints, depth) = (lemmas.join(" "), &plan.hints, reach.induction_depth());
            format!("goal {goal} with [{lemmas}] {hints:?}, cost {cost:.1}: depth {depth}, {steps}")
        });
    }

    pub fn drain(&mut self) -> Vec<Note> {
        self.0.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
