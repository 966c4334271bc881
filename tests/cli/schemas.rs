//! The JSON schemas and shell completions that editors and shells are given.

use serde_json::{Value, json};
use toml_edit::{DocumentMut, Item};

use crate::support::Folder;

/// Asserts that every key of `item` is in `schema`, with a value that the schema allows.
fn assert_fits(item: &Item, schema: &Value, path: &str) {
    assert!(schema.is_object(), "{path} is not in the schema");
    if let Some(table) = item.as_table_like() {
        for (key, child) in table.iter() {
            let own = schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
            assert_fits(child, own, &format!("{path}.{key}"));
        }
    } else if item.get(0).is_some_and(Item::is_table_like) {
        for each in (0..).map_while(|index| item.get(index)) {
            assert_fits(each, &schema["items"], path);
        }
    } else {
        let kind = if item.is_float() || item.is_integer() { "number" } else { item.type_name() };
        let allows =
            |key: &str, value: Value| schema[key].as_array().is_none_or(|all| all.contains(&value));
        assert!(
            allows("type", kind.into()) && allows("enum", item.as_str().into()),
            "{path}: {schema}"
        );
    }
}

#[test]
fn each_schema_knows_every_key_of_its_files_and_none_of_the_others() {
    for (kind, folder, fixture, foreign) in [
        ("scene", "scenes", "scene-v1.toml", "body"),
        ("species", "species", "species-v1.toml", "world"),
    ] {
        let schema = Folder::new().run(&format!("schema {kind}")).json();
        assert!(schema["properties"][foreign].is_null());
        let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
        let built_in =
            root.join("assets").join(folder).read_dir().unwrap().map(|file| file.unwrap().path());
        for file in built_in.chain([root.join("tests/fixtures").join(fixture)]) {
            let document: DocumentMut = std::fs::read_to_string(&file).unwrap().parse().unwrap();
            assert_fits(document.as_item(), &schema, &file.display().to_string());
        }
    }
    let keys = &Folder::new().run("schema").json()["properties"];
    let boundary = &keys["world"]["properties"]["boundary"]["anyOf"];
    assert_eq!(boundary[0]["enum"], json!(["reflect", "wrap", "open"]));
    assert_eq!(boundary[1]["items"], boundary[0]);
    assert!(keys["obstacle"]["items"]["properties"]["size"]["description"].is_string());
    assert_eq!(keys["dt"]["description"], "a number from 1e-6 to 100");
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_flags() {
    let folder = Folder::new();
    folder.write("completions", folder.run("completions bash").out);
    for (words, completed) in
        [("baitball prof", "profile"), ("baitball run --chec", "--checkpoint")]
    {
        let script = format!(
            "source completions; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); \
             _baitball baitball ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo $COMPREPLY"
        );
        let mut bash = std::process::Command::new("bash");
        let outcome =
            crate::support::Outcome::of(bash.args(["-c", &script]).current_dir(folder.path("")));
        assert_eq!(outcome.out.trim(), completed);
    }
}
