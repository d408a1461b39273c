//! What a .sal says about its capture, in meta.json.

use std::ops::RangeInclusive;

use serde::Deserialize;
use serde_json::Value;

use crate::capture::ChannelId;
use crate::capture::fields::seconds;
use crate::error::Result;
use crate::pin::{PinMap, Role};
use crate::units::{Span, Time};

#[derive(Deserialize, Default)]
#[serde(default)]
pub struct Meta {
    pub data: MetaData,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
pub struct MetaData {
    rows_settings: Vec<Row>,
    analyzers: Vec<Analyzer>,
    digital_trigger_time: Option<f64>,
    time_manager: Option<TimeManager>,
    /// These three are read only for analog channels, so that a new form of them spoils nothing else.
    capture_settings: Value,
    legacy_device: Value,
    legacy_device_calibration: Value,
}

/// Older files put the channel's kind and number on the row itself.
#[derive(Deserialize, Default)]
#[serde(default)]
struct Row {
    name: String,
    #[serde(rename = "type")]
    kind: String,
    #[serde(alias = "deviceChannel")]
    index: Option<usize>,
    channel: Option<Box<Row>>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct TimeManager {
    t0: Row,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Analyzer {
    settings: Vec<Setting>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Setting {
    title: String,
    setting: Choice,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Choice {
    value: Option<Number>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Number {
    Whole(usize),
    Other(serde::de::IgnoredAny),
}

impl MetaData {
    /// `kind` is `Digital` or `Analog`.
    pub fn name(&self, kind: &str, number: usize) -> String {
        let is_it = |row: &&Row| {
            let channel = row.channel.as_deref().unwrap_or(row);
            channel.kind == kind && channel.index == Some(number) && !row.name.is_empty()
        };
        self.rows_settings
            .iter()
            .find(is_it)
            .map_or_else(|| format!("Channel {number}"), |row| row.name.clone())
    }

    /// Logic shows times from the trigger if there was one.
    pub fn origin(&self) -> Result<Span> {
        let from_trigger = self.time_manager.as_ref().is_some_and(|times| times.t0.kind == "trigger");
        let trigger = self.digital_trigger_time.filter(|&time| from_trigger && time >= 0.0);
        Ok(seconds(trigger.unwrap_or(0.0))? - Time::ZERO)
    }

    /// The volts of an analog channel's lowest and highest reading.
    pub fn full_scale(&self, number: usize) -> Option<RangeInclusive<f32>> {
        let range = &self.legacy_device_calibration["fullScaleVoltageRanges"][number];
        if let (Some(least), Some(most)) =
            (range["minimumVoltage"].as_f64(), range["maximumVoltage"].as_f64())
        {
            return (least < most).then_some(least as f32..=most as f32);
        }
        // Each real device has its own calibration, so only a simulated one can go without.
        let devices = [&self.legacy_device, &self.capture_settings["connectedDevice"]];
        match devices.into_iter().find(|device| device["isSimulation"] == true)?["deviceType"].as_str()? {
            "Logic8" => Some(0.0..=5.0),
            "LogicPro8" | "LogicPro16" => Some(-10.0..=10.0),
            _ => None,
        }
    }

    /// The HD44780 analyzer titles its pins "E Signal", "DB4 Signal" and so on.
    pub fn saved_pins(&self, numbers: &[usize]) -> PinMap<ChannelId> {
        let pin = |setting: &Setting| {
            let role: Role = setting.title.strip_suffix(" Signal")?.replace("DB", "D").parse().ok()?;
            let Some(Number::Whole(number)) = setting.setting.value else { return None };
            Some((role, ChannelId(numbers.iter().position(|&recorded| recorded == number)?)))
        };
        let maps = self.analyzers.iter().map(|analyzer| analyzer.settings.iter().filter_map(pin).collect());
        maps.into_iter().find(|pins: &PinMap<ChannelId>| pins.has(&[Role::E, Role::Rs])).unwrap_or_default()
    }
}
