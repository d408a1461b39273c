//! Recognises the headings of time and sample-number columns.

use crate::units::time_unit_exponent;

/// What a heading says about its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    /// With the unit's exponent, if the heading names one.
    Time(Option<i32>),
    SampleNumber,
}

impl Heading {
    pub fn of(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let words: Vec<&str> =
            text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let unit = words.last().and_then(|word| time_unit_exponent(word));
        match words[..] {
            // SignalTap heads its sample numbers "time unit: ns".
            ["time", "unit", ..] => Some(Self::SampleNumber),
            // A single letter also begins long signal names.
            ["t" | "x", _, _, ..] if unit.is_none() => None,
            ["time" | "timestamp" | "t" | "x" | "zeit" | "temps" | "tiempo", ..]
            | ["start" | "sample", "time", ..] => Some(Self::Time(unit)),
            [word] if word.ends_with("second") || word.ends_with("seconds") => Some(Self::Time(unit)),
            ["sample" | "samples" | "samplenum" | "samplenumber" | "index" | "sequence", ..]
                if !text.contains("rate") =>
            {
                Some(Self::SampleNumber)
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_unit() {
        assert_eq!(Heading::of("Time[s]"), Some(Heading::Time(Some(12))));
        assert_eq!(Heading::of("TIME (µs)"), Some(Heading::Time(Some(6))));
        assert_eq!(Heading::of("time_ms"), Some(Heading::Time(Some(9))));
        assert_eq!(Heading::of("Sample"), Some(Heading::SampleNumber));
        assert_eq!(Heading::of("Timer"), None);
    }
}
