//! Generates `docs/buffers.md` from the shaders, in the language of RenderDoc's buffer viewer.

use std::collections::BTreeMap;

use naga::{ArraySize, Handle, Module, Scalar, ScalarKind, Type, TypeInner};

const INTRODUCTION: &str = "# Buffers

Each block pastes into the format box of RenderDoc's buffer viewer, for the buffers named above it.
They are generated from the shaders, whose comments explain the fields; after changing one, run
`UPDATE_DOCS=1 cargo test --lib buffer_formats`.

Some buffers go by a second name in a later kernel, and a capture shows the first: `ledger` is
`census`, each `new_` array and `_counts` table is the array it fills, `eaters` and
`nearest_distances` reuse `tickets`, `graves` reuses `scattered_ids`, and `overlap_counts` `sources`.
`run_starts` is `cell_starts`, and each `unsorted_` array is the state's. With `--reads textures`, the
default on a software adapter, those, `sketches` and the sorted positions, motions and bodies are
textures 2,048 elements wide. `all_weights` has a block for each rule: take the one with its weights.
";

/// A type as RenderDoc spells it, and what follows the variable's name. Structs that it needs are
/// added to `definitions`.
fn spell(module: &Module, handle: Handle<Type>, definitions: &mut String) -> (String, String) {
    let scalar = |scalar: Scalar| match scalar.kind {
        ScalarKind::Float => "float",
        ScalarKind::Sint => "int",
        _ => "uint",
    };
    match module.types[handle].inner {
        TypeInner::Scalar(kind) | TypeInner::Atomic(kind) => (scalar(kind).into(), String::new()),
        TypeInner::Vector { size, scalar: kind } => {
            (format!("{}{}", scalar(kind), size as u8), String::new())
        }
        TypeInner::Matrix { columns, .. } => ("float4".into(), format!("[{}]", columns as u8)),
        TypeInner::Array { base, size, .. } => {
            let length = if let ArraySize::Constant(length) = size {
                length.to_string()
            } else {
                String::new()
            };
            (spell(module, base, definitions).0, format!("[{length}]"))
        }
        TypeInner::Struct { ref members, span } => {
            let name = module.types[handle].name.clone().unwrap();
            let (mut fields, mut end) = (String::new(), 0);
            for member in members {
                let (kind, suffix) = spell(module, member.ty, definitions);
                let offset = if member.offset > end {
                    format!("[[offset({})]] ", member.offset)
                } else {
                    String::new()
                };
                fields += &format!("  {offset}{kind} {}{suffix};\n", member.name.as_ref().unwrap());
                end = member.offset + module.types[member.ty].inner.size(module.to_ctx());
            }
            let size = if span > end { format!("[[size({span})]]\n") } else { String::new() };
            *definitions += &format!("{size}struct {name} {{\n{fields}}};\n");
            (name, String::new())
        }
        ref other => panic!("{other:?} cannot be in a buffer"),
    }
}

fn page() -> String {
    let mut names_by_format: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for super::Loaded { module, .. } in super::every_shader() {
        let is_buffer = |variable: &&naga::GlobalVariable| {
            variable.binding.is_some() && variable.space != naga::AddressSpace::Handle
        };
        for variable in
            module.global_variables.iter().map(|(_, variable)| variable).filter(is_buffer)
        {
            let mut definitions = String::new();
            let (kind, _) = spell(module, variable.ty, &mut definitions);
            let names = names_by_format
                .entry(format!("#pack(scalar)\n{definitions}{kind} items[];"))
                .or_default();
            names.push(format!("`{}`", variable.name.as_ref().unwrap()));
        }
    }
    let section = |(format, mut names): (String, Vec<String>)| {
        names.sort();
        names.dedup();
        format!("\n{}\n\n```c\n{format}\n```\n", names.join(", "))
    };
    let mut sections: Vec<String> = names_by_format.into_iter().map(section).collect();
    sections.sort();
    INTRODUCTION.to_owned() + &sections.concat()
}

#[test]
fn the_manual_has_the_layouts_that_the_shaders_have() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/buffers.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(written == page(), "run `UPDATE_DOCS=1 cargo test --lib buffer_formats`");
}
