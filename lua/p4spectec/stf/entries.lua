-- Turns the `add` and `setdefault` commands of STF into the control plane's entries, finding
-- tables, keys, actions and parameters by the names that p4c's runners accept.

local datum = require "p4spectec.arch.datum"
local lines = require "p4spectec.arch.entries.lines"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"

---@class p4spectec.StfEntries
---@field c_names boolean whether names may be those of the C code that p4c makes for eBPF
local Entries = {}
Entries.__index = Entries

---@param switch p4spectec.Switch
---@param c_names boolean
---@return p4spectec.StfEntries
function Entries.new(switch, c_names)
  return setmetatable({ tables = switch:_all "table", c_names = c_names, spellings = {} }, Entries)
end

local function fail(name, format, ...)
  lines.fail(name.column, format, ...)
end

-- Names

local function flattened(name)
  return (name:gsub("[^%w_]", "_"))
end

local function is_c_name(item, text)
  local c_name = flattened(item.name)
  return text == c_name or text == "_" .. c_name
end

local c_indexes = setmetatable({}, { __mode = "k" })

local function by_c_name(items, text)
  if not c_indexes[items] then
    local index = {}
    for position = #items, 1, -1 do -- Backwards, so that the first of a name wins.
      local c_name = flattened(items[position].name)
      index[c_name], index["_" .. c_name] = items[position], items[position]
    end
    c_indexes[items] = index
  end
  return c_indexes[items][text]
end

local function find_named(self, items, name, what, owner)
  local flat = self.c_names and by_c_name(items, name.text)
  if flat then return flat end
  local item, problem = names.find(items, name.text, what, owner, true)
  return item or fail(name, "%s", problem)
end

local function key_by_c_name(keys, text)
  local field = text:match "^key%.(.*)$"
  return field and by_c_name(keys, field)
end

---A key's name without what tools write differently: spaces, the base of a number, `v$0` for
---`v[0]`, and p4c's `$valid$` for the standard's `isValid()`.
local function normalized(name)
  return (
    name
      :gsub("%s", "")
      :gsub("%$(%d+)", "[%1]")
      :gsub("isValid%(%)$", "$valid$")
      :gsub("%f[%w_]%d%w*", function(literal)
        return number.parse((literal:gsub("^%d+[ws]", "")))
      end)
  )
end

local function first_key(keys, fits, text)
  for _, key in ipairs(keys) do
    if fits(key.name, text) then return key end
  end
end

local function is_same(name, text)
  return name == text
end

local function is_alike(name, text)
  return normalized(name) == text
end

