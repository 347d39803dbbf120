use facetry::search::{Rule, SearchRequest};

use crate::text;

/// The rules whose conditions a request meets, in their order.
pub(crate) fn applying<'a>(rules: &'a [Rule], request: &SearchRequest) -> Vec<&'a Rule> {
    if rules.is_empty() {
        return Vec::new();
    }
    let query = text::folded_words(&request.query);
    let applies = |rule: &&Rule| {
        let words = text::folded_words(&rule.words);
        (words.is_empty() || query.windows(words.len()).any(|run| run == words))
            && rule.context.iter().all(|context| request.rule_contexts.contains(context))
            && rule
                .chosen
                .iter()
                .all(|filter| request.facet_filters.iter().flatten().any(|own| own == filter))
    };
    rules.iter().filter(applies).collect()
}
