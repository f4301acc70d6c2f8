//! The first facts of an outlook: each edge of a state, where it is.
//!
//! What unfolds without a step is looked through. So the bodies of `!`, of tests and of calls are in the place
//! of those. An unknown context is one edge of each type, which holds all such edges and uses every name that
//! it may know: the hardest attacker of Nielson, Nielson, Hansen and Jensen. So is a process variable.

use std::rc::Rc;

use hashbrown::HashMap;

use super::outlook::{KNOWN, Name, Outlet, Outlook, Place, TOP};
use crate::forest::{self, Body, Env, Forest, Id, Link, NONE, PINNED, ROOT, Role, parts};

/// The most edges that are surveyed, with those of templates and definitions.
const MAX_EDGES: usize = 20_000;

/// What is around a state.
#[derive(Clone, Copy)]
pub(crate) enum Context<'a> {
    None,
    /// Any context. It may also have given any name or message to the constants that pass this test.
    Any(&'a dyn Fn(u32) -> bool),
}

pub(super) struct Survey<'a> {
    pub(super) outlook: Outlook<'a>,
    /// The outlook's edge for each one of the forest. A replication with one part has that part's.
    pub(super) edges: Vec<u32>,
    pub(super) has_replication: bool,
    env: Env<'a>,
    context: Context<'a>,
    constants: HashMap<u32, Name>,
    /// The place that holds a definition's body, by its arguments and whether that is a summand.
    instances: HashMap<(u32, Vec<Name>, bool), Place>,
    /// The names of each definition, which all its instances share.
    own_names: HashMap<u32, Rc<[Name]>>,
    /// The edges that stand for the content of every process variable.
    strangers: Vec<u32>,
    waiting: Vec<(View<'a>, Site)>,
}

/// An edge of the state, of a template or of a definition, and what the private names there mean.
#[derive(Clone)]
struct View<'a> {
    forest: &'a Forest,
    id: Id,
    names: Rc<[Name]>,
}

#[derive(Clone, Copy)]
struct Site {
    place: Place,
    is_many: bool,
    is_sum: bool,
    /// The edge of the state that it stands for.
    own: Option<Id>,
}

impl<'a> Survey<'a> {
    /// There is none if the state is too large, or has a path where a name belongs, or a process as an argument.
    pub(super) fn of(env: Env<'a>, forest: &'a Forest, context: Context<'a>) -> Option<Survey<'a>> {
        let (outlook, edges) = (Outlook::new(env.layout), vec![NONE; forest.edges.len()]);
        let (constants, instances, own_names, strangers, waiting) = Default::default();
        let mut survey = Survey {
            outlook,
            edges,
            has_replication: false,
            env,
            context,
            constants,
            instances,
            own_names,
            strangers,
            waiting,
        };
        let names = (0..forest.hints.len()).map(|name| survey.private(forest, name)).collect();
        let site = Site { place: TOP, is_many: false, is_sum: false, own: None };
        survey.descend(&View { forest, id: ROOT, names }, site, true);
        if survey.is_open() {
            survey.unknown(TOP);
        }
        while let Some((view, site)) = survey.waiting.pop() {
            (survey.outlook.edges.len() + survey.instances.len() < MAX_EDGES).then_some(())?;
            let is_own = std::ptr::eq(view.forest, forest) && !forest[view.id].is_interned();
            survey.visit(view, site, is_own)?;
        }
        survey.outlook.begin();
        Some(survey)
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.context, Context::Any(_))
    }

    fn private(&mut self, forest: &Forest, name: usize) -> Name {
        self.outlook.add_name((forest.pin(name) != 0).then(|| forest.pin(name) & !PINNED), false)
    }

    fn name(&mut self, view: &View<'_>, link: Link) -> Name {
        let Some(constant) = link.as_constant() else {
            return link
                .as_private()
                .and_then(|name| view.names.get(name))
                .copied()
                .unwrap_or(KNOWN);
        };
        if matches!(self.context, Context::Any(is_unknown) if is_unknown(constant)) {
            return KNOWN;
        }
        *self.constants.entry(constant).or_insert_with(|| {
            let name = self.outlook.add_name(Some(constant), true);
            if let Context::Any(_) = self.context {
                self.outlook.give(name, KNOWN);
            }
            name
        })
    }

