//! Some tools turn types into code, such as validators. No compiler notices when an edit changes that code, so the
//! types that they read are left alone. To support another tool, add a row to [`READERS`].

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::*;
use rayon::prelude::*;

use crate::edit::nodes::{each_node, range_of};
use crate::support::words::is_listed;
use crate::tree::path;
use crate::trial::{Engine, Fix, FixKind};
use crate::workspace::File;

struct Reader {
    name: &'static str,
    /// The tool is in use where a package.json names one of these.
    packages: &'static str,
    reads: Reads,
    /// Whether it goes on into the types of members. Otherwise it reads only what kind of value each member is.
    is_deep: bool,
}

/// Where a tool starts to read. From there it follows the names of types.
enum Reads {
    /// The type arguments of calls to functions with these names.
    Calls(&'static str),
    /// The type arguments of calls to whatever is imported from the tool's packages.
    OwnCalls,
    /// Classes with one of these decorators.
    Decorated(&'static str),
    /// The classes in files with these endings.
    Files(&'static str),
    ExportedTypes,
    Everything,
}

const fn deep(name: &'static str, packages: &'static str, reads: Reads) -> Reader {
    Reader { name, packages, reads, is_deep: true }
}

const READERS: [Reader; 14] = [
    Reader { is_deep: false, ..deep("Vue", "vue nuxt", Reads::Calls("defineProps defineModel defineEmits")) },
    deep("tsoa", "tsoa @tsoa/runtime @tsoa/cli", Reads::Decorated("Route")),
    deep("typia", "typia", Reads::OwnCalls),
    deep("ts-runtime-checks", "ts-runtime-checks", Reads::OwnCalls),
    deep("typescript-is", "typescript-is ts-transformer-keys", Reads::OwnCalls),
    deep("Nestia", "@nestia/core @nestia/sdk", Reads::Decorated("Controller")),
    deep("NestJS's Swagger plugin", "@nestjs/swagger", Reads::Files(".dto.ts .entity.ts .controller.ts")),
    deep("NestJS's GraphQL plugin", "@nestjs/graphql", Reads::Decorated("ObjectType InputType ArgsType InterfaceType")),
    deep("MikroORM", "@mikro-orm/reflection", Reads::Decorated("Entity Embeddable")),
    Reader { is_deep: false, ..deep("Stencil", "@stencil/core", Reads::Decorated("Component")) },
    deep(
        "React Native's Codegen",
        "react-native",
        Reads::Calls("codegenNativeComponent codegenNativeCommands getEnforcing"),
    ),
    deep("Encore", "encore.dev", Reads::ExportedTypes),
    deep(
        "a generator of schemas",
        "ts-json-schema-generator typescript-json-schema ts-to-zod ts-interface-builder runtyping ts-auto-guard",
        Reads::ExportedTypes,
    ),
    deep("runtime reflection", "@deepkit/type-compiler typescript-rtti tst-reflect", Reads::Everything),
];

/// By file, the ranges that a tool reads, each with that tool's name.
#[derive(Default)]
pub(super) struct TypeReaders(BTreeMap<String, Vec<(Range<usize>, &'static str)>>);

/// A declaration, or the type arguments of a call.
#[derive(Default)]
struct Item {
    name: String,
    range: Range<usize>,
    /// No tool looks into these: private members, and the bodies of functions that have a result type or lie in a decorator.
    hidden: Vec<Range<usize>>,
    /// Each name that it mentions, with whether that is in the type of a member.
    mentions: BTreeSet<(String, bool)>,
    /// Whether it is an interface, a class or an alias of an object type.
    is_object: bool,
    /// The indices in [`READERS`] of the tools that start here.
    read_by: Vec<usize>,
}

impl Engine<'_> {
    /// Gives the name of a tool that reads a type which the fix changes.
    pub fn tool_reading(&self, fix: &Fix) -> Option<&'static str> {
        let ranges = self.tool_cache.type_readers.get_or_init(|| TypeReaders::find(self)).0.get(&fix.file)?;
        let touches = |range: &Range<usize>| {
            fix.edits.iter().any(|it| range.start <= it.range.start && it.range.start <= range.end)
        };
        ranges.iter().find(|(range, _)| fix.kind == FixKind::Type && touches(range)).map(|(_, tool)| *tool)
    }
}

impl TypeReaders {
    fn find(engine: &Engine) -> Self {
        let readers_of = |file: &File| -> Vec<usize> {
            let manifests: Vec<_> = engine.loader.packages.manifests_up(path::folder_of(&file.path)).collect();
            let is_used = |package: &str| {
                manifests.iter().any(|it| it.dependency(package).is_some())
                    || (package == "vue" && file.path.ends_with(".vue"))
            };
            (0..READERS.len()).filter(|at| READERS[*at].packages.split(' ').any(is_used)).collect()
        };
        let files: Vec<(&str, Vec<usize>)> =
            engine.report.files.par_iter().map(|it| (&*it.path, readers_of(it))).collect();
        if files.iter().all(|(_, readers)| readers.is_empty()) {
            return Self::default();
        }
        let of_file = |(file, readers): &(&'_ str, Vec<usize>)| {
            let items = engine.with_program(file, |program| items_of(program, file, readers))?;
            Some(items.into_iter().map(|item| ((*file).to_owned(), item)).collect::<Vec<_>>())
        };
        let items: Vec<(String, Item)> = files.par_iter().filter_map(of_file).flatten().collect();
        Self::follow_names(&items)
    }

    /// Goes by names alone, so that another type of the same name errs on the safe side.
    fn follow_names(items: &[(String, Item)]) -> Self {
        let mut by_name: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        items.iter().enumerate().for_each(|(at, (_, item))| by_name.entry(&item.name).or_default().push(at));
        let starts =
            items.iter().enumerate().flat_map(|(at, (_, item))| item.read_by.iter().map(move |it| (at, *it, false)));
        let (mut pending, mut seen, mut found) = (Vec::from_iter(starts), BTreeSet::new(), Self::default());
        while let Some((at, reader, only_kind)) = pending.pop() {
            let (file, item) = &items[at];
            if (only_kind && item.is_object) || !seen.insert((at, reader, only_kind)) {
                continue;
            }
            let starts = [item.range.start].into_iter().chain(item.hidden.iter().map(|part| part.end));
            let ends = item.hidden.iter().map(|part| part.start).chain([item.range.end]);
            let ranges = starts.zip(ends).map(|(start, end)| (start..end, READERS[reader].name));
            found.0.entry(file.clone()).or_default().extend(ranges);
            for (name, is_in_member) in &item.mentions {
                let only_kind = only_kind || (*is_in_member && !READERS[reader].is_deep);
                pending.extend(by_name.get(&**name).into_iter().flatten().map(|other| (*other, reader, only_kind)));
            }
        }
        found
    }
}

fn items_of(program: &Program, file: &str, readers: &[usize]) -> Vec<Item> {
    let (mut items, mut imported_from) = (Vec::<Item>::new(), BTreeMap::new());
    each_node(program, |node, ancestors| {
        if let AstKind::ImportDeclaration(import) = node {
            let names = import.specifiers.iter().flatten().map(|it| it.local().name.as_str());
            imported_from.extend(names.map(|name| (name, import.source.value.as_str())));
        }
        let starts_here = |at: &usize| starts_at(&READERS[*at], node, ancestors, file, &imported_from);
        let read_by: Vec<usize> = readers.iter().copied().filter(starts_here).collect();
        items.extend(item_at(node, ancestors, !read_by.is_empty()).map(|item| Item { read_by, ..item }));
    });
    each_node(program, |node, ancestors| {
        let name = match (node, ancestors.last()) {
            (AstKind::IdentifierReference(it), Some(parent)) if names_a_type(*parent) => Some(it.name.as_str()),
            (AstKind::TSQualifiedName(it), _) => Some(it.right.name.as_str()),
            (AstKind::FunctionBody(_), Some(AstKind::Function(it))) if it.return_type.is_some() => None,
            (
                AstKind::FormalParameter(FormalParameter { accessibility, .. })
                | AstKind::PropertyDefinition(PropertyDefinition { accessibility, .. })
                | AstKind::MethodDefinition(MethodDefinition { accessibility, .. }),
                _,
            ) if accessibility.is_some_and(|it| it != TSAccessibility::Public) => None,
            (AstKind::FunctionBody(_), _) if ancestors.iter().any(|it| matches!(it, AstKind::Decorator(_))) => None,
            _ => return,
        };
        let range = range_of(&node);
        let is_member = |kind: &AstKind| {
            matches!(kind, AstKind::TSInterfaceBody(_) | AstKind::TSTypeLiteral(_) | AstKind::ClassBody(_))
        };
        for item in items.iter_mut().filter(|item| item.range.contains(&range.start)) {
            match name {
                _ if item.hidden.last().is_some_and(|part| part.contains(&range.start)) => {}
                Some(name) => _ = item.mentions.insert((name.to_owned(), ancestors.iter().any(is_member))),
                None => item.hidden.push(range.clone()),
            }
        }
    });
    items
}

fn names_a_type(parent: AstKind) -> bool {
    use AstKind::*;
    matches!(parent, TSTypeReference(_) | TSQualifiedName(_) | TSTypeQuery(_) | TSInterfaceHeritage(_) | Class(_))
}

fn item_at(node: AstKind, ancestors: &[AstKind], is_start: bool) -> Option<Item> {
    let named =
        |name: &str, is_object| Item { name: name.to_owned(), range: range_of(&node), is_object, ..Item::default() };
    Some(match node {
        AstKind::TSInterfaceDeclaration(it) => named(&it.id.name, true),
        AstKind::TSTypeAliasDeclaration(it) => {
            named(&it.id.name, matches!(it.type_annotation, TSType::TSTypeLiteral(_)))
        }
        AstKind::Class(it) => named(it.id.as_ref().map_or("", |id| &id.name), true),
        AstKind::ImportSpecifier(it) if it.imported.name() != it.local.name => {
            Item { mentions: [(it.imported.name().to_string(), false)].into(), ..named(&it.local.name, false) }
        }
        // Without a type argument, the tool reads the type of the value, which the function around it declares.
        AstKind::CallExpression(it) if is_start && it.type_arguments.is_none() => {
            let around = ancestors.iter().rfind(|kind| kind.is_function_like());
            Item { range: range_of(around.unwrap_or(&node)), ..Item::default() }
        }
        _ if is_start => named("", false),
        _ => return None,
    })
}

fn starts_at(
    reader: &Reader,
    node: AstKind,
    ancestors: &[AstKind],
    file: &str,
    imports: &BTreeMap<&str, &str>,
) -> bool {
    match (&reader.reads, node) {
        (Reads::Calls(names), AstKind::CallExpression(call)) => {
            call.type_arguments.is_some() && call.callee_name().is_some_and(|name| is_listed(name, names))
        }
        (Reads::OwnCalls, AstKind::CallExpression(call)) => {
            let chain = std::iter::successors(Some(&call.callee), |it| Some(it.as_member_expression()?.object()));
            let module = chain.last().and_then(|root| imports.get(root.get_identifier_reference()?.name.as_str()));
            module.is_some_and(|module| is_listed(crate::tsconfig::split_specifier(module).0, reader.packages))
        }
        (Reads::Decorated(names), AstKind::Class(class)) => {
            class.decorators.iter().any(|it| it.name().is_some_and(|name| is_listed(name, names)))
        }
        (Reads::Files(endings), AstKind::Class(_)) => endings.split(' ').any(|ending| file.ends_with(ending)),
        (Reads::ExportedTypes, AstKind::TSInterfaceDeclaration(_) | AstKind::TSTypeAliasDeclaration(_)) => {
            matches!(ancestors.last(), Some(AstKind::ExportDeclaration(_) | AstKind::ExportDefaultDeclaration(_)))
        }
        (Reads::Everything, AstKind::Program(_)) => true,
        _ => false,
    }
}
