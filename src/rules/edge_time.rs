//! `edge-time`: rise and fall times, on any bus.

use super::common::{Check, Example, Rule, Severity, TimingRule};
use crate::chip::Parameter;

pub static EDGE_TIME: Rule = Rule {
    name: "edge-time",
    severity: Severity::Error,
    checks: "The strobe, clock or SDA rises or falls too slowly. Needs an oscilloscope capture.",
    why: "A slow edge stays near the threshold for long, and there noise can turn it into several edges.",
    fix: "Shorten the wires; on I2C use stronger pull-up resistors.",
    example: Example::Prose(
        "With 47 kOhm pull-ups on a long cable, SCL takes 700 ns from 30% to 70% of the supply, and the \
         RW1063 allows 300 ns.",
    ),
    follows: &[],
};

#[derive(Clone, Default)]
pub struct EdgeTime;

impl Check for EdgeTime {
    const ROWS: &[TimingRule] = &[
        TimingRule::new(Parameter::EdgeTime, &EDGE_TIME, |_| {
            "shorten the wires, or on I2C use stronger pull-up resistors".to_owned()
        }),
        TimingRule::new(Parameter::FallTime, &EDGE_TIME, |_| {
            "shorten the wires, and look for a series resistor or a capacitor on them".to_owned()
        }),
    ];
}
