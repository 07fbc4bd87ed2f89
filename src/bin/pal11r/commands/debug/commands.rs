//! The debugger's commands.

use pal11r::debug::{Motion, Stop, Trigger};
use pal11r::run::Values;

use super::{Debugger, paths};

type Done = Result<(), String>;

#[derive(Clone, Copy)]
enum Action {
    Go(Motion),
    Do(fn(&mut Debugger<'_>, &str) -> Done),
    Quit,
}

/// A command's name, its short forms, its arguments, what it does, and how.
type Command = (&'static str, &'static [&'static str], &'static str, &'static str, Action);

#[rustfmt::skip]
const COMMANDS: [Command; 25] = [
    ("break", &["b", "br"], "[WHERE] [if CONDITION]", "Stop at a LINE, FILE:LINE, symbol or *ADDRESS", Action::Do(|it, text| it.add_breakpoint(text, false))),
    ("watch", &["w"], "WHAT [if CONDITION]", "Stop when a word or a byte changes", Action::Do(|it, text| it.add_breakpoint(text, true))),
    ("ignore", &[], "NUMBER COUNT", "Pass a breakpoint so many times", Action::Do(|it, text| it.ignore(text))),
    ("delete", &["d"], "[NUMBER...]", "Remove breakpoints and watchpoints, or all of them", Action::Do(|it, text| it.delete(text))),
    ("continue", &["c"], "", "Run on; Ctrl-C pauses", Action::Go(Motion::Continue)),
    ("step", &["s"], "[COUNT]", "Run a line, into calls and macros", Action::Go(Motion::Step)),
    ("next", &["n"], "[COUNT]", "Run a line, over calls and macros", Action::Go(Motion::Next)),
    ("stepi", &["si"], "[COUNT]", "Run an instruction", Action::Go(Motion::Instruction)),
    ("nexti", &["ni"], "[COUNT]", "Run an instruction, over a call", Action::Go(Motion::NextInstruction)),
    ("finish", &[], "", "Run to the end of the routine or the macro", Action::Go(Motion::Finish)),
    ("reverse-step", &["rs"], "[COUNT]", "Go back a line, into calls", Action::Go(Motion::ReverseStep)),
    ("reverse-next", &["rn"], "[COUNT]", "Go back a line, over calls", Action::Go(Motion::ReverseNext)),
    ("reverse-stepi", &["rsi"], "[COUNT]", "Go back an instruction", Action::Go(Motion::ReverseInstruction)),
    ("reverse-continue", &["rc"], "", "Go back to the last breakpoint or watched change", Action::Go(Motion::ReverseContinue)),
    ("run", &["r"], "", "Start again, and run", Action::Do(|it, text| it.run(text))),
    ("print", &["p"], "EXPRESSION", "Show a register, a symbol, an operand such as 2(SP), or a comparison", Action::Do(|it, text| it.print(text))),
    ("x", &[], "[/COUNT[b|i|s]] WHERE", "Show words, bytes, instructions or a string", Action::Do(|it, text| it.examine(text))),
    ("set", &[], "PLACE = EXPRESSION", "Change a register, a condition code or memory", Action::Do(|it, text| it.set(text))),
    ("info", &["i"], "registers|breakpoints|data", "Show the registers, the breakpoints or the data labels", Action::Do(|it, text| it.info(text))),
    ("backtrace", &["bt"], "", "Show the calls that led here", Action::Do(|it, _| it.backtrace())),
    ("where", &[], "", "The same", Action::Do(|it, _| it.backtrace())),
    ("list", &["l"], "[WHERE]", "Show the source", Action::Do(|it, text| it.list(text))),
    ("input", &[], "TEXT", "Type a line for the program to read", Action::Do(|it, text| it.input(text))),
    ("help", &["h"], "[COMMAND]", "Show this list", Action::Do(|it, text| it.help(text))),
    ("quit", &["q", "exit"], "", "Leave", Action::Quit),
];

/// The command whose name is or starts with `word`.
fn find(word: &str) -> Result<&'static Command, String> {
    let word = word.to_ascii_lowercase();
    let exact = COMMANDS.iter().find(|(name, short, ..)| *name == word || short.contains(&&*word));
    match exact.map_or_else(
        || COMMANDS.iter().filter(|(name, ..)| name.starts_with(&word)).collect(),
        |command| vec![command],
    )[..]
    {
        [command] => Ok(command),
        [] => Err(format!("there is no command `{word}`; `help` lists them")),
        ref several => Err(format!(
            "`{word}` may mean {}",
            several.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(", ")
        )),
    }
}

fn split(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find([' ', '\t', '/']).unwrap_or(line.len()));
    (word, rest.trim())
}

pub fn may_repeat(line: &str) -> bool {
    matches!(find(split(line.trim()).0), Ok((.., Action::Go(_)) | ("list", ..)))
}

/// A count or a breakpoint's number, which is decimal.
pub fn count(text: &str) -> Result<u64, String> {
    text.trim_end_matches('.').parse().map_err(|_| format!("`{text}` is no decimal number"))
}

/// gdb writes `$pc` for a register, but here `$` is a letter.
pub fn without_dollar(text: &str) -> &str {
    let is_register = |name: &&str| {
        Values::default().registers().any(|(known, _)| {
            name.get(..2).is_some_and(|start| known.eq_ignore_ascii_case(start))
                && !name[2..].starts_with(char::is_alphanumeric)
        })
    };
    text.strip_prefix('$').filter(is_register).unwrap_or(text)
}

impl Debugger<'_> {
    /// False if the user wants to leave.
    pub(super) fn execute(&mut self, line: &str) -> Result<bool, String> {
        if line.is_empty() || line.starts_with(['#', ';']) {
            return Ok(true);
        }
        let (word, rest) = split(line);
        match *find(word)? {
            (name, _, "", ..) if !rest.is_empty() => {
                return Err(format!("`{name}` takes no argument"));
            }
            (.., Action::Quit) => return Ok(false),
            (.., Action::Go(motion)) => {
                self.go(motion, if rest.is_empty() { 1 } else { count(rest)? })?
            }
            (.., Action::Do(action)) => action(self, rest)?,
        }
        Ok(true)
    }

    fn go(&mut self, motion: Motion, times: u64) -> Done {
        let (before, store) = (self.session.machine.state(), self.session.next_store());
        let stop = self.terminal.clone().lend(|| {
            (0..times).map(|_| self.session.go(motion)).find(|stop| !matches!(stop, Stop::Done))
        });
        self.show_stop(stop.unwrap_or(Stop::Done), before, store)
    }

    fn run(&mut self, _: &str) -> Done {
        self.session.restart();
        match self.session.stop_here() {
            Some(stop) => self.show_stop(stop, self.session.machine.state(), None),
            None => self.go(Motion::Continue, 1),
        }
    }

    /// The file and the line that `text` names, if it is `LINE` or `FILE:LINE`. A number with a leading 0 is an address.
    pub(super) fn line_named(&mut self, text: &str) -> Result<Option<(String, usize)>, String> {
        let is_line =
            |text: &str| !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit());
        Ok(match (text.rsplit_once(':'), self.session.frame().location) {
            (Some((file, line)), _) if is_line(line) => {
                Some((paths::file_named(&self.session, file)?, count(line)? as usize))
            }
            (_, Some(location)) if is_line(text) && !text.starts_with('0') => {
                Some((location.file, count(text)? as usize))
            }
            _ => None,
        })
    }

