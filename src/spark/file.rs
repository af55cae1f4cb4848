//! Files that Spark reads, prepares, fits and scores. Only counts and models come back.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use serde::Deserialize;
use serde_json::json;

use super::preparing::{Column, ColumnSummary, Kind, LabelCounts, Plan};
use super::reading::Header;
use super::request::Request;
use super::session::Session;
use super::{messages, session};
use crate::base::{Notice, Result};
use crate::draw::Provenance;
use crate::eval::{DataSummary, Evaluation};
use crate::model::messages::fit_overflowed;
use crate::model::{Fitted, Model, Parts, Settings, Spec, SvmSpec, Weighting};
use crate::prep::{Encoder, MAX_CATEGORIES, MissingAndUnseen, Prep};
use crate::prep::{check_trained, commonest, no_rows, no_test_rows};
use crate::read::{Reader, Table, TrainingSchema};

/// A CSV or Parquet file too large to load, for [`Compare::run_on_spark`](crate::Compare).
#[derive(Clone, Debug)]
#[must_use]
pub struct SparkFile {
    path: String,
    test: Option<String>,
    reader: Reader,
}

impl SparkFile {
    /// A local file or folder, or a URL that Spark can read. Every executor must see it.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self {
            path: absolute(path.as_ref()),
            test: None,
            reader: Reader::new(),
        }
    }

    /// Tests on this other file, and trains on every row of the first.
    pub fn test(mut self, path: impl AsRef<Path>) -> Self {
        self.test = Some(absolute(path.as_ref()));
        self
    }

    /// Reads with this reader's `separator`, `decimal`, `encoding`, `missing` and `text`. Its other
    /// options are refused.
    pub fn reader(mut self, reader: Reader) -> Self {
        self.reader = reader;
        self
    }

    /// Has Spark prepare the file, and keep its rows while `work` lasts.
    pub(crate) fn prepared<T>(
        &self,
        prep: &Prep,
        work: impl FnOnce(Prepared) -> Result<T>,
    ) -> Result<T> {
        self.reader.check_for_spark()?;
        prep.share_on_spark(self.test.is_some())?;
        session::with(|session| work(self.prepare(session, prep)?))
    }

    fn prepare<'a>(&self, session: &'a mut Session, prep: &Prep) -> Result<Prepared<'a>> {
        let clock = Instant::now();
        session.forget_rows();
        let mut notices = Vec::new();
        let (plan, columns) = self.read(session, prep, &mut notices)?;

        let label_counts: LabelCounts = session.ask("classes", json!({"share": plan.share}))?;
        let classes = plan.classes(label_counts, columns[0].kind, &mut notices)?;
        let split = json!({"thresholds": classes.thresholds, "max_categories": MAX_CATEGORIES});
        let Columns::<ColumnSummary> { columns: summaries } = session.ask("split", split)?;
        let (encoder, left_out) = plan.encoder(&columns, summaries, classes.rows)?;
        notices.extend(left_out);

        let place = |name: &String| plan.columns.iter().position(|column| column == name);
        let rules: Vec<_> = (encoder.columns.iter())
            .map(|kept| json!({"column": place(&kept.column), "rule": kept.encoding}))
            .collect();
        let encoded: Encoded = session.ask("encode", json!({"rules": rules}))?;
        let count = |class| encoded.train_counts.iter().find(|one| one.0 == class);
        let train_counts: Vec<usize> = (0..classes.names.len())
            .map(|class| count(class).map_or(0, |one| one.1))
            .collect();
        check_trained(plan.target(), &classes.names, &train_counts)?;
        if encoded.test_rows == 0 {
            return Err(no_test_rows());
        }
        let [in_train, in_test] = &encoded.missing;
        notices.extend(encoder.notices_of_split(in_train, in_test));
        notices.push(messages::prepared(
            &session.status,
            clock.elapsed().as_secs_f64(),
        ));
        let mut provenance = Provenance::default().seeded(prep.seed);
        for path in std::iter::once(&self.path).chain(&self.test) {
            let path = Path::new(path.strip_prefix("file://").unwrap_or(path));
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            provenance = provenance.and(&Provenance::of(&name, "", false).read_from(path));
        }
        provenance.record();
        let summary = DataSummary {
            group_column: None,
            target: plan.target().to_owned(),
            features: encoder.features(),
            classes: classes.names,
            positive: classes.positive,
            majority: commonest(&train_counts),
            rows: train_counts.iter().sum::<usize>() + encoded.test_rows,
            train_rows: train_counts.iter().sum(),
            centre: None,
            train_counts,
            test_rows: encoded.test_rows,
            provenance,
        };
        Ok(Prepared {
            session,
            schema: self.reader.readings_for_spark(&encoder),
            encoder,
            deviations: encoded.deviations,
            summary,
            seed: prep.seed,
            notices,
        })
    }

    /// Finds the chosen columns in each file, and has Spark read them.
    fn read<'a>(
        &self,
        session: &mut Session,
        prep: &'a Prep,
        notices: &mut Vec<Notice>,
    ) -> Result<(Plan<'a>, Vec<Column>)> {
        let paths: Vec<&String> = std::iter::once(&self.path).chain(&self.test).collect();
        let (separator, encoding) = (self.reader.separator, self.reader.standard_encoding()?);
        let open = json!({"paths": paths, "separator": separator, "encoding": encoding});
        let Opened { headers: found } = session.ask("open", open)?;
        let headers: Vec<Table> = (paths.iter().zip(&found))
            .map(|(path, header)| header.table(path))
            .collect::<Result<_>>()?;
        notices.extend(
            headers
                .first()
                .into_iter()
                .flat_map(Table::notices)
                .cloned(),
        );
        let plan = prep.plan(headers.first().ok_or_else(no_rows)?, self.test.is_some())?;
        let places = headers.iter().map(|header| header.places(&plan.columns));
        let places = places.collect::<Result<Vec<_>>>()?;
        for (header, places) in found.iter().zip(&places) {
            header.check_alike_in_every_file(places)?;
        }
        let read = json!({
            "places": places,
            "spelling": self.reader.spelling_for_spark(&headers[0], &plan.columns)?,
            "seed": prep.seed.cast_signed(),
        });
        let Columns::<Column> { columns } = session.ask("read", read)?;
        for (name, column) in plan.columns.iter().zip(&columns) {
            if column.kind == Kind::Nested {
                return Err(messages::nested_column(name));
            }
            if let Some(cell) = &column.unparsed {
                return Err(messages::mostly_numbers_or_dates(name, cell));
            }
        }
        Ok((plan, columns))
    }
}

