export default {
  extends: "stylelint-config-recommended",
  // Nested rules are grouped by component, which this rule cannot tell from an accident.
  rules: { "no-descending-specificity": null },
};
