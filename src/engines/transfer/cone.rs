//! One source's whole proof, said of the goal: its hints, and the lemmas and functions under it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::advice::Source;
use crate::conjecture::{Tests, cases_met};
use crate::engines::shared::mutation::Mutator;
use crate::library::index::translate;
use crate::logic::{
    Definition, Dropped, Hint, Impasse, Lemma, Proof, RuleClass, World, Written, implies,
    lemmas_of, name_variables, rule_forms,
};
use crate::sources::{Carrier, Neighbour};
use crate::syntax::{Bindings, Symbol, Term, Value, distinct, list, readable, sym};
use crate::theory::{Function, Origin, Statement, Theorem};
use crate::tuning::analogy::proofs as tuning;
use crate::tuning::engines::LARGEST_TERM;

pub struct Cone<'a> {
    source: &'a Neighbour,
    carrier: Carrier<'a>,
    world: &'a World,
    /// The source's functions that the session lacks, and that can be defined in it.
    helpers: Vec<Function>,
    /// The source's lemmas that hold here too, each in all its rule classes and last as no rule.
    lemmas: Vec<(&'a Theorem, Vec<Arc<Lemma>>)>,
    /// The lemmas and the parts of hints that could not be said here.
    pub lost: Vec<Value>,
    /// Whether the source is the user's own candidates, and so no precedent.
    pub is_given: bool,
}

/// The theorem's own, and then none.
pub fn classes(theorem: &Theorem) -> Vec<RuleClass> {
    let known = theorem.classes.iter().filter_map(|class| match class.name() {
        b"REWRITE" | b"DEFINITION" => Some(RuleClass::Rewrite),
        b"LINEAR" => Some(RuleClass::Linear),
        b"TYPE-PRESCRIPTION" => Some(RuleClass::TypePrescription),
        b"FORWARD-CHAINING" => Some(RuleClass::ForwardChaining),
        b"CONGRUENCE" => Some(RuleClass::Congruence),
        _ => None,
    });
    distinct(known.chain([RuleClass::None]))
}

/// The functions at and under the goal and its checkpoints.
pub fn reached(world: &World, impasse: &Impasse) -> FxHashSet<Symbol> {
    let foci = impasse.foci.iter().flat_map(|it| it.statement.functions());
    let reached = world.theory.reach(impasse.goal.functions().into_iter().chain(foci), |_| true);
    reached.into_iter().map(|it| it.0).collect()
}

fn mentions(hints: &Value, name: Symbol) -> bool {
    hints.nodes().filter_map(Value::as_symbol).any(|it| it.name() == name.name())
}

