//! Resolves the types that the type design rules ask about, using syntax alone.

use std::cell::Cell;

use super::definitions::Definitions;
use crate::rules::Location;
use crate::rules::design::{Design, Query, Question, ResolvedType};
use crate::syntax::simple_type::{Member, Primitive, SimpleType, Value};

/// The limit on steps for one question, however the types refer to each other.
const MAX_STEPS: usize = 600;

/// A type, and the source whose targets its indices refer to.
type TypeInFile<'a> = (usize, &'a SimpleType);

enum Leaf<'a> {
    Primitive(Primitive),
    Literal(&'a Value),
    Object(TypeInFile<'a>),
}

pub(super) fn resolve(definitions: &Definitions, id: usize, question: &Question) -> ResolvedType {
    Search { definitions, steps: Cell::new(0) }.answer(id, question).unwrap_or(ResolvedType::Unknown)
}

struct Search<'a, 'd> {
    definitions: &'a Definitions<'d>,
    steps: Cell<usize>,
}

impl<'a> Search<'a, '_> {
    fn answer(&self, id: usize, question: &'a Question) -> Option<ResolvedType> {
        if let (Query::NameInSignature { parameter }, SimpleType::Named(target)) =
            (&question.query, &question.simple_type)
        {
            let (declaring_file, name) = self.definitions.find(id, *target)?;
            return Some(ResolvedType::Name(
                self.design(declaring_file)?.functions.get(&*name)?.name_of(*parameter)?.into(),
            ));
        }
        let (mut leaves, mut declared) = (self.leaves((id, &question.simple_type))?, None);
        if matches!(question.query, Query::IsDiscriminated) {
            return self.is_discriminated(&leaves)?.then_some(ResolvedType::Discriminated);
        }
        if let Query::Type { member: Some(name) } = &question.query {
            for object in std::mem::take(&mut leaves) {
                let (declaring_file, member) =
                    *self.members(&object)?.iter().find(|(_, member)| member.is_named(name))?;
                declared = Some((declaring_file, member.position));
                leaves.extend(self.leaves((declaring_file, &member.simple_type))?);
            }
        }
        if let [Leaf::Primitive(primitive)] = leaves[..] {
            let locate = |(declaring_file, position): (usize, _)| {
                Location::new(&self.definitions.sources.all[declaring_file].path, position)
            };
            let is_own = |(declaring_file, _): &(usize, _)| self.definitions.sources.all[*declaring_file].is_audited;
            return declared.iter().all(is_own).then(|| ResolvedType::Primitive(primitive, declared.map(locate)));
        }
        let literal = |leaf: &Leaf| if let Leaf::Literal(text) = leaf { Some((*text).clone()) } else { None };
        leaves.iter().map(literal).collect::<Option<_>>().map(ResolvedType::Choices)
    }

    fn design(&self, id: usize) -> Option<&'a Design> {
        self.definitions.scanned(id)?.design.as_deref()
    }

    fn step(&self) -> Option<()> {
        (self.steps.replace(self.steps.get() + 1) < MAX_STEPS).then_some(())
    }

    /// Lists the members of a union, other than `null` and `undefined`.
    fn leaves(&self, (id, simple_type): TypeInFile<'a>) -> Option<Vec<Leaf<'a>>> {
        Some(match simple_type {
            SimpleType::Primitive(primitive) => vec![Leaf::Primitive(*primitive)],
            SimpleType::Literal(text) => vec![Leaf::Literal(text)],
            SimpleType::Nullish => Vec::new(),
            SimpleType::Object(..) => vec![Leaf::Object((id, simple_type))],
            SimpleType::Union(parts) => {
                let all: Option<Vec<_>> = parts.iter().map(|part| self.leaves((id, part))).collect();
                all?.into_iter().flatten().collect()
            }
            SimpleType::Named(target) => self.step().and_then(|()| self.leaves(self.declared(id, *target)?))?,
            SimpleType::Other => return None,
        })
    }

    fn declared(&self, id: usize, target: u32) -> Option<TypeInFile<'a>> {
        let (declaring_file, name) = self.definitions.find(id, target)?;
        let types = &self.design(declaring_file)?.types;
        let enum_member = || {
            let (owner, member) = name.rsplit_once('.')?;
            let SimpleType::Union(members) = types.get(owner)? else { return None };
            members
                .iter()
                .find(|simple_type| matches!(simple_type, SimpleType::Literal(Value::EnumMember(own)) if own == member))
        };
        Some((declaring_file, types.get(&*name).or_else(enum_member)?))
    }

    /// Lists the known members of an object type, with overriding ones first. A base type that cannot be followed adds
    /// none.
    fn members(&self, object: &Leaf<'a>) -> Option<Vec<(usize, &'a Member)>> {
        let &Leaf::Object((id, SimpleType::Object(own, bases))) = object else { return None };
        self.step()?;
        let mut members: Vec<_> = own.iter().map(|member| (id, member)).collect();
        let is_intersection = own.is_empty() && bases.len() > 1;
        for base in bases {
            let inherited =
                self.leaves((id, base)).filter(|leaves| leaves.len() == 1).and_then(|one| self.members(&one[0]));
            // One part of an intersection can narrow a member of another.
            let clashes = |(_, new): &(usize, &Member)| members.iter().any(|(_, known)| known.is_named_like(new));
            if is_intersection
                && inherited.as_ref().is_none_or(|inherited| inherited.iter().take(MAX_STEPS).any(clashes))
            {
                return None;
            }
            members.extend(inherited.into_iter().flatten());
        }
        Some(members)
    }

    /// Whether the parts form a discriminated union: all are objects, and one shared member has a different literal in
    /// each.
    fn is_discriminated(&self, parts: &[Leaf<'a>]) -> Option<bool> {
        let objects: Vec<_> = parts.iter().map(|part| self.members(part)).collect::<Option<_>>()?;
        let tells_apart = |(_, key): &(usize, &Member)| {
            let literal_in = |members: &Vec<(usize, &'a Member)>| {
                let (declaring_file, member) = members.iter().find(|(_, member)| member.is_named_like(key))?;
                if let Leaf::Literal(text) = self.leaves((*declaring_file, &member.simple_type))?.first()? {
                    Some(*text)
                } else {
                    None
                }
            };
            let literals: Option<Vec<&Value>> = objects.iter().map(literal_in).collect();
            literals.is_some_and(|literals| literals.iter().any(|literal| *literal != literals[0]))
        };
        Some(objects.first()?.iter().take(MAX_STEPS).any(tells_apart))
    }
}