    fn add_breakpoint(&mut self, text: &str, is_watch: bool) -> Done {
        let padded = format!(" {text} ");
        let (place, condition) =
            padded.split_once(" if ").map_or((text, None), |(place, condition)| {
                (place.trim(), Some(without_dollar(condition.trim())))
            });
        let line = if is_watch { None } else { self.line_named(place)? };
        let trigger = match (&line, place.strip_prefix('*').unwrap_or(place)) {
            (_, place) if is_watch => Trigger::Watch(place),
            (Some((file, line)), _) => Trigger::Line(file, *line),
            (None, "") => Trigger::Address("."),
            (None, place) => Trigger::Address(place),
        };
        let breakpoint = self.session.add_breakpoint(trigger, condition)?;
        let text = format!(
            "{} {} {} {}",
            if is_watch { "Watchpoint" } else { "Breakpoint" },
            breakpoint.number,
            if is_watch { "on" } else { "at" },
            breakpoint.place
        );
        self.say(text);
        Ok(())
    }

    fn index_of(&self, number: &str) -> Result<usize, String> {
        let wanted = count(number)? as usize;
        self.session
            .breakpoints
            .iter()
            .position(|breakpoint| breakpoint.number == wanted)
            .ok_or_else(|| format!("there is no breakpoint {number}"))
    }

    fn ignore(&mut self, text: &str) -> Done {
        let (number, times) = text.split_once(' ').ok_or("write `ignore NUMBER COUNT`")?;
        let (index, times) = (self.index_of(number)?, count(times.trim())?);
        let breakpoint = &mut self.session.breakpoints[index];
        breakpoint.stops_from = breakpoint.hits.saturating_add(times).saturating_add(1);
        self.say(format!(
            "The next {times} hits of breakpoint {number} will not stop the program."
        ));
        Ok(())
    }

    fn delete(&mut self, text: &str) -> Done {
        if text.is_empty() {
            self.session.breakpoints.clear();
        }
        text.split_whitespace().try_for_each(|number| {
            self.index_of(number).map(|index| drop(self.session.breakpoints.remove(index)))
        })
    }

    fn print(&mut self, text: &str) -> Done {
        // A value is shown in every form, so one of gdb's formats, such as /o, changes nothing.
        let text = without_dollar(
            text.strip_prefix('/')
                .and_then(|rest| rest.split_once(' '))
                .map_or(text, |(_, rest)| rest.trim()),
        );
        let value = self.session.evaluate(text)?;
        let address =
            value.address().map(|address| format!("  at {address:06o}")).unwrap_or_default();
        self.say(format!("{text} = {value}{address}"));
        Ok(())
    }

    fn set(&mut self, text: &str) -> Done {
        let text = without_dollar(
            ["var ", "variable "]
                .iter()
                .find_map(|word| text.strip_prefix(word))
                .unwrap_or(text)
                .trim(),
        );
        let counter = self.session.position();
        let value = self.session.assign(text)?;
        self.say(format!("{} = {value}", text.split('=').next().unwrap_or_default().trim()));
        if self.session.position() != counter {
            self.show_position();
        }
        Ok(())
    }

    fn input(&mut self, text: &str) -> Done {
        text.is_ascii()
            .then(|| self.terminal.type_line(text))
            .ok_or_else(|| "the keyboard has only ASCII".into())
    }

    fn help(&mut self, word: &str) -> Done {
        for (name, short, arguments, summary, _) in
            if word.is_empty() { &COMMANDS } else { std::slice::from_ref(find(word)?) }
        {
            self.say(format!(
                "{:34} {:4} {summary}",
                format!("{name} {arguments}"),
                short.first().unwrap_or(&"")
            ));
        }
        self.say("Lines and counts are decimal. All other numbers are octal, unless they end with a dot.");
        Ok(())
    }
}
