//! A column trained at run time, and searched. It takes the lines of the file named after `--`, or makes some up.

use tunstall::Code;
use tunstall::column::{self, Column};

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

    // Keep `stored` beside the column: nothing else can decode it.
    let trained = Code::for_records(&rows)?;
    let (stored, bytes) = (trained.to_bytes(), column::encode(trained.coder(), &rows)?);
    println!("{} rows of {} bytes became {}", rows.len(), text.len(), stored.len() + bytes.len());

    let code = Code::from_bytes(&stored)?;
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
