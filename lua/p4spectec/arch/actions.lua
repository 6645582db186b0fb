-- Actions with their arguments, as an entry, a default or a member of an action profile has them.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local values = require "p4spectec.arch.values"

local actions = {}

---@class p4spectec.Action
---@field name string
---@field parameters p4spectec.Slot[] those that the control plane supplies

---A table or an action profile.
---@alias p4spectec.ActionOwner { actions: p4spectec.Action[], _title: string }

local function find(items, name, what, owner)
  local item, problem =
    names.find(items, misuse.expect(name, "string", "the " .. what), what, owner)
  return item or misuse.raise("%s", problem)
end

---The keys of a table, or the parameters of an action, under distinct names.
---@param declared { name: string, blank: userdata, match_kind: string? }[]
---@return p4spectec.Slot[]
function actions.slots(declared)
  local slots, distinct = {}, names.distinguisher()
  for position, item in ipairs(declared) do
    slots[position] = datum.slot(distinct(item.name), item.blank)
    slots[position].match_kind, slots[position]._position = item.match_kind, position
  end
  return slots
end

---Puts fields that are given by name or by position into the order of the slots.
---@param slots p4spectec.Slot[]
---@param given table
---@param what "key"|"parameter"
---@param owner string
---@return any[]
function actions.in_order(slots, given, what, owner)
  local ordered = {}
  for key, data in pairs(given) do
    local slot = slots[key] or find(slots, tostring(key), what, owner)
    if ordered[slot._position] ~= nil then
      misuse.raise("%s `%s` is given twice", what, slot.name)
    end
    ordered[slot._position] = data
  end
  return ordered
end

---@param declared p4spectec.ActionObject[]
---@return p4spectec.Action[]
function actions.list(declared)
  local list, distinct = {}, names.distinguisher()
  for position, action in ipairs(declared) do
    list[position] = {
      name = distinct(action.name),
      parameters = actions.slots(action.parameters),
      _title = ("action `%s`"):format(action.name),
      _alias = action.identifier,
      _position = position,
      _declared = action,
    }
  end
  return list
end

---Converts `action` and `args` to the binding's form.
---@param owner p4spectec.ActionOwner
---@param given { action: string, args: table? }
---@param excluded "default_only"|"table_only"
---@return p4spectec.ActionData?, p4spectec.SwitchFailure?
function actions.check(owner, given, excluded)
  local action = find(owner.actions, given.action, "action", owner._title)
  if action._declared[excluded] then
    local message = "action `%s` of %s is annotated @%s"
    return failure.refusal("action", message, action.name, owner._title, (excluded:gsub("_", "")))
  end
  local args, arguments = misuse.expect(given.args or {}, "table", "`args`"), {}
  args = actions.in_order(action.parameters, args, "parameter", action._title)
  for position, parameter in ipairs(action.parameters) do
    if args[position] == nil then
      misuse.raise("%s needs the argument `%s`", action._title, parameter.name)
    end
    local checked, refusal = datum.check(parameter, args[position])
    if refusal then return nil, refusal end
    arguments[position] = checked
  end
  return { action = action._position, arguments = arguments }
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
    args[parameter.name] = values.is(data) and values.to_lua(data) or data
  end
  return { action = action.name, args = args }
end

return actions
