//! The grammar of a model. After a mistake it goes on at the next statement.

use super::{Body, Command, Content, Declaration, Domain, Module, Program, RewardItem, RewardStructure, Update};
use crate::expression::{Checked, Cursor, Expression, Mistakes, Name, TokenKind};
use crate::formats::prism::{Constant, KEYWORDS};
use crate::text::suggest::closest;
use crate::text::{Diagnostic, limits};

/// Model types of PRISM, PRISM-games and Storm that are not supported.
const OTHER_TYPES: [(&str, &str); 13] = [
    ("ctmc", "continuous-time Markov chains"),
    ("stochastic", "continuous-time Markov chains"),
    ("ctmdp", "continuous-time Markov decision processes"),
    ("ma", "Markov automata"),
    ("pta", "probabilistic timed automata"),
    ("pomdp", "partially observable Markov decision processes"),
    ("popta", "partially observable probabilistic timed automata"),
    ("lts", "labelled transition systems"),
    ("smg", "stochastic multi-player games"),
    ("stpg", "stochastic two-player games"),
    ("tsg", "turn-based stochastic games"),
    ("csg", "concurrent stochastic games"),
    ("tptg", "turn-based probabilistic timed games"),
];

/// What can be read of `text`, and its mistakes.
pub(in crate::formats::prism) fn parse(text: &str) -> (Program, Vec<Diagnostic>) {
    let cursor = match Cursor::new(text) {
        Ok(cursor) => cursor,
        Err(mistake) => return (Program::default(), vec![*mistake]),
    };
    let mut parser = Parser { cursor, program: Program::default(), mistakes: Mistakes::default(), has_type: false };
    while !parser.cursor.at_end() && !parser.mistakes.is_full() {
        // Such a model's other constructs would only add misleading messages.
        if let Some((word, meaning)) = OTHER_TYPES.iter().find(|(word, _)| parser.cursor.at(word)) {
            let refusal = parser.cursor.span().error(format!("the model type `{word}` ({meaning}) is not supported"));
            return (parser.program, vec![refusal.suggest("the supported types are `mdp` and `dtmc`")]);
        }
        parser.attempt(Parser::item);
    }
    let Parser { cursor, mut program, mut mistakes, .. } = parser;
    if program.modules.is_empty() && mistakes.count() == 0 {
        let mistake = cursor.previous().error("the model has no module");
        mistakes.push(mistake.suggest("put variables and commands between `module name` and `endmodule`"));
    }
    program.constants = Constant::list(&program.definitions, text);
    (program, mistakes.take())
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    program: Program,
    mistakes: Mistakes,
    has_type: bool,
}

