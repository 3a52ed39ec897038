//! Evidence about values, merged by unification. A list is a node that is its own cdr.

use smallvec::SmallVec;

use super::grammar::{Form, Shape, ShapeId, Shapes, usage};
use crate::eval::Val;
use crate::tuning::cases::graph::{MAX_ALPHABET, MAX_CONSTANTS, MAX_LANDMARKS, MAX_SUMMARY};

pub type NodeId = usize;

#[derive(Clone, Copy)]
pub enum Part {
    Car,
    Cdr,
    /// The value itself, in the base case of a recursion on it.
    Leaf,
}

#[derive(Clone, Default)]
struct Node {
    merged_into: Option<u32>,
    usage: u16,
    constants: SmallVec<[Val; 2]>,
    parts: [Option<u32>; 3],
}

#[derive(Clone, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    landmarks: Vec<i64>,
    alphabet: Vec<u8>,
}

/// What a function does with its arguments: a root for each, and one for the result.
pub struct Summary {
    graph: Graph,
    roots: Vec<NodeId>,
}

/// How a node was first reached, which says what to make of one that has no evidence.
#[derive(Clone, Copy, PartialEq)]
enum Place {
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

impl Graph {
    pub fn node(&mut self, usage: u16) -> NodeId {
        self.nodes.push(Node { usage, ..Node::default() });
        self.nodes.len() - 1
    }

    fn find(&self, mut node: NodeId) -> NodeId {
        while let Some(next) = self.nodes[node].merged_into {
            node = next as usize;
        }
        node
    }

    fn get(&self, node: NodeId, part: Part) -> Option<NodeId> {
        self.nodes[self.find(node)].parts[part as usize].map(|child| self.find(child as usize))
    }

    pub fn part(&mut self, node: NodeId, part: Part) -> NodeId {
        self.get(node, part).unwrap_or_else(|| {
            let (parent, child) = (self.find(node), self.node(0));
            self.nodes[parent].parts[part as usize] = Some(child as u32);
            child
        })
    }

    pub fn cons(&mut self, car: NodeId, cdr: NodeId) -> NodeId {
        let node = self.node(0);
        self.nodes[node].parts = [Some(car as u32), Some(cdr as u32), None];
        node
    }

    /// Makes the node a list, and returns the node of its elements.
    pub fn elements(&mut self, list: NodeId) -> NodeId {
        let rest = self.part(list, Part::Cdr);
        self.unify(list, rest);
        self.part(list, Part::Car)
    }

    pub fn mark(&mut self, node: NodeId, usage: u16) {
        let node = self.find(node);
        self.nodes[node].usage |= usage;
    }

    pub fn add_constant(&mut self, node: NodeId, constant: Val) {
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

    pub fn unify(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let mut pending: SmallVec<[(NodeId, NodeId); 8]> = smallvec::smallvec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (kept, gone) = (a.min(b), a.max(b));
            if kept == gone {
                continue;
            }
            let forward = Node { merged_into: Some(kept as u32), ..Node::default() };
            let old = std::mem::replace(&mut self.nodes[gone], forward);
            self.nodes[kept].usage |= old.usage;
            old.constants.into_iter().for_each(|constant| self.add_constant(kept, constant));
            for (mine, theirs) in self.nodes[kept].parts.iter_mut().zip(old.parts) {
                pending.extend(mine.zip(theirs).map(|(a, b)| (a as usize, b as usize)));
                *mine = mine.or(theirs);
            }
        }
        a
    }

    /// The part of the graph that is nearest to the roots.
    pub fn summary(&self, roots: &[NodeId]) -> Summary {
        let mut order: Vec<NodeId> = Vec::new();
        let mut places = vec![None; self.nodes.len()];
        let mut place = |order: &mut Vec<NodeId>, node: NodeId| {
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
            nodes.push(node);
        }
        let (landmarks, alphabet) = (self.landmarks.clone(), self.alphabet.clone());
        Summary { graph: Graph { nodes, landmarks, alphabet }, roots }
    }

    /// Adds a fresh copy of the summary for a call, and returns the node of its result.
    pub fn call(&mut self, summary: &Summary, args: &[NodeId]) -> NodeId {
        let offset = self.nodes.len();
        self.nodes.extend(summary.graph.nodes.iter().map(|node| Node {
            parts: node.parts.map(|part| part.map(|child| child + offset as u32)),
            ..node.clone()
        }));
        summary.graph.landmarks.iter().for_each(|&integer| self.add_landmark(integer));
        summary.graph.alphabet.iter().for_each(|&character| self.add_character(character));
        for (&arg, &formal) in args.iter().zip(&summary.roots) {
            self.unify(arg, formal + offset);
        }
        summary.roots[summary.roots.len() - 1] + offset
    }

