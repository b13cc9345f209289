//! Reads a repository's git config, and finds its git folder.

use std::sync::{Arc, LazyLock};
use std::{env, fs};

use crate::support::Memo;
use crate::tree::path;

const KEYS: &str = r"^(core\.(excludesfile|ignorecase|sparsecheckout)|extensions\.partialclone|remote\..*\.promisor)$";

#[derive(Default)]
pub struct Config {
    pub excludes_file: Option<String>,
    pub ignores_case: bool,
    pub is_sparse: bool,
    /// The remote from which a partial clone fetches missing objects.
    pub promisor: Option<String>,
}

/// Asks git for the settings, once for each repository. Only git knows all its config files and conditional includes.
pub fn config(top: &str) -> Arc<Config> {
    static KNOWN: LazyLock<Memo<String, Arc<Config>>> = LazyLock::new(Memo::default);
    KNOWN.get_or(top, || Arc::new(read(top)))
}

fn read(top: &str) -> Config {
    let Ok(output) = super::run(top, &["config", "-z", "--get-regexp", KEYS]) else {
        let excludes_file = ignore::gitignore::gitconfig_excludes_path().and_then(|file| path::from_os(&file));
        return Config { excludes_file, ..Config::default() };
    };
    let mut config = Config { excludes_file: default_excludes(), ..Config::default() };
    for setting in String::from_utf8_lossy(&output.stdout).split_terminator('\0') {
        let (key, value) = setting.split_once('\n').unwrap_or((setting, "true"));
        let is_on = !matches!(&*value.to_ascii_lowercase(), "" | "0" | "false" | "no" | "off");
        match key {
            "core.excludesfile" => config.excludes_file = excludes_file(top, value),
            "core.ignorecase" => config.ignores_case = is_on,
            "core.sparsecheckout" => config.is_sparse = is_on,
            "extensions.partialclone" => config.promisor = Some(value.to_owned()),
            _ if is_on && config.promisor.is_none() => {
                config.promisor =
                    key.strip_prefix("remote.").and_then(|it| it.strip_suffix(".promisor")).map(str::to_owned);
            }
            _ => {}
        }
    }
    config
}

fn excludes_file(top: &str, written: &str) -> Option<String> {
    let expanded = match written.chars().next()? {
        '~' | '%' => super::stdout(top, &["config", "--type=path", "core.excludesFile"]).ok()?,
        _ => written.to_owned(),
    };
    Some(path::join(top, expanded.trim_end_matches('\n')))
}

fn default_excludes() -> Option<String> {
    let folder = env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty()).map(Into::into);
    path::from_os(&folder.or_else(|| Some(env::home_dir()?.join(".config")))?.join("git/ignore"))
}

/// Returns the git folder. In a linked worktree or a submodule, `.git` is a file that points to it.
pub fn own_folder(top: &str) -> String {
    let usual = path::child(top, ".git");
    let named = |text: String| Some(path::join(top, text.strip_prefix("gitdir:")?.trim()));
    fs::read_to_string(&usual).ok().and_then(named).unwrap_or(usual)
}

/// Returns the git folder that all worktrees of a repository share.
pub fn common_folder(top: &str) -> String {
    let own = own_folder(top);
    fs::read_to_string(path::child(&own, "commondir"))
        .map_or(own.clone(), |relative_path| path::join(&own, relative_path.trim()))
}
