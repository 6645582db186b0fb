-- Small conveniences over the engine's handles, for the run-time binding.

local none = require("p4spectec.core").none

local handles = {}

---The images of a list's elements, as an array.
---@generic T
---@param list userdata|any[]
---@param convert fun(element: any, index: integer): T
---@return T[]
function handles.map(list, convert)
  local array = {}
  for i = 1, #list do
    array[i] = convert(list[i], i)
  end
  return array
end

---Iterates over the keys and values of a map, in order.
---@param map userdata
---@return fun(): any, any
function handles.pairs(map)
  local list, i = map[1], 0
  return function()
    i = i + 1
    if i <= #list then return list[i]:unpack() end
  end
end

---A map between extern values as a table. Each value is an array, which holds the data or is empty.
---@param map userdata?
---@return table<integer|string, any>
function handles.cells(map)
  local found = {}
  if not map then return found end
  for key, cell in handles.pairs(map) do
    found[key:unwrap()] = cell:unwrap()[1]
  end
  return found
end

---@param n integer|userdata a number as the engine gives it
---@return p4spectec.Number
function handles.number(n)
  return math.type(n) and n or n:hex()
end

---The content of an option, or nil.
---@param option any
---@return any
function handles.present(option)
  if option ~= none then return option end
end

---The result of a function of the rules that has one for every input that the binding gives it.
---@param spec p4spectec.Spec
---@param name string
---@return any
function handles.call(spec, name, ...)
  local result, failure = spec:call(name, ...)
  if result == nil then error(failure, 0) end
  return result
end

return handles
