//! Lets an `impl` replace an earlier one, as a function replaces its namesake.
//!
//! evcxr files an `impl` under the last named item before it. So each gets a constant of its own to
//! be filed under, and sending that constant again, alone, removes it.

use ra_ap_syntax::ast::{self, AstNode};

use crate::names;
use crate::plan::Names;

#[derive(Clone, Default)]
pub struct Impls {
    live: Vec<Impl>,
    count: usize,
}

#[derive(Clone)]
struct Impl {
    label: String,
    implemented: Option<String>,
    target: String,
    members: Names,
    /// The types and traits in its heading that its own cell defined.
    defined_with: Names,
}

impl Impl {
    fn clashes_with(&self, other: &Self) -> bool {
        (&self.implemented, &self.target) == (&other.implemented, &other.target)
            && (self.implemented.is_some() || !self.members.is_disjoint(&other.members))
    }
}

impl Impls {
    /// Takes in a cell's items. Returns the label to put before each `impl` of theirs, in order,
    /// and the labels that remove the earlier ones which they replace.
    pub fn update(&mut self, items: &[ast::Item]) -> (Vec<String>, String) {
        let is_type = |item: &&ast::Item| {
            ast::Adt::can_cast(item.syntax().kind()) || matches!(item, ast::Item::Trait(_))
        };
        let types: Names = (items.iter().filter(is_type))
            .filter_map(|item| ast::AnyHasName::cast(item.syntax().clone()))
            .map(|named| names::of(&named))
            .collect();
        let new: Vec<Impl> = (items.iter())
            .filter_map(|item| ast::Impl::cast(item.syntax().clone()))
            .map(|block| self.describe(&block, &types))
            .collect();
        let is_replaced = |old: &mut Impl| {
            !old.defined_with.is_disjoint(&types) || new.iter().any(|it| it.clashes_with(old))
        };
        let removals = self.live.extract_if(.., is_replaced).map(|it| it.label);
        let removals = removals.collect();
        let labels = new.iter().map(|it| it.label.clone()).collect();
        self.live.extend(new);
        (labels, removals)
    }

    fn describe(&mut self, block: &ast::Impl, types: &Names) -> Impl {
        self.count += 1;
        Impl {
            label: format!("const COTEJO_IMPL_{}: () = ();", self.count),
            implemented: block.trait_().as_ref().map(last_segment),
            target: block
                .self_ty()
                .as_ref()
                .map(last_segment)
                .unwrap_or_default(),
            members: members(block.assoc_item_list()),
            defined_with: &heading(block) & types,
        }
    }
}

/// The names in the trait and the type of an `impl`.
pub fn heading(block: &ast::Impl) -> Names {
    let parts = [block.trait_(), block.self_ty()].into_iter().flatten();
    parts.flat_map(|part| names::all(part.syntax())).collect()
}

pub fn members(list: Option<ast::AssocItemList>) -> Names {
    (list.iter().flat_map(|list| list.syntax().children()))
        .filter_map(ast::AnyHasName::cast)
        .map(|member| names::of(&member))
        .collect()
}

/// The same for `fmt::Display` and `Display`.
fn last_segment(of: &ast::Type) -> String {
    let segment = match of {
        ast::Type::PathType(it) => it.path().and_then(|path| path.segment()),
        _ => None,
    };
    let text = segment.map_or_else(|| of.to_string(), |it| it.to_string());
    text.split_whitespace().collect()
}
