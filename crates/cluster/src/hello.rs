//! What two processes tell each other first, so that they never add up different state spaces.

use std::collections::BTreeMap;

use ambigraph_explore::{Expander, Options, System};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::Cluster;

/// Counts the changes to what is sent after the hello.
const WIRE_FORMAT: u32 = 2;

/// One line of JSON. Later versions keep these fields, so that any two can say why they differ.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Hello {
    pub(crate) ambigraph: String,
    pub(crate) process: usize,
    /// Whether this connection is the one for signs of life.
    pub(crate) lifeline: bool,
    /// Short values, which an error shows.
    settings: BTreeMap<String, String>,
    /// The hashes of long ones.
    digests: BTreeMap<String, String>,
    /// The hash of the first state as it is sent, and of what it refers to.
    start: String,
}

impl Hello {
    pub(crate) fn new(system: &impl System, options: &Options, cluster: &Cluster) -> Hello {
        let digest = |bytes: &[u8]| format!("{:032x}", xxh3_128(bytes));
        let mut start = system.common();
        system.expander().export(system.initial(), &mut start);
        let settings = [
            ("number of hosts", cluster.hosts.count().to_string()),
            ("number of threads", options.thread_count().to_string()),
            ("state limit", options.max_states.to_string()),
            ("depth limit", options.max_depth.map_or("none".into(), |depth| depth.to_string())),
            ("task", if options.find { "to find a pattern" } else { "to count" }.into()),
        ];
        Hello {
            ambigraph: format!("{} (wire format {WIRE_FORMAT})", env!("CARGO_PKG_VERSION")),
            process: cluster.process,
            lifeline: false,
            settings: settings.into_iter().map(|(name, value)| (name.into(), value)).collect(),
            digests: cluster
                .agreement
                .iter()
                .map(|&(name, text)| (name.into(), digest(text.as_bytes())))
                .collect(),
            start: digest(&start),
        }
    }

    /// Why this process cannot work with the one that said `theirs`, if it cannot.
    pub(crate) fn objection(&self, theirs: &Hello) -> Option<String> {
        let differs = |name: &str, there: &str, here: &str| {
            format!("its {name} is {}, not {here}", there.escape_debug())
        };
        if theirs.ambigraph != self.ambigraph {
            return Some(differs("version", &theirs.ambigraph, &self.ambigraph));
        }
        let mut reasons = Vec::new();
        for (name, _) in
            self.digests.iter().filter(|&(name, here)| theirs.digests.get(name) != Some(here))
        {
            reasons.push(format!("it was given a different {name}"));
        }
        for (name, here) in &self.settings {
            let there = theirs.settings.get(name).map_or("unknown", String::as_str);
            reasons.extend((there != here).then(|| differs(name, there, here)));
        }
        if reasons.is_empty() && theirs.start != self.start {
            reasons.push("it is a different build, which writes states differently".into());
        }
        (!reasons.is_empty()).then(|| reasons.join("; "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_version_or_build_is_refused() {
        let hello = |version: &str, start: &str| -> Hello {
            let fields = serde_json::json!({"ambigraph": version, "process": 0, "lifeline": false,
                "settings": {}, "digests": {}, "start": start, "added later": 1});
            serde_json::from_value(fields).unwrap()
        };
        let ours = hello("1.0", "ab");
        assert_eq!(ours.objection(&ours), None);
        assert_eq!(
            ours.objection(&hello("2.0\n", "ab")).unwrap(),
            "its version is 2.0\\n, not 1.0"
        );
        assert!(ours.objection(&hello("1.0", "cd")).unwrap().contains("different build"));
    }
}
