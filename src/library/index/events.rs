//! The theorems, definitions and includes that a book's text shows.

use super::translate::{nth_value, translate, translate_with};
use crate::syntax::{Features, Form, Package, Reader, Symbol, Term, Value, list, sym};
use crate::theory::{Function, Origin, Theorem, Theory};
use crate::tuning::index::{DEEPEST_TERM, LARGEST_HINTS};

/// Operators whose arguments are not events of the book, however much they look it.
const OPAQUE: [&str; 20] = [
    "QUOTE",
    "CONS",
    "DEFMACRO",
    "DEFMACRO+",
    "DEFCONST",
    "DEFXDOC",
    "DEFXDOC+",
    "MAKE-EVENT",
    "SKIP-PROOFS",
    "DEFAXIOM",
    "MUST-FAIL",
    "MUST-FAIL!",
    "MUST-FAIL-LOCAL",
    "MUST-SUCCEED",
    "MUST-SUCCEED*",
    "MUST-NOT-PROVE",
    "DEFTEST",
    "PROGN!",
    "THM",
    "TABLE",
];
const THEOREMS: [&str; 9] = [
    "DEFTHM",
    "DEFTHMD",
    "DEFRULE",
    "DEFRULED",
    "DEFRULEL",
    "DEFRULEDL",
    "DEFTHMR",
    "DEFRET",
    "DEFRETD",
];
const FUNCTIONS: [&str; 14] = [
    "DEFUN",
    "DEFUND",
    "DEFUN-NX",
    "DEFUND-NX",
    "DEFN",
    "DEFND",
    "DEFUN$",
    "DEFUN-INLINE",
    "DEFUND-INLINE",
    "DEFINLINE",
    "DEFINLINED",
    "DEFUN-NOTINLINE",
    "DEFUND-NOTINLINE",
    "DEFUN-WITH-GUARD-CHECK",
];

/// An `include-book` as written.
pub struct WrittenInclude {
    pub path: Vec<u8>,
    pub dir: Option<Symbol>,
}

/// Symbols are as the package ACL2 reads them, but for the names of theorems. A `local` theorem
/// is not `in_world`.
#[derive(Default)]
pub struct BookOutline {
    pub theory: Theory,
    pub includes: Vec<WrittenInclude>,
    package: Vec<u8>,
    /// The events of the form in hand whose names are written with a package.
    qualified: Vec<Symbol>,
    program_mode: bool,
    /// The latest `define`'s call, and its results by name.
    returning: Option<(Term, Vec<(Symbol, Term)>)>,
}

fn is_among(name: &[u8], names: &[&str]) -> bool {
    names.iter().any(|known| known.as_bytes() == name)
}

fn named(form: &Value, name: &[u8]) -> bool {
    form.as_symbol().is_some_and(|symbol| symbol.name() == name)
}

/// The value after a keyword, wherever that stands in the list.
fn option(form: &Value, key: Symbol) -> Option<&Value> {
    form.iter().skip_while(|item| item.as_symbol() != Some(key)).nth(1)
}

/// The elements that are neither keywords nor their values.
fn positional<'a>(items: impl Iterator<Item = &'a Value>) -> impl Iterator<Item = &'a Value> {
    let mut is_value = false;
    items.filter(move |item| {
        let skipped = std::mem::take(&mut is_value);
        is_value = !skipped && item.as_symbol().is_some_and(Symbol::is_keyword);
        !skipped && !is_value
    })
}

impl BookOutline {
    /// What comes before any text that ACL2 could not read. `None` if this is not a book.
    pub fn read(text: &[u8], features: &Features) -> Option<BookOutline> {
        let package = Package::acl2();
        let mut forms = Reader::new(text, &package).with_features(features).map_while(Result::ok);
        let first = forms.next().filter(|form| form.operator() == b"IN-PACKAGE")?;
        let package = first.value.nth(1).as_bytes()?.to_vec();
        let mut outline = BookOutline { package, ..BookOutline::default() };
        for form in forms {
            outline.qualified = qualified_names(&form, text);
            outline.event(&form.value, false, 0);
        }
        Some(outline)
    }

    fn theorem_name(&self, name: &[u8]) -> Symbol {
        let qualified = self.qualified.iter().copied().find(|it| it.name() == name);
        qualified.unwrap_or_else(|| Package::new(&self.package, []).intern(name))
    }

