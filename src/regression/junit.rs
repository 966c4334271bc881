//! A verdict as JUnit XML, which CI services display.

use super::verdict::{Check, SUITES, Verdict};

impl Verdict {
    /// Returns JUnit XML, with a test case for each check. The suite's properties say what was run,
    /// and its output has the notes and the warnings.
    pub fn junit(&self) -> String {
        let name = escape(&self.name);
        let property = |(name, value): (&str, String)| {
            format!("      <property name=\"{name}\" value=\"{}\"/>\n", escape(&value))
        };
        let case = |check: &Check| {
            let failure = check.failure.as_ref().map_or(String::new(), |failure| {
                let (place, all) = (escape(&failure.place()), escape(&failure.to_string()));
                format!("<failure message=\"{place}\">{all}</failure>")
            });
            let title = escape(&check.name);
            format!("    <testcase classname=\"{name}\" name=\"{title}\">{failure}</testcase>\n")
        };
        let stream = |(tag, lines): (&str, &Vec<String>)| match lines.is_empty() {
            true => String::new(),
            false => format!("    <{tag}>{}</{tag}>\n", escape(&lines.join("\n"))),
        };
        let (tests, failures) = (self.checks.len(), self.failures());
        let properties: String = self.inputs.lines().into_iter().map(property).collect();
        let cases: String = self.checks.iter().map(case).collect();
        let streams =
            [("system-out", &self.notes), ("system-err", &self.warnings)].map(stream).concat();
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{SUITES}\n  \
             <testsuite name=\"{name}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\">\n    \
             <properties>\n{properties}    </properties>\n\
             {cases}{streams}  </testsuite>\n</testsuites>\n"
        )
    }
}

fn escape(text: &str) -> String {
    let legal = text.replace(|c: char| c.is_control() && c != '\n', " ");
    legal.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
