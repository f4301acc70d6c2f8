//! The labels of Seal's transition system (Section 3.1), and how they are written.

use ambigraph_syntax::Name as Spelling;

use super::process::{Location, Name, Process};

/// A label ℓ. A seal body that the context supplies is the hole of the transition's target.
#[derive(Clone, Debug)]
pub enum Label {
    /// `τ`.
    Tau,
    /// `P_z`: the seal `z[P]` freezes, to be moved.
    Freeze(Name, Process),
    /// `P^z`: a sender and a receiver have met, and look for the seal `z`.
    Chain(Name),
    /// `γ[a]`.
    Activity(Activity),
}

/// An activity on the channel `x^η`, here or in a child.
#[derive(Clone, Debug)]
pub struct Activity {
    /// γ: the child in which it takes place, or none for `*`.
    pub within: Option<Name>,
    /// `x`.
    pub channel: Name,
    /// η.
    pub at: Location,
    /// What is offered.
    pub offer: Offer,
}

/// What an activity offers.
#[derive(Clone, Debug)]
pub enum Offer {
    /// To write these names.
    Output(Vec<Name>),
    /// To read any names. They are these variables, which are free in the target.
    Input(Vec<Name>),
    /// To send a seal of this name.
    Send(Name),
    /// To receive any seal body.
    Receive,
    /// To send this body, whose seal the sender has found.
    Capsule(Process),
    /// To be sent the seal of this name, which the receiver has found.
    Lock(Name),
}

/// `A ⊢ P --ℓ--> P'`, where `A` is the free names of `P`.
#[derive(Clone, Debug)]
pub struct Transition {
    /// The private names that the label makes known: `fv(ℓ) \ A`. They are free in the target.
    pub extruded: Vec<Name>,
    /// ℓ.
    pub label: Label,
    /// `P'`.
    pub target: Process,
}

impl Label {
    /// The rule of Fig. 4 that makes a label of this kind.
    pub fn rule(&self) -> &'static str {
        match self {
            Label::Tau => "Sync",
            Label::Freeze(..) => "Freeze",
            Label::Chain(_) => "Chain",
            Label::Activity(activity) => match activity.offer {
                Offer::Output(_) => "Out",
                Offer::Input(_) => "In",
                Offer::Send(_) => "Snd",
                Offer::Receive => "Rcv",
                Offer::Capsule(_) => "Capsule",
                Offer::Lock(_) => "Lock",
            },
        }
    }

    /// The seal body that the process gives away.
    pub fn body(&self) -> Option<&Process> {
        match self {
            Label::Freeze(_, body)
            | Label::Activity(Activity { offer: Offer::Capsule(body), .. }) => Some(body),
            _ => None,
        }
    }

    /// The variables for the names that the process reads.
    pub fn variables(&self) -> &[Name] {
        match self {
            Label::Activity(Activity { offer: Offer::Input(names), .. }) => names,
            _ => &[],
        }
    }
}

impl Transition {
    /// The label as text. `spell` writes a name, and `body` is the seal body given or received.
    ///
    /// The forms are `tau`, `freeze z[P]`, `chain z[X]`, and `γ[a]` where `a` is `x!(v)`, `x?(v)`,
    /// `x!{y}`, `x?{[X]}`, `x!{[P]}` or `lock x?{z}`. Extruded names come first, as `(new k)`.
    pub fn write_label(&self, spell: impl Fn(&Name) -> Spelling, body: &str) -> String {
        let list = |names: &[Name]| {
            names.iter().map(|name| spell(name).to_string()).collect::<Vec<_>>().join(", ")
        };
        let label = match &self.label {
            Label::Tau => "tau".into(),
            Label::Freeze(z, _) => format!("freeze {}[{body}]", spell(z)),
            Label::Chain(z) => format!("chain {}[{body}]", spell(z)),
            Label::Activity(Activity { within, channel, at, offer }) => {
                let x = match at {
                    Location::Local => spell(channel).to_string(),
                    Location::Up => format!("{}@up", spell(channel)),
                    Location::Down(child) => format!("{}@{}", spell(channel), spell(child)),
                };
                let activity = match offer {
                    Offer::Output(names) => format!("{x}!({})", list(names)),
                    Offer::Input(names) => format!("{x}?({})", list(names)),
                    Offer::Send(y) => format!("{x}!{{{}}}", spell(y)),
                    Offer::Receive => format!("{x}?{{[{body}]}}"),
                    Offer::Capsule(_) => format!("{x}!{{[{body}]}}"),
                    Offer::Lock(z) => format!("lock {x}?{{{}}}", spell(z)),
                };
                format!("{}[{activity}]", within.as_ref().map_or("*".into(), &spell))
            }
        };
        match self.extruded.as_slice() {
            [] => label,
            names => format!("(new {}){label}", list(names)),
        }
    }
}
