//! The notebook's functions, types and imports, and which of them a cell can reach.

use ra_ap_syntax::ast::{self, AstNode, HasAttrs};

use crate::plan::Names;
use crate::{cache, impls, names};

pub struct Item {
    pub text: String,
    /// Where evcxr put it, from 1.
    pub line: usize,
    need: Need,
    mentions: Names,
    /// Macros must come before their uses.
    comes_first: bool,
    /// Whether it can be part of a value's layout.
    shapes_values: bool,
}

enum Need {
    Always,
    /// When one of these is mentioned: its name, or a method of a trait.
    Any(Names),
    /// When each of these that the notebook defines is needed: the heading of an `impl`.
    All(Names),
}

/// In an order that does not depend on the order of their cells, or on evcxr's hash maps.
pub struct Items(Vec<Item>);

impl Item {
    pub fn new(item: &ast::Item, line: usize, column: usize) -> Self {
        let name = ast::AnyHasName::cast(item.syntax().clone()).map(|it| names::of(&it));
        let has_macros = item.attrs().any(|it| it.to_string().contains("macro_use"));
        let need = match (item, name) {
            (ast::Item::Impl(block), _) => Need::All(impls::heading(block)),
            (ast::Item::Trait(it), name) => Need::Any(
                impls::members(it.assoc_item_list())
                    .into_iter()
                    .chain(name)
                    .collect(),
            ),
            // A module may hold an `impl` of anything.
            (ast::Item::Module(_), _) | (_, None) => Need::Always,
            (_, Some(name)) if name.is_empty() => Need::Always,
            (_, Some(name)) => Need::Any(Names::from([name])),
        };
        Self {
            text: format!("{}{item}", " ".repeat(column)),
            line,
            need,
            mentions: names::all(item.syntax()),
            comes_first: has_macros || matches!(item, ast::Item::MacroRules(_)),
            shapes_values: !matches!(
                item,
                ast::Item::Fn(_) | ast::Item::Use(_) | ast::Item::Impl(_)
            ),
        }
    }

    fn answers_to(&self, words: &Names) -> bool {
        matches!(&self.need, Need::Any(names) if !names.is_disjoint(words))
    }

    fn declares_any(&self, words: &Names) -> bool {
        let text: Vec<&str> = names::in_text(&self.text).collect();
        (text.windows(2))
            .any(|pair| ["struct", "enum", "trait"].contains(&pair[0]) && words.contains(pair[1]))
    }
}

impl Items {
    pub fn new(mut items: Vec<Item>) -> Self {
        items.sort_by(|a, b| (b.comes_first, &a.text).cmp(&(a.comes_first, &b.text)));
        // evcxr repeats a glob import each time that its cell runs.
        items.dedup_by(|a, b| a.text == b.text && a.text.starts_with("use "));
        Self(items)
    }

    pub fn text(&self) -> String {
        self.0.iter().flat_map(|item| [&item.text, "\n"]).collect()
    }

    /// What must be compiled with code that holds these words.
    pub fn needed_by(&self, words: Names) -> Vec<&Item> {
        self.reach(words, |item, words| match &item.need {
            Need::Always => true,
            Need::Any(_) => item.answers_to(words),
            Need::All(heading) => {
                let mut own = self
                    .0
                    .iter()
                    .filter(|it| it.shapes_values && it.answers_to(heading));
                own.all(|it| it.answers_to(words))
            }
        })
    }

    /// A digest of the items that make up a type. A type keeps its `TypeId` when its fields
    /// change, so only this tells an old value from a new one.
    pub fn definition_of(&self, type_name: &str) -> String {
        let words = names::in_text(type_name).map(str::to_owned).collect();
        let parts = self.reach(words, |item, words| match item.need {
            Need::Any(_) => item.shapes_values && item.answers_to(words),
            // Modules, and the macro calls that may define a type.
            _ => item.shapes_values && item.declares_any(words),
        });
        cache::digest(parts.iter().map(|item| item.text.trim().as_bytes()))
    }

    fn reach(&self, mut words: Names, is_reached: impl Fn(&Item, &Names) -> bool) -> Vec<&Item> {
        loop {
            let reached: Vec<_> = self.0.iter().filter(|it| is_reached(it, &words)).collect();
            let known = words.len();
            words.extend(reached.iter().flat_map(|item| item.mentions.clone()));
            if words.len() == known {
                return reached;
            }
        }
    }
}
