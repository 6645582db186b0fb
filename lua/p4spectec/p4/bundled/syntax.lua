-- Turns the parser's trees into values of the meta-types in spec/1-syntax.
--
-- Each function below gives the engine's data form of one kind of node: its shape, then its slots.
-- The frequent ones leave room for their position with `at = 0`.

local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local limits = require "p4spectec.p4.limits"
local none = require("p4spectec.core").none

---@type table<string, fun(node: p4spectec.Node): table>
local forms = {}

local EMPTY, DEEPEST = {}, limits.nesting

-- The state of one call of `syntax.declaration`.
local base, depth = 0, 0

local function convert(node)
  depth = depth + 1
  if depth > DEEPEST then error({ too_deep = node.at }, 0) end
  local data = forms[node.kind](node)
  depth = depth - 1
  data.at = base + node.at
  return data
end

local function all(nodes)
  if not nodes then return EMPTY end
  local list = {}
  for i = 1, #nodes do
    list[i] = convert(nodes[i])
  end
  return list
end

local function optional(node)
  return node and convert(node) or none
end

---An optional list in its brackets.
local function enclosed(shape, nodes)
  return nodes and { shape, all(nodes) } or none
end

local function initializer(node)
  return node.initializer and { "= _", convert(node.initializer) } or none
end

---The type that a declaration gives its name: `T x[2][3]` is two arrays of three.
local function declared_type(node)
  local type, sizes = node.type, node.sizes or EMPTY
  for i = #sizes, 1, -1 do
    type = { kind = "arrayType", at = type.at, element = type, size = sizes[i] }
  end
  return convert(type)
end

---Defines the form of a kind whose slots come from its fields, in order: "name" is a node,
---"name*" a list, "name?" an optional node, and a function makes its slot from the whole node.
local function form(shape, ...)
  local fields, makers = {}, { ... }
  for i, slot in ipairs(makers) do
    if type(slot) == "string" then
      local field, mark = slot:match "^(.-)([*?]?)$"
      fields[i], makers[i] = field, mark == "*" and all or mark == "?" and optional or convert
    end
  end
  local count = #makers
  return function(node)
    local data = { shape, nil, nil, nil, nil, nil, at = 0 }
    for i = 1, count do
      local field = fields[i]
      if field then
        data[i + 1] = makers[i](node[field])
      else
        data[i + 1] = makers[i](node)
      end
    end
    return data
  end
end

---A kind that has one form if the node has `field`, and another if not.
local function either(field, with, without)
  return function(node)
    return (node[field] and with or without)(node)
  end
end

local function type_parameters(node)
  return enclosed("< _ >", node.type_parameters)
end

local function constant(node)
  return node.constant and "CONST" or none
end

-- Names and literals

function forms.name(node)
  return { "`ID _", node.text, at = 0 }
end

function forms.integer(node)
  if not node.width then return { "`NUMBER _", node.value, at = 0 } end
  return { node.signed and "_ S _" or "_ W _", node.width, node.value, at = 0 }
end

function forms.string(node)
  return { '" _ "', node.text, at = 0 }
end

function forms.boolean(node)
  return { node.text:upper() }
end

forms.topLevelName = form(". _", "name")

-- Types

function forms.baseType(node)
  local keyword = node.keyword:upper()
  return node.width and { keyword .. " < _ >", convert(node.width), at = 0 } or { keyword, at = 0 }
end

forms.specializedType = form("_ < _ >", "name", "arguments*")
forms.arrayType = form("_ [ _ ]", "element", "size")
forms.listType = form("LIST < _ >", "element")
forms.tupleType = form("TUPLE < _ >", "elements*")
forms.void = form "VOID"
forms.dontCare = form "`_"

-- Expressions

function forms.member(node)
  return { "_ . _", convert(node.base), convert(node.member), at = 0 }
end

function forms.unary(node)
  return { "_ _", node.operator, convert(node.operand) }
end

function forms.binary(node)
  return { "_ _ _", convert(node.left), node.operator, convert(node.right), at = 0 }
end

function forms.call(node)
  local type_arguments = enclosed("< _ >", node.type_arguments)
  return { "_ _ ( _ )", convert(node.base), type_arguments, all(node.arguments), at = 0 }
end

