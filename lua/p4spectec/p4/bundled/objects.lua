-- Describes the objects of an instantiated program as plain Lua tables.

local handles = require "p4spectec.base.handles"
local values = require "p4spectec.arch.values"

local objects = {}

local DIRECTIONS = { IN = "in", OUT = "out", INOUT = "inout" }
local PACKETS = { packet_in = "$packet_in", packet_out = "$packet_out" }
local EXTERN_TYPE = "EXTERN _ _"
local BLOCK_TYPE = "_ _ _ ( _ )"
local AGGREGATE_TYPE = "_ _ _ { _ }"

local function blank(instance, type)
  return handles.call(instance.spec, "blank", type)
end

---The blank of an extern parameter is the object that the architecture supplies for it.
local function describe_parameter(instance, block_id, parameter)
  local _, direction, type, name, variable = parameter:unpack()
  local extern = type:shape() == EXTERN_TYPE and type[1] or nil
  local id = extern and (PACKETS[extern] or block_id .. "." .. variable)
  local supplied = id and instance.store.OBJECTS:get(id)
  return {
    name = name,
    direction = DIRECTIONS[direction:shape()],
    blank = supplied and instance.spec:value("value", { "OBJECT _", id }) or blank(instance, type),
    extern = extern,
  }
end

local function describe_block(instance, block, id)
  return {
    kind = block.TYPE[1]:shape():lower(),
    type = block.TYPE[2],
    parameters = handles.map(block.PARAMETERS, function(parameter)
      return describe_parameter(instance, id, parameter)
    end),
  }
end

---A constructor's arguments by position and by name, and the names by position.
local function describe_arguments(actuals)
  local arguments, names = {}, {}
  for i = 1, #actuals do
    local actual = actuals[i]
    local position, name = actual.POSITION + 1, actual.NAME
    arguments[position], arguments[name], names[position] = actual.VALUE, actual.VALUE, name
  end
  return arguments, names
end

local function describe_extern(instance, extern)
  local object = { kind = "extern", type = extern.TYPE[1] }
  object.arguments, object.parameter_names = describe_arguments(extern.ARGUMENTS)
  local types = handles.call(instance.spec, "type_arguments_of", extern.TYPE[2])
  object.type_arguments = handles.map(types, function(type)
    return blank(instance, type)
  end)
  return object
end

---The parameter names of each block of a package, as the architecture declares them.
local function describe_signatures(parameters)
  local signatures = {}
  for i = 1, #parameters do
    local _, _, type, name = parameters[i]:unpack()
    if type:shape() == BLOCK_TYPE and type[1]:shape() ~= "PACKAGE" then
      signatures[name] = handles.map(type[4], function(parameter)
        return parameter[4]
      end)
    end
  end
  return signatures
end

local function describe_package(instance, package)
  local object = { kind = "package", type = package.TYPE[2], blocks = {} }
  object.arguments, object.parameter_names = describe_arguments(package.ARGUMENTS)
  object.signatures = describe_signatures(package.TYPE[4])
  for key, value in pairs(object.arguments) do
    if values.kind(value) == "object" then object.blocks[key] = instance.objects[value[1]] end
  end
  return object
end

local function has_annotation(annotations, name)
  for i = 1, #annotations do
    if annotations[i][1] == name then return true end
  end
  return false
end

local function describe_action(instance, action)
  return {
    name = action.ACTION.NAME,
    identifier = action.REFERENCE[1],
    parameters = handles.map(action.DATA, function(parameter)
      local annotations, _, type, name = parameter:unpack()
      name = handles.call(instance.spec, "control_plane_name", annotations, name)
      return { name = name, blank = blank(instance, type) }
    end),
    table_only = has_annotation(action.ANNOTATIONS, "tableonly"),
    default_only = has_annotation(action.ANNOTATIONS, "defaultonly"),
  }
end

