//! `features` and `lacks`: what a part has beyond its starting point, and what it has not.

use crate::error::Diagnostic;
use crate::files::nodes::{Node, Parsed, Table};
use crate::part::feature::Presence;
use crate::part::{Feature, Features, Parameter};
use crate::prose::suggest;

pub(super) struct Switches<'a> {
    pub features: Features,
    /// The rows of the AC tables that `lacks` names, each where it does.
    pub absent_rows: Vec<(Parameter, Node<'a>)>,
    listed: Vec<(Feature, Node<'a>)>,
}

impl<'a> Switches<'a> {
    pub fn read(root: &Table<'a>, base: Option<Features>) -> Parsed<Self> {
        let names = |key| root.get(key).map_or(Ok(Vec::new()), |node| node.list("a list of names"));
        let mut switches = Self {
            features: base.unwrap_or_else(usual),
            absent_rows: Vec::new(),
            listed: Vec::new(),
        };
        for node in names("features")? {
            let feature = feature(node)?;
            switches.features.set(feature, true);
            switches.listed.push((feature, node));
        }
        for node in names("lacks")? {
            if let Some(parameter) = Parameter::named(node.string()?) {
                switches.absent_rows.push((parameter, node));
                continue;
            }
            let feature = feature(node)?;
            if switches.listing(feature).is_some() {
                let message = format!("`{}` is also among the features", feature.name());
                return Err(node.refuse(message, "remove one"));
            }
            switches.features.set(feature, false);
        }
        switches.drop_what_has_no_meaning()?;
        Ok(switches)
    }

    /// Where `features` names it.
    pub fn listing(&self, feature: Feature) -> Option<Node<'a>> {
        self.listed.iter().find(|(listed, _)| *listed == feature).map(|(_, node)| *node)
    }

    /// A part without RESET# has no temporary unprotect either, and its file need not say so.
    fn drop_what_has_no_meaning(&mut self) -> Parsed<()> {
        for feature in self.features.iter() {
            let Some(needed) = feature.needs().iter().find(|&&one| !self.features.has(one)) else {
                continue;
            };
            if let Some(node) = self.listing(feature) {
                let message = format!("`{}` needs `{}`", feature.name(), needed.name());
                return Err(node.refuse(message, format!("remove it, or {}", way_to_have(*needed))));
            }
            self.features.set(feature, false);
        }
        Ok(())
    }
}

/// The key of `node` is for a feature that the part does not have.
pub(super) fn out_of_place(node: Node, feature: Feature) -> Diagnostic {
    node.key_place().refuse(
        format!("`{}` has no meaning, since the part has no {}", node.key, feature.title()),
        format!("remove it, or {}", way_to_have(feature)),
    )
}

pub(super) fn way_to_have(feature: Feature) -> String {
    format!("list \"{}\" in `features`, and not in `lacks`", feature.name())
}

fn usual() -> Features {
    let mut features = Features::default();
    Feature::ALL.iter().for_each(|&one| features.set(one, one.presence() == Presence::Usual));
    features
}

fn feature(node: Node) -> Parsed<Feature> {
    let name = node.string()?;
    let known = Feature::ALL.iter().find(|feature| feature.name().eq_ignore_ascii_case(name));
    known.copied().ok_or_else(|| {
        let advice = suggest(name, Feature::ALL.iter().map(|feature| feature.name()));
        node.refuse(format!("the core has no feature `{name}`"), advice)
    })
}
