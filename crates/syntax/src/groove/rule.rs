//! A rule of GROOVE's, in our notation.

use std::collections::BTreeMap;

use super::conditions::{Conditions, Pattern};
use super::label::{Kind, Role, Test};
use super::roles::{Edge, Node, Rule};
use super::settings::{Semantics, Settings};
use super::unsupported;
use super::vocabulary::{Namer, Vocabulary, admits, comment};
use crate::{Diagnostic, quote};

/// Where a line of a rule is broken.
const WIDTH: usize = 100;

type Lists = Vec<(bool, Vec<String>)>;

struct Writer<'a> {
    rule: &'a Rule,
    vocabulary: &'a Vocabulary,
    names: Vec<String>,
    /// Each named wildcard of the left side: our name, its lists, and whether those are written.
    wildcards: BTreeMap<String, (String, Lists, bool)>,
    namer: Namer,
    /// Whether the rule is injective on nodes alone, which `!=` has to say.
    parts_nodes: bool,
}

/// The declaration of a rule.
pub(super) fn write(
    name: &str,
    rule: &Rule,
    settings: &Settings,
    vocabulary: &Vocabulary,
) -> Result<String, Diagnostic> {
    let types = &vocabulary.types;
    let rule = &Conditions { rule, settings, types }.identified()?;
    let remark = String::from_iter(
        rule.heading.remark.lines().map(|line| format!("// {}\n", comment(line))),
    );
    let left = Conditions { rule, settings, types }.left()?;
    let Some(mut left) = left.filter(|left| !left.unless.iter().any(Pattern::is_empty)) else {
        return Ok(format!("{remark}// The rule `{name}` never applies.\n"));
    };
    // Our rule keeps the first of two alike edges.
    left.edges.sort_by_key(|edge| edge.role);
    // A wildcard that is read stands on both sides, and so needs a name. None of GROOVE's has a space.
    for (number, edge) in left.edges.iter_mut().enumerate() {
        if let Test::Wildcard { name, .. } = &mut edge.test
            && name.is_empty()
        {
            *name = format!("any {number}");
        }
    }

    let parts_nodes = rule.heading.is_injective
        && settings.semantics == Semantics::Simple
        && overlaps(&left, &[]);
    let is_injective = rule.heading.is_injective && !parts_nodes;
    let mut options = Vec::from_iter(
        (rule.heading.priority != 0).then(|| format!("priority {}", rule.heading.priority)),
    );
    match (is_injective, settings.injective) {
        (true, false) => options.push("injective".into()),
        (false, true) => options.push("non-injective, delete-shared".into()),
        _ => {}
    }
    let options =
        if options.is_empty() { String::new() } else { format!(" [{}]", options.join(", ")) };

    let mut namer = Namer::default();
    let names = rule
        .nodes
        .iter()
        .map(|it| it.as_ref().map_or(String::new(), |it| namer.name(&it.name.name)))
        .collect();
    let mut writer = Writer {
        rule,
        vocabulary,
        names,
        wildcards: BTreeMap::new(),
        namer: Namer::default(),
        parts_nodes,
    };
    writer.bind(&left)?;
    let (own, unless) = writer.pattern(&left, &[])?;
    let right = writer.right(&left, settings, is_injective)?;
    let mut text =
        format!("{remark}rule {name}{options}:\n    {}\n => {}\n", wrapped(&own), wrapped(&right));
    text.extend(unless.iter().map(|it| format!("    unless {it}\n")));
    Ok(text)
}

fn wrapped(items: &[String]) -> String {
    let (mut text, mut column) = (String::new(), 4);
    for item in items {
        if !text.is_empty() {
            let is_full = column + item.len() + 3 > WIDTH;
            text += if is_full { ",\n    " } else { ", " };
            column = if is_full { 4 } else { column + 2 };
        }
        text += item;
        column += item.len();
    }
    if items.is_empty() { "0".into() } else { text }
}

/// Whether the two could match edges with one label.
fn are_alike(one: &Edge, other: &Edge) -> bool {
    match (&one.test, &other.test) {
        (Test::Wildcard { kind, lists, .. }, Test::Label(label))
        | (Test::Label(label), Test::Wildcard { kind, lists, .. }) => {
            *kind == label.kind && admits(lists, &label.text)
        }
        (Test::Wildcard { kind, .. }, Test::Wildcard { kind: other, .. }) => kind == other,
        (one, other) => one == other,
    }
}