impl Parser<'_> {
    /// Reads a statement with `read`; if that fails, notes why and skips the rest of the statement.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let start = self.cursor.position;
        let result = read(self);
        let result = self.mistakes.note(result);
        if result.is_none() {
            if self.cursor.position == start {
                self.cursor.take();
            }
            while !(self.cursor.eat(";") || self.at_boundary() || self.at_command()) {
                self.cursor.take();
            }
        }
        result
    }

    /// Whether a block ends here, as it should or because the next one begins.
    fn at_boundary(&self) -> bool {
        let word = self.cursor.peek(0);
        let opens = matches!(word, "const" | "formula" | "label" | "global" | "module" | "rewards");
        matches!(word, "" | "endmodule" | "endrewards") || (opens && self.cursor.token(1).kind != TokenKind::Symbol)
    }

    fn at_command(&self) -> bool {
        let cursor = &self.cursor;
        cursor.at("[") && (cursor.peek(1) == "]" || (cursor.token(1).kind == TokenKind::Word && cursor.peek(2) == "]"))
    }

    /// A statement that lacks only its semicolon is reported, and kept.
    fn semicolon(&mut self) -> Checked<()> {
        match self.cursor.expect(";") {
            Err(mistake) if self.at_boundary() || (self.cursor.starts_line() && self.at_statement()) => {
                self.mistakes.push(*mistake);
                Ok(())
            }
            result => result,
        }
    }

    fn at_statement(&self) -> bool {
        self.at_command() || self.cursor.kind() == TokenKind::Word
    }

    fn item(&mut self) -> Checked<()> {
        match self.cursor.peek(0) {
            word @ ("mdp" | "nondeterministic" | "dtmc" | "probabilistic") => {
                self.once(self.has_type, "model type");
                self.has_type = true;
                self.program.is_chain = matches!(word, "dtmc" | "probabilistic");
            }
            _ if self.cursor.at_definition() => {
                self.program.definitions.push(self.cursor.definition()?);
                self.semicolon()?;
            }
            "global" => {
                self.cursor.take();
                let variable = self.declaration()?;
                self.program.globals.push(variable);
            }
            "module" => self.module(),
            "rewards" => self.rewards(),
            "init" => {
                self.once(self.program.initial.is_some(), "`init` block");
                self.program.initial = Some(self.cursor.expression()?);
                self.cursor.expect("endinit")?;
            }
            "system" => {
                self.once(self.program.system.is_some(), "`system` block");
                self.program.system = Some(self.cursor.system()?);
                self.cursor.expect("endsystem")?;
            }
            _ => return Err(self.stray()),
        }
        Ok(())
    }

    /// Takes the keyword of something that a model has at most one of.
    fn once(&mut self, is_second: bool, what: &str) {
        let span = self.cursor.take();
        if is_second {
            self.mistakes.push(span.error(format!("a model has only one {what}, and this is a second")));
        }
    }

    /// The mistake of a token that starts nothing at the top level.
    fn stray(&mut self) -> Box<Diagnostic> {
        let word = self.cursor.peek(0);
        let mut mistake = self.cursor.unexpected("a model type, a definition, a module or rewards");
        let is_module_content = self.at_command() || self.cursor.peek(1) == ":";
        let remedy = match word {
            "imdp" | "idtmc" => Some(format!("write `{}`; intervals need no type of their own", &word[1..])),
            "observables" | "observable" | "player" => Some("partial observation and games are not supported".into()),
            "int" | "double" | "bool" => Some(format!("a constant starts with `const {word}`")),
            _ if is_module_content => Some("variables and commands go between `module name` and `endmodule`".into()),
            _ => closest(word, KEYWORDS).map(|keyword| format!("did you mean `{keyword}`?")),
        };
        mistake.suggestion = mistake.suggestion.take().or(remedy);
        // It may have been meant to open a block, whose statements are no further mistakes.
        if !self.cursor.eat("endmodule") && !self.cursor.eat("endrewards") {
            while !self.at_boundary() {
                self.cursor.take();
            }
            let _ = self.cursor.eat("endmodule") || self.cursor.eat("endrewards");
        }
        mistake
    }

    /// Reads statements up to the keyword `end`.
    fn block(&mut self, end: &str, mut statement: impl FnMut(&mut Self) -> Checked<()>) {
        while !self.at_boundary() && !self.mistakes.is_full() {
            if self.at_misspelt(end) {
                let mistake = self.cursor.unexpected(&format!("`{end}`"));
                self.cursor.take();
                return self.mistakes.push(*mistake);
            }
            self.attempt(&mut statement);
        }
        let result = self.cursor.expect(end);
        self.mistakes.note(result);
    }

    fn at_misspelt(&self, keyword: &str) -> bool {
        let stands_alone = matches!(self.cursor.token(1).kind, TokenKind::Word | TokenKind::End);
        stands_alone && (self.cursor.at("end") || closest(self.cursor.peek(0), [keyword]).is_some())
    }

    fn module(&mut self) {
        let keyword = self.cursor.take();
        let name = self.cursor.name("a module");
        let name = self.mistakes.note(name).unwrap_or(Name { text: String::new(), span: keyword });
        let (mut body, start) = (Body::default(), self.cursor.position);
        let copy = if self.cursor.eat("=") { self.attempt(Parser::copy) } else { None };
        if copy.is_some() && !self.cursor.at("endmodule") {
            return self.mistakes.push(*self.cursor.unexpected("`endmodule`"));
        }
        self.block("endmodule", |parser| {
            if parser.cursor.at("[") {
                body.commands.push(parser.command()?);
            } else {
                body.variables.push(parser.declaration()?);
            }
            Ok(())
        });
        body.tokens = self.cursor.position - start;
        self.program.modules.push(Module { name, content: copy.unwrap_or(Content::Written(body)) });
    }

    fn copy(&mut self) -> Checked<Content> {
        let original = self.cursor.name("the module to copy")?;
        self.cursor.expect("[")?;
        let renaming = self.cursor.separated(",", |cursor| {
            let old = cursor.name("a variable, constant or action")?;
            cursor.expect("=")?;
            Ok((old, cursor.name("its replacement")?))
        })?;
        self.cursor.expect("]")?;
        Ok(Content::Copied { original, renaming })
    }

    fn declaration(&mut self) -> Checked<Declaration> {
        let cursor = &mut self.cursor;
        if cursor.peek(1) != ":" {
            let mut mistake = cursor.unexpected("a variable or a command");
            mistake
                .suggestion
                .get_or_insert("write a variable as `x : [0..9];` and a command as `[] x<9 -> (x'=x+1);`".into());
            return Err(mistake);
        }
        let name = cursor.name("a variable")?;
        cursor.take();
        let domain = if cursor.eat("bool") {
            Domain::Bool
        } else if cursor.eat("int") {
            Domain::Int
        } else if cursor.eat("[") {
            let low = cursor.expression()?;
            if !cursor.eat("..") {
                return Err(cursor.span().error("expected `..` between the bounds, as in `[0..9]`").into());
            }
            let high = cursor.expression()?;
            cursor.expect("]")?;
            Domain::Range(low, high)
        } else if cursor.at("clock") {
            return Err(cursor.span().error("clocks belong to timed automata, which are not supported").into());
        } else {
            return Err(cursor.unexpected("a range such as `[0..9]`, or `bool`"));
        };
        let initial = if cursor.eat("init") { Some(cursor.expression()?) } else { None };
        self.semicolon()?;
        Ok(Declaration { name, domain, initial })
    }

    /// `[name]`, or `[]`, whose name is empty.
    fn action(&mut self) -> Checked<Name> {
        let span = self.cursor.take();
        let name =
            if self.cursor.at("]") { Name { text: String::new(), span } } else { self.cursor.name("an action")? };
        self.cursor.expect("]")?;
        Ok(name)
    }

    fn command(&mut self) -> Checked<Command> {
        let start = self.cursor.span();
        let action = self.action()?.text;
        let guard = self.cursor.expression()?;
        self.cursor.expect("->")?;
        let first_update = self.cursor.span();
        let updates = self.cursor.separated("+", update)?;
        let updates_span = first_update.to(self.cursor.previous());
        if updates.len() > 1 && updates.iter().any(|update| update.probability.is_empty()) {
            let mistake = updates_span.error("each of several updates needs a probability");
            return Err(mistake.suggest("write `0.5 : (x'=0) + 0.5 : (x'=1)`, or join assignments with `&`").into());
        }
        self.semicolon()?;
        Ok(Command { span: start.to(updates_span), action, guard, updates, updates_span })
    }

    fn rewards(&mut self) {
        let keyword = self.cursor.take();
        if self.program.rewards.len() == limits::REWARD_STRUCTURES.max {
            self.mistakes.push(limits::REWARD_STRUCTURES.refusal(keyword.range()));
        }
        let is_unquoted = self.cursor.at_name() && !self.cursor.starts_line() && self.cursor.peek(1) != ":";
        let is_unquoted = is_unquoted && (self.cursor.token(1).kind == TokenKind::Word || self.cursor.peek(1) == "[");
        let mut structure = RewardStructure { name: None, items: Vec::new() };
        if is_unquoted || self.cursor.kind() == TokenKind::Quoted {
            let name = self.cursor.quoted_name("a reward structure");
            structure.name = self.mistakes.note(name).or_else(|| Some(self.cursor.take_name()));
        }
        self.block("endrewards", |parser| {
            let action = if parser.cursor.at("[") { Some(parser.action()?) } else { None };
            let guard = parser.cursor.expression()?;
            parser.cursor.expect(":")?;
            if parser.cursor.at("[") {
                return Err(parser
                    .cursor
                    .span()
                    .error("a reward cannot be an interval; only probabilities can")
                    .into());
            }
            structure.items.push(RewardItem { action, guard, value: parser.cursor.expression()? });
            parser.semicolon()
        });
        self.program.rewards.push(structure);
    }
}

