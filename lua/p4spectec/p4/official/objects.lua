-- Describes the objects of the official rules' store as `arch/binding.lua` wants them.

local Names = require "p4spectec.p4.official.names"
local handles = require "p4spectec.base.handles"
local number = require "p4spectec.base.number"
local rules = require "p4spectec.p4.official.rules"
local values = require "p4spectec.arch.values"

local objects = {}

local DIRECTIONS = { IN = "in", OUT = "out", INOUT = "inout" }
local AGGREGATES = { struct = true, header = true, header_union = true }
local UNORDERED_MATCH_KINDS = { exact = true, lpm = true, selector = true }

---The first atom of a case, in lower case, which is the kind of an object or of a type.
---@param handle userdata
---@return string?
function objects.kind(handle)
  local atom = handle:shape():match "^%u[%u_]*"
  return atom and atom:lower()
end

local function unrolled(instance, type)
  return handles.call(instance.spec, "unroll_typeIR", type)
end

-- Blocks and packages

local function parameter_type(instance, block, position)
  local theta, parameters = block:unpack()
  return unrolled(
    instance,
    handles.call(instance.spec, "subst_typeIR", theta, parameters[position][3])
  )
end

local function describe_block(instance, object, block)
  object.parameters = handles.map(block[2], function(parameter, position)
    local type, name = parameter_type(instance, block, position), parameter[4]
    local extern = objects.kind(type) == "extern" and type[1] or nil
    return {
      name = name,
      direction = DIRECTIONS[parameter[2]:shape()],
      blank = extern and instance:supply(extern, object.id .. "." .. name)
        or rules.blank(instance.spec, type),
      extern = extern,
      type = type,
    }
  end)
end

local function add_arguments(object, parameters, frame)
  object.arguments, object.parameter_names = {}, rules.parameter_names(parameters)
  for position, name in ipairs(object.parameter_names) do
    object.arguments[position], object.arguments[name] = frame:get(name), frame:get(name)
  end
end

local function describe_package(instance, object, package, origin)
  local parameters = origin.template.parameters
  add_arguments(object, parameters, package[2])
  object.blocks, object.signatures = {}, {}
  for position, name in ipairs(object.parameter_names) do
    local type, argument = unrolled(instance, parameters[position][3]), object.arguments[name]
    if objects.kind(type) == "parser" or objects.kind(type) == "control" then
      object.signatures[name] = rules.parameter_names(type[3])
    end
    if argument and values.kind(argument) == "object" then
      object.blocks[name] = instance.objects[values.natural(argument)]
      object.blocks[position] = object.blocks[name]
    end
  end
end

-- Externs and value sets

local function binds_all(frame, parameters)
  for _, name in ipairs(rules.parameter_names(parameters)) do
    if not frame:get(name) then return false end
  end
  return true
end

---The parameters of the constructor that has made a frame.
local function constructor_parameters(template, frame)
  local longest = {}
  for i = 1, #template.constructors do
    local parameters = template.constructors[i][4]
    if #parameters > #longest and binds_all(frame, parameters) then longest = parameters end
  end
  return longest
end

local function describe_extern(instance, object, extern)
  local type_name, theta, _, frame = extern:unpack()
  object.type = type_name
  add_arguments(object, constructor_parameters(instance.names.templates[type_name], frame), frame)
  object.type_arguments = handles.map(theta[1], function(pair)
    return rules.blank(instance.spec, pair[2])
  end)
end

local function add_scalars(value, list)
  if not values.is(values.natural(value)) then table.insert(list, value) end
  for _, member in ipairs((values.members(value))) do
    add_scalars(member, list)
  end
  return list
end

local function describe_value_set(instance, object, value_set, origin)
  object.blank = rules.blank(instance.spec, origin.declaration[2])
  object.blanks, object.size = add_scalars(object.blank, {}), value_set[2]
end

-- Tables

local function definition_named(definitions, name)
  for id, definition in handles.pairs(definitions) do
    if id[1] == name then return definition end
  end
end

---The action that a name in a table stands for, and the name of the control that declares it.
---@param instance p4spectec.official.Instance
---@param table p4spectec.official.Table
---@param name userdata with its prefix
---@return string name for the control plane
function objects.action_name(instance, table, name)
  local control = instance:handle(table.owner.id)
  local own = name:shape() ~= ". _" and definition_named(control[5], name[1])
  local definition = own or definition_named(instance.globals.CALLABLE, name[1])
  local annotated = definition and rules.annotated_name(instance.spec, definition[1], name[1])
  return Names.qualify(own and table.owner.name or "", annotated or name[1])
end

local function describe_action(instance, name, listed)
  local spec = instance.spec
  local annotations, reference, _, parameters = listed:unpack()
  return {
    name = name,
    reference = reference,
    declared = parameters,
    parameters = handles.map(parameters, function(parameter)
      return {
        name = rules.annotated_name(spec, parameter[1], parameter[4]),
        blank = rules.blank(spec, parameter[3]),
      }
    end),
    table_only = rules.annotations(spec, annotations, "tableonly")[1] ~= nil,
    default_only = rules.annotations(spec, annotations, "defaultonly")[1] ~= nil,
  }
end

---The rules may list NoAction twice. `positions` finds an action by its name in the program.
local function add_actions(instance, object, listed)
  object.actions, object.positions = {}, {}
  for i = 1, #listed do
    local prefixed = listed[i][2][1]
    local name = objects.action_name(instance, object, prefixed)
    if not (name == "NoAction" and object.positions[name .. " " .. prefixed[1]]) then
      table.insert(object.actions, describe_action(instance, name, listed[i]))
      object.positions[name .. " " .. prefixed[1]] = #object.actions
    end
  end
