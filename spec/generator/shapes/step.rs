//! What the parser does with one character.
//!
//! pest tries an alternative, and goes back in the text if it fails. Here the alternatives run side
//! by side instead, so that each character is read once.

use super::expr::{Expr, Grammar, Id};

/// The grammar counts nested brackets on pest's stack. Deeper nesting than this is left to pest.
const MAX_DEPTH: u8 = 2;

/// Where the parser is after some text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Parser {
    /// What it has yet to do, the last item first, and how many empty strings are on pest's stack.
    Running(Vec<Task>, u8),
    Matched,
    /// With the choices that it had not committed to, and so may go back to.
    Failed(Vec<Task>),
    /// An undecided choice: the preferred alternative, and the one that counts if that fails.
    Choice(Id, Box<[Parser; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Task {
    Match(Id),
    /// The preferred alternative of this choice has matched, so the other no longer counts.
    Commit(Id),
    Fail,
}

pub struct Step {
    pub next: Parser,
    /// The result of each test that was made. Characters with the same results are alike.
    pub tests: Vec<bool>,
    /// It started or ended a token, changed the stack, or left a new place to go back to.
    pub has_effect: bool,
}

impl Parser {
    pub fn new(rule: Id) -> Self {
        Self::Running(vec![Task::Match(rule)], 0)
    }

    pub fn is_running(&self) -> bool {
        match self {
            Self::Running(..) => true,
            Self::Matched | Self::Failed(_) => false,
            Self::Choice(_, alternatives) => alternatives.iter().any(Self::is_running),
        }
    }

    /// Whether it may still go back to the other alternative of `choice`.
    fn may_return_to(&self, choice: Id) -> bool {
        match self {
            Self::Running(tasks, _) | Self::Failed(tasks) => tasks.contains(&Task::Commit(choice)),
            Self::Matched => false,
            // To meet the same choice again, it must have committed to the earlier one.
            Self::Choice(inner, alternatives) => {
                *inner != choice && alternatives.iter().any(|parser| parser.may_return_to(choice))
            }
        }
    }

    /// `byte` is `None` at the end of the text. Returns `None` if the effect cannot be worked out.
    pub fn step(&self, grammar: &Grammar, byte: Option<u8>) -> Option<Step> {
        let mut stepper = Stepper { grammar, byte, tests: Vec::new(), has_effect: false };
        let next = stepper.advance(self)?;
        // A character beyond ASCII has several bytes, and the automaton reads one at a time.
        let is_readable = byte.is_none_or(|byte| byte.is_ascii()) || !next.is_running();
        is_readable.then_some(Step { next, tests: stepper.tests, has_effect: stepper.has_effect })
    }
}

fn failure(mut tasks: Vec<Task>) -> Parser {
    tasks.retain(|task| matches!(task, Task::Commit(_)));
    Parser::Failed(tasks)
}

struct Stepper<'a> {
    grammar: &'a Grammar,
    byte: Option<u8>,
    tests: Vec<bool>,
    has_effect: bool,
}

impl Stepper<'_> {
    fn advance(&mut self, parser: &Parser) -> Option<Parser> {
        Some(match parser {
            Parser::Running(tasks, depth) => self.run(tasks.clone(), *depth)?,
            Parser::Matched | Parser::Failed(_) => parser.clone(),
            Parser::Choice(id, alternatives) => match self.advance(&alternatives[0])? {
                preferred if !preferred.may_return_to(*id) => preferred,
                Parser::Failed(_) => self.advance(&alternatives[1])?,
                preferred => {
                    Parser::Choice(*id, Box::new([preferred, self.advance(&alternatives[1])?]))
                }
            },
        })
    }

    /// Carries out tasks until the character is consumed.
    fn run(&mut self, mut tasks: Vec<Task>, mut depth: u8) -> Option<Parser> {
        loop {
            let id = match tasks.pop() {
                None => return Some(Parser::Matched),
                Some(Task::Fail) => return Some(failure(tasks)),
                Some(Task::Commit(_)) => continue,
                Some(Task::Match(id)) => id,
            };
            let commit = Task::Commit(id);
            match self.grammar.exprs[id] {
                Expr::Empty => {}
                Expr::Boundary => self.has_effect = true,
                Expr::Sequence(first, second) => tasks.extend([second, first].map(Task::Match)),
                Expr::Set(set) => {
                    let is_in_set = set.contains(self.byte);
                    self.tests.push(is_in_set);
                    return Some(if is_in_set {
                        self.consumed(tasks, depth)
                    } else {
                        failure(tasks)
                    });
                }
                Expr::Choice(first, second) => {
                    return self.choose(
                        id,
                        &[commit, Task::Match(first)],
                        &[Task::Match(second)],
                        &tasks,
                        depth,
                    );
                }
                Expr::Repeat(inner) => {
                    return self.choose(
                        id,
                        &[Task::Match(id), commit, Task::Match(inner)],
                        &[],
                        &tasks,
                        depth,
                    );
                }
                Expr::Not(inner) => {
                    return self.choose(
                        id,
                        &[Task::Fail, commit, Task::Match(inner)],
                        &[],
                        &tasks,
                        depth,
                    );
                }
                Expr::Push(inner)
                    if self.grammar.exprs[inner] == Expr::Empty && depth < MAX_DEPTH =>
                {
                    (depth, self.has_effect) = (depth + 1, true);
                }
                // Text on the stack is later compared character by character, which no class can stand for.
                Expr::Push(inner) => {
                    let has_failed =
                        matches!(self.run(vec![Task::Match(inner)], depth)?, Parser::Failed(_));
                    return has_failed.then(|| failure(tasks));
                }
                Expr::Drop | Expr::PeekTop if depth == 0 => return Some(failure(tasks)),
                Expr::Drop => (depth, self.has_effect) = (depth - 1, true),
                Expr::PeekTop | Expr::Unknown => return None,
            }
        }
    }

    /// Starts a choice. Each alternative goes on with the tasks that come `after` it.
    fn choose(
        &mut self,
        id: Id,
        first: &[Task],
        second: &[Task],
        after: &[Task],
        depth: u8,
    ) -> Option<Parser> {
        let had_effect = self.has_effect;
        match self.run([after, first].concat(), depth)? {
            preferred if !preferred.may_return_to(id) => Some(preferred),
            Parser::Failed(_) => {
                self.has_effect = had_effect;
                self.run([after, second].concat(), depth)
            }
            preferred => {
                let other = self.run([after, second].concat(), depth)?;
                self.has_effect = true;
                Some(Parser::Choice(id, Box::new([preferred, other])))
            }
        }
    }

    /// Commits at once to the choices whose alternatives can no longer fail.
    fn consumed(&self, mut tasks: Vec<Task>, depth: u8) -> Parser {
        for index in (0..tasks.len()).rev() {
            match tasks[index] {
                Task::Commit(_) => drop(tasks.remove(index)),
                Task::Fail => return failure(tasks),
                Task::Match(id) if self.grammar.can_fail(id) => break,
                Task::Match(_) => {}
            }
        }
        Parser::Running(tasks, depth)
    }
}
