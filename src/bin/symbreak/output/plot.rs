//! Line charts side by side, as SVG.

use plotters::coord::Shift;
use plotters::prelude::*;

const PANEL: (u32, u32) = (470, 380);
const LEGEND_WIDTH: u32 = 190;
/// Okabe and Ito's colours, which stay apart for colour-blind readers. Further lines are dashed.
const COLORS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub struct Panel {
    pub title: &'static str,
    pub x_label: &'static str,
    /// Whether each axis is logarithmic.
    pub is_log: [bool; 2],
    /// One for each name in the legend. A line may be empty.
    pub lines: Vec<Vec<[f64; 2]>>,
}

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub fn draw(title: &str, names: &[&str], panels: &[Panel]) -> std::io::Result<String> {
    let mut svg = String::new();
    let size: (u32, u32) =
        (PANEL.0 * panels.len() as u32 + LEGEND_WIDTH, PANEL.1.max(70 + 22 * names.len() as u32));
    draw_all(&SVGBackend::with_string(&mut svg, size).into_drawing_area(), title, names, panels)
        .map_err(std::io::Error::other)?;
    Ok(svg)
}

fn draw_all(
    root: &DrawingArea<SVGBackend<'_>, Shift>,
    title: &str,
    names: &[&str],
    panels: &[Panel],
) -> Drawn {
    root.fill(&WHITE)?;
    // XML has no way to write most control characters.
    let area = root.titled(&title.replace(char::is_control, " "), ("sans-serif", 22))?;
    let (charts, legend) = area.split_horizontally(PANEL.0 * panels.len() as u32);
    for (area, panel) in charts.split_evenly((1, panels.len())).iter().zip(panels) {
        draw_panel(area, panel)?;
    }
    for (i, name) in names.iter().enumerate() {
        let (y, pieces): (i32, &[[i32; 2]]) =
            (45 + 22 * i as i32, if i < COLORS.len() { &[[4, 30]] } else { &[[4, 14], [20, 30]] });
        for &[from, to] in pieces {
            legend.draw(&PathElement::new([(from, y), (to, y)], stroke(i)))?;
        }
        legend.draw(&Text::new(*name, (36, y - 7), ("sans-serif", 16)))?;
    }
    root.present()
}

fn stroke(line: usize) -> ShapeStyle {
    COLORS[line % COLORS.len()].stroke_width(2)
}

fn draw_panel(area: &DrawingArea<SVGBackend<'_>, Shift>, panel: &Panel) -> Drawn {
    let scaled = |point: &[f64; 2]| {
        [0, 1].map(|axis| if panel.is_log[axis] { point[axis].log10() } else { point[axis] })
    };
    let points = |line: &Vec<[f64; 2]>| -> Vec<[f64; 2]> {
        line.iter().map(scaled).filter(|p| p.iter().all(|c| c.is_finite())).collect()
    };
    let lines: Vec<Vec<[f64; 2]>> = panel.lines.iter().map(points).collect();
    let [x, y] = [0, 1].map(|axis| {
        let values = lines.iter().flatten().map(|point| point[axis]);
        let (low, high) = (
            values.clone().reduce(f64::min).unwrap_or(0.0),
            values.reduce(f64::max).unwrap_or(0.0),
        );
        match panel.is_log[axis] {
            true => low.floor()..high.ceil().max(low.floor() + 1.0),
            false if axis == 0 => 0.0..high.max(1.0),
            false => {
                let margin: f64 = ((high - low) * 0.04).max(1.0);
                (low - margin).max(0.0)..high + margin
            }
        }
    });
    let ticks = |axis: usize, range: &std::ops::Range<f64>| {
        if panel.is_log[axis] { (range.end - range.start) as usize + 1 } else { 6 }
    };
    let label =
        |axis: usize, value: f64| short(if panel.is_log[axis] { 10f64.powf(value) } else { value });
    let (x_ticks, y_ticks) = (ticks(0, &x), ticks(1, &y));
    let mut builder = ChartBuilder::on(area);
    builder
        .caption(panel.title, ("sans-serif", 18))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(54);
    let mut chart = builder.build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(225, 225, 225))
        .label_style(("sans-serif", 15))
        .x_desc(panel.x_label)
        .x_labels(x_ticks)
        .y_labels(y_ticks)
        .x_label_formatter(&|&value| label(0, value))
        .y_label_formatter(&|&value| label(1, value))
        .draw()?;
    for (i, line) in lines.iter().enumerate() {
        let points = line.iter().map(|&[x, y]| (x, y));
        if i < COLORS.len() {
            chart.draw_series(LineSeries::new(points, stroke(i)))?;
        } else {
            chart.draw_series(DashedLineSeries::new(points, 8, 5, stroke(i)))?;
        }
    }
    Ok(())
}

/// Such as `2.5k`.
fn short(value: f64) -> String {
    let (unit, suffix) = [(1e9, "G"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|(unit, _)| value >= *unit * 0.9999)
        .unwrap_or((1.0, ""));
    format!("{}{suffix}", (value / unit * 1000.0).round() / 1000.0)
}
