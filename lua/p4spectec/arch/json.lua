-- Plain Lua data as JSON and back, without loss. What JSON lacks is wrapped in an object with one
-- tag. Keys are written in order, which cjson cannot do, so that equal states give equal dumps.
local cjson = require "cjson.safe"
local number = require "p4spectec.arch.number"

local json = {}

-- JSON tools keep numbers as doubles, and some write only 14 digits.
local LARGEST_NUMBER = 1 << 46

local INTEGER, BYTES, PAIRS = "$integer", "$bytes", "$pairs"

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

local function is_text(key)
  return type(key) == "string" and utf8.len(key) and not key:find "%c"
end

local function shape_of(keys)
  local is_array, is_object = true, true
  for index, key in ipairs(keys) do
    is_array = is_array and key == index
    is_object = is_object and is_text(key) and key ~= INTEGER and key ~= BYTES and key ~= PAIRS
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
  return format.whole:format(table.concat(members, ","))
end

---@param data boolean|integer|string|table
---@return string
function json.encode(data)
  if type(data) == "table" then return encode_table(data) end
  if is_text(data) then return cjson.encode(data) end
  if type(data) == "string" then return ('{"%s":"%s"}'):format(BYTES, number.hex_of_bytes(data)) end
  if type(data) == "number" and (data > LARGEST_NUMBER or data < -LARGEST_NUMBER) then
    return ('{"%s":"%d"}'):format(INTEGER, data)
  end
  return tostring(data)
end

local function valid(result, what)
  return result or error(("it holds %s"):format(what), 0)
end

local unwrap

local function unwrap_table(data)
  local unwrapped = {}
  for key, member in pairs(data[PAIRS] or data) do
    if data[PAIRS] then
      valid(type(member) == "table" and #member == 2, "a bad pair")
      key, member = unwrap(member[1]), member[2]
    end
    unwrapped[key] = unwrap(member)
  end
  return unwrapped
end

function unwrap(data)
  if type(data) == "number" then
    return valid(math.abs(data) < 1 << 53 and math.tointeger(data), "an inexact number")
  end
  valid(data ~= cjson.null, "a null")
  if type(data) ~= "table" then return data end
  if data[INTEGER] then
    local n = number.parse(data[INTEGER])
    return valid(type(n) == "number" and n, "a bad " .. INTEGER)
  end
  if not data[BYTES] then return unwrap_table(data) end
  local digits = type(data[BYTES]) == "string" and data[BYTES]:lower():match "^%x*$"
  return number.bytes_of_hex(valid(digits and #digits % 2 == 0 and digits, "bad " .. BYTES))
end

---Raises a message if the text is not what `encode` writes.
---@param text string
---@return any
function json.decode(text)
  local data, problem = cjson.decode(text)
  if problem then error("it is not JSON: " .. problem, 0) end
  return unwrap(data)
end

return json
