//! The grammar of the bounds after a temporal operator, such as `<=10`, `[2,5]` or `{"fuel"}<3`.

use crate::expression::{Checked, Comparison, Cursor, TokenKind};
use crate::logic::property::written::{Limit, Window};

fn starts_limits(word: &str) -> bool {
    matches!(word, "<" | "<=" | ">" | ">=" | "=" | "[")
}

impl Cursor<'_> {
    /// Whether a bound comes next that no expression could go on with.
    pub(super) fn at_unmistakable_window(&self) -> bool {
        self.at("[") || (self.at("^") && self.peek(1) == "{") || self.at_reward_window(0)
    }

    fn at_reward_window(&self, ahead: usize) -> bool {
        self.peek(ahead) == "{" && self.peek(ahead + 2) == "}" && starts_limits(self.peek(ahead + 3))
    }

    fn at_window(&self, ahead: usize) -> bool {
        starts_limits(self.peek(ahead)) || self.at_reward_window(ahead)
    }

    /// All bounds that come next, in Storm's notation or in PRISM's, `^{rew{"fuel"}<3, steps<=10}`.
    pub(super) fn windows(&mut self) -> Checked<Vec<Window>> {
        if self.at("^") && self.peek(1) == "{" {
            self.position += 2;
            let windows = self.separated(",", Cursor::named_window)?;
            return self.expect("}").map(|()| windows);
        }
        let mut windows = Vec::new();
        while if windows.is_empty() { self.at_window(0) } else { self.at_window(1) && self.eat(",") } {
            windows.push(self.window()?);
        }
        Ok(windows)
    }

    fn named_window(&mut self) -> Checked<Window> {
        let is_known = match self.peek(0) {
            "rew" | "reward" => self.peek(1) == "{",
            word => matches!(word, "steps" | "time") || self.kind() == TokenKind::Symbol,
        };
        if !is_known {
            return Err(self.unexpected("`steps` or `rew{\"name\"}`"));
        }
        self.position += usize::from(self.kind() == TokenKind::Word);
        self.window()
    }

    fn window(&mut self) -> Checked<Window> {
        let start = self.span();
        let rewards = self.at("{").then(|| self.structure()).transpose()?;
        let closed = |value| Some(Limit { value, is_strict: false });
        let (least, most) = if self.eat("[") {
            let least = self.expression()?;
            self.expect(",")?;
            let most = self.expression()?;
            self.expect("]")?;
            (closed(least), closed(most))
        } else if self.eat("=") {
            let value = self.bound()?;
            (closed(value.clone()), closed(value))
        } else {
            let comparison = self.comparison().ok_or_else(|| self.unexpected("a bound such as `<=10`"))?;
            let is_strict = matches!(comparison, Comparison::Less | Comparison::Greater);
            let limit = Some(Limit { value: self.bound()?, is_strict });
            if matches!(comparison, Comparison::Less | Comparison::AtMost) { (None, limit) } else { (limit, None) }
        };
        Ok(Window { rewards, least, most, span: start.to(self.previous()) })
    }
}
