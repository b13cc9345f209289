//! Reads the value that a JavaScript, TypeScript or JSON config exports, without running any code.
//!
//! The reader follows constants, spreads and relative imports. A value that needs code to run becomes `null`.

use oxc_ast::ast::*;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use crate::support::words::is_listed;
use crate::syntax::{Language, with_program};
use crate::tree::{Tree, path};
use crate::tsconfig::document::Document;

/// An object has this key if it may have more keys than could be read, as in `{ ...unknown() }`.
const INCOMPLETE: &str = "...";
const MAX_CONFIG_BYTES: usize = 256 << 10;
const MAX_IMPORT_DEPTH: usize = 4;
/// The most values that one config may build, so that constants which repeat each other stay cheap.
const MAX_VALUES: usize = 50_000;
const ENDINGS: [&str; 9] = ["", ".js", ".cjs", ".mjs", ".ts", ".cts", ".mts", ".json", "/index.js"];

/// What the caller knows about the helpers that a tool ships for its configs.
#[derive(Clone, Copy)]
pub(super) struct Helpers {
    /// Gives the exports of a package.
    pub package: fn(&str) -> Option<Value>,
    /// Gives the result of a call to the function of this name.
    pub call: fn(&str, &[Value]) -> Option<Value>,
}

/// The default export of `file`, or `null` if the file cannot be read.
pub(super) fn read(tree: &dyn Tree, file: &str, helpers: Helpers) -> Value {
    default_export(exports(tree, file, helpers, 0, &mut { MAX_VALUES }))
}

/// Whether `value` is an object whose keys are all known.
pub(super) fn is_complete(value: &Value) -> bool {
    value.as_object().is_some_and(|object| !object.contains_key(INCOMPLETE))
}

/// Records that an object may have more keys than could be read.
pub(super) fn mark_incomplete(entries: &mut Map<String, Value>) {
    entries.insert(INCOMPLETE.to_owned(), Value::Null);
}

/// Whether `key` is the one that [`mark_incomplete`] adds.
pub(super) fn is_mark(key: &str) -> bool {
    key == INCOMPLETE
}

/// The file that Node loads for a path that may lack its extension.
pub(super) fn resolve(tree: &dyn Tree, target: &str) -> Option<String> {
    ENDINGS.iter().map(|ending| format!("{target}{ending}")).find(|file| tree.is_file(file))
}

fn default_export(mut exports: Value) -> Value {
    exports.get_mut("default").map(Value::take).unwrap_or(exports)
}

fn exports(tree: &dyn Tree, file: &str, helpers: Helpers, depth: usize, budget: &mut usize) -> Value {
    let text = tree.read_text(file).ok().filter(|text| text.len() <= MAX_CONFIG_BYTES && depth <= MAX_IMPORT_DEPTH);
    let Some(text) = text else { return Value::Null };
    let Some(language) = Language::of(file) else {
        let properties = Document::parse(&text).map(|document| document.properties.into_iter());
        return properties.map_or(Value::Null, |all| all.map(|property| (property.name, property.value)).collect());
    };
    let read = with_program(&text, language, |program| {
        let names = FxHashMap::default();
        let mut module = Module { tree, file, helpers, depth, budget, names, exports: Value::Null };
        module.statements(&program.body);
        module.exports
    });
    read.unwrap_or_default()
}

struct Module<'m> {
    tree: &'m dyn Tree,
    file: &'m str,
    helpers: Helpers,
    depth: usize,
    budget: &'m mut usize,
    names: FxHashMap<String, Value>,
    exports: Value,
}

