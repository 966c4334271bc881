//! Decides from a row of a site table whether its site is up, when several cells have a say.

use super::columns::{self, RESPONSE, SECOND_STATUS, STATUS};
use super::numbers::{MILLISECONDS, Quantity, is_blank};
use super::rows::Rows;
use super::status::{self, StatusWords, http_code};
use crate::Result;
use crate::document::text;

const FIX: &str = "Write up or down, 1 or 0, or an HTTP code, or list it in `feed.status.up`, \
    `feed.status.down` or `feed.status.paused`";

impl Rows {
    /// Returns whether each row's site is up, or `None` where the row does not say.
    pub fn statuses(
        &self,
        words: &StatusWords,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Option<bool>>> {
        let (mut statuses, mut warning) = (Vec::new(), None);
        for (index, (row, cells)) in self.rows.iter().enumerate() {
            let [first, second, response] =
                [STATUS, SECOND_STATUS, RESPONSE].map(|role| cells[role].text.as_str());
            let unknown = |role| self.refuse(index, role, &format!("which is no status. {FIX}"));
            let is_code = |cell: &str| http_code(cell).is_some_and(|code| code != 0);
            let says = |cell: &str| words.is_up(cell).flatten();
            // A probe that makes no HTTP request, or gets no reply, has the code 0 or a negative
            // one. Under a heading such as `up`, 0 is a flag too.
            let is_number = first.parse::<f64>().is_ok_and(|number| number != 1.0);
            let has_code = is_code(first)
                || is_number && self.heading(STATUS).to_lowercase().contains("status");
            let is_vague = |role: usize| {
                status::is_vague(&cells[role].text) || columns::is_vague_status(self.heading(role))
            };
            // Only an explicit flag may call a site up against its code. Any may call it down.
            let flag = says(second)
                .filter(|&is_up| !(is_code(second) || is_up && is_vague(SECOND_STATUS)));
            let relies_on_second = is_blank(first) || has_code && !is_vague(SECOND_STATUS);
            if relies_on_second && words.is_up(second).is_none() {
                warning.get_or_insert_with(|| unknown(SECOND_STATUS).to_string());
            }
            statuses.push(match words.is_up(first) {
                _ if has_code && flag.is_some() => flag,
                None => return Err(unknown(STATUS)),
                Some(None) if is_blank(first) && !is_blank(second) => says(second),
                Some(None) if is_blank(first) => self.status_by_response(response, words),
                Some(status) => {
                    let is_contradicted =
                        says(second) == Some(false) && (!is_code(second) || is_vague(STATUS));
                    if status == Some(true) && is_contradicted {
                        let [used, other] =
                            [STATUS, SECOND_STATUS].map(|role| text::excerpt(self.heading(role)));
                        warning.get_or_insert(format!(
                            "{}: `{used}` says that this site is up, and `{other}` that it is down. \
                             It is shown as up. --set feed.columns.status=HEADING chooses",
                            self.place(*row)
                        ));
                    }
                    status
                }
            });
        }
        warnings.extend(warning);
        Ok(statuses)
    }

    /// Returns the status that a response cell implies. A word such as `timeout` means down. In a
    /// table with no status column, a figure means up, or nothing could bring that site back.
    fn status_by_response(&self, response: &str, words: &StatusWords) -> Option<bool> {
        if response.contains(|c: char| c.is_ascii_digit()) {
            let is_measured =
                Quantity::parse(response, MILLISECONDS).is_some_and(|q| q.candidates()[0] > 0.0);
            (is_measured && !self.has_status()).then_some(true)
        } else {
            words.is_up(response).flatten().filter(|is_up| !is_up)
        }
    }

    pub fn has_status(&self) -> bool {
        self.columns.0[STATUS].or(self.columns.0[SECOND_STATUS]).is_some()
    }
}
