//! Algolia's `filters` parameter.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Comparison, FacetFilter, NumericFilter};
use crate::number;
use crate::wire::MAX_FILTERS;

const MAX_DEPTH: usize = 16;
const SCORE: &str = "<score=";

/// The attribute that a bare value is looked for in.
pub const TAGS: &str = "_tags";

/// Filters joined by `AND`, `OR` and `NOT`. What it prints reads back as the same filter.
///
/// `OR` binds before `AND`, as Algolia takes only an `AND` of `OR`s. Parentheses group in any other way.
///
/// ```
/// use facetry::search::Filter;
///
/// let filter: Filter = "brand:'Alta Via' OR brand:Alto AND NOT price:10 TO 20".parse()?;
/// assert_eq!(
///     filter.to_string(),
///     r#"("brand":"Alta Via" OR "brand":"Alto") AND NOT "price":10 TO 20"#
/// );
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Filter {
    /// A record has a value.
    Facet(FacetFilter),
    /// A record has a value, and ranks higher by this score if it does.
    Scored(FacetFilter, u32),
    /// A record's number passes a test.
    Numeric(NumericFilter),
    /// A record passes all of these.
    All(Vec<Filter>),
    /// A record passes one of these.
    Any(Vec<Filter>),
    /// A record does not pass this.
    Not(Box<Filter>),
}

impl Filter {
    /// The filters on one attribute that it is made of.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Not(inner) => inner.leaves(),
            leaf => vec![leaf],
        }
    }

    fn write_part(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All(_) | Self::Any(_) => write!(f, "({self})"),
            _ => write!(f, "{self}"),
        }
    }
}

struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.chars() {
            if matches!(c, '"' | '\\') {
                f.write_char('\\')?;
            }
            f.write_char(c)?;
        }
        f.write_char('"')
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Facet(facet) => {
                let not = if facet.excludes { "NOT " } else { "" };
                write!(f, "{not}{}:{}", Quoted(&facet.attribute), Quoted(&facet.value))
            }
            Self::Scored(facet, score) => {
                write!(f, "{}{SCORE}{score}>", Self::Facet(facet.clone()))
            }
            Self::Numeric(numeric) => {
                let (operator, bound) = numeric.comparison.spelled();
                write!(f, "{}{operator}{}", Quoted(&numeric.attribute), number::format(bound))
            }
            Self::Not(inner) => {
                f.write_str("NOT ")?;
                inner.write_part(f)
            }
            Self::All(parts) | Self::Any(parts) => {
                let joint = if matches!(self, Self::All(_)) { " AND " } else { " OR " };
                parts.iter().enumerate().try_for_each(|(at, part)| {
                    f.write_str(if at == 0 { "" } else { joint })?;
                    part.write_part(f)
                })
            }
        }
    }
}

impl FromStr for Filter {
    type Err = String;

