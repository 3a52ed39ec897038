//! Reading and amending a `defun` or a `mutual-recursion`.

use super::hints::HintChanges;
use crate::acl2::clique::Clique;
use crate::advice::{Addition, Amendment, Provenance, Repair};
use crate::logic::is_for_goal;
use crate::syntax::{Symbol, Value, list, sym};

#[derive(Clone)]
pub struct DefiningEvent(pub Value);

fn is_xargs(declaration: &Value) -> bool {
    declaration.head() == Some(sym!("XARGS"))
}

fn is_declare(form: &Value) -> bool {
    form.head() == Some(sym!("DECLARE"))
}

fn pairs(plist: &Value) -> impl Iterator<Item = (&Value, &Value)> {
    plist.iter().step_by(2).zip(plist.iter().skip(1).step_by(2))
}

/// The forms between a `defun`'s formals and its body.
fn preamble(defun: &Value) -> impl Iterator<Item = &Value> {
    defun.iter().take(defun.iter().count().saturating_sub(1)).skip(3)
}

fn xargs(defun: &Value) -> impl Iterator<Item = &Value> {
    let declarations = preamble(defun).filter(|form| is_declare(form));
    declarations.flat_map(|declare| declare.cdr().iter()).filter(|it| is_xargs(it))
}

/// The list of keys and values with `new` at the first `key`, and with no later one.
fn replacing(plist: &Value, key: Symbol, new: &mut Option<Value>) -> Vec<Value> {
    let kept = pairs(plist).filter_map(|(found, old)| {
        let value = if found.as_symbol() == Some(key) { new.take()? } else { old.clone() };
        Some([found.clone(), value])
    });
    kept.flatten().collect()
}

/// The list of keys and values with this one set.
pub fn with_key(plist: &Value, key: Symbol, value: Value) -> Value {
    let mut new = Some(value);
    let kept = replacing(plist, key, &mut new);
    kept.into_iter().chain(new.into_iter().flat_map(|value| [key.into(), value])).collect()
}

fn with_xarg(defun: &Value, key: Symbol, value: &Value) -> Value {
    let is_given = xargs(defun).any(|it| it.cdr().get(key).is_some());
    let mut new = Some(value.clone());
    let mut amend = |declaration: &Value| {
        if !is_xargs(declaration) {
            return declaration.clone();
        }
        let mut options = replacing(declaration.cdr(), key, &mut new);
        options.extend(new.take_if(|_| !is_given).into_iter().flat_map(|it| [key.into(), it]));
        Value::cons(declaration.car().clone(), options.into_iter().collect())
    };
    let mut forms: Vec<Value> = preamble(defun)
        .map(|form| match is_declare(form) {
            true => Value::cons(form.car().clone(), form.cdr().iter().map(&mut amend).collect()),
            false => form.clone(),
        })
        .collect();
    forms.extend(new.map(|value| list![sym!("DECLARE"), list![sym!("XARGS"), key, value]]));
    defun.iter().take(3).cloned().chain(forms).chain(defun.iter().last().cloned()).collect()
}

fn with_part(defun: &Value, amendment: &Amendment) -> Value {
    if amendment.part != sym!(:"BODY") {
        return with_xarg(defun, amendment.part, &amendment.value);
    }
    defun.iter().take(3).chain(preamble(defun)).chain([&amendment.value]).cloned().collect()
}

impl DefiningEvent {
    fn is_mutual(&self) -> bool {
        self.0.head() == Some(sym!("MUTUAL-RECURSION"))
    }

    fn defuns(&self) -> Vec<&Value> {
        if self.is_mutual() { self.0.cdr().iter().collect() } else { vec![&self.0] }
    }

    fn map(&self, change: impl Fn(&Value) -> Value) -> DefiningEvent {
        DefiningEvent(match self.is_mutual() {
            true => Value::cons(self.0.car().clone(), self.0.cdr().iter().map(change).collect()),
            false => change(&self.0),
        })
    }

    fn first(&self) -> Option<Symbol> {
        self.defuns().first()?.nth(1).as_symbol()
    }

    /// As written.
    pub fn body_of(&self, function: Symbol) -> Value {
        let own =
            self.defuns().into_iter().find(|defun| defun.nth(1).as_symbol() == Some(function));
        own.and_then(|defun| defun.iter().last()).cloned().unwrap_or_default()
    }

    /// Each value that is declared for the option, with the function that declares it.
    pub fn options(&self, key: Symbol) -> Vec<(Option<Symbol>, &Value)> {
        let given = self.defuns().into_iter().flat_map(|defun| {
            let options = xargs(defun).flat_map(|it| pairs(it.cdr()));
            let own = options.filter(move |(found, _)| found.as_symbol() == Some(key));
            own.map(|(_, value)| (defun.nth(1).as_symbol(), value))
        });
        given.collect()
    }

    /// What ACL2 makes of all the `:hints` or `:guard-hints`: one list.
    pub fn hints(&self, key: Symbol) -> Value {
        self.options(key).into_iter().flat_map(|(_, hints)| hints.iter()).cloned().collect()
    }

