//! Exact path-dependent TreeSHAP (Lundberg and others, 2020), with columns as the players.
//!
//! A column that is not known follows both branches, in proportion to their training rows. On the
//! path to a leaf of value v, let z be the share of rows that pass a column's splits, and let o be
//! 1 if the explained row passes them, else 0. With f = z + (o − z)·t, the leaf adds to that column
//! v·∫₀¹ (o − z)/f · Π f dt, where the product is over the path's columns. The integrand is a
//! polynomial, so Gauss-Legendre quadrature is exact, and one walk of the tree serves every leaf
//! (Yu and others, 2022). The rows of a block take that walk together, in vectors.

use std::borrow::Cow;

use fearless_simd::Level;

use super::binning::BinRange;

/// The rows that are explained together.
pub(crate) const BLOCK: usize = 64;
/// A number for each row of a block.
pub(crate) type Lanes = [f64; BLOCK];

/// Which rows go to the right child.
#[derive(Clone)]
pub(crate) enum Test {
    /// Of a feature's value.
    Above(f64),
    /// Of a binned feature.
    Within(BinRange),
    /// The same, with a bit for each bin.
    Among(Box<[u8; 32]>),
}

/// A node of any kind of tree. Children come after their parent.
#[derive(Clone)]
pub(crate) enum PlainNode {
    Split {
        feature: usize,
        test: Test,
        children: [usize; 2],
    },
    /// With its training rows, and its value for each output.
    Leaf(u32, Vec<f64>),
}

/// A block of rows. Each list has shape features × rows, and the bins are padded to `BLOCK`.
pub(crate) struct Block<'a> {
    pub(crate) values: Vec<Cow<'a, [f64]>>,
    pub(crate) bins: Vec<Vec<u8>>,
}

/// A tree as its edges, in depth-first order.
pub(crate) struct ShapTree {
    edges: Vec<Edge>,
    /// Leaves × outputs, in the same order.
    values: Vec<f64>,
    /// Its mean prediction for each output.
    pub(crate) expected: Vec<f64>,
    /// The points and weights of the quadrature.
    points: Vec<(f64, f64)>,
    depth: usize,
}

#[derive(Clone)]
struct Edge {
    test: Test,
    feature: u32,
    column: u32,
    depth: u32,
    /// The depth of the last edge above it that has the same column, or else 0.
    previous: u32,
    is_right: bool,
    is_leaf: bool,
    /// z, with this edge and before it.
    shares: [f64; 2],
}

/// Buffers that every tree reuses. They have an entry for each depth of the path being walked.
#[derive(Default)]
pub(crate) struct Walk {
    /// o.
    passes: Vec<Lanes>,
    /// Depths × points: Π f, times the point's weight.
    products: Vec<Lanes>,
    /// Depths × outputs × points: the sum of v·Π f over the leaves below.
    sums: Vec<Lanes>,
    path: Vec<usize>,
}

impl ShapTree {
    /// `columns` has the column of each feature that a test may name.
    pub(crate) fn new(nodes: &[PlainNode], columns: &[usize], outputs: usize) -> Self {
        let mut rows = vec![0.0; nodes.len()];
        for (at, node) in nodes.iter().enumerate().rev() {
            rows[at] = match node {
                PlainNode::Leaf(own, _) => f64::from(*own).max(1.0),
                PlainNode::Split { children, .. } => rows[children[0]] + rows[children[1]],
            };
        }
        let mut tree = Self {
            edges: Vec::new(),
            values: Vec::new(),
            expected: vec![0.0; outputs],
            points: Vec::new(),
            depth: 0,
        };
        let (mut waiting, mut path) = (vec![(0, None::<Edge>)], Vec::<Edge>::new());
        let mut most_columns = 0;
        while let Some((at, edge)) = waiting.pop() {
            if let Some(edge) = edge {
                path.truncate(edge.depth as usize - 1);
                path.push(edge.clone());
                tree.edges.push(edge);
            }
            match &nodes[at] {
                PlainNode::Leaf(_, values) => {
                    tree.values.extend(values);
                    for (expected, value) in tree.expected.iter_mut().zip(values) {
                        *expected += value * rows[at] / rows[0];
                    }
                    let own = path.iter().filter(|edge| edge.previous == 0).count();
                    (most_columns, tree.depth) =
                        (most_columns.max(own), tree.depth.max(path.len()));
                }
                PlainNode::Split {
                    feature,
                    test,
                    children,
                } => {
                    let column = columns[*feature] as u32;
                    let previous = path.iter().rfind(|edge| edge.column == column);
                    let before = previous.map_or(1.0, |edge| edge.shares[0]);
                    for (child, is_right) in [(children[1], true), (children[0], false)] {
                        let edge = Edge {
                            test: test.clone(),
                            feature: *feature as u32,
                            column,
                            depth: path.len() as u32 + 1,
                            previous: previous.map_or(0, |edge| edge.depth),
                            is_right,
                            is_leaf: matches!(nodes[child], PlainNode::Leaf(..)),
                            shares: [before * rows[child] / rows[at], before],
                        };
                        waiting.push((child, Some(edge)));
                    }
                }
            }
        }
        tree.points = gauss_legendre(most_columns.div_ceil(2));
        tree
    }

