-- Checks the data that the control plane gives for a key, a parameter or a cell.

local exact = require("p4spectec.core").numbers.exact
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local datum = {}

local ENUMERATED = { enum = true, error = true }

---The type of a key, a parameter or a cell.
---@class p4spectec.Slot
---@field name string
---@field width? integer of a number or boolean
---@field _blank userdata
---@field _kind string

---@param name string
---@param blank userdata
---@return p4spectec.Slot
function datum.slot(name, blank)
  return { name = name, width = values.width(blank), _blank = blank, _kind = values.kind(blank) }
end

---Whether it takes numbers, as a Boolean does too.
---@param slot p4spectec.Slot
function datum.is_numeric(slot)
  return slot._kind == "bit" or slot._kind == "int" or slot._kind == "bool"
end

---Drops the bits above a slot's width, as BMv2 does if they lie in its whole bytes. A wider number
---is left for `check` to refuse.
---@param slot p4spectec.Slot
---@param n p4spectec.Number
---@return p4spectec.Number
function datum.fit(slot, n)
  local width = slot.width
  return width and number.wrap(n, width + -width % 8) == n and number.wrap(n, width) or n
end

---A warning, if a spelling is an address of another width than the slot's.
---@param slot p4spectec.Slot
---@param spelling any
---@return string?
function datum.odd_address(slot, spelling)
  local width = slot.width and type(spelling) == "string" and number.address_width(spelling)
  if not width or width == slot.width then return nil end
  local message = "BMv2 would refuse an address of %d bits for the %d-bit `%s`"
  return message:format(width, slot.width, slot.name)
end

local function checked_number(slot, data)
  local checked = exact(slot._blank, data)
  if checked ~= nil then return checked end
  local n = number.parse(data == true and 1 or data)
    or misuse.raise("`%s` needs an integer or an address, not %s", slot.name, misuse.shown(data))
  local message = "%s does not fit the %d-bit `%s`"
  return failure.refusal("range", message, number.show(n), slot.width, slot.name)
end

---The data in its plain, canonical form. A number that is too wide is refused, not cut.
---@param slot p4spectec.Slot
---@param data any
---@return any? data, p4spectec.SwitchFailure?
function datum.check(slot, data)
  if datum.is_numeric(slot) then return checked_number(slot, data) end
  if data == nil then misuse.raise("`%s` needs a value", slot.name) end
  if slot._kind == "varbit" and (number.parse(data) or 0) ~= 0 then
    local message = "the varbit `%s` needs a width, as in Lua's { width = 8, bits = 5 }"
    return failure.refusal("range", message, slot.name)
  end
  if ENUMERATED[slot._kind] and math.type(data) == "integer" then return data end
  local converted, value = interruption.pcall(values.like, slot._blank, variable.unwrap(data))
  if not converted then misuse.raise("bad value for `%s`: %s", slot.name, value) end
  return values.to_lua(value)
end

---The members of a slot's enum or of `error`, by name and by position from 0.
---@param machine p4spectec.Machine
---@param slot p4spectec.Slot
---@return table<string|integer, p4spectec.P4Value>?
function datum.members(machine, slot)
  if not ENUMERATED[slot._kind] then return nil end
  local members, names = {}, machine:enum_members(values.type_name(slot._blank))
  for position = 1, #names do
    members[position - 1] = values.like(slot._blank, names[position])
    members[names[position]] = members[position - 1]
  end
  return members
end

---The P4 value of data that `check` has given.
---@param machine p4spectec.Machine
---@param slot p4spectec.Slot
---@param checked any
---@return p4spectec.P4Value
function datum.value(machine, slot, checked)
  local members = datum.members(machine, slot)
  if not members then return values.like(slot._blank, checked) end
  return members[checked]
    or error(("%s has no member `%s`"):format(values.type_name(slot._blank), checked), 0)
end

return datum
