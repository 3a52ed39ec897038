//! The account that closes a run.

use crate::advice::Verdict;
use crate::report::{self, counted};
use crate::session::{Checked, Fate, Finding};
use crate::syntax::SourceFile;

/// How many failures came to what.
#[derive(Default)]
pub struct Tally {
    pub fixed: usize,
    pub unplaced: usize,
    pub refuted: usize,
    pub open: usize,
    pub errors: usize,
}

impl Tally {
    pub fn of(checked: &Checked) -> Tally {
        let errors = checked.problems.len() + checked.unfinished;
        let mut tally = Tally { errors, ..Tally::default() };
        for Finding { fate, advice, circumstances, .. } in &checked.findings {
            *match (fate, &advice.verdict) {
                (Fate::Fixed, _) => &mut tally.fixed,
                // It may fail even with the advice.
                (_, Verdict::Proved(_)) if circumstances.obstacle.is_some() => &mut tally.open,
                (_, Verdict::Proved(_)) => &mut tally.unplaced,
                (_, Verdict::False(_)) => &mut tally.refuted,
                (_, Verdict::Open(_)) => &mut tally.open,
            } += 1;
        }
        tally
    }

    /// Whether every failure has a repair.
    pub fn is_settled(&self) -> bool {
        self.refuted + self.open + self.errors == 0
    }
}

/// The totals, then a line for each failure in the order of the file.
pub fn summary(source: &SourceFile, checked: &Checked) -> String {
    let tally = Tally::of(checked);
    let counts = [
        (tally.fixed + tally.unplaced, "repaired"),
        (tally.refuted, "false"),
        (tally.open, "open"),
        (tally.errors, "with another error"),
    ];
    let total = counts.iter().map(|(count, _)| count).sum();
    let counts = counts.iter().filter(|(count, _)| *count > 0);
    let counts: String = counts.map(|(count, word)| format!(", {count} {word}")).collect();
    let mut text = format!("{}: {}{counts}", source.path.display(), counted(total, "failure"));
    if checked.unskipped > 0 {
        text += &format!("; {} can do without skip-proofs", counted(checked.unskipped, "event"));
    }
    let of_findings = checked.findings.iter().map(|finding| {
        let fate = match finding.fate {
            Fate::Fixed if finding.fix.as_ref().is_some_and(|fix| fix.is_changed) => " (changed)",
            Fate::Unplaced => " (to be put in by hand)",
            Fate::Assumed => " (assumed)",
            Fate::Dropped => " (dropped)",
            Fate::Fixed | Fate::Stopped => "",
        };
        let assumed = finding
            .circumstances
            .assumed
            .iter()
            .map(|name| name.to_string().escape_debug().to_string());
        let assumed =
            Some(assumed.collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty());
        let assumed = assumed.map(|names| format!(", assuming {names}")).unwrap_or_default();
        (finding.place.start, format!("{}{assumed}{fate}", report::summary(&finding.advice)))
    });
    let of_problems = checked.problems.iter().map(|problem| {
        let first_line = problem.message.lines().next().unwrap_or_default();
        (problem.place.start, first_line.trim_end_matches(':').to_owned())
    });
    let mut rows: Vec<_> = of_findings.chain(of_problems).collect();
    rows.sort_by_key(|&(offset, _)| offset);
    text.extend(rows.iter().map(|(offset, row)| format!("\n  {}: {row}", source.place(*offset))));
    text
}
