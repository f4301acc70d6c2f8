//! A fault planted in a function on processes is shrunk to the least process that shows it.

use std::panic::catch_unwind;

use ambigraph_tests::{Generator, for_seeds};

/// The process on which a printer that loses `symbol` fails in the end.
fn least_that_loses(symbol: &str) -> String {
    let failure = catch_unwind(|| {
        for_seeds(200, |seed| {
            let process = Generator::full(seed).process().to_string();
            assert!(process.replace(symbol, "") == process, "{process}");
        });
    });
    *failure.unwrap_err().downcast().unwrap()
}

#[test]
fn a_planted_fault_is_shrunk_to_the_least_process() {
    assert_eq!(least_that_loses("!"), "!a[]");
    assert_eq!(least_that_loses("open "), "open (eps)");
}
