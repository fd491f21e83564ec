//! A column trained at run time, and searched. It takes the lines of the file named after `--`, or makes some up.

use tunstall::column::{self, Column};
use tunstall_core::train::{Sample, TrainOptions, train};
use tunstall_core::{Code, Spec};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let made_up = |row: u32| {
        format!(
            "https://example.org/{}/item-{}\n",
            ["shop", "help"][row as usize % 2],
            row * 7 % 1000
        )
    };
    let text = match std::env::args().nth(1) {
        Some(path) => std::fs::read_to_string(path)?,
        None => (0..2000).map(made_up).collect(),
    };
    let rows: Vec<&str> = text.lines().collect();

    // Keep `trained.spec` beside the column: nothing else can decode it.
    let trained = train(&Sample::from_records(&rows), &TrainOptions::default(), |_| {})?;
    let code = Code::build(&Spec::from_toml(&trained.spec)?)?;
    let bytes = column::encode(code.coder(), &rows)?;
    println!("{} rows of {} bytes became {}", rows.len(), text.len(), bytes.len());

    let column = Column::open(code.coder(), &bytes)?;
    let last = column.row(column.len() - 1)?;
    let equal: Vec<usize> = column.rows_equal_to(&last).collect::<Result<_, _>>()?;
    let alike = column.rows_starting_with(&last[..last.len() * 3 / 4]).count();
    println!(
        "{:?} is in rows {equal:?}, and {alike} start as it does",
        String::from_utf8_lossy(&last)
    );
    Ok(())
}