    /// Blank text lets every record pass.
    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().is_empty() {
            return Ok(Self::All(Vec::new()));
        }
        let mut parser = Parser { text, rest: text, filters: 0 };
        let filter = parser.all(0)?;
        match parser.rest.trim().is_empty() {
            true => Ok(filter),
            false => Err(parser.expected("AND or OR. Put quotes around a value with spaces")),
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    filters: usize,
}

fn joined(mut parts: Vec<Filter>, join: fn(Vec<Filter>) -> Filter) -> Filter {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> String {
        let read = &self.text[..self.text.len() - self.rest.trim_start().len()];
        format!("at character {}, expected {what}", read.chars().count() + 1)
    }

    fn takes(&mut self, sign: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(sign);
        after.inspect(|after| self.rest = after).is_some()
    }

    fn takes_keyword(&mut self, keyword: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(keyword);
        let ends = |c: char| c.is_whitespace() || "(\"'".contains(c);
        after.is_some_and(|after| after.chars().next().is_none_or(ends)) && self.takes(keyword)
    }

    fn all(&mut self, depth: usize) -> Result<Filter, String> {
        let mut parts = vec![self.any(depth)?];
        while self.takes_keyword("AND") {
            parts.push(self.any(depth)?);
        }
        Ok(joined(parts, Filter::All))
    }

    fn any(&mut self, depth: usize) -> Result<Filter, String> {
        let mut parts = vec![self.one(depth)?];
        while self.takes_keyword("OR") {
            parts.push(self.one(depth)?);
        }
        Ok(joined(parts, Filter::Any))
    }

    fn one(&mut self, depth: usize) -> Result<Filter, String> {
        if depth > MAX_DEPTH {
            return Err(
                self.expected(&format!("at most {MAX_DEPTH} levels of parentheses and NOT"))
            );
        }
        if self.takes_keyword("NOT") {
            return Ok(match self.one(depth + 1)? {
                Filter::Facet(facet) => {
                    Filter::Facet(FacetFilter { excludes: !facet.excludes, ..facet })
                }
                other => Filter::Not(Box::new(other)),
            });
        }
        if self.takes("(") {
            let inner = self.all(depth + 1)?;
            return if self.takes(")") { Ok(inner) } else { Err(self.expected("AND, OR or )")) };
        }
        self.filters += 1;
        if self.filters > MAX_FILTERS {
            return Err(self.expected(&format!("at most {MAX_FILTERS} filters")));
        }
        self.leaf()
    }

    fn leaf(&mut self) -> Result<Filter, String> {
        let attribute = self.word(":<>=!", "a filter such as brand:Alto")?;
        if self.takes(":") {
            let value = self.word("<", "a value")?;
            if !self.takes_keyword("TO") {
                return self.scored(FacetFilter::is(&attribute, &value));
            }
            let low = number::parse(&value).ok_or_else(|| self.expected("a number before TO"))?;
            let between = Comparison::Between(low, self.number()?);
            return Ok(Filter::Numeric(NumericFilter::new(&attribute, between)));
        }
        let is_scored = self.rest.starts_with(SCORE);
        match Comparison::OPERATORS.iter().find(|(sign, _)| !is_scored && self.takes(sign)) {
            Some((_, compare)) => {
                Ok(Filter::Numeric(NumericFilter::new(&attribute, compare(self.number()?))))
            }
            None => self.scored(FacetFilter::is(TAGS, &attribute)),
        }
    }

    fn scored(&mut self, facet: FacetFilter) -> Result<Filter, String> {
        if !self.takes(SCORE) {
            return Ok(Filter::Facet(facet));
        }
        match self.word(">", "a score")?.parse().ok().filter(|_| self.takes(">")) {
            Some(score) => Ok(Filter::Scored(facet, score)),
            None => Err(self.expected("a score such as <score=2>")),
        }
    }

    fn number(&mut self) -> Result<f64, String> {
        let missing = self.expected("a number");
        number::parse(&self.word("", "a number")?).ok_or(missing)
    }

    /// Text in quotes, or up to a space, a parenthesis or one of `ends`.
    fn word(&mut self, ends: &str, what: &str) -> Result<String, String> {
        let rest = self.rest.trim_start();
        let mut chars = rest.chars();
        let Some(quote) = chars.next().filter(|c| matches!(c, '"' | '\'')) else {
            let is_end = |c: char| c.is_whitespace() || "()".contains(c) || ends.contains(c);
            let (word, after) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
            if ["", "AND", "OR"].contains(&word) {
                return Err(self.expected(what));
            }
            self.rest = after;
            return Ok(word.to_owned());
        };
        let mut word = String::new();
        while let Some(c) = chars.next() {
            if c == quote {
                self.rest = chars.as_str();
                return Ok(word);
            }
            word.extend(if c == '\\' { chars.next() } else { Some(c) });
        }
        Err(self.expected("this quote to be closed"))
    }
}
