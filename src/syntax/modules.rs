//! Records a file's imports and exports.

use oxc_ast::ast::{
    Declaration, ExportDefaultDeclarationKind, Expression, ImportDeclarationSpecifier, ModuleDeclaration, Statement,
    TSImportEqualsDeclaration, TSModuleReference,
};

use super::cursor::Cursor;

pub fn makes_module(statement: &Statement) -> bool {
    match statement {
        Statement::TSImportEqualsDeclaration(import) => {
            matches!(import.module_reference, TSModuleReference::ExternalModuleReference(_))
        }
        other => other.is_module_declaration(),
    }
}

pub fn bind<'a>(declaration: &ModuleDeclaration<'a>, cursor: &mut Cursor<'a>) {
    match declaration {
        ModuleDeclaration::ImportDeclaration(it) => {
            let import = cursor.import(it.source.value.as_str());
            for specifier in it.specifiers.iter().flatten() {
                let imported = match specifier {
                    ImportDeclarationSpecifier::ImportSpecifier(named) => named.imported.name().as_str(),
                    ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => "default",
                    ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => "",
                };
                cursor.binder.declare_import(specifier.local().name.as_str(), import, imported);
            }
        }
        ModuleDeclaration::ExportAllDeclaration(it) => {
            let import = cursor.import(it.source.value.as_str());
            match &it.exported {
                Some(namespace) => cursor.binder.export_from(namespace.name().as_str(), import, ""),
                None => cursor.binder.names.star_exports.push(import),
            }
        }
        ModuleDeclaration::ExportFromDeclaration(it) => {
            let import = cursor.import(it.source.value.as_str());
            for specifier in &it.specifiers {
                cursor.binder.export_from(specifier.exported.name().as_str(), import, specifier.local.name().as_str());
            }
        }
        ModuleDeclaration::ExportNamedDeclaration(it) => {
            for specifier in &it.specifiers {
                cursor.binder.export_local(specifier.exported.name().as_str(), specifier.local.name().as_str());
            }
        }
        ModuleDeclaration::ExportDeclaration(it) => {
            let is_value = matches!(it.declaration, Declaration::FunctionDeclaration(_));
            if let Some(id) = it.declaration.id().filter(|_| !is_value) {
                cursor.binder.export_local(id.name.as_str(), id.name.as_str());
            }
        }
        ModuleDeclaration::ExportDefaultDeclaration(it) => {
            if let ExportDefaultDeclarationKind::Identifier(local) = &it.declaration {
                cursor.binder.export_local("default", local.name.as_str());
            }
        }
        ModuleDeclaration::TSExportAssignment(_) | ModuleDeclaration::TSNamespaceExportDeclaration(_) => {}
    }
}

pub fn bind_import_equals<'a>(it: &TSImportEqualsDeclaration<'a>, cursor: &mut Cursor<'a>) {
    match &it.module_reference {
        TSModuleReference::ExternalModuleReference(module) => {
            let import = cursor.import(module.expression.value.as_str());
            cursor.binder.declare_import(it.id.name.as_str(), import, "");
        }
        _ => cursor.binder.declare(it.id.name.as_str()),
    }
}

pub fn literal_specifier<'a>(source: &Expression<'a>) -> Option<&'a str> {
    match source {
        Expression::StringLiteral(literal) => Some(literal.value.as_str()),
        Expression::TemplateLiteral(template) => template.single_quasi().map(|text| text.as_str()),
        _ => None,
    }
}
