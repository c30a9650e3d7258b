//! Headless Chromium, through as much of the WebDriver protocol as the tests need.

use std::env;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;

use minreq::{Method, Request};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::skip;

// WebDriver spells these keys with symbols for private use.
pub const BACKSPACE: &str = "\u{E003}";
pub const TAB: &str = "\u{E004}";
pub const ENTER: &str = "\u{E007}";
pub const END: &str = "\u{E010}";
pub const ESCAPE: &str = "\u{E00C}";
pub const HOME: &str = "\u{E011}";
pub const LEFT: &str = "\u{E012}";
pub const RIGHT: &str = "\u{E014}";

/// Only so that a hang fails the test.
const TIMEOUT_SECONDS: u64 = 300;

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    // So that scrolling is over by the time a key is released.
    "--force-prefers-reduced-motion",
];

pub struct Browser {
    driver: Child,
    /// The address that commands go under: the driver's, and then the session's.
    address: String,
    profile: TempDir,
}

fn on_path(program: &str) -> Option<PathBuf> {
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    let found = env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .map(|folder| folder.join(&name))
        .find(|path| path.is_file());
    if found.is_none() {
        skip::for_want_of(program);
    }
    found
}

impl Browser {
    /// `None`, said aloud, if a program is missing.
    pub fn start() -> Option<Self> {
        let chromium = on_path("chromium")?;
        let mut driver = Command::new(on_path("chromedriver")?);
        let driver = driver.arg("--port=0").stdout(Stdio::piped());
        let mut browser = Self {
            driver: driver.spawn().unwrap(),
            address: String::new(),
            profile: TempDir::new().unwrap(),
        };

        let mut log = BufReader::new(browser.driver.stdout.take().unwrap());
        let port = (&mut log).lines().map_while(Result::ok).find_map(|line| {
            let (_, port) = line.split_once("successfully on port ")?;
            port.trim_end_matches('.').parse::<u16>().ok()
        });
        thread::spawn(move || io::copy(&mut log, &mut io::sink()));
        browser.address = format!("http://127.0.0.1:{}/session", port.expect("a port"));

        let profile = format!("--user-data-dir={}", browser.profile.path().display());
        let mut flags = Vec::from(FLAGS);
        flags.push(&profile);
        #[cfg(unix)]
        if rustix::process::geteuid().is_root() {
            flags.push("--no-sandbox");
        }
        let wanted = json!({
            "goog:chromeOptions": {"binary": chromium, "args": flags},
            "goog:loggingPrefs": {"browser": "ALL"},
        });
        let session = browser.post("", json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.address += &format!("/{}", session["sessionId"].as_str().unwrap());
        Some(browser)
    }

    fn request(&self, method: Method, path: &str) -> Request {
        Request::new(method, format!("{}{path}", self.address)).with_timeout(TIMEOUT_SECONDS)
    }

    #[track_caller]
    fn post(&self, path: &str, body: Value) -> Value {
        let request = self.request(Method::Post, path).with_body(body.to_string());
        let response = request.send().unwrap();
        let mut reply: Value = serde_json::from_slice(response.as_bytes()).unwrap();
        assert_eq!(response.status_code, 200, "{path}: {reply}");
        reply["value"].take()
    }

    fn emulate(&self, command: &str, params: Value) {
        let command = json!({"cmd": format!("Emulation.{command}"), "params": params});
        self.post("/goog/cdp/execute", command);
    }

    pub fn resize(&self, (width, height): (u32, u32)) {
        let screen =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.emulate("setDeviceMetricsOverride", screen);
    }

    pub fn forbid_scripts(&self) {
        self.emulate("setScriptExecutionDisabled", json!({"value": true}));
    }

    pub fn open(&self, file: &Path) {
        self.post("/url", json!({"url": format!("file://{}", file.display())}));
    }

    /// Presses and releases a key for each symbol, wherever the focus is.
    pub fn press(&self, keys: &str) {
        let events = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
        let keyboard = json!({"type": "key", "id": "keys", "actions": Value::from_iter(events)});
        self.post("/actions", json!({"actions": [keyboard]}));
    }

    pub fn click(&self, selector: &str) {
        let query = json!({"using": "css selector", "value": selector});
        let element = self.post("/element", query);
        let id = element.as_object().unwrap().values().next().unwrap();
        let path = format!("/element/{}/click", id.as_str().unwrap());
        self.post(&path, json!({}));
    }

    /// A JavaScript expression in `it`, for each element that the selector finds.
    pub fn each(&self, selector: &str, expression: &str) -> Vec<String> {
        let script = format!(
            "return Array.from(document.querySelectorAll(arguments[0]), it => String({expression}))"
        );
        let call = json!({"script": script, "args": [selector]});
        serde_json::from_value(self.post("/execute/sync", call)).unwrap()
    }

    /// What the console has said since the last call.
    pub fn console(&self) -> Value {
        self.post("/se/log", json!({"type": "browser"}))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // The end of the session closes Chromium, which would outlive its driver.
        let _ = self.request(Method::Delete, "").send();
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}
