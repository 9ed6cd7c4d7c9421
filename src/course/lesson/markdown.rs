//! From Markdown to blocks.

use std::iter::Peekable;
use std::ops::Range;

use pulldown_cmark::{self as cmark, CodeBlockKind, Event, LinkType, OffsetIter, Options, Parser, Tag};

use super::fences::{Fence, Fences};
use super::slips::{stray_block, stray_dollar};
use super::tree::{Alignment, Block, Inline};
use crate::course::exercise::Piece;
use crate::text::{Diagnostic, quoted};

/// How deeply lists, quotes and emphasis may lie within each other. The reader and the page recurse that far.
const MAX_DEPTH: usize = 16;
/// Short rows of a table are filled up, and a link's address can be used many times, so a short text can stand for
/// a huge tree.
const MAX_EVENTS: usize = 100_000;
const MAX_ADDRESS_BYTES: usize = 20_000;
const MAX_ADDRESSES_BYTES: usize = 1_000_000;
const MAX_SLIPS: usize = 20;
const LINK_STARTS: [&str; 4] = ["https://", "http://", "mailto:", "#"];

pub(super) struct Markdown {
    pub blocks: Vec<Block>,
    /// The blocks refer to them by position.
    pub fences: Fences,
    pub slips: Vec<Diagnostic>,
}

/// Reads `text` from `start` on.
pub(super) fn read(text: &str, start: usize) -> Result<Markdown, Diagnostic> {
    let options = Options::ENABLE_TABLES | Options::ENABLE_MATH;
    let events = Parser::new_ext(&text[start..], options).into_offset_iter().peekable();
    let (fences, slips) = Default::default();
    let mut reader = Reader { text, start, events, count: 0, addresses_bytes: 0, fences, slips };
    Ok(Markdown { blocks: reader.blocks(0)?, fences: reader.fences, slips: reader.slips })
}

/// A field that holds prose. Its later lines are indented, which must not make them code.
pub(super) fn prose(field: &Piece, slips: &mut Vec<Diagnostic>) -> Result<Vec<Block>, Diagnostic> {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later = || field.text.lines().skip(1);
    let margin = later().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines = field.text.lines().take(1).chain(later().map(|line| &line[indent(line).min(margin)..]));
    let locate = |mistake| Diagnostic { span: field.span(), ..mistake };
    let Markdown { blocks, fences, slips: own } = read(&lines.collect::<Vec<_>>().join("\n"), 0).map_err(locate)?;
    slips.extend(own.into_iter().map(locate));
    if fences.is_empty() { Ok(blocks) } else { Err(field.mistake("a field cannot hold a model, figure or exercise")) }
}