forms.this = form "THIS"
forms.dots = form "..."
forms.invalid = form "{#}"
forms.tuple = form("{ _ }", "elements*")
forms.struct =
  either("defaults", form("`FIELDS { _ , ... }", "fields*"), form("`FIELDS { _ }", "fields*"))
forms.kvPair = form("_ = _", "name", "value")
forms.namedArgument = forms.kvPair
forms.ternary = form("_ ? _ : _", "condition", "yes", "no")
forms.cast = form("( _ ) _", "type", "operand")
forms.errorMember = form("ERROR . _", "member")
forms.typeMember = form("`TYPE _ . _", "type", "member")
forms.index = form("_ [ _ ]", "base", "index")
forms.slice = form("_ [ _ : _ ]", "base", "high", "low")
forms.plusSlice = form("_ [ _ + : _ ]", "base", "low", "width")
forms.constructorCall = form("`NEW _ ( _ )", "type", "arguments*")
forms.mask = form("_ &&& _", "left", "right")
forms.range = form("_ .. _", "left", "right")
forms.default = form "DEFAULT"
forms.tupleKeyset = form("( _ )", "elements*")

function forms.annotation(node)
  local name = convert(node.name)
  if node.arguments then return { "@ _ ( _ )", name, all(node.arguments) } end
  if node.tokens then return { "@ _ `TOKENS ( _ )", name, node.tokens } end
  if node.elements then return { "@ _ [ _ ]", name, all(node.elements) } end
  if node.fields then return { "@ _ `FIELDS [ _ ]", name, all(node.fields) } end
  return { "@ _", name }
end

-- Statements

function forms.assignment(node)
  local target, value = convert(node.target), convert(node.value)
  if node.operator then return { "_ _ = _ ;", target, node.operator, value } end
  return { "_ = _ ;", target, value, at = 0 }
end

forms.variable = form("_ _ _ _ ;", "annotations*", declared_type, "name", initializer)
forms.constant = form("_ CONST _ _ = _ ;", "annotations*", declared_type, "name", "initializer")
forms.empty = form ";"
forms.callStatement = form("_ ;", "call")
forms.directApplication = form("_ . APPLY ( _ ) ;", "type", "arguments*")
forms.block = form("_ { _ }", "annotations*", "statements*")
forms["return"] = either("value", form("RETURN _ ;", "value"), form "RETURN ;")
forms.exit = form "EXIT ;"
forms["break"] = form "BREAK ;"
forms.continue = form "CONTINUE ;"
forms["if"] = either(
  "no",
  form("IF ( _ ) _ ELSE _", "condition", "yes", "no"),
  form("IF ( _ ) _", "condition", "yes")
)
forms.switch = form("SWITCH ( _ ) { _ }", "subject", "cases*")
forms.switchCase = form("_ : _", "label", "body?")

local counting_loop =
  form("_ FOR ( _ ; _ ; _ ) _", "annotations*", "init*", "condition", "update*", "body")

forms["for"] = either("collection", function(node)
  local variable = node.variable
  return {
    "_ FOR ( _ _ _ IN _ ) _",
    all(node.annotations),
    all(variable.annotations),
    convert(variable.type),
    convert(variable.name),
    convert(node.collection),
    convert(node.body),
  }
end, counting_loop)

-- Declarations

local function direction(node)
  return node.direction and node.direction:upper() or "`EMPTY"
end

local function object_initializer(node)
  return enclosed("= { _ }", node.members)
end

local structures = {}
for _, keyword in ipairs { "header", "header_union", "struct" } do
  local shape = "_ " .. keyword:upper() .. " _ _ { _ }"
  structures[keyword] = form(shape, "annotations*", "name", type_parameters, "fields*")
end

function forms.structure(node)
  return structures[node.keyword](node)
end

forms.parameter = form("_ _ _ _ _", "annotations*", direction, declared_type, "name", initializer)
forms.functionPrototype = form("_ _ _ ( _ )", "result", "name", type_parameters, "parameters*")
forms["function"] = form("_ _ _", "annotations*", "prototype", "body")
forms.action = form("_ ACTION _ ( _ ) _", "annotations*", "name", "parameters*", "body")
forms.instantiation =
  form("_ _ ( _ ) _ _ ;", "annotations*", declared_type, "arguments*", "name", object_initializer)
