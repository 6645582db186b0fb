-- The titles, headings and tables of PL: one node for each function, relation or rule group.

local expressions = require "p4spectec.prose.pl.expressions"
local goals = require "p4spectec.prose.pl.goals"
local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local listings = require "p4spectec.prose.pl.listings"
local naming = require "p4spectec.prose.pl.naming"
local phrases = require "p4spectec.prose.pl.phrases"
local relations = require "p4spectec.prose.pl.relations"
local steps = require "p4spectec.prose.pl.steps"

local link, text, unlinked = phrases.link, phrases.text, phrases.unlinked

local definitions = {}

---A description of what is being defined, which needs no link.
local function sentence(node)
  return phrases.capitalized(unlinked(node))
end

local function own_link(category, name)
  return link(category, name, text(name))
end

---Variables for the inputs and for the outputs, named after their types.
local function variables_for(catalog, callable)
  local inputs, outputs = il.map(callable.inputs, il.binder), il.map(callable.outputs, il.binder)
  naming.assign({ inputs, outputs }, {}, catalog.short_names)
  return inputs, outputs
end

-- Functions

local function phrase(...)
  return { kind = "phrase", parts = { ... } }
end

---A hint may leave out an input that the steps speak of.
local function with_hidden(heading, inputs, body)
  local function is_in(node, name)
    return phrases.any(node, function(part)
      return part.kind == "variable" and part.name == name
    end)
  end
  local hidden = {}
  for _, input in ipairs(inputs) do
    local is_missed = il.find({ input }, function(exp)
      local name = exp.var and il.root(exp.var).name
      return name and not is_in(heading, name) and is_in(body, name)
    end)
    hidden[#hidden + 1] = is_missed and unlinked(expressions.value(input))
  end
  return hidden[1] and phrase(heading, text " (given ", phrases.series(hidden), text ")") or heading
end

local function description(callable, inputs)
  local node = unlinked(expressions.value {
    kind = "call",
    callee = callable,
    type_arguments = callable.type_parameters,
    table.unpack(inputs),
  })
  if node.kind == "truth" then return phrase(text "Whether ", node.condition) end
  return node.kind == "code" and { kind = "formula", content = node.content }
    or phrases.capitalized(node)
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.function_title(catalog, entry)
  local rules = catalog:rules(entry.name)
  local callable, inputs = rules.callable, goals.of(rules)
  naming.assign(inputs, {}, catalog.short_names)
  if not hints.of_call(callable) then
    return expressions.call("function", entry.name, callable.type_parameters, inputs, true)
  end
  return {
    kind = "title",
    title = own_link("function", entry.name),
    description = description(callable, inputs),
  }
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.function_steps(catalog, entry)
  local rules = catalog:rules(entry.name)
  local inputs, body = steps(catalog, rules)
  return {
    kind = "function",
    heading = link(
      "function",
      entry.name,
      with_hidden(description(rules.callable, inputs), inputs, body)
    ),
    body = body,
  }
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.table(catalog, entry)
  local rules = catalog:rules(entry.name)
  local parameters = variables_for(catalog, rules.callable)
  local function cell(exp)
    return expressions.value(goals.without_casts(exp))
  end
  return {
    kind = "table",
    heading = link("function", entry.name, description(rules.callable, parameters)),
    parameters = il.map(parameters, expressions.value),
    rows = il.map(rules, function(row)
      local patterns, result = il.map(row.inputs, cell), cell(row.outputs[1])
      return { kind = "row", patterns = patterns, result = result, place = catalog.locate(row) }
    end),
  }
end

-- Relations

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.relation_title(catalog, entry)
  local relation, name = catalog:rules(entry.name, "").callable, own_link("relation", entry.name)
  local inputs, outputs = variables_for(catalog, relation)
  if not hints.of_call(relation) then
    local notation = unlinked(relations.notation(relation, inputs, outputs))
    local signature =
      link("relation", entry.name, { kind = "signature", title = entry.name, notation = notation })
    local summary = outputs[1]
      and {
        kind = "gives",
        subject = relations.application(relation, inputs),
        outputs = relations.outputs(relation, inputs, outputs),
      }
    return {
      kind = "notation_title",
      title = name,
      signature = signature,
      summary = summary and sentence(summary),
    }
  elseif not outputs[1] then
    return {
      kind = "title",
      title = name,
      description = sentence(expressions.predicate(relation, inputs)),
    }
  end
  return {
    kind = "relation_title",
    title = name,
    inputs = sentence(relations.application(relation, inputs)),
    outputs = relations.outputs(relation, inputs, outputs),
  }
end

local function group_heading(relation, inputs, body)
  if relation.outputs[1] then
    return with_hidden(sentence(relations.application(relation, inputs)), inputs, body)
  end
  local condition = expressions.predicate(relation, inputs)
    or { kind = "holds", judgement = relations.judgement(relation, inputs, {}) }
  local is_always = body.steps[1].kind == "success" or nil
  return {
    kind = "when",
    condition = with_hidden(sentence(condition), inputs, body),
    is_always = is_always,
  }
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.group(catalog, entry)
  local rules = catalog:rules(entry.name, entry.key)
  local inputs, body = steps(catalog, rules, true)
  return {
    kind = rules.otherwise and "fallback_group" or "rule_group",
    name = entry.key,
    heading = link("relation", entry.name, group_heading(rules.callable, inputs, body)),
    body = body,
    rules = listings.rules(entry),
  }
end

return definitions
