-- Loads a runtime.json, as the controller of the P4 tutorials sends it over P4Runtime.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local json = require "p4spectec.arch.entries.json"
local match = require "p4spectec.arch.match"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"
local priority = require "p4spectec.arch.entries.priority"
local source = require "p4spectec.base.source"

local runtime = {}

---@class p4spectec.RuntimeLoader
---@field switch p4spectec.Switch
---@field file p4spectec.File
---@field take_warning p4spectec.Warn
local Loader = {}
Loader.__index = Loader

---@param node p4spectec.JsonNode
function Loader:fail(node, format, ...)
  failure.reject(format:format(...), source.diagnostic(self.file, node.offset, ""))
end

function Loader:warn(code, node, message)
  self.take_warning(code, source.diagnostic(self.file, node.offset, message))
end

---Calls a method of the control plane, and blames the node for whatever goes wrong.
function Loader:apply(node, ...)
  local finished, result, refusal = interruption.pcall(...)
  if finished and not refusal then return result end
  local problem = finished and refusal or result
  if not failure.is(problem) then self:fail(node, "%s", misuse.words(problem)) end
  error(failure.new(problem.kind, problem.message, source.diagnostic(self.file, node.offset, "")))
end

-- The shape of the JSON

local KINDS =
  { object = "an object", array = "an array", string = "a string", boolean = "true or false" }

---To the tutorials' controller, `[]` is as good as `{}`.
function Loader:expect(node, kind)
  if kind == "any" or node.kind == kind then return node end
  if kind == "object" and node.kind == "array" and not node[1] then return node end
  local subject = node.key and ("`%s`"):format(node.key.value) or "this"
  self:fail(node, "%s must be %s", subject, KINDS[kind])
end

