//! How a backpack's expander is wired to the display.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::Bus;
use crate::error::{Error, Result, bail, error};
use crate::names::{assignments, deserialize_from_str};
use crate::pin::{Line, PinMap, Role};
use crate::text::{listed, quote};

const NEEDED: [Role; 6] = [Role::Rs, Role::E, Role::D4, Role::D5, Role::D6, Role::D7];

/// One pin, or one for each colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Backlight {
    pub lines: u64,
    pub on_when_high: bool,
}

impl Backlight {
    /// Lit if any colour is, and `None` if that depends on a pin whose level is unknown.
    pub const fn is_lit(self, high: u64, unknown: u64) -> Option<bool> {
        let lighting = if self.on_when_high { high } else { !high };
        if lighting & self.lines & !unknown != 0 {
            Some(true)
        } else if unknown & self.lines == 0 {
            Some(false)
        } else {
            None
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Backpack {
    pub name: Option<String>,
    /// Lines here are the expander's bits.
    pub pins: PinMap,
    pub backlight: Option<Backlight>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Board {
    names: Vec<String>,
    expander: Bus,
    pins: Backpack,
}

fn boards() -> Result<Vec<Board>> {
    #[derive(Deserialize)]
    struct File {
        backpack: Vec<Board>,
    }
    const TEXT: &str = include_str!("../../data/backpacks.toml");
    toml::from_str(TEXT).map(|file: File| file.backpack).map_err(|error| Error::from_toml(&error, TEXT))
}

impl Board {
    fn into_named(self) -> (Bus, Backpack) {
        (self.expander, Backpack { name: self.names.into_iter().next(), ..self.pins })
    }
}

impl Backpack {
    /// Every known board, with its expander.
    pub fn known() -> Result<Vec<(Bus, Self)>> {
        Ok(boards()?.into_iter().map(Board::into_named).collect())
    }

    /// The first known board with this expander, which is the commonest.
    pub fn usual(expander: Bus) -> Result<Option<Self>> {
        Ok(Self::known()?.into_iter().find(|(bus, _)| *bus == expander).map(|(_, board)| board))
    }

    fn fits(&self, expander: Bus) -> bool {
        let used = self.pins.used() | self.backlight.map_or(0, |light| light.lines);
        expander.expander().is_some_and(|facts| used >> facts.pins == 0)
    }

    pub fn spelled_out(&self) -> String {
        let pins = self.pins.iter().map(|(role, line)| format!("{role}={}", line.index()));
        let backlight = self.backlight.iter().flat_map(|light| {
            let polarity = if light.on_when_high { "" } else { "!" };
            Line::each(light.lines).map(move |line| format!("bl={polarity}{}", line.index()))
        });
        pins.chain(backlight).collect::<Vec<_>>().join(",")
    }
}

impl fmt::Display for Backpack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name.clone().unwrap_or_else(|| self.spelled_out()))
    }
}

/// `3` or `P3`; on an expander with two ports also `A3`, and `B3` or `11`.
fn expander_pin(text: &str) -> Option<Line> {
    let lower = text.to_lowercase();
    let (first, count, digits) = match lower.trim_start_matches(['g', 'p']).split_at_checked(1)? {
        ("a", digits) => (0, 8, digits),
        ("b", digits) => (8, 8, digits),
        _ => (0, 16, lower.trim_start_matches('p')),
    };
    let number: usize = digits.parse().ok()?;
    (number < count).then(|| Line::new(first + number))
}

impl FromStr for Backpack {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut backpack = Self { name: None, pins: PinMap::default(), backlight: None };
        let mut taken = 0;
        for (role, value) in assignments(text)? {
            let is_backlight = ["bl", "backlight"].contains(&role.to_lowercase().as_str());
            let bit = if is_backlight { value.strip_prefix('!').unwrap_or(value) } else { value };
            let Some(line) = expander_pin(bit).filter(|line| !line.is_set(taken)) else {
                bail!("{} for {role} is not a free expander pin: 0 to 15, or a0 to b7", quote(value))
            };
            taken |= line.mask();
            if is_backlight {
                let on_when_high = bit == value;
                let light = backpack.backlight.get_or_insert(Backlight { lines: 0, on_when_high });
                if light.on_when_high != on_when_high {
                    bail!("the backlight's pins must all light when high, or all when low");
                }
                light.lines |= line.mask();
            } else {
                backpack.pins[role.parse()?] = Some(line);
            }
        }
        if !backpack.pins.has(&NEEDED)
            || backpack.pins.without(&NEEDED).without(&[Role::Rw, Role::E2]).used() != 0
        {
            bail!(
                "a backpack needs rs, e and d4 to d7, and may have rw, e2 and bl (bl=!3 if it lights when \
                 low)"
            );
        }
        Ok(backpack)
    }
}

deserialize_from_str!(Backpack);

/// `--backpack`: a board's name, which may stand for one map on each of several expanders, or a map.
#[derive(Debug, Clone)]
pub enum BackpackChoice {
    Board(Vec<(Bus, Backpack)>),
    Custom(Backpack),
}

impl BackpackChoice {
    pub fn on(&self, expander: Bus) -> Option<&Backpack> {
        match self {
            Self::Board(maps) => maps.iter().find(|(bus, _)| *bus == expander).map(|(_, backpack)| backpack),
            Self::Custom(backpack) => backpack.fits(expander).then_some(backpack),
        }
    }
}

impl FromStr for BackpackChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.contains('=') {
            return text.parse().map(Self::Custom);
        }
        let is_it = |board: &Board| board.names.iter().any(|name| name.eq_ignore_ascii_case(text.trim()));
        let (found, others): (Vec<Board>, Vec<Board>) = boards()?.into_iter().partition(is_it);
        if found.is_empty() {
            let mut names: Vec<&String> = others.iter().flat_map(|board| &board.names).collect();
            names.sort();
            names.dedup();
            let hint = "or spell it out as rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl=3";
            return Err(error!(
                "{} is not a known backpack; choose from {}, {hint}",
                quote(text),
                listed(names)
            ));
        }
        Ok(Self::Board(found.into_iter().map(Board::into_named).collect()))
    }
}
