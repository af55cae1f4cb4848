use serde_json::{Value, json};

use super::Failure;
use super::verdict::{doubts, verdict};
use crate::base::Notice;
use crate::eval::evaluation::{Evaluation, Runs};
use crate::eval::metrics::{DataSummary, Metric};
use crate::eval::significance::{Difference, Method, Outcome, Ranking, Standing};

/// The keys that comparisons and studies share.
pub(crate) fn report_json(
    summary: &DataSummary,
    baseline_accuracy: f64,
    results: &[Runs],
    failures: &[Failure],
    notices: &[Notice],
) -> Value {
    let mut report = json!({
        "rows": summary.rows,
        "train_rows": summary.train_rows,
        "test_rows": summary.test_rows,
        "simulated": summary.provenance.is_simulated(),
        "task": summary.task().key(),
        "target": summary.target,
        "features": summary.features,
        "classes": summary.classes,
        "positive": summary.positive.map(|class| &summary.classes[class]),
        "notices": notices.iter().map(Notice::to_string).collect::<Value>(),
        "notice_kinds": notices.iter().map(Notice::kind).collect::<Vec<_>>(),
        "doubts": doubts(notices),
        "results": results.iter().map(result).collect::<Value>(),
        "failures": failures.iter().map(failure).collect::<Value>(),
    });
    match results.first().filter(|_| summary.centre.is_some()) {
        Some(first) => add_baseline_errors(&mut report, first.evaluation()),
        None => report["baseline_accuracy"] = json!(baseline_accuracy),
    }
    report
}

fn add_baseline_errors(object: &mut Value, evaluation: &Evaluation) {
    for metric in Metric::OF_VALUES {
        object[format!("baseline_{}", metric.key())] = json!(evaluation.baseline_score(&metric));
    }
}

pub(crate) fn add_ranking(report: &mut Value, ranking: &Ranking) {
    report["verdict"] = json!(verdict(ranking).lines().join("\n"));
    report["outcome"] = json!(match ranking.outcome() {
        Outcome::NothingBeatsBaseline => "nothing_beats_baseline",
        Outcome::NoRealDifference => "no_real_difference",
        Outcome::Winner => "winner",
        Outcome::OrdersBetterThanChance => "orders_better_than_chance",
    });
    report["too_few_rows"] = json!(ranking.too_few);
    if let Method::NewSplits(count) = ranking.method {
        report["splits"] = json!(count);
    }
    report["group"] = json!(ranking.group_column);
    let auc_test = |place: usize| {
        let test = ranking.auc_test(place)?;
        Some(json!({
            "name": ranking.standings[place].name().to_string(),
            "auc": test.auc,
            "p_value": test.p,
            "real": test.is_real(),
        }))
    };
    report["orderings"] = ranking.model_places().filter_map(auc_test).collect();
    report["metric"] = json!(ranking.metric.key());
    report["test"] = json!(match ranking.method {
        Method::Folds { .. } | Method::Splits(_) | Method::NewSplits(_) => "corrected_t",
        Method::McNemar => "mcnemar",
        Method::Bootstrap => "bootstrap",
    });
    report["standings"] = ranking.standings.iter().map(standing).collect();
    report["differences"] = ranking.differences.iter().map(difference).collect();
}

fn result(runs: &Runs) -> Value {
    let (model, evaluation) = (runs.model(), runs.evaluation());
    let settings = model.settings();
    let mut result = json!({
        "model": settings.kind().key(),
        "engine": settings.engine().key(),
        "name": runs.name().to_string(),
        "settings": settings.describe().to_string(),
        "fitted_rows": model.fitted_rows(),
        "test_rows": evaluation.summary.test_rows,
        "converged": model.converged(),
        "fit_seconds": runs.fit_seconds(),
        "predict_seconds": runs.predict_seconds(),
    });
    for metric in Metric::all_for(model.task()) {
        result[metric.key()] = json!(evaluation.score(&metric));
    }
    if model.is_regression() {
        add_baseline_errors(&mut result, evaluation);
        result["rmses"] = json!(runs.scores());
        result["coverage"] = json!(evaluation.coverage().ok());
        result["interval_width"] = json!(evaluation.interval_width().ok());
        return result;
    }
    result["threshold"] = json!(model.threshold());
    result["test_error"] = json!(evaluation.test_error());
    result["baseline_accuracy"] = json!(evaluation.baseline_accuracy());
    result["confusion"] = json!(evaluation.confusion());
    result["accuracies"] = json!(runs.accuracies());
    result["mean_accuracy"] = json!(runs.mean_accuracy());
    result["log_loss"] = json!(evaluation.log_loss());
    result["brier"] = json!(evaluation.brier());
    if let Some(totals) = evaluation.total_costs() {
        result["saving"] = json!(totals.saving_per_row());
        result["costs"] = json!({
            "false_negative": totals.costs.false_negative,
            "false_positive": totals.costs.false_positive,
            "model": totals.model,
            "blind_policy": totals.blind,
        });
    }
    if let Some(variant) = runs.variant {
        result["variant"] = json!(variant);
    }
    result
}

fn failure(failure: &Failure) -> Value {
    json!({
        "model": failure.settings().kind().key(),
        "engine": failure.settings().engine().key(),
        "name": failure.name().to_string(),
        "error": failure.error().to_string(),
    })
}

fn standing(standing: &Standing) -> Value {
    json!({
        "name": standing.name().to_string(),
        "baseline": standing.is_baseline(),
        "score": standing.score(),
        "interval": standing.interval(),
        "fold_scores": standing.fold_scores(),
    })
}

fn difference(pair: &Difference) -> Value {
    json!({
        "higher": pair.names().0.to_string(),
        "lower": pair.names().1.to_string(),
        "difference": pair.value(),
        "interval": pair.interval(),
        "p_value": pair.p_value(),
        "real": pair.is_real(),
    })
}