    fn event(&mut self, form: &Value, local: bool, depth: usize) {
        let operator = form.head().map_or(&b""[..], Symbol::name);
        if depth > DEEPEST_TERM || is_among(operator, &OPAQUE) {
            return;
        }
        let (first_function, mode) = (self.theory.functions().len(), self.program_mode);
        match operator {
            b"INCLUDE-BOOK" => {
                let dir = option(form, sym!(:"DIR")).and_then(Value::as_symbol);
                self.includes.extend(
                    form.nth(1).as_bytes().map(|path| WrittenInclude { path: path.into(), dir }),
                );
            }
            b"PROGRAM" | b"LOGIC" => self.program_mode = operator == b"PROGRAM",
            b"DEFCONG" => drop(self.congruence(form, local)),
            b"IN-THEORY" if !local => self.disable(form.nth(1)),
            _ if is_among(operator, &THEOREMS) => {
                for lemma in option(form, sym!(:"PREP-LEMMAS")).into_iter().flat_map(Value::iter) {
                    self.event(lemma, true, depth + 1);
                }
                self.theorem(operator, form, local);
            }
            _ if is_among(operator, &FUNCTIONS) => drop(self.function(form, form.iter().last())),
            _ => {
                if operator == b"DEFINE" {
                    self.define(form, local);
                }
                let local = local || operator == b"LOCAL";
                for part in form.iter().filter(|part| part.is_cons()) {
                    self.event(part, local, depth + 1);
                }
            }
        }
        match operator {
            b"MUTUAL-RECURSION" | b"DEFINES" => self.join_clique(first_function),
            b"ENCAPSULATE" | b"DEFSECTION" => self.program_mode = mode,
            _ => {}
        }
    }

    fn theorem(&mut self, operator: &[u8], form: &Value, local: bool) -> Option<()> {
        let mut name = form.nth(1).as_symbol()?.name().to_vec();
        let statement = positional(form.iter().skip(2)).find(|part| part.is_cons())?;
        let mut formula = translate(statement)?;
        if operator.starts_with(b"DEFRET") {
            let (call, results) = self.returning.clone()?;
            let hyp = option(form, sym!(:"HYP")).filter(|hyp| hyp.is_cons()).and_then(translate);
            formula = assuming(hyp, translate_with(statement, results)?);
            if let Some(at) = name.windows(4).position(|part| part == b"<FN>") {
                name.splice(at..at + 4, call.head()?.name().iter().copied());
            }
        }
        let local = local || operator.ends_with(b"L");
        let enabled = !operator.ends_with(b"D") && !operator.ends_with(b"DL");
        self.add_theorem(&name, formula, form, enabled, local);
        Some(())
    }

    fn add_theorem(
        &mut self,
        name: &[u8],
        formula: Term,
        options: &Value,
        enabled: bool,
        local: bool,
    ) {
        let class = |class: &Value| class.as_symbol().or(class.head());
        let classes = match option(options, sym!(:"RULE-CLASSES")) {
            None => vec![sym!(:"REWRITE")],
            Some(classes) if classes.is_cons() || classes.is_nil() => {
                classes.iter().filter_map(class).collect()
            }
            Some(only) => class(only).into_iter().collect(),
        };
        let hints = Some(hints_of(options))
            .filter(|hints| !hints.is_nil() && hints.nodes().nth(LARGEST_HINTS).is_none());
        let name = self.theorem_name(name);
        // A theorem that is proved locally and then exported is one theorem.
        let earlier = self.theory.theorem(name);
        if local && earlier.is_some_and(|earlier| earlier.in_world) {
            return;
        }
        let hints = hints.or(earlier.map(|earlier| earlier.hints.clone())).unwrap_or_default();
        let (used, in_world, origin) = (None, !local, Origin::User);
        self.theory.add_theorem(Theorem {
            name,
            formula,
            classes,
            used,
            hints,
            enabled,
            in_world,
            origin,
        });
    }

    /// `(defcong inner outer call place)`.
    fn congruence(&mut self, form: &Value, local: bool) -> Option<()> {
        let [inner, outer] = [form.nth(1).as_symbol()?, form.nth(2).as_symbol()?];
        let (call, place) = (translate(form.nth(3))?, form.nth(4).as_int()?);
        let old = form.nth(3).nth(usize::try_from(place).ok()?).as_symbol()?;
        let new = Term::Var(Symbol::acl2([old.name(), b"-EQUIV"].concat()));
        let changed = call.substitute(&[(old, new.clone())]);
        let name = format!("{inner}-IMPLIES-{outer}-{}-{place}", form.nth(3).head()?);
        let hyp = Term::app(inner, [Term::Var(old), new]);
        let options = Value::list([sym!(:"RULE-CLASSES").into(), sym!(:"CONGRUENCE").into()]);
        let formula = assuming(Some(hyp), Term::app(outer, [call, changed]));
        self.add_theorem(&crate::syntax::to_latin1(&name), formula, &options, true, local);
        Some(())
    }

