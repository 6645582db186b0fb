-- Instances of externs, as their Lua methods and the control plane see them.

local datum = require "p4spectec.arch.datum"
local misuse = require "p4spectec.base.misuse"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local objects = {}

---@class p4spectec.Extern
---@field name string for the control plane
---@field type string
---@field arguments table of the constructor, by name and by position
---@field size? integer the number of cells; without one, any index is in range

---What `arch.register` and the like have noted about an extern type.
---@return { class: string?, size: string?, initial: string? }
local function role_of(device, object)
  local methods = device.externs[object.type]
  return type(methods) == "table" and methods["$role"] or {}
end

---A constructor may lack the parameter if another one has it.
local function size_of(device, object, parameter)
  local size = object.arguments[parameter] and values.natural(object.arguments[parameter])
  if size or not next(object.arguments) then return size end
  for _, item in ipairs(device:listing "extern") do
    if item.object.type == object.type and item.object.arguments[parameter] then return nil end
  end
  local message = "the `size` of the extern `%s` is `%s`, but its constructor has only %s"
  misuse.raise(message, object.type, parameter, table.concat(object.parameter_names, ", "))
end

local function new_face(device, object)
  local listed = device:listing("extern")[object.id] or object
  local face = { name = listed.name, type = object.type }
  face.arguments = {}
  for key, value in pairs(object.arguments) do
    face.arguments[key] = variable.natural(value)
  end
  local role = role_of(device, object)
  if not role.class then return face end
  face._device, face._space = device, role.class .. ":" .. face.name
  face.size = role.size and size_of(device, object, role.size)
  if role.class == "action_profile" then
    return require("p4spectec.arch.profiles").new(face, device.externs[object.type]["$hash"] ~= nil)
  end
  if role.class == "register" then
    local blank = role.initial and object.arguments[role.initial] or object.type_arguments[1]
    face._slot = datum.slot(face.name, blank)
    face.width = face._slot.width
  end
  return setmetatable(face, require("p4spectec.arch.cells").CLASSES[role.class])
end

---@param device p4spectec.Device
---@param object table the binding's record of an extern instance
---@return p4spectec.Extern
function objects.face(device, object)
  device.faces[object.id] = device.faces[object.id] or new_face(device, object)
  return device.faces[object.id]
end

---@param device p4spectec.Device
---@param class_name "register"|"counter"|"meter"|"action_profile"
---@return p4spectec.Extern[]
function objects.list(device, class_name)
  local found = {}
  local aliases = {}
  for _, item in ipairs(device:listing "table") do
    for id, alias in pairs(item.object.aliases or {}) do
      aliases[id] = alias
    end
  end
  for _, item in ipairs(device:listing "extern") do
    if role_of(device, item.object).class == class_name then
      found[#found + 1] = objects.face(device, item.object)
      found[#found]._alias = aliases[item.object.id]
    end
  end
  return found
end

local owned = setmetatable({}, { __mode = "k" })

---The extern instances that a table's properties name, in a fixed order.
---@param device p4spectec.Device
---@param table_object table
---@return table[]
function objects.owned_by(device, table_object)
  if owned[table_object] then return owned[table_object] end
  local found = {}
  local function collect(value)
    local kind = values.kind(value)
    if kind == "object" then
      found[#found + 1] = device.instance.objects[values.natural(value)]
    elseif kind == "tuple" or kind == "list" then
      for _, member in ipairs((values.members(value))) do
        collect(member)
      end
    end
  end
  for _, value in pairs(table_object.properties) do
    collect(value)
  end
  table.sort(found, function(a, b)
    return a.id < b.id
  end)
  owned[table_object] = found
  return found
end

---@param device p4spectec.Device
---@param table_object table
---@return p4spectec.ActionProfile?
---@return p4spectec.ExternObject? object
function objects.profile_of(device, table_object)
  for _, object in ipairs(objects.owned_by(device, table_object)) do
    if role_of(device, object).class == "action_profile" then
      return objects.face(device, object), object
    end
  end
end

return objects