    pub fn into_shapes(mut self, roots: &[NodeId]) -> Shapes {
        for node in 0..self.nodes.len() {
            // A leaf with parts was no base case after all.
            if let Some(leaf) = self.get(node, Part::Leaf).filter(|&leaf| self.has_parts(leaf)) {
                self.unify(node, leaf);
            }
        }
        let fixed = [Form::Atom, Form::List, Form::Nil].map(|form| plain(form, 0));
        let mut shapes =
            Shapes { nodes: fixed.into(), roots: vec![], landmarks: vec![], alphabet: vec![] };
        let mut done = vec![None; self.nodes.len()];
        for &root in roots {
            let shape = self.shape(self.find(root), Place::Variable, &mut shapes, &mut done);
            shapes.roots.push(shape);
        }
        self.landmarks.sort_unstable();
        self.alphabet.sort_unstable();
        Shapes { landmarks: self.landmarks, alphabet: self.alphabet, ..shapes }
    }

    fn has_parts(&self, node: NodeId) -> bool {
        self.get(node, Part::Car).or(self.get(node, Part::Cdr)).is_some()
    }

    /// Whether the node is among its own parts, going only by these.
    fn is_cyclic(&self, node: NodeId, parts: &[Part]) -> bool {
        let (mut reached, mut next): (SmallVec<[NodeId; 16]>, _) = (smallvec::smallvec![node], 0);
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

    fn form(&self, node: NodeId, place: Place, usage: u16) -> Form {
        let has = |bits: u16| usage & bits != 0;
        if !self.has_parts(node) {
            let atomic = has(usage::ATOMS) || !self.nodes[node].constants.is_empty();
            return match place {
                Place::Rest | Place::Tail if !atomic && has(usage::NIL) => Form::Nil,
                Place::Tail if !atomic => Form::Nil,
                Place::Rest if !atomic => Form::List,
                Place::Datum if usage == usage::NIL && !atomic => Form::Nil,
                Place::Variable if !atomic && has(usage::CONS) => Form::List,
                _ if has(usage::LIST) && !has(usage::NUMBER | usage::STRING) => Form::List,
                Place::Head => Form::Tag,
                _ => Form::Atom,
            };
        }
        if !self.is_cyclic(node, &[Part::Car, Part::Cdr]) {
            Form::Record
        } else if [Part::Car, Part::Cdr].iter().all(|&part| self.get(node, part) == Some(node)) {
            Form::Tree
        } else if self.is_cyclic(node, &[Part::Cdr]) {
            Form::List
        } else if matches!(place, Place::Variable | Place::Field | Place::Head) {
            Form::Recursive
        } else {
            Form::Record
        }
    }

    fn shape(
        &self,
        node: NodeId,
        place: Place,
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
        shapes.nodes.push(shape);
        if self.has_parts(node) && id < 4 * MAX_SUMMARY {
            let (car, cdr) = match (form, place) {
                (Form::Recursive, _) => (Place::Head, Place::Datum),
                (Form::Record, Place::Variable) => (Place::Head, Place::Rest),
                (_, Place::Field | Place::Head) => (Place::Field, Place::Datum),
                _ => (Place::Field, Place::Tail),
            };
            let mut part = |part: Part, place: Place| {
                self.get(node, part).map(|child| self.shape(child, place, shapes, done))
            };
            let open_end = match cdr {
                Place::Datum if usage & usage::LIST == 0 => Shapes::ANY_ATOM,
                Place::Tail => Shapes::NIL,
                _ => Shapes::ANY_LIST,
            };
            let car = part(Part::Car, car).unwrap_or(Shapes::ANY_ATOM);
            let cdr = part(Part::Cdr, cdr).unwrap_or(open_end);
            (shapes.nodes[id].car, shapes.nodes[id].cdr) = (car, cdr);
        }
        id
    }
}

fn plain(form: Form, usage: u16) -> Shape {
    Shape { form, usage, constants: SmallVec::new(), car: Shapes::ANY_ATOM, cdr: Shapes::ANY_LIST }
}
