use std::collections::{BTreeMap, BTreeSet};

use facetry::search::Synonym;

use crate::text::folded_words;

/// What each expression also finds.
#[derive(Default)]
pub(crate) struct Thesaurus {
    /// Keys are folded words without spaces, so `t shirt` is `T-shirt`.
    by_letters: foldhash::HashMap<String, Vec<Alternative>>,
    /// The same with spaces, for other engines.
    pub(crate) spelled: BTreeMap<String, BTreeSet<String>>,
}

pub(crate) struct Alternative {
    pub(crate) tokens: Vec<String>,
    pub(crate) typos: u8,
}

impl Thesaurus {
    pub(crate) fn new(synonyms: &[Synonym]) -> Result<Self, String> {
        let mut thesaurus = Self::default();
        for synonym in synonyms {
            thesaurus
                .add(synonym)
                .map_err(|reason| format!("synonym {:?}: {reason}", synonym.object_id))?;
        }
        Ok(thesaurus)
    }

    fn add(&mut self, synonym: &Synonym) -> Result<(), String> {
        const MAX_EXPRESSIONS: usize = 100;
        let listed = || synonym.synonyms.clone().ok_or("expected a list of synonyms");
        let corrected = |typos: u8| {
            let word = synonym.other.get("word").and_then(|word| word.as_str()).map(str::to_owned);
            let corrections = synonym
                .other
                .get("corrections")
                .and_then(|list| serde_json::from_value(list.clone()).ok());
            word.zip(corrections)
                .map(|(word, corrections)| (vec![word], corrections, typos))
                .ok_or("expected a word and a list of corrections")
        };
        let (inputs, found, typos): (Vec<String>, Vec<String>, u8) = match synonym
            .kind
            .to_lowercase()
            .as_str()
        {
            "synonym" => (listed()?, listed()?, 0),
            "onewaysynonym" => {
                (vec![synonym.input.clone().ok_or("expected an input")?], listed()?, 0)
            }
            "altcorrection1" => corrected(1)?,
            "altcorrection2" => corrected(2)?,
            other => {
                return Err(format!(
                    "the type {other:?} is not supported. Expected synonym, oneWaySynonym, altCorrection1 or altCorrection2"
                ));
            }
        };
        if found.len() > MAX_EXPRESSIONS {
            return Err(format!("expected at most {MAX_EXPRESSIONS} expressions"));
        }
        for input in inputs.iter().map(|input| folded_words(input)) {
            let others = found
                .iter()
                .map(|other| folded_words(other))
                .filter(|other| !other.is_empty() && *other != input);
            for other in others.clone().filter(|_| !input.is_empty()) {
                self.spelled.entry(input.join(" ")).or_default().insert(other.join(" "));
            }
            self.by_letters
                .entry(input.concat())
                .or_default()
                .extend(others.map(|tokens| Alternative { tokens, typos }));
        }
        Ok(())
    }

    pub(crate) fn of(&self, key: &str) -> &[Alternative] {
        self.by_letters.get(key).map_or(&[], Vec::as_slice)
    }
}
