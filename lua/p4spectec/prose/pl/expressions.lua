-- Expressions in PL: values, and the booleans that read as sentences.
--
-- An expression whose parts are all code is one piece of code. If a part is words, as a call with a
-- hint is, then each of the others is code on its own. So neither `code` nor `link` nests.

local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local phrases = require "p4spectec.prose.pl.phrases"

local code, grouped, loose, mark, text =
  phrases.code, phrases.grouped, phrases.loose, phrases.mark, phrases.text
local map = il.map

local expressions = {}

---The expression that each node of words stands for.
---@type table<prose.Node, il.Exp>
expressions.origins = setmetatable({}, { __mode = "k" })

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
      and mark({ kind = "truth", condition = expressions.condition(shown) }, "clause")
    or VALUES[shown.kind](shown)
  expressions.origins[node] = shown
  return node
end

expressions.value = value

local function is_code(node)
  return node.kind == "code"
end

local function as_is(node)
  return node
end

---Builds a node from its parts. `build` gets them, and a function for the code between them.
local function assembled(parts, manner, build)
  if il.all(parts, is_code) then return code(build(map(parts, rawget, "content"), as_is)) end
  return mark(build(parts, code), manner)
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

---A part of code, in parentheses if it is words or binds less tightly than `level`.
local function operand(exp, level)
  local node = value(exp)
  local is_clear = is_code(node) and level_of(visible(exp)) >= level
    or not is_code(node)
      and (phrases.manner(node) == "closed" or level == 0 and phrases.manner(node) ~= "clause")
  return is_clear and node or grouped(node)
end

---Arithmetic among words gets parentheses, as plain text does not show where code ends.
local function among_words(exp)
  local node, level = value(exp), level_of(visible(exp))
  return is_code(node) and level > 2 and level < SEQUENCE and grouped(node) or node
end

local function symbol(characters)
  return { kind = "symbol", text = characters }
end

---An underscore that stands for itself must not look like a wildcard.
local function atom(characters)
  return { kind = "atom", text = characters == "_" and "'_'" or characters }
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
  local condition = expressions.condition(exp, is_turned)
  return is_turned and opening .. "if " or before,
    mark(condition, CONNECTIVES[condition.kind] and "prefixed" or "closed")
end

---Fills a wording with expressions. After "if" a boolean is a condition.
---@param wording prose.Wording
---@param exps table<integer, il.Exp>
---@param filling prose.Filling
---@return prose.Node
function expressions.phrase(wording, exps, filling)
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

-- Leaves

local ESCAPES =
  { ['"'] = '"', ["\\"] = "\\", ["\n"] = "n", ["\t"] = "t", ["\r"] = "r", ["\b"] = "b" }

---Escapes a text as `$print_` does.
---@param characters string
---@param keeps_letters? boolean whether those beyond ASCII stay, if the text is UTF-8
---@return string
function expressions.escaped(characters, keeps_letters)
  local last = keeps_letters and utf8.len(characters) and "\127" or "\255"
  return (
    characters:gsub('[%z\1-\31"\\\127-' .. last .. "]", function(character)
      return "\\" .. (ESCAPES[character] or ("%03d"):format(character:byte()))
    end)
  )
end

function VALUES.constant(exp)
  if exp.is_text then
    return code { kind = "string", text = expressions.escaped(exp.value, true) }
  end
  return code { kind = "literal", text = tostring(exp.value) }
end

---@param var il.Var
---@return prose.Node
function expressions.variable(var)
  local name = il.root(var).name
  if name == "_" then return code { kind = "wildcard" } end
  local base, subscript = name:match "^([^_$][^_]*)_(.+)$"
  local node = { kind = "variable", name = name, base = base or name, subscript = subscript }
  for sign in il.resolve(var).dimensions:gmatch "." do
    node = { kind = "iteration", body = node, sign = sign }
  end
  return code(node)
end

function VALUES.var(exp)
  return expressions.variable(exp.var)
end

VALUES["function"] = function(exp)
  local name = exp.callee.name
  return code(phrases.link("function", name, { kind = "variable", name = name, base = name }))
end

function VALUES.option()
  return code { kind = "absent" }
end

-- Operators

for kind, operator in pairs(OPERATORS) do
  VALUES[kind] = function(exp)
    -- Readers need not know that a case binds more tightly than `::`.
    local level = visible(exp[1]).constructor and TIGHT or operator[2] + (operator.left and 0 or 1)
    local sides =
      { operand(exp[1], level), operand(exp[2], operator[2] + (operator.right and 0 or 1)) }
    return assembled(sides, "open", function(parts, as_code)
      return {
        kind = "operation",
        left = parts[1],
        operator = as_code(symbol(operator[1])),
        right = parts[2],
      }
    end)
  end
