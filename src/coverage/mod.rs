//! The share of identifiers whose type is not `any`, and where each `any` enters.
