-- What values and sentences share. Each may hold the other, so they reach one another through the
-- tables of builders here, which values.lua and sentences.lua fill.

local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local phrases = require "p4spectec.prose.pl.phrases"

local grouped, loose, map, mark = phrases.grouped, phrases.loose, il.map, phrases.mark

local kit = {}

---The expression that each node of words stands for.
---@type table<prose.Node, il.Exp>
kit.origins = setmetatable({}, { __mode = "k" })

-- How tightly things bind, and the operators with their symbols.
local SEQUENCE, TIGHT = 5, 7
local OPERATORS = {
  cons = { "::", 1, right = true },
  concatenation = { "++", 2, left = true, right = true },
  add = { "+", 3, left = true },
  subtract = { "-", 3, left = true },
  multiply = { "*", 4, left = true },
  divide = { "/", 4, left = true },
  remainder = { "\\", 4, left = true },
  power = { "^", 6 },
}
local OPENERS = { ["("] = true, ["["] = true, ["{"] = true, ["<"] = true }
local CONNECTIVES = {
  ["and"] = true,
  ["or"] = true,
  implies = true,
  equivalent = true,
  negation = true,
  for_all = true,
}

-- Builders by the kind of expression. Those of SENTENCES get a second argument, `negated`.
local VALUES, SENTENCES = {}, {}

---An option that is present is written as its content.
local function visible(exp)
  return exp.kind == "option" and exp[1] and visible(exp[1]) or exp
end

local function is_sentence(exp)
  if exp.kind ~= "call" then return SENTENCES[exp.kind] end
  return exp.callee and exp.callee.outputs[1].is_bool and hints.of_call(exp.callee)
end

---@param exp il.Exp
---@return prose.Node
local function value(exp)
  local shown = visible(exp)
  local node = is_sentence(shown)
      and mark({ kind = "truth", condition = kit.condition(shown) }, "clause")
    or VALUES[shown.kind](shown)
  kit.origins[node] = shown
  return node
end

local function subject(exp)
  return loose(value(exp))
end

---A boolean as a sentence.
---@param exp il.Exp
---@param negated? boolean
---@return prose.Node
function kit.condition(exp, negated)
  if is_sentence(exp) then return SENTENCES[exp.kind](exp, negated) end
  return { kind = negated and "is_false" or "is_true", subject = subject(exp) }
end

---A condition as one side of another.
---@param condition prose.Node
---@param kind string of the other
function kit.side(condition, kind)
  local is_flat = condition.kind == kind and (kind == "and" or kind == "or")
  local is_clear = is_flat
    or not (CONNECTIVES[condition.kind] or phrases.manner(condition) == "clause")
  return is_clear and condition or grouped(condition)
end

local function is_code(node)
  return node.kind == "code"
end

local function is_bracketed(notation)
  return #notation == 3 and OPENERS[notation[1]] and not notation[2]
end

local function level_of(exp)
  local notation = exp.constructor and exp.constructor.notation
  if notation and #notation > 1 and not is_bracketed(notation) then return SEQUENCE end
  local is_negative = exp.kind == "negate"
    or exp.kind == "constant" and tostring(exp.value):find "^%-"
  return OPERATORS[exp.kind] and OPERATORS[exp.kind][2]
    or is_negative and not exp.is_text and SEQUENCE
    or TIGHT
end

---Arithmetic among words gets parentheses, as plain text does not show where code ends.
local function among_words(exp)
  local node, level = value(exp), level_of(visible(exp))
  return is_code(node) and level > 2 and level < SEQUENCE and grouped(node) or node
end

local function is_bool(exp)
  return exp.type and exp.type.is_bool and exp.kind ~= "constant" and not exp.binds
end

local NEGATIVE = { ["not"] = true, not_equal = true }

---A hole and the words before it, where what fills the hole lets them be put better. "Is one of
---[a, b]" becomes "is a or b", and "unless x is not y" becomes "if x is y".
local function reworded(before, exp)
  if
    exp.kind == "list"
    and exp[1]
    and (before:find " i[sn] one of $" or before:find " are one of $")
  then
    return before:sub(1, -8), mark(phrases.series(map(exp, value), "or"), "closed")
  end
  local opening, word = before:match "^(.-)(%a+) $"
  if not (is_bool(exp) and (word == "if" or word == "unless")) then return before end
  local is_turned = word == "unless" and NEGATIVE[exp.kind]
  local condition = kit.condition(exp, is_turned)
  return is_turned and opening .. "if " or before,
    mark(condition, CONNECTIVES[condition.kind] and "prefixed" or "closed")
end

---Fills a wording with expressions. After "if" a boolean is a condition.
---@param wording prose.Wording
---@param exps table<integer, il.Exp>
---@param filling prose.Filling
---@return prose.Node
function kit.phrase(wording, exps, filling)
  local pieces = {}
  for index, piece in ipairs(wording) do
    local exp, before, node = exps[piece.hole], index > 1 and wording[index - 1].text, nil
    if exp and before then
      before, node = reworded(before, exp)
      pieces[index - 1] = { text = before }
    end
    pieces[index] = exp and { node = node or (wording[2] and among_words or value)(exp) } or piece
  end
  return phrases.fill(pieces, filling)
end

local function symbol(characters)
  return { kind = "symbol", text = characters }
end

kit.VALUES, kit.SENTENCES = VALUES, SENTENCES
kit.OPERATORS, kit.OPENERS, kit.TIGHT = OPERATORS, OPENERS, TIGHT
kit.value, kit.subject, kit.visible, kit.level_of = value, subject, visible, level_of
kit.is_code, kit.is_bool, kit.is_bracketed, kit.symbol = is_code, is_bool, is_bracketed, symbol

return kit
