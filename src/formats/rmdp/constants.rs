//! The constants of a text. They are read first, so that an action may use one that is declared below it.

use std::ops::Range;

pub(in crate::formats) use super::expression::Constants;
use super::expression::Names;
use super::lexer::{Kind, Lexer};
use super::set::SET_CLAUSES;
use super::with_decimal_comma;
use crate::expression::{Number, Type};
use crate::formats::listing::{Name, declared_twice};
use crate::formats::prism::Constant;
use crate::text::mistakes::Mistakes;
use crate::text::{Diagnostic, quoted};

/// Reads the `const` statements that the lexers are at.
pub(super) fn read(
    statements: Vec<Lexer>,
    given: &[(String, String)],
    mistakes: &mut Mistakes,
) -> (Vec<Constant>, Constants) {
    let (mut heads, mut values) = (Vec::new(), Constants::default());
    for mut lexer in statements {
        let Some(name) = mistakes.note(head(&mut lexer)) else { continue };
        let message = format!("the constant {} is used in its own definition, or in one above it", quoted(&name.text));
        let too_early = Diagnostic::new(name.span.clone(), message).suggest("a constant may use only those above it");
        match values.insert(name.text.to_string(), Err(too_early)) {
            Some(_) => mistakes.push(declared_twice("constant", &name)),
            None => heads.push((name, lexer)),
        }
    }
    let mut declared = Vec::new();
    for (name, mut lexer) in heads {
        if mistakes.is_full() {
            break;
        }
        let (is_defined, start) = (lexer.eat("="), lexer.token.start);
        let own = is_defined.then(|| definition(&mut lexer, &values));
        lexer.skip_rest();
        let own = own.map(|own| own.map_err(|mistake| with_decimal_comma(mistake, lexer.text, start..lexer.taken)));
        let value = match (given.iter().find(|(given, _)| *given == name.text), own) {
            (Some((_, value)), _) => parse_given(&name, value).inspect_err(|mistake| mistakes.push(mistake.clone())),
            (None, Some(own)) => own.inspect_err(|mistake| mistakes.push(mistake.clone())),
            (None, None) => Err(undefined(&name)),
        };
        values.insert(name.text.to_string(), value);
        let definition = is_defined.then(|| lexer.text[start.min(lexer.taken)..lexer.taken].to_owned());
        let (span, name) = (name.span, name.text.into_owned());
        declared.push(Constant { name, kind: Type::Double, file: 0, span, definition, value: None });
    }
    (declared, values)
}

/// Reads `const name`.
fn head<'a>(lexer: &mut Lexer<'a>) -> Result<Name<'a>, Diagnostic> {
    lexer.take();
    if lexer.token.kind != Kind::Word || SET_CLAUSES.contains(&lexer.token.text) {
        return Err(lexer.expected("the name of a constant"));
    }
    let name = lexer.name("the name of a constant")?;
    match lexer.token.kind {
        Kind::Word if matches!(&*name.text, "int" | "double" | "bool") => {
            Err(Diagnostic::new(name.span, "a constant has no type in this format")
                .suggest("write `const name = value`"))
        }
        Kind::End => Ok(name),
        _ if lexer.token.text == "=" => Ok(name),
        _ => Err(lexer.expected("`=`")),
    }
}

fn definition(lexer: &mut Lexer, constants: &Constants) -> Result<Number, Diagnostic> {
    let value = Names { constants, successors: None }.number(lexer)?;
    lexer.expect_end().map(|()| value)
}

/// The value of the expression at `span`, for another format that has such arithmetic.
pub(in crate::formats) fn evaluate(
    text: &str,
    span: Range<usize>,
    constants: &Constants,
) -> Result<Number, Diagnostic> {
    let lexer = Lexer::at_statement(&text[..span.end], span.start);
    definition(&mut lexer.ok_or_else(|| Diagnostic::new(span, "a number is missing"))?, constants)
}

pub(in crate::formats) fn given_or_undefined(name: &Name, given: &[(String, String)]) -> Result<Number, Diagnostic> {
    let given = given.iter().find(|(given, _)| *given == name.text);
    given.map_or_else(|| Err(undefined(name)), |(_, value)| parse_given(name, value))
}

fn parse_given(name: &Name, value: &str) -> Result<Number, Diagnostic> {
    let wrong =
        |error| Diagnostic::new(name.span.clone(), format!("the value given for {}: {error}", quoted(&name.text)));
    value.parse().map_err(wrong)
}

fn undefined(name: &Name) -> Diagnostic {
    Diagnostic::new(name.span.clone(), format!("the constant {} has no value", quoted(&name.text)))
        .suggest(format!("give it one, on the command line with {}", quoted(&format!("--const {}=…", name.text))))
}
