-- What a reader computes with. A value is a number, a text, a boolean, NONE, or an array with a
-- `shape`: that of its case, "list" or "tuple". A failure is raised in place of one.

local NONE, FAILURE = { shape = "none" }, {}

local data = { NONE = NONE }

function data.map(list, convert, ...)
  local converted = {}
  for index, item in ipairs(list) do
    converted[index] = convert(item, ...)
  end
  return converted
end

function data.shaped(shape, parts)
  parts.shape = shape
  return parts
end

---A value of the engine.
function data.import(value)
  if value == require("p4spectec").none then return NONE end
  if type(value) ~= "userdata" then return value end
  return data.shaped(value:shape() or value:kind(), data.map({ value:unpack() }, data.import))
end

function data.equal(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then return a == b end
  for index = 1, math.max(#a, #b) do
    if not data.equal(a[index], b[index]) then return false end
  end
  return a.shape == b.shape
end

function data.elements_of(value, sign)
  return sign == "*" and value or value == NONE and {} or { value }
end

function data.collected(values, sign)
  return sign == "*" and data.shaped("list", values) or values[1] == nil and NONE or values[1]
end

function data.joined(first, second)
  return table.move(
    second,
    1,
    #second,
    #first + 1,
    table.move(first, 1, #first, 1, { shape = "list" })
  )
end

function data.is_among(value, list)
  for _, item in ipairs(list) do
    if data.equal(item, value) then return true end
  end
  return false
end

function data.fail()
  error(FAILURE)
end

function data.attempt(work, ...)
  local succeeded, result = pcall(work, ...)
  if not succeeded and result ~= FAILURE then error(result, 0) end
  return succeeded and result or nil
end

return data
