//! Reading shapes off the hypotheses, the guards and the definitions under a statement.

use std::sync::Arc;

use dashu_base::BitTest;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::grammar::{Shapes, usage};
use super::graph::{Footprint, Part, UsageGraph, UsageId};
use super::makers;
use super::tables::{Accessors, Slot, accessors};
use crate::eval::machine::{Builtin, Reading, read};
use crate::eval::{Kinds, Machine};
use crate::logic::{Sorts, lambda_object, sides, stem};
use crate::syntax::{Lambda, Symbol, Term, Value, sym};
use crate::theory::{Function, Model, Statement};
use crate::tuning::cases::infer::{MAX_CALL_DEPTH, MAX_FIELDS};
use crate::tuning::cases::makers::ARRAY_LENGTHS;

/// Each function's summary, worked out once.
#[derive(Default)]
pub struct Inference {
    summaries: FxHashMap<Symbol, Option<Footprint>>,
    depth: usize,
    /// Found before the first summary.
    tables: Option<Accessors>,
    sorts: Arc<Sorts>,
}

type Nodes = SmallVec<[UsageId; 4]>;
type InferredScope = [(Symbol, UsageId)];

struct Walk<'a> {
    inference: &'a mut Inference,
    machine: &'a mut Machine,
    graph: UsageGraph,
    /// The formals and the result of each function in the recursion being read.
    clique: Vec<(Symbol, Nodes)>,
}

impl Inference {
    pub fn shapes(&mut self, machine: &mut Machine, goal: &Statement, vars: &[Symbol]) -> Shapes {
        if self.tables.is_none() {
            let mut plain =
                Inference { tables: Some(Accessors::default()), ..Inference::default() };
            self.tables = Some(accessors(machine, &mut plain));
            self.sorts = Arc::new(Sorts::of(machine.theory()));
        }
        let mut walk =
            Walk { inference: self, machine, graph: UsageGraph::default(), clique: vec![] };
        let roots: Nodes = vars.iter().map(|_| walk.graph.node(0)).collect();
        let scope = bind(vars, &roots);
        goal.terms().for_each(|term| walk.test(term, &scope));
        let shapes = walk.graph.into_shapes(&roots);
        let sorts = self.sorts.clone();
        makers::prepare(machine, self, &sorts, &shapes);
        shapes
    }

    fn summarise(&mut self, machine: &mut Machine, name: Symbol) {
        let theory = Arc::clone(machine.theory());
        self.summaries.insert(name, None);
        let Some(function) = theory.function(name) else { return };
        let others = function.clique.iter().filter(|&&other| other != name);
        let clique: Vec<&Function> =
            others.filter_map(|&other| theory.function(other)).chain([function]).collect();
        self.depth += 1;
        let mut walk =
            Walk { inference: self, machine, graph: UsageGraph::default(), clique: vec![] };
        for member in &clique {
            let roots = (0..=member.formals.len()).map(|_| walk.graph.node(0)).collect();
            walk.clique.push((member.name, roots));
        }
        for (place, member) in clique.iter().enumerate() {
            let roots = walk.clique[place].1.clone();
            let scope = bind(&member.formals, &roots);
            walk.test(&member.guard, &scope);
            if let (Some(body), _) | (_, Some(Model::Witness(body))) = (&member.body, &member.model)
            {
                let result = walk.term(body, &scope);
                walk.graph.unify(result, roots[member.formals.len()]);
            }
        }
        let Walk { graph, clique, .. } = walk;
        self.depth -= 1;
        let summaries = clique.into_iter().map(|(name, roots)| (name, Some(graph.summary(&roots))));
        self.summaries.extend(summaries);
    }
}

fn bind(names: &[Symbol], nodes: &[UsageId]) -> SmallVec<[(Symbol, UsageId); 8]> {
    names.iter().copied().zip(nodes.iter().copied()).collect()
}

