//! Pointing from an unknown operator to the calculi that have it.

use crate::{Diagnostic, RuleFile, diagnostic::one_of, parse_rule_file};

impl Diagnostic {
    /// If this is about an unknown operator, adds the names of the `rule_files` that have it.
    pub fn suggest_calculi(mut self, rule_files: &[(&str, &str)]) -> Self {
        let Some(word) = self.unknown_operator.take() else { return self };
        let has_it = |text| match parse_rule_file(text) {
            Ok(RuleFile::Calculus(file)) => file.signature.reserves(&word),
            _ => false,
        };
        let names: Vec<_> = rule_files
            .iter()
            .filter(|(_, text)| has_it(text))
            .map(|(name, _)| format!("`--calculus {name}`"))
            .collect();
        if !names.is_empty() {
            self.message += &format!(": {} has it", one_of(&names));
        }
        self
    }
}
