//! A pseudo-terminal.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::common::{BINARY, Folder};

pub struct Terminal {
    /// The side that a program is given.
    pub device: File,
    pub keyboard: File,
    screen: Receiver<String>,
}

impl Terminal {
    pub fn new() -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&master).unwrap();
        pty::unlockpt(&master).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let device = rustix::fs::open(name, flags, Mode::empty()).unwrap().into();
        let keyboard = File::from(master);
        let lines = BufReader::new(keyboard.try_clone().unwrap()).lines();
        let (sender, screen) = mpsc::channel();
        thread::spawn(move || {
            lines
                .map_while(Result::ok)
                .try_for_each(|it| sender.send(it))
        });
        Self {
            device,
            keyboard,
            screen,
        }
    }

    /// With this as its standard error, and pipes for the rest.
    pub fn command(&self, folder: &Folder, args: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(args)
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(self.device.try_clone().unwrap());
        command
    }

    pub fn next_line(&self) -> String {
        let line = self.screen.recv_timeout(Duration::from_secs(60));
        line.expect("nothing was said")
    }

    /// All that has been written and not yet read.
    pub fn rest(&mut self) -> String {
        const END: &str = "the end";
        writeln!(self.device, "{END}").unwrap();
        let lines = std::iter::repeat_with(|| self.next_line());
        Vec::from_iter(lines.take_while(|line| line != END)).join("\n")
    }
}
