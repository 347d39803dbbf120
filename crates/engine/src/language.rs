//! What matching needs to know of a language. All words here are folded.

pub(crate) struct Language {
    tag: &'static str,
    /// Endings of a singular and of its plural.
    endings: &'static [(&'static str, &'static str)],
    stop_words: &'static str,
    /// Whether it writes two nouns as one word.
    pub(crate) has_compounds: bool,
}

/// Shorter stems turn one word into another: `as` is no plural.
const MIN_STEM: usize = 2;

impl Language {
    pub(crate) const ALL: &[Self] = &[
        Self {
            tag: "en",
            endings: &[
                ("", "s"),
                ("s", "ses"),
                ("x", "xes"),
                ("z", "zes"),
                ("ch", "ches"),
                ("sh", "shes"),
                ("o", "oes"),
                ("y", "ies"),
                ("f", "ves"),
                ("fe", "ves"),
                ("man", "men"),
                ("man", "mens"),
                ("child", "children"),
                ("foot", "feet"),
                ("tooth", "teeth"),
                ("mouse", "mice"),
            ],
            stop_words: "a an and are at by for from in is of on or s the to with",
            has_compounds: false,
        },
        Self {
            tag: "fr",
            endings: &[
                ("", "s"),
                ("au", "aux"),
                ("eu", "eux"),
                ("ou", "oux"),
                ("al", "aux"),
                ("ail", "aux"),
            ],
            stop_words: "a au aux avec d de des du en et l la le les ou par pour sur un une",
            has_compounds: false,
        },
        Self {
            // Folding takes the umlaut out of a plural, so `Räder` is `rader`.
            tag: "de",
            endings: &[
                ("", "e"),
                ("", "en"),
                ("", "er"),
                ("e", "en"),
                ("l", "ln"),
                ("r", "rn"),
                ("", "s"),
                ("in", "innen"),
            ],
            stop_words: "am an auf aus das dem den der des die ein eine einen fur im in mit oder und vom von zu zum zur",
            has_compounds: true,
        },
        Self {
            tag: "es",
            endings: &[("", "s"), ("", "es"), ("z", "ces")],
            stop_words: "a al con de del el en la las los o para por un una y",
            has_compounds: false,
        },
        Self {
            tag: "pt",
            endings: &[
                ("", "s"),
                ("r", "res"),
                ("z", "zes"),
                ("ao", "oes"),
                ("ao", "aes"),
                ("m", "ns"),
                ("l", "is"),
                ("il", "is"),
            ],
            stop_words: "a ao as com da das de do dos e em na no o os ou para por um uma",
            has_compounds: false,
        },
        // These have no plurals, and their particles are found by script.
        Self { tag: "ja", endings: &[], stop_words: "", has_compounds: false },
        Self { tag: "ko", endings: &[], stop_words: "", has_compounds: false },
    ];

    pub(crate) fn of(tag: &str) -> Option<&'static Self> {
        let main = tag.split('-').next().unwrap_or_default();
        Self::ALL.iter().find(|language| language.tag.eq_ignore_ascii_case(main))
    }

    pub(crate) fn tags() -> String {
        Self::ALL.iter().map(|language| language.tag).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn is_stop_word(&self, word: &str) -> bool {
        self.stop_words.split(' ').any(|own| own == word)
    }

    /// What might be a word's plural or singular. Most are no words, and so find nothing.
    pub(crate) fn other_numbers(&self, word: &str) -> impl Iterator<Item = String> {
        let both_ways = self.endings.iter().flat_map(|&(one, many)| [(one, many), (many, one)]);
        both_ways.filter_map(move |(own, other)| {
            let stem = word
                .strip_suffix(own)
                .filter(|stem| stem.len() + own.len().min(other.len()) > MIN_STEM)?;
            Some([stem, other].concat())
        })
    }

    /// The word with its umlauts written in the other way: `müller` and `mueller`.
    pub(crate) fn respelled(&self, spelling: &str) -> Option<String> {
        const UMLAUTS: [(&str, &str); 3] = [("ä", "ae"), ("ö", "oe"), ("ü", "ue")];
        let lower = Some(spelling.to_lowercase()).filter(|_| self.tag == "de")?;
        let has_umlaut = UMLAUTS.iter().any(|(umlaut, _)| lower.contains(umlaut));
        let respelled = UMLAUTS.iter().fold(lower.clone(), |word, (umlaut, pair)| {
            if has_umlaut { word.replace(umlaut, pair) } else { word.replace(pair, umlaut) }
        });
        (respelled != lower).then(|| crate::text::folded(&respelled))
    }
}
