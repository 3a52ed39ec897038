//! Instances of a theorem that speak of a checkpoint's terms.

use super::terms::{atom, covers, is_arithmetic};
use super::world::World;
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::conjectures::rules as tuning;

/// Like [`Term::matches`], but the arguments of `+`, `*` and `equal` may be swapped.
fn matches(pattern: &Term, term: &Term, bindings: &Bindings) -> Vec<Bindings> {
    let (Term::App(f, patterns), Term::App(g, args)) = (pattern, term) else {
        let mut extended = bindings.clone();
        return pattern.matches(term, &mut extended).then_some(extended).into_iter().collect();
    };
    // Arithmetic books write a square as a power.
    if let Some([base, _]) = term.call(sym!("EXPT")).filter(|[_, power]| *power == Term::int(2))
        && *f == sym!("BINARY-*")
    {
        return matches(pattern, &Term::app(*f, [base.clone(), base.clone()]), bindings);
    }
    if f != g || patterns.len() != args.len() {
        return Vec::new();
    }
    let in_order = |args: &mut dyn Iterator<Item = &Term>| {
        patterns.iter().zip(args).fold(vec![bindings.clone()], |partial, (pattern, arg)| {
            partial
                .iter()
                .flat_map(|bindings| matches(pattern, arg, bindings))
                .take(tuning::MOST_PARTIAL_MATCHES)
                .collect()
        })
    };
    let mut found = in_order(&mut args.iter());
    if [sym!("BINARY-+"), sym!("BINARY-*"), sym!("EQUAL")].contains(f) {
        found.extend(in_order(&mut args.iter().rev()));
    }
    found
}

/// Whether the two differ only in their variables' names, and in the order of sums and products.
pub fn is_commuted(a: &Term, b: &Term) -> bool {
    [(a, b), (b, a)].iter().all(|(own, other)| !matches(own, other, &Bindings::new()).is_empty())
}

/// The bindings, with the rule's free variables bound as ACL2 would: by the checkpoint's hypotheses.
/// There is one for each way to do that.
pub fn with_free_variables(
    rule: &Statement,
    checkpoint: &Statement,
    bindings: Bindings,
) -> Vec<Bindings> {
    let is_bound =
        |bindings: &Bindings, hyp| covers(&Vec::from_iter(bindings.iter().map(|it| it.0)), hyp);
    let mut partial = vec![bindings];
    for hyp in &rule.hyps {
        let extended = partial.into_iter().flat_map(|bindings| {
            let known = checkpoint.hyps.iter().filter(|_| !is_bound(&bindings, hyp));
            let ways = Vec::from_iter(known.flat_map(|it| matches(hyp, it, &bindings)));
            if ways.is_empty() { vec![bindings] } else { ways }
        });
        partial = extended.take(tuning::MOST_PARTIAL_MATCHES).collect();
    }
    partial.retain(|bindings| rule.hyps.iter().all(|hyp| is_bound(bindings, hyp)));
    partial
}

/// Binds a variable that is left over to the argument in its place in a call of the same function.
/// The rest of that call may come to match once the prover has simplified the instance.
fn bind_by_position(triggers: &[&Term], present: &[&Term], bindings: &mut Bindings) {
    for trigger in triggers {
        let Some(call) = present.iter().find(|call| call.head() == trigger.head()) else {
            continue;
        };
        for (own, actual) in trigger.args().iter().zip(call.args()) {
            let unbound = own.as_var().filter(|var| bindings.iter().all(|(bound, _)| bound != var));
            bindings.extend(unbound.map(|var| (var, actual.clone())));
        }
    }
}

/// An author calls a thing the same in a lemma and in the theorem that uses it.
fn bind_by_name(vars: &[Symbol], checkpoint: &Statement, bindings: &mut Bindings) {
    for var in checkpoint.vars().into_iter().filter(|var| vars.contains(var)) {
        if bindings.iter().all(|(bound, _)| *bound != var) {
            bindings.push((var, Term::Var(var)));
        }
    }
}

