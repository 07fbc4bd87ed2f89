//! Reading the values of the command's options.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use pal11r::{Lane, ListingFormat};

pub fn octal(text: &str) -> Result<u16, &'static str> {
    u16::from_str_radix(text, 8).map_err(|_| "an address is octal, from 0 to 177777")
}

pub fn even_octal(text: &str) -> Result<u16, &'static str> {
    octal(text).and_then(|address| {
        address.is_multiple_of(2).then_some(address).ok_or("the address must be even")
    })
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("give a positive number of seconds")
}

pub fn device(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (name, path) =
        text.split_once('=').filter(|(_, path)| !path.is_empty()).ok_or("write NAME=PATH")?;
    Ok((name.trim_end_matches(':').to_owned(), path.into()))
}

pub fn byte(text: &str) -> Result<u8, &'static str> {
    u8::from_str_radix(text, 8).map_err(|_| "a byte is octal, from 0 to 377")
}

/// `LOW:HIGH` stops before HIGH, which may so be 200000.
pub fn range(text: &str) -> Result<RangeInclusive<u16>, &'static str> {
    let (low, high) = text.split_once(':').ok_or("write LOW:HIGH, in octal")?;
    let last =
        u32::from_str_radix(high, 8).ok().and_then(|high| u16::try_from(high.checked_sub(1)?).ok());
    let range = octal(low)?..=last.ok_or("HIGH is octal, from 1 to 200000")?;
    if range.is_empty() { Err("HIGH must be above LOW") } else { Ok(range) }
}

pub fn lane(text: &str) -> Result<Lane, &'static str> {
    match text {
        "low" => Ok(Lane::Low),
        "high" => Ok(Lane::High),
        _ => Err("a lane is low or high"),
    }
}

/// A place, and a count of words.
pub fn window(text: &str) -> Result<(String, u16), &'static str> {
    let (place, count) = text.split_once(':').unwrap_or((text, "1"));
    let count = count.trim_end_matches('.').parse().ok().filter(|&count| count > 0);
    Ok((place.to_owned(), count.ok_or("WORDS is a decimal count, from 1 up")?))
}

pub fn listing_format(text: &str) -> Result<ListingFormat, &'static str> {
    match text {
        "pal11r" => Ok(ListingFormat::Pal11r),
        "macro11" => Ok(ListingFormat::Macro11),
        _ => Err("the formats are pal11r and macro11"),
    }
}

/// A section's name and an octal number.
pub fn section_value(text: &str) -> Result<(String, u16), &'static str> {
    let (name, value) =
        text.split_once('=').ok_or("write the section's name, `=` and an octal number")?;
    Ok((name.to_owned(), octal(value).map_err(|_| "the number is octal, up to 177777")?))
}

pub fn overlay(text: &str) -> Result<(NonZero<u16>, Vec<PathBuf>), &'static str> {
    let (region, paths) = text.split_once(':').ok_or("write REGION:INPUT, as in 1:edit.obj")?;
    if region.contains(['V', 'v']) {
        return Err(
            "overlays in extended memory (LINK's /V) cannot be made; only those in low memory (/O) can",
        );
    } else if paths.split(',').any(str::is_empty) {
        return Err("an input's name is missing");
    }
    Ok((
        region.parse().map_err(|_| "a region is a number, from 1 up")?,
        paths.split(',').map(PathBuf::from).collect(),
    ))
}

pub fn at_block(text: &str) -> Result<(u16, PathBuf), &'static str> {
    let (block, path) =
        text.split_once(':').filter(|(_, path)| !path.is_empty()).ok_or("write BLOCK:SOURCE")?;
    Ok((octal(block).map_err(|_| "a block's number is octal")?, path.into()))
}
