//! Judges measured intervals against the datasheet, allowing for the sample period.

use std::collections::BTreeMap;

use strum::{Display, IntoStaticStr, VariantArray};

use super::findings::Measured;
use super::{Draft, Findings, Mark};
use crate::bus::Meter;
use crate::chip::{Bound, Bus, Parameter, Profile, Supply, TimingTable};
use crate::error::Result;
use crate::names::spelled_by_name;
use crate::rule::{Rule, Severity};
use crate::setup::{Detail, Setup};
use crate::units::{Frequency, Span, Time};

/// Histogram bins for each doubling of an interval.
const BINS_PER_OCTAVE: f64 = 8.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Verdict {
    Pass,
    Fail,
    Unresolved,
    NotSeen,
    NotMeasurable,
}

spelled_by_name!(Verdict, "verdict");

impl Verdict {
    /// `margin` is how far the measurement lies on the right side of its limit; the truth is within `period`.
    #[inline]
    pub fn of(margin: Span, period: Span) -> Self {
        if margin >= period {
            Self::Pass
        } else if margin + period <= Span::ZERO {
            Self::Fail
        } else {
            Self::Unresolved
        }
    }
}

/// One parameter's measurements. Maxima are negated, so that smaller is always worse.
#[derive(Debug, Clone)]
struct Gauge {
    count: u64,
    /// Only values below this need more than counting.
    watch: Span,
    limit: Option<Span>,
    period: Span,
    worst: Option<(Time, Time)>,
    worst_value: Span,
    failures: u64,
    first_failure: Option<(Time, Time)>,
    histogram: Option<BTreeMap<i32, u64>>,
}

#[derive(Debug, Clone)]
pub struct Gauges {
    gauges: [Gauge; Parameter::ALL.len()],
    quiet_until: Time,
    pub marks: Option<Vec<Mark>>,
}

#[inline(always)]
fn oriented(parameter: Parameter, span: Span) -> Span {
    if parameter.bound() == Bound::Maximum { -span } else { span }
}

#[inline(always)]
fn anchor(parameter: Parameter, from: Time, to: Time) -> Time {
    if parameter.follows_its_edge() { from } else { to }
}

/// An expander changes its pins in one write, so these intervals are exactly zero or a whole write long.
fn is_set_by_one_write(bus: Bus, parameter: Parameter) -> bool {
    bus.is_expander()
        && matches!(parameter, Parameter::AddressSetup | Parameter::AddressHold | Parameter::DataHold)
}

fn period_for(setup: &Setup, parameter: Parameter) -> Span {
    if is_set_by_one_write(setup.wiring.bus, parameter) { Span::ZERO } else { setup.recording.period }
}

fn is_measurable(setup: &Setup, parameter: Parameter) -> bool {
    match parameter {
        _ if is_set_by_one_write(setup.wiring.bus, parameter) => true,
        _ if setup.recording.detail == Detail::Decoded => false,
        Parameter::EdgeTime => {
            // Behind an expander, the probes see the expander's edges and not the display's.
            let has_limit =
                setup.wiring.bus.expander().is_none_or(|facts| facts.timing.0.contains_key(&parameter));
            setup.recording.detail == Detail::Analog && has_limit
        }
        Parameter::ReadDelay | Parameter::ReadHold => !setup.wiring.bus.is_expander(),
        _ => true,
    }
}

/// The controller's rows, and a backpack's I2C rows. The probes see the edges of the outer bus only.
fn limits(bus: Bus, profile: &Profile, supply: &Supply) -> Result<TimingTable> {
    let mut table = profile.table(supply, bus).cloned().unwrap_or_default();
    table.0.extend(bus.expander().into_iter().flat_map(|facts| facts.timing.0.clone()));
    Ok(table)
}

impl Gauges {
    pub fn new(setup: &Setup, keeps_histograms: bool) -> Result<Self> {
        let table = limits(setup.wiring.bus, &setup.chip.profile, &setup.chip.supply)?;
        let gauge = |parameter: Parameter| Gauge {
            count: 0,
            watch: Span::FOREVER,
            limit: table
                .0
                .get(&parameter)
                .filter(|_| is_measurable(setup, parameter))
                .map(|row| oriented(parameter, row.limit)),
            period: period_for(setup, parameter),
            worst: None,
            worst_value: Span::FOREVER,
            failures: 0,
            first_failure: None,
            histogram: keeps_histograms.then(BTreeMap::new),
        };
        Ok(Self {
            gauges: std::array::from_fn(|index| gauge(Parameter::ALL[index])),
            quiet_until: setup.quiet_until(),
            marks: None,
        })
    }

