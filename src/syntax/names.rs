//! Binds the type names of one file, so that aliases and brands can be followed across files afterwards.

use compact_str::CompactString;
use oxc_ast::ast::TSTypeName;
use oxc_span::{GetSpan, Span};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alias_kind::AliasKind;
use super::scopes::Scopes;
use crate::support::words::is_listed;
use crate::tree::lines::{Lines, Position, Range};

/// Built-in type names that no project redefines, so they are not looked up.
const BUILT_IN: &str = "Array ReadonlyArray Promise Record Partial Readonly Map Set const Function Object String Number Boolean Symbol BigInt";

/// An initial capacity at which the tables of most files never have to grow.
const INITIAL_CAPACITY: usize = 224;

/// The most type parameters that are kept on a stack. Further ones go into the hash map, like other names.
const MAX_STACKED_PARAMETERS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Here,
    /// An index into `Summary::imports`.
    Import(u32),
    Global,
}

/// The declaration that a name refers to. `name` has dots for a namespace member, and is empty for a whole module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub source: Source,
    pub name: CompactString,
}

/// A use of a name that may turn out to be an alias of `any` or a brand.
#[derive(Clone, Copy, Debug)]
pub struct TypeUse {
    pub target: u32,
    pub range: Range,
    /// An index into `Summary::scopes`.
    pub scope: u32,
    /// The position of the assertion, if this name is its whole target.
    pub assertion: Option<Position>,
    /// Whether a function returns that assertion in the way that a brand's constructor does.
    pub constructs: bool,
}

#[derive(Debug, Default)]
pub struct TypeNames {
    pub targets: Vec<Target>,
    pub uses: Vec<TypeUse>,
    /// The type aliases, keyed by the name that `Source::Here` uses.
    pub declared: FxHashMap<CompactString, AliasKind>,
    /// The exported names, each with an index into `targets`.
    pub exports: FxHashMap<CompactString, u32>,
    /// The import indices of the `export * from` statements.
    pub star_exports: Vec<u32>,
    /// Whether the file has no imports or exports, which makes its top-level names global.
    pub is_script: bool,
}

impl TypeNames {
    /// The prefix in `declared` for names inside `declare global`.
    pub const GLOBAL_PREFIX: &str = "global#.";

    /// Iterates over the names that other files see without an import, each with its key in `declared`.
    pub fn globals(&self) -> impl Iterator<Item = (&str, &str)> {
        self.declared.keys().filter_map(|name| {
            let top_level = || (self.is_script && !name.contains('#')).then_some(&**name);
            Some((name.strip_prefix(Self::GLOBAL_PREFIX).or_else(top_level)?, &**name))
        })
    }
}

#[derive(Clone, Copy)]
enum Binding<'a> {
    Declared,
    Imported(u32, &'a str),
    Parameter,
}

struct Block {
    parent: u32,
    /// The qualified prefix of a namespace. Other blocks have none, because their names cannot be used outside.
    prefix: Option<CompactString>,
    parameters_before: u32,
    has_bindings: bool,
}

#[derive(Clone, Copy)]
struct Reference<'a> {
    written: &'a str,
    block: u32,
}

struct Occurrence {
    reference: u32,
    span: Span,
    scope: u32,
    assertion: Option<(u32, bool)>,
}

