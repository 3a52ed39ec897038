//! The rule classes that a statement can have, and which way an equation should rewrite.

use super::candidate::RuleClass;
use super::order::{is_greater, is_permutative};
use super::recursion::opened_call;
use super::terms::{atom, covers, instance_of, is_arithmetic, is_hard_arithmetic, sides, trigger};
use super::world::World;
use crate::syntax::{Symbol, Term, Value, sym};
use crate::theory::Statement;
use crate::tuning::conjectures::rules as tuning;

/// One way to make a statement a rule.
pub struct RuleForm {
    pub conclusion: Term,
    pub class: RuleClass,
    pub unless: Option<(Symbol, Value)>,
    pub reducing: bool,
    pub cost: f32,
}

impl RuleForm {
    pub fn new(conclusion: &Term, class: RuleClass, cost: f32) -> RuleForm {
        RuleForm { conclusion: conclusion.clone(), class, unless: None, reducing: true, cost }
    }
}

/// `oriented` says that the left side of an equation is the one to be rewritten.
pub fn rule_forms(world: &World, statement: &Statement, oriented: bool) -> Vec<RuleForm> {
    let conclusion = &statement.conclusion;
    if is_congruence(world, statement) {
        return vec![RuleForm::new(conclusion, RuleClass::Congruence, 0.0)];
    }
    if let Some([left, right]) = sides(conclusion) {
        // A rule on `cons` would be tried on every list, so a call is rewritten to the list it makes.
        let makes = |call: &Term, list: &Term| {
            world.is_opaque_call(call) && list.head() == Some(sym!("CONS"))
        };
        let (left, right) = if makes(right, left) { (right, left) } else { (left, right) };
        let oriented = oriented || makes(left, right);
        let relation =
            if conclusion.head() == Some(sym!("IFF")) { sym!("IFF") } else { sym!("EQUAL") };
        let forward = rewrite(world, statement, relation, left, right, oriented);
        let backward = rewrite(world, statement, relation, right, left, false)
            .filter(|_| !is_permutative(left, right));
        let backward = backward.map(|form| RuleForm {
            cost: form.cost + if oriented { tuning::UNWANTED_DIRECTION } else { 0.0 },
            ..form
        });
        let mut found: Vec<RuleForm> = forward.into_iter().chain(backward).collect();
        if found.is_empty() && relation == sym!("EQUAL") {
            // No side can be rewritten to the other, but the equation as a whole can be to `t`.
            found.push(RuleForm::new(
                &Term::equal(conclusion.clone(), Term::T),
                RuleClass::Rewrite,
                tuning::WHOLE_EQUATION,
            ));
        }
        return found;
    }
    let atom = atom(conclusion);
    let Some(head) = atom.head() else { return Vec::new() };
    let vars = conclusion.vars();
    let mut found = Vec::new();
    let numeric_types =
        [sym!("NATP"), sym!("POSP"), sym!("INTEGERP"), sym!("RATIONALP"), sym!("ACL2-NUMBERP")];
    let other_types =
        [sym!("CONSP"), sym!("TRUE-LISTP"), sym!("SYMBOLP"), sym!("STRINGP"), sym!("BOOLEANP")];
    let is_type = numeric_types.contains(&head) || other_types.contains(&head);
    if head == sym!("<") {
        let mut triggers = atom
            .subterms()
            .skip(1)
            .filter(|term| term.head().is_some_and(|head| !is_arithmetic(head)));
        if triggers.any(|trigger| vars.iter().all(|var| trigger.vars().contains(var))) {
            found.push(RuleForm::new(conclusion, RuleClass::Linear, 0.0));
        }
    } else if is_type && atom.args().iter().all(|typed| typed.head().is_some()) {
        let is_plain = statement.hyps.is_empty()
            && atom.args().iter().flat_map(Term::args).all(|arg| arg.as_var().is_some());
        let class = if is_plain { RuleClass::TypePrescription } else { RuleClass::RewriteAndType };
        found.push(RuleForm::new(conclusion, class, 0.0));
    }
    let says_little = is_type && atom.args().iter().all(|arg| arg.as_var().is_some());
    if !says_little {
        found.push(RuleForm::new(
            conclusion,
            RuleClass::Rewrite,
            if found.is_empty() { 0.0 } else { tuning::SECOND_CLASS },
        ));
    }
    let all_vars = statement.vars();
    let has_trigger = ordered_hypotheses(statement, conclusion)
        .first()
        .is_some_and(|first| all_vars.iter().all(|var| first.vars().contains(var)));
    if has_trigger && conclusion.size() <= tuning::LARGEST_FORWARD {
        found.push(RuleForm::new(
            conclusion,
            RuleClass::ForwardChaining,
            if says_little { 0.0 } else { tuning::SECOND_CLASS },
        ));
    }
    found
}

