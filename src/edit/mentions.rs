//! Where a text mentions a name, and the edits that replace such a mention or leave it out. This
//! goes by keywords alone, and so needs no knowledge of any macro.

use std::ops::Range;

use super::change::Change;
use super::site::is_named;
use crate::syntax::{Form, Package, Reader, Symbol, Value, is_keyword, print, to_latin1};

/// Mentions inside deeper forms are not looked for, which bounds the recursion.
const MAX_DEPTH: usize = 200;

/// What a part of a hint holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Theory,
    Instances,
    /// One term, or a list of them.
    Calls,
    /// Something that is of use only as a whole.
    Whole,
}

fn role_after(keyword: &Form) -> Option<Role> {
    match keyword.value.as_symbol().filter(|it| it.is_keyword())?.name() {
        b"IN-THEORY" | b"ENABLE" | b"DISABLE" | b"E/D" => Some(Role::Theory),
        b"USE" | b"BY" => Some(Role::Instances),
        b"EXPAND" | b"HANDS-OFF" => Some(Role::Calls),
        b"INDUCT" | b"CASES" => Some(Role::Whole),
        _ => None,
    }
}

/// A stretch of text, read as ACL2 reads it but for its quotes, so that quoted lists have parts.
pub struct Passage<'a> {
    text: &'a [u8],
    package: &'a Package,
    forms: Vec<Form>,
}

/// The forms that lead from one of a passage's own down to a part of it.
#[derive(Clone)]
pub struct Mention<'a>(Vec<&'a Form>);

impl<'a> Passage<'a> {
    pub fn new(text: &'a [u8], range: Range<usize>, package: &'a Package) -> Passage<'a> {
        let unquoted = |at: usize| match (at.checked_sub(1).map(|it| text[it]), text[at]) {
            _ if at < range.start => b' ',
            (Some(b'#' | b'\\'), byte) => byte,
            (_, b'\'' | b'`' | b',') | (Some(b','), b'@') => b' ',
            (_, byte) => byte,
        };
        let plain: Vec<u8> = (0..range.end).map(unquoted).collect();
        let forms = Reader::new(&plain, package).map_while(Result::ok).collect();
        Passage { text, package, forms }
    }

    pub fn mentions(&self, name: Symbol) -> Vec<Mention<'_>> {
        fn collect<'f>(
            chain: &mut Vec<&'f Form>,
            forms: &'f [Form],
            name: Symbol,
        ) -> Vec<Mention<'f>> {
            let mut found = Vec::new();
            for form in forms {
                chain.push(form);
                if form.value.as_symbol() == Some(name) {
                    found.push(Mention(chain.clone()));
                } else if chain.len() < MAX_DEPTH {
                    found.extend(collect(chain, &form.parts, name));
                }
                chain.pop();
            }
            found
        }
        collect(&mut Vec::new(), &self.forms, name)
    }

    pub fn is_quoted(&self, mention: &Mention) -> bool {
        mention.0.iter().any(|form| self.text[..form.span.start].ends_with(b"'"))
    }

    /// Puts names in the form's place, in capitals if it is written so.
    pub fn replaced(&self, form: &Form, names: &[Symbol]) -> Change {
        let is_capital = !self.text[form.span.clone()].iter().any(u8::is_ascii_lowercase);
        let written = |&name: &Symbol| match print(&Value::Sym(name), self.package) {
            plain if is_capital && !plain.contains('|') => plain.to_ascii_uppercase(),
            other => other,
        };
        let text = to_latin1(&Vec::from_iter(names.iter().map(written)).join(" "));
        Change { range: form.span.clone(), text }
    }

    /// Leaves the part out, with its keyword, and with whatever would be left empty.
    pub fn removed(&self, part: &Mention) -> Option<Change> {
        let (parent, place) = (part.parent()?, part.place()?);
        let first = place - usize::from(part.is_option());
        let holder = parent.form();
        let rest = [&holder.parts[..first], &holder.parts[place + 1..]];
        let rest: Vec<&Value> = rest.into_iter().flatten().map(|form| &form.value).collect();
        let is_any =
            |value: &Value, names: &[&[u8]]| names.iter().any(|name| is_named(value, name));
        let emptied = match rest[..] {
            [] if parent.is_option() => Some(parent.clone()),
            [] => parent.parent().filter(|lists| {
                let is_idle = |it: &Form| {
                    it.span == holder.span
                        || it.value.is_nil()
                        || is_any(&it.value, &[b"E/D", b"E/D*"])
                };
                parent.is_in_e_d() && lists.is_option() && lists.form().parts.iter().all(is_idle)
            }),
            [only] if only.as_bytes().is_some() || is_any(only, &[b"XARGS", b"DECLARE"]) => {
                Some(parent.clone())
            }
            [only] if is_any(only, &[b"ENABLE", b"DISABLE", b"ENABLE*", b"DISABLE*"]) => {
                Some(parent.clone()).filter(Mention::is_option)
            }
            _ => None,
        };
        if let Some(change) = emptied.and_then(|it| self.removed(&it)) {
            return Some(change);
        }
        let start = |form: &Form| {
            let quotes = self.text[..form.prefix_start].iter().rev();
            form.prefix_start - quotes.take_while(|byte| b"'`,@".contains(byte)).count()
        };
        let own = start(&holder.parts[first])..part.form().span.end;
        let is_blank = |gap: &Range<usize>| self.text[gap.clone()].trim_ascii().is_empty();
        let before = first.checked_sub(1).map(|at| holder.parts[at].span.end..own.start);
        let after = holder.parts.get(place + 1).map(|next| own.end..start(next));
        let starts_line =
            before.as_ref().is_some_and(|gap| self.text[gap.clone()].contains(&b'\n'));
        // Whatever follows keeps the column at which the part stood.
        let range = match (before.filter(is_blank), after.filter(is_blank)) {
            (_, Some(after)) if starts_line || first <= 1 => own.start..after.end,
            (Some(before), _) => before.start..own.end,
            (None, Some(after)) => own.start..after.end,
            (None, None) => own,
        };
        Some(Change { range, text: Vec::new() })
    }
}

