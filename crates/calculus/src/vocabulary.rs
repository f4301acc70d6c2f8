//! The type graph of a calculus (Bonchi, Gadducci and Monreale, Fig. 5).

use ambigraph_engine::{Body, Layout, Nesting, Role, Shape};
use ambigraph_graph::{EdgeType, Sort, TypeGraph};
use ambigraph_syntax::{
    Comparison, Head, Kind, MAX_LIST, Name, Operator, Param, Replication, Signature,
};
use hashbrown::HashMap;

pub(crate) const ACTIVATION: Sort = Sort(0);
pub(crate) const PROCESS: Sort = Sort(1);
pub(crate) const NAME: Sort = Sort(2);

/// The edge that marks where reductions may happen.
pub(crate) const GO: EdgeType = EdgeType(0);

/// A type of edge for each operator and each length of its list, and for the constructs that
/// every calculus shares.
pub(crate) struct Vocabulary {
    pub(crate) layout: Layout,
    /// By name and number of names.
    operators: HashMap<(Name, usize), EdgeType>,
    params: HashMap<Name, (Kind, Vec<Param>)>,
    /// For each type, the operator that it encodes.
    names: Vec<Option<Name>>,
    pub(crate) owner: EdgeType,
    pub(crate) bang: EdgeType,
    pub(crate) sum: EdgeType,
    pub(crate) exec: EdgeType,
    pub(crate) variable: EdgeType,
    pub(crate) pending: EdgeType,
    pub(crate) hole: EdgeType,
    pub(crate) call: EdgeType,
    /// The pending substitution for a parameter that takes a process.
    pub(crate) pending_process: EdgeType,
    /// Whether capitalised names are process variables.
    pub(crate) has_processes: bool,
    /// Whether a prefix must follow `!`.
    pub(crate) guarded: bool,
}

#[derive(Default)]
struct Table {
    types: TypeGraph,
    shapes: Vec<Shape>,
    names: Vec<Option<Name>>,
}

impl Table {
    fn add(&mut self, name: &str, shape: Shape) -> EdgeType {
        let mut targets = match shape.body {
            Body::None => vec![],
            Body::Runs => vec![PROCESS],
            Body::Waits => vec![ACTIVATION, PROCESS],
        };
        targets.resize(targets.len() + shape.links, NAME);
        self.shapes.push(shape);
        self.names.push(None);
        self.types.add_edge_type(name, &[ACTIVATION, PROCESS], &targets)
    }
}

/// Whether an operator is an atom whose one region is a final message. That is then its edge's body.
fn sends(kind: Kind, params: &[Param]) -> bool {
    let first = params.iter().position(|param| param.is_region());
    kind == Kind::Atom && first.is_some_and(|at| params[at..] == [Param::Message])
}

/// The shapes of an operator's edges: one, or one for each length of its list.
fn shapes(operator: &Operator) -> impl Iterator<Item = Shape> {
    let path = sends(operator.kind, &operator.params);
    let (body, role) = match operator.kind {
        Kind::Box => (Body::Runs, Role::Plain),
        Kind::Atom if !operator.params.iter().any(|it| it.is_region()) => (Body::None, Role::Plain),
        Kind::Prefix | Kind::Atom => (Body::Waits, Role::Plain),
        Kind::Test(comparison) => (Body::Waits, Role::Test(comparison == Comparison::Equal)),
    };
    let has_list = operator.params.last().is_some_and(|param| param.is_list());
    (0..=if has_list { MAX_LIST } else { 0 }).map(move |length| {
        let mut shape = Shape { body, path, role, scope: operator.scope, ..Shape::default() };
        for param in operator.params.iter().filter(|param| !param.is_region()) {
            for _ in 0..if param.is_list() { length } else { 1 } {
                shape.binds |= u64::from(param.binds()) << shape.links;
                shape.links += 1;
            }
        }
        shape
    })
}

