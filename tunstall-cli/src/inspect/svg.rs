//! Draws the tree from left to right, with a row for each word.

use std::fmt::Write;

use tunstall_core::{Alphabet, Code, Figures, Method, Spec, TreeNode};

use super::fold::{Shape, fold};
use super::{probability, show};

/// Marks a file as one that may be drawn over.
pub(super) const SIGNATURE: &str = "<!-- drawn by tunstall inspect -->";

const MARGIN: f64 = 24.0;
const TOP: f64 = 96.0;
const ROW: f64 = 24.0;

/// The width of a character in the 12-pixel monospace font.
const CHARACTER: f64 = 7.3;

const LONGEST_SYMBOL: usize = 14;
const LONGEST_WORD: usize = 48;

const STYLE: &str = "text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1c2430;white-space:pre}\
    .title{font-size:15px;font-weight:bold}.symbol{font-weight:bold;fill:#b3401a}.quiet{fill:#66707d}.small{font-size:10px;fill:#66707d}\
    path{fill:none;stroke:#66707d;stroke-width:1.2}.stop{stroke-dasharray:4 3}.leader{stroke:#c9cfd6;stroke-dasharray:1 4}\
    circle{fill:#fff;stroke:#1c2430;stroke-width:1.2}circle.word{fill:#1f6fb2;stroke:none}polygon{fill:#c9cfd6;stroke:#66707d}";

/// A line of the table beside the tree: its word, probability and codeword.
struct Row {
    x: f64,
    cells: [String; 3],
    is_word: bool,
}

struct Picture<'a> {
    alphabet: &'a Alphabet,
    bits: u32,
    nodes: &'a [TreeNode],
    ending: Vec<Option<f64>>,
    level: f64,
    rows: Vec<Row>,
    edges: String,
    marks: String,
}

/// Draws the tree of `code` as SVG. With the `spec` that it was built from, the picture has probabilities too.
pub fn draw_tree(code: &Code, spec: Option<&Spec>) -> String {
    let (alphabet, dictionary) = (code.alphabet(), code.dictionary());
    let nodes = &match spec {
        Some(spec) => TreeNode::all(spec, dictionary),
        None => TreeNode::without_probabilities(dictionary),
    };
    // Listed words may use context, which the spec's distribution lacks.
    let expected = spec
        .filter(|spec| spec.method() != Method::Words)
        .and_then(|spec| Figures::of(spec, dictionary));
    let widest = alphabet
        .symbols()
        .iter()
        .map(|&symbol| alphabet.show(&[symbol]).chars().count())
        .max()
        .unwrap_or(1);
    let level = 76.0 + CHARACTER * widest.min(LONGEST_SYMBOL) as f64;
    let mut picture = Picture {
        alphabet,
        bits: dictionary.bits(),
        nodes,
        ending: TreeNode::ending_probabilities(nodes),
        level,
        rows: Vec::new(),
        edges: String::new(),
        marks: String::new(),
    };
    picture.place(&fold(nodes), MARGIN + 4.0);
    picture.finish(expected)
}

