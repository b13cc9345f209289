//! What a file imports and exports.

use oxc_ast::ast::{
    Declaration, ExportDefaultDeclarationKind, Expression, ImportDeclarationSpecifier, ModuleDeclaration, Statement,
    TSImportEqualsDeclaration, TSModuleReference,
};

use super::collector::Collector;
use super::names::Binder;

pub fn makes_module(statement: &Statement) -> bool {
    match statement {
        Statement::TSImportEqualsDeclaration(import) => {
            matches!(import.module_reference, TSModuleReference::ExternalModuleReference(_))
        }
        other => other.is_module_declaration(),
    }
}

pub fn bind<'a>(declaration: &ModuleDeclaration<'a>, collector: &mut Collector, binder: &mut Binder<'a>) {
    match declaration {
        ModuleDeclaration::ImportDeclaration(it) => {
            let import = collector.import(it.source.value.as_str());
            for specifier in it.specifiers.iter().flatten() {
                let imported = match specifier {
                    ImportDeclarationSpecifier::ImportSpecifier(named) => named.imported.name().as_str(),
                    ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => "default",
                    ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => "",
                };
                binder.declare_import(specifier.local().name.as_str(), import, imported);
            }
        }
        ModuleDeclaration::ExportAllDeclaration(it) => {
            let import = collector.import(it.source.value.as_str());
            match &it.exported {
                Some(namespace) => binder.export_from(namespace.name().as_str(), import, ""),
                None => binder.names.star_exports.push(import),
            }
        }
        ModuleDeclaration::ExportFromDeclaration(it) => {
            let import = collector.import(it.source.value.as_str());
            for specifier in &it.specifiers {
                binder.export_from(specifier.exported.name().as_str(), import, specifier.local.name().as_str());
            }
        }
        ModuleDeclaration::ExportNamedDeclaration(it) => {
            for specifier in &it.specifiers {
                binder.export_local(specifier.exported.name().as_str(), specifier.local.name().as_str());
            }
        }
        ModuleDeclaration::ExportDeclaration(it) => {
            let is_value = matches!(it.declaration, Declaration::FunctionDeclaration(_));
            if let Some(id) = it.declaration.id().filter(|_| !is_value) {
                binder.export_local(id.name.as_str(), id.name.as_str());
            }
        }
        ModuleDeclaration::ExportDefaultDeclaration(it) => {
            if let ExportDefaultDeclarationKind::Identifier(local) = &it.declaration {
                binder.export_local("default", local.name.as_str());
            }
        }
        ModuleDeclaration::TSExportAssignment(_) | ModuleDeclaration::TSNamespaceExportDeclaration(_) => {}
    }
}

pub fn bind_import_equals<'a>(it: &TSImportEqualsDeclaration<'a>, collector: &mut Collector, binder: &mut Binder<'a>) {
    match &it.module_reference {
        TSModuleReference::ExternalModuleReference(module) => {
            binder.declare_import(it.id.name.as_str(), collector.import(module.expression.value.as_str()), "");
        }
        _ => binder.declare(it.id.name.as_str()),
    }
}

pub fn literal_specifier<'a>(source: &Expression<'a>) -> Option<&'a str> {
    match source {
        Expression::StringLiteral(literal) => Some(literal.value.as_str()),
        Expression::TemplateLiteral(template) => template.single_quasi().map(|text| text.as_str()),
        _ => None,
    }
}
