//! What a query scans of each theorem and definition, so that it need decode few books.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::installation::Spelling;
use super::pattern::{FlatPattern, PatternNode, name_key};
use crate::cluster::{Item, Signatures, Sketch, is_basic, stable_hash};
use crate::library::entries;
use crate::logic::{is_steering, run};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::{Statement, Theorem, Theory};
use crate::tuning::index::{LARGEST_RULE, MOST_FUNCTIONS, MOST_RULES};

/// A query reads just the columns that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    /// The pattern of each [`Rule`]'s trigger, with its shape and, in the low byte, the size of its
    /// hypotheses for a key. The keys of its other
    /// functions follow the pattern, as calls of one argument for those of its hypotheses.
    Triggers,
    /// The pattern of each theorem. Here and below, the key is that of the name.
    Statements,
    /// Here and below: how many functions it speaks of, their keys, and its sketch.
    TheoremSketches,
    /// `part` is the arity. A function that theorems speak of counts as exported.
    DefinitionSketches,
}

pub const COLUMNS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flags(u8);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Row<'a> {
    /// Among the book's theorems, or among its functions.
    pub place: u32,
    /// Among the theorem's rules.
    pub part: u8,
    pub flags: Flags,
    key: [u8; 4],
    pub data: &'a [u8],
}

/// One conjunct of a theorem, with the term that it would be applied to.
#[derive(Clone, Debug)]
pub struct Rule {
    pub statement: Statement,
    pub trigger: Term,
    pub class: Symbol,
}

impl Flags {
    fn of(theorem: &Theorem) -> Flags {
        let is_enabled = theorem.enabled && !theorem.classes.is_empty();
        Flags(u8::from(theorem.in_world) | u8::from(is_enabled) << 1)
    }

    /// Whether including the book brings the theorem.
    pub fn is_exported(self) -> bool {
        self.0 & 1 != 0
    }

    /// Whether it has hints, or lemmas that were written for it.
    pub fn shows_proof(self) -> bool {
        self.0 & 4 != 0
    }

    /// Whether it is an enabled rule.
    pub fn is_enabled(self) -> bool {
        self.0 & 2 != 0
    }
}

impl<'a> Row<'a> {
    pub fn key(&self) -> u32 {
        u32::from_le_bytes(self.key)
    }

    pub fn nodes(&self) -> &'a [PatternNode] {
        self.data.as_chunks().0
    }

    /// The keys of its functions and its sketch, in a column of sketches.
    pub fn profile(&self) -> (&'a [[u8; 4]], &'a [u8]) {
        let parts = self
            .data
            .split_first()
            .and_then(|(&count, rest)| rest.split_at_checked(4 * usize::from(count)));
        parts.map(|(keys, sketch)| (keys.as_chunks().0, sketch)).unwrap_or_default()
    }
}

pub fn rows(mut bytes: &[u8]) -> impl Iterator<Item = Row<'_>> {
    std::iter::from_fn(move || {
        let row;
        (row, bytes) = postcard::take_from_bytes(bytes).ok()?;
        Some(row)
    })
}

/// A book's part of each column.
pub fn columns(theory: &Theory, is_built_in: bool) -> [Vec<u8>; COLUMNS] {
    let mut columns: [Vec<u8>; COLUMNS] = Default::default();
    let mut put = |column: Column, place, part: usize, flags, key: u32, data: &[u8]| {
        let row = Row { place, part: part as u8, flags, key: key.to_le_bytes(), data };
        let bytes = std::mem::take(&mut columns[column as usize]);
        columns[column as usize] = postcard::to_extend(&row, bytes).unwrap_or_default();
    };
    let flat = |term: &Term| FlatPattern::new(term, &Spelling::default()).nodes().concat();
    let mut signatures = Signatures::default();
    for (place, theorem) in (0..).zip(theory.theorems()) {
        let (flags, name) = (Flags::of(theorem), name_key(theorem.name.name()));
        for (part, rule) in rules_of(theorem).iter().enumerate() {
            let data = [flat(&rule.trigger), companions(rule).concat()].concat();
            let assumed = rule.statement.hyps.iter().map(Term::size).sum::<usize>() as u32;
            put(Column::Triggers, place, part, flags, shape(&rule.statement) << 8 | assumed, &data);
        }
        put(Column::Statements, place, 0, flags, name, &flat(&theorem.formula));
        let sketch = Sketch::new(Item::Formula(theory, &theorem.formula), &mut signatures);
        let shows_proof = !theorem.hints.is_nil() || run(theory, place as usize) > 0;
        let flags = Flags(flags.0 | u8::from(shows_proof) << 2);
        put(
            Column::TheoremSketches,
            place,
            0,
            flags,
            name,
            &profile(Some(&theorem.formula), &sketch),
        );
    }
    let subjects: FxHashSet<Symbol> =
        theory.theorems().iter().flat_map(|it| it.formula.functions()).collect();
    for (place, function) in (0..).zip(theory.functions()) {
        let sketch = Sketch::new(Item::Definition(theory, function.name), &mut signatures);
        let (arity, name) = (function.formals.len(), name_key(function.name.name()));
        let flags = Flags((is_built_in || subjects.contains(&function.name)).into());
        put(
            Column::DefinitionSketches,
            place,
            arity,
            flags,
            name,
            &profile(function.body.as_ref(), &sketch),
        );
    }
    columns
}

