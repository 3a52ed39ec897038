//! Prints an event over several lines, indented as in the community books.

use super::printer::is_quotation;
use super::{Package, Symbol, Value, print};

const WIDTH: usize = 79;
/// A call with more than one compound argument is broken up if it is longer than this.
const COMFORTABLE: usize = 56;
/// Deeper forms are printed flat, which bounds the recursion.
const MAX_DEPTH: usize = 40;

/// Like [`print`], with line breaks.
pub fn layout(value: &Value, package: &Package) -> String {
    layout_at(value, package, 0)
}

/// The layout of a form that starts at `column`. Its first line is not indented.
pub fn layout_at(value: &Value, package: &Package, column: usize) -> String {
    let mut page = Sheet { text: String::new(), column, package, depth: 0 };
    page.form(value, 0);
    page.text
}

/// The layout of the value of a `:hints` option that starts at `column`.
pub fn layout_hints(hints: &Value, package: &Package, column: usize) -> String {
    let mut page = Sheet { text: String::new(), column, package, depth: 0 };
    page.hints(hints, 1);
    page.text
}

struct Sheet<'a> {
    text: String,
    column: usize,
    package: &'a Package,
    depth: usize,
}

/// For a form with a body, how many arguments stay on the first line.
fn header_length(operator: Symbol) -> Option<usize> {
    Some(match operator.name() {
        b"PROGN" | b"MUTUAL-RECURSION" => 0,
        b"DEFINES" | b"DEFRET" | b"DEFRETD" | b"DEFRULEL" | b"DEFRULEDL" => 1,
        b"DEFINE" => 2,
        b"DEFTHM" | b"DEFTHMD" | b"DEFRULE" | b"DEFRULED" | b"DEFSECTION" | b"ENCAPSULATE" => 1,
        b"LET" | b"LET*" | b"B*" | b"LAMBDA" | b"CASE" | b"CASE-MATCH" => 1,
        b"DEFUN" | b"DEFUND" | b"DEFUN-SK" | b"DEFUN-NX" | b"DEFMACRO" | b"MV-LET" => 2,
        _ => return None,
    })
}

pub fn is_keyword(value: &Value) -> bool {
    value.as_symbol().is_some_and(Symbol::is_keyword)
}

fn is_compound(value: &Value) -> bool {
    value.is_cons() && !is_quotation(value)
}

/// The elements of a true list.
fn elements(value: &Value) -> Option<Vec<&Value>> {
    let mut items = value.iter();
    let elements: Vec<_> = items.by_ref().collect();
    (items.rest.is_nil() && !elements.is_empty()).then_some(elements)
}

/// Whether the books would break this form even where it fits on the line.
fn wants_breaks(value: &Value, length: usize) -> bool {
    let has_body =
        |form: &Value| form.head().and_then(header_length).is_some() && form.nth(2).is_cons();
    if !is_quotation(value) && value.iter().any(has_body) {
        return true;
    }
    let Some(operator) = value.head() else { return false };
    let compound = value.cdr().iter().filter(|arg| is_compound(arg)).count();
    match operator.name() {
        b"IMPLIES" => length > 32,
        b"COND" => compound > 1,
        b"IF" | b"EQUAL" | b"IFF" => compound > 1 && length > 40,
        b"LAMBDA" => length > COMFORTABLE,
        _ => header_length(operator).is_some() || (compound > 1 && length > COMFORTABLE),
    }
}