impl Picture<'_> {
    /// Draws `shape` at `x`, and returns its height on the page.
    fn place(&mut self, shape: &Shape, x: f64) -> f64 {
        let word = |node: usize| {
            format!("\"{}\"", clip(&show(self.alphabet, self.nodes, node), LONGEST_WORD))
        };
        let share = |value: Option<f64>| value.map(probability).unwrap_or_default();
        let cells = match *shape {
            Shape::Branch { node, ref children } => return self.branch(node, children, x),
            Shape::Leaf { node } | Shape::Stop { node } => {
                let codeword = format!(
                    "{:0width$b}",
                    self.nodes[node].codeword.unwrap_or(0),
                    width = self.bits as usize
                );
                [word(node), share(self.ending[node]), codeword]
            }
            Shape::Folded { node, words } => {
                [word(node) + "…", share(self.nodes[node].probability), format!("{words} words")]
            }
            Shape::Others { symbols, words, probability } => {
                [format!("{symbols} other symbols"), share(probability), format!("{words} words")]
            }
        };
        let (y, is_word) = (
            TOP + ROW * self.rows.len() as f64,
            matches!(shape, Shape::Leaf { .. } | Shape::Stop { .. }),
        );
        let _ = match is_word {
            true => write!(self.marks, r#"<circle class="word" cx="{x:.1}" cy="{y}" r="4.5"/>"#),
            false => write!(
                self.marks,
                r#"<polygon points="{:.1},{y} {1:.1},{2} {1:.1},{3}"/>"#,
                x - 4.0,
                x + 10.0,
                y - 7.0,
                y + 7.0
            ),
        };
        self.rows.push(Row { x, cells, is_word });
        y
    }

    fn branch(&mut self, node: usize, children: &[Shape], x: f64) -> f64 {
        let next = x + self.level;
        let heights: Vec<f64> = children.iter().map(|child| self.place(child, next)).collect();
        let y = (heights[0] + heights[heights.len() - 1]) / 2.0;
        for (child, child_y) in children.iter().zip(heights) {
            let class = if matches!(child, Shape::Stop { .. }) { "stop" } else { "edge" };
            let _ = writeln!(
                self.edges,
                r#"<path class="{class}" d="M{x:.1} {y}h12V{child_y}H{next:.1}"/>"#
            );
            let (class, label) = match *child {
                Shape::Branch { node, .. } | Shape::Leaf { node } | Shape::Folded { node, .. } => {
                    let symbol = self.alphabet.show(&[self.nodes[node].symbol]);
                    (
                        "symbol",
                        if symbol == " " {
                            "' '".to_owned()
                        } else {
                            clip(&symbol, LONGEST_SYMBOL)
                        },
                    )
                }
                Shape::Stop { .. } => ("small", "end".to_owned()),
                Shape::Others { .. } => ("small", "others".to_owned()),
            };
            self.marks += &text(class, x + 18.0, child_y - 4.0, &label);
        }
        let _ = write!(self.marks, r#"<circle cx="{x:.1}" cy="{y}" r="4"/>"#);
        if let Some(reached) = self.nodes[node].probability.filter(|_| node != 0).map(probability) {
            self.marks += &text("small", x - 6.0 * reached.len() as f64, y + 14.0, &reached);
        }
        y
    }

    fn finish(mut self, expected: Option<Figures>) -> String {
        let headings = ["word", "probability", "codeword"];
        let mut columns = [self.rows.iter().map(|row| row.x).fold(0.0, f64::max) + 36.0; 4];
        for (column, heading) in headings.into_iter().enumerate() {
            let widest = self
                .rows
                .iter()
                .map(|row| row.cells[column].chars().count())
                .fold(heading.len(), usize::max);
            columns[column + 1] = columns[column] + CHARACTER * widest as f64 + MARGIN;
            self.marks += &text("quiet", columns[column], TOP - 20.0, heading);
        }
        for (number, row) in self.rows.iter().enumerate() {
            let y = TOP + ROW * number as f64;
            let _ = writeln!(
                self.edges,
                r#"<path class="leader" d="M{:.1} {y}H{:.1}"/>"#,
                row.x + 14.0,
                columns[0] - 6.0
            );
            row.cells.iter().zip(columns).for_each(|(cell, x)| {
                self.marks += &text(if row.is_word { "cell" } else { "quiet" }, x, y + 4.0, cell)
            });
        }
        let title = format!("{} words in {}-bit codewords", self.nodes[0].words_beneath, self.bits);
        let mut caption = expected.map_or(String::new(), |expected| {
            format!("{:.3} bits per symbol; entropy {:.3}. ", expected.rate, expected.entropy)
        });
        if self.rows.iter().any(|row| !row.is_word) {
            caption += "Triangles stand for folded branches.";
        }
        let width = columns[3].max(2.0 * MARGIN + CHARACTER * caption.len() as f64).ceil();
        let height = TOP + ROW * self.rows.len() as f64;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{SIGNATURE}\n\
             <title>{title}</title>\n<style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}{}{}{}</svg>\n",
            text("title", MARGIN, 30.0, &title),
            text("quiet", MARGIN, 50.0, &caption),
            self.edges,
            self.marks,
        )
    }
}

fn clip(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// Control characters were spelled out by `Alphabet::show`, so only markup is left to escape.
fn text(class: &str, x: f64, y: f64, content: &str) -> String {
    let escaped = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(
        "<text class=\"{class}\" x=\"{x:.1}\" y=\"{y}\" xml:space=\"preserve\">{escaped}</text>\n"
    )
}
