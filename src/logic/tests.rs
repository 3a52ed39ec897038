//! Examples, and properties of seeded random terms.

use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use super::fixtures::{statement, term, world};
use super::naming::lemma_name;
use super::*;
use crate::syntax::{Bindings, Symbol, Term, read, sym};
use crate::theory::Statement;

const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

fn random_term(rng: &mut SmallRng, depth: usize) -> Term {
    let functions = [("APP", 2), ("REV", 1), ("SIZE", 1), ("CONS", 2), ("CDR", 1), ("BINARY-+", 2)];
    match rng.random_range(0..8) {
        0 => Term::NIL,
        choice if choice == 1 || depth == 0 => {
            Term::Var(Symbol::acl2(VARIABLES.choose(rng).unwrap()))
        }
        _ => {
            let &(name, arity) = functions.choose(rng).unwrap();
            Term::app(Symbol::acl2(name), (0..arity).map(|_| random_term(rng, depth - 1)))
        }
    }
}

fn random_statement(rng: &mut SmallRng) -> Statement {
    let hyps = (0..rng.random_range(0..3)).map(|_| random_term(rng, 2)).collect();
    Statement::new(hyps, Term::equal(random_term(rng, 3), random_term(rng, 3)))
}

fn random_bindings(rng: &mut SmallRng) -> Bindings {
    VARIABLES.iter().map(|name| (Symbol::acl2(name), random_term(rng, 1))).collect()
}

fn for_each_seed(mut check: impl FnMut(&mut SmallRng)) {
    (0..1500).for_each(|seed| check(&mut SmallRng::seed_from_u64(seed)));
}

#[test]
fn matching_finds_the_substitution_of_an_instance() {
    for_each_seed(|rng| {
        let pattern = random_term(rng, 3);
        let instance = pattern.substitute(&random_bindings(rng));
        assert_eq!(pattern.substitute(&instance_of(&pattern, &instance).unwrap()), instance);
        let other = random_term(rng, 3);
        assert!(instance_of(&pattern, &other).is_none_or(|it| pattern.substitute(&it) == other));
    });
}

#[test]
fn a_statement_implies_its_instances_with_more_hypotheses() {
    for_each_seed(|rng| {
        let (general, bindings) = (random_statement(rng), random_bindings(rng));
        let mut special = general.map(|term| term.substitute(&bindings));
        special.hyps.push(random_term(rng, 2));
        special.hyps.shuffle(rng);
        assert!(implies(&general, &special), "{general:?} {special:?}");
    });
    assert!(implies(&statement("(equal (app x y) x)"), &statement("(equal a (app a b))")));
    assert!(!implies(&statement("(implies (consp x) (longp x))"), &statement("(longp x)")));
}

#[test]
fn the_canonical_form_ignores_names_and_the_order_of_hypotheses() {
    for_each_seed(|rng| {
        let mut original = random_statement(rng);
        original.hyps.retain(|hyp| covers(&original.conclusion.vars(), hyp));
        let mut names = VARIABLES.map(Symbol::acl2);
        names.shuffle(rng);
        let renaming: Bindings =
            VARIABLES.map(Symbol::acl2).into_iter().zip(names.map(Term::Var)).collect();
        let mut other = original.map(|term| term.substitute(&renaming));
        other.hyps.shuffle(rng);
        assert_eq!(canonical(&original), canonical(&other));
        assert_eq!(canonical(&canonical(&original)), canonical(&original));
    });
}

#[test]
fn the_order_is_strict_and_holds_of_instances_in_any_context() {
    let (world, mut ordered) = (world(), 0);
    for_each_seed(|rng| {
        let [a, b, c] = [(); 3].map(|_| random_term(rng, 2));
        assert!(!is_greater(&world, &a, &a));
        if is_greater(&world, &a, &b) {
            ordered += 1;
            assert!(!is_greater(&world, &b, &a), "{a:?} {b:?}");
            assert!(!is_greater(&world, &b, &c) || is_greater(&world, &a, &c), "{a:?} {b:?} {c:?}");
            let bindings = random_bindings(rng);
            let placed =
                |term: &Term| Term::app(sym!("APP"), [c.clone(), term.substitute(&bindings)]);
            assert!(is_greater(&world, &placed(&a), &placed(&b)), "{a:?} {b:?} {bindings:?}");
        }
    });
    assert!(ordered > 100);
}

