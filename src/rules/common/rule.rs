//! How a rule describes itself, and which other faults can cause it.

use std::fmt;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::names::spelled_by_name;
use crate::units::Span;

/// How much a finding matters. Only errors change the exit status.
#[non_exhaustive]
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Severity {
    /// Breaks the datasheet or garbles the screen.
    Error,
    /// Works on some modules or by luck.
    Warning,
    /// Allowed by the user.
    Note,
}

spelled_by_name!(Severity, "severity");

/// Orders the findings: what the user came for is first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// It brings about another fault that changes the screen.
    Underlies,
    ChangesTheScreen,
    /// It shows that something else is wrong.
    Symptom,
    /// A limit is not met, but the screen is as it was sent.
    Margin,
}

/// What `lcdscope explain` says about a rule.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    pub checks: &'static str,
    pub why: &'static str,
    pub fix: &'static str,
    pub example: Example,
    /// What can explain an occurrence, which then folds into its cause.
    pub follows: &'static [Link],
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum Example {
    /// The lines of a `synth` script that raises the rule and no other. A test runs it.
    Script(&'static [&'static str]),
    /// Words, where no script can show it.
    Prose(&'static str),
}

impl Example {
    #[cfg(feature = "cli")]
    pub fn text(&self) -> String {
        match self {
            Self::Script(lines) => lines.join("\n") + "\n",
            Self::Prose(text) => (*text).to_owned(),
        }
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Rule {}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// What a fault does that can make other rules fire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Harm {
    /// Some bytes do not arrive.
    LosesBytes,
    /// The decoded bytes are not those that the firmware sent.
    GarblesBytes,
    /// The lines that are taken for RS, R/W and E carry something else.
    MovesControls,
    /// The traffic is meant for another kind of device.
    WrongProtocol,
    LeavesUninitialised,
    /// The controller does not listen.
    Deselects,
}

#[derive(Debug, Clone, Copy)]
pub enum Cause {
    Rule(&'static Rule),
    /// That rule, where it reports the same kind of thing.
    SameKind(&'static Rule),
    /// That rule, where it reports the very same interval as worse. Allowing it allows this too, unless
    /// this is denied by name.
    WorseForm(&'static Rule),
    Any(Harm),
}

/// How far from an occurrence its cause may lie.
#[derive(Debug, Clone, Copy)]
pub enum Reach {
    /// With no power-on or initialisation between the two.
    Near { earlier: Span, later: Span },
    /// Wiring and the sample rate are the same throughout a capture.
    WholeCapture,
}

impl Reach {
    pub const SINCE_START: Self = Self::earlier(Span::FOREVER);

    pub const fn earlier(earlier: Span) -> Self {
        Self::Near { earlier, later: Span::ZERO }
    }

    pub const fn around(span: Span) -> Self {
        Self::Near { earlier: span, later: span }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Link(pub Cause, pub Reach);

impl Link {
    /// The slowest backpack drivers take 5 ms a character, and so about this long for a line of 40.
    pub const ONE_LINE: Span = Span::from_ms(250);

    pub const GARBLED: Self = Self(Cause::Any(Harm::GarblesBytes), Reach::WholeCapture);
    pub const MOVED_CONTROLS: Self = Self(Cause::Any(Harm::MovesControls), Reach::WholeCapture);
    /// A lost address or byte spoils the text until the next address.
    pub const LOST_NEARBY: Self = Self(Cause::Any(Harm::LosesBytes), Reach::earlier(Self::ONE_LINE));
    /// A lost setting or glyph is missing until the next initialisation.
    pub const LOST_SINCE_START: Self = Self(Cause::Any(Harm::LosesBytes), Reach::SINCE_START);
    /// The missing initialisation shows at the end of the first byte of text, so its first nibble is earlier.
    pub const UNINITIALISED: Self = Self(
        Cause::Any(Harm::LeavesUninitialised),
        Reach::Near { earlier: Span::FOREVER, later: Self::ONE_LINE },
    );
}
