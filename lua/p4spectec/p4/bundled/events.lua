-- The trace in a store, as plain Lua tables.

local entries = require "p4spectec.p4.bundled.entries"
local handles = require "p4spectec.base.handles"

local events = {}

---A location as P4 writes it. Typing primes a name that shadows another.
local function show_location(location)
  if not location then return "_" end
  local steps = handles.map(location.STEPS, function(step)
    return (type(step[1]) == "string" and ".%s" or "[%s]"):format(step[1])
  end)
  return location.VARIABLE:match "^[^']*" .. table.concat(steps)
end

local function describe_argument(actual)
  return { name = actual.NAME, value = actual.VALUE }
end

---The text of an expression that names a variable or a part of one.
local function show_variable(expression)
  local text = expression:print():gsub("'%d+", ""):gsub("%d+[ws](%d+)%]", "%1]")
  return text:match "^[%w_.%[%]]+$"
end

-- Each takes the instance and the slots of its event, and gives the event.
local DESCRIBERS = {
  ["BLOCK _"] = function(_, block)
    return { kind = "block", name = block.NAME, position = block.BODY:position() }
  end,
  ["STATE _"] = function(_, name)
    return { kind = "state", name = name }
  end,
  ["EXTRACT _ _ _"] = function(_, location, value, offset)
    local target = show_location(handles.present(location))
    return { kind = "extract", target = target, value = value, offset = offset }
  end,
  ["TABLE _ _ _"] = function(instance, id, keys, entry)
    local table = instance.objects[id]
    return {
      kind = "table",
      name = table.name,
      keys = { keys:unpack() },
      entry = handles.present(entry) and entries.describe(table, entry),
    }
  end,
  ["ACTION _ _"] = function(_, action, actuals)
    return {
      kind = "action",
      name = action.NAME,
      arguments = handles.map(actuals, describe_argument),
      position = action.DECLARATION:position(),
    }
  end,
  ["EXTERN _ _"] = function(instance, id, name)
    local object = instance.objects[id]
    return { kind = "extern", name = object and object.name .. "." .. name or name }
  end,
  ["EMIT _ _ _"] = function(_, expression, value, offset)
    return { kind = "emit", target = show_variable(expression), value = value, offset = offset }
  end,
  ["INTERRUPTED _"] = function(_, interruption)
    local name = #interruption > 0 and interruption[1] or nil
    local kind = interruption:shape():match("%a+"):lower()
    return { kind = kind, error = name, position = interruption:position() }
  end,
  ["NOTE _"] = function(_, note)
    return note:unwrap()
  end,
}

---@param instance p4spectec.Instance
---@param trace userdata newest first
---@return table[] events oldest first
function events.list(instance, trace)
  local list = {}
  for i = #trace, 1, -1 do
    local handle = trace[i]
    local event = DESCRIBERS[handle:shape()](instance, handle:unpack())
    event.position = event.position or handle:position()
    list[#list + 1] = event
  end
  return list
end

return events
