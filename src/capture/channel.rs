//! A capture's channels and how users refer to them.

#[cfg(feature = "cli")]
use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use crate::error::{Result, bail};
use crate::text::{listed, printable, quote};

/// Every channel of the largest analyzers, but not of a simulator's dump.
const MOST_LISTED: usize = 40;

/// A position in the file's list of channels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChannelId(pub usize);

/// One wire. The bits of a vector are a channel each and share their strings.
#[derive(Debug, Clone)]
pub struct Channel {
    /// Already safe to print.
    pub name: Arc<str>,
    pub scope: Arc<str>,
    /// The index within a vector.
    pub bit: Option<i32>,
    pub vector_width: usize,
    /// The earlier channel that is the same wire under another name.
    pub alias_of: Option<ChannelId>,
}

impl Channel {
    pub fn named(name: &str) -> Self {
        Self { name: printable(name).into(), scope: "".into(), bit: None, vector_width: 1, alias_of: None }
    }

    pub fn short_name(&self) -> String {
        self.bit.map_or_else(|| self.name.to_string(), |bit| format!("{}[{bit}]", self.name))
    }

    /// How many scopes lie around its own.
    pub fn depth(&self) -> usize {
        self.scope.matches('.').count()
    }

    fn path(&self) -> String {
        if self.scope.is_empty() {
            self.short_name()
        } else {
            format!("{}.{}", self.scope, self.short_name())
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Channels(pub(super) Vec<Channel>);

impl Channels {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (ChannelId, &Channel)> + Clone {
        self.0.iter().enumerate().map(|(index, channel)| (ChannelId(index), channel))
    }

    pub fn wire(&self, id: ChannelId) -> ChannelId {
        self[id].alias_of.unwrap_or(id)
    }

    /// Every channel's short name, or its path where short names collide.
    #[cfg(feature = "cli")]
    pub fn labels(&self) -> impl Iterator<Item = String> {
        let mut uses: HashMap<(&str, Option<i32>), u32> = HashMap::new();
        for channel in &self.0 {
            *uses.entry((&channel.name, channel.bit)).or_default() += 1;
        }
        let shared = move |channel: &Channel| uses[&(&*channel.name, channel.bit)] > 1;
        self.0.iter().map(move |channel| if shared(channel) { channel.path() } else { channel.short_name() })
    }

    /// The shortest text that `find` resolves to this wire.
    pub fn label(&self, id: ChannelId) -> String {
        let names_it = |text: &String| self.find(text).is_ok_and(|found| self.wire(found) == self.wire(id));
        [self[id].short_name(), self[id].path()]
            .into_iter()
            .find(names_it)
            .unwrap_or_else(|| id.0.to_string())
    }

    /// A channel by name, by the end of its path, or failing that by its index.
    pub fn find(&self, text: &str) -> Result<ChannelId> {
        let text = text.trim();
        let squeeze = |text: &str| text.to_lowercase().replace(' ', "");
        let (wanted, mut exact, mut loose) = (squeeze(text), Vec::new(), Vec::new());
        for (id, channel) in self.iter().filter(|(_, channel)| wanted.contains(&squeeze(&channel.name))) {
            let path = channel.path();
            if path == text || channel.short_name() == text {
                exact.push(id);
            } else if squeeze(&path).strip_suffix(&wanted).is_some_and(|s| s.is_empty() || s.ends_with('.')) {
                loose.push(id);
            }
        }
        let matches = if exact.is_empty() { loose } else { exact };
        match (matches.first(), text.parse::<usize>()) {
            (Some(&first), _) if matches.iter().all(|&id| self.wire(id) == self.wire(first)) => Ok(first),
            (Some(_), _) => {
                let described = matches
                    .iter()
                    .take(MOST_LISTED)
                    .map(|&id| format!("{} (index {})", self[id].path(), id.0));
                bail!("{} could be {}; give a longer name or the index", quote(text), listed(described))
            }
            (None, Ok(index)) if index < self.len() => Ok(ChannelId(index)),
            (None, _) => bail!("there is no channel {}; the channels are {}", quote(text), self.listing()),
        }
    }

    pub fn listing(&self) -> String {
        let names = listed(self.0.iter().take(MOST_LISTED).map(Channel::short_name));
        match self.len().saturating_sub(MOST_LISTED) {
            0 => names,
            more => format!("{names} and {more} more (`lcdscope info` lists them)"),
        }
    }
}

impl<S: AsRef<str>> FromIterator<S> for Channels {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        Self(names.into_iter().map(|name| Channel::named(name.as_ref())).collect())
    }
}

impl Index<ChannelId> for Channels {
    type Output = Channel;

    fn index(&self, id: ChannelId) -> &Channel {
        &self.0[id.0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_wins_over_an_index() {
        let channels: Channels = ["1", "2", "LCD E"].into_iter().collect();
        assert_eq!(channels.find("1"), Ok(ChannelId(0)));
        assert_eq!(channels.find("0"), Ok(ChannelId(0)));
        assert_eq!(channels.find("lcd e"), Ok(ChannelId(2)));
    }

    #[test]
    fn a_repeated_name_is_refused_and_labelled_by_index() {
        let channels: Channels = ["coil", "coil"].into_iter().collect();
        assert!(channels.find("coil").unwrap_err().to_string().contains("index 1"));
        assert_eq!(channels.label(ChannelId(1)), "1");
    }
}
