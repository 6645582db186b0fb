-- Expressions in PL. Where one stands decides how it is put: as words or as code, and with links
-- or, inside a link, without. So the tree has explicit `code` and `link` nodes, and neither nests.

local hints = require "p4spectec.prose.pl.hints"
local sl = require "p4spectec.prose.pl.sl"

local map = sl.map

local expressions = {}

---@alias prose.Setting { code: boolean, linked: boolean }

---@type table<boolean, table<boolean, prose.Setting>> by `code`, then by `linked`
local SETTINGS = {}
for _, code in ipairs { false, true } do
  SETTINGS[code] = { [false] = { code = code }, [true] = { code = code, linked = true } }
end

expressions.WORDS, expressions.LINKED_WORDS = SETTINGS[false][false], SETTINGS[false][true]
expressions.CODE, expressions.LINKED_CODE = SETTINGS[true][false], SETTINGS[true][true]

local function in_code(setting)
  return SETTINGS[true][setting.linked or false]
end

local function in_link(setting)
  return SETTINGS[setting.code][true]
end

-- The operators with their symbols and how tightly they bind. Those with `words` have a kind of
-- node of their own outside code.
local SEQUENCE, TIGHT = 9, 11
local OPERATORS = {
  implies = { "=>", 1, words = true },
  equivalent = { "<=>", 1, words = true },
  ["or"] = { "\\/", 2, words = true, associative = true },
  ["and"] = { "/\\", 3, words = true, associative = true },
  equal = { "=", 4, words = true },
  not_equal = { "=/=", 4, words = true },
  less = { "<", 4, words = true },
  less_or_equal = { "<=", 4, words = true },
  greater = { ">", 4, words = true },
  greater_or_equal = { ">=", 4, words = true },
  cons = { "::", 5, associative = true },
  concatenation = { "++", 6, words = true, associative = true },
  add = { "+", 7, leftwards = true },
  subtract = { "-", 7, leftwards = true },
  multiply = { "*", 8, leftwards = true },
  divide = { "/", 8, leftwards = true },
  remainder = { "\\", 8, leftwards = true },
  power = { "^", 10 },
}
local LEVELS = { member = 4, subtype = 4, length = SEQUENCE }
local OPENERS = { ["("] = true, ["["] = true, ["{"] = true, ["<"] = true }

-- Builders by the kind of expression. Those of CODE get a setting in code. One of WORDS may
-- return nothing, and leave the expression to CODE.
local WORDS, CODE = {}, {}

---Casts and present options leave no trace in prose.
local function visible(exp)
  while exp.kind == "cast" or exp.kind == "option" and exp[1] do
    exp = exp[1]
  end
  return exp
end

---@param exp sl.Exp
---@param setting prose.Setting
---@return prose.Node
local function convert(exp, setting)
  exp = visible(exp)
  local node = WORDS[exp.kind] and WORDS[exp.kind](exp, setting)
  if node then return node end
  return expressions.code(CODE[exp.kind](exp, in_code(setting)), setting)
end

expressions.convert = convert

---Marks a node as code, unless it stands in code already.
---@param node prose.Node
---@param setting prose.Setting
---@return prose.Node
function expressions.code(node, setting)
  return setting.code and node or { kind = "code", content = node }
end

local code = expressions.code

---@param exp sl.Exp
---@param setting prose.Setting
function expressions.as_code(exp, setting)
  return code(convert(exp, in_code(setting)), setting)
end

---@param category "type"|"relation"|"function"|"parameter"
---@param name string
---@param content prose.Node
function expressions.link(category, name, content)
  return { kind = "link", category = category, key = name:gsub("^%$", ""), content = content }
end

local function link(category, name, content, setting)
  return setting.linked and content or expressions.link(category, name, content)
end

---Fills a hint with expressions, as words.
---@param hint table
---@param exps table<integer, sl.Exp>
---@param setting prose.Setting
---@param unnumbered? sl.Exp[] for `%`, if that does not run through `exps`
---@return prose.Node
function expressions.phrase(hint, exps, setting, unnumbered)
  return hints.fill(hint, exps, function(exp)
    return convert(exp, setting)
  end, unnumbered)