    #[inline(never)]
    fn examine(&mut self, parameter: Parameter, from: Time, to: Time) {
        let (gauge, value) = (&mut self.gauges[parameter as usize], oriented(parameter, to - from));
        if value < gauge.worst_value {
            (gauge.worst, gauge.worst_value) = (Some((from, to)), value);
        }
        if let Some(limit) =
            gauge.limit.filter(|&limit| Verdict::of(value - limit, gauge.period) == Verdict::Fail)
        {
            gauge.failures += 1;
            gauge.first_failure.get_or_insert((from, to));
            // An expander's simultaneous changes come with every byte and would bury the listing.
            if let Some(marks) = self.marks.as_mut().filter(|_| from != to || gauge.period > Span::ZERO) {
                let measured = Some(Measured { from, to, limit: oriented(parameter, limit) });
                marks.push(Mark { time: anchor(parameter, from, to), rule: parameter.rule(), measured });
            }
        }
        match &mut gauge.histogram {
            Some(bins) => {
                *bins.entry(((to - from).ns().max(1.0).log2() * BINS_PER_OCTAVE) as i32).or_default() += 1
            }
            None => gauge.watch = gauge.limit.map_or(gauge.worst_value, |limit| limit.max(gauge.worst_value)),
        }
    }

    #[inline(always)]
    fn count(&mut self, parameter: Parameter, from: Time, to: Time) {
        let gauge = &mut self.gauges[parameter as usize];
        gauge.count += 1;
        if oriented(parameter, to - from) < gauge.watch {
            self.examine(parameter, from, to);
        }
    }
}

impl Meter for Gauges {
    #[inline(always)]
    fn record(&mut self, parameter: Parameter, from: Time, to: Time) {
        if anchor(parameter, from, to) >= self.quiet_until {
            self.count(parameter, from, to);
            // Most datasheets have one limit for read and write strobes.
            if parameter == Parameter::ReadPulseWidth {
                self.count(Parameter::PulseWidth, from, to);
            }
        }
    }
}

/// A datasheet row with what the capture shows of it.
#[derive(Debug, Clone)]
pub struct Row {
    pub parameter: Parameter,
    pub limit: Span,
    pub source: String,
    pub verdict: Verdict,
    period: Span,
    pub count: u64,
    /// The start and end of the worst interval.
    pub worst: Option<(Time, Time)>,
    /// Each bin's lower and upper edge in nanoseconds, and its count.
    pub histogram: Vec<(f64, f64, u64)>,
}

impl Row {
    pub fn worst_span(&self) -> Option<Span> {
        self.worst.map(|(from, to)| to - from)
    }

    pub fn margin(&self) -> Option<Span> {
        Some(oriented(self.parameter, self.worst_span()? - self.limit))
    }

    /// For an unresolved row, a rate whose period fits in the measured margin, and at least twice the present one.
    pub fn settling_rate(&self) -> Option<Frequency> {
        let margin = self.margin().filter(|_| self.verdict == Verdict::Unresolved)?;
        let rate = Frequency::of_period(margin.abs().min(self.period / 2))?;
        let step = 10u64.pow(rate.hz().ilog10().saturating_sub(1));
        Frequency::from_hz(rate.hz().next_multiple_of(step) as f64)
    }
}

/// The measurements judged against any controller and supply.
pub fn timing_table(gauges: &Gauges, setup: &Setup, profile: &Profile, supply: &Supply) -> Result<Vec<Row>> {
    let row = |(parameter, limit): (Parameter, crate::chip::Limit)| {
        let gauge = Some(&gauges.gauges[parameter as usize]).filter(|_| is_measurable(setup, parameter));
        let edge = |bin: i32| (f64::from(bin) / BINS_PER_OCTAVE).exp2();
        let bins = gauge.and_then(|gauge| gauge.histogram.as_ref()).into_iter().flatten();
        let mut row = Row {
            parameter,
            limit: limit.limit,
            source: limit.source,
            verdict: if gauge.is_some() { Verdict::NotSeen } else { Verdict::NotMeasurable },
            period: period_for(setup, parameter),
            count: gauge.map_or(0, |gauge| gauge.count),
            worst: gauge.and_then(|gauge| gauge.worst),
            histogram: bins.map(|(&bin, &count)| (edge(bin), edge(bin + 1), count)).collect(),
        };
        row.verdict = row.margin().map_or(row.verdict, |margin| Verdict::of(margin, row.period));
        row
    };
    Ok(limits(setup.wiring.bus, profile, supply)?.0.into_iter().map(row).collect())
}

