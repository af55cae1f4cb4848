//! Charts, through the public API.

use cotejo::prelude::*;

fn plane() -> Chart {
    Chart::xy("Title", "x", "y")
}

/// Everything written on the chart.
fn labels(chart: &Chart) -> Vec<String> {
    let svg = chart.svg().unwrap();
    let text = |element: &str| {
        element
            .split(['>', '<'])
            .nth(1)
            .unwrap()
            .replace('\u{A0}', " ")
    };
    svg.split("<text").skip(1).map(text).collect()
}

fn assert_labelled(chart: &Chart, expected: &[&str]) {
    let labels = labels(chart);
    for label in expected {
        assert!(
            labels.iter().any(|found| found == label),
            "no {label} in {labels:?}"
        );
    }
}

#[test]
fn log_axes_read_as_plain_numbers() {
    let times = Series::line("fit", [(1e3, 1e-6), (4e6, 400.0)]);
    let chart = plane().series(times).log_x().log_y();
    assert_labelled(&chart, &["1000", "1 000 000", "0.000001", "0.01", "100"]);
}

#[test]
fn whole_numbers_get_whole_ticks() {
    let chart = plane().series(Series::line("", [(1.0, 10.0), (3.0, 12.0)]));
    assert_labelled(&chart, &["1", "2", "3", "10", "11", "12"]);
    assert!(!labels(&chart).iter().any(|label| label.contains('.')));
}

#[test]
fn values_that_cannot_be_drawn_are_counted() {
    let points = [
        (1.0, 1.0),
        (2.0, 0.0),
        (3.0, f64::NAN),
        (4.0, -1.0),
        (5.0, 2.0),
    ];
    let chart = plane().series(Series::line("", points));
    assert!(labels(&chart).iter().any(|label| label.ends_with("): 1.")));
    assert!(
        labels(&chart.log_y())
            .iter()
            .any(|label| label.ends_with("): 3."))
    );
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let short_band = Series::line("", [(0.0, 0.0), (1.0, 1.0)]).band([(0.0, 1.0)]);
    let unit = (0.0, 1.0);
    for (chart, named) in [
        (plane().x_range(f64::NAN, 1.0), "`x_range`"),
        (plane().y_range(0.0, 1.0).log_y(), "`y_range`"),
        (plane().series(short_band), "`band`"),
        (plane().bar(Bar::new("", 1.0)), "`Chart::bars`"),
        (Chart::bars("", "").log_y(), "log_y"),
        (
            Chart::regions("", "", "", unit, (0.0, f64::INFINITY), |_, _| 0),
            "`y_range`",
        ),
    ] {
        let message = chart.svg().unwrap_err().to_string();
        assert!(message.contains(named), "{message}");
    }
}

#[test]
fn large_inputs_make_small_files() {
    let wave = || (0..200_000).map(|i| (f64::from(i), f64::from(i).sin()));
    let cloud = plane().series(Series::points("", wave()));
    assert!(
        labels(&cloud)
            .iter()
            .any(|label| label.contains("1200") && label.contains("200000"))
    );
    let ends = (-2.0, 2.0);
    let disc = Chart::regions("", "", "", ends, ends, |x, y| usize::from(x.hypot(y) < 1.0));
    let dashes = plane().series(Series::line("", wave()).dashed());
    let curve = plane().series(Series::line("", wave()));
    for (chart, most_bytes) in [
        (cloud, 100_000),
        (curve, 40_000),
        (dashes, 60_000),
        (disc, 15_000),
    ] {
        let bytes = chart.svg().unwrap().len();
        assert!(bytes < most_bytes, "{bytes} bytes");
    }
}

#[test]
fn a_histogram_counts_each_whole_number_apart() {
    let values = [vec![1.0; 40], vec![2.0; 40], vec![3.0; 10]].concat();
    let chart = Chart::histogram("", "x", [("", values)]);
    assert_labelled(&chart, &["1", "2", "3", "40"]);
    assert!(!labels(&chart).contains(&"50".to_owned()));
}

#[test]
fn a_bar_cut_off_from_zero_becomes_a_dot() {
    let chart = Chart::bars("", "").bar(Bar::new("tree", 0.914));
    assert!(!chart.svg().unwrap().contains("<circle"));
    assert!(chart.x_range(0.88, 0.92).svg().unwrap().contains("<circle"));
}

#[test]
fn alt_text_has_the_figures_unless_it_is_given() {
    let chart = Chart::bars("Accuracy", "share").bar(Bar::new("tree", 0.914));
    assert!(chart.to_string().contains("tree: 0.9140"));
    let chart = chart.alt("The tree leads.").simulated(false);
    assert_eq!(chart.to_string(), "[Accuracy]\nThe tree leads.");
    assert!(
        chart
            .view()
            .html()
            .contains("alt=\"Accuracy. The tree leads.\"")
    );
}

#[test]
fn a_dashed_line_has_gaps() {
    let strokes = |series| {
        plane()
            .series(series)
            .svg()
            .unwrap()
            .matches("<polyline")
            .count()
    };
    let line = Series::line("", [(0.0, 0.0), (1.0, 1.0)]);
    assert!(strokes(line.clone().dashed()) > strokes(line) + 40);
}

#[test]
fn a_short_log_axis_has_ticks() {
    let chart = plane().series(Series::line("", [(2.0, 0.3), (90.0, 0.7)]));
    assert_labelled(&chart.log_x().log_y(), &["2", "5", "20", "50", "0.4"]);
}

#[test]
fn values_far_beyond_a_range_are_cut_off() {
    let far = [(-1e100, -1e100), (0.5, 0.5), (1e100, 1e100)];
    let line = Series::line("", far).dashed().band(far);
    let bar = Bar::new("", 1e100).interval(-1e100, 1e100);
    for chart in [
        plane().series(line).y_range(0.0, 1.0),
        Chart::bars("", "").bar(bar),
    ] {
        assert!(chart.x_range(0.0, 1.0).svg().unwrap().len() < 20_000);
    }
}
