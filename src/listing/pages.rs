//! Breaking the listing into pages.

use std::fmt::Write;

/// As in DEC's listings.
const LINES_PER_PAGE: usize = 56;

pub struct Pages {
    title: String,
    subtitle: String,
    text: String,
    page: usize,
    lines_left: usize,
}

impl Pages {
    pub fn new(title: String, capacity: usize) -> Self {
        Self {
            title,
            subtitle: String::new(),
            text: String::with_capacity(capacity),
            page: 0,
            lines_left: 0,
        }
    }

    pub fn set_title(&mut self, title: &str) {
        title.clone_into(&mut self.title);
    }

    pub fn set_subtitle(&mut self, subtitle: &str) {
        self.subtitle = format!("{:16}{subtitle}", "");
    }

    /// Has the next line start a new page.
    pub fn eject(&mut self) {
        self.lines_left = 0;
    }

    /// Adds the line that `fill` writes.
    pub fn line(&mut self, fill: impl FnOnce(&mut String)) {
        if self.lines_left == 0 {
            let feed = if self.page == 0 { "" } else { "\n\x0c" };
            (self.page, self.lines_left) = (self.page + 1, LINES_PER_PAGE);
            // Writing to a string cannot fail.
            let _ = write!(
                self.text,
                "{feed}{:23} PAGE    {:03}\n{}\n",
                self.title, self.page, self.subtitle
            );
        }
        self.lines_left -= 1;
        fill(&mut self.text);
        self.text.push('\n');
    }

    pub fn finish(self) -> String {
        self.text
    }
}
