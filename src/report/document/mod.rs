//! The compliance report, as Markdown or as one self-contained HTML page.

mod clips;
mod content;
mod details;
mod figures;
mod hash;

use minijinja::value::Serde;
use minijinja::{Environment, Value as TemplateValue};
use serde_json::{Value, json};

pub use details::Details;

use content::content;
use figures::figures;

use crate::analysis::compliance::{Conclusion, Entry, Sheet, View, conclude, enter_by_hand, sheets};
use crate::analysis::swap::Part;
use crate::analysis::{Examined, Results};
use crate::error::{Error, Result};
use crate::report::viewer::{self, Replay};

fn markdown_text(text: String) -> String {
    let needs_escape = |c: char| "\\`*_[]<>|&~$#!@".contains(c);
    text.chars().flat_map(|c| needs_escape(c).then_some('\\').into_iter().chain([c])).collect()
}

/// The name's extension turns HTML escaping on or off.
fn render(name: &'static str, template: &'static str, content: &Value) -> Result<String> {
    let mut environment = Environment::new();
    environment.add_filter("text", markdown_text);
    environment.add_template(name, template).map_err(Error::new)?;
    let rendered = environment
        .get_template(name)
        .and_then(|template| template.render(TemplateValue::from(Serde(content))));
    rendered.map(|text| text + "\n").map_err(Error::new)
}

/// One capture of the board.
pub struct Evidence<'a> {
    /// The file's name, without its folder unless another has the same name.
    name: String,
    sha256: String,
    examined: &'a Examined,
}

impl<'a> Evidence<'a> {
    /// Reads the capture again, for its hash.
    pub fn new(name: String, examined: &'a Examined) -> Result<Self> {
        Ok(Self { name, sha256: hash::sha256(&examined.source()?)?, examined })
    }
}

/// Everything that a report says. It holds no clock time, so the same inputs give the same file.
pub struct Document<'a> {
    details: &'a Details,
    evidence: &'a [Evidence<'a>],
    sheets: Vec<Sheet<'a>>,
    pub conclusion: Conclusion,
    /// The other parts to compare with.
    parts: &'a [Part],
}

impl<'a> Document<'a> {
    pub fn new(details: &'a Details, evidence: &'a [Evidence], parts: &'a [Part]) -> Result<Self> {
        let results: Vec<&Results> = evidence.iter().map(|it| &it.examined.results).collect();
        let mut sheets = sheets(&results);
        enter_by_hand(&mut sheets, &details.measured)?;
        Ok(Self { details, evidence, conclusion: conclude(&results, &sheets), sheets, parts })
    }

    pub fn markdown(&self) -> Result<String> {
        render("report.md", include_str!("../templates/report.md"), &content(self)?)
    }

    pub fn html(&self) -> Result<String> {
        let mut content = content(self)?;
        for (index, sheet) in self.sheets.iter().enumerate() {
            let display = &mut content["displays"][index];
            display["figures"] = json!(figures(sheet, self.evidence)?);
            for (number, view) in sheet.views.iter().enumerate() {
                display["views"][number]["data"] = json!(viewer_data(sheet, view, self.evidence)?);
            }
        }
        content["style"] = json!([viewer::STYLE, include_str!("../templates/report.css")].concat());
        content["script"] = json!(viewer::script());
        render("report.html", include_str!("../templates/report.html"), &content)
    }
}

fn viewer_data(sheet: &Sheet, view: &View, evidence: &[Evidence]) -> Result<String> {
    let examined = evidence[view.capture].examined;
    let rows: Vec<&Entry> = sheet.entries.iter().filter(|entry| entry.capture == view.capture).collect();
    let excerpt = Replay::new(examined, view.display, &rows)?.excerpt(examined, None)?;
    let data = Value::from_iter([("scenes", viewer::scenes(view.outcome)), ("excerpt", excerpt)]);
    // With `<` escaped, no text from the capture can end the script element that holds the data.
    Ok(data.to_string().replace('<', "\\u003c"))
}
