//! What the docs promise about the product and about the repository.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::*;

fn page(name: &str) -> String {
    fs::read_to_string(root().join("docs").join(name)).unwrap()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn each_flag_has_an_example_that_raises_it_and_one_that_mends_it() {
    let folder = Folder::new(&[]);
    assert_eq!(folder.run("explain").ends(0).out.lines().count(), 15);
    folder.run("explain X").ends(2).says("not an error flag");
    for flag in "ABDILMNPQRTUEOZ".chars() {
        let page = page("errors.md");
        let section =
            page.split("\n## ").find(|section| section.starts_with(&format!("{flag}:"))).unwrap();
        let [_, wrong, _, right, _] = section.split("```").collect::<Vec<_>>()[..] else {
            panic!("{section}")
        };
        assert_has(&folder.run(&format!("explain {}", flag.to_lowercase())).ends(0).out, wrong);
        let options = options(|options| {
            options.strict = true;
            if "EOZ".contains(flag) {
                options.dialect = crate::invariants::macro11();
            }
        });
        let end = if flag == 'E' { "" } else { ".END\n" };
        let [wrong, right] = [wrong, right].map(|text| {
            pal11r::assemble(&[pal11r::Source::new("t", format!("{text}{end}"))], &options)
        });
        assert!(wrong.listing().unwrap().lines().any(|line| line.starts_with(flag)), "{flag}");
        assert_eq!(flags(&right), "", "{flag}");
    }
}

#[test]
fn every_case_from_the_manual_is_in_the_table_and_gives_its_page() {
    let table = page("conformance.md");
    for case in entries(&root().join("conformance/manual")) {
        assert_has(&table, &format!("`{}`", case.file_name().unwrap().display()));
        assert_has(&fs::read_to_string(case.join("case.json")).unwrap(), "\"page\"");
    }
}

/// The first word of each row of the reference's tables, and each file under `src/` with its text.
fn operators_and_sources() -> (Vec<String>, Vec<(PathBuf, String)>) {
    let first_word =
        |row: &str| Some(row.strip_prefix("| `")?.split([' ', '`']).next()?.to_owned());
    let (mut paths, mut sources) = (vec![root().join("src")], Vec::new());
    while let Some(path) = paths.pop() {
        match fs::read_to_string(&path) {
            Err(_) if path.is_dir() => paths.extend(entries(&path)),
            Err(_) => {}
            Ok(_) if path.extension().is_some_and(|it| it == "pal") => {}
            Ok(text) => sources.push((path, text)),
        }
    }
    let reference = page("reference.md");
    let tables = reference
        .split("\n\n")
        .filter(|table| table.starts_with("| Instruction |") || table.starts_with("| Directive |"));
    (tables.flat_map(str::lines).filter_map(first_word).collect(), sources)
}

#[test]
fn no_mnemonic_is_written_in_the_source() {
    let (operators, sources) = operators_and_sources();
    let is_operator = |word: &&str| operators.iter().any(|known| known == word);
    assert!(["MOVB", "LDCDF"].iter().all(is_operator));
    for (path, text) in sources {
        let text = text.replace("DEC's", "the company's");
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        assert_eq!(words.find(is_operator), None, "{}", path.display());
    }
}

#[test]
fn the_library_spells_a_directive_only_in_comments_and_tests() {
    let (operators, sources) = operators_and_sources();
    let is_operator = |word: &&str| operators.iter().any(|known| known == word);
    assert!([".END", ".MCALL"].iter().all(is_operator));
    for (path, text) in sources {
        if !path.ends_with("tests.rs") && !path.starts_with(root().join("src/bin")) {
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            let mut words = code
                .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"._".contains(c)));
            assert_eq!(words.find(is_operator), None, "{}", path.display());
        }
    }
}

/// Whether `text` is as `pattern` has it, where `...` stands for any text.
fn matches(text: &str, pattern: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else {
        return text == pattern;
    };
    let rest = rest.strip_prefix('\n').unwrap_or(rest);
    let start = if rest.is_empty() { start.trim_end() } else { start };
    text.strip_prefix(start)
        .is_some_and(|text| (0..=text.len()).any(|at| matches(&text[at..], rest)))
}

/// A `text` block is the file last named before it, a `diff` changes that, and a `console` is run.
fn follow_guide(name: &str, port: &str) {
    let (folder, guide, mut commands) = (Folder::new(&[]), page(name), 0);
    for [prose, block] in guide.split("```").collect::<Vec<_>>().as_chunks().0 {
        let name = || prose.rsplit('`').nth(1).unwrap();
        match block.split_once('\n').unwrap() {
            ("text", text) => folder.write(name(), text),
            ("diff", change) => {
                let (old, new) = change[1..].split_once("\n+").unwrap();
                folder.write(name(), folder.text(name()).replace(old, new.trim_end()));
            }
            (_, dialogue) => {
                for step in dialogue.split("$ pal11r ").skip(1) {
                    let (arguments, expected) = step.split_once('\n').unwrap();
                    let (typed, expected): (Vec<_>, Vec<_>) = expected
                        .split_inclusive('\n')
                        .partition(|line| line.starts_with("(pal11r) "));
                    let (typed, expected) =
                        (typed.concat().replace("(pal11r) ", ""), expected.concat());
                    let ran = finish(
                        &mut folder.command(&arguments.replace("/dev/ttyUSB0", port)),
                        &typed,
                    )
                    .ends(expected.starts_with("error").into());
                    // `load` says that it is done before the program prints.
                    let [first, second] = if arguments.starts_with("load") {
                        [ran.err, ran.out]
                    } else {
                        [ran.out, ran.err]
                    };
                    let printed = (first + &second).replace('\r', "");
                    assert!(
                        matches(printed.trim_end(), expected.trim_end()),
                        "{arguments}:\n{printed}"
                    );
                    commands += 1;
                }
            }
        }
    }
    assert_eq!(commands, guide.matches("$ pal11r").count());
}

#[test]
#[cfg(target_os = "linux")]
fn the_tutorial_does_what_it_says() {
    use crate::machine::{BOARD, CLEAN, Machine};
    if has_simh() {
        follow_guide("tutorial.md", &Machine::new(BOARD, CLEAN, CLEAN).line.name);
    }
}

#[test]
fn the_guides_do_what_they_say() {
    follow_guide("restoring.md", "");
    if has_simh() {
        follow_guide("projects.md", "");
    }
}

#[test]
fn the_error_in_the_readme_is_the_tutorials() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    assert_has(
        &page("tutorial.md"),
        readme.split("```text\n").nth(2).unwrap().split("```").next().unwrap(),
    );
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|&c| c.is_alphanumeric() || " -".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let pages = entries(&root().join("docs")).into_iter().chain([root().join("README.md")]);
    for path in pages.filter(|path| path.extension().is_some_and(|it| it == "md")) {
        let text = fs::read_to_string(&path).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|it| !it.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { path.clone() } else { path.with_file_name("").join(file) };
            let has_heading = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|it| it.starts_with('#') && anchor(it) == heading)
            };
            assert!(
                target.exists() && (heading.is_empty() || has_heading()),
                "{}: {link}",
                path.display()
            );
        }
    }
}
