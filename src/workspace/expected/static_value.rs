//! Evaluates the literals in a framework's config file, without running it.

use oxc_ast::ast::{
    BindingPattern, CallExpression, Expression, FormalParameters, ObjectExpression, ObjectPropertyKind, Program,
    Statement, VariableDeclarationKind,
};
use oxc_ast_visit::{Visit, walk};
use serde_json::Value;

use super::additions;
use crate::syntax::{Language, with_program};

/// The limit on evaluation steps. Constants may refer to each other in a cycle, or many times over.
const MAX_STEPS: usize = 20_000;
const MAX_DEPTH: usize = 32;

/// The value cannot be known without running the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotStatic;

#[derive(Clone, Debug)]
pub enum StaticValue {
    Plain(Value),
    List(Vec<StaticValue>),
    /// An object's entries, in order. An entry without a key could have any key.
    Object(Vec<(Option<String>, StaticValue)>),
    /// A function that destructures its argument, and so can use only these keys of it.
    DestructuringFunction(Vec<String>),
    /// A function that only adds this value to the tsconfig that it receives.
    AddingFunction(Value),
    NotStatic,
}

impl StaticValue {
    /// Evaluates `export default`, through constants and calls such as `defineNuxtConfig`.
    pub fn default_export(text: &str, language: Language) -> Self {
        read(text, language, |reader| {
            reader.program.body.iter().find_map(|statement| match statement {
                Statement::ExportDefaultDeclaration(export) => {
                    Some(reader.value(export.declaration.as_expression()?, 0))
                }
                _ => None,
            })
        })
    }

    /// Evaluates the argument of the first call of `callee`. It is `null` if the call has no argument.
    pub fn argument_of(callee: &str, text: &str, language: Language) -> Self {
        read(text, language, |reader| {
            let program = reader.program;
            let mut search = CallSearch { reader, callee, found: None };
            search.visit_program(program);
            search.found
        })
    }

    /// Returns the value at a path such as `typescript.strict`, or `null` if there is none.
    pub fn get(&self, keys: &str) -> &Self {
        keys.split('.').fold(self, |outer, key| match outer {
            Self::Object(entries) => {
                let entry = entries.iter().rfind(|(name, _)| name.as_deref().is_none_or(|name| name == key));
                entry.map_or(&Self::Plain(Value::Null), |(_, value)| value)
            }
            Self::NotStatic => outer,
            _ => &Self::Plain(Value::Null),
        })
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Plain(Value::Null))
    }

    pub fn json(&self) -> Result<Value, NotStatic> {
        match self {
            Self::Plain(value) => Ok(value.clone()),
            Self::List(items) => items.iter().map(Self::json).collect(),
            Self::Object(entries) => {
                entries.iter().map(|(key, value)| Ok((key.clone().ok_or(NotStatic)?, value.json()?))).collect()
            }
            Self::DestructuringFunction(_) | Self::AddingFunction(_) | Self::NotStatic => Err(NotStatic),
        }
    }

    /// Returns the entries that this value adds to an object when it is spread.
    fn spread(self) -> Vec<(Option<String>, Self)> {
        match self {
            Self::Object(entries) => entries,
            Self::Plain(_) | Self::DestructuringFunction(_) | Self::AddingFunction(_) => Vec::new(),
            Self::List(_) | Self::NotStatic => vec![(None, Self::NotStatic)],
        }
    }
}

fn read(text: &str, language: Language, find: impl Fn(&mut Reader) -> Option<StaticValue>) -> StaticValue {
    let found = with_program(text, language, |program| find(&mut Reader { program, steps: 0 }));
    found.ok().flatten().unwrap_or(StaticValue::NotStatic)
}

fn function(whole: &Expression, parameters: &FormalParameters) -> Option<StaticValue> {
    keys_taken(parameters)
        .map(StaticValue::DestructuringFunction)
        .or_else(|| additions::of_function(whole).map(StaticValue::AddingFunction))
}

fn keys_taken(parameters: &FormalParameters) -> Option<Vec<String>> {
    let BindingPattern::ObjectPattern(taken) = &parameters.items.first()?.pattern else { return None };
    let keys = taken.properties.iter().map(|property| Some(property.key.static_name()?.into_owned()));
    keys.collect::<Option<_>>().filter(|_| taken.rest.is_none())
}

struct Reader<'p, 'a> {
    program: &'p Program<'a>,
    steps: usize,
}

