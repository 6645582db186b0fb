-- P4 values as Lua sees them. A value is an immutable handle, and is converted only as far as it is
-- looked at. A type is given as a *blank*: a value of that type, zero and invalid.

local handles = require "p4spectec.base.handles"
local interruption = require "p4spectec.base.interruption"
local number = require "p4spectec.base.number"

local values = {}

---A handle of the rules' type `value`.
---@alias p4spectec.P4Value userdata

local KINDS = {
  ["`BOOLEAN _"] = "bool",
  ["_ W _"] = "bit",
  ["_ S _"] = "int",
  ["`INTEGER _"] = "integer",
  ["VARBIT _ _ _"] = "varbit",
  ["STRING _"] = "string",
  ["ERROR _"] = "error",
  ["ENUM _ _"] = "enum",
  ["MATCH_KIND _"] = "match_kind",
  ["STRUCT _ _"] = "struct",
  ["HEADER _ _ _"] = "header",
  ["HEADER_UNION _ _"] = "union",
  ["STACK _ _"] = "stack",
  ["ARRAY _"] = "array",
  ["TUPLE _"] = "tuple",
  ["LIST _"] = "list",
  ["OBJECT _"] = "object",
  ["VOID"] = "void",
}

-- The slot that holds a value's content, by what that content is.
local NUMBER_SLOT = { bit = 2, int = 2, integer = 1, varbit = 3 }
local NAME_SLOT = { string = 1, error = 1, enum = 2, match_kind = 1, object = 1 }
local FIELDS_SLOT = { struct = 2, header = 3, union = 2 }
local ELEMENTS_SLOT = { stack = 1, array = 1, tuple = 1, list = 1 }

local VALID = "$valid"

---@param data any
---@return boolean
function values.is(data)
  return type(data) == "userdata"
end

---@param value p4spectec.P4Value
---@return string
function values.kind(value)
  return KINDS[value:shape()]
end

local kind_of = values.kind

---@param value p4spectec.P4Value
---@return integer? width of a bit string, a fixed-width integer or a Boolean
function values.width(value)
  local kind = kind_of(value)
  if kind == "bit" or kind == "int" then return value[1] end
  if kind == "varbit" then return value[2] end
  return kind == "bool" and 1 or nil
end

---A scalar as a Lua number, Boolean or name. A composite value stays a handle.
---@param value p4spectec.P4Value
---@return any
function values.natural(value)
  local kind = kind_of(value)
  if NUMBER_SLOT[kind] then return handles.number(value[NUMBER_SLOT[kind]]) end
  if NAME_SLOT[kind] then return value[NAME_SLOT[kind]] end
  if kind == "bool" then return value[1] end
  return kind ~= "void" and value or nil
end

---@param value p4spectec.P4Value
---@param key string|integer a field's name, or an element's index from 0
---@return p4spectec.P4Value?
function values.member(value, key)
  local kind = kind_of(value)
  if FIELDS_SLOT[kind] and type(key) == "string" then return value[FIELDS_SLOT[kind]]:get(key) end
  if not (ELEMENTS_SLOT[kind] and math.type(key) == "integer") then return nil end
  local elements = value[ELEMENTS_SLOT[kind]]
  return key >= 0 and key < #elements and elements[key + 1] or nil
end

---@param value p4spectec.P4Value
---@return p4spectec.P4Value[] members
---@return string[]? names if the members are fields
function values.members(value)
  local kind, members = kind_of(value), {}
  if FIELDS_SLOT[kind] then
    local fields, names = value[FIELDS_SLOT[kind]][1], {}
    for i = 1, #fields do
      names[i], members[i] = fields[i]:unpack()
    end
    return members, names
  end
  local elements = ELEMENTS_SLOT[kind] and value[ELEMENTS_SLOT[kind]] or members
  for i = 1, #elements do
    members[i] = elements[i]
  end
  return members
end

---@param value p4spectec.P4Value a header or a header union
---@return boolean
function values.valid(value)
  if kind_of(value) == "header" then return value[2] end
  for _, member in ipairs((values.members(value))) do
    if values.valid(member) then return true end
  end
  return false
end

---@param value p4spectec.P4Value
---@return string
function values.type_name(value)
  local kind = kind_of(value)
  if kind == "bit" or kind == "int" or kind == "varbit" then
    return ("%s<%d>"):format(kind, value[1])
  end
  return (FIELDS_SLOT[kind] or kind == "enum") and value[1] or kind
end

local function mismatch(value, data)
  local shown = type(data) == "string" and ("%q"):format(data) or tostring(data)
  error(("expected a value of type %s, got %s"):format(values.type_name(value), shown), 0)
end

---The number that Lua data stands for, if any.
local function as_number(value, slot, data)
  if type(data) == "number" then return math.tointeger(data) end
  if type(data) == "boolean" then return data and 1 or 0 end
  if type(data) ~= "string" then return nil end
  local readable, parsed = interruption.pcall(value.with, value, slot, data)
  return readable and handles.number(parsed[slot]) or nil
