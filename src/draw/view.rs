use std::io::Write;
use std::path::{Path, PathBuf};

use super::block::Block;
use super::provenance::{SimulatedLabel, save_without_origin};
use super::{Chart, TableView, html, terminal};
use crate::base::messages::simulated;
use crate::base::{Notice, NoticeKind, Result, Text};

const MOST_NOTICES: usize = 10;

/// Shows several things in one cell, and leaves them usable: `show![table, chart]`.
///
/// ```
/// # use cotejo::prelude::*;
/// let table = wine()?;
/// let page = show![table.schema(), table.counts("quality")?];
/// assert_eq!(page.tables().len(), 2);
/// # Ok::<(), Error>(())
/// ```
#[macro_export]
macro_rules! show {
    ($($part:expr),* $(,)?) => {
        $crate::View::new()$(.with(&$part))*
    };
}

/// Gives types that implement [`Show`] their `Display` and `Debug`, as terminal text.
macro_rules! shows_itself {
    ($($shown:ty),+ $(,)?) => {$(
        impl ::std::fmt::Display for $shown {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.write_str(&$crate::Show::view(self).terminal_text())
            }
        }

        impl ::std::fmt::Debug for $shown {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::Show::view(self).debug(f)
            }
        }
    )+};
}

/// A value that shows itself at the end of a notebook cell.
///
/// ```
/// # use cotejo::prelude::*;
/// struct Votes(u32);
///
/// impl Show for Votes {
///     fn view(&self) -> View {
///         let count = self.0;
///         View::new().text(text!("{count} votes", "{count} votos"))
///     }
/// }
/// assert!(Votes(7).view().html().contains("7 vot"));
/// ```
pub trait Show {
    /// What there is to see: sentences, tables and charts.
    fn view(&self) -> View;

    /// Writes the view as one HTML file, which needs no network. The name must end in `.html`.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("report.html");
    /// explore(&wine()?, "quality")?.save_report(&path)?;
    /// assert!(std::fs::read_to_string(&path)?.contains("<img"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "to_html")]
    fn save_report(&self, path: impl AsRef<Path>) -> Result<()>
    where
        Self: Sized,
    {
        let view = self.view();
        view.save_html(&view.first_title(), path.as_ref())
    }

    /// Sends the view to Jupyter. The kernel calls this on a cell's last value, and keeps one
    /// output for each cell: use [`show!`](crate::show!) for several things.
    fn evcxr_display(&self) {
        self.view().send_to_kernel();
    }
}

/// A page of headings, sentences, notices, tables and charts. It is laid out when shown, in the
/// language then in force.
///
/// ```
/// # use cotejo::prelude::*;
/// let page = View::new().heading("Wine").with(&wine()?.schema());
/// assert!(page.html().contains("<table"));
/// assert!(page.to_string().contains("alcohol"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct View {
    parts: Vec<Part>,
    simulated: Option<bool>,
}

#[derive(Clone)]
struct Part {
    block: Block,
    label: SimulatedLabel,
}

impl View {
    /// An empty view.
    pub fn new() -> Self {
        Self::default()
    }

    #[inline(never)]
    fn push(mut self, block: Block, label: SimulatedLabel) -> Self {
        self.parts.push(Part { block, label });
        self
    }

    /// Adds a heading.
    #[must_use]
    pub fn heading(self, heading: impl Into<Text>) -> Self {
        self.push(Block::Heading(heading.into()), SimulatedLabel::assumed())
    }

    /// Adds a paragraph.
    #[must_use]
    pub fn text(self, text: impl Into<Text>) -> Self {
        self.push(Block::Paragraph(text.into()), SimulatedLabel::assumed())
    }

    /// Adds text whose spaces and line breaks matter, such as a tree's rules.
    #[must_use]
    pub fn preformatted(self, text: impl Into<Text>) -> Self {
        self.push(Block::Preformatted(text.into()), SimulatedLabel::assumed())
    }

    /// Adds notices, the most harmful first. One that the view already has is shown once. More
    /// than ten are joined by kind.
    #[must_use]
    pub fn notices(self, notices: &[Notice]) -> Self {
        let notices = Notice::arranged(notices, MOST_NOTICES);
        notices.into_iter().fold(self, |view, notice| {
            let simulated = (notice.kind() == NoticeKind::Simulated).then_some(true);
            let label = SimulatedLabel::assumed().or(simulated);
            view.push(Block::Notice(notice), label)
        })
    }

    /// Adds an exercise's mark, which is about the student's work and so is never simulated.
    pub(crate) fn mark(self, right: bool, message: Text) -> Self {
        self.push(Block::Mark(right, message), SimulatedLabel::Stated(false))
    }

    /// Adds links to files, which show no figures and so are never simulated.
    pub(crate) fn links(self, files: Vec<PathBuf>) -> Self {
        self.push(Block::Links(files), SimulatedLabel::Stated(false))
    }

    /// Adds anything that shows itself.
    #[must_use]
    pub fn with(self, shown: &(impl Show + ?Sized)) -> Self {
        self.append(shown.view())
    }

    #[inline(never)]
    fn append(self, inner: View) -> Self {
        inner.parts.into_iter().fold(self, |view, part| {
            view.push(part.block, part.label.or(inner.simulated))
        })
    }