fn profile(term: Option<&Term>, sketch: &Sketch) -> Vec<u8> {
    let functions = term.into_iter().flat_map(entries::subjects).take(MOST_FUNCTIONS);
    let keys: Vec<_> = functions.map(|it| name_key(it.name()).to_le_bytes()).collect();
    [&[keys.len() as u8], keys.as_flattened(), sketch.abridged().bytes()].concat()
}

/// The defined functions of a rule that are not in its trigger.
fn companions(rule: &Rule) -> Vec<PatternNode> {
    let assumed: Vec<Symbol> = rule
        .statement
        .hyps
        .iter()
        .filter(|hyp| !is_steering(hyp))
        .flat_map(Term::functions)
        .collect();
    let (own, all) = (
        rule.trigger.functions(),
        assumed.iter().copied().chain(rule.statement.conclusion.functions()),
    );
    let others = distinct(all).into_iter().filter(|name| !is_basic(*name) && !own.contains(name));
    others
        .map(|name| (name_key(name.name()) | u32::from(assumed.contains(&name))).to_le_bytes())
        .collect()
}

/// A theorem that is no rule counts as the rewrite rule that it could be.
pub fn rules_of(theorem: &Theorem) -> Vec<Rule> {
    let mut parts = Vec::new();
    take_apart(&[], &theorem.formula, &mut parts);
    let rewrite = [sym!(:"REWRITE")];
    let classes = if theorem.classes.is_empty() { &rewrite[..] } else { &theorem.classes };
    let mut rules = Vec::new();
    for statement in parts.iter().filter(|part| part.size() <= LARGEST_RULE) {
        for &class in classes {
            let calls =
                triggers(statement, class).into_iter().filter(|term| !term.args().is_empty());
            rules.extend(calls.map(|term| Rule {
                statement: statement.clone(),
                trigger: term.clone(),
                class,
            }));
        }
    }
    rules.truncate(MOST_RULES);
    rules
}

fn take_apart(hyps: &[Term], formula: &Term, parts: &mut Vec<Statement>) {
    let Statement { hyps: own, conclusion } = Statement::from_formula(formula);
    let hyps = [hyps, &own].concat();
    match &conclusion.conjuncts()[..] {
        [_] => parts.push(Statement::new(hyps, conclusion)),
        several => several.iter().take(MOST_RULES).for_each(|part| take_apart(&hyps, part, parts)),
    }
}

fn atom(literal: &Term) -> &Term {
    literal.call(sym!("NOT")).map_or(literal, |[inner]| inner)
}

fn triggers(statement: &Statement, class: Symbol) -> Vec<&Term> {
    let conclusion = &statement.conclusion;
    let is_equivalence =
        |name: &[u8]| name == b"EQUAL" || name == b"IFF" || name.ends_with(b"EQUIV");
    match class.name() {
        b"LINEAR" | b"TYPE-PRESCRIPTION" => {
            let around = [sym!("NOT"), sym!("BINARY-+"), sym!("UNARY--")];
            let (mut found, mut pending) =
                (Vec::new(), atom(conclusion).args().iter().collect::<Vec<_>>());
            while let Some(term) = pending.pop() {
                match term.head().is_some_and(|head| around.contains(&head)) {
                    true => pending.extend(term.args()),
                    false => found.push(term),
                }
            }
            found.into_iter().rev().max_by_key(|term| term.size()).into_iter().collect()
        }
        b"FORWARD-CHAINING" => statement.hyps.first().map(atom).into_iter().collect(),
        b"REWRITE" | b"DEFINITION" | b"CONGRUENCE" => {
            match (conclusion.head(), conclusion.args()) {
                (Some(head), [left, _]) if is_equivalence(head.name()) => vec![left],
                _ => vec![atom(conclusion)],
            }
        }
        _ => Vec::new(),
    }
}

/// The same for conclusions that differ only in their names for variables and defined functions.
pub fn shape(statement: &Statement) -> u32 {
    let mut names: Vec<Symbol> = Vec::new();
    let mut number = |name: Symbol| {
        names.extend((!names.contains(&name)).then_some(name));
        Value::Int(names.iter().take_while(|&&known| known != name).count() as i64)
    };
    let nodes = statement.conclusion.subterms().map(|term| match term {
        Term::Var(name) => number(*name),
        Term::App(function, _) if is_basic(*function) => Value::Sym(*function),
        Term::App(function, args) => Value::cons(number(*function), Value::Int(args.len() as i64)),
        _ => term.to_value(),
    });
    stable_hash(&nodes.collect()) as u32
}