    fn disable(&mut self, theory: &Value) {
        let names = theory.cdr().iter().filter_map(Value::as_symbol);
        let package = Package::new(&self.package, []);
        for name in names.filter(|_| named(theory.car(), b"DISABLE")) {
            let own = self.theory.theorem(package.intern(name.name()));
            if let Some(theorem) = own.or(self.theory.theorem(name)) {
                self.theory.add_theorem(Theorem { enabled: false, ..theorem.clone() });
            }
        }
    }

    /// Returns the call on its formals.
    fn function(&mut self, form: &Value, body: Option<&Value>) -> Option<Term> {
        let name = form.nth(1).as_symbol()?;
        let declared =
            form.iter().filter(|part| named(part.car(), b"DECLARE")).flat_map(Value::iter);
        let mode = declared.chain([form]).find_map(|part| option(part, sym!(:"MODE")));
        if mode.map_or(self.program_mode, |mode| named(mode, b"PROGRAM")) {
            return None;
        }
        let formals = form
            .nth(2)
            .iter()
            .filter_map(|formal| formal.as_symbol().or(formal.head()).or(formal.car().head()));
        let formals: Vec<Symbol> = formals.filter(|name| !name.name().starts_with(b"&")).collect();
        let body = body.and_then(translate);
        let calls = body.iter().flat_map(Term::subterms).filter(|term| term.head() == Some(name));
        let calls: Vec<&Term> = calls.collect();
        let measured =
            calls.iter().flat_map(|call| formals.iter().zip(call.args())).find(|(_, arg)| {
                arg.head() == Some(sym!("CDR")) || arg.args().first() == Some(&Term::int(-1))
            });
        let call = Term::app(name, formals.iter().copied().map(Term::Var));
        self.theory.add_function(Function {
            name,
            measure: measured
                .map(|(formal, _)| Term::app(sym!("ACL2-COUNT"), [Term::Var(*formal)])),
            clique: calls.first().map(|_| name).into_iter().collect(),
            formals,
            body,
            model: None,
            guard: Term::T,
            enabled: true,
            origin: Origin::User,
        });
        Some(call)
    }

    /// The function, and the theorems of its `:returns`.
    fn define(&mut self, form: &Value, local: bool) -> Option<()> {
        self.returning = None;
        let before_events = form.iter().skip(3).take_while(|part| !named(part, b"///"));
        let call = self.function(form, positional(before_events).last())?;
        let returns = option(form, sym!(:"RETURNS")).cloned().unwrap_or_default();
        let specs: Vec<(&Value, Term)> = match named(returns.car(), b"MV") {
            true => returns.cdr().iter().zip((0..).map(|place| nth_value(place, &call))).collect(),
            false => vec![(&returns, call.clone())],
        };
        let results = specs.iter().filter_map(|(spec, term)| {
            Some((spec.head().or(spec.as_symbol().filter(|_| !spec.is_nil()))?, term.clone()))
        });
        let results: Vec<_> = results.collect();
        self.returning = Some((call.clone(), results.clone()));
        for (spec, result) in &specs {
            let kind = spec.nth(1);
            let (prefix, claim) = match kind.as_symbol() {
                Some(symbol) if symbol.is_keyword() || kind.is_nil() || *kind == Value::T => {
                    continue;
                }
                Some(recognizer) => (recognizer.name(), Term::app(recognizer, [result.clone()])),
                None if kind.is_cons() => {
                    (&b"RETURN-TYPE"[..], translate_with(kind, results.clone())?)
                }
                None => continue,
            };
            let hyp = match option(spec, sym!(:"HYP")) {
                Some(hyp) if !hyp.is_cons() => Some(formal_guards(form.nth(2))),
                hyp => hyp.and_then(translate),
            };
            let mut name = [prefix, b"-OF-", call.head()?.name()].concat();
            if specs.len() > 1 {
                name.extend([b".", spec.head()?.name()].concat());
            }
            self.add_theorem(&name, assuming(hyp, claim), spec, true, local);
        }
        Some(())
    }

    fn join_clique(&mut self, first: usize) {
        let members = self.theory.functions()[first..].to_vec();
        let clique: Vec<Symbol> = members.iter().map(|member| member.name).collect();
        for member in members.into_iter().filter(|member| member.body.is_some()) {
            self.theory.add_function(Function { clique: clique.clone(), ..member });
        }
    }
}