/// Whether two edges could match one even if all nodes are distinct.
fn overlaps(pattern: &Pattern, around: &[&Edge]) -> bool {
    let all = [around, &Vec::from_iter(&pattern.edges)].concat();
    let repeats =
        |at: usize| all[..at].iter().any(|it| it.ends == all[at].ends && are_alike(it, all[at]));
    (around.len()..all.len()).any(repeats)
        || pattern.unless.iter().any(|inner| overlaps(inner, &all))
}

impl Writer<'_> {
    /// Gathers the lists of each named wildcard of the left side.
    fn bind(&mut self, left: &Pattern) -> Result<(), Diagnostic> {
        let mut kinds = BTreeMap::new();
        for edge in &left.edges {
            let Test::Wildcard { kind, name, lists } = &edge.test else { continue };
            if !name.is_empty() {
                if kinds.insert(name, kind).is_some_and(|other| other != kind) {
                    return Err(Diagnostic::new(
                        edge.span,
                        format!("{} stands for labels of two kinds", quote(name)),
                    ));
                }
                let entry = self
                    .wildcards
                    .entry(name.clone())
                    .or_insert_with(|| (self.namer.applied(name), Vec::new(), false));
                entry.1.extend_from_slice(lists);
            }
        }
        Ok(())
    }

    /// The items of a pattern, and each of its conditions. The nodes `around` it are matched already.
    fn pattern(
        &mut self,
        pattern: &Pattern,
        around: &[usize],
    ) -> Result<(Vec<String>, Vec<String>), Diagnostic> {
        let mut items = Vec::new();
        for (node, own_type) in &pattern.nodes {
            let has_edge = pattern.edges.iter().any(|edge| edge.ends.contains(node));
            items.extend(self.node(*node, own_type.as_deref(), has_edge));
        }
        for edge in &pattern.edges {
            items.push(self.edge(edge)?);
        }
        let (mut known, mut apart) = (around.to_vec(), pattern.apart.clone());
        for &(node, _) in pattern.nodes.iter().filter(|(node, _)| !around.contains(node)) {
            apart.extend(known.iter().filter(|_| self.parts_nodes).map(|&other| [other, node]));
            known.push(node);
        }
        items.extend(apart.iter().map(|&[a, b]| format!("{} != {}", self.names[a], self.names[b])));
        let mut unless = Vec::new();
        for inner in &pattern.unless {
            let (own, inner) = self.pattern(inner, &known)?;
            let own = wrapped(&own).replace('\n', "\n    ");
            unless.push(if inner.is_empty() {
                own
            } else {
                format!("({own} unless {})", inner.join(" unless "))
            });
        }
        Ok((items, unless))
    }

    /// A node on its own, if its edges do not say all.
    fn node(&self, node: usize, own_type: Option<&str>, has_edge: bool) -> Option<String> {
        let (name, sort) = (&self.names[node], self.vocabulary.sort(own_type));
        match own_type {
            None => (!has_edge).then(|| name.clone()),
            Some(_) => Some(format!("{name}: {sort}")),
        }
    }

    fn edge(&mut self, edge: &Edge) -> Result<String, Diagnostic> {
        let (name, arity) = match &edge.test {
            Test::Wildcard { kind, name, lists } => {
                (self.wildcard(edge, *kind, name, lists)?, 1 + usize::from(*kind == Kind::Edge))
            }
            Test::Label(label) | Test::Exactly(label) => self.vocabulary.edges[label].clone(),
            Test::Same => {
                return Ok(format!("{} = {}", self.names[edge.ends[0]], self.names[edge.ends[1]]));
            }
        };
        Ok(format!(
            "{name}({})",
            Vec::from_iter(edge.ends[..arity].iter().map(|&it| self.names[it].as_str())).join(", ")
        ))
    }

    fn wildcard(
        &mut self,
        edge: &Edge,
        kind: Kind,
        name: &str,
        lists: &Lists,
    ) -> Result<String, Diagnostic> {
        let texts = || self.vocabulary.edges.keys().filter(|it| it.kind == kind).map(|it| &it.text);
        let (name, lists) = match self.wildcards.get_mut(name) {
            None if name.is_empty() => (self.namer.applied("any"), Some(lists.clone())),
            None => {
                return Err(Diagnostic::new(
                    edge.span,
                    format!("nothing that is matched gives {} a label", quote(name)),
                ));
            }
            Some((_, own, _)) if texts().any(|it| admits(own, it) && !admits(lists, it)) => {
                return Err(unsupported(
                    edge.span,
                    "a list that narrows a wildcard where it is forbidden or created",
                ));
            }
            Some((name, lists, is_written)) => {
                (name.clone(), (!std::mem::replace(is_written, true)).then(|| lists.clone()))
            }
        };
        let Some(lists) = lists else { return Ok(format!("?{name}")) };
        // Every edge with two nodes is a plain one, so those can be listed by what they are not.
        let is_negated = kind == Kind::Edge && lists.iter().all(|(is_negated, _)| *is_negated);
        let labels = self.vocabulary.edges.iter().filter(|(label, (_, arity))| {
            label.kind == kind && (kind != Kind::Edge || *arity == 2)
        });
        let listed = labels.filter(|(label, _)| admits(&lists, &label.text) != is_negated);
        Ok(
            match (
                is_negated,
                Vec::from_iter(listed.map(|(_, (name, _))| name.as_str())).join(", "),
            ) {
                (true, none) if none.is_empty() => format!("?{name}"),
                (_, list) => format!("?{name}[{}{list}]", if is_negated { "^" } else { "" }),
            },
        )
    }

    fn right(
        &mut self,
        left: &Pattern,
        settings: &Settings,
        is_injective: bool,
    ) -> Result<Vec<String>, Diagnostic> {
        let rule = self.rule;
        let stays = |node: usize| {
            rule.nodes[node].as_ref().is_some_and(|it| !matches!(it.role, Role::Del | Role::Not))
        };
        let kept = left.edges.iter().filter(|edge| edge.role == Role::Use);
        let edges = Vec::from_iter(
            kept.chain(rule.edges.iter().filter(|edge| edge.creates()))
                .filter(|it| it.ends.into_iter().all(stays)),
        );
        let mut items = Vec::new();
        for node in (0..rule.nodes.len()).filter(|&node| stays(node)) {
            let (own, has_edge) =
                (rule.node(node), edges.iter().any(|edge| edge.ends.contains(&node)));
            if own.role != Role::Use && settings.keeps_identity {
                return Err(unsupported(
                    own.name.span,
                    "new nodes with `checkIsomorphism=false`, whose identity depends on GROOVE's search",
                ));
            }
            items.extend(match own.role {
                Role::Use => (!has_edge).then(|| self.names[node].clone()),
                _ => self.node(node, own.own_type.as_deref(), has_edge),
            });
        }
        let merges = edges.iter().any(|edge| edge.test == Test::Same);
        for edge in edges {
            if edge.test == Test::Same {
                self.check_merge(edge, settings)?;
            }
            // An edge on both sides counts as kept. That must not save one that is deleted, nor lose a new one.
            let erasers =
                left.edges.iter().filter(|it| it.role == Role::Del && are_alike(it, edge));
            let undone = erasers
                .filter(|it| edge.creates() && !is_injective && (merges || it.ends == edge.ends))
                .count();
            let may_clash = |it: &&Edge| {
                are_alike(it, edge)
                    && (it.role == Role::Del || settings.semantics == Semantics::Dpo)
            };
            let copies = if left.edges.iter().filter(may_clash).count() > 1 { undone } else { 0 };
            if copies > 0 && settings.semantics != Semantics::Simple {
                return Err(unsupported(
                    edge.span,
                    "parallel edges that one rule deletes and creates again, unless it is injective",
                ));
            }
            items.extend(vec![self.edge(edge)?; 1 + copies]);
        }
        Ok(items)
    }

    /// Our rules merge only nodes of one sort, and name the result in their own way.
    fn check_merge(&self, edge: &Edge, settings: &Settings) -> Result<(), Diagnostic> {
        let (types, [one, other]) =
            (&self.vocabulary.types, edge.ends.map(|end| self.rule.node(end)));
        let is_exact = |it: &Node| {
            it.own_type.as_ref().is_some_and(|own| it.is_exact || types.below(own).next().is_none())
        };
        let are_equal = one.own_type == other.own_type && is_exact(one) && is_exact(other);
        if !types.is_empty() && !are_equal {
            Err(unsupported(edge.span, "merging nodes that may have different types"))
        } else if settings.keeps_identity {
            Err(unsupported(edge.span, "merging nodes with `checkIsomorphism=false`"))
        } else {
            Ok(())
        }
    }
}
