//! The benchmark's models. The tests explore them too, at small sizes.

mod family;
mod process;
mod promela;
mod protocol;
mod shape;
mod system;

pub use family::Family;
pub use shape::Shape;
pub use system::System;

/// A hosts file for some processes on this machine, with ports that were free a moment ago.
pub fn loopback_hosts(processes: usize) -> std::io::Result<String> {
    let ports: Vec<_> =
        (0..processes).map(|_| std::net::TcpListener::bind("127.0.0.1:0")).collect();
    ports.into_iter().map(|port| Ok(format!("{}\n", port?.local_addr()?))).collect()
}
