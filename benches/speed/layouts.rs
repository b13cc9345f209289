//! The folders that are measured, all made from the packages of corpus.txt.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::measure::Job;

const CORPUS: &str = include_str!("../corpus.txt");
const OPTIONS: &str = r#""compilerOptions": {
  "strict": true, "target": "es2022", "module": "esnext", "moduleResolution": "bundler", "jsx": "preserve",
  "experimentalDecorators": true, "skipLibCheck": true, "noEmit": true, "types": []
}"#;
pub const PROJECTS: usize = 500;

pub struct Layouts {
    pub root: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Split {
    OneProject,
    /// A package.json and a tsconfig for each share of the files, with one base and one lockfile.
    Packages,
    /// Each config lists every file.
    Overlapping,
}

impl Layouts {
    /// Each package's `src`, with a tsconfig.
    pub fn corpus(&self) -> Result<PathBuf> {
        self.once("corpus", |folder| {
            for package in CORPUS.lines() {
                let name = package.rsplit_once('@').map_or(package, |(name, _)| name);
                let home = folder.join(name.trim_start_matches('@').replace('/', "-"));
                fs::create_dir(&home)?;
                let archive = Job::new(&home, "npm", "pack --silent").and(package).output()?;
                Job::new(&home, "tar", "--strip-components=1 -xzf").and(archive.trim()).and("package/src").output()?;
                fs::remove_file(home.join(archive.trim()))?;
                write(&home.join("tsconfig.json"), &config_including("src"))?;
            }
            Ok(())
        })
    }

    pub fn copies(&self, count: usize) -> Result<PathBuf> {
        self.once(&format!("copies-{count}"), |folder| self.copy_corpus_to(folder, count))
    }

    pub fn without_advice(&self, rules: &[&str]) -> Result<PathBuf> {
        let folder = self.once("without-advice", |folder| link_all(&self.corpus()?, folder))?;
        let advice: serde_json::Map<_, _> = rules.iter().map(|rule| (rule.to_string(), false.into())).collect();
        write(&folder.join("tsharden.json"), &serde_json::json!({ "advice": advice }).to_string())?;
        Ok(folder)
    }

    /// The same files in the same places, whatever the split.
    pub fn split(&self, split: Split) -> Result<PathBuf> {
        self.once(&format!("split-{}", split as u8), |folder| {
            for (index, file) in typescript_files(&self.corpus()?)?.iter().enumerate() {
                let name = file.file_name().unwrap_or_default().display();
                link(file, &folder.join(format!("packages/p{}/src/f{index}-{name}", index % PROJECTS)))?;
            }
            write(&folder.join("tsconfig.base.json"), &format!("{{ {OPTIONS} }}"))?;
            write(&folder.join("package.json"), r#"{ "workspaces": ["packages/*"] }"#)?;
            let lockfile = r#"{ "packages": { "node_modules/typescript": { "version": "5.9.3" } } }"#;
            write(&folder.join("package-lock.json"), lockfile)?;
            let everything = r#"{ "extends": "./tsconfig.base.json", "include": ["packages"] }"#;
            let own = r#"{ "extends": "../../tsconfig.base.json", "include": ["src"] }"#;
            if split != Split::Packages {
                write(&folder.join("tsconfig.json"), everything)?;
            }
            for index in 0..PROJECTS {
                let home = folder.join(format!("packages/p{index}"));
                if split == Split::Packages {
                    write(&home.join("tsconfig.json"), own)?;
                    write(&home.join("package.json"), &format!(r#"{{ "name": "p{index}" }}"#))?;
                } else if split == Split::Overlapping && index > 0 {
                    write(&folder.join(format!("tsconfig.{index}.json")), everything)?;
                }
            }
            Ok(())
        })
    }

    /// The corpus in git. `clutter` copies of it lie in node_modules, and as many in an ignored folder.
    pub fn repository(&self, name: &str, clutter: usize) -> Result<PathBuf> {
        self.once(name, |folder| {
            link_all(&self.corpus()?, folder)?;
            write(&folder.join(".gitignore"), "node_modules\nscratch\n")?;
            let commit =
                "-c user.name=bench -c user.email=bench@example.invalid -c commit.gpgsign=false commit -qm corpus";
            for arguments in ["init -q", "add .", commit, "gc -q"] {
                Job::new(folder, "git", arguments).output()?;
            }
            self.copy_corpus_to(&folder.join("node_modules"), clutter)?;
            self.copy_corpus_to(&folder.join("scratch"), clutter)
        })
    }

    pub fn clone_of(&self, url: &str) -> Result<PathBuf> {
        let name: String = url.chars().filter(char::is_ascii_alphanumeric).collect();
        self.once(&name, |folder| Job::new(folder, "git", "clone -q --").and(url).and(".").output().map(drop))
    }

    fn copy_corpus_to(&self, folder: &Path, count: usize) -> Result<()> {
        (0..count).try_for_each(|index| link_all(&self.corpus()?, &folder.join(format!("copy{index}"))))
    }

    /// A folder gets its name only when it is whole, so an interrupted run leaves nothing that could be measured.
    pub fn once(&self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let folder = self.root.join(name);
        if !folder.exists() {
            eprintln!("preparing {}", folder.display());
            let unfinished = tempfile::tempdir_in(&self.root)?;
            make(unfinished.path())?;
            fs::rename(unfinished.keep(), &folder)?;
        }
        Ok(folder)
    }
}

fn config_including(folder: &str) -> String {
    format!(r#"{{ {OPTIONS}, "include": ["{folder}"] }}"#)
}

pub fn typescript_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = files_below(folder)?;
    files.retain(|file| file.extension().is_some_and(|end| ["ts", "tsx", "mts", "cts"].iter().any(|one| end == *one)));
    Ok(files)
}

fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if entry.file_type()?.is_dir() { &mut pending } else { &mut files }.push(entry.path());
        }
    }
    files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(files)
}

/// Replaces the file, since writing into a hard link would change every layout.
pub fn write(file: &Path, text: &str) -> Result<()> {
    let _ = fs::remove_file(file);
    fs::create_dir_all(file.parent().unwrap_or(file))?;
    Ok(fs::write(file, text)?)
}

pub fn link_all(from: &Path, to: &Path) -> Result<()> {
    files_below(from)?.iter().try_for_each(|file| link(file, &to.join(file.strip_prefix(from)?)))
}

fn link(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    Ok(fs::hard_link(from, to)?)
}
