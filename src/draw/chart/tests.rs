//! Every kind of chart, with plain and awkward data, must keep its labels apart and on the page.

use ndarray::Array2;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::canvas::UNITS_PER_PIXEL;
use super::font::Font;
use super::{Bar, Chart, Colour, Series, TreeNode, curve};
use crate::base::isolated::run_alone;
use crate::base::{ErrorKind, Text};

const HOSTILE: &str = "<script>$x$ & \u{1b}[31m\u{0}\u{FFFF} 日本語 WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW end";

fn names(count: usize, stem: &str) -> Vec<String> {
    (0..count).map(|index| format!("{stem} {index}")).collect()
}

fn tree(depth: usize, class: usize, feature: &str) -> TreeNode {
    let rows = text!("11024 rows, 89% no", "11024 filas, 89% no");
    let (first, children) = match depth {
        0 => (["no", "yes"][class].into(), Vec::new()),
        _ => (
            format!("{feature} ≤ 5087.65").into(),
            vec![tree(depth - 1, 0, feature), tree(depth - 1, 1, feature)],
        ),
    };
    TreeNode {
        lines: vec![first, rows],
        class,
        children,
    }
}

fn confusion(classes: usize, stem: &str, hits: usize) -> Chart {
    let count = |row: usize, column| {
        if row == column {
            hits
        } else {
            (row * 7 + column * 3) % 11 / 8 * hits / 9
        }
    };
    let row = |row| (0..classes).map(|column| count(row, column)).collect();
    let counts: Vec<Vec<usize>> = (0..classes).map(row).collect();
    let title = text!("Confusion matrix", "Matriz de confusión");
    Chart::confusion(title, &names(classes, stem), &counts)
}

fn network(sizes: &[usize], stem: &str) -> Chart {
    let weight = |(row, column): (usize, usize)| ((row * 13 + column * 7) as f64).sin().powi(3);
    let layer = |pair: &[usize]| Array2::from_shape_fn((pair[1], pair[0]), weight);
    let layers: Vec<_> = sizes.windows(2).map(layer).collect();
    let (inputs, outputs) = (names(sizes[0], stem), names(sizes[sizes.len() - 1], stem));
    Chart::network(text!("The network", "La red"), &inputs, &layers, &outputs)
}

/// One chart of each kind that takes values, all with the same name and numbers.
fn charts_of(name: &Text, values: &[f64], log: bool) -> Vec<Chart> {
    let points = || values.iter().copied().zip(values.iter().rev().copied());
    let bar = |&value: &f64| {
        Bar::new(name, value)
            .interval(value / 2.0, value)
            .dots([value])
    };
    let xy = Chart::xy(name, name, name)
        .series(Series::line(name, points()).band(points()))
        .series(Series::steps(name, points()).dashed())
        .series(Series::points(name, points()).rings())
        .vertical(values.first().copied().unwrap_or(1.0), name);
    let histogram = Chart::histogram(name, name, [(name, values.to_vec())]);
    let bars = values
        .iter()
        .map(bar)
        .fold(Chart::bars(name, name), Chart::bar);
    if log {
        vec![xy.log_x().log_y(), histogram.log_x().log_y(), bars.log_x()]
    } else {
        vec![xy, histogram, bars]
    }
}

fn gallery() -> Vec<Chart> {
    let plain = text!("Time to fit (seconds)", "Tiempo de ajuste (segundos)");
    let awkward: [&[f64]; 9] = [
        &[],
        &[0.0, 0.0],
        &[0.89; 3],
        &[f64::NAN, f64::INFINITY, f64::NEG_INFINITY],
        &[-3.0, 0.0, f64::NAN, 2.0],
        &[2e-6, 0.004, 1.0, 370.0],
        &[1000.0, 41188.0, 4e6],
        &[f64::MIN, f64::MAX, f64::MIN_POSITIVE, 5e-324],
        &[1.0, 1.0 + 1e-11],
    ];
    let mut charts = Vec::new();
    for log in [false, true] {
        charts.extend(
            awkward
                .iter()
                .flat_map(|values| charts_of(&plain, values, log)),
        );
        charts.extend(charts_of(
            &Text::new(HOSTILE, HOSTILE.repeat(9)),
            &[1.0, 2.0],
            log,
        ));
    }
    for name in ["nr.employed", HOSTILE] {
        charts.extend([0, 1, 3, 5, 7].map(|depth| Chart::tree(name, tree(depth, 0, name))));
        charts.extend([0, 1, 2, 7, 10, 15, 30, 70].map(|classes| confusion(classes, name, 950)));
        let shapes: [&[usize]; 4] = [&[10, 11, 3, 2], &[1, 1], &[60, 200, 30], &[20; 9]];
        charts.extend(shapes.map(|sizes| network(sizes, name)));
    }
    charts
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    let (_, rest) = element.split_once(&format!(" {name}=\""))?;
    rest.split('"').next()
}

fn number(element: &str, name: &str) -> f64 {
    attribute(element, name).unwrap().parse().unwrap()
}