end

---Gives each field in the text of a key its own `@name`, as p4c does.
local function with_field_names(instance, text, expression)
  local shape, base = expression[1]:shape(), expression[1][1]
  if shape == "_ < _ > ( _ )" and base:shape() == "_ . _" then base = base[1] end
  if not (values.is(base) and base:shape() == "_ # _") then return text end
  local type = unrolled(instance, base[2][1])
  local fields = shape == "_ . _" and AGGREGATES[objects.kind(type)] and type[3] or {}
  for i = 1, #fields do
    local annotations, _, name = fields[i]:unpack()
    local before, after = text:match(("^(.*%%.)%s%%f[^%%w_](.*)$"):format(name))
    if before and name == expression[1][2] then
      text = before .. rules.annotated_name(instance.spec, annotations, name) .. after
    end
  end
  return with_field_names(instance, text, base)
end

---The operand that is known at compile time, in a key such as `h.f & 0x0f`.
local function mask_of(expression)
  if expression:shape() ~= "_ _ _" or expression[2]:shape() ~= "&" then return nil end
  for _, operand in ipairs { expression[3], expression[1] } do
    if operand[2][2]:shape() ~= "DYN" then return operand end
  end
end

local function key_name(instance, key)
  local expression, name, _, annotations = key:unpack()
  if rules.annotations(instance.spec, annotations, "name")[1] then return rules.unescaped(name) end
  return (with_field_names(instance, name, expression):gsub("%.isValid%(%)$", ".$valid$"))
end

---The rules put an extern that a property makes at the path CONTROL.PROPERTY, for whichever table.
---As only the host can reach it, the host gives each table its own.
local function add_property(instance, object, property)
  local annotations, _, name, initializer = property:unpack()
  local value, owner = initializer[1], object.owner
  local id = values.kind(value) == "object" and values.natural(value)
  if id == owner.id .. "." .. name and not instance:constants(owner)[name] then
    id = instance:copy(id, object.id .. "." .. name, object.name .. "." .. name)
    value = value:with(1, { id })
  end
  object.properties[name] = value
  local alias = id and rules.annotated_name(instance.spec, annotations, "") or ""
  if alias ~= "" then object.aliases[id] = alias:gsub("^%.", "") end
end

---@class p4spectec.official.Table: p4spectec.TableObject
---@field owner p4spectec.Block the control that declares it
---@field positions table<string, integer>

local function describe_table(instance, object, table)
  local properties = table[3]
  object.owner = instance:owner_of(object.id)
  object.prioritized, object.properties, object.aliases = false, {}, {}
  object.keys = handles.map(properties.KEYS[1], function(key)
    local expression, _, match_kind = key:unpack()
    object.prioritized = object.prioritized or not UNORDERED_MATCH_KINDS[match_kind]
    return {
      name = key_name(instance, key),
      match_kind = match_kind,
      mask = mask_of(expression[1]),
      blank = rules.blank(instance.spec, expression[2][1]),
    }
  end)
  add_actions(instance, object, properties.ACTIONS[1])
  for i = 1, #properties.CUSTOMS do
    add_property(instance, object, properties.CUSTOMS[i])
  end
end

local DESCRIBERS = {
  package = describe_package,
  parser = describe_block,
  control = describe_block,
  extern = describe_extern,
  table = describe_table,
  value_set = describe_value_set,
}

---@param instance p4spectec.official.Instance
---@param id string
---@param path string[]
---@return p4spectec.Object
function objects.describe(instance, id, path)
  local handle, origin = instance:handle(id), instance.names:origin(path)
  local object = { kind = objects.kind(handle), id = id, path = path, name = origin.name }
  object.type = origin.template and origin.template.name
  DESCRIBERS[object.kind](instance, object, handle, origin)
  return object
end

-- Annotated fields

---The rules leave the body of an annotation as tokens. This reads numbers, and names of constants
---and of members of enums, each with a cast or without.
local function annotation_arguments(instance, annotation)
  local arguments = {}
  for text in (annotation[2] and annotation[2]:print() or ""):gsub("%s", ""):gmatch "[^,]+" do
    local operand = text:match "^%b()(.+)" or text
    local constant = instance.globals.FRAME:get(operand)
    arguments[#arguments + 1] = constant and values.natural(constant)
      or number.parse((operand:gsub("^%d+[wsWS]", "")))
      or rules.cannot("evaluate `%s` in an annotation: write a number or a constant's name", text)
  end
  return arguments
end

local function collect_annotated(instance, type, name, path, found)
  local fields = AGGREGATES[objects.kind(type)] and type[3] or {}
  for i = 1, #fields do
    local annotations, field_type, field_name = fields[i]:unpack()
    local field_path = { table.unpack(path) }
    field_path[#field_path + 1] = field_name
    for _, annotation in ipairs(rules.annotations(instance.spec, annotations, name)) do
      found[#found + 1] =
        { path = field_path, arguments = annotation_arguments(instance, annotation) }
    end
    collect_annotated(instance, unrolled(instance, field_type), name, field_path, found)
  end
  return found
end

---@param instance p4spectec.official.Instance
---@param block p4spectec.Block
---@param position integer
---@param name string
---@return p4spectec.Annotated[]
function objects.annotated_fields(instance, block, position, name)
  return collect_annotated(instance, block.parameters[position].type, name, {}, {})
end

return objects