impl<'p, 'a> Reader<'p, 'a> {
    fn value(&mut self, expression: &Expression<'a>, depth: usize) -> StaticValue {
        self.steps += 1;
        if depth > MAX_DEPTH || self.steps > MAX_STEPS {
            return StaticValue::NotStatic;
        }
        let known = match expression.get_inner_expression() {
            Expression::BooleanLiteral(it) => Some(StaticValue::Plain(it.value.into())),
            Expression::NumericLiteral(it) => Some(StaticValue::Plain(it.value.into())),
            Expression::StringLiteral(it) => Some(StaticValue::Plain(it.value.as_str().into())),
            Expression::TemplateLiteral(it) => it.single_quasi().map(|text| StaticValue::Plain(text.as_str().into())),
            Expression::NullLiteral(_) => Some(StaticValue::Plain(Value::Null)),
            Expression::ObjectExpression(it) => Some(self.object(it, depth + 1)),
            Expression::ArrayExpression(it) => {
                let items = it.elements.iter().map(|item| Some(self.value(item.as_expression()?, depth + 1)));
                items.collect::<Option<_>>().map(StaticValue::List)
            }
            whole @ Expression::FunctionExpression(it) => function(whole, &it.params),
            whole @ Expression::ArrowFunctionExpression(it) => function(whole, &it.params),
            Expression::Identifier(it) if it.name == "undefined" => Some(StaticValue::Plain(Value::Null)),
            Expression::Identifier(it) => self.constant(&it.name).map(|value| self.value(value, depth + 1)),
            Expression::CallExpression(it) if it.callee_name().is_some_and(|name| name.starts_with("define")) => {
                Some(self.first_argument(it, depth + 1))
            }
            _ => None,
        };
        known.unwrap_or(StaticValue::NotStatic)
    }

    fn first_argument(&mut self, call: &CallExpression<'a>, depth: usize) -> StaticValue {
        match call.arguments.first() {
            Some(first) => first.as_expression().map_or(StaticValue::NotStatic, |first| self.value(first, depth)),
            None => StaticValue::Plain(Value::Null),
        }
    }

    fn object(&mut self, object: &ObjectExpression<'a>, depth: usize) -> StaticValue {
        let mut entries = Vec::new();
        for property in &object.properties {
            match property {
                ObjectPropertyKind::ObjectProperty(it) => entries.push(match it.key.static_name() {
                    Some(key) => (Some(key.into_owned()), self.value(&it.value, depth)),
                    None => (None, StaticValue::NotStatic),
                }),
                ObjectPropertyKind::SpreadProperty(it) => entries.extend(self.spread(&it.argument, depth)),
            }
        }
        StaticValue::Object(entries)
    }

    /// Evaluates a spread. If it is conditional, only its own keys become unknown.
    fn spread(&mut self, argument: &Expression<'a>, depth: usize) -> Vec<(Option<String>, StaticValue)> {
        let branches = match argument.get_inner_expression() {
            Expression::ConditionalExpression(it) => vec![&it.consequent, &it.alternate],
            Expression::LogicalExpression(it) if it.operator.is_and() => vec![&it.right],
            other => return self.value(other, depth).spread(),
        };
        let entries = branches.into_iter().flat_map(|branch| self.value(branch, depth).spread());
        entries.map(|(key, _)| (key, StaticValue::NotStatic)).collect()
    }

    fn constant(&self, name: &str) -> Option<&'p Expression<'a>> {
        let declarations = self.program.body.iter().filter_map(|statement| match statement {
            Statement::VariableDeclaration(it) if it.kind == VariableDeclarationKind::Const => Some(&it.declarations),
            _ => None,
        });
        let declarator =
            declarations.flatten().find(|it| it.id.get_identifier_name().is_some_and(|own| own == name))?;
        declarator.init.as_ref()
    }
}

struct CallSearch<'r, 'p, 'a> {
    reader: &'r mut Reader<'p, 'a>,
    callee: &'r str,
    found: Option<StaticValue>,
}

impl<'a> Visit<'a> for CallSearch<'_, '_, 'a> {
    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        if self.found.is_none() && it.callee_name() == Some(self.callee) {
            self.found = Some(self.reader.first_argument(it, 0));
        }
        walk::walk_call_expression(self, it);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn strict(code: &str) -> Result<Value, NotStatic> {
        StaticValue::default_export(code, Language::of("a.ts").unwrap()).get("typescript.strict").json()
    }

    #[test]
    fn reads_through_constants_and_definers() {
        let code =
            "const typescript = { strict: false } as const; const all = defineNuxtConfig({ ...rest, typescript });";
        assert_eq!(strict(&format!("{code} export default all satisfies Config")), Ok(false.into()));
        assert_eq!(strict("export default { a: f(), ...(dev ? { b: 1 } : {}) }"), Ok(Value::Null));
    }

    #[test]
    fn never_guesses_what_is_computed() {
        for code in [
            "export default { typescript: { strict: !!process.env.CI } }",
            "export default { typescript: { strict: false }, ...rest }",
            "export default { ...(dev && { typescript: { strict: false } }) }",
            "export default { [key]: 1 }",
            "export default merge({}, other)",
            "let all = {}; export default all",
            "const a = { ...a, ...a, ...a }; export default a",
            "export default {",
        ] {
            assert_eq!(strict(code), Err(NotStatic), "{code}");
        }
    }
}
