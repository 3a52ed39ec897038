//! What is shown of the theorem or function under the cursor.

use lsp_server::{RequestId, Response};
use lsp_types::{HoverContents, MarkupContent, MarkupKind, Position, Range};

use super::marks::first_lines;
use super::text::Text;
use crate::advice::Remark;
use crate::front::serving::why_not;
use crate::session::Failed;
use crate::survey::SimilarMembers;
use crate::syntax::{Form, Package, Reader, read_in, shown, unicode};

const STATEMENT_LINES: usize = 30;
const CLUSTER_LINES: usize = 40;

/// A request, with what the text alone can tell.
pub struct Hover {
    id: RequestId,
    pub name: String,
    range: Range,
    /// The form in the file that defines the name.
    written: Option<String>,
    markup: MarkupKind,
}

/// What a file's ACL2 knows of a name.
#[derive(Clone)]
pub struct NameFacts {
    statement: String,
    cluster: String,
    /// What became of it in the last proof that failed.
    fate: Option<String>,
}

impl NameFacts {
    pub fn of(similar: &SimilarMembers, fate: Option<String>) -> NameFacts {
        let lemmas = similar.survey.members[similar.subject].lemmas();
        let lemmas: Vec<_> = lemmas.iter().map(ToString::to_string).collect();
        let used = (!lemmas.is_empty()).then(|| format!("Its proof used {}.", lemmas.join(", ")));
        let lines: Vec<_> = used.into_iter().chain(similar.lines()).collect();
        NameFacts {
            statement: similar.json()["subject"]["text"].as_str().unwrap_or_default().into(),
            cluster: first_lines(&unicode(&lines.join("\n")), CLUSTER_LINES),
            fate,
        }
    }
}

/// In words, if the name is that of a rule which the failed proof had.
pub fn fate_in(failed: &Failed, name: &str) -> Option<String> {
    let remarks = why_not(failed, name, &Default::default()).ok()?;
    let is_rule = !matches!(remarks.first()?.0, Remark::Unknown(_) | Remark::NoRule(_));
    let subject = failed.failure.name.map_or("the last thm".into(), |it| unicode(&it.to_string()));
    let lines =
        [format!("Where {subject} failed:")].into_iter().chain(remarks.into_iter().map(|it| it.1));
    is_rule.then(|| Vec::from_iter(lines).join("\n"))
}

impl Hover {
    /// `None` if no name is there.
    pub fn at(id: RequestId, text: &str, position: Position, markup: MarkupKind) -> Option<Hover> {
        let text = Text::new(text, false);
        let (before, after) = text.bytes.split_at(text.offset(position));
        let is_in_name = |byte: &&u8| !byte.is_ascii_whitespace() && !b"()'`,\";".contains(byte);
        let word = before.len() - before.iter().rev().take_while(is_in_name).count()
            ..before.len() + after.iter().take_while(is_in_name).count();
        let spelling = &text.bytes[word.clone()];
        let name = read_in(spelling, &Package::acl2()).ok()?.as_symbol()?;
        if name.is_keyword() {
            return None;
        }
        let written = definition(&text.bytes, name.name());
        Some(Hover { id, name: shown(spelling), range: text.range(&word), written, markup })
    }

    pub fn answer(self, known: Option<NameFacts>) -> Response {
        let fate = known.as_ref().and_then(|it| it.fate.clone());
        let (stated, cluster) = known.map(|it| (it.statement, it.cluster)).unzip();
        let statement = self.written.or(stated).map(|it| first_lines(&it, STATEMENT_LINES));
        let block = |(language, text): (&str, Option<String>)| match self.markup {
            MarkupKind::Markdown => Some(fenced(language, &text?)),
            MarkupKind::PlainText => text,
        };
        let blocks: Vec<_> = [("lisp", statement), ("text", fate), ("text", cluster)]
            .into_iter()
            .filter_map(block)
            .collect();
        let contents = MarkupContent { kind: self.markup, value: blocks.join("\n\n") };
        let hover =
            lsp_types::Hover { contents: HoverContents::Markup(contents), range: Some(self.range) };
        Response::new_ok(self.id, (!blocks.is_empty()).then_some(hover))
    }
}

/// The first form, at any depth, that seems to define a function or theorem of this name.
fn definition(text: &[u8], name: &[u8]) -> Option<String> {
    let defines = |form: &Form| {
        let operator = form.operator();
        operator.starts_with(b"DEF")
            && !(operator.starts_with(b"DEFSECTION") || operator.starts_with(b"DEFXDOC"))
            && form.value.nth(1).as_symbol().is_some_and(|it| it.name() == name)
    };
    Reader::new(text, &Package::acl2()).map_while(Result::ok).find_map(|top| {
        let mut pending = vec![&top];
        while let Some(form) = pending.pop() {
            if defines(form) {
                return Some(shown(&text[form.span.clone()]));
            }
            pending.extend(form.parts.iter().rev());
        }
        None
    })
}

/// The fence is longer than any run of backquotes inside it, so that the text stays text.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}{language}\n{text}\n{fence}")
}

#[test]
fn the_text_alone_gives_the_statement_and_it_stays_text() {
    let text = "(defsection f\n (defun f (x) \"\n```\" x))\n(thm (F y) :hints";
    let hover = |line, column| {
        let hover = Hover::at(1.into(), text, Position::new(line, column), MarkupKind::Markdown)?;
        hover.answer(None).response_result.unwrap()["contents"]["value"].as_str().map(String::from)
    };
    assert_eq!(hover(3, 6).unwrap(), "````lisp\n(defun f (x) \"\n```\" x)\n````");
    assert_eq!([hover(3, 8), hover(3, 13), hover(1, 0), hover(9, 9)], [None, None, None, None]);
}