end

local function level_of(exp)
  local notation = exp.constructor and exp.constructor.notation
  if notation and #notation > 1 and not OPENERS[notation[1]] then return SEQUENCE end
  return OPERATORS[exp.kind] and OPERATORS[exp.kind][2] or LEVELS[exp.kind] or TIGHT
end

---Converts a part, and marks it as a group if it binds less tightly than `level`.
local function operand(exp, level, setting)
  local node = convert(exp, setting)
  return level_of(visible(exp)) < level and { kind = "group", content = node } or node
end

local function symbol(text)
  return { kind = "symbol", text = text }
end

local function atom(text)
  return { kind = "atom", text = text }
end

-- Leaves

local ESCAPES =
  { ['"'] = '"', ["\\"] = "\\", ["\n"] = "n", ["\t"] = "t", ["\r"] = "r", ["\b"] = "b" }

---Escapes a text as `$print_` does.
---@param text string
---@return string
function expressions.escaped(text)
  return (
    text:gsub('[%z\1-\31"\\\127-\255]', function(character)
      return "\\" .. (ESCAPES[character] or ("%03d"):format(character:byte()))
    end)
  )
end

function CODE.constant(exp)
  if exp.is_text then return { kind = "string", text = expressions.escaped(exp.value) } end
  return { kind = "literal", text = tostring(exp.value) }
end

---@param var sl.Var
---@return prose.Node
function expressions.variable(var)
  local base, subscript = var.name:match "^([^_$][^_]*)_(.+)$"
  local node = var.name == "_" and { kind = "wildcard" }
    or { kind = "variable", name = var.name, base = base or var.name, subscript = subscript }
  for sign in var.dimensions:gmatch "." do
    node = { kind = "iteration", body = node, sign = sign }
  end
  return node
end

function CODE.var(exp)
  return expressions.variable(exp.var)
end

CODE["function"] = function(exp)
  return { kind = "variable", name = exp.callee.name, base = exp.callee.name }
end

function CODE.option()
  return { kind = "absent" }
end

-- Operators

---Readers need not know that `and` binds more tightly than `or`, or a case more than `::`.
local function side(exp, level, whole, setting)
  local is_unclear = whole.kind == "or" and exp.kind == "and"
    or whole.kind == "cons" and visible(exp).constructor
  return operand(exp, is_unclear and TIGHT or level, setting)
end

for kind, operator in pairs(OPERATORS) do
  local level = operator[2]
  local function sides(node, exp, setting)
    local loose_left = operator.associative or operator.leftwards
    node.left = side(exp[1], loose_left and level or level + 1, exp, setting)
    node.right = side(exp[2], operator.associative and level or level + 1, exp, setting)
    return node
  end
  CODE[kind] = function(exp, setting)
    return sides({ kind = "operation", operator = symbol(operator[1]) }, exp, setting)
  end
  WORDS[kind] = operator.words
    and function(exp, setting)
      return not setting.code and sides({ kind = kind }, exp, setting)
    end
end

local function prefix(text)
  return function(exp, setting)
    return { kind = "prefix", operator = symbol(text), operand = operand(exp[1], TIGHT, setting) }
  end
end

CODE.negate, CODE["not"] = prefix "-", prefix "~"

function WORDS.length(exp, setting)
  return { kind = "length", operand = operand(exp[1], SEQUENCE, setting) }
end

function WORDS.member(exp, setting, negated)
  local element, list = convert(exp[1], setting), convert(exp[2], setting)
  return { kind = negated and "not_in" or "is_in", element = element, list = list }
end

function WORDS.subtype(exp, setting, negated)
  local subject, tested = convert(exp[1], setting), code(symbol(exp.tested.text), setting)
  return { kind = negated and "lacks_type" or "has_type", subject = subject, type = tested }
