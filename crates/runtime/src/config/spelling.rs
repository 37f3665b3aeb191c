//! Numbers and names as people and spreadsheets write them. An error continues a sentence that names the value.

use wire::{Digits, Number};

/// Digits, without whatever groups them or marks them as text: `+1 555-0100`, `15,550,100`, `'00101`, `="00101"`.
pub fn digits(text: &str) -> Result<Digits, String> {
    if text.trim_start().starts_with(['-', '−']) {
        return Err("is negative, as if a spreadsheet had taken its hyphens for a subtraction. Format the column as \
                    text, and enter the number again"
            .into());
    }
    let is_layout = |c: char| c.is_whitespace() || "'’\"=()-–‑".contains(c);
    let bare: String = text.chars().map(narrow).filter(|&c| !is_layout(c)).collect();
    if bare.contains(['e', 'E']) && bare.replace(',', ".").parse::<f64>().is_ok() {
        return Err("is in scientific notation, in which a spreadsheet drops digits. Format the column as text, and \
                    enter the number again"
            .into());
    }
    let bare = bare.strip_prefix('+').unwrap_or(&bare);
    let whole = without_fraction(bare);
    let groups: Vec<_> = whole.split(['.', ',']).collect();
    let in_thousands = match groups[..] {
        [_, "000"] => return Err("could have thousands or three decimal places. Write it without a separator".into()),
        [first, ref rest @ ..] => (1..=3).contains(&first.len()) && rest.iter().all(|group| group.len() == 3),
        [] => false,
    };
    let plain = if in_thousands { groups.concat() } else { whole.to_owned() };
    if plain.is_empty() || !plain.bytes().all(|c| c.is_ascii_digit()) {
        return Err("should have only digits".into());
    }
    plain.parse().ok().filter(|digits: &Digits| digits.len() <= 15).ok_or_else(|| "has more than 15 digits".into())
}

/// East Asian keyboards type a wide form of each ASCII character.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from((u32::from(c) - u32::from('！')) as u8 + b'!') } else { c }
}

/// A spreadsheet may give a whole number decimal places.
pub fn without_fraction(text: &str) -> &str {
    [".0", ",0", ".00", ",00"].iter().find_map(|fraction| text.strip_suffix(fraction)).unwrap_or(text)
}

/// An international number, or the start of one.
pub fn number(text: &str) -> Result<Number, String> {
    let digits = digits(text)?;
    // A single zero passes: some networks do give their nodes such numbers.
    if digits.ascii().starts_with(b"00") || text.contains("(0)") {
        return Err("has a dialling prefix. Start with the country code, and leave out 00 and (0)".into());
    }
    Number::new(digits).map_err(|why| why.to_string())
}

pub fn domain_name(text: &str) -> Result<String, String> {
    if engine::routing::is_domain_name(text) {
        Ok(text.to_owned())
    } else {
        Err("should be a domain name: letters, digits and hyphens, with dots between the labels".into())
    }
}

pub fn yes_or_no(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" => Ok(true),
        "no" | "n" | "false" | "0" => Ok(false),
        _ => Err("should be yes or no".into()),
    }
}
