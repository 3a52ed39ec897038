//! Evidence about values, merged by unification. A list is a node that is its own cdr.

use smallvec::SmallVec;

use super::grammar::{Shape, ShapeForm, ShapeId, Shapes, usage};
use super::tables::{Slot, Writer};
use crate::eval::Val;
use crate::syntax::Symbol;
use crate::tuning::cases::graph::{MAX_ALPHABET, MAX_CONSTANTS, MAX_LANDMARKS, MAX_SUMMARY};

pub type UsageId = usize;

#[derive(Clone, Copy)]
pub enum Part {
    Car,
    Cdr,
    /// The value itself, in the base case of a recursion on it.
    Leaf,
}

#[derive(Clone, Default)]
struct UsageNode {
    merged_into: Option<u32>,
    usage: u16,
    constants: SmallVec<[Val; 2]>,
    parts: [Option<u32>; 3],
    writer: Option<Writer>,
    slots: Vec<(Slot, UsageId)>,
    sort: Option<Symbol>,
    /// Whether constructors make it. Its parts then say nothing, since each has other fields.
    is_sealed: bool,
    length: Option<usize>,
}

#[derive(Clone, Default)]
pub struct UsageGraph {
    nodes: Vec<UsageNode>,
    landmarks: Vec<i64>,
    alphabet: Vec<u8>,
}

/// What a function does with its arguments: a root for each, and one for the result.
pub struct Footprint {
    graph: UsageGraph,
    roots: Vec<UsageId>,
}

/// How a node was first reached, which says what to make of one that has no evidence.
#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    Variable,
    Field,
    /// The car of a variable's or a recursive record.
    Head,
    /// The cdr of a variable.
    Rest,
    /// The cdr of a field, as in an alist's entry.
    Datum,
    /// Two or more cdrs into a record.
    Tail,
}

impl UsageGraph {
    pub fn node(&mut self, usage: u16) -> UsageId {
        self.nodes.push(UsageNode { usage, ..UsageNode::default() });
        self.nodes.len() - 1
    }

    fn find(&self, mut node: UsageId) -> UsageId {
        while let Some(next) = self.nodes[node].merged_into {
            node = next as usize;
        }
        node
    }

    fn get(&self, node: UsageId, part: Part) -> Option<UsageId> {
        self.nodes[self.find(node)].parts[part as usize].map(|child| self.find(child as usize))
    }

    pub fn part(&mut self, node: UsageId, part: Part) -> UsageId {
        self.get(node, part).unwrap_or_else(|| {
            let (parent, child) = (self.find(node), self.node(0));
            if !self.nodes[parent].is_sealed {
                self.nodes[parent].parts[part as usize] = Some(child as u32);
            }
            child
        })
    }

    pub fn cons(&mut self, car: UsageId, cdr: UsageId) -> UsageId {
        let node = self.node(0);
        self.nodes[node].parts = [Some(car as u32), Some(cdr as u32), None];
        node
    }

    /// Makes the node a list, and returns the node of its elements.
    pub fn elements(&mut self, list: UsageId) -> UsageId {
        let rest = self.part(list, Part::Cdr);
        self.unify(list, rest);
        self.part(list, Part::Car)
    }

    /// Makes the node a table, and returns the node of one of its parts.
    pub fn slot(&mut self, table: UsageId, writer: Writer, slot: Slot) -> UsageId {
        let table = self.find(table);
        self.nodes[table].writer = Some(writer);
        let known = self.nodes[table].slots.iter().find(|it| it.0 == slot).map(|it| it.1);
        known.unwrap_or_else(|| {
            let part = self.node(0);
            self.nodes[table].slots.push((slot, part));
            part
        })
    }

    pub fn mark(&mut self, node: UsageId, usage: u16) {
        let node = self.find(node);
        self.nodes[node].usage |= usage;
    }

    pub fn set_sort(&mut self, node: UsageId, recognizer: Symbol, is_sealed: bool) {
        let typed = UsageNode { sort: Some(recognizer), is_sealed, ..UsageNode::default() };
        self.nodes.push(typed);
        self.unify(node, self.nodes.len() - 1);
    }

    pub fn set_length(&mut self, node: UsageId, length: usize) {
        let node = self.find(node);
        self.nodes[node].length = Some(length);
    }

    pub fn add_constant(&mut self, node: UsageId, constant: Val) {
        let node = self.find(node);
        let constants = &mut self.nodes[node].constants;
        if constants.len() < MAX_CONSTANTS && !constants.contains(&constant) {
            constants.push(constant);
        }
    }

    pub fn add_landmark(&mut self, integer: i64) {
        if self.landmarks.len() < MAX_LANDMARKS && !self.landmarks.contains(&integer) {
            self.landmarks.push(integer);
        }
    }

