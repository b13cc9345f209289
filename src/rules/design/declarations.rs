//! Records a file's declared types and signatures, which are used to answer questions from any file.

use compact_str::CompactString;
use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::context::Context;
use super::facts::{NamedSignature, Query, ResolvedType};
use super::review::{FileDesign, Inventory};
use crate::syntax::simple_type::{self, SimpleType};
use crate::syntax::{Node, TopLevelFunction};

struct Union;

#[inline]
pub fn record<'a>(node: Node<'_, 'a>, context: &mut Context<'_, 'a>) {
    match node {
        Node::Alias(it) => {
            let simple_type = SimpleType::of(&it.type_annotation, &mut context.cursor.simple_types());
            declare(context, &it.id, context.cursor.binder.full_name_of_owner(&it.id.name), simple_type);
        }
        Node::Interface(it) => interface(context, it),
        Node::Enum { declaration: Some(it), .. } => {
            declare(context, &it.id, context.cursor.binder.full_name(&it.id.name), SimpleType::of_enum(it));
        }
        Node::TopLevelFunction(it) if !it.is_in_namespace => function(context, it),
        _ => {}
    }
}

fn interface<'a>(context: &mut Context<'_, 'a>, it: &TSInterfaceDeclaration<'a>) {
    context.cursor.binder.enter_block();
    for parameter in it.type_parameters.iter().flat_map(|all| &all.params) {
        context.cursor.binder.declare_parameter(parameter.name.name.as_str());
    }
    let simple_type = SimpleType::of_interface(it, &mut context.cursor.simple_types());
    context.cursor.binder.leave_block();
    declare(context, &it.id, context.cursor.binder.full_name(&it.id.name), simple_type);
}

fn declare<'a>(
    context: &mut Context<'_, 'a>,
    id: &BindingIdentifier<'a>,
    full_name: CompactString,
    simple_type: SimpleType,
) {
    context.design.named_types += 1;
    let may_be_object = |part: &&SimpleType| matches!(part, SimpleType::Object(..) | SimpleType::Named(_));
    if matches!(&simple_type, SimpleType::Union(parts) if parts.iter().filter(may_be_object).count() > 1) {
        let itself = SimpleType::Named(context.cursor.binder.refer_by_name(id.name.as_str()));
        context.ask(itself, Query::IsDiscriminated, id.span, Union);
    }
    // Merged declarations are not combined, so the type becomes unknown.
    context.design.types.entry(full_name).and_modify(|earlier| *earlier = SimpleType::Other).or_insert(simple_type);
}

fn function(context: &mut Context, function: &TopLevelFunction) {
    let callable = &function.callable;
    let name_of = |written: Option<&TSType>| match simple_type::argument_of(written?, &["Promise"]).unwrap_or(written?)
    {
        TSType::TSTypeReference(it) if it.type_arguments.is_none() => Some(context.cursor.source(written?.span())),
        _ => None,
    };
    // An optional parameter's type also has `undefined`.
    let parameters = callable.parameters.items.iter();
    let parameters = parameters
        .map(|it| simple_type::annotated(&it.type_annotation).filter(|_| !it.optional && it.initializer.is_none()));
    let names = [callable.result].into_iter().chain(parameters).map(name_of);
    if callable.type_parameters.is_none() && !function.has_other_signature && names.clone().any(|name| name.is_some()) {
        let names = names.map(|name| name.map(CompactString::from)).collect();
        context
            .design
            .functions
            .insert(callable.name.into(), NamedSignature { is_exported: function.is_exported, names });
    }
}

pub fn count(files: &[FileDesign], inventory: &mut Inventory) {
    for file in files {
        inventory.named_types += file.design.named_types as usize;
        let unions = file.answered::<Union>().filter(|(.., answer)| matches!(answer, ResolvedType::Discriminated));
        inventory.discriminated_unions += unions.count();
    }
}
