-- Booleans as sentences.

local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local kit = require "p4spectec.prose.pl.expressions.kit"
local phrases = require "p4spectec.prose.pl.phrases"
local values = require "p4spectec.prose.pl.expressions.values"

local SENTENCES, subject, symbol, value = kit.SENTENCES, kit.subject, kit.symbol, kit.value
local code, map, text, visible = phrases.code, il.map, phrases.text, kit.visible

local sentences = {}

local function negation(condition, negated)
  return negated and { kind = "negation", condition = kit.side(condition, "") } or condition
end

local DUALS = { ["and"] = "or", ["or"] = "and" }

for _, kind in ipairs { "and", "or", "implies", "equivalent" } do
  SENTENCES[kind] = function(exp, negated)
    local shown, inside = negated and DUALS[kind] or kind, DUALS[kind] and negated
    local function side(part)
      local condition = kit.condition(part, inside)
      -- "If" and "then" show where the sides of an implication end.
      return kind == "implies" and condition.kind ~= kind and condition
        or kit.side(condition, shown)
    end
    return negation(
      { kind = shown, left = side(exp[1]), right = side(exp[2]) },
      negated and not inside
    )
  end
end

SENTENCES["not"] = function(exp, negated)
  return kit.condition(exp[1], not negated)
end

for kind, opposite in pairs { less = "greater_or_equal", less_or_equal = "greater" } do
  SENTENCES[kind] = function(exp, negated)
    return { kind = negated and opposite or kind, left = subject(exp[1]), right = subject(exp[2]) }
  end
  SENTENCES[opposite] = function(exp, negated)
    return SENTENCES[kind](exp, not negated)
  end
end

function SENTENCES.equal(exp, negated)
  local left, right = exp[1], visible(exp[2])
  if right.kind == "option" then
    return { kind = negated and "is_defined" or "is_none", subject = subject(left) }
  elseif right.kind == "list" and not right[1] then
    return { kind = negated and "is_not_empty" or "is_empty", subject = subject(left) }
  elseif right.kind == "case" then
    return {
      kind = negated and "mismatches" or "is_case",
      subject = subject(left),
      shape = subject(right),
    }
  end
  return { kind = negated and "not_equal" or "equal", left = subject(left), right = subject(right) }
end

function SENTENCES.not_equal(exp, negated)
  return SENTENCES.equal(exp, not negated)
end

function SENTENCES.member(exp, negated)
  local list = exp[2]
  if list.kind == "list" and list[1] then
    if not list[2] then return SENTENCES.equal({ exp[1], list[1] }, negated) end
    local choices = phrases.series(map(list, value), negated and "nor" or "or")
    return {
      kind = negated and "is_none_of" or "is_one_of",
      subject = subject(exp[1]),
      choices = choices,
    }
  end
  return { kind = negated and "not_in" or "is_in", element = subject(exp[1]), list = subject(list) }
end

local NOUNS = { nat = "a natural number", int = "an integer", bool = "a Boolean", text = "a text" }

---That a value is of a meta-type. It is put without the word "type", which a language needs for
---its own.
---@param node prose.Node
---@param type il.Type
---@param negated? boolean
---@return prose.Node
function sentences.is_a(node, type, negated)
  local name, wording = code(symbol(type.text)), type.hints and hints.wording(type.hints.prose, 0)
  local parts = {
    text(phrases.article(type.text)),
    type.hints and phrases.link("type", type.name, name) or name,
  }
  if type.dimensions == "*" then
    parts = { text "a list of ", code(symbol(type.text:sub(1, -2))) }
  end
  local noun = wording and kit.phrase(wording, {}, { category = "type", name = type.name })
    or NOUNS[type.text] and text(NOUNS[type.text])
    or { kind = "phrase", parts = parts }
  return { kind = negated and "lacks_type" or "has_type", subject = node, type = name, noun = noun }
end

function SENTENCES.subtype(exp, negated)
  return sentences.is_a(subject(exp[1]), exp.tested, negated)
end

---A call of a boolean function or a premise of a relation without outputs, if it has a hint.
---@param callable il.Callable
---@param arguments il.Exp[]
---@param negated? boolean
---@return prose.Node?
function sentences.predicate(callable, arguments, negated)
  local wording = hints.of_call(callable)
  local denial = negated and (hints.of_call(callable, true) or wording and phrases.denial(wording))
  wording = denial or wording
  local filling = {
    category = callable.notation and "relation" or "function",
    name = callable.name,
    is_sentence = true,
  }
  return wording and negation(kit.phrase(wording, arguments, filling), negated and not denial)
end

function SENTENCES.call(exp, negated)
  local condition = values.quantified(exp)
  return condition and negation(condition, negated) or sentences.predicate(exp.callee, exp, negated)
end

return sentences
