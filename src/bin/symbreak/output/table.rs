//! Writes a table of text, with each column as wide as its widest cell.

use std::io::{self, Write};

/// What separates two columns. A single space could be taken for a space within a cell.
const GAP: &str = "  ";

/// The side of a column against which its cells are set.
#[derive(Clone, Copy)]
pub enum Align {
    /// The cells start at the same position, as suits words.
    Left,
    /// The cells end at the same position, as suits numbers.
    Right,
}

/// One column of a table.
pub struct Column {
    /// The text in the first line.
    pub title: String,
    /// How the title and the cells are aligned.
    pub align: Align,
    /// The text of each row. All columns of a table have the same number of cells.
    pub cells: Vec<String>,
}

impl Column {
    /// Returns the length of the longest text in the column. The length counts characters and not
    /// bytes, since a cell may have symbols such as `Δ`.
    fn width(&self) -> usize {
        let widest_cell: usize =
            self.cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        widest_cell.max(self.title.chars().count())
    }
}

/// Writes a line with the titles of the columns, and then a line for each row.
pub fn write(columns: &[Column], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", format_line(columns, |column| &column.title))?;
    let row_count: usize = columns.first().map_or(0, |column| column.cells.len());
    for row in 0..row_count {
        writeln!(out, "{}", format_line(columns, |column| &column.cells[row]))?;
    }
    Ok(())
}

/// Pads the text that `text_of` picks from each column, and joins the texts into one line.
fn format_line(columns: &[Column], text_of: impl Fn(&Column) -> &str) -> String {
    let mut padded: Vec<String> = Vec::new();
    for column in columns {
        let text: &str = text_of(column);
        let width: usize = column.width();
        padded.push(match column.align {
            Align::Left => format!("{text:<width$}"),
            Align::Right => format!("{text:>width$}"),
        });
    }
    // Padding after the last column would only make lines wrap on a narrow terminal.
    padded.join(GAP).trim_end().to_string()
}
