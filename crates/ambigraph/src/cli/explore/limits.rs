//! The options that bound an exploration.

use ambigraph::Limits;
use clap::value_parser;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Limits")]
pub(in crate::cli) struct Args {
    /// The number of threads; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Keep at most this many states [default: 50000000 for each process]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    max_states: Option<u64>,

    /// Keep the states at most this many steps from the start
    #[arg(long, value_name = "N")]
    max_depth: Option<u64>,

    /// Stop when the process holds this much, such as 500M or 2G [default: 80% of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

impl Args {
    /// `capacity` is the most states that can be used. One more shows that there are too many.
    pub(in crate::cli) fn limits(&self, capacity: Option<u64>) -> Limits {
        let states = self.max_states.into_iter().chain(capacity.map(|most| most + 1)).min();
        let limits = Limits::default().threads(self.threads.map_or(0, usize::from));
        let limits = states.into_iter().fold(limits, Limits::max_states);
        let limits = self.max_depth.into_iter().fold(limits, Limits::max_depth);
        self.max_memory.into_iter().fold(limits, Limits::max_memory)
    }
}

/// Bytes, from a number and a unit in powers of 1024. A bare number is in MiB.
fn size(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let amount =
        number.trim().parse::<f64>().ok().filter(|amount| amount.is_finite() && *amount > 0.0);
    let amount = amount.ok_or("expected a size, such as 500M or 2G")?;
    let power = match text[number.len()..].to_ascii_lowercase().as_str() {
        "" if amount >= 1e6 => {
            return Err(format!("a bare number is in MiB: for bytes, write {text}B"));
        }
        "b" => 0,
        "k" | "kb" | "kib" => 1,
        "" | "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err("the units are B, K, M, G and T".into()),
    };
    Ok((amount * 1024_f64.powi(power)) as u64)
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_have_units() {
        assert_eq!(
            ["7B", "2k", "3", "3 MB", "1.5GiB"].map(size),
            [7, 2 << 10, 3 << 20, 3 << 20, 3 << 29].map(Ok)
        );
        assert!(
            ["", "M", "0", "-1G", "inf", "2X", "1e999", "50000000"]
                .iter()
                .all(|text| size(text).is_err())
        );
    }
}