    /// What it takes to have the changes among those hints, which may be nothing.
    pub fn with_hints(&self, key: Symbol, changes: &HintChanges) -> Option<Vec<Amendment>> {
        let given = self.options(key);
        let with_goal = given.iter().find(|(_, hints)| hints.iter().any(is_for_goal));
        let function = with_goal.or(given.first()).map_or(self.first(), |(function, _)| *function);
        let own = given.iter().filter(|(other, _)| *other == function);
        let old: Value = own.flat_map(|(_, hints)| hints.iter()).cloned().collect();
        let value = changes.applied_to(&old)?;
        Some(Vec::from_iter((value != old).then_some(Amendment { function, part: key, value })))
    }

    /// What it takes to set an option on which the functions must agree.
    pub fn with_shared(&self, key: Symbol, value: Value) -> Vec<Amendment> {
        let mut functions: Vec<_> = self.options(key).into_iter().map(|it| it.0).collect();
        functions.dedup();
        functions.extend(functions.is_empty().then(|| self.first()));
        let amendment = |function| Amendment { function, part: key, value: value.clone() };
        functions.into_iter().map(amendment).collect()
    }

    pub fn amended(&self, amendments: &[Amendment]) -> DefiningEvent {
        self.map(|defun| {
            let own = amendments.iter().filter(|it| it.function == defun.nth(1).as_symbol());
            own.fold(defun.clone(), |defun, amendment| with_part(&defun, amendment))
        })
    }

    /// The definition as it stands between its two proofs: enabled, with its guards unverified.
    pub fn unverified(&self) -> Value {
        let enabled = self.map(|defun| match defun.head() == Some(sym!("DEFUND")) {
            true => Value::cons(sym!("DEFUN").into(), defun.cdr().clone()),
            false => defun.clone(),
        });
        enabled.amended(&self.with_shared(sym!(:"VERIFY-GUARDS"), Value::NIL)).0
    }
}

/// An event that only makes room for a repair's lemmas, and that no engine found.
pub fn scaffold(event: Value, step: &'static str) -> Addition {
    let provenance = Provenance {
        engine: "hints",
        step,
        checkpoint: None,
        source: None,
        native_tests: 0,
        acl2_tests: 0,
    };
    Addition { event, local: false, provenance }
}

/// What makes ACL2 prove theorems, where its default mode would have it skip them.
pub fn logic_mode(clique: &Clique) -> Option<Value> {
    clique.in_program_mode.then(|| list![sym!("LOGIC")])
}

/// The repair with its lemmas in a mode in which ACL2 proves them.
pub fn in_logic_mode(clique: &Clique, mut repair: Repair) -> Repair {
    let has_events = !repair.additions.is_empty() || !repair.sequel.is_empty();
    if let Some(logic) = logic_mode(clique).filter(|_| has_events) {
        repair.additions.insert(0, scaffold(logic, "left program mode, which skips theorems"));
        repair.sequel.push(scaffold(list![sym!("PROGRAM")], "went back to program mode"));
    }
    repair
}

/// The `and` of the forms, as a person would write it.
pub fn conjunction<'a>(forms: impl IntoIterator<Item = &'a Value>) -> Value {
    let parts = forms.into_iter().flat_map(|form| match form.head() == Some(sym!("AND")) {
        true => form.cdr().iter().collect(),
        false => vec![form],
    });
    match &parts.filter(|part| **part != Value::T).cloned().collect::<Vec<_>>()[..] {
        [] => Value::T,
        [only] => only.clone(),
        parts => Value::cons(sym!("AND").into(), parts.iter().cloned().collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    fn definition(text: &str) -> DefiningEvent {
        DefiningEvent(read(text).unwrap())
    }

    fn measured(text: &str) -> Value {
        let function = Some(sym!("F"));
        let measure = Amendment { function, part: sym!(:"MEASURE"), value: read("m").unwrap() };
        definition(text).amended(&[measure]).0
    }

    #[test]
    fn sets_an_option_where_the_user_has_it_or_else_among_the_others() {
        let cases = [
            ("(defun f (x) \"doc\" x)", "(defun f (x) \"doc\" (declare (xargs :measure m)) x)"),
            (
                "(defun f (x) (declare (type t x) (xargs :guard g)) x)",
                "(defun f (x) (declare (type t x) (xargs :guard g :measure m)) x)",
            ),
            (
                "(defun f (x) (declare (xargs :guard g)) (declare (xargs :measure a :measure a)) x)",
                "(defun f (x) (declare (xargs :guard g)) (declare (xargs :measure m)) x)",
            ),
        ];
        for (before, after) in cases {
            assert_eq!(measured(before), read(after).unwrap());
        }
    }

    #[test]
    fn a_mutual_recursion_agrees_on_its_guards_and_has_one_goal_hint() {
        let both = definition(
            r#"(mutual-recursion (defund f (x) (g x))
                 (defun g (x) (declare (xargs :verify-guards t :hints (("goal" :use a)))) (f x)))"#,
        );
        let expected = r#"(mutual-recursion (defun f (x) (g x))
            (defun g (x) (declare (xargs :verify-guards nil :hints (("goal" :use a)))) (f x)))"#;
        assert_eq!(both.unverified(), read(expected).unwrap());
        let changes = HintChanges { uses: vec![read("b").unwrap()], ..HintChanges::default() };
        let amendments = both.with_hints(sym!(:"HINTS"), &changes).unwrap();
        assert_eq!(amendments[0].function, Some(sym!("G")));
        assert_eq!(amendments[0].value, read(r#"(("goal" :use (a b)))"#).unwrap());
        assert_eq!(both.with_hints(sym!(:"HINTS"), &HintChanges::default()), Some(Vec::new()));
    }
}
