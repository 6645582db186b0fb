-- Reads JSON that people write. Unlike cjson, it keeps each value's place, for messages, and each
-- number's digits, as 64 bits do not fit a double.

local cjson = require "cjson.safe"
local failure = require "p4spectec.base.failure"
local source = require "p4spectec.base.source"

local json = {}

---@class p4spectec.JsonNode
---@field kind "object"|"array"|"string"|"number"|"boolean"|"null"
---@field offset integer
---@field value? string|boolean a number's is its spelling
---@field key? p4spectec.JsonNode the name of an object's member
---@field [integer] p4spectec.JsonNode the members of an object or array

local MOST_NESTING = 100

local function reject(file, offset, message)
  failure.reject(message, source.diagnostic(file, offset, message))
end

---Each reader gives its node, and then this for the token that follows.
---@return integer offset, string first its first byte
local function after_space(file, start)
  local offset, first = file.text:match("^[ \t\r\n]*()(.?)", start)
  if first == "/" or first == "#" then reject(file, offset, "JSON has no comments") end
  return offset, first
end

local function read_string(file, start)
  local text = file.text
  local value, last, found = text:match('^([^"\\\n\0]*)()(.?)', start + 1)
  if found ~= '"' then
    while found == "\\" do
      last, found = text:match('^.?[^"\\\n]*()(.?)', last + 1)
    end
    value = cjson.decode(text:sub(start, last))
      or reject(file, start, "this string is not closed, or has a bad escape")
  end
  return { kind = "string", value = value, offset = start }, after_space(file, last + 1)
end

local function read_scalar(file, start)
  local word, finish = file.text:match("^([%w.+-]*)()", start)
  local kind, value = "null", nil
  if word == "true" or word == "false" then
    kind, value = "boolean", word == "true"
  elseif word:find "^%-?%d" and tonumber(word) then
    kind, value = "number", word
  elseif word ~= "null" then
    local hint = word:find "^%x*%.?%d" and "; an address needs quotes" or ""
    reject(file, start, "expected a value of JSON" .. hint)
  end
  return { kind = kind, value = value, offset = start }, after_space(file, finish)
end

local read_value

local function read_member(file, depth, offset, first)
  if first ~= '"' then reject(file, offset, "expected a name in double quotes") end
  local key, colon, found = read_string(file, offset)
  if found ~= ":" then reject(file, colon, "expected `:`") end
  local node, finish, following = read_value(file, depth, after_space(file, colon + 1))
  node.key = key
  return node, finish, following
end

local function read_members(file, node, depth, read, closer)
  local offset, first = after_space(file, node.offset + 1)
  if depth > MOST_NESTING then reject(file, node.offset, "this JSON is nested too deeply") end
  while first ~= closer do
    if node[1] then
      if first ~= "," then reject(file, offset, ("expected `,` or `%s`"):format(closer)) end
      local comma = offset
      offset, first = after_space(file, comma + 1)
      if first == "]" or first == "}" then reject(file, comma, "JSON has no comma at the end") end
    end
    node[#node + 1], offset, first = read(file, depth + 1, offset, first)
  end
  return node, after_space(file, offset + 1)
end

function read_value(file, depth, offset, first)
  if first == "{" then
    return read_members(file, { kind = "object", offset = offset }, depth, read_member, "}")
  elseif first == "[" then
    return read_members(file, { kind = "array", offset = offset }, depth, read_value, "]")
  end
  return (first == '"' and read_string or read_scalar)(file, offset)
end

---Raises a failure if the file is not JSON.
---@param file p4spectec.File
---@return p4spectec.JsonNode
function json.parse(file)
  local node, finish = read_value(file, 1, after_space(file, 1))
  if finish <= #file.text then reject(file, finish, "expected the end of the file") end
  return node
end

return json
