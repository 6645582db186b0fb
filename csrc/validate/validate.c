#include "validate/validate.h"

#include "validate/dataflow.h"
#include "validate/otherwise.h"
#include "validate/table.h"

void validate_definition(Spec *spec, Drafts drafts) {
  Callable *owner = drafts.owner;
  FOR_EACH (draft, drafts.rules) {
    Rule *rule = resolve_dataflow(spec, &draft->rule, &spec->arena);
    if (!draft->otherwise) {
      PUSH(&spec->arena, owner->rules, rule);
      continue;
    }
    if (drafts.rules.count > 1)
      raise_error(&spec->errors, rule->place, "a rule with `otherwise` must be alone in its group");
    validate_otherwise(spec, owner, rule);
    owner->otherwise = rule;
  }
  if (owner && owner->provider == BY_TABLE) validate_table(spec, owner, drafts.place);
}
