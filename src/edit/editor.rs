//! Changes to a file's bytes, laid out like the text around them.

use std::ops::Range;

use super::change::{Change, edited};
use super::site::Site;
use crate::syntax::{
    Form, Package, Reader, SourceFile, Value, is_keyword, latin1, layout_at, layout_hints, print,
    read_in, sym, to_latin1,
};

const TAB_WIDTH: usize = 8;

#[derive(Clone)]
pub struct Editor<'a> {
    source: &'a SourceFile,
    package: &'a Package,
    /// Written before each new form.
    prefix: String,
    pub changes: Vec<Change>,
}

impl<'a> Editor<'a> {
    /// For changes at `site`, printed in `package`.
    pub fn new(source: &'a SourceFile, site: &Site, package: &'a Package) -> Editor<'a> {
        let name = print(&Value::string(package.name()), package);
        let prefix = if site.repackaged { format!("#!{name} ") } else { String::new() };
        Editor { source, package, prefix, changes: Vec::new() }
    }

    /// The text of `form` with the changes within it, as if it started its line.
    pub fn text_of(&self, form: &Form) -> String {
        let text = latin1(&edited(&self.source.text, form.span.clone(), &self.changes));
        let spans_lines = |node: &Value| node.as_bytes().is_some_and(|text| text.contains(&b'\n'));
        if form.value.nodes().any(spans_lines) {
            return text;
        }
        text.replace(&new_line(self.column(form.span.start)), "\n")
    }

    /// The form as ACL2 reads it, with its symbols in their packages.
    pub fn value_of(&self, form: &Form) -> Value {
        let text = &self.source.text[form.prefix_start..form.span.end];
        read_in(text, self.package).unwrap_or_else(|_| form.value.clone())
    }

    /// Each new line ends as the line that is edited does.
    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        let (before, after) = self.source.text.split_at(range.start);
        let is_newline = |&byte: &u8| byte == b'\n';
        let newline = after.iter().position(is_newline).map(|at| at + before.len());
        let newline = newline.or_else(|| before.iter().rposition(is_newline));
        let crlf = newline.is_some_and(|at| self.source.text[..at].ends_with(b"\r"));
        let new = if crlf { new.replace("\r\n", "\n").replace('\n', "\r\n") } else { new.into() };
        self.changes.push(Change { range, text: to_latin1(&new) });
    }

    pub fn insert(&mut self, at: usize, new: &str) {
        self.replace(at..at, new);
    }

    /// Takes out `form`, with the space since `previous` unless a comment is in that.
    pub fn delete_after(&mut self, previous: &Form, form: &Form) {
        let is_blank = self.is_blank(previous.span.end..form.prefix_start);
        self.replace(
            if is_blank { previous.span.end } else { form.prefix_start }..form.span.end,
            "",
        );
    }

    /// The same with the space up to `next`.
    pub fn delete_before(&mut self, form: &Form, next: &Form) {
        let is_blank = self.is_blank(form.span.end..next.prefix_start);
        self.replace(
            form.prefix_start..if is_blank { next.prefix_start } else { form.span.end },
            "",
        );
    }

    fn is_blank(&self, range: Range<usize>) -> bool {
        self.source.text[range].trim_ascii().is_empty()
    }

    /// The text of a new form that starts at `column`.
    pub fn form(&self, value: &Value, column: usize) -> String {
        let prefix = if is_keyword(value) { "" } else { &self.prefix };
        format!("{prefix}{}", layout_at(value, self.package, column + prefix.len()))
    }

    pub fn flat(&self, value: &Value) -> String {
        format!(
            "{}{}",
            if is_keyword(value) { "" } else { &self.prefix },
            print(value, self.package)
        )
    }

    pub fn hints(&self, hints: &Value, column: usize) -> String {
        format!("{}{}", self.prefix, layout_hints(hints, self.package, column + self.prefix.len()))
    }

    fn line_start(&self, offset: usize) -> usize {
        let newline = self.source.text[..offset].iter().rposition(|&byte| byte == b'\n');
        newline.map_or(self.source.start(), |at| at + 1)
    }

    pub fn column(&self, offset: usize) -> usize {
        self.source.text[self.line_start(offset)..offset].iter().fold(
            0,
            |column, byte| match byte {
                b'\t' => column + TAB_WIDTH - column % TAB_WIDTH,
                _ => column + 1,
            },
        )
    }

    pub fn starts_line(&self, offset: usize) -> bool {
        self.source.text[self.line_start(offset)..offset].trim_ascii().is_empty()
    }

    pub fn is_one_line(&self, form: &Form) -> bool {
        !self.source.text[form.span.clone()].contains(&b'\n')
    }

    /// Puts events after `last`, each under the other at `column`.
    pub fn append_events(&mut self, last: &Form, column: usize, events: &[Value]) {
        let lines =
            events.iter().map(|it| format!("\n{}{}", new_line(column), self.form(it, column)));
        let text: String = lines.collect();
        if !text.is_empty() {
            self.insert(last.span.end, &text);
        }
    }

    /// Puts events before a site and the comment attached to it.
    pub fn insert_events(&mut self, site: &Site, events: &[Value]) {
        let start = site.unit.prefix_start;
        let column = self.column(start);
        let indent = " ".repeat(column);
        let above = self.attached_comment(site);
        for event in events {
            let event = self.form(event, column);
            match above {
                Some(line) => self.insert(line, &format!("{indent}{event}\n\n")),
                None => self.insert(start, &format!("{event}\n{indent}")),
            }
        }
    }

    /// Puts the site's event and events before it in an `encapsulate`, to keep them from later
    /// proofs. They are not indented, since the user's own lines must stay as they are.
    pub fn enclose(&mut self, site: &Site, events: &[Value]) {
        let span = &site.event.span;
        let column = self.column(span.start);
        let line = new_line(column);
        let events: String = events.iter().map(|it| self.form(it, column) + &line).collect();
        let opening = self.form(&sym!("ENCAPSULATE").into(), column);
        self.insert(span.start, &format!("({opening} (){line}{events}"));
        self.insert(span.end, ")");
    }

    /// The start of the unbroken run of comment lines that ends with the site's first line;
    /// `None` if the site shares that line with what is before it.
    fn attached_comment(&self, site: &Site) -> Option<usize> {
        let gap_start = site.previous_end.unwrap_or(self.source.start());
        let gap = &self.source.text[gap_start..site.unit.prefix_start];
        let mut starts = Vec::from_iter(site.previous_end.is_none().then_some(0));
        let mut end = 0;
        for (index, line) in gap.split_inclusive(|&byte| byte == b'\n').enumerate() {
            end += line.len();
            let follows_code = index == 0 && site.previous_end.is_some();
            if line.ends_with(b"\n") && (follows_code || line.trim_ascii().is_empty()) {
                starts.push(end);
            }
        }
        // A blank line may be inside a block comment, or inside a form that `#+` leaves out.
        let is_outside = |&start: &usize| Reader::new(&gap[..start], self.package).next().is_none();
        starts.into_iter().rfind(is_outside).map(|start| gap_start + start)
    }
}

pub fn new_line(column: usize) -> String {
    format!("\n{}", " ".repeat(column))
}