#[test]
fn a_reducing_rule_goes_down_and_binds_its_right_side() {
    let world = world();
    for_each_seed(|rng| {
        let equation = Statement::new(Vec::new(), random_statement(rng).conclusion);
        for form in rule_forms(&world, &equation, rng.random()) {
            let [left, right] = sides(&form.conclusion).unwrap();
            assert!(left.head().is_some() && covers(&left.vars(), right), "{:?}", form.conclusion);
            assert!(
                !form.reducing || is_greater(&world, left, right) || is_permutative(left, right)
            );
        }
    });
}

#[test]
fn the_conclusion_chooses_the_rule_class() {
    let best = |text| {
        let forms = rule_forms(&world(), &statement(text), false);
        let form = forms.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap();
        (form.class, form.conclusion)
    };
    assert_eq!(best("(not (< (size x) (size (cdr x))))").0, RuleClass::Linear);
    assert_eq!(best("(true-listp (rev x))").0, RuleClass::TypePrescription);
    assert_eq!(best("(implies (longp x) (consp (rev x)))").0, RuleClass::RewriteAndType);
    assert_eq!(best("(implies (longp x) (consp x))").0, RuleClass::ForwardChaining);
    let turned = best("(equal (app (rev y) (rev x)) (rev (app x y)))");
    assert_eq!(turned, (RuleClass::Rewrite, term("(equal (rev (app x y)) (app (rev y) (rev x)))")));
}

#[test]
fn a_rule_whose_right_side_has_its_left_is_kept_off_that_constant() {
    let lemma = statement("(equal (rev-onto x a) (app (rev-onto x 'nil) a))");
    let forms = rule_forms(&world(), &lemma, true);
    assert_eq!(forms[0].unless, Some((sym!("A"), read("nil").unwrap())));
}

#[test]
fn a_name_tells_the_statement() {
    for (text, name) in [
        ("(equal (size (app x y)) (binary-+ (size x) (size y)))", "SIZE-OF-APP"),
        ("(equal (app (app x y) z) (app x (app y z)))", "ASSOCIATIVITY-OF-APP"),
        ("(equal (mix x y) (mix y x))", "COMMUTATIVITY-OF-MIX"),
        ("(not (< (size x) (size (rev x))))", "SIZE-OF-REV-UPPER-BOUND"),
        ("(not (< (binary-+ '-1 (expt '2 n)) (size x)))", "SIZE-UPPER-BOUND"),
        ("(if (longp (rev x)) (longp (app x x)) 'nil)", "LONGP-OF-REV-AND-APP"),
        ("(implies (longp x) (consp x))", "CONSP-WHEN-LONGP"),
        ("(equal (size (rev (app x y))) (size (app x y)))", "SIZE-OF-REV-OF-APP"),
        ("(longp (cons (rev x) y))", "LONGP-OF-REV"),
        ("(equal (rev-onto 'nil a) a)", "REV-ONTO-OF-NIL"),
        ("(not (equal (size (cons a x)) '0))", "NOT-EQUAL-OF-SIZE-AND-0"),
        ("(< '0 (binary-+ '1 (size x)))", "SIZE-LOWER-BOUND"),
        ("(implies (same x y) (not (< x y)))", "LOWER-BOUND-WHEN-SAME"),
        ("(implies (same x y) (equal (size x) (size y)))", "SAME-IMPLIES-EQUAL-SIZE-1"),
    ] {
        assert_eq!(lemma_name(&statement(text)), name);
    }
}

