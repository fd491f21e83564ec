//! Prints results as Markdown.

pub struct Table {
    columns: Vec<String>,
    rows: Vec<(String, Vec<f64>)>,
}

impl Table {
    /// The first of `columns` heads the rows' names.
    pub fn new(columns: &[&str]) -> Self {
        Self {
            columns: columns.iter().map(|&column| column.to_owned()).collect(),
            rows: Vec::new(),
        }
    }

    pub fn add(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.rows.push((name.to_owned(), values.into_iter().collect()));
    }

    pub fn geometric_means(&self) -> Vec<f64> {
        let mean = |column: usize| {
            (self.rows.iter().map(|(_, values)| values[column].ln()).sum::<f64>()
                / self.rows.len() as f64)
                .exp()
        };
        (0..self.rows[0].1.len()).map(mean).collect()
    }

    pub fn with_mean(mut self) -> Self {
        self.add("**geometric mean**", self.geometric_means());
        self
    }

    /// Adds the means, and the means over that of one `column`.
    pub fn with_ratio_to(self, column: usize) -> Self {
        let (means, name) =
            (self.geometric_means(), format!("**times {}**", self.columns[column + 1]));
        let mut table = self.with_mean();
        table.add(&name, means.iter().map(|mean| mean / means[column]));
        table
    }

    pub fn print(&self, title: &str, decimals: usize) {
        println!(
            "\n### {title}\n\n| {} |\n|---{}|",
            self.columns.join(" | "),
            "|--:".repeat(self.columns.len() - 1)
        );
        for (name, values) in &self.rows {
            let cells: Vec<String> =
                values.iter().map(|value| format!("{value:.decimals$}")).collect();
            println!("| {name} | {} |", cells.join(" | "));
        }
    }
}
