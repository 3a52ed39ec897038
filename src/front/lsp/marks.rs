//! What a check found, in the editor's terms.

use std::ops::Range;

use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString, TextEdit};

use super::text::Text;
use crate::acl2::AssumedBook;
use crate::advice::Verdict;
use crate::front::serving::checkpoints;
use crate::report::{self, BlockStyle};
use crate::session::{Finding, Problem};
use crate::syntax::{Form, SourceFile, Value, latin1, print};

/// The code of what the reader has to say.
pub const SYNTAX: &str = "syntax";
/// A checkpoint is cut off after this many lines.
const CHECKPOINT_LINES: usize = 40;
const MOST_STRAY_CLOSES: usize = 20;

#[derive(Clone)]
pub struct Mark {
    pub diagnostic: Diagnostic,
    pub remedy: Option<Remedy>,
}

/// An edit that ACL2 has admitted.
#[derive(Clone)]
pub struct Remedy {
    pub title: String,
    pub edits: Vec<TextEdit>,
    /// Whether it makes the event say less than it did.
    pub is_changed: bool,
}

pub fn first_lines(text: &str, most: usize) -> String {
    let cut = text.lines().nth(most).map(|_| "...");
    text.lines().take(most).chain(cut).collect::<Vec<_>>().join("\n")
}

impl Mark {
    pub fn error(text: &Text, place: &Range<usize>, code: &str, message: String) -> Mark {
        let diagnostic = Diagnostic {
            range: text.range(place),
            severity: Some(DiagnosticSeverity::ERROR),
            code: Some(NumberOrString::String(code.into())),
            source: Some("acl2ml".into()),
            message,
            ..Diagnostic::default()
        };
        Mark { diagnostic, remedy: None }
    }

    pub fn is_of_syntax(&self) -> bool {
        self.diagnostic.code == Some(NumberOrString::String(SYNTAX.into()))
    }

    pub fn of_problem(text: &Text, source: &SourceFile, problem: &Problem) -> Mark {
        let code = if problem.is_of_syntax(source) { SYNTAX } else { "error" };
        Mark::error(text, &problem.place, code, problem.message.clone())
    }

    /// A warning at the first form that names one of the books, or else at the very first.
    pub fn of_books(text: &Text, source: &SourceFile, books: &[&AssumedBook], words: &str) -> Mark {
        let names_it = |form: &&Form| {
            let mut names = form.value.nodes().filter_map(Value::as_bytes);
            names.any(|name| books.iter().any(|book| book.is_named(name)))
        };
        let form = source.forms.iter().find(names_it).or(source.forms.first());
        let place = form.map_or(0..0, |form| form.span.clone());
        let mut mark = Mark::error(text, &place, "assumed", format!("This check {words}."));
        mark.diagnostic.severity = Some(DiagnosticSeverity::WARNING);
        mark
    }

    pub fn of_finding(text: &Text, finding: &Finding) -> Mark {
        let summary = report::summary(&finding.advice);
        let (code, headline) = match finding.advice.verdict {
            Verdict::Proved(_) => ("repairable", format!("ACL2 fails here, but {summary}.")),
            Verdict::False(_) => ("false", format!("{summary}.")),
            Verdict::Open(_) => ("open", format!("ACL2 fails here, and {summary}.")),
        };
        let checkpoint =
            checkpoints(&finding.failure).next().filter(|_| code != "false").map(|(id, goal)| {
                format!("Key checkpoint, {id}:\n{}", first_lines(&goal, CHECKPOINT_LINES))
            });
        let advice =
            latin1(&finding.block(BlockStyle { colour: false, closing: finding.closing() }));
        let parts = [Some(headline), checkpoint, Some(advice.trim_end().into())];
        let message = text.shown(&Vec::from_iter(parts.into_iter().flatten()).join("\n\n"));
        let remedy = finding.fix.as_ref().and_then(|fix| {
            let title = text.shown(&changed_title(finding).unwrap_or(format!("Repair: {summary}")));
            let title = title.replace(char::is_control, " ");
            Some(Remedy { title, edits: text.edits(&fix.changes)?, is_changed: fix.is_changed })
        });
        Mark { remedy, ..Mark::error(text, &finding.place, code, message) }
    }

    /// What the author may not have meant.
    pub fn warnings(text: &Text, source: &SourceFile) -> Vec<Mark> {
        let strays = source.stray_closes.iter().take(MOST_STRAY_CLOSES);
        let strays = strays.map(|&at| (at, "This ) closes nothing, which only some Lisps allow."));
        let marker = source.marker.map(|at| (at, "What follows (i-am-here) is not checked."));
        let order = (source.start() > 0).then_some((0, "ACL2 cannot read a byte-order mark."));
        let warning = |(at, message): (usize, &str)| {
            let mut mark = Mark::error(text, &(at..at + 1), SYNTAX, message.into());
            mark.diagnostic.severity = Some(DiagnosticSeverity::WARNING);
            mark
        };
        order.into_iter().chain(strays).chain(marker).map(warning).collect()
    }
}

fn changed_title(Finding { advice, .. }: &Finding) -> Option<String> {
    let condition = print(&report::correction(advice)?.hypothesis, &advice.package);
    let noun = report::noun(advice.kind);
    let name = advice.name.map(|name| format!(" {name}"));
    let change = match report::renaming(advice) {
        Some(renaming) => format!("put {renaming}"),
        None => format!("add the condition {condition}"),
    };
    Some(format!("CHANGE the {noun}{}: {change}", name.unwrap_or_default()))
}
