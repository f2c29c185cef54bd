//! One part as 7-bit text, and finding parts again in whatever mail has made of them.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};

const LINE: usize = 64;
/// The lines before and after the body, at their longest.
const FRAME_BYTES: usize = 100;

#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// Eight hex digits, which all the parts of one message share.
    pub message: String,
    /// From 1.
    pub number: u16,
    pub total: u16,
    pub body: Vec<u8>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Found {
    pub whole: Vec<Part>,
    /// Those that fail their checksum, with no body.
    pub damaged: Vec<Part>,
}

/// How many bytes fit in a part of this size, even once its lines end in CR LF.
pub(super) fn room(part_bytes: usize) -> usize {
    (part_bytes - FRAME_BYTES) * LINE / (LINE + 2) * 3 / 4
}

impl Part {
    pub(super) fn text(&self, is_exercise: bool) -> String {
        let (Self { message, number, total, .. }, body) = (self, BASE64.encode(&self.body));
        let lines: Vec<_> = body.as_bytes().chunks(LINE).map(String::from_utf8_lossy).collect();
        let exercise = if is_exercise { "EXERCISE " } else { "" };
        format!(
            "{exercise}SIZEUP MESSAGE {message} PART {number} OF {total} (\n{}\n) CHECK {:08X}\n",
            lines.join("\n"),
            self.checksum()
        )
    }

    fn checksum(&self) -> u32 {
        let mut crc = flate2::Crc::new();
        crc.update(format!("{} {} {} ", self.message, self.number, self.total).as_bytes());
        crc.update(&self.body);
        crc.sum()
    }
}

pub fn find_parts(text: &str) -> Found {
    let mut found = Found::default();
    for candidate in squeeze(text).split("SIZEUPMESSAGE").skip(1) {
        // A subject line may repeat the heading, and has no bracket after it.
        let Some((mut part, rest)) = heading(candidate) else { continue };
        let body = rest.split_once(")CHECK").and_then(|(body, after)| {
            Some((BASE64.decode(body).ok()?, u32::from_str_radix(after.get(..8)?, 16).ok()?))
        });
        let checksum = body.map(|(body, checksum)| {
            part.body = body;
            checksum
        });
        if checksum == Some(part.checksum()) {
            found.whole.push(part);
        } else {
            found.damaged.push(Part { body: Vec::new(), ..part });
        }
    }
    found
}

fn heading(text: &str) -> Option<(Part, &str)> {
    let (heading, rest) = text.split_once('(')?;
    let (message, numbers) = heading.split_once("PART")?;
    let (number, total) = numbers.split_once("OF")?;
    let part = Part {
        message: message.to_owned(),
        number: number.parse().ok()?,
        total: total.parse().ok()?,
        body: Vec::new(),
    };
    let is_named = message.len() == 8 && message.bytes().all(|digit| digit.is_ascii_hexdigit());
    (is_named && (1..=part.total).contains(&part.number)).then_some((part, rest))
}

/// Leaves only the characters that a part is made of. Quoted-printable is undone, and a line loses
/// any initials that quote it, as in `JS>`.
fn squeeze(text: &str) -> String {
    let mut squeezed = String::new();
    for line in text.split(['\n', '\r']) {
        let is_quote = |lead: &str| {
            matches!(lead.trim_start().len(), 2 | 3)
                && lead.trim_start().chars().all(|c| c.is_ascii_uppercase())
        };
        let line =
            line.split_once('>').filter(|(lead, _)| is_quote(lead)).map_or(line, |(_, rest)| rest);
        let line = line.replace("&gt;", "").replace("&nbsp;", "").replace("<br>", "");
        let mut pieces = line.split('=');
        let mut plain = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let escaped = piece
                .split_at_checked(2)
                .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)));
            plain.extend(escaped.map(|(byte, _)| char::from(byte)));
            plain.push_str(escaped.map_or(piece, |(_, rest)| rest));
        }
        squeezed.extend(plain.chars().filter(|c| c.is_ascii_alphanumeric() || "-_()".contains(*c)));
    }
    squeezed
}
