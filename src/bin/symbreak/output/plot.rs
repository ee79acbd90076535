//! Draws line charts side by side as SVG, with one legend for all charts. Lengths are in pixels.
//!
//! `benches/work.rs` includes this file too, so the file uses nothing else of the binary.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

/// The width of one chart.
const PANEL_WIDTH: u32 = 470;
/// The height of the plot, unless the legend needs more.
const MIN_HEIGHT: u32 = 380;
/// The width of the legend, to the right of the charts.
const LEGEND_WIDTH: u32 = 190;
/// The height that each name takes in the legend.
const LEGEND_ROW_HEIGHT: u32 = 22;
/// How far below the plot's title the first name of the legend lies.
const LEGEND_TOP: i32 = 45;
/// The height that the plot's title and the space around the legend take.
const LEGEND_PADDING: u32 = 70;
/// The space above and below the lines on a linear y axis, as a fraction of their range.
const Y_MARGIN: f64 = 0.04;
/// The most labels on a linear axis. More labels would crowd a chart of this size.
const LINEAR_TICKS: usize = 6;
/// Okabe and Ito's colours, which stay apart for colour-blind readers. Further lines use the same
/// colours again, and are dashed.
const COLORS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// The index of the x coordinate in a point.
const X: usize = 0;
/// The index of the y coordinate in a point.
const Y: usize = 1;

/// One chart of a plot.
pub struct Panel {
    /// The text above the chart, which says what the y axis measures.
    pub title: &'static str,
    /// The text below the x axis.
    pub x_label: &'static str,
    /// Whether the x axis and the y axis are logarithmic.
    pub is_log: [bool; 2],
    /// The points `[x, y]` of a line for each name in the legend. A line may be empty.
    pub lines: Vec<Vec<[f64; 2]>>,
}

/// A rectangle of the plot to draw in.
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
/// The result of drawing into an `Area`.
type DrawResult = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Returns the SVG text of a plot with these panels, whose lines the legend calls `names`.
pub fn draw(title: &str, names: &[&str], panels: &[Panel]) -> std::io::Result<String> {
    let width: u32 = PANEL_WIDTH * panels.len() as u32 + LEGEND_WIDTH;
    let height: u32 = MIN_HEIGHT.max(LEGEND_PADDING + LEGEND_ROW_HEIGHT * names.len() as u32);
    let mut svg = String::new();
    let root: Area<'_> = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
    draw_plot(root, title, names, panels).map_err(std::io::Error::other)?;
    Ok(svg)
}

/// Draws the title, the panels and the legend into `root`, and finishes the document.
fn draw_plot(root: Area<'_>, title: &str, names: &[&str], panels: &[Panel]) -> DrawResult {
    root.fill(&WHITE)?;
    // XML has no way to write most control characters.
    let body = root.titled(&title.replace(char::is_control, " "), ("sans-serif", 22))?;
    let (charts, legend) = body.split_horizontally(PANEL_WIDTH * panels.len() as u32);
    for (area, panel) in charts.split_evenly((1, panels.len())).iter().zip(panels) {
        draw_panel(area, panel)?;
    }
    draw_legend(&legend, names)?;
    root.present()
}

/// Draws each name beside a short sample of its line.
fn draw_legend(area: &Area<'_>, names: &[&str]) -> DrawResult {
    for (index, name) in names.iter().enumerate() {
        let y: i32 = LEGEND_TOP + LEGEND_ROW_HEIGHT as i32 * index as i32;
        let dashes: &[[i32; 2]] = if is_dashed(index) { &[[4, 14], [20, 30]] } else { &[[4, 30]] };
        for &[left, right] in dashes {
            area.draw(&PathElement::new([(left, y), (right, y)], line_style(index)))?;
        }
        area.draw(&Text::new(*name, (36, y - 7), ("sans-serif", 16)))?;
    }
    Ok(())
}

/// Returns the colour and the width of the line with this index.
fn line_style(index: usize) -> ShapeStyle {
    COLORS[index % COLORS.len()].stroke_width(2)
}

/// Returns whether the line with this index is dashed, because an earlier line has its colour.
fn is_dashed(index: usize) -> bool {
    index >= COLORS.len()
}

