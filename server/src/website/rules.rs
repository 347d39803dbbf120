//! A site's rules, from its config.

use anyhow::Result;
use facetry::LEVEL_SEPARATOR;
use facetry::search::{FacetFilter, Rule};
use serde_json::json;

use super::widgets::Choices;
use crate::config::{Placed, RuleConfig};

impl Choices<'_> {
    pub(super) fn rules(&self) -> Result<Vec<Rule>> {
        self.config.rules.iter().map(|rule| self.rule(rule)).collect()
    }

    fn rule(&self, config: &RuleConfig) -> Result<Rule> {
        let mut rule = Rule::default();
        rule.words = config.query.clone().unwrap_or_default();
        rule.context.clone_from(&config.context);
        for (attribute, value) in &config.chosen {
            rule.chosen.push(FacetFilter::is(&self.field(attribute, None)?.attribute, value));
        }
        rule.chosen
            .extend(config.category.as_ref().map(|path| self.in_category(path)).transpose()?);
        config.link.iter().try_for_each(|link| self.file.expect_link(link))?;
        let link = config.link.as_ref().map(Placed::get_ref);
        rule.user_data = Some(json!({ "banner": { "text": config.banner, "link": link } }));
        Ok(rule)
    }

    fn in_category(&self, path: &Placed) -> Result<FacetFilter> {
        let names: Vec<&str> = path.get_ref().split('>').map(str::trim).collect();
        let level = self.layout.category_levels.get(names.len() - 1);
        let level = level.ok_or_else(|| {
            self.file.error(path, "the catalogue's categories are not this deep.")
        })?;
        Ok(FacetFilter::is(level, &names.join(LEVEL_SEPARATOR)))
    }
}
