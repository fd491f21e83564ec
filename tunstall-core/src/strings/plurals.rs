//! Which plural form a language uses for each count, by the `Plural-Forms` line of a `.po` file.

/// Every language's rule repeats within these counts, apart from a form for whole millions.
const COUNTS: usize = 200;
const MILLION: u64 = 1_000_000;
/// Real rules have a few hundred bytes. This limit, and one on brackets, bound the parser's depth.
const LONGEST_RULE: usize = 600;
/// C's operators, from those that bind least. A longer one comes before its own start.
const OPERATORS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

/// Counts, each with its form.
#[derive(Debug, Clone)]
pub(super) struct Plurals(Vec<(u64, usize)>);

impl Default for Plurals {
    /// English's rule, which gettext assumes too.
    fn default() -> Self {
        Self::by(|count| Some(u64::from(count != 1))).unwrap_or(Self(Vec::new()))
    }
}

impl Plurals {
    fn by(form: impl Fn(u64) -> Option<u64>) -> Option<Self> {
        let counts = (2..=COUNTS as u64).chain([MILLION, 0, 1]);
        counts
            .map(|count| Some((count, form(count)?.try_into().ok()?)))
            .collect::<Option<_>>()
            .map(Self)
    }

    /// The rule in a file's `header`, if it has a sound one.
    pub(super) fn of_header(header: &str) -> Option<Self> {
        let line = header
            .lines()
            .find_map(|line| line.strip_prefix("Plural-Forms:"))?
            .replace([' ', '\t'], "");
        if line.split(';').any(|part| part == "nplurals=1") {
            return Self::by(|_| Some(0));
        }
        let rule = line
            .split(';')
            .find_map(|part| part.strip_prefix("plural="))
            .filter(|rule| rule.len() <= LONGEST_RULE && rule.matches('(').count() < 64)?;
        Self::by(|count| {
            let mut rule = Rule { rest: rule, count };
            rule.choice().filter(|_| rule.rest.is_empty())
        })
    }

    /// A count that has this `form`. It is 1 only if the form is for 1 alone. A form past the language's last stands for that one.
    pub(super) fn count_of(&self, form: usize) -> u64 {
        let last = self.0.iter().map(|&(_, form)| form).max().unwrap_or(0);
        self.0.iter().find(|&&(_, other)| other == form.min(last)).map_or(2, |&(count, _)| count)
    }

    pub(super) fn form_of(&self, count: u64) -> usize {
        self.0.iter().find(|&&(other, _)| other == count).map_or(0, |&(_, form)| form)
    }
}

/// Works out an expression of C in which `n` is the count.
struct Rule<'a> {
    rest: &'a str,
    count: u64,
}

impl Rule<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn choice(&mut self) -> Option<u64> {
        let condition = self.operation(0)?;
        if !self.take("?") {
            return Some(condition);
        }
        let (then, _, otherwise) = (self.choice()?, self.take(":").then_some(())?, self.choice()?);
        Some(if condition != 0 { then } else { otherwise })
    }

    fn operation(&mut self, level: usize) -> Option<u64> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let mut left = self.operation(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.take(operator)) {
            let right = self.operation(level + 1)?;
            left = match operator {
                "||" => (left != 0 || right != 0).into(),
                "&&" => (left != 0 && right != 0).into(),
                "==" => (left == right).into(),
                "!=" => (left != right).into(),
                "<=" => (left <= right).into(),
                ">=" => (left >= right).into(),
                "<" => (left < right).into(),
                ">" => (left > right).into(),
                "+" => left.wrapping_add(right),
                "-" => left.wrapping_sub(right),
                "*" => left.wrapping_mul(right),
                "/" => left.checked_div(right)?,
                _ => left.checked_rem(right)?,
            };
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<u64> {
        if self.take("n") {
            return Some(self.count);
        }
        if self.take("!") {
            return Some((self.operand()? == 0).into());
        }
        if self.take("(") {
            return self.choice().filter(|_| self.take(")"));
        }
        let digits;
        (digits, self.rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        digits.parse().ok()
    }
}
