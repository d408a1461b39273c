//! A sketch may call a function before its definition, because the Arduino IDE declares them all.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

/// A line marker or a pragma, a raw string, a string, a number, a character, a word, or any other sign.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let kinds = [
        r"(?m:^#.*$)",
        r#"R"\w*\((?s:.*?)\)\w*""#,
        r#""(?:\\.|[^"\\])*""#,
        r"\d[\w.']*",
        r"'(?:\\.|[^'\\])*'",
        r"\w+|::|\S",
    ];
    Regex::new(&kinds.join("|")).expect("the pattern is valid")
});

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    offset: usize,
}

/// A declaration or a definition outside all braces.
struct Item {
    tokens: Range<usize>,
    /// The index of its first brace.
    body: Option<usize>,
}

/// Takes the preprocessor's output, so macros and `#if` are settled. Each function of an `.ino` file is declared
/// just before its first use, which keeps every line's number.
pub fn with_prototypes(preprocessed: &str) -> String {
    let tokens = tokens_of_the_sketch(preprocessed);
    let items = items(&tokens);
    let mut additions = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let Some(head) = item.body.map(|body| &tokens[item.tokens.start..body]) else { continue };
        let Some(name) = function_name(head) else { continue };
        let uses_it = |earlier: &&Item| tokens[earlier.tokens.clone()].iter().any(|token| token.text == name);
        if let Some(user) = items[..index].iter().find(uses_it) {
            let prototype = head.iter().map(|token| {
                let is_spaced = preprocessed[..token.offset].ends_with(char::is_whitespace);
                [if is_spaced { " " } else { "" }, token.text].concat()
            });
            additions.push((tokens[user.tokens.start].offset, prototype.collect::<String>() + "; "));
        }
    }
    additions.sort_by_key(|&(offset, _)| std::cmp::Reverse(offset));
    let mut text = preprocessed.to_owned();
    additions.iter().for_each(|(offset, prototype)| text.insert_str(*offset, prototype));
    text
}

fn tokens_of_the_sketch(preprocessed: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut is_in_sketch) = (Vec::new(), false);
    for found in TOKEN.find_iter(preprocessed) {
        let text = found.as_str();
        if let Some(marker) = text.strip_prefix("# ") {
            is_in_sketch = marker.contains(".ino\"") || marker.contains(".pde\"");
        } else if is_in_sketch && !text.starts_with('#') {
            tokens.push(Token { text, offset: found.start() });
        }
    }
    tokens
}

/// A semicolon ends an item, and so does the brace that closes a function or a namespace.
fn items(tokens: &[Token]) -> Vec<Item> {
    let (mut items, mut start, mut body, mut depth) = (Vec::new(), 0, None, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            "{" if depth == 0 => (body, depth) = (body.or(Some(index)), 1),
            "{" | "(" => depth += 1,
            "}" | ")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let ends_with_its_brace = || {
            let head = &tokens[start..body.unwrap_or(start)];
            let has = |word| head.iter().any(|token| token.text == word);
            has(")") || has("namespace") || has("extern")
        };
        if depth == 0 && (token.text == ";" || (token.text == "}" && ends_with_its_brace())) {
            items.push(Item { tokens: start..index + 1, body: body.take() });
            start = index + 1;
        }
    }
    items
}

/// `None` for anything but a free function. As in the IDE, one with default arguments gets no prototype.
fn function_name<'a>(head: &[Token<'a>]) -> Option<&'a str> {
    let words: Vec<&str> = head.iter().map(|token| token.text).collect();
    let is_call =
        |at: &usize| words[*at] == "(" && !["__attribute__", "(", "decltype"].contains(&words[*at - 1]);
    let name_at = (2..words.len()).find(is_call)? - 1;
    let is_member = words[..name_at].ends_with(&["::"]) || words[..name_at].ends_with(&["~"]);
    let is_word = words[name_at].starts_with(|first: char| first.is_alphabetic() || first == '_');
    let is_other = words.iter().any(|word| ["=", "operator"].contains(word));
    (is_word && !is_member && !is_other).then(|| words[name_at])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn added(code: &str) -> String {
        let marker = "# 1 \"a.ino\"\n";
        with_prototypes(&format!("# 1 \"a.h\"\nvoid early() {{ late(); }}\n{marker}{code}"))
            .split_once(marker)
            .unwrap()
            .1
            .to_owned()
    }

    #[test]
    fn a_function_is_declared_before_its_first_use() {
        let code = "struct P { int x; } p;\nvoid setup() { late(\"}\"); }\nstatic int\nlate(const char *t, P &&p) {}";
        assert_eq!(added(code), code.replace("void", " static int late(const char *t, P &&p); void"));
    }

    #[test]
    fn members_lambdas_and_default_arguments_get_none() {
        let code = "void setup() { f(); g(); h(); }\nvoid A::f() {}\nauto g = []() {};\nvoid h(int x = 1) {}";
        assert_eq!(added(code), code);
    }
}
