//! The VHDL entity that has a part's name and pins.
//!
//! VHDL cannot reach into an instance, so the drop-in's hierarchical controls are ports that may
//! be left open.

use super::pinout::{self, Choice, Level, Value};
use crate::part::{Feature, Part};

pub(super) fn entity(part: Part) -> String {
    let (title, name) = (part.title(), part.name());
    let (generics, ports) = (generics(part), ports(part));
    let (generic_map, port_map) = (generic_map(part), port_map(part));
    format!(
        "
-- The {title}.
library ieee;
use ieee.std_logic_1164.all;

entity {name} is
  generic (
    {generics}
  );
  port (
    {ports}
  );
end entity;

architecture fast of {name} is
begin
  device : entity work.nor_device
    generic map (Name => \"{name}\", Scope => {name}'path_name, {generic_map})
    port map ({port_map});
end architecture;
"
    )
}

fn generics(part: Part) -> String {
    let generic = |Choice { name, default, meaning, .. }| {
        let declaration = match default {
            Value::Number(number) => format!("integer := {number}"),
            Value::Switch => "boolean := false".to_owned(),
            Value::Path => "string := \"\"".to_owned(),
        };
        format!("-- {meaning}\n    {name} : {declaration}")
    };
    pinout::choices(part).into_iter().map(generic).collect::<Vec<_>>().join(";\n    ")
}

fn generic_map(part: Part) -> String {
    let pairs = pinout::choices(part).into_iter().map(|choice| (choice.inner, choice.name));
    pairs.map(|(inner, name)| format!("{inner} => {name}")).collect::<Vec<_>>().join(", ")
}

fn ports(part: Part) -> String {
    let (supplies, pins): (Vec<_>, Vec<_>) =
        pinout::levels(part).into_iter().partition(|level| level.is_supply);
    let mut all = vec![
        format!("a : in std_logic_vector({} downto 0)", part.address_pins() - 1),
        format!(
            "dq : inout std_logic_vector({} downto 0) := (others => 'Z')",
            part.widest().bits() - 1
        ),
    ];
    all.extend(pins.into_iter().filter_map(|pin| Some(format!("{} : in std_logic", pin.own?))));
    all.extend(part.has(Feature::ReadyPin).then(|| "ry_by_n : out std_logic := 'Z'".to_owned()));
    let supply = |Level { own, is_high, .. }| {
        Some(format!("{} : in std_logic := '{}'", own?, u8::from(is_high)))
    };
    all.extend(supplies.into_iter().filter_map(supply));
    all.extend(["sample : in std_logic := '0'", "protect : in integer := -1"].map(str::to_owned));
    all.join(";\n    ")
}

fn port_map(part: Part) -> String {
    let same = ["a", "dq", "sample", "protect"]
        .into_iter()
        .chain(part.has(Feature::ReadyPin).then_some("ry_by_n"));
    let levels =
        pinout::levels(part).into_iter().filter_map(|level| Some((level.name, level.own?)));
    let pairs = same.map(|name| (name, name.to_owned())).chain(levels);
    pairs.map(|(inner, own)| format!("{inner} => {own}")).collect::<Vec<_>>().join(", ")
}
