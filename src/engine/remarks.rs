//! What was assumed or passed over in the analysis of one display, a sentence each.

use super::edge_points::measuring_levels;
use super::module::WatchedModule;
use super::outcome::Outcome;
use crate::bus::{I2C_FILTER_TIME, LineRecord};
use crate::chip::{Bus, Profile, Rom};
use crate::emulator::Turn;
use crate::pin::Role;
use crate::rules::{BUSY_WRITE, LevelDoubt, LevelRow, Lighting, UNDERSAMPLED, Verdict};
use crate::setup::{Detail, Origin, Setup};
use crate::text::{counted, listed};
use crate::units::{Time, Volts};

pub fn all(module: &WatchedModule, outcome: &Outcome, lines: &LineRecord, end: Time) -> Vec<String> {
    let setup = &outcome.setup;
    let remarks = [
        withheld(outcome),
        outcome.doubt.clone(),
        unrecorded_pins(setup),
        setup.recording.delay_line.map(|_| {
            "on a virtual display, bus timing is judged only where the driver has its own delay".to_owned()
        }),
        setup
            .recording
            .is_untimed
            .then(|| "the log has no times: the times shown give only the order".to_owned()),
        (setup.wiring.bus == Bus::Logged).then(|| {
            "a log of bytes cannot show the wiring, the strobes or the address, and printing it may hide a wait \
             that is too short"
                .to_owned()
        }),
        late_start(module, setup).filter(|_| !outcome.has_gaps),
        fresh_start(module),
        unknown_model(setup),
        unknown_font(setup),
        undrawn_motion(module),
        ended_dark(module),
        fixed_content(module, setup, end),
        undrawn_turn(outcome),
        assumed_script(outcome),
        setup.chip.profile.not_judged.as_ref().map(|sentence| format!("not judged: {}", sentence.0)),
        setup.chip.overruled_vdd.map(|given| {
            format!("the VDD channel shows {}, which is used instead of {given}", setup.chip.vdd)
        }),
        missing_connector(setup),
        other_size(module, setup),
        overrun(module, setup),
        held_reset(module, setup).map(|name| {
            format!(
                "the channel {name} stays low: if it is the display's reset pin, nothing reaches the screen"
            )
        }),
        searched_pins(setup),
        start_up_noise(module),
        spikes(lines, setup),
        missable_strobes(outcome),
        faster_controller(module, outcome),
        doubtful_level(outcome),
    ];
    remarks.into_iter().flatten().chain(module.inspector.remarks().iter().cloned()).collect()
}

/// Why the glass may not show the screen although there is no finding. A remark has the details.
pub fn caveat(module: &WatchedModule, outcome: &Outcome) -> Option<&'static str> {
    /// Wider displays are rare, so text that is too long is the likelier reason for them.
    const USUAL_WIDTH: u8 = 20;
    let setup = &outcome.setup;
    if held_reset(module, setup).is_some() {
        Some("the display may be held in reset")
    } else if setup.glass.columns > USUAL_WIDTH && overrun(module, setup).is_some() {
        Some("the text may be too long for the display")
    } else if outcome.screen.turn.is_some_and(|turn| turn != Turn::Rotated) {
        Some("the text may be mirrored")
    } else if unknown_model(setup).is_some() {
        Some("the module may have another controller")
    } else {
        None
    }
}

fn withheld(outcome: &Outcome) -> Option<String> {
    (!outcome.withheld.is_empty()).then(|| {
        format!(
            "findings of {} are not shown, because the second wiring does not have them: give the options \
             of the right wiring",
            listed(outcome.withheld.iter().map(|rule| rule.name))
        )
    })
}

fn unrecorded_pins(setup: &Setup) -> Option<String> {
    if setup.wiring.pins.has_only_the_supply() {
        return Some("this capture gives only the supply".to_owned());
    }
    let pins = listed(setup.recording.unrecorded.iter().map(|role| role.label()));
    (!pins.is_empty()).then(|| {
        format!("without {pins}, this capture gives the timing and levels of the other pins, and no screen")
    })
}

fn late_start(module: &WatchedModule, setup: &Setup) -> Option<String> {
    let is_late = !module.inspector.has_seen_the_start() && !setup.is_miswired();
    (is_late && module.counts.transfers > 0).then(|| {
        "the capture starts after the initialisation: cells that it never sets are shown as ░, and the \
         cursor is assumed to move right"
            .to_owned()
    })
}

fn fresh_start(module: &WatchedModule) -> Option<String> {
    module.assumes_fresh_start.then(|| {
        "text follows the initialisation with no Clear and no address: it is assumed to start at address 0 \
         on a blank screen, as after power-on; after a reset of the host alone it would follow the old text"
            .to_owned()
    })
}

