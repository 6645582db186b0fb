-- Entries that consist of numbers, as the routes of a large table do. The engine converts those
-- whole, by templates that are made once for a table. It declines whatever else it is given, and
-- `match.lua` and `actions.lua` then read that or say what is wrong with it.

local arrange = require("p4spectec.core").arrange
local match = require "p4spectec.arch.match"
local names = require "p4spectec.arch.names"

local numeric = {}

local FIELDS = { match = true, action = true, args = true, priority = true }
local NOTHING = {}

-- The forms of a match: the number that `csrc/lua/arrange.c` has for each, and its keyset.
local FORMS = {
  anything = { number = 0, keyset = "any", values = 0 },
  value = { number = 1, keyset = "only", values = 1 },
  mask = { number = 1 + 2, keyset = "mask", values = 2 },
  prefix = { number = 1 + 4, keyset = "mask", values = 2 },
  range = { number = 8 + 16, keyset = "range", values = 2 },
}

---The position of each slot, under all that may name it.
local function positions_of(slots)
  local positions = {}
  for position, slot in ipairs(slots) do
    positions[position] = position
    for _, name in ipairs(names.ways_to(slots, slot)) do
      positions[name] = position
    end
  end
  return positions
end

local function key_templates(machine, key)
  local templates = {}
  for name, form in pairs(FORMS) do
    if match.allows(key, name) and (key._kind == "bit" or name == "anything") then
      local blanks = { key._blank, key._blank }
      templates[form.number] = machine:keyset(form.keyset, table.unpack(blanks, 1, form.values))
    end
  end
  return templates
end

local function action_plan(machine, action)
  local templates = {}
  for position, parameter in ipairs(action.parameters) do
    templates[position] = { parameter._blank }
  end
  local positions, box = positions_of(action.parameters), machine:list {}
  return { position = action._position, positions = positions, templates = templates, box = box }
end

local function plan_for(owner, machine)
  local plan = { positions = positions_of(owner.keys), templates = {}, actions = {} }
  plan.box, plan.add = machine:keysets {}, machine:adder(owner._object)
  for position, key in ipairs(owner.keys) do
    plan.templates[position] = key_templates(machine, key)
  end
  for _, action in ipairs(owner.actions) do
    local known = not action._declared.default_only and action_plan(machine, action) or nil
    for _, name in ipairs(names.ways_to(owner.actions, action)) do
      plan.actions[name] = known
    end
  end
  return plan
end

-- Making the templates takes about as long as adding this many entries without them.
local WORTH_A_PLAN = 8

---Adds an entry and gives its id; or gives nil and leaves the table as it is.
---@param owner p4spectec.Table
---@param entry p4spectec.TableEntry
---@param literal? boolean
---@return integer? id
function numeric.add(owner, entry, literal)
  local plan = owner._plan
  if not plan then
    owner._added = (owner._added or 0) + 1
    if owner._added < WORTH_A_PLAN or not owner._device.machine.adder then return nil end
    plan = plan_for(owner, owner._device.machine)
    owner._plan = plan
  end
  if type(entry) ~= "table" then return nil end
  for field in next, entry do
    if not FIELDS[field] then return nil end
  end
  local action, priority = plan.actions[entry.action], entry.priority
  if not action or priority and (math.type(priority) ~= "integer" or priority < 0) then
    return nil
  end
  local arguments = arrange(entry.args or NOTHING, action.positions, action.templates, action.box)
  local keysets = arguments and arrange(entry.match, plan.positions, plan.templates, plan.box)
  if not keysets then return nil end
  local device = owner._device
  local store, id =
    plan.add(device.store, keysets, priority or 0, action.position, arguments, literal, device.box)
  if not store then return nil end
  device.store = store
  return id
end

return numeric
