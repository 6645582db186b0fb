-- Plain Lua data as JSON and back, without loss. What JSON lacks is wrapped in an object with one
-- tag. Keys are written in order, which cjson cannot do, so that equal states give equal dumps.

local core = require "p4spectec.core"
local source = require "p4spectec.base.source"

local cjson = require("cjson.safe").new()
cjson.decode_max_depth(4000)

local json = {}

-- JSON tools keep numbers as doubles, and some write only 14 digits.
local LARGEST_NUMBER = 1 << 46

local INTEGER, BYTES, PAIRS, TYPED = "$integer", "$bytes", "$pairs", "$typed"
local IS_TAG = { [INTEGER] = true, [BYTES] = true, [PAIRS] = true, [TYPED] = true }

local Typed = {}

---Data that is to be written with the name of its type, and built from both when it is read.
---@param type_name string
---@param data any
---@return table
function json.typed(type_name, data)
  return setmetatable({ type_name, data }, Typed)
end

---Whether an integer is written as a plain number.
---@param integer integer
---@return boolean
function json.is_short(integer)
  return integer >= -LARGEST_NUMBER and integer <= LARGEST_NUMBER
end

---@param map table whose keys are integers and strings
---@return (integer|string)[]
function json.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = key
  end
  table.sort(keys, function(a, b)
    if type(a) ~= type(b) then return type(a) == "number" end
    return a < b
  end)
  return keys
end

---A string for any reader of JSON, at the price of its bytes that are not UTF-8.
---@param text string
---@return string
function json.quote(text)
  return (cjson.encode(source.valid_utf8(text)):gsub("\\/", "/"))
end

local function is_text(key)
  return type(key) == "string" and utf8.len(key) and not key:find "[^\t\n\r%C]"
end

local function shape_of(keys)
  local is_array, is_object = true, true
  for index, key in ipairs(keys) do
    is_array = is_array and key == index
    is_object = is_object and is_text(key) and not IS_TAG[key]
  end
  return is_array and "array" or is_object and "object" or "pairs"
end

local FORMATS = {
  array = { whole = "[%s]", member = "%.0s%s" },
  object = { whole = "{%s}", member = "%s:%s" },
  pairs = { whole = '{"' .. PAIRS .. '":[%s]}', member = "[%s,%s]" },
}

local function encode_table(data)
  local keys, members = json.sorted_keys(data), {}
  local format = FORMATS[shape_of(keys)]
  for index, key in ipairs(keys) do
    members[index] = format.member:format(json.encode(key), json.encode(data[key]))
  end
  local text = format.whole:format(table.concat(members, ","))
  return getmetatable(data) == Typed and ('{"%s":%s}'):format(TYPED, text) or text
end

---@param data boolean|integer|string|table
---@return string
function json.encode(data)
  if type(data) == "table" then return encode_table(data) end
  if data == core.none then return "null" end
  if is_text(data) then return cjson.encode(data) end
  if type(data) == "string" then return ('{"%s":"%s"}'):format(BYTES, core.hex_of_bytes(data)) end
  if type(data) == "number" and not json.is_short(data) then
    return ('{"%s":"%d"}'):format(INTEGER, data)
  end
  return tostring(data)
end

local function valid(result, what)
  return result or error(("it holds %s"):format(what), 0)
end

local unwrap

local function is_pair(data)
  return type(data) == "table" and #data == 2
end

local function unwrap_table(data, build)
  local unwrapped = {}
  valid(not data[PAIRS] or type(data[PAIRS]) == "table", "bad " .. PAIRS)
  for key, member in pairs(data[PAIRS] or data) do
    if data[PAIRS] then
      valid(is_pair(member), "a bad pair")
      key, member = unwrap(member[1], build), member[2]
      valid(type(key) == "string" or type(key) == "number", "a bad key")
    end
    unwrapped[key] = unwrap(member, build)
  end
  return unwrapped
end

local function unwrap_integer(digits)
  local number = type(digits) == "string" and digits:find "^%-?%d+$" and tonumber(digits)
  -- The least integer reads as a float, as its magnitude is too large.
  local integer = number and math.tointeger(number)
  return valid(integer and ("%d"):format(integer) == digits and integer, "a bad " .. INTEGER)
end

function unwrap(data, build)
  if type(data) == "number" then
    return valid(math.abs(data) < 1 << 53 and math.tointeger(data), "an inexact number")
  end
  if data == cjson.null then return valid(build and core.none, "a null") end
  if type(data) ~= "table" then return data end
  if data[INTEGER] then return unwrap_integer(data[INTEGER]) end
  if data[BYTES] then
    return valid(type(data[BYTES]) == "string" and core.bytes_of_hex(data[BYTES]), "bad " .. BYTES)
  end
  if not data[TYPED] then return unwrap_table(data, build) end
  valid(build and is_pair(data[TYPED]), "a bad " .. TYPED)
  return build(data[TYPED][1], unwrap(data[TYPED][2], build))
end

---Raises a message if the text is not what `encode` writes.
---@param text string
---@param build? fun(type_name: string, data: any): any admits typed data, and null for `none`
---@return any
function json.decode(text, build)
  local data, problem = cjson.decode(text)
  if problem then error("it is not JSON: " .. problem, 0) end
  return unwrap(data, build)
end

return json
