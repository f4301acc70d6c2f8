//! Systems that are given as plain graphs.

use ambigraph_explore::{Expander, Overflow, System};
use ambigraph_random::{Rng, show};

/// A graph on numbers. A state's bytes depend on `salt`, as the engine's depend on the run.
pub struct Toy {
    pub successors: Vec<Vec<u32>>,
    pub goals: Vec<u32>,
    pub overflows: Option<u32>,
    salt: u32,
    initial: Vec<u8>,
}

impl Toy {
    pub fn new(successors: Vec<Vec<u32>>, salt: u32) -> Toy {
        Toy { successors, goals: Vec::new(), overflows: None, salt, initial: encode(0, salt) }
    }

    /// A graph with repeated targets, loops, dead ends and a few wide states.
    pub fn random(rng: &mut Rng, nodes: u32) -> Toy {
        let reach = rng.u32(1..=nodes);
        let successors = (0..nodes).map(|node| {
            let degree =
                if node == 0 || rng.u8(..) == 0 { rng.usize(1..60) } else { rng.usize(..5) };
            (0..degree).map(|_| (node + rng.u32(..=reach)) % nodes).collect()
        });
        let toy = Toy::new(successors.collect(), rng.u32(..));
        show(|| format!("successors {:.2000}", format!("{:?}", toy.successors)));
        toy
    }

    pub fn state(&self, node: u32) -> Vec<u8> {
        encode(node, self.salt)
    }

    pub fn node(&self, state: &[u8]) -> u32 {
        u32::from_le_bytes(state[..4].try_into().unwrap()) ^ self.salt
    }
}

fn encode(node: u32, salt: u32) -> Vec<u8> {
    let mut state = (node ^ salt).to_le_bytes().to_vec();
    state.resize(4 + (node ^ salt) as usize % 90, 0);
    state
}

impl System for Toy {
    type Expander<'a> = &'a Toy;

    fn initial(&self) -> &[u8] {
        &self.initial
    }

    fn expander(&self) -> &Toy {
        self
    }
}

impl Expander for &Toy {
    fn successors_while(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        let node = self.node(state);
        for (&target, rule) in self.successors[node as usize].iter().zip(0..) {
            emit(rule, &self.state(target));
        }
        if self.overflows == Some(node) { Err(Overflow) } else { Ok(()) }
    }

    fn is_goal(&mut self, state: &[u8]) -> bool {
        self.goals.contains(&self.node(state))
    }

    fn export(&mut self, state: &[u8], wire: &mut Vec<u8>) {
        wire.extend(encode(self.node(state), 0));
    }

    fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        state.extend(encode(self.node(wire) ^ self.salt, self.salt));
    }
}
