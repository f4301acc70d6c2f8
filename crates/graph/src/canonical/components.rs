//! The connected components of what a partition leaves tied, each labelled on its own.

use std::ops::Range;

use super::{incidence::Incidence, partition::Partition, search::Search};

const NONE: u32 = u32::MAX;

#[derive(Debug)]
struct Component {
    /// Its run in `members`.
    members: Range<usize>,
    /// Its run in `certificates`.
    certificate: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Components {
    found: Vec<Component>,
    /// For each tied vertex, first its component and then its index there.
    place: Vec<u32>,
    members: Vec<u32>,
    certificates: Vec<u32>,
    scratch: Vec<u32>,
    /// Labels one component. That has at most half of the vertices, so searches nest 32 deep at most.
    inner: Option<Box<Search>>,
}

impl Components {
    /// Breaks every tie of an equitable partition, but those in a component that has more than
    /// half of the tied vertices. Tells `alike` of vertices that an automorphism relates.
    pub(super) fn settle(
        &mut self,
        graph: &Incidence,
        partition: &mut Partition,
        mut alike: impl FnMut(&Partition, u32, u32),
    ) {
        self.find(graph, partition);
        let tied = self.members.len();
        self.found.retain(|component| 2 * component.members.len() <= tied);
        self.certificates.clear();
        for index in 0..self.found.len() {
            let start = self.certificates.len();
            self.label(graph, partition, self.found[index].members.clone(), &mut alike);
            self.found[index].certificate = start..self.certificates.len();
        }

        let certificate = |part: &Component| &self.certificates[part.certificate.clone()];
        let members = |part: &Component| &self.members[part.members.clone()];
        self.found.sort_unstable_by_key(certificate);
        for pair in self.found.windows(2) {
            if certificate(&pair[0]) == certificate(&pair[1]) {
                let pairs = members(&pair[0]).iter().zip(members(&pair[1]));
                let nodes = pairs.take_while(|&(&a, _)| (a as usize) < graph.nodes);
                nodes.for_each(|(&a, &b)| alike(partition, a, b));
            }
        }
        self.found.iter().flat_map(members).for_each(|&vertex| partition.single_out(vertex));
    }

    /// Lists the components, each with its members in the partition's order.
    fn find(&mut self, graph: &Incidence, partition: &Partition) {
        self.found.clear();
        self.place.clear();
        self.place.resize(partition.order().len(), NONE);
        let mut total = 0;
        for &seed in partition.order() {
            if self.place[seed as usize] != NONE || !partition.is_tied(seed) {
                continue;
            }
            let component = self.found.len() as u32;
            self.found.push(Component { members: total..total, certificate: 0..0 });
            self.place[seed as usize] = component;
            self.scratch.clear();
            self.scratch.push(seed);
            while let Some(vertex) = self.scratch.pop() {
                total += 1;
                for arc in graph.arcs(vertex) {
                    if self.place[arc.to as usize] == NONE && partition.is_tied(arc.to) {
                        self.place[arc.to as usize] = component;
                        self.scratch.push(arc.to);
                    }
                }
            }
        }

        self.members.resize(total, 0);
        for &vertex in partition.order() {
            if let Some(component) = self.found.get_mut(self.place[vertex as usize] as usize) {
                self.place[vertex as usize] = component.members.len() as u32;
                self.members[component.members.end] = vertex;
                component.members.end += 1;
            }
        }
    }

    /// Puts a component's members in canonical order, and appends its certificate.
    ///
    /// The partition is equitable, so a vertex's cell says how it is joined to untied vertices,
    /// and a component's first cell and size say how many members it has in each cell.
    fn label(
        &mut self,
        graph: &Incidence,
        partition: &Partition,
        members: Range<usize>,
        alike: &mut impl FnMut(&Partition, u32, u32),
    ) {
        let members = &mut self.members[members];
        self.certificates.extend([partition.cell(members[0]), members.len() as u32]);
        if members.windows(2).all(|pair| partition.cell(pair[0]) != partition.cell(pair[1])) {
            return;
        }

        let inner = self.inner.get_or_insert_default();
        let inside = |vertex: u32| Some(self.place[vertex as usize]).filter(|&at| at != NONE);
        inner.graph.restrict(graph, members, inside);
        let cells = members.iter().enumerate().map(|(at, &v)| (at as u32, partition.cell(v)));
        inner.partition.load(cells);
        inner.run();
        inner.certify(&mut self.certificates);
        for node in 0..inner.graph.nodes {
            let least = inner.orbits.least(node as u32) as usize;
            if least != node {
                alike(partition, members[node], members[least]);
            }
        }
        self.scratch.clear();
        self.scratch.extend(inner.labelling().iter().map(|&at| members[at as usize]));
        members.copy_from_slice(&self.scratch);
    }
}