impl Gauges {
    /// One finding for each row that fails.
    pub fn report(&self, rows: &[Row], setup: &Setup, findings: &mut Findings) {
        let mut simultaneous: Option<Rule> = None;
        for row in rows {
            let (parameter, gauge) = (row.parameter, &self.gauges[row.parameter as usize]);
            let Some((from, to)) = gauge.first_failure else { continue };
            let draft = |rule| {
                Draft::new(rule, anchor(parameter, from, to))
                    .times(gauge.failures)
                    .measured(from, to, row.limit)
            };
            if is_set_by_one_write(setup.wiring.bus, parameter) && row.worst_span() == Some(Span::ZERO) {
                findings.add(draft(*simultaneous.get_or_insert(parameter.rule())).severity(Severity::Warning), || {
                    let message = format!("E changes in the same expander write as other pins, so the {} is zero; the datasheet asks for {}", parameter.description(), row.limit);
                    (message, "many working drivers do this; to meet the datasheet, change E in a write of its own".to_owned())
                });
            } else {
                findings.add(draft(parameter.rule()), || (message(row, to - from, setup), help(row)));
            }
        }
    }
}

fn message(row: &Row, first: Span, setup: &Setup) -> String {
    let (parameter, bus) = (row.parameter, setup.wiring.bus);
    let chip = match bus.expander() {
        Some(expander) if expander.timing.0.contains_key(&parameter) => expander.title.clone(),
        _ => format!("{} at {}", setup.chip.profile.title, setup.chip.vdd),
    };
    let rate = |span| {
        Frequency::of_period(span)
            .filter(|_| matches!(parameter, Parameter::I2cClockRate | Parameter::SpiCycle))
            .map(|rate| format!(" ({rate})"))
            .unwrap_or_default()
    };
    let seen = match first < Span::ZERO {
        true => format!("RS or R/W changes while the strobe is active, {} from its edge", first.abs()),
        false => format!("the {} is {first}{}", parameter.description(), rate(first)),
    };
    let worst = row
        .worst_span()
        .filter(|&worst| worst != first)
        .map(|worst| format!(", and {worst} at worst"))
        .unwrap_or_default();
    let needs = if parameter.bound() == Bound::Minimum { "needs" } else { "allows" };
    format!("{seen}{worst}; the {chip} {needs} {}{} ({})", row.limit, rate(row.limit), parameter.symbol())
}

fn help(row: &Row) -> String {
    use Parameter::*;
    let limit = row.limit;
    match row.parameter {
        CycleTime => format!("leave {limit} from one strobe's start to the next, also between two nibbles"),
        PulseWidth | ReadPulseWidth => format!("hold the strobe for {limit} or more"),
        PulseLow => format!("wait {limit} after a strobe before starting the next"),
        AddressSetup => format!("set RS and R/W first, wait {limit}, then strobe"),
        AddressHold => format!("keep RS and R/W as they are for {limit} after the latching edge"),
        DataSetup | SpiDataSetup | I2cDataSetup => format!("set the data {limit} before the latching edge"),
        DataHold | SpiDataHold => format!("keep the data as it is for {limit} after the latching edge"),
        ReadDelay => {
            "check that the host has released the data lines and that nothing loads them; sample later"
                .to_owned()
        }
        ReadHold => "check that the host does not drive the data lines again too soon".to_owned(),
        I2cClockRate | I2cLow | I2cHigh | SpiCycle | SpiHigh | SpiLow => "lower the clock rate".to_owned(),
        I2cDataHold => {
            "change SDA sooner after SCL falls; this is harmless while the set-up time is met".to_owned()
        }
        I2cStartSetup | I2cStartHold | I2cStopSetup | I2cBusFree => {
            format!("lengthen this step of the I2C routine to {limit}, or lower the clock rate")
        }
        SpiCsSetup => format!("wait {limit} after lowering chip select"),
        SpiCsHold => format!("wait {limit} after the last clock before raising chip select"),
        EdgeTime => "shorten the wires, or on I2C use stronger pull-up resistors".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_sample_period_decides() {
        let verdict = |margin, period| Verdict::of(Span::from_ns(margin), Span::from_ns(period));
        assert_eq!(
            [verdict(40, 40), verdict(39, 40), verdict(-39, 40), verdict(-40, 40)],
            [Verdict::Pass, Verdict::Unresolved, Verdict::Unresolved, Verdict::Fail]
        );
        assert_eq!([verdict(0, 0), verdict(-1, 0)], [Verdict::Pass, Verdict::Fail]);
    }
}