impl<'a> Mention<'a> {
    pub fn form(&self) -> &'a Form {
        self.0[self.0.len() - 1]
    }

    pub fn parent(&self) -> Option<Mention<'a>> {
        (self.0.len() > 1).then(|| Mention(self.0[..self.0.len() - 1].to_vec()))
    }

    /// Itself, and then each form around it.
    pub fn outwards(&self) -> impl Iterator<Item = Mention<'a>> + use<'a> {
        std::iter::successors(Some(self.clone()), Mention::parent)
    }

    fn place(&self) -> Option<usize> {
        self.parent()?.form().parts.iter().position(|it| it.span == self.form().span)
    }

    fn previous(&self) -> Option<&'a Form> {
        self.parent()?.form().parts.get(self.place()?.checked_sub(1)?)
    }

    pub fn next(&self) -> Option<Mention<'a>> {
        let mut chain = self.parent()?.0;
        chain.push(chain[chain.len() - 1].parts.get(self.place()? + 1)?);
        Some(Mention(chain))
    }

    pub fn is_operator(&self) -> bool {
        self.place() == Some(0)
    }

    /// Whether it is the value of a keyword.
    pub fn is_option(&self) -> bool {
        self.previous()
            .is_some_and(|it| is_keyword(&it.value) && !is_named(&it.value, b"EXTRA-BINDINGS-OK"))
    }

    fn is_in_e_d(&self) -> bool {
        self.parent().is_some_and(|lists| {
            lists.form().operator().starts_with(b"E/D")
                || lists.previous().is_some_and(|key| is_named(&key.value, b"E/D"))
        })
    }

    /// The part of a hint, or the theory, that it is in.
    fn setting(&self) -> Option<(Role, Mention<'a>)> {
        self.outwards().find_map(|part| {
            let is_in_theory = matches!(
                part.parent()?.form().operator(),
                b"IN-THEORY" | b"DEFTHEORY" | b"ENABLE" | b"DISABLE" | b"E/D"
            );
            let role =
                part.previous().and_then(role_after).or(is_in_theory.then_some(Role::Theory))?;
            Some((role, part))
        })
    }

    pub fn role(&self) -> Option<Role> {
        Some(self.setting()?.0)
    }

    /// With the rune around it, such as `(:rewrite name)` or `(name)`, if it is in one.
    pub fn rune(&self) -> Mention<'a> {
        let is_rune = |list: &Mention| match &list.form().parts[..] {
            [_] => list.role() == Some(Role::Theory) && !list.is_option() && !list.is_in_e_d(),
            [class, ..] => {
                is_keyword(&class.value) && role_after(class).is_none() && self.place() == Some(1)
            }
            [] => false,
        };
        self.parent().filter(is_rune).unwrap_or_else(|| self.clone())
    }

    /// The least part of its hint that can be left out with it.
    pub fn item(&self) -> Mention<'a> {
        let Some((role, setting)) = self.setting() else { return self.rune() };
        let head = setting.form().value.head();
        let is_one = match role {
            Role::Theory => return self.rune(),
            Role::Instances => head.is_some_and(Symbol::is_keyword),
            Role::Calls => head.is_some(),
            Role::Whole => true,
        };
        let depth = setting.0.len() + usize::from(!is_one);
        Mention(self.0[..depth.min(self.0.len())].to_vec())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edit::applied;
    use crate::syntax::{latin1, sym};

    #[test]
    fn a_part_goes_with_all_that_it_leaves_empty() {
        for (options, left) in [
            (r#":hints (("Goal" :in-theory (enable gone)))"#, ""),
            (
                r#":hints (("Goal" :in-theory (e/d (gone) nil) :use a))"#,
                r#" :hints (("Goal" :use a))"#,
            ),
            (":e/d ((a) (gone))", " :e/d ((a) ())"),
            (":enable (a (:rewrite gone) b)", " :enable (a b)"),
            (":in-theory (disable (gone) b)", " :in-theory (disable b)"),
            (":in-theory '(gone b) :otf-flg t", " :in-theory '(b) :otf-flg t"),
            (":use ((:instance gone (x 'y)) a)", " :use (a)"),
            (":use (:instance a (x (gone y))) :enable b", " :enable b"),
            (":expand ((f x) ; why\n (:free (y) (gone y)))", " :expand ((f x) ; why\n )"),
            (":induct (f (gone x))", ""),
            (":hints ((and s `(:use gone :expand ,e)))", " :hints ((and s `(:expand ,e)))"),
        ] {
            let (text, package) =
                (format!("(rule r (p #\\') {options})").into_bytes(), Package::acl2());
            let passage = Passage::new(&text, 0..text.len(), &package);
            let change = passage.removed(&passage.mentions(sym!("GONE"))[0].item()).unwrap();
            assert_eq!(latin1(&applied(&text, &[change])), format!("(rule r (p #\\'){left})"));
        }
    }
}
