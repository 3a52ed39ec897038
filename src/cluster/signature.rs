//! What a function is, apart from its name: the same in every theory that defines it alike.

use std::collections::hash_map::Entry;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::builtin::{BuiltIn, Family};
use crate::syntax::{Symbol, Term, Value, sym};
use crate::theory::{Function, Origin, Theory};

/// Of a value, only so many conses and atoms count towards its hash.
const HASHED_NODES: usize = 2000;

/// How a function recurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RecursionPattern {
    /// Constrained, or with a definition that the theory does not hold.
    Opaque,
    NonRecursive,
    /// Tail-recursive, building its result in an argument.
    Accumulating,
    /// Tail-recursive otherwise, as searches and recognisers are.
    Scanning,
    /// Working on the results of its recursive calls.
    Building,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    /// A hash of the definition and of those under it, blind to the names that users choose.
    pub fingerprint: u64,
    pub scheme: RecursionPattern,
    /// The longest chain of users' definitions from here down.
    pub layer: u32,
}

/// The signatures worked out so far, for any number of theories.
#[derive(Default)]
pub struct Signatures<'t> {
    /// By the theory's address, which the borrow keeps meaningful.
    known: FxHashMap<(usize, Symbol), Signature>,
    theories: PhantomData<&'t Theory>,
}

fn key(theory: &Theory, name: Symbol) -> (usize, Symbol) {
    (std::ptr::from_ref(theory).addr(), name)
}

impl<'t> Signatures<'t> {
    pub(super) fn of(&mut self, theory: &'t Theory, name: Symbol) -> Signature {
        if let Some(&signature) = self.known.get(&key(theory, name)) {
            return signature;
        }
        // Chains of definitions can be longer than the stack is deep.
        let mut pending = vec![(name, false)];
        while let Some((next, callees_done)) = pending.pop() {
            let function = theory.function(next);
            let users = function.filter(|function| function.origin != Origin::BuiltIn);
            if let Some(function) = users.filter(|_| callees_done) {
                self.sign(theory, function);
            } else if let Entry::Vacant(unsigned) = self.known.entry(key(theory, next)) {
                // Final for ACL2's own functions, whose names are part of the language.
                let scheme = function.map_or(RecursionPattern::Opaque, scheme);
                unsigned.insert(Signature { fingerprint: hash_name(next), scheme, layer: 0 });
                if let Some(function) = users {
                    pending.push((next, true));
                    let bodies = clique(theory, function).filter_map(|member| member.body.as_ref());
                    let callees = bodies.flat_map(Term::functions);
                    let outside = callees.filter(|callee| !function.clique.contains(callee));
                    pending.extend(outside.map(|callee| (callee, false)));
                }
            }
        }
        self.known[&key(theory, name)]
    }

    /// Signs the function and the rest of its clique, whose callees are signed.
    fn sign(&mut self, theory: &'t Theory, function: &'t Function) {
        let mut whole = Signature { fingerprint: 0, scheme: RecursionPattern::Opaque, layer: 1 };
        for member in clique(theory, function) {
            whole.fingerprint = mix(whole.fingerprint, member.formals.len() as u64);
            if let Some(body) = &member.body {
                self.absorb(theory, member, &member.formals, body, &mut whole);
            }
        }
        for (place, member) in (0..).zip(clique(theory, function)) {
            let fingerprint = mix(whole.fingerprint, place);
            let signature = Signature { fingerprint, scheme: scheme(member), ..whole };
            self.known.insert(key(theory, member.name), signature);
        }
    }

    fn absorb(
        &self,
        theory: &Theory,
        owner: &Function,
        scope: &[Symbol],
        body: &Term,
        into: &mut Signature,
    ) {
        let place = |names: &[Symbol], name| names.iter().position(|known| known == name);
        for term in body.subterms() {
            let (tag, part) = match term {
                Term::Var(name) => (1, place(scope, name).unwrap_or(0) as u64),
                Term::Const(value) => (2, stable_hash(value)),
                Term::Let(lambda, _) => {
                    self.absorb(theory, owner, &lambda.formals, &lambda.body, into);
                    (3, lambda.formals.len() as u64)
                }
                Term::App(callee, _) => match place(&owner.clique, callee) {
                    Some(member) => (4, member as u64),
                    None => {
                        let callee = self.known.get(&key(theory, *callee));
                        into.layer = into.layer.max(callee.map_or(0, |callee| callee.layer + 1));
                        (5, callee.map_or(0, |callee| callee.fingerprint))
                    }
                },
            };
            into.fingerprint = mix(mix(into.fingerprint, tag), part);
        }
    }
}

/// The functions that are defined together with this one, itself included.
fn clique<'t>(theory: &'t Theory, function: &'t Function) -> impl Iterator<Item = &'t Function> {
    let alone = (!function.clique.contains(&function.name)).then_some(function);
    function.clique.iter().filter_map(|&name| theory.function(name)).chain(alone)
}

fn scheme(function: &Function) -> RecursionPattern {
    let Some(body) = &function.body else { return RecursionPattern::Opaque };
    if !function.is_recursive() {
        return RecursionPattern::NonRecursive;
    }
    let recurs = |term: &Term| term.head().is_some_and(|head| function.clique.contains(&head));
    let measured = function.measure.as_ref().map(Term::vars).unwrap_or_default();
    let accumulates = |(formal, arg): (&Symbol, &Term)| {
        let shrinks = |head| BuiltIn::of(head).is_some_and(|known| known.group == Family::Accessor);
        !measured.contains(formal) && arg.head().is_some_and(|head| !shrinks(head))
    };
    let (mut scheme, mut tails) = (RecursionPattern::Scanning, vec![body]);
    while let Some(tail) = tails.pop() {
        if let Some([_, then, otherwise]) = tail.call(sym!("IF")) {
            tails.extend([then, otherwise]);
        } else if let Some([_, _, logic]) = tail.call(sym!("RETURN-LAST")) {
            tails.push(logic);
        } else if recurs(tail) {
            if function.formals.iter().zip(tail.args()).any(accumulates) {
                scheme = RecursionPattern::Accumulating;
            }
        } else if tail.subterms().any(recurs) {
            return RecursionPattern::Building;
        } else if let Term::Let(lambda, _) = tail {
            tails.push(&lambda.body);
        }
    }
    scheme
}

/// Fingerprints are stored, so this must not vary with the platform or a crate's version.
pub(super) fn mix(state: u64, part: u64) -> u64 {
    let product =
        (state.rotate_left(23) ^ part).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ (product >> 29)
}

fn hash_bytes(state: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(state, |state, &byte| mix(state, byte.into()))
}

fn hash_name(name: Symbol) -> u64 {
    hash_bytes(mix(hash_bytes(0, name.package()), 256), name.name())
}

/// A hash that is fit to store.
pub fn stable_hash(value: &Value) -> u64 {
    value.nodes().take(HASHED_NODES).fold(0, |state, node| match node {
        Value::Int(integer) => mix(mix(state, 1), integer.cast_unsigned()),
        Value::Big(number) => {
            hash_bytes(mix(state, 2), format!("{} {}", number.real, number.imaginary).as_bytes())
        }
        Value::Char(code) => mix(mix(state, 3), (*code).into()),
        Value::Str(bytes) => hash_bytes(mix(state, 4), bytes),
        Value::Sym(symbol) => mix(mix(state, 5), hash_name(*symbol)),
        Value::Cons(_) => mix(state, 6),
    })
}
