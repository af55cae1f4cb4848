"""The figures of lesson 10b, computed again by scikit-learn and pandas from its saved scores."""

import json
import re
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn import metrics

from builders import NOTEBOOKS
from cotejo_report.cells import code_of, has_code
from cotejo_report.files import read_notebook
from kernels import notebook

pytestmark = pytest.mark.kernel
MISSED, WASTED = 100, 15
EXPORT = """
past.save("past.csv")?;
may.save("may.csv")?;
let (all_features, all_labels) = (Features::assemble(&past, ["age"])?, Labels::index(&past, "y")?);
let places = Split::stratified(0.7).rows(&all_features, &all_labels, data.seed())?;
std::fs::write("test-rows.json", format!("{:?}", places.test()))?;
tuned.predict(&past)?.save("past-scores.csv")?;
saved.predict(&may)?.save("may-scores.csv")?;
std::fs::write("tested.json", tested.by("contact")?.json()?)?;
std::fs::write("may.json", in_may.json()?)?;
std::fs::write("list.csv", list.csv()?)?;
let few = past.head(300);
tuned.partial_dependence(&few, "age")?.table().save("dependence.csv")?;
for age in Table::new(tuned.partial_dependence(&few, "age")?.frame()?)?.numbers("age")? {
    tuned.predict(&few.with_column("age", |_| age)?)?.save(format!("age-{age}.csv"))?;
}
std::fs::write("scratch.json", format!("{costs:?}"))?;
"""


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    """The folder in which the lesson ran, and the text of its outputs."""
    folder = tmp_path_factory.mktemp("calls")
    cells = read_notebook(NOTEBOOKS / "10b-whom-to-call.ipynb").cells
    teaching = [cell for cell in cells if has_code(cell) and not cell.metadata.get("tags")]
    with notebook(folder, COTEJO_LANG="en") as book:
        shown = [book.value(code_of(cell)) or "" for cell in teaching]
        book.value(EXPORT)
    return folder, "\n".join(shown)


def scored(folder, name):
    rows = pd.read_csv(folder / f"{name}.csv")
    answers = pd.read_csv(folder / f"{name}-scores.csv")
    return rows.assign(
        truth=rows.y == "yes", score=answers.score_yes, called=answers.prediction == "yes"
    )


def report(folder, name):
    return json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def rows(lesson):
    folder = lesson[0]
    past = scored(folder, "past")
    tested = report(folder, "test-rows")
    return {"tested": past.iloc[tested], "trained": past.drop(tested), "may": scored(folder, "may")}


def cost(truth, called):
    return MISSED * (truth & ~called).sum() + WASTED * (~truth & called).sum()


def expected(rows):
    truth, called = rows.truth, rows.called
    blind = min(MISSED * truth.sum(), WASTED * (~truth).sum())
    return {
        "accuracy": metrics.accuracy_score(truth, called),
        "balanced_accuracy": metrics.balanced_accuracy_score(truth, called),
        "precision": metrics.precision_score(truth, called, zero_division=np.nan),
        "recall": metrics.recall_score(truth, called),
        "f1": metrics.f1_score(truth, called),
        "mcc": metrics.matthews_corrcoef(truth, called),
        "auc": metrics.roc_auc_score(truth, rows.score),
        "saving": (blind - cost(truth, called)) / len(rows),
    }


def losses(truth, score):
    return {
        "log_loss": metrics.log_loss(truth, score),
        "brier": metrics.brier_score_loss(truth, score),
    }


def assert_same(ours, theirs):
    found = {key: np.nan if ours[key] is None else ours[key] for key in theirs}
    assert found == pytest.approx(theirs, abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("name", ["tested", "may"])
def test_metrics_and_costs(lesson, rows, name):
    own, result = rows[name], report(lesson[0], name)["results"][0]
    assert_same(result, expected(own) | losses(own.truth, own.score))
    assert (own.called == (own.score >= result["threshold"])).all()
    assert result["confusion"] == metrics.confusion_matrix(own.truth, own.called).tolist()
    assert f"errors cost {cost(own.truth, own.called)}." in lesson[1]


def test_the_baselines_losses_and_the_cost_from_scratch(lesson, rows):
    truth, score = rows["tested"].truth, rows["tested"].score
    share = np.full(len(truth), rows["trained"].truth.mean())
    for name, value in zip(["Log loss", "Brier score"], losses(truth, share).values(), strict=True):
        assert re.search(rf"{name} +[\d.]+ +{value:.4f}", lesson[1])
    assert report(lesson[0], "scratch") == [cost(truth, score >= at) for at in (0.5, 0, 1.1)]


def test_the_saved_model_remembers_its_test(lesson, rows):
    tested, then = rows["tested"], report(lesson[0], "may")["when_trained"]
    assert_same(then, expected(tested) | losses(tested.truth, tested.score))
    assert (then["rows"], then["fitted_rows"]) == (len(tested), len(rows["trained"]))


def test_subgroups(lesson, rows):
    groups = rows["tested"].groupby("contact")
    ours = report(lesson[0], "tested")["by"]
    assert [(one["value"], one["rows"]) for one in ours] == [*groups.size().items()]
    for one, (_, own) in zip(ours, groups, strict=True):
        assert_same(one, expected(own))
        found = stats.binomtest((own.truth & own.called).sum(), own.truth.sum())
        assert one["intervals"]["recall"] == pytest.approx([*found.proportion_ci(method="wilson")])


def test_partial_dependence(lesson):
    folder = lesson[0]
    ours = pd.read_csv(folder / "dependence.csv")
    means = [pd.read_csv(folder / f"age-{age:g}.csv").score_yes.mean() for age in ours.age]
    assert len(ours) > 10
    assert [*ours.score_yes] == pytest.approx(means)


def test_the_list_and_what_it_finds(lesson, rows):
    ours = pd.read_csv(StringIO((lesson[0] / "list.csv").read_text(encoding="utf-8")))
    may = rows["may"]
    best = may.sort_values("score", ascending=False, kind="stable").head(200)
    assert [*ours.client] == [*best.client]
    for reason, (_, client) in zip(ours.reason_1, best.iterrows(), strict=True):
        column, value = re.fullmatch(r"(\w+) = (.*) \(yes: [+-][\d.]+\)", reason).groups()
        assert value == str(client[column])
    # Rows that tie with the last one count in proportion.
    above, tied = may[may.score > best.score.min()], may[may.score == best.score.min()]
    found = above.truth.sum() + (200 - len(above)) * tied.truth.mean()
    assert f"list find {found:.0f} subscribers" in lesson[1]
    assert f"200 calls find {200 * may.truth.mean():.0f}." in lesson[1]


def test_the_shares_of_the_drift_notice(lesson, rows, has_real_data):
    if not has_real_data:
        pytest.skip("the drift was not checked on the real data: set COTEJO_DATA")
    later = report(lesson[0], "may")
    notice = later["notices"][later["notice_kinds"].index("drift")]
    pattern = r"`(\w+)` is (?:above (\S+)|“(.+?)”) in ([\d.]+)% of these rows, against ([\d.]+)%"
    shifts = re.findall(pattern, notice)
    assert len(shifts) == 4
    past = pd.concat([rows["trained"], rows["tested"]])
    for column, edge, category, *shares in shifts:
        for own, share in zip([rows["may"], past], shares, strict=True):
            holds = own[column] > float(edge) if edge else own[column] == category
            assert float(share) == pytest.approx(100 * holds.mean(), abs=0.5)