impl Vocabulary {
    pub(crate) fn new(signature: &Signature) -> Vocabulary {
        let mut table = Table::default();
        for sort in ["a", "p", "name"] {
            table.types.add_sort(sort);
        }
        // A user's operator keeps its name, even if that is `go`.
        let own = |name: &str| {
            let mut primed = (0..).map(|primes| format!("{name}{}", "'".repeat(primes)));
            primed.find(|name| signature.operator(name).is_none()).unwrap_or_default()
        };
        table.types.add_edge_type(&own("go"), &[ACTIVATION], &[]);
        table.shapes.push(Shape::default());
        table.names.push(None);

        let mut operators = HashMap::new();
        for operator in &signature.operators {
            for shape in shapes(operator) {
                let ty = table.add(&operator.name, shape);
                table.names[ty.0 as usize] = Some(operator.name.clone());
                operators.insert((operator.name.clone(), shape.links), ty);
            }
        }
        let declared = 1..table.shapes.len();

        let waits = |links, role| Shape { body: Body::Waits, links, role, ..Shape::default() };
        let owner = table
            .add("new", Shape { links: 1, binds: 1, role: Role::Owner(NAME), ..Shape::default() });
        let bang = table.add("!", Shape { scope: true, ..waits(0, Role::Replicate) });
        let sum = table.add("+", waits(0, if signature.choice { Role::Sum } else { Role::Plain }));
        let exec = table.add(&own("use"), waits(1, Role::Splice));
        let variable = table.add(&own("var"), waits(1, Role::Variable));
        let pending =
            table.add(&own("subst"), Shape { path: true, scope: true, ..waits(1, Role::Pending) });
        let hole = table.add("-", Shape { role: Role::Hole, ..Shape::default() });
        let longest = signature.operators.iter().map(|op| op.params.len()).max().unwrap_or(0);
        if signature.has_messages() {
            let most = table.shapes.iter().map(|shape| shape.links).fold(longest, usize::max);
            for ty in declared.map(|ty| EdgeType(ty as u32)) {
                let bound = table.shapes[ty.0 as usize].binds.count_ones() as usize;
                let stuck = Shape { binds: (1 << bound) - 1, ..waits(bound, Role::Stuck(ty)) };
                table.add(&format!("stuck {}", table.types.edge_name(ty)), stuck);
            }
            for position in 0..most {
                table.add(
                    &format!("arg {}", position + 1),
                    Shape { path: true, ..waits(0, Role::Argument(position)) },
                );
            }
            table.add(&own("then"), waits(0, Role::Rest));
        }
        let call = table.add(&own("call"), waits(1, Role::Call));
        let scope = |links, role| Shape { scope: true, ..waits(links, role) };
        let pending_process = table.add(&own("pass"), scope(1, Role::PendingProcess));
        let has_processes = signature.has_processes();
        for position in (0..longest).filter(|_| has_processes) {
            table.add(&format!("quote {}", position + 1), scope(0, Role::Quote(position)));
        }

        let params =
            signature.operators.iter().map(|op| (op.name.clone(), (op.kind, op.params.clone())));
        let nesting = Nesting { activation: ACTIVATION, place: PROCESS, name: NAME, anchor: GO };
        let layout = Layout::nested(table.types, nesting, table.shapes);
        Vocabulary {
            layout,
            operators,
            params: params.collect(),
            names: table.names,
            owner,
            bang,
            sum,
            exec,
            variable,
            pending,
            hole,
            call,
            pending_process,
            has_processes,
            guarded: signature.replication == Replication::Guarded,
        }
    }

    /// The type of `operator` with so many names.
    ///
    /// # Panics
    /// If the term that has it was written for another calculus.
    pub(crate) fn edge_type(&self, operator: &Name, links: usize) -> EdgeType {
        let ty = self.operators.get(&(operator.clone(), links));
        *ty.unwrap_or_else(|| panic!("this calculus has no operator `{operator}` of {links} names"))
    }

    /// Whether `head` can be encoded.
    pub(crate) fn has_type(&self, head: &Head) -> bool {
        let Head::Op(operator, args) = head else { return true };
        let regions = self.params(operator).iter().filter(|param| param.is_region()).count();
        self.operators.contains_key(&(operator.clone(), args.len().saturating_sub(regions)))
    }

    pub(crate) fn params(&self, operator: &Name) -> &[Param] {
        self.params.get(operator).map_or(&[], |(_, params)| params)
    }

    /// Whether the last parameter of `operator` is a message that hangs right below its edge.
    pub(crate) fn sends(&self, operator: &Name) -> bool {
        self.params.get(operator).is_some_and(|(kind, params)| sends(*kind, params))
    }

    /// The edge that holds the argument in this position, if that is a message or a process. It
    /// hangs beside the operator's continuation.
    pub(crate) fn region(&self, operator: &Name, position: usize) -> Option<Role> {
        match self.params(operator).get(position)? {
            Param::Message => Some(Role::Argument(position)),
            Param::Process => Some(Role::Quote(position)),
            _ => None,
        }
    }

    /// Whether edges of this type bind a process variable with their name in this position.
    pub(crate) fn binds_process(&self, ty: EdgeType, position: usize) -> bool {
        let (ty, is_stuck) = match self.layout.shape(ty).role {
            Role::Stuck(original) => (original, true),
            _ => (ty, false),
        };
        let params = self.operator(ty).map_or(&[][..], |operator| self.params(operator)).iter();
        let mut names =
            params.filter(|param| if is_stuck { param.binds() } else { !param.is_region() });
        names.nth(position) == Some(&Param::BindProcess)
    }

    /// The declared operator that `ty` encodes.
    pub(crate) fn operator(&self, ty: EdgeType) -> Option<&Name> {
        self.names[ty.0 as usize].as_ref()
    }
}
