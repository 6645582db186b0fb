-- Meta-values as JSON, in the format that docs/lua.md describes: that of their Lua data.

local core = require "p4spectec.core"
local json = require "p4spectec.base.json"

local value_json = {}

local function mapped(data, convert)
  local copy = {}
  for key, member in pairs(data) do
    copy[key] = convert(member)
  end
  return copy
end

local plain

---Inside an extern value there is no type to tell how a value is to be read, so it names its own.
local function plain_content(data)
  if type(data) == "table" then return mapped(data, plain_content) end
  if not core.is_handle(data) then return data end
  local type_name = data:type() or error("the type of a value inside an extern is not known", 0)
  return json.typed(type_name, plain(data))
end

local function plain_handle(handle)
  if handle:kind() == "number" then return tostring(handle) end
  if handle:kind() == "extern" then return plain_content(handle:unwrap()) end
  return plain(handle:to_lua())
end

function plain(value)
  if core.is_handle(value) then return plain_handle(value) end
  if type(value) == "table" then
    local copy = mapped(value, plain)
    copy.at = nil
    return copy
  end
  if math.type(value) == "integer" then return json.is_short(value) and value or tostring(value) end
  if value == core.none or type(value) == "string" or type(value) == "boolean" then return value end
  error("this is no meta-value: " .. tostring(value), 0)
end

---@param value p4spectec.Value
---@return string
function value_json.encode(value)
  return json.encode(plain(value))
end

return value_json
