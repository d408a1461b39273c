//! Results as dictionaries. Their keys are the fields of the classes in `lcdscope/results.py`.

use lcdscope::{Analysis, DisplayAnalysis, Finding, Incident, Operation, Screen, TimingRow};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub type Dict<'py> = Bound<'py, PyDict>;

macro_rules! dict {
    ($py:expr, $($key:literal: $value:expr),* $(,)?) => {{
        let dict = PyDict::new($py);
        $(dict.set_item($key, $value)?;)*
        Ok(dict)
    }};
}

pub fn screen<'py>(py: Python<'py>, screen: &Screen) -> PyResult<Dict<'py>> {
    dict!(py,
        "rows": screen.rows(),
        "codes": screen.codes(),
        "display_on": screen.display_on(),
        "backlight": screen.backlight(),
        "cursor": screen.cursor(),
        "pixels": screen.pixels(),
    )
}

pub fn findings<'py>(py: Python<'py>, findings: &[Finding]) -> PyResult<Vec<Dict<'py>>> {
    let finding = |finding: &Finding| {
        dict!(py,
            "rule": finding.rule(),
            "severity": finding.severity().to_string(),
            "message": finding.message(),
            "help": finding.help(),
            "effect": finding.effect(),
            "count": finding.count(),
            "time_ns": finding.time_ns(),
            "times_ns": finding.times_ns().collect::<Vec<_>>(),
            "display": finding.display(),
        )
    };
    findings.iter().map(finding).collect()
}

/// `all` are the findings that its own are picked from.
fn incident<'py>(py: Python<'py>, incident: &Incident, all: &[Finding]) -> PyResult<Dict<'py>> {
    let own: Vec<Finding> = all.iter().filter(|finding| incident.is_caused_by(finding)).cloned().collect();
    dict!(py,
        "from_ns": incident.from_ns(),
        "to_ns": incident.to_ns(),
        "healed_by": incident.healed_by(),
        "shown": screen(py, incident.shown())?,
        "sent": screen(py, incident.sent())?,
        "findings": findings(py, &own)?,
        "nearby": incident.nearby().collect::<Vec<_>>(),
        "display": incident.display(),
    )
}

fn row<'py>(py: Python<'py>, row: &TimingRow) -> PyResult<Dict<'py>> {
    dict!(py,
        "name": row.name(),
        "symbol": row.symbol(),
        "verdict": row.verdict().to_string(),
        "limit_ns": row.limit_ns(),
        "is_maximum": row.is_maximum(),
        "worst_ns": row.worst_ns(),
        "margin_ns": row.margin_ns(),
        "count": row.count(),
        "source": row.source(),
    )
}

pub fn display<'py>(py: Python<'py>, display: &DisplayAnalysis) -> PyResult<Dict<'py>> {
    let own = display.setup();
    let incidents = display.incidents().iter().map(|it| incident(py, it, display.findings()));
    let setup: PyResult<Dict> = dict!(py,
        "bus": own.bus().to_string(),
        "controller": own.controller(),
        "size": own.size(),
        "address": own.address(),
        "vdd": own.vdd(),
        "command_line": own.command_line(),
    );
    dict!(py,
        "setup": setup?,
        "screen": screen(py, display.screen())?,
        "screen_if_dropped": display.screen_if_dropped().map(|other| screen(py, other)).transpose()?,
        "shown_screen": screen(py, display.shown_screen())?,
        "incidents": incidents.collect::<PyResult<Vec<_>>>()?,
        "findings": findings(py, display.findings())?,
        "timing": display.timing().iter().map(|it| row(py, it)).collect::<PyResult<Vec<_>>>()?,
        "remarks": display.remarks(),
    )
}

pub fn analysis<'py>(py: Python<'py>, analysis: &Analysis) -> PyResult<Dict<'py>> {
    dict!(py,
        "displays": analysis.displays().iter().map(|it| display(py, it)).collect::<PyResult<Vec<_>>>()?,
        "findings": findings(py, analysis.findings())?,
        "remarks": analysis.remarks(),
        "doubt": analysis.doubt(),
    )
}

pub fn operation<'py>(py: Python<'py>, operation: &Operation) -> PyResult<Dict<'py>> {
    let violation = |((rule, severity), text): ((&str, lcdscope::Severity), String)| dict!(py, "rule": rule, "severity": severity.to_string(), "text": text);
    let violations = operation.violations().zip(operation.violation_texts()).map(violation);
    dict!(py,
        "display": operation.display(),
        "start_ns": operation.start_ns(),
        "end_ns": operation.end_ns(),
        "is_data": operation.is_data(),
        "is_read": operation.is_read(),
        "is_nibble": operation.is_nibble(),
        "byte": operation.byte(),
        "character": operation.character(),
        "position": operation.position(),
        "text": operation.text(),
        "violations": violations.collect::<PyResult<Vec<_>>>()?,
    )
}