/// Spark may have started in another working folder.
fn absolute(path: &Path) -> String {
    let given = path.to_string_lossy();
    match std::path::absolute(path) {
        Ok(whole) if !given.contains("://") => whole.to_string_lossy().into_owned(),
        _ => given.into_owned(),
    }
}

#[derive(Deserialize)]
struct Columns<T> {
    columns: Vec<T>,
}

#[derive(Deserialize)]
struct Opened {
    /// Of each path.
    headers: Vec<Header>,
}

#[derive(Deserialize)]
struct Encoded {
    /// The missing and unseen values of each column: in the training rows, then in the test rows.
    missing: [Vec<MissingAndUnseen>; 2],
    deviations: Vec<f64>,
    train_counts: Vec<(usize, usize)>,
    test_rows: usize,
}

#[derive(Deserialize)]
struct Scores {
    confusion: Vec<Vec<usize>>,
    auc: Option<f64>,
    seconds: f64,
}

/// Training and test rows that Spark holds.
pub(crate) struct Prepared<'a> {
    session: &'a mut Session,
    schema: TrainingSchema,
    encoder: Encoder,
    deviations: Vec<f64>,
    pub(crate) summary: DataSummary,
    pub(crate) seed: u64,
    pub(crate) notices: Vec<Notice>,
}

impl Prepared<'_> {
    /// Fits a model, and scores the test rows with MLlib's own copy of it.
    pub(crate) fn run(
        &mut self,
        settings: &Settings,
        with_auc: bool,
    ) -> Result<(Model, Evaluation)> {
        let model = self.fit(settings)?;
        let scores: Scores = self.session.ask("score", json!({"with_auc": with_auc}))?;
        let (summary, counts) = (self.summary.clone(), scores.confusion);
        let evaluation =
            Evaluation::from_counts(&model, summary, counts, scores.auc, scores.seconds);
        Ok((model, evaluation))
    }

    fn fit(&mut self, settings: &Settings) -> Result<Model> {
        settings.check()?;
        if let Spec::Svm(SvmSpec {
            subsample: Some(_), ..
        }) = settings.spec
        {
            return Err(messages::needs_loaded_rows("subsample"));
        }
        let summary = &self.summary;
        let weights =
            Weighting::new(&settings.common, &summary.classes)?.of_rows(&summary.train_counts);
        let seed = settings.common.seed.unwrap_or(self.seed);
        crate::draw::record_seed(seed);
        let shape = (summary.train_rows, summary.features.len());
        let Fitted {
            classifier,
            mut report,
        } = Request::new(&settings.spec, &weights, shape, seed)?.fit(self.session)?;
        report.rows = summary.train_rows;
        if !report.converged {
            report
                .notices
                .push(settings.not_converged(report.iterations));
        }
        let parts = Parts {
            settings: settings.clone(),
            target: summary.target.clone(),
            classes: summary.classes.clone(),
            positive: summary.positive,
            threshold: None,
            simulated: summary.provenance.is_simulated(),
            schema: self.schema.clone(),
            encoder: self.encoder.clone(),
            features: summary.features.clone(),
            deviations: self.deviations.clone(),
            classifier,
            calibration: None,
            class_factors: Vec::new(),
            report,
            costs: None,
            summary: Default::default(),
            leaf_rows: Default::default(),
            test_score: Default::default(),
            limits: None,
            intervals: Default::default(),
            held_out: Default::default(),
        };
        if !parts.is_consistent() {
            return Err(fit_overflowed());
        }
        let provenance = summary.provenance.clone().seeded(seed);
        Ok(Model(Arc::new(parts), provenance))
    }
}
