//! The notation for plain graphs: `a |- token(a), link(a, b), c: station, a = d`.

use crate::{
    Among, Diagnostic, EdgeAtom, GraphText, Word,
    cursor::Cursor,
    lexer::{Lexeme, lex},
};

/// Reads a graph, with its interface if it has one. The empty graph is `0`.
pub fn parse_graph(source: &str) -> Result<GraphText, Diagnostic> {
    let mut tokens = lex(source)?;
    tokens.pop_if(|last| last.lexeme == Lexeme::Symbol(';'));
    let mut cursor = Cursor::new(&tokens);
    if cursor.is_done() {
        return Err(cursor.error("the input is empty: the graph with no nodes is `0`"));
    }
    let turnstile = cursor.find(|at| at.is_pair('|', '-'));
    let mut interface = Vec::new();
    if !turnstile.is_done() {
        if cursor.at < turnstile.at {
            interface = cursor.separated(|cursor| Ok((node(cursor)?, sort(cursor)?)))?;
        }
        cursor.until(turnstile).expect_end("`,` or `|-`")?;
        cursor = turnstile.next().next();
    }
    Ok(GraphText { interface, ..graph_body(cursor)? })
}

/// Reads all of `cursor` as nodes, edges and merges. It may be empty.
pub(crate) fn graph_body(mut cursor: Cursor<'_>) -> Result<GraphText, Diagnostic> {
    let mut graph = GraphText::default();
    if cursor.is_done() || cursor.is_zero() && cursor.next().is_done() {
        return Ok(graph);
    }
    cursor.separated(|cursor| item(cursor, &mut graph))?;
    cursor.expect_end("`,` or the end")?;
    Ok(graph)
}

fn item(cursor: &mut Cursor<'_>, graph: &mut GraphText) -> Result<(), Diagnostic> {
    let name = node(cursor).map_err(|_| cursor.expected("an edge or a node"))?;
    let among =
        (name.name.starts_with('?') && cursor.eat('[')).then(|| among(cursor)).transpose()?;
    if let Some(nodes) = cursor.arguments(node)? {
        graph.edges.push(EdgeAtom { name, among, nodes });
    } else if among.is_some() {
        return Err(cursor.expected("`(`"));
    } else if cursor.is_pair('!', '=') {
        cursor.at += 2;
        graph.differences.push((name, node(cursor)?));
    } else if cursor.is('=') {
        while cursor.eat('=') {
            graph.merges.push((name.clone(), node(cursor)?));
        }
    } else {
        graph.nodes.push((name, sort(cursor)?));
    }
    Ok(())
}

fn among(cursor: &mut Cursor<'_>) -> Result<Box<Among>, Diagnostic> {
    let (is_negated, mut types) = (cursor.eat('^'), Vec::new());
    if !cursor.is(']') {
        types = cursor.separated(|cursor| cursor.expect_word("a type of edge"))?;
    }
    cursor.expect(']').map(|()| Box::new(Among { is_negated, types }))
}

/// A node's name: a word, a number, or a variable `?x` as labels have them.
fn node(cursor: &mut Cursor<'_>) -> Result<Word, Diagnostic> {
    let start = *cursor;
    let is_variable = cursor.touches_next() && cursor.eat('?');
    let (Lexeme::Word(word) | Lexeme::Number(word)) = cursor.peek() else {
        return Err(cursor.expected("a node"));
    };
    cursor.at += 1;
    let name = if is_variable { format!("?{word}").into() } else { word.clone() };
    Ok(Word { name, span: cursor.span_since(start) })
}

fn sort(cursor: &mut Cursor<'_>) -> Result<Option<Word>, Diagnostic> {
    cursor.eat(':').then(|| cursor.expect_word("a sort")).transpose()
}