impl Sheet<'_> {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column = match text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + text.chars().count(),
        };
    }

    fn new_line(&mut self, column: usize) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', column));
        self.column = column;
    }

    /// `closers` is the number of parentheses that will follow on the same line.
    fn form(&mut self, value: &Value, closers: usize) {
        let flat = print(value, self.package);
        let fits = self.column + flat.len() + closers <= WIDTH;
        let stays_flat = self.depth >= MAX_DEPTH || (fits && !wants_breaks(value, flat.len()));
        let Some(items) = elements(value).filter(|_| !stays_flat) else { return self.write(&flat) };
        self.depth += 1;
        if is_quotation(value) {
            self.write("'");
            self.form(items[1], closers);
        } else {
            self.write("(");
            self.contents(&items, closers + 1);
            self.write(")");
        }
        self.depth -= 1;
    }

    fn contents(&mut self, items: &[&Value], closers: usize) {
        let inside = self.column;
        let (first, args) = (items[0], &items[1..]);
        let Some(operator) = first.as_symbol().filter(|_| !args.is_empty()) else {
            return self.stack(items, closers);
        };
        self.form(first, 0);
        if let Some(length) = header_length(operator).filter(|&length| length < args.len()) {
            for arg in &args[..length] {
                self.write(" ");
                self.header_item(arg, operator);
            }
            self.new_line(inside + 1);
            return self.stack(&args[length..], closers);
        }
        match (operator.name(), args) {
            (b"LOCAL", _) => self.new_line(inside),
            (b"IF", [test, then, otherwise]) => {
                self.write(" ");
                self.stack(&[test, then], 0);
                self.new_line(inside + 1);
                return self.form(otherwise, closers);
            }
            _ if self.is_cramped(args) && self.column > inside + 3 => self.new_line(inside + 1),
            _ => self.write(" "),
        }
        self.stack(args, closers);
    }

    /// Whether arguments aligned after the operator would have too little room.
    fn is_cramped(&self, args: &[&Value]) -> bool {
        let room = WIDTH.saturating_sub(self.column + 1);
        room < 36 && args.iter().any(|arg| print(arg, self.package).len() >= room)
    }

    fn header_item(&mut self, item: &Value, operator: Symbol) {
        let is_name = matches!(operator.name(), b"DEFTHM" | b"DEFTHMD" | b"CASE" | b"CASE-MATCH");
        match elements(item) {
            None if item.is_nil() && !is_name => self.write("()"),
            Some(bindings) if matches!(operator.name(), b"LET" | b"LET*" | b"B*") => {
                self.write("(");
                self.stack(&bindings, 1);
                self.write(")");
            }
            _ => self.form(item, 0),
        }
    }

    /// Puts the items under each other. A keyword keeps its value, and atoms fill their lines.
    fn stack(&mut self, items: &[&Value], closers: usize) {
        let column = self.column;
        let fills = !items.iter().any(|item| is_compound(item) || is_keyword(item));
        let mut after_key = None;
        for (index, &item) in items.iter().enumerate() {
            let closers = if index + 1 == items.len() { closers } else { 0 };
            let key = after_key.take();
            let fits = || self.column + 1 + print(item, self.package).len() + closers <= WIDTH;
            if key.is_some() || (index > 0 && fills && fits()) {
                self.write(" ");
            } else if index > 0 {
                self.new_line(column);
            }
            match key.map(Symbol::name) {
                Some(b"HINTS" | b"GUARD-HINTS") => self.hints(item, closers),
                Some(_) => self.form(item, closers),
                None => {
                    after_key = item.as_symbol().filter(|symbol| symbol.is_keyword());
                    self.form(item, closers);
                }
            }
        }
    }

    /// Each hint has its own lines, and so has each keyword in it.
    fn hints(&mut self, hints: &Value, closers: usize) {
        let Some(hints) = elements(hints) else { return self.form(hints, closers) };
        self.write("(");
        let column = self.column;
        for (index, hint) in hints.iter().enumerate() {
            if index > 0 {
                self.new_line(column);
            }
            let closers = if index + 1 == hints.len() { closers + 1 } else { 0 };
            let fits = self.column + print(hint, self.package).len() + closers <= WIDTH;
            let is_short = |items: &Vec<&Value>| fits && items.len() <= 3;
            match elements(hint).filter(|items| items[0].as_bytes().is_some() && !is_short(items)) {
                Some(items) => {
                    self.write("(");
                    self.stack(&items, closers + 1);
                    self.write(")");
                }
                None => self.form(hint, closers),
            }
        }
        self.write(")");
    }
}
