//! Numbers as each locale writes them: with a decimal point or comma, and with grouped digits.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// Parses `digits`, if it is well formed with this decimal mark. The other mark, a space or an
    /// apostrophe may group the digits. The number may be NaN or infinite.
    pub fn parse<T: std::str::FromStr>(self, digits: &str) -> Option<T> {
        let (decimal, thousands) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        if !digits.contains(thousands)
            && let Ok(number) = digits.parse()
        {
            return Some(number);
        }
        let (sign, digits) = match digits.strip_prefix(['-', '−']) {
            Some(unsigned) => ("-", unsigned),
            None => ("", digits),
        };
        let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
        let groups =
            Vec::from_iter(whole.split([thousands, ' ', '\u{a0}', '\u{202f}', '\'', '’', '_']));
        if let [first, middle @ .., last] = &groups[..] {
            // The Indian system groups digits in twos, apart from the last three.
            let first = first.trim_start_matches('+');
            let is_grouped = (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
                && last.bytes().all(|byte| byte.is_ascii_digit());
            if !is_grouped {
                return None;
            }
        }
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{sign}{}{point}{fraction}", groups.concat()).replace('−', "-").parse().ok()
    }

    /// Returns the decimal mark, if the number is well formed with only one of them.
    pub fn implied_by(digits: &str) -> Option<Self> {
        match [Self::Point, Self::Comma].map(|mark| mark.parse::<f64>(digits)) {
            [Some(_), None] => Some(Self::Point),
            [None, Some(_)] => Some(Self::Comma),
            _ => None,
        }
    }

    /// Returns the first of `marks`, unless another contradicts it.
    pub fn common(mut marks: impl Iterator<Item = Self>) -> Option<Self> {
        let first = marks.next()?;
        marks.all(|mark| mark == first).then_some(first)
    }
}