#[test]
fn naming_variables_changes_nothing_else() {
    let world = world();
    for_each_seed(|rng| {
        let original = random_statement(rng);
        assert_eq!(canonical(&name_variables(&world, &original)), canonical(&original));
    });
}

#[test]
fn tidying_says_natp_and_posp_again() {
    let spelt =
        "(implies (if (integerp n) (if (not (< n '0)) (not (zp m)) 'nil) 'nil) (hide (p n m)))";
    assert_eq!(tidy(&statement(spelt)), statement("(implies (if (natp n) (posp m) 'nil) (p n m))"));
}

#[test]
fn an_instance_matches_a_sum_in_either_order() {
    let theorem = statement("(< '0 (binary-+ (size x) (size (rev y))))");
    let checkpoint = statement("(< '-1 (binary-+ (size (rev b)) (size (cdr a))))");
    let best = instances(&world(), &theorem, &checkpoint).remove(0).0;
    assert_eq!(best[..], [(sym!("X"), term("(cdr a)")), (sym!("Y"), term("b"))]);
}

#[test]
fn a_recursion_is_read_from_its_definition() {
    let world = world();
    let onto = world.theory.function(sym!("REV-ONTO")).unwrap();
    assert_eq!((measured(onto), accumulators(onto)), (vec![0], vec![1]));
    let levels = first_levels(&world.theory, &term("(size y)"));
    assert_eq!(levels[1], [term("(consp y)"), term("(consp (cdr y))")]);
    assert!(world.is_boolean(&term("(longp x)")) && !world.is_boolean(&term("(rev x)")));
}

#[test]
fn the_users_hints_are_read_as_far_as_they_go() {
    let text = r#"(("Goal" :in-theory (e/d (a) (b)) :induct (f x)) (computed-hint) . 3)"#;
    let hints = UserHints::read(&read(text).unwrap());
    assert_eq!(
        [hints.enabled, hints.disabled, hints.inductions],
        [[sym!("A")], [sym!("B")], [sym!("F")]]
    );
}

#[test]
fn huge_powers_of_two_are_written_with_expt() {
    let written = powers(&term("(f '18446744073709551616 '4294967295 '256 '3145728)"));
    assert_eq!(written, term("(f (expt '2 '64) (binary-+ '-1 (expt '2 '32)) '256 '3145728)"));
}

#[test]
fn an_instance_that_is_assumed_already_is_not_offered() {
    let theorem = statement("(implies (if (low x y) (low y z) 'nil) (low x z))");
    let assumed = "(if (low a b) (if (low b c) (low a c) 'nil) 'nil)";
    let checkpoint = statement(&format!("(implies {assumed} (low c a))"));
    let found = instances(&world(), &theorem, &checkpoint);
    assert!(!found.is_empty());
    assert!(
        found.iter().all(|it| !checkpoint.hyps.contains(&theorem.conclusion.substitute(&it.0)))
    );
}

#[test]
fn a_free_variable_is_bound_by_each_hypothesis_that_fits() {
    let rule = statement("(implies (low x y) (longp x))");
    let checkpoint =
        statement("(implies (if (low a b) (if (low c d) (low a c) 'nil) 'nil) (longp a))");
    let bound = |name| {
        with_free_variables(&rule, &checkpoint, [(sym!("X"), term(name))].into_iter().collect())
    };
    assert_eq!(Vec::from_iter(bound("a").iter().map(|it| it[1].1.clone())), [term("b"), term("c")]);
    assert!(bound("d").is_empty());
}

#[test]
fn a_commuted_product_is_the_same_claim_and_an_instance_is_not() {
    let claim = term("(equal (size (app x y)) (binary-* (size x) (size y)))");
    assert!(is_commuted(&claim, &term("(equal (size (app a b)) (binary-* (size b) (size a)))")));
    assert!(!is_commuted(&claim, &term("(equal (size (app a a)) (binary-* (size a) (size a)))")));
}