/// The left, top, right and bottom of a `<text>` element, in pixels.
fn bounds(element: &str, text: &str) -> [f64; 4] {
    let [x, y, size] = ["x", "y", "font-size"].map(|name| number(element, name) / UNITS_PER_PIXEL);
    let mut font = Font::sized(size);
    font.bold = attribute(element, "font-weight").is_some();
    let length = font.width(text);
    let before = match attribute(element, "text-anchor") {
        Some("middle") => length / 2.0,
        Some("end") => length,
        _ => 0.0,
    };
    let drop = attribute(element, "dy").unwrap().strip_suffix("em");
    let above = size * (0.85 - drop.unwrap().parse::<f64>().unwrap());
    if attribute(element, "transform").is_some() {
        [x - above, y + before - length, x - above + size, y + before]
    } else {
        [x - before, y - above, x - before + length, y - above + size]
    }
}

fn assert_tidy(chart: &Chart, which: &str) {
    let svg = chart.clone().simulated(true).svg().unwrap();
    let (width, height) = (number(&svg, "width"), number(&svg, "height"));
    let mut written: Vec<([f64; 4], String)> = Vec::new();
    for (element, text) in svg.split('<').filter_map(|tag| tag.split_once('>')) {
        // plotters keeps every shape within the page's width, but not within its final height.
        let corners = attribute(element, "points").unwrap_or("").split([' ', ',']);
        let levels = ["y", "y1", "y2", "cy"].map(|name| attribute(element, name));
        for level in corners
            .skip(1)
            .step_by(2)
            .chain(levels.into_iter().flatten())
        {
            let level = level.parse::<f64>().unwrap() / UNITS_PER_PIXEL;
            assert!(
                0.0 < level && level < height,
                "{which}: {element} is off the page"
            );
        }
        if !element.starts_with("text ") {
            continue;
        }
        let text = (text.replace("&lt;", "<").replace("&gt;", ">")).replace("&amp;", "&");
        let [left, top, right, bottom] = bounds(element, &text);
        let is_on_page = left >= 0.0 && top >= 0.0 && right <= width && bottom <= height;
        assert!(is_on_page, "{which}: {text:?} is off the page");
        for (b, other) in &written {
            let apart = right <= b[0] || b[2] <= left || bottom <= b[1] || b[3] <= top;
            assert!(apart, "{which}: {text:?} overlaps {other:?}");
        }
        written.push(([left, top, right, bottom], text));
    }
    assert!(!written.is_empty(), "{which} has no labels");
}

#[test]
fn labels_stay_apart_and_on_the_page() {
    if run_alone(&["en", "es", "both"]) {
        return;
    }
    for (index, chart) in gallery().iter().enumerate() {
        assert_tidy(chart, &format!("chart {index}"));
    }
}

#[test]
fn values_of_any_size_are_drawn_tidily() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    for case in 0..300 {
        let centre = random.gen_range(-1.0..3.0) * 10f64.powi(random.gen_range(-14..20));
        let spread = centre * 10f64.powi(random.gen_range(-16..3));
        let values = [(); 4].map(|()| centre + spread * random.gen_range(-1.0..1.0));
        for chart in charts_of(&"x".into(), &values, case % 2 == 0) {
            assert_tidy(&chart, &format!("{values:?}"));
        }
    }
}

#[test]
fn downsampling_keeps_a_spike_and_both_ends() {
    let height = |index| if index == 54_321 { 200.0 } else { 10.0 };
    let points: Vec<_> = (0..100_000)
        .map(|i| (f64::from(i) / 200.0, height(i)))
        .collect();
    let downsampled = curve::downsample(&points);
    assert!(downsampled.len() < 10);
    assert!(
        [0, 54_321, 99_999]
            .iter()
            .all(|&index| downsampled.contains(&points[index]))
    );
}

#[test]
fn a_line_is_cut_where_it_leaves_the_plot() {
    let points = [
        (-10.0, 5.0),
        (5.0, 5.0),
        (5.0, 20.0),
        (8.0, 20.0),
        (8.0, 0.0),
    ];
    let mut pieces = curve::clip(&points, (10.0, 10.0));
    for point in pieces.iter_mut().flatten() {
        *point = (
            (point.0 * 10.0).round() / 10.0,
            (point.1 * 10.0).round() / 10.0,
        );
    }
    let expected = [
        vec![(0.0, 5.0), (5.0, 5.0), (5.0, 10.0)],
        vec![(8.0, 10.0), (8.0, 0.0)],
    ];
    assert_eq!(pieces, expected);
}

#[test]
fn diagrams_refuse_names_that_do_not_match_their_numbers() {
    let two = names(2, "class");
    for chart in [
        Chart::confusion("", &two, &[vec![1, 2], vec![3]]),
        Chart::network("", &two, &[Array2::zeros((2, 3))], &two),
        Chart::network("", &two, &[], &two),
    ] {
        assert_eq!(chart.svg().unwrap_err().kind(), ErrorKind::Data);
    }
}

#[test]
fn a_model_keeps_its_colour_in_lines_and_bars() {
    let line = Series::line("", [(0.0, 0.0), (1.0, 1.0)]).colour(Colour::Tree);
    let bar = Bar::new("", 1.0).colour(Colour::Tree);
    for chart in [
        Chart::xy("", "", "").series(line),
        Chart::bars("", "").bar(bar),
    ] {
        assert!(chart.svg().unwrap().contains("#009E73"));
    }
}
