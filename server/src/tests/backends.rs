//! What needs no cluster. The rest is in end2end/tests.

use super::Folder;

#[tokio::test]
async fn a_mistake_in_the_settings_is_told_with_its_line() {
    for (settings, expected) in [
        (
            "backend = 'typesens'\n[backends.typesense]\nhosts = ['http://127.0.0.1:1']",
            "facetry.toml:2: unknown backend `typesens`. Did you mean `typesense`?",
        ),
        ("[backends.new]\nhosts = ['http://127.0.0.1:1']", "facetry.toml:2: expected a kind"),
        ("[backends.typesense]", "facetry.toml:2: expected hosts"),
        ("[backends.algolia]", "facetry.toml:2: expected an app_id"),
        ("[backends.embedded]", "facetry.toml:2: expected another name"),
        (
            "[backends.opensearch]\nhosts = ['127.0.0.1:1']",
            "facetry.toml:3: expected an address that starts with http:// or https://",
        ),
        (
            "[backends.opensearch]\nhosts = ['http://me:secret@127.0.0.1:1']",
            "facetry.toml:3: a password belongs in the environment",
        ),
        (
            "[cache]\nredis = 'redis://:secret@127.0.0.1:1'",
            "facetry.toml:3: a password belongs in the environment",
        ),
        ("[shift]\nto = 'embedded'\npercent = 101", "facetry.toml:4: expected a percentage"),
        (
            "[limits]\ntrusted_proxies = ['10.0.0/8']",
            "facetry.toml:3: expected an address or a network",
        ),
        (
            "backend = 'meilisearch'\n[backends.meilisearch]\nhosts = ['http://127.0.0.1:1']\nkey_variable = 'NOT_SET'",
            "facetry.toml:3: the environment variable NOT_SET is not set",
        ),
    ] {
        let (is_fine, said) = Folder::new(settings).run("index @").await;
        assert!(!is_fine && said.starts_with(expected) && !said.contains("secret"), "{said}");
    }
}

#[tokio::test]
async fn records_go_to_a_file_and_come_back_the_same() {
    let folder = Folder::new("");
    assert!(
        folder.run("migrate @ --to @/a.ndjson --dry-run").await.1.contains("products: 35 records")
    );
    assert!(!folder.path().join("a.ndjson").exists());
    assert!(folder.run("migrate @ --to @/a.ndjson").await.0);
    std::fs::remove_file(folder.path().join("shop.json")).unwrap();
    folder.write("facetry.toml", "[backends.typesense]\nhosts = ['http://127.0.0.1:1']");
    let (is_fine, said) = folder.run("migrate @ --from @/a.ndjson --to embedded").await;
    assert!(is_fine && said.contains("35 records on both sides"), "{said}");
    assert!(folder.run("migrate @ --to @/b.ndjson").await.0);
    assert_eq!(folder.read("a.ndjson"), folder.read("b.ndjson"));
}

#[tokio::test]
async fn fields_are_renamed_and_dropped_and_none_is_lost_unasked() {
    let folder = Folder::new("");
    let migrate =
        async |flags: &str| folder.run(&format!("migrate @ --to @/a.ndjson {flags}")).await;
    assert!(migrate("--rename name=brand --rename brand=name --drop categories.lvl1").await.0);
    let written = folder.read("a.ndjson");
    assert!(
        written.starts_with(r#"{"brand":"Jersey 0""#) && !written.contains("lvl1"),
        "{written}"
    );
    assert!(migrate("--rename name=brand").await.1.contains("records have a brand already"));
    assert!(migrate("--drop colour").await.1.contains("no record has a field \"colour\""));
    assert_eq!(folder.read("a.ndjson"), written);
    assert!(folder.run("migrate @ --to tpyesense").await.1.contains("choose from: embedded."));
}

#[tokio::test]
async fn queries_are_read_as_people_save_them() {
    let folder = Folder::new("");
    let utf16: Vec<u8> =
        "\u{feff}jersey\r\n\r\n 靴 \r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("queries.txt", utf16);
    let (passes, said) =
        folder.run("compare @ --to embedded --queries @/queries.txt --min-overlap 100").await;
    assert!(passes && said.contains("over 2 queries, 100.0%") && said.contains("  靴\n"), "{said}");
    assert!(folder.run("compare @ --to embedded").await.1.contains("no top searches yet"));
}
