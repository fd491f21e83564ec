//! Size against speed, as an SVG.

use std::fmt::Write;

const WIDTH: f64 = 400.0;
const TOP: f64 = 56.0;
const HEIGHT: f64 = 300.0;
const RADIUS: f64 = 5.0;

/// About the width of a letter, and the height of a line.
const LETTER: f64 = 7.5;
const LINE: f64 = 12.0;

pub struct Point {
    pub name: &'static str,
    pub is_ours: bool,
    /// Over huff0's.
    pub size: f64,
    /// Decoding and encoding, in GB/s.
    pub speeds: [f64; 2],
}

pub fn draw(points: &[Point], sources: usize) -> String {
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"960\" height=\"430\" font-family=\"sans-serif\" font-size=\"13\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <text x=\"480\" y=\"416\" text-anchor=\"middle\" fill=\"#555\">Geometric means over {sources} sources, on one thread. Up and to the left is better.</text>\n"
    );
    let largest = points.iter().map(|point| point.size).fold(1.0, f64::max) + 0.3;
    let smallest = (points.iter().map(|point| point.size).fold(1.0, f64::min) - 0.1).max(0.0);
    let fastest = points.iter().flat_map(|point| point.speeds).fold(1.0, f64::max).ceil() + 0.5;
    for (panel, title) in ["Decoding, GB/s", "Encoding, GB/s"].into_iter().enumerate() {
        let left = 50.0 + 480.0 * panel as f64;
        let x = |size: f64| left + WIDTH * (size - smallest) / (largest - smallest);
        let top_speed = if panel == 0 {
            fastest
        } else {
            points.iter().map(|point| point.speeds[1]).fold(1.0, f64::max).ceil()
        };
        let y = |speed: f64| TOP + HEIGHT * (1.0 - speed / top_speed);
        let _ = writeln!(
            svg,
            "<text x=\"{left}\" y=\"34\" font-weight=\"bold\" font-size=\"15\">{title}</text>"
        );
        let _ = writeln!(
            svg,
            "<text x=\"{}\" y=\"392\" text-anchor=\"middle\">size, over huff0's</text>",
            left + WIDTH / 2.0
        );
        for speed in (0..=top_speed as u32).map(f64::from) {
            let _ = writeln!(svg, "<path d=\"M{left} {:.1}h{WIDTH}\" stroke=\"#ddd\"/>", y(speed));
            let _ = writeln!(
                svg,
                "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\" fill=\"#555\">{speed}</text>",
                left - 8.0,
                y(speed) + 4.0
            );
        }
        for size in (1..40)
            .map(|quarters| f64::from(quarters) / 4.0)
            .filter(|size| (smallest..largest).contains(size))
        {
            let _ = writeln!(svg, "<path d=\"M{:.1} {TOP}v{HEIGHT}\" stroke=\"#ddd\"/>", x(size));
            let _ = writeln!(
                svg,
                "<text x=\"{:.1}\" y=\"374\" text-anchor=\"middle\" fill=\"#555\">{size}</text>",
                x(size)
            );
        }
        let dots: Vec<(f64, f64)> =
            points.iter().map(|point| (x(point.size), y(point.speeds[panel]))).collect();
        let mut taken: Vec<Area> =
            dots.iter().map(|&(x, y)| Area { x, y, width: 2.0 * RADIUS }).collect();
        for (point, (x, y)) in points.iter().zip(dots) {
            let colour = if point.is_ours { "#c2410c" } else { "#334155" };
            let label = place_label(point.name, x, y, &taken);
            let _ = writeln!(
                svg,
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{RADIUS}\" fill=\"{colour}\"/>\n\
                 <text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" fill=\"{colour}\">{}</text>",
                label.x,
                label.y + LINE / 3.0,
                point.name
            );
            taken.push(label);
        }
    }
    svg + "</svg>\n"
}

/// One line high, and centred on `x` and `y`.
#[derive(Clone, Copy)]
struct Area {
    x: f64,
    y: f64,
    width: f64,
}

/// A place beside a dot that is clear of other dots and labels, to its right if that is.
fn place_label(name: &str, x: f64, y: f64, taken: &[Area]) -> Area {
    let width = LETTER * name.len() as f64;
    let (across, down) = (width / 2.0 + RADIUS + 4.0, LINE + 2.0);
    let aside = -width / 2.0;
    let sides =
        [(across, 0.0), (0.0, -down), (0.0, down), (aside, -down), (aside, down), (-across, 0.0)]
            .map(|(right, below)| Area { x: x + right, y: y + below, width });
    let is_clear = |label: &Area| {
        taken.iter().all(|other| {
            (other.x - label.x).abs() >= (other.width + width) / 2.0
                || (other.y - label.y).abs() >= LINE
        })
    };
    sides.into_iter().find(is_clear).unwrap_or(sides[0])
}