    pub fn add_character(&mut self, character: u8) {
        if self.alphabet.len() < MAX_ALPHABET && !self.alphabet.contains(&character) {
            self.alphabet.push(character);
        }
    }

    pub fn unify(&mut self, a: UsageId, b: UsageId) -> UsageId {
        let mut pending: SmallVec<[(UsageId, UsageId); 8]> = smallvec::smallvec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (kept, gone) = (a.min(b), a.max(b));
            if kept == gone {
                continue;
            }
            let forward = UsageNode { merged_into: Some(kept as u32), ..UsageNode::default() };
            let old = std::mem::replace(&mut self.nodes[gone], forward);
            self.nodes[kept].usage |= old.usage;
            let own = &mut self.nodes[kept];
            own.sort =
                if old.is_sealed && !own.is_sealed { old.sort } else { own.sort.or(old.sort) };
            own.length = own.length.or(old.length);
            own.is_sealed |= old.is_sealed;
            if own.is_sealed {
                own.parts = Default::default();
                continue;
            }
            old.constants.into_iter().for_each(|constant| self.add_constant(kept, constant));
            for (mine, theirs) in self.nodes[kept].parts.iter_mut().zip(old.parts) {
                pending.extend(mine.zip(theirs).map(|(a, b)| (a as usize, b as usize)));
                *mine = mine.or(theirs);
            }
            if let Some(writer) = old.writer {
                pending
                    .extend(old.slots.into_iter().map(|it| (self.slot(kept, writer, it.0), it.1)));
            }
        }
        a
    }

    /// The part of the graph that is nearest to the roots.
    pub fn summary(&self, roots: &[UsageId]) -> Footprint {
        let mut order: Vec<UsageId> = Vec::new();
        let mut places = vec![None; self.nodes.len()];
        let mut place = |order: &mut Vec<UsageId>, node: UsageId| {
            *places[self.find(node)].get_or_insert_with(|| {
                order.push(self.find(node));
                order.len() - 1
            })
        };
        let roots = roots.iter().map(|&root| place(&mut order, root)).collect();
        let mut nodes = Vec::new();
        while let Some(&next) = order.get(nodes.len()) {
            let mut node = self.nodes[next].clone();
            node.parts = node.parts.map(|part| {
                let part = part.filter(|_| order.len() < MAX_SUMMARY)?;
                Some(place(&mut order, part as usize) as u32)
            });
            node.slots.retain(|_| order.len() < MAX_SUMMARY);
            node.slots.iter_mut().for_each(|it| it.1 = place(&mut order, it.1));
            nodes.push(node);
        }
        let (landmarks, alphabet) = (self.landmarks.clone(), self.alphabet.clone());
        Footprint { graph: UsageGraph { nodes, landmarks, alphabet }, roots }
    }

    /// Adds a fresh copy of the summary for a call, and returns the node of its result.
    pub fn call(&mut self, summary: &Footprint, args: &[UsageId]) -> UsageId {
        let offset = self.nodes.len();
        self.nodes.extend(summary.graph.nodes.iter().map(|node| UsageNode {
            parts: node.parts.map(|part| part.map(|child| child + offset as u32)),
            slots: node.slots.iter().map(|&(slot, child)| (slot, child + offset)).collect(),
            ..node.clone()
        }));
        summary.graph.landmarks.iter().for_each(|&integer| self.add_landmark(integer));
        summary.graph.alphabet.iter().for_each(|&character| self.add_character(character));
        for (&arg, &formal) in args.iter().zip(&summary.roots) {
            self.unify(arg, formal + offset);
        }
        summary.roots[summary.roots.len() - 1] + offset
    }

    pub fn into_shapes(mut self, roots: &[UsageId]) -> Shapes {
        for node in 0..self.nodes.len() {
            // A leaf with parts was no base case after all.
            if let Some(leaf) = self.get(node, Part::Leaf).filter(|&leaf| self.has_parts(leaf)) {
                self.unify(node, leaf);
            }
        }
        let fixed = [ShapeForm::Atom, ShapeForm::List, ShapeForm::Nil].map(|form| plain(form, 0));
        let mut shapes =
            Shapes { nodes: fixed.into(), roots: vec![], landmarks: vec![], alphabet: vec![] };
        let mut done = vec![None; self.nodes.len()];
        for &root in roots {
            let shape = self.shape(self.find(root), Arrival::Variable, &mut shapes, &mut done);
            shapes.roots.push(shape);
        }
        self.landmarks.sort_unstable();
        self.alphabet.sort_unstable();
        Shapes { landmarks: self.landmarks, alphabet: self.alphabet, ..shapes }
    }

    fn has_parts(&self, node: UsageId) -> bool {
        self.get(node, Part::Car).or(self.get(node, Part::Cdr)).is_some()
    }

    /// Whether the node is among its own parts, going only by these.
    fn is_cyclic(&self, node: UsageId, parts: &[Part]) -> bool {
        let (mut reached, mut next): (SmallVec<[UsageId; 16]>, _) = (smallvec::smallvec![node], 0);
        while let Some(&from) = reached.get(next).filter(|_| next < MAX_SUMMARY) {
            next += 1;
            for child in parts.iter().filter_map(|&part| self.get(from, part)) {
                if child == node {
                    return true;
                }
                if !reached.contains(&child) {
                    reached.push(child);
                }
            }
        }
        false
    }

    fn form(&self, node: UsageId, place: Arrival, usage: u16) -> ShapeForm {
        let has = |bits: u16| usage & bits != 0;
        if !self.has_parts(node) {
            let atomic = has(usage::ATOMS) || !self.nodes[node].constants.is_empty();
            return match place {
                Arrival::Rest | Arrival::Tail if !atomic && has(usage::NIL) => ShapeForm::Nil,
                Arrival::Tail if !atomic => ShapeForm::Nil,
                Arrival::Rest if !atomic => ShapeForm::List,
                Arrival::Datum if usage == usage::NIL && !atomic => ShapeForm::Nil,
                Arrival::Variable if !atomic && has(usage::CONS) => ShapeForm::List,
                _ if has(usage::LIST) && !has(usage::NUMBER | usage::STRING) => ShapeForm::List,
                Arrival::Head => ShapeForm::Tag,
                _ => ShapeForm::Atom,
            };
        }
        if !self.is_cyclic(node, &[Part::Car, Part::Cdr]) {
            ShapeForm::Record
        } else if [Part::Car, Part::Cdr].iter().all(|&part| self.get(node, part) == Some(node)) {
            ShapeForm::Tree
        } else if self.is_cyclic(node, &[Part::Cdr]) {
            ShapeForm::List
        } else if matches!(place, Arrival::Variable | Arrival::Field | Arrival::Head) {
            ShapeForm::Recursive
        } else {
            ShapeForm::Record
        }
    }

    fn shape(
        &self,
        node: UsageId,
        place: Arrival,
        shapes: &mut Shapes,
        done: &mut [Option<ShapeId>],
    ) -> ShapeId {
        if let Some(shape) = done[node] {
            return shape;
        }
        let own = &self.nodes[node];
        let leaf = self.get(node, Part::Leaf).filter(|&leaf| leaf != node);
        let leaf = leaf.map(|leaf| &self.nodes[leaf]);
        let usage = own.usage | leaf.map_or(0, |leaf| leaf.usage);
        let form = self.form(node, place, usage);
        let id = shapes.nodes.len();
        done[node] = Some(id);
        let mut shape = plain(form, usage & !(usage::NIL | usage::CONS | usage::LIST));
        shape.constants.extend(leaf.into_iter().chain([own]).flat_map(|it| it.constants.clone()));
        shapes.nodes.push(Shape {
            writer: own.writer,
            sort: own.sort,
            length: own.length,
            ..shape
        });
        for &(slot, child) in own.slots.iter().filter(|_| id < 4 * MAX_SUMMARY) {
            let part = self.shape(self.find(child), Arrival::Variable, shapes, done);
            shapes.nodes[id].slots.push((slot, part));
        }
        if self.has_parts(node) && id < 4 * MAX_SUMMARY {
            let (car, cdr) = match (form, place) {
                (ShapeForm::Recursive, _) => (Arrival::Head, Arrival::Datum),
                (ShapeForm::Record, Arrival::Variable) => (Arrival::Head, Arrival::Rest),
                (_, Arrival::Field | Arrival::Head) => (Arrival::Field, Arrival::Datum),
                _ => (Arrival::Field, Arrival::Tail),
            };
            let mut part = |part: Part, place: Arrival| {
                self.get(node, part).map(|child| self.shape(child, place, shapes, done))
            };
            let open_end = match cdr {
                Arrival::Datum if usage & usage::LIST == 0 => Shapes::ANY_ATOM,
                Arrival::Tail => Shapes::NIL,
                _ => Shapes::ANY_LIST,
            };
            let car = part(Part::Car, car).unwrap_or(Shapes::ANY_ATOM);
            let cdr = part(Part::Cdr, cdr).unwrap_or(open_end);
            (shapes.nodes[id].car, shapes.nodes[id].cdr) = (car, cdr);
        }
        id
    }
}

pub(super) fn plain(form: ShapeForm, usage: u16) -> Shape {
    let (constants, writer, slots, sort, length) = Default::default();
    let (car, cdr) = (Shapes::ANY_ATOM, Shapes::ANY_LIST);
    Shape { form, usage, constants, car, cdr, writer, slots, sort, length }
}
