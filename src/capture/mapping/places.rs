//! A design's hierarchy as one tree, however the file spells it: as scopes, as scopes that are
//! opened again for each signal, or as paths within names.

use std::collections::HashMap;

use crate::capture::signal::Scope;

/// A scope's number, which is greater than that of any scope around it.
pub(super) type Place = usize;

/// Outside every scope.
const TOP: Place = 0;

struct Node {
    outer: Place,
    depth: usize,
    is_named_for_flash: bool,
}

pub(super) struct Places {
    nodes: Vec<Node>,
    by_name: HashMap<(Place, String), Place>,
    by_scope: HashMap<usize, Place>,
}

impl Places {
    pub fn new() -> Self {
        let top = Node { outer: TOP, depth: 0, is_named_for_flash: false };
        Self { nodes: vec![top], by_name: HashMap::new(), by_scope: HashMap::new() }
    }

    /// `path` leads on from `scope`, with dots between its names.
    pub fn find(&mut self, scope: &Scope, path: &str) -> Place {
        let is_new = |(scope, _): &(&Scope, &str)| !self.by_scope.contains_key(&scope.identity());
        let new: Vec<(&Scope, &str)> = scope.outwards().take_while(is_new).collect();
        let known = scope.outwards().nth(new.len());
        let mut place = known.map_or(TOP, |(scope, _)| self.by_scope[&scope.identity()]);
        for (scope, name) in new.into_iter().rev() {
            place = self.enter(place, name);
            self.by_scope.insert(scope.identity(), place);
        }
        self.enter(place, path)
    }

    fn enter(&mut self, outer: Place, path: &str) -> Place {
        path.split('.').filter(|name| !name.is_empty()).fold(outer, |outer, name| {
            *self.by_name.entry((outer, name.to_owned())).or_insert_with(|| {
                let depth = self.nodes[outer].depth + 1;
                let is_named_for_flash = super::names::is_a_flash(name);
                self.nodes.push(Node { outer, depth, is_named_for_flash });
                self.nodes.len() - 1
            })
        })
    }

    pub fn depth(&self, place: Place) -> usize {
        self.nodes[place].depth
    }

    pub fn is_named_for_flash(&self, place: Place) -> bool {
        self.nodes[place].is_named_for_flash
    }

    /// For each place, whether it lies somewhere within another for which `holds`.
    pub fn within(&self, holds: impl Fn(Place) -> bool) -> Vec<bool> {
        let mut is_within = vec![false];
        for &Node { outer, .. } in &self.nodes[1..] {
            is_within.push(is_within[outer] || holds(outer));
        }
        is_within
    }
}
