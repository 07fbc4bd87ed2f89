//! The two passes, and the state that lasts from the first to the result.

mod lines;
mod requests;

use std::sync::Arc;

use super::assembly::{Assembly, ModuleData};
use super::emitter::Emitter;
use super::macro11::{Files, Loader, Macro11State};
use super::options::{ListingFormat, Options};
use super::reader::{LineFormat, Margin};
use super::reel::Reel;
use super::statement_log::{LineKind, LoggedLine, StatementLog, Visibility};
use super::{ending, module, phase};
use crate::diagnostic::Flag;
use crate::eval::{PassKind, Settings, Symbols};
use crate::input::{Conditionals, Input};
use crate::isa::{Feature, Language, Switch};
use crate::object::{Object, Origin, SectionId};
use crate::report::Report;
use crate::source::{BufferId, Source, Span};
use crate::syntax::{GaveUp, Notation, Syntax};

/// Reads `sources` twice. The first holds the definitions from outside, and is not listed.
pub fn run(
    sources: impl Iterator<Item = Source>,
    options: &Options,
    loader: &mut dyn Loader,
) -> Result<Assembly, GaveUp> {
    let language = Language::new(options.dialect, options.isa);
    let mut input = Input::new(language.has(Feature::IgnoredShiftCodes));
    let files: Vec<_> =
        sources.map(|source| (source.is_first_pass_only(), input.add(source, None))).collect();
    let mut pass = Pass::new(input, options, loader);
    pass.report.keep_all_messages(options.all_messages);
    let first = files
        .iter()
        .map(|&(only, buffer)| (buffer, if only { PassKind::Checking } else { PassKind::Sizing }));
    let second =
        files.iter().filter(|(only, _)| !only).map(|&(_, buffer)| (buffer, PassKind::Final));
    if pass.read_all(first, false) != Stop::LimitExceeded {
        match pass.read_all(second, true) {
            Stop::RanOut => pass.report_missing_end(),
            Stop::End(end) => pass.check_phase(end),
            Stop::LimitExceeded => {}
        }
    }
    pass.finish()
}

struct Pass<'a> {
    options: &'a Options,
    settings: Settings,
    input: Input,
    reel: Reel,
    syntax: Syntax,
    conditionals: Conditionals,
    symbols: Symbols,
    macro11: Macro11State,
    files: Files<'a>,
    emitter: Emitter,
    report: Report,
    is_listed: bool,
    /// The current line in upper case, if lower case is being folded.
    folded: String,
    /// The delimiter of the long comment that is open, and where that starts.
    remark: Option<(char, Span)>,
}

/// Why the reading stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    RanOut,
    End(Span),
    /// Expansion has passed a limit, so there is no point in going on.
    LimitExceeded,
}

impl<'a> Pass<'a> {
    fn new(input: Input, options: &'a Options, loader: &'a mut dyn Loader) -> Self {
        let language = Language::new(options.dialect, options.isa);
        let mut syntax = Syntax::new(language, options.has_long_names(), input.sources().size());
        options.shared.iter().for_each(|shared| shared.lend_memo(&mut syntax));
        Self {
            options,
            settings: Settings::new(language, options.registers),
            reel: Reel::default(),
            syntax,
            symbols: Symbols::with_capacity(input.sources().size() / 16),
            input,
            conditionals: Conditionals::default(),
            macro11: Macro11State::default(),
            files: Files::new(loader, options.shared.clone().unwrap_or_default()),
            emitter: Emitter::new(language.has(Feature::Macro11Objects)),
            report: Report::new(language),
            is_listed: false,
            folded: String::new(),
            remark: None,
        }
    }

    fn finish(mut self) -> Result<Assembly, GaveUp> {
        let (spellings, memo) = self.syntax.finish()?;
        self.symbols.set_spellings(spellings);
        if let Some(shared) = &self.options.shared {
            shared.keep_memo(memo);
        }
        module::check_collisions(&self.symbols, &mut self.report);
        let (counter, sources) = (self.emitter.here(), Arc::new(self.input.into_sources()));
        let (mut module, used, log) = self.emitter.finish();
        module.globals = self.symbols.globals();
        let (externals, names) = (self.symbols.take_externals(), self.symbols.defined().collect());
        let origin = Origin {
            sources: Arc::clone(&sources),
            language: self.settings.language,
            externals,
            names,
        };
        let object = Object { origin: Some(Arc::new(origin)), ..Object::new("", module) };
        let diagnostics = self.report.finish(&sources);
        let data = Arc::new(ModuleData {
            options: self.options.clone(),
            sources,
            symbols: self.symbols,
            counter,
            log: log.unwrap_or_default(),
            macros: self.macro11.macros.into_definitions(),
        });
        Ok(Assembly { object, diagnostics, used, data })
    }