/// For a theorem that tells when two things are equal, or what follows if they differ: the sides of
/// the equation to be proved. The rest of such a theorem is about terms that no checkpoint has yet.
pub fn equated(theorem: &Statement, checkpoint: &Statement) -> Option<Bindings> {
    let [left, right] = checkpoint.conclusion.call(sym!("EQUAL"))?;
    let mut claims = theorem.hyps.iter().map(Term::negated).chain([theorem.conclusion.clone()]);
    claims.find_map(|claim| {
        let [a, b] = claim.call(sym!("EQUAL"))?;
        // Under a fixing function too, if that is in a hypothesis.
        let (a, b) = match (a.args(), b.args()) {
            ([x], [y]) if a.head() == b.head() && claim != theorem.conclusion => (x, y),
            _ => (a, b),
        };
        let (a, b) = (a.as_var()?, b.as_var()?);
        (a != b && theorem.vars().len() == 2)
            .then(|| [(a, left.clone()), (b, right.clone())].into_iter().collect())
    })
}

/// Substitutions for all of the theorem's variables, each with a score from 0 to 1: how much of
/// the instance occurs in the checkpoint. The best come first.
pub fn instances(
    world: &World,
    theorem: &Statement,
    checkpoint: &Statement,
) -> Vec<(Bindings, f32)> {
    let is_telling = |term: &&Term| {
        let head = term
            .head()
            .filter(|head| ![sym!("NOT"), sym!("IF"), sym!("IFF"), sym!("IMPLIES")].contains(head));
        head.is_some_and(|head| world.is_opaque(head) || term.size() > 3 || is_arithmetic(head))
            && !term.vars().is_empty()
    };
    let present: Vec<&Term> =
        distinct(checkpoint.terms().flat_map(Term::subterms).filter(|term| term.head().is_some()));
    let mut triggers: Vec<&Term> =
        distinct(theorem.terms().flat_map(|term| atom(term).subterms()).filter(is_telling));
    triggers.sort_by_key(|trigger| std::cmp::Reverse(trigger.size()));
    triggers.truncate(tuning::MOST_TRIGGERS);

    let vars = theorem.vars();
    let mut partial: Vec<Bindings> = vec![Bindings::new()];
    for trigger in &triggers {
        let mut extended = Vec::new();
        for bindings in &partial {
            let bound: Vec<_> = bindings.iter().map(|(var, _)| *var).collect();
            if !covers(&bound, trigger) {
                extended.extend(present.iter().flat_map(|term| matches(trigger, term, bindings)));
            }
        }
        partial = distinct(extended.into_iter().chain(partial));
        partial.truncate(tuning::MOST_PARTIAL_MATCHES);
    }
    let total: usize = triggers.iter().map(|trigger| trigger.size()).sum();
    let is_complete = |bindings: &Bindings| bindings.len() == vars.len() && total > 0;
    if !partial.iter().any(is_complete) {
        partial.retain(|bindings| !bindings.is_empty());
        for bindings in &mut partial {
            bind_by_position(&triggers, &present, bindings);
            bind_by_name(&vars, checkpoint, bindings);
            // One that is still left over may not matter, and stays as it is.
            let unbound = vars.iter().filter(|var| bindings.iter().all(|it| it.0 != **var));
            if let [&only] = Vec::from_iter(unbound)[..]
                && theorem.hyps.iter().all(|it| !it.vars().contains(&only))
            {
                bindings.push((only, Term::Var(only)));
            }
        }
    }
    let tells_news =
        |bindings: &Bindings| !checkpoint.hyps.contains(&theorem.conclusion.substitute(bindings));
    let complete = partial.into_iter().filter(is_complete).filter(tells_news);
    let mut scored: Vec<(Bindings, f32)> = complete
        .map(|mut bindings| {
            bindings.sort_by_key(|(var, _)| vars.iter().position(|other| other == var));
            let occurring = triggers.iter().filter(|trigger| {
                present.iter().any(|term| !matches(trigger, term, &bindings).is_empty())
            });
            let score =
                occurring.map(|trigger| trigger.size()).sum::<usize>() as f32 / total as f32;
            (bindings, score)
        })
        .collect();
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    scored.dedup_by(|a, b| a.0 == b.0);
    scored
}
