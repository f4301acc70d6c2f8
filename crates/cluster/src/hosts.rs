//! The hosts file: one `host:port` a line, for processes 0, 1, 2 and so on.

use std::str::FromStr;

use crate::Peer;

/// Each process runs four threads for each peer.
const MAX_PROCESSES: usize = 256;

/// The addresses of the processes of a run.
#[derive(Clone, Debug)]
pub struct Hosts(Vec<String>);

/// What is wrong with a hosts file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct HostsError {
    line: usize,
    message: String,
}

impl Hosts {
    /// The number of processes.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn peer(&self, process: usize) -> Peer {
        Peer {
            process,
            address: self.0.get(process).map_or("not in this hosts file", String::as_str).into(),
        }
    }
}

impl FromStr for Hosts {
    type Err = HostsError;

    /// Blank lines, and what follows a `#`, are skipped.
    fn from_str(text: &str) -> Result<Hosts, HostsError> {
        let mut addresses: Vec<String> = Vec::new();
        for (text, line) in text.replace("\r\n", "\n").split(['\n', '\r']).zip(1..) {
            let address = text.split('#').next().unwrap_or_default().trim();
            let message = if address.is_empty() {
                continue;
            } else if !is_address(address) {
                format!("expected host:port with a port from 1 to 65535, found {address:?}")
            } else if addresses.iter().any(|earlier| earlier == address) {
                format!("{address} is listed twice")
            } else if addresses.len() == MAX_PROCESSES {
                format!("a run has at most {MAX_PROCESSES} processes")
            } else {
                addresses.push(address.into());
                continue;
            };
            return Err(HostsError { line, message });
        }
        if addresses.is_empty() {
            return Err(HostsError {
                line: 1,
                message: "expected one host:port a line, found none".into(),
            });
        }
        Ok(Hosts(addresses))
    }
}

fn is_address(text: &str) -> bool {
    let is_host = |host: &str| {
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c))
    };
    let Some((host, port)) = text.rsplit_once(':') else { return false };
    port.parse::<std::num::NonZeroU16>().is_ok()
        && (is_host(host) || text.parse::<std::net::SocketAddr>().is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_blank_lines_are_skipped() {
        let hosts: Hosts = "# lab\r\n\r\n node-1.lab:2101 # fast\r[::1]:2101\r\n".parse().unwrap();
        assert_eq!(hosts.0, ["node-1.lab:2101", "[::1]:2101"]);
    }

    #[test]
    fn a_bad_line_is_named() {
        for bad in ["b", "b:0", "b:70000", ":1", "b:1 c:1", "::1:5", "a:1"] {
            assert_eq!(format!("a:1\n\n{bad}").parse::<Hosts>().unwrap_err().line, 3, "{bad}");
        }
        assert!("# nobody".parse::<Hosts>().is_err());
    }
}
