-- P4 values as Lua sees them. A value is an immutable handle, and is converted only as far as it is
-- looked at. A type is given as a *blank*: a value of that type, zero and invalid.

local handles = require "p4spectec.base.handles"
local interruption = require "p4spectec.base.interruption"
local number = require "p4spectec.base.number"
local shape_and_owner = require("p4spectec.core").shape_and_owner

local values = {}

---A handle of the rules' type `value`.
---@alias p4spectec.P4Value userdata

---Where one case of a mechanization's values keeps its parts. The integers are slots.
---@class p4spectec.Form
---@field kind string "bit", "header" and so on
---@field truth? integer of a Boolean
---@field number? integer
---@field signed? boolean whether that number may be negative; else an `int` holds its bits
---@field width? integer
---@field limit? integer the greatest width of a varbit
---@field name? integer of a string, a member of an enum, or an object
---@field spell? fun(name: userdata): string if that is no text
---@field type? integer the name of a declared type
---@field valid? integer of a header
---@field fields? integer
---@field access? p4spectec.FieldAccess
---@field elements? integer
---@field inner? integer in place of all the others, a value that this one only wraps
---@field wrap? fun(value: p4spectec.P4Value, inner: p4spectec.P4Value): p4spectec.P4Value

---@class p4spectec.FieldAccess
---@field get fun(fields: userdata, name: string): p4spectec.P4Value?
---@field put fun(fields: userdata, name: string, value: p4spectec.P4Value): userdata
---@field list fun(fields: userdata): p4spectec.P4Value[], string[]

local VALID = "$valid"
local OPAQUE = { kind = "void" }

-- By the specification that a value belongs to, as two may give one shape different meanings.
local forms = {}

---Tells the kit how to read the values of a mechanization.
---@param handle userdata any value of its specification
---@param by_shape table<string, p4spectec.Form>
function values.define(handle, by_shape)
  forms[select(2, shape_and_owner(handle))] = by_shape
end

---@return p4spectec.Form form
---@return p4spectec.P4Value value without what wraps it
---@return p4spectec.Form? wrapper
local function inspect(value)
  local shape, owner = shape_and_owner(value)
  local form = forms[owner][shape] or OPAQUE
  if not form.inner then return form, value end
  local inner_form, inner = inspect(value[form.inner])
  return inner_form, inner, form
end

---@param data any
---@return boolean
function values.is(data)
  return type(data) == "userdata"
end

---@param value p4spectec.P4Value
---@return string
function values.kind(value)
  return inspect(value).kind
end

---@param given p4spectec.P4Value
---@return integer? width of a bit string, a fixed-width integer or a Boolean
function values.width(given)
  local form, value = inspect(given)
  return form.width and value[form.width] or form.truth and 1
end

---A scalar as a Lua number, Boolean or name. A composite value stays a handle.
---@param given p4spectec.P4Value
---@return any
function values.natural(given)
  local form, value = inspect(given)
  if form.number then
    local n = value[form.number]
    if not math.type(n) then n = n:hex() end
    return form.kind == "int" and number.wrap(n, value[form.width], true) or n
  end
  if form.name then return form.spell and form.spell(value[form.name]) or value[form.name] end
  if form.truth then return value[form.truth] end
  return form.kind ~= "void" and value or nil
end

---@param value p4spectec.P4Value
---@param key string|integer a field's name, or an element's index from 0
---@return p4spectec.P4Value?
function values.member(value, key)
  local form = inspect(value)
  if form.fields and type(key) == "string" then return form.access.get(value[form.fields], key) end
  if not (form.elements and math.type(key) == "integer") then return nil end
  local elements = value[form.elements]
  return key >= 0 and key < #elements and elements[key + 1] or nil
end

---@param value p4spectec.P4Value
---@return p4spectec.P4Value[] members
---@return string[]? names if the members are fields
function values.members(value)
  local form, members = inspect(value), {}
  if form.fields then return form.access.list(value[form.fields]) end
  local elements = form.elements and value[form.elements] or members
  for i = 1, #elements do
    members[i] = elements[i]
  end
  return members
end

---@param value p4spectec.P4Value a header or a header union
---@return boolean
function values.valid(value)
  local form = inspect(value)
  if form.valid then return value[form.valid] end
  for _, member in ipairs((values.members(value))) do
    if values.valid(member) then return true end
  end
  return false
end

