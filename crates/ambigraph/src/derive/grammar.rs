//! What is derived from a plain graph grammar. Graphs have no operators, so there is no SOS.

use ambigraph_calculus::{
    derive::Inference,
    grammar::{Grammar, GraphMinimal},
};
use serde_json::{Value, json};

use super::{Derivation, Detail, Item, Part, section};
use crate::Error;

const MINIMAL: &str =
    "A graph that has the source, with those nodes in its interface, borrows the label.";
const RULES: &str = "`?a` stands for a new node or one of the interface. \
                     What follows `unless` must be in neither the graph nor its context.";
const SOS: &str = "A plain graph has no operators for rules to follow.";
const PRUNED: &str = "every graph with the same interface has it";

pub(super) fn derive(grammar: &Grammar, detail: &Detail) -> Result<Derivation, Error> {
    let minimal = grammar.minimal_transitions().map_err(Error::limit)?;
    let general = || minimal.iter().filter(|transition| transition.general);
    let rule_name = |rule: usize| &grammar.rules()[rule].name;

    let spans = grammar.rules().iter().map(|rule| {
        Item::Entry(rule.name.clone(), String::new(), vec![("", grammar.print_rule(rule))])
    });
    let entries = minimal.iter().map(|t| {
        let graphs = [("source", &t.source), ("label", &t.label), ("target", &t.target)];
        let graphs = graphs.map(|(name, graph)| (name, graph.clone()));
        Item::Entry(t.name.clone(), unless(t), graphs.into())
    });
    let rules = general().map(|t| {
        let conclusion = [&t.source, &t.label, &t.target].map(String::clone);
        let (name, premises, conditions) = (t.name.clone(), Vec::new(), Vec::new());
        Item::Rule(Inference { name, premises, conditions, conclusion }, unless(t))
    });
    let mut sections = vec![
        section(Some(Part::Spans), "Spans", None, spans.collect()),
        section(Some(Part::Minimal), "Minimal transitions", Some(MINIMAL), entries.collect()),
        section(Some(Part::Rules), "LTS rules", Some(RULES), rules.collect()),
        section(Some(Part::Sos), "SOS rules", Some(SOS), Vec::new()),
    ];

    let transition = |t: &GraphMinimal| {
        json!({
            "name": t.name,
            "span": rule_name(t.rule),
            "source": t.source,
            "label": t.label,
            "target": t.target,
            "unless": t.unless,
        })
    };
    let mut json = json!({
        "format": 1,
        "complete": true,
        "grammar": grammar.to_json(),
        "minimal_transitions": Value::from_iter(minimal.iter().map(transition)),
        "rules": Value::from_iter(general().map(transition)),
        "sos": [],
    });
    if detail.pruned {
        let pruned = grammar.pruned_matches().map_err(Error::limit)?;
        let entries = pruned.iter().map(|(rule, source)| {
            Item::Entry(rule_name(*rule).clone(), PRUNED.into(), vec![("source", source.clone())])
        });
        sections.insert(2, section(None, "Pruned partial matches", None, entries.collect()));
        let object = |(rule, of)| json!({ "span": rule_name(rule), "match": of, "reason": PRUNED });
        json["pruned"] = pruned.into_iter().map(object).collect();
    }
    let types = grammar.types();
    let keywords = types.edge_types().map(|ty| types.edge_name(ty)).chain(["unless"]);
    Ok(Derivation {
        sections,
        keywords: keywords.map(str::to_owned).collect(),
        json,
        truncated: false,
    })
}

fn unless(transition: &GraphMinimal) -> String {
    let conditions: Vec<_> =
        transition.unless.iter().map(|graph| format!("unless `{graph}`")).collect();
    conditions.join(" ")
}