impl<'a> Cone<'a> {
    pub fn new(source: &'a Neighbour, carrier: Carrier<'a>, world: &'a World) -> Cone<'a> {
        Cone {
            source,
            carrier,
            world,
            helpers: Vec::new(),
            lemmas: Vec::new(),
            lost: Vec::new(),
            is_given: false,
        }
    }

    /// The places of the theorems under the source, in their order; of very many, the nearest.
    pub fn places(source: &Neighbour) -> Vec<usize> {
        let (mut places, mut next) = (vec![source.place], 0);
        while let Some(&place) = places.get(next).filter(|_| places.len() <= tuning::MOST_LEMMAS) {
            places = distinct(
                places.iter().copied().chain(lemmas_of(&source.theory, place).into_iter().rev()),
            );
            next += 1;
        }
        // No text says which rules fired, but an author mostly proves a rule just before it is wanted.
        if source.theorem().used.is_none() && source.score >= tuning::LEAST_TWIN_SCORE {
            let is_own = |&place: &usize| source.theory.theorems()[place].origin == Origin::User;
            let before = (0..source.place).rev().take(tuning::BEFORE_A_TWIN).filter(is_own);
            places = distinct(places.into_iter().chain(before));
        }
        let mut places: Vec<usize> = places.into_iter().skip(1).take(tuning::MOST_LEMMAS).collect();
        places.sort_unstable();
        places
    }

    /// Takes in those of these lemmas that are new here and pass the tests, as they stand or
    /// mutated. Returns how many fail.
    pub fn carry_lemmas(
        &mut self,
        tests: &mut Tests,
        places: &[usize],
        impasse: &Impasse,
        mut mutator: Option<&mut Mutator>,
    ) -> usize {
        let theorems = self.source.theory.theorems();
        self.find_helpers(places);
        let helpers: Vec<Symbol> = self.helpers.iter().map(|it| it.name).collect();
        let (mut failed, reached) = (0, reached(self.world, impasse));
        let direct = lemmas_of(&self.source.theory, self.source.place);
        for (place, theorem) in places.iter().map(|place| (place, &theorems[*place])) {
            let Some(statement) = self.carrier.statement(theorem, &helpers) else {
                self.lost.push(theorem.name.into());
                failed += 1;
                continue;
            };
            let statement = statement.map(|term| self.with_own_variables(term));
            let mut subjects =
                statement.functions().into_iter().filter(|&it| self.world.is_opaque(it)).peekable();
            if !self.is_given
                && subjects.peek().is_some()
                && subjects.all(|it| !reached.contains(&it))
            {
                failed += 1;
                continue;
            }
            // An author may well prove a known fact again, as a rule of another kind.
            let known = self.world.facts.iter().rev().find(|(name, fact)| {
                let is_alike = |it: &Theorem| it.classes == theorem.classes;
                implies(fact, &statement) && self.world.theory.theorem(*name).is_some_and(is_alike)
            });
            if let Some(&(name, _)) = known {
                self.carrier.counterparts.push((theorem.name, name));
                continue;
            }
            let definitions = self.definitions(|name| statement.functions().contains(&name));
            let tested = |tests: &mut Tests, statement: Statement| {
                let met = if definitions.is_empty() { cases_met(tests, &statement)? } else { 0 };
                Some((statement, met))
            };
            let own = tested(tests, statement.clone());
            let is_mutated = own.is_none();
            let mutant = |tests: &mut Tests| {
                let mutant = mutator.as_mut()?.mend(self.world, tests, &statement, impasse)?;
                tested(tests, name_variables(self.world, &mutant))
            };
            let Some((statement, met)) = own.or_else(|| { mutant }(tests)) else {
                tests.dropped.push(Dropped::Lemma(statement));
                failed += 1;
                continue;
            };
            let Proof { lemmas: support, hints } =
                self.proof_of(theorem, &self.own_variables(theorem));
            let reducing = rule_forms(self.world, &statement, true)
                .first()
                .is_some_and(|it| it.reducing && it.conclusion == statement.conclusion);
            let lemma = Lemma {
                samples: if met > 0 { tests.samples(&statement) } else { Vec::new() },
                statement: self.steered(theorem, statement),
                class: RuleClass::None,
                unless: None,
                reducing: false,
                tests: met,
                hints,
                support,
                definitions,
                engine: crate::logic::UNCREDITED,
                step: match (self.is_given, is_mutated) {
                    (true, _) => "took one of the candidates",
                    (_, false) => "carried over a lemma of a like theorem's proof",
                    (_, true) => "mutated a lemma of a like theorem's proof",
                },
                checkpoint: impasse.goal.formula(),
                source: (!self.is_given).then(|| Source {
                    theorem: direct.contains(place).then(|| self.source.theorem().name),
                    lemma: theorem.name,
                    book: self.source.book.clone(),
                }),
            };
            let of_class = |class| {
                let reducing = reducing && class != RuleClass::None;
                Arc::new(Lemma { class, reducing, ..lemma.clone() })
            };
            self.lemmas.push((theorem, classes(theorem).into_iter().map(of_class).collect()));
        }
        failed
    }

    /// With the source's `syntaxp` tests, if those are known as ACL2 has them.
    fn steered(&self, theorem: &Theorem, mut statement: Statement) -> Statement {
        let hyps = Statement::from_formula(&theorem.formula).hyps.into_iter();
        let steering =
            hyps.filter(|it| it.head() == Some(sym!("SYNP")) && self.source.book.is_none());
        statement.hyps.splice(0..0, steering);
        statement
    }

    /// Another book's variables come into the session's package.
    fn own_variables(&self, theorem: &Theorem) -> Bindings {
        let own = |name| (name, self.with_own_variables(&Term::Var(name)));
        theorem.formula.vars().into_iter().map(own).collect()
    }

    fn with_own_variables(&self, term: &Term) -> Term {
        match term.as_var().filter(|_| self.source.book.is_some()) {
            Some(name) => Term::Var(self.world.package.intern(name.name())),
            None => term.map_args(|arg| self.with_own_variables(arg)),
        }
    }

    /// Such as the function of an `:induct` hint, which is mostly local.
    pub fn find_helpers(&mut self, lemmas: &[usize]) {
        let theorems =
            lemmas.iter().chain([&self.source.place]).map(|&it| &self.source.theory.theorems()[it]);
        let named = theorems.flat_map(|theorem| {
            theorem
                .formula
                .functions()
                .into_iter()
                .chain(theorem.hints.nodes().filter_map(Value::head))
        });
        let theory = &self.source.theory;
        let is_lacking =
            |name: Symbol| self.carrier.name(name).is_none() && name.package() != b"COMMON-LISP";
        let reached = theory.reach(named.filter(|&it| is_lacking(it)), |it| is_lacking(it.name));
        let mut names = Vec::new();
        for function in theory.functions().iter().filter(|it| it.origin == Origin::User) {
            let is_wanted =
                reached.iter().any(|it| it.0 == function.name) && is_lacking(function.name);
            if !is_wanted || names.len() == tuning::MOST_HELPERS || function.clique.len() > 1 {
                continue;
            }
            names.push(function.name);
            let carried = |term: &Term| self.carrier.term(&term.flattened(LARGEST_TERM)?, &names);
            match function.body.as_ref().and_then(carried) {
                Some(body) => self.helpers.push(Function {
                    body: Some(body),
                    measure: function.measure.as_ref().and_then(carried),
                    ..function.clone()
                }),
                None => drop(names.pop()),
            }
        }
    }

    /// The helpers that are wanted, and those before them, which they may call.
    fn helpers_up_to(&self, is_wanted: impl Fn(Symbol) -> bool) -> &[Function] {
        &self.helpers
            [..self.helpers.iter().rposition(|it| is_wanted(it.name)).map_or(0, |it| it + 1)]
    }

    fn definitions(&self, is_wanted: impl Fn(Symbol) -> bool) -> Vec<Definition> {
        let definition = |it: &Function| {
            Some(Definition { name: it.name, formals: it.formals.clone(), body: it.body.clone()? })
        };
        self.helpers_up_to(is_wanted).iter().filter_map(definition).collect()
    }

    /// The source's own proof.
    pub fn proof(&mut self) -> Proof {
        self.proof_of(self.source.theorem(), &self.carrier.variables().clone())
    }

    fn proof_of(&mut self, theorem: &Theorem, variables: &Bindings) -> Proof {
        let carried =
            |name: Symbol| self.lemmas.iter().position(|it| it.0.name.name() == name.name());
        let is_rule = |name| self.carrier.name(name).is_some() || carried(name).is_some();
        let is_in_use = |lemma: &Theorem| match &theorem.used {
            Some(used) => used.contains(&lemma.name),
            None => lemma.enabled || !lemma.in_world,
        };
        let mut as_rule: Vec<bool> = self.lemmas.iter().map(|it| is_in_use(it.0)).collect();
        let (mut proof, mut names, mut lost) =
            (Proof::default(), [Vec::new(), Vec::new()], Vec::new());
        for part in Written::parts(&theorem.hints, &is_rule) {
            let subject = part.subject();
            let is_plain = part.value().as_symbol().is_some();
            let names_lemma = self.lemmas.iter().any(|it| mentions(part.value(), it.0.name));
            match (&part, subject.and_then(carried)) {
                (Written::Enable(_), Some(lemma)) => as_rule[lemma] = true,
                (Written::Disable(_), Some(lemma)) => as_rule[lemma] = false,
                (Written::Use(instance), Some(lemma)) => {
                    let found = self.instance(&self.lemmas[lemma].1, instance, variables);
                    lost.extend(found.is_none().then(|| instance.clone()));
                    proof.lemmas.extend(found);
                    as_rule[lemma] = false;
                }
                (Written::Enable(_) | Written::Disable(_), _)
                    if is_plain && subject.is_some_and(|it| self.carrier.name(it).is_some()) =>
                {
                    let both = subject.map(|it| [self.carrier.name(it), self.carrier.meaning(it)]);
                    let side = usize::from(matches!(part, Written::Disable(_)));
                    // What is closed for the source's sake may be just what the goal must open.
                    names[side].extend(both.into_iter().flatten().take(2 - side).flatten());
                }
                _ => match self.written(&part, variables).filter(|_| !names_lemma) {
                    Some(part) => proof.hints.push(Hint::Written(part)),
                    None => lost.push(part.value().clone()),
                },
            }
        }
        for ((_, forms), _) in self.lemmas.iter().zip(as_rule).filter(|it| it.1) {
            let rules = forms.iter().filter(|it| it.class != RuleClass::None);
            proof.lemmas.extend(rules.map(|lemma| (lemma.clone(), None)));
        }
        let [enabled, mut disabled] = names.map(distinct);
        disabled.retain(|name| self.is_enabled(*name));
        let enabled =
            enabled.into_iter().filter(|it| !disabled.contains(it) && !self.is_enabled(*it));
        let enabled: Vec<Symbol> = enabled.collect();
        proof.hints.extend((!enabled.is_empty()).then_some(Hint::Enable(enabled)));
        proof.hints.extend((!disabled.is_empty()).then_some(Hint::Disable(disabled)));
        let is_called = |name| {
            proof
                .hints
                .iter()
                .any(|hint| matches!(hint, Hint::Written(it) if mentions(it.value(), name)))
        };
        let helpers = self.helpers_up_to(is_called);
        proof.hints.extend(helpers.iter().filter_map(defun).map(Hint::Define));
        self.lost.extend(lost);
        proof
    }

    fn is_enabled(&self, name: Symbol) -> bool {
        let theory = &self.world.theory;
        theory.function(name).map(|it| it.enabled).or(theory.theorem(name).map(|it| it.enabled))
            == Some(true)
    }

    /// `None` if it names what the session surely lacks. Of another book's, that is all but what
    /// the session is known to have.
    fn written(&self, part: &Written, variables: &Bindings) -> Option<Written> {
        let is_helper = |name| self.helpers.iter().any(|it| it.name == name);
        let is_gone = |name: Symbol| {
            let theory = &self.source.theory;
            let origin = theory
                .theorem(name)
                .map(|it| it.origin)
                .or(theory.function(name).map(|it| it.origin));
            origin == Some(Origin::User) && self.carrier.name(name).is_none() && !is_helper(name)
        };
        let is_unknown = part.subject().is_some_and(|name| self.carrier.name(name).is_none());
        let is_theory = matches!(part, Written::Setting(key, _) if *key == sym!(:"IN-THEORY"));
        let is_doubtful = is_unknown || is_theory || matches!(part, Written::Later(_));
        let symbols = || part.value().nodes().filter_map(Value::as_symbol);
        let is_lost = symbols().any(is_gone) || is_doubtful && self.source.book.is_some();
        self.carrier.part(part, variables).filter(|_| !is_lost)
    }

    /// A `:use` of a lemma that comes along.
    fn instance(
        &self,
        forms: &[Arc<Lemma>],
        instance: &Value,
        variables: &Bindings,
    ) -> Option<(Arc<Lemma>, Option<Bindings>)> {
        let lemma = forms.last().filter(|_| instance.nth(1).as_symbol().is_some())?;
        let binding = |own: Symbol| {
            let is_own = |name: Symbol| name.name() == own.name();
            let term = match instance.iter().skip(2).find(|it| it.head().is_some_and(is_own)) {
                Some(pair) => {
                    let part =
                        self.carrier.part(&Written::Expand(pair.nth(1).clone()), variables)?;
                    translate(part.value())?
                }
                None => variables
                    .iter()
                    .find(|it| is_own(it.0))
                    .map_or(Term::Var(own), |it| it.1.clone()),
            };
            Some((own, term))
        };
        let bindings = lemma.statement.vars().into_iter().map(binding).collect::<Option<_>>()?;
        Some((lemma.clone(), Some(bindings)))
    }
}

fn defun(function: &Function) -> Option<Value> {
    let formals: Value = function.formals.iter().copied().map(Value::Sym).collect();
    let measure = function.measure.iter().filter(|it| it.head() != Some(sym!("ACL2-COUNT")));
    let declared = measure
        .map(|it| list![sym!("DECLARE"), list![sym!("XARGS"), sym!(:"MEASURE"), readable(it)]]);
    let head = [sym!("DEFUN").into(), function.name.into(), formals].into_iter();
    Some(head.chain(declared).chain([readable(function.body.as_ref()?)]).collect())
}
