-- A scope maps names to { value, depth }, and has the `reader` for calls.

local data = require "tests.prose.interpreter.data"
local nodes = require "tests.prose.interpreter.nodes"

local scopes = {}

function scopes.inside(scope)
  return setmetatable({}, { __index = scope })
end

---A scope for each round over the variables with these names.
function scopes.rounds(names, sign, scope)
  local inner = {}
  for _, name in ipairs(names) do
    for index, element in ipairs(data.elements_of(scope[name].value, sign)) do
      inner[index] = inner[index] or scopes.inside(scope)
      inner[index][name] = { value = element, depth = scope[name].depth - 1 }
    end
  end
  return inner
end

function scopes.rounds_of(ranges, scope)
  local names = data.map(ranges.items, function(range)
    return nodes.name_of(range.whole)
  end)
  return scopes.rounds(names, ranges.items[1].sign, scope), ranges.items[1].sign
end

---Gives the new variables of a node the values that they had in each round.
function scopes.collect(node, inner, sign, scope)
  for name, depth in pairs(nodes.depths_in(node, 0, {})) do
    if not scope[name] then
      local values = data.map(inner, function(round)
        return round[name].value
      end)
      scope[name] = { value = data.collected(values, sign), depth = depth + 1 }
    end
  end
end

return scopes