---@param given p4spectec.P4Value
---@return string
function values.type_name(given)
  local form, value = inspect(given)
  if form.width then return ("%s<%d>"):format(form.kind, value[form.limit or form.width]) end
  return form.type and value[form.type] or form.kind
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
  return readable and handles.number(parsed[slot]) or number.parse(data)
end

local function like_number(value, form, data)
  local slot = form.number
  local n = math.type(data) == "integer" and data
    or as_number(value, slot, data)
    or mismatch(value, data)
  if form.width then n = number.wrap(n, value[form.width], form.signed) end
  return n == value[slot] and value or value:with(slot, n)
end

---A varbit with its current width, which `to_lua` gives as `{ width = …, bits = … }`.
local function like_varbit(value, form, data)
  local width = math.tointeger(data.width)
  if not width or width < 0 or width > value[form.limit] then mismatch(value, data) end
  return like_number(value:with(form.width, width), form, data.bits)
end

local function no_member(value, key)
  error(("%s has no member `%s`"):format(values.type_name(value), key), 0)
end

local function put_field(value, access, fields, name, data)
  local old = type(name) == "string" and access.get(fields, name) or no_member(value, name)
  local new = values.like(old, data)
  return rawequal(new, old) and fields or access.put(fields, name, new)
end

local function like_fields(value, form, data)
  local fields = value[form.fields]
  for name, member in pairs(data) do
    if name ~= VALID then fields = put_field(value, form.access, fields, name, member) end
  end
  value = value:with(form.fields, fields)
  return form.valid and value:with(form.valid, data[VALID] ~= false) or value
end

local function like_elements(value, data)
  for i, element in ipairs(data) do
    value = values.set(value, i - 1, element)
  end
  return value
end

local function like_table(value, form, data)
  if form.fields then return like_fields(value, form, data) end
  if form.elements then return like_elements(value, data) end
  return form.limit and like_varbit(value, form, data) or mismatch(value, data)
end

local function like_value(value, form, given)
  local other, data = inspect(given)
  local is_same = other.kind == form.kind
    and (not form.width or form.limit or data[form.width] == value[form.width])
  if is_same then return data end
  local natural = values.natural(data)
  return values.is(natural) and mismatch(value, data:print()) or values.like(value, natural)
end

---A value of the type of `given`, made from Lua data. Members that a table leaves out keep theirs.
---@param given p4spectec.P4Value
---@param data any
---@return p4spectec.P4Value
function values.like(given, data)
  local form, value, wrapper = inspect(given)
  if wrapper then return wrapper.wrap(given, values.like(value, data)) end
  local lua_type = type(data)
  if lua_type == "userdata" then return like_value(value, form, data) end
  if lua_type == "table" then return like_table(value, form, data) end
  if form.number then return like_number(value, form, data) end
  if form.name and lua_type == "string" and not form.spell then
    return value:with(form.name, data)
  end
  if form.truth and (lua_type == "boolean" or data == 0 or data == 1) then
    return value:with(form.truth, data == true or data == 1)
  end
  return mismatch(value, data)
end

---@param value p4spectec.P4Value
---@param key string|integer
---@param data any
---@return p4spectec.P4Value copy with that member replaced
function values.set(value, key, data)
  local form = inspect(value)
  local slot = form.fields
  if slot then return value:with(slot, put_field(value, form.access, value[slot], key, data)) end
  local new = values.like(values.member(value, key) or no_member(value, key), data)
  return value:with(form.elements, value[form.elements]:with(key + 1, new))
end

---The whole value as plain data, which `like` reads back.
---@param value p4spectec.P4Value
---@return any
function values.to_lua(value)
  local form, natural = inspect(value), values.natural(value)
  if form.limit then return { width = value[form.width], bits = natural } end
  if not values.is(natural) then return natural end
  local members, names = values.members(value)
  local data = {}
  for i, member in ipairs(members) do
    data[names and names[i] or i] = values.to_lua(member)
  end
  if form.valid then data[VALID] = value[form.valid] end
  return data
end

---Text for people: numbers in decimal where they fit, and composites as P4 writes them.
---@param value p4spectec.P4Value
---@return string
function values.format(value)
  local natural = values.natural(value)
  if natural == nil then return "void" end
  if not values.is(natural) then return tostring(natural) end
  if values.kind(value) == "header" and not values.valid(value) then return "{#}" end
  local members, names = values.members(value)
  local parts = {}
  for i, member in ipairs(members) do
    parts[i] = (names and names[i] .. " = " or "") .. values.format(member)
  end
  return #parts == 0 and "{}" or "{ " .. table.concat(parts, ", ") .. " }"
end

return values
