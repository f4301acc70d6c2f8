//! The type graph of a calculus (Bonchi, Gadducci and Monreale, Fig. 5).

use ambigraph_engine::{Body, Layout, Nesting, Role, Shape};
use ambigraph_graph::{EdgeType, Sort, TypeGraph};
use ambigraph_syntax::{Head, Kind, MAX_LIST, Name, Operator, Param, Replication, Signature};
use hashbrown::{HashMap, HashSet};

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
    senders: HashSet<Name>,
    /// For each type, the operator that it encodes.
    names: Vec<Option<Name>>,
    pub(crate) owner: EdgeType,
    pub(crate) bang: EdgeType,
    pub(crate) sum: EdgeType,
    pub(crate) exec: EdgeType,
    pub(crate) variable: EdgeType,
    pub(crate) pending: EdgeType,
    pub(crate) hole: EdgeType,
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

/// The shapes of an operator's edges: one, or one for each length of its list.
fn shapes(operator: &Operator) -> impl Iterator<Item = Shape> {
    let path = operator.params.contains(&Param::Message);
    let body = match operator.kind {
        Kind::Box => Body::Runs,
        Kind::Atom if !path => Body::None,
        Kind::Prefix | Kind::Atom => Body::Waits,
    };
    let has_list = matches!(operator.params.last(), Some(Param::Names | Param::Binds));
    (0..=if has_list { MAX_LIST } else { 0 }).map(move |length| {
        let mut shape = Shape { body, path, scope: operator.scope, ..Shape::default() };
        for param in &operator.params {
            let count = match param {
                Param::Name | Param::Bind => 1,
                Param::Names | Param::Binds => length,
                Param::Message => 0,
            };
            for _ in 0..count {
                if matches!(param, Param::Bind | Param::Binds) {
                    shape.binds |= 1 << shape.links;
                }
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
        let sum = table.add("+", waits(0, Role::Plain));
        let exec = table.add(&own("use"), waits(1, Role::Splice));
        let variable = table.add(&own("var"), waits(1, Role::Variable));
        let pending = table.add(&own("subst"), Shape { path: true, ..waits(1, Role::Pending) });
        let hole = table.add("-", Shape { role: Role::Hole, ..Shape::default() });
        if signature.has_messages() {
            let most = table.shapes.iter().map(|shape| shape.links).max().unwrap_or(0);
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

        let senders = signature.operators.iter().filter(|op| op.params.contains(&Param::Message));
        let senders = senders.map(|op| op.name.clone()).collect();
        let nesting = Nesting { activation: ACTIVATION, place: PROCESS, name: NAME, anchor: GO };
        let layout = Layout::nested(table.types, nesting, table.shapes);
        Vocabulary {
            layout,
            operators,
            senders,
            names: table.names,
            owner,
            bang,
            sum,
            exec,
            variable,
            pending,
            hole,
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
        let links = args.len().saturating_sub(self.sends(operator).into());
        self.operators.contains_key(&(operator.clone(), links))
    }

    /// Whether the last parameter of `operator` is a message, which hangs below its edge.
    pub(crate) fn sends(&self, operator: &Name) -> bool {
        self.senders.contains(operator)
    }

    /// The declared operator that `ty` encodes.
    pub(crate) fn operator(&self, ty: EdgeType) -> Option<&Name> {
        self.names[ty.0 as usize].as_ref()
    }
}
