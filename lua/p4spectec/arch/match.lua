-- What an entry or a member of a value set says about one key: a value, or a table with a mask, a
-- prefix length or two bounds.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local number = require "p4spectec.base.number"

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

---@param key p4spectec.Key
---@param form "value"|"mask"|"prefix"|"range"|"anything"
---@return boolean?
function match.allows(key, form)
  return (ALLOWED[key.match_kind] or FORMS)[form] ~= nil
end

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
  local left, operator, right = text:match "^([%w.:-]+) *([/&-][&>]*) *([%w.:-]+)$"
  if operator == "&&&" then return { value = left, mask = right } end
  if operator == "->" then return { low = left, high = right } end
  local length = operator == "/" and right:find "^%d+$" and math.tointeger(tonumber(right))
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

local function is_composite(key, given)
  return not key.width and type(given) == "table" and given.value == nil and next(given) ~= nil
end

local function checked_prefix(key, length)
  if misuse.expect(length, "count", "a prefix length") <= (key.width or 0) then return length end
  return failure.refusal("range", "the prefix /%d is longer than the key `%s`", length, key.name)
end

---Converts to the binding's form.
---@param key p4spectec.Key
---@param given p4spectec.KeyMatch?
---@return table?, p4spectec.SwitchFailure?
function match.check(key, given)
  if type(given) == "string" and key.width then given = match.split(given) end
  local is_plain = type(given) ~= "table" or is_composite(key, given)
  local fields = is_plain and { value = given } or given
  local form = form_of(fields)
  if form ~= "anything" then misuse.expect_fields(fields, FORMS[form], "this match") end
  if not match.allows(key, form) then
    misuse.raise("the %s key `%s` cannot %s", key.match_kind, key.name, DESCRIPTIONS[form])
  end
  local checked = {}
  for field in pairs(FORMS[form]) do
    local check = field == "prefix" and checked_prefix or datum.check
    local data, refusal = check(key, fields[field])
    if refusal then return nil, refusal end
    checked[field] = data
  end
  return checked.mask == false and {} or checked -- The empty mask of a boolean key.
end

---Converts from the binding's form, to the simplest one that says the same.
---@param key p4spectec.Key
---@param stored table
---@return p4spectec.KeyMatch?
function match.public(key, stored)
  if stored.low ~= nil then return { low = stored.low, high = stored.high } end
  if stored.value == nil then return nil end
  if stored.prefix and key.match_kind == "lpm" then
    return { value = stored.value, prefix = stored.prefix }
  end
  local mask = type(stored.mask) == "boolean" and (stored.mask and 1 or 0) or stored.mask
  if not (mask and key.width) then return stored.value end
  mask = number.wrap(mask, key.width)
  if mask == number.prefix_mask(key.width, key.width) then return stored.value end
  if mask ~= 0 then return { value = stored.value, mask = mask } end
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