    /// Adds to `shapley`, of shape outputs × `columns`.
    pub(crate) fn add(
        &self,
        block: &Block,
        walk: &mut Walk,
        shapley: &mut [Lanes],
        columns: usize,
    ) {
        let (depths, points) = (self.depth + 1, self.points.len());
        let buffers = [
            (&mut walk.passes, depths),
            (&mut walk.products, depths * points),
            (&mut walk.sums, depths * points * self.expected.len()),
        ];
        for (buffer, length) in buffers {
            buffer.resize(length.max(buffer.len()), [0.0; BLOCK]);
        }
        walk.passes[0] = [1.0; BLOCK];
        for (product, (_, weight)) in walk.products.iter_mut().zip(&self.points) {
            *product = [*weight; BLOCK];
        }
        dispatch_floats!(Level::new(), _ => self.walk(block, walk, shapley, columns));
    }

    #[inline(always)]
    fn walk(&self, block: &Block, walk: &mut Walk, shapley: &mut [Lanes], columns: usize) {
        let mut leaves = self.values.chunks(self.expected.len());
        for at in 0..=self.edges.len() {
            let edge = self.edges.get(at);
            let depth = edge.map_or(1, |edge| edge.depth as usize);
            while walk.path.len() >= depth
                && let Some(last) = walk.path.pop()
            {
                let last = &self.edges[last];
                let leaf = if last.is_leaf { leaves.next() } else { None };
                self.ascend(last, leaf, walk, shapley, columns);
            }
            if let Some(edge) = edge {
                self.descend(edge, block, walk);
                walk.path.push(at);
            }
        }
    }

    /// Replaces the column's earlier factor in the products by its new one.
    #[inline(always)]
    fn descend(&self, edge: &Edge, block: &Block, walk: &mut Walk) {
        let (depth, [z, z_before]) = (edge.depth as usize, edge.shares);
        let before = walk.passes[edge.previous as usize];
        let passes = &mut walk.passes[depth];
        edge.pass(block, &before, passes);
        let count = self.points.len();
        let (above, own) = walk.products[(depth - 1) * count..].split_at_mut(count);
        for ((own, above), (t, _)) in own.iter_mut().zip(above).zip(&self.points) {
            let (missed_before, old) = (z / z_before, (z_before + (1.0 - z_before) * t).recip());
            let (missed_here, passed) = (z * (1.0 - t) * old - missed_before, t * old);
            for row in 0..BLOCK {
                let ratio = missed_before + before[row] * missed_here + passes[row] * passed;
                own[row] = above[row] * ratio;
            }
        }
    }

    /// Credits the column with the change that this edge makes to (o − z)/f.
    #[inline(always)]
    fn ascend(
        &self,
        edge: &Edge,
        leaf: Option<&[f64]>,
        walk: &mut Walk,
        shapley: &mut [Lanes],
        columns: usize,
    ) {
        let (depth, count) = (edge.depth as usize, self.points.len());
        let width = count * self.expected.len();
        let (above, sums) = walk.sums[(depth - 1) * width..].split_at_mut(width);
        let (passes, before) = (&walk.passes[depth], &walk.passes[edge.previous as usize]);
        for (output, above) in above.chunks_exact_mut(count).enumerate() {
            let (own, value) = match leaf {
                Some(values) => (&walk.products[depth * count..], values[output]),
                None => (&sums[output * count..], 1.0),
            };
            let credit = &mut shapley[output * columns + edge.column as usize];
            for ((above, own), (t, _)) in above.iter_mut().zip(own).zip(&self.points) {
                let [z, z_before] = edge.shares;
                let missed = (1.0 - t).recip();
                let new = missed + (1.0 - z) / (z + (1.0 - z) * t);
                let old = missed + (1.0 - z_before) / (z_before + (1.0 - z_before) * t);
                // The left child comes first, and replaces what an earlier node left there.
                let kept = f64::from(edge.is_right);
                for row in 0..BLOCK {
                    let sum = own[row] * value;
                    credit[row] += sum * (passes[row] * new - before[row] * old);
                    above[row] = above[row] * kept + sum;
                }
            }
        }
    }
}

impl Edge {
    #[inline(always)]
    fn pass(&self, block: &Block, before: &Lanes, passes: &mut Lanes) {
        let (feature, mut right) = (self.feature as usize, [false; BLOCK]);
        match &self.test {
            Test::Above(threshold) => {
                for (right, value) in right.iter_mut().zip(&*block.values[feature]) {
                    *right = value > threshold;
                }
            }
            Test::Within(range) => {
                for (right, &bin) in right.iter_mut().zip(&block.bins[feature][..BLOCK]) {
                    *right = range.contains(bin);
                }
            }
            Test::Among(set) => {
                for (right, &bin) in right.iter_mut().zip(&block.bins[feature]) {
                    *right = set[usize::from(bin >> 3)] >> (bin & 7) & 1 == 1;
                }
            }
        }
        for row in 0..BLOCK {
            passes[row] = before[row] * f64::from(right[row] == self.is_right);
        }
    }
}

/// The points and weights on [0, 1], by Newton's method on the Legendre polynomial.
fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let point = |at: usize| {
        let mut x = (std::f64::consts::PI * (at as f64 + 0.75) / (n + 0.5)).cos();
        let mut derivative = 1.0;
        for _ in 0..6 {
            let (mut lower, mut value) = (1.0, x);
            for k in (2..=count).map(|k| k as f64) {
                (lower, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * lower) / k);
            }
            derivative = n * (x * value - lower) / (x * x - 1.0);
            x -= value / derivative;
        }
        let weight = ((1.0 - x * x) * derivative * derivative).recip();
        ((1.0 + x) / 2.0, weight)
    };
    (0..count).map(point).collect()
}
