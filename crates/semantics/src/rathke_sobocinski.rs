//! Rathke and Sobociński's LTS, from *Deriving Structural Labelled Transitions for Mobile
//! Ambients*, as Bonchi, Gadducci and Monreale report it in their Section 10 and Appendix B.
//!
//! In the process view C, a process offers an interaction and becomes an abstraction over what the
//! context will supply. The context view A supplies it. The LTS CA combines the two. The
//! abstractions of their λ-calculus are closures here.
//!
//! The report gives the labels (Table 5) and the rules In, ‖In, CoIn, Inst, Cλ and CoInλ. The rest
//! is **completed by analogy** with those and with Table 5: the axioms Out, Open and CoOpen; InAmb
//! and OutAmb; every other rule for `|`; those for `ν`; the silent rules; and CoOpenλ.

use std::rc::Rc;

use crate::ambients::{Capability, Label, Name, Process, Refusal, Variables, fragment, replacing};

/// What the context does with an ambient's contents.
type Continuation<'a> = &'a dyn Fn(Process) -> Process;

/// A function of the mover's other contents, its name, and the other ambient's contents.
type Mover = dyn Fn(Process, &Name, Process) -> Process;

/// The target of a transition of C.
#[derive(Clone)]
enum Abstraction {
    /// `P`, after `τ`.
    Process(Process),
    /// `λX.P`, after `[in m]`, `[out m]` and `open n`.
    Unary(Rc<dyn Fn(Process) -> Process>),
    /// `λXxY.P`, after `in m` and `out m`.
    Ternary(Rc<Mover>),
    /// `λZ.C[Z(P)]`, after the two co-actions.
    Higher(Rc<dyn Fn(Continuation<'_>) -> Process>),
}

use Abstraction::{Higher, Ternary, Unary};

impl Abstraction {
    /// Puts the body in a context.
    fn within(self, context: impl Fn(Process) -> Process + 'static) -> Abstraction {
        match self {
            Abstraction::Process(p) => Abstraction::Process(context(p)),
            Unary(u) => Unary(Rc::new(move |x| context(u(x)))),
            Ternary(t) => Ternary(Rc::new(move |x, n, y| context(t(x, n, y)))),
            Higher(a) => Higher(Rc::new(move |z| context(a(z)))),
        }
    }
}

/// A transition `P --α--> A` of the process view C.
#[derive(Clone)]
pub struct Offer {
    /// The rule that gives it its label.
    pub rule: &'static str,
    /// `α`, by the context `χ_α` that it names.
    pub label: Label,
    abstraction: Abstraction,
}

/// One entry of the tuple `M̃` that a context supplies.
#[derive(Clone, Debug)]
pub enum Argument {
    /// For a hole of type `Pr`.
    Process(Process),
    /// For a hole of type `N`.
    Name(Name),
}

/// The transitions of `process` in the process view C.
pub fn process_view(process: &Process) -> Result<Vec<Offer>, Refusal> {
    fragment::core(process)?;
    Ok(offers(&process.refreshed()))
}

fn offer(rule: &'static str, label: Label, abstraction: Abstraction) -> Offer {
    Offer { rule, label, abstraction }
}

fn offers(process: &Process) -> Vec<Offer> {
    if let Some((capability, m, p)) = process.as_action() {
        return vec![prefix(capability, m.clone(), p.clone())];
    }
    if let Some((n, p)) = process.as_ambient() {
        let contents = p.clone();
        let co = Higher(Rc::new(move |z| z(contents.clone())));
        let mut found: Vec<Offer> = offers(p).into_iter().filter_map(|o| ambient(n, o)).collect();
        found.push(offer("CoIn", Label::CoIn(n.clone()), co.clone()));
        found.push(offer("CoOpen", Label::CoOpen(n.clone()), co));
        return found;
    }
    match process {
        Process::New(n, p) => {
            let public = offers(p).into_iter().filter(|o| o.label.name() != Some(n));
            let restrict = |n: Name| move |p| Process::restrict(&n, p);
            public
                .map(|o| offer(o.rule, o.label, o.abstraction.within(restrict(n.clone()))))
                .collect()
        }
        Process::Par(parts) => composition(parts),
        _ => Vec::new(),
    }
}

/// The axioms In, Out and Open.
fn prefix(capability: Capability, m: Name, p: Process) -> Offer {
    let (amb, name) = (Process::amb, m.clone());
    match capability {
        Capability::In => {
            let t = move |x, n: &Name, y| amb(&m, amb(n, p.clone() | x) | y);
            offer("In", Label::In(name), Ternary(Rc::new(t)))
        }
        Capability::Out => {
            let t = move |x, n: &Name, y| amb(&m, y) | amb(n, p.clone() | x);
            offer("Out", Label::Out(name), Ternary(Rc::new(t)))
        }
        Capability::Open => {
            offer("Open", Label::Open(name), Unary(Rc::new(move |x| p.clone() | x)))
        }
    }
}

/// What `n[P]` offers for an offer of `P`: the ambient supplies some of the arguments itself.
fn ambient(n: &Name, inner: Offer) -> Option<Offer> {
    let name = n.clone();
    Some(match (inner.label, inner.abstraction) {
        (Label::In(m), Ternary(t)) => {
            offer("InAmb", Label::InAmb(m), Unary(Rc::new(move |y| t(Process::NIL, &name, y))))
        }
        (Label::Out(m), Ternary(t)) => {
            offer("OutAmb", Label::OutAmb(m), Unary(Rc::new(move |y| t(Process::NIL, &name, y))))
        }
        (Label::OutAmb(m), Unary(u)) if m == name => {
            offer("OutTau", Label::Tau, Abstraction::Process(u(Process::NIL)))
        }
        (Label::Tau, p) => offer(inner.rule, Label::Tau, p.within(move |p| Process::amb(&name, p))),
        _ => return None,
    })
}

/// The rules for `|`. In InTau and OpenTau, one side's abstraction is the other's argument.
fn composition(parts: &[Process]) -> Vec<Offer> {
    let each = parts.iter().enumerate();
    let own: Vec<_> = each.flat_map(|(i, p)| offers(p).into_iter().map(move |o| (i, o))).collect();
    let mut found = Vec::new();
    for (i, active) in &own {
        let Unary(u) = &active.abstraction else { continue };
        for (j, passive) in own.iter().filter(|(j, _)| j != i) {
            let (rule, a) = match (&active.label, &passive.label, &passive.abstraction) {
                (Label::InAmb(m), Label::CoIn(n), Higher(a)) if m == n => ("InTau", a),
                (Label::Open(m), Label::CoOpen(n), Higher(a)) if m == n => ("OpenTau", a),
                _ => continue,
            };
            let target = replacing(parts, &[(*i, &Process::NIL), (*j, &a(&**u))]);
            found.push(offer(rule, Label::Tau, Abstraction::Process(target)));
        }
    }
    for (i, Offer { rule, label, abstraction }) in own {
        let q = replacing(parts, &[(i, &Process::NIL)]);
        let abstraction = match (&label, abstraction) {
            // ‖In and ‖Out: `λX.T(Q | X)`, since `Q` moves along.
            (_, Ternary(t)) => Ternary(Rc::new(move |x, n, y| t(q.clone() | x, n, y))),
            // ‖OutAmb: `λY.U(Q | Y)`, since `Q` stays inside.
            (Label::OutAmb(_), Unary(u)) => Unary(Rc::new(move |y| u(q.clone() | y))),
            (_, other) => other.within(move |p| p | q.clone()),
        };
        found.push(Offer { rule, label, abstraction });
    }
    found
}

impl Abstraction {
    /// The context view A, whose rule Inst applies an abstraction to a tuple.
    fn context_view(&self, tuple: &[Argument]) -> Option<Process> {
        use Argument::{Name as N, Process as Pr};
        match (self, tuple) {
            (Abstraction::Process(p), []) => Some(p.clone()),
            (Unary(u), [Pr(x)]) => Some(u(x.clone())),
            (Ternary(t), [Pr(x), N(n), Pr(y)]) => Some(t(x.clone(), n, y.clone())),
            _ => None,
        }
    }
}

impl Offer {
    /// The `Q` with `P --α↓M̃--> Q` in CA, if `tuple` has the types that Table 5 gives for `α`.
    pub fn combined(&self, tuple: &[Argument]) -> Option<Process> {
        use Argument::{Name as N, Process as Pr};
        let amb = Process::amb;
        match (&self.label, &self.abstraction, tuple) {
            // CoInλ: `A(λXYZx.m[x[Y | Z] | X])`.
            (Label::CoIn(m), Higher(a), [Pr(y), Pr(z), N(n)]) => {
                Some(a(&|x| amb(m, amb(n, y.clone() | z.clone()) | x)))
            }
            // CoOpenλ: `A(λXY.Y | X)`.
            (Label::CoOpen(_), Higher(a), [Pr(y)]) => Some(a(&|x| y.clone() | x)),
            // Cλ, and the silent steps.
            (_, abstraction, _) => abstraction.context_view(tuple),
        }
    }

    /// `M̃` for the substitution `{x1/X1, x/x, x2/X2}`: the fourth column of Table 5.
    pub fn tuple(&self, x1: Process, x: Name, x2: Process) -> Vec<Argument> {
        let (x1, x, x2) = (Argument::Process(x1), Argument::Name(x), Argument::Process(x2));
        match self.label {
            Label::In(_) | Label::Out(_) => vec![x1, x, x2],
            Label::CoIn(_) => vec![x1, x2, x],
            Label::InAmb(_) | Label::OutAmb(_) => vec![x2],
            Label::Open(_) | Label::CoOpen(_) => vec![x1],
            _ => Vec::new(),
        }
    }

    /// The tuple of variables, of which every other is an instance.
    pub fn generic_tuple(&self, variables: &Variables) -> Vec<Argument> {
        self.tuple(variables.first(), variables.x.clone(), variables.second())
    }

    /// `α`, as in the first column of Table 5, with `co-` for its overline.
    pub fn alpha(&self) -> String {
        match &self.label {
            Label::In(m) => format!("in {m}"),
            Label::InAmb(m) => format!("[in {m}]"),
            Label::CoIn(m) => format!("co-[in {m}]"),
            Label::Out(m) => format!("out {m}"),
            Label::OutAmb(m) => format!("[out {m}]"),
            Label::Open(n) => format!("open {n}"),
            Label::CoOpen(n) => format!("co-open {n}"),
            _ => "τ".into(),
        }
    }
}