/// As read, `acl2::name` is the same as `name`; only the text tells them apart.
fn qualified_names(form: &Form, text: &[u8]) -> Vec<Symbol> {
    let (mut found, mut pending) = (Vec::new(), vec![(form, false)]);
    while let Some((form, is_repackaged)) = pending.pop() {
        let is_repackaged =
            is_repackaged || text[form.prefix_start..form.span.start].contains(&b'!');
        match form.parts.get(1).filter(|_| is_among(form.operator(), &THEOREMS)) {
            Some(name) if is_repackaged || text[name.span.clone()].contains(&b':') => {
                found.extend(name.value.as_symbol())
            }
            _ => {}
        }
        let lists = form.parts.iter().filter(|part| !part.parts.is_empty());
        pending.extend(lists.map(|part| (part, is_repackaged)));
    }
    found
}

/// Its `:hints`, and one more for each option by which a `defrule` gives a hint.
fn hints_of(form: &Value) -> Value {
    let for_goal = |key: Symbol, value: Value| list![Value::string("Goal"), key, value];
    let theories = ["ENABLE", "DISABLE", "E/D"].into_iter().filter_map(|name| {
        let names = option(form, Symbol::keyword(name))?;
        let names = if names.is_cons() || names.is_nil() { names.clone() } else { list![names] };
        Some(for_goal(
            sym!(:"IN-THEORY"),
            Value::cons(Symbol::acl2(format!("{name}*")).into(), names),
        ))
    });
    let keys = ["IN-THEORY", "USE", "INDUCT", "EXPAND", "CASES", "DO-NOT", "NONLINEARP"];
    let keys = keys.into_iter().map(Symbol::keyword);
    let others = keys.filter_map(|key| Some(for_goal(key, option(form, key)?.clone())));
    let written = option(form, sym!(:"HINTS")).into_iter().flat_map(Value::iter).cloned();
    written.chain(theories).chain(others).collect()
}

fn assuming(hyp: Option<Term>, claim: Term) -> Term {
    match hyp.filter(|hyp| *hyp != Term::T) {
        Some(hyp) => Term::app(sym!("IMPLIES"), [hyp, claim]),
        None => claim,
    }
}

/// What a `define`'s extended formals require.
fn formal_guards(formals: &Value) -> Term {
    let guards = formals.iter().filter_map(|formal| match formal.nth(1).as_symbol() {
        Some(name) if name.is_keyword() || name == Symbol::NIL => None,
        Some(recognizer) => Some(Term::app(recognizer, [Term::Var(formal.head()?)])),
        None => translate(formal.nth(1)).filter(|guard| guard.head().is_some()),
    });
    Term::conjoin(&guards.take(DEEPEST_TERM).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::readable;

    #[test]
    fn finds_events_inside_macros_and_passes_over_what_is_not_proved() {
        let outline = BookOutline::read(
            br#"(in-package "P")
            (local (include-book "a/b" :dir :system))
            (defsection s :short "x"
              (local (defthm hidden (p x)))
              (define f ((x natp) y) :returns (r consp :hyp :guard) :verify-guards nil
                (if (zp x) (list y) (f (1- x) y))
                ///
                (defret len-of-<fn> (equal (len r) 1))
                (defruled off :enable f (q (f x y)) :rule-classes (:linear (:rewrite)))))
            (defthm acl2::theirs (q::p x))
            #!acl2 (progn (defthm theirs-too (p x)))
            (in-theory (disable acl2::theirs))
            (defun g (x) (declare (xargs :mode :program)) x)
            (must-fail (defthm false nil))
            (defmacro m () `(defthm ,x (p y)))
            (defthm unread 1.5"#,
            &Features::default(),
        )
        .unwrap();
        let shown = outline.theory.theorems().iter().map(|it| {
            format!(
                "{:?} {:?} {:?} {} {}",
                it.name,
                readable(&it.formula),
                it.classes,
                it.enabled,
                it.in_world
            )
        });
        let expected = [
            "P::HIDDEN (p x) [:REWRITE] true false",
            "P::CONSP-OF-F (implies (natp x) (consp (f x y))) [:REWRITE] true true",
            "P::LEN-OF-F (equal (len (f x y)) 1) [:REWRITE] true true",
            "P::OFF (q (f x y)) [:LINEAR, :REWRITE] false true",
            "THEIRS (q::p x) [:REWRITE] false true",
            "THEIRS-TOO (p x) [:REWRITE] true true",
        ];
        assert_eq!(shown.collect::<Vec<_>>(), expected);
        assert!(matches!(outline.theory.functions(), [f] if f.is_recursive()));
        let hints = crate::syntax::read(r#"(("Goal" :in-theory (enable* f)))"#).unwrap();
        assert_eq!(outline.theory.theorems()[3].hints, hints);
        assert_eq!(outline.includes[0].path, b"a/b");
        assert!(BookOutline::read(b"(defthm a (p x))", &Features::default()).is_none());
    }
}