local function ends_alike(name, text)
  return ("." .. normalized(name)):sub(-#text - 1) == "." .. text
end

local function key_by_spelling(keys, spelling)
  local text = normalized(spelling)
  local as_validity = text:gsub("%f[^.\0]valid$", "$valid$")
  return first_key(keys, is_same, spelling)
    or first_key(keys, is_alike, text)
    or first_key(keys, is_alike, text .. "$")
    or first_key(keys, is_alike, text .. ".$valid$")
    or first_key(keys, is_alike, as_validity)
    or first_key(keys, ends_alike, text)
    or first_key(keys, ends_alike, text .. "$")
    or first_key(keys, ends_alike, as_validity)
end

---Remembers each spelling, as normalizing is slow and long tests repeat them. p4c's eBPF runner
---goes by position alone, but P4Testgen writes the keys' own names in another order.
local function find_key(self, owner, name, position)
  local keys, known = owner.keys, self.spellings[owner] or {}
  self.spellings[owner] = known
  known[name.text] = known[name.text]
    or self.c_names and key_by_c_name(keys, name.text)
    or key_by_spelling(keys, name.text)
  return known[name.text]
    or self.c_names and keys[position]
    or fail(name, "%s", names.unknown(keys, name.text, "key", owner._title))
end

-- Values

---The value of a spelling with `*` as 0, the mask of its digits, and how many bits that has set.
local function read_pattern(spelling)
  local base, digits = spelling:match "^(0[xb])(.*)$"
  if not base then return number.parse(spelling) end
  local mask, compared = digits:gsub("[^*]", base == "0x" and "f" or "1")
  return number.parse(base .. digits:gsub("%*", "0")),
    number.parse(base .. mask:gsub("%*", "0")),
    compared * (base == "0x" and 4 or 1)
end

local function prefix_match(key, given, value, length, in_c_order)
  if given.value:find "%*[^*]" then fail(given.name, "in an lpm key, `*` may only come last") end
  if given.prefix and in_c_order and key.width then
    value = number.from_bytes(number.to_bytes(value, key.width):reverse())
  end
  -- Leading zeros beyond the key's width are no part of the prefix.
  local written = length and (#given.value - 2) * (given.value:find "^0x" and 4 or 1)
  length = length and key.width and length - math.max(0, written - key.width)
  return { value = value, prefix = given.prefix or length and math.max(length, 0) }
end

local function match_of(self, key, given)
  local kind, value, mask, length = key.match_kind, read_pattern(given.value)
  local has_wildcard = given.value:find("*", 1, true)
  local in_c_order = self.c_names and given.name.text:find "^key%."
  value = datum.fit(key, value)
  if given.mask then return { value = value, mask = datum.fit(key, given.mask) } end
  if in_c_order and not has_wildcard then
    mask, length = nil, nil -- The eBPF runners compare the whole key, however few digits it has.
  end
  if kind == "lpm" then return prefix_match(key, given, value, length, in_c_order) end
  if kind == "selector" then fail(given.name, "the selector key `%s` is not matched", key.name) end
  if kind == "exact" or kind == "range" then
    if not (has_wildcard or given.prefix) then return value end
    local written = given.value .. (given.prefix and "/" .. given.prefix or "")
    fail(given.name, "the %s key `%s` cannot match `%s`", kind, key.name, written)
  end
  if given.prefix then return { value = value, prefix = given.prefix } end
  if not key.width and not has_wildcard then return value end
  return { value = value, mask = mask and datum.fit(key, mask) }
end

-- Commands

---A table may have several keys of one name, which are then given in order.
local function free_key(keys, key, match, name)
  for count = 2, #keys + 1 do
    if match[key.name] == nil then return key end
    key = names.find(keys, key.name:gsub("#%d+$", "") .. "#" .. count, "key") or key
  end
  fail(name, "the key `%s` is given twice", name.text)
end

local function matches_of(self, table_object, command)
  local keys, match = table_object.keys, {}
  for position, given in ipairs(command.keys) do
    local key = find_key(self, table_object, given.name, position)
    key = free_key(keys, key, match, given.name)
    match[key.name] = match_of(self, key, given)
  end
  for _, key in ipairs(keys) do
    if key.match_kind == "exact" and match[key.name] == nil then match[key.name] = 0 end
  end
  return match
end

local function parameter_of(self, action, given, position, by_position)
  for _, parameter in ipairs(action.parameters) do
    if parameter.name == given.name.text and not by_position then return parameter end
  end
  local owner = ("action `%s`"):format(action.name)
  return self.c_names and action.parameters[position]
    or fail(given.name, "%s", names.unknown(action.parameters, given.name.text, "parameter", owner))
end

local function action_of(self, table_object, command)
  local action =
    find_named(self, table_object.actions, command.action, "action", table_object._title)
  local args, by_position = {}, self.c_names and is_c_name(action, command.action.text)
  for position, given in ipairs(command.args) do
    local parameter = parameter_of(self, action, given, position, by_position)
    if args[parameter.name] then
      fail(given.name, "the argument `%s` is given twice", parameter.name)
    end
    args[parameter.name] = datum.fit(parameter, given.value)
  end
  for _, parameter in ipairs(action.parameters) do
    -- In C, a field that an initializer leaves out is 0.
    args[parameter.name] = args[parameter.name] or by_position and 0
    if not args[parameter.name] then
      fail(command.action, "action `%s` needs the argument `%s`", action.name, parameter.name)
    end
  end
  return { action = action.name, args = args }
end

---Raises a table with `column` and `message` if the command does not fit the program.
---@param command p4spectec.LineCommand `add` or `setdefault`
---@return p4spectec.Table, p4spectec.TableEntry
function Entries:resolve(command)
  local table_object = find_named(self, self.tables, command.table, "table")
  local match = command.keys and matches_of(self, table_object, command)
  local entry = action_of(self, table_object, command)
  entry.match, entry.priority = match, command.priority
  return table_object, entry
end

return Entries