impl Module<'_> {
    /// Reads the statements in order, and gives the value of a `return` among them.
    fn statements(&mut self, statements: &[Statement]) -> Value {
        for statement in statements {
            match statement {
                Statement::VariableDeclaration(it) => self.declare(it, false),
                Statement::ImportDeclaration(it) => self.import(it),
                Statement::ExportDeclaration(it) => {
                    if let Declaration::VariableDeclaration(variables) = &it.declaration {
                        self.declare(variables, true);
                    }
                }
                Statement::ExportDefaultDeclaration(it) => {
                    let value = match &it.declaration {
                        ExportDefaultDeclarationKind::FunctionDeclaration(function) => self.returned(function),
                        other => other.as_expression().map(|it| self.value(it)).unwrap_or_default(),
                    };
                    set(&mut self.exports, &["default"], value);
                }
                Statement::TSExportAssignment(it) => self.exports = self.value(&it.expression),
                Statement::ExpressionStatement(it) => self.assign(&it.expression),
                Statement::ReturnStatement(it) => {
                    return it.argument.as_ref().map(|it| self.value(it)).unwrap_or_default();
                }
                _ => {}
            }
        }
        Value::Null
    }

    fn declare(&mut self, variables: &VariableDeclaration, is_exported: bool) {
        for variable in &variables.declarations {
            let mut value = variable.init.as_ref().map(|it| self.value(it)).unwrap_or_default();
            if let BindingPattern::ObjectPattern(pattern) = &variable.id {
                for property in &pattern.properties {
                    let member = property.key.static_name().and_then(|key| value.as_object_mut()?.shift_remove(&*key));
                    self.bind(&property.value, member.unwrap_or_default(), is_exported);
                }
                pattern.rest.iter().for_each(|rest| self.bind(&rest.argument, value.take(), is_exported));
            } else {
                self.bind(&variable.id, value, is_exported);
            }
        }
    }

    fn bind(&mut self, pattern: &BindingPattern, value: Value, is_exported: bool) {
        let Some(name) = pattern.get_identifier_name() else { return };
        if is_exported {
            set(&mut self.exports, &[name.as_str()], value.clone());
        }
        self.names.insert(name.to_string(), value);
    }

    fn import(&mut self, import: &ImportDeclaration) {
        let exports = self.require(&import.source.value);
        for specifier in import.specifiers.iter().flatten() {
            let value = match specifier {
                ImportDeclarationSpecifier::ImportSpecifier(it) => exports[it.imported.name().as_str()].clone(),
                ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => default_export(exports.clone()),
                ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => exports.clone(),
            };
            let value = self.charged(value);
            self.names.insert(specifier.local().name.to_string(), value);
        }
    }

    fn require(&mut self, specifier: &str) -> Value {
        if !path::is_relative(specifier) {
            return (self.helpers.package)(specifier).unwrap_or_default();
        }
        // An import costs as much as many values, since it parses a file.
        let Some(left) = self.budget.checked_sub(MAX_VALUES / 50) else { return Value::Null };
        *self.budget = left;
        let file = resolve(self.tree, &path::join(path::folder_of(self.file), specifier));
        file.map(|file| exports(self.tree, &file, self.helpers, self.depth + 1, self.budget)).unwrap_or_default()
    }

    /// Reads `module.exports = value` and `config.key = value`.
    fn assign(&mut self, expression: &Expression) {
        let Expression::AssignmentExpression(assignment) = expression else { return };
        let (mut keys, mut member) = (Vec::new(), assignment.left.as_member_expression());
        while let Some(access) = member {
            let Some(key) = access.static_property_name() else { return };
            keys.push(key);
            keys.extend(access.object().get_identifier_reference().map(|name| name.name.as_str()));
            member = access.object().as_member_expression();
        }
        keys.reverse();
        let value = self.value(&assignment.right);
        match &keys[..] {
            ["module", "exports", keys @ ..] | ["exports", keys @ ..] => set(&mut self.exports, keys, value),
            [name, keys @ ..] => self.names.get_mut(*name).into_iter().for_each(|it| set(it, keys, value.clone())),
            [] => {}
        }
    }

    fn value(&mut self, expression: &Expression) -> Value {
        match expression.get_inner_expression() {
            Expression::BooleanLiteral(it) => it.value.into(),
            Expression::NumericLiteral(it) => it.value.into(),
            Expression::StringLiteral(it) => it.value.as_str().into(),
            Expression::RegExpLiteral(it) => it.regex.pattern.text.as_str().into(),
            Expression::TemplateLiteral(it) => self.template(it).into(),
            Expression::Identifier(it) if it.name == "__dirname" => path::folder_of(self.file).into(),
            Expression::Identifier(it) => {
                let known = self.names.get(it.name.as_str()).filter(|_| *self.budget > 0).cloned();
                self.charged(known.unwrap_or_default())
            }
            Expression::ArrayExpression(it) => self.array(it),
            Expression::ObjectExpression(it) => self.object(it),
            Expression::StaticMemberExpression(it) => {
                self.value(&it.object).get_mut(it.property.name.as_str()).map(Value::take).unwrap_or_default()
            }
            Expression::AwaitExpression(it) => self.value(&it.argument),
            Expression::CallExpression(it) => self.call(it),
            // Tools call a config that is a function, so a function stands for its result.
            Expression::FunctionExpression(it) => self.returned(it),
            Expression::ArrowFunctionExpression(it) => match &it.body {
                ArrowFunctionBody::FunctionBody(body) => self.statements(&body.statements),
                other => other.as_expression().map(|it| self.value(it)).unwrap_or_default(),
            },
            _ => Value::Null,
        }
    }

    fn returned(&mut self, function: &Function) -> Value {
        function.body.as_ref().map(|body| self.statements(&body.statements)).unwrap_or_default()
    }

    fn template(&mut self, template: &TemplateLiteral) -> Option<String> {
        let mut text = String::new();
        for (at, part) in template.quasis.iter().enumerate() {
            text += part.value.cooked.as_ref()?;
            if let Some(expression) = template.expressions.get(at) {
                text += self.value(expression).as_str()?;
            }
        }
        Some(text)
    }

    fn array(&mut self, array: &ArrayExpression) -> Value {
        let mut items = Vec::new();
        for element in &array.elements {
            match element {
                ArrayExpressionElement::SpreadElement(spread) => match self.value(&spread.argument) {
                    Value::Array(more) => items.extend(more),
                    _ => items.push(Value::Null),
                },
                other => items.extend(other.as_expression().map(|it| self.value(it))),
            }
        }
        items.into()
    }

    fn object(&mut self, object: &ObjectExpression) -> Value {
        let mut entries = Map::new();
        for property in &object.properties {
            match property {
                ObjectPropertyKind::ObjectProperty(it) => {
                    let computed = |module: &mut Self| Some(module.value(it.key.as_expression()?).as_str()?.to_owned());
                    let key = it.key.static_name().map(String::from).or_else(|| computed(self));
                    entries.insert(key.unwrap_or_else(|| INCOMPLETE.to_owned()), self.value(&it.value));
                }
                ObjectPropertyKind::SpreadProperty(it) => spread(&mut entries, self.value(&it.argument)),
            }
        }
        entries.into()
    }

    fn call(&mut self, call: &CallExpression) -> Value {
        let values = call.arguments.iter().map(|it| it.as_expression().map(|it| self.value(it)).unwrap_or_default());
        let arguments: Vec<Value> = values.collect();
        let member = call.callee.as_member_expression();
        let is_of_require = member.is_some_and(|it| it.object().is_specific_id("require"));
        let (name, folder) = (call.callee_name().unwrap_or_default(), path::folder_of(self.file));
        let texts: Option<Vec<&str>> = arguments.iter().map(Value::as_str).collect();
        match (name, texts.as_deref()) {
            ("require", Some([specifier])) => return self.require(specifier),
            ("resolve", Some([specifier])) if is_of_require && path::is_relative(specifier) => {
                return path::join(folder, specifier).into();
            }
            ("resolve", Some([package])) if is_of_require => return (*package).into(),
            ("resolve" | "join", Some([first, rest @ ..])) if path::is_absolute(first) => {
                return path::join(first, &format!("./{}", rest.join("/"))).into();
            }
            _ => {}
        }
        if let Some(known) = (self.helpers.call)(name, &arguments) {
            return known;
        }
        // An unknown function that takes a config most likely returns that config with more keys.
        let mut entries = Map::new();
        if !is_listed(name, "defineConfig assign freeze") {
            mark_incomplete(&mut entries);
        }
        arguments.into_iter().for_each(|argument| spread(&mut entries, argument));
        if entries.keys().all(|key| key == INCOMPLETE) { Value::Null } else { entries.into() }
    }

    /// Takes the size of a copied value from the budget. The value is unknown once the budget is spent.
    fn charged(&mut self, value: Value) -> Value {
        *self.budget = self.budget.saturating_sub(size(&value));
        if *self.budget == 0 { Value::Null } else { value }
    }
}

fn size(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(size).sum::<usize>(),
        Value::Object(entries) => 1 + entries.values().map(size).sum::<usize>(),
        Value::String(text) => 1 + text.len() / 16,
        _ => 1,
    }
}

fn spread(entries: &mut Map<String, Value>, value: Value) {
    match value {
        Value::Object(more) => entries.extend(more),
        _ => mark_incomplete(entries),
    }
}

fn set(target: &mut Value, keys: &[&str], value: Value) {
    let Some((key, rest)) = keys.split_first() else { return *target = value };
    if !target.is_object() {
        *target = Map::from_iter([(INCOMPLETE.to_owned(), Value::Null)]).into();
    }
    set(&mut target[*key], rest, value);
}