/// Draws one chart with its axes and its lines.
fn draw_panel(area: &Area<'_>, panel: &Panel) -> DrawResult {
    // A logarithmic axis is drawn as a linear axis of exponents, so both kinds have the same type.
    let lines: Vec<Vec<[f64; 2]>> =
        panel.lines.iter().map(|line| scale_points(line, panel.is_log)).collect();
    let x_range: Range<f64> = axis_range(&lines, X, panel.is_log[X]);
    let y_range: Range<f64> = axis_range(&lines, Y, panel.is_log[Y]);
    let x_ticks: usize = tick_count(&x_range, panel.is_log[X]);
    let y_ticks: usize = tick_count(&y_range, panel.is_log[Y]);

    let mut builder = ChartBuilder::on(area);
    builder
        .caption(panel.title, ("sans-serif", 18))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(54);
    let mut chart = builder.build_cartesian_2d(x_range, y_range)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225))
        .label_style(("sans-serif", 15))
        .x_desc(panel.x_label)
        .x_labels(x_ticks)
        .y_labels(y_ticks)
        .x_label_formatter(&|&value| tick_label(value, panel.is_log[X]))
        .y_label_formatter(&|&value| tick_label(value, panel.is_log[Y]))
        .draw()?;
    for (index, line) in lines.iter().enumerate() {
        let points = line.iter().map(|&[x, y]| (x, y));
        if is_dashed(index) {
            chart.draw_series(DashedLineSeries::new(points, 8, 5, line_style(index)))?;
        } else {
            chart.draw_series(LineSeries::new(points, line_style(index)))?;
        }
    }
    Ok(())
}

/// Replaces each coordinate on a logarithmic axis with its logarithm to the base 10. Drops the
/// points that cannot be drawn, such as a zero on a logarithmic axis.
fn scale_points(points: &[[f64; 2]], is_log: [bool; 2]) -> Vec<[f64; 2]> {
    let mut scaled: Vec<[f64; 2]> = Vec::new();
    for &[x, y] in points {
        let x: f64 = if is_log[X] { x.log10() } else { x };
        let y: f64 = if is_log[Y] { y.log10() } else { y };
        if x.is_finite() && y.is_finite() {
            scaled.push([x, y]);
        }
    }
    scaled
}

/// Returns the range that `axis` shows, for lines that are already scaled.
fn axis_range(lines: &[Vec<[f64; 2]>], axis: usize, is_log: bool) -> Range<f64> {
    let values = lines.iter().flatten().map(|point| point[axis]);
    let low: f64 = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high: f64 = values.reduce(f64::max).unwrap_or(0.0);
    if is_log {
        // The axis runs from one power of ten to another, and spans at least a factor of ten.
        low.floor()..high.ceil().max(low.floor() + 1.0)
    } else if axis == X {
        0.0..high.max(1.0)
    } else {
        // The lines of good engines lie close together, so the y axis need not start at zero.
        let margin: f64 = ((high - low) * Y_MARGIN).max(1.0);
        // The axis goes below 0 only for negative values, such as a total cost.
        let start: f64 = if low < 0.0 { low - margin } else { (low - margin).max(0.0) };
        start..high + margin
    }
}

/// Returns the most labels for an axis. A logarithmic axis gets a label at each power of ten.
fn tick_count(range: &Range<f64>, is_log: bool) -> usize {
    if is_log { (range.end - range.start) as usize + 1 } else { LINEAR_TICKS }
}

/// Returns the label at the scaled `position` on an axis, in a short form such as `2.5k`.
fn tick_label(position: f64, is_log: bool) -> String {
    let value: f64 = if is_log { 10f64.powf(position) } else { position };
    // Rounding may leave a power of ten just below its unit, and 1k must not be shown as 1000.
    let (unit, suffix) = [(1e9, "G"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|&(unit, _)| value >= unit * 0.9999)
        .unwrap_or((1.0, ""));
    let to_three_places: f64 = (value / unit * 1000.0).round() / 1000.0;
    format!("{to_three_places}{suffix}")
}
