-- What the grammar cannot say by itself: its tokens, the nodes that take some work to build, and
-- the bookkeeping of type names.

local Scope = require "p4spectec.p4.parser.scope"
local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local C, Cg, Cmt, Cp, P, V = lpeg.C, lpeg.Cg, lpeg.Cmt, lpeg.Cp, lpeg.P, lpeg.V

---A node of the tree. The grammar shows its other fields; optional ones may be absent.
---@class p4spectec.Node
---@field kind string
---@field at integer an offset in the text that was parsed

local RESERVED = lexical.RESERVED

local primitives, actions = {}, {}

-- The state of the declaration that is being parsed.
local scope, type_expressions = Scope.new(), {}

local function begin_declaration(types)
  scope:reset(types)
  if next(type_expressions) then type_expressions = {} end
end

-- Tokens

local space = V "space"
local word = lexical.word * space

local function name_that(is_allowed)
  return Cmt(C(lexical.word), function(_, stop, text)
    if RESERVED[text] or not is_allowed(text) then return false end
    return true, { kind = "name", at = stop - #text, text = text }
  end) * space
end

-- stylua: ignore start
primitives.NAME = name_that(function() return true end)
primitives.TYPE_NAME = name_that(function(text) return scope:is_type(text) end)
primitives.NON_TYPE_NAME = name_that(function(text)
  return text ~= "list" and not scope:is_type(text)
end)
primitives.TOP_LEVEL_TYPE_NAME = name_that(function(text) return scope.globals[text] end)
primitives.TOP_LEVEL_NON_TYPE_NAME = name_that(function(text) return not scope.globals[text] end)
-- stylua: ignore end

local function integer(at, width, signed, value)
  return { kind = "integer", at = at, width = width, signed = signed, value = value }
end

local function string_literal(at, text)
  return { kind = "string", at = at, text = text }
end

primitives.INTEGER = Cp() * lexical.integer / integer * space
primitives.STRING = Cp() * lexical.string / string_literal * space
primitives.WORD = C(lexical.word)
primitives.TOKEN = C(lexical.token)

-- What a rule looks ahead for

local type_parameters = "<" * space * word * ("," * space * word) ^ 0 * ">" * space

primitives.NAMED = word * "=" * -P "="
primitives.OBJECT_HEAD = word * type_parameters ^ -1 * "{"

-- `@pragma`, the one construct in which lines matter.

primitives.GAP = lexical.space_in_line
primitives.PRAGMA = "pragma" * -lexical.word_part * primitives.GAP
primitives.LINE_END = "\n" + P(-1)
primitives.LONE_LITERAL = (lexical.string + lexical.integer) * primitives.GAP * primitives.LINE_END

-- Parts of nodes: the position, where it is not the start, and the annotations.

primitives.HERE = Cg(Cp(), "at")
primitives.ANNOTATED = Cg(V "annotations", "annotations") ^ -1

-- Scopes

primitives.OPEN = Cmt(P(true), function()
  scope:open()
  return true
end)

primitives.CLOSE = Cmt(P(true), function()
  scope:close()
  return true
end)

function actions.declare_type(_, _, name)
  scope:declare(name.text, true)
  return true, name
end

function actions.declare(_, _, declaration)
  scope:declare(declaration.name.text, false)
  return true, declaration
end

-- A parameter hides a type of its name only after the whole list.
function actions.declare_parameters(_, _, parameters)
  for _, parameter in ipairs(parameters) do
    scope:declare(parameter.name.text, false)
  end
  return true, parameters
end

-- Expressions inside types, which are read once at each place.

primitives.RECALLED = Cmt(P(true), function(_, start)
  local known = type_expressions[start]
  if not (known and known.stop) then return false end
  return known.stop, known.expression
end)

primitives.FIRST_TRY = Cmt(P(true), function(_, start)
  if type_expressions[start] then return false end
  type_expressions[start] = {}
  return true, start
end)

function actions.remember(_, stop, start, expression)
  type_expressions[start] = { stop = stop, expression = expression }
  return true, expression
end

-- Nodes

---Has the captures built now, so that they do not pile up inside one another.
function actions.settle(_, _, node)
  return true, node
end

function actions.pack(...)
  return { ... }
end

function actions.specialize(name, arguments)
  if not arguments then return name end
  return { kind = "specializedType", at = name.at, name = name, arguments = arguments }
end

function actions.array_of(element, size)
  return { kind = "arrayType", at = element.at, element = element, size = size }
end

local PRECEDENCE = {}
for level, operators in ipairs {
  "||",
  "&&",
  "== !=",
  "< > <= >=",
  "|",
  "^",
  "&",
  "<< >>",
  "++ + - |+| |-|",
  "* / %",
} do
  for operator in operators:gmatch "%S+" do
    PRECEDENCE[operator] = level
  end
end

---Groups `left` with the operators and operands of `rest`, from index `i`, that bind at least as
---tightly as `lowest`. Returns the expression and the index after it.
local function binary(left, rest, i, lowest)
  while (PRECEDENCE[rest[i]] or 0) >= lowest do
    local operator = rest[i]
    local right, after = binary(rest[i + 1], rest, i + 2, PRECEDENCE[operator] + 1)
    left = { kind = "binary", at = left.at, operator = operator, left = left, right = right }
    i = after
  end
  return left, i
end

---Gets operands with operators between them, and last the two branches of a `?:`, if any.
function actions.group(_, _, first, ...)
  if not ... then return true, first end
  local rest = { ... }
  local test, i = binary(first, rest, 1, 1)
  if not rest[i] then return true, test end
  return true, { kind = "ternary", at = test.at, condition = test, yes = rest[i], no = rest[i + 1] }
end

---Completes a member, index, slice or call with what it applies to.
function actions.apply_suffix(base, suffix)
  suffix.base, suffix.at = base, base.at
  return suffix
end

function actions.member(name)
  return { kind = "member", member = name, base = false, at = false }
end

function actions.subscript(first, separator, second)
  if not separator then return { kind = "index", index = first } end
  if separator == ":" then return { kind = "slice", high = first, low = second } end
  return { kind = "plusSlice", low = first, width = second }
end

function actions.set_of(left, operator, right)
  if not operator then return left end
  return { kind = operator == ".." and "range" or "mask", at = left.at, left = left, right = right }
end

---Gets an l-value, and then either a call or an assignment's operator and value.
function actions.statement(target, operator, value)
  local at = target.at
  if not value then
    return { kind = "callStatement", at = at, call = actions.apply_suffix(target, operator) }
  end
  operator = operator ~= "=" and operator:sub(1, -2) or nil
  return { kind = "assignment", at = at, target = target, operator = operator, value = value }
end

return { primitives = primitives, actions = actions, scope = scope, begin = begin_declaration }
