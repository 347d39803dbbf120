//! Numbers and prices as people write them: `1,299.50`, `1.299,50 €`, `USD 1 299`.

use crate::Problem;

const CURRENCY_SIGNS: [(&str, &str); 17] = [
    ("R$", "BRL"),
    ("US$", "USD"),
    ("CA$", "CAD"),
    ("A$", "AUD"),
    ("$", "USD"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("¥", "JPY"),
    ("￥", "JPY"),
    ("円", "JPY"),
    ("₩", "KRW"),
    ("원", "KRW"),
    ("₹", "INR"),
    ("zł", "PLN"),
    ("Euro", "EUR"),
    ("euros", "EUR"),
    ("₺", "TRY"),
];

/// A number whose decimal separator may still be in doubt.
pub(crate) struct Amount {
    /// Digits, with `.` and `,` as they were written.
    digits: String,
    is_negative: bool,
    pub(crate) currency: Option<String>,
}

impl Amount {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if text.len() > 64 {
            return None;
        }
        let narrowed: String = text.chars().map(narrow).collect();
        let text = narrowed.trim();
        // A whole price in German: `49,-`.
        let text = &text.replacen(
            ",-",
            "",
            usize::from(text.trim_end_matches([' ', '€']).ends_with(",-")),
        );
        let is_part = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        let (start, end) = (text.find(is_part)?, text.rfind(|c: char| c.is_ascii_digit())? + 1);
        let (before, number, after) = (&text[..start], text.get(start..end)?, text[end..].trim());
        let is_negative = before.contains(['-', '−']);
        let before = before.trim_matches(|c: char| c.is_whitespace() || "-−+".contains(c));
        let currency = match (before, after) {
            ("", "") => None,
            (mark, "") | ("", mark) => Some(currency_of(mark)?),
            (sign, code) => currency_of(sign).and(currency_of(code)).map(Some)?,
        };
        let mut digits = String::new();
        for (at, group) in
            number.split([' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).enumerate()
        {
            let whole = group.split(['.', ',']).next().unwrap_or_default();
            if !group.chars().all(is_part) || (at > 0 && whole.len() != 3) {
                return None;
            }
            digits.push_str(group);
        }
        let amount = Self { digits, is_negative, currency: currency.map(str::to_owned) };
        amount.value('.').map(|_| amount)
    }

    /// The decimal separator, if this number alone shows which it is.
    fn own_decimal(&self) -> Option<char> {
        let at = self.digits.rfind(['.', ','])?;
        let (whole, last) = (&self.digits[..at], char::from(self.digits.as_bytes()[at]));
        let could_group = self.digits.len() - at == 4
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0');
        if whole.contains(last) { Some(other(last)) } else { (!could_group).then_some(last) }
    }

    fn is_ambiguous(&self) -> bool {
        self.digits.contains(['.', ',']) && self.own_decimal().is_none()
    }

    /// The number, with `decimal` as the separator where it could be read both ways.
    pub(crate) fn value(&self, decimal: char) -> Option<f64> {
        let decimal = self.own_decimal().unwrap_or(decimal);
        let (whole, fraction) = self.digits.split_once(decimal).unwrap_or((&self.digits, "0"));
        let groups: Vec<&str> = whole.split(other(decimal)).collect();
        // Indian grouping has pairs before the last three digits.
        let is_grouped_well = match groups.as_slice() {
            [first, middle @ .., last] => {
                (1..=3).contains(&first.len())
                    && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                    && last.len() == 3
            }
            _ => true,
        };
        let value: f64 = format!("0{}.{fraction}", groups.concat()).parse().ok()?;
        (is_grouped_well && value.is_finite()).then_some(if self.is_negative {
            -value
        } else {
            value
        })
    }
}

/// The usual form of a full-width letter, digit or sign.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
        _ => c,
    }
}

fn other(separator: char) -> char {
    if separator == '.' { ',' } else { '.' }
}

