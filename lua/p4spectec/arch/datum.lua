-- Checks the data that the control plane gives for a key, a parameter or a cell.

local address = require "p4spectec.base.address"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local datum = {}

local BOOLEANS = { [false] = 0, [true] = 1 }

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
  local bytes = slot.width and type(spelling) == "string" and address.bytes(spelling)
  if not bytes or 8 * #bytes == slot.width then return nil end
  local message = "BMv2 would refuse an address of %d bits for the %d-bit `%s`"
  return message:format(8 * #bytes, slot.width, slot.name)
end

local function checked_number(slot, data)
  local n = number.parse(BOOLEANS[data] or data)
    or misuse.raise("`%s` needs an integer or an address, not %s", slot.name, misuse.shown(data))
  local width, signed = slot.width, slot._kind == "int"
  if number.wrap(n, width) ~= n and not (signed and number.wrap(n, width, true) == n) then
    local message = "%s does not fit the %d-bit `%s`"
    return failure.refusal("range", message, number.show(n), width, slot.name)
  end
  if slot._kind == "bool" then return n == 1 end
  return signed and number.wrap(n, width, true) or n
end

---The data in its plain, canonical form. A number that is too wide is refused, not cut.
---@param slot p4spectec.Slot
---@param data any
---@return any? data, p4spectec.SwitchFailure?
function datum.check(slot, data)
  local kind = slot._kind
  if kind == "bit" or kind == "int" or kind == "bool" then return checked_number(slot, data) end
  if data == nil then misuse.raise("`%s` needs a value", slot.name) end
  -- Only the program knows an enum's members, so the binding resolves a member's position.
  if (kind == "enum" or kind == "error") and math.type(data) == "integer" then return data end
  local converted, value = interruption.pcall(values.like, slot._blank, variable.unwrap(data))
  if not converted then misuse.raise("bad value for `%s`: %s", slot.name, value) end
  return values.to_lua(value)
end

return datum
