//! Raw bytes, and the scripts that type a program in.

use super::Image;

pub fn raw(image: &Image) -> Vec<u8> {
    let first = image.memory.iter().position(Option::is_some).unwrap_or(0);
    let end = image.memory.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    image.memory[first..end].iter().map(|byte| byte.unwrap_or(0)).collect()
}

/// Each word of which the program loads a part: its address, its low and its high byte.
fn words(image: &Image) -> impl Iterator<Item = (u16, [Option<u8>; 2])> {
    let words = image.memory.as_chunks().0.iter().copied();
    (0..=u16::MAX).step_by(2).zip(words).filter(|(_, bytes)| *bytes != [None, None])
}

fn zero_filled(bytes: [Option<u8>; 2]) -> u16 {
    u16::from_le_bytes(bytes.map(|byte| byte.unwrap_or(0)))
}

pub fn simh(image: &Image) -> String {
    let deposits = words(image).map(|(address, bytes)| match bytes {
        [Some(low), None] => format!("deposit -b {address:06o} {low:03o}\n"),
        [None, Some(high)] => format!("deposit -b {:06o} {high:03o}\n", address + 1),
        _ => format!("deposit {address:06o} {:06o}\n", zero_filled(bytes)),
    });
    deposits.chain(image.start().map(|start| format!("go {start:06o}\n"))).collect()
}

/// `address/` opens a word. A line feed stores it and opens the next; a return only stores it.
pub fn odt(image: &Image) -> String {
    let words: Vec<_> = words(image).collect();
    let blocks = words.chunk_by(|(before, _), (after, _)| after - before == 2).map(|block| {
        let values: Vec<_> =
            block.iter().map(|&(_, bytes)| format!("{:06o}", zero_filled(bytes))).collect();
        format!("{:06o}/{}\r", block[0].0, values.join("\n"))
    });
    blocks.chain(image.start().map(|start| format!("{start:06o}G"))).collect()
}

pub fn objection(image: &Image) -> Option<String> {
    let (page, address) =
        (Image::IO_PAGE, image.addresses().find(|&address| address >= Image::IO_PAGE)?);
    Some(format!(
        "this form cannot load {address:06o}: from {page:06o} up is the I/O page, which has no memory"
    ))
}
