//! A text file of any size, in any encoding, read as UTF-8.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Encoding, encoding_doubt, encoding_of};

const PIECE_BYTES: u64 = 64 * 1024;
const SAMPLE_BYTES: usize = 4 << 20;

#[derive(Clone)]
pub(crate) struct TextFile {
    path: PathBuf,
    encoding: Encoding,
    /// What a person should know if its encoding had to be guessed, or it is damaged.
    pub(crate) doubt: Option<String>,
    pub(crate) lines: u64,
}

impl TextFile {
    /// With no `encoding`, it is told from the whole file, whose first accent may be in its last row.
    pub(crate) fn open(path: &Path, encoding: Option<Encoding>) -> Result<Self, String> {
        let (sample, lines) = sample(path).map_err(|why| format!("it cannot be read: {why}"))?;
        Ok(Self {
            path: path.to_owned(),
            encoding: encoding.unwrap_or_else(|| encoding_of(&sample)),
            doubt: encoding.is_none().then(|| encoding_doubt(&sample)).flatten(),
            lines,
        })
    }

    pub(crate) fn text(&self) -> Result<impl Read + use<>, String> {
        let file = File::open(&self.path).map_err(|why| format!("it cannot be read: {why}"))?;
        let mut builder = DecodeReaderBytesBuilder::new();
        Ok(builder.encoding(Some(self.encoding)).bom_override(true).strip_bom(true).build(file))
    }
}

/// The file's start and its later lines that are not ASCII, and how many lines it has. The other
/// lines are left blank, so that each keeps its number.
fn sample(path: &Path) -> io::Result<(Vec<u8>, u64)> {
    let mut file = BufReader::new(File::open(path)?);
    let (mut sample, mut piece, mut lines) = (Vec::new(), Vec::new(), 0);
    let mut is_wide = false;
    while file.by_ref().take(PIECE_BYTES).read_to_end(&mut piece)? > 0 {
        is_wide |= sample.is_empty() && piece.contains(&0);
        // A piece must not end inside a letter.
        while !is_wide && !piece[piece.len() - 1].is_ascii() && piece.len() < SAMPLE_BYTES {
            let Some(&next) = file.fill_buf()?.first() else { break };
            piece.push(next);
            file.consume(1);
        }
        lines += memchr::memchr_iter(b'\n', &piece).count() as u64;
        if sample.is_empty() {
            sample.extend(&piece);
        } else if !is_wide && sample.len() < SAMPLE_BYTES {
            for line in piece.split_inclusive(|&byte| byte == b'\n') {
                match line.is_ascii() {
                    true => sample.extend(line.last().filter(|&&byte| byte == b'\n')),
                    false => sample.extend(line),
                }
            }
        }
        piece.clear();
    }
    Ok((sample, lines))
}