fn update(cursor: &mut Cursor) -> Checked<Update> {
    let is_sure = (cursor.at("(") && cursor.peek(2) == "'") || (cursor.at("true") && cursor.peek(1) != "?");
    let probability = if is_sure { Vec::new() } else { probability(cursor)? };
    let assignments = if cursor.eat("true") { Vec::new() } else { cursor.separated("&", assignment)? };
    Ok(Update { probability, assignments })
}

fn probability(cursor: &mut Cursor) -> Checked<Vec<Expression>> {
    let is_unprimed = cursor.at("(") && cursor.token(1).kind == TokenKind::Word && cursor.peek(2) == "=";
    let start = cursor.position;
    let bounds = if cursor.eat("[") {
        let lower = cursor.expression()?;
        if !cursor.eat(",") {
            return Err(cursor.span().error("expected `,` between the bounds, as in `[0.1, 0.2]`").into());
        }
        let upper = cursor.expression()?;
        cursor.expect("]")?;
        vec![lower, upper]
    } else {
        vec![cursor.expression()?]
    };
    if is_unprimed && !cursor.at(":") {
        cursor.position = start;
        assignment(cursor)?;
    }
    cursor.expect(":")?;
    Ok(bounds)
}

fn assignment(cursor: &mut Cursor) -> Checked<(Name, Expression)> {
    if !cursor.eat("(") {
        return Err(cursor.unexpected("an assignment in parentheses, such as `(x'=1)`, or `true`"));
    }
    let variable = cursor.name("a variable")?;
    if !cursor.eat("'") {
        let mistake = variable.span.error(format!("the new value of `{}` needs a prime", variable.text));
        return Err(mistake.suggest(format!("write `{}'`", variable.text)).into());
    }
    cursor.expect("=")?;
    let value = cursor.expression()?;
    cursor.expect(")")?;
    Ok((variable, value))
}
