//! A tree as rules and as a drawing.

use crate::base::messages::outside;
use crate::base::{Result, Text};
use crate::draw::{Chart, TreeNode, View, brief};
use crate::model::{DecisionTree, Model, Node, TreeSplit};

const MOST_LEVELS_DRAWN: usize = 6;

/// Six significant digits: a midpoint's last ones are rounding noise.
fn readable(threshold: f64) -> f64 {
    let digits = if threshold.abs() >= 1e5 { 14 } else { 5 };
    format!("{threshold:.digits$e}")
        .parse()
        .unwrap_or(threshold)
}

impl Model {
    /// A tree as nested rules. Each leaf tells its class, its rows and that class's share of them.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, tree().depth(2))?;
    /// assert!(model.rules()?.to_string().contains("alcohol"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn rules(&self) -> Result<View> {
        let tree = self.tree("rules")?;
        let mut lines = Vec::new();
        let mut pending = vec![(0, 0, None)];
        while let Some((at, depth, condition)) = pending.pop() {
            let node: &Node = &tree.nodes[at];
            let mut line = condition.map_or(String::new(), |condition: String| {
                "│  ".repeat(depth - 1) + &condition
            });
            match &node.split {
                Some(split) => {
                    pending.push((split.right, depth + 1, Some(self.condition(split, ">"))));
                    pending.push((split.left, depth + 1, Some(self.condition(split, "≤"))));
                }
                None => line += &format!("  →  {} ({})", self.label_of(node), self.support(node)),
            }
            lines.extend((!line.is_empty()).then_some(line));
        }
        let key = match tree.nodes[0].shrunk.is_some() {
            _ if self.is_regression() => text!(
                "The tree's rules. Each leaf gives its prediction and its training rows (n).",
                "Las reglas del árbol. Cada hoja da su predicción y sus filas de entrenamiento (n)."
            ),
            true => text!(
                "The tree's rules. Each leaf gives its answer, its training rows (n) and that answer's probability. The fewer its rows, the closer that stays to the branch above.",
                "Las reglas del árbol. Cada hoja da su respuesta, sus filas de entrenamiento (n) y la probabilidad de esa respuesta. Cuantas menos filas tiene, más se acerca esa probabilidad a la de su rama."
            ),
            false => text!(
                "The tree's rules. Each leaf gives its answer, its training rows (n) and the share of them in that class, counting any weights.",
                "Las reglas del árbol. Cada hoja da su respuesta, sus filas de entrenamiento (n) y la proporción de ellas que tiene esa clase, contando los pesos."
            ),
        };
        Ok(View::new()
            .text(key)
            .preformatted(lines.join("\n"))
            .simulated(self.is_simulated()))
    }

    /// A drawing of a tree's first `levels` of questions, from 1 to 6.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// let model = train(&prep(&wine()?, "quality")?, tree())?;
    /// assert!(model.tree_chart(2)?.svg()?.contains("alcohol"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn tree_chart(&self, levels: usize) -> Result<Chart> {
        let tree = self.tree("tree_chart")?;
        if !(1..=MOST_LEVELS_DRAWN).contains(&levels) {
            return Err(outside("levels", 1, MOST_LEVELS_DRAWN, levels));
        }
        let depth = self.depth().unwrap_or(0);
        let mut title = self.settings().name();
        if levels < depth {
            title = title
                + text!(
                    ": the first {levels} of {depth} levels",
                    ": los primeros {levels} de {depth} niveles"
                );
        }
        Ok(Chart::tree(title, self.tree_box(tree, 0, levels)).simulated(self.is_simulated()))
    }

    fn tree_box(&self, tree: &DecisionTree, at: usize, levels: usize) -> TreeNode {
        let node = &tree.nodes[at];
        let (label, support) = (self.label_of(node), self.support(node));
        let (lines, children): ([String; 2], _) = match &node.split {
            Some(split) if levels > 0 => (
                [self.condition(split, "≤"), format!("n = {}", node.rows)],
                [split.left, split.right]
                    .map(|child| self.tree_box(tree, child, levels - 1))
                    .into(),
            ),
            Some(_) => ([format!("{label} …"), support], Vec::new()),
            None => ([label, support], Vec::new()),
        };
        TreeNode {
            lines: lines.map(Text::from).into(),
            class: self.class_of(node),
            children,
        }
    }

    fn condition(&self, split: &TreeSplit<usize>, sign: &str) -> String {
        format!(
            "{} {sign} {}",
            self.features()[split.feature],
            readable(split.threshold)
        )
    }

    fn share(node: &Node, class: usize) -> f64 {
        node.scores().nth(class).unwrap_or_default()
    }

    /// The class that the model answers here, at its threshold.
    fn class_of(&self, node: &Node) -> usize {
        let shares = ndarray::Array2::from_shape_fn((1, node.weights.len()), |(_, class)| {
            Self::share(node, class)
        });
        self.decide(&shares).first().copied().unwrap_or(0)
    }

    fn label_of(&self, node: &Node) -> String {
        let label = self.classes().get(self.class_of(node)).cloned();
        label.unwrap_or_else(|| brief(Self::share(node, 0), 5))
    }

    fn support(&self, node: &Node) -> String {
        if self.is_regression() {
            return format!("n = {}", node.rows);
        }
        format!(
            "n = {}, {:.0}%",
            node.rows,
            100.0 * Self::share(node, self.class_of(node))
        )
    }
}
