//! Purely syntactic questions about terms and statements.

use crate::syntax::{Bindings, Symbol, Term, Value, distinct, sym};
use crate::theory::Statement;

/// A stand-in variable. Lemmas get their real names in [`super::name_variables`].
pub fn placeholder(index: usize) -> Symbol {
    Symbol::intern(b"ACL2ML", format!("V{index}").as_bytes())
}

/// A stand-in variable that is none of `taken`.
pub fn fresh(taken: &[Symbol]) -> Symbol {
    (0..=taken.len()).map(placeholder).find(|name| !taken.contains(name)).unwrap_or(placeholder(0))
}

/// A literal without its `not`.
pub fn atom(literal: &Term) -> &Term {
    literal.call(sym!("NOT")).map_or(literal, |[inner]| inner)
}

/// Whether a hypothesis only says when its rule should be tried.
pub fn is_steering(hyp: &Term) -> bool {
    [sym!("SYNTAXP"), sym!("BIND-FREE")].map(Some).contains(&hyp.head())
}

/// The name that people write for a function, whose own may be a macro's with a suffix.
pub fn stem(function: Symbol) -> &'static [u8] {
    let suffixes: [&[u8]; 3] = [b"$INLINE", b"$NOTINLINE", b"-FN"];
    let strip = |name: &'static [u8], suffix: &[u8]| name.strip_suffix(suffix).unwrap_or(name);
    suffixes.into_iter().fold(function.name(), strip)
}

/// The sides of an `equal` or an `iff`.
pub fn sides(term: &Term) -> Option<&[Term; 2]> {
    [sym!("EQUAL"), sym!("IFF"), sym!("="), sym!("EQL"), sym!("EQ")]
        .into_iter()
        .find_map(|relation| term.call(relation))
}

/// The term that a rule with this conclusion rewrites.
pub fn trigger(conclusion: &Term) -> &Term {
    sides(conclusion).map_or(atom(conclusion), |[left, _]| left)
}

pub fn is_arithmetic(function: Symbol) -> bool {
    [sym!("BINARY-+"), sym!("BINARY-*"), sym!("UNARY--"), sym!("UNARY-/")].contains(&function)
}

/// Whether ACL2 knows next to nothing of the function without a book.
pub fn is_hard_arithmetic(function: Symbol) -> bool {
    static HARD: std::sync::LazyLock<Vec<Symbol>> = std::sync::LazyLock::new(|| {
        let names = "UNARY-/ FLOOR CEILING TRUNCATE MOD REM EXPT NUMERATOR DENOMINATOR EVENP ASH \
            NONNEGATIVE-INTEGER-QUOTIENT BINARY-LOGAND BINARY-LOGIOR BINARY-LOGXOR";
        names.split(' ').map(Symbol::acl2).collect()
    });
    HARD.contains(&function)
}

/// What a `car`, `cdr` or `mv-nth` takes apart.
pub fn destructed(term: &Term) -> Option<&Term> {
    match (term.head()?, term.args()) {
        (head, [whole]) if head == sym!("CAR") || head == sym!("CDR") => Some(whole),
        (head, [Term::Const(_), whole]) if head == sym!("MV-NTH") => Some(whole),
        _ => None,
    }
}

/// The variable that a chain of destructors, perhaps empty, starts from.
pub fn root_variable(term: &Term) -> Option<Symbol> {
    term.as_var().or_else(|| root_variable(destructed(term)?))
}

pub fn plus(constant: i64, term: Term) -> Term {
    Term::app(sym!("BINARY-+"), [Term::int(constant), term])
}

/// The parts of a sum, however it is grouped.
pub fn summands(term: &Term) -> Vec<Term> {
    let parts = term.call::<2>(sym!("BINARY-+"));
    parts.map_or_else(|| vec![term.clone()], |it| it.iter().flat_map(summands).collect())
}

/// As `+` groups it. `None` if there are no parts.
pub fn sum(parts: Vec<Term>) -> Option<Term> {
    parts.into_iter().rev().reduce(|sum, part| Term::app(sym!("BINARY-+"), [part, sum]))
}

pub fn times(factor: i64, term: Term) -> Term {
    match factor {
        _ if term == Term::int(1) => Term::int(factor),
        1 => term,
        -1 => Term::app(sym!("UNARY--"), [term]),
        _ => Term::app(sym!("BINARY-*"), [Term::int(factor), term]),
    }
}

pub fn or(first: Term, second: Term) -> Term {
    Term::app(sym!("IF"), [first.clone(), first, second])
}

pub fn covers(outer: &[Symbol], term: &Term) -> bool {
    term.subterms().filter_map(Term::as_var).all(|var| outer.contains(&var))
}

pub fn instance_of(pattern: &Term, term: &Term) -> Option<Bindings> {
    let mut bindings = Bindings::new();
    pattern.matches(term, &mut bindings).then_some(bindings)
}