fn rewrite(
    world: &World,
    statement: &Statement,
    relation: Symbol,
    left: &Term,
    right: &Term,
    wanted: bool,
) -> Option<RuleForm> {
    let known: Vec<Symbol> = statement.hyps.iter().chain([left]).flat_map(Term::vars).collect();
    if left.head().is_none_or(|head| head == sym!("IF")) || !covers(&known, right) {
        return None;
    }
    let mut form =
        RuleForm::new(&Term::app(relation, [left.clone(), right.clone()]), RuleClass::Rewrite, 0.0);
    if is_permutative(left, right) {
        return Some(form);
    }
    form.reducing = is_greater(world, left, right);
    // With a free variable on the right, the rule fires only as often as the context has its hypothesis.
    let may_loop = !form.reducing && covers(&left.vars(), right);
    for again in right.subterms().filter_map(|part| instance_of(left, part)).filter(|_| may_loop) {
        let fixed = again.iter().find_map(|(var, term)| Some((*var, term.as_const()?.clone())))?;
        form.unless = Some(fixed);
    }
    form.cost = match (form.reducing, wanted) {
        (true, _) => 0.0,
        (false, true) => tuning::UNORDERED_WANTED,
        (false, false) if is_greater(world, right, left) => tuning::UPWARDS,
        (false, false) if left.size() >= right.size() => tuning::UNORDERED_SHRINKING,
        (false, false) => tuning::UNORDERED_GROWING,
    };
    let is_plain = statement.hyps.iter().all(|hyp| world.opaque_calls(hyp) == 0);
    if is_plain && unfolds(world, left, right) || opens_to(world, right, left) {
        (form.reducing, form.cost) = (false, form.cost + tuning::UNFOLDING);
    }
    Some(form)
}

/// Whether opening a call in `right` gives `left` back, so that ACL2 could go round with the rule.
fn opens_to(world: &World, right: &Term, left: &Term) -> bool {
    let mut calls = right.subterms().filter(|call| call.head() == left.head());
    calls.any(|call| {
        let function = call.head().and_then(|head| world.theory.function(head));
        function.is_some_and(|it| opened_call(it, call).is_some_and(|body| body.contains(left)))
    })
}

/// Whether the rule only spells out its outer function or gives it another name. That leaves the
/// same proof to be done, and without the rules about that function.
fn unfolds(world: &World, left: &Term, right: &Term) -> bool {
    let outer = left.head().and_then(|head| world.theory.function(head));
    let Some(outer) = outer.filter(|outer| world.is_opaque(outer.name)) else { return false };
    let mut nested = left.args().iter().filter(|arg| world.opaque_calls(arg) > 0).peekable();
    let is_telling = nested.peek().is_some()
        || !outer.is_recursive() && outer.body.is_some() && world.rule_count(outer.name) > 1
        // Books know much of ACL2's own arithmetic, so that name is a gain.
|| left.args() == right.args() && world.is_opaque_call(right) && !right.head().is_some_and(is_hard_arithmetic);
    is_telling && !right.functions().contains(&outer.name) && nested.all(|arg| right.contains(arg))
}

/// ACL2 finds a value for a free variable in the first hypothesis that has it, so the most
/// particular of those goes before any other that has one.
pub fn ordered_hypotheses(statement: &Statement, conclusion: &Term) -> Vec<Term> {
    let bound = trigger(conclusion).vars();
    let place = |hyp: &Term| bound.iter().position(|var| hyp.vars().first() == Some(var));
    let mut hyps = statement.hyps.clone();
    hyps.sort_by_key(|hyp| {
        if covers(&bound, hyp) {
            (0, hyp.size(), place(hyp))
        } else {
            // A context has many inequalities, and linear arithmetic can prove those that it lacks.
            let is_comparison = atom(hyp).head() == Some(sym!("<"));
            (1 + usize::from(is_comparison || hyp.size() == 2), usize::MAX - hyp.size(), None)
        }
    });
    hyps
}

/// Whether the statement has the form that ACL2 asks of a congruence rule.
pub fn is_congruence(world: &World, statement: &Statement) -> bool {
    let is_relation =
        |term: &Term| term.head().is_some_and(|head| world.equivalences.contains(&head));
    let ([hyp], [left, right]) = (&statement.hyps[..], statement.conclusion.args()) else {
        return false;
    };
    let [old, new] = hyp.args() else { return false };
    let is_plain = [sym!("EQUAL"), sym!("IFF")].map(Some).contains(&statement.conclusion.head());
    is_relation(hyp)
        && (is_plain || is_relation(&statement.conclusion))
        && left.vars().len() == left.args().len()
        && left.args().iter().chain([new]).all(|arg| arg.as_var().is_some())
        && left.args().contains(old)
        && !left.args().contains(new)
        && left.replace(old, new) == *right
}