    fn begin_pass(&mut self, is_last: bool) {
        let Options {
            asect, listing, model, cross_reference, registers, absolute_addressing, ..
        } = *self.options;
        let section = if asect { SectionId::ABSOLUTE } else { SectionId::UNNAMED };
        self.emitter
            .begin_pass(section, (is_last && (listing || model)).then(StatementLog::default));
        self.symbols.begin_pass(
            is_last,
            is_last && (model || (listing && cross_reference)),
            self.emitter.section_ends(),
        );
        self.settings = Settings::new(self.settings.language, registers);
        self.settings.set(Switch::AbsoluteAddressing, absolute_addressing);
        self.macro11.begin_pass(listing && self.options.listing_format == ListingFormat::Macro11);
        self.settings.charset = self.options.charset;
        let takes_non_ascii =
            self.options.charset.is_some() || self.settings.language.has(Feature::EightBitText);
        self.syntax.set_notation(Notation { takes_non_ascii, ..Notation::default() });
        self.input.begin_pass();

        self.files.begin_pass(&self.options.macro_libraries);
        (self.conditionals, self.is_listed) = (Conditionals::default(), false);
    }

    fn read_all(
        &mut self,
        mut files: impl Iterator<Item = (BufferId, PassKind)>,
        is_last: bool,
    ) -> Stop {
        self.begin_pass(is_last);
        while let Some((buffer, pass)) = files.next() {
            self.settings.pass = pass;
            self.report.mute(pass == PassKind::Sizing);
            self.reel = Reel::new(self.input.open(buffer));
            let stop = self.read_source();
            if let Some((_, opening)) = self.remark.take() {
                self.report.error(Flag::A, opening, format_args!("nothing closes this comment"));
                self.flag_line(opening);
            }
            self.reel.check_parity(self.input.sources(), &mut self.report);
            if let Stop::End(end) = stop
                && pass != PassKind::Sizing
            {
                let (others, margin) =
                    (files.by_ref().map(|(buffer, _)| buffer), self.line_format().margin);
                ending::check_nothing_follows(
                    end,
                    others,
                    margin,
                    &mut self.input,
                    &mut self.syntax,
                    &mut self.report,
                );
            }
            if stop != Stop::RanOut {
                return stop;
            }
            self.is_listed = true;
        }
        Stop::RanOut
    }

    fn line_format(&self) -> LineFormat {
        let margin = match self.settings.is_on(Switch::CardColumns) {
            true => Margin::Card,
            false if self.options.strict => Margin::Strict,
            false => Margin::Wide,
        };
        LineFormat { margin, folds_case: !self.settings.is_on(Switch::LowerCase) }
    }

    #[inline(always)]
    fn list(&mut self, span: Span, statement: Span, kind: LineKind) {
        let (flags, counter) = (self.report.take_flags(), self.emitter.counters().storage());
        if let Some(log) = self.emitter.log() {
            let visibility =
                self.macro11.listing.visibility(kind, self.input.is_expanding(), &self.settings);
            let visibility = if self.is_listed { visibility } else { Visibility::Never };
            if log.has_new_code() {
                self.macro11.listing.check_code_is_shown(
                    statement,
                    &self.settings,
                    &mut self.report,
                );
            }
            let (statement, depth) = (statement.start, self.input.depth() as u16);
            log.add_line(LoggedLine {
                span,
                statement,
                kind,
                depth,
                counter,
                flags,
                visibility,
                is_expanded: self.input.is_expanding(),
                directive: None,
                local_block: self.symbols.locals().blocks_begun(),
                switches: self.settings.switches,
            });
        }
    }

    fn report_missing_end(&mut self) {
        let end = self.reel.end(self.input.sources());
        ending::report_missing_end(end, &self.conditionals, &mut self.report);
        self.flag_line(end);
        self.check_phase(end);
    }

    fn check_phase(&mut self, end: Span) {
        phase::check(
            end,
            &mut self.symbols,
            &mut self.emitter,
            self.input.sources(),
            &mut self.report,
        );
    }

    /// Gives the flags that have been raised to a line that has already been listed.
    fn flag_line(&mut self, span: Span) {
        let flags = self.report.take_flags();
        if let Some(log) = self.emitter.log() {
            log.add_flags(span.start, flags);
        }
    }
}