/// Says `natp` and `posp` again where the simplifier has spelt them out.
pub fn tidy(statement: &Statement) -> Statement {
    let mut hyps: Vec<Term> = Vec::new();
    let mut merged = Vec::new();
    for hyp in &statement.hyps {
        let mut hyp = hyp.clone();
        if let Some([number]) = hyp.negated().call(sym!("ZP")) {
            hyp = Term::app(sym!("POSP"), [number.clone()]);
        } else if let Some([number]) = hyp.clone().call(sym!("INTEGERP")) {
            let positive = Term::app(sym!("<"), [Term::int(0), number.clone()]);
            let natural = Term::app(sym!("<"), [number.clone(), Term::int(0)]).negated();
            let signs = [(positive, sym!("POSP")), (natural, sym!("NATP"))];
            if let Some((sign, recognizer)) =
                signs.into_iter().find(|(sign, _)| statement.hyps.contains(sign))
            {
                hyp = Term::app(recognizer, [number.clone()]);
                merged.push(sign);
            }
        }
        hyps.push(hyp);
    }
    // `hide` and `force` only steer the prover, and `synp` is always true.
    fn plain(term: &Term) -> Term {
        let wrappers = [sym!("HIDE"), sym!("FORCE"), sym!("CASE-SPLIT"), sym!("DOUBLE-REWRITE")];
        match wrappers.into_iter().find_map(|wrapper| term.call(wrapper)) {
            Some([inner]) => plain(inner),
            None => term.map_args(plain),
        }
    }
    for number in hyps.iter().filter_map(|hyp| hyp.call::<1>(sym!("POSP"))) {
        merged.push(Term::app(sym!("<"), [number[0].clone(), Term::int(0)]).negated());
        merged.push(Term::app(sym!("NATP"), number.clone()));
    }
    hyps.retain(|hyp| !merged.contains(hyp) && hyp.head() != Some(sym!("SYNP")));
    Statement::new(distinct(hyps), statement.conclusion.clone()).map(plain)
}

/// Every way to pick one item from each list, up to `limit` ways.
pub fn combinations<T: Clone>(choices: &[Vec<T>], limit: usize) -> Vec<Vec<T>> {
    choices.iter().fold(vec![Vec::new()], |prefixes, options| {
        let extended = prefixes.iter().flat_map(|prefix| {
            options
                .iter()
                .map(move |option| [prefix.as_slice(), std::slice::from_ref(option)].concat())
        });
        extended.take(limit).collect()
    })
}

/// Whether it is a `cons`, a successor or a constant: a recursive call on one would just open.
pub fn is_constructed(term: &Term) -> bool {
    let is_successor = term.call(sym!("BINARY-+")).is_some_and(|[step, _]| *step == Term::int(1));
    is_successor || term.as_const().is_some() || term.head() == Some(sym!("CONS"))
}

/// Whether a constant selects what a function does, as `'list` does for `coerce`. Tests would seldom
/// hit on it again if it were made a variable.
pub fn is_flag(constant: &Value) -> bool {
    constant.as_symbol().is_some() && !constant.is_nil()
}

/// How often the hypotheses and the left side take a variable apart, as an induction step leaves them.
pub fn leftovers(statement: &Statement) -> usize {
    let is_leftover = |term: &&Term| {
        let takes_apart = [sym!("CAR"), sym!("CDR")].map(Some).contains(&term.head())
            || term.args().first() == Some(&Term::int(-1));
        takes_apart && term.args().iter().all(|arg| arg.head().is_none())
    };
    let matched = sides(&statement.conclusion).map_or(&statement.conclusion, |[left, _]| left);
    statement.hyps.iter().chain([matched]).flat_map(Term::subterms).filter(is_leftover).count()
}

/// The term with `new` for each subset of the occurrences of `old`, the first occurrence varying
/// slowest. With too many to try, only for none and for all.
pub fn replacements(term: &Term, old: &Term, new: Symbol) -> Vec<Term> {
    fn subsets(term: &Term, old: &Term, new: Symbol) -> Vec<Term> {
        match term {
            _ if term == old => vec![term.clone(), Term::Var(new)],
            Term::App(head, args) => {
                let choices: Vec<Vec<Term>> =
                    args.iter().map(|arg| subsets(arg, old, new)).collect();
                combinations(&choices, usize::MAX)
                    .into_iter()
                    .map(|args| Term::app(*head, args))
                    .collect()
            }
            _ => vec![term.clone()],
        }
    }
    if term.subterms().filter(|part| *part == old).count() > 6 {
        return vec![term.clone(), term.replace(old, &Term::Var(new))];
    }
    subsets(term, old, new)
}

/// Rows of values for the variables `from`, with just those of `to` that they have, in that order.
pub fn reordered<T: Clone>(rows: &[Vec<T>], from: &[Symbol], to: &[Symbol]) -> Vec<Vec<T>> {
    let columns: Vec<usize> =
        to.iter().filter_map(|var| from.iter().position(|own| own == var)).collect();
    rows.iter().map(|row| columns.iter().map(|&column| row[column].clone()).collect()).collect()
}

/// The term with other functions called.
pub fn renamed(term: &Term, renaming: &[(Symbol, Symbol)]) -> Term {
    let term = term.map_args(|arg| renamed(arg, renaming));
    let new = renaming.iter().find(|(old, _)| term.head() == Some(*old));
    new.map_or_else(|| term.clone(), |&(_, new)| Term::app(new, term.args().to_vec()))
}

/// The term with each huge power of two, or one less, written with `expt`.
pub fn powers(term: &Term) -> Term {
    /// Smaller ones are easy to recognise.
    const LEAST_EXPONENT: usize = 20;
    let integer = match term.as_const() {
        Some(Value::Int(integer)) => dashu_int::IBig::from(*integer),
        Some(Value::Big(number))
            if number.imaginary.is_zero() && number.real.denominator().is_one() =>
        {
            number.real.numerator().clone()
        }
        _ => return term.map_args(powers),
    };
    let power = |integer: dashu_int::IBig| {
        let exponent = integer.trailing_zeros().filter(|&it| it >= LEAST_EXPONENT)?;
        (integer >> exponent)
            .is_one()
            .then(|| Term::app(sym!("EXPT"), [Term::int(2), Term::int(exponent as i64)]))
    };
    power(integer.clone()).or_else(|| Some(plus(-1, power(integer + 1)?))).unwrap_or(term.clone())
}
