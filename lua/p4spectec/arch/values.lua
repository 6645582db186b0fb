-- P4 values as Lua sees them. A value is an immutable handle, and is converted only as far as it is
-- looked at. A type is given as a *blank*: a value of that type, zero and invalid.

local core = require "p4spectec.core"

local shape_and_owner, views = core.shape_and_owner, core.views
local to_bytes = core.bits.bytes

local values = {}

---A handle of the rules' type `value`.
---@alias p4spectec.P4Value userdata

---Where one case of a mechanization's values keeps its parts. The integers up to `label` are slots.
---@class p4spectec.Form
---@field kind string "bit", "header" and so on
---@field truth? integer of a Boolean
---@field number? integer
---@field width? integer
---@field limit? integer the greatest width of a varbit
---@field name? integer of a string, a member of an enum, or an object
---@field type? integer the name of a declared type
---@field valid? integer of a header
---@field fields? integer a list or a map of cases, each with a name and a value
---@field elements? integer
---@field inner? integer in place of all the others, a value that this one only wraps
---@field label? integer a text that becomes `unlabeled` when that value is replaced
---@field unlabeled? string
---@field signed? boolean
---@field holds_bits? boolean whether a signed number is kept in two's complement
---@field spell? fun(name: userdata): string if the name is no text
---@field bits? integer how many a scalar without a width adds to a hash

local VALID = "$valid"
local NONE = {}
local OPAQUE = { kind = "void" }

-- By the specification that a value belongs to, as two may give one shape different meanings.
local forms = {}

---Tells the kit how to read the values of a mechanization.
---@param spec p4spectec.Spec
---@param handle userdata any value of it
---@param by_shape table<string, p4spectec.Form>
function values.define(spec, handle, by_shape)
  forms[select(2, shape_and_owner(handle))] = by_shape
  spec:_define_views("value", by_shape)
end

---@return p4spectec.Form form
---@return p4spectec.P4Value value without what wraps it
local function inspect(value)
  local shape, owner = shape_and_owner(value)
  local form = forms[owner][shape] or OPAQUE
  if form.inner then return inspect(value[form.inner]) end
  return form, value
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
---@type fun(value: p4spectec.P4Value): any
values.natural = views.natural

---All members, and their names if they are fields.
---@type fun(value: p4spectec.P4Value): p4spectec.P4Value[], string[]?
values.members = views.members

---A value of the type of `given`, made from Lua data, which may hold values and variables. Members
---that a table leaves out keep theirs.
---@type fun(given: p4spectec.P4Value, data: any): p4spectec.P4Value
values.like = views.like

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

---What the engine leaves to Lua. `variable.lua` adds to them.
values.helpers = {}
views.set_helpers(values.helpers)

function values.helpers.mismatch(value, data)
  local shown = values.is(data) and data:print() or data
  shown = type(shown) == "string" and ("%q"):format(shown) or tostring(shown)
  error(("expected a value of type %s, got %s"):format(values.type_name(value), shown), 0)
end

function values.helpers.no_member(value, key)
  error(("%s has no member `%s`"):format(values.type_name(value), key), 0)
end

function values.helpers.spell(value)
  local form = inspect(value)
  return form.spell(value[form.name])
end

---The number of bits that `bytes` gives.
---@type fun(value: p4spectec.P4Value|p4spectec.Variable): integer
values.size = core.bits.size

---Notes where a member of an enum or of `error` stands among the others.
local function number_member(machine, member)
  local kind, type_name, name = values.kind(member), values.type_name(member), views.natural(member)
  machine.member_numbers = machine.member_numbers or { enum = {}, error = {} }
  local numbers, members = machine.member_numbers[kind], machine:enum_members(type_name)
  if kind == "enum" then
    numbers[type_name] = numbers[type_name] or {}
    numbers = numbers[type_name]
  end
  numbers[name] = #members
  for position, each in ipairs(members) do
    numbers[each] = position - 1
  end
end

---The scalars of a value or of a list of them, without those of invalid headers. An error or an
---enum counts as its position in 32 bits.
---@param machine p4spectec.Machine
---@param value userdata
---@param pad_front? boolean pad to whole bytes at the front, not at the end
---@return string bytes
---@return integer bits
function values.bytes(machine, value, pad_front)
  local bytes, size_or_member = to_bytes(value, machine.member_numbers or NONE, pad_front)
  if bytes then return bytes, size_or_member end
  number_member(machine, size_or_member)
  return values.bytes(machine, value, pad_front)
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