end

function WORDS.call(exp, setting, negated)
  local hint = not setting.code and exp.callee and hints.of_function(exp.callee, negated)
  if not hint then return nil end
  return link("function", exp.callee.name, expressions.phrase(hint, exp, in_link(setting)), setting)
end

local NEGATABLE = { member = true, subtype = true, call = true }

WORDS["not"] = function(exp, setting)
  local negated = visible(exp[1])
  return NEGATABLE[negated.kind] and WORDS[negated.kind](negated, setting, true)
end

---@param name string|prose.Node
---@param types sl.Type[]
---@param arguments sl.Exp[]
---@param setting prose.Setting
function expressions.call(name, types, arguments, setting)
  local type_arguments = map(types, function(type)
    return symbol(type.text)
  end)
  arguments = map(arguments, convert, setting)
  return { kind = "call", name = name, type_arguments = type_arguments, arguments = arguments }
end

function CODE.call(exp, setting)
  local name = exp.callee and exp.callee.name or exp[1].var.name
  local arguments = exp.callee and exp or { table.unpack(exp, 2) }
  local call = expressions.call(name, exp.type_arguments or {}, arguments, in_link(setting))
  return link(exp.callee and "function" or "parameter", name, call, setting)
end

-- Values

function CODE.iterate(exp, setting)
  return { kind = "iteration", body = convert(exp[1], setting), sign = exp.loop.sign }
end

function CODE.list(exp, setting)
  return exp[1] and { kind = "list", items = map(exp, convert, setting) } or { kind = "empty" }
end

function WORDS.tuple(exp, setting)
  return { kind = "tuple", items = map(exp, convert, setting) }
end

function WORDS.record(exp, setting)
  local entries = {}
  for index, name in ipairs(exp.fields) do
    entries[index] = { kind = "entry", name = atom(name), value = convert(exp[index], setting) }
  end
  return { kind = "record", entries = entries }
end

---A notation with expressions in its slots; a slot without one is a hole.
---@param notation sl.Notation
---@param slots table<integer, sl.Exp>
---@param setting prose.Setting in code
function expressions.notation(notation, slots, setting)
  local parts, slot = {}, 0
  for index, text in ipairs(notation) do
    slot = text and slot or slot + 1
    if text then
      parts[#parts + 1] = text ~= "`" and atom(text) or nil
    elseif slots[slot] then
      local level = OPENERS[notation[index - 1]] and 0 or TIGHT
      parts[#parts + 1] = operand(slots[slot], level, setting)
    else
      parts[#parts + 1] = { kind = "hole" }
    end
  end
  return { kind = "notation", parts = parts }
end

function WORDS.case(exp, setting)
  local constructor = exp.constructor
  if setting.code or not constructor.hints.prose then return nil end
  local phrase = expressions.phrase(constructor.hints.prose, exp, in_link(setting))
  return link("type", constructor.origin, phrase, setting)
end

function CODE.case(exp, setting)
  return expressions.notation(exp.constructor.notation, exp, setting)
end

-- Parts of values. The first step of a path has no base.

local function base_of(exp, setting)
  return exp[1].kind ~= "here" and operand(exp[1], TIGHT, setting) or nil
end

function CODE.here()
  return { kind = "notation", parts = {} }
end

function CODE.field(exp, setting)
  return { kind = "field", base = base_of(exp, setting), name = atom(exp.field) }
end

function CODE.index(exp, setting)
  return { kind = "index", base = base_of(exp, setting), index = convert(exp[2], setting) }
end

function CODE.slice(exp, setting)
  local start, length = convert(exp[2], setting), convert(exp[3], setting)
  return { kind = "slice", base = base_of(exp, setting), start = start, length = length }
end

function WORDS.update(exp, setting)
  local base, path, value = table.unpack(map(exp, expressions.as_code, setting))
  return {
    kind = setting.code and "replacement" or "update",
    base = base,
    path = path,
    value = value,
  }
end

return expressions