    /// The same edge, inside its template if it has one.
    fn opened(&mut self, view: View<'a>) -> View<'a> {
        let edge = view.forest[view.id];
        if !edge.is_interned() {
            return view;
        }
        let template = self.env.templates.get(edge.template);
        let names = template.positions.iter().enumerate().map(|(name, &position)| match position {
            NONE => self.private(&template.forest, name),
            _ => self.name(&view, view.forest.args(view.id)[position as usize]),
        });
        View { forest: &template.forest, id: forest::TOP, names: names.collect() }
    }

    fn descend(&mut self, view: &View<'a>, site: Site, is_own: bool) {
        for id in view.forest.children(view.id) {
            let own = is_own.then_some(id);
            self.waiting
                .push((View { id, ..view.clone() }, Site { own: site.own.or(own), ..site }));
        }
    }

    /// The name that a message is, or one that stands for its path.
    fn message(&mut self, view: &View<'a>) -> Option<Name> {
        let (mut parts, mut last) = (Vec::new(), view.clone());
        while let Some(id) = last.forest.children(last.id).next() {
            (last.forest[id].next == NONE && parts.len() < MAX_EDGES).then_some(())?;
            last = self.opened(View { id, ..last });
            let (ty, shape) = (last.forest[last.id].ty, self.env.shape(&last.forest[last.id]));
            (matches!(shape.role, Role::Splice | Role::Plain)
                && shape.body == Body::Waits
                && !shape.path)
                .then_some(())?;
            parts.push((ty, shape.role, self.links(&last)));
        }
        if let [(_, Role::Splice, name)] = &parts[..] {
            return Some(name[0]);
        }
        let (name, path) = (self.outlook.add_name(None, false), self.outlook.add_place());
        self.outlook.names[name as usize].path = Some(path);
        for (ty, _, names) in parts {
            let edge = self.outlook.add_edge(ty, &names, Some(path), true);
            self.outlook.put(edge, path);
        }
        Some(name)
    }

    fn links(&mut self, view: &View<'a>) -> Vec<Name> {
        let count = self.env.shape(&view.forest[view.id]).links;
        (0..count).map(|at| self.name(view, view.forest.link(view.id, at))).collect()
    }

    /// Each constant that a call or a variable has a name for, and that name.
    fn arguments(&mut self, view: &View<'a>) -> Option<Vec<(u32, Name)>> {
        let argument = |id| {
            let pending = self.opened(View { id, ..view.clone() });
            (self.env.shape(&pending.forest[pending.id]).role == Role::Pending).then_some(())?;
            Some((pending.forest.link(pending.id, 0).as_constant()?, self.message(&pending)?))
        };
        view.forest.children(view.id).map(argument).collect()
    }

    fn visit(&mut self, view: View<'a>, site: Site, is_own: bool) -> Option<()> {
        let view = self.opened(view);
        let (ty, shape) = (view.forest[view.id].ty, self.env.shape(&view.forest[view.id]));
        let (within, is_open) = (Site { own: None, ..site }, self.is_open());
        match shape.role {
            Role::Owner(_) if !self.env.layout.is_flat() => {}
            Role::Alias | Role::Hole => {}
            Role::Replicate => {
                self.has_replication = true;
                let own = site.own.filter(|_| parts(self.env, view.forest, view.id).count() == 1);
                self.descend(&view, Site { is_many: true, own, ..site }, false);
            }
            Role::Test(_) => self.descend(&view, within, false),
            Role::Sum if site.is_sum => self.descend(&view, within, false),
            Role::Call => self.call(&view, site)?,
            Role::Variable if !is_open => {}
            Role::Variable => {
                for (_, name) in self.arguments(&view)? {
                    let given = self.outlook.add_edge(
                        self.env.layout.type_of(Role::Pending).0,
                        &[name],
                        None,
                        true,
                    );
                    // A summand takes part without running.
                    self.outlook.put(given, if site.is_sum { TOP } else { site.place });
                }
                if self.strangers.is_empty() {
                    let inside = self.outlook.add_place();
                    self.strangers = self.unknown(inside);
                }
                self.strangers.iter().for_each(|&edge| self.outlook.put(edge, site.place));
            }
            Role::Plain | Role::Sum | Role::Splice | Role::Argument(_) | Role::Owner(_) => {
                let names = self.links(&view);
                let edge = self.outlook.add_edge(ty, &names, None, site.is_many);
                self.outlook.put(edge, site.place);
                site.own.into_iter().for_each(|own| self.edges[own as usize] = edge);
                let place = self.outlook.edges[edge as usize].body;
                if shape.path {
                    let name = self.message(&view)?;
                    self.send(name, place);
                } else {
                    let is_own = is_own && shape.body == Body::Runs;
                    self.descend(
                        &view,
                        Site { place, is_sum: shape.role == Role::Sum, ..within },
                        is_own,
                    );
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Makes `place` a message that is `name`.
    fn send(&mut self, name: Name, place: Place) {
        let edge =
            self.outlook.add_edge(self.env.layout.type_of(Role::Splice).0, &[name], None, true);
        self.outlook.put(edge, place);
        if let Some(path) = self.outlook.names[name as usize].path.filter(|_| name != KNOWN) {
            self.outlook.connect(path, Outlet::Place(place));
        }
    }

    fn call(&mut self, view: &View<'a>, site: Site) -> Option<()> {
        let (callee, arguments) =
            (view.forest.link(view.id, 0).as_constant()?, self.arguments(view)?);
        arguments
            .iter()
            .all(|&(_, name)| self.outlook.names[name as usize].path.is_none())
            .then_some(())?;
        let definition = self.env.program.definition(self.env.layout, callee);
        if !self.own_names.contains_key(&callee) {
            let names = (0..definition.body.hints.len())
                .map(|name| self.private(&definition.body, name))
                .collect();
            self.own_names.insert(callee, names);
        }
        let mut names = self.own_names[&callee].to_vec();
        for &(formal, name) in &definition.formals {
            names[name] = arguments.iter().find(|it| it.0 == formal)?.1;
        }
        let key = (callee, names, site.is_sum);
        let place = self.instances.get(&key).copied().unwrap_or_else(|| {
            let (place, names) = (self.outlook.add_place(), key.1.as_slice().into());
            self.descend(
                &View { forest: &definition.body, id: ROOT, names },
                Site { place, is_many: true, own: None, ..site },
                false,
            );
            *self.instances.entry(key).or_insert(place)
        });
        self.outlook.connect(place, Outlet::Place(site.place));
        Some(())
    }

    /// One edge of each type, which together are any process. They are put in `inside`, the body of each box.
    fn unknown(&mut self, inside: Place) -> Vec<u32> {
        let ([later, message], mut edges) =
            ([(); 2].map(|()| self.outlook.add_place()), Vec::new());
        self.send(KNOWN, message);
        if self.env.layout.shapes.iter().any(|shape| matches!(shape.role, Role::Stuck(_))) {
            self.outlook.names[KNOWN as usize].path.get_or_insert(later);
        }
        for (ty, shape) in (0..).zip(&self.env.layout.shapes).skip(1) {
            if matches!(shape.role, Role::Plain | Role::Sum | Role::Splice | Role::Argument(_)) {
                let body = if shape.path {
                    message
                } else if shape.body == Body::Runs {
                    inside
                } else {
                    later
                };
                let edge = self.outlook.add_edge(ty, &vec![KNOWN; shape.links], Some(body), true);
                [later, inside].into_iter().for_each(|place| self.outlook.put(edge, place));
                edges.push(edge);
            }
        }
        edges
    }
}
