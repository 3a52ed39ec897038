//! Writing into a body the tests that a recursive result has become no larger.

use crate::obligation::definition::conjunction;
use crate::syntax::{Symbol, Value, distinct, list, sym};

/// A call inside one of these is not always made, or has other variables, so its test cannot go
/// before the whole.
const CLOSED: [&[u8]; 10] =
    [b"IF", b"COND", b"CASE", b"AND", b"OR", b"LET", b"LET*", b"B*", b"MV-LET", b"QUOTE"];

/// What is tested before a call of one function.
pub struct SizeTest {
    pub callee: Symbol,
    pub formals: Vec<Symbol>,
    /// In terms of those formals.
    pub size: Value,
    pub is_strict: bool,
}

/// The variables that are bound around a form, the innermost last, each with whether its value
/// comes of a recursive call.
type Scope = Vec<(Symbol, bool)>;

pub struct SizeTests<'a> {
    tests: &'a [SizeTest],
    /// The caller's size, and a variable for it where its formals are bound anew.
    size: Value,
    saved: Symbol,
    needs_saved: bool,
    /// What the function returns if a test fails: a base case, since that has the right shape.
    otherwise: Option<Value>,
    made: Vec<Value>,
}

fn symbols(form: &Value) -> impl Iterator<Item = Symbol> {
    form.nodes().filter_map(Value::as_symbol)
}

fn with_last(form: &Value, last: Value) -> Value {
    form.iter().take(form.iter().count().saturating_sub(1)).cloned().chain([last]).collect()
}

fn last(form: &Value) -> Value {
    form.iter().last().cloned().unwrap_or_default()
}

/// Of the variables of a term that has no binders.
fn substituted(term: &Value, formals: &[Symbol], call: &Value) -> Value {
    match term.as_symbol().and_then(|var| formals.iter().position(|&it| it == var)) {
        Some(place) => call.nth(place + 1).clone(),
        None if !term.is_cons() || term.head() == Some(sym!("QUOTE")) => term.clone(),
        None => {
            let args = term.cdr().iter().map(|arg| substituted(arg, formals, call));
            Value::cons(term.car().clone(), args.collect())
        }
    }
}