    /// Says whether the figures come from simulated data, for every part that does not say so
    /// itself. Unless told, a part follows the data loaded last before it was made.
    #[must_use]
    pub fn simulated(mut self, simulated: bool) -> Self {
        self.simulated = Some(simulated);
        self
    }

    /// The view as a self-contained HTML fragment, charts included.
    pub fn html(&self) -> String {
        html::render(&self.blocks())
    }

    /// The view's tables, in order.
    pub fn tables(&self) -> Vec<TableView> {
        let table = |block| match block {
            Block::Table(table) => Some(*table),
            _ => None,
        };
        self.blocks().into_iter().filter_map(table).collect()
    }

    /// The view's charts, in order.
    pub fn charts(&self) -> Vec<Chart> {
        let chart = |block| match block {
            Block::Chart(chart) => Some(*chart),
            _ => None,
        };
        self.blocks().into_iter().filter_map(chart).collect()
    }

    /// Saves every table as CSV and every chart as SVG in `folder`, and returns their paths. Files
    /// are numbered and named after their titles, and replace those of the same name.
    ///
    /// ```
    /// # use cotejo::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// let scores = TableView::new("Scores", ["accuracy"]).row(row![0.91]);
    /// let files = scores.view().save(&folder)?;
    /// assert!(files[0].ends_with("01-scores.csv"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        self.save_in(folder.as_ref())
    }

    fn save_in(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        // Everything is drawn first, so that a bad chart leaves the folder as it was.
        let mut files = Vec::new();
        for block in self.blocks() {
            let (title, extension, bytes) = match &block {
                Block::Table(table) => (table.title(), "csv", table.csv_file()?),
                Block::Chart(chart) => (chart.title(), "svg", chart.svg()?.into_bytes()),
                _ => continue,
            };
            let name = format!("{}.{extension}", file_stem(files.len() + 1, title));
            files.push((folder.join(name), bytes));
        }
        let borrowed = files.iter().map(|(path, bytes)| (&**path, &**bytes));
        save_without_origin(&Vec::from_iter(borrowed))?;
        Ok(files.into_iter().map(|(path, _)| path).collect())
    }

    /// Of its first heading, table or chart.
    pub(crate) fn first_title(&self) -> Text {
        let title = self.parts.iter().find_map(|part| match &part.block {
            Block::Heading(heading) => Some(heading),
            Block::Table(table) => Some(table.title()),
            Block::Chart(chart) => Some(chart.title()),
            _ => None,
        });
        title.map_or_else(|| text!("Results", "Resultados"), Text::clone)
    }

    pub(crate) fn terminal_text(&self) -> String {
        terminal::render(&self.blocks())
    }

    /// evcxr falls back on `Debug` for a tuple or a list, and for an expression that uses up a
    /// variable. Our kernel then sets the `-` flag, and lifts the HTML out from between the marks.
    pub(crate) fn debug(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = self.terminal_text();
        match f.sign_minus() {
            true => write!(f, "\u{1e}{text}\u{1e}{}\u{1e}", self.html()),
            false => f.write_str(&text),
        }
    }

    fn send_to_kernel(&self) {
        let blocks = self.blocks();
        let outputs = [
            ("text/html", html::render(&blocks)),
            ("text/plain", terminal::render(&blocks)),
        ];
        let mut stdout = std::io::stdout().lock();
        for (kind, content) in outputs {
            // With the kernel gone there is nobody left to tell.
            _ = writeln!(
                stdout,
                "EVCXR_BEGIN_CONTENT {kind}\n{content}\nEVCXR_END_CONTENT"
            );
        }
    }

    /// What is shown: each table and chart knows if it is simulated, and no notice repeats.
    fn blocks(&self) -> Vec<Block> {
        let is_simulated = |part: &Part| part.label.or(self.simulated).is_simulated();
        let mut blocks = Vec::new();
        let mut seen = Vec::new();
        if self.simulated == Some(true) || self.parts.iter().any(is_simulated) {
            blocks.push(Block::Notice(simulated()));
            seen.push(simulated());
        }
        for part in &self.parts {
            let mut block = part.block.clone();
            match &mut block {
                Block::Notice(notice) if seen.contains(notice) => continue,
                Block::Notice(notice) => seen.push(notice.clone()),
                Block::Table(table) => table.label = SimulatedLabel::Stated(is_simulated(part)),
                Block::Chart(chart) => chart.label = SimulatedLabel::Stated(is_simulated(part)),
                _ => {}
            }
            blocks.push(block);
        }
        blocks
    }
}

fn file_stem(number: usize, title: &Text) -> String {
    let title = title.lines().first().copied().unwrap_or_default();
    let title: String = title.to_lowercase().chars().take(50).collect();
    let words = title.split(|c: char| !c.is_alphanumeric());
    (words.filter(|word| !word.is_empty()))
        .fold(format!("{number:02}"), |stem, word| stem + "-" + word)
}

impl Show for View {
    fn view(&self) -> View {
        self.clone()
    }
}

impl Show for TableView {
    fn view(&self) -> View {
        View::new().push(Block::Table(Box::new(self.clone())), self.label)
    }
}

impl Show for Chart {
    fn view(&self) -> View {
        View::new().push(Block::Chart(Box::new(self.clone())), self.label)
    }
}

shows_itself!(View, TableView, Chart);
