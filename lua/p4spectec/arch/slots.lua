-- The keys of a table, or the parameters of an action, and the data that an entry gives for them.

local arranger = require("p4spectec.core").arranger
local datum = require "p4spectec.arch.datum"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"

local slots = {}

---Gives each a distinct name.
---@param declared { name: string, blank: userdata, match_kind: string? }[]
---@return p4spectec.Slot[]
function slots.list(declared)
  local list, distinct = {}, names.distinguisher()
  for position, item in ipairs(declared) do
    list[position] = datum.slot(distinct(item.name), item.blank)
    list[position].match_kind, list[position]._position = item.match_kind, position
  end
  return list
end

---What a reader needs to know of matches, or of arguments.
---@class p4spectec.SlotKind
---@field field string of an entry
---@field noun string
---Raises or refuses what is wrong with one slot's data. Otherwise gives it in its plainest form.
---@field check fun(machine, slot: p4spectec.Slot, data: any, owner: string): any, table?

local function in_order(list, given, kind, owner)
  local ordered = {}
  for key, data in pairs(misuse.expect(given, "table", kind.field)) do
    local slot = list[key] or names.expect(list, tostring(key), kind.noun, owner)
    if ordered[slot._position] ~= nil then
      misuse.raise("%s `%s` is given twice", kind.noun, slot.name)
    end
    ordered[slot._position] = data
  end
  return ordered
end

---Makes the function that turns data, given by name or by position, into a list of the rules. The
---list lasts until the next call.
---@param machine p4spectec.Machine
---@param list p4spectec.Slot[]
---@param kind p4spectec.SlotKind
---@param owner string for messages
---@param ... any for matches, the last arguments of `arranger` in `csrc/lua/arrange.c`
---@return fun(given: any): userdata?, p4spectec.SwitchFailure?
function slots.reader(machine, list, kind, owner, ...)
  local positions, members, blanks = {}, {}, {}
  for name, slot in pairs(names.index(list)) do
    positions[name] = slot._position
  end
  for position, slot in ipairs(list) do
    positions[position], blanks[position] = position, slot._blank
    members[position] = datum.members(machine, slot)
  end
  local function check(given)
    local ordered = in_order(list, given, kind, owner)
    for position, slot in ipairs(list) do
      local checked, refusal = kind.check(machine, slot, ordered[position], owner)
      if refusal then return nil, refusal end
      ordered[position] = checked
    end
    return ordered
  end
  return arranger(check, positions, members, machine:list(blanks), ...)
end

return slots
