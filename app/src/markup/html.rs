//! Nodes as HTML, with the comments by which Leptos finds them again.

use html_escape::{encode_double_quoted_attribute_to_string, encode_text_to_string};
use leptos::attr::Attribute;
use leptos::attr::any_attribute::AnyAttribute;
use leptos::prelude::*;
use leptos::tachys::ssr::StreamBuilder;
use leptos::tachys::view::Position;

use super::Node;
use super::element::{Parts, Setting, Value};

const COMMENT: &str = "<!>";

/// A whole page, or a stream whose views may wait for something.
pub(super) enum Output<'a> {
    Page(&'a mut String),
    Stream { stream: &'a mut StreamBuilder, is_out_of_order: bool },
}

pub(super) struct Writer<'a> {
    pub(super) output: Output<'a>,
    pub(super) position: &'a mut Position,
    pub(super) marks_branches: bool,
}

impl Writer<'_> {
    fn put(&mut self, next: Position, write: impl FnOnce(&mut String)) {
        match &mut self.output {
            Output::Page(html) => write(html),
            Output::Stream { stream, .. } => stream.with_buf(write),
        }
        *self.position = next;
    }

    /// `extra` is what an app adds to a widget's outermost elements.
    pub(super) fn write(&mut self, node: Node, escapes: bool, extra: Vec<AnyAttribute>) {
        match node {
            Node::Empty => self.put(Position::NextChild, |html| html.push_str(COMMENT)),
            Node::Text(text) => {
                let follows_text = *self.position == Position::NextChildAfterText;
                self.put(Position::NextChildAfterText, |html| {
                    html.push_str(if follows_text { COMMENT } else { "" });
                    match escapes {
                        true => _ = encode_text_to_string(text, html),
                        false => html.push_str(&text),
                    }
                });
            }
            Node::Element(element) => self.write_element(*element.0, extra),
            Node::List(nodes) => {
                for node in nodes.into_iter().chain([Node::Empty]) {
                    self.write(node, escapes, extra.clone());
                }
            }
            Node::Reactive(mut make) => self.write(make(), escapes, extra),
            Node::View(view) => {
                let (at, marks) = (&mut *self.position, self.marks_branches);
                match &mut self.output {
                    Output::Page(html) => view.to_html_with_buf(html, at, escapes, marks, extra),
                    Output::Stream { stream, is_out_of_order: true } => {
                        view.to_html_async_with_buf::<true>(stream, at, escapes, marks, extra);
                    }
                    Output::Stream { stream, is_out_of_order: false } => {
                        view.to_html_async_with_buf::<false>(stream, at, escapes, marks, extra);
                    }
                }
            }
        }
    }

    fn write_element(&mut self, parts: Parts, extra: Vec<AnyAttribute>) {
        let Parts { kind, settings, children } = parts;
        self.put(Position::FirstChild, |html| {
            html.extend(["<", kind.name]);
            write_settings(html, settings, extra);
            html.push('>');
        });
        children.into_iter().for_each(|child| self.write(child, kind.name != "script", Vec::new()));
        self.put(Position::NextChild, |html| {
            if !matches!(kind.name, "img" | "input") {
                html.extend(["</", kind.name, ">"]);
            }
        });
    }
}

fn write_settings(html: &mut String, own: Vec<(&str, Setting)>, extra: Vec<AnyAttribute>) {
    // Several attributes may add to these two.
    let (mut class, mut style) = (String::new(), String::new());
    let extra = extra.into_iter().map(|own| ("", Setting::Spread(Box::new(own))));
    for (name, setting) in own.into_iter().chain(extra) {
        let value = match setting {
            Setting::Fixed(value) => value,
            Setting::Reactive(read) => read(),
            Setting::Spread(own) => {
                own.to_html(html, &mut class, &mut style, &mut String::new());
                continue;
            }
            Setting::Reference(_) => continue,
        };
        match value {
            Value(Some(text)) if name == "class" => class.push_str(&text),
            Value(Some(text)) => write_attribute(html, name, &text),
            Value(None) => {}
        }
    }
    for (name, text) in [("class", class), ("style", style)] {
        if !text.is_empty() {
            write_attribute(html, name, text.trim());
        }
    }
}

fn write_attribute(html: &mut String, name: &str, text: &str) {
    html.extend([" ", name, "=\""]);
    encode_double_quoted_attribute_to_string(text, html);
    html.push('"');
}
