//! Chooses the widenings that leave the fewest suppressions, as a minimum cut.
//!
//! Null runs from a source, through values and slots, to a sink: the places that cannot take it. The slots before the
//! cut are widened, and each value at the cut gets a suppression.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use petgraph::graph::DiGraph;
use petgraph::visit::EdgeRef;
use petgraph::{Direction, algo};

use super::question::{Flow, FlowKind};
use crate::support::reachable;
use crate::trial::Location;
use crate::upgrade::slot::{Form, Nulls, Slot};

pub const SUPPRESSION: u64 = 100;
/// `null!` is never true, whereas a `!` at a use may be.
const SUPPRESSED_LITERAL: u64 = 120;
/// This cost is higher than that of any other choice.
pub const FORBIDDEN: u64 = 1 << 32;
/// A long chain of edits is not worth one suppression.
const WIDENING: u64 = 8;
/// A new annotation is not worth moving a suppression from `null` to a use.
const ANNOTATION: u64 = 25;
/// Users' callbacks stop compiling if theirs gets a wider parameter. It takes a literal `null`, or two values, to justify that.
pub const PUBLISHED_CALLBACK: u64 = SUPPRESSION;
/// A type is wrong if it lacks the null that the code tests for.
const IGNORED_TEST: u64 = 70;
const IGNORED_OVERRIDE: u64 = 30;

/// The graph with every possible widening made.
#[derive(Default)]
pub struct Model {
    /// Each slot as it is on disk.
    pub slots: BTreeMap<Location, Slot>,
    pub widened: BTreeMap<Location, Nulls>,
    pub tested: BTreeSet<Location>,
    /// For each property that is deleted, the range after its name that a `?` can replace.
    pub deleted: BTreeMap<Location, Range<usize>>,
    pub flows: Vec<Flow<Location>>,
    /// The flows that carry null without any widening.
    pub sources: BTreeMap<(Location, String), Nulls>,
    /// By value, the slots that it comes from and the cost of its error.
    pub sinks: BTreeMap<Location, (Vec<Location>, u64)>,
    /// The cost of the errors that a slot's widening causes in other ways.
    pub penalties: BTreeMap<Location, u64>,
    pub allows_non_null: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Vertex<'m> {
    Source,
    Sink,
    Slot(&'m Location),
    /// A value, or a part of it, has two vertices. The edge between them is its suppression.
    Before((&'m Location, &'m str)),
    After((&'m Location, &'m str)),
}

impl Model {
    /// Gives the slots to widen, each with what it then takes.
    pub fn best_widenings(&self) -> BTreeMap<Location, Nulls> {
        let (kept, filled) = (source_side(&self.edges()), self.filled());
        let mut arriving: BTreeMap<&Location, Nulls> = BTreeMap::new();
        // A variable needs no annotation for the null that its initializer has.
        let mut inferred: BTreeMap<&Location, Nulls> = BTreeMap::new();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for flow in &self.flows {
                let passed_on =
                    flow.origins.iter().filter_map(|origin| arriving.get(origin)).fold(0, |all, nulls| all | nulls);
                let nulls = flow.nulls & (passed_on | self.own_nulls(flow, &filled));
                for target in flow.targets.iter().filter(|target| kept.contains(&Vertex::Slot(target))) {
                    let known = arriving.entry(target).or_default();
                    has_grown |= *known | nulls != *known;
                    *known |= nulls;
                    if flow.kind == FlowKind::Initializer && self.slots[target].form == Form::Untyped {
                        inferred.insert(target, nulls);
                    }
                }
            }
        }
        arriving.retain(|slot, nulls| *nulls & !inferred.get(slot).unwrap_or(&0) != 0);
        let added = |(slot, nulls): (&Location, &Nulls)| (slot.clone(), nulls & arriving.get(slot).unwrap_or(&0));
        self.widened.iter().map(added).filter(|(_, nulls)| *nulls != 0).collect()
    }

    /// Gives the inferred slots into which null flows.
    pub fn filled(&self) -> BTreeSet<&Location> {
        self.flows.iter().flat_map(|flow| &flow.targets).filter(|slot| self.slots[*slot].form.is_inferred()).collect()
    }