forms.errors = form("ERROR { _ }", "members*")
forms.matchKinds = form("MATCH_KIND { _ }", "members*")
forms.method = either(
  "abstract",
  form("_ ABSTRACT _ ;", "annotations*", "prototype"),
  form("_ _ ;", "annotations*", "prototype")
)
forms.constructor = form("_ _ ( _ ) ;", "annotations*", "name", "parameters*")
forms.externObject = form("_ EXTERN _ _ { _ }", "annotations*", "name", type_parameters, "methods*")
forms.externFunction = form("_ EXTERN _ ;", "annotations*", "prototype")
forms.structField = form("_ _ _ ;", "annotations*", declared_type, "name")
forms.enum = either(
  "type",
  form("_ ENUM _ _ { _ }", "annotations*", "type", "name", "members*"),
  form("_ ENUM _ { _ }", "annotations*", "name", "members*")
)
forms.typedef = either(
  "declaration",
  form("_ TYPEDEF `DERIVED _ _ ;", "annotations*", "declaration", "name"),
  form("_ TYPEDEF _ _ ;", "annotations*", "type", "name")
)
forms.newType = form("_ TYPE _ _ ;", "annotations*", "type", "name")

-- Packages, parsers and controls

local function constructor_parameters(node)
  return enclosed("( _ )", node.constructor_parameters)
end

local function block_type(keyword)
  local shape = "_ " .. keyword .. " _ _ ( _ ) ;"
  return form(shape, "annotations*", "name", type_parameters, "parameters*")
end

local function block(keyword, body_shape, body)
  local shape = "_ " .. keyword .. " _ _ ( _ ) _ " .. body_shape
  -- stylua: ignore
  local declaration = form(
    shape, "annotations*", "name", type_parameters, "parameters*", constructor_parameters,
    "locals*", body
  )
  return either("locals", declaration, block_type(keyword))
end

local function next_state(node)
  return { "_ ;", convert(node.target), at = base + node.target.at }
end

forms.package = block_type "PACKAGE"
forms.parser = block("PARSER", "{ _ _ }", "states*")
forms.control = block("CONTROL", "{ _ APPLY _ }", "body")
forms.valueSet = form("_ VALUE_SET < _ > ( _ ) _ ;", "annotations*", "type", "size", "name")
forms.state = form("_ STATE _ { _ _ }", "annotations*", "name", "statements*", "transition?")
forms.transition =
  either("select", form("TRANSITION _", "select"), form("TRANSITION _", next_state))
forms.select = form("SELECT ( _ ) { _ }", "subjects*", "cases*")
forms.selectCase = form("_ : _ ;", "keyset", "target")

-- Tables

local function priority(node)
  return node.priority and { "PRIORITY = _ :", convert(node.priority), at = base + node.at } or none
end

local function action_name(node)
  return convert(node.name)
end

forms.table = form("_ TABLE _ { _ }", "annotations*", "name", "properties*")
forms.key = form("KEY = { _ }", "elements*")
forms.keyElement = form("_ : _ _ ;", "expression", "match_kind", "annotations*")
forms.actions = form("ACTIONS = { _ }", "elements*")
forms.actionListElement = form("_ _ ;", "annotations*", "action")
forms.actionRef = either("arguments", form("_ ( _ )", "name", "arguments*"), action_name)
forms.entries = form("_ _ ENTRIES = { _ }", "annotations*", constant, "elements*")
forms.entry = form("_ _ _ : _ _ ;", constant, priority, "keyset", "action", "annotations*")
forms.property = form("_ _ _ = _ ;", "annotations*", constant, "name", "value")

local syntax = {}

---@param callee p4spectec.Value
---@return table data for a call without arguments
function syntax.called(callee)
  return { "_ _ ( _ )", callee, none, EMPTY }
end

---@param spec p4spectec.Spec
---@param node p4spectec.Node a top-level declaration
---@param first_position integer what is added to the offset of a node to give its position
---@return p4spectec.Value? value
---@return integer? position of a node that is nested too deeply
function syntax.declaration(spec, node, first_position)
  base, depth = first_position, 0
  local converted, data = pcall(convert, node)
  if converted then
    local fits, value = interruption.pcall(spec.value, spec, "declaration", data)
    if fits then return value end
    failure.give_up("the spec's syntax is not the one that the P4 binding builds: " .. value)
  end
  if type(data) ~= "table" then error(data, 0) end
  return nil, base + data.too_deep
end

return syntax
