use cotejo::{Compare, Engine, Metric, ModelKind, Settings, SparkFile, Task, View, svm, text};

use crate::args::{CompareArgs, Maybe};
use crate::output::{self, CommandError, CommandResult};
use crate::{files, spark, subgroups};

pub fn run(args: &CompareArgs) -> CommandResult {
    files::check(&args.files, &args.rows)?;
    let is_svm = |model: &Settings| model.kind() == ModelKind::Svm;
    if args.subsample.is_some() && !models(args, Task::Classification).iter().any(is_svm) {
        return Err(CommandError(text!(
            "--subsample is for the SVM, which is not among --models. Add svm, or remove the flag.",
            "--subsample es para la SVM, que no está en --models. Añade svm o quita la opción."
        )));
    }
    let data = (!args.no_load)
        .then(|| args.rows.load(&args.reading))
        .transpose()?;
    data.iter()
        .try_for_each(|(table, ..)| subgroups::check(table, &args.by))?;
    let on_spark = args.no_load || args.engine == Some(Engine::Spark);
    let spark = spark::start(&args.spark, on_spark)?;
    let comparison = match data {
        Some((_, data, _)) => options(args, data.task()).run(&data)?,
        None => {
            options(args, Task::Classification).run_on_spark(&unloaded(args), &args.rows.prep())?
        }
    };
    let (by, divided) = subgroups::of(comparison.leader().evaluation(), &args.by);
    output::notices(comparison.notices());
    let printed = if args.json {
        output::result(&spark::with_startup(
            subgroups::in_json(comparison.json(), &by)?,
            spark,
        ))
    } else {
        output::result(&subgroups::on_page(comparison.summary(), &by).to_string())
    };
    let saved = files::write(&args.files, &comparison, |path| {
        comparison.save_report_with(&subgroups::on_page(View::new(), &by), path)
    });
    output::all_faults([printed, divided, saved])
}

fn unloaded(args: &CompareArgs) -> SparkFile {
    SparkFile::new(&args.rows.file)
        .reader(args.reading.reader())
        .maybe(args.rows.test.as_ref(), SparkFile::test)
}

fn options(args: &CompareArgs, task: Task) -> Compare {
    let tunable = args
        .metric
        .clone()
        .filter(|metric| !matches!(metric, Metric::Auc));
    let tuned =
        (args.tune_threshold.clone()).map(|metric| metric.or(tunable).unwrap_or(Metric::F1));
    let models = models(args, task).into_iter();
    let options = models.fold(Compare::new(), Compare::model);
    options
        .maybe(args.engine, Compare::engine)
        .maybe(args.runs, Compare::runs)
        .maybe(args.folds, Compare::folds)
        .maybe(args.repeats, Compare::repeats)
        .maybe(args.splits, Compare::splits)
        .maybe(args.metric.clone(), Compare::metric)
        .maybe(args.balanced.then_some(()), |options, ()| {
            options.balanced()
        })
        .maybe(tuned, Compare::tune_threshold)
        .maybe(args.costs.given(), |options, (missed, alarm)| {
            options.costs(missed, alarm)
        })
        .maybe(args.files.refit.then_some(()), |options, ()| {
            options.refit()
        })
}

/// Empty when the choice is left to the comparison.
fn models(args: &CompareArgs, task: Task) -> Vec<Settings> {
    let given = match args.subsample {
        Some(_) if args.models.is_empty() => {
            ModelKind::usual(task).iter().map(|&it| it.into()).collect()
        }
        _ => args.models.clone(),
    };
    let distinct = (given.iter().enumerate()).filter(|(at, model)| !given[..*at].contains(model));
    let sampled = |(_, model): (_, &Settings)| match (model.kind(), args.subsample) {
        (ModelKind::Svm, Some(rows)) => svm().subsample(rows).into(),
        _ => model.clone(),
    };
    distinct.map(sampled).collect()
}