---Makes the shape of an object from words such as `table:string`, or `match:object?` if optional.
local function shape(words)
  local members = {}
  for name, kind, optional in words:gmatch "(%S+):(%a+)(%??)" do
    members[#members + 1] = { name = name, kind = kind, is_required = optional == "" }
    members[name] = members[#members]
  end
  return members
end

---The members of an object by their names. As in the tutorials, a null is no member, and one with
---an unknown name is ignored, which is how people write comments.
function Loader:members(node, known, what)
  local found = {}
  for _, member in ipairs(self:expect(node, "object")) do
    local name = member.key.value
    if known[name] and member.kind ~= "null" then
      if found[name] then self:fail(member.key, "`%s` is given twice", name) end
      found[name] = self:expect(member, known[name].kind)
    elseif not (known[name] or name:find "^%A" or name:lower():find "comment") then
      self:warn("ignored-member", member.key, names.unknown(known, name, "member", what))
    end
  end
  for _, member in ipairs(known) do
    if member.is_required and not found[member.name] then
      self:fail(node, "%s needs the member `%s`", what, member.name)
    end
  end
  return found
end

function Loader:count(node)
  local n = number.parse(node.value)
  return math.type(n) == "integer" and n >= 0 and n
    or self:fail(node, "expected a whole number from 0")
end

function Loader:find(items, node, what, owner)
  local item, problem = names.find(items, node.value, what, owner)
  return item or self:fail(node, "%s", problem)
end

-- Tables

function Loader:value(slot, node)
  if node.kind == "array" and #node == 1 then node = node[1] end
  if node.value == nil then self:fail(node, "`%s` needs one value", slot.name) end
  local n, doubt = number.parse(node.value), datum.odd_address(slot, node.value)
  if doubt then self:warn("address-width", node, doubt) end
  -- A negative number stands for its two's complement, also where there is no sign.
  if n and slot.width and number.wrap(n, slot.width, true) == n then
    n = number.wrap(n, slot.width)
  end
  return self:apply(node, datum.check, slot, n or node.value)
end

function Loader:key_match(key, node)
  local kind = key.match_kind
  local is_text = node.kind == "string" and key.width and not number.parse(node.value)
  if is_text then return node.value end -- Such as "10.0.0.0/8".
  if node.kind ~= "array" or #node ~= 2 or kind == "exact" then return self:value(key, node) end
  local first = self:value(key, node[1])
  if kind == "lpm" then return { value = first, prefix = self:count(node[2]) } end
  local second = self:value(key, node[2])
  if kind ~= "range" then return { value = first, mask = second } end
  local range = { low = first, high = second }
  return match.is_empty(key, range) and self:fail(node, "this range is empty") or range
end

---Converts the members of an object that are named after keys or parameters.
function Loader:by_slot(node, slots, what, owner, convert)
  local converted = {}
  for _, member in ipairs(node or {}) do
    local slot = self:find(slots, member.key, what, owner)
    if converted[slot.name] ~= nil then self:fail(member.key, "`%s` is given twice", slot.name) end
    converted[slot.name] = convert(self, slot, member)
  end
  return converted
end

function Loader:priority(object, node, given)
  local rank = given and self:count(given) or 0
  if not priority.winner(object) then
    local message = ("the entries of `%s` have no priorities"):format(object.name)
    if rank > 0 then self:warn("ignored-member", given, message) end
    return nil
  end
  if rank == 0 then self:fail(node, "an entry of `%s` needs a `priority` from 1", object.name) end
  local converted, problem = priority.convert(object, rank, "largest")
  return converted or self:fail(given, "%s", problem)
end

local ENTRY = shape [[table:string match:object? priority:any? default_action:boolean?
  action_name:string action_params:object?]]

function Loader:table_entry(node)
  local given = self:members(node, ENTRY, "an entry")
  local object = self:find(self.switch:_all "table", given.table, "table")
  local title = object._title
  local action = self:find(object.actions, given.action_name, "action", title)
  local owner = ("action `%s`"):format(action.name)
  local args = self:by_slot(given.action_params, action.parameters, "parameter", owner, self.value)
  local entry = { action = action.name, args = args }
  if given.default_action and given.default_action.value then
    if given.match and given.match[1] then
      self:fail(given.match, "a default action has no match")
    end
    return self:apply(node, object.set_default, object, entry)
  end
  entry.match = self:by_slot(given.match, object.keys, "key", title, self.key_match)
  entry.priority = self:priority(object, node, given.priority)
  self:apply(node, object.add, object, entry)
end

-- Replication

local REPLICA = shape "egress_port:any instance:any?"
local GROUP = shape "multicast_group_id:any replicas:array"
local SESSION = shape "clone_session_id:any replicas:array packet_length_bytes:any?"

function Loader:replicas(node)
  local replicas = {}
  for position, item in ipairs(node) do
    local given = self:members(item, REPLICA, "a replica")
    local instance = given.instance and self:count(given.instance)
    replicas[position] = { port = self:count(given.egress_port), instance = instance }
  end
  return replicas
end

function Loader:new_id(node, what)
  local id = self:count(node)
  local title = ("%s %d"):format(what, id)
  if self.defined[title] then self:fail(node, "%s is given twice", title) end
  self.defined[title] = true
  return id
end

function Loader:multicast_group(node)
  local given = self:members(node, GROUP, "a multicast group")
  local id = self:new_id(given.multicast_group_id, "multicast group")
  self.switch:set_multicast_group(id, self:replicas(given.replicas))
end

function Loader:clone_session(node)
  local given = self:members(node, SESSION, "a clone session")
  local length = given.packet_length_bytes and self:count(given.packet_length_bytes)
  local target =
    { replicas = self:replicas(given.replicas), truncate = length ~= 0 and length or nil }
  self.switch:set_clone_session(self:new_id(given.clone_session_id, "clone session"), target)
end

-- The file

local FILE = shape [[target:any? p4info:any? bmv2_json:any? table_entries:array?
  multicast_group_entries:array? clone_session_entries:array?]]

local LISTS = {
  { name = "table_entries", load = Loader.table_entry },
  { name = "multicast_group_entries", load = Loader.multicast_group },
  { name = "clone_session_entries", load = Loader.clone_session },
}

---@param switch p4spectec.Switch
---@param file p4spectec.File
---@param warn p4spectec.Warn
function runtime.load(switch, file, warn)
  local self =
    setmetatable({ switch = switch, file = file, take_warning = warn, defined = {} }, Loader)
  local root = json.parse(file)
  local given = root.kind == "object" and self:members(root, FILE, "a runtime.json")
  if not given or root[1] and not next(given) then
    self:fail(root, "this JSON is no runtime.json, which is an object with `table_entries`")
  end
  for _, list in ipairs(LISTS) do
    for _, node in ipairs(given[list.name] or {}) do
      list.load(self, node)
    end
  end
end

return runtime
