//! Which of the built-in languages a catalogue is in.

use serde_json::Value;

use crate::table::Table;

const SAMPLE_VALUES: usize = 200;

/// Common words and headers that only one of the languages has.
const WORDS: [(&str, &str); 5] = [
    ("en", "the and with for of your this is from"),
    (
        "de",
        "und mit für der die das ist aus von preis beschreibung artikelnummer farbe gewicht warengruppe hersteller",
    ),
    ("fr", "et avec pour le les des du une est vous prix marque couleur taille catégorie"),
    ("es", "y con el los las del una tu su precio nombre talla categoría descripción"),
    ("pt", "com os do da dos das uma em não seu sua você preço nome tamanho descrição"),
];

/// `None` unless one is clearly ahead.
pub(super) fn guess(table: &Table) -> Option<&'static str> {
    let sampled = ["name", "description"].into_iter().filter_map(|name| table.columns.get(name));
    let texts =
        sampled.flat_map(|column| column.values().take(SAMPLE_VALUES)).filter_map(Value::as_str);
    let texts: Vec<String> =
        texts.map(|text| text.chars().take(400).collect::<String>().to_lowercase()).collect();
    let holding =
        |script: fn(char) -> bool| texts.iter().filter(|text| text.contains(script)).count();
    let scripts = [
        ("ja", holding(|c| matches!(c, 'ぁ'..='ヿ'))),
        ("ko", holding(|c| matches!(c, '가'..='힣'))),
    ];
    if let Some((tag, _)) = scripts.into_iter().find(|(_, count)| count * 4 > texts.len()) {
        return Some(tag);
    }
    let count = |known: &str, text: &str| {
        text.split(|c: char| !c.is_alphabetic())
            .filter(|word| known.split(' ').any(|own| own == *word))
            .count()
    };
    let mut scores = WORDS.map(|(tag, known)| {
        // A header is chosen once for all records, and so says more than a word.
        let in_headers = table
            .columns
            .keys()
            .filter(|name| tag != "en" && count(known, &name.to_lowercase()) > 0 && name.len() > 3)
            .count();
        (
            texts.iter().map(|text| count(known, text)).sum::<usize>()
                + in_headers * texts.len() / 10,
            tag,
        )
    });
    scores.sort_unstable();
    let [.., (second, _), (best, tag)] = scores;
    (best >= 20 && best >= second * 3).then_some(tag)
}
