-- Actions with their arguments, as an entry, a default or a member of an action profile has them.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local slots = require "p4spectec.arch.slots"
local values = require "p4spectec.arch.values"

local actions = {}

---@class p4spectec.Action
---@field name string
---@field parameters p4spectec.Slot[] those that the control plane supplies

---A table or an action profile.
---@class p4spectec.ActionOwner
---@field actions p4spectec.Action[]
---@field _known_actions table<string, p4spectec.Action> by the names that have been used
---@field _title string
---@field _device p4spectec.Device

local NO_ARGUMENTS = {}

---@type p4spectec.SlotKind
local ARGUMENTS = { field = "`args`", noun = "parameter" }

function ARGUMENTS.check(machine, parameter, data, owner)
  if data == nil then misuse.raise("%s needs the argument `%s`", owner, parameter.name) end
  local checked, refusal = datum.check(parameter, data)
  return not refusal and datum.value(machine, parameter, checked), refusal
end

---@param declared p4spectec.ActionObject[]
---@return p4spectec.Action[]
function actions.list(declared)
  local list, distinct = {}, names.distinguisher()
  for position, action in ipairs(declared) do
    list[position] = {
      name = distinct(action.name),
      parameters = slots.list(action.parameters),
      _title = ("action `%s`"):format(action.name),
      _alias = action.identifier,
      _position = position,
      _declared = action,
    }
  end
  return list
end

---Finds an action by a name that is new to its owner.
local function learn(owner, name)
  local action = names.expect(owner.actions, name, "action", owner._title)
  action._read = action._read
    or slots.reader(owner._device.machine, action.parameters, ARGUMENTS, action._title)
  owner._known_actions[name] = action
  return action
end

---Converts `action` and `args` to the binding's form, which lasts until the next call.
---@param owner p4spectec.ActionOwner
---@param given { action: string, args: table? }
---@param excluded "default_only"|"table_only"
---@return p4spectec.ActionData?, p4spectec.SwitchFailure?
function actions.check(owner, given, excluded)
  local action = owner._known_actions[given.action] or learn(owner, given.action)
  if action._declared[excluded] then
    local message = "action `%s` of %s is annotated @%s"
    return failure.refusal("action", message, action.name, owner._title, (excluded:gsub("_", "")))
  end
  local arguments, refusal = action._read(given.args or NO_ARGUMENTS)
  return arguments and { action = action._position, arguments = arguments }, refusal
end

---Converts from the binding's form.
---@param owner p4spectec.ActionOwner
---@param stored p4spectec.ActionData
---@return { action: string?, args: table?, member: integer?, group: integer? }
function actions.public(owner, stored)
  if not stored.action then return { member = stored.member, group = stored.group } end
  local action, args = owner.actions[stored.action], {}
  for position, parameter in ipairs(action.parameters) do
    local data = stored.arguments[position]
    args[parameter.name] = data and values.to_lua(data)
  end
  return { action = action.name, args = args }
end

return actions
