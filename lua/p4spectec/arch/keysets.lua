-- The control plane's matches and action data as P4 values, and back, for any binding.

local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"

local keysets = {}

---The values of a keyset are one, a value and a mask, two bounds, or none.
---@alias p4spectec.KeysetForm "only"|"mask"|"range"|"any"

---A member of an enum or of `error`, given by name or by position from 0.
local function member_like(machine, blank, data)
  local type_name = values.type_name(blank)
  local members = machine:enum_members(type_name)
  for i = 1, #members do
    if data == members[i] or data == i - 1 then return values.like(blank, members[i]) end
  end
  error(("%s has no member `%s`"):format(type_name, data), 0)
end

local function value_like(machine, blank, data)
  local kind = values.kind(blank)
  if (kind == "enum" or kind == "error") and not values.is(data) then
    return member_like(machine, blank, data)
  end
  return values.like(blank, data)
end

local function prefix_mask(blank, prefix)
  local width = values.width(blank)
  if math.type(prefix) ~= "integer" or prefix < 0 or prefix > width then
    error(("a prefix of this key has 0 to %d bits, not %s"):format(width, prefix), 0)
  end
  return number.prefix_mask(width, prefix)
end

---@return p4spectec.KeysetForm, p4spectec.P4Value?, p4spectec.P4Value?
local function keyset_of(machine, blank, match)
  if match.low ~= nil then
    return "range", values.like(blank, match.low), values.like(blank, match.high)
  end
  if match.value == nil or match.mask == 0 or match.prefix == 0 then return "any" end
  local value, kind = value_like(machine, blank, match.value), values.kind(blank)
  local mask = (kind == "bit" or kind == "int")
    and (match.prefix and prefix_mask(blank, match.prefix) or match.mask)
  if mask then return "mask", value, values.like(blank, mask) end
  return "only", value
end

local function expect_count(what, given, expected)
  if #given ~= #expected then
    error(("expected %d %s, got %d"):format(#expected, what, #given), 0)
  end
end

---One keyset for each key of a table, as `build` makes it from a form and its values.
---@param machine p4spectec.Machine
---@param table p4spectec.TableObject
---@param matches p4spectec.Match[]
---@param build fun(form: p4spectec.KeysetForm, ...: p4spectec.P4Value): any
---@return any[]
function keysets.of_entry(machine, table, matches, build)
  expect_count("keys", matches, table.keys)
  local built = {}
  for i, key in ipairs(table.keys) do
    built[i] =
      build(keyset_of(machine, key.blank, key.match_kind == "selector" and {} or matches[i]))
  end
  return built
end

---The same for a member of a value set.
---@param value_set p4spectec.ValueSetObject
---@return any[]
function keysets.of_member(machine, value_set, matches, build)
  expect_count("components", matches, value_set.blanks)
  local built = {}
  for i, blank in ipairs(value_set.blanks) do
    built[i] = build(keyset_of(machine, blank, matches[i]))
  end
  return built
end

---@param machine p4spectec.Machine
---@param table p4spectec.TableObject
---@param data p4spectec.ActionData
---@return p4spectec.P4Value[]
function keysets.arguments(machine, table, data)
  local action = table.actions[data.action]
  if not action then error(("%s has no action %s"):format(table.name, data.action), 0) end
  local given, arguments = data.arguments or {}, {}
  expect_count("arguments", given, action.parameters)
  for i, parameter in ipairs(action.parameters) do
    arguments[i] = value_like(machine, parameter.blank, given[i])
  end
  return arguments
end

local function with_prefix(match, blank)
  local width, kind = values.width(blank), values.kind(blank)
  if (kind ~= "bit" and kind ~= "int") or match.low then return match end
  match.mask = match.mask or values.natural(values.like(blank, match.value and -1 or 0))
  match.value, match.prefix = match.value or 0, number.count_ones(match.mask, width)
  return match
end

---The way back. The match of an `lpm` key also has its prefix length.
---@param key? { match_kind: string, blank: p4spectec.P4Value }
---@param form p4spectec.KeysetForm
---@param first? p4spectec.P4Value
---@param second? p4spectec.P4Value
---@return p4spectec.Match
function keysets.to_match(key, form, first, second)
  if form == "range" then return { low = values.to_lua(first), high = values.natural(second) } end
  local match = { value = first and values.to_lua(first), mask = second and values.natural(second) }
  return key and key.match_kind == "lpm" and with_prefix(match, key.blank) or match
end

return keysets
