-- Expressions as values.
--
-- An expression whose parts are all code is one piece of code. If a part is words, as a call with a
-- hint is, then each of the others is code on its own. So neither `code` nor `link` nests.

local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local kit = require "p4spectec.prose.pl.expressions.kit"
local phrases = require "p4spectec.prose.pl.phrases"

local VALUES, OPERATORS, OPENERS, TIGHT = kit.VALUES, kit.OPERATORS, kit.OPENERS, kit.TIGHT
local is_bool, is_bracketed, is_code = kit.is_bool, kit.is_bracketed, kit.is_code
local level_of, symbol, value, visible = kit.level_of, kit.symbol, kit.value, kit.visible
local code, grouped, mark, text = phrases.code, phrases.grouped, phrases.mark, phrases.text
local map = il.map

local values = {}

local function as_is(node)
  return node
end

---Builds a node from its parts. `build` gets them, and a function for the code between them.
local function assembled(parts, manner, build)
  if il.all(parts, is_code) then return code(build(map(parts, rawget, "content"), as_is)) end
  return mark(build(parts, code), manner)
end

---A part of code, in parentheses if it is words or binds less tightly than `level`.
local function operand(exp, level)
  local node = value(exp)
  local is_clear = is_code(node) and level_of(visible(exp)) >= level
    or not is_code(node)
      and (phrases.manner(node) == "closed" or level == 0 and phrases.manner(node) ~= "clause")
  return is_clear and node or grouped(node)
end

---An underscore that stands for itself must not look like a wildcard.
local function atom(characters)
  return { kind = "atom", text = characters == "_" and "'_'" or characters }
end

-- Leaves

local ESCAPES =
  { ['"'] = '"', ["\\"] = "\\", ["\n"] = "n", ["\t"] = "t", ["\r"] = "r", ["\b"] = "b" }

---Escapes a text as `$print_` does.
---@param characters string
---@param keeps_letters? boolean whether those beyond ASCII stay, if the text is UTF-8
---@return string
function values.escaped(characters, keeps_letters)
  local last = keeps_letters and utf8.len(characters) and "\127" or "\255"
  return (
    characters:gsub('[%z\1-\31"\\\127-' .. last .. "]", function(character)
      return "\\" .. (ESCAPES[character] or ("%03d"):format(character:byte()))
    end)
  )
end

function VALUES.constant(exp)
  if exp.is_text then return code { kind = "string", text = values.escaped(exp.value, true) } end
  return code { kind = "literal", text = tostring(exp.value) }
end

---@param var il.Var
---@return prose.Node
function values.variable(var)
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
  return values.variable(exp.var)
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
function values.call(category, name, types, arguments, links_name)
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
---@param exp il.Exp
---@return prose.Node?
function values.quantified(exp)
  local callee, list = exp.callee, exp[1]
  local wording = list
    and list.loop
    and list.loop.sign == "*"
    and is_bool(list[1])
    and hints.wording(callee.hints.prose_each, #exp + 1)
  if not wording then return nil end
  local condition = kit.condition(list[1])
  local is_last = wording[#wording].hole == 1
  if not shows_ranges(wording, exp) then
    table.insert(wording, { text = ", taking the corresponding " })
    table.insert(wording, { hole = #exp + 1 })
  end
  local items = table.move(exp, 1, #exp, 1, {})
  items[1] = {
    kind = "ready",
    node = mark(is_last and condition or kit.side(condition, ""), "closed"),
  }
  items[#exp + 1] = {
    kind = "ready",
    node = mark({ kind = "rounds", ranges = values.ranges(list.loop) }, "closed"),
  }
  return mark(kit.phrase(wording, items, { category = "function", name = callee.name }), "clause")
end

function VALUES.call(exp)
  local callee, types = exp.callee, exp.type_arguments or {}
  if not callee then
    return values.call(
      "parameter",
      il.root(exp[1].var).name,
      types,
      table.move(exp, 2, #exp, 1, {})
    )
  end
  local wording = hints.of_call(callee)
  -- A hint that is just a hole would hide the call.
  if not (wording and (wording[2] or wording[1].text)) then
    return values.call("function", callee.name, types, exp)
  end
  return values.quantified(exp)
    or kit.phrase(wording, exp, { category = "function", name = callee.name })
end

-- Lists, tuples and records

---What a loop runs over.
---@param loop il.Loop
---@return prose.Node
function values.ranges(loop)
  local ranges, seen = {}, {}
  for _, link in ipairs(loop.consumes) do
    local element, whole = values.variable(link.element), values.variable(link.whole)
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
    return mark({ kind = "each", body = body, ranges = values.ranges(exp.loop) }, "closed")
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
  return assembled(map(exp, operand, 0), "closed", function(parts, as_code)
    local entries = {}
    for index, name in ipairs(exp.fields) do
      entries[index] = { kind = "entry", name = as_code(atom(name)), value = parts[index] }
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
function values.notation(notation, slots)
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
function values.noun_of(exp)
  local wording = exp.kind == "case" and #exp == 1 and wording_of(exp)
  local noun = wording
    and #wording == 2
    and wording[2].hole
    and wording[1].text:match "^the (%S+ ?%S*[^s ]) $"
  if not noun or phrases.leads_to_noun(noun) and not noun:find "ing$" then return nil end
  local inner, content = values.noun_of(exp[1])
  return inner and noun .. " " .. inner or noun, content or exp[1]
end

function VALUES.case(exp)
  local constructor = exp.constructor
  local filling, notation = { category = "type", name = constructor.origin }, constructor.notation
  local noun, content = values.noun_of(exp)
  if noun then
    return kit.phrase({ { text = "the " .. noun .. " " }, { hole = 1 } }, { content }, filling)
  end
  local wording = wording_of(exp)
  if wording then return kit.phrase(wording, exp, filling) end
  local word = notation[2] ~= nil and silent_word(notation[1])
  if not word then return values.notation(notation, exp) end
  local rest = values.notation(table.move(notation, 2, #notation, 1, {}), exp)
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

return values
