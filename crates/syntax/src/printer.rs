//! Terms to text, in the first spelling and with the fewest parentheses that read back.

use crate::{Head, Kind, Name, Operator, Param, Part, Process, Signature, Term, Value};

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
}

impl<'a> Printer<'a> {
    fn new(signature: &'a Signature) -> Self {
        Printer { signature, next: Vec::new() }
    }

    fn run(mut self, task: Task<'a>) -> String {
        let mut text = String::new();
        let mut tasks = vec![task];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Text(piece) => text += piece,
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
        text
    }

    fn text(&mut self, text: &'a str) {
        self.next.push(Task::Text(text));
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
            Head::Var(..) | Head::Hole => self.head(part),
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
                self.head(part);
                let operator = self.signature.operator(name);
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
            Head::Op(name, _) => self.operator(name, part),
            Head::New(names) => {
                for (index, name) in names.iter().enumerate() {
                    self.text(if index == 0 { "(new " } else { ", " });
                    self.text(name);
                }
                self.text(if names.is_empty() { "" } else { ")" });
            }
            Head::Var(variable, names) => {
                self.text(variable);
                for (index, (name, message)) in names.iter().zip(part.messages()).enumerate() {
                    self.text(if index == 0 { "{" } else { ", " });
                    self.next.extend([Task::Path(message), Task::Text("/"), Task::Text(name)]);
                }
                self.text(if names.is_empty() { "" } else { "}" });
            }
            Head::Exec(name) => self.text(name),
            Head::Bang => self.text("!"),
            Head::Sum => self.text("+"),
            Head::Hole => self.text("-"),
            Head::Message => self.path(part.body()),
        }
    }

    fn operator(&mut self, name: &'a Name, part: Part<'a>) {
        let mut values = part.values();
        let Some(operator) = self.signature.operator(name) else {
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
                    Some(Value::Message(message)) if *param == Param::Message => {
                        self.next.push(Task::Path(message));
                    }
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
            Value::Name(name) | Value::Bind(name) => self.text(name),
            Value::Message(message) => match message.as_name() {
                Some(name) => self.text(name),
                None => self.next.extend([Task::Text("("), Task::Path(message), Task::Text(")")]),
            },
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
