//! Chooses which channels to read, and what options and names say about them.

use super::names::{is_whole_bus, on_upper_lines, pin_sets};
use crate::capture::{ChannelId, Header};
use crate::error::{Result, bail};
use crate::pin::{Line, PinMap, Role};
use crate::setup::Options;

/// A port or a data bus; wider vectors are a design's internals.
const WIDEST_SEARCHED_VECTOR: usize = 16;

pub struct Selection {
    /// Line n carries `channels[n]`.
    pub channels: Vec<ChannelId>,
    pub given: PinMap,
    /// The given pins with those that names add, best first.
    pub named: Vec<PinMap>,
    /// Lines that repeat another under a second name.
    pub aliases: u64,
    /// The capture has vectors or several scopes, as a simulator writes them and an analyzer does not.
    pub is_design: bool,
}

impl Selection {
    pub fn new(header: &Header, options: &Options) -> Result<Self> {
        let all = &header.channels;
        let mut given = PinMap::default();
        for (role, text) in options.pins.iter().flat_map(|list| &list.0) {
            given[*role] = Some(all.wire(all.find(text)?));
        }
        if let Some((role, id)) = given.iter().find(|&(role, id)| given.role_of(id) != Some(role)) {
            bail!(
                "--pins gives channel {} to both {} and {role}",
                all.label(id),
                given.role_of(id).unwrap_or(role)
            );
        }
        let given = on_upper_lines(given);
        let mut sets = pin_sets(all, &given);
        if given.iter().next().is_none() && is_whole_bus(&header.saved_pins) {
            sets.insert(0, header.saved_pins);
        }
        let mut channels: Vec<ChannelId> = all.iter().map(|(id, _)| id).collect();
        if channels.len() > Line::COUNT {
            let named: Vec<ChannelId> = sets.iter().flat_map(PinMap::iter).map(|(_, id)| id).collect();
            let searches = !sets.iter().any(is_whole_bus);
            channels.retain(|&id| {
                named.contains(&id)
                    || (searches && all.wire(id) == id && all[id].vector_width <= WIDEST_SEARCHED_VECTOR)
            });
            channels.sort_by_key(|id| named.iter().position(|other| other == id).unwrap_or(usize::MAX));
            channels.truncate(Line::COUNT);
        }
        let to_lines = |pins: &PinMap<ChannelId>| {
            pins.iter()
                .filter_map(|(role, id)| {
                    Some((role, Line::new(channels.iter().position(|&other| other == id)?)))
                })
                .collect()
        };
        let mut scopes = all.iter().map(|(_, channel)| &channel.scope);
        let first_scope = scopes.next();
        let is_design =
            scopes.any(|scope| Some(scope) != first_scope) || all.iter().any(|(_, it)| it.vector_width > 1);
        let aliases = channels
            .iter()
            .enumerate()
            .fold(0, |mask, (index, &id)| mask | u64::from(all.wire(id) != id) << index);
        Ok(Self {
            given: to_lines(&given),
            named: sets.iter().map(to_lines).collect(),
            aliases,
            is_design,
            channels,
        })
    }

    pub fn lines(&self) -> u64 {
        u64::MAX.checked_shr((Line::COUNT - self.channels.len()) as u32).unwrap_or(0) & !self.aliases
    }

    /// Without the supply.
    pub fn signal_lines(&self) -> u64 {
        self.lines() & !self.supply_line().map_or(0, Line::mask)
    }

    /// Every line that has a role, if some set of names makes a whole bus.
    pub fn named_lines(&self) -> Option<u64> {
        self.named
            .iter()
            .any(is_whole_bus)
            .then(|| self.named.iter().fold(0, |mask, pins| mask | pins.used()))
    }

    pub fn supply_line(&self) -> Option<Line> {
        self.named.iter().find_map(|pins| pins[Role::Vdd])
    }

    pub fn label(&self, line: Line, header: &Header) -> String {
        let id = self.channels[line.index()];
        let label = header.channels.label(id);
        if label.contains(',') { id.0.to_string() } else { label }
    }
}