/// Binds type names to their declarations. Names are hoisted, so it collects references during the walk and resolves
/// them afterwards. A handle is the index of a reference that is not resolved yet.
pub struct Binder<'a> {
    blocks: Vec<Block>,
    current: u32,
    parameters: Vec<&'a str>,
    inferred: Vec<&'a str>,
    bindings: FxHashMap<(u32, &'a str), Binding<'a>>,
    references: Vec<Reference<'a>>,
    occurrences: Vec<Occurrence>,
    /// The aliases found so far. They hold handles until [`Self::finish`] replaces those with targets.
    aliases: Vec<(CompactString, AliasKind)>,
    local_exports: Vec<(&'a str, u32)>,
    pub names: TypeNames,
}

impl<'a> Binder<'a> {
    pub(super) fn new() -> Self {
        let mut blocks = Vec::with_capacity(INITIAL_CAPACITY);
        blocks.push(Block { parent: 0, prefix: Some("".into()), parameters_before: 0, has_bindings: true });
        Self {
            blocks,
            current: 0,
            parameters: Vec::new(),
            inferred: Vec::new(),
            bindings: FxHashMap::with_capacity_and_hasher(INITIAL_CAPACITY / 4, FxBuildHasher),
            references: Vec::with_capacity(INITIAL_CAPACITY),
            occurrences: Vec::with_capacity(INITIAL_CAPACITY),
            aliases: Vec::new(),
            local_exports: Vec::new(),
            names: TypeNames::default(),
        }
    }

    pub fn is_top_level(&self) -> bool {
        self.current == 0
    }

    pub fn enter_block(&mut self) {
        let parameters_before = self.parameters.len() as u32;
        self.blocks.push(Block { parent: self.current, prefix: None, parameters_before, has_bindings: false });
        self.current = self.blocks.len() as u32 - 1;
    }

    /// Enters a namespace, or `declare global` if `name` is `None`.
    pub fn enter_namespace(&mut self, name: Option<&'a str>) {
        let prefix = name.map_or(TypeNames::GLOBAL_PREFIX.into(), |name| self.qualified(self.current, name) + ".");
        name.inspect(|name| self.declare(name));
        self.enter_block();
        self.blocks[self.current as usize].prefix = (prefix.len() < 500).then_some(prefix);
    }

    pub fn leave_block(&mut self) {
        let block = &self.blocks[self.current as usize];
        self.parameters.truncate(block.parameters_before as usize);
        self.current = block.parent;
    }

    pub fn declare(&mut self, name: &'a str) {
        self.bind(name, Binding::Declared);
    }

    pub fn declare_alias(&mut self, name: &'a str, alias_kind: AliasKind) {
        self.aliases.push((self.full_name(name), alias_kind));
    }

    pub fn declare_import(&mut self, local: &'a str, import: u32, imported: &'a str) {
        self.bind(local, Binding::Imported(import, imported));
    }

    pub fn declare_parameter(&mut self, name: &'a str) {
        if self.parameters.len() < MAX_STACKED_PARAMETERS {
            self.parameters.push(name)
        } else {
            self.bind(name, Binding::Parameter)
        }
    }

    /// Enters a conditional type. Pass the result to [`Self::leave_condition`].
    pub fn enter_condition(&mut self) -> usize {
        self.enter_block();
        self.inferred.len()
    }

    /// Declares an `infer` name. Its scope is the whole conditional type, even if it is written inside a function type.
    pub fn declare_inferred(&mut self, name: &'a str) {
        if self.inferred.len() < MAX_STACKED_PARAMETERS {
            self.inferred.push(name)
        } else {
            self.bind(name, Binding::Parameter)
        }
    }

    pub fn leave_condition(&mut self, inferred_before: usize) {
        self.inferred.truncate(inferred_before);
        self.leave_block();
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.parameters.contains(&name) || self.inferred.contains(&name)
    }

    pub fn export_local(&mut self, exported: &'a str, local: &'a str) {
        if self.is_top_level() {
            self.references.push(Reference { written: local, block: 0 });
            self.local_exports.push((exported, self.references.len() as u32 - 1));
        }
    }

    pub fn export_from(&mut self, exported: &str, import: u32, imported: &str) {
        let target = self.add_target(Target { source: Source::Import(import), name: imported.into() });
        self.names.exports.insert(exported.into(), target);
    }

    /// Returns a handle for `name` in the current block, or `None` if it is a type parameter.
    pub fn refer(&mut self, name: &TSTypeName<'a>, text: &'a str) -> Option<u32> {
        let written = match name {
            TSTypeName::IdentifierReference(plain) if self.is_parameter(plain.name.as_str()) => return None,
            TSTypeName::IdentifierReference(plain) => plain.name.as_str(),
            _ => name.span().source_text(text),
        };
        Some(self.refer_by_name(written))
    }

    pub fn refer_by_name(&mut self, written: &'a str) -> u32 {
        self.references.push(Reference { written, block: self.current });
        self.references.len() as u32 - 1
    }

    /// Returns the name that `Source::Here` uses for a declaration in the current block.
    pub fn full_name(&self, name: &str) -> CompactString {
        self.qualified(self.current, name)
    }

    /// Like [`Self::full_name`], but for the declaration that opened the current block, such as a generic alias.
    pub fn full_name_of_owner(&self, name: &str) -> CompactString {
        self.qualified(self.blocks[self.current as usize].parent, name)
    }

    /// Returns a handle for the type in `import("x").Name`.
    pub fn refer_to_import(&mut self, import: u32, written: &'a str) -> u32 {
        let root = written.split('.').next().unwrap_or(written);
        self.enter_block();
        self.declare_import(root, import, root);
        let reference = self.refer_by_name(written);
        self.leave_block();
        reference
    }

    /// Records a use of a type name. If the name is an assertion's target, `assertion` has that assertion's offset and
    /// the value of [`TypeUse::constructs`].
    pub fn note_use(&mut self, reference: u32, span: Span, scope: u32, assertion: Option<(u32, bool)>) {
        self.occurrences.push(Occurrence { reference, span, scope, assertion });
    }

    /// Resolves every handle, and keeps the uses that may turn out to be aliases of `any` or brands.
    pub(super) fn finish(&mut self, lines: &Lines, scopes: &mut Scopes) -> BindResult {
        let target_of = self.resolve_references();
        for (name, mut alias_kind) in std::mem::take(&mut self.aliases) {
            if let AliasKind::Named(references) = &mut alias_kind {
                *references = references.iter().filter_map(|reference| target_of[*reference as usize]).collect();
            }
            self.names.declared.insert(name, alias_kind);
        }
        for (exported, reference) in &self.local_exports {
            self.names.exports.extend(target_of[*reference as usize].map(|target| ((*exported).into(), target)));
        }
        let infos: Vec<TargetInfo> = self.names.targets.iter().map(|target| self.target_info(target)).collect();
        let resolved = self.occurrences.iter().filter_map(|it| Some((it, target_of[it.reference as usize]?)));
        let open = resolved.clone().filter(|(_, target)| infos[*target as usize].needs_lookup);
        self.names.uses.reserve_exact(open.clone().count());
        self.names.uses.extend(open.map(|(&Occurrence { span, scope, assertion, .. }, target)| TypeUse {
            target,
            range: lines.range(span.start as usize, span.end as usize),
            scope: scopes.list(scope),
            assertion: assertion.map(|(highlight, _)| lines.position(highlight as usize)),
            constructs: assertion.is_some_and(|(_, constructs)| constructs),
        }));
        let global = |(it, target): (&Occurrence, u32)| {
            let name = &self.names.targets[target as usize].name[infos[target as usize].global_from?..];
            Some(GlobalUse { name: name.into(), span: it.span, scope: it.scope })
        };
        let globals = resolved.filter_map(global).collect();
        self.names.targets.shrink_to_fit();
        BindResult { names: std::mem::take(&mut self.names), target_of, globals }
    }

    fn target_info(&self, target: &Target) -> TargetInfo {
        let name = &*target.name;
        // An interface of the same name in global scope adds to the built-in type, and does not hide it.
        let global = match target.source {
            Source::Here if !self.names.declared.contains_key(name) => name.strip_prefix(TypeNames::GLOBAL_PREFIX),
            Source::Here | Source::Import(_) => return TargetInfo { needs_lookup: true, global_from: None },
            Source::Global => Some(name.strip_prefix("globalThis.").unwrap_or(name)),
        };
        TargetInfo {
            needs_lookup: global.is_some_and(|global| !is_listed(global, BUILT_IN)),
            global_from: global.map(|global| name.len() - global.len()),
        }
    }

    fn resolve_references(&mut self) -> Vec<Option<u32>> {
        // Most blocks declare no type, so their references resolve alike and share one look-up.
        let mut nearest_binding: Vec<u32> = Vec::with_capacity(self.blocks.len());
        for (id, block) in self.blocks.iter().enumerate() {
            nearest_binding.push(if block.has_bindings { id as u32 } else { nearest_binding[block.parent as usize] });
        }
        let mut known: FxHashMap<(u32, &str), Option<u32>> =
            FxHashMap::with_capacity_and_hasher(self.references.len().min(INITIAL_CAPACITY), FxBuildHasher);
        let references = std::mem::take(&mut self.references);
        let resolve = |Reference { written, block }: Reference<'a>| {
            let block = nearest_binding[block as usize];
            *known
                .entry((block, written))
                .or_insert_with(|| self.look_up(written, block).map(|found| self.add_target(found)))
        };
        references.into_iter().map(resolve).collect()
    }

    fn look_up(&self, written: &'a str, mut block: u32) -> Option<Target> {
        let (root, members) = written.split_at(written.bytes().position(|byte| byte == b'.').unwrap_or(written.len()));
        let root = root.trim_end();
        let members = if members.is_empty() { CompactString::default() } else { members.split_whitespace().collect() };
        loop {
            let (source, start) = match self.bindings.get(&(block, root)) {
                Some(Binding::Parameter) => return None,
                Some(Binding::Declared) => (Source::Here, self.qualified(block, root)),
                Some(Binding::Imported(import, name)) => (Source::Import(*import), CompactString::new(name)),
                None if block == 0 => (Source::Global, root.into()),
                None => {
                    block = self.blocks[block as usize].parent;
                    continue;
                }
            };
            let name = if start.is_empty() { members.trim_start_matches('.').into() } else { start + &members };
            return Some(Target { source, name });
        }
    }

    fn add_target(&mut self, target: Target) -> u32 {
        self.names.targets.push(target);
        self.names.targets.len() as u32 - 1
    }

    fn bind(&mut self, name: &'a str, binding: Binding<'a>) {
        self.blocks[self.current as usize].has_bindings = true;
        self.bindings.insert((self.current, name), binding);
    }

    /// Returns a name that is unique in the file. It contains `#` if it cannot be used outside its block.
    fn qualified(&self, block: u32, name: &str) -> CompactString {
        match &self.blocks[block as usize].prefix {
            Some(prefix) => prefix.clone() + name,
            None => format!("{block}#.{name}").into(),
        }
    }
}

struct TargetInfo {
    /// Whether the name must be followed to its declaration to tell what it means.
    needs_lookup: bool,
    /// The offset of the global type's name within the target's name, if the target is global.
    global_from: Option<usize>,
}

pub(super) struct BindResult {
    pub names: TypeNames,
    /// The index of each handle's target.
    pub target_of: Vec<Option<u32>>,
    pub globals: Vec<GlobalUse>,
}

pub(super) struct GlobalUse {
    pub name: CompactString,
    pub span: Span,
    pub scope: u32,
}