    /// Gives what a value may be whatever is widened. What an inferred slot passes on does not count.
    fn own_nulls(&self, flow: &Flow<Location>, filled: &BTreeSet<&Location>) -> Nulls {
        let is_passed_on = flow.kind == FlowKind::Override || flow.origins.iter().any(|origin| filled.contains(origin));
        self.sources.get(&flow.id()).copied().filter(|_| !is_passed_on).unwrap_or(0)
    }

    fn edges(&self) -> BTreeMap<(Vertex<'_>, Vertex<'_>), u64> {
        use Vertex::*;
        let (mut edges, filled) = (BTreeMap::new(), self.filled());
        let mut add = |from, to, cost: u64| {
            _ = edges.entry((from, to)).and_modify(|known| *known = cost.max(*known)).or_insert(cost)
        };
        let is_vertex = |slot: &&Location| self.widened.contains_key(*slot) || filled.contains(slot);
        for flow in &self.flows {
            let (value, is_source) = ((&flow.value, &*flow.part), self.own_nulls(flow, &filled) != 0);
            for target in &flow.targets {
                let (form, accepts) = (self.slots[target].form, self.slots[target].accepts);
                let cost = match flow.kind {
                    _ if form == Form::Constant && self.allows_non_null && !self.tested.contains(target) => {
                        SUPPRESSION - 1
                    }
                    _ if form.is_inferred() => FORBIDDEN,
                    _ if flow.nulls & !accepts == 0 => continue,
                    FlowKind::Unassigned if is_source => 1,
                    FlowKind::Literal | FlowKind::Deletion => SUPPRESSED_LITERAL,
                    FlowKind::Override => IGNORED_OVERRIDE,
                    _ => SUPPRESSION,
                };
                add(Before(value), After(value), cost);
                add(After(value), if is_vertex(&target) { Slot(target) } else { Sink }, FORBIDDEN);
            }
            flow.origins.iter().filter(is_vertex).for_each(|origin| add(Slot(origin), Before(value), FORBIDDEN));
            if is_source {
                add(Source, Before(value), FORBIDDEN);
            }
        }
        for (value, (origins, cost)) in &self.sinks {
            let value = (value, "");
            origins.iter().filter(is_vertex).for_each(|origin| add(Slot(origin), Before(value), FORBIDDEN));
            add(Before(value), After(value), *cost);
            add(After(value), Sink, FORBIDDEN);
        }
        let initializers = self.flows.iter().filter(|flow| flow.kind == FlowKind::Initializer);
        let initialized = BTreeSet::from_iter(initializers.flat_map(|flow| &flow.targets));
        for slot in self.widened.keys() {
            let cost = match self.slots[slot].form {
                Form::Untyped if initialized.contains(slot) => 0,
                Form::Untyped => ANNOTATION,
                _ => WIDENING,
            };
            add(Slot(slot), Sink, cost + self.penalties.get(slot).unwrap_or(&0));
            if self.tested.contains(slot) {
                add(Source, Slot(slot), IGNORED_TEST);
            }
        }
        edges
    }
}

/// Gives the vertices before the minimum cut that lies nearest to the source.
fn source_side<'m>(edges: &BTreeMap<(Vertex<'m>, Vertex<'m>), u64>) -> BTreeSet<Vertex<'m>> {
    let (mut graph, mut indices) = (DiGraph::new(), BTreeMap::new());
    let mut index_of =
        |graph: &mut DiGraph<Vertex<'m>, u64>, vertex| *indices.entry(vertex).or_insert_with(|| graph.add_node(vertex));
    let [source, sink] = [Vertex::Source, Vertex::Sink].map(|vertex| index_of(&mut graph, vertex));
    for ((from, to), capacity) in edges {
        let [from, to] = [from, to].map(|vertex| index_of(&mut graph, *vertex));
        graph.add_edge(from, to, *capacity);
    }
    let (_, flows) = algo::dinics(&graph, source, sink);
    let with_room = |at| {
        let forward =
            graph.edges(at).filter(|edge| flows[edge.id().index()] < *edge.weight()).map(|edge| edge.target());
        let backward = graph.edges_directed(at, Direction::Incoming).filter(|edge| flows[edge.id().index()] > 0);
        forward.chain(backward.map(|edge| edge.source())).collect::<Vec<_>>()
    };
    reachable([source], with_room).into_iter().map(|at| graph[at]).collect()
}
