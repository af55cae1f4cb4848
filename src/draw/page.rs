//! A view as a whole HTML page.

use std::path::Path;

use super::provenance::save_without_origin;
use super::{View, escape};
use crate::base::{Lang, Output, Result, Text};

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;\
max-width:52em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}\
h1{font-size:1.8em;line-height:1.2}\
h4{font-size:1.3em;border-top:1px solid #ddd;padding-top:0.8em;break-after:avoid}\
table{font-size:90%}th,td{padding:0.25em 0.7em;border-bottom:1px solid #e6e6e6}\
code{background:#f2f2f2;padding:0 0.25em}.cotejo-chart,tr{break-inside:avoid}";

impl View {
    pub(crate) fn save_html(&self, title: &Text, path: &Path) -> Result<()> {
        Output::Report.check_name(path)?;
        let lang = match Lang::current() {
            Lang::Es => "es",
            Lang::En | Lang::Both => "en",
        };
        let (title, body) = (escape::html(&title.to_string()), self.html());
        let page = format!(
            "<!DOCTYPE html>\n<html lang=\"{lang}\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
             <title>{title}</title><style>{STYLE}</style></head>\n\
             <body><h1>{title}</h1>\n{body}</body></html>\n"
        );
        save_without_origin(&[(path, page.as_bytes())])
    }
}
