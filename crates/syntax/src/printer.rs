//! Terms to text, in the first spelling and with the fewest parentheses that read back.

use crate::{
    Definition, Head, Kind, Name, Operator, Param, Part, Process, Signature, Term, Value,
    lexer::continues_word,
};

/// The text of a process or a context. [`parse`](crate::parse) reads it back.
pub fn print(signature: &Signature, term: &Term) -> String {
    Printer::new(signature).run(Task::Parallel(term.process()))
}

/// The text of one node without its body, such as `in a`, `(x)`, `(new n)` or the name of a box.
pub fn print_head(signature: &Signature, part: Part<'_>) -> String {
    Printer::new(signature).run(Task::Head(part))
}

enum Task<'a> {
    Text(&'a str),
    /// A process where `|` needs no parentheses.
    Parallel(Process<'a>),
    /// A process after a prefix, a restriction or `!`.
    Unary(Process<'a>),
    /// Parts with a separator between them.
    Joined(Process<'a>, &'static str),
    Part(Part<'a>),
    Head(Part<'a>),
    Path(Process<'a>),
}

struct Printer<'a> {
    signature: &'a Signature,
    /// The tasks that replace the current one, in order.
    next: Vec<Task<'a>>,
    text: String,
}

impl<'a> Printer<'a> {
    fn new(signature: &'a Signature) -> Self {
        Printer { signature, next: Vec::with_capacity(8), text: String::new() }
    }

    fn run(mut self, task: Task<'a>) -> String {
        let mut tasks = Vec::with_capacity(32);
        tasks.push(task);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Text(piece) => {
                    self.text += piece;
                    continue;
                }
                Task::Parallel(process) => self.joined(process, " | "),
                Task::Joined(process, separator) => self.joined(process, separator),
                Task::Unary(process) if is_compound(process) => {
                    self.next.extend([Task::Text("("), Task::Parallel(process), Task::Text(")")]);
                }
                Task::Unary(process) => self.joined(process, ""),
                Task::Part(part) => self.part(part),
                Task::Head(part) => self.head(part),
                Task::Path(path) => self.path(path),
            }
            tasks.extend(self.next.drain(..).rev());
        }
        self.text
    }

    fn text(&mut self, text: &'a str) {
        // What no other task comes before need not wait.
        if self.next.is_empty() { self.text += text } else { self.next.push(Task::Text(text)) }
    }

    fn joined(&mut self, process: Process<'a>, separator: &'static str) {
        let Some((first, rest)) = process.split_first() else { return self.text("0") };
        self.next.push(Task::Part(first));
        if !rest.is_nil() {
            self.next.extend([Task::Text(separator), Task::Joined(rest, separator)]);
        }
    }

    fn part(&mut self, part: Part<'a>) {
        let body = part.body();
        match part.head() {
            Head::Sum => self.joined(body, " + "),
            Head::Message => self.path(body),
            Head::Var(..) | Head::Call(..) | Head::Bound(_) | Head::Hole | Head::Quote => {
                self.head(part)
            }
            Head::New(_) | Head::Bang => {
                self.head(part);
                self.next.push(Task::Unary(body));
            }
            Head::Exec(name) => {
                if self.signature.looks_like_co_capability(name) {
                    self.text("eps.");
                }
                self.next.extend([Task::Text(name), Task::Text("."), Task::Unary(body)]);
            }
            Head::Op(name, _) => {
                let operator = self.signature.operator(name);
                self.operator(name, operator, part);
                match operator.map_or(Kind::Prefix, |operator| operator.kind) {
                    Kind::Box if body.is_nil() => self.text("[]"),
                    Kind::Box => {
                        self.next.extend([Task::Text("["), Task::Parallel(body), Task::Text("]")]);
                    }
                    Kind::Prefix
                        if !body.is_nil() || operator.is_some_and(|op| self.keeps_nil(op)) =>
                    {
                        self.next.extend([Task::Text("."), Task::Unary(body)]);
                    }
                    Kind::Prefix | Kind::Atom => {}
                    Kind::Test(_) => {
                        let runs_on =
                            operator.is_some_and(|op| op.notation.ends_with(continues_word));
                        self.next.extend([
                            Task::Text(if runs_on { " " } else { "" }),
                            Task::Unary(body),
                        ]);
                    }
                }
            }
        }
    }

    /// Whether a final `.0` is written: where the prefix alone could be read as something else, and
    /// in sums, as is the custom.
    fn keeps_nil(&self, operator: &Operator) -> bool {
        operator.binds()
            || operator.is_bare()
            || operator.notation.starts_with('(')
            || self.signature.choice
    }

    fn head(&mut self, part: Part<'a>) {
        match part.head() {
            Head::Op(name, _) => self.operator(name, self.signature.operator(name), part),
            Head::New(names) => {
                for (index, name) in names.iter().enumerate() {
                    self.text(if index == 0 { "(new " } else { ", " });
                    self.text(name);
                }
                self.text(if names.is_empty() { "" } else { ")" });
            }
            Head::Var(variable, names) => {
                self.text(variable);
                self.substitution(part.arguments().map(Part::value).zip(names));
            }
            Head::Call(callee, _) => self.call(callee, part),
            Head::Exec(name) | Head::Bound(name) => self.text(name),
            Head::Bang => self.text("!"),
            Head::Sum => self.text("+"),
            Head::Hole => self.text("-"),
            Head::Message | Head::Quote => self.value(part.value()),
        }
    }

    /// `Cell(i, o)`, and `{m/a}` for each free name of its body that has been replaced.
    fn call(&mut self, callee: &'a Definition, part: Part<'a>) {
        let (mut values, params) = (part.values(), callee.params().len());
        self.text(callee.name());
        for (index, value) in values.by_ref().take(params).enumerate() {
            self.text(if index == 0 { "(" } else { ", " });
            self.value(value);
        }
        self.text(if params == 0 { "" } else { ")" });
        let free = values.zip(callee.formals().skip(params));
        self.substitution(free.filter(|(value, name)| *value != Value::Name(name)));
    }

    fn substitution(&mut self, pairs: impl Iterator<Item = (Value<'a>, &'a Name)>) {
        let mut closer = "";
        for (value, name) in pairs {
            self.text(if closer.is_empty() { "{" } else { ", " });
            self.value(value);
            self.next.extend([Task::Text("/"), Task::Text(name)]);
            closer = "}";
        }
        self.text(closer);
    }

    /// An argument whose end the text after it marks.
    fn value(&mut self, value: Value<'a>) {
        match value {
            Value::Name(name) | Value::Bind(name) => self.text(name),
            Value::Message(message) => self.next.push(Task::Path(message)),
            Value::Process(process) => self.next.push(Task::Parallel(process)),
        }
    }

    fn operator(&mut self, name: &'a Name, operator: Option<&'a Operator>, part: Part<'a>) {
        let mut values = part.values();
        let Some(operator) = operator else {
            self.text(name);
            return values.for_each(|value| {
                self.text(" ");
                self.name(value);
            });
        };
        for (index, literal) in operator.literals().enumerate() {
            self.text(literal);
            match operator.params.get(index) {
                Some(Param::Names | Param::Binds) => {
                    for (index, value) in values.by_ref().enumerate() {
                        self.text(if index == 0 { "" } else { ", " });
                        self.name(value);
                    }
                }
                Some(param) => match values.next() {
                    Some(value) if param.is_region() => self.value(value),
                    Some(value) => self.name(value),
                    None => {}
                },
                None => {}
            }
        }
    }

    /// What stands where a name belongs.
    fn name(&mut self, value: Value<'a>) {
        match value {
            Value::Message(message) if message.as_name().is_none() => {
                self.next.extend([Task::Text("("), Task::Path(message), Task::Text(")")]);
            }
            _ => self.value(value),
        }
    }

    fn path(&mut self, path: Process<'a>) {
        let Some((first, _)) = path.split_first() else { return self.text("eps") };
        self.next.push(Task::Head(first));
        if !first.body().is_nil() {
            self.next.extend([Task::Text("."), Task::Path(first.body())]);
        }
    }
}

/// Whether the process has a `|` or a `+` outermost.
fn is_compound(process: Process<'_>) -> bool {
    process.split_first().is_some_and(|(first, rest)| {
        !rest.is_nil() || *first.head() == Head::Sum && first.body().parts().nth(1).is_some()
    })
}