fn assumed_script(outcome: &Outcome) -> Option<String> {
    let screen = &outcome.screen;
    let has_chinese = screen.words.is_some()
        && screen.cells.iter().flatten().any(|&code| Rom::starts_a_wide_character(code));
    (has_chinese && outcome.setup.origins.rom != Origin::Given)
        .then(|| "Chinese is read as GB2312: for traditional characters, give --rom big5".to_owned())
}

fn fixed_content(module: &WatchedModule, setup: &Setup, end: Time) -> Option<String> {
    let limit = setup.chip.module.as_ref()?.other_rows.iter().find_map(|row| row.longest_fixed_content())?;
    let rest = module.longest_rest_until(end);
    (rest > limit).then(|| {
        format!("the same content stands for {rest}; the datasheet advises a screen saver after {limit}")
    })
}

fn ended_dark(module: &WatchedModule) -> Option<String> {
    let is_unreported =
        module.display.backlight == Some(false) && module.backlight.so_far == Lighting::WithText;
    let since = module.backlight.dark_since.filter(|_| is_unreported)?;
    Some(format!("the backlight goes off at {since}, and stays off"))
}

fn undrawn_motion(module: &WatchedModule) -> Option<String> {
    let state = module.display.state(0);
    let scrolled = (state.dot_scroll > 0)
        .then(|| format!("the text is scrolled by {} dots, which is not drawn", state.dot_scroll));
    let holds_lines = state.has_undrawn_motion && state.shift != 0;
    scrolled.or(holds_lines.then(|| "only some lines are set to shift, but all are drawn shifted".to_owned()))
}

fn undrawn_turn(outcome: &Outcome) -> Option<String> {
    let turn = outcome.screen.turn?;
    Some(format!(
        "the scan directions show the text {turn} on most modules, which is not drawn: 0x06 with RE=1 is \
         upright"
    ))
}

fn unknown_model(setup: &Setup) -> Option<String> {
    let module = setup.chip.module.as_ref()?;
    Some(format!(
        "the {} is not known, so the limits are those of the {}; the last digit can change the controller: \
         give --controller and --size instead",
        module.unknown_model.as_ref()?,
        module.title()
    ))
}

fn unknown_font(setup: &Setup) -> Option<String> {
    let module = setup.chip.module.as_ref().filter(|module| module.rom == Some(setup.chip.rom))?;
    let (code, rom) = (module.unknown_font.as_ref()?, setup.chip.rom);
    Some(format!("the font code {code} is not known, so ROM {rom} is assumed: --rom sets another"))
}

fn missing_connector(setup: &Setup) -> Option<String> {
    let module = setup.chip.module.as_ref()?;
    let own = module.only_bus.filter(|&own| own != setup.wiring.bus)?;
    Some(format!(
        "the {} has pins only for {}, and this capture is of {}: check the part number",
        module.title(),
        own.title(),
        setup.wiring.bus.title()
    ))
}

/// The size is inferred only from text that may be too long for its row.
fn overrun(module: &WatchedModule, setup: &Setup) -> Option<String> {
    let is_a_guess = setup.origins.size == Origin::Inferred && module.display.family().usual_glass.is_none();
    let is_wider = setup.glass.columns > 16 && module.display.units.len() == 1;
    (is_a_guess && is_wider && module.inspector.footprint().only_runs_past_16()).then(|| {
        format!(
            "text runs on past column 16, so a {} is assumed; a 16x2 would hide that part: give \
         --size to check it",
            setup.glass
        )
    })
}

/// A channel that is called reset and is never released. Only serial controllers and expanders have that pin.
pub fn held_reset<'a>(module: &WatchedModule, setup: &'a Setup) -> Option<&'a str> {
    let is_reset = |name: &str| {
        let is_word = |word: &str| {
            ["rst", "res", "reset"]
                .contains(&word.trim_start_matches(['n', 'x']).trim_end_matches(['b', 'n']))
        };
        name.to_lowercase().split(|c: char| !c.is_ascii_alphabetic()).any(is_word)
    };
    let mut held = setup.other_channels.iter().filter(|(line, _)| module.incidents.nearby.stays_low(*line));
    held.find(|(_, name)| is_reset(name) && !setup.wiring.bus.is_parallel()).map(|(_, name)| name.as_str())
}

