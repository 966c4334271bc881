//! A shader's text: WGSL files joined by `// @include PATH` lines, and checked by naga.
//!
//! Rust binds resources by name, so a file declares them without `@group` or `@binding`. They are
//! numbered from 0 in the joined text, which is what wgpu and a debugger see. A banner there marks
//! where each file starts, and where it resumes after an include.

use std::borrow::Cow;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::device::Gpu;
use super::exact::{self, Author, Exact, Refusal};
use super::prelude::{INCLUDE, Prelude};
use super::shader_folder::EMBEDDED;
use super::user_shader::UserShader;
use super::{shader_error, unknown_field};
use crate::document::text;
use crate::{Error, Result};

const FILE_LIMIT_MB: u64 = 4;

/// The text of a shipped shader, by its path under `wgsl/`.
fn embedded_source(path: &str) -> Option<&'static str> {
    EMBEDDED.get_file(path)?.contents_utf8()
}

pub(super) fn validator() -> Validator {
    let optional = Capabilities::SUBGROUP | Capabilities::SHADER_FLOAT16_IN_FLOAT32;
    Validator::new(ValidationFlags::all(), Capabilities::default() | optional)
}

/// The declaration on a line that declares a buffer, a texture or a sampler at module scope. Any
/// number that the line gave it is dropped, since that could collide with the loader's.
fn resource_in(line: &str) -> Option<&str> {
    let declaration = if line.starts_with("@group") { &line[line.find("var")?..] } else { line };
    let is_resource = |start| declaration.starts_with(start);
    ["var<uniform", "var<storage", "var "].into_iter().any(is_resource).then_some(declaration)
}

/// The comment that goes above line `number` of a file, when the line before is another file's.
fn banner(name: &str, number: usize) -> String {
    // A user names the file, and WGSL ends a comment at any of several kinds of line break.
    let name =
        name.replace(|character: char| character.is_whitespace() || character.is_control(), " ");
    match number {
        1 => format!("// ======== {name} ========"),
        _ => format!("// ======== {name}, from line {number} ========"),
    }
}

/// Joined text that remembers where each line came from.
#[derive(Clone, Default)]
pub(super) struct Source {
    pub text: String,
    /// For each line of `text`: an index into `files`, and the line there.
    origins: Vec<(usize, usize)>,
    pub files: Vec<String>,
    included: Vec<String>,
    redirects: Vec<[&'static str; 2]>,
    /// The number of the next resource.
    bindings: u32,
    /// Whether any text is from outside this crate, and so needs its loops bounded.
    pub has_outside_files: bool,
    /// The user's shader, with the index of its first line in `text`.
    user_shader: Option<(UserShader, usize)>,
}

impl Source {
    /// Joins the prelude, the file at `path` under `wgsl/`, and everything that they include.
    pub fn new(gpu: &Gpu, path: &str, prelude: &Prelude) -> Result<Self> {
        let mut source = Self { redirects: prelude.redirects.clone(), ..Self::default() };
        source.append(gpu, "the generated prelude", &prelude.wgsl())?;
        source.include(gpu, path, path)?;
        if let Some(settings) = prelude.exact {
            source.include_exact_library(gpu, settings)?;
        }
        if let Some(user_shader) = &prelude.user_shader {
            (source.user_shader, source.has_outside_files) =
                (Some((user_shader.clone(), source.origins.len())), true);
            source.append(gpu, &user_shader.file, &user_shader.mangled()?)?;
        }
        Ok(source)
    }

    fn include_exact_library(&mut self, gpu: &Gpu, settings: Exact) -> Result<()> {
        self.append(gpu, "the generated prelude", &settings.wgsl())?;
        self.include(gpu, exact::LIBRARY, exact::LIBRARY)?;
        let (name, template) = self.read(gpu, exact::TEMPLATE, exact::TEMPLATE)?;
        let sized = ["vec2", "vec3", "vec4"].map(|vector| template.replace("vecN", vector));
        sized.iter().try_for_each(|content| self.append(gpu, &name, content))
    }

    /// Appends a file, unless it is in already.
    fn include(&mut self, gpu: &Gpu, path: &str, asked_at: &str) -> Result<()> {
        let path = self.redirects.iter().find(|[from, _]| *from == path).map_or(path, |[_, to]| to);
        if self.included.iter().any(|done| done == path) {
            return Ok(());
        }
        self.included.push(path.into());
        let (name, content) = self.read(gpu, path, asked_at)?;
        self.append(gpu, &name, &content)
    }

    /// Returns the name and the text of a file, from the folder of replacements if it is there.
    fn read(
        &mut self,
        gpu: &Gpu,
        path: &str,
        asked_at: &str,
    ) -> Result<(String, Cow<'static, str>)> {
        let on_disk = gpu.shader_folder.as_ref().map(|folder| folder.join(path));
        Ok(match on_disk.filter(|file| file.exists()) {
            Some(file) => {
                self.has_outside_files = true;
                (file.display().to_string(), Cow::from(text::read(&file, FILE_LIMIT_MB)?))
            }
            None => {
                let missing = format!("there is no shader `{path}`. Give its path under wgsl/");
                let content =
                    embedded_source(path).ok_or_else(|| Error::input(asked_at, missing))?;
                (format!("wgsl/{path}"), content.into())
            }
        })
    }