local function describe_table(instance, table)
  local object = {
    kind = "table",
    properties = {},
    aliases = {},
    prioritized = table.PRECEDENCE:shape() ~= "LONGEST_PREFIX",
  }
  object.keys = handles.map(table.KEY_NAMES, function(name, i)
    return {
      name = name,
      match_kind = table.MATCH_KINDS[i],
      blank = blank(instance, table.KEY_TYPES[i]),
    }
  end)
  object.actions = handles.map(table.ACTIONS, function(action)
    return describe_action(instance, action)
  end)
  for name, value in handles.pairs(table.PROPERTIES) do
    object.properties[name] = value
    local alias = table.PROPERTY_NAMES and table.PROPERTY_NAMES:get(name) or ""
    if alias ~= "" and values.kind(value) == "object" then
      object.aliases[value[1]] = alias:gsub("^%.", "")
    end
  end
  return object
end

local function describe_value_set(instance, value_set)
  local scalars = handles.call(instance.spec, "scalars", blank(instance, value_set.TYPE))
  return {
    kind = "value_set",
    blanks = { scalars:unpack() },
    size = values.natural(value_set.SIZE),
  }
end

local DESCRIBERS = {
  ["PACKAGE _"] = describe_package,
  ["EXTERN _"] = describe_extern,
  ["BLOCK _"] = describe_block,
  ["TABLE _"] = describe_table,
  ["VALUE_SET _"] = describe_value_set,
}

local PACKET_TYPES = { PACKET_IN = "packet_in", PACKET_OUT = "packet_out" }

local function describe_packet(id, type)
  local object = { kind = "extern", id = id, name = type, type = type }
  object.arguments, object.parameter_names, object.type_arguments = {}, {}, {}
  return object
end

---@param instance p4spectec.Instance
---@param store userdata
---@param id string
---@return p4spectec.Object?
function objects.describe(instance, store, id)
  local handle = store.OBJECTS:get(id)
  if not handle then return nil end
  local shape = handle:shape()
  if PACKET_TYPES[shape] then return describe_packet(id, PACKET_TYPES[shape]) end
  local object = DESCRIBERS[shape](instance, handle[1], id)
  object.id, object.name = id, handle[1].NAME
  return object
end

local SHAPES = {
  package = "PACKAGE _",
  extern = "EXTERN _",
  parser = "BLOCK _",
  control = "BLOCK _",
  table = "TABLE _",
  value_set = "VALUE_SET _",
}

---The objects of one kind, in the order in which they were made.
---@param instance p4spectec.Instance
---@param kind string
---@return p4spectec.Object[]
function objects.list(instance, kind)
  local list = {}
  for id, handle in handles.pairs(instance.store.OBJECTS) do
    local object = handle:shape() == SHAPES[kind] and instance.objects[id]
    if object and object.kind == kind then list[#list + 1] = object end
  end
  return list
end

local function collect_annotated(type, name, path, found)
  if type:shape() ~= AGGREGATE_TYPE then return found end
  local fields = type[4]
  for i = 1, #fields do
    local annotations, field_type, field_name = fields[i]:unpack()
    local field_path = { table.unpack(path) }
    field_path[#field_path + 1] = field_name
    for j = 1, #annotations do
      if annotations[j][1] == name then
        local arguments = handles.map(annotations[j][2], values.natural)
        found[#found + 1] = { path = field_path, arguments = arguments }
      end
    end
    collect_annotated(field_type, name, field_path, found)
  end
  return found
end

---The fields of a block's parameter, at any depth, that have the annotation `name`.
---@param instance p4spectec.Instance
---@param block p4spectec.Object
---@param index integer
---@param name string
---@return { path: string[], arguments: any[] }[]
function objects.annotated_fields(instance, block, index, name)
  local parameter = instance.store.OBJECTS:get(block.id)[1].PARAMETERS[index]
  return collect_annotated(parameter[3], name, {}, {})
end

local function describe_call(call)
  local callee, _, arguments = call:unpack()
  local constants = {}
  for i = 1, #arguments do
    local expression = handles.present(arguments[i][5])
    constants[#constants + 1] = expression and expression:shape() == "`LITERAL _" and expression[1]
      or nil
  end
  return { name = callee[1]:match "^[^']*", position = call:position(), constants = constants }
end

---The calls of extern functions.
---@param instance p4spectec.Instance
---@return { name: string, position: integer, constants: p4spectec.P4Value[] }[]
function objects.calls(instance)
  return handles.map(handles.call(instance.spec, "extern_calls", instance.store.TOP), describe_call)
end

return objects