fn other_size(module: &WatchedModule, setup: &Setup) -> Option<String> {
    let footprint = module.inspector.footprint();
    if setup.origins.size != Origin::Inferred {
        None
    } else if module.display.units.len() > 1 {
        (!footprint.reaches(20)).then(|| {
            "two E lines are assumed to be one 40x4: if they are two displays, give their --size".to_owned()
        })
    } else {
        let other =
            footprint.other_glass(setup.glass).filter(|_| module.display.family().usual_glass.is_none())?;
        Some(format!(
            "the addresses fit a {other} as well as a {}: for that, give --size {other}",
            setup.glass
        ))
    }
}

fn searched_pins(setup: &Setup) -> Option<String> {
    (setup.origins.pins == Origin::Inferred && setup.wiring.bus.is_parallel()).then(|| {
        "the pins were found from the traffic, so crossed wires could not have been seen: to check the \
         wiring, give --pins with the display pin that each probe is on"
            .to_owned()
    })
}

fn start_up_noise(module: &WatchedModule) -> Option<String> {
    (module.counts.noise > 0).then(|| {
        let transfers = counted(module.counts.noise, "transfer");
        format!("{transfers} before the first initialisation ignored as start-up noise")
    })
}

fn spikes(lines: &LineRecord, setup: &Setup) -> Option<String> {
    let (first, count) = (lines.first_spike?, counted(lines.spikes, "spike"));
    let caveat = if setup.recording.period > I2C_FILTER_TIME {
        "; only a faster capture can show whether they are that short"
    } else {
        ""
    };
    Some(format!(
        "{count} on SCL or SDA ignored, the first at {first}: \
         I2C inputs filter out pulses under {I2C_FILTER_TIME}{caveat}"
    ))
}

fn missable_strobes(outcome: &Outcome) -> Option<String> {
    (outcome.may_miss_strobes && !outcome.breaks(&UNDERSAMPLED)).then(|| {
        "every strobe is one sample wide, so others may have fallen between samples: capture at a higher rate"
            .to_owned()
    })
}

fn doubtful_level(outcome: &Outcome) -> Option<String> {
    let is_outside = |row: &&LevelRow| row.doubt.is_some() && row.margin() < Some(Volts(0.0));
    let row = outcome.levels.iter().filter(|row| row.verdict() == Verdict::Unresolved).find(is_outside)?;
    let (worst, (symbol, _)) = (row.worst?, row.level.words());
    let seen = format!("{} is at {}", worst.role.label(), worst.volts);
    Some(match row.doubt? {
        LevelDoubt::NotVolts => {
            format!("{seen}, so the levels are not judged: check the probe's attenuation")
        }
        LevelDoubt::VddIsAssumed => format!(
            "{seen}, which breaks {symbol} ({}) if the supply is {}: give --vdd to check it",
            row.limit, outcome.setup.chip.vdd
        ),
    })
}

/// Only its initialisation tells a WS0010 from an HD44780 that is written too fast.
fn faster_controller(module: &WatchedModule, outcome: &Outcome) -> Option<String> {
    let setup = &outcome.setup;
    let is_a_guess = setup.origins.controller == Origin::Assumed && !module.inspector.has_seen_the_start();
    if !is_a_guess || !outcome.breaks(&BUSY_WRITE) {
        return None;
    }
    let other = Profile::all().ok()?.into_iter().find(|other| {
        other.instructions != setup.chip.profile.instructions
            && other.speaks(setup.wiring.bus)
            && setup.wiring.has_the_framing_of(other)
            && outcome.suits_the_speed_of(other)
    })?;
    Some(format!(
        "the controller is assumed, and the busy-write findings would not apply to a {}: if it is one, give \
         --controller {}",
        other.title, other.name
    ))
}

/// `falling_short` has the lines whose edges do not pass both VIL and VIH.
pub fn measuring_points(setup: &Setup, falling_short: u64) -> Option<String> {
    if setup.recording.detail != Detail::Analog || setup.wiring.bus.is_i2c() {
        return None;
    }
    let otherwise = "intervals are measured at the threshold and edges from 30% to 70%";
    let Some([vil, vih]) = measuring_levels(setup) else {
        return Some(format!("no VIL and VIH are known for this chip and supply, so {otherwise}"));
    };
    let pins = setup.wiring.pins.without(&[Role::Vdd]);
    let labels =
        |lines: u64| listed(pins.iter().filter(|(_, line)| line.is_set(lines)).map(|(role, _)| role.label()));
    let (short, as_logic) = (labels(falling_short), labels(!setup.recording.probes.digitised));
    let mut remark = format!("times are measured at VIL ({vil}) and VIH ({vih})");
    if !short.is_empty() {
        remark += &format!("; {short} does not always pass both, and then {otherwise}");
    }
    if !as_logic.is_empty() {
        remark += &format!("; the intervals of {as_logic} come from logic channels, at their own threshold");
    }
    Some(remark)
}
