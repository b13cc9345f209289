//! Detects a file's language from its extension.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    TypeScript,
    Tsx,
    Declarations,
    JavaScript,
    Vue,
    Svelte,
    Astro,
}

impl Language {
    pub fn of(file: &str) -> Option<Self> {
        Some(match file.rsplit_once('.')?.1 {
            "ts" | "mts" | "cts" if is_declaration_file(file) => Self::Declarations,
            "ts" | "mts" | "cts" => Self::TypeScript,
            "tsx" => Self::Tsx,
            "js" | "jsx" | "mjs" | "cjs" => Self::JavaScript,
            "vue" => Self::Vue,
            "svelte" => Self::Svelte,
            "astro" => Self::Astro,
            _ => return None,
        })
    }

    pub fn is_component(self) -> bool {
        matches!(self, Self::Vue | Self::Svelte | Self::Astro)
    }
}

/// Checks for names such as `a.d.ts`, `a.d.mts`, `a.d.cts` and `styles.d.css.ts`.
pub fn is_declaration_file(file: &str) -> bool {
    let name = crate::tree::path::name_of(file);
    name.ends_with(".d.mts") || name.ends_with(".d.cts") || (name.ends_with(".ts") && name.contains(".d."))
}