pub(crate) fn currency_of(mark: &str) -> Option<&str> {
    let is_code = mark.len() == 3 && mark.bytes().all(|byte| byte.is_ascii_uppercase());
    CURRENCY_SIGNS
        .iter()
        .find(|(sign, _)| *sign == mark)
        .map(|(_, code)| *code)
        .or(is_code.then_some(mark))
}

/// The decimal separator of all the amounts that show theirs, if they agree.
pub(crate) fn agreed_decimal(amounts: impl Iterator<Item = Amount>) -> Option<char> {
    let mut shown = amounts.filter_map(|amount| amount.own_decimal());
    shown.next().filter(|first| shown.all(|other| other == *first))
}

/// The decimal separator of a field, whose amounts come with their lines.
///
/// The numbers that can be read only one way decide for those that can be read both ways: first the
/// field's own, then the file's. Where none can, the owner is told what was assumed.
pub(crate) fn decimal_separator(
    field: &str,
    amounts: &[(usize, &Amount)],
    usual: Option<char>,
    is_price: bool,
    warnings: &mut Vec<Problem>,
) -> char {
    let votes = |separator: char| {
        amounts.iter().filter(|(_, amount)| amount.own_decimal() == Some(separator)).count()
    };
    let (points, commas) = (votes('.'), votes(','));
    let doubtful = amounts.iter().find(|(_, amount)| amount.is_ambiguous());
    let Some((line, amount)) = doubtful.filter(|_| points == commas) else {
        return if commas > points { ',' } else { '.' };
    };
    // A program may have written the other numbers, and people the prices.
    if let Some(usual) = usual.filter(|usual| !is_price || !amount.digits.contains(*usual)) {
        return usual;
    }
    // Prices rarely have three decimals. Other numbers are read as a program would write them.
    let decimal = if is_price && amount.digits.contains('.') { ',' } else { '.' };
    if is_price || amount.digits.contains(',') {
        let (written, value, instead) =
            (&amount.digits, amount.value(decimal).unwrap_or_default(), other(decimal));
        warnings.push(Problem::at(
            *line,
            format!(
                "{field} {written} can be read two ways, and is read as {value}. \
                 If that is wrong, set decimal_separator = \"{instead}\" in facetry.toml."
            ),
        ));
    }
    decimal
}

/// A whole number as JSON writes it: `20`, not `20.0`.
pub(crate) fn to_json(value: f64) -> serde_json::Value {
    if value.fract() == 0.0 && value.abs() < 9e15 { (value as i64).into() } else { value.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_way_of_writing_a_price() {
        for (text, currency) in [
            ("1299.5", None),
            ("1,299.50", None),
            ("1.299,50", None),
            ("1 299,50\u{a0}€", Some("EUR")),
            ("CHF 1'299.50", Some("CHF")),
            ("$1,299.50", Some("USD")),
            ("$1299.50 CAD", Some("CAD")),
            ("R$ 1299,5", Some("BRL")),
            ("１，２９９．５円", Some("JPY")),
        ] {
            let amount = Amount::parse(text).unwrap();
            assert_eq!(
                (amount.value('.'), amount.value(','), amount.currency.as_deref()),
                (Some(1299.5), Some(1299.5), currency),
                "{text}"
            );
        }
        assert_eq!(Amount::parse("1,23,456").unwrap().value('.'), Some(123_456.0));
        assert_eq!(Amount::parse("-.5").unwrap().value(','), Some(-0.5));
    }

    #[test]
    fn refuses_what_only_looks_like_a_number() {
        for text in [
            "",
            ".",
            "1.2.3",
            "10-20",
            "12 34",
            "3000K",
            "1,2,3",
            "from 5",
            "2024-01-02",
            "1.5,2.5",
            "5 ., ",
        ] {
            assert!(Amount::parse(text).is_none(), "{text}");
        }
    }
}
