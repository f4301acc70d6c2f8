//! What is derived from a calculus.

use ambigraph_calculus::{
    Calculus,
    derive::{Derived, Formula, Inference, Lists, MinimalTransition, Presentation, SpanListing},
};
use ambigraph_syntax::{Signature, count};
use serde_json::{Value, json};

use super::{Derivation, Detail, Item, Part, Section, section};

const SPANS: &str = "An edge is written `type(sources; targets)`, and `a = b` merges two nodes.";
const MINIMAL: &str =
    "A graph that has `D`, and `J` in its interface, borrows `F` and keeps `K` as its interface.";
const PRUNED: &str = "Each stays pruned if it gets further nodes that are on none of its edges.";
const COALESCED: &str = "These do the work of the matches in which two names are the same.";
const RULES: &str = "`A` is a set of names, and `C` any context of boxes and parallel components. \
                     In a label, `X1` stands for any process and `?x` for any name.";
const SOS: &str = "Congruent processes have the same transitions.";
const SCOPES: &str = "The names that are private to a scope box go where its variable goes. \
                      One that a step takes out of its restriction is restricted further out.";
const LISTS: &str = "`v*` is a list of names, and the lists of one rule are equally long. \
                     A span is shown for lists of one name.";

pub(super) fn derive(calculus: &Calculus, detail: &Detail) -> Derivation {
    let presentation = Presentation::of(calculus, Lists::Schematic, detail.pruned);
    let (core, extra, signature) = (&presentation.core, &presentation.extra, calculus.signature());
    let spans = || core.spans.iter().chain(&extra.spans);
    let truncated = spans().any(|span| span.truncated);
    let has_lists = spans().any(|span| span.length.is_some());
    let has_scopes = signature.operators.iter().any(|operator| operator.scope);

    let mut all = sections(core, signature, detail);
    for section in &mut all {
        let is_on_terms = matches!(section.part, Some(Part::Rules | Part::Sos));
        section.notes.extend(
            (has_lists && (is_on_terms || section.part == Some(Part::Spans))).then_some(LISTS),
        );
        section.notes.extend((has_scopes && is_on_terms).then_some(SCOPES));
    }
    all.extend(sections(extra, signature, detail).into_iter().map(|section| Section {
        title: format!("Extra: {}", section.title),
        notes: Vec::new(),
        ..section
    }));
    all.retain(|section| !section.items.is_empty());

    let mut json = json!({ "format": 1, "complete": !truncated });
    if has_lists {
        json["lists"] = "schematic".into();
    }
    fill(&mut json, core, signature, detail.pruned);
    fill(&mut json["extra"], extra, signature, detail.pruned);

    let literals = signature.operators.iter().flat_map(|operator| operator.literals());
    Derivation { sections: all, keywords: literals.map(str::to_owned).collect(), json, truncated }
}

fn sections(derived: &Derived, signature: &Signature, detail: &Detail) -> Vec<Section> {
    let spans = derived.spans.iter();
    let minimal = spans.clone().flat_map(|span| &span.minimal);
    let pruned = spans.clone().flat_map(|span| {
        span.pruned.iter().map(|pruned| {
            Item::Entry(span.name.clone(), pruned.reason.clone(), vec![("D", pruned.part.clone())])
        })
    });
    let variants = spans.clone().flat_map(|span| &span.coalesced);
    let coalesced = if detail.coalesced {
        let minimal = variants.clone().flat_map(|variant| &variant.minimal);
        vec![
            section(None, "Coalesced spans", Some(COALESCED), variants.map(span_entry).collect()),
            section(None, "Their minimal transitions", None, minimal.map(minimal_entry).collect()),
        ]
    } else {
        let summary = |variant: &SpanListing| {
            let count = count(variant.minimal.len(), "minimal transition");
            let remark = format!("`{}`: {count}", variant.alike.join(", "));
            Item::Entry(variant.name.clone(), remark, Vec::new())
        };
        vec![section(
            Some(Part::Minimal),
            "Coalesced variants",
            Some(COALESCED),
            variants.map(summary).collect(),
        )]
    };
    let rules = derived.rules.iter().map(|rule| {
        Item::Rule(rule.inference(signature), format!("from {}", rule.minimal.join(", ")))
    });
    let sos = derived.sos.iter().map(|rule| Item::Rule(rule.inference(signature), String::new()));

    let mut sections = vec![
        section(Some(Part::Spans), "Spans", Some(SPANS), spans.map(span_entry).collect()),
        section(
            Some(Part::Minimal),
            "Minimal transitions",
            Some(MINIMAL),
            minimal.map(minimal_entry).collect(),
        ),
        section(None, "Pruned partial matches", Some(PRUNED), pruned.collect()),
    ];
    sections.extend(coalesced);
    sections.push(section(Some(Part::Rules), "LTS rules", Some(RULES), rules.collect()));
    sections.push(section(Some(Part::Sos), "SOS rules", Some(SOS), sos.collect()));
    sections
}

