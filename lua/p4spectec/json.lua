-- Meta-values as JSON, in the format that docs/lua.md describes.
--
-- lua-cjson reads it and quotes strings. It cannot write it: it rounds numbers, turns an empty
-- array into an object, and keeps no order among keys.

local core = require "p4spectec.core"
local interruption = require "p4spectec.interruption"

local cjson = require("cjson").new()
cjson.decode_max_depth(4000)

local json = {}

-- Other programs read a JSON number as a double.
local LARGEST_EXACT = (1 << 53) - 1

local function is_exact(number)
  return number >= -LARGEST_EXACT and number <= LARGEST_EXACT
end

local function encode_text(text)
  if utf8.len(text) then return cjson.encode(text) end
  return '{"bytes":"' .. core.hex_of_bytes(text) .. '"}'
end

local function encode_array(items, encode)
  local parts = {}
  for index, item in ipairs(items) do
    parts[index] = encode(item)
  end
  return "[" .. table.concat(parts, ",") .. "]"
end

local function sorted_keys(data)
  local keys = {}
  for key in pairs(data) do
    table.insert(keys, key)
  end
  table.sort(keys, function(a, b)
    if type(a) ~= type(b) then return type(a) == "number" end
    return a < b
  end)
  return keys
end

---The content of an extern value has no type to tell how it is to be read, so it says so itself.
local function encode_content(data)
  if core.is_handle(data) then
    local type_name = data:type() or error("the type of a value inside an extern is not known", 0)
    return ('{"type":%s,"value":%s}'):format(cjson.encode(type_name), json.encode(data))
  elseif math.type(data) == "integer" and not is_exact(data) then
    return ('{"integer":"%d"}'):format(data)
  elseif type(data) ~= "table" then
    return json.encode(data)
  end
  local keys = sorted_keys(data)
  if #keys == 0 or keys[1] == 1 and keys[#keys] == #keys then
    return encode_array(data, encode_content)
  end
  local entries = encode_array(keys, function(key)
    return encode_array({ key, data[key] }, encode_content)
  end)
  return '{"table":' .. entries .. "}"
end

local function encode_table(data)
  if data[1] ~= nil or next(data) == nil then return encode_array(data, json.encode) end
  local fields = {}
  for index, name in ipairs(sorted_keys(data)) do
    fields[index] = cjson.encode(name) .. ":" .. json.encode(data[name])
  end
  return "{" .. table.concat(fields, ",") .. "}"
end

local function encode_handle(handle)
  if handle:kind() == "number" then return '"' .. tostring(handle) .. '"' end
  if handle:kind() == "extern" then return encode_content(handle:unwrap()) end
  return json.encode(handle:to_lua())
end

---@param value any a meta-value, or what `to_lua` makes of one
---@return string
function json.encode(value)
  if value == core.none then return "null" end
  if core.is_handle(value) then return encode_handle(value) end
  if type(value) == "table" then return encode_table(value) end
  if type(value) == "string" then return encode_text(value) end
  if type(value) == "boolean" then return tostring(value) end
  if math.type(value) ~= "integer" then error("this is no meta-value: " .. tostring(value), 0) end
  return (is_exact(value) and "%d" or '"%d"'):format(value)
end

local function malformed(what)
  error("this JSON is no meta-value: " .. what, 0)
end

local function decode_bytes(digits)
  return type(digits) == "string" and core.bytes_of_hex(digits)
    or malformed '"bytes" takes pairs of hexadecimal digits'
end

local function decode_entries(entries)
  local data = {}
  for _, entry in pairs(type(entries) == "table" and entries or { entries }) do
    if type(entry) ~= "table" or #entry ~= 2 then malformed '"table" takes pairs' end
    data[entry[1]] = entry[2]
  end
  return data
end

local function decode(data, build)
  if data == cjson.null then return core.none end
  if type(data) == "number" then
    return is_exact(data) and math.tointeger(data) or malformed(data .. " is no exact integer")
  end
  if type(data) ~= "table" then return data end
  for key, item in pairs(data) do
    data[key] = decode(item, build)
  end
  if data.bytes then return decode_bytes(data.bytes) end
  if data.table then return decode_entries(data.table) end
  if data.type then return build(data.type, data.value) end
  if data.integer then
    return math.tointeger(tonumber(data.integer)) or malformed '"integer" takes 64 bits at most'
  end
  return data
end

---@param text string
---@param build fun(type_name: string, data: any): p4spectec.Value makes the values inside externs
---@return any data
function json.decode(text, build)
  local ok, data = interruption.pcall(cjson.decode, text)
  if not ok then error("this is not JSON: " .. data, 0) end
  return decode(data, build)
end

return json