struct Reader<'a> {
    text: &'a str,
    start: usize,
    events: Peekable<OffsetIter<'a>>,
    count: usize,
    addresses_bytes: usize,
    fences: Fences,
    slips: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    /// `None` at the end of the text, or of the element that is open.
    fn next(&mut self, depth: usize) -> Result<Option<(Event<'a>, Range<usize>)>, Diagnostic> {
        let Some((event, span)) = self.events.next() else { return Ok(None) };
        let span = self.start + span.start..self.start + span.end;
        self.count += 1;
        match event {
            _ if self.count > MAX_EVENTS => Err(Diagnostic::new(span, "the text has too many parts by here")),
            Event::End(_) => Ok(None),
            _ if depth > MAX_DEPTH => {
                Err(Diagnostic::new(span, format!("lists, quotes and emphasis nest at most {MAX_DEPTH} deep")))
            }
            event => Ok(Some((event, span))),
        }
    }

    fn is_at_inline(&mut self) -> bool {
        match self.events.peek() {
            Some((Event::Start(tag), _)) => {
                matches!(tag, Tag::Emphasis | Tag::Strong | Tag::Link { .. } | Tag::Image { .. })
            }
            None | Some((Event::End(_) | Event::Rule, _)) => false,
            Some(_) => true,
        }
    }

    fn blocks(&mut self, depth: usize) -> Result<Vec<Block>, Diagnostic> {
        let mut blocks = Vec::new();
        loop {
            // The items of a tight list hold their words with no paragraph around them.
            if self.is_at_inline() {
                blocks.push(Block::Paragraph { content: self.inlines(depth)? });
            }
            match self.next(depth)? {
                Some((Event::Start(tag), span)) => blocks.extend(self.block(tag, span, depth)?),
                Some(_) => blocks.push(Block::Rule),
                None => return Ok(blocks),
            }
        }
    }

    fn block(&mut self, tag: Tag, span: Range<usize>, depth: usize) -> Result<Option<Block>, Diagnostic> {
        Ok(Some(match tag {
            Tag::Heading { level, .. } => Block::Heading { level: (level as u8).max(2), content: self.content(depth)? },
            Tag::BlockQuote(_) => Block::Quote { blocks: self.blocks(depth + 1)? },
            Tag::List(start) => Block::List {
                // CommonMark allows nine digits.
                start: start.map(|number| number as u32),
                items: self.children(depth, |reader| reader.blocks(depth + 1))?,
            },
            Tag::Table(alignments) => Block::Table {
                alignments: alignments.into_iter().map(alignment).collect(),
                rows: self.children(depth, |row| row.children(depth, |cell| cell.content(depth)))?,
            },
            Tag::CodeBlock(kind) => return self.code(&kind, span, depth),
            _ => {
                self.note_slip(|text| stray_block(text, span, ""));
                Block::Paragraph { content: self.content(depth)? }
            }
        }))
    }

    fn note_slip(&mut self, find: impl FnOnce(&str) -> Option<Diagnostic>) {
        if self.slips.len() < MAX_SLIPS {
            self.slips.extend(find(self.text));
        }
    }

    fn children<T>(
        &mut self,
        depth: usize,
        read: impl Fn(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut children = Vec::new();
        while self.next(depth)?.is_some() {
            children.push(read(self)?);
        }
        Ok(children)
    }

    fn code(&mut self, kind: &CodeBlockKind, span: Range<usize>, depth: usize) -> Result<Option<Block>, Diagnostic> {
        let (mut text, mut end) = (String::new(), None);
        while let Some((Event::Text(line), span)) = self.next(depth)? {
            text.push_str(&line);
            end = Some(span.end);
        }
        let info: &str = if let CodeBlockKind::Fenced(info) = kind { info } else { "" };
        let (word, name) = info.split_once(char::is_whitespace).unwrap_or((info, ""));
        if !Fences::WORDS.contains(&word) {
            self.note_slip(|text| stray_block(text, span, word));
            return Ok(Some(Block::Code { text }));
        }
        let first_line = self.text[span.clone()].split_inclusive('\n').next().unwrap_or_default();
        let heading = span.start..span.start + first_line.trim_end().len();
        if !self.text[..span.start].ends_with('\n') {
            let message = format!("a block of the kind `{word}` starts at the left margin, outside lists and quotes");
            return Err(Diagnostic::new(heading, message));
        }
        let start = span.start + first_line.len();
        self.fences.add(word, Fence { name: name.trim().into(), heading, body: start..end.unwrap_or(start) })
    }

    /// The words of the element that is open, up to its end.
    fn content(&mut self, depth: usize) -> Result<Vec<Inline>, Diagnostic> {
        let content = self.inlines(depth)?;
        self.next(depth)?;
        Ok(content)
    }

    fn inlines(&mut self, depth: usize) -> Result<Vec<Inline>, Diagnostic> {
        let mut content = Vec::new();
        while self.is_at_inline()
            && let Some((event, span)) = self.next(depth)?
        {
            match (self.inline(event, span, depth)?, content.last_mut()) {
                (Inline::Text { text: more }, Some(Inline::Text { text })) => text.push_str(&more),
                (inline, _) => content.push(inline),
            }
        }
        Ok(content)
    }

    fn inline(&mut self, event: Event, span: Range<usize>, depth: usize) -> Result<Inline, Diagnostic> {
        Ok(match event {
            Event::Start(Tag::Emphasis) => Inline::Emphasis { content: self.content(depth + 1)? },
            Event::Start(Tag::Strong) => Inline::Strong { content: self.content(depth + 1)? },
            Event::Start(Tag::Link { link_type, dest_url, .. }) => {
                let scheme = if link_type == LinkType::Email { "mailto:" } else { "" };
                let address = self.address(format!("{scheme}{dest_url}"), span)?;
                Inline::Link { address, content: self.content(depth + 1)? }
            }
            Event::Start(_) => {
                return Err(Diagnostic::new(
                    span,
                    "a lesson cannot hold images, since it loads nothing from elsewhere",
                )
                .suggest("leave out the `!` to make a link, or draw the model in a figure"));
            }
            Event::Code(text) => Inline::Code { text: text.into_string() },
            Event::InlineMath(tex) => Inline::Formula { tex: tex.into_string(), is_display: false },
            Event::DisplayMath(tex) => Inline::Formula { tex: tex.into_string(), is_display: true },
            Event::HardBreak => Inline::Break,
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                self.note_slip(|text| stray_dollar(text, span));
                Inline::Text { text: text.into_string() }
            }
            _ => Inline::Text { text: " ".into() },
        })
    }

    fn address(&mut self, address: String, span: Range<usize>) -> Result<String, Diagnostic> {
        self.addresses_bytes += address.len();
        if address.len() > MAX_ADDRESS_BYTES || self.addresses_bytes > MAX_ADDRESSES_BYTES {
            return Err(Diagnostic::new(span, "the addresses of the links are too long by here"));
        }
        let starts_with = |start: &str| address.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
        if LINK_STARTS.into_iter().any(starts_with) {
            return Ok(address);
        }
        Err(Diagnostic::new(span, format!("a link cannot lead to {}", quoted(&address)))
            .suggest("an address starts with https://, http://, mailto: or #"))
    }
}

fn alignment(written: cmark::Alignment) -> Alignment {
    match written {
        cmark::Alignment::None | cmark::Alignment::Left => Alignment::Left,
        cmark::Alignment::Center => Alignment::Center,
        cmark::Alignment::Right => Alignment::Right,
    }
}