end

local function concatenation(exp, before, is_last)
  if exp.kind ~= "concatenation" then return phrases.embedded(value(exp), before, is_last) end
  local left, right = concatenation(exp[1], before), concatenation(exp[2], "by ", is_last)
  return { kind = "concatenation", left = left, right = right }
end

function VALUES.concatenation(exp)
  return concatenation(exp, "", true)
end

function VALUES.negate(exp)
  return assembled({ operand(exp[1], TIGHT) }, "open", function(parts, as_code)
    return { kind = "prefix", operator = as_code(symbol "-"), operand = parts[1] }
  end)
end

function VALUES.length(exp)
  return mark({ kind = "length", operand = phrases.embedded(value(exp[1]), "of ") }, "simple")
end

---A call as code.
---@param category "function"|"parameter"
---@param name string
---@param types il.Type[]
---@param arguments il.Exp[]
---@param links_name? boolean whether the name alone is the link
---@return prose.Node
function expressions.call(category, name, types, arguments, links_name)
  local parts = map(arguments, operand, 0)
  links_name = links_name or not il.all(parts, is_code) or phrases.has_link(parts)
  return assembled(parts, "closed", function(shown, as_code)
    local call = { kind = "call", name = name, arguments = shown }
    call.type_arguments = map(types, function(type)
      return as_code(symbol(type.text))
    end)
    if not links_name then return phrases.link(category, name, call) end
    call.name = as_code(phrases.link(category, name, text(name)))
    return call
  end)
end

function VALUES.ready(exp)
  return exp.node
end

