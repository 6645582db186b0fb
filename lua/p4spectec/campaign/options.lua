-- The options of tests: who takes each, and how the command line spells it.
--
-- An option that is not named here is one of `check`, and its flag is its name with dashes.

local sorted_keys = require("p4spectec.base.json").sorted_keys

local options = {}

options.OF_LOAD = {
  spec = true,
  il = true,
  det = true,
  specialise = true,
  max_depth = true,
  max_tail_calls = true,
  max_memory = true,
}

local OF_START = {
  arch = true,
  externs = true,
  entries = true,
  seed = true,
  trace = true,
  max_steps = true,
  max_blocks = true,
}

local FLAGS = { include = "-I", define = "-D", undefine = "-U", departures = "--departure" }

local LISTS = { spec = true, externs = true, entries = true }

---The values of an option as a list. A member `NAME = value` becomes "NAME=value".
local function items_of(value)
  if type(value) ~= "table" then return { value } end
  local items = {}
  for _, key in ipairs(sorted_keys(value)) do
    local item = value[key]
    if item and type(key) == "string" then
      item = item == true and key or ("%s=%s"):format(key, item)
    end
    items[#items + 1] = item or nil
  end
  return items
end

---A test's options on top of the campaign's. Lists are joined, and all else is replaced.
---@param common? table
---@param own? table
---@return table
function options.combine(common, own)
  local all = {}
  for _, layer in ipairs { common or {}, own or {} } do
    for name, value in pairs(layer) do
      if type(value) == "table" or LISTS[name] then
        local earlier, items = type(all[name]) == "table" and all[name] or {}, items_of(value)
        value = table.move(items, 1, #items, #earlier + 1, earlier)
      end
      all[name] = value
    end
  end
  return all
end

---@param all table
---@return table load, table check, table start
function options.split(all)
  local load, check, start = {}, {}, {}
  for name, value in pairs(all) do
    local taker = options.OF_LOAD[name] and load or OF_START[name] and start or check
    taker[name] = value
  end
  return load, check, start
end

local function add_warning_flags(words, levels)
  local is_default = levels == true or type(levels) == "table" and not next(levels)
  for _, item in ipairs(is_default and { "all=warn" } or items_of(levels)) do
    words[#words + 1] = item and item:gsub("^(.*)=(.*)$", "--W%2=%1") or nil
  end
end

local function add_flags(words, name, value)
  if name == "warnings" then return add_warning_flags(words, value) end
  local flag = FLAGS[name] or "--" .. name:gsub("_", "-")
  for _, item in ipairs(items_of(value)) do
    local word = item ~= true and tostring(item)
    if item and word and word:find "^%-" then
      words[#words + 1] = flag .. (#flag == 2 and "" or "=") .. word
    elseif item then
      words[#words + 1] = flag
      words[#words + 1] = word or nil
    end
  end
end

---The arguments of p4spectec that run one test.
---@param test { program: string, stf: string?, output: string?, options: table }
---@return string[]
function options.arguments(test)
  local words = { test.stf and "sim" or test.output and "run" or "check" }
  for _, name in ipairs(sorted_keys(test.options)) do
    local applies = test.stf and name ~= "instantiate" or not test.stf and not OF_START[name]
    if applies then add_flags(words, name, test.options[name]) end
  end
  for _, path in ipairs { test.program, test.stf } do
    words[#words + 1] = path:gsub("^%-", "./-")
  end
  return words
end

return options
