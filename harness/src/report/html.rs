//! `report.html`: both Markdown pages and the charts, in one file that needs no other.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag};

use crate::record::folder::PAGE_MARK;

/// A file's name and its text.
pub type Svg = (String, String);

fn render(markdown: &str, charts: &[Svg]) -> String {
    let events = Parser::new_ext(markdown, Options::ENABLE_TABLES).map(|mut event| {
        match &mut event {
            Event::Start(Tag::Image { dest_url, .. }) => {
                let svg: &str = charts
                    .iter()
                    .find(|chart| chart.0 == **dest_url)
                    .map_or("", |chart| &chart.1);
                let data: String = svg.replace('%', "%25").replace('#', "%23");
                *dest_url = format!("data:image/svg+xml,{data}").into();
            }
            // The only other page is part of this one.
            Event::Start(Tag::Link { dest_url, .. }) => {
                *dest_url = format!(
                    "#{}",
                    dest_url.split_once('#').map_or("details", |link| link.1)
                )
                .into();
            }
            Event::Html(text) | Event::InlineHtml(text) => {
                return Event::Text(CowStr::from(text.to_string()));
            }
            _ => {}
        }
        event
    });
    let mut html: String = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    html
}

/// A browser unfolds a section when a link points inside it.
fn folded(section: &str, charts: &[Svg]) -> String {
    let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
    let anchor: String = heading
        .to_lowercase()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    format!(
        "<details><summary>{heading}</summary><div id=\"{anchor}\">\n{}</div></details>\n",
        render(body, charts)
    )
}

/// Headings are our own text: what comes from outside holds no line break.
pub fn page(front: &str, details: &str, charts: &[Svg]) -> String {
    let sections: String = details
        .split("\n## ")
        .skip(1)
        .map(|section| folded(section, charts))
        .collect();
    let body: String = format!(
        "<main>\n{}</main>\n<h2 id=\"details\">The details</h2>\n{sections}",
        render(front.trim_start_matches(PAGE_MARK), charts)
    );
    include_str!("report.html")
        .replacen("MARK", PAGE_MARK, 1)
        .replacen("BODY", &body, 1)
}
