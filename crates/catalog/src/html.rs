//! From HTML to the text that a reader would see.

use std::borrow::Cow;

use html5gum::{DefaultEmitter, Token, Tokenizer};

/// Elements whose content nobody reads.
const UNSEEN: &str = "script style iframe noscript template title svg object xml";
const BLOCKS: &str =
    "p div br li ul ol dl dt dd tr table h1 h2 h3 h4 h5 h6 hr blockquote section article pre";
const INLINE: &str =
    "a b i u em strong span font img sup sub small center td th meta link html body video";

fn is_among(elements: &str, name: &[u8]) -> bool {
    elements.split(' ').any(|known| known.as_bytes().eq_ignore_ascii_case(name))
}

/// Whether a text has a tag of HTML. `<5 kg` and `Vec<T>` are none.
fn has_tags(text: &str) -> bool {
    text.split('<').skip(1).any(|rest| {
        let rest = rest.strip_prefix('/').unwrap_or(rest);
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len()));
        let is_tag = after.starts_with(['>', '/', ' ', '\n', '\t']) && after.contains('>');
        rest.starts_with("!--")
            || (is_tag
                && [BLOCKS, INLINE, UNSEEN]
                    .iter()
                    .any(|elements| is_among(elements, name.as_bytes())))
    })
}

/// A text without entities such as `&trade;`, if it was escaped. One with a bare `<` was not.
pub(crate) fn unescaped(text: &str) -> Option<String> {
    decoded(text).filter(|_| !text.contains('<'))
}

/// Feeds often escape twice.
fn decoded(text: &str) -> Option<String> {
    match html_escape::decode_html_entities(Some(text).filter(|text| text.contains('&'))?) {
        Cow::Owned(once) if once != text => {
            Some(html_escape::decode_html_entities(&once).into_owned())
        }
        _ => None,
    }
}

/// A text without markup or entities, with a line for each paragraph, if it has any.
pub(crate) fn plain(text: &str) -> Option<String> {
    if has_tags(text) {
        let seen = visible_text(text);
        return Some(decoded(&seen).unwrap_or(seen));
    }
    decoded(text).map(|text| if has_tags(&text) { visible_text(&text) } else { text })
}

fn visible_text(html: &str) -> String {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut text, mut unseen) = (String::new(), None::<Vec<u8>>);
    // Where no tag makes lines, the text's own lines are its paragraphs.
    let mut has_blocks = false;
    for token in Tokenizer::new_with_emitter(html, emitter).flatten() {
        let name = match &token {
            Token::StartTag(tag)
                if unseen.is_none() && !tag.self_closing && is_among(UNSEEN, &tag.name) =>
            {
                unseen.insert(tag.name.to_vec()).clone()
            }
            Token::StartTag(tag) => tag.name.to_vec(),
            Token::EndTag(tag) => {
                unseen.take_if(|name| **name == **tag.name).unwrap_or_else(|| tag.name.to_vec())
            }
            Token::String(run) if unseen.is_none() => {
                text += &String::from_utf8_lossy(run)
                    .replace('\n', if has_blocks { " " } else { "\n" });
                continue;
            }
            _ => continue,
        };
        if is_among(BLOCKS, &name) {
            has_blocks = true;
            text.push('\n');
        } else if is_among("td th", &name) {
            text.push(' ');
        }
    }
    text.lines().map(single_spaced).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

pub(crate) fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