    fn append(&mut self, gpu: &Gpu, name: &str, content: &str) -> Result<()> {
        let file = self.files.len();
        self.files.push(name.into());
        for (line, number) in content.lines().zip(1..) {
            if self.origins.last().is_none_or(|&(last, _)| last != file) {
                self.push(&banner(name, number), (file, number));
            }
            match resource_in(line).filter(|_| self.user_shader.is_none()) {
                Some(declaration) => {
                    let numbered = format!("@group(0) @binding({}) {declaration}", self.bindings);
                    self.push(&numbered, (file, number));
                    // `bind_group.rs` may need the number between, on a software adapter.
                    self.bindings += if gpu.is_software() { 2 } else { 1 };
                }
                // An include stays as a comment, so that lines can be counted from a banner.
                None => self.push(line, (file, number)),
            }
            if let Some(path) = line.strip_prefix(INCLUDE) {
                self.include(gpu, path.trim(), &format!("{name}:{number}"))?;
            }
        }
        Ok(())
    }

    fn push(&mut self, line: &str, origin: (usize, usize)) {
        self.text.extend([line, "\n"]);
        self.origins.push(origin);
    }

    pub fn validate(&self) -> Result<(naga::Module, ModuleInfo)> {
        let ir = naga::front::wgsl::parse_str(&self.text).map_err(|error| {
            // A label about a type that was never written has no place.
            let span = error.labels().map(|(span, _)| span).find(naga::Span::is_defined);
            let message = match span.and_then(|span| span.to_range()) {
                Some(range) if error.message().starts_with(unknown_field::PARSER_MESSAGE) => {
                    unknown_field::message(&self.text, range)
                }
                _ => shader_error::parse_message(&error),
            };
            self.error_at(span, &message)
        })?;
        let info = self.validate_ir(&ir)?;
        Ok((ir, info))
    }

    /// Validates a module whose spans point into this text.
    pub fn validate_ir(&self, ir: &naga::Module) -> Result<ModuleInfo> {
        validator().validate(ir).map_err(|error| {
            let message = shader_error::validation_message(error.as_inner(), ir, &self.text);
            // naga lists the enclosing function first and the offending expression last.
            self.error_at(error.spans().last().map(|(span, _)| *span), &message)
        })
    }

    pub fn user_file(&self) -> Option<&str> {
        self.user_shader.as_ref().map(|(user_shader, _)| user_shader.file.as_str())
    }

    /// Says who wrote the code at `span`.
    pub fn author_at(&self, span: naga::Span) -> Author {
        let index = self.line_index(span.to_range().map_or(0, |range| range.start));
        let file = std::path::Path::new(&self.files[self.origins[index].0]);
        match &self.user_shader {
            Some((_, first)) if index >= *first => Author::User,
            _ if exact::PRIMITIVES.iter().any(|path| file.ends_with(path)) => Author::Primitives,
            _ => Author::Engine,
        }
    }

    /// The index in `origins` of the line that holds a byte of the text.
    fn line_index(&self, offset: usize) -> usize {
        text::line_at(&self.text, offset).min(self.origins.len()) - 1
    }

    pub fn refused(&self, refusal: &Refusal) -> Error {
        self.error_at(Some(refusal.span), &refusal.message(&self.text))
    }

    fn error_at(&self, span: Option<naga::Span>, message: &str) -> Error {
        let offset = match (span.and_then(|span| span.to_range()), &self.user_shader) {
            (Some(range), _) => range.start,
            // naga gives no place for a few mistakes, and any line would mislead.
            (None, Some((user_shader, _))) => {
                return Error::input(&user_shader.file, UserShader::demangle(message));
            }
            (None, None) => usize::MAX,
        };
        let index = self.line_index(offset);
        let (file, line) = self.origins[index];
        let code = self.text.lines().nth(index).unwrap_or_default();
        let code = resource_in(code).unwrap_or(code).trim();
        match &self.user_shader {
            Some((user_shader, first))
                if index < *first && self.files[file].starts_with("wgsl/") =>
            {
                user_shader.attribute_error(code, message)
            }
            _ => Error::input(
                format!("{}:{line}", self.files[file]),
                UserShader::demangle(&format!("{message}\n    {code}")),
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn banners_mark_where_each_file_starts_and_resumes_and_errors_keep_their_lines() {
        let include = "// @include common/barrier.wgsl";
        let wgsl = format!("const A = 1;\n{include}\n{include}\nconst B = missing;");
        let (gpu, mut source) = (crate::shader_tests::gpu(), Source::default());
        source.append(&gpu, "my\u{2028}file", &wgsl).unwrap();
        let banners = source.text.lines().filter(|line| line.starts_with("// ===="));
        let expected = ["my file", "wgsl/common/barrier.wgsl", "my file, from line 3"];
        assert_eq!(
            Vec::from_iter(banners),
            expected.map(|name| format!("// ======== {name} ========"))
        );
        assert!(
            source.text.ends_with(&format!("line 3 ========\n{include}\nconst B = missing;\n"))
        );
        let error = source.validate().unwrap_err().to_string();
        assert!(error.starts_with("my\u{2028}file:4: "), "{error}");
    }

    #[test]
    fn resources_are_numbered_in_order_and_other_variables_are_not() {
        let wgsl = "var<uniform> a: vec4f;\nvar<private> b: f32;\n\
            @group(0) @binding(0) var<storage, read> c: array<u32>;\nvar d: sampler;\n\
            var<workgroup> e: u32;\nfn f() {\n    var g = 1;\n}";
        let (gpu, mut source) = (crate::shader_tests::gpu(), Source::default());
        source.append(&gpu, "test", wgsl).unwrap();
        let (module, _) = source.validate().unwrap();
        let globals = module.global_variables.iter();
        let step = if gpu.is_software() { 2 } else { 1 };
        let numbers = globals.map(|(_, variable)| variable.binding.map(|slot| slot.binding));
        assert_eq!(Vec::from_iter(numbers), [Some(0), None, Some(step), Some(2 * step), None]);
    }
}
