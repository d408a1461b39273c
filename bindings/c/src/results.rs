//! Results as plain structs, which own everything that they point to.

use std::any::Any;
use std::collections::BTreeMap;
use std::ffi::c_char;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use lcdscope::{Capture, DisplayAnalysis, VirtualDisplay};

use crate::boundary::{Failure, Status, c_text, guarded, output_at, text_at};
use crate::options::{for_a_capture, pairs_at};

#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
#[expect(clippy::enum_variant_names, reason = "C has one name space")]
pub enum Severity {
    LcdscopeNote = 0,
    LcdscopeWarning = 1,
    LcdscopeError = 2,
}

#[repr(C)]
pub struct Screen {
    row_count: usize,
    column_count: usize,
    /// The text of each row, with its trailing spaces.
    rows: *const *const c_char,
    /// The code in each cell, row by row. It is -1 where that is not known.
    codes: *const i32,
    /// False only if the display is known to be off.
    is_on: bool,
    /// False only if the backlight is known to be off.
    is_backlit: bool,
}

#[repr(C)]
pub struct DisplayResult {
    /// For a capture, what was sent. For a virtual display, what it shows now.
    screen: Screen,
    /// What a controller makes of the wires: without the writes that it loses, and blank while it is off.
    shown_screen: Screen,
    /// The command-line options that describe it.
    setup: *const c_char,
}

#[repr(C)]
pub struct Finding {
    /// Such as "busy-write".
    rule: *const c_char,
    severity: Severity,
    message: *const c_char,
    /// What to change.
    help: *const c_char,
    count: u64,
    time_ns: f64,
    /// The index of its display.
    display: usize,
}

/// A stretch of time in which a display shows something other than what was sent.
#[repr(C)]
pub struct Incident {
    from_ns: f64,
    /// Infinity if it lasts to the end.
    to_ns: f64,
    sent: Screen,
    shown: Screen,
    /// The index of its display.
    display: usize,
}

/// Everything in here lasts until `lcdscope_results_free`.
#[repr(C)]
pub struct Results {
    /// At least one.
    display_count: usize,
    displays: *const DisplayResult,
    /// Those that spoil the screen come first.
    finding_count: usize,
    findings: *const Finding,
    /// How many of the findings are errors.
    error_count: usize,
    incident_count: usize,
    incidents: *const Incident,
    /// Why a lack of findings does not prove that there is no fault, or NULL.
    doubt: *const c_char,
}

/// Keeps the lists and texts of one `Results` alive.
#[derive(Default)]
struct Store(Vec<Box<dyn Any>>);

// SAFETY: it holds only plain data, and pointers into itself that nothing writes through.
unsafe impl Send for Store {}

/// By the address of their `Results`.
fn stores() -> MutexGuard<'static, BTreeMap<usize, Store>> {
    static STORES: Mutex<BTreeMap<usize, Store>> = Mutex::new(BTreeMap::new());
    STORES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Store {
    fn list<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let start = items.as_ptr();
        self.0.push(Box::new(items));
        start
    }

    fn text(&mut self, text: &str) -> *const c_char {
        self.list(c_text(text).into_bytes_with_nul()).cast()
    }

    fn screen(&mut self, screen: &lcdscope::Screen) -> Screen {
        let (rows, codes) = (screen.rows(), screen.codes());
        let texts = rows.iter().map(|row| self.text(row)).collect();
        Screen {
            row_count: rows.len(),
            column_count: codes.first().map_or(0, Vec::len),
            rows: self.list(texts),
            codes: self.list(codes.iter().flatten().map(|code| code.map_or(-1, i32::from)).collect()),
            is_on: screen.display_on() != Some(false),
            is_backlit: screen.backlight() != Some(false),
        }
    }

    fn display(&mut self, screen: &lcdscope::Screen, display: &DisplayAnalysis) -> DisplayResult {
        DisplayResult {
            screen: self.screen(screen),
            shown_screen: self.screen(display.shown_screen()),
            setup: self.text(&display.setup().command_line()),
        }
    }

    fn finding(&mut self, finding: &lcdscope::Finding) -> Finding {
        Finding {
            rule: self.text(finding.rule()),
            severity: match finding.severity() {
                lcdscope::Severity::Error => Severity::LcdscopeError,
                lcdscope::Severity::Warning => Severity::LcdscopeWarning,
                _ => Severity::LcdscopeNote,
            },
            message: self.text(finding.message()),
            help: self.text(finding.help()),
            count: finding.count(),
            time_ns: finding.time_ns(),
            display: finding.display(),
        }
    }

    fn incident(&mut self, incident: &lcdscope::Incident) -> Incident {
        Incident {
            from_ns: incident.from_ns(),
            to_ns: incident.to_ns().unwrap_or(f64::INFINITY),
            sent: self.screen(incident.sent()),
            shown: self.screen(incident.shown()),
            display: incident.display(),
        }
    }

    fn hand_over(
        mut self,
        displays: Vec<DisplayResult>,
        findings: &[lcdscope::Finding],
        incidents: &[lcdscope::Incident],
        doubt: Option<&str>,
    ) -> *const Results {
        let findings: Vec<Finding> = findings.iter().map(|it| self.finding(it)).collect();
        let incidents: Vec<Incident> = incidents.iter().map(|it| self.incident(it)).collect();
        let results = Results {
            display_count: displays.len(),
            finding_count: findings.len(),
            error_count: findings.iter().filter(|it| it.severity == Severity::LcdscopeError).count(),
            incident_count: incidents.len(),
            displays: self.list(displays),
            findings: self.list(findings),
            incidents: self.list(incidents),
            doubt: doubt.map_or(ptr::null(), |doubt| self.text(doubt)),
        };
        let results = self.list(vec![results]);
        stores().insert(results.addr(), self);
        results
    }
}

pub fn of_a_virtual_display(display: &VirtualDisplay) -> *const Results {
    let (mut store, analysis) = (Store::default(), display.analysis());
    let displays = vec![store.display(&display.screen(), &analysis)];
    store.hand_over(displays, analysis.findings(), analysis.incidents(), None)
}

/// Analyses a capture file, as `lcdscope check` does. The options are those of the command line, such as
/// "size=20x4; vdd=3.3", or NULL. Free the results with `lcdscope_results_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_analyze(
    path: *const c_char,
    options: *const c_char,
    results: *mut *const Results,
) -> Status {
    guarded(|| {
        // SAFETY: the caller gives room for a pointer.
        let results = unsafe { output_at(results, "results") }?.write(ptr::null());
        // SAFETY: the caller gives C strings.
        let (path, options) = unsafe { (text_at(path, "path")?, pairs_at(options)?) };
        let (mut store, analysis) =
            (Store::default(), Capture::open(path).analyze(&for_a_capture(&options)?)?);
        let displays = analysis.displays().iter().map(|it| store.display(it.screen(), it)).collect();
        *results = store.hand_over(displays, analysis.findings(), analysis.incidents(), analysis.doubt());
        Ok(())
    })
}

/// Frees results. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_results_free(results: *const Results) -> Status {
    guarded(|| match results.is_null() || stores().remove(&results.addr()).is_some() {
        true => Ok(()),
        false => Err(Failure::argument("`results` have been freed already, or are not from lcdscope")),
    })
}