---Whether a reader sees what a loop runs over: in its own hole, or else in the other arguments.
local function shows_ranges(wording, call)
  for _, piece in ipairs(wording) do
    if piece.hole == #call + 1 then return true end
  end
  return il.all(call[1].loop.consumes, function(link)
    return il.find(table.move(call, 2, #call, 1, {}), function(part)
      return part.var and il.root(part.var) == il.root(link.whole)
    end)
  end)
end

---A call with `prose_each`, if its first argument is a condition under an iterator. The first hole
---is that condition, and the one after the arguments is what it runs over.
local function quantified(exp)
  local callee, list = exp.callee, exp[1]
  local wording = list
    and list.loop
    and list.loop.sign == "*"
    and is_bool(list[1])
    and hints.wording(callee.hints.prose_each, #exp + 1)
  if not wording then return nil end
  local condition = expressions.condition(list[1])
  local is_last = wording[#wording].hole == 1
  if not shows_ranges(wording, exp) then
    table.move(
      { { text = ", taking the corresponding " }, { hole = #exp + 1 } },
      1,
      2,
      #wording + 1,
      wording
    )
  end
  local items = table.move(exp, 1, #exp, 1, {})
  items[1] = {
    kind = "ready",
    node = mark(is_last and condition or expressions.side(condition, ""), "closed"),
  }
  items[#exp + 1] = {
    kind = "ready",
    node = mark({ kind = "rounds", ranges = expressions.ranges(list.loop) }, "closed"),
  }
  return mark(
    expressions.phrase(wording, items, { category = "function", name = callee.name }),
    "clause"
  )
end

function VALUES.call(exp)
  local callee, types = exp.callee, exp.type_arguments or {}
  if not callee then
    return expressions.call(
      "parameter",
      il.root(exp[1].var).name,
      types,
      table.move(exp, 2, #exp, 1, {})
    )
  end
  local wording = hints.of_call(callee)
  -- A hint that is just a hole would hide the call.
  if not (wording and (wording[2] or wording[1].text)) then
    return expressions.call("function", callee.name, types, exp)
  end
  return quantified(exp)
    or expressions.phrase(wording, exp, { category = "function", name = callee.name })
end

-- Lists, tuples and records

---What a loop runs over.
---@param loop il.Loop
---@return prose.Node
function expressions.ranges(loop)
  local ranges, seen = {}, {}
  for _, link in ipairs(loop.consumes) do
    local element, whole = expressions.variable(link.element), expressions.variable(link.whole)
    if not seen[il.resolve(link.whole)] then
      table.insert(ranges, { kind = "range", element = element, whole = whole, sign = loop.sign })
    end
    seen[il.resolve(link.whole)] = true
  end
  return { kind = "series", items = ranges }
end

function VALUES.iterate(exp)
  local body = value(exp[1])
  if not is_code(body) and not il.binds(exp) then
    return mark({ kind = "each", body = body, ranges = expressions.ranges(exp.loop) }, "closed")
  end
  return assembled({ body }, "closed", function(parts)
    return { kind = "iteration", body = parts[1], sign = exp.loop.sign }
  end)
end

local function enclosed(exp)
  return assembled(exp[2] and map(exp, operand, 0) or map(exp, value), "closed", function(items)
    return { kind = exp.kind, items = items }
  end)
end

VALUES.tuple = enclosed

function VALUES.list(exp)
  return exp[1] and enclosed(exp) or code { kind = "empty" }
end

function VALUES.record(exp)
  return assembled(map(exp, operand, 0), "closed", function(values, as_code)
    local entries = {}
    for index, name in ipairs(exp.fields) do
      entries[index] = { kind = "entry", name = as_code(atom(name)), value = values[index] }
    end
    return { kind = "record", entries = entries }
  end)
end

-- Cases

---A silent atom is not written in programs, so it is put as a word.
local function silent_word(characters)
  local name = characters and characters:match "^`(.+)"
  return name and name:lower():gsub("_", " ")
end

---Neighbouring pieces of code are one.
local function runs_of(parts)
  local runs = {}
  for index, part in ipairs(parts) do
    if not is_code(part) then
      table.insert(runs, part)
    elseif index > 1 and is_code(parts[index - 1]) then
      table.insert(runs[#runs].content.parts, part.content)
    else
      table.insert(runs, code { kind = "notation", parts = { part.content } })
    end
  end
  return runs
end

---A notation with expressions in its slots.
---@param notation il.Notation
---@param slots il.Exp[]
---@return prose.Node
function expressions.notation(notation, slots)
  local parts, slot = {}, 0
  for index, characters in ipairs(notation) do
    slot = characters and slot or slot + 1
    local is_alone = OPENERS[notation[index - 1]] and (notation[index + 1] or ""):find "^[])}>]$"
    if not characters then
      local is_empty = is_alone and slots[slot].kind == "list" and not slots[slot][1]
      parts[#parts + 1] = not is_empty and operand(slots[slot], is_alone and 0 or TIGHT) or nil
    elseif characters ~= "`" then
      table.insert(
        parts,
        silent_word(characters) and text(silent_word(characters)) or code(atom(characters))
      )
    end
  end
  local runs = runs_of(parts)
  if runs[1] and not runs[2] then
    return mark(runs[1], parts[1].kind == "text" and "closed" or nil)
  end
  if not runs[1] then return code { kind = "notation", parts = {} } end
  return mark({ kind = "notation", parts = runs }, is_bracketed(notation) and "closed" or "open")
end

---The hint of a case, unless it would hide a slot that matters. `\`NAME x` reads as "the name x".
local function wording_of(exp)
  local notation = exp.constructor.notation
  local wording = hints.wording(exp.constructor.hints.prose, #exp)
  -- A hint that is just a hole would hide which case it is.
  if not wording or not wording[2] and wording[1].hole and exp.type.shapes[2] then
    -- An atom that shows as nothing would make a pattern look like a variable.
    local is_unseen = notation[1] == "`" and il.binds(exp) and exp.type.shapes[2]
    local word = is_unseen and exp.constructor.origin or silent_word(notation[1])
    return word
        and #notation == 2
        and #exp == 1
        and { { text = "the " .. word .. " " }, { hole = 1 } }
      or nil
  end
  local shown = {}
  for _, piece in ipairs(wording) do
    shown[piece.hole or 0] = true
  end
  for slot, part in ipairs(exp) do
    if not shown[slot] and not il.is_wildcard(part) then return nil end
  end
  return wording
end

---For a case that reads as "the literal x": the noun, and x. Two such give "literal integer".
---@param exp il.Exp
---@return string? noun
---@return il.Exp? content
function expressions.noun_of(exp)
  local wording = exp.kind == "case" and #exp == 1 and wording_of(exp)
  local noun = wording
    and #wording == 2
    and wording[2].hole
    and wording[1].text:match "^the (%S+ ?%S*[^s ]) $"
  if not noun or phrases.leads_to_noun(noun) and not noun:find "ing$" then return nil end
  local inner, content = expressions.noun_of(exp[1])
  return inner and noun .. " " .. inner or noun, content or exp[1]
end

function VALUES.case(exp)
  local constructor = exp.constructor
  local filling, notation = { category = "type", name = constructor.origin }, constructor.notation
  local noun, content = expressions.noun_of(exp)
  if noun then
    return expressions.phrase(
      { { text = "the " .. noun .. " " }, { hole = 1 } },
      { content },
      filling
    )
  end
  local wording = wording_of(exp)
  if wording then return expressions.phrase(wording, exp, filling) end
  local word = notation[2] ~= nil and silent_word(notation[1])
  if not word then return expressions.notation(notation, exp) end
  local rest = expressions.notation(table.move(notation, 2, #notation, 1, {}), exp)
  return mark(
    { kind = "phrase", parts = { text("the " .. word .. " form "), rest } },
    is_code(rest) and "named" or "prefixed"
  )
end

-- Parts of values. The first step of a path has no base.

local function selection(exp, build)
  local parts = map(table.move(exp, 2, #exp, 1, {}), operand, 0)
  parts[#parts + 1] = exp[1].kind ~= "here" and operand(exp[1], TIGHT) or nil
  return assembled(parts, "closed", function(shown, as_code)
    local node = build(shown, as_code)
    node.base = shown[#exp]
    return node
  end)
end

function VALUES.here()
  return code { kind = "notation", parts = {} }
end

function VALUES.field(exp)
  return selection(exp, function(_, as_code)
    return { kind = "field", name = as_code(atom(exp.field)) }
  end)
end

function VALUES.index(exp)
  return selection(exp, function(parts)
    return { kind = "index", index = parts[1] }
  end)
end

function VALUES.slice(exp)
  return selection(exp, function(parts)
    return { kind = "slice", start = parts[1], length = parts[2] }
  end)
end

function VALUES.update(exp)
  local base = exp[1].kind == "update" and value(exp[1]) or phrases.embedded(value(exp[1]), "")
  local replacement = phrases.embedded(value(exp[3]), "to ", true)
  return { kind = "update", base = base, path = value(exp[2]), value = replacement }
end

-- Sentences

local function negation(condition, negated)
  return negated and { kind = "negation", condition = expressions.side(condition, "") } or condition
end

local function subject(exp)
  return loose(value(exp))
end

---A condition as one side of another.
---@param condition prose.Node
---@param kind string of the other
function expressions.side(condition, kind)
  local is_flat = condition.kind == kind and (kind == "and" or kind == "or")
  local is_clear = is_flat
    or not (CONNECTIVES[condition.kind] or phrases.manner(condition) == "clause")
  return is_clear and condition or grouped(condition)
end

local DUALS = { ["and"] = "or", ["or"] = "and" }

for _, kind in ipairs { "and", "or", "implies", "equivalent" } do
  SENTENCES[kind] = function(exp, negated)
    local shown, inside = negated and DUALS[kind] or kind, DUALS[kind] and negated
    local function side(part)
      local condition = expressions.condition(part, inside)
      -- "If" and "then" show where the sides of an implication end.
      return kind == "implies" and condition.kind ~= kind and condition
        or expressions.side(condition, shown)
    end
    return negation(
      { kind = shown, left = side(exp[1]), right = side(exp[2]) },
      negated and not inside
    )
  end
end

SENTENCES["not"] = function(exp, negated)
  return expressions.condition(exp[1], not negated)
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
function expressions.is_a(node, type, negated)
  local name, wording = code(symbol(type.text)), type.hints and hints.wording(type.hints.prose, 0)
  local parts = {
    text(phrases.article(type.text)),
    type.hints and phrases.link("type", type.name, name) or name,
  }
  if type.dimensions == "*" then
    parts = { text "a list of ", code(symbol(type.text:sub(1, -2))) }
  end
  local noun = wording and expressions.phrase(wording, {}, { category = "type", name = type.name })
    or NOUNS[type.text] and text(NOUNS[type.text])
    or { kind = "phrase", parts = parts }
  return { kind = negated and "lacks_type" or "has_type", subject = node, type = name, noun = noun }
end

function SENTENCES.subtype(exp, negated)
  return expressions.is_a(subject(exp[1]), exp.tested, negated)
end

---A call of a boolean function or a premise of a relation without outputs, if it has a hint.
---@param callable il.Callable
---@param arguments il.Exp[]
---@param negated? boolean
---@return prose.Node?
function expressions.predicate(callable, arguments, negated)
  local wording = hints.of_call(callable)
  local denial = negated and (hints.of_call(callable, true) or wording and phrases.denial(wording))
  wording = denial or wording
  local filling = {
    category = callable.notation and "relation" or "function",
    name = callable.name,
    is_sentence = true,
  }
  return wording
    and negation(expressions.phrase(wording, arguments, filling), negated and not denial)
end

function SENTENCES.call(exp, negated)
  local condition = quantified(exp)
  return condition and negation(condition, negated)
    or expressions.predicate(exp.callee, exp, negated)
end

---A boolean as a sentence.
---@param exp il.Exp
---@param negated? boolean
---@return prose.Node
function expressions.condition(exp, negated)
  if is_sentence(exp) then return SENTENCES[exp.kind](exp, negated) end
  return { kind = negated and "is_false" or "is_true", subject = subject(exp) }
end

return expressions
