//! The declaration's tables as a workbook. Names are written as text, never as formulas.

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::model::declaration::{DWELLINGS, Declaration, TENURES};

enum Cell {
    Text(String),
    Count(Option<i64>),
    Money(Option<i64>),
}

fn text(text: impl ToString) -> Cell {
    Cell::Text(text.to_string())
}

fn count(number: i64) -> Cell {
    Cell::Count(Some(number))
}

pub(crate) fn write(declaration: &Declaration, title: &str) -> Result<Vec<u8>, XlsxError> {
    let (mut summary, mut homes, mut costs) = (Vec::new(), Vec::new(), Vec::new());
    let mut losses = Vec::new();
    let mut gaps: Vec<_> = [&declaration.origin]
        .into_iter()
        .chain(&declaration.gaps)
        .map(|gap| vec![text(""), text("All"), text(gap)])
        .collect();
    for area in &declaration.areas {
        let row = |cells: Vec<Cell>| {
            [text(&area.fips), text(&area.name)].into_iter().chain(cells).collect::<Vec<_>>()
        };
        let all = area.tables.costs();
        let money = [
            Some(all.gross),
            Some(all.insurance),
            Some(all.net()),
            area.per_capita(),
            Some(area.indicator),
            area.threshold(),
        ]
        .map(Cell::Money);
        let first = [
            count(area.tables.severe_homes()),
            Cell::Count(area.population),
            count(all.sites),
            count(all.costed),
        ];
        summary.push(row(first.into_iter().chain(money).chain([text(area.verdict())]).collect()));
        for (level, own) in area.tables.home_rows() {
            let primary = own
                .primary
                .into_iter()
                .flatten()
                .chain([own.primary_units(), own.insured, own.uninsured])
                .map(count);
            let rest = [
                Cell::Count(own.percent_insured()),
                count(own.not_primary),
                count(own.perhaps_primary),
            ];
            homes.push(row([text(level)].into_iter().chain(primary).chain(rest).collect()));
        }
        costs.extend(area.tables.cost_rows().into_iter().map(|(name, own)| {
            let money = [own.gross, own.insurance, own.net()].map(|cents| Cell::Money(Some(cents)));
            row([text(name), count(own.sites), count(own.costed)]
                .into_iter()
                .chain(money)
                .collect())
        }));
        let loss = area.loss;
        losses.push(row(vec![
            Cell::Money(Some(loss.total())),
            Cell::Money(Some(loss.given)),
            count(loss.given_sites),
            Cell::Money(Some(loss.estimated)),
            count(loss.estimated_sites),
            count(loss.neither()),
            text(declaration.shares.describe()),
        ]));
        let notes = area.gaps().into_iter().chain(area.tables.roll_note());
        gaps.extend(notes.map(|gap| row(vec![text(gap)])));
    }
    let kinds = DWELLINGS.iter().flat_map(|(_, dwelling)| {
        TENURES.map(|tenure| format!("{dwelling}, {}", tenure.to_lowercase()))
    });
    let kinds = kinds.collect::<Vec<_>>().join("|");
    let mut workbook = Workbook::new();
    for (name, columns, rows) in [
        (
            "Summary",
            "Primary residences destroyed or major|Population|Public Assistance sites|Sites with a cost|Public Assistance cost|Insurance|Net cost|Per capita|Indicator|Cost that meets it|Result",
            summary,
        ),
        (
            "Individual Assistance",
            &format!(
                "Level|{kinds}|Primary residences|Insured|Not insured|Percent insured|Not primary|Not known if primary"
            ),
            homes,
        ),
        ("Public Assistance", "Category|Sites|Sites with a cost|Cost|Insurance|Net cost", costs),
        ("Missing", "What is missing", gaps),
        (
            "Loss",
            "Estimated loss|Given|Sites that gave an amount|Estimated from value|Sites estimated|Sites with neither|Shares of value",
            losses,
        ),
    ] {
        sheet(&mut workbook, name, title, &format!("FIPS|Area|{columns}"), &rows)?;
    }
    workbook.save_to_buffer()
}

fn sheet(
    workbook: &mut Workbook,
    name: &str,
    title: &str,
    columns: &str,
    rows: &[Vec<Cell>],
) -> Result<(), XlsxError> {
    let sheet = workbook.add_worksheet().set_name(name)?;
    let [whole, money] = ["#,##0", "$#,##0.00"].map(|digits| Format::new().set_num_format(digits));
    for (column, name) in (0..).zip(columns.split('|')) {
        sheet.write_string_with_format(1, column, name, &Format::new().set_bold())?;
    }
    for (row, cells) in (2..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(text) => sheet.write_string(row, column, text)?,
                Cell::Count(Some(number)) => {
                    sheet.write_number_with_format(row, column, *number as f64, &whole)?
                }
                Cell::Money(Some(cents)) => {
                    sheet.write_number_with_format(row, column, *cents as f64 / 100.0, &money)?
                }
                Cell::Count(None) | Cell::Money(None) => continue,
            };
        }
    }
    // The title comes last, so that it does not widen its column.
    sheet.autofit().set_freeze_panes(2, 2)?.write_string(0, 0, title).map(drop)
}
