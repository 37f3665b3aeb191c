//! CSV as spreadsheets save it: with any separator, a title above the header, blank rows, and columns of their own.

use std::path::PathBuf;

use csv::StringRecord;

use crate::config::mistake::{Mistake, Mistakes, folded, nearest, shortened};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The rows among which the header is looked for.
const MAX_TITLE_ROWS: usize = 100;
/// What a spreadsheet saves for a formula that has failed. These are no comments.
const FAILED_FORMULAS: [&str; 7] = ["#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"];

pub struct Sheet {
    pub path: PathBuf,
    pub text: String,
}

/// The columns of a table.
pub struct Columns {
    pub required: &'static [&'static str],
    pub optional: &'static [&'static str],
}

impl Columns {
    fn all(&self) -> impl Iterator<Item = &'static str> {
        self.required.iter().chain(self.optional).copied()
    }

    fn named(&self, heading: &str) -> Option<&'static str> {
        let heading = folded(heading);
        self.all().find(|name| folded(name) == heading)
    }
}

struct Header {
    separator: u8,
    line: usize,
    headings: StringRecord,
    /// What each heading names, if it is one of the table's columns.
    columns: Vec<Option<&'static str>>,
}

pub struct Row<'a> {
    pub line: usize,
    cells: &'a StringRecord,
    header: &'a Header,
}

impl Row<'_> {
    /// None for an empty cell, or a column that is not there. The error of `read` continues a sentence.
    pub fn get<T>(&self, column: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<Option<T>, String> {
        let at = self.header.columns.iter().position(|&name| name == Some(column));
        let cell = at.and_then(|at| self.cells.get(at)).map(trimmed).filter(|cell| !cell.is_empty());
        cell.map(|cell| read(cell).map_err(|why| format!("{column} {:?} {why}", shortened(cell)))).transpose()
    }

    pub fn require<T>(&self, column: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<T, String> {
        self.get(column, read)?.ok_or_else(|| format!("{column} is empty. Fill it in, or start the row with #"))
    }

    fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(trimmed).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// Whether it is blank, a comment, or the header once more.
    fn is_no_data(&self) -> bool {
        let Some((at, first)) = self.filled().next() else { return true };
        // In a column of the operator's own, `#12` is as likely a reference.
        let may_be_comment = self.header.columns.first().is_some_and(Option::is_some) || self.filled().count() == 1;
        at == 0 && first.starts_with('#') && may_be_comment || self.cells.iter().eq(&self.header.headings)
    }

    fn check_shape(&self, columns: &Columns) -> Result<(), String> {
        if let Some((0, cell)) = self.filled().next().filter(|(_, cell)| FAILED_FORMULAS.contains(cell))
            && self.header.columns[0].is_some()
        {
            return Err(format!("{cell} is a formula that has failed. Put a value in its place"));
        }
        let separator = char::from(self.header.separator);
        // A note may have several lines, but none that looks like a whole row.
        let is_row = |line: &str| line.matches(separator).count() + 1 >= columns.required.len();
        if self.cells.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err("a quotation mark is not closed, so one cell takes in the rows below. Close it".into());
        }
        match self.filled().find(|&(at, _)| at >= self.header.columns.len()) {
            Some((_, cell)) => Err(format!(
                "{:?} is beyond the last column. Put a cell that has {separator:?} in quotes",
                shortened(cell)
            )),
            None => Ok(()),
        }
    }
}

fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}\u{200e}\u{202a}\u{202c}".contains(c));
    // After a space, CSV leaves the quotes in the cell.
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}

impl Sheet {
    /// Gives each row of data to `take`, whose errors become mistakes on that line.
    pub fn rows(
        &self,
        columns: &Columns,
        mut take: impl FnMut(&Row<'_>) -> Result<(), String>,
    ) -> Result<(), Mistakes> {
        let header = self.header(columns)?;
        let records = self.records(header.separator).skip_while(|&(line, _)| line <= header.line);
        let mistakes = records.filter_map(|(line, cells)| {
            let row = Row { line, cells: &cells, header: &header };
            let taken = row.check_shape(columns).and_then(|()| if row.is_no_data() { Ok(()) } else { take(&row) });
            taken.err().map(|cause| Mistake::new(&self.path, line, cause))
        });
        Mistakes::unless_empty(mistakes.take(Mistakes::MAX).collect())
    }

    /// Each record, with the line on which it starts.
    fn records(&self, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
        let octets = self.text.as_bytes();
        let reader =
            csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(octets);
        // Text in memory, with rows of any length, cannot fail to be read.
        reader.into_records().flatten().map(move |record| {
            let (line, offset) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            (line + octets[offset..].iter().take_while(|&&octet| octet == b'\n').count(), record)
        })
    }

    /// The first of the rows that name the most columns, under any separator.
    fn header(&self, columns: &Columns) -> Result<Header, Mistake> {
        let candidates = SEPARATORS.into_iter().flat_map(|separator| {
            self.records(separator).take(MAX_TITLE_ROWS).map(move |(line, headings)| Header {
                separator,
                line,
                columns: headings.iter().map(|it| columns.named(it)).collect(),
                headings,
            })
        });
        let named = |header: &Header| columns.all().filter(|&name| header.columns.contains(&Some(name))).count();
        let best = candidates.min_by_key(|header| (std::cmp::Reverse(named(header)), header.line));
        let header = best.filter(|header| named(header) > 0).ok_or_else(|| {
            Mistake::new(
                &self.path,
                1,
                format!("there is no header. Start with the line {}", columns.required.join(",")),
            )
        })?;
        header.check(columns).map_err(|cause| Mistake::new(&self.path, header.line, cause))?;
        Ok(header)
    }
}

impl Header {
    fn check(&self, columns: &Columns) -> Result<(), String> {
        let count = |name| self.columns.iter().filter(|&&column| column == Some(name)).count();
        let absent = || columns.all().filter(|&name| count(name) == 0);
        // To pass over a misspelt column would lose its values in silence.
        for (heading, _) in self.headings.iter().zip(&self.columns).filter(|(_, column)| column.is_none()) {
            if let Some(name) = nearest(heading, absent()) {
                return Err(format!("there is no column {:?}. Did you mean {name}?", shortened(heading)));
            }
        }
        if let Some(name) = absent().find(|name| columns.required.contains(name)) {
            return Err(format!("the header has no column {name}. It needs {}", columns.required.join(", ")));
        }
        columns
            .all()
            .find(|&name| count(name) > 1)
            .map_or(Ok(()), |name| Err(format!("two columns are {name}. Rename one")))
    }
}