end

local function like_fixed_width(value, signed, n)
  local width, old = value:unpack()
  n = number.wrap(n, width, signed)
  return n == old and value or value:with(2, n)
end

local function like_number(value, kind, data)
  local slot = NUMBER_SLOT[kind]
  local n = as_number(value, slot, data) or mismatch(value, data)
  if kind == "integer" then return value:with(slot, n) end
  if kind == "varbit" then return value:with(slot, number.wrap(n, value[2])) end
  return like_fixed_width(value, kind == "int", n)
end

---A varbit with its current width, which `to_lua` gives as `{ width = …, bits = … }`.
local function like_varbit(value, data)
  local width = math.tointeger(data.width)
  if not width or width < 0 or width > value[1] then mismatch(value, data) end
  return like_number(value:with(2, width), "varbit", data.bits)
end

local function no_member(value, key)
  error(("%s has no member `%s`"):format(values.type_name(value), key), 0)
end

local function put_field(value, fields, name, data)
  local old = type(name) == "string" and fields:get(name) or no_member(value, name)
  local new = values.like(old, data)
  return rawequal(new, old) and fields or fields:put(name, new)
end

local function like_fields(value, kind, data)
  local slot = FIELDS_SLOT[kind]
  local fields = value[slot]
  for name, member in pairs(data) do
    if name ~= VALID then fields = put_field(value, fields, name, member) end
  end
  value = value:with(slot, fields)
  return kind == "header" and value:with(2, data[VALID] ~= false) or value
end

local function like_elements(value, data)
  for i, element in ipairs(data) do
    value = values.set(value, i - 1, element)
  end
  return value
end

local function like_table(value, kind, data)
  if FIELDS_SLOT[kind] then return like_fields(value, kind, data) end
  if ELEMENTS_SLOT[kind] then return like_elements(value, data) end
  return kind == "varbit" and like_varbit(value, data) or mismatch(value, data)
end

---A value of the type of `value`, made from Lua data. Members that a table leaves out keep theirs.
---@param value p4spectec.P4Value
---@param data any
---@return p4spectec.P4Value
function values.like(value, data)
  local kind = kind_of(value)
  if kind == "bit" and math.type(data) == "integer" then
    return like_fixed_width(value, false, data)
  end
  local lua_type = type(data)
  if lua_type == "userdata" then
    if kind_of(data) == kind and values.width(data) == values.width(value) then return data end
    if kind_of(data) == kind and kind == "varbit" then return data end
    local natural = values.natural(data)
    return values.is(natural) and mismatch(value, data:print()) or values.like(value, natural)
  end
  if lua_type == "table" then return like_table(value, kind, data) end
  if NUMBER_SLOT[kind] then return like_number(value, kind, data) end
  if NAME_SLOT[kind] and lua_type == "string" then return value:with(NAME_SLOT[kind], data) end
  if kind == "bool" and (lua_type == "boolean" or data == 0 or data == 1) then
    return value:with(1, data == true or data == 1)
  end
  return mismatch(value, data)
end

---@param value p4spectec.P4Value
---@param key string|integer
---@param data any
---@return p4spectec.P4Value copy with that member replaced
function values.set(value, key, data)
  local kind = kind_of(value)
  local slot = FIELDS_SLOT[kind]
  if slot then return value:with(slot, put_field(value, value[slot], key, data)) end
  local new = values.like(values.member(value, key) or no_member(value, key), data)
  slot = ELEMENTS_SLOT[kind]
  return value:with(slot, value[slot]:with(key + 1, new))
end

---The whole value as plain data, which `like` reads back.
---@param value p4spectec.P4Value
---@return any
function values.to_lua(value)
  local kind, natural = kind_of(value), values.natural(value)
  if kind == "varbit" then return { width = value[2], bits = natural } end
  if not values.is(natural) then return natural end
  local members, names = values.members(value)
  local data = {}
  for i, member in ipairs(members) do
    data[names and names[i] or i] = values.to_lua(member)
  end
  if kind == "header" then data[VALID] = value[2] end
  return data
end

---Text for people: numbers in decimal where they fit, and composites as P4 writes them.
---@param value p4spectec.P4Value
---@return string
function values.format(value)
  local natural = values.natural(value)
  if natural == nil then return "void" end
  if not values.is(natural) then return tostring(natural) end
  if kind_of(value) == "header" and not value[2] then return "{#}" end
  local members, names = values.members(value)
  local parts = {}
  for i, member in ipairs(members) do
    parts[i] = (names and names[i] .. " = " or "") .. values.format(member)
  end
  return #parts == 0 and "{}" or "{ " .. table.concat(parts, ", ") .. " }"
end

return values