impl Walk<'_> {
    /// Reads a term of which only the truth matters.
    fn test(&mut self, term: &Term, scope: &InferredScope) {
        if let Some([test, yes, no]) = term.call(sym!("IF")) {
            let distinct = [Some(test), (yes != test).then_some(yes), Some(no)];
            distinct.into_iter().flatten().for_each(|part| self.test(part, scope));
        } else if term.as_const().is_none() {
            let node = self.term(term, scope);
            self.graph.mark(node, usage::BOOLEAN);
        }
    }

    fn term(&mut self, term: &Term, scope: &InferredScope) -> UsageId {
        match read(term) {
            Reading::Var(name) => {
                let bound = scope.iter().rev().find(|it| it.0 == name);
                bound.map_or_else(|| self.graph.node(0), |&(_, node)| node)
            }
            Reading::Const(value) => self.constant(value),
            Reading::Let(lambda, args) => {
                let args = self.terms(args, scope);
                self.term(&lambda.body, &bind(&lambda.formals, &args))
            }
            Reading::If([test, yes, no]) => self.conditional(test, yes, no, scope),
            Reading::Or(first, second) => {
                let (first, second) = (self.term(first, scope), self.term(second, scope));
                self.graph.unify(first, second)
            }
            Reading::Call(call, name, known) => {
                self.note_length(call, scope);
                let nodes = self.terms(call.args(), scope);
                let by_name = self
                    .list_operation(call, &nodes)
                    .or_else(|| self.table_operation(call, &nodes));
                by_name.unwrap_or_else(|| match known {
                    Some(builtin) => self.builtin(builtin, name, &nodes),
                    None => self.call(name, &nodes),
                })
            }
        }
    }

    fn note_length(&mut self, test: &Term, scope: &InferredScope) {
        if let Some([measured, Term::Const(length)]) = sides(test)
            && let Some([list]) = measured.call(sym!("LEN"))
            && let Some(length) = length.as_int().filter(|it| ARRAY_LENGTHS.contains(it))
        {
            let list = self.term(list, scope);
            self.graph.set_length(list, length as usize);
        }
    }

    fn terms(&mut self, terms: &[Term], scope: &InferredScope) -> Nodes {
        terms.iter().map(|term| self.term(term, scope)).collect()
    }

    fn constant(&mut self, value: &Value) -> UsageId {
        // A function's node is the pair of its list of arguments and its result.
        if let Some(Lambda { formals, body }) = lambda_object(value) {
            let nodes: Nodes = formals.iter().map(|_| self.graph.node(0)).collect();
            let (result, end) = (self.term(&body, &bind(&formals, &nodes)), self.graph.node(0));
            let args = nodes.iter().rfold(end, |rest, &node| self.graph.cons(node, rest));
            return self.graph.cons(args, result);
        }
        let node = self.graph.node(0);
        match value {
            _ if value.is_nil() => self.graph.mark(node, usage::NIL),
            _ if *value == Value::T => self.graph.mark(node, usage::BOOLEAN),
            // A set or a table to look things up in.
            Value::Cons(_) => {
                let flat = |item: &&Value| !item.car().is_cons() && !item.cdr().is_cons();
                for item in value.iter().take(MAX_FIELDS).take_while(flat) {
                    let element = match item {
                        Value::Cons(pair) => {
                            let (key, datum) = (self.constant(&pair.car), self.constant(&pair.cdr));
                            self.graph.cons(key, datum)
                        }
                        atom => self.constant(atom),
                    };
                    let elements = self.graph.elements(node);
                    self.graph.unify(elements, element);
                }
            }
            _ => {
                match value {
                    Value::Int(-1..=1) => return self.graph.node(usage::NUMBER),
                    Value::Int(2..=4) => self.graph.mark(node, usage::NUMBER),
                    Value::Big(number) => {
                        self.graph.mark(node, usage::NUMBER);
                        // So many binary digits reach it.
                        self.graph.add_landmark(number.real.numerator().bit_len() as i64);
                    }
                    Value::Int(integer) => {
                        self.graph.mark(node, usage::NUMBER);
                        self.graph.add_landmark(*integer);
                    }
                    Value::Char(character) => self.graph.add_character(*character),
                    _ => {}
                }
                self.graph.add_constant(node, self.machine.import(value));
            }
        }
        node
    }

    fn conditional(
        &mut self,
        test: &Term,
        yes: &Term,
        no: &Term,
        scope: &InferredScope,
    ) -> UsageId {
        self.test(test, scope);
        let [yes, no] = [(yes, no), (no, yes)].map(|(branch, other)| {
            let Some(name) = self.recursion_variable(test, branch, other) else {
                return self.term(branch, scope);
            };
            let whole = self.term(&Term::Var(name), scope);
            let leaf = self.graph.part(whole, Part::Leaf);
            self.term(branch, &[scope, &[(name, leaf)]].concat())
        });
        self.graph.unify(yes, no)
    }

    /// The variable that `test` asks about, if `branch` is the base case and `other` recurs.
    fn recursion_variable(&self, test: &Term, branch: &Term, other: &Term) -> Option<Symbol> {
        let recurs = |term: &Term| {
            let functions = term.functions();
            self.clique.iter().any(|(name, _)| functions.contains(name))
        };
        let [asked] = test.call(sym!("NOT")).map_or(test, |[inner]| inner).args() else {
            return None;
        };
        let name = asked.as_var().filter(|_| !self.clique.is_empty() && branch.contains(asked))?;
        (!recurs(branch) && recurs(other)).then_some(name)
    }

    /// Operations whose use depends on a constant argument, or whose definitions would mislead:
    /// `len` walks a record as if all its fields were alike.
    fn list_operation(&mut self, call: &Term, args: &[UsageId]) -> Option<UsageId> {
        let name = call.head()?;
        let graph = &mut self.graph;
        let field = |graph: &mut UsageGraph, list: UsageId| {
            graph.mark(args[0], usage::NUMBER | usage::NATURAL);
            graph.mark(list, usage::LIST);
            let index = call.args()[0].as_const().and_then(Value::as_int);
            let Some(index) = index.filter(|&index| index < MAX_FIELDS as i64) else {
                return graph.elements(list);
            };
            let cell = (0..index).fold(list, |cell, _| graph.part(cell, Part::Cdr));
            graph.part(cell, Part::Car)
        };
        match *args {
            [list] if name == sym!("LEN") || name == sym!("TRUE-LISTP") => {
                graph.mark(list, usage::LIST);
                Some(graph.node(if name == sym!("LEN") { usage::NUMBER } else { usage::BOOLEAN }))
            }
            [from, _] if name == sym!("COERCE") => {
                let (other, to_list) = (graph.node(0), Term::Const(sym!("LIST").into()));
                let (string, list) =
                    if call.args()[1] == to_list { (from, other) } else { (other, from) };
                let characters = graph.elements(list);
                graph.mark(characters, usage::CHAR);
                graph.mark(string, usage::STRING);
                Some(other)
            }
            [string, index] if name == sym!("CHAR") => {
                graph.mark(string, usage::STRING);
                graph.mark(index, usage::NUMBER | usage::NATURAL);
                Some(graph.node(usage::CHAR))
            }
            [list] if name == sym!("LENGTH") => {
                graph.mark(list, usage::LIST);
                Some(graph.node(usage::NUMBER))
            }
            [function, list] if name == sym!("APPLY$") => {
                let taken = graph.part(function, Part::Car);
                graph.unify(taken, list);
                Some(graph.part(function, Part::Cdr))
            }
            // It says only that the function takes so many arguments, all of them `nil`.
            [_, _] if name == sym!("APPLY$-GUARD") => Some(graph.node(usage::BOOLEAN)),
            [_] if name == sym!("ACL2-COUNT") => Some(graph.node(usage::NUMBER)),
            [_, list] if name == sym!("NTH") || name == sym!("MV-NTH") => Some(field(graph, list)),
            [_, index, value, record] if name == sym!("UPDATE-NTH-ARRAY") => {
                let array = field(graph, record);
                let elements = graph.elements(array);
                graph.mark(index, usage::NUMBER | usage::NATURAL);
                graph.unify(elements, value);
                Some(record)
            }
            [_, value, list] if name == sym!("UPDATE-NTH") => {
                let field = field(graph, list);
                graph.unify(field, value);
                Some(list)
            }
            _ => None,
        }
    }

    fn table_operation(&mut self, call: &Term, args: &[UsageId]) -> Option<UsageId> {
        let &(writer, places) = self.inference.tables.as_ref()?.get(&call.head()?)?;
        let (table, key) = (*args.get(places.table)?, *args.get(places.key)?);
        let slot =
            call.args()[places.key].as_const().map(|it| Slot::Field(self.machine.import(it)));
        if slot.is_none() {
            let keys = self.graph.slot(table, writer, Slot::Key);
            self.graph.unify(keys, key);
        }
        let datum = self.graph.slot(table, writer, slot.unwrap_or(Slot::Datum));
        let Some(value) = places.value else { return Some(datum) };
        self.graph.unify(datum, *args.get(value)?);
        Some(table)
    }

    fn builtin(&mut self, builtin: Builtin, name: Symbol, args: &[UsageId]) -> UsageId {
        use usage::{BOOLEAN, CHAR, CONS, INTEGER, NATURAL, NIL, NUMBER, RATIONAL, STRING, SYMBOL};
        let graph = &mut self.graph;
        let (of_args, of_result) = match builtin {
            Builtin::Car => return graph.part(args[0], Part::Car),
            Builtin::Cdr => return graph.part(args[0], Part::Cdr),
            Builtin::Cons => return graph.cons(args[0], args[1]),
            Builtin::Not => (NIL | BOOLEAN, BOOLEAN),
            Builtin::Zp => (NUMBER | NATURAL, BOOLEAN),
            Builtin::Is(Kinds::CONS | Kinds::ATOM) => (CONS, BOOLEAN),
            Builtin::Is(Kinds::SYMBOL) => (SYMBOL, BOOLEAN),
            Builtin::Is(Kinds::CHAR) => (CHAR, BOOLEAN),
            Builtin::Is(Kinds::STRING) => (STRING, BOOLEAN),
            Builtin::Is(Kinds::INTEGER) => (NUMBER | INTEGER, BOOLEAN),
            Builtin::Is(Kinds::RATIONAL) => (NUMBER | RATIONAL, BOOLEAN),
            Builtin::Is(_) => (NUMBER, BOOLEAN),
            Builtin::Equal | Builtin::Less => {
                graph.unify(args[0], args[1]);
                (if matches!(builtin, Builtin::Less) { NUMBER } else { 0 }, BOOLEAN)
            }
            _ => match name.name() {
                b"BINARY-APPEND" => {
                    graph.elements(args[0]);
                    return graph.unify(args[0], args[1]);
                }
                b"MEMBER-EQUAL" => {
                    let elements = graph.elements(args[1]);
                    graph.unify(args[0], elements);
                    return args[1];
                }
                b"LEXORDER" | b"BAD-ATOM<=" => {
                    graph.unify(args[0], args[1]);
                    (0, BOOLEAN)
                }
                b"CHAR-CODE" => (CHAR, NUMBER),
                b"CODE-CHAR" => (NUMBER, CHAR),
                b"SYMBOL-NAME" | b"SYMBOL-PACKAGE-NAME" => (SYMBOL, STRING),
                b"INTERN-IN-PACKAGE-OF-SYMBOL" | b"PKG-WITNESS" | b"PKG-IMPORTS" => (0, SYMBOL),
                b"EVENP" => (NUMBER, BOOLEAN),
                b"BINARY-LOGAND" | b"BINARY-LOGIOR" | b"BINARY-LOGXOR" => {
                    (NUMBER | usage::WORD, NUMBER)
                }
                _ => (NUMBER, NUMBER),
            },
        };
        args.iter().for_each(|&arg| graph.mark(arg, of_args));
        graph.node(of_result)
    }

    fn call(&mut self, name: Symbol, args: &[UsageId]) -> UsageId {
        if let Some((_, roots)) = self.clique.iter().find(|(member, _)| *member == name) {
            for (&arg, &formal) in args.iter().zip(roots) {
                self.graph.unify(arg, formal);
            }
            return roots[roots.len() - 1];
        }
        if let ([arg], true) = (args, name == sym!("NATP") || name == sym!("POSP")) {
            self.graph.mark(*arg, usage::NATURAL);
        }
        let sorts = self.inference.sorts.clone();
        let is_sealed = |it| sorts.data_type(it).is_some_and(|made| !made.constructors.is_empty());
        if let ([arg], Some(_)) = (args, sorts.data_type(name)) {
            self.graph.set_sort(*arg, name, is_sealed(name));
            if is_sealed(name) {
                return self.graph.node(usage::BOOLEAN);
            }
        }
        if let (b"LOGHEAD" | b"LOGTAIL" | b"LOGAPP" | b"LOGBITP", [_, words @ ..]) =
            (stem(name), args)
        {
            words.iter().for_each(|&word| self.graph.mark(word, usage::WORD));
        }
        if !self.inference.summaries.contains_key(&name) && self.inference.depth < MAX_CALL_DEPTH {
            self.inference.summarise(self.machine, name);
        }
        let result = match self.inference.summaries.get(&name) {
            Some(Some(summary)) => self.graph.call(summary, args),
            _ => self.graph.node(0),
        };
        if let Some(recognizer) = sorts.result(name) {
            self.graph.set_sort(result, recognizer, is_sealed(recognizer));
        }
        result
    }
}
