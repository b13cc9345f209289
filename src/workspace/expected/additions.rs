//! Reads a function that only adds literals to a tsconfig, such as a typical `typescript.config` in SvelteKit.

use oxc_ast::ast::*;
use serde_json::{Map, Value, json};

const LISTS: [&str; 2] = ["include", "exclude"];
const OPTIONS: &str = "compilerOptions";

/// Returns what a function adds, in the form of a tsconfig. It returns `None` if the function may do anything else.
pub fn of_function(function: &Expression) -> Option<Value> {
    let (parameters, statements, result) = match function {
        Expression::FunctionExpression(it) => (&it.params, &it.body.as_ref()?.statements[..], None),
        Expression::ArrowFunctionExpression(it) => match &it.body {
            ArrowFunctionBody::FunctionBody(body) => (&it.params, &body.statements[..], None),
            other => (&it.params, &[][..], other.as_expression()),
        },
        _ => return None,
    };
    let name = parameters.items.first()?.pattern.get_identifier_name()?;
    let mut edits = Edits { config: name.as_str(), added: json!({ "include": [], "exclude": [], OPTIONS: {} }) };
    for statement in statements {
        match statement {
            Statement::ExpressionStatement(it) => edits.effect(&it.expression)?,
            Statement::ReturnStatement(it) => return edits.result(it.argument.as_ref()),
            _ => return None,
        }
    }
    edits.result(result)
}

struct Edits<'s> {
    /// The parameter's name.
    config: &'s str,
    added: Value,
}

impl Edits<'_> {
    /// Reads a statement such as `config.include.push(…)`, `config.include = […]` or `config.compilerOptions.strict =
    /// true`.
    fn effect(&mut self, effect: &Expression) -> Option<()> {
        match effect {
            Expression::CallExpression(call) => {
                let push = call.callee.as_member_expression().filter(|it| it.static_property_name() == Some("push"))?;
                let list = self.key_of(push.object()).filter(|key| LISTS.contains(key))?;
                call.arguments.iter().try_for_each(|item| self.push(list, item.as_expression()?))
            }
            Expression::AssignmentExpression(it) if it.operator.is_assign() => {
                let target = it.left.as_member_expression()?;
                let key = target.static_property_name()?;
                match target.object().is_specific_id(self.config) {
                    true => self.replace(key, &it.right),
                    false => (self.key_of(target.object())? == OPTIONS).then(|| self.set(key, &it.right))?,
                }
            }
            _ => None,
        }
    }

    /// Reads the return value, which can be nothing, the config itself, or `{ ...config, include: […] }`.
    fn result(mut self, result: Option<&Expression>) -> Option<Value> {
        if let Some(result) = result.filter(|result| !result.is_specific_id(self.config)) {
            let entries = extension(result, |whole| whole.is_specific_id(self.config))?;
            entries.into_iter().try_for_each(|(key, value)| self.replace(&key, value))?;
        }
        Some(self.added)
    }

    /// Reads an assignment to a key. The new value must include the old one.
    fn replace(&mut self, key: &str, value: &Expression) -> Option<()> {
        if key == OPTIONS {
            let entries = extension(value, |old| self.key_of(old) == Some(OPTIONS))?;
            return entries.into_iter().try_for_each(|(option, value)| self.set(&option, value));
        }
        let Expression::ArrayExpression(list) = value.get_inner_expression() else { return None };
        let is_old = |item: &&ArrayExpressionElement| matches!(item, ArrayExpressionElement::SpreadElement(it) if self.key_of(&it.argument) == Some(key));
        let (old, new): (Vec<_>, Vec<_>) = list.elements.iter().partition(is_old);
        old.first().filter(|_| LISTS.contains(&key))?;
        new.into_iter().try_for_each(|item| self.push(key, item.as_expression()?))
    }

    fn push(&mut self, list: &str, item: &Expression) -> Option<()> {
        let Expression::StringLiteral(pattern) = item else { return None };
        self.added[list].as_array_mut().map(|all| all.push(pattern.value.as_str().into()))
    }

    fn set(&mut self, option: &str, value: &Expression) -> Option<()> {
        let Expression::BooleanLiteral(value) = value else { return None };
        let options: &mut Map<_, _> = self.added[OPTIONS].as_object_mut()?;
        options.insert(option.to_owned(), value.value.into());
        Some(())
    }

    /// Returns the key that an expression reads: `include` for `config.include` or `config.include ?? []`.
    fn key_of<'a>(&self, value: &Expression<'a>) -> Option<&'a str> {
        let value = match value.get_inner_expression() {
            Expression::LogicalExpression(it) if !it.operator.is_and() => &it.left,
            other => other,
        };
        value.as_member_expression().filter(|it| it.object().is_specific_id(self.config))?.static_property_name()
    }
}

/// Returns the entries that `{ ...old, key: value }` adds.
fn extension<'e, 'a>(
    value: &'e Expression<'a>,
    is_old: impl Fn(&Expression) -> bool,
) -> Option<Vec<(String, &'e Expression<'a>)>> {
    let Expression::ObjectExpression(object) = value.get_inner_expression() else { return None };
    let [ObjectPropertyKind::SpreadProperty(first), rest @ ..] = &object.properties[..] else { return None };
    let entry = |property: &'e ObjectPropertyKind<'a>| match property {
        ObjectPropertyKind::ObjectProperty(it) => Some((it.key.static_name()?.into_owned(), &it.value)),
        ObjectPropertyKind::SpreadProperty(_) => None,
    };
    is_old(&first.argument).then(|| rest.iter().map(entry).collect())?
}
