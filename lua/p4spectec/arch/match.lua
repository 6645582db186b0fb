-- What an entry or a member of a value set says about one key: a value, or a table with a mask, a
-- prefix length or two bounds. The binding takes and gives it as a keyset of its rules.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"
local slots = require "p4spectec.arch.slots"
local split = require("p4spectec.core").split
local values = require "p4spectec.arch.values"

local match = {}

---@alias p4spectec.KeyMatch
---| p4spectec.Number|boolean
---| string as `match.split` reads it
---| { value: p4spectec.Number, mask: p4spectec.Number }
---| { value: p4spectec.Number, prefix: integer }
---| { low: p4spectec.Number, high: p4spectec.Number }

local FORMS = {
  mask = { value = true, mask = true },
  prefix = { value = true, prefix = true },
  range = { low = true, high = true },
  value = { value = true },
  anything = {},
}

-- The forms that each match kind takes. An architecture's own kinds take them all.
local ALLOWED = {
  exact = { value = true },
  lpm = { value = true, prefix = true, anything = true },
  ternary = { value = true, prefix = true, mask = true, anything = true },
  optional = { value = true, prefix = true, mask = true, anything = true },
  range = { value = true, range = true, anything = true },
  selector = { anything = true },
}

local DESCRIPTIONS = {
  mask = "take a mask",
  prefix = "take a prefix length",
  range = "take a range",
  value = "take a value",
  anything = "be left out",
}

local function form_of(fields)
  return fields.mask ~= nil and "mask"
    or fields.prefix ~= nil and "prefix"
    or (fields.low ~= nil or fields.high ~= nil) and "range"
    or next(fields) and "value"
    or "anything"
end

---Takes `VALUE/LENGTH`, `VALUE&&&MASK` or `LOW->HIGH` apart. Any other text is a value.
---@param text string
---@return p4spectec.KeyMatch fields with the numbers as they are spelled
function match.split(text)
  local operator, left, right = split(text)
  if operator == "&&&" then return { value = left, mask = right } end
  if operator == "->" then return { low = left, high = right } end
  local length = operator and math.tointeger(tonumber(right))
  return length and { value = left, prefix = length } or { value = text }
end

---Whether a match is a range with nothing in it. BMv2 compares the bounds by their bits.
---@param key p4spectec.Key
---@param fields table
function match.is_empty(key, fields)
  local function digits(bound)
    return number.hex_of_bytes(number.to_bytes(bound, key.width))
  end
  return key.width and number.parse(fields.low) and digits(fields.low) > digits(fields.high)
end

local function allows(key, form)
  return (ALLOWED[key.match_kind] or FORMS)[form] ~= nil
end

local function is_composite(key, given)
  return not key.width and type(given) == "table" and given.value == nil and next(given) ~= nil
end

local function checked_prefix(key, length)
  if misuse.expect(length, "count", "a prefix length") <= (key.width or 0) then return length end
  return failure.refusal("range", "the prefix /%d is longer than the key `%s`", length, key.name)
end

---@type p4spectec.SlotKind
local MATCHES = { field = "`match`", noun = "key" }

function MATCHES.check(machine, key, given)
  if type(given) == "string" and key.width then given = match.split(given) end
  local is_plain = type(given) ~= "table" or is_composite(key, given)
  local fields = is_plain and { value = given } or given
  local form = form_of(fields)
  if form ~= "anything" then misuse.expect_fields(fields, FORMS[form], "this match") end
  if not allows(key, form) then
    misuse.raise("the %s key `%s` cannot %s", key.match_kind, key.name, DESCRIPTIONS[form])
  end
  local checked = {}
  for _, field in ipairs { "value", "mask", "prefix", "low", "high" } do
    if FORMS[form][field] then
      local check = field == "prefix" and checked_prefix or datum.check
      local data, refusal = check(key, fields[field])
      if refusal then return nil, refusal end
      checked[field] = data
    end
  end
  if datum.is_numeric(key) then return checked end
  -- What has no bits to pick from is matched whole, or not at all.
  local is_any = checked.value == nil or checked.mask == 0 or checked.prefix == 0
  return not is_any and datum.value(machine, key, checked.value) or nil
end

---Makes the function that turns the matches for some keys into a list of keysets.
---@param machine p4spectec.Machine
---@param keys p4spectec.Key[]
---@param owner string for messages
---@return fun(given: any): userdata?, p4spectec.SwitchFailure?
function match.reader(machine, keys, owner)
  local forms = {}
  for position, key in ipairs(keys) do
    local bits = 0
    for bit, form in ipairs { "anything", "value", "mask", "range", "prefix" } do
      local is_taken = allows(key, form) and (bit < 3 or datum.is_numeric(key))
      bits = bits | (is_taken and 1 << bit - 1 or 0)
    end
    forms[position] = string.char(bits)
  end
  return slots.reader(machine, keys, MATCHES, owner, machine:keysets(), table.concat(forms))
end

---The length of the prefix that a keyset with these values stands for, if its key has bits.
---@param blank p4spectec.P4Value
---@param value? p4spectec.P4Value
---@param mask? p4spectec.P4Value
---@return integer?
function match.prefix_length(blank, value, mask)
  if values.kind(blank) ~= "bit" and values.kind(blank) ~= "int" then return nil end
  local width = values.width(blank)
  return mask and number.count_ones(values.natural(mask), width) or value and width or 0
end

---Converts from a keyset, to the simplest match that says the same.
---@param machine p4spectec.Machine
---@param key p4spectec.Key
---@param keyset userdata
---@return p4spectec.KeyMatch?
function match.public(machine, key, keyset)
  local first, second = keyset:unpack()
  local value = first and values.to_lua(first)
  if keyset:shape() == machine.range_shape then
    return { low = value, high = values.natural(second) }
  end
  local prefix = key.match_kind == "lpm" and match.prefix_length(key._blank, first, second)
  if prefix then return { value = value or 0, prefix = prefix } end
  if not (second and key.width) then return value end
  local mask = values.natural(second)
  mask = number.wrap(mask == true and 1 or mask or 0, key.width)
  if mask == number.prefix_mask(key.width, key.width) then return value end
  if mask ~= 0 then return { value = value, mask = mask } end
end

local function show(data)
  return number.parse(data) and number.show(number.parse(data)) or tostring(data)
end

---A match as a P4 keyset expression, or with a prefix length after a slash.
---@param given p4spectec.KeyMatch?
---@return string
function match.format(given)
  if given == nil then return "_" end
  if type(given) ~= "table" then return show(given) end
  if given.low ~= nil then return show(given.low) .. " .. " .. show(given.high) end
  if given.prefix then return show(given.value) .. "/" .. given.prefix end
  return given.mask and show(given.value) .. " &&& " .. show(given.mask) or "{...}"
end

return match