impl SizeTests<'_> {
    /// The new body and the comparisons in it. `None` if there is no base case to fall back on.
    pub fn put_in(
        body: &Value,
        formals: &[Symbol],
        size: Value,
        tests: &[SizeTest],
    ) -> Option<(Value, Vec<Value>)> {
        let package = formals.first().map_or(&b"ACL2"[..], |it| it.package());
        let names = (0..).map(|number| Symbol::intern(package, format!("SIZE{number}").as_bytes()));
        let is_free =
            |name: &Symbol| !formals.contains(name) && symbols(body).all(|it| it != *name);
        let saved = { names }.find(is_free)?;
        let (needs_saved, otherwise, made) = Default::default();
        let mut writer = SizeTests { tests, size, saved, needs_saved, otherwise, made };
        // The first pass finds the base case, wherever that is written.
        writer.tested(body, &Scope::new());
        if !std::mem::take(&mut writer.made).is_empty() {
            writer.otherwise.as_ref()?;
        }
        let mut new = writer.tested(body, &Scope::new());
        if writer.needs_saved {
            let saving = |body| list![sym!("LET"), list![list![saved, &writer.size]], body];
            // What `define` puts around the user's body stays outermost.
            let bound = new.nth(1).car().head().map(Symbol::name);
            new = match bound == Some(b"__FUNCTION__") {
                true => with_last(&new, saving(last(&new))),
                false => saving(new),
            };
        }
        Some((new, writer.made))
    }

    fn is_result(&self, form: &Value, scope: &Scope) -> bool {
        symbols(form).any(|name| match scope.iter().rfind(|it| it.0 == name) {
            Some(&(_, is_result)) => is_result,
            None => self.tests.iter().any(|test| test.callee == name),
        })
    }

    /// `pattern` is a variable, or a list that has some.
    fn bind(&self, pattern: &Value, is_result: bool, scope: &mut Scope) {
        let vars = symbols(pattern).filter(|&name| name != Symbol::NIL);
        let bare = |name: Symbol| match name.name().strip_prefix(b"?") {
            Some(rest) => Symbol::intern(name.package(), rest),
            None => name,
        };
        scope.extend(vars.map(|name| (bare(name), is_result)));
    }

    /// The test for the nested calls in a form that is evaluated as a whole.
    fn needed(&mut self, form: &Value, scope: &Scope) -> Option<Value> {
        let is_hidden = symbols(&self.size).any(|var| scope.iter().any(|it| it.0 == var));
        let before = if is_hidden { self.saved.into() } else { self.size.clone() };
        let mut found = Vec::new();
        let mut pending = vec![form];
        while let Some(call) = pending.pop() {
            if call.head().is_some_and(|head| CLOSED.contains(&head.name())) {
                continue;
            }
            pending.extend(call.iter().filter(|it| it.is_cons()));
            let Some(test) = self.tests.iter().find(|it| Some(it.callee) == call.head()) else {
                continue;
            };
            let after = substituted(&test.size, &test.formals, call);
            let relation = if test.is_strict { sym!("<") } else { sym!("<=") };
            // An inner call's test must rule the outer one's, which makes that call too.
            found.splice(
                0..0,
                self.is_result(&after, scope).then(|| list![relation, after, &before]),
            );
        }
        let found = Some(distinct(found)).filter(|it| !it.is_empty())?;
        self.needs_saved |= is_hidden;
        self.made.extend(found.iter().cloned());
        Some(list![sym!("MBT"), conjunction(&found)])
    }

    fn otherwise(&self) -> Value {
        self.otherwise.clone().unwrap_or_default()
    }

    /// `new` under the test that `evaluated` needs, if any.
    fn under(&mut self, evaluated: &Value, scope: &Scope, new: Value) -> Value {
        match self.needed(evaluated, scope) {
            Some(test) => list![sym!("IF"), test, new, self.otherwise()],
            None => new,
        }
    }

    /// For a form whose value is the function's. Only a test in such a place rules a call.
    fn tested(&mut self, form: &Value, scope: &Scope) -> Value {
        let (first, mut inner) = (form.nth(1), scope.clone());
        match form.head().map_or(&b""[..], Symbol::name) {
            b"IF" => {
                let [then, otherwise] = [2, 3].map(|place| self.tested(form.nth(place), scope));
                self.under(first, scope, list![form.car(), first, then, otherwise])
            }
            name @ (b"COND" | b"CASE") => {
                let skipped = if name == b"CASE" { 2 } else { 1 };
                let clause = |clause: &Value| match clause.cdr().is_cons() {
                    true => with_last(clause, self.tested(&last(clause), scope)),
                    false => clause.clone(),
                };
                let clauses = form.iter().skip(skipped).map(clause).collect();
                Value::dotted(form.iter().take(skipped).cloned(), clauses)
            }
            b"AND" | b"OR" if self.is_result(&last(form), scope) => {
                with_last(form, self.tested(&last(form), scope))
            }
            b"MV-LET" => {
                self.bind(first, self.is_result(form.nth(2), scope), &mut inner);
                let new = with_last(form, self.tested(&last(form), &inner));
                self.under(form.nth(2), scope, new)
            }
            b"LET" => {
                for pair in first.iter() {
                    self.bind(pair.car(), self.is_result(pair.cdr(), scope), &mut inner);
                }
                let new = with_last(form, self.tested(&last(form), &inner));
                self.under(&first.iter().map(|pair| pair.nth(1).clone()).collect(), scope, new)
            }
            b"LET*" if first.cdr().is_cons() && form.iter().count() == 3 => {
                let (made, rest) = (self.made.len(), list![form.car(), first.cdr(), last(form)]);
                let new = self.tested(&list![sym!("LET"), list![first.car()], rest], scope);
                if self.made.len() > made { new } else { form.clone() }
            }
            b"LET*" if !first.cdr().is_cons() => {
                let made = self.made.len();
                let new = self.tested(&Value::cons(sym!("LET").into(), form.cdr().clone()), scope);
                if self.made.len() > made { new } else { form.clone() }
            }
            b"B*" => {
                let binders = self.binders(first, &mut inner);
                let rest = with_last(form.cdr().cdr(), self.tested(&last(form), &inner));
                Value::dotted([form.car().clone(), binders], rest)
            }
            _ => {
                let is_bound = |name| scope.iter().any(|it| it.0 == name);
                if !self.is_result(form, scope) && !symbols(form).any(is_bound) {
                    self.otherwise.get_or_insert(form.clone());
                }
                self.under(form, scope, form.clone())
            }
        }
    }

    /// Those of a `b*`.
    fn binders(&mut self, binders: &Value, scope: &mut Scope) -> Value {
        let mut new = Vec::new();
        for binder in binders.iter() {
            let pattern = binder.car();
            let is_exit =
                matches!(pattern.head().map(Symbol::name), Some(b"WHEN" | b"IF" | b"UNLESS"));
            let test = self.needed(if is_exit { pattern } else { binder.cdr() }, scope);
            new.extend(test.map(|test| list![list![sym!("UNLESS"), test], self.otherwise()]));
            if is_exit && binder.cdr().is_cons() {
                new.push(with_last(binder, self.tested(&last(binder), scope)));
            } else {
                let vars = if pattern.is_cons() { pattern.cdr() } else { pattern };
                self.bind(vars, self.is_result(binder.cdr(), scope), scope);
                new.push(binder.clone());
            }
        }
        Value::list(new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn the_test_goes_where_it_rules_the_call() {
        let cases = [
            (
                "(if (consp x) (cons 1 (f (f (cdr x)))) x)",
                "(if (consp x) (if (mbt (< (len (f (cdr x))) (len x))) (cons 1 (f (f (cdr x)))) x) x)",
            ),
            (
                "(b* (((when (atom x)) (mv 0 x)) ((mv ?a x) (f (cdr x))) ((mv b y) (f x))) (mv b y))",
                "(let ((size0 (len x)))
                   (b* (((when (atom x)) (mv 0 x)) ((mv ?a x) (f (cdr x)))
                        ((unless (mbt (< (len x) size0))) (mv 0 x)) ((mv b y) (f x)))
                     (mv b y)))",
            ),
            (
                "(cond ((atom x) nil) (t (let* ((a (f (cdr x))) (b (f a))) b)))",
                "(cond ((atom x) nil)
                       (t (let ((a (f (cdr x)))) (if (mbt (< (len a) (len x))) (let ((b (f a))) b) nil))))",
            ),
        ];
        let (formals, size) = (vec![sym!("X")], read("(len x)").unwrap());
        let tests = [SizeTest {
            callee: sym!("F"),
            formals: formals.clone(),
            size: size.clone(),
            is_strict: true,
        }];
        for (before, after) in cases {
            let new = SizeTests::put_in(&read(before).unwrap(), &formals, size.clone(), &tests);
            assert_eq!(new.unwrap().0, read(after).unwrap());
        }
    }
}
