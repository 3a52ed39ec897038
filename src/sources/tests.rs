use super::*;
use crate::cluster::tests::{FACT, FIB, FIB_CORRECT, LISTS, name, term, theory};
use crate::logic::Written;
use crate::syntax::read;

fn sources(session: Theory, likeness: Likeness) -> Sources {
    Sources::new(Arc::default(), session.into(), Params::default(), likeness)
}

fn goal(text: &str) -> Statement {
    Statement::from_formula(&term(text))
}

fn ranked(sources: &Sources, text: &str) -> Vec<Symbol> {
    sources.theorems(&goal(text), Scope::Near).iter().map(|it| it.theorem().name).collect()
}

#[test]
fn only_shape_finds_the_theorem_that_shares_no_function() {
    let session = || theory(&format!("{FIB} {FACT} {LISTS}"));
    let claim = "(equal (fib-loop k 0 1) (fib k))";
    let first = |likeness| ranked(&sources(session(), likeness), claim)[..2].to_vec();
    assert!(first(Likeness::Clusters).contains(&name("fact-correct")));
    assert!(!first(Likeness::Symbols).contains(&name("fact-correct")));
}

#[test]
fn every_kind_of_likeness_ranks_the_whole_session_and_always_alike() {
    let session = || theory(&format!("{FIB} {FACT} {LISTS}"));
    let orders = [Likeness::Clusters, Likeness::Symbols, Likeness::Random].map(|likeness| {
        let order = ranked(&sources(session(), likeness), FIB_CORRECT);
        assert_eq!(order, ranked(&sources(session(), likeness), FIB_CORRECT));
        assert_eq!(order.len(), session().theorems().len());
        order
    });
    assert!(orders[0] != orders[2] && orders[1] != orders[2]);
}

#[test]
fn a_theorem_that_used_lemmas_is_not_crowded_out() {
    let twins = (0..100)
        .map(|n| format!("(defthm twin{n} (implies (natp n) (equal (fib-loop n 0 {n}) (fib n))))"));
    let session = theory(&format!("{FIB} {FACT} {}", twins.collect::<String>()));
    let near = sources(session, Likeness::Clusters).theorems(&goal(FIB_CORRECT), Scope::Near);
    let few = shortlist(near.iter().collect(), 3, |it| it.used_lemmas);
    assert_eq!((few.len(), few[2].theorem().name), (3, name("fact-correct")));
    assert!(few[..2].iter().all(|it| it.theorem().name.name().starts_with(b"TWIN")));
}

const SHOPS: &str = "
    (defun price (x) (car x))
    (defun total (x) (if (endp x) 0 (binary-+ (price (car x)) (total (cdr x)))))
    (defun mass (x) (cdr x))
    (defun load (x) (if (endp x) 0 (binary-+ (mass (car x)) (load (cdr x)))))
    (defthm price-bound (< (price a) 9))
    (defthm mass-bound (< (mass a) 9))
    (defthm general (equal (car (cons x y)) x))
    (defthm total-bound (implies (consp x) (< (total x) (len x))))";

#[test]
fn hints_are_carried_by_statements_definitions_and_names() {
    let mut session = theory(SHOPS);
    let hints = r#"(("Goal" :in-theory (enable price) :expand (:free (x) (total x)) :cases ((total x))
                     :use ((:instance price-bound (a (car x))) general)))"#;
    let source = session.theorem(name("total-bound")).unwrap().clone();
    session.add_theorem(Theorem { hints: read(hints).unwrap(), ..source });
    let (sources, goal) =
        (sources(session, Likeness::Clusters), goal("(< (load (cdr y)) (len (cdr y)))"));
    let near = sources.theorems(&goal, Scope::Near);
    let carrier = sources.carrier(&near[0], &goal);
    let parts = Written::parts(&near[0].theorem().hints, &|_| true);
    let carried =
        parts.iter().map(|it| carrier.part(it, carrier.variables()).unwrap().value().clone());
    let expected = "(mass (:free (x) (load x)) ((load (cdr y)))
                     (:instance mass-bound (a (car (cdr y)))) (:instance general (x (cdr y))))";
    assert_eq!(crate::syntax::Value::list(carried), read(expected).unwrap());
    let votes = sources.premises(&goal, &near[..1]);
    assert_eq!(
        Vec::from_iter(votes[..3].iter().map(|it| it.0)),
        ["mass", "mass-bound", "general"].map(name)
    );
}
