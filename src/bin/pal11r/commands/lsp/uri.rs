//! From an editor's `file:` URIs to paths, and back.

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Whether paths have drive letters and backslashes.
const HAS_DRIVES: bool = std::path::MAIN_SEPARATOR == '\\';

/// A buffer that is no file, such as `untitled:1`, gets a path that leads nowhere.
pub fn to_path(uri: &Uri) -> PathBuf {
    decode(uri.as_ref(), HAS_DRIVES)
        .unwrap_or_else(|| uri.as_ref().replace(['/', '\\'], "_"))
        .into()
}

pub fn from_path(path: &Path) -> Uri {
    encode(&path.to_string_lossy(), HAS_DRIVES).into()
}

/// The pattern that matches only `path`. One that `is_relative` works outside the editor's folders too.
pub fn glob_pattern(path: &Path, is_relative: bool) -> serde_json::Value {
    let escaped = |text: &str| -> String {
        text.chars().map(|c| if "*?[]{}".contains(c) { '?' } else { c }).collect()
    };
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) if is_relative => {
            serde_json::json!({ "baseUri": from_path(folder), "pattern": escaped(&name.to_string_lossy()) })
        }
        _ => escaped(&path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")).into(),
    }
}

fn decode(uri: &str, has_drives: bool) -> Option<String> {
    let rest = uri.get(.."file:".len()).filter(|scheme| scheme.eq_ignore_ascii_case("file:"))?;
    let rest = percent_decode_str(&uri[rest.len()..]).decode_utf8_lossy();
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", &*rest),
    };
    let path = match host {
        "" | "localhost" if has_drives && path.get(2..3) == Some(":") => path.get(1..)?.to_owned(),
        "" | "localhost" => path.to_owned(),
        _ => format!("//{host}{path}"),
    };
    Some(if has_drives { path.replace('/', "\\") } else { path })
}

fn encode(path: &str, has_drives: bool) -> String {
    let path = if has_drives { path.replace('\\', "/") } else { path.to_owned() };
    // The slashes of a network path are those of the URI.
    let start = match path.as_bytes() {
        [b'/', b'/', ..] if has_drives => "",
        [b'/', ..] => "//",
        _ => "///",
    };
    format!("file:{start}{}", utf8_percent_encode(&path, ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_of_both_kinds_go_there_and_back() {
        for (uri, path, has_drives) in [
            ("file:///home/a%20b/%C3%A9%23.pal", "/home/a b/é#.pal", false),
            ("file:///C:/My%20Work/a.mac", r"C:\My Work\a.mac", true),
            ("file://server/share/a.mac", r"\\server\share\a.mac", true),
        ] {
            assert_eq!(decode(uri, has_drives).as_deref(), Some(path));
            assert_eq!(encode(path, has_drives), uri);
        }
        assert_eq!(decode("file:///c%3A/a.mac", true).as_deref(), Some(r"c:\a.mac"));
        assert_eq!(decode("file:/a.mac", false).as_deref(), Some("/a.mac"));
        assert_eq!(decode("untitled:Untitled-1", false), None);
    }
}
