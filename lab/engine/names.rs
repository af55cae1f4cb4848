//! Which names a piece of code may refer to. In doubt, the answer is that it does.

use ra_ap_syntax::ast::{self, AstNode, HasLoopBody, HasName};
use ra_ap_syntax::{SyntaxKind, SyntaxNode, SyntaxToken, T};

use crate::plan::Names;

/// The words of a text that could be names.
pub fn in_text(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    words.filter(|word| !word.is_empty())
}

/// Each name under `node`, with the token that holds it.
fn mentions(node: &SyntaxNode) -> Vec<(String, SyntaxToken)> {
    let mut found = Vec::new();
    for token in (node.descendants_with_tokens()).filter_map(|part| part.into_token()) {
        let names: Vec<&str> = match token.kind() {
            SyntaxKind::IDENT => vec![token.text()],
            // A format string can name a variable between braces.
            SyntaxKind::STRING => (token.text().split('{').skip(1))
                .flat_map(|rest| in_text(rest.split('}').next().unwrap_or(rest)))
                .collect(),
            // Inside a macro's brackets, a name such as `union` passes for a keyword.
            kind if kind.is_any_identifier() => vec![token.text()],
            _ => continue,
        };
        found.extend(names.iter().map(|name| (name.to_string(), token.clone())));
    }
    found
}

pub fn all(node: &SyntaxNode) -> Names {
    mentions(node).into_iter().map(|(name, _)| name).collect()
}

/// The names in a cell's statement that could be variables of an earlier cell.
pub fn free(statement: &SyntaxNode) -> Names {
    let mentions = mentions(statement).into_iter();
    mentions
        .filter(|(name, token)| !is_member(token) && !is_local(name, token))
        .map(|(name, _)| name)
        .collect()
}

/// The variables that a pattern defines.
pub fn bound_by(pattern: Option<ast::Pat>) -> Vec<ast::IdentPat> {
    let nodes = pattern.iter().flat_map(|it| it.syntax().descendants());
    nodes.filter_map(ast::IdentPat::cast).collect()
}

pub fn of(named: &impl HasName) -> String {
    let name = named.name().map(|name| name.syntax().to_string());
    name.unwrap_or_default()
}

/// After one dot comes a field or a method. After two comes the end of a range.
fn is_member(token: &SyntaxToken) -> bool {
    let is_dot = |token: &SyntaxToken| token.kind() == T![.];
    let dot = token.prev_token().filter(is_dot);
    dot.is_some_and(|dot| dot.prev_token().filter(is_dot).is_none())
}

fn is_local(name: &str, token: &SyntaxToken) -> bool {
    let binds = |pattern| bound_by(pattern).iter().any(|it| of(it) == name);
    let is_definition = token
        .parent()
        .is_some_and(|it| ast::Name::can_cast(it.kind()));
    is_definition
        || token.parent_ancestors().any(|node| {
            let earlier = std::iter::successors(node.prev_sibling(), SyntaxNode::prev_sibling);
            let in_loop = (node.parent().and_then(ast::ForExpr::cast))
                .filter(|it| it.loop_body().is_some_and(|body| *body.syntax() == node));
            let parameters = ast::ClosureExpr::cast(node.clone()).and_then(|it| it.param_list());
            (earlier.filter_map(ast::LetStmt::cast)).any(|it| binds(it.pat()))
                || in_loop.is_some_and(|it| binds(it.pat()))
                || parameters.is_some_and(|list| list.params().any(|it| binds(it.pat())))
                || ast::MatchArm::cast(node).is_some_and(|it| binds(it.pat()))
        })
}