fn span_entry(span: &SpanListing) -> Item {
    let unless = span.unless.iter().map(|condition| format!("unless {condition}"));
    let remarks: Vec<_> = span.effects.iter().cloned().chain(unless).collect();
    let graphs = [("L", &span.left), ("I", &span.interface), ("R", &span.right)];
    Item::Entry(
        span.name.clone(),
        remarks.join("; "),
        graphs.map(|(name, graph)| (name, graph.clone())).into(),
    )
}

fn minimal_entry(minimal: &MinimalTransition) -> Item {
    let mut graphs = vec![
        ("D", minimal.part.clone()),
        ("J", minimal.boundary.join(", ")),
        ("F", minimal.borrowed.clone()),
        ("K", minimal.outputs.join(", ")),
    ];
    graphs.iter_mut().filter(|(_, graph)| graph.is_empty()).for_each(|(_, graph)| graph.push('0'));
    Item::Entry(minimal.name.clone(), format!("gives {}", minimal.rule), graphs)
}

/// Adds the members that describe `derived` to the object `json`.
fn fill(json: &mut Value, derived: &Derived, signature: &Signature, pruned: bool) {
    fill_spans(json, derived.spans.iter());
    json["rules"] = Value::from_iter(derived.rules.iter().map(|rule| {
        let [source, target] = rule.ends(signature);
        let inference = rule.inference(signature);
        json!({
            "name": rule.name,
            "source": source,
            "label": inference.conclusion[1],
            "target": target,
            "conditions": conditions(&inference),
            "minimal_transitions": rule.minimal,
        })
    }));
    json["sos"] = Value::from_iter(derived.sos.iter().map(|rule| {
        let inference = rule.inference(signature);
        let premises = inference.premises.iter().filter_map(|premise| match premise {
            Formula::Step([source, label, target]) => {
                Some(json!({ "source": source, "label": label, "target": target }))
            }
            Formula::Relation(..) => None,
        });
        let [source, label, target] = &inference.conclusion;
        json!({
            "name": rule.name,
            "kind": format!("{:?}", rule.shape).to_lowercase(),
            "premises": Value::from_iter(premises),
            "conditions": conditions(&inference),
            "source": source,
            "label": label,
            "target": target,
        })
    }));
    fill_spans(&mut json["coalesced"], derived.spans.iter().flat_map(|span| &span.coalesced));
    if pruned {
        json["pruned"] = Value::from_iter(derived.spans.iter().flat_map(|span| {
            span.pruned.iter().map(|pruned| json!({ "span": span.name, "match": pruned.part, "reason": pruned.reason }))
        }));
    }
}

fn conditions(inference: &Inference) -> Value {
    inference.conditions.iter().map(Formula::to_string).collect()
}

fn fill_spans<'a>(json: &mut Value, spans: impl Iterator<Item = &'a SpanListing> + Clone) {
    json["spans"] = Value::from_iter(spans.clone().map(|span| {
        json!({
            "name": span.name,
            "left": span.left,
            "interface": span.interface,
            "right": span.right,
            "effects": span.effects,
            "unless": span.unless,
        })
    }));
    json["minimal_transitions"] = Value::from_iter(spans.flat_map(|span| {
        span.minimal.iter().map(|minimal| {
            json!({
                "name": minimal.name,
                "span": span.name,
                "rule": minimal.rule,
                "match": minimal.part,
                "boundary": minimal.boundary,
                "borrowed": minimal.borrowed,
                "outputs": minimal.outputs,
            })
        })
    }));
}
