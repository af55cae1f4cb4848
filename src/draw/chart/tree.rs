//! A decision tree, from left to right: a page has room for more leaves down than across.

use plotters::prelude::{Color, Rectangle};
use plotters::style::text_anchor::HPos;

use super::Colour;
use super::canvas::{Canvas, Drawn, INNER_WIDTH, MARGIN, pen};
use super::colour::{BORDER, MUTED, tint};
use super::font::Font;
use crate::base::Text;
use crate::draw::messages;

const MAX_LEVELS: usize = 6;
const COLUMN_GAP: f64 = 8.0;
const ROW_GAP: f64 = 5.0;
const PADDING: f64 = 4.0;
/// How far a branch runs up or down from its parent, at least.
const STEM: f64 = 5.0;

/// A node of the drawing: a split or a leaf.
#[derive(Clone, Debug)]
pub(crate) struct TreeNode {
    /// The split or the predicted class, then any details.
    pub(crate) lines: Vec<Text>,
    pub(crate) class: usize,
    /// None, or the branches for yes and no.
    pub(crate) children: Vec<TreeNode>,
}

impl TreeNode {
    /// The depth, and the number of leaves.
    pub(super) fn size(&self) -> (usize, usize) {
        let (mut depth, mut leaves) = (0, 0);
        let mut pending = vec![(self, 0)];
        while let Some((node, level)) = pending.pop() {
            depth = depth.max(level);
            leaves += usize::from(node.children.is_empty());
            pending.extend(node.children.iter().map(|child| (child, level + 1)));
        }
        (depth, leaves)
    }
}

struct Layout {
    font: Font,
    box_width: f64,
    /// From one level's left edge to the next one's.
    pitch: f64,
}

/// A measured subtree. Heights are from the top of the band that it fills.
struct Placed {
    lines: Vec<(String, Font)>,
    class: usize,
    is_leaf: bool,
    box_height: f64,
    middle: f64,
    height: f64,
    /// Each with the top of its own band.
    children: Vec<(f64, Placed)>,
}

pub(super) fn draw(canvas: &mut Canvas, root: &TreeNode) -> Drawn {
    let (depth, _) = root.size();
    let levels = depth.min(MAX_LEVELS);
    let pitch = ((INNER_WIDTH + COLUMN_GAP) / (levels + 1) as f64).min(240.0);
    let layout = Layout {
        font: Font::sized([12.0, 12.0, 12.0, 11.0, 10.0, 9.0, 8.0][levels]),
        box_width: pitch - COLUMN_GAP,
        pitch,
    };
    let placed = layout.measure(root, levels);
    let top = canvas.bottom + 4.0;
    layout.draw(canvas, &placed, MARGIN, top)?;
    canvas.bottom = top + placed.height + 4.0;
    if depth > levels {
        canvas.note(&messages::deeper_levels(levels))?;
    }
    Ok(())
}

impl Layout {
    fn measure(&self, node: &TreeNode, levels: usize) -> Placed {
        let mut lines = Vec::new();
        for (index, text) in node.lines.iter().enumerate() {
            let font = match index {
                0 if node.children.is_empty() => self.font.bold(),
                0 => self.font,
                _ => self.font.coloured(MUTED),
            };
            // A threshold wraps together with its sign.
            let [en, es] = [text.en(), text.es()].map(|line| line.replace("≤ ", "≤\u{A0}"));
            let wrapped = font.fit(&Text::new(en, es), self.box_width - 2.0 * PADDING, 3);
            lines.extend(wrapped.into_iter().map(|line| (line, font)));
        }
        if levels == 0 && !node.children.is_empty() {
            lines.push(("…".into(), self.font));
        }
        let box_height = self.font.height(lines.len()) + 2.0 * PADDING;
        let mut placed = Placed {
            lines,
            class: node.class,
            is_leaf: node.children.is_empty(),
            box_height,
            middle: box_height / 2.0,
            height: box_height,
            children: Vec::new(),
        };
        if let ([yes, no], 1..) = (node.children.as_slice(), levels) {
            let (yes, no) = (self.measure(yes, levels - 1), self.measure(no, levels - 1));
            // The branches leave by the top and bottom of the parent, with their labels outside.
            let word = self.font.height(1) + 2.0;
            let yes_top = (word - yes.middle).max(0.0);
            let clear = yes_top + yes.middle + box_height + 2.0 * STEM - no.middle;
            let no_top = (yes_top + yes.height + ROW_GAP).max(clear);
            placed.middle = (yes_top + yes.middle).midpoint(no_top + no.middle);
            placed.height = no_top + no.height.max(no.middle + word);
            placed.children = vec![(yes_top, yes), (no_top, no)];
        }
        placed
    }

    fn draw(&self, canvas: &Canvas, node: &Placed, left: f64, top: f64) -> Drawn {
        let (x, y) = (left + self.box_width / 2.0, top + node.middle);
        // Not "yes" and "no", which are often the classes too.
        let answers = [
            (text!("true", "verdadero"), -1.0),
            (text!("false", "falso"), 1.0),
        ];
        for ((offset, child), (answer, side)) in node.children.iter().zip(answers) {
            let (end, level) = (left + self.pitch, top + offset + child.middle);
            canvas.line(&[(x, y), (x, level), (end, level)], pen(BORDER, 1.2), None)?;
            let at = (
                end - COLUMN_GAP,
                level + side * (self.font.height(1) / 2.0 + 1.0),
            );
            let font = self.font.coloured(MUTED);
            canvas.text(&[answer.to_string()], at, font, HPos::Right)?;
            self.draw(canvas, child, end, top + offset)?;
        }
        let (colour, strength) = if node.is_leaf {
            (Colour::Class(node.class).rgb(), 0.22)
        } else {
            (BORDER, 0.1)
        };
        let half = node.box_height / 2.0;
        let corners = [(left, y - half), (left + self.box_width, y + half)];
        canvas.draw(Rectangle::new(corners, tint(colour, strength).filled()))?;
        canvas.draw(Rectangle::new(corners, colour))?;
        for (index, (line, font)) in node.lines.iter().enumerate() {
            let level = y - half + PADDING + font.height(index) + font.height(1) / 2.0;
            canvas.text(&[line], (x, level), *font, HPos::Center)?;
        }
        Ok(())
    }
}
